"""`plankton-lab check`: tells a student the score that the grader will give."""

import sys
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from .intake.labs import lab_checks, lab_questions, recognise
from .intake.reading import MAX_FILE_BYTES, Unreadable, read_cells
from .intake.written import lost_labels, written_answers
from .pages.write import WORDS
from .running.kernel import Setting
from .running.runner import GRADED, Outcome, run_cells, shared_setting
from .running.watchdog import Limits
from .text import printable


def check_notebooks(paths: Sequence[Path], limits: Limits) -> int:
    """Print each notebook's marks. The status is 2 if one could not be marked, whatever the scores."""
    status = 0
    with shared_setting(limits) as setting:
        for path in _expanded(paths):
            try:
                _check(path, setting)
            except Unreadable as error:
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


def _check(path: Path, setting: Setting) -> None:
    if not path.is_file():
        raise Unreadable(
            "There is no such notebook. Check the name, and the folder that you are in."
        )
    if path.stat().st_size > MAX_FILE_BYTES:
        raise Unreadable(
            f"It is over {MAX_FILE_BYTES // 1024**2} MB. Clear its outputs and save it."
        )
    cells, notes = read_cells(path.name, path.read_bytes())
    labs = recognise(cells)
    if not labs:
        raise Unreadable("It holds none of the course's exercises. Is it the right file?")
    for lab in labs:
        print(f"{path.name}: lab {lab}", flush=True)
        outcome = run_cells(lab, cells, setting)
        if outcome.status != GRADED:
            raise Unreadable(
                f"It gets no score ({outcome.status}). {printable(' '.join(outcome.notes))}"
            )
        print(printable(_report(lab, outcome, notes, written_answers(lab, cells))), end="\n\n")


def _report(lab: str, outcome: Outcome, notes: list[str], written: Mapping[str, str]) -> str:
    lines, score, exercises = [], 0, lab_checks(lab).exercises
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
    if questions := lab_questions(lab):
        worth = sum(question.points for question in questions.values())
        blank = ", ".join(label for label in questions if not written.get(label))
        state = f"Still blank: {blank}." if blank else "None is blank."
        lines.append(f"Written answers are worth {worth} more, and a reader marks them. {state}")
    return "\n".join(lines)


def _indented(text: str, depth: int) -> str:
    return textwrap.indent(textwrap.fill(text, 88 - depth), " " * depth)
