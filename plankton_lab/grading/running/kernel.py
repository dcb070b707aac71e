"""One fresh kernel in a scratch folder, driven through nbclient and held to the limits."""

import asyncio
import contextlib
import json
import logging
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from ...workbook.course import CourseLab
from . import sandbox
from .course_copy import copy_course
from .watchdog import MAX_DISK_BYTES, Limits, Watchdog

_TICK_SECONDS = 0.1
_START_SECONDS = 120
_LONGEST_HOLD_UP = 120  # seconds, and ten times what the statement may take
_QUIET = logging.Logger("plankton_lab.grading", logging.CRITICAL)


@dataclass(frozen=True)
class Setting:
    """What all the kernels of one command share. Each gets its own copy of `caches`."""

    limits: Limits
    sandboxed: bool
    caches: Path
    stop: threading.Event = field(default_factory=threading.Event)


class Stopped(Exception):
    """The student's code passed a limit or killed the kernel. The message says what it did."""


class Crashed(Stopped):
    """The kernel died, which may or may not be the doing of the code that it was running."""

    def __init__(self, exit_code: int | None) -> None:
        super().__init__("made Python crash or quit")
        self.exit_code = exit_code  # None if it lives on, but without the grader's half


class Disturbed(Exception):
    """The computer got in the way, so that this run says nothing about the hand-in."""


class KernelFailure(Exception):
    """A kernel would not start, through no fault of the hand-in."""


class _Manager(AsyncKernelManager):
    """Starts `command`, whatever kernels the user has installed."""

    command: list[str]

    @property
    def kernel_spec(self) -> KernelSpec:
        return KernelSpec(argv=self.command, language="python")

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        return self.command


class _Client(NotebookClient):
    """Keeps the driver's reply, and nothing else that the kernel says."""

    channel = reply = ""

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> None:
        if msg["msg_type"] == "status":
            super().process_message(msg, cell, cell_index)
        elif msg["msg_type"] == "display_data":
            self.reply = msg["content"]["data"].get(self.channel, self.reply)


