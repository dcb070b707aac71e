"""From a file's bytes to its lab, its code and its written answers."""

import jupytext
import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from plankton_lab.grading.intake.labs import lab_cells, recognise
from plankton_lab.grading.intake.reading import Unreadable, read_cells
from plankton_lab.grading.intake.statements import statements
from plankton_lab.grading.intake.written import lost_labels, written_answers
from plankton_lab.grading.running.plan import Plan
from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.sources import WRITTEN_PLACEHOLDER
from tests.grading.handins import (
    FIRST,
    LAB,
    RIGHT_GRAZING,
    blank,
    code,
    ipynb,
    put,
    swap,
    text,
    worded,
)

WORDS = "Le zooplancton mange l'excès, 2 µM."
CELLS = put(worded("Zoë", WORDS), "def ivlev_grazing", RIGHT_GRAZING)


def assert_reads_whole(name, data):
    cells, notes = read_cells(name, data)
    assert list(recognise(OURS, cells)) == [LAB]
    assert [s.source for s in Plan(LAB, cells).own] == ['student = "Zoë"', RIGHT_GRAZING]
    assert written_answers(LAB, cells) == {"02.A": WORDS, "02.B": WORDS}
    return notes


@pytest.mark.parametrize(
    ("form", "name"),
    [("py:percent", "a.py"), ("py:light", "a.py"), ("md", "a.md"), ("py:percent", "a.py.txt")],
)
def test_jupytext_formats(form, name):
    assert_reads_whole(
        name, jupytext.writes(nbformat.reads(ipynb(CELLS).decode(), 4), form).encode()
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_windows_line_ends(encoding):
    data = ipynb(CELLS).decode().replace("\n", "\r\n").encode(encoding)
    assert read_cells("a.ipynb.txt", data) == (CELLS, [])


def test_a_legacy_code_page_is_read_with_a_note():
    cells, (note,) = read_cells("a.ipynb", ipynb([text(WORDS)]).decode().encode("cp1252"))
    assert cells == [text(WORDS)] and "Windows-1252" in note


def test_stray_bytes_and_wrappers_change_nothing():
    data = ipynb(CELLS)
    assert_reads_whole(
        "a.ipynb", data.replace("è".encode(), b"\xe8").replace(b"Lab 02", b"Lab\0 02")
    )
    assert_reads_whole("a.ipynb", b"My lab:\n```json\n" + data + b"\n```\n")


def test_a_merge_conflict_or_lost_tail_is_mended():
    conflict = b'<<<<<<< HEAD\n"execution_count": 1\n=======\n"execution_count": 2\n>>>>>>> b\n'
    for data in (ipynb(CELLS).replace(b'   "execution_count": 1\n', conflict), ipynb(CELLS)[:-20]):
        assert "damaged" in assert_reads_whole("a.ipynb", data)[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"%PDF-1.7", "PDF"),
        (b'{"cells": 3}', "not a whole notebook"),
        (b'{"cells": ' + b"[" * 10**5, "not a whole notebook"),
        (b"x = 1\n" * 200_000, "over 1,000,000 characters"),
    ],
    ids=range(6),
)
def test_what_is_no_notebook_is_named(data, words):
    with pytest.raises(Unreadable, match=words):
        read_cells("a.ipynb", data)


@pytest.mark.parametrize("lab", OURS.labs, ids=lambda lab: lab.name)
def test_every_lab_is_recognised_and_its_written_answers_found(lab):
    cells = swap(lab_cells(lab), f'Lab("{lab.name}")', "Lab(name)")
    assert list(recognise(OURS, cells)) == [lab]
    assert written_answers(lab, cells) == dict.fromkeys(lab.questions, "")
    answered = swap(cells, WRITTEN_PLACEHOLDER, WORDS)
    assert written_answers(lab, answered) == dict.fromkeys(lab.questions, WORDS)


def test_two_labs_in_one_file_are_both_found():
    assert list(recognise(OURS, [*lab_cells(FIRST), *blank()])) == [FIRST, LAB]


@pytest.mark.parametrize(
    "new",
    [
        [text(f"answer 2a: {WORDS}")],
        [text(f"### ANSWER 02.A\n{WORDS}")],
        [text(f"**Answer\u00a002.A:** {WORDS}")],
        [text(f"**My answer to question 2.a** - {WORDS}")],
        [text(f"<b>Answer 02-A</b>\n\n{WORDS}")],
        [text(f"**Answer 02.A**\n\n{WORDS} {WRITTEN_PLACEHOLDER}")],
        [text(f"**Answer 02.A**\n\n{WRITTEN_PLACEHOLDER}"), text(WORDS)],
        [text(f"**Answer 02.A**\n\n{WRITTEN_PLACEHOLDER}"), code(f"# {WORDS}")],
        [text(f"**Answer 02.A**\n\n{WRITTEN_PLACEHOLDER}"), code(WORDS)],
        [code(f"**Answer 02.A**\n\n{WORDS}")],
        [text(f"**Answer 02.A**\n\n{WORDS}")] * 2,
        [text(WORDS)],  # typed over its label
    ],
    ids=range(12),
)
def test_an_answer_is_found_however_it_is_labelled(new):
    assert written_answers(LAB, put(blank(), "**Answer 02.A", *new)) == {"02.A": WORDS, "02.B": ""}


def test_an_answer_without_any_label_is_reported():
    cells = put(put(blank(), "**Answer 02.A", text(WORDS)), "**Question 02.A")
    (note,) = lost_labels(LAB, written_answers(LAB, cells))
    assert "Answer 02.A" in note and "02.B" not in note


PIECES = ["x = (", ")", "def f(x):", "    return x", "'''", "%%time", "!ls", "\\", "@", "\0", "é?"]


@given(st.lists(st.sampled_from(PIECES), max_size=8))
def test_no_rubbish_below_an_answer_can_hide_it(lines):
    first, *_ = statements(1, "\n".join(["answer = 1", "other = 2", *lines]))
    assert first.binds == {"answer"} and not first.error
