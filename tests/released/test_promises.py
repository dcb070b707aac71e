"""Both promises, tested on files that commit 722f818 wrote. make.py says how."""

import json
import shutil
import warnings

import nbformat
import numpy as np
import pytest

from plankton_lab.cli import main
from plankton_lab.workbook.course import OURS
from tests.grading.handins import grade, read_csv
from tests.released import program


@pytest.mark.slow
def test_a_released_program_gives_the_same_results_without_a_warning(released):
    with warnings.catch_warnings(action="error"):
        now = program.results()
    for name, then in json.loads((released / "program.json").read_bytes()).items():
        np.testing.assert_allclose(now[name], then, rtol=1e-4, atol=1e-8, err_msg=name)


@pytest.mark.slow
def test_hand_ins_keep_their_answers_digests_scores_and_typed_marks(released, tmp_path):
    shutil.copy(released / "marked/marks.csv", tmp_path)
    grade(released / "class", tmp_path)
    for file, key, columns in [
        (
            "marks.csv",
            ("student", "lab", "item"),
            ("max", "auto", "mark", "comment", "answer", "key"),
        ),
        ("grades.csv", ("student", "lab"), ("status", "auto_score", "total", "total_max", "notes")),
    ]:
        then, now = (
            {
                tuple(row[k] for k in key): [row[c] for c in columns]
                for row in read_csv(folder / file)
            }
            for folder in (released / "marked", tmp_path)
        )
        assert {row: now[row] for row in then} == then
        # What has been added since, adjustments and steps, earns nothing.
        assert all(now[row][0] in ("", "0") for row in now.keys() - then.keys())


def test_labs_that_nobody_began_are_renewed_and_no_other_is_touched(released, tmp_path, capsys):
    names = "00_start_here.ipynb", "01_nutrient_phytoplankton.ipynb", "02_npz.ipynb"
    for folder, name in zip(("solved", "blank", "class/ben"), names, strict=True):
        shutil.copy(released / folder / name, tmp_path)
    assert main(["copy", str(tmp_path)]) == 0
    assert main(["copy", str(tmp_path / "blank")]) == 0
    assert main(["copy", str(tmp_path / "solved"), "--solutions"]) == 0
    for folder, name in zip(
        (tmp_path / "solved", tmp_path / "blank", released / "class/ben"), names, strict=True
    ):
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes()
    assert "02_npz.ipynb is on an earlier text" in capsys.readouterr().out


@pytest.mark.slow
def test_an_exported_nbgrader_source_still_passes_its_hidden_tests(released, plt):
    path = released / "nbgrader/source/02_npz/02_npz.ipynb"
    variables, tested = {"__name__": "__main__"}, 0
    for cell in (cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*non-interactive")
            exec(cell.source.replace('student = ""', 'student = "Ada"'), variables)
        tested += "HIDDEN TESTS" in cell.source
    assert tested >= 7


@pytest.mark.parametrize("lab", OURS.labs[:13], ids=lambda lab: lab.name)
def test_what_earns_points_in_a_released_lab_stays(released, lab):
    rows = read_csv(released / "marked/marks.csv")
    then = {row["item"]: int(row["max"]) for row in rows if row["lab"] == lab.name}
    items = {**lab.checks.exercises, **lab.questions}
    now = {name: item.points for name, item in items.items() if item.points}
    assert now == {name: points for name, points in then.items() if points}
