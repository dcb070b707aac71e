"""What Windows, macOS, containers and hubs do differently, simulated."""

import os
import sys
from pathlib import Path

import psutil
import pytest

from plankton_lab.grading import text
from plankton_lab.grading.running import room, runner, sandbox
from plankton_lab.grading.running.kernel import Crashed, Kernel
from plankton_lab.grading.running.plan import Plan
from plankton_lab.grading.running.watchdog import Limits, Watchdog
from tests.grading.handins import FIRST, code, grade, solved, write

ZERO = solved("Ada", FIRST)


@pytest.mark.slow
@pytest.mark.parametrize("exit_code", [-9, 137, 0xC000013A])
def test_a_kernel_that_the_machine_ends_is_neither_scored_nor_cached(
    tmp_path, monkeypatch, no_rehearsal, exit_code
):
    ask = Kernel.ask

    async def killed(self, method, argument, *rest):
        if "def cells_after" in argument:
            raise Crashed(exit_code)
        return await ask(self, method, argument, *rest)

    source = write(tmp_path / "in", {"ada.ipynb": ZERO})
    with monkeypatch.context() as patch:
        patch.setattr(Kernel, "ask", killed)
        ada = grade(source, tmp_path / "out", status=1)["ada"]
    assert (ada["status"], ada["auto_score"]) == (runner.GRADER_FAILED, "")
    assert grade(source, tmp_path / "out")["ada"]["auto_score"] == "4"


@pytest.mark.slow
def test_a_ctrl_c_that_reaches_the_kernel_is_not_the_students_error(tmp_path, no_rehearsal):
    interrupt = "import signal, time\nsignal.raise_signal(signal.SIGINT)\ntime.sleep(0.2)\n"
    cells = [
        c._replace(source=interrupt + c.source) if "def cells_after" in c.source else c
        for c in ZERO
    ]
    assert (
        grade(write(tmp_path / "in", {"ada.ipynb": cells}), tmp_path / "out")["ada"]["auto_score"]
        == "4"
    )


def test_a_containers_limits_count_and_not_the_hosts(tmp_path, monkeypatch):
    write(
        tmp_path,
        {"self": b"0::/user\n", "user/memory.max": b"2147483648\n", "cpu.max": b"max 100000"},
    )
    monkeypatch.setattr(room, "_CGROUPS", tmp_path)
    monkeypatch.setattr(room, "_OWN_CGROUPS", tmp_path / "self")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(32), raising=False)
    assert room.jobs_that_fit(Limits()) == 1
    write(tmp_path, {"user/memory.max": b"max\n", "user/cpu.max": b"100000 100000"})
    assert room.jobs_that_fit(Limits(memory_mb=400)) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such limit")
def test_jobs_fit_the_open_files_of_macos(monkeypatch):
    monkeypatch.setattr("resource.getrlimit", lambda _: (256, 256))
    monkeypatch.setattr("resource.setrlimit", lambda *_: None)
    assert 1 < room.jobs_that_fit(Limits(), 20) < 256 / 28


def test_a_strangers_process_that_psutil_cannot_read(tmp_path, monkeypatch):
    def fails(_):
        raise SystemError

    monkeypatch.setattr(psutil.Process, "environ", fails)
    child = psutil.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
    Watchdog(child.pid, tmp_path, Limits()).kill(search=True)
    assert child.wait(5)


def test_a_hubs_libraries_are_found(tmp_path, monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    assert sandbox.environment(tmp_path)["LD_LIBRARY_PATH"] == str(tmp_path)


def test_a_file_that_a_scanner_holds_for_a_moment(tmp_path, monkeypatch):
    refusals, replace = [PermissionError()] * 3, Path.replace

    def held(path, target):
        if refusals:
            raise refusals.pop()
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)
    text.write_atomically(tmp_path / "marks.csv", "whole")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"whole"]


@pytest.mark.parametrize("encoding", ["mac_roman", "cp1252"])
def test_an_old_macs_code_page_is_told_from_windows(encoding):
    words = "it’s très bien, Müller"
    assert words.encode(encoding).decode(text.likely_code_page(words.encode(encoding))) == words


@pytest.mark.slow
def test_planning_takes_steps_in_proportion_to_the_code():
    def calls(lines):
        count = 0

        def counting(*_):
            nonlocal count
            count += 1

        sys.setprofile(counting)
        try:
            Plan(FIRST, [*ZERO, code("data = []\n" + "data.append(0.5)\n" * lines)])
        finally:
            sys.setprofile(None)
        return count

    assert calls(2000) < 5 * calls(500)
