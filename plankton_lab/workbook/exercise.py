"""A lab's exercises, and the one way of marking them that students, tests and the grader share."""

import ast
import contextlib
import re
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..core.validate import unknown_name
from .errors import is_students
from .inputs import brief
from .mishaps import unattended
from .outcomes import Blank, Wrong
from .outcomes import Verdict as Verdict
from .results import in_order, same_words, unwrapped
from .slips import Written, with_single_slip
from .trial import Trial, explained
from .water import Draw, Water, WaterRecipe, identity

Check = Callable[[Trial], None]
# One seed for everyone who is graded, so that the same answer always gets the same mark.
SEED = 1
_BLANK = Verdict("blank", "Replace the `...` with your answer, and run that cell first.")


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
    returns: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    reader: Callable[..., Any] | None = None

    def read(self, result: Any, *arguments: Any) -> Any:
        """What the answer gave for these arguments, in the form that the lab works with."""
        if self.returns:
            result = in_order(result, self.returns)
        if self.words:
            result = unwrapped(result)
            known = [w for w in self.words if isinstance(result, str) and same_words(result, w)]
            if not known:
                choices = ", ".join(f'"{word}"' for word in self.words)
                raise Wrong(f"Give one of the words {choices}.", f"Yours is {brief(result)}.")
            result = known[0]
        return self.reader(result, *arguments) if self.reader else result


@dataclass
class LabChecks:
    """Everything about a lab that its notebook must not show."""

    name: str
    water_recipe: WaterRecipe = lambda draw: {}
    exercises: dict[str, Exercise] = field(default_factory=dict)
    # Set by the course: whether a statement is the lab's own, and not the student's.
    _is_given: Callable[[str], bool] = field(default=lambda statement: True, init=False)

    def exercise(
        self,
        name: str,
        title: str,
        hints: Sequence[str],
        *,
        optional: bool = False,
        personal: bool = False,
        uses_library: bool = False,
        returns: Sequence[str] = (),
        words: Sequence[str] = (),
        read: Callable[..., Any] | None = None,
    ) -> Callable[[Check], Check]:
        """Register a check. An `optional` exercise earns no points.

        A `personal` one is about the student's own water. `uses_library` says that calling the
        library's solver or analysis is the intended method, so that the grader does not flag it.
        `returns` names the parts of the result, `words` lists the words that it may be, and
        `read(result, *arguments)` brings any other kind of result into one form.
        """
        if name in self.exercises:
            raise ValueError(f"There are two exercises called {name!r}.")
        if any(isinstance(given, str) for given in (hints, returns, words)):
            raise TypeError("Give hints, returns and words as lists, also if there is only one.")

        def register(check: Check) -> Check:
            self.exercises[name] = Exercise(
                name, title, tuple(hints), check, 0 if optional else 2, personal, uses_library,
                tuple(returns), tuple(words), read,
            )  # fmt: skip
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

    def mark(
        self,
        name: str,
        namespace: Mapping[str, Any],
        seed: int | np.random.Generator | None = None,
        *,
        explain: bool = True,
    ) -> Verdict:
        """Try the answer of this name among a notebook's variables. `seed` fixes the inputs.

        The status is the same without `explain`, which saves the search for a diagnosis.
        """
        exercise = self.find(name)
        if name not in namespace:
            return Verdict("blank", f"There is no `{name}` yet. Run the cell that defines it.")
        answer, student = namespace[name], namespace.get("student")
        if answer is ...:
            return _leftover(f"{name} = ...") if _was_overwritten(name, namespace) else _BLANK
        water = self.water(student) if identity(student) else None

        def tried(candidate: Any, *, explain: bool = False) -> tuple[Exception | None, Trial]:
            rng = np.random.default_rng(seed)
            trial = Trial(
                name, candidate, rng, water, exercise.read, exercise.returns, explain=explain
            )
            try:
                exercise.check(trial)
            except (Wrong, Blank) as failure:
                return failure, trial
            except (Exception, SystemExit) as error:
                return _broke_the_check(error), trial
            return None, trial

        with unattended():
            failure, trial = tried(answer, explain=explain)
            if failure is None:
                return Verdict("passed", "")
            written = Written(answer)
            if (above := written.above_the_placeholder()) is not None:
                return _BLANK if all(map(self._is_given, above)) else _leftover("return ...")
            if not isinstance(failure, Wrong):
                return _BLANK
            if explain:
                failure = with_single_slip(failure, written, lambda mended: not tried(mended)[0])
        printed = " ⏎ ".join(trial._printed.getvalue().strip().splitlines()[:6])[:300]
        detail = f"{failure.detail} That call printed `{printed}`" if printed else failure.detail
        return Verdict("wrong", failure.diagnosis, detail.strip())


def _leftover(line: str) -> Verdict:
    return Verdict(
        "wrong",
        f"The line `{line}` is still there, below your work, and throws it away. Put your result "
        "in place of the dots, or delete that line if you no longer need it.",
    )


def _was_overwritten(name: str, namespace: Mapping[str, Any]) -> bool:
    """Whether the cell that last left this answer blank had given it a value first."""
    for cell in reversed(namespace.get("_ih", [])):  # IPython's list of the cells that were run
        if re.search(rf"^{name} *= *\.\.\.", cell, re.M):
            with contextlib.suppress(SyntaxError):
                names = [n for n in ast.walk(ast.parse(cell)) if isinstance(n, ast.Name)]
                return sum(n.id == name and isinstance(n.ctx, ast.Store) for n in names) > 1
    return False


def _broke_the_check(error: BaseException) -> Wrong:
    """The student's code is blamed only for an error that it, or its model's run, raised."""
    frames = list(traceback.walk_tb(error.__traceback__))
    modules = [frame.f_globals.get("__name__", "") for frame, _ in frames]
    if any(is_students(frame) for frame, _ in frames) or any(
        re.match(r"plankton_lab\.(solvers|analysis)", module) for module in modules
    ):
        return explained(error)
    in_checks = [step for step, m in zip(frames, modules, strict=True) if "_course_" in m]
    frame, line = (in_checks or frames)[-1]
    return Wrong(
        "The check could not make sense of your result. Give just what the exercise asks for.",
        f"It stopped in {Path(*Path(frame.f_code.co_filename).parts[-2:]).as_posix()}, line {line}, "
        f"with {type(error).__name__}: {str(error)[:200]}",
    )


def checks_of(lab: str) -> LabChecks:
    """The checks of a lab, given by its name or number."""
    from .course import find_lab  # a course is made of checks, so it imports this module

    return find_lab(lab).checks
