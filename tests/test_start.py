"""A student's first five minutes: the launcher, the server, and a real browser."""

import contextlib
import json
import os
import re
import runpy
import signal
import socket
import subprocess
import sys
import time
import urllib.request

import psutil
import pytest
from playwright.sync_api import expect

from plankton_lab.workbook.course import ROOT
from plankton_lab.workbook.server import own_kernel
from tests.browser import BROWSER, answer_and_explore, chromium, run_all

ADDRESS = r"http://127\.0\.0\.1:\d+/\S*token=\w{40,}"


def start(home, *options, config=None):
    """Run `start` for a user whose own "python3" kernel is broken, and who has a proxy."""
    files = {
        "data/kernels/python3/kernel.json": {"argv": ["no-such-python"], "display_name": "Other"},
        "config/jupyter_server_config.json": {
            "LabApp": {"expose_app_in_browser": True},
            "ServerApp": config or {},
        },
    }
    for name, content in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(json.dumps(content), encoding="utf-8")
    ours = ("JUPYTER_PATH", "no_proxy", "NO_PROXY")
    variables = {k: v for k, v in os.environ.items() if k not in ours} | {
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_PREFER_ENV_PATH": "0",
        "http_proxy": f"http://127.0.0.1:{free_port()}",
    }
    command = [sys.executable, "-m", "plankton_lab", "start", home / "mes labos é", "--no-browser"]
    log = home / f"said-{time.monotonic_ns()}.txt"
    with log.open("wb") as output:
        process = psutil.Popen([*command, *options], env=variables, stdout=output, stderr=output)
    return process, lambda: log.read_text(encoding="utf-8", errors="replace")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def wait_for(pattern, process, said):
    deadline = time.monotonic() + 120
    while not (found := re.search(pattern, said())):
        assert process.poll() is None and time.monotonic() < deadline, said()
        time.sleep(0.1)
    return found[0]


@contextlib.contextmanager
def workbook(home):
    process, said = start(home, "--port", str(free_port()))
    try:
        yield process, said, wait_for(ADDRESS, process, said)
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            for each in [*process.children(recursive=True), process]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    each.kill()
        process.wait()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C as a signal")
def test_start_is_brief_leads_back_to_itself_and_asks_before_it_stops(tmp_path):
    with workbook(tmp_path) as (first, said, address):
        wait_for("To stop", first, said)
        assert len(said().splitlines()) <= 7 and "mes labos" in said()
        second, said_again = start(tmp_path)
        assert second.wait(60) == 0 and address in said_again()

        (server,) = first.children()
        assert os.getsid(server.pid) != os.getsid(first.pid)  # the terminal's Ctrl-C passes it by
        first.send_signal(signal.SIGINT)
        wait_for("Still running", first, said)
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address).close()
        first.send_signal(signal.SIGINT)
        assert first.wait(60) == 0 and not server.is_running() and "has stopped" in said()


@pytest.mark.slow
def test_a_server_that_fails_shows_the_end_of_its_log(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        process, said = start(tmp_path, "--port", port, config={"port_retries": 0})
        assert process.wait(120) == 1
    assert "would not start" in said() and f"port {port} is" in said()


@pytest.mark.slow
def test_a_kernel_finds_a_checkout_whose_pth_file_is_skipped(tmp_path):
    packages = [entry for entry in sys.path if entry.endswith("-packages")]
    code = f"import sys; sys.path += {packages!r}; from plankton_lab import Lab"
    with own_kernel() as variables:
        variables = {"SYSTEMROOT": os.environ.get("SYSTEMROOT", "")} | variables
        subprocess.run([sys.executable, "-S", "-c", code], cwd=tmp_path, env=variables, check=True)


@pytest.mark.parametrize("status", [0, 1])
def test_the_installer_keeps_its_log_to_itself_unless_it_fails(tmp_path, capsys, status):
    install = runpy.run_path(str(ROOT / "launch.py"))["install"]
    install.__globals__.update(
        HERE=tmp_path, ENVIRONMENT=tmp_path, LOG=tmp_path / "log", PYTHON=type(ROOT)(sys.executable)
    )
    (tmp_path / "pyproject.toml").touch()
    stand_in = f"print(*range(250), sep='\\nCollecting '); exit({status})"
    (tmp_path / "pip.py").write_text(f"if __name__ == '__main__': {stand_in}", encoding="utf-8")
    if status:
        with pytest.raises(SystemExit, match=r"(?s)failed.*Collecting 249\nCheck your internet"):
            install("")
    else:
        install("")
    assert len(capsys.readouterr().out.splitlines()) <= 3
    assert "Collecting 100" in (tmp_path / "log").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome on the PATH")
def test_start_open_answer_check_and_explore(tmp_path):
    with workbook(tmp_path) as (_, _, address), chromium() as context:
        page = context.new_page()
        page.goto(address)
        expect(page.get_by_role("heading", name="Lab 00. Start here")).to_be_visible()
        page.get_by_role("link", name="glossary").first.click()
        expect(page.get_by_role("heading", name="Glossary")).to_be_visible()

        page.locator(".jp-DirListing-item", has_text="02_npz").dblclick()
        expect(page.get_by_role("heading", name="Lab 02.")).to_be_visible()
        assert "0 of 14 points" in json.dumps(run_all(page))
        answer_and_explore(page)
