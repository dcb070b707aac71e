"""From cells to numbers: decimal marks, thousands, and the many ways to write a gap."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...core.structure import Array
from .dates import date_fields

_GAP = re.compile(r"|[-–—.?]+|nan|#?n/?a|n\.a\.|null|none|missing", re.I)
_FILL = re.compile(r"-9{3,}(\.9*)?")
_LIKE_A_FILL = re.compile(r"-(1|[789][789.]*)|9[9.]{2,}|-?3276[78]")
_SIGNS = str.maketrans("−－．，", "--.,")
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|\d+)(?:{decimals})?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for mark, other, decimals in [(".", ",", r"\.\d*"), (",", ".", r",\d+")]
}


@lru_cache(maxsize=4096)
def readings(cell: Any) -> dict[str, float]:
    """A cell's value with a decimal point and with a decimal comma, where it has one."""
    if isinstance(cell, float):
        return {".": cell, ",": cell}
    text = cell.translate(_SIGNS).removeprefix("'")
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, pattern in _NUMBER.items()
        if pattern.fullmatch(text)
    }


def is_value(cell: Any) -> bool:
    return bool(readings(cell) or date_fields(cell))


def is_gap(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_GAP.fullmatch(cell))


def decimal_mark(
    cells: Sequence[Any], others: Iterable[Any], separator: str, heading: str, doubts: list[str]
) -> str | None:
    """The mark by which to read such cells as 1,234: that of their column, or else of the file."""

    def marks_in(cells: Iterable[Any]) -> set[str]:
        return {mark for found in map(readings, cells) if len(found) == 1 for mark in found}

    unclear = [cell for cell in cells if len({*readings(cell).values()}) > 1]
    if not unclear:
        return None
    marks = (own := marks_in(cells)) or marks_in(others)
    # Among 950 and 1.200, or between semicolons, the point may well mark thousands.
    whole = any(re.fullmatch(r"[1-9]\d*", str(cell)) for cell in cells)
    if not any("," in cell for cell in unclear) and (
        separator == "," or separator != ";" and not whole
    ):
        marks = marks or {"."}
    found = readings(unclear[0])
    choice = (
        f"In {heading!r}, {unclear[0]} may be {found['.']:g} (decimal='.') or {found[',']:g} "
        "(decimal=',')."
    )
    if len(marks) != 1:
        raise ValueError(
            f"{choice} The file does not settle it, so give the argument that is right."
        )
    (mark,) = marks
    if not own and any(mark not in cell for cell in unclear):
        doubts.append(f"{choice} The other columns suggest decimal={mark!r}, so that is used.")
    return mark


def as_numbers(cells: Sequence[Any], mark: str | None) -> Array:
    """The cells as numbers, with NaN for any that is none."""
    found = map(readings, cells)
    return np.array([ways.get(mark or min(ways, default="."), np.nan) for ways in found])


def fills(values: Array, missing: Collection[Any]) -> Any:
    """Which values only stand for a gap: -999 and its like, huge ones, and those in `missing`."""
    codes = [x for x in np.unique(values[values <= -999]) if _FILL.fullmatch(f"{x:.12g}")]
    codes += list(as_numbers([x if isinstance(x, str) else float(x) for x in missing], None))
    return np.isin(values, codes) | (np.abs(values) >= 1e30)


def suspects(values: Array) -> list[float]:
    """Values such as -1 or 9999 that stand apart from the rest, as a code for a gap would."""
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) < 2:
        return []
    low, high = distinct[0], distinct[-1]
    apart = [low] if low < 0 <= distinct[1] or low < 10 * distinct[1] < 0 else []
    apart += [high] if high > 3 * abs(distinct[-2]) else []
    return [float(x) for x in apart if _LIKE_A_FILL.fullmatch(f"{x:.12g}")]
