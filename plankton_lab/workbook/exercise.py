"""A lab's exercises, and the one way of marking them that students, tests and the grader share."""

import contextlib
import io
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..core.validate import unknown_name
from .trial import Blank, Trial, Wrong, explained
from .water import Draw, Water, WaterRecipe, identity

Check = Callable[[Trial], None]


@dataclass(frozen=True)
class Verdict:
    """How an answer fared. `message` is shared by all who did the same; `detail` is their own."""

    status: Literal["passed", "wrong", "blank"]
    message: str
    detail: str = ""


@dataclass(frozen=True)
class Exercise:
    """One checked exercise, found in a notebook by its `name`."""

    name: str
    title: str
    hints: tuple[str, ...]
    check: Check
    points: int
    personal: bool
    uses_library: bool


@dataclass
class LabChecks:
    """Everything about a lab that its notebook must not show."""

    name: str
    water_recipe: WaterRecipe
    exercises: dict[str, Exercise] = field(default_factory=dict)

    def exercise(
        self,
        name: str,
        title: str,
        hints: Sequence[str],
        *,
        optional: bool = False,
        personal: bool = False,
        uses_library: bool = False,
    ) -> Callable[[Check], Check]:
        """Register a check. An `optional` exercise earns no points.

        A `personal` one is about the student's own water. `uses_library` says that calling the
        library's solver or analysis is the intended method, so that the grader does not flag it.
        """

        def register(check: Check) -> Check:
            points = 0 if optional else 2
            self.exercises[name] = Exercise(
                name, title, tuple(hints), check, points, personal, uses_library
            )
            return check

        return register

    def find(self, name: str) -> Exercise:
        """The exercise of this name."""
        if name not in self.exercises:
            raise ValueError(unknown_name("exercise", name, self.exercises))
        return self.exercises[name]

    def water(self, student: object) -> Water:
        """The water body that belongs to this name or number."""
        return Water(**self.water_recipe(Draw(self.name, identity(student))))

    def mark(self, name: str, namespace: Mapping[str, Any], seed: int | None = None) -> Verdict:
        """Try the answer of this name among a notebook's variables. `seed` fixes the inputs."""
        exercise = self.find(name)
        if name not in namespace:
            return Verdict("blank", f"There is no `{name}` yet. Run the cell that defines it.")
        student = namespace.get("student")
        water = self.water(student) if identity(student) else None
        trial = Trial(name, namespace[name], np.random.default_rng(seed), water)
        try:
            if trial.answer is ...:
                raise Blank
            # A right answer may print or warn; a dozen calls' worth would bury the verdict.
            with (
                contextlib.redirect_stdout(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
                np.errstate(all="ignore"),
            ):
                exercise.check(trial)
        except Blank:
            return Verdict("blank", "Replace the `...` with your answer, and run that cell first.")
        except Wrong as wrong:
            return Verdict("wrong", wrong.diagnosis, wrong.detail)
        except (Exception, SystemExit) as error:  # the answer broke what the check did with it
            failure = explained(error)
            return Verdict("wrong", failure.diagnosis, failure.detail)
        return Verdict("passed", "")


def checks_of(lab: str) -> LabChecks:
    """The checks of a lab, given by its name or number."""
    from .course import find_lab  # a course is made of checks, so it imports this module

    return find_lab(lab).checks
