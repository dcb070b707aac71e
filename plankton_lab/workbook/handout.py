"""What goes to students: the notebooks, and for an own course the files that their checks need."""

import ast
import io
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from .course import HANDED_OUT, OURS, CourseLab, exam_file, read_text
from .exam import exam_notebook, water_module
from .notebooks import GLOSSARY, glossary_text, lab_notebook, notebook_text
from .sources import without_notes

_READ_ME = """\
Plankton Lab

1. Install Plankton Lab as your instructor describes.
2. Unpack all of this zip, and keep its files together.
3. In a terminal run:  python -m plankton_lab start "THE FOLDER"
4. Work through {labs}.
   Type your name or student number at the top of each.
5. {last}
"""
_PRACTICE = """\
Save, and see the score that you will get:  python -m plankton_lab check "THE FOLDER"
6. Hand in the .ipynb file."""
_EXAM = "Restart the kernel, run all cells, save, and hand in the .ipynb file."


def require_sound(labs: Sequence[CourseLab]) -> None:
    """Raise at a fault that would spoil a hand-out, before anything is written."""
    for lab in labs:
        _ = lab.student_text, lab.questions
        for name in lab.checks.exercises:
            lab.solution_code(name)


def remember(labs: Sequence[CourseLab]) -> None:
    """Keep an own course's text as handed out, so that it can be reworded afterwards."""
    for lab in labs:
        if lab.course is not OURS:
            lab.release()


def course_files(labs: Sequence[CourseLab], *, solutions: bool = True) -> dict[str, str]:
    """What these labs need beside them, by path. Nothing of another lab is among it."""
    files = {}
    for lab in (lab for lab in labs if lab.course is not OURS):
        files[f"{lab.name}.py"] = without_notes(lab.source) if solutions else lab.student_text
        files |= _with_imports(lab.course.folder, f"checks/{lab.name}.py", {})
    return {f"{HANDED_OUT}/{name}": text for name, text in files.items()}


def _with_imports(course: Path, file: str, found: dict[str, str]) -> dict[str, str]:
    if file not in found and (course / file).is_file():
        found[file] = read_text(course / file)
        for node in ast.walk(ast.parse(found[file])):
            if isinstance(node, ast.ImportFrom) and node.level == 1:
                for name in [node.module] if node.module else [alias.name for alias in node.names]:
                    _with_imports(course, f"checks/{name}.py", found)
    return found


def handout_files(labs: Sequence[CourseLab], *, exam: bool = False) -> dict[str, str]:
    """The notebooks and all that goes with them, by path."""
    require_sound(labs)
    notebook = exam_notebook if exam else lab_notebook
    files = {f"{lab.name}.ipynb": notebook_text(notebook(lab)) for lab in labs}
    if any(f"]({GLOSSARY}" in lab.source for lab in labs):
        files[GLOSSARY] = glossary_text()
    if exam:
        return files | {exam_file(lab.name): water_module(lab) for lab in labs}
    return files | course_files(labs)


def write_files(folder: Path, files: Mapping[str, str]) -> None:
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


def write_bundle(path: Path, labs: Sequence[CourseLab], *, exam: bool = False) -> None:
    """Write a zip of the students' versions."""
    if path.suffix.lower() != ".zip":
        raise ValueError(f"Name the zip first, as in: bundle week1.zip 01 02. Not {path.name!r}.")
    if path.exists():
        raise ValueError(f"{path} is already there. Delete it, or choose another name.")
    names = ", ".join(lab.name for lab in labs)
    files = {"README.txt": _READ_ME.format(labs=names, last=_EXAM if exam else _PRACTICE)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, text in (files | handout_files(labs, exam=exam)).items():
            bundle.writestr(name, text)
    remember(labs)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.getvalue())
