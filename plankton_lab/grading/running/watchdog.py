"""The limits on a hand-in, and the watch that is kept on its processes."""

import contextlib
import os
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

MAX_DISK_BYTES = 200 * 1024**2
MAX_FILES = 5000
MAX_PROCESSES = 64
# psutil can raise more than its own errors, such as SystemError for a stranger's process on macOS.
_CANNOT_TELL = Exception


@dataclass(frozen=True)
class Limits:
    cell_seconds: float = 20
    total_seconds: float = 300
    memory_mb: float = 2048


class Watchdog:
    """Measures the process `pid` and all that it starts, and in the end kills them."""

    def __init__(self, pid: int, scratch: Path, limits: Limits) -> None:
        self._scratch, self._limits = scratch, limits
        self._root = psutil.Process(pid)
        self._family = {self._root}
        self._clock, self._cpu, self._memory = time.monotonic(), 0.0, 0
        self.seconds = self.held_up = 0.0

    def look(self, *, is_done: bool = False) -> None:
        """Share the time since the last look between `seconds` and `held_up`.

        Working and sleeping are the student's doing. Waiting for a core or for swapped memory is not.
        """
        if not is_done:  # to look for new processes is slow
            with contextlib.suppress(_CANNOT_TELL):
                self._family.update(self._root.children(recursive=True))
        cpu, self._memory, states = 0.0, 0, set()
        for process in list(self._family):
            try:
                with process.oneshot():
                    cpu += sum(process.cpu_times()[:2])
                    self._memory += process.memory_info().rss
                    states.add(process.status())
            except _CANNOT_TELL:
                if not _is_alive(process):
                    self._family.discard(process)
        now = time.monotonic()
        waited, worked = min(now - self._clock, 2.0), max(cpu - self._cpu, 0)  # a laptop may sleep
        self._clock, self._cpu = now, cpu
        # Elsewhere than on Linux, a process that sleeps is said to be running too.
        is_running = psutil.STATUS_RUNNING in states and (worked or sys.platform == "linux")
        if is_done:
            self.seconds += min(max(worked, waited / 5), waited)
        elif is_running or states & {psutil.STATUS_DISK_SLEEP, psutil.STATUS_STOPPED}:
            self.seconds += min(worked, waited)
            self.held_up += max(waited - worked, 0)
        else:
            self.seconds += waited

    def complaint(self) -> str:
        """Which limit, other than time, has been passed; empty if none."""
        if self._memory > self._limits.memory_mb * 1024**2:
            return f"used more than {self._limits.memory_mb:g} MB of memory. Look for a huge array"
        if len(self._family) > MAX_PROCESSES:
            return f"started more than {MAX_PROCESSES} processes"
        size = count = 0
        for folder, folders, files in os.walk(self._scratch):
            count += len(folders) + len(files)
            for name in files[:MAX_FILES]:
                with contextlib.suppress(OSError):
                    size += os.lstat(os.path.join(folder, name)).st_size
            if size > MAX_DISK_BYTES or count > MAX_FILES:
                return f"wrote more than {MAX_DISK_BYTES // 1024**2} MB or {MAX_FILES} files"
        return ""

    def kill(self, *, search: bool) -> None:
        """End every process. With `search`, also those that have slipped out of the family tree."""
        self.look()
        if search:
            with contextlib.suppress(_CANNOT_TELL):
                self._family.update(filter(self._lives_in_scratch, psutil.process_iter()))
        for process in self._family:
            with contextlib.suppress(_CANNOT_TELL):
                process.kill()
        deadline = time.monotonic() + 5
        while any(map(_is_alive, self._family)) and time.monotonic() < deadline:
            time.sleep(0.005)

    def _lives_in_scratch(self, process: psutil.Process) -> bool:
        try:
            if process.create_time() < self._root.create_time():
                return False
            if process.environ().get("HOME") == str(self._scratch / "home"):
                return True
            return process.terminal() is None and Path(process.cwd()).is_relative_to(self._scratch)
        except _CANNOT_TELL:  # and Windows has no terminal()
            return False


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except _CANNOT_TELL:
        return False
