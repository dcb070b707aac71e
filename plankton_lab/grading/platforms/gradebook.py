"""Fills in a platform's export, but only where student, column and maximum are all certain."""

import dataclasses
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..intake.collect import UNDATED, UNREADABLE_TOO
from ..intake.owners import Owner
from ..marks.grades import Grade, score
from ..marks.tables import Table, number, plain, read_table, shown
from ..text import patiently
from .columns import columns_of, named_columns
from .known import PLATFORMS
from .own_sheet import OwnSheet
from .platform import Column, Match, Platform, Row, Sheet
from .roster import Roster

_EXPECTED = (
    "the columns of the gradebook of Canvas, Blackboard or Brightspace, or of Moodle's grading "
    "worksheet"
)
_BY_HAND = "Enter those by hand."
_NO_ROW = (
    "match no single row",
    "See that the export is this class's and this assignment's, or enter those by hand.",
)


class Gradebook:
    """`columns` holds `HEADING` or `LAB=HEADING`, where the headings alone do not settle it."""

    def __init__(
        self,
        path: Path,
        labs: Sequence[str],
        columns: Sequence[str] = (),
        encoding: str | None = None,
    ) -> None:
        self.name, self._table = path.name, _read(path, encoding)
        self.messages = [self._table.warning] if self._table.warning else []
        self.filled: Counter[str] = Counter()  # by heading
        self._used: list[Column] = []
        self._listed: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        try:
            self._platform, self._sheet = _recognised(self._table, is_named=bool(columns))
            self._named = named_columns(self._sheet, columns, labs)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None

    def fill(
        self, grades: Sequence[Grade], titles: Mapping[str, str], *, auto_only: bool = False
    ) -> None:
        """Enter every finished mark, scaled to its column's maximum, and list all that is left."""
        matches = self._matches({grade.handin.owner for grade in grades})
        meant = self._meant(grades)
        counts = Counter(grade.handin.lab_name for grade in meant)
        counts.pop("", None)
        assignments = Counter(match.assignment for match in matches.values() if match.assignment)
        students = len({grade.handin.owner.key for grade in meant if grade.handin.lab_name})
        columns = columns_of(self._sheet, self._named, counts, titles, assignments, students)
        self._used = list(columns.values())
        claims: defaultdict[tuple[Row, str], set[str]] = defaultdict(set)
        for grade in meant:
            for row in matches[grade.handin.owner].rows:
                claims[row, grade.handin.lab_name].add(grade.handin.owner.key)
        most = defaultdict[str, int](int)
        for grade in meant:
            key = grade.handin.owner.key
            most[key] = max(most[key], counts[grade.handin.lab_name])
        for grade in meant:
            handin, match = grade.handin, matches[grade.handin.owner]
            lab, key = handin.lab_name, handin.owner.key
            if score(grade.exercises) is None:
                self._list("were not graded", "grades.csv says why.", handin.student)
            elif lab not in columns or not self._has_maximum(columns[lab]):
                continue
            elif not match.rows:
                who = handin.student + f": {handin.file}" * bool(handin.owner.platform)
                self._list(*(match.remark, _BY_HAND) if match.remark else _NO_ROW, who)
            elif UNDATED in handin.flags:
                self._list("have several attempts, of unknown dates", _BY_HAND, handin.student)
            elif any(claims[row, each] - {key} for row in match.rows for each in (lab, "")):
                self._list("match the same row as another", _BY_HAND, handin.student)
            else:
                is_main = counts[lab] == most[key] or lab in self._named
                self._enter(grade, match, columns[lab], auto_only, is_main and has_work(grade))
        for lab in sorted(counts):
            self._report_column(lab, columns.get(lab), meant, auto_only)
        for (reason, cure), names in self._listed.items():
            self._say(f"{len(names)} hand-in(s) {reason} ({', '.join(names)}). {cure}")
        for lab in sorted(counts.keys() & columns.keys()):
            if counts[lab] * 2 > max(counts.values()):
                came = (g for g in grades if g.handin.lab_name in (lab, ""))
                self._report_absent(lab, {r for g in came for r in matches[g.handin.owner].rows})

    def as_bytes(self) -> bytes:
        """The file to upload, in the export's own encoding and style."""
        rows = self._sheet.top + [row.cells for row in self._sheet.rows]
        if (own := self._sheet.student_columns) is not None:
            used = [c for c in self._used if self._sheet.heading(c) in self.filled] or self._used
            kept = sorted({*own, *(column.at for column in used)})
            rows = [[cells[at] for at in kept] for cells in rows]
        return dataclasses.replace(self._table, rows=rows).as_bytes()

    def _matches(self, owners: set[Owner]) -> dict[Owner, Match]:
        own = [owner for owner in owners if owner.platform == self._platform.name]
        found, roster = self._platform.match(own, self._sheet), Roster(self._sheet.rows)
        return {owner: found.get(owner) or roster.match(owner) for owner in owners}

    def _meant(self, grades: Sequence[Grade]) -> list[Grade]:
        """Without the untouched labs that came along, or that nobody in the class has begun."""
        sent = Counter(grade.handin.owner.key for grade in grades)
        begun = {grade.handin.lab_name for grade in grades if has_work(grade)} - {""}
        meant = []
        for grade in grades:
            handin = grade.handin
            is_sole = sent[handin.owner.key] == 1 and (handin.lab_name in begun or not begun)
            if has_work(grade) or is_sole:
                meant.append(grade)
            else:
                reason = f"of lab {handin.lab_name} have nothing attempted, and may not be due"
                self._list(reason, "If they are, enter 0 by hand.", handin.student)
        return meant

    def _enter(
        self, grade: Grade, match: Match, column: Column, auto_only: bool, may_replace: bool
    ) -> None:
        (points, out_of), student = grade.total(auto_only), grade.handin.student
        if points is None:
            reason = "still have written answers to mark"
            if any(item.problem for item in grade.rows):
                reason = "have a mark that cannot be used"
            return self._list(reason, "Finish marking them.", student)
        maximum = out_of if column.maximum is None else number(column.maximum)
        mark = round(points * (maximum or 0) / (out_of or 1), 2)
        if match.remark:
            self._list("are entered with a caution", f"They {match.remark}.", student)
        if any(note.endswith(UNREADABLE_TOO) for note in grade.handin.notes):
            self._list("came with an unreadable file", "It may be a later attempt.", student)
        for row in match.rows:
            who = student if len(match.rows) == 1 else f"{row.label} of {student}"
            cell = row.cells[column.at].strip()
            before = number(cell)
            if row.is_locked:
                self._list("have a locked grade", "Unlock it, and export the file again.", who)
            elif before is None and plain(cell) not in ("", "-") and not self._is_waiting(cell):
                cure = "To enter a mark, empty that cell in the export, and grade again."
                self._list(
                    "have a cell that is not points, which stays", cure, f"{who}: {cell[:20]}"
                )
            elif before not in (None, mark) and not may_replace:
                reason = "are blank or came along with another lab, so the earlier mark stays"
                self._list(reason, "To replace it, enter it by hand.", f"{who}: {cell}")
            else:
                if before != mark:
                    row.cells[column.at] = self._as_text(mark, column)
                if before not in (None, mark):
                    self._list("had another mark there, now replaced", "", f"{who}: was {cell}")
                if row.is_draft:
                    self._list("are drafts, and are entered", "See whether they count.", who)
                self.filled[self._sheet.heading(column)] += 1

    def _is_waiting(self, cell: str) -> bool:
        return self._platform.is_placeholder(cell)

    def _has_maximum(self, column: Column) -> bool:
        return column.maximum is None or bool(number(column.maximum))

    def _as_text(self, mark: float, column: Column) -> str:
        stated = column.maximum or ""
        uses_comma = "," in stated or "." not in stated and self._table.delimiter == ";"
        return shown(mark).replace(".", "," if uses_comma else ".")

    def _report_column(
        self, lab: str, column: Column | None, grades: Sequence[Grade], auto_only: bool
    ) -> None:
        own = [grade for grade in grades if grade.handin.lab_name == lab]
        if column is None:
            headings = "; ".join(map(self._sheet.heading, self._sheet.columns))
            whose = f" ({', '.join(g.handin.student for g in own)})" * (len(own) < 6)
            return self._say(
                f"no column is certainly that of lab {lab}, so its {len(own)} mark(s) are not "
                f'entered{whose}. Name it with --column "{lab.partition("_")[0]}=HEADING". '
                f"The headings are: {headings}."
            )
        heading, out_of = self._sheet.heading(column), own[0].total(auto_only)[1]
        if not self._has_maximum(column):
            return self._say(
                f'"{heading}" states no maximum in points, so no mark of lab {lab} is entered. '
                "Give the assignment its points on the platform, and export the file again."
            )
        maximum = number(column.maximum or "") or out_of
        scale = (
            f"scaled from {out_of:g} to {maximum:g}" if maximum != out_of else f"out of {out_of:g}"
        )
        self._say(f'{self.filled[heading]} mark(s) of lab {lab} are under "{heading}", {scale}.')

    def _report_absent(self, lab: str, present: set[Row]) -> None:
        if absent := [row.label for row in self._sheet.rows if row.is_real and row not in present]:
            self._say(
                f"{len(absent)} student(s) have no hand-in of lab {lab} ({'; '.join(absent)})."
            )

    def _list(self, reason: str, cure: str, who: str) -> None:
        self._listed[reason, cure].append(who)

    def _say(self, message: str) -> None:
        self.messages.append(f"{self.name}: {message}".strip())


