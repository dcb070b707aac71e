"""Runs a lab's cells in this process, with other answers in place of its solutions."""

import ast
import contextlib
import linecache
import textwrap
import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .course import AuthorError, CourseLab
from .mishaps import TookTooLong, time_limit
from .sources import CODE_BLOCK, solution_cell, source_cells, student_text

ENDLESS_SECONDS = 60.0


class Stopped(Exception):
    """A cell raised `error` at this line of the lab."""

    def __init__(self, line: int, error: BaseException) -> None:
        endless = isinstance(error, TookTooLong)
        super().__init__("it does not end" if endless else f"{type(error).__name__}: {error}")
        self.line, self.error = line, error


@dataclass(frozen=True)
class Cell:
    line: int
    text: str

    @cached_property
    def names(self) -> tuple[set[str], set[str]]:
        """What it takes from earlier cells, an exercise named in quotes too, and what it sets."""
        reads, binds = set(), set[str]()
        for statement in ast.parse(self.text).body:
            nodes = list(ast.walk(statement))
            loaded = {n.id for n in nodes if isinstance(n, ast.Name) and type(n.ctx) is ast.Load}
            stored = {n.id for n in nodes if isinstance(n, ast.Name) and type(n.ctx) is ast.Store}
            if isinstance(statement, ast.FunctionDef | ast.ClassDef):
                loaded -= stored | {n.arg for n in nodes if isinstance(n, ast.arg)}
                stored = {statement.name}
            elif isinstance(statement, ast.AugAssign):
                loaded |= stored
            elif not isinstance(statement, ast.Assign):
                loaded -= stored
            stored |= {n.asname or n.name.split(".")[0] for n in nodes if isinstance(n, ast.alias)}
            if "lab" in loaded:
                loaded |= {str(n.value) for n in nodes if isinstance(n, ast.Constant)}
            reads |= loaded - binds
            binds |= stored
        return reads, binds

    @property
    def only_reports(self) -> bool:
        lines = self.text.strip().splitlines()
        return all(line.startswith(("lab.check(", "lab.progress(")) for line in lines)

    def run(self, variables: dict[str, Any]) -> None:
        name = f"<cell {id(self)} {hash(self.text)}>"
        # A diagnosis reads the answer's text from here.
        linecache.cache[name] = len(self.text), None, self.text.splitlines(keepends=True), name
        try:
            with time_limit(ENDLESS_SECONDS if "while " in self.text else None):
                exec(compile(self.text, name, "exec"), variables)
        except (Exception, SystemExit, TookTooLong) as error:
            steps = [s for s in traceback.extract_tb(error.__traceback__) if s.filename == name]
            offset = steps[-1].lineno if steps else getattr(error, "lineno", 1)
            raise Stopped(self.line + (offset or 1) - 1, error) from None


class Rehearsal:
    def __init__(self, lab: CourseLab) -> None:
        self.lab = lab
        self.cells = [Cell(c.line, c.text) for c in source_cells(lab.source) if c.is_code]
        self._made: dict[Cell, dict[str, Any]] = {}  # by cells that are the same for all students
        for cell in self.cells:
            try:
                ast.parse(cell.text)
            except SyntaxError as error:
                line = cell.line + (error.lineno or 1) - 1
                raise AuthorError(lab.path, line, f"SyntaxError: {error.msg}") from None

    def place(self, exercise: str) -> int:
        found = solution_cell(self.lab.source, exercise)
        return next(i for i, cell in enumerate(self.cells) if found and cell.line == found.line)

    def answered(self, bodies: Mapping[str, str]) -> list[Cell]:
        """The cells, with these bodies in place of the exercises' solutions."""
        cells = list(self.cells)
        for exercise, body in bodies.items():
            cell, code = cells[place := self.place(exercise)], textwrap.dedent(body) + "\n"
            block = list(CODE_BLOCK.finditer(cell.text))[-1]
            before, after = cell.text[: block.start()], cell.text[block.end() :]
            cells[place] = Cell(cell.line, before + textwrap.indent(code, block[1]) + after)
        return cells

    def blank(self) -> list[Cell]:
        return [Cell(cell.line, student_text(cell.text)) for cell in self.cells]

    def variables(self, cells: list[Cell], exercise: str, student: str) -> dict[str, Any]:
        """What the notebook holds once one answer, and only what that needs, has run."""
        variables: dict[str, Any] = {"__name__": "__main__", "student": student}
        personal = affected(cells, ["student", "water"])
        for place in needed(cells, [0, answer := self.place(exercise)]):
            cell = cells[place]
            if "student" in cell.names[1]:
                Cell(cell.line, CODE_BLOCK.sub("", cell.text)).run(variables)
            elif place == answer or place in personal:
                cell.run(variables)
            elif cell in self._made:
                variables |= self._made[cell]
            else:
                cell.run(variables)
                self._made[cell] = {n: variables[n] for n in cell.names[1] if n in variables}
        return variables


def needed(cells: list[Cell], places: Iterable[int]) -> list[int]:
    """These cells, and the earlier ones that they depend on, in order."""
    found, waiting = set(), list(places)
    while waiting:
        if (place := waiting.pop()) not in found:
            found.add(place)
            with contextlib.suppress(SyntaxError):  # a listed mistake may be one
                for name in cells[place].names[0]:
                    waiting += [i for i in range(place) if name in cells[i].names[1]][-1:]
    return sorted(found)


def affected(cells: list[Cell], exercises: Iterable[str]) -> dict[int, set[str]]:
    """The cells that use these answers, at first or second hand, each with those that it uses."""
    sources, found = {name: {name} for name in exercises}, {}
    for place, cell in enumerate(cells):
        reads, binds = cell.names
        used = set[str]().union(*(sources.get(name, ()) for name in reads))
        if used and not cell.only_reports:
            found[place] = used
        sources |= {name: used for name in binds if name not in sources.get(name, ())}
    return found
