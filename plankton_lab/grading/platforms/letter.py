"""Feedback as a notebook, for platforms that return it under the name of the student's own file."""

import re
from collections.abc import Iterator, Mapping, Sequence

import nbformat

from ..marks.grades import Grade, most, score
from ..marks.items import Item
from ..marks.pictures import Pictures
from ..marks.record import StoredLab
from ..marks.tables import shown
from ..pages.write import WORDS
from ..running.runner import GRADED
from ..text import printable

# Code and formulas, in which a sign of HTML means nothing, or else such a sign.
_MARKUP = re.compile(r"(`[^`\n]+`|\$(?:[^$\n<]|<(?![A-Za-z/!?]))+\$)|<|!\[(?![^]]*\]\(picture:)")


def feedback_notebook(
    grades: Sequence[Grade], labs: Mapping[str, StoredLab], pictures: Pictures
) -> nbformat.NotebookNode:
    """It has no code cell, so it reads the same in any viewer and nothing in it can run."""
    cells: list[nbformat.NotebookNode] = []
    for grade in grades:
        for text in _parts(grade, labs.get(grade.handin.lab_name)):
            cell = nbformat.v4.new_markdown_cell(id=f"cell-{len(cells)}")
            for address in dict.fromkeys(re.findall(r"picture:[0-9a-f]{16}", text)):
                if uri := re.fullmatch(r"data:(.*?);base64,(.*)", pictures.data_uri(address)):
                    name = address.partition(":")[2]
                    cell.setdefault("attachments", {})[name] = {uri[1]: uri[2]}
                    text = text.replace(address, f"attachment:{name}")
            cell.source = printable(text)
            cells.append(cell)
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _parts(grade: Grade, lab: StoredLab | None) -> Iterator[str]:
    handin, outcome = grade.handin, grade.outcome
    yield f"# Feedback for {_text(handin.student)}" + f" on lab {handin.lab_name}" * bool(lab)
    if outcome.status != GRADED:
        yield (
            f"**This could not be marked automatically ({outcome.status}).** That is not a zero: "
            "speak to your instructor."
        )
    if lab:
        yield _totals(grade)
        for item in grade.exercises:
            verdict, points = outcome.verdicts.get(item.name), _out_of([item])
            state = f": {WORDS[verdict.status]}" if verdict else ""
            yield _paragraphs(
                f"## {lab.exercises[item.name].title}{state} ({points if item.points else 'optional'})",
                _text(f"{verdict.message} {verdict.detail}") if verdict else "",
                "Your instructor set this mark." * (item.mark is not None),
                _comment(item),
                _fenced(item.answer),
            )
        for item in grade.written:
            question = lab.questions[item.name]
            yield _paragraphs(f"## Question {item.name} ({_out_of([item])})", question.prompt)
            yield _text(item.illustrated or item.answer) or "No answer was found."
            ticks = (f"✓ {line}" for n, line in enumerate(question.rubric, 1) if n in item.ticks)
            overruled = "Your instructor set this mark, in place of a point for each tick."
            if said := _paragraphs(*ticks, overruled * item.overrides_ticks, _comment(item)):
                yield said
    if notes := handin.notes + outcome.notes:
        yield "## Notes on your file\n\n" + "\n".join(f"- {_text(note)}" for note in notes)


def _totals(grade: Grade) -> str:
    lines = [f"Checked exercises: {_out_of(grade.exercises)}"]
    lines += [f"Written answers: {_out_of(grade.written)}"] * bool(grade.written)
    if (change := grade.adjustment) and (change.mark or change.comment):
        size = f"Adjustment: {change.mark:+g}." if change.mark else "Comment:"
        lines.append(f"{size} {_text(change.comment)}".strip())
    total, maximum = grade.total()
    lines.append(
        f"**Total: {'not marked yet' if total is None else f'{shown(total)} of {maximum}'}**"
    )
    return "\n".join(f"- {line}" for line in lines)


def _out_of(items: Sequence[Item]) -> str:
    return "not marked yet" if score(items) is None else f"{shown(score(items))} of {most(items)}"


def _comment(item: Item) -> str:
    return f"**Comment:** {_text(item.comment)}" if item.comment else ""


def _text(text: str) -> str:
    """Markdown whose HTML stays text, and which fetches no picture from outside."""
    return _MARKUP.sub(lambda m: m[1] or ("&lt;" if m[0] == "<" else "!\\["), text.strip())


def _fenced(code: str) -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", code)), default=0))
    return f"{fence}python\n{code}\n{fence}" if code else ""


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))
