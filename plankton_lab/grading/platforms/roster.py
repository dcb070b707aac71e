"""Finds a student's row by name, login or number, where no platform's id leads to it."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Sequence

from ..intake.archives import CODE_PAGES
from ..intake.owners import Owner, words
from .platform import Match, Row

_NUMBER = re.compile(r"[a-z]{,3}\d{2,}")
_SURE_DIGITS = 5  # a shorter number could be a year, or a room


class Roster:
    def __init__(self, rows: Sequence[Row]) -> None:
        self._called: defaultdict[tuple[str, ...], set[Row]] = defaultdict(set)
        self._name_words = {word for row in rows for word in words(row.name)}
        for row in rows:
            for name in (row.name, *row.aliases, *(a.partition("@")[0] for a in row.aliases)):
                self._called[words(name)].add(row)
        self._called.pop((), None)

    def match(self, owner: Owner) -> Match:
        """All that is known of the owner must point to one row, and none of it to another."""
        name = words(owner.name)
        if not (rows := self._called[name]) and not owner.name.isascii():
            rows = set().union(*(self._called[words(other)] for other in _rereadings(owner.name)))
        aliases = list(map(words, owner.aliases))
        if not rows and not aliases:  # `Lee (20261234)`
            aliases = [(word,) for word in name if _NUMBER.fullmatch(word)]
            name = tuple(word for word in name if not _NUMBER.fullmatch(word))
            rows = self._called[name]
        if numbered := [(alias, found) for alias in aliases if (found := self._called[alias])]:
            shared = set.intersection(*(found for _, found in numbered), *filter(None, [rows]))
            rows = {row for row in shared if self._fits(row, name, [a for a, _ in numbered])}
            if not rows:
                return Match(remark="have a name and a number that are not one student's")
        elif any(_has_another(row, alias) for row in rows for alias in aliases):
            return Match(remark="have a student's name, but not their number")
        if len(rows) > 1:
            return Match(remark="match more than one row")
        if not rows and not self._name_words:
            return Match(
                remark="match no row, since the export holds no names. Export it with them"
            )
        return Match(list(rows))

    def _fits(self, row: Row, name: tuple[str, ...], aliases: list[tuple[str, ...]]) -> bool:
        if not name or not row.name or not set(name).isdisjoint(words(row.name)):
            return True
        is_sure = any(len("".join(alias)) >= _SURE_DIGITS for alias in aliases)
        return is_sure and self._name_words.isdisjoint(name)


def _has_another(row: Row, alias: tuple[str, ...]) -> bool:
    """Whether the row has a number of the same form as this one, which matched no row."""

    def form(parts: tuple[str, ...]) -> str:
        return re.sub(r"\d", "0", " ".join(parts))

    return "0" in form(alias) and form(alias) in (form(words(own)) for own in row.aliases)


def _rereadings(name: str) -> set[str]:
    """What the name would be if its zip's code page had been guessed otherwise."""
    found = set()
    for guess in CODE_PAGES:
        for truth in CODE_PAGES:
            with contextlib.suppress(UnicodeError):
                found.add(name.encode(guess).decode(truth))
    return found
