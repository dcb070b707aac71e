"""`grade` from end to end. Hand-ins with only written answers need no kernel."""

import pytest
from playwright.sync_api import sync_playwright

from plankton_lab.cli import main
from plankton_lab.grading import batch
from plankton_lab.grading.running import kernel
from tests.browser import BROWSER, QUIET
from tests.grading.handins import (
    LAB,
    RIGHT_GRAZING,
    WRONG_GRAZING,
    code,
    grade,
    put,
    read_csv,
    type_marks,
    worded,
    write,
    zipped,
)

MARKUP = '=1+1 <script>document.title = "ran"</script><img src="x"> {{ 7 * 7 }} `<b>`'


def pupils(folder, count=3):
    """Each has different code, as real hand-ins do."""
    files = {f"s{n}.ipynb": [*worded(f"s{n}"), code(f"# {n}")] for n in range(count)}
    return write(folder, files)


def test_from_the_platforms_zip_to_its_gradebook(tmp_path, no_rehearsal):
    files = {"algaada_101_9001_x.ipynb": worded("Ada"), "krillben_102_9002_x.pdf": b"%PDF"}
    export = "Student,ID,Section,NPZ (5)\nPoints Possible,,,19\nAda,101,A,{}\nBen,102,A,\n"
    write(tmp_path, {"in.zip": zipped(files), "export.csv": export.format("").encode()})
    command = tmp_path / "in.zip", (out := tmp_path / "out"), "--gradebook", tmp_path / "export.csv"
    rows = grade(*command, status=1)
    assert [(row["status"], row["auto_score"], row["total"]) for row in rows.values()] == [
        ("graded", "0", ""), ("no notebook", "", ""),
    ]  # fmt: skip
    typed = {"02.A": ("2,5", "Why the lag?"), "02.B": ("0", ""), "fate": ("1", "Half is there.")}
    type_marks(out, {("algaada", item): entry for item, entry in typed.items()})
    ada = grade(*command)["algaada"]
    assert list(ada.items())[4:8] == [
        ("auto_score", "1"), ("auto_max", "14"), ("written_score", "2.5"), ("written_max", "5"),
    ]  # fmt: skip
    assert (out / "gradebook.csv").read_bytes() == export.format("3.5").encode()
    page = (out / ada["feedback"]).read_text(encoding="utf-8")
    for words in ("3.5 of 19", "Why the lag?", "Half is there.", "Grazers eat the surplus."):
        assert words in page
    assert "3.5 of 19" in (out / "report.html").read_text(encoding="utf-8")
    question = LAB.questions["02.A"]
    for secret in (question.rubric[0], question.model_answer[:40]):
        assert secret not in page and secret in (out / "written.html").read_text(encoding="utf-8")


def test_what_an_earlier_run_left_cannot_mislead(tmp_path, capsys, no_rehearsal):
    source, out = write(tmp_path / "in", {"zoë.ipynb": b"{"}), tmp_path / "out"
    assert grade(source, out)["zoë"]["feedback"] == "feedback/zoë_ungraded.html"
    write(out, {"gradebook.csv": b"", "feedback/mine.html": b""})
    grade(write(source, {"zoë.ipynb": worded("Zoë")}), out)
    pages = ["zoë_ungraded", f"zoë_{LAB.name}", "mine"]
    assert [(out / f"feedback/{page}.html").exists() for page in pages] == [False, True, True]
    assert "gradebook.csv is from an earlier run" in capsys.readouterr().err


def test_an_interrupted_run_resumes_and_only_changes_run_again(tmp_path, monkeypatch, no_rehearsal):
    source, out, runs, real = pupils(tmp_path / "in"), tmp_path / "out", [], batch.run_cells

    def counted(lab, cells, *rest):
        runs.append(cells[-1].source)
        if cells[-1].source in stop_at:
            raise KeyboardInterrupt
        return real(lab, cells, *rest)

    monkeypatch.setattr(batch, "run_cells", counted)
    stop_at = {"# 1", "# 2"}
    assert main(["grade", str(source), "--out", str(out), "--jobs", "1"]) == 130
    stop_at, runs[:] = set(), []
    assert len(grade(source, out)) == 3 and sorted(runs) == ["# 1", "# 2"]
    write(source, {"s0.ipynb": [*worded("s0"), code("# changed")]})
    grade(source, out)
    assert runs[2:] == ["# changed"]
    for stored in (out / ".cache").iterdir():
        stored.write_bytes(b"{")
    assert len(grade(source, out)) == 3 and len(runs) == 6


def test_a_failure_on_one_hand_in_stops_no_other_and_is_tried_again(
    tmp_path, monkeypatch, no_rehearsal
):
    async def fail(*_):
        raise OSError("no room")

    monkeypatch.setattr(kernel.Kernel, "_launch", fail)
    write(pupils(tmp_path / "in", 1), {"s1.ipynb": [code(RIGHT_GRAZING)]})
    rows = grade(tmp_path / "in", tmp_path / "out", status=1)
    assert [(r["status"], r["auto_score"]) for r in rows.values()] == [
        ("graded", "0"), ("grader failed", ""),
    ]  # fmt: skip
    assert len(list((tmp_path / "out/.cache").iterdir())) == 1


def test_a_broken_installation_grades_nobody(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(batch, "lab_cells", lambda *_, **__: worded("unsolved"))
    assert main(["grade", str(pupils(tmp_path / "in", 1)), "--out", str(tmp_path / "out")]) == 2
    assert "does not get full marks" in capsys.readouterr().err
    assert not (tmp_path / "out/grades.csv").exists()


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome on the PATH")
def test_in_a_browser_students_text_stays_text_and_the_chart_counts(tmp_path, no_rehearsal):
    wrong = put(worded("x", MARKUP), "def ivlev_grazing", WRONG_GRAZING, f"1 < {MARKUP}")
    files = {"=a&b<i>.ipynb": wrong, "ben.ipynb": wrong, "cy.ipynb": worded(""), "<hr>.png": b""}
    write(tmp_path, {"in.zip": zipped(files)})
    rows = grade(tmp_path / "in.zip", out := tmp_path / "out")
    for name in ("grades.csv", "marks.csv"):
        assert not any(
            cell.startswith("=") for row in read_csv(out / name) for cell in row.values()
        )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        page, fetched = browser.new_page(), []
        page.on("request", lambda request: fetched.append(request.url))
        paths = [out / rows["'=a&b<i>"]["feedback"], out / "written.html", out / "report.html"]
        for path in paths:
            page.goto(path.as_uri())
            assert page.locator("script, img, hr").count() == 0
            assert "=a&b<i>" in page.inner_text("body") and "{{ 7 * 7 }}" in page.inner_text("body")
        assert fetched == [path.as_uri() for path in paths]
        bars = page.locator("svg rect title").all_text_contents()
        assert bars[:3] == ["2 not yet", "1 not attempted", "3 not attempted"]
        assert page.locator("tr", has_text="sign in the exponent").inner_text().startswith("2\t")
        browser.close()
