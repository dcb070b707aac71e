"""The files in a folder or an archive. Nothing there is changed, and a limit falls on one file."""

import contextlib
import os
import re
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NoReturn

from ...workbook.course import HANDED_OUT
from ..text import printable
from .archives import DAMAGE, MAX_UNPACKED_BYTES, SUFFIXES, Entry, entries_of, spooled
from .reading import MAX_FILE_BYTES, Unreadable

MAX_ENTRIES = 100_000
_MAX_NESTING = 3
# A student without a first name is "." on some platforms, so a dot alone hides nothing.
_CLUTTER = re.compile(
    r"\._.*|\.(?!.*_assignsubmission_)\S.*|__macosx|__pycache__|(site|dist)-packages|node_modules",
    re.I,
)
_MARKS_AN_ENVIRONMENT = {"pyvenv.cfg", "conda-meta"}
_OF_AN_ENVIRONMENT = {
    *_MARKS_AN_ENVIRONMENT, "bin", "etc", "include", "lib", "lib64", "library", "pkgs", "scripts",
    "share",
}  # fmt: skip


@dataclass(frozen=True)
class File:
    """`read` works only until the next file is asked for, and may raise Unreadable.

    Clutter is what a program left, such as Jupyter's checkpoints. A folder of it is one File.
    """

    path: PurePosixPath
    former_path: PurePosixPath
    modified: float
    read: Callable[[], bytes]
    is_clutter: bool = False
    is_refused: bool = False  # a folder or an archive that could not be opened


class _Allowance:
    """How far the files of one upload may swell beyond what they weigh."""

    def __init__(self) -> None:
        self._left = MAX_UNPACKED_BYTES

    def opened(self, entry: Entry, most: int) -> IO[bytes]:
        if entry.size > most:
            raise Unreadable(f"It is over {most // 1024**2} MB. Clear its outputs.")
        if _swells(entry):
            if entry.size > self._left:
                raise Unreadable(
                    f"What came with it unpacks to over {MAX_UNPACKED_BYTES // 1024**3} GB. If "
                    "you trust it, unpack it and name the folder."
                )
            self._left -= entry.size
        return entry.open()

    def read(self, entry: Entry) -> bytes:
        with _failing_clearly(), self.opened(entry, MAX_FILE_BYTES) as stream:
            return stream.read(entry.size + 1)


def files_in(source: Path, skip: Path) -> Iterator[File]:
    """Every file, those inside archives included, but for the folder `skip`."""
    top = PurePosixPath()
    if source.is_dir():
        yield from _files(_on_disk(source, skip), top, top, 0)
    elif not source.is_file():
        raise ValueError(f"There is no {source}. Name the zip or the folder of hand-ins.")
    elif source.suffix.lower() in SUFFIXES or zipfile.is_zipfile(source):
        try:
            with source.open("rb") as file, entries_of(file, source.name) as entries:
                yield from _files(entries, top, top, 1)
        except Unreadable as error:
            raise ValueError(f"{source.name} is refused. {error}") from None
    else:
        yield from _files([_disk_entry(source, source.name)], top, top, 0)


def _files(
    entries: Collection[Entry],
    inside: PurePosixPath,
    former: PurePosixPath,
    depth: int,
    allowance: _Allowance | None = None,
) -> Iterator[File]:
    """Without an `allowance`, each thing at the top gets its own."""
    allowances = defaultdict[str, _Allowance](lambda: allowance or _Allowance())
    wanted, clutter = _sorted_out(entries)
    if inside.parts and len(wanted) > MAX_ENTRIES:
        raise Unreadable(f"It holds over {MAX_ENTRIES:,} files. Ask for the notebook alone.")
    for path in clutter:
        yield File(inside / path, former / path, 0, bytes, is_clutter=True)
    for path, entry in wanted:
        own = allowances[path.parts[0]]
        names = inside / path, former / _tidy(entry.former_name or entry.name)
        if entry.size < 0:
            yield File(*names, entry.modified, partial(own.read, entry), is_refused=True)
        elif path.suffix.lower() in SUFFIXES:
            yield from _contents(entry, *names, depth, own)
        else:
            yield File(*names, entry.modified, partial(own.read, entry))


