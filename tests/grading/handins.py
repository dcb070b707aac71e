"""Hand-ins for the tests, made from the labs as lists of cells."""

import csv
import io
import json
import zipfile

from plankton_lab.cli import main
from plankton_lab.grading.intake.labs import lab_cells
from plankton_lab.grading.intake.reading import Cell
from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.sources import WRITTEN_PLACEHOLDER

LAB, FIRST = OURS.lab("02_npz"), OURS.lab("00_start_here")
GRAZING = "def ivlev_grazing(P, r_m, ivlev):\n    "
RIGHT_GRAZING = GRAZING + "return r_m * (1 - np.exp(-ivlev * P))"
WRONG_GRAZING = GRAZING + "return r_m * (1 - np.exp(ivlev * P))"


def code(source):
    return Cell(True, source)


def text(source):
    return Cell(False, source)


def swap(cells, old, new):
    assert any(old in cell.source for cell in cells), old
    return [cell._replace(source=cell.source.replace(old, new)) for cell in cells]


def place(cells, words):
    return next(index for index, cell in enumerate(cells) if words in cell.source)


def put(cells, words, *new):
    """Replace the first cell that holds these words. A string stands for a code cell."""
    index = place(cells, words)
    new = [code(cell) if isinstance(cell, str) else cell for cell in new]
    return [*cells[:index], *new, *cells[index + 1 :]]


def blank(name="", lab=LAB):
    return swap(lab_cells(lab), 'student = ""', f'student = "{name}"')


def solved(name="Ada", lab=LAB):
    return swap(lab_cells(lab, solutions=True), 'student = "Example"', f'student = "{name}"')


def worded(name, words="Grazers eat the surplus."):
    """A hand-in with written answers only, which needs no kernel."""
    return swap(blank(name), WRITTEN_PLACEHOLDER, words)


def ipynb(cells):
    """A notebook's bytes, with no metadata at all."""
    listed = [
        {"cell_type": "code", "source": c.source, "metadata": {}, "outputs": [], "execution_count": 1}
        if c.is_code
        else {"cell_type": "markdown", "source": c.source, "metadata": {}}
        for c in cells
    ]  # fmt: skip
    notebook = {"cells": listed, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode()


def _as_bytes(content):
    return content if isinstance(content, bytes) else ipynb(content)


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(_as_bytes(content))
    return folder


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name, (2026, 3, 1, 12, 0, 0)), _as_bytes(content), 8)
    return data.getvalue()


def read_csv(path, encoding="utf-8-sig", **style):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.DictReader(file, **style))


def write_csv(path, rows, encoding="utf-8-sig", **style):
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), **style)
        writer.writeheader()
        writer.writerows(rows)


def type_marks(out, typed):
    """Enter {(student, item): (mark, comment)} as an instructor would."""
    rows = read_csv(out / "marks.csv")
    for (student, item), (mark, comment) in typed.items():
        (row,) = (r for r in rows if (r["student"], r["item"]) == (student, item))
        row.update(mark=mark, comment=comment)
    write_csv(out / "marks.csv", rows)


def grade(source, out, *options, status=0):
    """Run the command, and return the rows of grades.csv by student."""
    assert main(["grade", str(source), "--out", str(out), *map(str, options)]) == status
    return {row["student"]: row for row in read_csv(out / "grades.csv")}
