"""The ways in which trying an answer can end."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Verdict:
    """How an answer fared. `message` is shared by all who did the same; `detail` is their own."""

    status: Literal["passed", "wrong", "blank"]
    message: str
    detail: str = ""


class Wrong(Exception):
    """The answer is wrong. `diagnosis` is the same for all who make this mistake.

    A `general` one is advice for want of better, so a slip of arithmetic is searched for too.
    """

    def __init__(self, diagnosis: str, detail: str = "", *, general: bool = False) -> None:
        super().__init__(diagnosis)
        self.diagnosis, self.detail, self.general = diagnosis, detail, general


class Blank(Exception):
    """The exercise has not been attempted."""


@contextmanager
def reworded(message: str, diagnosis: str) -> Iterator[None]:
    """Give this diagnosis if the student's code stops with an error that holds `message`."""
    try:
        yield
    except Wrong as wrong:
        if message not in wrong.detail:
            raise
        raise Wrong(diagnosis, wrong.detail) from None
