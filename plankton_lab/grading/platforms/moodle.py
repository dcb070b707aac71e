"""Moodle. Read from moodle/moodle, mod/assign: its downloader, grading table and feedback plugins.

Every heading and status may be translated. The order of the worksheet's columns is fixed:
identifier, [name, user fields], status, [group], [marker], grade, maximum or scale, [workflow state],
whether the grade can be changed, and more.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from ..intake.owners import Owner, words
from ..marks.tables import number, plain
from .platform import Cells, Column, Match, Platform, Row, Sheet, split_at_heading

_FILE = re.compile(r"(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_(?:[a-z]+(?:_|$))?")
_IDENTIFIER = re.compile(r"([^\d,;\t|]{1,40}?) ?0*(\d+)")
_STATUS = re.compile(
    r"status|statut|estado|estat|stato|stan|stav|tila|durum|статус|ステータス|状态"
)
_GROUP = re.compile(
    r"group|gruppe?|groupe|gruppo|groep|grupo|grupa|grup|ryhmä|группа|グループ|小组"
)
_SCALE = re.compile(r"e?s[ck]ala|scale|schaal|barème|échelle|asteikko|шкала|評価尺度")
_YES = re.compile(
    "yes|ja|oui|s[íiì]|sim|tak|[aá]no|igen|kyllä|evet|da|да|так|ναι|はい|是|예|כן|نعم"
)
_NO = re.compile("no|nein?|non|nee?|não|nej|ei|nie|nem|nu|hayır|нет|ні|όχι|いいえ|否|아니오|לא|لا")
_DRAFT = re.compile(r"[(（]|draft|entwurf|brouillon|borrador|bozza|rascunho|utkast|kladde|черновик")


class Moodle(Platform):
    name = "moodle"
    takes_feedback = takes_any_file = True

    def owner(self, parts: tuple[str, ...]) -> Owner | None:
        if not (match := _FILE.match(parts[0])):
            return None
        if not (known_as := (match["id"] or "").lstrip("0")):  # all who are in no group
            return Owner(match["name"], self.name)
        folder = match[0] + "/" * (match[0] == parts[0])
        name = match["name"] or f"Participant {known_as}"
        return Owner(name, self.name, match["id"], download=folder)

    def recognises(self, cells: Cells) -> bool:
        return _is_english(cells) or len(cells) > 3 and bool(_identifier(cells[0]))

    def sheet(self, rows: list[Cells]) -> Sheet | None:
        header, rest = split_at_heading(rows, _is_english)
        if not header:
            unnumbered = [cells for cells in rows if cells and not _identifier(cells[0])]
            fullest = max(unnumbered, key=lambda cells: sum(map(bool, cells)), default=None)
            header, rest = split_at_heading(rows, lambda cells: cells is fullest)
        names = list(map(plain, header))
        id_at = names.index("identifier") if "identifier" in names else 0
        found = [(cells, match) for cells in rest if (match := _identifier(cells[id_at]))]
        word = max(counts := Counter(m[1] for _, m in found), key=counts.__getitem__, default="")
        found = [(cells, match) for cells, match in found if match[1] == word]
        columns = [[cells[i].strip() for cells, _ in found] for i in range(len(header))]
        if not found or len(word) < 3:  # s1234 is a student's number, in a list of one's own
            return Sheet([header], [], []) if _is_english(header) else None
        if not (grade_at := _grade_at(names, columns)):
            return None
        fields = [i for i in range(id_at + 1, len(header)) if i < grade_at]
        status_at = _status_at(names, columns, fields)
        personal = [i for i in fields if status_at is None or i < status_at]
        groups = [i for i in fields if _GROUP.fullmatch(names[i])]
        groups = groups or [i for i in fields if i not in personal and i != status_at][:1]
        locks = (c for c in columns[grade_at + 2 : grade_at + 4] if any(map(_is_yes_or_no, c)))
        lock, students = next(locks, []), []
        for place, (cells, match) in enumerate(found):
            own = [cells[i] for i in personal if i not in groups]
            row = Row(cells, match[2], "".join(own[:1]), [cells[id_at], *own[1:]])
            row.group = cells[groups[0]] if groups else ""
            row.status = "" if status_at is None else plain(cells[status_at]).partition(" - ")[0]
            row.is_draft = bool(_DRAFT.search(row.status))
            row.is_locked = (
                bool(lock) and bool(said := plain(lock[place])) and not _YES.fullmatch(said)
            )
            students.append(row)
        at = names.index("maximum grade") if "maximum grade" in names else grade_at + 1
        stated = {number(cell): cell for cell in columns[at] if cell} if at < len(header) else {}
        column = Column(
            grade_at, header[grade_at], [*stated.values()][0] if len(stated) == 1 else ""
        )
        return Sheet([header], students, [column], is_one_assignments=True)

    def match(self, owners: Sequence[Owner], sheet: Sheet) -> dict[Owner, Match]:
        """Nothing in a folder's name shows that its number is a group's, so the name must fit too."""
        by_id, groups = defaultdict(list), defaultdict(list)
        for row in sheet.rows:
            by_id[row.id].append(row)
            groups[_letters(row.group)].append(row)
        groups.pop("", None)

        def match(owner: Owner) -> Match:
            members, rows = groups.get(_letters(owner.name), []), by_id[owner.id.lstrip("0")]
            if not owner.id:
                return Match(remark="are shared by all who are in no group, so whose is not known")
            own = [row for row in rows if len(rows) == 1 and _is_called(row, owner.name)]
            if not members:
                stranger = "have a name that is not their row's, as a group's would, and no group's"
                return Match(own, stranger if rows and not own else "")
            if len({(row.group, row.status) for row in members}) > 1 or set(own) - set(members):
                return Match(remark="could be of more than one group or student")
            return Match(members)

        return {owner: match(owner) for owner in owners}


def _is_english(cells: Cells) -> bool:
    return {"identifier", "grade"} <= {plain(cell[:20]) for cell in cells}


def _is_yes_or_no(cell: str) -> bool:
    return bool(_YES.fullmatch(plain(cell)) or _NO.fullmatch(plain(cell)))


def _identifier(cell: str) -> re.Match[str] | None:
    return _IDENTIFIER.fullmatch(plain(cell[:80]))


def _grade_at(names: list[str], columns: list[list[str]]) -> int:
    """The grade stands just before its maximum, which is the same for all. 0 if there is none."""
    constant = [i for i in range(2, len(names)) if len({number(c) or c for c in columns[i]}) == 1]
    graded = [i for i in constant if any(not c or number(c) is not None for c in columns[i - 1])]
    maxima = [i for i in graded if number(columns[i][0])]
    listed = [i for i in constant if "\n" in columns[i][0] and i < min(maxima, default=len(names))]
    if any(map(_SCALE.fullmatch, names)) or listed and "maximum grade" not in names:
        raise ValueError(
            "This assignment is graded on a scale, which takes no points. In its settings, set the "
            "grade's type to Point, and download the worksheet again."
        )
    if "grade" in names:
        return names.index("grade")
    # Last, since a marker's empty cells may stand before grades that are all alike.
    return max(maxima, default=1) - 1


def _status_at(names: list[str], columns: list[list[str]], fields: list[int]) -> int | None:
    """In an unknown language, it is the first column that is never empty and repeats itself."""
    if named := [i for i in fields if _STATUS.fullmatch(names[i])]:
        return named[0]
    if "grade" in names:
        return None
    worded = [i for i in fields if all(cell and "@" not in cell for cell in columns[i])]
    repeating = [i for i in worded if 2 * len(set(columns[i])) <= len(columns[i])]
    return next(iter(repeating + worded[1:] + worded), None)


def _letters(name: str) -> str:
    """The same before and after Moodle has made a file's name of it."""
    return re.sub(r"[\W_]", "", plain(name))


def _is_called(row: Row, name: str) -> bool:
    letters = _letters(name)
    anonymous = re.sub(r"\d", "", _letters(row.aliases[0]))
    if re.sub(r"\d", "", letters).endswith((anonymous, "participant")):
        return True
    if row.group:  # older releases give each member a copy, after the group's name
        return bool(row.name) and letters in (_letters(row.group + row.name), _letters(row.name))
    ours, theirs = set(words(name)), set(words(row.name))
    return bool(theirs) and (
        letters.endswith(_letters(row.name)) or ours <= theirs or len(ours & theirs) > 1
    )
