"""Wrote 722f818.tar.xz. Run it with that commit installed, from outside any checkout."""

import csv
import json
import re
import runpy
import sys
import tarfile
import tempfile
from pathlib import Path

import nbformat

from plankton_lab.cli import main

HERE = Path(__file__).parent
PLACEHOLDER = re.compile(r"\*Double-click this cell.*")


def hand_in(folder: Path, student: str, every: int) -> None:
    """Each lab with one in `every` of its answers given."""
    (folder / "class" / student).mkdir(parents=True)
    for path in sorted((folder / "blank").iterdir()):
        notebook, solved = nbformat.read(path, 4), nbformat.read(folder / "solved" / path.name, 4)
        pairs = [(a, b) for a, b in zip(notebook.cells, solved.cells, strict=True) if a != b]
        for number, (cell, solution) in enumerate(pairs):
            if 'student = ""' in cell.source:
                cell.source = cell.source.replace('""', f'"{student}"')
            elif number % every == 0 and cell.cell_type == "code":
                cell.source = solution.source
            elif number % every == 0:
                words = f"{student} thinks of cause {number}: $\\mu \\to 0$.\n\nÇa suffit."
                cell.source = PLACEHOLDER.sub(lambda _, words=words: words, cell.source)
        nbformat.write(notebook, folder / "class" / student / path.name)


def type_marks(path: Path) -> None:
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        if row["student"] == "ada" and re.fullmatch(r"0[02]\.[AB]", row["item"]):
            row |= {"mark": "1", "comment": "Très bien, but say why; see §2"}
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    main(["copy", f"{name}/blank"])
    main(["copy", f"{name}/solved", "--solutions"])
    main(["nbgrader", f"{name}/nbgrader", "00", "02"])
    hand_in(folder, "ada", 1)
    hand_in(folder, "ben", 2)
    grade = ["grade", f"{name}/class", "--out", f"{name}/marked", "--jobs", "1"]
    main(grade)
    type_marks(folder / "marked/marks.csv")
    main(grade)
    results = runpy.run_path(str(HERE / "program.py"))["results"]()
    (folder / "program.json").write_text(json.dumps(results, indent=1), encoding="utf-8")
    kept = ["blank", "class", "nbgrader", "marked/marks.csv", "marked/grades.csv", "program.json"]
    with tarfile.open(sys.argv[1], "w:xz") as archive:
        for part in [*kept, "solved/00_start_here.ipynb"]:
            archive.add(folder / part, part)
