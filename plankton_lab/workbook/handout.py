"""Handing labs out: as a zip for students, or as the source folder of an nbgrader course."""

import io
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat

from ..grading.intake.labs import defined_names
from ..grading.running.inside import SEED
from ..grading.text import write_atomically
from .course import full_name, lab_names, source_text
from .course import questions as lab_questions
from .exercise import checks_of as lab_checks
from .notebooks import as_notebook, lab_notebook
from .sources import student_text

_READ_ME = """\
Plankton Lab

1. Install Plankton Lab as your instructor describes.
2. Unpack this zip, and in a terminal run:  plankton-lab start "THE FOLDER"
3. Work through the labs in this zip: {labs}.
   Type your name or student number at the top of each.
4. Save, and see the score that you will get:  plankton-lab check "THE FOLDER/{first}.ipynb"
5. Hand in the .ipynb file.
"""

_TEST = """\
lab.check("{name}")
### BEGIN HIDDEN TESTS
from plankton_lab.workbook.exercise import checks_of

verdict_for_marks = checks_of("{lab}").mark("{name}", globals(), seed={seed})
assert verdict_for_marks.status == "passed", verdict_for_marks.message
### END HIDDEN TESTS"""

_CONFIG = """\
c = get_config()
c.CourseDirectory.course_id = "plankton-lab"
c.Execute.timeout = 120  # some demonstrations take longer than the default allows
"""


def _chosen(labs: Sequence[str]) -> list[str]:
    return sorted({full_name(lab) for lab in labs}) or lab_names()


def write_bundle(path: Path, labs: Sequence[str]) -> list[str]:
    """Write a zip of the students' versions, and return their names."""
    names = _chosen(labs)
    if path.suffix.lower() != ".zip":
        raise ValueError(f"Name the zip first, as in: bundle week1.zip 01 02. Not {path.name!r}.")
    if path.exists():
        raise ValueError(f"{path} is already there. Delete it, or choose another name.")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as bundle:
        bundle.writestr("README.txt", _READ_ME.format(labs=", ".join(names), first=names[0]))
        for name in names:
            bundle.writestr(f"{name}.ipynb", nbformat.writes(lab_notebook(name)) + "\n")
    write_atomically(path, content.getvalue())
    return names


def write_nbgrader_course(folder: Path, labs: Sequence[str]) -> tuple[list[str], list[str]]:
    """Write an assignment for each lab. Return those written, and those that were already there."""
    written, kept = list[str](), list[str]()
    for name in _chosen(labs):
        path = folder / "source" / name / f"{name}.ipynb"
        (kept if path.exists() else written).append(name)
        if not path.exists():
            write_atomically(path, nbformat.writes(nbgrader_source(name)) + "\n")
    if not (config := folder / "nbgrader_config.py").exists():
        write_atomically(config, _CONFIG)
    return written, kept


def nbgrader_source(lab: str) -> nbformat.NotebookNode:
    """A lab with nbgrader's metadata. Each check is a test cell, worth the exercise's points."""
    notebook = as_notebook(source_text(lab))
    blanks = as_notebook(student_text(source_text(lab))).cells
    exercises = lab_checks(lab).exercises
    for cell, blank in zip(notebook.cells, blanks, strict=True):
        label = re.match(r"\*\*Answer (\S+)\*\*", cell.source)
        checked = re.search(r'^lab\.check\("(\w+)"\)$', cell.source, re.M)
        if label:
            points = lab_questions(lab)[label[1]].points
            cell.source = cell.source.replace("### RUBRIC\n", "\n*One point for each:*\n\n")
            _tag(cell, f"answer_{label[1].replace('.', '_')}", solution=True, points=points)
        elif cell.cell_type == "code" and cell.source != blank.source:
            names = sorted(defined_names(blank.source) & exercises.keys())
            if names:
                _tag(cell, names[0], solution=True)
            else:
                # The name's cell stays an ordinary one: nbgrader's stub would erase `student =`.
                cell.source = blank.source
        elif checked and cell.cell_type == "code":
            name = checked[1]
            cell.source = cell.source.replace(
                checked[0], _TEST.format(name=name, lab=lab, seed=SEED)
            )
            _tag(cell, f"check_{name}", solution=False, points=exercises[name].points)
    return notebook


def _tag(cell: Any, name: str, *, solution: bool, points: int | None = None) -> None:
    cell.metadata["nbgrader"] = {
        "schema_version": 3,
        "grade_id": name,
        "grade": points is not None,
        "solution": solution,
        "locked": not solution,
        "task": False,
        **({} if points is None else {"points": points}),
    }
