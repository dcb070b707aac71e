"""The labs as Jupyter notebooks, and copying them out for a student."""

from collections.abc import Sequence
from pathlib import Path

import jupytext
import nbformat

from .course import CourseLab, full_name, lab_names, source_text
from .sources import solution_text, student_text


def as_notebook(text: str) -> nbformat.NotebookNode:
    """A py:percent text as a notebook that is paired with nothing."""
    notebook = jupytext.reads(text, fmt="py:percent")
    notebook.metadata.pop("jupytext", None)
    notebook.metadata["kernelspec"] = {
        "display_name": "Python 3",
        "language": "python",
        "name": "python3",
    }
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
        cell.metadata.pop("lines_to_next_cell", None)
    return notebook


def lab_notebook(lab: CourseLab | str, *, solutions: bool = False) -> nbformat.NotebookNode:
    """A lab for a student to work, or with its solutions."""
    source = source_text(lab) if isinstance(lab, str) else lab.source
    return as_notebook((solution_text if solutions else student_text)(source))


def copy_labs(
    folder: Path, labs: Sequence[str] = (), *, solutions: bool = False
) -> tuple[list[Path], list[Path]]:
    """Write the labs that `folder` lacks. Return the files written, and those left as they were."""
    names = [full_name(lab) for lab in labs] or lab_names()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder for the labs.")
    folder.mkdir(parents=True, exist_ok=True)
    written, kept = [], []
    for name in names:
        path = folder / f"{name}.ipynb"
        if path.exists():
            kept.append(path)
            continue
        text = nbformat.writes(lab_notebook(name, solutions=solutions))
        with path.open("x", encoding="utf-8") as file:  # "x" cannot overwrite, even in a race
            file.write(text + "\n")
        written.append(path)
    return written, kept
