"""The object with which a student checks answers and asks for help."""

import copy
import functools
import sys
from collections import Counter
from typing import Any

from ..core.validate import unknown_name
from .course import find_exam, find_lab
from .errors import students_line
from .exercise import Exercise, Verdict
from .feedback import progress_bundle, verdict_bundle
from .mishaps import TookTooLong, time_limit
from .results import in_order, tidied
from .slips import Written
from .sources import Question, solution_cell
from .water import Water, identity

# As long as the grader waits for one check.
PATIENCE_SECONDS = 20.0
_EXAM = "This is an exam. Your answers are marked after you hand it in."
_WITHHELD = "This copy of the lab came without its solutions. Ask your instructor."


class Lab:
    """A lab's checks, hints and solutions: `lab = plab.Lab("02_npz")`.

    Answers are looked up by name among the variables of the notebook that calls.
    """

    def __init__(self, name: str) -> None:
        exam = find_exam(name)
        self._lab = None if exam else find_lab(name)
        self._checks = exam or self._lab.checks  # type: ignore[union-attr]
        self._hints_shown: Counter[str] = Counter()
        self._stopped: dict[str, tuple[Any, Verdict]] = {}

    @property
    def _questions(self) -> dict[str, Question]:
        return self._lab.questions if self._lab else {}

    def my_water(self, student: str | int) -> Water:
        """The parameters of your own water body. The same name always gives the same water."""
        if not identity(student):
            print("No name yet, so this is a stand-in. Type yours and run this cell again.")
        return self._checks.water(student)

    def check(self, exercise: str) -> None:
        """Try your answer and say how it fared. Check as often as you like."""
        if not self._lab:
            return _show_text(_EXAM)
        name = self._known(exercise)
        if name in self._questions:
            return _show_text(
                f'Words are marked by a reader. Compare with `lab.solution("{name}")`.'
            )
        self._stopped.pop(name, None)
        _show(verdict_bundle(self._checks.find(name), self._mark(name, _notebook(), explain=True)))

    def passed(self, exercise: str) -> bool:
        """Whether your answer is right, without a message."""
        return bool(self._lab) and self._mark(self._known(exercise), _notebook()).status == "passed"

    def answer(self, exercise: str) -> Any:
        """Your answer as later cells use it, whichever of the right ways you wrote it in.

        A function gets copies of its arguments, and gives a number, a word or an array.
        """
        if not self._lab:  # an exam has no checks, and so nothing that knows the answer's form
            return _notebook()[getattr(exercise, "__name__", exercise)]
        item = self._checks.find(self._known(exercise))
        return _in_one_form(item, _notebook()[item.name])

    def hint(self, exercise: str) -> None:
        """Show one more hint each time that you ask."""
        if not self._lab:
            return _show_text(_EXAM)
        name = self._known(exercise)
        if name in self._questions:
            return _show_text(
                f"A full answer makes {self._questions[name].points} separate points, from the text "
                "and figure above the question. Write what you can, then compare with "
                f'`lab.solution("{name}")`.'
            )
        hints = self._checks.find(name).hints
        self._hints_shown[name] = shown = min(self._hints_shown[name] + 1, len(hints))
        lines = [f"**Hint {i} of {len(hints)}.** {hint}" for i, hint in enumerate(hints[:shown], 1)]
        more = "Run this again for the next hint."
        last = f'Still stuck? `lab.solution("{name}")` shows a worked solution.'
        _show_text("\n\n".join([*lines, more if shown < len(hints) else last]))

    def solution(self, exercise: str) -> None:
        """Show an exercise's worked solution, or a written question's model answer and rubric."""
        if not self._lab:
            return _show_text(_EXAM)
        if not any(solution_cell(self._lab.source, name) for name in self._checks.exercises):
            return _show_text(_WITHHELD)
        name = self._known(exercise)
        if question := self._questions.get(name):
            rubric = "".join(f"\n- {line}" for line in question.rubric)
            return _show_text(f"{question.model_answer}\n\n*One point for each:*\n{rubric}")
        code = self._lab.solution_code(name)
        _show_text(f"**One way to solve `{name}`**\n\n```python\n{code}\n```")

    def progress(self) -> None:
        """Check every exercise again, and sum up."""
        if not self._lab:
            return _show_text(_EXAM)
        notebook, exercises = _notebook(), self._checks.exercises
        results = [(item, self._mark(name, notebook)) for name, item in exercises.items()]
        _show(progress_bundle(results, {k: q.points for k, q in self._questions.items()}))

    def _mark(self, name: str, notebook: dict[str, Any], *, explain: bool = False) -> Verdict:
        """An answer that had to be stopped is not tried again until it is changed or checked."""
        answer = notebook.get(name)
        if name in self._stopped and self._stopped[name][0] is answer:
            return self._stopped[name][1]
        try:
            with time_limit(PATIENCE_SECONDS if Written(answer).may_not_end else None):
                return self._checks.mark(name, notebook, explain=explain)
        except (KeyboardInterrupt, TookTooLong) as stop:
            line = students_line(stop)[1]
        if not line and not explain:  # it was the notebook that the student meant to stop
            raise KeyboardInterrupt
        verdict = Verdict("wrong", "The check was stopped before it had finished. Run it again.")
        if line:
            verdict = Verdict(
                "wrong",
                "Your code was still running when it was stopped. If it has a `while` loop, does "
                "each pass change what the condition tests? `x + 1` does not, and `x += 1` does.",
                f"It had reached `{line}`",
            )
            self._stopped[name] = answer, verdict
        return verdict

    def _known(self, exercise: Any) -> str:
        name = getattr(exercise, "__name__", exercise)  # the quotes are easily forgotten
        if not isinstance(name, str):
            example = next(iter(self._checks.exercises))
            raise TypeError(f'Put the name of the exercise in quotes, as in "{example}".')
        if name in self._checks.exercises:
            return name
        if name.upper() in self._questions:
            return name.upper()
        raise ValueError(
            unknown_name("exercise", name, [*self._checks.exercises, *self._questions])
        )

    def __repr__(self) -> str:
        return f"<Lab {self._checks.name}: {', '.join(self._checks.exercises) or 'an exam'}>"


