"""The object with which a student checks answers and asks for help."""

import sys
from collections import Counter
from typing import Any

from ..core.validate import unknown_name
from .course import questions, solution_code
from .exercise import checks_of
from .feedback import progress_bundle, verdict_bundle
from .water import Water, identity


class Lab:
    """A lab's checks, hints and solutions: `lab = plab.Lab("02_npz")`.

    Answers are looked up by name among the variables of the notebook that calls.
    """

    def __init__(self, name: str) -> None:
        self._checks = checks_of(name)
        self._hints_shown: Counter[str] = Counter()

    def my_water(self, student: str | int) -> Water:
        """The parameters of your own water body. The same name always gives the same water."""
        if not identity(student):
            print("No name yet, so this is a stand-in. Type yours and run this cell again.")
        return self._checks.water(student)

    def check(self, exercise: str) -> None:
        """Try your answer and say how it fared. Check as often as you like."""
        name = self._known(exercise)
        if name not in self._checks.exercises:
            _show_text(f'Words are marked by a reader. Compare with `lab.solution("{name}")`.')
            return
        _show(verdict_bundle(self._checks.find(name), self._checks.mark(name, _notebook())))

    def passed(self, exercise: str) -> bool:
        """Whether your answer is right, without a message."""
        return self._checks.mark(self._known(exercise), _notebook()).status == "passed"

    def hint(self, exercise: str) -> None:
        """Show one more hint each time that you ask."""
        name = self._known(exercise)
        if name not in self._checks.exercises:
            points = questions(self._checks.name)[name].points
            _show_text(
                f"A full answer makes {points} separate points, from the text and figure above "
                f'the question. Write what you can, then compare with `lab.solution("{name}")`.'
            )
            return
        hints = self._checks.find(name).hints
        self._hints_shown[name] = shown = min(self._hints_shown[name] + 1, len(hints))
        lines = [f"**Hint {i} of {len(hints)}.** {hint}" for i, hint in enumerate(hints[:shown], 1)]
        more = "Run this again for the next hint."
        last = f'Still stuck? `lab.solution("{name}")` shows a worked solution.'
        _show_text("\n\n".join([*lines, more if shown < len(hints) else last]))

    def solution(self, exercise: str) -> None:
        """Show an exercise's worked solution, or a written question's model answer and rubric."""
        name = self._known(exercise)
        if name in self._checks.exercises:
            code = solution_code(self._checks.name, name)
            _show_text(f"**One way to solve `{name}`**\n\n```python\n{code}\n```")
        else:
            question = questions(self._checks.name)[name]
            rubric = "".join(f"\n- {line}" for line in question.rubric)
            _show_text(f"{question.model_answer}\n\n*One point for each:*\n{rubric}")

    def progress(self) -> None:
        """Check every exercise again, and sum up."""
        notebook, checks = _notebook(), self._checks
        results = [(item, checks.mark(name, notebook)) for name, item in checks.exercises.items()]
        written = {label: question.points for label, question in questions(checks.name).items()}
        _show(progress_bundle(results, written))

    def _known(self, exercise: Any) -> str:
        name = getattr(exercise, "__name__", exercise)  # the quotes are easily forgotten
        if not isinstance(name, str):
            example = next(iter(self._checks.exercises))
            raise TypeError(f'Put the name of the exercise in quotes, as in "{example}".')
        if name in self._checks.exercises:
            return name
        labels = questions(self._checks.name)
        if name.upper() in labels:
            return name.upper()
        raise ValueError(unknown_name("exercise", name, [*self._checks.exercises, *labels]))

    def __repr__(self) -> str:
        return f"<Lab {self._checks.name}: {', '.join(self._checks.exercises)}>"


def _notebook() -> dict[str, Any]:
    """The variables of whoever called the Lab's method."""
    caller = sys._getframe(2)
    return {**caller.f_globals, **caller.f_locals}


def _show(bundle: dict[str, str]) -> None:
    from IPython import get_ipython  # type: ignore[attr-defined]
    from IPython.display import display

    if get_ipython() is None:
        print(bundle["text/plain"])
    else:
        display(bundle, raw=True)


def _show_text(markdown: str) -> None:
    _show({"text/markdown": markdown, "text/plain": markdown})
