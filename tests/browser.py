"""Driving JupyterLab and JupyterLite in a real browser."""

import contextlib
import functools
import http.server
import re
import shutil
import threading

from playwright.sync_api import expect, sync_playwright

from tests.grading.handins import RIGHT_GRAZING, WRONG_GRAZING

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])), ""
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PATIENCE = 240_000
PANEL = "window.jupyterapp?.shell.currentWidget"


@contextlib.contextmanager
def chromium(**options):
    """A fresh profile, from which no request leaves this computer."""
    closed = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=[*QUIET, closed])
        context = browser.new_context(viewport={"width": 1300, "height": 900}, **options)
        context.set_default_timeout(PATIENCE)
        context.on("console", lambda said: said.type == "error" and print(said.text[:300]))
        context.on("weberror", lambda failure: print(failure.error))
        yield context
        browser.close()


@contextlib.contextmanager
def served(folder):
    """A plain web server. Yields its address, and the set of files that it has sent."""
    sent = set()

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def copyfile(self, source, target):
            sent.add(getattr(source, "name", None))
            super().copyfile(source, target)

    handler = functools.partial(Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", sent
        server.shutdown()


def wait_for_kernel(page):
    page.wait_for_function(f"{PANEL}?.sessionContext?.session?.kernel?.status === 'idle'")


def command(page, name):
    page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)


def run_all(page):
    """Run every cell, and return the notebook. "Run all" itself stops at an error in silence."""
    wait_for_kernel(page)
    command(page, "notebook:run-all-cells")
    notebook = page.evaluate(f"{PANEL}.model.toJSON()")
    for cell in (c for c in notebook["cells"] if c["cell_type"] == "code" and c["source"]):
        faults = [o for o in cell["outputs"] if "ename" in o or o.get("name") == "stderr"]
        meant = r"%\||not identified|on its bound"  # a progress bar, and the lessons of lab 15
        faults = [o for o in faults if not re.search(meant, str(o.get("text")))]
        assert cell["execution_count"] and not faults, (cell["source"], faults)
    return notebook


def go_to_cell(page, words):
    """Bring the first code cell that holds these words into view, and return it."""
    page.evaluate(
        f"""async words => {{
            const book = {PANEL}.content
            book.activeCellIndex = book.widgets.findIndex(
                cell => cell.model.type === "code" && cell.model.sharedModel.source.includes(words))
            await book.scrollToItem(book.activeCellIndex, "center")
        }}""",
        words,
    )
    return page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-CodeCell.jp-mod-active")


def run_cell(page, words, typed=None):
    cell = go_to_cell(page, words)
    cell.locator(".cm-content").click()
    if typed:
        page.keyboard.press("ControlOrMeta+A")
        page.keyboard.insert_text(typed)
    page.keyboard.press("Control+Enter")
    return cell


def answer_and_explore(page):
    """In lab 02, which has been run: answer wrongly, then rightly, and move a slider."""
    for answer, verdict in [(WRONG_GRAZING, "sign in the exponent"), (RIGHT_GRAZING, "Correct")]:
        run_cell(page, "def ivlev_grazing", answer)
        expect(run_cell(page, 'lab.check("ivlev_grazing")')).to_contain_text(verdict)
    explorer = go_to_cell(page, "plab.explore(")
    picture = explorer.locator("img.widget-image")
    source, before = picture.get_attribute("src"), picture.screenshot()
    explorer.locator(".noUi-base").last.click(position={"x": 20, "y": 1})
    expect(picture).not_to_have_attribute("src", source)
    assert picture.screenshot() != before
