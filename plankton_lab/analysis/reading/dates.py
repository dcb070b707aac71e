"""From cells to dates, with day against month settled by the whole column."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Any

# How the months begin in English, German, French, Spanish, Italian, Portuguese, Dutch and Nordic.
_MONTHS = (
    "jan|jän|ene|gen", "feb|fév|fev", "mar|mär|mrz|mrt|maa", "apr|avr|abr", "may|mai|mag|mei|maj",
    "jun|juin|giu", "jul|juil|lug", "aug|aoû|aou|ago", "sep|set", "oct|okt|ott|out", "nov",
    "dec|dez|déc|dic|des",
)  # fmt: skip
_FIELD = rf"(\d{{1,4}}|(?:{'|'.join(_MONTHS)})[^\W\d]{{0,7}})(?:st|nd|rd|th)?"
_BETWEEN = r"(?:[-/.,年月 ]{1,2}| de |(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z]))"
CLOCK = r"\d\d?:\d\d[\d:.,]* ?(?:[ap]\.?m\.?)? ?(?:z|utc|gmt)? ?(?:[+-][\d:]{1,5})?"
_DATE = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?{_FIELD}{_BETWEEN}{_FIELD}"
    rf"(?:{_BETWEEN}{_FIELD})?[.日]?(?:(?:t|,? )({CLOCK}))?"
)
_COMPACT = re.compile(
    r"((?:18|19|20)\d\d)(0[1-9]|1[012])([0-3]\d)(?:[t ]?(\d\d):?(\d\d):?(\d\d)?z?)?"
)
_ARGUMENT = {"dmy": "dayfirst=True", "mdy": "dayfirst=False", "ymd": "yearfirst=True"}


@lru_cache(maxsize=4096)
def date_fields(cell: Any) -> tuple[list[str], str] | None:
    """The three parts of a date in the order written, and its time of day; None if it is none."""
    text = f"{cell:.15g}" if isinstance(cell, float) else cell.lower().removeprefix("'")
    if found := _COMPACT.fullmatch(text):
        return [*found.groups()[:3]], ":".join(filter(None, found.groups()[3:]))
    if not (found := _DATE.fullmatch(text)):
        return None
    *parts, clock = found.groups("")
    if parts[2]:
        return parts, clock
    month, year = sorted(parts[:2], key=lambda part: part.isdigit() and len(part) == 4)
    is_month = re.fullmatch(r"[12]\d{3}", year) and not re.fullmatch(r"[\d., ]+", text)
    return ([year, month, "1"], clock) if is_month else None


def _moment(parts: list[str], clock: str, order: str) -> datetime | None:
    if parts[0].isalpha() or len(parts[0]) == 4:
        order = "mdy" if parts[0].isalpha() else "ymd"
    elif parts[1].isalpha() and order == "mdy":
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if month.isalpha():
        month = str(next(i for i, start in enumerate(_MONTHS, 1) if re.match(start, month)))
    try:
        latest = date.today().year + 10
        full_year = {2: latest - (latest - int(year)) % 100, 4: int(year)}[len(year)]
        return datetime(full_year, int(month), int(day)) + _time_of_day(clock)
    except (KeyError, ValueError, OverflowError):
        return None


@lru_cache(maxsize=4096)
def _time_of_day(clock: str) -> timedelta:
    """The time since midnight, in UTC if the clock has a zone."""
    from dateutil.parser import parse

    if re.fullmatch(r"24:00(:00)?", clock):
        return timedelta(days=1)
    midnight = datetime(2000, 1, 1, tzinfo=UTC)
    # dateutil would read UTC+2 as POSIX does, with the sign reversed.
    return parse(re.sub("UTC|GMT", "", clock.upper()) or "0:00", default=midnight) - midnight


def as_dates(
    cells: Sequence[Any], orders: Sequence[str], notes: list[str], doubts: list[str]
) -> list[datetime]:
    """The cells, which all look like dates, in the one of the `orders` that suits them all."""
    fields: list[Any] = [date_fields(cell) for cell in cells]
    if len({bool(re.search(r"[zcgt+-]", clock)) for _, clock in fields if clock}) > 1:
        doubts.append("Only some of the times name a time zone. The others are taken to be in UTC.")
    tried: dict[str, Any] = {way: [_moment(*found, way) for found in fields] for way in orders}  # type: ignore[call-arg]
    ways: dict[str, list[datetime]] = {}
    for order, moments in tried.items():
        if None not in moments and moments not in ways.values():
            ways[order] = moments
    if not ways:
        best = min(tried.values(), key=lambda moments: moments.count(None))
        raise ValueError(
            f"{cells[best.index(None)]!r} is no date in the order of day, month and year that suits "
            "the others. Correct it in the file, or check dayfirst= and yearfirst=."
        )
    in_order = [order for order, moments in ways.items() if _in_order(moments)]
    # A two-digit year seldom comes first. If that scatters the dates it never wins, though it
    # still casts doubt when it alone puts them in order.
    if "ymd" in ways and min(ways, key=lambda way: max(ways[way]) - min(ways[way])) != "ymd":
        if in_order != ["ymd"]:
            del ways["ymd"]
        in_order = [order for order in in_order if order != "ymd"]
    if len(ways) > 1:
        row = next(i for i, row in enumerate(zip(*ways.values(), strict=True)) if len({*row}) > 1)
        choices = [f"{moments[row]:%d %B %Y} ({_ARGUMENT[way]})" for way, moments in ways.items()]
        doubt = f"The dates are ambiguous: {cells[row]} may be {' or '.join(choices)}."
        if len(in_order) != 1:
            raise ValueError(f"{doubt} Give the argument that is right.")
        notes.append(
            f"{doubt} Only {_ARGUMENT[in_order[0]]} puts the rows in order, so it is used."
        )
        return ways[in_order[0]]
    if not in_order and len({len(parts[0]) == 4 for parts, _ in fields}) > 1:
        doubts.append(
            "The dates are in two styles, and out of order. A spreadsheet may have swapped day and "
            "month in some: check them in the file."
        )
    return next(iter(ways.values()))


def _in_order(moments: list[datetime]) -> bool:
    return len({a < b for a, b in pairwise(moments) if a != b}) < 2
