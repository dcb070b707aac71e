"""Fills in the gradebook file that a learning platform exported, and changes nothing else in it."""

import functools
import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from ...core.validate import unknown_name
from ...workbook.course import OURS, Course
from ..intake.owners import Owner
from ..marks.grades import Grade, score
from ..marks.tables import number, plain, read_table, shown

_CANVAS_COLUMN = re.compile(r".*\(\d+\)\s*")
_BLACKBOARD_COLUMN = re.compile(r".*\|\s*\d+\s*")
_EXPECTED = "the columns of Canvas's export, Moodle's grading worksheet or Blackboard's download"


class Gradebook:
    """`columns` holds `HEADING` or `LAB=HEADING`, where the headings alone do not settle it."""

    def __init__(
        self,
        path: Path,
        columns: Sequence[str] = (),
        encoding: str | None = None,
        course: Course = OURS,
    ) -> None:
        if not path.is_file():
            raise ValueError(f"There is no {path}. Export the gradebook from your platform first.")
        self.name, self._course = path.name, course
        self.table = table = read_table(path, _is_header, _EXPECTED, encoding)
        self.messages = [table.warning] if table.warning else []
        self._header = header = [plain(cell) for cell in table.header]
        self._rows = [row for row in table.rows[table.header_at + 1 :] if any(row)]
        self._maxima: dict[int, str] = {}  # for each column that takes marks
        if "id" in header and "student" in header:
            self._platform, self._id_at = "canvas", header.index("id")
            self._maxima = self._canvas_columns()
        elif marked := self._matching(_BLACKBOARD_COLUMN):
            self._platform = "blackboard"
            self._id_at = header.index("username") if "username" in header else 2
            for i in marked:
                total = re.search(r"\[[^\]\d]*(\d+(?:[.,]\d+)?)[^\]]*\]\s*\|", header[i])
                self._maxima[i] = total[1] if total else ""
        else:
            self._platform = "moodle"
            self._id_at = header.index("identifier") if "identifier" in header else 0
            self._maxima = self._moodle_column()
        if not self._maxima and not columns:
            raise ValueError(f"{self.name} has no column for marks. It should have {_EXPECTED}.")
        self._chosen = dict(self._choice(text) for text in columns)

    def _matching(self, pattern: re.Pattern[str]) -> list[int]:
        return [i for i, heading in enumerate(self._header) if pattern.fullmatch(heading)]

    def _canvas_columns(self) -> dict[int, str]:
        """The row of maxima, however it is worded, is the one above the students that has numbers."""
        columns = self._matching(_CANVAS_COLUMN)
        above = itertools.takewhile(lambda row: not plain(_cell(row, self._id_at)), self._rows)
        labelled = [row for row in self._rows if "points possible" in map(plain, row)]
        numbered = [row for row in above if any(number(_cell(row, i)) for i in columns)]
        points = next(iter(labelled + numbered), [])
        return {i: _cell(points, i) for i in columns}

    def _moodle_column(self) -> dict[int, str]:
        """In any language, the grade stands just before its maximum, which is the same for all."""
        rows = [
            row for row in self._rows if re.fullmatch(r"\D+\d+", plain(_cell(row, self._id_at)))
        ]
        if rows and {"grade", "maximum grade"} <= set(self._header):
            stated = (_cell(row, self._header.index("maximum grade")) for row in rows)
            return {self._header.index("grade"): next(filter(number, stated), "")}
        for i in range(2, len(self._header)):
            values = {_cell(row, i).strip() for row in rows}
            if len(values) == 1 and re.fullmatch(r"\d+[.,]\d+", maximum := values.pop()):
                return {i - 1: maximum}
        return {}

    def _choice(self, text: str) -> tuple[str, int]:
        match = re.fullmatch(r"(\d\w*)=(.+)", text)
        lab, wanted = (
            (self._course.lab(match[1]).name, plain(match[2])) if match else ("", plain(text))
        )
        starts = [
            i for i in self._maxima if re.match(rf"{re.escape(wanted)}\s*[(\[|]", self._header[i])
        ]
        found = [i for i, heading in enumerate(self._header) if heading == wanted] or starts
        found = found or [i for i in self._maxima if wanted in self._header[i]]
        if len(found) != 1:
            known = [self.table.header[i] for i in self._maxima] or self.table.header
            raise ValueError(f"{self.name}: {unknown_name('single column', wanted, known)}")
        return lab, found[0]

    def _columns(self, labs: Counter[str]) -> dict[str, int]:
        """Each lab's column. A lab that has none is reported."""
        columns = {lab: column for lab, column in self._chosen.items() if lab}

        def give_to_most(column: int) -> None:
            """A single column goes to the lab that most handed in. A few send the wrong one."""
            rest = [(lab, count) for lab, count in labs.most_common() if lab not in columns]
            if rest and 2 * rest[0][1] > sum(count for _, count in rest):
                columns[rest[0][0]] = column

        if "" in self._chosen:
            give_to_most(self._chosen[""])
        free = [i for i in self._maxima if i not in self._chosen.values()]
        for lab in [lab for lab in labs if lab not in columns]:
            words = rf"\blab\D{{,3}}0?{int(lab[:2])}(?!\d|\.\d)|{lab.replace('_', '.?')}"
            named = [i for i in free if re.search(words, re.split(r"[(\[]", self._header[i])[0])]
            if len(named) == 1:
                columns[lab] = named[0]
        if not self._chosen and not columns and len(free) == 1:
            give_to_most(free[0])
        for lab in sorted(labs.keys() - columns.keys()):
            headings = "; ".join(self.table.header[i] for i in self._maxima)
            self.messages.append(
                f'{self.name}: name the column for lab {lab} with --column "{lab[:2]}=HEADING". '
                f"The headings are: {headings}."
            )
        return columns

    def _row_of(self, owner: Owner) -> list[str] | None:
        ids = self._ids
        if owner.platform != self._platform:  # from a plain folder: any name or number will do
            found = self._rows_by_name.get(_letters(owner.name), [])
        elif owner.platform == "blackboard":
            ends = [(len(i), row) for i, row in ids if i and plain(owner.id).endswith(f"_{i}")]
            found = [row for length, row in ends if length == max(ends)[0]]
        else:
            found = [row for i, row in ids if re.fullmatch(rf"\D*{owner.id}(\.0+)?", i)]
        return found[0] if len(found) == 1 else None

    @functools.cached_property
    def _ids(self) -> list[tuple[str, list[str]]]:
        return [(plain(_cell(row, self._id_at)), row) for row in self._rows]

    @functools.cached_property
    def _rows_by_name(self) -> dict[str, list[list[str]]]:
        rows = defaultdict(list)
        for row in self._rows:
            for name in self._names(row) - {""}:
                rows[name].append(row)
        return rows

    def _names(self, row: list[str]) -> set[str]:
        cells = row[: min([*self._maxima, *self._chosen.values()])]
        both = [" ".join(cells[:2])] if self._platform == "blackboard" else []
        return {_letters(cell) for cell in cells + both + [c.partition("@")[0] for c in cells]}

    def fill(self, grades: Sequence[Grade], *, auto_only: bool = False) -> int:
        """Enter every finished mark, scaled to its column's maximum. Return how many there were."""
        columns = self._columns(Counter(g.handin.lab_name for g in grades if g.handin.lab_name))
        for column, count in Counter(columns.values()).items():
            if count > 1:
                raise ValueError(f"Two labs cannot share the column {self.table.header[column]!r}.")
        claims, left, came = defaultdict(list), defaultdict(list), set()
        for grade in grades:
            points, out_of = grade.total(auto_only)
            row = self._row_of(grade.handin.owner)
            came.add((id(row), grade.handin.lab_name))
            if score(grade.exercises) is None:
                left["were not graded"].append(grade.handin.student)
            elif grade.handin.lab_name not in columns:
                continue
            elif row is None:
                left["match no single row"].append(grade.handin.student)
            elif points is None:
                left["still have written answers to mark"].append(grade.handin.student)
            else:
                claims[id(row), columns[grade.handin.lab_name]].append((row, grade, points, out_of))
        filled = 0
        for (_, column), found in claims.items():
            if len(found) > 1:
                left["match the same row as another"] += [g.handin.student for _, g, *_ in found]
                continue
            row, grade, points, out_of = found[0]
            if self._enter(row, column, points, out_of or 1):
                left["had another mark there, now replaced"].append(grade.handin.student)
            filled += 1
        for reason, students in left.items():
            listed = ", ".join(students)
            self.messages.append(f"{self.name}: {len(students)} hand-in(s) {reason} ({listed}).")
        for lab in sorted(columns):
            self._report_absent(lab, {row for row, sent in came if sent in (lab, "")})
        return filled

    def _report_absent(self, lab: str, present: set[int]) -> None:
        named = [i for i, title in enumerate(self._header) if title in ("student", "full name")]
        at = named[0] if named else 1 if self._platform == "moodle" else self._id_at
        if absent := [_cell(row, at) for i, row in self._ids if i and id(row) not in present]:
            self.messages.append(
                f"{self.name}: {len(absent)} student(s) have no hand-in of lab {lab} "
                f"({'; '.join(absent)})."
            )

    def _enter(self, row: list[str], column: int, points: float, out_of: float) -> bool:
        """Write one mark, and say whether it took the place of a different one."""
        stated = self._maxima.get(column, "")
        maximum = number(stated) or out_of
        scaling = f"{self.name}: marks out of {out_of:g} are scaled to the column's {maximum:g}."
        if not number(stated):
            scaling = f"{self.name} states no maximum, so marks are entered out of {out_of:g}."
        if number(stated) != out_of and scaling not in self.messages:
            self.messages.append(scaling)
        mark = round(points * maximum / out_of, 2)
        row += [""] * (column + 1 - len(row))
        before = number(row[column])
        if before != mark:
            uses_comma = "," in stated or "." not in stated and self.table.delimiter == ";"
            row[column] = shown(mark).replace(".", "," if uses_comma else ".")
        return before not in (None, mark)


def _is_header(row: list[str]) -> bool:
    """Headings may be in any language, so a title above them is known only by being short."""
    return sum(bool(cell.strip()) for cell in row) >= 3


def _cell(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _letters(name: str) -> str:
    """The same for "Lovelace, Ada" and "ada_lovelace"."""
    return " ".join(sorted(re.findall(r"[^\W_]+", plain(name))))
