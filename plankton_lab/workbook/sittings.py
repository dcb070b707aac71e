"""How long a lab takes, by one rule. docs/syllabi.md states it."""

import re

LONGEST_SITTING = 90

_CELL = re.compile(r"^# %%(.*)\n", re.M)
_SOLUTION = re.compile(r"^[# ]*### BEGIN SOLUTION\n(.*?)### END SOLUTION\n", re.M | re.S)
_DISPLAYED, _INLINE = re.compile(r"\$\$.*?\$\$", re.S), re.compile(r"\$.*?\$", re.S)


def sittings(source: str) -> list[int]:
    """The minutes of each part, to the nearest five. What is optional is not counted."""
    required = re.split(r"^# #+ (?:.*\(optional\)|References)", source, maxsplit=1, flags=re.M)[0]
    parts = re.split(r"^(?=# #+ Part (?!1\b)\d)", required, flags=re.M)
    return [5 * round(_minutes(part) / 5) for part in parts]


def _minutes(part: str) -> float:
    pieces = _CELL.split(part)
    cells = zip(["[markdown]", *pieces[1::2]], pieces[::2], strict=True)
    return sum(
        _reading(text) if "[markdown]" in kind else _coding(text)
        for kind, text in cells
        if "source_hidden" not in kind
    )


def _reading(text: str) -> float:
    text, displayed = _DISPLAYED.subn("", _SOLUTION.sub("", text))
    text, inline = _INLINE.subn("", text)
    points = sum(map(int, re.findall(r"\*\*Question \S+\*\* \((\d+) point", text)))
    return len(re.findall(r"\w\w+", text)) / 60 + 2 * displayed + inline / 10 + 3 * points


def _coding(code: str) -> float:
    def lines(text: str) -> int:
        return len(re.findall(r"^ *[^#\s]", text, re.M))

    solutions = [text for text in _SOLUTION.findall(code) if not text.startswith("student =")]
    return lines(_SOLUTION.sub("", code)) / 10 + sum(5 + lines(text) for text in solutions)
