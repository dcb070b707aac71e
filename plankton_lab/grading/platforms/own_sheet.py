"""An instructor's own list of students, in which `--column` names the place for the marks."""

from ..marks.tables import number
from .platform import Cells, Column, Platform, Row, Sheet, split_at_heading


class OwnSheet(Platform):
    name = "own"

    def recognises(self, cells: Cells) -> bool:
        return sum(map(bool, cells)) > 1

    def sheet(self, rows: list[Cells]) -> Sheet:
        fullest = max(rows[:20], key=lambda cells: sum(map(bool, cells)))
        header, rest = split_at_heading(rows, lambda cells: cells is fullest)
        students = []
        for cells in rest:
            # A small number is a mark, unless it comes first.
            own = cells[:1] + [
                cell for cell in cells[1:] if (number(cell) or 0) > 100 or number(cell) is None
            ]
            students.append(Row(cells, "", cells[0], [*own, " ".join(cells[:2])]))
        columns = [Column(at, heading, None) for at, heading in enumerate(header)]
        return Sheet([header], students, columns)
