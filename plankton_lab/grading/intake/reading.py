"""A notebook's cells, from the bytes of an .ipynb or a jupytext file. Outputs are never read."""

import base64
import difflib
import json
import re
import warnings
from pathlib import PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import quote

import jupytext

from ..text import evident_encoding

MAX_FILE_BYTES = 100 * 1024**2
MAX_TEXT_CHARACTERS = 1_000_000

_MARKDOWN = {".md": "md", ".markdown": "md", ".myst": "md", ".rmd": "Rmd", ".qmd": "Rmd"}
# Some extensions are what a browser or an editor added. The content decides the format.
NOTEBOOK_SUFFIXES = {".ipynb", ".json", ".py", ".txt", "", *_MARKDOWN}

_CELL_MARKER = re.compile(r"^(?=# ?%%(?:\s|$))", re.M)
_JSON = re.compile(r'\A\s*\{|^\{\s*"(cells|metadata|nbformat)"', re.M)  # maybe after a remark
_PICTURE = re.compile(r"data:image/[\w+]+;base64,[\w+/=]+")
_MOST_USES = 3  # of one attachment, so that a small file cannot swell
_STRAY_NULS = 10  # more than these make a file binary
_CONFLICT = re.compile(r"(?:# )?(<{7}|\|{7}|={7}|>{7})(?: .*|)")
_UNPACK = "which is not opened here. Unpack it in its place, and grade again."
_EXPORT = "which cannot be run. Ask for the .ipynb file."
_OTHER_FORMATS = {
    ".7z": f"a 7-Zip archive, {_UNPACK}",
    ".rar": f"a RAR archive, {_UNPACK}",
    **dict.fromkeys((".zst", ".zipx", ".sitx", ".dmg", ".cab", ".lz"), f"an archive, {_UNPACK}"),
    ".pdf": f"a PDF, {_EXPORT}",
    ".html": f"a web page, {_EXPORT}",
    **dict.fromkeys((".doc", ".docx", ".odt", ".pages", ".rtf"), f"a document, {_EXPORT}"),
    **dict.fromkeys((".png", ".jpg", ".jpeg", ".heic"), f"a picture, {_EXPORT}"),
    **dict.fromkeys((".lnk", ".url", ".webloc"), "only a shortcut. Ask for the file itself."),
}
_SIGNATURES = {b"7z\xbc\xaf": ".7z", b"Rar!": ".rar", b"%PDF": ".pdf", b"{\\rt": ".rtf"}


class Cell(NamedTuple):
    is_code: bool
    source: str
    illustrated: str = ""  # the source with its pasted pictures inline, if it has any


class Unreadable(ValueError):
    """The file is not a notebook, or too little of it is left."""


def read_cells(name: str, data: bytes) -> tuple[list[Cell], list[str]]:
    """The cells of the file called `name`, and notes on what had to be mended or guessed."""
    if data.startswith(b"PK\x03\x04"):
        raise Unreadable("The file is a zip. Rename it to end in .zip.")
    if data[:4] in _SIGNATURES:
        raise Unreadable(f"The file {other_format(_SIGNATURES[data[:4]])}")
    text, notes = decoded(data)
    if not text.strip():
        raise Unreadable("The file is empty.")
    suffix = PurePosixPath(name).suffix.lower()
    try:
        versions = [_cells(suffix, side, notes) for side in _sides(text)]
    except Unreadable:
        if len(_sides(text)) == 1:
            raise
        raise Unreadable(
            "The file holds a git merge conflict (lines that start with <<<<<<<), and cannot be "
            "read. Resolve the conflict, and save it again."
        ) from None
    merged = _together(*versions)
    cells = [
        cell if side == cell.source else Cell(cell.is_code, side)
        for cell in merged
        for side in _sides(cell.source)
    ]
    if len(versions) > 1 or len(cells) > len(merged):
        notes.append(
            "The file is damaged by a git merge conflict. Both sides were read, and of two "
            "answers the better counts."
        )
    if sum(len(cell.source) for cell in cells) > MAX_TEXT_CHARACTERS:
        raise Unreadable(f"Its cells hold over {MAX_TEXT_CHARACTERS:,} characters.")
    return cells, list(dict.fromkeys(notes))


def decoded(data: bytes) -> tuple[str, list[str]]:
    """A file's text, with a note if its encoding had to be guessed."""
    encoding, notes = evident_encoding(data), []
    if encoding is None:
        notes.append("The file is not in UTF-8. It was read as Windows-1252: check its accents.")
    text = data.decode(encoding, "replace") if encoding else _mixed(data)
    return _plain_lines(text).replace("\0", "", _STRAY_NULS).strip("\ufeff\0\x1a"), notes


def other_format(suffix: str) -> str:
    """The end of a sentence on what such a file is, and what to do. Empty if that is not known."""
    return f"is {_OTHER_FORMATS[suffix]}" if suffix in _OTHER_FORMATS else ""


def _sides(text: str) -> list[str]:
    """The two texts of a merge conflict, or the text alone. Either may be the student's."""
    if "<<<<<<<" not in text or ">>>>>>>" not in text:
        return [text]
    sides: dict[str, list[str]] = {"<": [], "=": []}
    state, conflicts = ">", 0
    for line in text.split("\n"):
        marker = _CONFLICT.fullmatch(line)
        if marker and state + line.lstrip("# ")[0] in ("><", "<|", "<=", "|=", "=>"):
            state = marker[1][0]
            conflicts += state == ">"
            continue
        for side, lines in sides.items():
            if state in (side, ">"):
                lines.append(line)
    return ["\n".join(lines) for lines in sides.values()] if conflicts else [text]


