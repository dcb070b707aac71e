"""An instructor's own course: written, verified, handed out, worked and marked."""

import json
import re
import zipfile

import nbformat
import pytest

import plankton_lab as plab
from plankton_lab.cli import main
from plankton_lab.workbook import lab as lab_module
from tests.grading.handins import grade
from tests.workbook.notebook import ran

NAME = "02_detritus"  # a number that our course has too
SHARE, DEPTH = "np.exp(-decay * depth / speed)", "np.log(2) / water.decay * water.speed"


@pytest.fixture
def course(tmp_path):
    assert main(["new", str(folder := tmp_path / "mon cours d'été"), NAME]) == 0
    return folder


def edit(course, part, old, new):
    path = course / part / f"{NAME}.py"
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def without_explorer(course):
    edit(course, "", "\nplab.explore(", "\ndict(model=None) or plab.explore(")


def handed_out(course, *options):
    path = course.with_name(f"hand-out{len(options)}.zip")
    assert main(["bundle", str(path), "--course", str(course), *options]) == 0
    with zipfile.ZipFile(path) as bundle:
        bundle.extractall(folder := path.with_suffix(""))
    return folder


def worked(folder):
    """Answer the notebook in this folder rightly, and return its code."""
    notebook = nbformat.read(path := folder / f"{NAME}.ipynb", 4)
    for cell in notebook.cells:
        for old, new in [
            ('""', '"Zoë"'),
            ("return ...", f"return {SHARE}"),
            ("= ...", f"= {DEPTH}"),
        ]:
            cell.source = re.sub(rf'(?<!"){re.escape(old)}(?!")', new, cell.source)
    nbformat.write(notebook, path)
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.slow
def test_a_new_lab_is_sound_also_as_a_windows_editor_saves_it(course, capsys):
    for path in course.rglob("*.py"):
        path.write_text(path.read_text(encoding="utf-8"), encoding="utf-8-sig", newline="\r\n")
    assert main(["verify", str(course), "--seeds", "5"]) == 0
    assert f"{NAME}: sound" in capsys.readouterr().out
    assert len([path for path in course.rglob("*") if path.is_file()]) == 3


@pytest.mark.parametrize("name", [NAME, "02_other", "detritus", "20_../x"])
def test_new_overwrites_nothing_and_refuses_a_bad_name(course, name):
    before = {path: path.read_bytes() for path in course.rglob("*.py")}
    assert main(["new", str(course), name]) == 2
    assert {path: path.read_bytes() for path in course.rglob("*.py")} == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "old", "new", "said"),
    [
        ("", SHARE, f"{SHARE} * (speed < 140)", r"py, line \d+: share_arriving: .* on seed \d"),
        ("", DEPTH, f"min({DEPTH}, 700)", "my_half_depth: The solution fails"),
        ("answers", "1 / math.exp", "2 / math.exp", r"answers.*line 8: .*right answer is refused"),
        ("answers", "1 - np.exp", "np.exp", "share_arriving: A mistake is accepted"),
        ("answers", '"only 37%"', '"other words"', "my_half_depth: .* is not told 'other words'"),
        ("checks", "    trial.equals(", "    trial.water or trial.equals(", "neighbour's answer"),
        ("checks", "    trial.agrees(", "    trial.call(1, 1, 1) and False and print(", "0 passes"),
        ("checks", "speed, decay = trial.water.speed", "speed, decay = trial.water.sped", "sped"),
        ("", 'if lab.passed("share_arriving"):', "if True:", "The blank notebook stops here"),
        ("", "(2 points)", "(3 points)", r"line \d+: Question 02.A needs one rubric line"),
        ("", "speed=(0, 20)", "thickness=(0, 20)", "The solved notebook stops here"),
        ("", "    ### END SOLUTION", "    ## END SOLUTION", r"line \d+: This marker is misspelt"),
        ("", "import numpy as np", "import numpy as", r"line 14: SyntaxError"),
        ("checks", "import numpy as np", "import nmpy", r"checks.*line 3: ModuleNotFoundError"),
        ("checks", "draw(20, 150, 1)", "draw(20)", r"checks.*line 10: TypeError"),
        ("answers", "RIGHT = {", "RIGHT = [", r"answers.*line \d+: SyntaxError"),
    ],
)
def test_verify_names_the_file_and_the_fault(course, capsys, part, old, new, said):
    if "speed=" not in old:
        without_explorer(course)
    edit(course, part, old, new)
    assert main(["verify", str(course), "--seeds", "20"]) == 1
    assert re.search(said, capsys.readouterr().out)


@pytest.mark.slow
def test_verify_runs_each_right_answer_through_the_later_cells(course, capsys):
    without_explorer(course)
    edit(course, "answers", "return 1 / math.exp(decay * days)", "return [math.exp(-decay * days)]")
    assert main(["verify", str(course), "--seeds", "2"]) == 0
    edit(course, "", 'lab.answer("share_arriving")', "share_arriving")
    assert main(["verify", str(course), "--seeds", "2"]) == 1
    assert "share_arriving: With right answer number 1" in capsys.readouterr().out


