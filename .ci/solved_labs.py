"""Runs solved labs in another Python: python .ci/solved_labs.py PYTHON [LAB...]"""

import json
import re
import sys
import tempfile

import nbformat
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient

from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.notebooks import lab_notebook

# What a front end does when a slider is dragged.
DRAG = """
from plankton_lab.display.explore import LIVE_EXPLORERS
for explorer in list(LIVE_EXPLORERS):
    before = explorer.image.value
    for slider in (s for s in explorer.sliders.values() if hasattr(s, "get_state")):
        if "max" in (state := slider.get_state()):
            top = state.get("base", 0) ** state["max"] if "base" in state else state["max"]
            slider.set_state({"value": top})
    assert explorer.image.value != before
assert "site-packages" in plab.__file__
"""

python, *names = sys.argv[1:]
for lab in OURS.chosen(names):
    notebook = lab_notebook(lab, solutions=True)
    notebook.cells.append(nbformat.v4.new_code_cell(DRAG))
    kernel = AsyncKernelManager()
    kernel.kernel_spec.argv = [python, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, kernel, timeout=600).execute(cwd=folder, cleanup_kc=True)
    shown = json.dumps([cell.get("outputs") for cell in notebook.cells])
    score, most = re.findall(r"exercises: (\d+) of (\d+) points", shown)[-1]
    print(f"{lab.name}: {score} of {most} points", flush=True)
    assert score == most and "widget-view" in shown and "Warning" not in shown
