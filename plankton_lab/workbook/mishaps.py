"""Keeps a student's code from asking for input, ending the kernel or running for ever."""

import builtins
import contextlib
import io
import sys
import time
import warnings
from collections.abc import Iterator
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from .errors import is_students
from .outcomes import Wrong


class TookTooLong(BaseException):
    """Not an Exception, so that neither the student's code nor a check can swallow it."""


def _no_input(*_: Any) -> NoReturn:
    raise Wrong(
        "Your code calls `input()`, and nobody is there to type when it is checked. The values "
        "come as the arguments in the `def` line, so delete that call."
    )


def _no_exit(*_: Any, **__: Any) -> NoReturn:
    raise SystemExit


@contextlib.contextmanager
def unattended() -> Iterator[None]:
    """No prompt, no exit, and no output: a dozen calls' worth would bury the verdict."""
    stand_ins = {"input": _no_input, "exit": _no_exit, "quit": _no_exit}
    saved = [
        (names, name, names[name])
        for names in (vars(builtins), vars(sys.modules["__main__"]))  # IPython keeps its own there
        for name in stand_ins
        if callable(names.get(name))
    ]
    for names, name, _ in saved:
        names[name] = stand_ins[name]
    try:
        with (
            contextlib.redirect_stdout(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
        ):
            yield
    finally:
        for names, name, value in saved:
            names[name] = value


@contextlib.contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Stop the student's own lines after this long. A browser has no threads, signals or stop."""
    if seconds is None:
        yield
        return
    end, before = time.monotonic() + seconds, sys.gettrace()

    def each_line(*_: Any) -> Any:
        if time.monotonic() > end:
            raise TookTooLong
        return each_line

    def each_call(frame: FrameType, *_: Any) -> Any:
        return each_line if is_students(frame) else None

    sys.settrace(each_call)
    try:
        yield
    finally:
        sys.settrace(before)