def has_work(grade: Grade) -> bool:
    """Whether anything was attempted, or may have been."""
    verdicts = grade.outcome.verdicts.values()
    return (
        score(grade.exercises) != 0
        or any(verdict.status != "blank" for verdict in verdicts)
        or any(item.answer or item.mark is not None for item in grade.items)
    )


def _read(path: Path, encoding: str | None) -> Table:
    if not path.is_file():
        raise ValueError(f"There is no {path}. Export the gradebook from your platform first.")
    if not re.search(rb"\w", patiently(path.read_bytes)):
        raise ValueError(f"{path.name} is empty. Export the gradebook from your platform again.")
    try:
        return read_table(
            path, lambda cells: any(p.recognises(cells) for p in PLATFORMS), _EXPECTED, encoding
        )
    except ValueError as error:
        if _EXPECTED not in str(error):
            raise
    return read_table(path, OwnSheet().recognises, _EXPECTED, encoding)


def _recognised(table: Table, *, is_named: bool) -> tuple[Platform, Sheet]:
    # Moodle is known by its rows and not by its headings, so it is asked last.
    for platform in (*sorted(PLATFORMS, key=lambda p: p.name == "moodle"), OwnSheet()):
        if sheet := platform.sheet(table.rows):
            break
    if not sheet or not sheet.rows:
        raise ValueError(
            "It has headings, but no students. Clear the platform's filters, and export it again."
        )
    if not sheet.columns or isinstance(platform, OwnSheet) and not is_named:
        raise ValueError(
            f"It has no column for marks. It should have {_EXPECTED}, with the assignment among "
            "them. In a list of your own, name the column with --column."
        )
    return platform, sheet
