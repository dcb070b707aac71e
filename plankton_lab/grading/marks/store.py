"""marks.csv, where the instructor types marks, overrides and comments. Nothing typed is ever lost.

A row is known by its `key`, because spreadsheets alter names and numbers: `m1` for this format,
then a digest of student, lab and item, then a digest of the answer that the row last showed.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..text import write_atomically
from .tables import Table, inert, local_delimiter, number, plain, read_table, shown

FORMAT = 1
COLUMNS = ["student", "lab", "item", "max", "auto", "mark", "comment", "recheck", "answer", "key"]
_NEEDED = {"student", "lab", "item", "mark", "comment"}
_KEY = re.compile(r"m(\d+)-(\w+)-(\w+)")
_WHOLE_ROW = re.compile(r"[,;]m\d+-[0-9a-f]{12}-[0-9a-f]{6}$")
_RECHECK = "The answer has changed since you marked it. Empty this cell when you have looked."


@dataclass
class Item:
    """One answer of one student. `mark` and `comment` are the instructor's."""

    owner: str
    student: str
    lab: str
    name: str
    points: int
    auto: float | None
    answer: str
    is_written: bool
    mark: float | None = None
    comment: str = ""
    problem: str = ""  # why what was typed cannot be used
    recheck: bool = False

    @property
    def score(self) -> float | None:
        return None if self.problem else self.auto if self.mark is None else self.mark

    @property
    def digest(self) -> str:
        return _digest(f"{self.owner}\n{self.lab}\n{self.name}", 12)


