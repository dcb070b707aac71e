"""From a file to rows of cells."""

import csv
import io
import re
import zipfile
from collections.abc import Sequence
from datetime import date, time
from pathlib import Path
from typing import Any

from .numbers import is_value

LARGEST_FILE = 20 * 1024**2
# A row's number in the file, and its cells: text, or a spreadsheet's own numbers.
Row = tuple[int, list[Any]]

_CODE_PAGES = ("cp1252", "mac_roman", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk")
# Ways to split at spaces: a word with its unit, a date with its hour, or words that one space joins.
_WORD = r'"[^"]*"|\S+(?: [(\[][^)\]]{0,40}[)\]])?'
_WORDS = (_WORD, rf"\S+ \d\d?:\d\d\S*(?: [AP]M)?|{_WORD}", r"\S+(?: \S+)*")


def contents(path: Any) -> bytes:
    """The bytes of a file, given by its path or open."""
    if not hasattr(path, "read"):
        if not (file := Path(path).expanduser()).is_file():
            raise FileNotFoundError(f"There is no file {str(path)!r}. Save it in {Path.cwd()}.")
        with file.open("rb") as opened:
            return contents(opened)
    raw = path.read(LARGEST_FILE + 1)
    _refuse_large(len(raw))
    return raw.encode() if isinstance(raw, str) else raw


def _refuse_large(size: int) -> None:
    if size > LARGEST_FILE:
        raise ValueError(
            f"The file is too large: the limit is {LARGEST_FILE // 1024**2} MB, unpacked. Save only "
            "the rows and columns that you need, or read it with pandas and use plab.Observations."
        )


def decoded(raw: bytes, encoding: str | None, headings: Sequence[str], notes: list[str]) -> str:
    """The text. Among the old code pages, the right one is that which spells the `headings`."""
    if encoding is None and raw.startswith((b"\xff\xfe", b"\xfe\xff")):
        encoding = "utf-32" if raw[2:4] == b"\0\0" else "utf-16"
    elif encoding is None and raw.count(0) > len(raw) / 4:
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        texts = {
            name: raw.decode(name, "replace") for name in filter(None, [encoding, *_CODE_PAGES])
        }
        encoding = max(texts, key=lambda name: sum(word in texts[name] for word in headings))
        text = texts[encoding]
        notes.append(f"Read as {encoding}. If letters look wrong, give encoding=.")
    if re.search(r"[\0-\x08]", text):
        raise ValueError("This is neither text nor a .xlsx workbook. Save it as one, or as .csv.")
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def splittings(text: str, headings: Sequence[str]) -> tuple[str, list[list[Row]]]:
    """The separator that leaves most in numbers and dates, and each way to split by it."""
    if block := re.match(r"\s*/\*.*?\*/", text, re.S):
        text = "# comment\n" * block[0].count("\n") + text[block.end() :]
    lines = text.split("\n")
    sample = [line for line in lines if line.strip()][-200:]

    def in_values(separator: str) -> float:
        rows = [cells for _, cells in _split(sample, separator, _WORD) if len(cells) > 1]
        letters = sum(len(cell) for cells in rows for cell in cells if is_value(cell))
        return letters * (0.7 if separator == " " else 1)  # remarks have spaces and numbers too

    separator = max("\t;,| ", key=in_values)
    known = "".join(rf"{re.escape(words)}(?!\S| [(\[])|" for words in headings if " " in words)
    ways = _WORDS if separator == " " else _WORDS[:1]
    return separator, [_split(lines, separator, known + word) for word in ways]


def _split(lines: list[str], separator: str, word: str) -> list[Row]:
    if separator == " ":
        # Some archives put commas between the headings, and spaces between the values.
        listed = re.compile(r"[^\W\d],|, *[^\W\d]").search
        table = (line.split(",") if listed(line) else re.findall(word, line) for line in lines)
        return [
            (i, [cell.strip().strip('"') for cell in cells]) for i, cells in enumerate(table, 1)
        ]
    dialect: dict[str, Any] = {"delimiter": separator, "skipinitialspace": True}
    try:
        reader = csv.reader((f"{line}\n" for line in lines), strict=True, **dialect)
        rows = [(reader.line_num, cells) for cells in reader]
        broken = (cell for _, cells in rows for cell in cells if "\n" in cell)
        if any(
            is_value(part) for cell in broken for part in re.split(f"[\n{separator}]", cell)[1:]
        ):
            raise csv.Error
    except csv.Error:  # a stray quotation mark must not swallow the lines below it
        limit = csv.field_size_limit()
        rows = [(i, next(csv.reader([line[:limit]], **dialect))) for i, line in enumerate(lines, 1)]
    return [(i, [" ".join(cell.split()) for cell in cells]) for i, cells in rows]


def sheets(raw: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet of a workbook."""
    try:
        import openpyxl
    except ImportError:
        raise ImportError(
            "A .xlsx file needs `%pip install openpyxl`. Or save it as .csv."
        ) from None
    found: dict[str, list[Row]] = {}
    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        _refuse_large(size)
        for page in openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True):
            page.reset_dimensions()  # some programs state a sheet's size wrongly
            rows, width = [], 0
            for line, values in enumerate(page.values, 1):
                if values:
                    rows.append((line, [_cell(value) for value in values]))
                    _refuse_large(8 * len(rows) * (width := max(width, len(values))))
            found[page.title] = [(i, cells + [""] * (width - len(cells))) for i, cells in rows]
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise ValueError(
            "This is not a whole .xlsx workbook. Save it as one, or as .csv."
        ) from None
    return found


def _cell(value: Any) -> Any:
    if type(value) in (int, float):
        return float(value)
    text = value.isoformat() if isinstance(value, date | time) else "" if value is None else value
    return " ".join(str(text).split())
