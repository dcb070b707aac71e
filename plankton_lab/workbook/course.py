"""A course is a folder of labs. Ours is one such folder, and an instructor's own is another.

20_detritus.py            a lab with its solutions
checks/20_detritus.py     its checks, hints and personal water
answers/20_detritus.py    right answers and mistakes, which `verify` tries
released/                 each text of a lab that students may hold
"""

import gzip
import hashlib
import importlib
import itertools
import re
import sys
import traceback
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import TypeVar

from ..core.validate import unknown_name
from .exercise import LabChecks
from .sources import Question, SourceFault, questions_in, solution_cell, solution_text, student_text

_PACKAGE = Path(__file__).parents[1]
# A wheel carries our course inside the package; a checkout keeps it beside it.
ROOT = _PACKAGE / "_labs" if (_PACKAGE / "_labs").is_dir() else _PACKAGE.parent
# Beside a student's notebooks, this folder holds the part of an own course that they were given.
HANDED_OUT = "course-files"

Parsed = TypeVar("Parsed")
_loaded = itertools.count()
_pinned: list["Course"] = []


class AuthorError(ValueError):
    """A fault in one of a course's files."""

    def __init__(self, path: Path, line: int | None, fault: str) -> None:
        super().__init__(f"{path}{f', line {line}' if line else ''}: {fault}")


class Course:
    """Each file is read once, when it is first needed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._package = f"plankton_lab_course_{next(_loaded)}"

    @cached_property
    def labs(self) -> list["CourseLab"]:
        """Every lab, in the course's order."""
        paths = sorted(self.folder.glob("[0-9]*.py"))
        return [CourseLab(self, path.stem, read_text(path)) for path in paths]

    def lab(self, name: str | int) -> "CourseLab":
        """The lab "02_npz" for "02_npz", "02" or 2."""
        wanted = str(name).strip().lower()
        found = [lab for lab in self.labs if wanted == lab.name.lower()]
        found = found or [lab for lab in self.labs if wanted and wanted.zfill(2) == lab.number]
        if len(found) > 1:
            names = " and ".join(lab.name for lab in found)
            raise ValueError(f"Lab {name} could be {names}. Give its whole name.")
        if not found:
            raise ValueError(unknown_name("lab", name, [lab.name for lab in self.labs]))
        return found[0]

    def chosen(self, names: Sequence[str]) -> list["CourseLab"]:
        """The labs of these names in the course's order, or all if none is named."""
        wanted = {self.lab(name) for name in names}
        return [lab for lab in self.labs if lab in wanted or not names]

    def load(self, file: str) -> ModuleType:
        """Run a file such as "checks/02_npz.py", in which `from ._shared import x` works."""
        path = self.folder / file
        if not path.is_file():
            raise AuthorError(path, None, "This file is missing.")
        if self._package not in sys.modules:
            sys.modules[self._package] = package = ModuleType(self._package)
            package.__path__ = [str(self.folder)]
            importlib.invalidate_caches()
        # Cached bytecode would litter the folder, and miss an edit made within the same second.
        before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            return importlib.import_module(f"{self._package}.{file[:-3].replace('/', '.')}")
        except (Exception, SystemExit) as error:
            raise self.fault(error, path) from None
        finally:
            sys.dont_write_bytecode = before

    def fault(self, error: BaseException, path: Path) -> AuthorError:
        """An error raised by the author's code, at the last line of theirs that it passed."""
        line, words = None, str(error)
        for frame in traceback.extract_tb(error.__traceback__):
            if Path(frame.filename).is_relative_to(self.folder):
                path, line = Path(frame.filename), frame.lineno
        if isinstance(error, SyntaxError):
            path, line, words = Path(error.filename or path), error.lineno, error.msg
        return AuthorError(path, line, f"{type(error).__name__}: {words}")


