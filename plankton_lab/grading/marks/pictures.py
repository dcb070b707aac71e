"""Pictures pasted into written answers. Each is kept once, as a file named after its content."""

import base64
import hashlib
import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageOps

from ..text import write_atomically

_INLINE = re.compile(r"data:image/[\w+]+;base64,([\w+/=]+)")
_ADDRESS = re.compile(r"picture:([0-9a-f]{16})")
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF")
_LONGEST_SIDE = 1600
_SMALL_BYTES = 300_000
_MOST_PIXELS = 60_000_000  # a small file can unfold to more than the memory holds


def set_apart(source: str) -> tuple[str, dict[str, str]]:
    """The text with a short address in the place of each picture, and the pictures by name."""
    found = {}

    def address(picture: re.Match[str]) -> str:
        found[name := hashlib.sha256(picture[1].encode()).hexdigest()[:16]] = picture[1]
        return f"picture:{name}"

    return _INLINE.sub(address, source), found


@dataclass(frozen=True)
class Pictures:
    folder: Path

    def keep(self, answer: str, found: dict[str, str]) -> None:
        """Store those of the pictures that this answer shows."""
        for name in found.keys() & _ADDRESS.findall(answer):
            if not (self.folder / name).exists() and (uri := _for_a_page(found[name])):
                write_atomically(self.folder / name, uri)

    def data_uri(self, address: str) -> str:
        match = _ADDRESS.fullmatch(address)
        if not match or not (self.folder / match[1]).is_file():
            return ""
        return (self.folder / match[1]).read_text(encoding="ascii")


def _for_a_page(encoded: str) -> str:
    """A data URI, with a phone's photograph turned upright and made small. Empty if damaged."""
    try:
        data = base64.b64decode(encoded + "==")
        if b"<svg" in data[:1000] and len(data) < 10 * _SMALL_BYTES:
            return _uri("svg+xml", data)  # as a picture, it can neither run nor fetch anything
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
            image.draft(None, (_LONGEST_SIDE, _LONGEST_SIDE))
            if image.width * image.height > _MOST_PIXELS:
                return ""
            image.load()
            if image.format in _FORMATS[:4] and len(data) < _SMALL_BYTES:
                return _uri(image.format.lower(), data)
            upright = (ImageOps.exif_transpose(image) or image).convert("RGBA")
        upright.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        paper = Image.new("RGB", upright.size, "white")
        paper.paste(upright, mask=upright)
        paper.save(smaller := io.BytesIO(), "JPEG", quality=85)
        return _uri("jpeg", smaller.getvalue())
    except Exception:  # Pillow's decoders raise errors of many kinds
        return ""


def _uri(kind: str, data: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
