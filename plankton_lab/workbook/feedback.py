"""How verdicts look in a notebook. Colours are translucent, to suit light and dark themes."""

import html
import re
from collections.abc import Mapping

from .exercise import Exercise, Verdict

_LOOKS = {
    "passed": ("✓", "Correct", "0,158,115"),
    "wrong": ("✗", "Not yet", "213,94,0"),
    "blank": ("○", "Not attempted", "128,128,128"),
}


def as_html(text: str) -> str:
    """Plain text, which may quote a student's code, with its `backticks` set as code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text))


def _panel(status: str, body: str) -> str:
    rgb = _LOOKS[status][2]
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="border-left:5px solid rgb({rgb});'
        f'background:rgba({rgb},0.12);padding:0.5em 0.9em;line-height:1.5">{body}</div>'
    )


def verdict_bundle(exercise: Exercise, verdict: Verdict) -> dict[str, str]:
    """One verdict, as HTML and as plain text."""
    sign, word, _ = _LOOKS[verdict.status]
    heading = f"{sign} {word}: {exercise.title}"
    lines = [line for line in (verdict.message, verdict.detail) if line]
    if verdict.status != "passed":
        lines.append(f'For a hint, run `lab.hint("{exercise.name}")` in a new cell.')
    body = "<br>".join([f"<b>{as_html(heading)}</b>", *map(as_html, lines)])
    return {"text/html": _panel(verdict.status, body), "text/plain": "\n".join([heading, *lines])}


def progress_bundle(
    results: list[tuple[Exercise, Verdict]], written: Mapping[str, int]
) -> dict[str, str]:
    """A lab's summary: each exercise's standing, the score, and the written questions."""
    score = sum(exercise.points for exercise, verdict in results if verdict.status == "passed")
    most = sum(exercise.points for exercise, _ in results)
    heading = f"Checked exercises: {score} of {most} points"
    lines = []
    for exercise, verdict in results:
        sign, word, _ = _LOOKS[verdict.status]
        optional = "" if exercise.points else ", optional"
        lines.append(f"{sign} {exercise.title} (`{exercise.name}`{optional}): {word.lower()}")
    if written:
        lines.append(
            f"Written answers ({', '.join(written)}) are worth {sum(written.values())} more. An "
            f'instructor marks them, or you do, with `lab.solution("{next(iter(written))}")`.'
        )
    lines.append(
        "Before you hand in, choose Kernel > Restart Kernel and Run All Cells, and look here again: "
        "only what the saved cells make can be marked."
    )
    body = "<br>".join([f"<b>{heading}</b>", *map(as_html, lines)])
    return {
        "text/html": _panel("passed" if score == most else "blank", body),
        "text/plain": "\n".join([heading, *lines]),
    }
