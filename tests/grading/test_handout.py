"""The bundle for students, and the export, which nbgrader itself is run on."""

import os
import subprocess
import sys
import sysconfig
import zipfile

import nbformat
import pytest

from plankton_lab.cli import main
from plankton_lab.grading.intake.labs import lab_cells
from plankton_lab.grading.intake.reading import read_cells
from plankton_lab.grading.intake.written import written_answers
from plankton_lab.workbook.course import OURS
from tests.grading.handins import LAB, WRONG_GRAZING, grade, read_csv


def test_a_bundle_holds_the_chosen_labs_without_solutions(tmp_path, capsys):
    path = tmp_path / "week 1.zip"
    assert main(["bundle", str(path), "2", "00_start_here"]) == 0
    names = ["README.txt", "00_start_here.ipynb", f"{LAB.name}.ipynb", "glossary.md"]
    with zipfile.ZipFile(path) as bundle:
        assert bundle.namelist() == names
        assert read_cells("a.ipynb", bundle.read(f"{LAB.name}.ipynb"))[0] == list(lab_cells(LAB))
    before = path.read_bytes()
    assert main(["bundle", str(path)]) == 2 and path.read_bytes() == before
    assert "already there" in capsys.readouterr().err


def test_an_export_keeps_the_instructors_edits(tmp_path):
    assert main(["nbgrader", str(tmp_path), "00"]) == 0
    edited = [
        tmp_path / "nbgrader_config.py",
        tmp_path / "source/00_start_here/00_start_here.ipynb",
    ]
    for path in edited:
        path.write_bytes(b"edited")
    assert main(["nbgrader", str(tmp_path), "00", "01"]) == 0
    assert [path.read_bytes() for path in edited] == [b"edited"] * 2


@pytest.mark.slow
def test_nbgrader_releases_every_lab_and_marks_as_grade_does(tmp_path, monkeypatch, no_rehearsal):
    # nbgrader runs `alembic` by name, and this environment may not be the active one.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert result.returncode == 0, result.stderr

    assert main(["nbgrader", str(tmp_path)]) == 0
    nbgrader("generate_assignment", "*")
    for lab in OURS.labs:
        path = tmp_path / "release" / lab.name / f"{lab.name}.ipynb"
        cells, exercises = nbformat.read(path, 4).cells, lab.checks.exercises
        tags = [cell.metadata.get("nbgrader", {}) for cell in cells]
        points = sum(item.points for item in [*exercises.values(), *lab.questions.values()])
        assert sum(tag.get("points", 0) for tag in tags) == points
        stubs = {t["grade_id"] for c, t in zip(cells, tags, strict=True) if "YOUR CODE" in c.source}
        assert stubs == set(exercises)
        assert not any("SOLUTION" in c.source or "checks_of" in c.source for c in cells)
        assert not any(written_answers(lab, read_cells(path.name, path.read_bytes())[0]).values())

    notebook = nbformat.read(tmp_path / "release" / LAB.name / f"{LAB.name}.ipynb", 4)
    for cell in notebook.cells:
        name = cell.metadata.get("nbgrader", {}).get("grade_id")
        cell.source = cell.source.replace('student = ""', 'student = "Ada"')
        if name in LAB.checks.exercises and name != "fate":
            cell.source = WRONG_GRAZING if name == "ivlev_grazing" else LAB.solution_code(name)
    (folder := tmp_path / "submitted/ada" / LAB.name).mkdir(parents=True)
    nbformat.write(notebook, folder / f"{LAB.name}.ipynb")
    nbgrader("autograde", LAB.name)
    nbgrader("export")
    (theirs,) = (row for row in read_csv(tmp_path / "grades.csv") if row["assignment"] == LAB.name)
    (ours,) = grade(tmp_path / "submitted", tmp_path / "out").values()
    assert (float(theirs["score"]), float(theirs["max_score"])) == (10, 19)
    assert (ours["total"], ours["total_max"]) == ("10", "19")
