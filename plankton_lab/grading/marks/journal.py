"""A log of what the marking page saved, by which it can tell when that has been undone.

A spreadsheet that was left open saves its old copy of every row. That brings back the old cell
under `saved` too, which an edit made on purpose does not. The log is never counted as marks.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..text import bytes_of
from .items import TYPED, Item

FILE = "backups/marking-page.log"


class Undone(NamedTuple):
    """`typed` is what the row has lost. `clashes` if the spreadsheet put something else there."""

    item: Item
    typed: dict[str, str]
    clashes: bool


def record(out: Path, item: Item, before: Mapping[str, str], after: Mapping[str, str]) -> None:
    facts = {"saved": item.saved, "answer": item.answer_digest, "before": before, "after": after}
    _append(out, {"item": item.digest, **facts})


def forget(out: Path, item: Item) -> None:
    _append(out, {"item": item.digest})


def _append(out: Path, entry: dict[str, Any]) -> None:
    (out / FILE).parent.mkdir(exist_ok=True)
    with (out / FILE).open("ab") as file:
        file.write(b"\n" + json.dumps(entry).encode())  # a line cut short spoils no other


def undone(out: Path, items: Iterable[Item]) -> list[Undone]:
    """The page's entries that marks.csv no longer holds, though nobody set out to change them."""
    entries = defaultdict(list)
    for line in bytes_of(out / FILE).splitlines():
        try:
            entry = json.loads(line)
            entries[entry["item"]] = [*entries[entry["item"]], entry] if "saved" in entry else []
        except (ValueError, KeyError, TypeError):
            continue
    found = []
    for item in items:
        before: dict[str, str] = {}
        after: dict[str, str] = {}
        for entry in entries.get(item.digest, ()):
            if entry["saved"] == item.saved or entry["answer"] != item.answer_digest:
                before, after = {}, {}
            else:
                before, after = entry["before"] | before, after | entry["after"]
        if lost := [n for n in TYPED if n in after and item.typed[n] != after[n]]:
            clashes = any(item.typed[name] != before[name] for name in lost)
            found.append(Undone(item, {name: after[name] for name in lost}, clashes))
    return found