class Kernel:
    """Call `start`, then `ask` for the methods of `inside.Driver`, and always `close`."""

    def __init__(self, lab: CourseLab, modules: Mapping[str, str], setting: Setting) -> None:
        self._lab, self._modules, self._setting = lab, modules, setting
        # A socket's path may be about 100 bytes long at most.
        too_deep = setting.sandboxed and len(tempfile.gettempdir().encode()) > 60
        self._folder = tempfile.TemporaryDirectory(
            prefix="plab-", dir="/tmp" if too_deep else None, ignore_cleanup_errors=True
        )
        self.scratch = Path(self._folder.name).resolve()
        self._driver = f"_{secrets.token_hex(8)}"
        self._manager = _Manager(log=_QUIET, connection_file=str(self.scratch / "kernel.json"))
        self._client = _Client(nbformat.v4.new_notebook(), self._manager, log=_QUIET)
        self._client.allow_errors, self._client.record_timing = True, False
        self._client.channel = f"text/x{self._driver}"
        self._watchdog: Watchdog | None = None

    @property
    def seconds(self) -> float:
        """The time charged to the student so far."""
        return self._watchdog.seconds if self._watchdog else 0.0

    async def start(self) -> None:
        log = self.scratch / "kernel.log"
        try:
            await self._launch(log)
            memory = int(self._setting.limits.memory_mb * 1024**2)
            course = str(self.scratch / "course")
            arguments = course, self._lab.name, self._client.channel, memory, MAX_DISK_BYTES
            module = f"__import__('importlib').import_module('{__package__}.inside')"
            code = f"{self._driver} = {module}.Driver(get_ipython(), *{arguments!a})"
            await self._execute(code, _START_SECONDS)
        except (Stopped, RuntimeError, OSError, psutil.Error) as error:
            said = log.read_text("utf-8", "replace") if log.exists() else ""
            last = [line for line in said.splitlines() if line.strip() and "TCP" not in line][-1:]
            raise KernelFailure(" ".join([f"Python would not start: {error}.", *last])) from None
        assert self._watchdog
        self._watchdog.seconds = 0.0

    async def _launch(self, log: Path) -> None:
        manager, scratch = self._manager, self.scratch
        shutil.copytree(self._setting.caches, scratch / "caches")
        sandbox.lay_out(scratch)
        copy_course(self._lab.course, scratch / "course")
        for name, text in self._modules.items():
            with contextlib.suppress(OSError):  # a name that this system cannot hold
                (scratch / "work" / name).parent.mkdir(parents=True, exist_ok=True)
                (scratch / "work" / name).write_text(text, encoding="utf-8")
        program = (
            f"import sys; sys.path[:] = {sandbox.import_path()!r}; "
            "sys.modules['debugpy'] = None; "  # a debugger is slow to import, and of no use here
            "from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
        )
        manager.command = [
            sys.executable, "-c", program, "-f", manager.connection_file,
            "--HistoryManager.enabled=False", "--IPKernelApp.capture_fd_output=False",
        ]  # fmt: skip
        if self._setting.sandboxed:  # with no network, it is reached through files
            manager.transport, manager.ip = "ipc", str(scratch / "socket")
            manager.cache_ports = False
            manager.command = sandbox.bubblewrap(scratch) + manager.command
        with log.open("wb") as errors:
            await manager.start_kernel(
                env=sandbox.environment(scratch),
                cwd=str(scratch / "work"),
                stdout=subprocess.DEVNULL,
                stderr=errors,
                creationflags=getattr(
                    subprocess, "CREATE_NEW_PROCESS_GROUP", 0
                ),  # out of Ctrl-C's way
            )
        pid = manager.provisioner.pid  # type: ignore[union-attr]
        self._watchdog = Watchdog(pid, scratch, self._setting.limits)
        self._client.kc = client = manager.client()
        client.allow_stdin = False
        client.start_channels(stdin=False, hb=False, control=False)
        await client.wait_for_ready(timeout=_START_SECONDS)

    async def ask(self, method: str, argument: str, seconds: float) -> dict[str, Any]:
        """The driver's reply. After Stopped, the kernel is of no more use."""
        return await self._execute(f"{self._driver}.{method}({argument!a});", seconds)

    async def _execute(self, code: str, seconds: float) -> dict[str, Any]:
        client, watchdog = self._client, self._watchdog
        assert watchdog
        client.reply, deadline = "", watchdog.seconds + seconds
        patience = watchdog.held_up + max(_LONGEST_HOLD_UP, 10 * self._setting.limits.cell_seconds)
        client.nb.cells = [cell := nbformat.from_dict({"cell_type": "code", "metadata": {}})]
        cell.source = code
        before = asyncio.all_tasks()
        task = asyncio.ensure_future(client.async_execute_cell(cell, 0, store_history=False))
        try:
            while not (await asyncio.wait([task], timeout=_TICK_SECONDS))[0]:
                if self._setting.stop.is_set():
                    raise InterruptedRun
                watchdog.look()
                if complaint := watchdog.complaint():
                    raise Stopped(complaint)
                if not await self._manager.is_alive():
                    break
                if watchdog.seconds > deadline:
                    most = self._setting.limits.cell_seconds
                    raise Stopped(f"ran for more than {most:g} s. Look for a loop that never ends")
                if watchdog.held_up > patience:
                    raise Disturbed("This computer was too busy to run it")
        finally:
            leftovers = asyncio.all_tasks() - before
            for leftover in leftovers:
                leftover.cancel()
            await asyncio.gather(task, *leftovers, return_exceptions=True)
        if self._setting.stop.is_set():
            raise InterruptedRun
        # A quick statement too must answer for its own excess, or a later one would be blamed.
        watchdog.look(is_done=True)
        if complaint := watchdog.complaint():
            raise Stopped(complaint)
        try:
            return dict(json.loads(client.reply))
        except (ValueError, TypeError):
            raise Crashed(await self._manager.provisioner.poll()) from None  # type: ignore[union-attr]

    async def close(self) -> None:
        try:
            if self._watchdog:
                self._watchdog.kill(search=not self._setting.sandboxed)
            if self._client.kc:
                self._client.kc.stop_channels()
            with contextlib.suppress(RuntimeError, OSError):
                if self._manager.has_kernel:
                    await self._manager.shutdown_kernel(now=True)
        finally:
            self._manager.context.destroy(linger=0)
            self._folder.cleanup()


class InterruptedRun(Exception):
    """The user stopped the command."""
