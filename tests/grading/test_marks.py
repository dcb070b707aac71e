"""What the instructor types into marks.csv counts, and is never lost."""

import csv
import locale

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plankton_lab.grading.marks.items import Item
from plankton_lab.grading.marks.store import MarksFile
from plankton_lab.grading.marks.tables import Table, inert, local_delimiter, read_table
from tests.grading.handins import LAB, grade, read_csv, type_marks, worded, write, write_csv

COMMENT = 'Très bien; but "why", then?\nSee p. 2'

# Instructors keep these files for years. Add a sample for each new format; never edit one.
# The names are struck out, so that only the keys can say whose marks these are.
FORMAT_1 = """\
student,lab,item,max,auto,mark,comment,recheck,answer,key
?,02_npz,02.A,3,,2.5,,,Grazers eat the surplus.,m1-d5d629d8510f-dfbec8
?,02_npz,02.A,3,,3,,,Grazers eat the surplus.,m1-ffe0c2849671-dfbec8
?,02_npz,02.A,3,,1,,,Grazers eat the surplus.,m1-6813ad903695-dfbec8
?,02_npz,02.A,3,,0,,,Grazers eat the surplus.,m1-375eb1a0c380-dfbec8
?,02_npz,02.B,2,,2,,,Grazers eat the surplus.,m1-4185b5f14dd2-dfbec8
?,02_npz,02.B,2,,0,,,Grazers eat the surplus.,m1-cd129e84ca1b-dfbec8
?,02_npz,02.B,2,,1,,,Grazers eat the surplus.,m1-29bd3614e119-dfbec8
?,02_npz,02.B,2,,1,,,Grazers eat the surplus.,m1-b958a1819c5c-dfbec8
?,02_npz,fate,2,0,1,,,,m1-5d14ef6147d7-e3b0c4
"""


def items(answer="Grazers."):
    return [
        Item(":zoë", "Zoë", LAB.name, "02.A", 3, None, answer, "question"),
        Item(":007", "007", LAB.name, "02.A", 3, None, "Light.", "question"),
        Item(":007", "007", LAB.name, "fate", 2, 0, "def fate(): ...", "exercise"),
    ]


def merged(folder, found=None, encoding=None):
    found, marks = found or items(), MarksFile(folder / "marks.csv", encoding)
    marks.read_into(found)
    marks.save()
    return found, marks.warnings + marks.faults(found)


@pytest.fixture
def path(tmp_path):
    merged(tmp_path)
    type_marks(tmp_path, {("Zoë", "02.A"): ("2,5", COMMENT), ("007", "fate"): (" 1 ", "")})
    return tmp_path / "marks.csv"


def assert_intact(path):
    for _ in range(2):  # the second reads what the first wrote
        found, _ = merged(path.parent)
        assert [(i.score, i.comment) for i in found] == [(2.5, COMMENT), (None, ""), (1, "")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_any_spreadsheet_and_locale(path, encoding, delimiter):
    write_csv(path, read_csv(path)[:3:2], encoding, delimiter=delimiter)
    assert_intact(path)
    assert len(read_csv(path, encoding, delimiter=delimiter)) == 3


@pytest.mark.parametrize("keep_key", [True, False])
def test_rows_sorted_columns_moved_and_numbers_mangled(path, keep_key):
    rows = [
        {"mine": "kept"} | {f" {k.title()}": v for k, v in reversed(row.items()) if keep_key or k != "key"}
        for row in reversed(read_csv(path))
    ]  # fmt: skip
    write_csv(path, rows)
    path.write_bytes(b"Week 2\r\n\r\n" + path.read_bytes()[3:].replace(b",007", b",7") + b",,,\r\n")
    assert_intact(path)
    assert path.read_bytes().count(b"kept") == 3


@pytest.mark.parametrize(("decimal", "delimiter"), [".,", ",;"])
def test_a_new_file_opens_in_columns_in_this_computers_locale(
    tmp_path, monkeypatch, decimal, delimiter
):
    monkeypatch.setattr("plankton_lab.grading.marks.store.local_delimiter", local_delimiter)
    monkeypatch.setattr(locale, "localeconv", lambda: {"decimal_point": decimal})
    monkeypatch.setenv("LC_ALL", "C")
    merged(tmp_path)
    assert read_csv(tmp_path / "marks.csv", delimiter=delimiter)[0]["item"] == "02.A"


@pytest.mark.parametrize("beside", [[], ["2,5"]])
def test_rows_that_a_spreadsheet_kept_in_one_cell_are_refused(path, beside):
    type_marks(path.parent, {("Zoë", "02.A"): ("2,5", "")})
    header, *lines = path.read_text("utf-8-sig").splitlines()
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = [[header] + [""] * len(beside), *([line, *beside] for line in lines)]
        csv.writer(file, delimiter=";").writerows(rows)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="each row in one cell"):
        merged(path.parent)
    assert path.read_bytes() == before


