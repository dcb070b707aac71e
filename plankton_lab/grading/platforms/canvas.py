"""Canvas. Read from instructure/canvas-lms: its gradebook's exporter and importer, and its zipper."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from ..intake.archives import SUFFIXES
from ..intake.owners import Claim, Owner, words
from ..marks.tables import number, plain
from .platform import Cells, Column, Match, Platform, Row, Sheet, split_at_heading

_FILE = re.compile(
    r"(?P<early>LATE_)?(?:anon_(?P<anon>[^\W_]+)|(?P<name>.+?)_(?P<late>LATE_|late_)?(?P<id>[1-9]\d*))"
    r"_(?P<order>[1-9]\d*)_."
)
_NOBODY = re.compile(r"(plankton.?)?(lab|hw|homework|assignment|week).?\d*", re.I)
_ASSIGNMENT = re.compile(r"(.*)\(\d+\)\s*", re.S)
_ALIASES = ("sis user id", "sis login id", "integration id")
_TEST_STUDENT = re.compile(
    r"student,? test|test,? ?student|testteilnehmer\S*|.*\b(de prueba|de teste|di prova)\b.*"
    r"|(étudiant|élève),? test|test,? (étudiant|élève)"
)
_GROUP = (
    "bear a name that is not the student's, as a group's does. Canvas names one member, whose row "
    "is the only one filled, and passes the mark on to the others unless they are graded "
    "individually. They are listed here as having no hand-in: see that each has the mark afterwards"
)


class Canvas(Platform):
    name = "canvas"
    takes_feedback = True

    def owner(self, parts: tuple[str, ...]) -> Owner | None:
        is_file = len(parts) == 1 or PurePosixPath(parts[0]).suffix.lower() in SUFFIXES
        if not (match := is_file and _FILE.match(parts[0])):
            return None
        known_as, late = match["id"] or f"anon_{match['anon']}", match["late"] or match["early"]
        name, order = match["name"] or known_as, int(match["order"])
        return Owner(name, self.name, known_as, order, bool(late), download=parts[0])

    def claims(
        self, paths: Sequence[PurePosixPath], indexes: Mapping[PurePosixPath, bytes]
    ) -> dict[PurePosixPath, Claim]:
        """Many names only look like Canvas's, such as `ada_2026_10_chaos` and `ben_2026_10_chaos`.

        Canvas gives an id to one name only, and a large number to one file only.
        """
        found = super().claims(paths, indexes)
        names, files, neighbours = defaultdict(set), defaultdict(set), defaultdict(set)
        for path, (depth, (owner,)) in found.items():
            names[owner.id].add(owner.name)
            files[owner.id, owner.order].add(owner.download)
            neighbours[path.parts[:depth]].add(owner.id)

        def is_sound(path: PurePosixPath, depth: int, owner: Owner) -> bool:
            is_own_name = depth and owner.order < 100 and len(neighbours[path.parts[:depth]]) == 1
            is_unique = len(names[owner.id]) == len(files[owner.id, owner.order]) == 1
            return is_unique and not is_own_name and not _NOBODY.fullmatch(owner.name)

        return {path: c for path, c in found.items() if is_sound(path, c.depth, c.owners[0])}

    def recognises(self, cells: Cells) -> bool:
        names = set(map(_heading, cells[:10]))
        return "id" in names and not names.isdisjoint({"student", "lastname", "section"})

    def sheet(self, rows: list[Cells]) -> Sheet | None:
        header, rest = split_at_heading(rows, self.recognises)
        if not header:
            return None
        names = list(map(_heading, header))
        id_at = names.index("id")
        known = ("student", "lastname", "firstname", "id", *_ALIASES, "root account", "section")
        own = [i for i, name in enumerate(names) if name in known]
        named_in = [i for i in own if names[i] in known[:3]]
        aliases = [id_at, *(i for i in own if names[i] in _ALIASES)]
        if not named_in:  # translated headings, which keep their order
            own = list(range(max(own) + 1))
            named_in, aliases = own[:id_at], own[id_at:-1] or [id_at]
        students = [
            Row(cells, match[1], ", ".join(cells[i] for i in named_in), [cells[i] for i in aliases])
            for cells in rest
            if (match := re.fullmatch(r"0*(\d+)([.,]0+)?", plain(cells[id_at])))
        ]
        for row in students:
            has_a_hash = any(re.fullmatch("[0-9a-f]{40}", alias) for alias in row.aliases)
            row.is_real = not has_a_hash and not _TEST_STUDENT.fullmatch(plain(row.name))
        others = [i for i in range(len(header)) if i not in own]
        marked = [i for i in others if _ASSIGNMENT.fullmatch(header[i])]
        if not marked and "section" not in names:  # an instructor's own list, with these headings
            return None
        # The row of maxima, however it is worded, is the one without a student that has numbers.
        top = [cells for cells in rest if not plain(cells[id_at])]
        labelled = [cells for cells in top if "points possible" in map(plain, cells)]
        numbered = [cells for cells in top if any(number(cells[i]) for i in marked)]
        points = labelled[0] if labelled else numbered[0] if len(numbered) == 1 else []
        maxima = {i: points[i] if points else "" for i in others}
        columns = [
            Column(i, _ASSIGNMENT.sub(r"\1", header[i]) if i in marked else header[i], maximum)
            for i, maximum in maxima.items()
            if i in marked or number(maximum)
        ]
        top = [cells for cells in top if not plain(cells[0]) and cells is not points]
        return Sheet([header, *top, *filter(None, [points])], students, columns, own)

    def match(self, owners: Sequence[Owner], sheet: Sheet) -> dict[Owner, Match]:
        by_id, by_name = defaultdict(list), defaultdict(set)
        for row in sheet.rows:
            by_id[row.id].append(row)
            for spelling in _spellings(row.name):
                by_name[spelling].add(row)

        def match(owner: Owner) -> Match:
            rows, named = by_id[owner.id], by_name[_letters(owner.name)]
            if owner.id.startswith("anon_"):
                return Match(remark="are anonymous, and Canvas's export lacks their ids")
            if len(rows) != 1:
                return Match()
            if rows[0] in named or not set(words(owner.name)).isdisjoint(words(rows[0].name)):
                return Match(rows)
            if named:
                return Match(remark="have one student's name and another's id")
            return Match(rows, _GROUP)

        return {owner: match(owner) for owner in owners}


def _heading(cell: str) -> str:
    return re.sub("(last|first) name", r"\1name", plain(cell))


def _letters(name: str) -> str:
    return "".join(sorted("".join(words(name))))


def _spellings(name: str) -> set[str]:
    """In a file's name, Canvas runs the words together, and some releases drop accented letters."""
    return {_letters(name), _letters(name.encode("ascii", "ignore").decode())}
