"""Sorts a heap of files into one hand-in for each student and lab, and a list of strays."""

import json
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from ...workbook.course import Course, CourseLab
from ...workbook.water import identity
from .files import File, files_in
from .labs import OtherCourse, edition_of, lab_cells, recognise, unknown_questions
from .owners import Owner, copy_number, owners
from .reading import NOTEBOOK_SUFFIXES, Cell, Unreadable, read_cells

UNREADABLE, UNKNOWN_LAB, NO_NOTEBOOK = "unreadable", "unknown lab", "no notebook"
OTHER_COURSE = "other course"

_TYPED_NAME = re.compile(r"""^student *= *(?:"([^"\n]+)"|'([^'\n]+)'|(\d+))""", re.M)


@dataclass
class HandIn:
    """A student's work on one lab or, with a `problem`, what came in its place."""

    owner: Owner
    student: str
    file: str
    lab: CourseLab | None = None
    problem: str = ""
    notes: list[str] = field(default_factory=list)
    packed: bytes = b""
    flags: list[str] = field(default_factory=list)
    lab_name: str = ""  # stays when the hand-in is stored without its course

    def __post_init__(self) -> None:
        self.lab_name = self.lab.name if self.lab else self.lab_name

    @property
    def cells(self) -> list[Cell]:
        return [Cell(*cell) for cell in json.loads(zlib.decompress(self.packed))]


@dataclass
class _Seen:
    path: PurePosixPath
    modified: float
    labs: dict[CourseLab, float] = field(default_factory=dict)
    problem: str = NO_NOTEBOOK
    notes: list[str] = field(default_factory=list)
    packed: bytes = b""
    typed_name: str = ""
    untouched: bool = False
    meant_for: str = ""  # the lab that an unreadable file seems to have been


def collect(source: Path, skip: Path, course: Course) -> tuple[list[HandIn], list[str]]:
    """The hand-ins in a zip or a folder, by lab and student, and the files that are none."""
    seen, strays = [], []
    for file in files_in(source, skip):
        if file.was_handed_out:
            continue
        if file.is_clutter:
            strays.append(str(file.path))
        else:
            seen.append(_examined(file, course))
    typed_names = {item.path: item.typed_name for item in seen if item.labs}
    owner_of = owners([s.path for s in seen], typed_names, [lab.name for lab in course.labs])
    by_student = defaultdict(list)
    for item in seen:
        by_student[owner_of[item.path].key].append(item)
    handins = [h for items in by_student.values() for h in _of_one_student(items, owner_of)]
    used = {handin.file for handin in handins}
    strays += [str(item.path) for item in seen if not item.labs and str(item.path) not in used]

    people = {(handin.owner.key, handin.lab, handin.student.casefold()) for handin in handins}
    namesakes = Counter((lab, name) for _, lab, name in people)
    for handin in handins:
        if namesakes[handin.lab, handin.student.casefold()] > 1 and handin.owner.id:
            handin.student += f" ({handin.owner.id})"
    return sorted(handins, key=lambda h: (not h.lab, h.lab_name, h.student.casefold())), sorted(
        strays
    )


def _examined(file: File, course: Course) -> _Seen:
    seen, suffix = _Seen(file.path, file.modified), file.path.suffix.lower()
    meant_as_notebook = ".ipynb" in file.path.name.lower() and suffix not in (".pdf", ".html")
    if suffix not in NOTEBOOK_SUFFIXES and suffix != ".zip" and not meant_as_notebook:
        return seen
    data = b""
    try:
        cells, seen.notes = read_cells(file.path.name, data := file.read())
    except Unreadable as error:
        if meant_as_notebook or suffix in (".zip", ".py"):
            seen.problem, seen.notes = UNREADABLE, [str(error)]
            seen.meant_for = _lab_named(data, course) or _lab_named(file.path.name.encode(), course)
        return seen
    try:
        seen.labs = recognise(course, cells)
    except OtherCourse as error:
        seen.problem, seen.notes, seen.meant_for = OTHER_COURSE, [str(error)], OTHER_COURSE
        return seen
    if seen.labs:
        seen.packed = zlib.compress(json.dumps(cells).encode())  # a large class stays small
        names = _TYPED_NAME.findall("\n".join(cell.source for cell in cells))
        seen.typed_name = identity("".join(names[-1])) if names else ""
        seen.untouched = any(
            set(cells) <= set(lab_cells(edition_of(lab, cells))) for lab in seen.labs
        )
    elif meant_as_notebook:
        seen.problem, seen.notes = UNKNOWN_LAB, ["It holds none of the course's exercises."]
    return seen


def _lab_named(data: bytes, course: Course) -> str:
    match = re.search("|".join(re.escape(lab.name) for lab in course.labs).encode(), data)
    return match[0].decode() if match else ""


def _also_unreadable(failed: list[_Seen]) -> list[str]:
    return [f"{f.path} also came, but is unreadable." for f in failed if f.problem == UNREADABLE]


def _of_one_student(items: list[_Seen], owner_of: dict[PurePosixPath, Owner]) -> Iterator[HandIn]:
    def lateness(item: _Seen) -> tuple[object, ...]:
        # A zip keeps times to two seconds. Of a pair of formats, the notebook is the original.
        is_notebook = item.path.suffix.lower() == ".ipynb"
        order = owner_of[item.path].order
        return order, item.modified // 2, copy_number(item.path), is_notebook, item.path

    items = sorted(items, key=lateness)
    failed = [item for item in items if not item.labs]
    labs = sorted({lab for item in items for lab in item.labs}, key=lambda lab: lab.name)
    for lab in labs:
        attempts = [item for item in items if lab in item.labs]
        fullest = max(item.labs[lab] for item in attempts)
        serious = [a for a in attempts if not a.untouched and a.labs[lab] >= fullest / 3]
        chosen = (serious or attempts)[-1]
        owner, notes = owner_of[chosen.path], list(chosen.notes)
        if others := [str(item.path) for item in attempts if item is not chosen]:
            rule = "" if chosen is attempts[-1] else " that is more than a blank or a fragment"
            notes.append(
                f"The latest of {len(attempts)} attempts{rule} counts. Set aside: {', '.join(others)}."
            )
        flags = []
        if len({item.typed_name for item in attempts} - {""}) > 1:
            flags.append("The attempts bear different personal names. Are they one student's?")
        notes += ["Canvas marks it as late."] * owner.late
        notes += _also_unreadable([item for item in failed if item.meant_for in ("", lab.name)])
        handin = HandIn(owner, owner.name, str(chosen.path), lab, "", notes, chosen.packed, flags)
        if unknown := unknown_questions(lab, handin.cells):
            flags.append(
                f"It asks {', '.join(unknown)}, which this lab lacks. Is it another course's?"
            )
        yield handin

    # Whoever handed in something gets a row, so that nobody is overlooked.
    if labs:
        worst = [item for item in failed if item.meant_for not in ("", *(lab.name for lab in labs))]
    else:
        worst = [item for item in failed if item.problem != NO_NOTEBOOK] or failed
    if worst and (worst[-1].problem != NO_NOTEBOOK or owner_of[worst[-1].path].certain):
        item, owner = worst[-1], owner_of[worst[-1].path]
        notes = (
            item.notes if item.problem != NO_NOTEBOOK else ["No notebook of a lab was handed in."]
        )
        notes += _also_unreadable(worst[:-1])
        yield HandIn(owner, owner.name, str(item.path), problem=item.problem, notes=notes)
