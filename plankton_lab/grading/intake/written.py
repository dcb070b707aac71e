"""Finds the written answers by their visible labels, wherever a student has put the words."""

import ast
import functools
import re
from collections.abc import Iterator, Mapping, Sequence

from ...workbook.course import CourseLab
from ...workbook.sources import WRITTEN_PLACEHOLDER
from ..text import printable
from .labs import defined_names, edition_of, exercises_in, lab_cells, squashed
from .reading import Cell
from .statements import Statement, statements

MAX_ANSWER_CHARACTERS = 20_000

# What a line is. Code is taken for the answer only where there are no words.
_WORDS, _OWN_CODE, _NEITHER = range(3)
_SAYS_NOTHING = re.compile(r"\s*(lab\.\w+\(.*\)|pass|[%!].*)?\s*")
_SHOWS_TEXT = {"print", "display", "Markdown", "Latex", "HTML", "dedent"}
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
    code: dict[str, list[str]] = {label: [] for label in questions}
    current, prompt = "", ""
    for line, kind in _lines(edition, cells):
        if match := _LABEL.match(line):
            label = labels.get(squashed(match[2] + match[3]).lstrip("0"))
            if label is not None:
                # Words below the question count too: the label of its answer is easily typed over.
                asks = match[1].lower() == "question"
                prompt = squashed(questions[label].prompt) if asks else ""
                line = re.sub(r"^\(\d+ points?\)\.?", "", line[match.end() :])
                parts[current := label].append([])
                kind = _WORDS
        elif _resumes_lab(edition, line):
            current = ""
        is_prompt = prompt and line.strip() and squashed(line) in prompt
        if current and kind == _OWN_CODE:
            code[current].append(line)
        elif current and kind == _WORDS and not is_prompt:
            parts[current][-1].append(line)
    return {
        label: _joined(found) or _as_code(code[label]) for label, found in parts.items() if found
    }


def lost_labels(lab: CourseLab, answers: Mapping[str, str]) -> list[str]:
    """A note, if there may be answers that could not be found."""
    lost = ", ".join(f"Answer {label}" for label in lab.questions if label not in answers)
    return [f"Words without a label cannot be found, and these are missing: {lost}."] * bool(lost)


def _lines(lab: CourseLab, cells: Sequence[Cell]) -> Iterator[tuple[str, int]]:
    """Every line, and what it is. In a code cell, all but working code is words."""
    shipped = set(lab_cells(lab))
    for cell in cells:
        if not cell.is_code:
            for line in cell.source.split("\n"):
                yield re.sub(r"^<!-- #(end)?(region|raw).*-->$", "", line), _WORDS
        else:
            is_own = cell not in shipped and not defined_names(cell.source) & exercises_in(lab)
            yield from _code_lines(lab, cell.source, is_own)
        yield "", _WORDS


def _code_lines(lab: CourseLab, source: str, is_own: bool) -> Iterator[tuple[str, int]]:
    found = list(statements(0, source[: 2 * MAX_ANSWER_CHARACTERS])) if is_own else []
    is_prose = is_own and all(
        s.error or s.shape.startswith(("Expr(value=Constant(value='", "AnnAssign"))
        or _LABEL.match(s.source)
        for s in found
    )  # fmt: skip
    lines, given = source.split("\n"), _given_code(lab)
    is_own = is_own and 2 * sum(line.strip() in given for line in lines) < len(lines)
    for line in lines:
        words = re.sub(r"""^# ?|^("{3}|'{3})|("{3}|'{3})$""", "", line)
        if re.match(r"# In\[.*\]:", line):
            continue
        if is_prose or line.startswith("#"):
            yield words, _WORDS
        else:
            yield words, _OWN_CODE if is_own and not _SAYS_NOTHING.fullmatch(line) else _NEITHER
    if is_own and not is_prose:
        for sentence in filter(None, map(_sentence, found)):
            yield from ((line, _WORDS) for line in sentence.split("\n") if not _LABEL.match(line))


def _sentence(statement: Statement) -> str:
    """The words of `print("…")` or `answer = "…"`, where nothing is computed."""

    def text(node: ast.AST | None) -> str:
        match node:
            case ast.Constant(str(words)):
                return words
            case ast.Expr(value) | ast.Assign(value=value):
                return text(value)
            case ast.Call(ast.Name(name), arguments) if name in _SHOWS_TEXT:
                return " ".join(parts) if all(parts := list(map(text, arguments))) else ""
        return ""

    return words if len((words := text(statement.node)).split()) > 3 else ""


@functools.cache
def _given_code(lab: CourseLab) -> set[str]:
    cells = (cell for cell in lab_cells(lab) if cell.is_code)
    return {line.strip() for cell in cells for line in cell.source.split("\n")} - {""}


def _as_code(lines: list[str]) -> str:
    return f"```python\n{code}\n```" if (code := _joined([lines])) else ""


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