@dataclass(frozen=True, eq=False)
class CourseLab:
    """One lab of a course. `source` is its text with the solutions, now or in some release."""

    course: Course
    name: str
    source: str

    @property
    def number(self) -> str:
        return self.name.split("_")[0]

    @property
    def path(self) -> Path:
        return self.course.folder / f"{self.name}.py"

    @cached_property
    def checks(self) -> LabChecks:
        file = f"checks/{self.name}.py"
        checks = getattr(self.course.load(file), "checks", None)
        if not isinstance(checks, LabChecks) or checks.name != self.name:
            fault = f'It needs the line `checks = LabChecks("{self.name}", water)`.'
            raise AuthorError(self.course.folder / file, None, fault)
        checks._is_given = self._is_given
        return checks

    @cached_property
    def student_text(self) -> str:
        return self._parsed(student_text)

    @cached_property
    def questions(self) -> dict[str, Question]:
        """The written questions, by label."""
        return self._parsed(questions_in)

    def solution_code(self, exercise: str) -> str:
        """The cell that answers an exercise."""
        if not (cell := solution_cell(self.source, exercise)):
            fault = f"No cell has a marked solution that defines `{exercise}`."
            raise AuthorError(self.path, None, fault)
        return solution_text(cell.text).strip()

    def _parsed(self, read: Callable[[str], Parsed]) -> Parsed:
        try:
            return read(self.source)
        except SourceFault as fault:
            raise AuthorError(self.path, fault.line, str(fault)) from None

    def _is_given(self, statement: str) -> bool:
        def bare(code: str) -> str:
            return re.sub(r"""#.*|[\s(),'"]""", "", code)

        return any(bare(statement) in bare(lab.student_text) for lab in self.editions)

    @cached_property
    def editions(self) -> list["CourseLab"]:
        """This lab, and then the same with each other text that was handed out."""
        texts = []
        for path in sorted((self.course.folder / "released").glob(f"{self.name}.*.gz")):
            try:
                texts.append(gzip.decompress(path.read_bytes()).decode())
            except (OSError, EOFError, zlib.error, UnicodeError):
                raise AuthorError(path, None, "It is damaged. Restore it from a copy.") from None
        return [self, *(CourseLab(self.course, self.name, t) for t in texts if t != self.source)]

    def release(self) -> None:
        """Remember this text, so that hand-ins made from it are read rightly after a rewording."""
        text = self.source.encode()
        digest = hashlib.sha256(text).hexdigest()[:8]
        path = self.course.folder / "released" / f"{self.name}.{digest}.gz"
        if not path.exists():
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(gzip.compress(text, mtime=0))


OURS = Course(ROOT / "solutions")


def read_text(path: Path) -> str:
    """An author's file, as any editor saves it in UTF-8."""
    data = path.read_bytes()
    try:
        text = data.decode("utf-8-sig")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise AuthorError(path, line, "This is not UTF-8. Save the file as UTF-8.") from None
    return text.replace("\r\n", "\n").removesuffix("\n") + "\n"


def open_course(folder: Path | None) -> Course:
    """The course that `--course` names, or else ours."""
    if folder is None or folder == OURS.folder:
        return OURS
    if not (course := Course(folder)).labs:
        raise ValueError(
            f"{folder} is not a course: it holds no lab such as 20_detritus.py. Check the path, "
            "or start one with: plankton-lab new COURSE 20_detritus"
        )
    return course


def course_beside(folder: Path) -> Course | None:
    """The own course that was handed out with the notebooks in `folder`, or is written there."""
    for place in (folder / HANDED_OUT, folder):
        if (place / "checks").is_dir() and place != OURS.folder and (course := Course(place)).labs:
            return course
    return None


def pin(course: Course) -> None:
    """Make this process look for labs in one course alone, as the grader's kernels must."""
    _pinned[:] = [course]


@contextmanager
def pinned(course: Course) -> Iterator[None]:
    """`pin`, for a while."""
    before = list(_pinned)
    pin(course)
    try:
        yield
    finally:
        _pinned[:] = before


def exam_file(lab: str) -> str:
    """Where, beside an exam's notebook, the file with its waters lies."""
    return f"{HANDED_OUT}/exam-{lab}.py"


def find_exam(name: str | int) -> LabChecks | None:
    """The waters, without any exercise, if the notebook at hand is an exam."""
    path = Path.cwd() / exam_file(str(name).strip())
    if _pinned or not path.is_file():
        return None
    return LabChecks(str(name).strip(), Course(path.parent).load(path.name).water)


def find_lab(name: str | int) -> CourseLab:
    """The lab that a notebook means. An own course's lab needs its whole name to outrank ours."""
    if _pinned:
        return _pinned[0].lab(name)
    if own := course_beside(Path.cwd()) or course_beside(ROOT):  # a site's wheel carries one
        wanted = str(name).strip().lower()
        ours = {word for lab in OURS.labs for word in (lab.name, lab.number)}
        if any(wanted == lab.name.lower() for lab in own.labs) or wanted.zfill(2) not in ours:
            return own.lab(name)
    try:
        return OURS.lab(name)
    except ValueError as error:
        raise ValueError(
            f"{error} If this lab came from your instructor, unpack all of the zip, and keep the "
            f"folder {HANDED_OUT} beside the notebook."
        ) from None
