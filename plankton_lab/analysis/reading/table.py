"""Finding the table among a file's rows, and a column by its heading."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate, product, takewhile
from typing import Any

from ...core.validate import unknown_name
from .files import Row
from .numbers import is_gap, is_value

TIME_WORD = re.compile(
    r"(?:sampl\w+[ _])?(?:(?-i:t)|(?:date|time|day|datum|zeit|tag|fecha|data|jour|temps|dato|tid|"
    r"hour|week|month|year|yyyymmdd|utc)s?)(?:[ _/]?time|[ _]?[(\[].*|_\w+)?",
    re.I,
)
_COMMENT = re.compile(r"(?:#(?![A-Z/0]{3}|\d+$)|//|%(?!\w))+ *")
_UNIT = re.compile(
    r"[(\[].*|.*(?:\w/\w|[a-z]\^?-\d|[%°⁻³]).*|[dhms]|days?|utc|psu|deg.*|[µμum][mg]", re.I
)


class Table:
    """The rows below a file's headings, with `notes` on what was done and `doubts` to warn of."""

    def __init__(self, rows: Sequence[Row], separator: str, wanted: Sequence[str]) -> None:
        self.separator, self._wanted = separator, {_bare(name) for name in wanted}
        self.notes: list[str] = []
        self.doubts: list[str] = []
        filled = [row for row in rows if any(cell != "" for cell in row[1])]
        rows = [row for row in filled if not _COMMENT.match(str(row[1][0]))]
        line, self._usual_width, self._place = self._first_data(rows)
        head = self._headings([row for row in filled if row[0] < line])
        self._name_columns([[*map(text_of, cells)] for _, cells in head])
        begin = head[-1][0] if head else line - 1
        below = [row for row in rows if row[0] > begin]
        used = {line for line, _ in head + below}
        self.skip([row for row in filled if row[0] not in used], "titles or comments", self.notes)
        self.rows = self._body(below, [cells for _, cells in head])

    def _first_data(self, rows: list[Row]) -> tuple[int, int, int]:
        """The line of the first row shaped as most are, its width, and its first value's place."""
        named = [len(self._wanted & {_bare(text_of(x)) for x in cells}) for _, cells in rows[:2000]]
        first_lines: dict[tuple[int, int], int] = {}
        weights: Counter[tuple[int, int]] = Counter()
        for line, cells in rows[named.index(max(named)) if named else 0 :][:2000]:
            places = [i for i, cell in enumerate(cells) if is_value(cell)]
            if places and len(cells) > 1:
                first_lines.setdefault((len(cells), places[0]), line)
                weights[len(cells), places[0]] += len(places) ** 2
        if not weights:
            raise ValueError("There is no table here, with a column of times and one of numbers.")
        ((usual, _),) = weights.most_common(1)
        return first_lines[usual], *usual

    def _headings(self, above: list[Row]) -> list[Row]:
        """Up to three rows of one width. The last comment serves, if nothing else fits."""
        found = [r for r in above if not _COMMENT.match(str(r[1][0])) and self._is_heading(r[1])]
        comments = [row for row in above if _COMMENT.match(str(row[1][0]))]
        if comments and not (found and len(found[-1][1]) >= self._usual_width):
            for line, (first, *rest) in comments:
                first = _COMMENT.sub("", first, count=1)
                cells = [first, *rest] if first or self.separator != " " else rest
                if len(cells) == self._usual_width and self._is_heading(cells):
                    found = [(line, cells)]
        return [*takewhile(lambda row: len(row[1]) == len(found[-1][1]), found[:-4:-1])][::-1]

    def _is_heading(self, cells: list[Any]) -> bool:
        """Headings may be numbers, such as depths, if the first value below has a known one."""
        over = text_of(cells[min(self._place, len(cells) - 1)])
        known = _bare(over) in self._wanted or TIME_WORD.fullmatch(over)
        return not all(map(is_gap, cells[1:])) and bool(known or not any(map(is_value, cells)))

    def _name_columns(self, head: list[list[str]]) -> None:
        self.width = len(head[-1]) if head else self._usual_width
        units, rows = [""] * self.width, [*head]
        if len(rows) > 1:
            above, last = ([cell for cell in cells if not is_gap(cell)] for cells in rows[-2:])
            like_units = 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in last) >= len(last)
            if len(above) >= len(last) and like_units or len({*above}) > len(last):
                units = ["" if is_gap(cell) else cell.strip("()[]") for cell in rows.pop()]
        *upper, names = rows or [[""] * self.width]
        self._aliases = [{*cells} - {""} for cells in zip(names, *head, strict=True)]
        if upper:  # a heading over several columns may be written only in the first of them
            groups: Any = accumulate(upper[-1], lambda left, cell: cell or left)
            joined = [f"{group} {name}".strip() for group, name in zip(groups, names, strict=True)]
            for aliases, name, whole in zip(self._aliases, names, joined, strict=True):
                aliases.update([whole] if name else [])
            names = joined if len({*names} - {""}) < sum(map(bool, names)) else names
        self.names = [name or f"column {i}" for i, name in enumerate(names)]
        self.titles = [f"{n} ({u})" if u else n for n, u in zip(self.names, units, strict=True)]

    def _body(self, rows: list[Row], head: list[list[Any]]) -> list[Row]:
        body: list[Row] = []
        uneven, remarks, again = [], [], None
        known, widths = {*map(_bare, self.names)}, {len(cells) for _, cells in rows}
        for line, cells in rows:
            if cells in head or not any(map(is_value, cells)):
                remarks.append((line, cells))
                if cells not in head and len(cells) > 1 and known & {*map(_bare, cells)}:
                    again = line
                continue
            if again and body:
                raise ValueError(f"Line {again} begins a second table. Give each its own file.")
            if any(cell != "" for cell in cells[self.width :]):
                raise ValueError(
                    f"Line {line} has {len(cells)} cells under {self.width} headings, so its columns "
                    "cannot be told. Look for a missing heading, or a separator inside a cell."
                )
            lacking = (
                any(self._aliases[len(cells) :]) or len(cells) < self._usual_width <= self.width
            )
            if lacking or len(cells) > self.width and self.width in widths:
                uneven.append((line, cells))
            if not lacking or self.separator != " ":  # between spaces, a gap may be anywhere
                body.append((line, (cells + [""] * self.width)[: self.width]))
            again = None
        if self.separator == " ":
            self.skip(uneven, f"not {self.width} cells", self.doubts)
        elif uneven:
            self.doubts.append(
                f"Read from the left, though not {self.width} cells: {_quoted(uneven)}."
            )
        self.skip(remarks, "no numbers", self.notes)
        if not body:
            raise ValueError(f"No row has a cell for each of the headings {self.names}.")
        return body

    def skip(self, rows: list[Row], why: str, messages: list[str]) -> None:
        """Tell of rows that are left out."""
        if rows:
            messages.append(f"Skipped ({why}): {_quoted(rows)}.")

    def find(self, heading: Any) -> int:
        """The place of a column, given by its heading, with or without the unit, or by its place."""
        if isinstance(heading, int) and 0 <= heading < self.width:
            return heading
        text = " ".join(map(str, heading)) if isinstance(heading, tuple | list) else str(heading)
        names = [{name, title} for name, title in zip(self.names, self.titles, strict=True)]
        forms: list[Callable[[str], str]] = [str, _without_unit, _plain, _bare]
        for known, form in product((names, self._aliases), forms):
            sought = _plain(text) if form in (_plain, _bare) else text
            places = [i for i, cells in enumerate(known) if sought in map(form, cells)]
            if len(places) > 1:
                listed = ", ".join(f"{i} ({self.titles[i]})" for i in places)
                raise ValueError(
                    f"{text!r} heads several columns: {listed}. Give the whole heading, or the "
                    "number in its place."
                )
            if places:
                return places[0]
        raise ValueError(unknown_name("column", heading, self.names))

    def column(self, place: int) -> list[Any]:
        return [cells[place] for _, cells in self.rows]

    def mostly(self, place: int, test: Callable[[Any], Any]) -> bool:
        cells = [cell for cell in self.column(place) if not is_gap(cell)][:200]
        return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def text_of(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _without_unit(heading: str) -> str:
    return re.split(r"[(\[]", heading)[0].strip() or heading


def _plain(heading: str) -> str:
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", heading).casefold())


def _bare(heading: str) -> str:
    return _plain(_without_unit(heading))


def _quoted(rows: list[Row]) -> str:
    line, cells = rows[0]
    more = f" and {len(rows) - 1} more, the last on line {rows[-1][0]}" if len(rows) > 1 else ""
    return f"line {line} ({' | '.join(map(text_of, cells)).strip(' |')[:50]!r}){more}"
