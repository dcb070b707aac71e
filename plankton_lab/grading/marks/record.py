"""The graded class as it is kept in the output folder, which so needs no hand-ins and no course."""

import dataclasses
import json
import types
import typing
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...workbook.course import Course, CourseLab
from ...workbook.sources import Question
from ..intake.collect import HandIn
from ..intake.labs import lab_cells
from ..intake.reading import Cell
from ..intake.written import lost_labels, written_answers
from ..running.runner import Outcome
from ..text import patiently, write_atomically
from .pictures import Pictures, set_apart

FORMAT = 1
FILE, EXPORTS, PICTURES = "data/class.json", "data/exports", "data/pictures"


@dataclass
class StoredExercise:
    title: str
    points: int
    solution: str


@dataclass
class StoredLab:
    """`model_answers` and `prose`, the text that students were given, cover every edition."""

    exercises: dict[str, StoredExercise]
    questions: dict[str, Question]
    model_answers: dict[str, list[str]]
    prose: list[str]


@dataclass
class Work:
    """A hand-in with what was found in it. Of its lab, the hand-in keeps only the name."""

    handin: HandIn
    outcome: Outcome
    answers: dict[str, str] = field(default_factory=dict)
    illustrated: dict[str, str] = field(default_factory=dict)  # those that show pictures

    @property
    def key(self) -> tuple[str, str]:
        return self.handin.owner.key, self.handin.lab_name


@dataclass
class Export:
    """A platform's gradebook file, of which a copy is kept, and how to fill it."""

    name: str
    columns: list[str]
    auto_only: bool


@dataclass
class GradedClass:
    work: list[Work]
    labs: dict[str, StoredLab]
    lab_names: list[str]  # all of the course's, handed in or not
    strays: list[str]
    export: Export | None = None
    encoding: str | None = None

    def save(self, out: Path) -> None:
        stored = {"format": FORMAT, **dataclasses.asdict(self)}
        for work in stored["work"]:
            del work["handin"]["packed"]
        write_atomically(out / FILE, json.dumps(stored, indent=1))


def gathered(
    results: Iterable[tuple[HandIn, Outcome]], strays: Sequence[str], course: Course, out: Path
) -> GradedClass:
    """All that marking needs of these hand-ins. Their pictures are put into `out`."""
    found = GradedClass([], {}, [lab.name for lab in course.labs], list(strays))
    for handin, outcome in results:
        work = Work(dataclasses.replace(handin, lab=None, packed=b"", modules={}), outcome)
        if lab := handin.lab:
            if lab.name not in found.labs:
                found.labs[lab.name] = _stored_lab(lab)
            work.answers = written_answers(lab, cells := handin.cells)
            work.illustrated = _illustrated(lab, cells, Pictures(out / PICTURES))
            work.handin.notes = handin.notes + lost_labels(lab, work.answers)
        found.work.append(work)
    return found


def _stored_lab(lab: CourseLab) -> StoredLab:
    exercises = {
        name: StoredExercise(exercise.title, exercise.points, lab.solution_code(name))
        for name, exercise in lab.checks.exercises.items()
    }
    models = {
        label: sorted(
            {e.questions[label].model_answer for e in lab.editions if label in e.questions}
        )
        for label in lab.questions
    }
    prose = {cell.source for e in lab.editions for cell in lab_cells(e) if not cell.is_code}
    return StoredLab(exercises, lab.questions, models, sorted(prose))


def _illustrated(lab: CourseLab, cells: Sequence[Cell], pictures: Pictures) -> dict[str, str]:
    """The answers read again with their pictures, on which the digests do not depend."""
    shown, found = [], dict[str, str]()
    for cell in cells:
        source, more = set_apart(cell.illustrated or cell.source)
        shown.append(Cell(cell.is_code, source))
        found |= more
    answers = written_answers(lab, shown) if found else {}
    for answer in answers.values():
        pictures.keep(answer, found)
    return {label: answer for label, answer in answers.items() if "(picture:" in answer}


def load(out: Path) -> GradedClass | None:
    """The class that was graded into this folder, or None if it holds none."""
    if not (path := out / FILE).is_file():
        return None
    try:
        stored = json.loads(patiently(path.read_bytes))
        if stored["format"] <= FORMAT:
            return _built(GradedClass, stored)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(
            f"{path} is damaged. Delete it, and grade the whole class into this folder again. "
            "Your marks are in marks.csv, and will be kept."
        ) from None
    raise ValueError(f"{out} was graded by a newer plankton-lab. Upgrade this one.")


def require(out: Path) -> GradedClass:
    if found := load(out):
        return found
    if (out / "marks.csv").exists() or (out / "grades.csv").exists():
        raise ValueError(
            f"{out} does not hold the students' answers yet: an earlier release graded it, or its "
            "folder data is gone. Grade the whole class into it once more, which keeps all your "
            f'marks and comments, and then mark:\n  plankton-lab grade HANDINS --out "{out}"'
        )
    raise ValueError(
        f"{out} is not a graded class. First run: plankton-lab grade HANDINS --out FOLDER. Then "
        "give that FOLDER to mark."
    )


def _built(kind: Any, value: Any) -> Any:
    """What `dataclasses.asdict` and JSON were given, from its type and what they made of it."""
    origin, inner = typing.get_origin(kind), typing.get_args(kind)
    if origin is types.UnionType:
        return None if value is None else _built(inner[0], value)
    if dataclasses.is_dataclass(kind) and isinstance(kind, type):
        fields = (f for f in dataclasses.fields(kind) if f.name in value)
        return kind(**{f.name: _built(f.type, value[f.name]) for f in fields})
    if origin is dict:
        return {key: _built(inner[1], each) for key, each in value.items()}
    if origin in (list, tuple):
        return origin(_built(inner[0], each) for each in value)
    return value
