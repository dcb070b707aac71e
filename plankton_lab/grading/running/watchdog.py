"""The limits on a hand-in, and the watch that is kept on its processes."""

import contextlib
import os
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

MAX_DISK_BYTES = 200 * 1024**2
MAX_FILES = 5000
MAX_PROCESSES = 64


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
        self.seconds = 0.0

    def look(self, *, for_children: bool = True) -> None:
        """Add the time since the last look to `seconds`. To look for new processes is slow."""
        if for_children:
            with contextlib.suppress(psutil.Error):
                self._family.update(self._root.children(recursive=True))
        cpu, self._memory = 0.0, 0
        for process in list(self._family):
            try:
                cpu += sum(process.cpu_times()[:2])
                self._memory += process.memory_info().rss
            except psutil.Error:
                self._family.discard(process)
        now = time.monotonic()
        waited, worked = min(now - self._clock, 2.0), cpu - self._cpu  # a laptop may have slept
        self._clock, self._cpu = now, cpu
        # Waiting for a core on a busy computer is not the student's doing, but sleeping is.
        self.seconds += min(max(worked, waited / 5), waited) if worked > 0 else waited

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
            self._family.update(filter(self._lives_in_scratch, psutil.process_iter()))
        for process in self._family:
            with contextlib.suppress(psutil.Error):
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
        except (psutil.Error, OSError, AttributeError):  # Windows has no terminal()
            return False


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
