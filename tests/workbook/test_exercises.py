"""Holds our course to `verify`, as an instructor's is, and to the pattern of our own labs."""

import hashlib
import re

import numpy as np
import pytest

from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.sittings import LONGEST_SITTING, sittings
from plankton_lab.workbook.verify import Verifier

each_lab = pytest.mark.parametrize("lab", OURS.labs, ids=lambda lab: lab.name)


def answers(lab):
    return OURS.load(f"answers/{lab.name}.py")


@pytest.mark.slow
@each_lab
def test_verify_finds_no_fault(lab):
    assert [str(fault) for fault in Verifier(lab, seeds=2, waters=15).faults()] == []


@each_lab
def test_each_exercise_lists_other_right_answers_and_typical_mistakes(lab):
    for name in lab.checks.exercises:
        assert answers(lab).RIGHT[name]
        assert len({words for _, words in answers(lab).WRONG[name]}) >= 2, name


@each_lab
def test_released_names_and_waters_never_change(lab):
    """Saved notebooks and marks refer to these. Add to RELEASED; never edit or remove."""
    released, checks = answers(lab).RELEASED, lab.checks
    waters = repr([vars(checks.water(f"student {number}")) for number in range(50)])
    names = [*checks.exercises, *lab.questions]
    fingerprint = hashlib.sha256(waters.encode()).hexdigest()[:12]
    now = {"names": " ".join(names), "waters": fingerprint}
    assert (set(names), fingerprint) == (set(released["names"].split()), released["waters"]), (
        f"The lab now has {now}"
    )


@each_lab
def test_the_lab_follows_the_pattern(lab):
    source, exercises = lab.source, lab.checks.exercises
    assert re.findall(r'^lab\.check\("(\w+)"\)', source, re.M) == list(exercises)
    assert re.findall(r"^# \*\*Answer (\S+)\*\*$", source, re.M) == list(lab.questions)
    assert all(label.startswith(f"{lab.number}.") for label in lab.questions)
    assert all(len(exercise.hints) >= 2 for exercise in exercises.values())
    assert sum(exercise.personal for exercise in exercises.values()) == 1
    assert "\nlab.progress()\n" in source and "plab.explore(" in source
    if lab.number != "00":
        assert 5 <= sum(exercise.points > 0 for exercise in exercises.values()) <= 7
        assert 2 <= len(lab.questions) <= 3


@each_lab
def test_the_lab_states_its_sittings_and_each_fits(lab):
    minutes, prose = sittings(lab.source), lab.source.replace("\n# ", " ")
    split = f", in two sittings of {minutes[0]} and {minutes[-1]}" * (len(minutes) > 1)
    assert f"**Time:** about {sum(minutes)} minutes{split}" in prose
    assert len(minutes) <= 2 and max(minutes) <= LONGEST_SITTING
    assert "](glossary.md)" in prose


@each_lab
def test_only_code_worth_reading_is_in_sight(lab):
    cells = re.findall(r"^# %%(.*)\n((?:(?!# %%).*\n)*)", lab.student_text, re.M)
    in_sight = "".join(text for kind, text in cells if not kind)
    drawing = r"\b(plt|ax|axes|fig|figure|panel|left|right|top|bottom)(\[.*\])?\.\w|\.set\w*\("
    assert sum(bool(re.search(drawing, line)) for line in in_sight.splitlines()) <= 15
    assert all(re.match(r"# [A-Z]\w+s\b", text) for kind, text in cells if "source_hidden" in kind)


def test_exercise_names_are_unique_so_that_they_identify_a_lab():
    names = [name for lab in OURS.labs for name in lab.checks.exercises]
    names, counts = np.unique(names, return_counts=True)
    assert list(names[counts > 1]) == []
