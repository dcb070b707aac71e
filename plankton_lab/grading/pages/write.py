"""The HTML pages: each student's feedback, the written answers to mark, and the class report."""

import functools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ...workbook.feedback import as_html
from ..marks.grades import Grade, listed, most, score
from ..marks.items import Item
from ..marks.pictures import Pictures
from ..marks.record import PICTURES, GradedClass, StoredLab
from ..marks.tables import shown
from ..running.runner import GRADED
from ..text import patiently, printable
from .prose import phrase, prose

WORDS = {"passed": "correct", "wrong": "not yet", "blank": "not attempted"}


@functools.cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        auto_reload=False,
    )
    templates.filters.update(
        ticks=lambda text: Markup(as_html(text)),
        prose=functools.lru_cache(prose),
        phrase=phrase,
        shown=shown,
        listed=listed,
    )
    templates.globals.update(score=score, most=most, words=WORDS, GRADED=GRADED)
    return templates


def render(template: str, **facts: Any) -> str:
    return printable(_templates().get_template(template).render(facts))


def answer_as_html(out: Path, item: Item) -> Markup:
    """A written answer as its student saw it."""
    return prose(item.illustrated or item.answer, Pictures(out / PICTURES).data_uri)


def class_pages(
    out: Path, found: GradedClass, grades: Sequence[Grade]
) -> Iterator[tuple[str, str]]:
    """Each page's name and content, but for the report. Pages that no longer belong are removed."""
    answers = {item.digest: answer_as_html(out, item) for g in grades for item in g.written}
    for grade in grades:
        lab = found.labs.get(grade.handin.lab_name)
        yield grade.page, render("feedback.html", grade=grade, lab=lab, answers=answers)
    _remove_old_pages(out, grades, found.lab_names)
    classes = _by_lab(grades)
    yield "written.html", render("written.html", classes=classes, labs=found.labs, answers=answers)


def class_report(found: GradedClass, grades: Sequence[Grade], messages: Sequence[str]) -> str:
    labs = {name: _summary(found.labs[name], group) for name, group in _by_lab(grades).items()}
    return render("report.html", grades=grades, labs=labs, strays=found.strays, messages=messages)


def _by_lab(grades: Sequence[Grade]) -> dict[str, list[Grade]]:
    classes = defaultdict(list)
    for grade in grades:
        if grade.handin.lab_name:
            classes[grade.handin.lab_name].append(grade)
    return classes


def _remove_old_pages(out: Path, grades: Sequence[Grade], lab_names: Sequence[str]) -> None:
    """A page that says "unreadable" must not outlive the student's next attempt."""
    names = "|".join(map(re.escape, lab_names))
    ours = re.compile(rf".+_({names}|ungraded)(_[0-9a-f]{{6}})?\.html")
    # Some file systems change a name's accents or case, so compare the files themselves.
    for page in set((out / "feedback").iterdir()) - {out / grade.page for grade in grades}:
        current = (out / grade.page for grade in grades if (out / grade.page).exists())
        if ours.fullmatch(page.name) and not any(map(page.samefile, current)):
            patiently(page.unlink)


def _summary(lab: StoredLab, grades: Sequence[Grade]) -> dict[str, Any]:
    run = [grade.outcome.verdicts for grade in grades if grade.outcome.status == GRADED]
    bars, mistakes = [], Counter[tuple[str, str]]()
    for name, exercise in lab.exercises.items():
        verdicts = [found[name] for found in run if name in found]
        bars.append((exercise, Counter(verdict.status for verdict in verdicts)))
        mistakes.update((exercise.title, v.message) for v in verdicts if v.status == "wrong")
    written: dict[str, list[float]] = defaultdict(list)
    ticked = Counter[tuple[str, int]]()
    for grade in grades:
        for item in grade.written:
            ticked.update((item.name, line) for line in item.ticks)
            written[item.name] += [] if item.score is None else [item.score]
    return {
        "count": len(grades),
        "run": len(run),
        "scores": [s for grade in grades if (s := score(grade.exercises)) is not None],
        "most": most(grades[0].exercises),
        "bars": bars,
        "mistakes": mistakes.most_common(10),
        "written": written,
        "ticked": ticked,
        "questions": lab.questions,
    }
