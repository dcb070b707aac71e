"""The grader: python benchmarks/grading.py [--only labs|nbgrader] [--students N] [--scale [N]]

Each lab: the time to mark its solution, from the start of the kernel to its end. "first" has no
compiled code to reuse, as in `check`; the other is the best of two, as a hand-in in a class.

Against nbgrader: both commands mark the same files, made from the lab 02 that nbgrader released,
with the same 20 s for a cell, timed from outside. nbgrader has no option to use a second core.
Faults that make it skip a hand-in or abandon the batch are left out.

--scale: a class of 400 against one of 40, in place of the above. Memory is the peak, sampled
five times a second, of the command's own process and of that process with all its kernels.
"""

import argparse
import contextlib
import copy
import csv
import os
import random
import subprocess
import sys
import sysconfig
import tempfile
import time
from functools import partial
from pathlib import Path

import nbformat
import psutil
from timing import best_seconds, report

from plankton_lab.grading.intake.labs import lab_cells
from plankton_lab.grading.running.plan import Plan
from plankton_lab.grading.running.runner import run_plan, shared_setting
from plankton_lab.grading.running.watchdog import Limits
from plankton_lab.workbook.course import OURS, CourseLab
from plankton_lab.workbook.nbgrader import write_nbgrader_course
from plankton_lab.workbook.server import own_kernel

LAB = OURS.lab("02_npz")
MISTAKES = {
    "ivlev_grazing": ("-ivlev * P", "ivlev * P"),
    "npz_rates": (" + z_death", ""),
    "SloppyNPZ": (" + self.gamma * grazing", ""),
    "grazer_break_even": ("/ ivlev", "/ (ivlev"),
    "fate": ("total - n_star < p_star", "total < p_star"),
}
# In every 40 hand-ins, these places have one more cell.
MISHAPS = {
    3: "input('Go on?')",
    7: "while True:\n    pass",
    13: "import os\nos._exit(1)",
    19: "for step in range(20_000):\n    print(step)",
    23: "import sys\nsys.exit()",
    29: "import a_package_of_mine",
    37: "open('C:/Users/me/data.csv')",
}


def each_lab() -> None:
    with shared_setting(Limits()) as setting:

        def mark(lab: CourseLab, *, keep_caches: bool = False) -> None:
            plan = Plan(lab, lab_cells(lab, solutions=True))
            outcome = run_plan(plan, setting, keep_caches=keep_caches)
            assert {verdict.status for verdict in outcome.verdicts.values()} == {"passed"}, outcome

        for lab in OURS.labs:
            (first,) = best_seconds(partial(mark, lab, keep_caches=True), repeats=1)
            (later,) = best_seconds(partial(mark, lab), repeats=2)
            report(f"a solved {lab.name} (first: {first:.1f} s)", later, "s", at_most=5)


def command(folder: Path, *arguments: str) -> tuple[float, float, float]:
    """Run a Python module. Return its seconds, and its peak MB without and with its children."""
    # nbgrader runs `alembic` by name, and this environment may not be the active one.
    programs = {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    with own_kernel() as kernel, (folder / "log.txt").open("ab") as log:
        began, own, whole = time.perf_counter(), 0, 0
        process = psutil.Popen(
            [sys.executable, "-m", *arguments],
            cwd=folder, env=os.environ | programs | kernel, stdout=log, stderr=subprocess.STDOUT,
        )  # fmt: skip
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                sizes = [p.memory_info().rss for p in [process, *process.children(recursive=True)]]
                own, whole = max(own, sizes[0]), max(whole, sum(sizes))
            time.sleep(0.2)
        # nbgrader's autograde ends with an error if it gave up on a hand-in, which is counted later.
        if process.returncode and "autograde" not in arguments:
            sys.exit((folder / "log.txt").read_text("utf-8", "replace")[-3000:])
        return time.perf_counter() - began, own / 2**20, whole / 2**20


def make_class(folder: Path, size: int) -> list[int]:
    """Write the hand-ins, and return the score that each deserves."""
    write_nbgrader_course(folder, [LAB])
    command(folder, "nbgrader", "generate_assignment", LAB.name)
    released = nbformat.read(folder / "release" / LAB.name / f"{LAB.name}.ipynb", 4)
    exercises, scores = LAB.checks.exercises, []
    for number in range(size):
        notebook, chance, score = copy.deepcopy(released), random.Random(number % 40).random, 0
        for cell in notebook.cells:
            cell.source = cell.source.replace('student = ""', f'student = "{number}"')
            cell.source = cell.source.replace("YOUR ANSWER HERE", "Grazers eat the surplus. " * 20)
            name = cell.metadata.get("nbgrader", {}).get("grade_id")
            if name in exercises and chance() > 0.1:
                cell.source = LAB.solution_code(name)
                if name in MISTAKES and chance() < 0.2:
                    cell.source = cell.source.replace(*MISTAKES[name])
                else:
                    score += exercises[name].points
        if mishap := MISHAPS.get(number % 40):
            notebook.cells.insert(20, nbformat.v4.new_code_cell(mishap))
        (own := folder / "submitted" / f"s{number:04}" / LAB.name).mkdir(parents=True)
        nbformat.write(notebook, own / f"{LAB.name}.ipynb")
        scores.append(score)
    return scores


def grade(folder: Path, deserved: list[int]) -> tuple[float, float, float]:
    measured = command(folder, "plankton_lab", "grade", "submitted", "--out", "marked")
    assert scores_in(folder / "marked/grades.csv", "auto_score") == deserved
    return measured


def scores_in(path: Path, column: str) -> list[float]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [float(row[column]) for row in csv.DictReader(file)]


def against_nbgrader(folder: Path, size: int) -> None:
    deserved = make_class(folder, size)
    ours, *_ = grade(folder, deserved)
    again, *_ = grade(folder, deserved)
    theirs, *_ = command(folder, "nbgrader", "autograde", LAB.name, "--Execute.timeout=20")
    command(folder, "nbgrader", "export")
    scores = scores_in(folder / "grades.csv", "score")
    report(f"a class of {size}, on {os.cpu_count()} cores", ours, "s")
    report("  again, unchanged", again, "s")
    report("  by nbgrader", theirs, "s")
    agreed = sum(score == right for score, right in zip(scores, deserved, strict=True))
    report("  hand-ins to which nbgrader gave the deserved score", agreed, "")
    report("  throughput, against nbgrader's", theirs / ours, "times", at_least=4)


def scaling(folder: Path, small: int, large: int) -> None:
    measured = []
    for size in (small, large):
        deserved = make_class(folder / str(size), size)
        seconds, own, whole = grade(folder / str(size), deserved)
        report(f"a class of {size} ({own:.0f} MB; {whole:.0f} MB with kernels)", seconds, "s")
        measured.append((seconds / size, own, whole))
    meanings = ["time for each hand-in", "memory of the command", "memory with its kernels"]
    for meaning, before, after in zip(meanings, *measured, strict=True):
        report(f"  {meaning}, {large} against {small}", after / before, "times", at_most=1.25)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["labs", "nbgrader"])
    parser.add_argument("--students", type=int, default=40)
    parser.add_argument("--scale", type=int, nargs="?", const=400)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.scale:
            scaling(Path(scratch), options.students, options.scale)
        if not options.scale and options.only != "nbgrader":
            each_lab()
        if not options.scale and options.only != "labs":
            against_nbgrader(Path(scratch), options.students)
