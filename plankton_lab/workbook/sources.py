"""A lab's source text, and the student version, solutions and questions made from it."""

import ast
import re
import textwrap
from dataclasses import dataclass
from typing import NamedTuple

WRITTEN_PLACEHOLDER = "*Double-click this cell and replace this line with your answer.*"

CODE_BLOCK = re.compile(r"^( *)### BEGIN SOLUTION\n(.*?)^ *### END SOLUTION\n", re.M | re.S)
_TEXT_BLOCK = re.compile(r"^# ### BEGIN SOLUTION\n(.*?)^# ### END SOLUTION\n", re.M | re.S)
_NOTE = re.compile(r"^ *(?:# )?### NOTE\b.*\n", re.M)
_MARKER = re.compile(r"^.*#\s*((BEGIN|END)[ _]SOLUTION|RUBRIC\s*$).*|^# %%.*", re.M | re.I)
# What may follow each marker. None is anywhere outside a solution.
_NEXT: dict[str | None, tuple[str, ...]] = {
    None: ("### BEGIN SOLUTION", "# ### BEGIN SOLUTION"),
    "### BEGIN SOLUTION": ("### END SOLUTION",),
    "# ### BEGIN SOLUTION": ("# ### RUBRIC", "# ### END SOLUTION"),
    "# ### RUBRIC": ("# ### END SOLUTION",),
}
_QUESTION = re.compile(
    r"^# \*\*Question (?P<label>\S+?)\*\* \((?P<points>\d+) points?\)\.(?P<prompt>.*?)"
    r"^# %% \[markdown\]\n(?:(?:# )?### NOTE[^\n]*\n)*# \*\*Answer (?P=label)\*\*\n#\n"
    r"# ### BEGIN SOLUTION\n(?P<answer>.*?)^# ### RUBRIC\n(?P<rubric>.*?)^# ### END SOLUTION\n",
    re.M | re.S,
)


@dataclass(frozen=True)
class Question:
    """A question to answer in words. Each line of its `rubric` is worth one point."""

    label: str
    prompt: str
    model_answer: str
    rubric: tuple[str, ...]

    @property
    def points(self) -> int:
        return len(self.rubric)


class SourceCell(NamedTuple):
    line: int
    is_code: bool
    text: str


class SourceFault(ValueError):
    """A fault on this line of a lab's text."""

    def __init__(self, source: str, place: int, fault: str) -> None:
        super().__init__(fault)
        self.line = source.count("\n", 0, place) + 1


def source_cells(source: str) -> list[SourceCell]:
    """The cells as they stand in the file, each with the number of its first line."""
    return [
        SourceCell(source.count("\n", 0, cell.start(2)) + 1, "[m" not in cell[1], cell[2])
        for cell in re.finditer(r"^# %%([^\n]*)\n(.*?)(?=^# %%|\Z)", source, re.M | re.S)
    ]


def without_notes(source: str) -> str:
    """A line that starts with `### NOTE` is for the author's eyes only."""
    return _NOTE.sub("", source)


def student_text(source: str) -> str:
    """A lab with a placeholder in the place of each solution."""

    def placeholder(block: re.Match[str]) -> str:
        indent, code = block.groups()
        if indent:
            return f"{indent}return ...  # replace this line with your answer\n"
        try:
            last = next(reversed(ast.parse(code).body), None)
        except SyntaxError as error:
            place = block.start(2) + len("".join(code.splitlines(True)[: (error.lineno or 1) - 1]))
            raise SourceFault(source, place, f"SyntaxError: {error.msg}") from None
        if not (isinstance(last, ast.Assign) and isinstance(last.targets[0], ast.Name)):
            fault = "End this solution by assigning the exercise's name."
            raise SourceFault(source, block.end(2), fault)
        if last.targets[0].id == "student":
            return 'student = ""  # type your name or student number between the quotes\n'
        return f"{last.targets[0].id} = ...  # replace the dots with your answer\n"

    _require_paired_markers(source)
    text = _TEXT_BLOCK.sub(f"# {WRITTEN_PLACEHOLDER}\n", CODE_BLOCK.sub(placeholder, source))
    return without_notes(text)


def _require_paired_markers(source: str) -> None:
    """A marker that went unnoticed would hand a solution out."""
    state, opened = None, 0
    for found in _MARKER.finditer(source + "# %%"):
        marker = found[0].lstrip(" ")
        if (
            marker.startswith("# %%")
            and state is None
            or marker.startswith(("### NOTE", "# ### NOTE"))
        ):
            continue
        if marker not in _NEXT[state]:
            place = opened if marker.startswith("# %%") else found.start()
            shown = source[place:].partition("\n")[0].strip()
            raise SourceFault(source, place, f"This marker is misspelt or has no partner: {shown}")
        state, opened = marker if marker in _NEXT else None, found.start()


def solution_text(source: str) -> str:
    """A lab with its solutions, and without the markers around them."""
    text = _TEXT_BLOCK.sub(r"\1", CODE_BLOCK.sub(r"\2", without_notes(source)))
    return text.replace("# ### RUBRIC\n", "#\n# *One point for each:*\n#\n")


def defines(code: str, name: str) -> bool:
    return bool(re.search(rf"^((def|class) {name}\b|{name} =)", code, re.M))


def solution_cell(source: str, exercise: str) -> SourceCell | None:
    """The cell that answers an exercise."""
    cells = [c for c in source_cells(source) if CODE_BLOCK.search(c.text)]
    return next((cell for cell in cells if defines(cell.text, exercise)), None)


def questions_in(source: str) -> dict[str, Question]:
    """A lab's written questions, by label. A text without its solutions has none to give."""
    found: dict[str, Question] = {}
    heads = re.finditer(r"^# \*\*Question \d", source, re.M) if "# BEGIN SOL" in source else ()
    for head in heads:
        match = _QUESTION.match(source, head.start())
        if not match or not re.fullmatch(r"\d\d\.[A-Z]", label := match["label"]):
            fault = (
                "A question needs the form `**Question 20.A** (2 points).`, and its next cell "
                "`**Answer 20.A**` with a solution and a rubric, as `plankton-lab new` shows."
            )
            raise SourceFault(source, head.start(), fault)
        prompt, answer, rubric = (_markdown(match[part]) for part in ("prompt", "answer", "rubric"))
        lines = tuple(" ".join(line.split()) for line in re.split(r"^- ", rubric, flags=re.M)[1:])
        if len(lines) != int(match["points"]):
            fault = (
                f"Question {label} needs one rubric line for each point: it has "
                f"{match['points']} point(s) and {len(lines)} line(s)."
            )
            raise SourceFault(source, head.start(), fault)
        if label in found:
            raise SourceFault(source, head.start(), f"There are two questions called {label}.")
        found[label] = Question(label, prompt, answer, lines)
    return found


def _markdown(commented: str) -> str:
    return textwrap.dedent(re.sub(r"^# ?", "", without_notes(commented), flags=re.M)).strip()
