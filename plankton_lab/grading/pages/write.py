"""The HTML pages: each student's feedback, the written answers to mark, and the class report."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from ...workbook.course import Course, CourseLab
from ...workbook.feedback import as_html
from ..marks.grades import Grade, most, score
from ..marks.tables import shown
from ..running.runner import GRADED
from ..text import printable, write_atomically

WORDS = {"passed": "correct", "wrong": "not yet", "blank": "not attempted"}

_SIGNS = {
    "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "times": "×", "cdot": "·", "approx": "≈",
    "to": "→", "infty": "∞", "pm": "±", "partial": "∂", "langle": "⟨", "rangle": "⟩", "sqrt": "√",
    **dict.fromkeys(("left", "right", "mathrm", "text", "rm", "operatorname"), ""),
}  # fmt: skip


def write_pages(
    out: Path,
    grades: Sequence[Grade],
    strays: Sequence[str],
    messages: Sequence[str],
    course: Course,
) -> None:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    pages.filters.update(
        ticks=lambda text: Markup(as_html(text)), prose=prose, shown=shown, reflowed=_reflowed
    )
    pages.globals.update(
        score=score,
        most=most,
        words=WORDS,
        GRADED=GRADED,
    )

    def write(template: str, path: str, **facts: Any) -> None:
        write_atomically(out / path, printable(pages.get_template(template).render(facts)))

    labs = defaultdict(list)
    for grade in grades:
        write("feedback.html", grade.page, grade=grade)
        if grade.handin.lab:
            labs[grade.handin.lab].append(grade)
    _remove_old_pages(out, grades, course)
    write("written.html", "written.html", labs=labs)
    summaries = {lab: _summary(lab, group) for lab, group in labs.items()}
    write(
        "report.html",
        "report.html",
        grades=grades,
        labs=summaries,
        strays=strays,
        messages=messages,
    )


def _remove_old_pages(out: Path, grades: Sequence[Grade], course: Course) -> None:
    """A page that says "unreadable" must not outlive the student's next attempt."""
    names = "|".join(re.escape(lab.name) for lab in course.labs)
    ours = re.compile(rf".+_({names}|ungraded)(_[0-9a-f]{{6}})?\.html")
    # Some file systems change a name's accents or case, so compare the files themselves.
    for page in set((out / "feedback").iterdir()) - {out / grade.page for grade in grades}:
        if ours.fullmatch(page.name) and not any(page.samefile(out / g.page) for g in grades):
            page.unlink()


def _summary(lab: CourseLab, grades: Sequence[Grade]) -> dict[str, Any]:
    run = [grade for grade in grades if grade.outcome.status == GRADED]
    bars, mistakes = [], Counter[tuple[str, str]]()
    for name, exercise in lab.checks.exercises.items():
        verdicts = [grade.outcome.verdicts[name] for grade in run]
        bars.append((exercise, Counter(verdict.status for verdict in verdicts)))
        mistakes.update((exercise.title, v.message) for v in verdicts if v.status == "wrong")
    written: dict[str, list[float]] = defaultdict(list)
    for grade in grades:
        for item in grade.written:
            written[item.name] += [] if item.score is None else [item.score]
    return {
        "count": len(grades),
        "run": len(run),
        "scores": [s for grade in grades if (s := score(grade.exercises)) is not None],
        "most": most(grades[0].exercises),
        "bars": bars,
        "mistakes": mistakes.most_common(10),
        "written": written,
    }


def _reflowed(answer: str) -> str:
    """Join lines that were broken only for their length. Lists and short lines stay."""
    return re.sub(r"(?<=.{60})\n(?![\s*+|#>-]|\d+[.)] |\$\$)", " ", answer)


def prose(markdown: str) -> Markup:
    """The course's own questions and rubrics as HTML. Their little LaTeX is set without a script."""
    parts = re.split(r"\$+([^$]+)\$+", str(escape(markdown)))
    text = "".join("\0" if index % 2 else part for index, part in enumerate(parts))
    text = re.sub(r"`([^`]+)`", r"<code>\1</code>", text)
    text = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", text, flags=re.S)
    text = re.sub(r"(?<![\w*])\*(\w[^*]*?)\*(?!\w)", r"<em>\1</em>", text)
    formulas = iter(parts[1::2])
    return Markup(re.sub("\0", lambda _: f"<i>{_formula(next(formulas))}</i>", text))


def _formula(latex: str) -> str:
    text = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", latex)
    for command, accent in (("(?:bar|overline)", "\u0304"), ("hat", "\u0302"), ("tilde", "\u0303")):
        text = re.sub(rf"\\{command} ?\{{?(\\[a-zA-Z]+|\w)\}}?", rf"{{\1{accent}}}", text)
    text = re.sub(r"\\([a-zA-Z]+|[,;! ])", lambda command: _symbol(command[1]), text)
    for sign, tag in (("_", "sub"), (r"\^", "sup")):
        text = re.sub(rf"{sign}(?:\{{([^{{}}]*)\}}|([^&{{]))", rf"<{tag}>\1\2</{tag}>", text)
    return re.sub(r"[{}\\]", "", text)


def _symbol(command: str) -> str:
    size = "CAPITAL" if command.istitle() else "SMALL"
    letter = command.removeprefix("var").upper().replace("LAMBDA", "LAMDA")  # Unicode's spelling
    try:
        return unicodedata.lookup(f"GREEK {size} LETTER {letter}")
    except KeyError:
        return _SIGNS.get(command, command if command.isalpha() else " ")
