"""Which of a hand-in's statements to run: the student's own, and what those need of the lab's."""

import bisect
import dataclasses
import math
import re
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...workbook.course import CourseLab
from ..intake.labs import defined_names, edition_of, exercises_in, lab_cells, lab_statements
from ..intake.reading import Cell
from ..intake.statements import Statement, statements

_ONLY_SHOWS = re.compile(r"(lab\.(check|hint|solution|progress)|plab\.explore|plt\.show)\(")
# Code like this can reach a variable without naming it.
_INDIRECT = re.compile(r"\b(eval|exec)\(|\b(globals|locals|vars)\(\s*\)")
_TAKES_ALL = re.compile(r"from +([\w.]+) +import +\*|.*magic\('run', '(?:-\w +)*(?:\./)?(\w+)")


class TooLong(Exception):
    """The time for a hand-in ran out while its code was still being read."""


class Plan:
    """`steps` are to be run in order. Only the `essential` ones can be seen to affect an answer."""

    def __init__(
        self,
        lab: CourseLab,
        cells: Sequence[Cell],
        modules: Mapping[str, str] | None = None,
        seconds: float = math.inf,
    ) -> None:
        self.lab, self.modules, self.notes = lab, modules or {}, list[str]()
        began = time.thread_time()
        self._deadline = began + seconds
        self._edition = edition = edition_of(lab, cells)
        # A step that was added later must not claim a name that the hand-in uses for another thing.
        scored = {name for name, exercise in lab.checks.exercises.items() if exercise.points}
        self.exercises = exercises_in(edition) | scored
        self._answers = {*self.exercises, "student"}
        if added := sorted(scored - exercises_in(edition)):
            self.notes.append(
                f"It is from an earlier text of the lab, which lacks {', '.join(added)}."
            )
        self._shipped = {statement.shape for statement in lab_statements(edition)}
        found = self._statements(cells)
        self.own = [s for s in found if s.shape not in self._shipped]
        # A blank copy of an answer must not replace the real one, wherever it stands.
        answered = self._answers & {name for s in self.own for name in s.binds}
        found = [s for s in found if s.shape not in self._shipped or not s.binds & answered]
        self._all = self._restored(found) + found
        self._place = {statement: index for index, statement in enumerate(self._all)}
        self._writers = defaultdict(list)
        fixed = {"lab"}.union(*(s.binds for s in self._all if s.is_import))
        for statement in self._all:
            for name in statement.binds | (statement.alters - fixed):
                self._writers[name].append(statement)

        self.essential = self.needs(s for name in self._answers for s in self.definitions(name))
        # There is no telling which names `from math import *` gives.
        self.essential |= {s for s in self.own if _TAKES_ALL.match(s.source)}
        wanted = self.needs(s for s in self.own if not _ONLY_SHOWS.match(s.source))
        if any(_INDIRECT.search(statement.source) for statement in self.essential):
            wanted |= {s for s in self._all if not _ONLY_SHOWS.match(s.source)}
        self.steps = [statement for statement in self._all if statement in wanted]
        self.seconds = time.thread_time() - began

    def definitions(self, name: str) -> list[Statement]:
        """The student's own statements that give this name a value, or change it."""
        return [s for s in self._writers.get(name, []) if s.shape not in self._shipped]

    def needs(self, roots: Iterable[Statement]) -> set[Statement]:
        """These statements and all those that they depend on."""
        found, waiting = set(), list(roots)
        taken = defaultdict[str, set[Statement]](set)
        while waiting:
            if (statement := waiting.pop()) not in found:
                found.add(statement)
                for name in statement.reads:
                    waiting += self._sources(name, statement, taken[name])
        return found

    def _sources(self, name: str, reader: Statement, taken: set[Statement]) -> list[Statement]:
        """What gives `name` its value there. Leaving out what is `taken` keeps the search linear."""
        writers = self._writers.get(name, [])
        above = bisect.bisect_left(writers, self._place[reader], key=self._place.__getitem__)
        if name in reader.reads_later or not above:
            found = writers if len(taken) < len(writers) else []
            taken.update(found)
            return found
        found = []
        while above and (writer := writers[above := above - 1]) not in taken:
            found.append(writer)
            if writer.always_binds and name in writer.binds:
                break
        taken.update(found)
        return found

    def module_of(self, statement: Statement) -> str:
        """The text of the student's own module from which this statement takes names, if any."""
        match = _TAKES_ALL.match(statement.source) or re.match(r"from +([\w.]+)", statement.source)
        path = (match[match.lastindex or 1] if match else "").replace(".", "/")
        return self.modules.get(f"{path}.py") or self.modules.get(f"{path}/__init__.py", "")

    def _read(self, number: int, source: str) -> Iterator[Statement]:
        for statement in statements(number, source):
            if time.thread_time() > self._deadline:
                raise TooLong
            if _TAKES_ALL.match(statement.source) and (module := self.module_of(statement)):
                margin = re.sub(r"(?m)^[ \t].*", "", module)
                statement = dataclasses.replace(statement, binds=frozenset(defined_names(margin)))
            yield statement

    def _statements(self, cells: Sequence[Cell]) -> list[Statement]:
        parsed = {i: list(self._read(i, c.source)) for i, c in enumerate(cells, 1) if c.is_code}
        own = (s for group in parsed.values() for s in group if s.shape not in self._shipped)
        unanswered = self._answers.difference(*(statement.binds for statement in own))
        for number, cell in enumerate(cells, 1):
            if cell.is_code or cell in lab_cells(self._edition):
                continue
            if names := defined_names(cell.source) & unanswered:
                # One stray key turns a code cell into text.
                code = list(self._read(number, re.sub(r"^```.*$", "", cell.source, flags=re.M)))
                if any(s.binds & names and s.node and s.shape not in self._shipped for s in code):
                    parsed[number] = [statement for statement in code if not statement.error]
                    self.notes.append(f"Cell {number} is text, but was run: it holds an answer.")
        return [statement for number in sorted(parsed) for statement in parsed[number]]

    def _restored(self, found: Sequence[Statement]) -> list[Statement]:
        """The lab's first cell, and whatever else of its code has been deleted."""
        shipped = lab_statements(self._edition)
        bound = {name for statement in found if not statement.error for name in statement.binds}
        return [
            s
            for s in shipped
            if s.cell == shipped[0].cell or s.binds and not s.binds & (bound | self._answers)
        ]
