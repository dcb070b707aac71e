"""One thing that can be given a mark, and what the instructor may type for it."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from .tables import number, plain, shown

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
    former_owners: tuple[str, ...] = ()
    illustrated: str = ""  # the answer with the addresses of its pictures, if it has any
    is_model_answer: bool = False
    shared_with: list[str] = field(default_factory=list)
    # The rest comes from marks.csv.
    mark: float | None = None
    ticks: tuple[int, ...] = ()  # the rubric's lines, counted from 1
    comment: str = ""
    typed: dict[str, str] = field(default_factory=dict)  # those three as text, even if unusable
    saved: str = ""  # when the marking page last saved the row
    problem: str = ""  # why what was typed cannot be used
    recheck: bool = False

    @property
    def score(self) -> float | None:
        return None if self.problem else self.auto if self.mark is None else self.mark

    @property
    def overrides_ticks(self) -> bool:
        return bool(self.ticks) and self.mark != len(self.ticks)

    @property
    def digest(self) -> str:
        return self.digest_under(self.owner)

    def digest_under(self, owner: str) -> str:
        name = "±" if self.kind == ADJUSTMENT else self.name  # an exercise may have any name
        return _digest(f"{owner}\n{self.lab}\n{name}", 12)

    @property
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
                return -size if match[1] not in "+" else size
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

    def mark_as_text(self, text: str) -> str:
        """One spelling for a usable mark, so that a spreadsheet's "2,50" is no change."""
        return (
            f"{shown(100 * self.read_mark(text) / self.points)}%"
            if ("%" in text and self.points)
            else shown(self.read_mark(text))
        )


def ticks_as_text(lines: Iterable[int]) -> str:
    """A spreadsheet would make a number of "1,3", and a date of "1-3"."""
    return " ".join(f"#{line}" for line in lines)


def _digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:length]
