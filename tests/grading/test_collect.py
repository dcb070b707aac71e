"""Who handed in what: platforms' names, attempts, strays, and zips that are refused."""

import os

import pytest

from plankton_lab.grading.intake import files
from plankton_lab.grading.intake.collect import collect
from plankton_lab.grading.platforms.known import PLATFORMS
from plankton_lab.workbook.course import OURS
from tests.grading.handins import FIRST, LAB, blank, code, ipynb, worded, write, zipped

ADA, BEN = ipynb(worded("Ada")), ipynb(worded("Ben"))


def collected(tmp_path, contents):
    (tmp_path / "in.zip").write_bytes(zipped(contents))
    return collect(tmp_path / "in.zip", tmp_path / "out", OURS, PLATFORMS)


@pytest.mark.parametrize(
    ("first", "second", "people"),
    [
        ("algaada_101_9001_x.ipynb", "krillben_LATE_102_9002_x-1.ipynb", "algaada 101|krillben 102"),
        ("anon_a1B_9001_x.ipynb", "LATE_anon_c2D_9002_x.ipynb", "anon_a1B anon_a1B|anon_c2D anon_c2D"),
        ("Adá Alga_7_assignsubmission_file_/x.ipynb", "Ben_8_assignsubmission_file_x.ipynb",
         "Adá Alga 7|Ben 8"),
        ("Ada_7_assignsubmission_file/x.ipynb", "Ada_8_assignsubmission_file/x.ipynb",
         "Ada (7) 7|Ada (8) 8"),
        ("Lab_2_a_alga_attempt_2026-03-01-10-00-00_x.ipynb",
         "Lab_2_ben_attempt_2026-03-01-11-00-00_x.ipynb", "a_alga Lab_2_a_alga|ben Lab_2_ben"),
        ("ada.ipynb", "Lab 2 - ben (1).ipynb", "ada|ben"),
        ("ada/02_npz.ipynb", "ben/work/02_npz.ipynb", "ada|ben"),
        ("class/ada/x.ipynb", "class/ben/x.ipynb", "ada|ben"),
        ("class/ada.ipynb", "class/ben.ipynb", "ada|ben"),
        ("02_npz.ipynb", "02_npz (1).ipynb", "ada|ben"),
        ("ada_2026_1_x.ipynb", "ben_2026_1_x.ipynb", "ada_2026_1_x|ben_2026_1_x"),
        ("lab_2_5501_ada.ipynb", "lab_2_5502_ben.ipynb", "5501_ada|5502_ben"),
    ],
)  # fmt: skip
def test_each_way_of_naming_gives_two_students(tmp_path, first, second, people):
    handins, strays = collected(tmp_path, {first: ADA, second: BEN})
    assert "|".join(f"{h.student} {h.owner.id}".strip() for h in handins) == people
    assert [(h.file, h.lab) for h in handins] == [(first, LAB), (second, LAB)] and not strays


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("algaada_101_999_z.ipynb", "algaada_LATE_101_1000_a.ipynb"),
        ("L_ada_attempt_2026-03-01-10-00-00_z.ipynb", "L_ada_attempt_2026-03-02-09-00-00_a.ipynb"),
        ("ada/x (9).ipynb", "ada/x (10).ipynb"),
    ],
)
def test_the_latest_attempt_counts_and_the_notes_say_so(tmp_path, earlier, later):
    (handin,), _ = collected(tmp_path, {later: ADA, earlier: ADA})
    assert handin.file == later
    assert handin.notes[0] == f"The latest of 2 attempts counts. Set aside: {earlier}."


def test_in_a_folder_the_newest_counts_unless_it_is_a_blank_or_a_fragment(tmp_path):
    attempts = {"z.ipynb": BEN, "a.ipynb": ADA, "b.ipynb": blank(), "c.py": b"def fate(): pass"}
    for age, name in enumerate(attempts):
        write(tmp_path / "ada", {name: attempts[name]})
        os.utime(tmp_path / "ada" / name, (2e9, 1.7e9 + 60 * age))
    (handin, _), _ = collect(write(tmp_path, {"ben/x.ipynb": BEN}), tmp_path / "out", OURS)
    assert handin.file == "ada/a.ipynb" and "different personal names" in handin.flags[0]


