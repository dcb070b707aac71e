"""A hand-in's automatic and typed marks put together, and grades.csv."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..intake.collect import HandIn
from ..intake.written import lost_labels, written_answers
from ..running.runner import GRADED, Outcome
from .store import Item
from .tables import Table, inert, shown

_SOLUTIONS_NAME = "example"


@dataclass
class Grade:
    """A score is None while any part of it is unknown: never 0 for want of a mark."""

    handin: HandIn
    outcome: Outcome
    exercises: list[Item] = field(default_factory=list)
    written: list[Item] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    page: str = ""

    @property
    def items(self) -> list[Item]:
        return self.exercises + self.written

    @property
    def notes(self) -> list[str]:
        notes = self.handin.notes + self.outcome.notes
        for item in self.items:
            if item.mark is not None and not item.is_written:
                notes.append(f"The mark for {item.name} was set by the instructor.")
            if item.recheck:
                notes.append(f"The answer to {item.name} has changed since it was marked.")
        if waiting := [i.name for i in self.written if i.score is None and not i.problem]:
            notes.append(f"Still to be marked: {', '.join(waiting)}.")
        return notes + [item.problem for item in self.items if item.problem] + self.flags


def score(items: Sequence[Item]) -> float | None:
    scores = [item.score for item in items if item.points]
    return None if not items or None in scores else sum(filter(None, scores))


def most(items: Sequence[Item]) -> float | None:
    return sum(item.points for item in items) if items else None


def graded(results: Iterable[tuple[HandIn, Outcome]]) -> list[Grade]:
    """The class's grades as they stand before the instructor's marks are merged."""
    grades = [_grade(handin, outcome) for handin, outcome in results]
    _flag_shared_names(grades)
    _name_pages(grades)
    return grades


def _grade(handin: HandIn, outcome: Outcome) -> Grade:
    grade = Grade(handin, outcome, flags=handin.flags + outcome.flags)
    if not handin.lab:
        return grade
    whose = handin.owner.key, handin.student, handin.lab.name
    for name, exercise in handin.lab.checks.exercises.items():
        auto = None
        if outcome.status == GRADED:
            auto = exercise.points * (outcome.verdicts[name].status == "passed")
        code = outcome.code.get(name, "")
        grade.exercises.append(Item(*whose, name, exercise.points, auto, code, is_written=False))
    answers = written_answers(handin.lab, handin.cells)
    handin.notes += lost_labels(handin.lab, answers)
    for label, question in handin.lab.questions.items():
        answer = answers.get(label, "")
        auto = None if answer else 0
        grade.written.append(Item(*whose, label, question.points, auto, answer, is_written=True))
    return grade


def _flag_shared_names(grades: Sequence[Grade]) -> None:
    users = defaultdict(list)
    for grade in grades:
        if name := grade.outcome.personal_name:
            users[grade.handin.lab, name].append(grade)
    for (_, name), group in users.items():
        for grade in group:
            if name == _SOLUTIONS_NAME:
                grade.flags.append("Its personal name is that of the published solution.")
            if others := [other.handin.student for other in group[:6] if other is not grade]:
                listed = ", ".join(others) + " and others" * (len(group) > 6)
                grade.flags.append(f'It has the same personal name ("{name}") as {listed}.')


def _name_pages(grades: Sequence[Grade]) -> None:
    """File names that are safe on any system, and never the same for two students."""
    for grade in grades:
        student = re.sub(r"[^\w-]+", "_", grade.handin.student).strip("_-")[:50]
        grade.page = f"{student or 'student'}_{grade.handin.lab_name or 'ungraded'}"
    uses = Counter(grade.page.casefold() for grade in grades)
    for grade in grades:
        if uses[grade.page.casefold()] > 1:
            grade.page += "_" + hashlib.sha256(grade.handin.owner.key.encode()).hexdigest()[:6]
        grade.page = f"feedback/{grade.page}.html"


def grades_table(grades: Sequence[Grade]) -> Table:
    header = [
        "student", "lab", "file", "status", "auto_score", "auto_max", "written_score",
        "written_max", "notes", "total", "total_max", "platform_id", "feedback",
    ]  # fmt: skip
    rows = [header]
    for grade in grades:
        handin = grade.handin
        parts = [
            shown(f(items)) for items in (grade.exercises, grade.written) for f in (score, most)
        ]
        rows.append([
            inert(handin.student), handin.lab_name, inert(handin.file), grade.outcome.status, *parts,
            inert(" ".join(grade.notes)), shown(score(grade.items)), shown(most(grade.items)),
            inert(handin.owner.id), grade.page,
        ])  # fmt: skip
    return Table(rows)
