"""A class to mark, and `plankton-lab mark` as a process of its own."""

import contextlib
import re
import subprocess
import sys

from tests.grading.handins import blank, place, read_csv, text


def answered(*answers, name=""):
    """Lab 02 with these written answers and no code, which needs no kernel."""
    cells = blank(name)
    for label, answer in zip(("02.A", "02.B"), answers, strict=False):
        cells[place(cells, f"**Answer {label}**")] = text(f"**Answer {label}**\n\n{answer}")
    return cells


def typed_in(out):
    """{(student, item): (mark, ticks, comment)} for the rows of marks.csv that hold any."""
    rows = {
        (row["student"], row["item"]): (row["mark"], row["ticks"], row["comment"])
        for row in read_csv(out / "marks.csv")
    }
    return {key: cells for key, cells in rows.items() if any(cells)}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@contextlib.contextmanager
def marking(out, *options):
    """Yields the process, and the address that it printed."""
    command = [sys.executable, "-m", "plankton_lab", "mark", out, "--no-browser", *options]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as server:
        try:
            printed = ""
            while not (address := re.search(r"http://\S+", printed)):
                printed += (line := server.stdout.readline())
                assert line, printed
            yield server, address[0]
        finally:
            server.kill()
