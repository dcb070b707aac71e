"""Every lab through the grader, and what is saved by skipping its demonstrations."""

import ast
import re

import nbformat
import pytest
from nbclient import NotebookClient

from plankton_lab.grading.intake.labs import lab_statements
from plankton_lab.grading.running.flags import library_calls
from plankton_lab.grading.running.inside import SEED
from plankton_lab.grading.running.plan import Plan
from plankton_lab.grading.running.runner import run_cells, shared_setting
from plankton_lab.grading.running.watchdog import Limits
from plankton_lab.workbook.course import OURS
from tests.grading.handins import (
    GRAZING,
    LAB,
    blank,
    code,
    grade,
    ipynb,
    put,
    read_csv,
    solved,
    swap,
    type_marks,
    write,
)


@pytest.mark.slow
def test_solutions_get_everything_and_blanks_nothing(tmp_path, no_rehearsal):
    for lab in OURS.labs:
        write(tmp_path / "in", {f"ada/{lab.name}.ipynb": solved("Ada", lab)})
        write(tmp_path / "in", {f"ben/{lab.name}.ipynb": blank("Ben", lab)})
    grade(tmp_path / "in", out := tmp_path / "out")
    questions = [question for lab in OURS.labs for question in lab.questions.values()]
    type_marks(out, {("ada", question.label): (question.points, "") for question in questions})
    grade(tmp_path / "in", out)
    rows = read_csv(out / "grades.csv")
    assert [(row["lab"], row["student"], row["status"]) for row in rows] == [
        (lab.name, student, "graded") for lab in OURS.labs for student in ("ada", "ben")
    ]
    assert not any(
        re.sub(r"Its answer to \S+ repeats the model answer. ?", "", r["notes"]) for r in rows
    )
    assert [int(row["total"]) / int(row["total_max"]) for row in rows] == [1, 0] * len(OURS.labs)


@pytest.mark.parametrize("lab", OURS.labs, ids=lambda lab: lab.name)
def test_no_solution_makes_the_grader_run_a_demonstration(lab):
    plan, first_cell = Plan(lab, solved("Ada", lab)), lab_statements(lab)[0].cell
    setup = {s.shape for s in lab_statements(lab) if s.cell == first_cell or "water" in s.binds}
    given = [s for s in plan.steps if s not in plan.own and s.shape not in setup]
    given = [
        s for s in given if not s.source.startswith("my_")
    ]  # a personal exercise's first lines
    costly = re.compile(r"\b(plab\.[a-z]|plt\.|for .*:$)", re.M)  # making a model costs nothing
    assert [s.source for s in given if not s.is_definition and costly.search(s.source)] == []


def test_an_answer_that_asks_the_given_model_for_its_rates_is_flagged():
    lab, name = OURS.lab("04"), "avoidance_rates"
    answer = f"def {name}(N, P1, P2, Z, model):\n    return model.rates(0, (N, P1, P2, Z))"
    plan = Plan(lab, put(blank("Ada", lab), f"def {name}", answer))
    assert library_calls(plan, name, *plan.definitions(name)) == ["rates"]


@pytest.mark.slow
def test_skipping_demonstrations_gives_the_marks_of_a_full_run():
    """These answers lean on what demonstrations define, fill in, and overwrite."""
    cells = put(solved(), "def ivlev_grazing", GRAZING + "return r_m * steepness * P")
    cells = swap(cells, '{"N": N0, "P": 0.01, "Z": 0.01}', 'bottles[0] | {"N": N0}')
    cells = swap(cells, 'return "nothing"', 'return "nothing" if len(thresholds) == 2 else 0')
    cells = put(cells, "my_n_star =", 'my_grazer_threshold = run.final["P"] + food[-1]')
    cells = swap(cells, "r_m)) / ivlev", "r_m)) / ivlev + model.gamma")
    with shared_setting(Limits()) as setting:
        skipping = run_cells(LAB, cells, setting).verdicts

    marking = f"""
from plankton_lab.workbook.exercise import checks_of
checks = checks_of({LAB.name!r})
print(ascii({{name: vars(checks.mark(name, globals(), {SEED})) for name in checks.exercises}}))
"""
    notebook = nbformat.reads(ipynb([*cells, code(marking)]).decode(), 4)
    NotebookClient(notebook, kernel_name="python3").execute()
    full = ast.literal_eval(notebook.cells[-1].outputs[0].text)
    assert {name: vars(verdict) for name, verdict in skipping.items()} == full
    wrong = [name for name in LAB.checks.exercises if full[name]["status"] != "passed"]
    assert wrong == ["ivlev_grazing", "my_grazer_threshold"]
