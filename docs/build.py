"""Builds the solved labs and the docs as a web site, with the live labs in it: python launch.py book"""

import argparse
import os
import re
import shutil
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_markdown_cell
from sphinx.cmd.build import build_main

import plankton_lab as plab
from plankton_lab.workbook.course import OURS, ROOT, CourseLab
from plankton_lab.workbook.notebooks import lab_notebook
from plankton_lab.workbook.server import own_kernel
from plankton_lab.workbook.site.build import write_site

SOURCE, SITE = ROOT / "build/book-source", ROOT / "build/book"
CONTENTS = {
    "Labs": ["labs/*"],
    "For students": ["docs/students", "docs/glossary"],
    "For instructors": ["docs/instructors", "docs/syllabi", "docs/grading", "docs/writing-labs"],
    "The models": [
        f"docs/models/{name}" for name in ("lecture", "seasons", "pft", "delay", "noise", "sea")
    ],
    "The library": ["docs/library", "api", "docs/architecture", "docs/performance", "docs/platforms"],
}  # fmt: skip
RESULTS = {
    "analysis.equilibria": ["Equilibrium"],
    "analysis.diagram": ["Diagram", "Branch", "Bifurcation"],
    "analysis.cycles": ["Cycle"],
    "analysis.hopf": ["RouthHurwitz", "HopfDirection"],
    "analysis.regimes": ["RegimeMap"],
    "models.seasonal.succession": ["Succession"],
    "models.pft.critical_points": ["CriticalPoints"],
    "analysis.sensitivity": ["Windows", "Window"],
    "models.pft.survey": ["Survey"],
    "models.harvest.noise_condition": ["NoiseCondition"],
    "solvers.stochastic": ["Ensemble"],
    "analysis.fitting.result": ["Fit"],
    "display.explore": ["Explorer"],
}
WIDGET = "application/vnd.jupyter.widget-view+json"


def folded(summary: str, markdown: str) -> str:
    return f"<details>\n<summary>{summary}</summary>\n\n{markdown}\n\n</details>\n"


def page(lab: CourseLab, *, run: bool) -> nbformat.NotebookNode:
    """A lab as the student sees it, with a solved run's outputs, and hints and solutions folded."""
    solved, blank = lab_notebook(lab, solutions=True), lab_notebook(lab)
    if run:
        print(f"Running {lab.name}", flush=True)
        # Coalescing leaves only the last state of a progress bar.
        NotebookClient(solved, store_widget_state=False, coalesce_streams=True).execute()
    exercises, cells, solution = lab.checks.exercises, [], ""
    for cell, asked in zip(solved.cells, blank.cells, strict=True):
        if check := re.fullmatch(r'lab\.check\("(\w+)"\)', cell.source):
            hints = enumerate(exercises[check[1]].hints, 1)
            helps = [folded(f"Hint {number}", hint) for number, hint in hints]
            cells.append(new_markdown_cell("\n".join([*helps, folded("Solution", solution)])))
        elif cell.source == asked.source or "lab.my_water" in cell.source:
            for output in cell.get("outputs", []):
                output.get("data", {}).pop(WIDGET, None)  # the explorer's picture remains
            cells.append(cell)
        elif cell.cell_type == "code":
            solution = f"```python\n{cell.source}\n```"
            cells.append(asked)
        else:
            label, answer = cell.source.split("\n", 1)
            cells.append(new_markdown_cell(folded(label.strip("*"), answer)))
    for cell in cells:
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            first = cell.source.partition("\n")[0].removeprefix("# ")
            cell.metadata.tags = ["hide-input"]
            cell.metadata.mystnb = {"code_prompt_show": first, "code_prompt_hide": first}
    title, rest = cells[0].source.split("\n", 1)
    live = (
        f'<a href="../live/lab/index.html?path={lab.name}.ipynb">Work this lab in your browser</a>'
    )
    cells[0].source = f"{title}\n\n{live}\n{rest}"
    for cell in (cell for cell in cells if cell.cell_type == "markdown"):
        cell.source = cell.source.replace("](glossary.md", "](../docs/glossary.md")
    solved.cells = cells
    solved.metadata["language_info"] = {"name": "python", "pygments_lexer": "python"}
    return solved


def front_page() -> str:
    trees = [
        "```{toctree}\n:hidden:\n:glob:\n:caption: " + "\n".join([caption, "", *pages, "```"])
        for caption, pages in CONTENTS.items()
    ]
    title, rest = (ROOT / "README.md").read_text(encoding="utf-8").split("\n", 1)
    live = '<a href="live/index.html">Work the labs in your browser</a>, with nothing to install.'
    return "\n\n".join([title, live, rest, *trees])


def api_page() -> str:
    lines = ["API reference", "=============", "", "Every public name of ``plankton_lab``.", ""]
    for name in sorted(plab.__all__, key=str.lower):
        value = getattr(plab, name)
        kind = "class" if isinstance(value, type) else "function" if callable(value) else "data"
        lines += [f".. auto{kind}:: plankton_lab.{name}", ""]
    lines += [
        "Results",
        "-------",
        "",
        "What the functions return. You never make one yourself.",
        "",
    ]
    for module, names in RESULTS.items():
        lines += [f".. currentmodule:: plankton_lab.{module}", ""]
        lines += [f".. autoclass:: {name}()\n   :undoc-members:\n" for name in names]
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", metavar="LAB", nargs="+", type=OURS.lab, default=OURS.labs,
        help="run only these labs; the others appear without their figures",
    )  # fmt: skip
    to_run = parser.parse_args().only
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "docs", SOURCE / "docs")
    for guide in (SOURCE / "docs").rglob("*.md"):  # the README is the book's index
        text = guide.read_text(encoding="utf-8")
        guide.write_text(text.replace("../README.md", "../index.md"), encoding="utf-8")
    (SOURCE / "index.md").write_text(front_page(), encoding="utf-8")
    (SOURCE / "api.rst").write_text(api_page(), encoding="utf-8")
    (SOURCE / "labs").mkdir()
    with own_kernel() as kernel:
        os.environ.update(kernel)
        for lab in OURS.labs:
            nbformat.write(page(lab, run=lab in to_run), SOURCE / "labs" / f"{lab.name}.ipynb")
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
    status = build_main([*options, str(SOURCE), str(SITE)])
    if not status:
        write_site(SITE / "live", OURS.labs)
        print(f"Open {SITE / 'index.html'}. The live labs in it work only from a web server.")
    return status


if __name__ == "__main__":
    sys.exit(main())
