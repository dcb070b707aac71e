"""From each platform's download to its gradebook and its zip of feedback. No wrong or lost entry."""

import csv
import io
import json
import random
import shutil
import tarfile
import zipfile

import jupytext
import nbformat
import pytest

from plankton_lab.grading import batch
from plankton_lab.workbook.sources import WRITTEN_PLACEHOLDER
from tests.grading.handins import (
    FIRST,
    blank,
    code,
    grade,
    ipynb,
    place,
    put,
    read_csv,
    solved,
    type_marks,
    worded,
    write,
    zipped,
)

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_rehearsal", "known_outcomes")]

ZERO = solved("Ada", FIRST)
ADA = "algaada_101_9001_lab.ipynb"
CANVAS = 'Student,ID,SIS Login ID,Section,Lab 0 (501)\nPoints Possible,,,,10.00\n"Alga, Ada",101,aa,S1,\n'
FOLDER = "Ada Alga_5_assignsubmission_file/lab.ipynb"
HEADINGS = "Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed\n"
MOODLE = HEADINGS + "Participant 5,Ada Alga,Submitted for grading,,100.00,Yes\n"


@pytest.fixture(scope="module")
def outcomes():
    return {}


@pytest.fixture
def known_outcomes(outcomes, monkeypatch):
    """These tests hand in the same few notebooks, so each is run only once."""
    run = batch.run_cells

    def once(lab, cells, setting, modules):
        key = lab.name, repr([cell for cell in cells if cell.is_code]), repr(modules)
        return outcomes.get(key) or outcomes.setdefault(key, run(lab, cells, setting, modules))

    monkeypatch.setattr(batch, "run_cells", once)


@pytest.fixture
def fill(tmp_path, capsys):
    """Grade these files. Gives the rows of the filled gradebook, and all that was printed."""

    def run(files, export, *options, status=0):
        (tmp_path / "in.zip").write_bytes(zipped(files))
        (tmp_path / "export.csv").write_text(export, encoding="utf-8")
        arguments = "--gradebook", tmp_path / "export.csv", "--auto-only", *options
        grade(tmp_path / "in.zip", tmp_path / "out", *arguments, status=status)
        filled = (tmp_path / "out/gradebook.csv").read_text(encoding="utf-8-sig")
        return [*csv.reader(io.StringIO(filled))], "".join(capsys.readouterr())

    return run


def test_a_moodle_group_is_not_the_participant_with_its_number(fill):
    people = [(5, "Ada Alga", "Krill"), (6, "Ben Bloom", "Krill"), (7, "Cy Copepod", "Salp")]
    export = HEADINGS.replace("Status", "Status,Group") + "".join(
        f"Participant {n},{name},Submitted,Team {team},,100.00,Yes\n" for n, name, team in people
    )
    rows, _ = fill({"Team Krill_7_assignsubmission_file/lab.ipynb": ZERO}, export)
    assert [row[4] for row in rows[1:]] == ["100", "100", ""]


@pytest.mark.parametrize("cell", ["EX", "ex", "N/A", "85%", "B+", "complete"])
def test_a_cell_that_is_not_points_stays(fill, cell):
    rows, said = fill({ADA: ZERO}, CANVAS.replace("S1,", f"S1,{cell}"), status=1)
    assert rows[2][4] == cell and f"algaada: {cell}" in said


def test_a_lab_that_only_came_along_gets_no_entry(fill):
    export = "Student,ID,Section,Lab 0 (501),Lab 2 (502)\nPoints Possible,,,10,10\n"
    export += '"Alga, Ada",101,S1,,9.00\n'
    both = zipped({"00.ipynb": ZERO, "02_npz.ipynb": blank()})
    rows, _ = fill({"algaada_101_9001_labs.zip": both}, export)
    assert rows[2] == ["Alga, Ada", "101", "S1", "10"]


@pytest.mark.parametrize("heading", ["Pre-lab 0 quiz", "Midterm", "Lab 10", "Vorbereitung Labor 0"])
def test_a_doubtful_column_must_be_named(fill, heading):
    export = CANVAS.replace("Lab 0", heading)
    rows, said = fill({ADA: ZERO}, export, status=1)
    assert rows[2][4:] in ([], [""]) and "--column" in said
    rows, said = fill({ADA: ZERO}, export, "--column", heading)
    assert rows[2][4] == "10" and f'under "{heading} (501)"' in said


