"""Installs Plankton Lab in an environment of its own, in .venv, and runs it.

    python launch.py start      open the workbook (so too: copy, check, grade, site, ...)
    python launch.py test       run the tests; anything after `test` goes to pytest
    python launch.py lint       run ruff and mypy
    python launch.py book       build the course as a web site, in build/book

This file needs nothing but Python.
"""

import contextlib
import hashlib
import os
import stat
import subprocess
import sys
import time
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOG = ENVIRONMENT / "install.log"

TASKS = {
    "test": [["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"]],
    "lint": [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"]],
    "book": [["docs/build.py"]],
}
# Each of these is also the name of the optional dependencies that it needs.
EXTRAS = [*TASKS, "site"]
# Words in pip's log, and the stage that they begin.
STAGES = {"": "Downloading", "Installing collected packages: ": "Unpacking"}


def run_python(arguments: "list[str]", folder: "Path | None" = None) -> int:
    # The package is found even where Python skips the file that points to it.
    path = os.pathsep.join(filter(None, [str(HERE), os.environ.get("PYTHONPATH")]))
    variables = {**os.environ, "PYTHONPATH": path}
    with subprocess.Popen([str(PYTHON), *arguments], cwd=folder, env=variables) as process:
        while True:
            with contextlib.suppress(KeyboardInterrupt):  # Ctrl-C is the child's to answer
                return process.wait()


def read_log() -> str:
    return LOG.read_text(encoding="utf-8", errors="replace")


def pip_install(wanted: str) -> int:
    """Run pip into the log, and show only how far it has come."""
    # Wheels only: pip then falls back on an older release, and never asks for a compiler.
    options = ["--disable-pip-version-check", "--no-input", "--only-binary=:all:"]
    command = [str(PYTHON), "-X", "utf8", "-m", "pip", "install", *options, "--editable", wanted]
    start, shown, is_live = time.monotonic(), "", sys.stdout.isatty()
    with LOG.open("wb") as log:
        pip = subprocess.Popen(command, cwd=HERE, stdout=log, stderr=subprocess.STDOUT)
    with pip:
        while pip.poll() is None:
            said = read_log()
            stage = [name for words, name in STAGES.items() if words in said][-1]
            if is_live:
                count, seconds = said.count("\nCollecting "), time.monotonic() - start
                print(f"\r  {stage} {count} packages, {seconds:.0f} s so far  ", end="", flush=True)
            elif stage != shown:
                print(f"  {stage}...", flush=True)
            shown = stage
            time.sleep(0.5)
    print(end="\n" * is_live)
    return pip.returncode


def links() -> "list[Path]":
    """The files by which the environment finds this folder."""
    return [
        link
        for packages in ("Lib/site-packages", "lib/*/site-packages")
        for link in ENVIRONMENT.glob(f"{packages}/*plankton_lab*.pth")
    ]


def install(extra: str) -> None:
    """Bring the environment up to date. Once that is done, no network is needed."""
    recipe = (HERE / "pyproject.toml").read_bytes() + os.fsencode(HERE)
    done = (
        ENVIRONMENT / f"installed-{extra or 'workbook'}-{hashlib.sha256(recipe).hexdigest()[:12]}"
    )
    works = PYTHON.exists() and run_python(["-c", "import pip"]) == 0
    if works and done.exists():
        return
    print("Installing. This takes a few minutes, and only the first time.", flush=True)
    if not works:
        try:
            venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(
                f"Could not make {ENVIRONMENT}: {error}\nMove this folder to a place where you "
                "may write. On Debian or Ubuntu, also run: sudo apt install python3-venv"
            )
    if pip_install(f".[{extra}]" if extra else "."):
        end = "".join(f"\n  {line[:300]}" for line in read_log().splitlines()[-15:])
        sys.exit(
            f"The installation failed. The end of {LOG}:{end}\nCheck your internet connection and "
            "run the same command again. docs/students.md has other cures."
        )
    # On Windows, Python before 3.13 misreads accents in this file. Escapes are safe everywhere.
    for link in links():
        link.write_text(f"import sys; sys.path.append({str(HERE)!a})\n", encoding="ascii")
    done.touch()


def unhide() -> None:
    """iCloud marks what is in .venv as hidden, and then an editor's Python skips the link."""
    for link in links() if hasattr(os, "chflags") else ():
        with contextlib.suppress(OSError):
            os.chflags(link, link.stat().st_flags & ~stat.UF_HIDDEN)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"This needs Python 3.11 or later, not {sys.version.split()[0]}: see python.org.")
    task, *rest = arguments or ["start"]
    if task in ("-h", "--help"):
        print(__doc__)
        return 0
    try:
        install(task if task in EXTRAS else "")
    except KeyboardInterrupt:
        sys.exit("\nThe installation was stopped. To carry on, run the same command.")
    unhide()
    if task not in TASKS:
        return run_python(["-m", "plankton_lab", task, *rest])
    for step in TASKS[task]:
        if status := run_python([*step, *rest], HERE):
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
