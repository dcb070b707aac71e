"""A log of the marking page's entries, by which it can tell those that marks.csv does not hold.

An entry is logged before it is saved, and leaves its stamp in the row's cell `saved`. A spreadsheet
that was left open saves its old copy of every row. That brings back the old stamp too, which an
edit made on purpose does not. The log is never counted as marks.
"""

import json
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ..text import bytes_of, patiently
from .items import Item

FILE = "backups/marking-page.log"


class Entry(NamedTuple):
    """`before` is what the page showed in the cells that it changed, under the stamp `follows`."""

    item: str
    answer: str
    before: dict[str, str]
    after: dict[str, str]
    stamp: str
    follows: str

    def fits(self, item: Item) -> bool:
        """Whether it would overwrite nothing that its maker had not seen."""
        return all(item.typed[name] in (self.before[name], new) for name, new in self.after.items())


class Journal:
    def __init__(self, out: Path) -> None:
        self._path, self._entries = out / FILE, defaultdict[str, list[Entry]](list)
        for line in patiently(lambda: bytes_of(self._path)).splitlines():
            try:
                entry = Entry(**json.loads(line))
            except (ValueError, TypeError):
                continue
            self._entries[entry.item].append(entry)

    def add(self, entry: Entry) -> None:
        self._path.parent.mkdir(exist_ok=True)
        with self._path.open("ab") as file:
            # The line break comes first, so that a line cut short spoils no other.
            file.write(b"\n" + json.dumps(entry._asdict()).encode())
        self._entries[entry.item].append(entry)

    def missing(self, item: Item) -> Entry | None:
        """As one entry, all that the item's row lacks though nobody set out to change it."""
        stamp, settled, before, after = item.saved, set[str](), {}, dict[str, str]()
        for entry in reversed(self._entries.get(item.digest, ())):
            if entry.stamp == stamp:
                stamp, settled = entry.follows, settled | set(entry.after)
            elif entry.answer == item.answer_digest:
                for name in entry.after.keys() - settled:
                    before[name] = entry.before[name]
                    after.setdefault(name, entry.after[name])
        if all(item.typed[name] == text for name, text in after.items()):
            return None
        return Entry(item.digest, item.answer_digest, before, after, "", item.saved)