@pytest.mark.parametrize(
    "export",
    [
        "ID,Vollständiger Name,Status,Bewertung,Bestwertung\nTeilnehmer/in5,Ada Alga,Abgegeben,,100\n",
        'Identifiant,Nom complet,Statut,Note,Note maximale\nParticipant5,Ada Alga,Remis,,"100,00"\n',
        "ID,名前,ステータス,評点,最大評点\n参加者 5,Ada Alga,提出済み,,100.00\n",
    ],
)
def test_moodle_in_other_languages(fill, export):
    assert fill({FOLDER: ZERO}, export)[0][1][3] == "100"


def test_moodles_drafts_locks_and_blind_marking(fill):
    rows, said = fill(
        {FOLDER: ZERO}, MOODLE.replace("Submitted for grading", "Draft (not submitted)")
    )
    assert "drafts" in said
    rows, said = fill({FOLDER: ZERO}, MOODLE.replace("Yes", "No"), status=1)
    assert rows[1][3] == "" and "locked" in said
    blind = "Identifier,Status,Grade,Maximum Grade\nParticipant 5,Submitted,,10\n"
    blind += "Participant 7,No submission,,10\n"
    rows, said = fill({"Participant_5_assignsubmission_file/lab.ipynb": ZERO}, blind)
    assert [row[2] for row in rows[1:]] == ["10", ""] and "(Participant 7)" in said


@pytest.mark.parametrize(
    ("export", "cause"),
    [
        (MOODLE.replace("Maximum Grade", "Scale").replace("100.00", '"Fail\nPass"'), "scale"),
        ("", "is empty"),
        (CANVAS.partition("\n")[0], "no students"),
    ],
)
def test_an_export_of_no_use_is_refused_with_its_cause(fill, capsys, export, cause):
    with pytest.raises(FileNotFoundError):
        fill({FOLDER: ZERO}, export, status=2)
    assert cause in capsys.readouterr().err


def test_canvas_gets_only_the_filled_column_and_names_no_test_student(fill):
    export = (
        "Marks of the autumn term\nLastName,FirstName,ID,Section,Lab 0 (501),Quiz (502)\n"
        "Points Possible,,,,10,5\nAlga,Ada,101,S1,,3\nStudent,Test,199,S1,,\n"
    )
    rows, said = fill({ADA: ZERO}, export)
    assert rows[2] == ["Alga", "Ada", "101", "S1", "10"] and "no hand-in" not in said


def test_a_canvas_group_is_explained(fill):
    rows, said = fill({"teamkrill_101_9001_lab.ipynb": ZERO}, CANVAS + '"Bloom, Ben",102,bb,S1,\n')
    assert [row[4] for row in rows[2:]] == ["10", ""] and "group" in said


@pytest.mark.parametrize("maximum", ["", "pass"])
def test_no_mark_without_a_maximum(fill, maximum):
    rows, said = fill({ADA: ZERO}, CANVAS.replace("10.00", maximum), status=1)
    assert rows[2][4] == "" and "no maximum" in said


def test_a_huge_cell_is_read(fill):
    export = MOODLE.replace("changed", "changed,Online text").replace(
        "Yes", f'Yes,"{"x" * 200_000}"'
    )
    limit = csv.field_size_limit(10**6)
    try:
        assert fill({FOLDER: ZERO}, export)[0][1][3] == "100"
    finally:
        csv.field_size_limit(limit)


HALF = put(ZERO, "def cells_after", "def cells_after(*_):\n    return 0")


@pytest.mark.parametrize("word", ["attempt", "poging", "Versuch"])
def test_blackboard(fill, word):
    files = {
        f"Lab 0_aalga_{word}_2026-10-01-09-00-00_lab.ipynb": HALF,
        f"Lab 0_aalga_{word}_2026-10-02-08-00-00_lab.ipynb": ZERO,
    }
    export = "Achternaam,Voornaam,Gebruikersnaam,Lab 0 [Totaal: 8 Score] |77\nAlga,Ada,aalga,\n"
    assert fill(files, export)[0][1] == ["Alga", "Ada", "aalga", "8"]


