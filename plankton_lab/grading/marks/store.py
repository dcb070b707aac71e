"""marks.csv, the one store of what the instructor gave. Nothing typed is ever lost.

A row is known by its `key`, because spreadsheets alter names and numbers: `m1` for this format,
then a digest of student, lab and item, then a digest of the answer that the row last showed.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from ..text import write_atomically
from .items import ADJUSTMENT, TYPED, Item
from .tables import (
    Table,
    guarded,
    inert,
    is_error_value,
    local_delimiter,
    number,
    plain,
    read_table,
    shown,
    unguarded,
)

FORMAT = 1
COLUMNS = [
    "student", "lab", "item", "max", "auto", "mark", "comment", "recheck", "answer", "key",
    "ticks", "saved",
]  # fmt: skip
_NAMING = {"student", "lab", "item"}
_KEY = re.compile(r"m(\d+)-(\w+)-(\w+)")
_ANY_KEY = r"m\d+-[0-9a-f]{12}-[0-9a-f]{6}"
_WHOLE_ROW = re.compile(rf"[,;]{_ANY_KEY}([,;].*)?$")
_RECHECK = "The answer has changed since you marked it. Empty this cell when you have looked."
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers")

_Rows = list[tuple[int, list[str]]]


class MarksFile:
    """Reads the file when it is made, so that a damaged one is refused before any work is done."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path, self.warnings = path, list[str]()
        self._table = Table([list(COLUMNS)], delimiter=local_delimiter())
        if path.exists():
            expected = "the columns student, lab, item and mark"
            self._table = read_table(path, self._is_header, expected, encoding)
        self._saved_rows = list(map(_trimmed, self._table.rows))
        self._is_backed_up = False
        self._rows_of: defaultdict[str, _Rows] = defaultdict(list)
        header = self._table.header
        names = _headings(header)
        if twice := [name for name in COLUMNS if names.count(name) > 1]:
            raise ValueError(f"{path.name} has two columns called {twice[0]}. Rename one.")
        if "comment" not in names:
            self.warnings.append(
                f"{path.name} had no column called comment, so no comments were read from it."
            )
        # Sorting can carry the headings down among the rows.
        self._rows = [(n, row) for n, row in enumerate(self._table.rows, 1) if row is not header]
        width = max(map(len, self._table.rows))
        header += [""] * (width - len(header)) + [name for name in COLUMNS if name not in names]
        self._at = {name: _headings(header).index(name) for name in COLUMNS}
        for line, row in self._rows:
            row += [""] * (len(header) - len(row))
            self._require_sound(line, row, "key" in names)

    @property
    def as_saved(self) -> bytes:
        """The file as it was last read or saved here."""
        return self._table.as_read

    def _is_header(self, row: list[str]) -> bool:
        names = set(_headings(row))
        if names >= _NAMING and re.fullmatch(r"\s*(key|saved)[,;\t].*", row[-1]):
            raise self._unsplit()
        return "mark" in names and (names >= _NAMING or "key" in names)

    def _unsplit(self) -> ValueError:
        return ValueError(
            f"{self.path.name} was saved by a spreadsheet that showed each row in one cell, so its "
            "marks cannot be read. Rename it, and grade again for a new one. Import that (in "
            "Excel: Data > From Text/CSV), and copy your marks across. Nothing was changed."
        )

    def _require_sound(self, line: int, row: list[str], has_keys: bool) -> None:
        if _WHOLE_ROW.search(row[0]):
            raise self._unsplit()
        key = _KEY.fullmatch(plain(row[self._at["key"]]))
        if key and int(key[1]) > FORMAT:
            raise ValueError(f"{self.path.name} is from a newer plankton-lab. Upgrade this one.")
        if has_keys and not key and any(map(_KEY.fullmatch, row[self._at["key"] :])):
            raise ValueError(
                f"Row {line} of {self.path.name} has more cells than there are headings. Put "
                f'quotes round a mark or comment that holds a "{self._table.delimiter}". Nothing '
                "was changed."
            )

    def read_into(self, items: Sequence[Item], changed: Collection[str] = ()) -> None:
        """Give each item what was typed for it. The rows that are lacking wait for `save`.

        `changed` has the digests of items that have changed in a way that their keys do not show.
        """
        by_digest = {item.digest: item for item in items}
        by_name, by_former_digest = defaultdict(list), defaultdict(list)
        for item in items:
            by_name[_named(item.student, item.lab, item.name)].append(item)
            for owner in item.former_owners:
                by_former_digest[item.digest_under(owner)].append(item)
        orphans = []
        for line, row in self._rows:
            cell = {name: row[at] for name, at in self._at.items()}
            named = by_name[_named(cell["student"], cell["lab"], cell["item"])]
            if not (key := _KEY.fullmatch(plain(cell["key"]))):
                found = named if len(named) == 1 else []
            elif key[2] not in by_digest:
                found = _heirs(by_former_digest[key[2]], key[3])
            elif not named or any(other.digest == key[2] for other in named):
                found = [by_digest[key[2]]]
            else:
                raise ValueError(
                    f"Row {line} of {self.path.name} has the key of another row. If you sorted "
                    "only some columns, undo that; if you copied the row, empty its key."
                )
            for place, item in enumerate(found):
                self._rows_of[item.digest].append(self._added(row) if place else (line, row))
            if not found and self._is_typed(row) and not self._is_header(row):
                orphans.append(f"{line} ({cell['student']}, {cell['item']})")
        for item in items:
            if not self._rows_of[item.digest]:
                self._rows_of[item.digest].append(self._added([""] * len(self._table.header)))
            self._describe(item, item.digest in changed)
            self._take(item)
        self._warn(orphans)

    def _added(self, row: list[str]) -> tuple[int, list[str]]:
        self._table.rows.append(row := list(row))
        return len(self._table.rows), row

    def enter(self, item: Item, typed: Mapping[str, str], stamp: str, is_seen: bool) -> None:
        """Put the marking page's entry into the item's row, which waits for `save`.

        A mark settles a changed answer, if the answer that `is_seen` is the one that stands.
        """
        cells = {**typed, "saved": stamp}
        if not is_seen:
            cells["recheck"] = _RECHECK
        if "mark" in cells:
            cells.setdefault("recheck", "")
            if self._table.delimiter == ";":  # where "2.5" would become the second of May
                cells["mark"] = cells["mark"].replace(".", ",")
        if "comment" in cells:
            cells["comment"] = guarded(cells["comment"])
        for _, row in self._rows_of[item.digest]:
            for name, text in cells.items():
                row[self._at[name]] = text
        self._take(item)

    def save(self, patient: bool = True) -> None:
        """Write the file if it has changed, after a copy of it as it was found."""
        rows, before = list(map(_trimmed, self._table.rows)), self._table.as_read
        if before and rows == self._saved_rows:
            return
        if before and not self._is_backed_up:
            copy = f"backups/marks-{hashlib.sha256(before).hexdigest()[:12]}.csv"
            write_atomically(self.path.parent / copy, before)
        write_atomically(self.path, data := self._table.as_bytes(), was=before, patient=patient)
        self._saved_rows, self._table.as_read, self._is_backed_up = rows, data, True

    def where(self, item: Item) -> str:
        line = self._rows_of[item.digest][-1][0]
        return f"Row {line} of {self.path.name} ({item.student}, {item.name})"

    def _is_typed(self, row: list[str]) -> bool:
        return any(plain(row[self._at[name]]) for name in TYPED)

    def _describe(self, item: Item, is_changed: bool) -> None:
        """Bring the grader's own cells up to date."""
        at, digest, answer_digest = self._at, item.digest, item.answer_digest
        for _, row in self._rows_of[digest]:
            key = _KEY.fullmatch(plain(row[at["key"]]))
            is_new, old_auto = not key or key[3] != answer_digest, plain(row[at["auto"]])
            if (key and is_new or is_changed) and self._is_typed(row):
                row[at["recheck"]] = _RECHECK
            if not is_new and old_auto and number(old_auto) != item.auto:
                self.warnings.append(
                    f"{self.where(item)}: auto was {old_auto}, and is now "
                    f"{shown(item.auto) or 'empty'}. That column is the grader's: your own marks "
                    "go under mark."
                )
            if is_new or key and key[2] != digest or number(old_auto) != item.auto:
                facts = {
                    "student": inert(item.student), "lab": item.lab, "item": item.name,
                    "max": "" if item.kind == ADJUSTMENT else str(item.points),
                    "auto": shown(item.auto),
                    "answer": inert(item.answer)[:300] if item.kind == "question" else "",
                    "key": f"m{FORMAT}-{digest}-{answer_digest}",
                }  # fmt: skip
                for name, text in facts.items():
                    row[at[name]] = text
            row[at["comment"]] = guarded(row[at["comment"]])

    def _take(self, item: Item) -> None:
        def cells(name: str) -> list[str]:
            found = (unguarded(row[self._at[name]]) for _, row in self._rows_of[item.digest])
            return [cell for cell in dict.fromkeys(found) if plain(cell)]

        marks, ticks, comments = map(cells, TYPED)
        item.typed = item.as_stored({name: "\n".join(cells(name)) for name in TYPED})
        item.recheck, item.saved = bool(cells("recheck")), max(cells("saved"), default="")
        item.comment = "\n".join(text for text in comments if not is_error_value(text))
        item.mark, item.ticks, item.problem, item.comment_problem = None, (), "", ""
        if any(map(is_error_value, comments)):
            item.comment_problem = (
                f"{self.where(item)}: the comment is a spreadsheet's error value, and is not "
                "passed on. Type it again; in a spreadsheet, with ' before a leading =, + or -."
            )
        try:
            values, lines = set(map(item.read_mark, marks)), set(map(item.read_ticks, ticks))
            if len(values) > 1 or len(lines) > 1:
                raise ValueError("it disagrees with an earlier row. Delete one of them.")
            if ticks and not marks:
                raise ValueError("it has ticks but no mark. Type the mark, or empty the ticks.")
        except ValueError as fault:
            item.problem = f"{self.where(item)}: {fault}"
            return
        if marks:
            item.mark, item.ticks = values.pop(), next(iter(lines), ())
            item.typed |= item.as_stored({"mark": marks[0], "ticks": "".join(ticks[:1])})

    @staticmethod
    def faults(items: Sequence[Item]) -> list[str]:
        """What is wrong with single rows, as they stand now."""
        return [text for item in items for text in (item.problem, item.comment_problem) if text]

    def _warn(self, orphans: list[str]) -> None:
        self.warnings += filter(None, [self._table.warning])
        if orphans:
            rows = ", ".join(orphans[:10]) + ", …" * (len(orphans) > 10)
            self.warnings.append(
                f"{self.path.name} has marks or comments for none of these hand-ins: row {rows}. "
                "They are kept, but not counted. If a student is named differently now, type the "
                "new name into those rows, and empty their key."
            )
        for other in sorted(self.path.parent.glob("[!.~]*")):
            if self._is_rival(other):
                self.warnings.append(
                    f"{other.name} is not read. If your marks are there, save it as "
                    f"{self.path.name}; if not, move it out of this folder."
                )

    def _is_rival(self, other: Path) -> bool:
        """Whether this is the marks, saved under another name or in another format."""
        if other.suffix.lower() in _WORKBOOKS:
            return self.path.stem in other.name.lower()
        try:
            with other.open("rb") as file:
                start = file.read(100_000).replace(b"\0", b"")
            is_marks = re.search(rb"[,;\t|\"]" + _ANY_KEY.encode(), start) or re.search(
                rf"(?i){self.path.stem}.*\.(csv|tsv|txt)$", other.name
            )
            return bool(is_marks) and not (self.path.exists() and other.samefile(self.path))
        except OSError:  # a folder, or a file that is in use
            return False


def _heirs(bearers: list[Item], answer_digest: str) -> list[Item]:
    """Who gets what was typed under an old name. Between namesakes, only the answer can tell."""
    if len({item.file for item in bearers}) > 1:
        bearers = [item for item in bearers if item.answer and item.answer_digest == answer_digest]
    return bearers if len({item.file for item in bearers}) == 1 else []


def _headings(row: list[str]) -> list[str]:
    names = list(map(plain, row))
    return ["comment" if n == "comments" and "comment" not in names else n for n in names]


def _named(student: str, lab: str, item: str) -> tuple[str, ...]:
    """A row's identity by its visible cells, which have perhaps lost their leading zeros."""
    cells = plain(inert(student)), plain(lab).partition("_")[0], plain(item)
    return tuple(cell.lstrip("0") for cell in cells)


def _trimmed(row: list[str]) -> str:
    return "\0".join(row).rstrip("\0")
