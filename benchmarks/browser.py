"""Every solved lab in Chromium: python benchmarks/browser.py PYODIDE_FOLDER [LAB...]"""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.notebooks import lab_notebook, notebook_text
from plankton_lab.workbook.site.build import write_site
from tests.browser import chromium, run_all, served, wait_for_kernel

labs = OURS.chosen(sys.argv[2:])
with tempfile.TemporaryDirectory() as name:
    write_site(site := Path(name), labs, Path(sys.argv[1]))
    for lab in labs:
        notebook = lab_notebook(lab, solutions=True)
        notebook.metadata.kernelspec.name = "python"
        (site / f"files/{lab.name}.ipynb").write_text(notebook_text(notebook), encoding="utf-8")
    with served(site) as (address, sent):
        for lab in labs:
            with chromium() as context:
                page, start = context.new_page(), time.perf_counter()
                page.goto(f"{address}/lab/index.html?path={lab.name}.ipynb")
                wait_for_kernel(page)
                ready = time.perf_counter()
                try:
                    score = re.findall(r"exercises: (\d+ of \d+)", json.dumps(run_all(page)))[-1]
                except AssertionError as error:
                    score = f"FAILED: {error}"
                seconds = time.perf_counter() - ready
            megabytes = sum(Path(file).stat().st_size for file in sent if file) / 1e6
            print(
                f"{lab.name:28} ready in {ready - start:3.0f} s, run in {seconds:4.0f} s, "
                f"{megabytes:.0f} MB so far, {score} points",
                flush=True,
            )
