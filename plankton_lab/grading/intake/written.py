"""Finds the written answers by their visible labels, wherever a student has put the words."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence

from ...workbook.course import CourseLab
from ...workbook.sources import WRITTEN_PLACEHOLDER
from ..text import printable
from .labs import defined_names, edition_of, exercises_in, lab_cells, squashed
from .reading import Cell
from .statements import statements

MAX_ANSWER_CHARACTERS = 20_000

_LABEL = re.compile(
    r"""[\s#>*_"'-]{,12}(?:<\w+>)?(?:my\s+)?(answer|question)(?:\s+(?:to|for))?(?:\s+question)?"""
    r"[\s*_:]{,6}(\d{1,3})\s?[._-]?\s?([a-z])(?![^\W_])(?:</\w+>)?[*_:.)]*\s*(?:[-–—:]\s)?",
    re.I,
)
_PLACEHOLDER = re.compile(
    r"[*_]?" + r"\s+".join(map(re.escape, WRITTEN_PLACEHOLDER.strip("*.").split())) + r"\.?[*_]?"
    r"|YOUR ANSWER HERE"  # nbgrader's
)


def written_answers(lab: CourseLab, cells: Sequence[Cell]) -> dict[str, str]:
    """Each question's answer, maybe empty. A question whose labels are both gone is left out."""
    edition = edition_of(lab, cells)
    questions = {label: edition.questions.get(label, new) for label, new in lab.questions.items()}
    labels = {squashed(label).lstrip("0"): label for label in questions}
    parts: dict[str, list[list[str]]] = {label: [] for label in questions}
    current: list[str] | None = None
    prompt = ""
    for line, is_words in _lines(edition, cells):
        if match := _LABEL.match(line):
            label = labels.get(squashed(match[2] + match[3]).lstrip("0"))
            if label is not None:
                # Words below the question count too: the label of its answer is easily typed over.
                asks = match[1].lower() == "question"
                prompt = squashed(questions[label].prompt) if asks else ""
                line = re.sub(r"^\(\d+ points?\)\.?", "", line[match.end() :])
                parts[label].append(current := [])
                is_words = True
        elif _resumes_lab(edition, line):
            current = None
        is_prompt = prompt and line.strip() and squashed(line) in prompt
        if current is not None and is_words and not is_prompt:
            current.append(line)
    return {label: _joined(found) for label, found in parts.items() if found}


def lost_labels(lab: CourseLab, answers: Mapping[str, str]) -> list[str]:
    """A note, if there may be answers that could not be found."""
    lost = ", ".join(f"Answer {label}" for label in lab.questions if label not in answers)
    return [f"Words without a label cannot be found, and these are missing: {lost}."] * bool(lost)


def _lines(lab: CourseLab, cells: Sequence[Cell]) -> Iterator[tuple[str, bool]]:
    """Every line, and whether it is words. In a code cell, all but working code is."""
    shipped = set(lab_cells(lab))
    for cell in cells:
        is_prose = not cell.is_code
        if cell.is_code and cell not in shipped:
            is_prose = not defined_names(cell.source) & exercises_in(lab) and all(
                s.error or s.shape.startswith(("Expr(value=Constant(value='", "AnnAssign"))
                or _LABEL.match(s.source)
                for s in statements(0, cell.source)
            )  # fmt: skip
        for line in cell.source.split("\n"):
            if not cell.is_code:
                yield re.sub(r"^<!-- #(end)?(region|raw).*-->$", "", line), True
            elif not re.match(r"# In\[.*\]:", line):
                words = re.sub(r"""^# ?|^("{3}|'{3})|("{3}|'{3})$""", "", line)
                yield words, is_prose or line.startswith("#")
        yield "", True


def _resumes_lab(lab: CourseLab, line: str) -> bool:
    """Whether the lab's own text or code starts again here."""
    start = squashed(line)[:40]
    if re.match(r"(def|class) \w+[(:]", line):
        return True
    return bool(start) and start in _openings(lab)


@functools.cache
def _openings(lab: CourseLab) -> set[str]:
    lines = [cell.source.strip().partition("\n")[0] for cell in lab_cells(lab)]
    for cell in lab_cells(lab):
        lines += [] if cell.is_code else re.findall(r"^#+ .*", cell.source, re.M)
    # A lone word, such as `water`, could as well be the last line of an answer.
    return {squashed(line)[:40] for line in lines if not line.isalpha()}


def _joined(parts: list[list[str]]) -> str:
    texts = [_PLACEHOLDER.sub("", "\n".join(lines)).strip() for lines in parts]
    distinct = dict.fromkeys(text for text in texts if re.search(r"[^\W_]", text))
    text = printable(re.sub(r"\n\s*\n", "\n\n", "\n\n".join(distinct)))
    if len(text) > MAX_ANSWER_CHARACTERS:
        return text[:MAX_ANSWER_CHARACTERS] + " […the rest is in the notebook]"
    return text
