"""`plankton-lab mark`: by keyboard in a real browser, beside a spreadsheet, and behind its token."""

import base64
import http.client
import io
import json
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from PIL import Image
from playwright.sync_api import expect

from plankton_lab.grading.marking.desk import Desk
from tests.browser import BROWSER, chromium
from tests.grading.handins import grade, ipynb, read_csv, type_marks, write
from tests.grading.marking import answered, contents, marking, typed_in

HOSTILE = '<script>document.title = "owned"</script><img src=x onerror="document.title = 1">'
NOTHING = {"mark": "", "ticks": ""}


@pytest.fixture
def out(tmp_path, no_rehearsal):
    Image.new("RGB", (40, 20), "teal").save(picture := io.BytesIO(), "png")
    rich = r"**Grazers** win: $\frac{dP}{dt} \to 0$ ![p](attachment:p.png) " + HOSTILE
    notebook = json.loads(ipynb(answered(rich, "Spilt food.")))
    cell = next(cell for cell in notebook["cells"] if "attachment:" in cell["source"])
    cell["attachments"] = {"p.png": {"image/png": base64.b64encode(picture.getvalue()).decode()}}
    files = {f"{name}.ipynb": answered(f"{name} thinks so.", "Yes.") for name in ("ben", "cy")}
    files["ada.ipynb"] = json.dumps(notebook).encode()
    grade(write(tmp_path / "in", files), tmp_path / "märked class")
    return tmp_path / "märked class"


def item_of(desk, student):
    return next(i for i in desk.items.values() if (i.student, i.name) == (student, "02.A"))


def enter(desk, student, mark):
    item = item_of(desk, student)
    desk.refresh()
    desk.enter(item.digest, item.answer_digest, NOTHING, {"mark": mark, "ticks": ""})
    desk.save()


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_a_class_is_marked_by_keyboard_though_the_server_is_killed(out):
    def press(keys):
        for key in keys.split():
            page.keyboard.press(key)
        page.wait_for_function("() => !link.edits.length")

    before = contents(out)
    with chromium() as browser:
        page, asked = browser.new_page(), []
        page.on("request", lambda request: asked.append(urlsplit(request.url).hostname))
        with marking(out) as (_, address):
            page.goto(address)
            expect(page.locator("#work")).to_contain_text("<script>")
            for shown in ("strong", "math mfrac", "img[src^='data:']"):
                expect(page.locator(f"#work {shown}")).to_have_count(1)
            press("ArrowRight ArrowLeft h")
            expect(page.locator("#student")).not_to_contain_text("ada")
            press("h")
            assert contents(out) == before and page.title().startswith("Marking")
            press("1 3 c")
            page.keyboard.type("Name the flux.")
            press("Enter Enter m 1 . 5 Enter c ArrowDown Enter")
        assert typed_in(out) == {
            ("ada", "02.A"): ("2", "#1 #3", "Name the flux."),
            ("ben", "02.A"): ("1.5", "", "Name the flux."),
        }
        with marking(out) as (_, address):
            page.goto(address)
            expect(page.locator("#student")).to_have_text("cy")
            press("0 Enter a t m - 1 Enter")
            page.keyboard.type("A day late.")
            press("Enter t Enter 1 Enter 2 f")
            expect(page.locator("#finished")).to_contain_text("grades.csv")
    assert set(asked) <= {"127.0.0.1", None}
    rows = {row["student"]: row for row in read_csv(out / "grades.csv")}
    assert [rows[name]["written_score"] for name in ("ben", "cy")] == ["2.5", "1"]
    assert float(rows["ada"]["total"]) == float(rows["ada"]["written_score"]) - 1
    feedback = next((out / "feedback").rglob("ada*.html")).read_text(encoding="utf-8")
    assert all(part in feedback for part in ("Name the flux.", "A day late.", "<mfrac", "✓"))
    assert "<script>" not in feedback


@pytest.mark.slow
def test_only_the_printed_address_is_answered(out):
    with marking(out) as (_, address):
        url = urlsplit(address)

        def status(method, path, host=url.netloc):
            connection = http.client.HTTPConnection(url.hostname, url.port)
            connection.request(method, path, headers={"Host": host})
            with connection.getresponse() as response:
                return response.status

        assert url.hostname == "127.0.0.1" and status("GET", f"/?{url.query}") == 200
        assert status("GET", f"/?{url.query}", f"elsewhere.invalid:{url.port}") == 403
        for method, path in [("GET", "/"), ("GET", "/saving.js?token=x"), ("POST", "/finish")]:
            assert status(method, path) == 403


def test_a_spreadsheets_edit_meanwhile_is_kept(out):
    desk = Desk(out)
    type_marks(out, {("ben", "02.A"): ("3", "typed"), ("cy", "02.A"): ("2", "")})
    enter(desk, "ada", "1")
    enter(desk, "cy", "1")  # as from a page that still showed it empty
    marks = {student: cells[0] for (student, _), cells in typed_in(out).items()}
    assert marks == {"ada": "1", "ben": "3", "cy": "2"}
    assert [entry.after["mark"] for entry in Desk(out).missing.values()] == ["1"]


def test_a_file_that_excel_holds_is_reported_and_tried_again(out, monkeypatch):
    def locked(*_):
        raise PermissionError

    desk = Desk(out)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        enter(desk, "ada", "1")
    assert "Excel" in desk.trouble and not typed_in(out)
    desk.refresh()
    desk.save()
    assert not desk.trouble and typed_in(out) == {("ada", "02.A"): ("1", "", "")}