def test_brightspace(fill, tmp_path):
    latest = "101-501 - Ada Alga - Oct 1, 2026 105 PM/lab.ipynb"
    files = {"101-501 - Ada Alga - Oct 1, 2026 905 AM/lab.ipynb": HALF, latest: ZERO}
    export = (
        "OrgDefinedId,Last Name,First Name,Lab 0 Points Grade <Numeric MaxPoints:20 Weight:5>,"
        "End-of-Line Indicator\n#0042,Alga,Ada,,#\n"
    )
    assert fill(files | {"index.html": b"<html>"}, export)[0][1] == [
        "#0042",
        "Alga",
        "Ada",
        "20",
        "#",
    ]
    assert zipfile.ZipFile(tmp_path / "out/feedback-brightspace.zip").namelist() == [latest]


@pytest.mark.parametrize(
    ("first", "second", "mark"), [("28.02.2026", "01.03.2026", "20"), ("2-3-2026", "3-2-2026", "")]
)
def test_the_latest_attempt_must_be_certain(fill, first, second, mark):
    files = {
        f"1-5 - Ada Alga - {first} 1000/l.ipynb": HALF,
        f"1-5 - Ada Alga - {second} 0900/l.ipynb": ZERO,
    }
    export = (
        "Last Name,First Name,Username,Lab 0 Points Grade <Numeric MaxPoints:20>\nAlga,Ada,#aa,\n"
    )
    rows, said = fill(files, export, status=int(not mark))
    assert rows[1][3] == mark and ("unknown dates" in said) == (not mark)


def test_canvas_with_translated_headings(fill):
    export = CANVAS.replace("Student,ID,SIS Login ID", "Étudiant,ID,ID de connexion SIS")
    rows, said = fill({ADA: ZERO}, export.replace("Possible", "possibles"))
    assert rows[2] == ["Alga, Ada", "101", "aa", "S1", "10"] and "group" not in said


def test_gradescope_names_each_member(tmp_path):
    listed = "submission_11:\n  :submitters:\n  - :name: Ada Alga\n    :sid: '007'\n  - :name: Ben Bloom\n"
    files = {
        "export/submission_11/lab.ipynb": ZERO,
        "export/submission_metadata.yml": listed.encode(),
    }
    rows = grade(write(tmp_path / "in", files), tmp_path / "out")
    assert {name: row["auto_score"] for name, row in rows.items()} == {
        "Ada Alga": "4",
        "Ben Bloom": "4",
    }


def test_feedback_goes_back_under_the_downloads_names(fill, tmp_path):
    fill({ADA: ZERO, FOLDER: ZERO}, MOODLE)
    canvas = zipfile.ZipFile(tmp_path / "out/feedback-canvas.zip")
    assert "4 of 4" in str(json.loads(canvas.read(ADA))["cells"])
    (page,) = zipfile.ZipFile(tmp_path / "out/feedback-moodle.zip").namelist()
    assert page.startswith("Ada Alga_5_assignsubmission_file/") and page.endswith(".html")


def test_leading_zeros_do_not_count_and_a_doubt_is_reported(fill):
    export = (
        "Student,ID,SIS User ID,Section,Lab 0 (501)\nPoints Possible,,,,10\n"
        '"Alga, Ada",101,00102,S1,\n"Bloom, Ben",102,9,S1,\n"Copepod, Cy",103,456,S1,\n'
    )
    rows, said = fill({"102.ipynb": ZERO, "0456.ipynb": ZERO}, export)
    assert [row[4] for row in rows[2:]] == ["", "", "10"] and "more than one row (102)" in said


