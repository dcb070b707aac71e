"""A hand-in's automatic and typed marks put together, and grades.csv."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..intake.collect import HandIn
from ..running.runner import GRADED, Outcome
from . import likeness
from .items import ADJUSTMENT, Item
from .record import GradedClass, StoredLab, Work
from .tables import Table, inert, shown

_SOLUTIONS_NAME = "example"


@dataclass
class Grade:
    """A score is None while any part of it is unknown: never 0 for want of a mark."""

    handin: HandIn
    outcome: Outcome
    exercises: list[Item] = field(default_factory=list)
    written: list[Item] = field(default_factory=list)
    adjustment: Item | None = None
    flags: list[str] = field(default_factory=list)
    page: str = ""

    @property
    def items(self) -> list[Item]:
        return self.exercises + self.written

    @property
    def rows(self) -> list[Item]:
        """All that has a row in marks.csv."""
        return self.items + ([self.adjustment] if self.adjustment else [])

    def total(self, auto_only: bool = False) -> tuple[float | None, float | None]:
        """The score with its adjustment, and its maximum. It stays between 0 and that."""
        items, change = self.exercises if auto_only else self.items, self.adjustment
        earned, maximum = score(items), most(items)
        if change and change.problem:
            return None, maximum
        if earned is None or maximum is None or not change or not (points := change.mark):
            return earned, maximum
        if "%" in change.typed["mark"]:
            points *= maximum / change.points
        return min(max(earned + points, 0), maximum), maximum

    @property
    def notes(self) -> list[str]:
        notes = self.handin.notes + self.outcome.notes
        for item in self.items:
            if item.mark is not None and item.kind == "exercise":
                notes.append(f"The mark for {item.name} was set by the instructor.")
            if item.recheck:
                notes.append(f"The answer to {item.name} has changed since it was marked.")
        if (change := self.adjustment) and change.mark:
            reason = f" ({change.comment})" * bool(change.comment)
            notes.append(f"The total is adjusted by {change.typed['mark']}{reason}.")
        if waiting := [i.name for i in self.written if i.score is None and not i.problem]:
            notes.append(f"Still to be marked: {', '.join(waiting)}.")
        return notes + [item.problem for item in self.rows if item.problem] + self.flags


def score(items: Sequence[Item]) -> float | None:
    scores = [item.score for item in items if item.points]
    return None if not items or None in scores else sum(filter(None, scores))


def most(items: Sequence[Item]) -> float | None:
    return sum(item.points for item in items) if items else None


def graded(found: GradedClass) -> list[Grade]:
    """The class's grades as they stand before the instructor's marks are read into them."""
    grades = [_grade(work, found.labs.get(work.handin.lab_name)) for work in found.work]
    _flag_shared_names(grades)
    for name, lab in found.labs.items():
        _flag_copies([grade for grade in grades if grade.handin.lab_name == name], lab)
    _name_pages(grades)
    return grades


def in_marking_order(grades: Sequence[Grade]) -> list[Item]:
    """Lab by lab: each question across the class, then the exercises, then the adjustments."""
    kinds = ["question", "exercise", ADJUSTMENT]
    items = [item for grade in grades for item in grade.rows]
    return sorted(items, key=lambda i: (i.lab, kinds.index(i.kind), i.kind == kinds[0] and i.name))


def _grade(work: Work, lab: StoredLab | None) -> Grade:
    handin, outcome = work.handin, work.outcome
    grade = Grade(handin, outcome, flags=handin.flags + outcome.flags)
    if lab is None:
        return grade
    whose = handin.owner.key, handin.student, handin.lab_name
    for name, exercise in lab.exercises.items():
        auto = None
        if outcome.status == GRADED and name in outcome.verdicts:
            auto = exercise.points * (outcome.verdicts[name].status == "passed")
        code = outcome.code.get(name, "")
        grade.exercises.append(Item(*whose, name, exercise.points, auto, code, "exercise"))
    for label, question in lab.questions.items():
        answer = work.answers.get(label, "")
        item = Item(*whose, label, question.points, None if answer else 0, answer, "question")
        item.illustrated = work.illustrated.get(label, "")
        grade.written.append(item)
    points = sum(item.points for item in grade.items)
    grade.adjustment = Item(*whose, ADJUSTMENT, points, None, "", "adjustment")
    for item in grade.rows:
        item.file, item.former_owners = handin.file, handin.owner.former_keys
    return grade


def _flag_shared_names(grades: Sequence[Grade]) -> None:
    users = defaultdict(list)
    for grade in grades:
        if name := grade.outcome.personal_name:
            users[grade.handin.lab_name, name].append(grade)
    for (_, name), group in users.items():
        for grade in group:
            if name == _SOLUTIONS_NAME:
                grade.flags.append("Its personal name is that of the published solution.")
            if others := [o.handin.student for o in group[:7] if not _are_one_file(o, grade)]:
                grade.flags.append(f'It has the same personal name ("{name}") as {listed(others)}.')


def _flag_copies(grades: Sequence[Grade], lab: StoredLab) -> None:
    given = likeness.Runs().union(*map(likeness.runs, lab.prose))
    for place, label in enumerate(lab.questions):
        models = [likeness.runs(text) - given for text in lab.model_answers[label]]
        own_words = []
        for grade in grades:
            item = grade.written[place]
            words = likeness.runs(item.answer) - given
            item.is_model_answer = likeness.repeats(words, models)
            if item.is_model_answer:
                grade.flags.append(f"Its answer to {label} repeats the model answer.")
            own_words.append(words.difference(*models))
        for grade, partners in zip(grades, likeness.alike(own_words), strict=True):
            others = [
                grades[n].handin.student for n in partners if not _are_one_file(grades[n], grade)
            ]
            grade.written[place].shared_with = others
            if others:
                grade.flags.append(
                    f"Its answer to {label} is much the same as that of {listed(others)}."
                )


def _are_one_file(one: Grade, other: Grade) -> bool:
    """As are a group's members' hand-ins."""
    return one.handin.file == other.handin.file


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + " and others" * (len(names) > 5)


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
        "written_max", "notes", "total", "total_max", "platform_id", "feedback", "adjustment",
    ]  # fmt: skip
    rows = [header]
    for grade in grades:
        handin = grade.handin
        parts = [
            shown(f(items)) for items in (grade.exercises, grade.written) for f in (score, most)
        ]
        rows.append([
            inert(handin.student), handin.lab_name, inert(handin.file), grade.outcome.status, *parts,
            inert(" ".join(grade.notes)), *map(shown, grade.total()), inert(handin.owner.id),
            grade.page, shown(grade.adjustment.mark if grade.adjustment else None),
        ])  # fmt: skip
    return Table(rows)
