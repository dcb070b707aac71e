"""What the marking page is told. Students' text reaches it as HTML only through the templates."""

import hashlib
from typing import Any

from ..marks.items import ADJUSTMENT, Item
from ..marks.tables import shown
from ..pages.prose import phrase, prose
from ..pages.write import answer_as_html, render
from .desk import Desk


def news(desk: Desk, since: int) -> dict[str, Any]:
    """All that has changed since the version that the page holds."""
    told: dict[str, Any] = {
        "version": desk.version,
        "trouble": desk.trouble,
        "waiting": len(desk.waiting),
        "notices": desk.marks.warnings,
        "entries": {item.digest: _entry(desk, item) for item in desk.changed_since(since)},
        "missing": [
            {"id": digest, "typed": entry.after, "clashes": not entry.fits(desk.items[digest])}
            for digest, entry in desk.missing.items()
        ],
    }
    if since < desk.class_version:
        told |= {"sheets": _sheets(desk), "students": _students(desk)}
    return told


def work(desk: Desk, item: Item) -> str:
    """The answer, the exercise's code with its diagnosis, or the hand-in as a whole."""
    grade = desk.grade_of[item.digest]
    answer = answer_as_html(desk.out, item) if item.kind == "question" else ""
    lab = desk.found.labs[item.lab]
    return render("work.html", item=item, grade=grade, answer=answer, lab=lab)


def _entry(desk: Desk, item: Item) -> dict[str, Any]:
    grade = desk.grade_of[item.digest]
    verdict = grade.outcome.verdicts.get(item.name)
    # Worth a look, though the totals do not wait for it.
    is_offered = {
        "question": False,
        "exercise": bool(verdict and verdict.status == "wrong"),
        ADJUSTMENT: grade.handin.owner.late,
    }[item.kind]
    group = (
        [] if item.kind == ADJUSTMENT else desk.alike[item.lab, item.name, item.file, item.answer]
    )
    problem = item.problem or item.comment_problem
    return item.typed | {
        "owner": item.owner,
        "answer": item.answer_digest,
        "auto": shown(item.auto),
        "recheck": item.recheck,
        "problem": problem.replace(f" ({item.student}, {item.name})", ""),
        "offered": is_offered,
        "mates": [other.digest for other in group if other is not item],
    }


def _students(desk: Desk) -> dict[str, dict[str, Any]]:
    """A student's `number` stands in for a hidden name, and tells nothing of the alphabet."""
    names = {grade.handin.owner.key: grade.handin.student for grade in desk.grades}
    shuffled = sorted(names, key=lambda owner: hashlib.sha256(ascii(owner).encode()).digest())
    return {owner: {"name": names[owner], "number": n} for n, owner in enumerate(shuffled, 1)}


def _sheets(desk: Desk) -> list[dict[str, Any]]:
    """One for each question, each scored exercise, and each lab's adjustments."""
    sheets: dict[tuple[str, ...], dict[str, Any]] = {}
    for item in desk.items.values():
        if item.points or item.kind == ADJUSTMENT:
            if (key := (item.lab, item.kind, item.name)) not in sheets:
                facts = {"lab": item.lab, "kind": item.kind, "points": item.points, "ids": []}
                sheets[key] = facts | _texts(desk, item)
            sheets[key]["ids"].append(item.digest)
    return list(sheets.values())


def _texts(desk: Desk, item: Item) -> dict[str, Any]:
    lab = desk.found.labs[item.lab]
    if item.kind == ADJUSTMENT:
        return {"title": "Totals and adjustments", "prompt": "", "rubric": [], "model": ""}
    if item.kind == "exercise":
        exercise = lab.exercises[item.name]
        model = prose(f"````\n{exercise.solution}\n````")
        return {"title": f"Exercise: {exercise.title}", "prompt": "", "rubric": [], "model": model}
    question = lab.questions[item.name]
    return {
        "title": f"Question {item.name}",
        "prompt": prose(question.prompt),
        "rubric": list(map(phrase, question.rubric)),
        "model": prose(question.model_answer),
    }