@pytest.mark.parametrize("seed", range(12))
def test_no_mark_reaches_the_wrong_person(fill, seed):
    """A class with namesakes, groups and absentees, whose numbers overlap, in any order."""
    rng, kind = random.Random(seed), ("canvas", "moodle", "groups", "folders")[seed % 4]
    names = [
        "Ada Alga",
        "Ada Alga",
        "Ada Alga Bloom",
        "Ben Bloom",
        "Lee Li",
        "Li Lee",
        "Søren Ørsted",
    ]
    ids, files, earned, lines = rng.sample(range(1, 12), len(names)), {}, {}, []
    teams = {
        team: (n, rng.choice([None, 50, 100])) for n, team in zip(ids[::-1], "ABC", strict=False)
    }
    for name, known_as in zip(names, ids, strict=True):
        team = rng.choice("ABC")
        earned[known_as] = teams[team][1] if kind == "groups" else rng.choice([None, 50, 100])
        path = {
            "canvas": f"{name.replace(' ', '').lower()}_{known_as}_90{known_as}_lab.ipynb",
            "moodle": f"{name}_{known_as}_assignsubmission_file/lab.ipynb",
            "groups": f"Team {team}_{teams[team][0]}_assignsubmission_file/lab.ipynb",
            "folders": f"{name} (2026{known_as:04})/lab.ipynb",
        }[kind]
        if earned[known_as]:
            files[path] = ZERO if earned[known_as] == 100 else HALF
        group = f"Team {team}," * (kind == "groups")
        lines.append(
            f"Participant {known_as},{name},Submitted,{group},100,Yes\n"
            if kind in ("moodle", "groups")
            else f"{name},{known_as},2026{known_as:04},S1,\n"
        )
    rng.shuffle(lines)
    top = {"moodle": HEADINGS, "groups": HEADINGS.replace("Status", "Status,Group")}.get(
        kind, "Student,ID,SIS User ID,Section,Lab 0 (501)\nPoints Possible,,,,100\n"
    )
    rows, _ = fill(files, top + "".join(lines))
    if kind in ("moodle", "groups"):
        entered = {int(row[0].split()[1]): row[-3] for row in rows[1:]}
    else:
        entered = {int(row[1]): row[-1] for row in rows[2:]}
    assert entered == {known_as: str(mark or "") for known_as, mark in earned.items()}


def test_a_module_beside_the_notebook_is_imported_not_graded(tmp_path):
    module = ZERO[place(ZERO, "def cells_after")].source.encode()
    files = {"ada/lab.ipynb": put(ZERO, "def cells_after", "from functions import cells_after")}
    files |= {"ada/functions.py": module, "ben/lab.ipynb": HALF}
    ada = grade(write(tmp_path / "in", files), tmp_path / "out")["ada"]
    assert (ada["file"], ada["auto_score"]) == ("ada/lab.ipynb", "4")


@pytest.mark.parametrize("form", ['print("{}")', 'answer = "{}"', "x = 1  # {}"])
def test_words_in_a_code_cell_reach_the_instructor(tmp_path, form):
    cells = blank("Ada", FIRST)
    cells.insert(place(cells, WRITTEN_PLACEHOLDER) + 1, code(form.format("The nutrient runs out.")))
    grade(write(tmp_path / "in", {"ada.ipynb": cells}), tmp_path / "out")
    (row,) = (r for r in read_csv(tmp_path / "out/marks.csv") if r["item"] == "00.A")
    assert "The nutrient runs out." in row["answer"] and row["auto"] == ""


def test_late_work_graded_alone_joins_the_class(tmp_path):
    grade(write(tmp_path / "first", {ADA: ZERO}), tmp_path / "out")
    rows = grade(write(tmp_path / "late", {"cy_LATE_103_9003_lab.ipynb": HALF}), tmp_path / "out")
    assert {name: row["auto_score"] for name, row in rows.items()} == {"algaada": "4", "cy": "2"}
    assert len(list((tmp_path / "out/feedback").rglob("*.html"))) == 2


@pytest.mark.parametrize("base", ["", "||||||| base\n{stub}\n"])
def test_the_students_side_of_a_merge_conflict_counts(tmp_path, base):
    text = ipynb(ZERO).decode()
    (line,) = (line for line in text.splitlines() if "def cells_after" in line)
    (stub,) = (
        line for line in ipynb(blank("", FIRST)).decode().splitlines() if "def cells_after" in line
    )
    conflict = f"<<<<<<< Updated upstream\n{stub}\n{base.format(stub=stub)}=======\n{line}\n>>>>>>> Stashed"
    files = {"ada.ipynb": text.replace(line, conflict).encode()}
    ada = grade(write(tmp_path / "in", files), tmp_path / "out")["ada"]
    assert ada["auto_score"] == "4" and "conflict" in ada["notes"]


def test_other_archives_are_read_or_named(tmp_path):
    with tarfile.open(mode="w:gz", fileobj=(packed := io.BytesIO())) as archive:
        (member := tarfile.TarInfo("lab.ipynb")).size = len(ipynb(ZERO))
        archive.addfile(member, io.BytesIO(ipynb(ZERO)))
    files = {"ada/lab.tar.gz": packed.getvalue(), "ben/lab.7z": b"7z\xbc\xaf\x27\x1c" + bytes(40)}
    files |= {
        "cy/lab.py.html": jupytext.writes(
            nbformat.reads(ipynb(ZERO).decode(), 4), "py:percent"
        ).encode()
    }
    rows = grade(write(tmp_path / "in", files), tmp_path / "out")
    assert rows["ada"]["auto_score"] == rows["cy"]["auto_score"] == "4"
    assert "7" in rows["ben"]["notes"] and "npack" in rows["ben"]["notes"]


