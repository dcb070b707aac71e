"""Each student's own water body, drawn reproducibly from their name or number."""

import hashlib
import random
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import FrozenInstanceError
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from ..core.validate import unknown_name


class Draw:
    """`draw(low, high)` gives a value, rounded so that a student can read and retype it."""

    def __init__(self, lab: str, student: str) -> None:
        digest = hashlib.sha256(f"{lab}\n{student}".encode()).digest()
        # Marks depend on these values for good, and Python promises that only random() is fixed.
        self._random = random.Random(int.from_bytes(digest, "big")).random

    def __call__(self, low: float, high: float, digits: int = 3) -> float:
        return round(low + (high - low) * self._random(), digits)


WaterRecipe = Callable[[Draw], Mapping[str, float]]


class Parameters(SimpleNamespace):
    """Named values that behave as a model's do, without the methods that would give answers away."""

    @property
    def parameters(self) -> dict[str, Any]:
        """Every value, by name."""
        return dict(vars(self))

    def replace(self, **changes: Any) -> Self:
        """A copy with some values changed."""
        for name in changes.keys() - vars(self).keys():
            raise TypeError(unknown_name("parameter", name, vars(self)))
        return type(self)(**{**vars(self), **changes})

    def __setattr__(self, name: str, value: Any) -> None:
        if not np.array_equal(vars(self).get(name, value), value):
            raise FrozenInstanceError(
                f"These values are given, and cannot be changed. To try another, make a changed "
                f"copy with `.replace({name}={value!r})`."
            )
        super().__setattr__(name, value)


class Water(Parameters):
    """The parameters of one student's water body, as attributes."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_markdown_(self) -> str:
        rows = "".join(f"\n| `water.{name}` | {value} |" for name, value in _shown(self))
        return f"| your water | value |\n|:--|--:|{rows}"


def _shown(water: Water) -> list[tuple[str, Any]]:
    return [(k, f"{v:g}" if isinstance(v, float) else v) for k, v in vars(water).items()]


def identity(student: object) -> str:
    """A name or number in the form that seeds the draw; empty if none was given.

    Case, spacing and the way a keyboard encodes accents make no difference.
    """
    if isinstance(student, float) and student.is_integer():
        student = int(student)
    if not isinstance(student, str | int):
        return ""
    return " ".join(unicodedata.normalize("NFKC", str(student)).casefold().split())
