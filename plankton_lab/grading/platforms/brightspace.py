"""Brightspace. Read from programs that parse its files, and from its help pages.

No id in its download is known to be in its export, so students are found there by name.
"""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from ..intake.owners import Claim, Owner
from ..marks.tables import plain
from .platform import Cells, Column, Platform, Row, Sheet, split_at_heading

_FILE = re.compile(
    r"(?P<id>\d+-\d+) ?- (?P<name>.+?) ?- (?P<date>(?:(?! - ).){,20}?20\d\d(?:(?! - ).){1,30}?)"
    r"(?: - (?P<file>.+)|$)"
)
_TIME = re.compile(r"(\d\d?) ?[:_.h]? ?(\d\d)\s*(?:([ap])\.?\s*m\.?|h|uhr)?$")
# How the months start in English, French, Spanish, Portuguese, German, Dutch and Italian.
_MONTHS = (
    "ja|ene|gen", "f", "mar|mär|mrz|mrt|maa", "a[pvb]r", "ma[yig]|mei", "jun|juin|giu",
    "jul|juil|lug", "a[ugo]", "se[pt]", "o[ckut]t", "nov", "d[eéi][czs]",
)  # fmt: skip
_POINTS = re.compile(r"(.*?)(?:points grade)?\s*<(\w*)[^<>]*maxpoints:\s*([\d.,]*)[^<>]*>\s*", re.I)
_OTHER_MARKS = re.compile(r"<.*>|\b(grade|numerator|denominator|symbol)$|^end-of-line")
_END = "end-of-line indicator"


class Brightspace(Platform):
    name = "brightspace"
    takes_feedback = True

    def owner(self, parts: tuple[str, ...]) -> Owner | None:
        if not (match := _FILE.fullmatch(parts[0])):
            return None
        download = "/".join(parts[: 1 if match["file"] else 2])
        return Owner(
            match["name"], self.name, match["id"], _order(match["date"]), download=download
        )

    def claims(
        self, paths: Sequence[PurePosixPath], indexes: Mapping[PurePosixPath, bytes]
    ) -> dict[PurePosixPath, Claim]:
        """What the ids mean is not known, so two names under the same ids stay two students."""
        found, names = super().claims(paths, indexes), defaultdict(set)
        for _, (owner,) in found.values():
            names[owner.id].add(owner.name)
        for path, (depth, (owner,)) in found.items():
            if len(names[owner.id]) > 1:
                found[path] = Claim(
                    depth, (dataclasses.replace(owner, id=f"{owner.id} {owner.name}"),)
                )
        return found

    def recognises(self, cells: Cells) -> bool:
        short = [cell[:300] for cell in cells]
        return len(cells) > 1 and (_END in map(plain, short) or any(map(_POINTS.fullmatch, short)))

    def sheet(self, rows: list[Cells]) -> Sheet | None:
        header, rest = split_at_heading(rows, self.recognises)
        if not header:
            return None
        names = list(map(plain, header))
        own = list(range(next(i for i, name in enumerate(names) if _OTHER_MARKS.search(name))))
        ids = [
            i
            for i in own
            if names[i] in ("orgdefinedid", "username", "email")
            or any(re.match(r"#|.*@", cells[i]) for cells in rest)
        ]
        named_in = [i for i in own if names[i] in ("last name", "first name")]
        named_in = named_in or [i for i in own if i not in ids][:2]
        students = [
            Row(cells, "", " ".join(cells[i] for i in named_in), aliases)
            for cells in rest
            if any(aliases := [cells[i].lstrip("#") for i in ids])
        ]
        columns = [
            Column(at, match[1], match[3] if match[2].lower().startswith("num") else "")
            for at, heading in enumerate(header)
            if (match := _POINTS.fullmatch(heading))
        ]
        ends = [
            i
            for i in range(len(own), len(header))
            if names[i] == _END or {row.cells[i] for row in students} == {"#"}
        ]
        return Sheet([header], students, columns, own + ends)


def _order(date: str) -> int:
    """A number that grows with a date such as `Oct 1, 2026 905 AM`, or -1 if it cannot be read."""
    if not (time := _TIME.search(date := plain(date))):
        return -1
    day, hour = date[: time.start()], int(time[1])
    hour = hour % 12 + 12 * (time[3] == "p") if time[3] else hour
    numbers = list(map(int, re.findall(r"\d+", day)))
    months = [n for n, start in enumerate(_MONTHS, 1) if re.search(rf"\b({start})", day)]
    if len(months) == 1 and len(numbers) == 2:
        numbers = [max(numbers), months[0], min(numbers)]
    elif re.search(r"\d\.\s*\d+\.\s*20\d\d", day):  # with points, the day comes first everywhere
        numbers.reverse()
    if len(numbers) != 3 or numbers[0] < 2000:  # 1-10-2026 could be either way round
        return -1
    return int("".join(f"{part:02}" for part in (*numbers, hour, int(time[2]))))
