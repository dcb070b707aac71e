"""The command's messages and exit statuses."""

import subprocess
import sys
import time

import psutil
import pytest

from plankton_lab import __version__
from plankton_lab.cli import main
from tests.grading.handins import GRAZING, blank, code, worded, write


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("check lost.ipynb", "no such notebook"),
        ("check other.ipynb", "none of the course's exercises"),
        ("check other.ipynb --memory-mb 10", "400 or more"),
        ("grade lost.zip --out o", "Name the zip or the folder"),
        ("grade bad.zip --out o", "damaged, or not an archive"),
        ("grade pictures --out o", "holds no hand-ins"),
        ("grade pictures --out pictures", "a folder of its own"),
        ("grade pictures --out o --gradebook lost.csv", "Export the gradebook"),
        ("grade pictures --out o --gradebook o/gradebook.csv", "Rename your export"),
        ("grade pictures --out o --auto-only", "Add --gradebook"),
        ("bundle 02", "Name the zip first"),
        ("bundle a.zip 99", "02_npz"),
        ("start --port 70000", "no port"),
    ],
)
def test_a_bad_call_names_its_cure_and_writes_nothing(
    tmp_path, monkeypatch, capsys, command, words
):
    write(tmp_path, {"other.ipynb": [code("x = 1")], "bad.zip": b"PK", "pictures/a.png": b""})
    monkeypatch.chdir(tmp_path)
    before = set(tmp_path.rglob("*"))
    assert main(command.split()) == 2
    assert words in capsys.readouterr().err and set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("--version", 0, __version__),
        ("grade --help", 0, "--gradebook"),
        ("grade in --out o --jobs 0", 2, "above 0"),
        ("check a --cell-seconds nan", 2, "above 0"),
    ],
)
def test_options(capsys, command, status, words):
    with pytest.raises(SystemExit) as stop:
        main(command.split())
    assert stop.value.code == status and words in "".join(capsys.readouterr())


@pytest.mark.parametrize("argument", ["", "*.ipynb"])
def test_check_takes_a_folder_or_a_pattern_and_goes_on_after_a_bad_file(tmp_path, capsys, argument):
    write(tmp_path, {"a.ipynb": b"", "b.ipynb": blank(), "c.ipynb": worded("Ada")})
    assert main(["check", str(tmp_path / argument)]) == 2
    said = capsys.readouterr()
    assert said.out.count("0 of 14 points") == 2 and "empty" in said.err
    assert "Still blank: 02.A, 02.B." in said.out and "None is blank." in said.out


def is_busy(process):
    try:
        return sum(process.cpu_times()[:2]) > 1
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without warning it")
def test_a_command_that_is_stopped_leaves_no_kernel(tmp_path):
    write(tmp_path, {"a.ipynb": [code(GRAZING + "while True: pass")]})
    command = psutil.Popen(
        [sys.executable, "-m", "plankton_lab", "check", tmp_path], stderr=subprocess.PIPE
    )
    deadline, kernels = time.monotonic() + 60, []
    while not any(map(is_busy, kernels)):
        assert command.poll() is None and time.monotonic() < deadline
        time.sleep(0.1)
        kernels = command.children(recursive=True)
    command.terminate()
    assert b"stopped" in command.communicate(timeout=30)[1] and command.returncode == 130
    alive = psutil.wait_procs(kernels, timeout=2)[1]
    assert all(kernel.status() == psutil.STATUS_ZOMBIE for kernel in alive)
