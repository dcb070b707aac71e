"""The grader's half that lives in a hand-in's kernel: it runs statements, and marks answers."""

import __future__

import contextlib
import linecache
import os
import random
import re
import signal
import sys
from json import dumps
from pathlib import Path
from typing import Any

import numpy as np
from IPython.core.error import StdinNotImplementedError

from ...workbook.course import Course, pin
from ...workbook.exercise import SEED, Verdict
from ...workbook.trial import explained
from ...workbook.water import identity
from .guard import Guard

_KEPT_MAGICS = {"writefile", "run"}
_ASKED = "Your code calls `input()`, and nobody is there to type when it is marked."
_TAMPERED = "Your code replaces part of the checks, or of a library that they use. Remove that."
_SHORTAGE = re.compile(r"No space left on device|Disk quota exceeded|Too many open files in system")


class Driver:
    """Each public method sends one reply, under a type that only the grader is listening for."""

    def __init__(
        self, shell: Any, folder: str, lab: str, channel: str, memory: int, disk: int
    ) -> None:
        self._variables, self._channel = shell.user_ns, channel
        self._memory = memory
        self._publish = shell.display_pub.publish
        pin(course := Course(Path(folder)))
        self._checks = course.lab(lab).checks
        self._missing: set[str] = set()
        self._count = self._future = 0
        _set_limits(memory, disk)
        _silence(shell)
        _ignore_interrupts(shell)
        _fix_chance()
        self._restore = Guard(self._checks).restore
        self._reply()

    def run(self, source: str) -> None:
        """Run one statement. Say how it failed, and which names are no longer missing."""
        self._count += 1
        name = f"<statement {self._count}>"
        linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
        failure = None
        try:
            code = compile(source, name, "exec", self._future)
            self._future |= code.co_flags & __future__.annotations.compiler_flag
            exec(code, self._variables)
        except BaseException as error:
            failure = error
        changed = self._restore()
        missing = (failure.name or "") if isinstance(failure, NameError) else ""
        found = sorted(self._missing & self._variables.keys())
        self._missing = self._missing.difference(found) | {missing}
        wrong = explained(failure) if failure else None
        error_text = [wrong.diagnosis, wrong.detail] if wrong else []
        if isinstance(failure, StdinNotImplementedError):
            error_text = [_ASKED, ""]
        lacks = self._lacking(f"{type(failure).__name__} {error_text}") if failure else ""
        self._reply(error=error_text, missing=missing, found=found, changed=changed, lacks=lacks)

    def mark(self, name: str) -> None:
        """Try one answer as it stands now."""
        try:
            verdict = self._checks.mark(name, self._variables, SEED)
        except BaseException as error:
            wrong = explained(error)
            verdict = Verdict("wrong", wrong.diagnosis, wrong.detail)
        if changed := self._restore():
            verdict = Verdict("wrong", _TAMPERED)
        self._reply(
            verdict=[verdict.status, verdict.message[:2000], verdict.detail[:2000]],
            defined=name in self._variables,
            student=identity(self._variables.get("student"))[:200],
            changed=changed,
            lacks=self._lacking(f"{verdict.message} {verdict.detail}"),
        )

    def _lacking(self, failure: str) -> str:
        """What this computer ran out of, if that and not the code may be why it failed."""
        if re.search(r"(?i)memory|unable to allocate", failure):
            try:
                np.empty(self._memory // 2, np.uint8)  # is there room for an honest need?
            except MemoryError:
                return "memory"
        return "disk space or file handles" if _SHORTAGE.search(failure) else ""

    def _reply(self, **fields: Any) -> None:
        self._publish({self._channel: dumps(fields)})


def _set_limits(memory: int, disk: int) -> None:
    """Backstops for what could do harm between two looks by the grader's watchdog."""
    if sys.platform != "win32":
        import resource

        for kind, most in [
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_FSIZE, disk),
            (resource.RLIMIT_DATA, 2 * memory + 1024**3),  # counts memory reserved but not used
        ]:
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))


def _ignore_interrupts(shell: Any) -> None:
    """Ctrl-C is meant for the grader, but Windows sends it to every program in the console."""
    shell.kernel.pre_handler_hook = shell.kernel.post_handler_hook = lambda: None
    shell.kernel.saved_sigint_handler = signal.SIG_IGN
    with contextlib.suppress(ValueError):  # in another thread, no interrupt arrives anyway
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _silence(shell: Any) -> None:
    """Nobody is watching: discard all output, and skip shell commands and most magics."""
    import comm

    def nothing(*_: Any, **__: Any) -> None:
        return None

    def selective(run: Any) -> Any:
        return lambda name, *rest, **more: (
            run(name, *rest, **more) if name in _KEPT_MAGICS else None
        )

    sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    shell.display_pub.publish = shell.display_pub.clear_output = nothing
    shell.system = shell.getoutput = shell.ask_exit = nothing
    shell.run_line_magic = selective(shell.run_line_magic)
    shell.run_cell_magic = selective(shell.run_cell_magic)
    shell.user_ns.update(exit=sys.exit, quit=sys.exit)
    sys.breakpointhook = nothing
    comm.create_comm = comm.DummyComm  # type: ignore[assignment]


def _fix_chance() -> None:
    """Make even an unseeded generator give the same numbers on every run."""
    random.seed(SEED)
    np.random.seed(SEED)  # noqa: NPY002
    np.random.bit_generator.randbits = random.Random(SEED).getrandbits  # type: ignore[attr-defined]
