"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import locale
import os
import re
import shutil
import time
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

_Result = TypeVar("_Result")

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4)
_USUAL = set("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ‘’“”„«»–—…°±µ×·²³½€£§¿¡\xa0")


class ChangedMeanwhile(OSError):
    """Another program saved the file after it was read."""


def evident_encoding(data: bytes) -> str | None:
    """The encoding that the bytes themselves show, or None for a legacy code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) > 3 and (data[0] == data[2] == 0 or data[1] == data[3] == 0):
        return "utf-16-le" if data[0] else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def likely_code_page(data: bytes) -> str:
    """This computer's own code page if that fits, else the western one that reads best."""
    readings = {}
    for encoding in (locale.getencoding(), "cp1252", "mac_roman"):
        try:
            readings[encoding] = data.decode(encoding)
        except (UnicodeDecodeError, LookupError):
            continue
    if (first := next(iter(readings))) not in ("cp1252", "mac_roman"):
        return first
    ends_lines_like_a_mac = data.count(b"\r") > 2 * data.count(b"\r\n")
    return min(
        readings, key=lambda e: (_oddness(readings[e]), (e == "mac_roman") != ends_lines_like_a_mac)
    )


def _oddness(text: str) -> int:
    """How many of the characters beyond ASCII stand where no western language would put them."""
    text, count = f" {text} ", 0
    for match in re.finditer(r"[^\0-\x7f]", text):
        before, sign, after = text[match.start() - 1], match[0], text[match.end()]
        count += sign.lower() not in _USUAL
        if sign.isalpha():
            is_alone = not before.isalpha() and not after.isalpha()
            count += sign.isupper() and before.islower() or is_alone and sign not in "àèéåÀÈÉµ"
        elif sign == "’":
            count -= bool(re.match(r"(s|t|re|ll|ve)\b", text[match.end() : match.end() + 3]))
        else:
            count += before.isalpha() and after.isalpha() and sign != "\xa0"
    return count


def printable(text: str) -> str:
    """Text without what would upset a terminal or could not be saved, such as half an emoji."""
    return re.sub(
        "[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]", "\ufffd", text
    )


def write_atomically(
    path: Path, content: str | bytes, *, was: bytes | None = None, patient: bool = True
) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or the new.

    With `was`, the file is replaced only if it still holds those bytes. A caller that will try
    again by itself need not be `patient` with a locked file.
    """
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    path = path.resolve()
    if patiently(lambda: bytes_of(path)) == data and path.is_file():
        return  # and so a file that is open in a spreadsheet need not be closed
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")

    def replace() -> None:
        if was is not None and bytes_of(path) != was:
            raise ChangedMeanwhile(f"{path.name} was saved by another program just now")
        partial.replace(path)

    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if os.name == "posix" and path.exists():
            shutil.copymode(path, partial)  # marks that were private stay so
        patiently(replace, _PAUSES if patient else _PAUSES[:2])
    finally:
        patiently(lambda: partial.unlink(missing_ok=True))


def bytes_of(path: Path) -> bytes:
    """What a file holds, which is nothing if it is missing."""
    return path.read_bytes() if path.is_file() else b""


def patiently(action: Callable[[], _Result], pauses: Sequence[float] = _PAUSES) -> _Result:
    """Try for a second, since on Windows scanners and sync clients hold a new file briefly."""
    for pause in pauses:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()
