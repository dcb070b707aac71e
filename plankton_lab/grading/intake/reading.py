"""A notebook's cells, from the bytes of an .ipynb or a jupytext file. Outputs are never read."""

import base64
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
_CONFLICT = re.compile(r"^<{7} .*?\n(.*?)^={7}\n.*?^>{7} .*?\n", re.M | re.S)


class Cell(NamedTuple):
    is_code: bool
    source: str
    illustrated: str = ""  # the source with its pasted pictures inline, if it has any


class Unreadable(ValueError):
    """The file is not a notebook, or too little of it is left."""


def read_cells(name: str, data: bytes) -> tuple[list[Cell], list[str]]:
    """The cells of the file called `name`, and notes on what had to be mended or guessed."""
    encoding, notes = evident_encoding(data), []
    if encoding is None:
        notes.append("The file is not in UTF-8. It was read as Windows-1252: check its accents.")
    text = data.decode(encoding, "replace") if encoding else _mixed(data)
    text = _plain_lines(text).replace("\0", "", _STRAY_NULS).strip("\ufeff\0\x1a")
    suffix = PurePosixPath(name).suffix.lower()
    if not text.strip():
        raise Unreadable("The file is empty.")
    if start := _JSON.search(text[:1000]):
        cells = _from_json(text[start.start() :], notes)
    elif "\0" in text or re.match(r"\s*(%PDF|<!doctype|<html)", text, re.I):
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
    if sum(len(cell.source) for cell in cells) > MAX_TEXT_CHARACTERS:
        raise Unreadable(f"Its cells hold over {MAX_TEXT_CHARACTERS:,} characters.")
    return cells, notes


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
            text = _CONFLICT.sub(r"\1", text)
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
