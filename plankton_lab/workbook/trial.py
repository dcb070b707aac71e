"""The tools with which a check tries a student's answer and words its diagnosis."""

import copy
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence, ValuesView
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..core.model import Model
from ..core.structure import Array
from .errors import in_words
from .water import Water

# The inputs of one call, as attributes: x.P, x.r_m.
Inputs = SimpleNamespace
Formula = Callable[[Inputs], Any]
# For each argument, in order: a range to draw from, or a function of the random generator.
Ranges = Mapping[str, tuple[float, float] | Callable[[np.random.Generator], Any]]


class Wrong(Exception):
    """The answer is wrong. `diagnosis` is the same for all who make this mistake."""

    def __init__(self, diagnosis: str, detail: str = "") -> None:
        super().__init__(diagnosis)
        self.diagnosis, self.detail = diagnosis, detail


class Blank(Exception):
    """The exercise has not been attempted."""


@contextmanager
def reworded(message: str, diagnosis: str) -> Iterator[None]:
    """Give this diagnosis if the student's code stops with an error that holds `message`."""
    try:
        yield
    except Wrong as wrong:
        if message not in wrong.detail:
            raise
        raise Wrong(diagnosis, wrong.detail) from None


class Trial:
    """One marking of one answer. Its methods raise Wrong or Blank, or else let it pass."""

    def __init__(
        self, name: str, answer: Any, rng: np.random.Generator, water: Water | None
    ) -> None:
        self.name, self.answer, self.rng, self._water = name, answer, rng, water

    @property
    def water(self) -> Water:
        """The student's own parameters."""
        if self._water is None:
            raise Wrong(
                "This exercise is about your own water. Type your name or student number in "
                '`student = ""` at the top, run that cell, and run your answer again.'
            )
        return self._water

    def call(self, *arguments: Any, function: Any = None) -> Any:
        """Call the answer, or another `function` of the student's, on copies of the arguments."""
        function = self.answer if function is None else function
        if not callable(function):
            raise Wrong(
                f"`{self.name}` should be a function, but it is a {type(function).__name__}. Keep "
                "the `def` line, and do not reuse the name further down."
            )
        try:
            result = function(*copy.deepcopy(arguments))
        except Wrong:  # from a function that the check handed to the student's
            raise
        except NotImplementedError:
            raise Blank from None
        except (Exception, SystemExit) as error:
            if isinstance(error, TypeError) and not _accepts(function, arguments):
                raise Wrong(
                    f"The check passes {len(arguments)} argument(s), and your function does not "
                    "take that many. Put back the `def` line as it was given."
                ) from None
            raise explained(error) from None
        if result is ...:
            raise Blank
        if result is None:
            raise Wrong("Your function returns nothing. End it with `return`, not with `print`.")
        return result

    def model(self, **parameters: Any) -> Model:
        """An instance of the student's model class, tried once so that a blank is seen as one."""
        if not (isinstance(self.answer, type) and issubclass(self.answer, Model)):
            raise Wrong(f"`{self.name}` should be a class: keep `class {self.name}(plab.Model):`.")
        model: Model = self.call(function=lambda: self.answer(**parameters))
        self.call(0.0, [0.1] * len(model.states), function=model.rates)
        return model

    def numbers(self, value: Any, shape: tuple[int, ...] | None = None) -> Array:
        """`value` as a finite array of this shape, whether it came as list, tuple or array."""
        try:
            items = value.values() if isinstance(value, Mapping) else value
            array = np.asarray(list(items) if isinstance(items, ValuesView) else items)
            if array.dtype.kind in "US" or (
                array.dtype.kind == "c" and (np.abs(array.imag) > 1e-12 * np.abs(array)).any()
            ):
                raise TypeError
            array = np.real(array).astype(float)
        except (TypeError, ValueError):
            raise Wrong(
                f"The answer should be {_shape_in_words(shape)}, and nothing else.",
                f"It is {_brief(value)}.",
            ) from None
        if shape is not None and array.shape != shape:
            if array.squeeze().shape != np.empty(shape).squeeze().shape:
                raise Wrong(
                    f"The answer should be {_shape_in_words(shape)}.",
                    f"Yours is {_shape_in_words(array.shape)}.",
                )
            array = array.reshape(shape)
        if not np.isfinite(array).all():
            raise Wrong(
                "The answer holds `nan` or `inf`. Look for a division by zero, or the logarithm "
                "or square root of a negative number."
            )
        return array

    def agrees(
        self,
        right: Formula,
        inputs: Ranges,
        mistakes: Sequence[tuple[Formula, str]],
        otherwise: str,
        *,
        parts: Sequence[str] = (),
        answer: Formula | None = None,
        rtol: float = 1e-6,
        atol: float = 1e-10,
        draws: int = 12,
        corners: Sequence[Ranges] = (),
    ) -> None:
        """Compare the student's function with `right` on freshly drawn inputs.

        `mistakes` pairs each typical wrong formula with its diagnosis, and `otherwise` serves
        for the rest. `parts` names the returned values, to say which are off. `answer` replaces
        the plain call with the inputs in order. Results are numbers, arrays, words or booleans.
        Each of `corners` replaces some ranges in one more draw, so that a mistake which shows only
        there fails every time and not by luck.
        """
        cases = [self.draw({**inputs, **corner}) for corner in [*[{}] * draws, *corners]]
        wanted = [right(x) for x in cases]
        got = [
            self._like(answer(x) if answer else self.call(*vars(x).values()), want)
            for x, want in zip(cases, wanted, strict=True)
        ]
        off = [i for i in range(len(cases)) if not _same(got[i], wanted[i], rtol, atol)]
        if not off:
            return
        shown = {name: v for name, v in vars(cases[off[0]]).items() if not inspect.isroutine(v)}
        tried = (
            ", ".join(f"{name} = {_brief(v)}" for name, v in shown.items()) or "the check's inputs"
        )
        detail = f"With {tried}, yours gave {_brief(got[off[0]])}."
        for formula, diagnosis in mistakes:
            if all(_same(g, formula(x), rtol, atol) for g, x in zip(got, cases, strict=True)):
                raise Wrong(diagnosis, detail)
        if draws > 2 and all(_same(g, got[0], 1e-12, 0) for g in got):
            raise Wrong(
                "Your function gives the same result whatever it is given. Work it out from the "
                "arguments in the `def` line.",
                detail,
            )
        if rtol < 1e-3 and all(_same(g, w, 1e-3, atol) for g, w in zip(got, wanted, strict=True)):
            detail += " That is within 0.1%, so look for a rounded number or a small term."
        if parts:
            fine = np.isclose(got, wanted, rtol, atol).all(axis=0).ravel()
            names = [part for part, ok in zip(parts, fine, strict=True) if not ok]
            rest = "; the rest is right" if fine.any() else ""
            otherwise = f"Look again at {', '.join(names)}{rest}. {otherwise}"
        raise Wrong(otherwise, detail)

    def equals(
        self, right: Any, mistakes: Sequence[tuple[Any, str]], otherwise: str, *, rtol: float = 2e-3
    ) -> None:
        """Compare a value that the student worked out with `right`, and with known mistakes."""
        got = self._like(self.answer, right)
        if _same(got, right, rtol, 0):
            return
        detail = f"Your answer is {_brief(got)}."
        for value, diagnosis in mistakes:
            if _same(got, value, rtol, 0):
                raise Wrong(diagnosis, detail)
        if _same(got, right, 5 * rtol, 0):
            raise Wrong("Close, but not close enough. Keep more digits as you go.", detail)
        raise Wrong(otherwise, detail)

    def draw(self, inputs: Ranges) -> Inputs:
        """One set of inputs."""
        return Inputs(**{
            name: source(self.rng) if callable(source) else float(f"{self.rng.uniform(*source):.4g}")
            for name, source in inputs.items()
        })  # fmt: skip

    def _like(self, value: Any, wanted: Any) -> Any:
        if not isinstance(wanted, str):
            return self.numbers(value, np.shape(wanted))
        if not isinstance(value, str):
            raise Wrong("The answer should be a word, in quotes.", f"It is {_brief(value)}.")
        return value


