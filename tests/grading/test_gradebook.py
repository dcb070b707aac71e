"""A platform's export comes back with marks in it, and no other cell changed."""

import csv

import pytest

from plankton_lab.grading.intake.collect import HandIn
from plankton_lab.grading.intake.owners import Owner
from plankton_lab.grading.marks.grades import Grade
from plankton_lab.grading.marks.items import Item
from plankton_lab.grading.platforms.gradebook import Gradebook
from plankton_lab.grading.running.runner import Outcome
from plankton_lab.workbook.course import OURS
from tests.grading.handins import LAB

# Each has a {} where Ada's mark belongs.
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Lab 2: NPZ (502)
    Points Possible,,,,,19.00
"Alga, Adá",101,0042,aalga,A,{}
"Krill, Ben",1101,0043,bkrill,A,EX
"""
WIDE = """\
Student,ID,Section,Lab 1 (501),Lab 2: NPZ (502),Quiz (503),Current Score
    Points Possible,,,17.00,19.00,5.00,(read only)
"Alga, Ada",101,A,12.00,,4.00,70.59
"""
MOODLE = """\
Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments\r
Participant 17,Ben Krill,No submission,,100.00,-,\r
Participant 7,Adá Alga,Submitted,{},100.00,-,"Well, well"\r
"""
GERMAN_MOODLE = """\
ID;Vollständiger Name;Status;Bewertung;Bestwertung;Zuletzt geändert (Bewertung)
Teilnehmer/in7;Adá Alga;Abgegeben;{};19,00;-
Teilnehmer/in17;Ben Krill;Keine Abgabe;;19,00;-
"""
BLACKBOARD = """\
"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Lab_2 [Total Pts: 38 Score] |9911"
"Alga"\t"Adá"\t"a_alga"\t"0042"\t"{}"
"Alga"\t"Al"\t"alga"\t"0044"\t""
"""
ADA = Owner("algaada", "canvas", "101")


def marked(owner, auto=12, written=2.5, lab=LAB):
    whose = owner.key, owner.name, lab.name
    return Grade(
        HandIn(owner, owner.name, "x.ipynb", lab),
        Outcome(),
        [Item(*whose, "fate", 14, auto, "", "exercise")],
        [Item(*whose, "02.A", 5, None, "", "question", mark=written)],
    )


def filled(tmp_path, export, grades, columns=(), encoding="utf-8", **options):
    (tmp_path / "export.csv").write_bytes(export.format("").encode(encoding))
    book = Gradebook(tmp_path / "export.csv", [lab.name for lab in OURS.labs], columns)
    book.fill(grades, {}, **options)
    return book.as_bytes(), " ".join(book.messages)


def marks_in(data):
    header, _, ada = csv.reader(data.decode().splitlines())
    return dict(zip(header[3:], ada[3:], strict=True))


@pytest.mark.parametrize(
    ("export", "encoding", "owner", "mark"),
    [
        (CANVAS, "utf-8", ADA, "14.5"),
        (CANVAS, "cp1252", Owner("adá_alga"), "14.5"),
        (CANVAS, "utf-8", Owner("0042"), "14.5"),
        (MOODLE, "utf-8-sig", Owner("Adá Alga", "moodle", "7"), "76.32"),
        (GERMAN_MOODLE, "utf-8-sig", Owner("Adá Alga", "moodle", "7"), "14,5"),
        (BLACKBOARD, "utf-16", Owner("a_alga", "blackboard", "Lab_2_a_alga"), "29"),
    ],
    ids=range(6),
)
def test_only_the_mark_is_entered(tmp_path, export, encoding, owner, mark):
    data, _ = filled(tmp_path, export, [marked(owner)], encoding=encoding)
    assert data == export.format(mark).encode(encoding)


@pytest.mark.parametrize(
    ("grades", "words"),
    [
        ([marked(ADA, written=None)], "still have written answers to mark (algaada)"),
        ([marked(ADA, auto=None)], "were not graded"),
        ([marked(Owner("Cy"))], "match no single row (Cy)"),
        ([marked(ADA), marked(Owner("aalga"))], "match the same row"),
        ([marked(ADA, lab=OURS.lab("03"))], '--column "03=HEADING"'),
    ],
)
def test_a_doubtful_mark_is_left_out_and_reported(tmp_path, grades, words):
    data, messages = filled(tmp_path, CANVAS, grades)
    assert words in messages
    assert data == CANVAS.format("").encode() or b"Lab 2" not in data


def test_automatic_marks_alone(tmp_path):
    data, messages = filled(tmp_path, CANVAS, [marked(ADA, 7, None)], auto_only=True)
    assert data == CANVAS.format("9.5").encode() and "scaled from 14 to 19" in messages


def test_a_missing_maximum_is_reported(tmp_path):
    export = CANVAS.replace("19.00", "")
    data, messages = filled(tmp_path, export, [marked(ADA)])
    assert data == export.format("").encode() and "states no maximum" in messages


def test_a_column_can_be_named(tmp_path):
    data, messages = filled(tmp_path, WIDE, [marked(ADA, 14, 5)], ["02=lab 1"])
    assert marks_in(data) == {"Lab 1 (501)": "17"}
    assert "another mark there, now replaced" in messages
    with pytest.raises(ValueError, match="Lab 2: NPZ"):
        filled(tmp_path, CANVAS, [], ["Essay"])


def test_a_file_that_is_no_gradebook_is_refused(tmp_path):
    with pytest.raises(ValueError, match="no column for marks"):
        filled(tmp_path, "a,b,c\n1,2,3\n", [])


def test_naming_one_column_leaves_the_others_to_be_found(tmp_path):
    grades = [marked(ADA), marked(ADA, 14, 5, lab=OURS.lab("04"))]
    data, _ = filled(tmp_path, WIDE, grades, ["04=lab 1"])
    assert marks_in(data) == {"Lab 1 (501)": "17", "Lab 2: NPZ (502)": "14.5"}


def test_a_named_column_is_not_also_found_for_another_lab(tmp_path):
    grades = [marked(ADA), marked(ADA, 14, 5, lab=OURS.lab("04"))]
    data, messages = filled(tmp_path, CANVAS, grades, ["04=lab 2"])
    assert data == CANVAS.format("19").encode() and '--column "02=HEADING"' in messages


def test_the_row_of_maxima_may_be_worded_otherwise(tmp_path):
    export = CANVAS.replace("    Points Possible", ",,,,,Manual Posting\nPuntos posibles")
    export = export.replace("19.00", "38.00")
    assert filled(tmp_path, export, [marked(ADA)])[0] == export.format("29").encode()


@pytest.mark.parametrize(
    ("export", "owner", "absent"),
    [
        (CANVAS, ADA, "Krill, Ben"),
        (GERMAN_MOODLE, Owner("Adá Alga", "moodle", "7"), "Ben Krill"),
        (BLACKBOARD, Owner("a_alga", "blackboard", "Lab_2_a_alga"), "Alga Al"),
    ],
    ids=range(3),
)
def test_everyone_who_is_left_out_is_named(tmp_path, export, owner, absent):
    strangers = [marked(Owner(f"s{n}")) for n in range(12)]
    _, messages = filled(tmp_path, export, [marked(owner), *strangers])
    assert f"1 student(s) have no hand-in of lab {LAB.name} ({absent})" in messages
    assert "s10, s11)" in messages
