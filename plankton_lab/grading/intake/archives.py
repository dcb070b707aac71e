"""What a zip or a tar holds. Nothing is unpacked under a name that the archive chose."""

import bz2
import contextlib
import gzip
import itertools
import lzma
import re
import tarfile
import tempfile
import time
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from .reading import Unreadable

MAX_UNPACKED_BYTES = 2 * 1024**3
SUFFIXES = {".zip", ".tar", ".gz", ".tgz", ".bz2", ".tbz2", ".xz", ".txz"}
DAMAGE = (
    zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError,
    RuntimeError, EOFError, OSError, ValueError,
)  # fmt: skip
_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZ": bz2, b"\xfd7": lzma}
_ESCAPE = re.compile(r"^[/\\]|^[A-Za-z]:|(^|[/\\])\.\.([/\\]|$)")
# Windows writes a zip's names in the computer's own code page, and does not say which.
CODE_PAGES = ("cp850", "cp852", "cp857", "cp1252", "cp866", "cp932", "gbk")


@dataclass(frozen=True)
class Entry:
    """A file in a folder or an archive. `former_name` is how the first release read its name."""

    name: str
    former_name: str
    modified: float
    size: int
    packed_size: int
    open: Callable[[], IO[bytes]]


@contextlib.contextmanager
def entries_of(file: IO[bytes], name: str) -> Iterator[list[Entry]]:
    """The files in an archive of any kind, whatever it is called. May raise Unreadable."""
    with contextlib.ExitStack() as stack:
        try:
            start = file.read(2)
            file.seek(0)
            if start not in _COMPRESSED and not name.lower().endswith(".tar"):
                entries = _zip_entries(stack.enter_context(zipfile.ZipFile(file)))
            else:
                if start in _COMPRESSED:
                    packed = stack.enter_context(_COMPRESSED[start].open(file))
                    file = stack.enter_context(spooled(packed))
                entries = _tar_entries(file, name)
        except Unreadable:
            raise
        except DAMAGE:
            raise Unreadable("It is damaged, or not an archive. Download it again.") from None
        if leaving := next((e.name for e in entries if _ESCAPE.search(e.name)), None):
            raise Unreadable(f"The path {leaving!r} leaves its folder, as no platform's would.")
        yield entries


@contextlib.contextmanager
def spooled(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    """A copy in which one can move back and forth quickly. A large one is kept on disk."""
    with tempfile.SpooledTemporaryFile(32 * 1024**2) as copy:
        while chunk := stream.read(1024**2):
            copy.write(chunk)
            if copy.tell() > MAX_UNPACKED_BYTES:
                raise Unreadable(f"It unpacks to over {MAX_UNPACKED_BYTES // 1024**3} GB.")
        copy.seek(0)
        yield copy


def _tar_entries(file: IO[bytes], name: str) -> list[Entry]:
    if name.lower().endswith((".gz", ".bz2", ".xz")) and not tarfile.is_tarfile(file):
        size = file.seek(0, 2)  # one compressed file, such as lab.ipynb.gz
        file.seek(0)
        return [Entry(name.rpartition(".")[0], "", 0, size, 0, lambda: file)]
    archive: Any = tarfile.open(fileobj=file, mode="r:", encoding="utf-8")  # noqa: SIM115
    return [
        Entry(member.name, "", member.mtime, member.size, 0, partial(archive.extractfile, member))
        for member in archive
        if member.isfile()
    ]


def _zip_entries(archive: zipfile.ZipFile) -> list[Entry]:
    listed = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    stated = [_stated_name(entry) for entry in listed]
    legacy = [entry for entry, name in zip(listed, stated, strict=True) if name is None]
    code_page = _likely_code_page([_raw_name(entry) for entry in legacy[:500]])
    return [
        Entry(
            name or _unicode_path(entry) or _raw_name(entry).decode(code_page, "replace"),
            name or entry.filename,
            _time(entry),
            entry.file_size,
            entry.compress_size,
            partial(_open, archive, entry),
        )
        for entry, name in zip(listed, stated, strict=True)
    ]


def _open(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    # Only these two can be unpacked a little at a time, whatever size the zip declares.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable("It is packed in an unusual way. Unpack the zip, and name the folder.")
    return archive.open(entry)


def _raw_name(entry: zipfile.ZipInfo) -> bytes:
    return entry.orig_filename.encode("cp437")


def _stated_name(entry: zipfile.ZipInfo) -> str | None:
    try:  # macOS writes UTF-8 without saying so
        return entry.filename if entry.flag_bits & 0x800 else _raw_name(entry).decode("utf-8")
    except UnicodeError:
        return None


def _unicode_path(entry: zipfile.ZipInfo) -> str:
    """The second, UTF-8 name that WinRAR, 7-Zip and Info-ZIP add."""
    extra = entry.extra
    while len(extra) > 4:
        end = 4 + int.from_bytes(extra[2:4], "little")
        if extra[:2] == b"up":
            return extra[9:end].decode("utf-8", "replace")
        extra = extra[end:]
    return ""


def _likely_code_page(names: Sequence[bytes]) -> str:
    return min(
        CODE_PAGES, key=lambda page: sum(_oddness(n.decode(page, "replace")) for n in set(names))
    )


def _oddness(name: str) -> int:
    """Counts signs that are no letters, and changes of script or case in the middle of a word."""

    def script(letter: str) -> str:
        found = unicodedata.name(letter, "").partition(" ")[0]
        return "CJK" if found in ("HIRAGANA", "KATAKANA") else found

    count = 0
    for before, sign in itertools.pairwise(f" {name}"):
        if not sign.isascii():
            count += 2 * (not sign.isalpha() or script(sign) not in ("LATIN", "CYRILLIC", "CJK"))
        if before.isalpha() and sign.isalpha() and not (before + sign).isascii():
            count += script(before) != script(sign) or before.islower() and sign.isupper()
    return count


def _time(entry: zipfile.ZipInfo) -> float:
    try:
        return time.mktime((*entry.date_time, 0, 0, -1))
    except (OverflowError, ValueError):
        return 0.0