def explained(error: BaseException) -> Wrong:
    """An error in the student's code as a diagnosis, with the line that raised it."""
    return Wrong(*in_words(error))


def _accepts(function: Any, arguments: tuple[Any, ...]) -> bool:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        return False
    except ValueError:  # some built-in functions have no signature to read
        pass
    return True


def _same(got: Any, wanted: Any, rtol: float, atol: float) -> bool:
    if isinstance(wanted, str):
        return got.casefold().split() == wanted.casefold().split()
    return np.shape(got) == np.shape(wanted) and bool(np.allclose(got, wanted, rtol, atol))


def _shape_in_words(shape: tuple[int, ...] | None) -> str:
    if shape is None:
        return "real numbers"
    if len(shape) < 2:
        return f"{shape[0]} numbers" if shape and shape[0] != 1 else "one number"
    return f"an array of shape {shape}"


def _brief(value: Any) -> str:
    if isinstance(value, float) or isinstance(value, np.ndarray) and value.dtype.kind == "f":
        style = {"float_kind": "{:.5g}".format}
        text = np.array2string(np.asarray(value), separator=", ", threshold=9, formatter=style)  # type: ignore[arg-type]
    elif inspect.isroutine(value):
        text = "a function"
    elif isinstance(value, str | int | list | tuple | dict | np.ndarray | complex | Model):
        text = repr(value)
    else:
        text = f"a {type(value).__name__}"  # its repr may hold an address, which would vary
    text = " ".join(text.split())
    return text if len(text) < 300 else text[:300].rsplit(" ", 1)[0] + " …"
