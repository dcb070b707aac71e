"""What one file is: a lab, a module, or something that came in the place of one."""

import json
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from ...workbook.course import Course, CourseLab
from ...workbook.water import identity
from .files import File
from .labs import OtherCourse, declared_labs, edition_of, lab_cells, recognise
from .modules import MAX_MODULE_BYTES, imported_names
from .reading import NOTEBOOK_SUFFIXES, Cell, Unreadable, decoded, other_format, read_cells

UNREADABLE, UNKNOWN_LAB, NO_NOTEBOOK = "unreadable", "unknown lab", "no notebook"
OTHER_COURSE = "other course"
# Of several files, one of a higher rank counts before a later one.
SOLUTIONS, BLANK, EXCERPT, WORK = range(4)

_TYPED_NAME = re.compile(r"""^student *= *(?:"([^"\n]*)"|'([^'\n]*)'|(\d+))""", re.M)
# What a browser or an editor adds to the name of a text.
_ADDED_SUFFIXES = {".html", ".htm", ".xml", ".bin", ".download", ".bak"}


@dataclass
class Seen:
    """All that is kept of a file. Its text is packed, so that a large class stays small."""

    path: PurePosixPath
    former_path: PurePosixPath
    modified: float
    labs: dict[CourseLab, float] = field(default_factory=dict)
    problem: str = NO_NOTEBOOK
    notes: list[str] = field(default_factory=list)
    packed: bytes = b""
    module: bytes = b""
    imports: set[str] = field(default_factory=set)
    typed_name: str = ""
    rank: int = WORK
    meant_for: str = ""  # the lab that an unreadable file seems to have been

    @property
    def text(self) -> str:
        """Of a file that could be a module."""
        return zlib.decompress(self.module).decode()


def examined(file: File, course: Course) -> Seen:
    try:
        return _examined(file, course)
    except (RecursionError, MemoryError) as error:  # whatever one file holds, the rest are read
        note = f"It could not be read ({type(error).__name__})."
        return Seen(file.path, file.former_path, file.modified, problem=UNREADABLE, notes=[note])


def _examined(file: File, course: Course) -> Seen:
    seen, suffix = Seen(file.path, file.former_path, file.modified), file.path.suffix.lower()
    is_notebook = ".ipynb" in file.path.name.lower() and suffix not in (".pdf", ".html")
    may_be_one = is_notebook or file.is_refused or suffix in NOTEBOOK_SUFFIXES | _ADDED_SUFFIXES
    if file.is_clutter:
        return seen
    if not may_be_one:
        seen.notes = [f"{file.path.name} {what}"] if (what := other_format(suffix)) else []
        seen.problem = UNREADABLE if "Unpack" in what else NO_NOTEBOOK
        return seen
    data = b""
    try:
        data = file.read()
        if suffix == ".py" and len(data) <= MAX_MODULE_BYTES:
            seen.module = zlib.compress(decoded(data)[0].encode("utf-8", "replace"))
        cells, notes = read_cells(file.path.name, data)
    except Unreadable as error:
        is_empty_module = suffix == ".py" and file.path.stem == "__init__"
        if (is_notebook or file.is_refused or suffix == ".py") and not is_empty_module:
            seen.problem, seen.notes = UNREADABLE, [str(error)]
            seen.meant_for = _lab_named(data, course) or _lab_named(file.path.name.encode(), course)
        elif suffix in (".html", ".htm"):
            seen.notes = [f"{file.path.name} {other_format('.html')}"]
        return seen
    try:
        seen.labs = recognise(course, cells)
    except OtherCourse as error:
        seen.problem, seen.notes, seen.meant_for = OTHER_COURSE, [str(error)], OTHER_COURSE
        return seen
    if seen.labs:
        seen.notes, seen.packed = notes, zlib.compress(json.dumps(cells).encode())
        names = _TYPED_NAME.findall("\n".join(cell.source for cell in cells))
        seen.typed_name = identity(next(filter(None, map("".join, reversed(names))), ""))
        seen.imports = imported_names(cell.source for cell in cells if cell.is_code)
        seen.rank = max(_rank(lab, cells, is_notebook) for lab in seen.labs)
    elif is_notebook:
        seen.problem, seen.notes = UNKNOWN_LAB, ["It holds none of the course's exercises."]
    return seen


def _rank(lab: CourseLab, cells: Sequence[Cell], is_notebook: bool) -> int:
    edition = edition_of(lab, cells)
    if _unsigned(cells) <= _unsigned(lab_cells(edition)):
        return BLANK
    has_markers = any("### BEGIN SOLUTION" in cell.source for cell in cells)
    if has_markers and not is_notebook or set(cells) <= set(lab_cells(edition, solutions=True)):
        return SOLUTIONS
    is_signed = any(_TYPED_NAME.search(cell.source) for cell in cells)
    return WORK if is_notebook or is_signed or declared_labs(cells) else EXCERPT


def _unsigned(cells: Sequence[Cell]) -> set[str]:
    return {_TYPED_NAME.sub("", cell.source).strip() for cell in cells} - {""}


def _lab_named(data: bytes, course: Course) -> str:
    match = re.search("|".join(re.escape(lab.name) for lab in course.labs).encode(), data)
    return match[0].decode() if match else ""