def _in_one_form(exercise: Exercise, answer: Any) -> Any:
    def read(result: Any, *arguments: Any) -> Any:
        result = exercise.read(result, *arguments)
        return result if exercise.reader else tidied(in_order(result))

    if isinstance(answer, type):
        own = answer.rates  # type: ignore[attr-defined]

        @functools.wraps(own)
        def rates(self: Any, *arguments: Any, **named: Any) -> Any:
            result = own(self, *arguments, **named)
            return result if type(result) in (list, tuple) else in_order(result, self.states)

        return type(answer.__name__, (answer,), {"rates": rates})
    if not callable(answer):
        return read(answer)

    @functools.wraps(answer)
    def function(*arguments: Any) -> Any:
        return read(answer(*map(_own_copy, arguments)), *arguments)

    return function


def _own_copy(argument: Any) -> Any:
    """Numbers may be changed in place. A random generator must go on, so it is not copied."""
    return copy.deepcopy(argument) if hasattr(argument, "__setitem__") else argument


def _notebook() -> dict[str, Any]:
    """The variables of whoever called the Lab's method."""
    caller = sys._getframe(2)
    return {**caller.f_globals, **caller.f_locals}


def _show(bundle: dict[str, str]) -> None:
    ipython = sys.modules.get("IPython")
    if ipython is None or ipython.get_ipython() is None:
        print(bundle["text/plain"])
    else:
        ipython.display.display(bundle, raw=True)


def _show_text(markdown: str) -> None:
    _show({"text/markdown": markdown, "text/plain": markdown})