@dataclass
class MarksFile:
    """Reads the file when it is made, so that a damaged one is refused before any work is done."""

    path: Path
    encoding: str | None = None
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._table = Table([list(COLUMNS)], delimiter=local_delimiter())
        if self.path.exists():
            expected = f"the columns {', '.join(sorted(_NEEDED))}"
            self._table = read_table(self.path, self._is_header, expected, self.encoding)
        self._as_read = [list(row) for row in self._table.rows]
        header, start = self._table.header, self._table.header_at + 1
        names = [plain(cell) for cell in header]
        if twice := [name for name in COLUMNS if names.count(name) > 1]:
            raise ValueError(f"{self.path.name} has two columns called {twice[0]}. Rename one.")
        self._rows = dict(enumerate(self._table.rows[start:], start + 1))
        for line, row in self._rows.items():
            if row and _WHOLE_ROW.search(row[0]):
                raise self._unsplit()
            if any(cell.strip() for cell in row[len(header) :]) and "key" in names:
                self._require_aligned(line, row, names.index("key"))
        width = max(map(len, self._table.rows))
        header += [""] * (width - len(header)) + [name for name in COLUMNS if name not in names]
        self._at = {name: [plain(cell) for cell in header].index(name) for name in COLUMNS}
        for row in self._rows.values():
            row += [""] * (len(header) - len(row))
            if (key := _KEY.fullmatch(plain(row[self._at["key"]]))) and int(key[1]) > FORMAT:
                raise ValueError(
                    f"{self.path.name} is from a newer plankton-lab. Upgrade this one."
                )

    def _is_header(self, row: list[str]) -> bool:
        names = set(map(plain, row))
        if names >= _NEEDED and re.fullmatch(r"\s*key[,;\t].*", row[-1]):
            raise self._unsplit()
        return names >= _NEEDED

    def _unsplit(self) -> ValueError:
        return ValueError(
            f"{self.path.name} was saved by a spreadsheet that showed each row in one cell, so its "
            "marks cannot be read. Rename it, and grade again for a new one. Import that (in "
            "Excel: Data > From Text/CSV), and copy your marks across. Nothing was changed."
        )

    def _require_aligned(self, line: int, row: list[str], key_at: int) -> None:
        if any(_KEY.fullmatch(cell) for cell in row[key_at + 1 :]):
            raise ValueError(
                f"Row {line} of {self.path.name} has more cells than there are headings. Put "
                f'quotes round a mark or comment that holds a "{self._table.delimiter}". Nothing '
                "was changed."
            )

    def merge(self, items: Sequence[Item], backups: Path) -> None:
        """Give each item what was typed for it, and add the rows that the file lacks."""
        by_digest = {item.digest: item for item in items}
        by_name = defaultdict(list)
        for each in items:
            by_name[_named(each.student, each.lab, each.name)].append(each)
        rows_of, orphans = defaultdict(list), []
        for line, row in self._rows.items():
            cell = {name: row[at] for name, at in self._at.items()}
            key = _KEY.fullmatch(plain(cell["key"]))
            named = by_name[_named(cell["student"], cell["lab"], cell["item"])]
            item = by_digest.get(key[2]) if key else named[0] if len(named) == 1 else None
            if item and named and item not in named:
                raise ValueError(
                    f"Row {line} of {self.path.name} has the key of another row. If you sorted "
                    "only some columns, undo that; if you copied the row, empty its key."
                )
            if item:
                rows_of[item.digest].append((line, row))
            elif self._is_typed(row) and not set(map(plain, row)) >= _NEEDED:
                orphans.append(str(line))
        for item in items:
            if not rows_of[item.digest]:
                self._table.rows.append(row := [""] * len(self._table.header))
                rows_of[item.digest].append((len(self._table.rows), row))
            self._take(item, rows_of[item.digest])
        self._save(backups)
        self._warn(orphans)

    def _is_typed(self, row: list[str]) -> bool:
        return bool(plain(row[self._at["mark"]]) or plain(row[self._at["comment"]]))

    def _take(self, item: Item, rows: list[tuple[int, list[str]]]) -> None:
        at, marks, comments = self._at, set(), []
        answer_digest = _digest(" ".join(item.answer.split()), 6)
        for line, row in rows:
            key = _KEY.fullmatch(plain(row[at["key"]]))
            if key and key[3] != answer_digest and self._is_typed(row):
                row[at["recheck"]] = _RECHECK
            item.recheck |= bool(plain(row[at["recheck"]]))
            where = f"Row {line} of {self.path.name} ({item.student}, {item.name})"
            is_new, old_auto = not key or key[3] != answer_digest, plain(row[at["auto"]])
            if not is_new and old_auto and number(old_auto) != item.auto:
                self.warnings.append(
                    f"{where}: auto was {old_auto}, and is now {shown(item.auto) or 'empty'}. "
                    "That column is the grader's: your own marks go under mark."
                )
            if is_new or number(old_auto) != item.auto:
                facts = {
                    "student": inert(item.student), "lab": item.lab, "item": item.name,
                    "max": str(item.points), "auto": shown(item.auto),
                    "answer": inert(item.answer)[:300] if item.is_written else "",
                    "key": f"m{FORMAT}-{item.digest}-{answer_digest}",
                }  # fmt: skip
                for name, text in facts.items():
                    row[at[name]] = text
            # A leading apostrophe is how a spreadsheet is told that "-1 for units" is text.
            comments.append(re.sub(r"^'(?=[=+\-@])", "", row[at["comment"]].strip()))
            if typed := plain(row[at["mark"]]):
                marks.add(mark := number(typed))
                if mark is None or mark > item.points:
                    item.problem = f"{where}: {typed!r} is not a number from 0 to {item.points}."
                elif len(marks) > 1:
                    item.problem = f"{where} disagrees with an earlier row. Delete one of them."
        item.comment = "\n".join(filter(None, dict.fromkeys(comments)))
        item.mark = marks.pop() if marks and not item.problem else None
        self.warnings += filter(None, [item.problem])

    def _save(self, backups: Path) -> None:
        if self.path.exists():
            if list(map(_trimmed, self._table.rows)) == list(map(_trimmed, self._as_read)):
                return
            before = self.path.read_bytes()
            write_atomically(
                backups / f"marks-{hashlib.sha256(before).hexdigest()[:12]}.csv", before
            )
        write_atomically(self.path, self._table.as_bytes())

    def _warn(self, orphans: list[str]) -> None:
        self.warnings += filter(None, [self._table.warning])
        if orphans:
            rows = ", ".join(orphans[:10]) + ", …" * (len(orphans) > 10)
            self.warnings.append(
                f"{self.path.name} has marks or comments for none of these hand-ins (row {rows}). "
                "They are kept, but not counted."
            )
        for suffix in (".xlsx", ".xls", ".ods", ".numbers"):
            if (workbook := self.path.with_suffix(suffix)).exists():
                self.warnings.append(f"{workbook.name} is not read. Save it as {self.path.name}.")


def _named(student: str, lab: str, item: str) -> tuple[str, ...]:
    """A row's identity by its visible cells, which have perhaps lost their leading zeros."""
    cells = plain(inert(student)), plain(lab).partition("_")[0], plain(item)
    return tuple(cell.lstrip("0") for cell in cells)


def _trimmed(row: list[str]) -> str:
    return "\0".join(row).rstrip("\0")


def _digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:length]
