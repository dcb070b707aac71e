"""What a hand-in can reach, with bubblewrap and without it, as on Windows and macOS."""

import os
import secrets
import socket
import tempfile

import psutil
import pytest

from plankton_lab.grading import batch
from plankton_lab.grading.running import kernel, runner
from plankton_lab.grading.running.sandbox import why_no_sandbox
from tests.grading.handins import LAB, RIGHT_GRAZING, code, grade, write

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_rehearsal")]

# It reports through an error, since nothing else that a hand-in says is kept.
PROBE = """
import os, pathlib, socket, subprocess, sys

def works(action):
    try:
        action()
    except (OSError, KeyError):
        return "no"
    return "yes"

sleeper = [sys.executable, "-c", "import time; time.sleep(120)", {token!r}]
starter = f"import subprocess; subprocess.Popen({{sleeper}}, start_new_session=True)"
subprocess.run([sys.executable, "-c", starter], check=True)
pathlib.Path("own.txt").write_text("A hand-in may write in its own folder.")
raise RuntimeError(" ".join([
    "variable", works(lambda: os.environ["INSTRUCTORS_OWN"]),
    "read", works(pathlib.Path({other!r}).read_bytes),
    "network", works(lambda: socket.create_connection({address!r}, 2).close()),
    "write", works(lambda: pathlib.Path({other!r} + ".new").touch()),
]))
"""


def run(tmp_path, *sources, options=()):
    write(tmp_path / "in", {"ada.ipynb": [code(source) for source in sources]})
    return grade(tmp_path / "in", tmp_path / "out", *options)["ada"]


@pytest.mark.parametrize("sandboxed", [True, False])
def test_what_a_hand_in_can_reach(tmp_path, monkeypatch, capsys, sandboxed):
    if sandboxed and why_no_sandbox():
        pytest.skip(why_no_sandbox())
    if not sandboxed:
        for module in (batch, runner):
            monkeypatch.setattr(module, "why_no_sandbox", lambda: "it needs Linux")
    monkeypatch.setenv("INSTRUCTORS_OWN", "made up")
    other = write(tmp_path / "in", {"ben.txt": b"Another's work"}) / "ben.txt"
    token = secrets.token_hex(8)
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        tempfile.TemporaryDirectory(prefix="é ") as scratch,
    ):
        monkeypatch.setattr(tempfile, "tempdir", scratch)
        probe = PROBE.format(token=token, other=str(other), address=server.getsockname())
        row = run(tmp_path, probe, RIGHT_GRAZING)
        assert os.listdir(scratch) == []
    reach = "no" if sandboxed else "yes"
    assert f"variable no read {reach} network {reach} write {reach}" in row["notes"]
    assert row["auto_score"] == "2"
    assert ("No sandbox" in capsys.readouterr().out) != sandboxed
    assert not any(token in (p.info["cmdline"] or []) for p in psutil.process_iter(["cmdline"]))


def test_endless_output_to_a_file_costs_only_its_statement(tmp_path):
    flood = "for n in range(3):\n    open(f'{n}.txt', 'wb').truncate(90 * 1024**2)"
    row = run(tmp_path, flood, RIGHT_GRAZING)
    assert row["auto_score"] == "2" and "wrote more than 200 MB" in row["notes"]


def test_a_kernel_killed_from_outside_costs_nothing(tmp_path, monkeypatch):
    real, killed = kernel.Kernel.ask, []

    async def ask(self, method, *arguments):
        if method == "mark" and not killed:
            killed.append(self._watchdog.kill(search=False))
        return await real(self, method, *arguments)

    monkeypatch.setattr(kernel.Kernel, "ask", ask)
    assert run(tmp_path, RIGHT_GRAZING)["auto_score"] == "2" and killed


def test_a_hand_in_that_runs_out_of_time_has_no_score(tmp_path):
    slow = "import time\ndef fate(total, n_star, p_star):\n    time.sleep(60)"
    row = run(tmp_path, slow, RIGHT_GRAZING, options=["--total-seconds", 1])
    assert (row["lab"], row["status"], row["auto_score"]) == (LAB.name, "out of time", "")
