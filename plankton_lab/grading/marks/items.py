"""One thing that can be given a mark, and what the instructor may type for it."""

import contextlib
import functools
import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from .tables import guarded, is_error_value, number, plain, shown, unguarded

ADJUSTMENT = "adjustment"
TYPED = ("mark", "ticks", "comment")


@dataclass
class Item:
    """One answer of one student, or the adjustment of their total, whose `points` are the lab's."""

    owner: str
    student: str
    lab: str
    name: str
    points: int
    auto: float | None
    answer: str
    kind: Literal["question", "exercise", "adjustment"]
    file: str = ""  # the same for a group's members
    former_owners: tuple[str, ...] = ()
    illustrated: str = ""  # the answer with the addresses of its pictures, if it has any
    is_model_answer: bool = False
    shared_with: list[str] = field(default_factory=list)
    # The rest comes from marks.csv.
    mark: float | None = None
    ticks: tuple[int, ...] = ()  # the rubric's lines, counted from 1
    comment: str = ""
    typed: dict[str, str] = field(default_factory=dict)  # those three as text, even if unusable
    saved: str = ""  # the stamp of the marking page's last entry
    problem: str = ""  # why what was typed cannot be used
    comment_problem: str = ""  # which costs only the comment
    recheck: bool = False

    @property
    def score(self) -> float | None:
        return None if self.problem else self.auto if self.mark is None else self.mark

    @property
    def overrides_ticks(self) -> bool:
        return bool(self.ticks) and self.mark != len(self.ticks)

    @functools.cached_property
    def digest(self) -> str:
        return self.digest_under(self.owner)

    def digest_under(self, owner: str) -> str:
        name = "±" if self.kind == ADJUSTMENT else self.name  # an exercise may have any name
        return _digest(f"{owner}\n{self.lab}\n{name}", 12)

    @functools.cached_property
    def answer_digest(self) -> str:
        return _digest(" ".join(self.answer.split()), 6)

    def read_mark(self, text: str) -> float:
        """An adjustment may be negative, and may be a percentage of the lab's points."""
        if self.kind != ADJUSTMENT:
            if (mark := number(text)) is None or mark > self.points:
                raise ValueError(f"{text!r} is not a number from 0 to {self.points}.")
            return mark
        match = re.fullmatch(r"([-−–+]?) ?(.*?) ?(%?)", plain(text))
        size = number(match[2]) if match else None
        if match and size is not None:
            size *= self.points / 100 if match[3] else 1
            if size <= self.points:
                return -size if size and match[1] not in "+" else size
        raise ValueError(
            f"{text!r} is not an adjustment such as -2, +1 or -10%, of at most {self.points} points."
        )

    def read_ticks(self, text: str) -> tuple[int, ...]:
        """The lines 1 and 3 for "#1 #3", and for "1, 3"."""
        lines = {int(line) for line in re.findall(r"\d+", text)}
        known = range(1, self.points + 1) if self.kind == "question" else ()
        if not re.fullmatch(r"[#\d\s,;.+]*", text) or not lines <= set(known):
            raise ValueError(f"The ticks {text!r} are not lines of its rubric, written as #1 #3.")
        return tuple(sorted(lines))

    def as_stored(self, typed: Mapping[str, str]) -> dict[str, str]:
        """One spelling for each usable cell, so that a spreadsheet's "2,50" is no change."""
        cells = {name: unguarded(guarded(text)) for name, text in typed.items()}
        with contextlib.suppress(ValueError):
            if text := cells.get("mark"):
                mark, is_share = self.read_mark(text), "%" in plain(text) and self.points
                cells["mark"] = f"{shown(100 * mark / self.points)}%" if is_share else shown(mark)
        with contextlib.suppress(ValueError):
            if text := cells.get("ticks"):
                cells["ticks"] = _ticks_as_text(self.read_ticks(text))
        return cells

    def require_usable(self, typed: Mapping[str, str]) -> None:
        if typed.get("mark"):
            self.read_mark(typed["mark"])
        self.read_ticks(typed.get("ticks", ""))
        if is_error_value(typed.get("comment", "")):
            raise ValueError("That comment would be taken for a spreadsheet's error. Add a word.")


def _ticks_as_text(lines: Iterable[int]) -> str:
    """A spreadsheet would make a number of "1,3", and a date of "1-3"."""
    return " ".join(f"#{line}" for line in lines)


def _digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:length]
