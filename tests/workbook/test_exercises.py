"""Holds every check to account, with the answers in tests/answers/labNN.py.

There, RIGHT maps each exercise to other right answers, and WRONG to pairs of a typical mistake
and words from the diagnosis that it must get. An answer is the body of the exercise's function
(or `rates` method), or, where the exercise is a value, lines that assign it.
"""

import ast
import functools
import hashlib
import re
import textwrap

import numpy as np
import pytest

from plankton_lab.workbook.course import OURS, lab_names, questions, solution_code, source_text
from plankton_lab.workbook.exercise import checks_of
from plankton_lab.workbook.notebooks import as_notebook

EXERCISES = [(lab, name) for lab in lab_names() for name in checks_of(lab).exercises]
PERSONAL = [(lab, name) for lab, name in EXERCISES if checks_of(lab).find(name).personal]
BLOCK = re.compile(r"^( *)### BEGIN SOLUTION\n.*### END SOLUTION", re.M | re.S)


@functools.cache
def code_cells(lab):
    return [c.source for c in as_notebook(source_text(lab)).cells if c.cell_type == "code"]


def answers(lab):
    return OURS.load(f"answers/{lab}.py")


def answer_cell(lab, name, body):
    defines = re.compile(rf"^((def|class) {name}\b|{name} =)", re.M)
    (cell,) = (cell for cell in code_cells(lab) if BLOCK.search(cell) and defines.search(cell))
    return BLOCK.sub(lambda block: textwrap.indent(textwrap.dedent(body), block[1]), cell)


def variables(lab, code, student="Tester"):
    """What a notebook holds after only its first cell, the student's name and one answer."""
    namespace = {"student": student, "water": checks_of(lab).water(student)}
    exec(code_cells(lab)[0], namespace)
    exec(code, namespace)
    return namespace


def verdicts(lab, name, code, seeds=3):
    namespace = variables(lab, code)
    return [checks_of(lab).mark(name, namespace, seed) for seed in range(seeds)]


def is_value(lab, name):
    return bool(re.search(rf"^{name} =", solution_code(lab, name), re.M))


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_the_solution_passes_on_its_own(lab, name):
    for verdict in verdicts(lab, name, solution_code(lab, name)):
        assert verdict.status == "passed", verdict


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_other_right_answers_pass(lab, name):
    assert answers(lab).RIGHT[name]
    for body in answers(lab).RIGHT[name]:
        for verdict in verdicts(lab, name, answer_cell(lab, name, body), seeds=2):
            assert verdict.status == "passed", (body, verdict)


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_typical_mistakes_get_their_diagnosis(lab, name):
    mistakes = answers(lab).WRONG[name]
    assert len({words for _, words in mistakes}) >= 2
    for body, words in mistakes:
        for verdict in verdicts(lab, name, answer_cell(lab, name, body), seeds=2):
            assert verdict.status == "wrong" and words in verdict.message, (body, verdict)


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_the_blank_and_constants_fail(lab, name):
    lead = f"{name} =" if is_value(lab, name) else "return"
    (blank,) = verdicts(lab, name, answer_cell(lab, name, f"{lead} ..."), seeds=1)
    assert blank.status == "blank"
    for constant in ("0", "1.0", "True", "(0.0, 0.0)", "[0, 0, 0]", "'stable'", "None"):
        (verdict,) = verdicts(lab, name, answer_cell(lab, name, f"{lead} {constant}"), seeds=1)
        assert verdict.status == "wrong", constant


@pytest.mark.slow
@pytest.mark.parametrize(("lab", "name"), PERSONAL)
def test_personal_exercise_suits_200_students_and_seldom_their_neighbours(lab, name):
    code, checks = solution_code(lab, name), checks_of(lab)
    copied, neighbour = 0, None
    for number in range(200):
        mine = variables(lab, code, student=f"student {number}")
        assert checks.mark(name, mine, 0).status == "passed", mine["water"]
        if neighbour:
            copied += checks.mark(name, mine | {name: neighbour[name]}, 0).status == "passed"
        neighbour = mine
    assert copied <= 10


@pytest.mark.parametrize("lab", lab_names())
def test_released_names_and_waters_never_change(lab):
    """Saved notebooks and marks refer to these. Add to RELEASED; never edit or remove."""
    released, checks = answers(lab).RELEASED, checks_of(lab)
    waters = repr([vars(checks.water(f"student {number}")) for number in range(50)])
    names = [*checks.exercises, *questions(lab)]
    fingerprint = hashlib.sha256(waters.encode()).hexdigest()[:12]
    now = {"names": " ".join(names), "waters": fingerprint}
    assert (set(names), fingerprint) == (set(released["names"].split()), released["waters"]), (
        f"The lab now has {now}"
    )


@pytest.mark.parametrize("lab", lab_names())
def test_the_lab_follows_the_pattern(lab):
    source, exercises = source_text(lab), checks_of(lab).exercises
    assert re.findall(r'^lab\.check\("(\w+)"\)', source, re.M) == list(exercises)
    assert re.findall(r"^# \*\*Answer (\S+)\*\*$", source, re.M) == list(questions(lab))
    assert all(label.startswith(f"{lab[:2]}.") for label in questions(lab))
    assert all(len(exercise.hints) >= 2 for exercise in exercises.values())
    assert sum(exercise.personal for exercise in exercises.values()) == 1
    assert "\nlab.progress()\n" in source and "plab.explore(" in source
    if "01" <= lab[:2] <= "12":
        assert 5 <= sum(exercise.points > 0 for exercise in exercises.values()) <= 7
        assert 2 <= len(questions(lab)) <= 3


@pytest.mark.parametrize("lab", lab_names())
def test_no_later_cell_overwrites_an_answer(lab):
    bound = [
        node.id if isinstance(node, ast.Name) else node.name
        for cell in code_cells(lab)
        for node in ast.walk(ast.parse(cell))
        if isinstance(node, ast.FunctionDef | ast.ClassDef)
        or (isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store))
    ]
    for name in ["lab", "student", "water", *checks_of(lab).exercises]:
        assert bound.count(name) == 1, name


def test_exercise_names_are_unique_so_that_they_identify_a_lab():
    names, counts = np.unique([name for _, name in EXERCISES], return_counts=True)
    assert list(names[counts > 1]) == []