@pytest.mark.parametrize("command", ["bundle a.zip", "copy labs", "nbgrader export"])
def test_a_fault_in_an_authors_file_stops_a_hand_out(course, monkeypatch, capsys, command):
    monkeypatch.chdir(course.parent)
    edit(course, "checks", "LabChecks(", "LabCheck(")
    assert main([*command.split(), "--course", str(course)]) == 2
    assert re.search(r"checks.02_detritus.py, line 13: NameError", capsys.readouterr().err)
    assert [*course.parent.iterdir()] == [course]


@pytest.mark.parametrize("command", ["bundle", "copy"])
def test_practice_has_checks_and_hints_from_its_own_files(course, monkeypatch, capsys, command):
    without_explorer(course)
    if command == "bundle":
        folder = handed_out(course)
    else:
        assert main(["copy", str(folder := course.with_name("labs")), "--course", str(course)]) == 0
    course.rename(course.with_name("far away"))
    monkeypatch.chdir(folder)
    ran(*worked(folder), "lab.hint('share_arriving')")
    said = capsys.readouterr().out
    assert "4 of 4 points" in said and "How many days does the fall take?" in said
    assert "npz_rates" in repr(plab.Lab("02"))
    assert not any("### NOTE" in path.read_text("utf-8") for path in folder.rglob("*.*"))


def test_an_exam_holds_nothing_that_tells_an_answer_and_still_runs(course, monkeypatch, capsys):
    without_explorer(course)
    with (course / f"{NAME}.py").open("a", encoding="utf-8") as lab:
        lab.write(
            '\n# %% [markdown]\n# End.\n# ### NOTE Forty-two.\n\n# %%\nlab.answer("share_arriving")\n'
        )
    practice, exam = handed_out(course), handed_out(course, "--exam")
    secrets = [SHARE, DEPTH, "How many days", "lost on the way", "recycled from", "Says that"]
    for folder, is_told in [(practice, True), (exam, False)]:
        text = "".join(path.read_text(encoding="utf-8") for path in folder.rglob("*.*"))
        assert [secret in text for secret in secrets] == [is_told] * len(secrets)
        assert "Forty-two" not in text
    waters = []
    for folder in (practice, exam):
        monkeypatch.chdir(folder)
        capsys.readouterr()
        waters.append(ran(*worked(folder), "lab.solution('02.A')")["water"])
    assert waters[0] == waters[1] and "This is an exam" in capsys.readouterr().out


@pytest.mark.slow
def test_both_hand_outs_are_marked_by_the_instructors_checks(course, tmp_path):
    (tmp_path / "in").mkdir()
    for student, options in [("ada", ()), ("ben", ("--exam",))]:
        worked(folder := handed_out(course, *options))
        folder.rename(tmp_path / "in" / student)
    edit(tmp_path / "in/ada/course-files", "checks", "trial.equals(", "print(")
    path = tmp_path / f"in/ada/{NAME}.ipynb"
    path.write_text(path.read_text(encoding="utf-8").replace(DEPTH, "3"), encoding="utf-8")
    rows = grade(tmp_path / "in", tmp_path / "out", "--course", course)
    assert {name: row["auto_score"] for name, row in rows.items()} == {"ada": "2", "ben": "4"}


def test_an_nbgrader_export_carries_the_checks_and_no_solution_beside_it(course, tmp_path):
    assert main(["nbgrader", str(tmp_path / "export"), "--course", str(course)]) == 0
    source = tmp_path / "export/source" / NAME
    cells = json.loads((source / f"{NAME}.ipynb").read_bytes())["cells"]
    assert sum(cell["metadata"].get("nbgrader", {}).get("points", 0) for cell in cells) == 6
    beside = (source / f"course-files/{NAME}.py").read_text(encoding="utf-8")
    assert SHARE not in beside and (source / f"course-files/checks/{NAME}.py").is_file()


def test_an_endless_answer_is_stopped_once_and_blocks_no_later_cell(course, monkeypatch, capsys):
    monkeypatch.chdir(course)
    monkeypatch.setattr(lab_module, "PATIENCE_SECONDS", 0.05)
    endless = "def share_arriving(d, s, r):\n    calls.append(1)\n    while d:\n        d + 1\n"
    later = "lab.check('share_arriving'); lab.progress(); lab.passed('share_arriving')"
    assert ran(endless, later, lab=plab.Lab(NAME), calls=[])["calls"] == [1]
    assert "`while` loop" in capsys.readouterr().out


def test_a_later_cell_keeps_its_array_if_an_answer_changes_it(course, monkeypatch):
    monkeypatch.chdir(course)
    answer = "def share_arriving(d, s, r):\n    d *= -r / s\n    return np.exp(d)\n"
    later = "depths = np.array([10.0, 20.0]); lab.answer('share_arriving')(depths, 5, 1)"
    assert [*ran(answer, later, lab=plab.Lab(NAME))["depths"]] == [10, 20]