def _together(one: list[Cell], other: list[Cell] | None = None) -> list[Cell]:
    """The cells of two versions in their order, and those that both have only once."""
    if other is None:
        return one
    return [
        cell
        for kind, a, b, c, d in difflib.SequenceMatcher(None, one, other).get_opcodes()
        for cell in one[a:b] + (other[c:d] if kind != "equal" else [])
    ]


def _cells(suffix: str, text: str, notes: list[str]) -> list[Cell]:
    if start := _JSON.search(text[:1000]):
        cells = _from_json(text[start.start() :], notes)
    elif "\0" in text or re.match(
        r"\s*(%PDF|<!doctype|<html|<\?xml|<head|<meta|<div|<p>)", text, re.I
    ):
        raise Unreadable("The file is not a notebook, but a web page, a PDF or the like.")
    elif len(text) > MAX_TEXT_CHARACTERS:
        cells = [Cell(True, text)]  # refused below, without the cost of parsing it
    elif suffix in _MARKDOWN or suffix != ".py" and re.search("^```", text, re.M):
        cells = _from_markdown(text, _MARKDOWN.get(suffix, "md"))
    elif _CELL_MARKER.search(text):
        # Cell by cell, or one unclosed quote would swallow all the cells below it.
        cells = [c for part in _CELL_MARKER.split(text) for c in _from_text(part, "py:percent")]
    else:
        cells = _from_text(text, "py:light")
    return cells


def _mixed(data: bytes) -> str:
    """UTF-8 where it can be, so that one stray byte does not change the student's name."""
    return re.sub(
        "[\udc80-\udcff]+",
        lambda rest: rest[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"),
        data.decode("utf-8", "surrogateescape"),
    )


def _from_json(text: str, notes: list[str]) -> list[Cell]:
    # Not nbformat's reader: a notebook that breaks the schema still holds good answers.
    decoder = json.JSONDecoder(strict=False)
    try:
        try:
            notebook = decoder.decode(text)
        except ValueError:
            start = text.index("[", text.index('"cells"'))
            notebook = {"cells": decoder.raw_decode(text, start)[0]}
            notes.append("The file is damaged, but its cells could be read.")
        sheets = notebook.get("worksheets") or [notebook]
        return [
            _cell(cell) for sheet in sheets for cell in sheet["cells"] if isinstance(cell, dict)
        ]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise Unreadable(
            "The file is not a whole notebook. It may have been cut short: save it again."
        ) from None


def _from_markdown(text: str, form: str) -> list[Cell]:
    # MyST's cells become plain fences, which need no further package to read.
    text = re.sub(r"^(`{3,})\{code-cell\}.*\n(:\w.*\n)*", r"\1python\n", text, flags=re.M)
    return _from_text(re.sub(r"^\+\+\+.*$", "\n", text, flags=re.M), form)


def _from_text(text: str, form: str) -> list[Cell]:
    # The header says nothing that is needed, and a damaged one would stop jupytext.
    text = re.sub(r"\A\s*(# )?---\n.*?^(# )?---$", "", text, flags=re.M | re.S)
    try:
        with warnings.catch_warnings(action="ignore"):
            return [_cell(cell) for cell in jupytext.reads(text, fmt=form).cells]
    except Exception:  # jupytext has no error of its own; what is code will still be found
        return [Cell(True, text)]


def _cell(cell: dict[str, Any]) -> Cell:
    source = cell.get("source") or cell.get("input") or ""
    text = "".join(map(str, source)) if isinstance(source, list) else str(source)
    text = _plain_lines(text).encode("utf-8", "replace").decode()
    # A pasted picture can outweigh all the rest.
    source = _PICTURE.sub("picture", text)
    if cell.get("cell_type", "code") == "code":
        return Cell(True, source)
    illustrated = _with_pictures(text, cell.get("attachments"))
    return Cell(False, source, illustrated if _PICTURE.search(illustrated) else "")


def _with_pictures(text: str, attachments: Any) -> str:
    """Markdown in which each pasted picture is a data URI, however the editor put it in."""
    for name, forms in attachments.items() if isinstance(attachments, dict) else ():
        for kind, data in forms.items() if isinstance(forms, dict) else ():
            content = "".join(map(str, data)) if isinstance(data, list) else str(data)
            if "<svg" in content:
                content = base64.b64encode(content.encode("utf-8", "replace")).decode()
            uri = f"data:{kind};base64,{''.join(content.split())}"
            names = "|".join(
                re.escape(n)
                for n in (name, name.replace(" ", "%20"), quote(name, errors="replace"))
            )
            if _PICTURE.fullmatch(uri):
                text = re.sub(
                    rf"""<?attachment:({names})>?(?=[\s)"'])""", uri, text, count=_MOST_USES
                )
    return re.sub(
        rf"""(?i)<img\s[^<>]{{,200}}?src=["']({_PICTURE.pattern})["'][^<>]*>""", r"![](\1)", text
    )


def _plain_lines(text: str) -> str:
    return re.sub(r"\r+\n?", "\n", text)