def test_names_in_a_dos_code_page(tmp_path):
    data = zipped({"S_ren _rsted/lab.ipynb": ZERO, "Ben/lab.ipynb": HALF})
    (tmp_path / "in.zip").write_bytes(data.replace(b"S_ren _rsted", "Søren Ørsted".encode("cp850")))
    assert "Søren Ørsted" in grade(tmp_path / "in.zip", tmp_path / "out")


def test_who_handed_in_does_not_depend_on_other_files(tmp_path):
    junk = {f".venv/lib/{n}.py": b"" for n in range(19_995)}
    files = {"ada/work.zip": zipped({"lab.ipynb": ZERO, **junk}), "ben/work.zip": b"PK\x03\x04 cut"}
    files |= {"Lee (20261234)/lab.ipynb": ZERO, "Lee (20265678)/lab.ipynb": HALF}
    rows = grade(write(tmp_path / "in", files), tmp_path / "out")
    scores = {name: row["auto_score"] for name, row in rows.items()}
    assert scores == {"ada": "4", "ben": "", "Lee (20261234)": "4", "Lee (20265678)": "2"}


def test_marks_follow_a_student_whom_a_namesake_renames(tmp_path):
    grade(
        write(
            tmp_path / "in", {"a/Lee.ipynb": worded("Lee One"), "a/Bo.ipynb": worded("Bo", "No.")}
        ),
        tmp_path / "out",
    )
    type_marks(tmp_path / "out", {("Lee", "02.A"): ("2", "good")})
    write(tmp_path / "in", {"a/Lee (1).ipynb": worded("Lee Two", "Other words.")})
    grade(tmp_path / "in", tmp_path / "out")
    (row,) = (row for row in read_csv(tmp_path / "out/marks.csv") if row["mark"])
    assert (row["mark"], row["answer"]) == ("2", "Grazers eat the surplus.")


def test_copied_words_are_flagged_and_cost_nothing(tmp_path):
    words = (
        "Each spring the little grazers wake late and so the algae get a long head start on them."
    )
    files = {"ada.ipynb": worded("Ada", words), "ben.ipynb": worded("Ben", words)}
    files |= {"cy.ipynb": solved("Cy"), "di.ipynb": worded("Di")}
    rows = grade(write(tmp_path / "in", files), tmp_path / "out")
    assert "ben" in rows["ada"]["notes"] and "model answer" in rows["cy"]["notes"]
    assert (
        "answer to" not in rows["di"]["notes"]
        and rows["cy"]["auto_score"] == rows["cy"]["auto_max"]
    )


def test_marks_survive_sorting_and_a_narrow_code_page(tmp_path):
    grade(
        write(tmp_path / "in", {"ada.ipynb": worded("Ada"), "zoe.ipynb": worded("Zoe")}),
        out := tmp_path / "out",
    )
    type_marks(out, {("ada", "02.A"): ("2", "-1 for units"), ("ada", "02.B"): ("1", "#NAME?")})
    lines = (out / "marks.csv").read_text(encoding="utf-8-sig").splitlines()
    (out / "marks.csv").write_text("\n".join(sorted(lines)), encoding="cp1252")
    shutil.copy(out / "marks.csv", out / "marks (1).csv")
    write(tmp_path / "in", {"łukasz.ipynb": worded("Ł", "μ → 0")})
    assert grade(tmp_path / "in", out)["ada"]["written_score"] == "3"
    saved, report = (out / "marks.csv").read_bytes(), (out / "report.html").read_text("utf-8")
    assert (
        saved.startswith(b"\xef\xbb\xbf") and "μ → 0".encode() in saved and b",-1 for" not in saved
    )
    assert "marks (1).csv is not read" in report and "error value" in report
    feedback = "".join(page.read_text("utf-8") for page in (out / "feedback").rglob("ada*.html"))
    assert "</b> -1 for units" in feedback and "#NAME" not in feedback
