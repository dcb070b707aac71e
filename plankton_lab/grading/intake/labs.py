"""What the labs look like as handed out, and which of them a hand-in is."""

import functools
import re
from collections.abc import Sequence

from ...workbook.course import lab_names, questions
from ...workbook.exercise import checks_of
from ...workbook.notebooks import lab_notebook
from .reading import Cell
from .statements import Statement, statements

lab_questions = functools.cache(questions)
lab_checks = functools.cache(checks_of)


@functools.cache
def lab_cells(lab: str, *, solutions: bool = False) -> tuple[Cell, ...]:
    cells = lab_notebook(lab, solutions=solutions).cells
    return tuple(Cell(cell.cell_type == "code", cell.source) for cell in cells)


@functools.cache
def lab_statements(lab: str, *, solutions: bool = False) -> tuple[Statement, ...]:
    """The lab's own code. Its cells count up to -1, to set them apart from a hand-in's."""
    code = [cell.source for cell in lab_cells(lab, solutions=solutions) if cell.is_code]
    return tuple(s for i, source in enumerate(code, -len(code)) for s in statements(i, source))


def defined_names(source: str) -> set[str]:
    """The names that this text seems to define, whether or not it is sound code."""
    found = re.findall(r"^(?:[ \t]*(?:def|class) +(\w+)|(\w+) *(?::.{,40})?=(?!=))", source, re.M)
    return {function or value for function, value in found}


def recognise(cells: Sequence[Cell]) -> dict[str, float]:
    """The lab that these cells are, with the share of its names that they hold.

    Labs that were pasted into one file are all returned.
    """
    text = "\n".join(cell.source for cell in cells)
    defined = defined_names(text)
    labels = {label.upper() for label in re.findall(r"(?i)answer\W{1,4}(\d\d\.[a-z])\b", text)}
    declared = set(re.findall(r"""\bLab\(\s*["'](\w+)["']""", text))
    shares = {}
    for lab in lab_names():
        names = {*lab_checks(lab).exercises, *lab_questions(lab), lab}
        shares[lab] = len(names & (defined | labels | declared)) / len(names)
    best = max(shares, key=lambda lab: shares[lab])
    return {lab: share for lab, share in shares.items() if share > 0.6 or lab == best and share}
