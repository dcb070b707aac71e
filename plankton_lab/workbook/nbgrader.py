"""Labs as the source folder of an nbgrader course."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat

from .course import CourseLab
from .exercise import SEED
from .handout import course_files, remember, write_files
from .notebooks import as_notebook, lab_notebook, notebook_text
from .sources import defines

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


def write_nbgrader_course(folder: Path, labs: Sequence[CourseLab]) -> tuple[list[str], list[str]]:
    """Write an assignment for each lab. Return those written, and those that were already there."""
    written, kept = list[str](), list[str]()
    for lab in labs:
        place, notebook = folder / "source" / lab.name, f"{lab.name}.ipynb"
        # nbgrader hands other files out as they are, and restores them before it marks.
        files = course_files([lab], solutions=False)
        (kept if (place / notebook).exists() else written).append(lab.name)
        if lab.name in written:
            files[notebook] = notebook_text(nbgrader_source(lab))
            remember([lab])
        write_files(place, files)
    if not (folder / "nbgrader_config.py").exists():
        write_files(folder, {"nbgrader_config.py": _CONFIG})
    return written, kept


def nbgrader_source(lab: CourseLab) -> nbformat.NotebookNode:
    """A lab with nbgrader's metadata. Each check is a test cell, worth the exercise's points."""
    notebook = as_notebook(lab.source)
    blanks = lab_notebook(lab).cells
    exercises = lab.checks.exercises
    for cell, blank in zip(notebook.cells, blanks, strict=True):
        label = re.match(r"\*\*Answer (\S+)\*\*", cell.source)
        checked = re.search(r'^lab\.check\("(\w+)"\)$', cell.source, re.M)
        if label:
            points = lab.questions[label[1]].points
            cell.source = cell.source.replace("### RUBRIC\n", "\n*One point for each:*\n\n")
            _tag(cell, f"answer_{label[1].replace('.', '_')}", solution=True, points=points)
        elif cell.cell_type == "code" and cell.source != blank.source:
            names = [name for name in exercises if defines(blank.source, name)]
            if names:
                _tag(cell, names[0], solution=True)
            else:
                # The name's cell stays an ordinary one: nbgrader's stub would erase `student =`.
                cell.source = blank.source
        elif checked and cell.cell_type == "code":
            name = checked[1]
            cell.source = cell.source.replace(
                checked[0], _TEST.format(name=name, lab=lab.name, seed=SEED)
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
