"""`plankton-lab verify`: all that is unsound in a lab, by file and exercise."""

import ast
import contextlib
import functools
import io
import re
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..display.explore import LIVE_EXPLORERS
from .course import AuthorError, CourseLab, pinned
from .exercise import SEED, Verdict
from .mishaps import TookTooLong, time_limit, unattended
from .rehearsal import ENDLESS_SECONDS, Cell, Rehearsal, Stopped, affected, needed
from .slips import Written
from .sources import CODE_BLOCK, defines
from .trial import explained

CONSTANTS = ("0", "1.0", "True", "(0.0, 0.0)", "[0, 0, 0]", "'stable'", "None")
# Without --seeds, as many of these as fit in the time.
_MOST_SEEDS, _SOLUTION_SECONDS, _LISTED_SECONDS = 200, 1.0, 0.05


class Verifier:
    """Each of `structure`, `exercise` and `notebooks` yields the faults that it finds."""

    def __init__(self, lab: CourseLab, seeds: int | None = None, waters: int | None = None) -> None:
        self.lab, self.seeds, self.waters = lab, seeds, waters or seeds
        self.checks_file, self.answers_file = (
            lab.course.folder / part / f"{lab.name}.py" for part in ("checks", "answers")
        )

    @functools.cached_property
    def rehearsal(self) -> Rehearsal:
        return Rehearsal(self.lab)

    @functools.cached_property
    def listed(self) -> tuple[dict[str, list[str]], dict[str, list[tuple[str, str]]]]:
        """RIGHT and WRONG of the answers file, which a lab may do without."""
        if not self.answers_file.exists():
            return {}, {}
        module = self.lab.course.load(f"answers/{self.lab.name}.py")
        right, wrong = getattr(module, "RIGHT", {}), getattr(module, "WRONG", {})
        try:
            texts = [body for bodies in right.values() for body in bodies]
            texts += [text for pairs in wrong.values() for body, w in pairs for text in (body, w)]
            if not all(isinstance(t, str) for t in texts) or str in map(type, right.values()):
                raise TypeError
        except (AttributeError, TypeError, ValueError):
            form = 'RIGHT = {"name": ["return 1"]} and WRONG = {"name": [("return 2", "words")]}'
            raise AuthorError(self.answers_file, None, f"It needs the form {form}.") from None
        return right, wrong

    def faults(self) -> Iterator[AuthorError]:
        unread = set()
        for part in ("student_text", "questions", "checks", "editions", "rehearsal", "listed"):
            try:
                getattr(self if part in ("rehearsal", "listed") else self.lab, part)
            except AuthorError as fault:
                unread.add(part)
                yield fault
        if "listed" in unread:
            self.listed = {}, {}
        if unread & {"student_text", "checks", "rehearsal"}:
            return
        yield from self.structure()
        for name in self.lab.checks.exercises:
            try:
                self.lab.solution_code(name)
                yield from self.exercise(name)
            except AuthorError as fault:
                yield fault
        if "questions" not in unread:
            yield from self.notebooks()

    def structure(self) -> Iterator[AuthorError]:
        lab, exercises = self.lab, self.lab.checks.exercises
        if not re.fullmatch(r"\d\d_\w+", lab.name, re.A):
            yield AuthorError(lab.path, None, "Name a lab with two digits and a word: 20_detritus.")
        if not re.search(rf"""^lab = plab\.Lab\(["']{lab.name}["']\)""", lab.source, re.M):
            yield AuthorError(lab.path, None, f'It needs the line `lab = plab.Lab("{lab.name}")`.')
        for name, exercise in exercises.items():
            if not re.search(rf"""^lab\.check\(["']{name}["']\)""", lab.source, re.M):
                yield AuthorError(lab.path, None, f'{name}: No cell has `lab.check("{name}")`.')
            if not exercise.hints:
                yield self._at(self.checks_file, name, name, "It has no hint.")
        for name in {*self.listed[0], *self.listed[1]} - exercises.keys():
            yield self._at(self.answers_file, name, name, "The checks have no such exercise.")
        answered = set[str]()
        for cell in self.rehearsal.cells:
            own = {name for name in [*exercises, "student"] if defines(cell.text, name)}
            if CODE_BLOCK.search(cell.text) and not own:
                yield AuthorError(lab.path, cell.line, "This cell's solution has no check.")
            for name in sorted(cell.names[1] & answered):
                yield AuthorError(lab.path, cell.line, f"{name}: This cell overwrites it.")
            answered |= cell.names[1] & {*exercises, "lab", "student", "water"}

    def exercise(self, name: str) -> Iterator[AuthorError]:
        line = self.rehearsal.cells[self.rehearsal.place(name)].line
        with self._staged():
            found = list(self._solution(name, line))
            if not found:  # otherwise the check may be at fault, and would be blamed many times
                found += self._empty_answers(name, line)
            found += self._listed_answers(name)
        yield from found

    def notebooks(self) -> Iterator[AuthorError]:
        """Run the lab solved, blank, and with each listed right answer in the cells that use it."""
        stage, right = self.rehearsal, self.listed[0]
        yield from self._run(stage.cells, lambda _: "The solved notebook")
        yield from self._run(stage.blank(), lambda _: "The blank notebook")
        for turn in range(max(map(len, right.values()), default=0)):
            bodies = {
                name: right[name][turn]
                for name in self.lab.checks.exercises
                if len(right.get(name, ())) > turn and defines(self.lab.source, name)
            }
            cells = stage.answered({n: body for n, body in bodies.items() if _parses(body)})
            users = affected(cells, bodies)
            blame = {cells[place]: " or ".join(sorted(names)) for place, names in users.items()}
            yield from self._run(
                [cells[place] for place in needed(cells, users)],
                lambda cell, blame=blame, turn=turn: (  # type: ignore[misc]
                    f"{blame[cell]}: With right answer number {turn + 1}, the notebook"
                    if cell in blame
                    else ""
                ),
            )

    def _run(self, cells: Sequence[Cell], subject: Callable[[Cell], str]) -> list[AuthorError]:
        import matplotlib.pyplot as plt

        variables, earlier = {"__name__": "__main__"}, set(LIVE_EXPLORERS)
        with self._staged():
            for cell in (cell for cell in cells if not cell.only_reports):
                try:
                    cell.run(variables)
                    for explorer in set(LIVE_EXPLORERS) - earlier:
                        earlier.add(explorer)
                        try:
                            explorer._pictures_at_ends()
                        except Exception as error:
                            raise Stopped(cell.line, error) from None
                except Stopped as stop:
                    fault = f"{subject(cell)} stops here: {stop}"
                    return [AuthorError(self.lab.path, stop.line, fault)] * bool(subject(cell))
                finally:
                    plt.close("all")
        return []

    def _solution(self, name: str, line: int) -> Iterator[AuthorError]:
        checks, stage = self.lab.checks, self.rehearsal
        try:
            variables = stage.variables(stage.cells, name, "Example")
            for seed, verdict in self._marked(name, variables, _SOLUTION_SECONDS):
                if verdict.status != "passed":
                    fault = f"{name}: The solution fails its check on seed {seed}. {_said(verdict)}"
                    yield AuthorError(self.lab.path, line, fault)
                    return
            if not checks.find(name).personal:
                return
            copied, neighbour = [], None
            for number in _counted(self.waters, 3 * _SOLUTION_SECONDS):
                mine = stage.variables(stage.cells, name, student := f"student {number}")
                if (verdict := self._mark(name, mine, number)).status != "passed":
                    fault = f"{name}: The solution fails for the water of {student!r}."
                    yield AuthorError(self.lab.path, line, f"{fault} {_said(verdict)}")
                    return
                if neighbour is not None:
                    theirs = self._mark(name, mine | {name: neighbour[name]}, number, explain=False)
                    copied.append(theirs.status == "passed")
                neighbour = mine
        except Stopped as stop:
            yield AuthorError(self.lab.path, stop.line, f"{name}: The solution stops: {stop}")
            return
        if sum(copied) > max(3, len(copied) / 20) or len(copied) > 1 and all(copied):
            fault = (
                f"A neighbour's answer passes for {sum(copied)} of {len(copied)} students. Let the "
                "waters differ more, or the check be stricter."
            )
            yield self._at(self.checks_file, name, name, fault)

    def _empty_answers(self, name: str, line: int) -> Iterator[AuthorError]:
        stage = self.rehearsal
        solved = stage.variables(stage.cells, name, "Example")
        lead = "return" if callable(solved[name]) else f"{name} ="
        if (verdict := self._try(name, f"{lead} ...", explain=False)).status != "blank":
            fault = f"The blank is taken as {verdict.status}. {_said(verdict)}"
            yield self._at(self.checks_file, name, name, fault)
        for constant in CONSTANTS:
            if self._try(name, f"{lead} {constant}", explain=False).status == "passed":
                yield self._at(self.checks_file, name, name, f"The constant {constant} passes.")
                return
        if callable(solution := solved[name]) and not isinstance(solution, type):
            results: list[Any] = []

            def typed_in(*arguments: Any) -> Any:
                results.extend([] if results else [solution(*arguments)])
                return results[0]

            marks = (self._mark(name, solved | {name: typed_in}, s, explain=False) for s in (0, 1))
            if [verdict.status for verdict in marks][-1] == "passed":
                fault = "A constant passes: one typed-in result. Try the answer on drawn inputs."
                yield self._at(self.checks_file, name, name, fault)

    def _listed_answers(self, name: str) -> Iterator[AuthorError]:
        right, wrong = (table.get(name, []) for table in self.listed)
        listed: list[Any] = [*((body, None) for body in right), *wrong]
        for body, words in listed:
            for seed, verdict in self._tries(name, body):
                if words is None and verdict.status != "passed":
                    fault = f"A right answer is refused on seed {seed}. {_said(verdict)}"
                elif words is not None and verdict.status == "passed":
                    fault = f"A mistake is accepted on seed {seed}."
                elif words is not None and words not in verdict.message:
                    fault = f"On seed {seed} a mistake is not told {words!r}, but: {_said(verdict)}"
                else:
                    continue
                last = body.strip().splitlines()[-1].strip()
                yield self._at(self.answers_file, name, last, f"{fault} It ends in `{last}`")
                break

    def _tries(self, name: str, body: str, **how: bool) -> Iterator[tuple[int, Verdict]]:
        try:
            variables = self.rehearsal.variables(
                self.rehearsal.answered({name: body}), name, "Tester"
            )
        except Stopped as stop:
            failure = explained(stop.error)
            yield SEED, Verdict("wrong", failure.diagnosis, failure.detail)
        else:
            yield from self._marked(name, variables, _LISTED_SECONDS, **how)

    def _try(self, name: str, body: str, **how: bool) -> Verdict:
        return next(self._tries(name, body, **how))[1]

    def _marked(
        self, name: str, variables: dict[str, Any], seconds: float, **how: bool
    ) -> Iterator[tuple[int, Verdict]]:
        """The grader's seed comes first. A check that draws nothing needs no other."""
        for count in _counted(self.seeds, seconds):
            rng = np.random.default_rng(seed := SEED + count)
            before = rng.bit_generator.state
            yield seed, self._mark(name, variables, rng, **how)
            if rng.bit_generator.state == before:
                return

    def _mark(self, name: str, variables: dict[str, Any], seed: Any, **how: bool) -> Verdict:
        try:
            with time_limit(ENDLESS_SECONDS if Written(variables.get(name)).may_not_end else None):
                return self.lab.checks.mark(name, variables, seed, **how)
        except TookTooLong:
            return Verdict("wrong", "It does not end.")
        except Exception as error:  # only the water can raise here
            raise self.lab.course.fault(error, self.checks_file) from None

    @contextlib.contextmanager
    def _staged(self) -> Iterator[None]:
        """No window opens, and no file that a cell writes is left."""
        import matplotlib

        matplotlib.use("agg")
        with (
            tempfile.TemporaryDirectory(prefix="plankton-lab-") as folder,
            contextlib.chdir(folder),
            pinned(self.lab.course),
            unattended(),
            contextlib.redirect_stderr(io.StringIO()),  # a cell's progress is not the author's news
        ):
            yield

    def _at(self, file: Path, exercise: str, words: str, fault: str) -> AuthorError:
        """A fault at the first line of `file` that holds these words, or else the exercise's name."""
        lines = file.read_text(encoding="utf-8").splitlines()
        wanted = (f'"{words}"', words, exercise)
        places = (n for text in wanted for n, line in enumerate(lines, 1) if text in line)
        return AuthorError(file, next(places, None), f"{exercise}: {fault}")


def _counted(count: int | None, seconds: float) -> Iterator[int]:
    end = time.process_time() + seconds
    for number in range(count or _MOST_SEEDS):
        if count is None and number >= 2 and time.process_time() > end:
            return
        yield number


def _parses(body: str) -> bool:
    try:
        ast.parse(body.strip())
    except SyntaxError:
        return False
    return True


def _said(verdict: Verdict) -> str:
    return f"{verdict.message} {verdict.detail}".strip()