def test_a_code_page_can_be_named(path):
    write_csv(path, [row | {"comment": "Dobře"} for row in read_csv(path)], "cp1250")
    assert "not in UTF-8" in merged(path.parent)[1][0]
    found, warnings = merged(path.parent, encoding="cp1250")
    assert found[0].comment == "Dobře" and not warnings


@pytest.mark.parametrize("typed", ["4", "-1", "two", "01.Mai", "nan", "2/3"])
def test_a_bad_mark_is_reported_kept_and_not_counted(path, typed):
    type_marks(path.parent, {("Zoë", "02.A"): (typed, "")})
    found, (warning,) = merged(path.parent)
    assert found[0].score is None and "Row 2" in warning and "from 0 to 3" in warning
    assert read_csv(path)[0]["mark"] == typed


def test_a_mark_in_the_graders_column_is_reported(path):
    write_csv(path, [row | {"auto": row["auto"] and "2"} for row in read_csv(path)])
    (warning,) = merged(path.parent)[1]
    assert "(007, fate): auto was 2, and is now 0" in warning


def test_a_changed_answer_keeps_its_mark_and_asks_for_a_look(path):
    before = path.read_bytes()
    for _ in range(2):
        (item, *others), _ = merged(path.parent, items("Something else."))
        assert (item.score, item.recheck) == (2.5, True) and not any(i.recheck for i in others)
    assert [backup.read_bytes() for backup in (path.parent / "backups").iterdir()] == [before]


def test_marks_outlive_the_absence_of_their_hand_in(path):
    assert "kept, but not counted" in merged(path.parent, items()[1:])[1][0]
    assert_intact(path)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b'"2,5"', b"2,5", "more cells than there are headings"),
        (b'p. 2"', b"p. 2", "quotation mark"),
        (b",mark,", b",points,", "no row of headings"),
        (b",recheck,", b",mark,", "two columns called mark"),
        (b",m1-", b",m2-", "newer plankton-lab"),
        ("Zoë".encode(), b"007", "key of another row"),
        (b"\xef\xbb\xbf", b"PK\x03\x04", "is a workbook"),
    ],
)
def test_a_damaged_file_is_refused_and_left_alone(path, old, new, words):
    path.write_bytes(damaged := path.read_bytes().replace(old, new))
    with pytest.raises(ValueError, match=words):
        merged(path.parent)
    assert path.read_bytes() == damaged


def test_a_file_of_format_1_is_still_read(tmp_path, no_rehearsal):
    names = [
        "algaada_101_9001_x.ipynb",
        "Ben Krill_7_assignsubmission_file/x.ipynb",
        "Lab 2_ccope_attempt_2026-03-01-10-00-00_x.ipynb",
        "Di/x.ipynb",
    ]
    write(tmp_path / "in", {name: worded("") for name in names})
    write(tmp_path / "out", {"marks.csv": FORMAT_1.encode()})
    rows = grade(tmp_path / "in", tmp_path / "out")
    assert {who: (row["auto_score"], row["written_score"]) for who, row in rows.items()} == {
        "algaada": ("1", "4.5"), "Ben Krill": ("0", "3"), "ccope": ("0", "2"), "Di": ("0", "1"),
    }  # fmt: skip
    assert not any("changed" in row["notes"] for row in rows.values())


@given(st.lists(st.text("aé𝑃,;\t|\"' \r\n\u2028"), min_size=2, max_size=4))
def test_any_text_survives_saving(tmp_path_factory, cells):
    path, rows = tmp_path_factory.getbasetemp() / "any.csv", [["a", "b"], cells]
    path.write_bytes(Table(rows).as_bytes())
    assert read_table(path, ["a", "b"].__eq__, "").rows == rows


@given(st.text('=+-@,; \t\n"a1'))
def test_no_part_of_a_students_text_is_a_formula(words):
    for part in inert(words).replace(";", ",").split(","):
        assert not part.lstrip(' "').startswith(("=", "+", "-", "@", "\t"))
