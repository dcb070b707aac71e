"""`plankton-lab check`: tells a student the score that the grader will give."""

import contextlib
import functools
import sys
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..workbook.course import HANDED_OUT, OURS, Course, CourseLab, course_beside, exam_file
from .intake.labs import OtherCourse, declared_labs, recognise
from .intake.modules import imported_names, modules_beside, own_modules
from .intake.reading import MAX_FILE_BYTES, Cell, Unreadable, read_cells
from .intake.written import lost_labels, written_answers
from .pages.write import WORDS
from .running.kernel import Setting
from .running.runner import GRADED, Outcome, run_cells, shared_setting
from .running.watchdog import Limits
from .text import printable


def check_notebooks(paths: Sequence[Path], limits: Limits, course: Course | None = None) -> int:
    """Print each notebook's marks. The status is 2 if one could not be marked, whatever the scores."""
    status = 0
    with shared_setting(limits) as setting:
        for path in _expanded(paths):
            try:
                _check(path, setting, course)
            except (Unreadable, OtherCourse) as error:
                print(f"plankton-lab: {path}: {error}", file=sys.stderr)
                status = 2
    return status


def _expanded(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for its notebooks. Windows leaves a `*` for the program to fill in."""
    found = []
    for path in paths:
        if path.is_dir():
            found += sorted(path.glob("*.ipynb")) or [path]
        else:
            found += "*" in path.name and sorted(path.parent.glob(path.name)) or [path]
    return found


def _check(path: Path, setting: Setting, course: Course | None) -> None:
    if not path.is_file():
        raise Unreadable(
            "There is no such notebook. Check the name, and the folder that you are in."
        )
    if path.stat().st_size > MAX_FILE_BYTES:
        raise Unreadable(
            f"It is over {MAX_FILE_BYTES // 1024**2} MB. Clear its outputs and save it."
        )
    cells, notes = read_cells(path.name, path.read_bytes())
    labs = recognise(course, cells) if course else _labs_at_hand(path.parent, cells)
    if not labs:
        raise Unreadable("It holds none of the course's exercises. Is it the right file?")
    names = imported_names(cell.source for cell in cells if cell.is_code)
    modules = own_modules(names, functools.partial(modules_beside, path.parent))
    for lab in labs:
        print(f"{path.name}: lab {lab.name}", flush=True)
        outcome = run_cells(lab, cells, setting, modules)
        if outcome.status != GRADED:
            raise Unreadable(
                f"It gets no score ({outcome.status}). {printable(' '.join(outcome.notes))}"
            )
        print(printable(_report(lab, outcome, notes, written_answers(lab, cells))), end="\n\n")


def _labs_at_hand(folder: Path, cells: Sequence[Cell]) -> dict[CourseLab, float]:
    """A lab of the course that was handed out with the notebook, or else one of ours."""
    for name in declared_labs(cells):
        given = folder / HANDED_OUT
        if (folder / exam_file(name)).is_file() and not (given / f"checks/{name}.py").is_file():
            raise Unreadable(
                f"Lab {name} is an exam. It comes without its checks, so it gets no score here. "
                "Restart the kernel, run all cells, save it and hand it in."
            )
    with contextlib.suppress(OtherCourse):
        if (own := course_beside(folder)) and (labs := recognise(own, cells)):
            return labs
    try:
        return recognise(OURS, cells)
    except OtherCourse as error:
        cure = f"If it was handed out to you, keep it beside the hand-out's {HANDED_OUT} folder."
        raise OtherCourse(f"{error} {cure}") from None


def _report(lab: CourseLab, outcome: Outcome, notes: list[str], written: Mapping[str, str]) -> str:
    lines, score, exercises = [], 0, lab.checks.exercises
    for name, exercise in exercises.items():
        verdict = outcome.verdicts[name]
        earned = exercise.points * (verdict.status == "passed")
        score += earned
        points = f"{earned}/{exercise.points}" if exercise.points else "optional"
        lines.append(f"  {points:<9}{WORDS[verdict.status]:<15}{exercise.title} ({name})")
        if verdict.status == "wrong":
            lines.append(_indented(f"{verdict.message} {verdict.detail}", 11))
    notes = notes + lost_labels(lab, written) + outcome.notes
    lines += [_indented(f"Note: {note}", 2) for note in notes]
    lines.append(
        f"Checked exercises: {score} of {sum(e.points for e in exercises.values())} points"
    )
    if questions := lab.questions:
        worth = sum(question.points for question in questions.values())
        blank = ", ".join(label for label in questions if not written.get(label))
        state = f"Still blank: {blank}." if blank else "None is blank."
        lines.append(f"Written answers are worth {worth} more, and a reader marks them. {state}")
    return "\n".join(lines)


def _indented(text: str, depth: int) -> str:
    return textwrap.indent(textwrap.fill(text, 88 - depth), " " * depth)
