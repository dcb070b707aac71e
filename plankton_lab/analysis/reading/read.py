"""`read_observations`: a table in a file, as `Observations`."""

import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from os import PathLike
from typing import IO, Any

import numpy as np

from ...core.structure import Array
from ...core.validate import unknown_name
from ..fitting.observations import Observations
from .dates import CLOCK, as_dates, date_fields
from .files import contents, decoded, sheets, splittings
from .numbers import as_numbers, decimal_mark, fills, is_gap, readings, suspects
from .table import TIME_WORD, Table, text_of

Heading = str | int | tuple[str, ...]
_DATE_WORD = re.compile(r"(?<![a-z])dat(e|um|a|o)|fecha", re.I)
_PLACE_WORD = re.compile(r"depth|tiefe|prof|press|station|site|lake|treatment|species", re.I)


def read_observations(
    path: str | PathLike[str] | IO[Any],
    time: Heading | None = None,
    columns: Mapping[str, Heading] | Sequence[str] | None = None,
    *,
    where: Mapping[Heading, Any] | None = None,
    origin: str | datetime | None = None,
    dayfirst: bool | None = None,
    yearfirst: bool = False,
    decimal: str | None = None,
    missing: Collection[float | str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> Observations:
    """Read a table of text or a .xlsx workbook, of at most 20 MB, and print what was done.

    >>> data = read_observations("lake.csv", time="date", columns={"P": "Chl a"})

    `time` and `columns` give headings, with or without their unit, or places counted from 0.
    Without them, the column of times is sought and every column of numbers is read. `time` may be
    (date, time of day) or (year, month, day). `where={"station": "A"}` keeps some rows only.
    Dates become days since the first, or since an `origin` such as "2024-01-01".

    Blanks, NaN, -999 and whatever is listed in `missing` become NaN. So does text, such as <0.1,
    with a warning. What the file leaves open is an error that names the argument to settle it:
    `dayfirst`, `yearfirst`, `decimal` ("." or ",") or `sheet`.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    if not isinstance(columns, Mapping):
        columns = {str(name): name for name in _listed(columns)}
    missing = _listed(missing)
    table = _table(contents(path), [*_listed(time), *columns.values()], sheet, encoding)
    for heading, kept in (where or {}).items():
        _keep(table, heading, kept)
    places = [table.find(heading) for heading in _listed(time)] or _time_columns(table)
    orders = {None: ["dmy", "mdy", "ymd"], True: ["dmy"], False: ["mdy"]}[dayfirst]
    t = _times(table, places, ["ymd"] if yearfirst else orders, decimal, missing)
    chosen = {name: table.find(heading) for name, heading in columns.items()} or _rest(
        table, places
    )
    if "t" in chosen:
        raise ValueError("t is the name of the times. Give that column another, with columns=.")
    data = Observations(t, **{k: _series(table, i, decimal, missing) for k, i in chosen.items()})
    if origin is not None:
        data._count_from(origin)
    data.labels = {name: table.titles[place] for name, place in chosen.items()}
    data.labels["t"] = table.titles[places[0]] if places else "row"
    _tell_of_repeats(table, len(data) - len(np.unique(data.t)), chosen.values())
    data.notes = (*table.notes, *table.doubts)
    print(f"Read {repr(data)[1:-1].removeprefix('Observations of ')}.", *table.notes, sep="\n  ")
    if table.doubts:
        warnings.warn("\n".join(table.doubts), stacklevel=2)
    return data


def _listed(given: Any) -> list[Any]:
    return [] if given is None else [given] if isinstance(given, str | int | float) else [*given]


def _table(raw: bytes, headings: list[Any], sheet: str | None, encoding: str | None) -> Table:
    """The one table that has the headings: of a workbook's sheets, or of the ways to split text."""
    words = [heading for heading in headings if isinstance(heading, str)]
    notes: list[str] = []
    book = sheets(raw) if raw.startswith(b"PK\x03\x04") else {}
    if sheet is not None and sheet not in book:
        raise ValueError(unknown_name("sheet", sheet, book or ["none, as this is no workbook"]))
    names = [*book] if sheet is None else [sheet]
    separator, ways = "", [book[name] for name in names]
    if not book:
        separator, ways = splittings(decoded(raw, encoding, words, notes), words)
    found, errors = {}, []
    for name, rows in zip(names or range(len(ways)), ways, strict=True):
        try:
            table = Table(rows, separator, words)
            for heading in headings:
                table.find(heading)
            found[name] = table
        except ValueError as error:
            errors.append(f"In the sheet {name!r}: {error}" if len(names) > 1 else str(error))
    if not found:
        raise ValueError("\n".join(errors) if book else errors[0])
    if len(names) > 1:
        if len(found) > 1:
            raise ValueError(
                f"The sheets {[*found]} all hold such a table. Choose one, with sheet=."
            )
        notes.append(f"Of the sheets {names}, {[*found][0]!r} was read. For another, give sheet=.")
    table = max(found.values(), key=lambda table: len(table.rows))
    table.notes += notes
    return table


def _keep(table: Table, heading: Heading, kept: Any) -> None:
    place, count = table.find(heading), len(table.rows)
    seen = sorted({*map(text_of, table.column(place))})
    same = {cell for cell in seen if cell.casefold() == text_of(kept).casefold()}
    same |= {cell for cell in seen if as_numbers([cell], None)[0] == kept}
    if not same:
        raise ValueError(
            f"No row has {kept!r} under {heading!r}. Some have: {', '.join(seen[:10])}."
        )
    table.rows = [row for row in table.rows if text_of(row[1][place]) in same]
    table.notes.append(f"Skipped: {count - len(table.rows)} row(s) whose {heading} is not {kept}.")


def _time_columns(table: Table) -> list[int]:
    """The column of dates, with one of clock times if there is one; or else the likeliest."""
    places = range(table.width)
    dated = [i for i in places if table.mostly(i, date_fields)]
    clocks = [i for i in places if table.mostly(i, lambda x: re.fullmatch(CLOCK, str(x).lower()))]
    found = dated or [i for i in places if TIME_WORD.fullmatch(table.names[i])]
    if len(found) > 1:
        raise ValueError(f"Any of {[table.names[i] for i in found]} may be the time. Give time=.")
    if not found and table.names[0] != "column 0":
        table.doubts.append(
            "No column holds times, so the rows count from 0. If one does, give time=."
        )
        return []
    found = (found or [0]) + (clocks if dated and len(clocks) == 1 else [])
    table.notes.append(f"The times are from {' and '.join(repr(table.titles[i]) for i in found)}.")
    return found


def _times(
    table: Table, places: list[int], orders: list[str], decimal: str | None, missing: list[Any]
) -> Any:
    """Each row's time, as a number or a date. Rows without one leave the table."""
    if not places:
        return np.arange(len(table.rows))
    heading, cells = table.titles[places[0]], table.column(places[0])
    dated = table.mostly(places[0], date_fields)
    if len(places) > 1:
        parts = [[text_of(x).removesuffix("T00:00:00") for x in table.column(i)] for i in places]
        cells = [(" " if dated else "-").join(row).strip() for row in zip(*parts, strict=True)]
    if dated := dated or len(places) > 1:
        known = np.array([bool(date_fields(cell)) for cell in cells])
    else:
        t = _numbers(table, places[0], decimal)
        known = ~np.isnan(t) & ~fills(t, missing)
    if 2 * known.sum() < sum(not is_gap(cell) for cell in cells) or not known.any():
        raise ValueError(
            f"{heading!r} holds {cells[known.argmin()]!r}, which is neither a number nor a whole "
            "date. Write dates as 2024-03-31, or name another column with time=."
        )
    table.skip(
        [table.rows[i] for i in np.flatnonzero(~known)], f"no time in {heading!r}", table.doubts
    )
    table.rows = [table.rows[i] for i in np.flatnonzero(known)]
    if dated:
        return as_dates(
            [cells[i] for i in np.flatnonzero(known)], orders, table.notes, table.doubts
        )
    t = t[known]
    if _DATE_WORD.search(heading):
        if t.min() > 15_000 and t.max() < 70_000:
            table.notes.append(f"The numbers in {heading!r} are read as a spreadsheet's dates.")
            return [datetime(1899, 12, 30) + timedelta(days=days) for days in t]
        table.doubts.append(
            f"{heading!r} holds numbers, not dates. They are the times as they are."
        )
    return t


def _rest(table: Table, times: list[int]) -> dict[str, int]:
    """The place of every other column of numbers, by its name."""
    others = [i for i in range(table.width) if i not in times]
    places = [i for i in others if any(map(readings, table.column(i)))]
    if wordy := [table.names[i] for i in others if i not in places and any(table.column(i))]:
        table.notes.append(f"Skipped (no numbers): the columns {wordy}.")
    if not places:
        raise ValueError(f"None of the columns {table.names} holds numbers, but for the time.")
    return {table.names[i]: table.find(table.names[i]) for i in places}


def _numbers(table: Table, place: int, decimal: str | None) -> Array:
    cells, others = table.column(place), (cell for _, cells in table.rows for cell in cells)
    mark = decimal or decimal_mark(
        cells, others, table.separator, table.titles[place], table.doubts
    )
    return as_numbers(cells, mark)


def _series(table: Table, place: int, decimal: str | None, missing: list[Any]) -> Array:
    heading, cells, values = (
        table.titles[place],
        table.column(place),
        _numbers(table, place, decimal),
    )
    unread = np.flatnonzero(np.isnan(values))
    if len(unread) == len(cells):
        raise ValueError(f"{heading!r} holds no numbers, but {max(cells, key=len)!r} and the like.")
    if wordy := [i for i in unread if not is_gap(cells[i]) and cells[i] not in missing]:
        limit = " Without the values beyond a detection limit, a fit is biased."
        table.doubts.append(
            f"In {heading!r}, {len(wordy)} cell(s) are no numbers and count as missing, such as "
            f"{cells[wordy[0]]!r} on line {table.rows[wordy[0]][0]}."
            + limit
            * any(cells[i][0] in "<>≤≥" for i in wordy)
        )
    filled = fills(values, missing)
    codes = "".join(f", with {code:g} as a gap" for code in np.unique(values[filled]))
    values[filled] = np.nan
    gaps = np.isnan(values).sum()
    table.notes.append(f"{heading!r}: {len(values) - gaps} value(s), {gaps} missing{codes}.")
    for x in suspects(values):
        table.doubts.append(
            f"In {heading!r}, {x:g} stands apart. If it marks a gap, give missing=[{x:g}]."
        )
    return values


def _tell_of_repeats(table: Table, repeats: int, chosen: Collection[int]) -> None:
    """Replicates are no cause for doubt, but rows from several places are."""
    if repeats:
        places = [i for i, name in enumerate(table.names) if _PLACE_WORD.match(name)]
        mixed = [table.names[i] for i in places if i not in chosen and len({*table.column(i)}) > 1]
        cure = f" They differ in {mixed[0]!r}. To keep one, give where=." if mixed else ""
        told = table.doubts if mixed else table.notes
        told.append(f"{repeats} row(s) repeat a time, and all are kept.{cure}")
