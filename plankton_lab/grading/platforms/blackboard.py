"""Blackboard. Read from programs that parse its downloads. It takes no zip of feedback back."""

import dataclasses
import os
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from ..intake.owners import Claim, Owner
from ..marks.tables import plain
from .platform import Cells, Column, Match, Platform, Row, Sheet, split_at_heading

# The word before the date, "attempt", is translated.
_FILE = re.compile(
    r"(?P<id>.+?_.+?)_(?P<word>[^\W\d_][^_]*)_(?P<order>\d{4}(-\d\d){5})(?P<rest>.*)"
)
_HEADING = re.compile(r"(?P<title>.*?)(\[(?P<facts>[^][]*)\])?\s*\|\s*\d+\s*", re.S)
_NOT_POINTS = re.compile(r"up to|p(er|our|or|ro)[cz]ent|lett?[er]|buchstabe|text|complete", re.I)
_USERNAME = re.compile(
    r"user ?name|gebruikersnaam|benutzername|nom d.utilisateur|nombre de usuario"
)
_WAITING = re.compile(
    r"(needs grading|in progress|ready to grade|beoordeling vereist|benotung erforderlich"
    r"|necesita calificación|note attendue)( ?\(.*\))?"
)


class Blackboard(Platform):
    name = "blackboard"

    def owner(self, parts: tuple[str, ...]) -> Owner | None:
        match = _FILE.match(parts[0])
        if not match or match["word"] != "attempt" and not re.match(r"_|\.txt$|$", match["rest"]):
            return None
        return Owner("", self.name, match["id"], int(match["order"].replace("-", "")))

    def claims(
        self, paths: Sequence[PurePosixPath], indexes: Mapping[PurePosixPath, bytes]
    ) -> dict[PurePosixPath, Claim]:
        """Assignment and username are joined with `_`, which either may also hold."""
        found, classes = super().claims(paths, indexes), defaultdict(set)
        for _, (owner,) in found.values():
            classes[owner.id.partition("_")[0]].add(owner.id)
        starts = {k: os.path.commonprefix(sorted(ids)).rfind("_") + 1 for k, ids in classes.items()}
        return {
            path: Claim(depth, (dataclasses.replace(o, name=o.id[starts[o.id.split("_")[0]] :]),))
            for path, (depth, (o,)) in found.items()
        }

    def recognises(self, cells: Cells) -> bool:
        found = [match for cell in cells if (match := _HEADING.fullmatch(cell[:300]))]
        return any(m["facts"] for m in found) or bool(found) and "username" in map(plain, cells)

    def sheet(self, rows: list[Cells]) -> Sheet | None:
        header, rest = split_at_heading(rows, self.recognises)
        if not header:
            return None
        columns = []
        for at, heading in enumerate(header):
            if match := _HEADING.fullmatch(heading):
                facts = match["facts"] or ""
                total = re.search(r"\d+([.,]\d+)*", "" if _NOT_POINTS.search(facts) else facts)
                columns.append(Column(at, match["title"], total[0] if total else ""))
        own = list(range(columns[0].at))
        id_at = next((i for i in own if _USERNAME.fullmatch(plain(header[i]))), 2 * (len(own) > 2))
        # Two names, the username and the student number come first. A date and a state follow.
        students = [
            Row(
                cells, known_as, " ".join(cells[:id_at]), [cells[i] for i in own[id_at : id_at + 2]]
            )
            for cells in rest
            if (known_as := plain(cells[id_at]))
        ]
        for row in students:
            row.is_real = not row.id.endswith("_previewuser")
        return Sheet([header], students, columns, own)

    def match(self, owners: Sequence[Owner], sheet: Sheet) -> dict[Owner, Match]:
        """The assignment's title is that of a column, or else the one that fits most hand-ins."""
        users = defaultdict(list)
        for row in sheet.rows:
            users[row.id.lstrip("0")].append(row)  # a spreadsheet drops leading zeros
        splits = {owner: _splits(plain(owner.id)) for owner in owners}
        known = {(t, user) for each in splits.values() for t, user in each if user in users}
        support = Counter(title for title, _ in known)
        titles = {plain(column.title) for column in sheet.columns}

        def match(owner: Owner) -> Match:
            def fit(split: tuple[str, str]) -> tuple[bool, int, bool]:
                return split[0] in titles, support[split[0]] - (split in known), split in known

            title, user = max(splits[owner], key=fit)
            return Match(rows if len(rows := users.get(user, [])) == 1 else [], assignment=title)

        return {owner: match(owner) for owner in owners}

    def is_placeholder(self, cell: str) -> bool:
        return bool(_WAITING.fullmatch(plain(cell)))


def _splits(name: str) -> list[tuple[str, str]]:
    return [(name[: m.start()], name[m.end() :].lstrip("0")) for m in re.finditer("_", name)]