def _contents(
    entry: Entry, path: PurePosixPath, former: PurePosixPath, depth: int, allowance: _Allowance
) -> Iterator[File]:
    try:
        if depth >= _MAX_NESTING:
            raise Unreadable("It lies too deep in other archives.")
        with contextlib.ExitStack() as stack:
            with _failing_clearly():
                stream = stack.enter_context(allowance.opened(entry, MAX_UNPACKED_BYTES))
                stream = stack.enter_context(spooled(stream)) if depth else stream
            if not (entries := stack.enter_context(entries_of(stream, path.name))):
                raise Unreadable("It is empty.")
            own = allowance if _swells(entry) else _Allowance()
            yield from _files(entries, path, former, depth + 1, own)
    except Unreadable as error:
        refusal = partial(_refuse, f"The archive is refused. {error}")
        yield File(path, former, entry.modified, refusal, is_refused=True)


def _sorted_out(
    entries: Iterable[Entry],
) -> tuple[list[tuple[PurePosixPath, Entry]], list[PurePosixPath]]:
    """The files to look at, with the notebooks first, and the clutter."""
    named = [(path, entry) for entry in entries if (path := _tidy(entry.name)).parts]
    environments = {
        path.parts[:at]
        for path, _ in named
        for at, part in enumerate(path.parts)
        if part in _MARKS_AN_ENVIRONMENT
    }
    wanted, clutter = [], set()
    for path, entry in named:
        parts = path.parts
        for at, part in enumerate(parts):
            if _is_clutter(part, parts[:at] in environments):
                clutter.add(parts[: at + 1])
                break
        else:
            # A hand-out's copy of the course is never used, even under a name that an editor gave it.
            was_handed_out = any(part.lower().startswith(HANDED_OUT) for part in parts[:-1])
            if not was_handed_out or path.suffix.lower() == ".ipynb":
                wanted.append((path, entry))
    wanted.sort(key=lambda pair: (pair[0].suffix.lower() != ".ipynb", pair[0].parts))
    return wanted, [PurePosixPath(*parts) for parts in sorted(clutter)]


def _is_clutter(name: str, is_in_environment: bool) -> bool:
    return (
        bool(_CLUTTER.fullmatch(name)) or is_in_environment and name.lower() in _OF_AN_ENVIRONMENT
    )


def _on_disk(root: Path, skip: Path) -> list[Entry]:
    """A folder that is not entered is listed as a file, and one that cannot be has size -1."""
    found = []

    def refuse(error: OSError) -> None:
        if (path := Path(error.filename)) == root:
            raise error
        refusal = partial(_refuse, f"The folder cannot be opened: {error.strerror}.")
        found.append(Entry(f"{path.relative_to(root).as_posix()}/…", "", 0, -1, 0, refusal))

    for folder, folders, names in os.walk(root, onerror=refuse):
        is_environment = not _MARKS_AN_ENVIRONMENT.isdisjoint(folders + names)
        folders[:] = [name for name in folders if Path(folder, name) != skip]
        names += [
            name
            for name in folders
            if Path(folder, name).is_symlink() or _is_clutter(name, is_environment)
        ]
        folders[:] = set(folders).difference(names)
        paths = (Path(folder, name) for name in names)
        found += [_disk_entry(path, path.relative_to(root).as_posix()) for path in paths]
    return found


def _disk_entry(path: Path, name: str) -> Entry:
    def opened() -> IO[bytes]:
        if path.is_symlink() or not path.is_file():
            raise Unreadable("It is a link or a device, not a file.")
        return path.open("rb")

    try:
        facts = path.lstat()
    except OSError:
        return Entry(name, name, 0, 0, 0, opened)
    return Entry(name, name, facts.st_mtime, facts.st_size, facts.st_size, opened)


def _swells(entry: Entry) -> bool:
    return entry.size > 50 * entry.packed_size


@contextlib.contextmanager
def _failing_clearly() -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except DAMAGE as error:
        if cause := getattr(error, "strerror", None):
            raise Unreadable(f"It cannot be opened: {cause}.") from None
        raise Unreadable("It is damaged in its archive, or needs a password.") from None


def _refuse(reason: str) -> NoReturn:
    raise Unreadable(reason)


def _tidy(name: str) -> PurePosixPath:
    name = " ".join(printable(name).splitlines())
    return PurePosixPath(unicodedata.normalize("NFC", name).replace("\\", "/"))
