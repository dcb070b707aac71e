"""Sorts a heap of files into one hand-in for each student and lab, and a list of strays."""

import dataclasses
import json
import os
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from ...workbook.course import Course, CourseLab
from .examine import EXCERPT, NO_NOTEBOOK, UNREADABLE, WORK, Seen, examined
from .files import files_in
from .folders import folder_owners
from .former import former_keys
from .labs import unknown_questions
from .modules import own_modules
from .owners import Naming, Owner, copy_number, platform_owners
from .reading import Cell, Unreadable

UNDATED = "The dates of its attempts could not be read. Is this the latest?"
UNREADABLE_TOO = "also came, but is unreadable."
_MOST_STRAYS = 20  # of one student

_Owned = list[tuple[Seen, Owner]]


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
    modules: dict[str, str] = field(default_factory=dict)  # the student's own, by path

    def __post_init__(self) -> None:
        self.lab_name = self.lab.name if self.lab else self.lab_name

    @property
    def cells(self) -> list[Cell]:
        return [Cell(*cell) for cell in json.loads(zlib.decompress(self.packed))]


def collect(
    source: Path, skip: Path, course: Course, namings: Sequence[Naming] = ()
) -> tuple[list[HandIn], list[str]]:
    """The hand-ins in a zip or a folder, by lab and student, and the files that are none."""
    seen, indexes, strays = [], {}, set[str]()
    for file in files_in(source, skip):
        if any(file.path.name == naming.index for naming in namings):
            with suppress(Unreadable):
                indexes[file.path] = file.read()
                continue
        seen.append(examined(file, course))
    handins: list[HandIn] = []
    for items in _by_student(seen, indexes, course, namings):
        used = set[PurePosixPath]()
        handins += _of_one_student(items, used)
        unused = sorted(item.path for item, _ in items if item.path not in used)
        strays.update(map(str, unused[:_MOST_STRAYS]))
        if rest := unused[_MOST_STRAYS:]:
            strays.add(f"{rest[0]} and {len(rest) - 1:,} more" if rest[1:] else str(rest[0]))

    people = {(handin.owner.key, handin.lab, handin.student.casefold()) for handin in handins}
    namesakes = Counter((lab, name) for _, lab, name in people)
    for handin in handins:
        if namesakes[handin.lab, handin.student.casefold()] > 1 and handin.owner.id:
            handin.student += f" ({handin.owner.id})"
    handins.sort(key=lambda h: (not h.lab, h.lab_name, h.student.casefold(), h.owner.key))
    return handins, sorted(strays)


def _by_student(
    seen: Sequence[Seen],
    indexes: Mapping[PurePosixPath, bytes],
    course: Course,
    namings: Sequence[Naming],
) -> list[_Owned]:
    owners = platform_owners([item.path for item in seen], indexes, namings)
    labs, rest = [lab.name for lab in course.labs], [s for s in seen if s.path not in owners]
    imported = {(s.path.parent, name) for s in rest if s.rank == WORK for name in s.imports}
    modules = {
        s.path
        for s in rest
        if (s.path.parent, s.path.stem) in imported and s.module and not s.typed_name
    }
    work = {
        s.path: s.typed_name
        for s in rest
        if (s.labs or s.problem != NO_NOTEBOOK) and s.path not in modules
    }
    plain = folder_owners([item.path for item in rest], work, labs)
    if len(alone := {plain[path] for path in work}) == 1:  # as when one student's folder is named
        plain |= dict.fromkeys(modules, alone.pop())
    typed = {item.former_path: item.typed_name for item in seen if item.labs}
    former = former_keys([item.former_path for item in seen], typed, labs)
    found = defaultdict(list)
    for item in seen:
        for owner in owners.get(item.path) or [plain[item.path]]:
            old = tuple({former.get(item.former_path, owner.key)} - {owner.key})
            found[owner.key].append((item, dataclasses.replace(owner, former_keys=old)))
    return list(found.values())


def _lateness(owned: tuple[Seen, Owner]) -> tuple[object, ...]:
    # A zip keeps times to two seconds. Of a pair of formats, the notebook is the original.
    item, owner = owned
    is_notebook = item.path.suffix.lower() == ".ipynb"
    return owner.order, item.modified // 2, copy_number(item.path), is_notebook, item.path


