"""The labs as Jupyter notebooks, and keeping a student's folder of them up to date."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jupytext
import nbformat

from .course import OURS, ROOT, CourseLab
from .sources import solution_text, without_notes

GLOSSARY = "glossary.md"
_SEAL = "\n<!-- This file is kept up to date unless you change it. {} -->\n"


def as_notebook(text: str) -> nbformat.NotebookNode:
    """A py:percent text as a notebook that is paired with nothing."""
    notebook = jupytext.reads(without_notes(text), fmt="py:percent")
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


def lab_notebook(lab: CourseLab, *, solutions: bool = False) -> nbformat.NotebookNode:
    """A lab for a student to work, or with its solutions."""
    return as_notebook(solution_text(lab.source) if solutions else lab.student_text)


def notebook_text(notebook: nbformat.NotebookNode) -> str:
    return nbformat.writes(notebook) + "\n"


def glossary_text() -> str:
    """The glossary, sealed so that a student's own notes in it can be told."""
    text = (ROOT / "docs" / GLOSSARY).read_text(encoding="utf-8")
    return _sealed(re.sub(r"\[([^]]+)\]\([\w/.-]+\.md[^)]*\)", r"\1", text))


@dataclass
class Copied:
    """What became of each lab. One that is `behind` holds the student's work on an earlier text."""

    new: list[Path] = field(default_factory=list)
    updated: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
    behind: list[Path] = field(default_factory=list)


def copy_labs(folder: Path, labs: Sequence[CourseLab], *, solutions: bool = False) -> Copied:
    """Write the labs that `folder` lacks, and renew those that are just as a release wrote them."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder for the labs.")
    fresh = {lab: lab_notebook(lab, solutions=solutions) for lab in labs}
    folder.mkdir(parents=True, exist_ok=True)
    copied = Copied()
    for lab, notebook in fresh.items():
        path = folder / f"{lab.name}.ipynb"
        if not path.exists():
            with path.open("x", encoding="utf-8") as file:  # "x" cannot overwrite, even in a race
                file.write(notebook_text(notebook))
            copied.new.append(path)
            continue
        cells, is_unused = _saved(path)
        if cells != _sources(notebook.cells) and len(lab.editions) > 1:
            edition, solved, same = _nearest(lab, cells)
            if edition is not lab and same and is_unused:
                _replace(path, notebook_text(lab_notebook(lab, solutions=solved)))
                copied.updated.append(path)
                continue
            if edition is not lab:
                copied.behind.append(path)
        copied.kept.append(path)
    if any(lab.course is OURS for lab in labs):
        _copy_glossary(folder / GLOSSARY)
    return copied


def _sources(cells: Sequence[Any]) -> list[tuple[str, str]]:
    return [(cell["cell_type"], "".join(cell["source"])) for cell in cells]


def _saved(path: Path) -> tuple[list[tuple[str, str]], bool]:
    """A notebook's cells, and whether none has been run or given a picture."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        traces = ("outputs", "execution_count", "attachments")
        return _sources(cells), not any(cell.get(trace) for cell in cells for trace in traces)
    except (OSError, ValueError, KeyError, TypeError):
        return [], False


def _nearest(lab: CourseLab, cells: list[tuple[str, str]]) -> tuple[CourseLab, bool, bool]:
    """The edition that these cells come from, whether solved, and whether they are all of it."""
    texts = {
        (edition, solved): _sources(lab_notebook(edition, solutions=solved).cells)
        for edition in lab.editions
        for solved in (False, True)
    }
    best = max(texts, key=lambda key: (texts[key] == cells, len({*texts[key]} & {*cells})))
    return *best, texts[best] == cells


def _sealed(text: str) -> str:
    return text + _SEAL.format(hashlib.sha256(text.encode()).hexdigest()[:8])


def _copy_glossary(path: Path) -> None:
    text = glossary_text()
    old = path.read_text(encoding="utf-8", errors="replace") if path.exists() else _sealed("")
    if old != text and old == _sealed(old[: -len(_sealed(""))]):
        _replace(path, text)


def _replace(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.new")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)
