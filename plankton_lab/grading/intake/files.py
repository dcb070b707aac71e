"""The files in a folder or a zip. Nothing is ever unpacked, and nothing there is changed."""

import contextlib
import io
import lzma
import os
import re
import time
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from ...workbook.course import HANDED_OUT
from ..text import printable
from .reading import MAX_FILE_BYTES, Unreadable

MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_ENTRIES = 20_000
_MAX_NESTING = 3
_BAD_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    RuntimeError,
    EOFError,
    OSError,
    ValueError,
)
_CLUTTER = {"__macosx", "__pycache__", "site-packages", "node_modules"}


@dataclass(frozen=True)
class File:
    """`read` works only until the next file is asked for, and may raise Unreadable."""

    path: PurePosixPath
    modified: float
    read: Callable[[], bytes]

    @property
    def was_handed_out(self) -> bool:
        """Part of a hand-out's copy of the course, which is never used."""
        return HANDED_OUT in (part.lower() for part in self.path.parts[:-1])

    @property
    def is_clutter(self) -> bool:
        """Left by a program, such as Jupyter's checkpoints."""
        return any(part.startswith(".") or part.lower() in _CLUTTER for part in self.path.parts)


def files_in(source: Path, skip: Path) -> Iterator[File]:
    """Every file, those inside zips included, but for the folder `skip`."""
    walk = _Walk()
    if source.is_dir():
        yield from walk.folder(source, skip)
    elif not source.is_file():
        raise ValueError(f"There is no {source}. Name the zip or the folder of hand-ins.")
    elif source.suffix.lower() == ".zip" or zipfile.is_zipfile(source):
        try:
            archive = walk.opened(source)
        except Unreadable as error:
            raise ValueError(f"{source.name} is refused. {error}") from None
        yield from walk.archive(archive, PurePosixPath(), 1)
    else:
        yield File(_tidy(source.name), source.stat().st_mtime, partial(_read_file, source))


class _Walk:
    def __init__(self) -> None:
        self._bytes = self._entries = 0  # of all the zips together, so that nesting gains nothing

    def folder(self, root: Path, skip: Path) -> Iterator[File]:
        for folder, folders, names in os.walk(root):
            links = [name for name in folders if Path(folder, name).is_symlink()]
            folders[:] = sorted(name for name in folders if Path(folder, name) != skip)
            for path in (Path(folder, name) for name in sorted(names + links)):
                file = File(
                    _tidy(path.relative_to(root).as_posix()),
                    path.lstat().st_mtime,
                    partial(_read_file, path),
                )
                yield from self._or_its_contents(file, 0, path if _is_plain(path) else None)

    def archive(
        self, archive: zipfile.ZipFile, inside: PurePosixPath, depth: int
    ) -> Iterator[File]:
        with archive:
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
                if not entry.filename.endswith(("/", "\\")):
                    read = partial(_read_entry, archive, entry)
                    file = File(inside / _tidy(_entry_name(entry)), _entry_time(entry), read)
                    yield from self._or_its_contents(file, depth)

    def _or_its_contents(
        self, file: File, depth: int, on_disk: Path | None = None
    ) -> Iterator[File]:
        if file.path.suffix.lower() != ".zip" or file.is_clutter:
            yield file
            return
        try:
            if depth >= _MAX_NESTING:
                raise Unreadable("It lies too deep in other zips.")
            archive = self.opened(on_disk or io.BytesIO(file.read()))
        except Unreadable as error:
            yield File(file.path, file.modified, partial(_refuse, f"The zip is refused. {error}"))
        else:
            yield from self.archive(archive, file.path, depth + 1)

    def opened(self, source: Path | io.BytesIO) -> zipfile.ZipFile:
        try:
            archive = zipfile.ZipFile(source)
        except _BAD_ZIP:
            raise Unreadable("It is damaged, or not a zip. Download it again.") from None
        entries = archive.infolist()
        size, count = self._bytes + sum(e.file_size for e in entries), self._entries + len(entries)
        escape = re.compile(r"^[/\\]|^[A-Za-z]:|(^|[/\\])\.\.([/\\]|$)")
        if leaving := next((e.filename for e in entries if escape.search(e.filename)), None):
            problem = f"The path {leaving!r} leaves its folder, as no platform's would."
        elif size > MAX_UNPACKED_BYTES or count > MAX_ENTRIES:
            problem = (
                f"It unpacks to {size / 1024**3:.1f} GB in {count} files, and the limit is "
                f"{MAX_UNPACKED_BYTES // 1024**3} GB in {MAX_ENTRIES}. If you trust it, unpack it "
                "and name the folder."
            )
        else:
            self._bytes, self._entries = size, count
            return archive
        archive.close()
        raise Unreadable(problem)


def _is_plain(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def _read_file(path: Path) -> bytes:
    if not _is_plain(path):
        raise Unreadable("It is a link or a device, not a file.")
    try:
        _require_small(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise Unreadable(f"It cannot be opened: {error.strerror}.") from None


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    _require_small(entry.file_size)
    # Only these two can be unpacked a little at a time, whatever size the zip declares.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable("It is packed in an unusual way. Unpack the zip, and name the folder.")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except _BAD_ZIP:
        raise Unreadable("It is damaged in the zip, or needs a password.") from None


def _require_small(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise Unreadable(f"It is over {MAX_FILE_BYTES // 1024**2} MB. Clear its outputs.")


def _refuse(reason: str) -> bytes:
    raise Unreadable(reason)


def _entry_name(entry: zipfile.ZipInfo) -> str:
    if not entry.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        with contextlib.suppress(UnicodeError):
            return entry.filename.encode("cp437").decode("utf-8")
    return entry.filename


def _entry_time(entry: zipfile.ZipInfo) -> float:
    try:
        return time.mktime((*entry.date_time, 0, 0, -1))
    except (OverflowError, ValueError):
        return 0.0


def _tidy(name: str) -> PurePosixPath:
    name = " ".join(printable(name).splitlines())
    return PurePosixPath(unicodedata.normalize("NFC", name).replace("\\", "/"))