def _of_one_student(items: _Owned, used: set[PurePosixPath]) -> Iterator[HandIn]:
    """Adds to `used` the files that are accounted for."""
    items = sorted(items, key=_lateness)
    modules = {item.path: _modules_of(item, items) for item, _ in items if item.imports}
    # What a lab imports is no attempt at it.
    imported = [m for s, _ in items if s.rank == WORK for m in modules.get(s.path, {}).values()]
    used.update(module.path for module in imported if not module.typed_name)
    items = [(item, owner) for item, owner in items if item.path not in used] or items
    failed = [(item, owner) for item, owner in items if not item.labs]
    labs = sorted({lab for item, _ in items for lab in item.labs}, key=lambda lab: lab.name)
    for lab in labs:
        attempts = [(item, owner) for item, owner in items if lab in item.labs]
        used.update(item.path for item, _ in attempts)
        handin = _chosen(lab, attempts)
        own = modules.get(PurePosixPath(handin.file), {})
        handin.modules = {path: module.text for path, module in own.items()}
        handin.notes += _also_unreadable([f for f in failed if f[0].meant_for in ("", lab.name)])
        yield handin

    # Whoever handed in something gets a row, so that nobody is overlooked.
    if labs:
        worst = [f for f in failed if f[0].meant_for not in ("", *(lab.name for lab in labs))]
    else:
        worst = [f for f in failed if f[0].problem != NO_NOTEBOOK]
        worst = worst or [f for f in failed if f[0].notes] or failed
    if worst and (worst[-1][0].problem != NO_NOTEBOOK or worst[-1][1].certain):
        item, owner = worst[-1]
        notes = ["No notebook of a lab was handed in."] * (item.problem == NO_NOTEBOOK)
        notes += item.notes + _also_unreadable(worst[:-1])
        used.add(item.path)
        yield HandIn(owner, owner.name, str(item.path), problem=item.problem, notes=notes)


def _chosen(lab: CourseLab, attempts: _Owned) -> HandIn:
    """The latest attempt that is more than a blank, a fragment or a copy of the solutions."""
    fullest = max(item.labs[lab] for item, _ in attempts)

    def rank(item: Seen) -> tuple[int, float]:
        is_fragment = item.rank == WORK and item.labs[lab] < fullest / 3
        return (EXCERPT, item.labs[lab]) if is_fragment or item.rank == EXCERPT else (item.rank, 0)

    chosen, owner = max(reversed(attempts), key=lambda attempt: rank(attempt[0]))
    handin = HandIn(owner, owner.name, str(chosen.path), lab, "", list(chosen.notes), chosen.packed)
    if others := [str(item.path) for item, _ in attempts if item is not chosen]:
        rule = "" if chosen is attempts[-1][0] else " that is more than a blank or a fragment"
        handin.notes.append(
            f"The latest of {len(attempts)} attempts{rule} counts. "
            f"Set aside: {', '.join(others[:_MOST_STRAYS])}."
        )
    if len({item.typed_name for item, _ in attempts if item.rank == WORK} - {""}) > 1:
        handin.flags.append("The attempts bear different personal names. Are they one student's?")
    if owner.order < 0 and len({other.download for _, other in attempts}) > 1:
        handin.flags.append(UNDATED)
    handin.notes += [f"{owner.platform.title()} marks it as late."] * owner.late
    if unknown := unknown_questions(lab, handin.cells):
        handin.flags.append(
            f"It asks {', '.join(unknown)}, which this lab lacks. Is it another course's?"
        )
    return handin


def _modules_of(notebook: Seen, items: _Owned) -> dict[str, Seen]:
    """A platform puts its own words before a file's name, and Canvas a number after it."""
    files = [(item, owner) for item, owner in items if item.module and item is not notebook]
    chosen: dict[str, Seen] = {}

    def shared(item: Seen) -> int:
        return len(os.path.commonprefix([item.path.parent.parts, notebook.path.parent.parts]))

    def fit(file: tuple[Seen, Owner]) -> tuple[int, ...]:
        item, owner = file
        before = len(re.sub(r"[\d-]", "", item.path.stem)) if owner.platform else 0
        return shared(item), -len(item.path.parts), -before

    def find(name: str) -> dict[str, str]:
        found = {}
        for item, owner in sorted(files, key=fit):  # of equals, the latest stays last
            folders, prefix = item.path.parts[shared(item) : -1], "(.*[_ ])?" * bool(owner.platform)
            if name in folders:
                found["/".join([*folders[folders.index(name) :], item.path.name])] = item
            elif re.fullmatch(rf"{prefix}{name}(-\d+)?", item.path.stem):
                found[f"{name}.py"] = item
        chosen.update(found)
        return {path: item.text for path, item in found.items()}

    return {path: chosen[path] for path in own_modules(notebook.imports, find)}


def _also_unreadable(failed: _Owned) -> list[str]:
    paths = [item.path for item, _ in failed if item.problem == UNREADABLE]
    return [f"{path} {UNREADABLE_TOO}" for path in paths[:5]]
