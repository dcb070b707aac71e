"""How many hand-ins this computer has room for at once."""

import contextlib
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import psutil

from .watchdog import Limits

_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_FILES_FOR_A_JOB, _FILES_TO_SPARE = 32, 48
_GRADERS_OWN_MB = 300


def jobs_that_fit(limits: Limits, wanted: int | None = None) -> int:
    """One for each core and one more, since a starting kernel partly waits, unless `wanted`."""
    by_memory = int((_memory() / 1024**2 - _GRADERS_OWN_MB) / limits.memory_mb)
    jobs = wanted or min(_cores() + 1, by_memory)
    files = _open_files(jobs * _FILES_FOR_A_JOB + _FILES_TO_SPARE)
    return max(1, min(jobs, (files - _FILES_TO_SPARE) // _FILES_FOR_A_JOB))


def _memory() -> float:
    """In a container psutil reports the host's, so ask the container and JupyterHub too."""
    stated = [*_stated("", "memory.max"), *_stated("memory", "memory.limit_in_bytes")]
    limits = _numbers(os.environ.get("MEM_LIMIT", ""), *stated)
    return min([psutil.virtual_memory().total, *limits])


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pairs = [text.split() for text in _stated("", "cpu.max")]
    old = _stated("cpu", "cpu.cfs_quota_us"), _stated("cpu", "cpu.cfs_period_us")
    pairs += map(list, zip(*old, strict=False))
    shares = [pair[0] / pair[1] for texts in pairs if len(pair := _numbers(*texts)) == 2]
    return math.ceil(min([cores or 1, *shares, *_numbers(os.environ.get("CPU_LIMIT", ""))]))


def _stated(controller: str, name: str) -> Iterator[str]:
    """A setting of this process's control group, and of each group above it."""
    with contextlib.suppress(OSError):
        for line in _OWN_CGROUPS.read_text(encoding="utf-8").splitlines():
            _, controllers, group = line.split(":", 2)
            if controller in controllers.split(","):
                own = Path(group.lstrip("/"))
                for folder in (own, *own.parents):
                    with contextlib.suppress(OSError):
                        yield (_CGROUPS / controller / folder / name).read_text(encoding="utf-8")


def _numbers(*texts: str) -> list[float]:
    """Those that state a limit, as "max" and "-1" do not."""
    return [float(t) for t in texts if t.strip().replace(".", "", 1).isdecimal() and float(t)]


def _open_files(needed: int) -> int:
    """How many may be open, after asking for as many as are needed. macOS starts with 256."""
    if sys.platform == "win32":
        return needed
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return needed
    most = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]