def test_an_unreadable_lab_beside_a_good_one_has_its_own_row(tmp_path):
    other = ipynb(blank("Ada", OURS.lab("04")))[:9000]
    contents = {"ada/a.ipynb": ADA, "ada/b.ipynb": other, "ben/a.ipynb": BEN}
    handins, _ = collected(tmp_path, contents | {"ben/b.ipynb": BEN[:9000]})
    assert [(h.file, h.lab or h.problem) for h in handins] == [
        ("ada/a.ipynb", LAB), ("ben/a.ipynb", LAB), ("ada/b.ipynb", "unreadable"),
    ]  # fmt: skip
    assert [h.notes for h in handins[:2]] == [[], ["ben/b.ipynb also came, but is unreadable."]]


def test_mixed_labs_strays_and_failures(tmp_path):
    clutter = ["Thumbs.db", "__MACOSX/ada/._x.ipynb", "ada/.ipynb_checkpoints/x.ipynb", "ada/a.png"]
    contents = dict.fromkeys(clutter, ADA) | {
        "ada/x.ipynb": ADA,
        "ada/02_npz.ipynb": blank("Ada", FIRST),
        "ben.zip": zipped({"work/x.ipynb": BEN}),
        "cy/essay.pdf": b"%PDF",
        "di/x.ipynb": ADA[:900],
        "ed/x.ipynb": [code("print('another course')")],
        "flo/x.zip": zipped({"../x.ipynb": ADA}),
    }
    handins, strays = collected(tmp_path, contents)
    assert [(h.student, h.lab or h.problem) for h in handins] == [
        ("ada", FIRST), ("ada", LAB), ("ben", LAB), ("cy", "no notebook"),
        ("di", "unreadable"), ("ed", "unknown lab"), ("flo", "unreadable"),
    ]  # fmt: skip
    assert strays == ["Thumbs.db", "__MACOSX", "ada/.ipynb_checkpoints", "ada/a.png"]


@pytest.mark.parametrize(
    "name", ["../x.ipynb", "a/../../x", "/x.ipynb", "C:/x.ipynb", "a\\..\\..\\x"]
)
def test_a_zip_whose_paths_leave_it_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match="in.zip is refused.*leaves its folder"):
        collected(tmp_path, {"ada.ipynb": ADA, name: b""})


def test_a_file_past_the_stated_size_is_refused_unread_and_costs_no_other(tmp_path):
    data = bytearray(zipped({"ben.ipynb": BEN, "ada.ipynb": ADA}))
    size_at = data.rindex(b"PK\x01\x02") + 24
    data[size_at : size_at + 4] = (3 * 1024**3).to_bytes(4, "little")
    (ben, ada), _ = collect(
        write(tmp_path, {"in.zip": bytes(data)}) / "in.zip", tmp_path / "o", OURS
    )
    assert (ben.lab, ada.problem) == (LAB, "unreadable") and "over 100 MB" in ada.notes[0]


def test_what_swells_when_unpacked_uses_up_only_its_own_students_allowance(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 3 * 10**6)
    swollen = BEN + b" " * 2 * 10**6
    contents = {"ada.zip": zipped({f"{n}.ipynb": swollen for n in range(3)})}
    handins, _ = collected(tmp_path, contents | {"ben.zip": zipped({"x.ipynb": swollen})})
    assert [(h.student, h.lab, len(h.notes)) for h in handins] == [("ada", LAB, 2), ("ben", LAB, 0)]


def test_a_link_is_not_followed(tmp_path):
    write(tmp_path, {"private.ipynb": ADA, "in/ada.ipynb": ADA})
    try:
        (tmp_path / "in/ben.ipynb").symlink_to(tmp_path / "private.ipynb")
    except OSError:
        pytest.skip("needs symbolic links")
    handins, _ = collect(tmp_path / "in", tmp_path / "out", OURS)
    assert [handin.problem for handin in handins] == ["", "unreadable"]
