"""What the labs look like as handed out, and which lab and which edition a hand-in is."""

import functools
import re
from collections.abc import Iterable, Sequence

from ...workbook.course import OURS, Course, CourseLab
from ...workbook.notebooks import lab_notebook
from .reading import Cell
from .statements import Statement, statements

_DECLARED = re.compile(r"""^[^#\n]*?\bLab\(\s*["'](\d[^"'\n]*)["']""", re.M)
_QUESTION = r"\*\*Question \d\S*\*\* \(\d+ points?\).*"
# Lines that an author writes, and a student does not.
_SCAFFOLD = re.compile(rf"^(?:# )?(?:# Lab \d+\..*|##+ Exercise \d+:.*|{_QUESTION})", re.M)


class OtherCourse(ValueError):
    """A lab, but not one of this course, whatever names it shares with one."""


@functools.cache
def lab_cells(lab: CourseLab, *, solutions: bool = False) -> tuple[Cell, ...]:
    cells = lab_notebook(lab, solutions=solutions).cells
    return tuple(Cell(cell.cell_type == "code", cell.source) for cell in cells)


@functools.cache
def lab_statements(lab: CourseLab) -> tuple[Statement, ...]:
    """The lab's own code. Its cells count up to -1, to set them apart from a hand-in's."""
    code = [cell.source for cell in lab_cells(lab) if cell.is_code]
    return tuple(s for i, source in enumerate(code, -len(code)) for s in statements(i, source))


@functools.cache
def exercises_in(edition: CourseLab) -> frozenset[str]:
    """Those of today's exercises that this edition sets."""
    cells = re.split(r"^# %%", edition.source, flags=re.M)
    answers = "\n".join(cell for cell in cells if "### BEGIN SOLUTION" in cell)
    names = frozenset(edition.checks.exercises)
    is_todays = edition.source == edition.course.lab(edition.name).source
    return names if is_todays else names & defined_names(answers)


def defined_names(source: str) -> set[str]:
    """The names that this text seems to define, whether or not it is sound code."""
    found = re.findall(r"^(?:[ \t]*(?:def|class) +(\w+)|(\w+) *(?::.{,40})?=(?!=))", source, re.M)
    return {function or value for function, value in found}


def squashed(text: str) -> str:
    """Letters and digits alone, which no editor or converter changes."""
    return re.sub(r"[\W_]+", "", text).lower()


def edition_of(lab: CourseLab, cells: Sequence[Cell]) -> CourseLab:
    """The text of the lab that these cells were made from. In doubt, today's."""
    if len(lab.editions) == 1:
        return lab
    lines = _lines(cells)
    return max(lab.editions, key=lambda edition: _fit(edition, lines))


def declared_labs(cells: Sequence[Cell]) -> set[str]:
    """The names in `plab.Lab("…")`."""
    return {
        name
        for c in cells
        if c.is_code and "Lab(" in c.source
        for name in _DECLARED.findall(c.source)
    }


def recognise(course: Course, cells: Sequence[Cell]) -> dict[CourseLab, float]:
    """The lab that these cells are, with the share of its names that they hold.

    Labs that were pasted into one file are all returned. May raise OtherCourse.
    """
    text = "\n".join(cell.source for cell in cells)
    declared = declared_labs(cells)
    named = {lab.name for lab in course.labs if any(_means(name, lab) for name in declared)}
    if declared and not named:
        raise OtherCourse(_not_of(course, f"It is lab {min(declared)[:60]}, which is not"))
    labels = {label.upper() for label in re.findall(r"(?i)answer\W{1,4}(\d+\.[a-z])\b", text)}
    held = defined_names(text) | labels | named
    shares = {lab: max(len(n & held) / len(n) for n in _names(lab)) for lab in course.labs}
    most = max(shares.values())
    if not most:
        return {}
    lines = _lines(cells)
    best = max(
        (lab for lab, share in shares.items() if share == most or share > 0.6),
        key=lambda lab: (lab.name in named, shares[lab], _best_fit([lab], lines)),
    )
    found, explained = {best: shares[best]}, frozenset[str]().union(*_names(best))
    for lab, share in shares.items():
        # Two labs may share names, so a second one needs evidence of its own.
        own = [rest for names in _names(lab) if (rest := names - explained)]
        if share > 0.6 and any(len(rest & held) > 0.6 * len(rest) for rest in own):
            found[lab] = share
    _require_own_text(course, list(found), text, lines)
    return {lab: found[lab] for lab in course.labs if lab in found}


def unknown_questions(lab: CourseLab, cells: Sequence[Cell]) -> list[str]:
    """Labels of this lab's number under which the cells ask what no edition of it asks."""
    asked = re.findall(rf"^{_QUESTION}", "\n".join(cell.source for cell in cells), re.M)
    known = {label for edition in lab.editions for label in edition.questions}
    labels = {line.split("**")[1].removeprefix("Question ") for line in asked}
    return sorted(label for label in labels - known if label.startswith(f"{lab.number}."))


def _require_own_text(course: Course, labs: list[CourseLab], text: str, lines: set[str]) -> None:
    """Names can be shared between courses, so the words must fit too."""
    if course is not OURS:
        rivals = [lab for lab in OURS.labs if any(lab.number == own.number for own in labs)]
        fit = _best_fit(rivals, lines)
        if fit > _best_fit(labs, lines) and fit[0] > -fit[1]:
            raise OtherCourse(
                _not_of(course, f"Its text is that of {rivals[0].name}, which is not")
            )
    known = set[str]().union(*(_lab_lines(edition) for lab in labs for edition in lab.editions))
    scaffold = {squashed(line) for line in _SCAFFOLD.findall(text)}
    if len(scaffold - known) > max(1, 2 * len(scaffold & known)):
        what = f"It shares names with lab {labs[0].name}, but its headings and questions are not"
        raise OtherCourse(_not_of(course, what))


def _not_of(course: Course, what: str) -> str:
    if course is OURS:
        return f"{what} in Plankton Lab's own course. Name its course with --course FOLDER."
    return (
        f"{what} in the course {course.folder.name}. Name the right course with --course, or "
        "leave that out for Plankton Lab's own labs."
    )


def _means(name: str, lab: CourseLab) -> bool:
    wanted = name.strip().lower()
    return wanted == lab.name.lower() or wanted.zfill(2) == lab.number


@functools.cache
def _names(lab: CourseLab) -> list[frozenset[str]]:
    """For each edition, the names by which it is known."""
    return [exercises_in(each) | {*each.questions, lab.name} for each in lab.editions]


def _lines(cells: Iterable[Cell]) -> set[str]:
    return {squashed(line) for cell in cells for line in cell.source.split("\n")} - {""}


@functools.cache
def _lab_lines(edition: CourseLab) -> set[str]:
    return _lines(lab_cells(edition))


def _fit(edition: CourseLab, lines: set[str]) -> tuple[int, int]:
    """Higher is better: the lines in common, and then as few as possible missing."""
    return len(_lab_lines(edition) & lines), -len(_lab_lines(edition) - lines)


def _best_fit(labs: Iterable[CourseLab], lines: set[str]) -> tuple[int, int]:
    return max((_fit(edition, lines) for lab in labs for edition in lab.editions), default=(0, 0))
