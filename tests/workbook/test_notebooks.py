import shutil
import subprocess
import sys

import nbformat
import pytest

from plankton_lab.cli import main
from plankton_lab.workbook.course import OURS, ROOT
from plankton_lab.workbook.sources import student_text

NAMES = [lab.name for lab in OURS.labs]


@pytest.mark.parametrize("lab", NAMES)
def test_the_student_version_is_in_step_and_holds_no_answers(lab):
    text = (ROOT / "notebooks" / f"{lab}.py").read_text(encoding="utf-8")
    assert text == OURS.lab(lab).student_text, "run: python -m plankton_lab.workbook"
    assert 'student = ""' in text
    for question in OURS.lab(lab).questions.values():
        assert question.model_answer.splitlines()[0] not in text


def test_no_student_version_lacks_a_source():
    assert sorted(path.stem for path in (ROOT / "notebooks").glob("*.py")) == NAMES


@pytest.mark.parametrize("marker", ["### BEGIN SOLUTION", "## END SOLUTION"])
def test_a_lone_marker_cannot_leak_a_solution(marker):
    with pytest.raises(ValueError, match="no partner"):
        student_text(f"def f():\n    {marker}\n    return 1\n")


def test_copy_writes_what_is_missing_and_keeps_all_work(tmp_path):
    folder = tmp_path / "mes travaux d'été"
    assert main(["copy", str(folder)]) == 0
    first, second, *_ = paths = sorted(folder.glob("*.ipynb"))
    assert [path.name for path in paths] == [f"{lab}.ipynb" for lab in NAMES]
    blank = nbformat.read(second, 4)
    nbformat.validate(blank)
    first.write_bytes(b"half done")
    second.unlink()
    assert main(["copy", str(folder), "--solutions"]) == 0
    assert first.read_bytes() == b"half done"
    solved = nbformat.read(second, 4)
    assert "return ..." in str(blank) and "return ..." not in str(solved)
    assert "SOLUTION" not in str(solved)


def test_copy_onto_a_file_is_refused(tmp_path, capsys):
    (tmp_path / "labs").touch()
    assert main(["copy", str(tmp_path / "labs")]) == 2
    assert "is a file" in capsys.readouterr().err


BROKEN_AT_ONE_END = "draw=lambda figure, model, size: 1 / size, size=(0, 1)"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "symptom"),
    [
        ("return cells * 2 **", "return cells * 3 **", "('cells_after', Verdict(status='wrong'"),
        ('{"N": 2.0, "P": 0.01}, t_end=30, N=(0.5, 4)', BROKEN_AT_ONE_END, "ZeroDivisionError"),
    ],
)
def test_a_wrong_solution_or_broken_explorer_turns_the_run_red(tmp_path, old, new, symptom):
    source = OURS.lab("00").source
    assert old in source
    (tmp_path / "solutions").mkdir()
    (tmp_path / "solutions/00_start_here.py").write_text(source.replace(old, new), encoding="utf-8")
    shutil.copy(ROOT / "conftest.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "solutions"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert result.returncode == 1 and "1 failed" in result.stdout
    assert symptom in result.stdout
