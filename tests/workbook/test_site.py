"""The site. Its browser tests need PLANKTON_LAB_PYODIDE, the folder of an unpacked Pyodide."""

import json
import os
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from plankton_lab.cli import main
from plankton_lab.workbook.site.build import PYODIDE
from tests.browser import (
    BROWSER,
    answer_and_explore,
    chromium,
    command,
    go_to_cell,
    run_all,
    run_cell,
    served,
)
from tests.grading.handins import LAB, grade

OFFLINE = os.environ.get("PLANKTON_LAB_PYODIDE")
in_a_browser = pytest.mark.skipif(not (OFFLINE and BROWSER), reason="needs Pyodide and Chromium")


def test_a_missing_extra_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupyterlite_core", None)
    assert main(["site", str(tmp_path / "site")]) == 2
    assert "extra named site" in capsys.readouterr().err and not any(tmp_path.iterdir())


def test_a_folder_that_is_no_pyodide_is_refused(tmp_path, capsys):
    pytest.importorskip("jupyterlite_core")
    assert main(["site", str(tmp_path / "site"), "--pyodide", str(tmp_path)]) == 2
    assert "holds pyodide.mjs" in capsys.readouterr().err and not any(tmp_path.iterdir())


@pytest.mark.slow
@in_a_browser
def test_a_student_works_comes_back_downloads_and_is_graded(tmp_path):
    site = tmp_path / "www/cours été/labs"
    publish = ["site", str(site), "02", "--pyodide", OFFLINE]
    assert main(publish) == 0
    with served(tmp_path / "www") as (address, _), chromium() as context:
        asked = []
        context.on("request", lambda request: asked.append(request.url))
        page = context.new_page()
        page.goto(f"{address}/cours été/labs/")
        expect(page.locator("body")).to_contain_text("Your work is kept in this browser")
        page.get_by_role("link", name="Who survives").click()
        assert "0 of 14 points" in json.dumps(run_all(page))

        answer_and_explore(page)
        # Typed from the water that the browser shows, so it is right only if the grader's is the same.
        run_cell(page, 'student = ""', 'student = "Zoë"\nwater = lab.my_water(student)')
        solved = LAB.solution_code("my_grazer_threshold")
        shown = run_cell(page, "my_grazer_threshold = ", f"{solved}\nprint(my_grazer_threshold)")
        value = float(shown.locator(".jp-OutputArea-output").inner_text())
        run_cell(page, "my_grazer_threshold = ", f"my_grazer_threshold = {value}")
        expect(run_cell(page, "lab.progress()")).to_contain_text("4 of 14 points")
        run_cell(page, "lab.progress()", 'lab.hint("fate")\nlab.progress()')
        expect(go_to_cell(page, "lab.progress()")).to_contain_text("Hint 1 of")

        command(page, "docmanager:save")
        (site / "CNAME").write_bytes(b"the instructor's own")
        assert main([*publish[:3], "01", *publish[3:]]) == 0 and (site / "CNAME").exists()
        page.reload()
        assert "4 of 14 points" in json.dumps(run_all(page))
        page.get_by_role("menuitem", name="File", exact=True).click()
        with page.expect_download() as download:
            page.locator('.lm-Menu [data-command="docmanager:download"]').click()
        download.value.save_as(tmp_path / "in/zoe/02_npz.ipynb")
    assert [url for url in asked if not url.startswith((address, "blob:", "data:"))] == []
    row = grade(tmp_path / "in", tmp_path / "out")["zoe"]
    assert (row["auto_score"], row["notes"]) == ("4", "")


@pytest.mark.slow
@in_a_browser
def test_an_own_course_runs_on_plain_http_with_the_tested_pyodide(tmp_path, capsys):
    course, site = str(tmp_path / "mon cours"), tmp_path / "site"
    assert main(["new", course, "02_detritus"]) == 0
    site.mkdir()
    (site / "index.html").write_bytes(b"my home page")
    assert main(["site", str(site), "--course", course]) == 2
    assert "would replace" in capsys.readouterr().err and len([*site.iterdir()]) == 1
    (site / "index.html").unlink()
    assert main(["site", str(site), "--course", course]) == 0

    def stand_in(route):
        file = Path(OFFLINE, route.request.url.rpartition("/")[2])
        kind = {".mjs": "text/javascript", ".wasm": "application/wasm"}.get(file.suffix)
        route.fulfill(path=file, content_type=kind, headers={"Access-Control-Allow-Origin": "*"})

    # Off localhost, plain http has no service worker, and so the kernel sees no files.
    with served(site) as (address, _), chromium() as context:
        context.add_init_script("delete Navigator.prototype.serviceWorker")
        context.route(f"https://*/pyodide/v{PYODIDE}/full/*", stand_in)
        page = context.new_page()
        page.goto(address)
        page.get_by_role("link", name="How much of a bloom").click()
        assert "0 of 4 points" in json.dumps(run_all(page))
        wrong = "def share_arriving(depth, speed, decay): return 1 - np.exp(-decay * depth / speed)"
        run_cell(page, "def share_arriving", wrong)
        expect(run_cell(page, 'lab.check("share_arriving")')).to_contain_text("lost on the way")
