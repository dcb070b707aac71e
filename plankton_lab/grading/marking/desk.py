"""A graded class that is being marked, kept in step with a marks.csv that others may edit too."""

import uuid
from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path

from ..marks import record
from ..marks.grades import Grade, graded, in_marking_order
from ..marks.items import Item
from ..marks.journal import Entry, Journal
from ..marks.store import MarksFile
from ..results import Results, bring_up_to_date
from ..text import ChangedMeanwhile, bytes_of


class Desk:
    """Writes nothing until something is entered.

    `version` counts the changes, so that a page can ask for those that it has not seen. While there
    is `trouble` with the file, entries are `waiting`: in the log, but not yet in marks.csv.
    """

    def __init__(self, out: Path) -> None:
        self.out, self.path = out, out / "marks.csv"
        self.version, self.trouble, self.has_news = 0, "", False
        self.waiting: list[Entry] = []
        self._read(with_class=True)

    def changed_since(self, version: int) -> list[Item]:
        if version < self._read_at:
            return list(self.items.values())
        return [self.items[digest] for digest, at in self._entered_at.items() if at > version]

    def refresh(self) -> None:
        """Take in what other programs have saved."""
        try:
            if self.marks.as_saved and not self.path.exists():
                raise ValueError(f"{self.path.name} is no longer in {self.out}. Put it back.")
            is_regraded = self._class_state() != self._class_as_read
            if is_regraded or bytes_of(self.path) != self.marks.as_saved:
                self._read(with_class=is_regraded)
            self.trouble = ""
        except (OSError, ValueError) as fault:
            self.trouble = _explained(fault)

    def enter(
        self, digest: str, answer: str, seen: Mapping[str, str], typed: Mapping[str, str]
    ) -> None:
        """Change cells that a page showed as `seen`. If they hold something else, keep both."""
        if not (item := self.items.get(digest)):
            raise ValueError("That hand-in is no longer in this folder.")
        before, after = item.as_stored(seen), item.as_stored(typed)
        item.require_usable({name: text for name, text in after.items() if text != before[name]})
        # No spreadsheet takes this for a date, and no clock is so coarse that two are the same.
        stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}-{uuid.uuid4().hex[:4]}"
        self._journal.add(entry := Entry(digest, answer, before, after, stamp, item.saved))
        self.version, self.has_news = self.version + 1, True
        self._entered_at[digest] = self.version
        if self._put(entry):
            self.waiting.append(entry)
        self._look_for_missing(item)

    def save(self) -> None:
        """Write the waiting entries, if the file allows it. Call `refresh` first."""
        if self.waiting and not self.trouble:
            try:
                self.marks.save(patient=False)
                self.waiting = []
            except ChangedMeanwhile:
                pass  # the next refresh reads it, and puts these entries into that
            except OSError as fault:
                self.trouble = _explained(fault)

    def finish(self) -> Results:
        """Bring totals, pages and the platform's files up to date."""
        self.refresh()
        self.save()
        if self.trouble or self.waiting:
            raise ValueError(self.trouble or f"{self.path.name} is being saved. Try again.")
        results = bring_up_to_date(self.out, self.found)
        self.has_news = not results.is_whole
        return results

    def _class_state(self) -> tuple[int, ...]:
        facts = (self.out / record.FILE).stat()
        return facts.st_mtime_ns, facts.st_size, facts.st_ino

    def _read(self, with_class: bool) -> None:
        """Nothing is replaced until all has been read, so a damaged file changes nothing here."""
        if with_class:
            found, state = record.require(self.out), self._class_state()
            grades = graded(found)
        else:
            found, state, grades = self.found, self._class_as_read, self.grades
        marks, journal = MarksFile(self.path, found.encoding), Journal(self.out)
        marks.read_into(items := in_marking_order(grades))
        self.found: record.GradedClass = found
        self.grades: list[Grade] = grades
        self._class_as_read: tuple[int, ...] = state
        self.marks, self._journal = marks, journal
        self.items = {item.digest: item for item in items}
        self.grade_of = {item.digest: grade for grade in grades for item in grade.rows}
        self.alike = defaultdict[tuple[str, ...], list[Item]](list)  # a group's one answer
        for item in items:
            self.alike[item.lab, item.name, item.file, item.answer].append(item)
        self.version += 1
        self._read_at, self._entered_at = self.version, dict[str, int]()
        if with_class:
            self.class_version = self.version
        self.waiting = [entry for entry in self.waiting if self._put(entry)]
        self.missing: dict[str, Entry] = {}
        for item in items:
            self._look_for_missing(item)

    def _put(self, entry: Entry) -> bool:
        if not (item := self.items.get(entry.item)) or not entry.fits(item):
            return False
        self.marks.enter(item, entry.after, entry.stamp, entry.answer == item.answer_digest)
        return True

    def _look_for_missing(self, item: Item) -> None:
        self.missing.pop(item.digest, None)
        if entry := self._journal.missing(item):
            self.missing[item.digest] = entry


def _explained(fault: Exception) -> str:
    if isinstance(fault, PermissionError):
        return "marks.csv is locked, or may not be written. If it is open in Excel, close it there."
    return str(fault) if isinstance(fault, ValueError) else f"marks.csv cannot be saved: {fault}."
