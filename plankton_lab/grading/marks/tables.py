"""CSV files as spreadsheets save them, in any locale."""

import codecs
import csv
import io
import locale
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..text import evident_encoding, likely_code_page, patiently

_DELIMITERS = ",;\t|"
# As in LibreOffice's Err:502.
_ERROR = "Err\\w*|Fehler|Fout|Fe[ij]?l|Virhe|Błąd|Chyba|Hiba|Hata|Ошибка|エラー|错误"
_LONGEST_CELL = 2**31 - 1  # Moodle puts whole pictures into one


@dataclass
class Table:
    """A file's rows, with all that is needed to write it back in the same style."""

    rows: list[list[str]]
    header_at: int = 0
    delimiter: str = ","
    encoding: str = "utf-8-sig"  # without the mark, Excel takes UTF-8 for a code page
    newline: str = "\r\n"
    quote_all: bool = False
    warning: str = ""
    as_read: bytes = b""

    @property
    def header(self) -> list[str]:
        return self.rows[self.header_at]

    def as_bytes(self) -> bytes:
        text = io.StringIO()
        quoting: Any = csv.QUOTE_ALL if self.quote_all else csv.QUOTE_MINIMAL
        for row in self.rows:
            if row[:1] and re.fullmatch("sep=.?", row[0]):  # Excel's hint must stay bare
                text.write(f"sep={self.delimiter}{self.newline}")
                continue
            line = io.StringIO()  # written with both line endings, so that either is quoted
            csv.writer(line, delimiter=self.delimiter, quoting=quoting).writerow(row)
            text.write(line.getvalue()[:-2] + self.newline)
        try:
            return text.getvalue().encode(self.encoding)
        except UnicodeEncodeError:  # the file's own encoding cannot hold what has been added
            return text.getvalue().encode("utf-8-sig", "replace")


def read_table(
    path: Path, is_header: Callable[[list[str]], bool], expected: str, encoding: str | None = None
) -> Table:
    """Read a CSV file, finding its encoding, its delimiter and, by `is_header`, its first row."""
    data, warning = patiently(path.read_bytes), ""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{path.name} is a workbook. In your spreadsheet, save it as CSV UTF-8.")
    if encoding is None and evident_encoding(data) is None:
        warning = (
            f"{path.name} is not in UTF-8, and was read as {likely_code_page(data)}. If accents "
            "come out wrong, save it as CSV UTF-8, or name its code page with --encoding."
        )
    encoding = evident_encoding(data) or encoding or likely_code_page(data)
    try:
        text = data.decode(codecs.lookup(encoding).name).lstrip("\ufeff").rstrip("\0\x1a")
    except (LookupError, UnicodeError):
        raise ValueError(
            f"{path.name} cannot be read as {encoding}. Save it as CSV UTF-8."
        ) from None
    if encoding == "utf-8" and data.isascii():
        encoding = "ascii"
    csv.field_size_limit(_LONGEST_CELL)
    text = text.replace("\r\r\n", "\r\n")
    ending = re.search(r"\r\n|\n|\r", text)
    for delimiter in sorted(_DELIMITERS, key=text[:2000].count, reverse=True):
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
        rows: list[list[str]] = []
        header_at = None
        try:
            for row in reader:
                if header_at is None and is_header(row):
                    header_at = len(rows)
                rows.append(row)
        except csv.Error:
            if header_at is not None:
                raise ValueError(
                    f"Row {len(rows) + 1} of {path.name} has a quotation mark without a partner. "
                    "Mend it in a text editor. Nothing was changed."
                ) from None
        if header_at is not None:
            quoted = delimiter.join(f'"{cell}"' for cell in rows[header_at]) in text
            newline = ending[0] if ending else "\r\n"
            return Table(rows, header_at, delimiter, encoding, newline, quoted, warning, data)
    raise ValueError(f"{path.name} has no row of headings with {expected}. Nothing was changed.")


def local_delimiter() -> str:
    """What this computer's Excel expects: where the comma marks decimals, a semicolon."""
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "")
        return ";" if locale.localeconv()["decimal_point"] == "," else ","
    except locale.Error:
        return ","
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


def plain(text: str) -> str:
    """Text to compare: without case, odd spaces, or the apostrophe that guards a cell."""
    text = re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKC", text))
    return " ".join(text.casefold().split()).lstrip("'")


def number(text: str) -> float | None:
    """1.5 for "1.5" and for "1,5". None for what is no plain number."""
    text = re.sub("[,\u066b]", ".", plain(text))
    return float(text) if re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)(e[+-]?\d\d?)?", text) else None


def inert(text: str) -> str:
    """A student's text, which no spreadsheet will take for a formula.

    That holds too if the file is opened with the wrong delimiter, which splits cells elsewhere.
    """
    return re.sub(r"""(^|[,;])([ "]*[=+\-@＝＋－＠])""", r"\1'\2", " ".join(text.split()))


def shown(value: float | None) -> str:
    return "" if value is None else f"{round(value, 4):g}"


def guarded(comment: str) -> str:
    """A leading apostrophe is how a spreadsheet is told that "-1 for units" is text."""
    return re.sub(r"^\s*(?=[=+\-@＝＋－＠])", "'", comment)


def unguarded(cell: str) -> str:
    return re.sub(r"^'(?=[=+\-@＝＋－＠])", "", cell.strip()).replace("\r\n", "\n")


def is_error_value(cell: str) -> bool:
    """Whether this is what a spreadsheet shows for a broken formula, in any language."""
    pattern = r"#[¿¡]?[^\W\d][\w/. ]{,14}[?!]|#N/?[A-Z]|#Н/Д|#{3,}"
    is_excels = re.fullmatch(pattern, cell) and cell == cell.upper()
    return bool(is_excels or re.fullmatch(rf"({_ERROR}) ?: ?5[0-4]\d", cell))
