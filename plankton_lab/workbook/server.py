"""Opening JupyterLab calmly, with a kernel that is sure to hold this package."""

import contextlib
import hashlib
import json
import os
import secrets
import signal
import subprocess
import sys
import sysconfig
import tempfile
import time
import urllib.parse
import urllib.request
import webbrowser
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SETTINGS: dict[str, dict[str, Any]] = {
    # The glossary opens as a page, not as its source.
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}},
    # A notebook from the site, or one brought to it, asks for a kernel by another name.
    "@jupyterlab/notebook-extension:tracker": {"autoStartDefaultKernel": True},
}
_NO_POP_UP = {"disabledExtensions": {"@jupyterlab/apputils-extension:announcements": True}}
_CONFIRM_SECONDS = 5.0


@contextlib.contextmanager
def own_kernel() -> Iterator[dict[str, str]]:
    """Environment variables under which the kernel "python3" is this very Python and package.

    The name stays "python3" so that a saved notebook opens in any other Jupyter too. JUPYTER_PATH
    outranks the user's own kernels, and nothing of theirs is touched.
    """
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel = {"argv": argv, "display_name": "Python 3 (Plankton Lab)", "language": "python"}
    with _written({"kernels/python3/kernel.json": kernel}) as folder:
        variables = _first_on("JUPYTER_PATH", folder)
        # Python skips a checkout's .pth file once iCloud has marked it as hidden.
        if ((checkout := Path(__file__).parents[2]) / "pyproject.toml").is_file():
            variables |= _first_on("PYTHONPATH", str(checkout))
        yield variables


@contextlib.contextmanager
def _written(files: dict[str, Any]) -> Iterator[str]:
    with tempfile.TemporaryDirectory(prefix="plankton-lab-") as folder:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_text(json.dumps(content), encoding="utf-8")
        yield folder


def _first_on(variable: str, *folders: str) -> dict[str, str]:
    return {variable: os.pathsep.join(filter(None, [*folders, os.environ.get(variable)]))}


@dataclass(frozen=True)
class _Server:
    url: str
    token: str

    def answers(self, request: str, method: str = "GET") -> bool:
        asked = urllib.request.Request(
            self.url + request, headers={"Authorization": f"token {self.token}"}, method=method
        )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))  # a campus has one
        try:
            direct.open(asked, timeout=10).close()
        except OSError:
            return False
        return True

    def address(self, notebook: Path) -> str:
        return f"{self.url}lab/tree/{urllib.parse.quote(notebook.name)}?token={self.token}"


def _runtime_folder() -> Path:
    from jupyter_core.paths import jupyter_runtime_dir

    return Path(jupyter_runtime_dir())


def _serving(folder: Path) -> _Server | None:
    """The Jupyter on this computer that has this folder open. One that crashed leaves its file."""
    for path in _runtime_folder().glob("jpserver-*.json"):
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            about = json.loads(path.read_bytes())
            server = _Server(
                f"http://127.0.0.1:{int(about['port'])}{about['base_url']}", about["token"]
            )
            if folder.samefile(about["root_dir"]) and server.answers("api/status"):
                return server
    return None


def open_jupyterlab(first: Path, *, browser: bool, port: int | None) -> int:
    """Serve the folder of the notebook `first`, open at it, until the user stops the server."""
    if server := _serving(first.parent):  # two servers would overwrite each other's saves
        print(f"The workbook is already running, at\n  {server.address(first)}")
        print("To stop it, choose File > Shut Down there.")
        if browser:
            webbrowser.open(server.address(first))
        return 0
    # The log holds the token, so it lies where Jupyter keeps its own secrets.
    _runtime_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    digest = hashlib.sha256(os.fsencode(first.parent)).hexdigest()[:8]
    log = _runtime_folder() / f"plankton-lab-{digest}.log"
    print("Starting JupyterLab...", flush=True)
    with _started(first, log, browser, port) as process:
        try:
            while not server and process.poll() is None:
                time.sleep(0.2)
                server = _serving(first.parent)
            if server:
                lead = "If no browser opens, go to" if browser else "In a browser, go to"
                print(f"{lead}\n  {server.address(first)}\nLeave this window open while you work.")
                print("To stop, save and choose File > Shut Down, or press Ctrl-C twice here.")
                _wait(process)
        finally:
            was_running = process.poll() is None
            _stop(process, server)
    if server and (was_running or process.returncode == 0):
        print("The workbook has stopped. To carry on, run the same command.")
        return 0
    end = log.read_text(encoding="utf-8", errors="replace").splitlines()[-15:]
    what = "stopped unexpectedly" if server else "would not start"
    print(f"JupyterLab {what}. What you saved is safe. The end of {log}:", *end, sep="\n  ")
    return 1


@contextlib.contextmanager
def _started(
    first: Path, log: Path, browser: bool, port: int | None
) -> Iterator["subprocess.Popen[bytes]"]:
    command = [
        sys.executable, "-P", "-m", "jupyterlab",  # -P: a student's random.py must not shadow Python's
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.root_dir={first.parent}",
        f"--LabApp.default_url=/lab/tree/{first.name}",
        # Nothing is fetched: no news, no look for updates, no list of extensions.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        # A certificate that is set for another Jupyter would keep us from reaching this one.
        "--ServerApp.certfile=", "--ServerApp.keyfile=",
    ]  # fmt: skip
    command += ["--no-browser"] * (not browser) + [f"--port={port}"] * (port is not None)
    command += ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    # So that `python` and `plankton-lab` are ours in JupyterLab's terminal, also after --user.
    schemes = sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")
    scripts = [sysconfig.get_path("scripts", scheme) for scheme in schemes]
    variables = _first_on("PATH", str(Path(sys.executable).parent), *scripts)
    variables["JUPYTER_TOKEN"] = secrets.token_hex(24)
    config = {"page_config": _NO_POP_UP, "default_setting_overrides": SETTINGS}
    with (
        own_kernel() as kernel,
        _written({f"labconfig/{name}.json": value for name, value in config.items()}) as folder,
        log.open("wb") as output,
    ):
        yield subprocess.Popen(
            command,
            cwd=first.parent,
            env=os.environ | variables | kernel | _first_on("JUPYTER_CONFIG_PATH", folder),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            # Ctrl-C must reach us alone: on Windows, Jupyter would stop at once without asking.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )


def _wait(process: "subprocess.Popen[bytes]") -> None:
    """Until the server ends, this window closes, or Ctrl-C is pressed twice."""
    presses, ended = [-float("inf")], []

    def on_interrupt(*_: Any) -> None:
        presses.append(time.monotonic())
        if presses[-1] - presses[-2] < _CONFIRM_SECONDS:
            ended.append(True)
        else:
            os.write(sys.stdout.fileno(), b"\nStill running. To stop, press Ctrl-C again now.\n")

    sys.stdout.flush()
    signal.signal(signal.SIGINT, on_interrupt)
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: ended.append(True))
    while process.poll() is None and not ended:
        time.sleep(0.2)  # on Windows, Ctrl-C cannot interrupt process.wait()


def _stop(process: "subprocess.Popen[bytes]", server: _Server | None) -> None:
    """Ask first, so that the kernels end too: Windows has no gentle signal."""
    if process.poll() is None and not (server and server.answers("api/shutdown", "POST")):
        process.terminate()
    try:
        process.wait(20)
    except subprocess.TimeoutExpired:
        process.kill()
