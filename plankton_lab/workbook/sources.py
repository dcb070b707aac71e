"""A lab's source text, and the student version, solutions and questions made from it."""

import ast
import re
import textwrap
from dataclasses import dataclass

WRITTEN_PLACEHOLDER = "*Double-click this cell and replace this line with your answer.*"

_CODE_BLOCK = re.compile(r"^( *)### BEGIN SOLUTION\n(.*?)^ *### END SOLUTION\n", re.M | re.S)
_TEXT_BLOCK = re.compile(r"^# ### BEGIN SOLUTION\n(.*?)^# ### END SOLUTION\n", re.M | re.S)
_QUESTION = re.compile(
    r"^# \*\*Question (?P<label>\S+?)\*\* \((?P<points>\d+) points?\)\.(?P<prompt>.*?)"
    r"^# %% \[markdown\]\n# \*\*Answer (?P=label)\*\*\n#\n"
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


def student_text(source: str) -> str:
    """A lab with a placeholder in the place of each solution."""

    def placeholder(block: re.Match[str]) -> str:
        indent, code = block.groups()
        if indent:
            return f"{indent}return ...  # replace this line with your answer\n"
        last = ast.parse(code).body[-1]
        if not (isinstance(last, ast.Assign) and isinstance(last.targets[0], ast.Name)):
            raise ValueError(f"End this solution by assigning the exercise's name:\n{code}")
        if last.targets[0].id == "student":
            return 'student = ""  # type your name or student number between the quotes\n'
        return f"{last.targets[0].id} = ...  # replace the dots with your answer\n"

    text = _CODE_BLOCK.sub(placeholder, _TEXT_BLOCK.sub(f"# {WRITTEN_PLACEHOLDER}\n", source))
    if stray := re.search(r"^.*#\s*((BEGIN|END) SOLUTION|RUBRIC).*$", text, re.M):
        raise ValueError(f"This marker is misspelt or has no partner: {stray[0].strip()}")
    return text


def solution_text(source: str) -> str:
    """A lab with its solutions, and without the markers around them."""
    text = _TEXT_BLOCK.sub(r"\1", _CODE_BLOCK.sub(r"\2", source))
    return text.replace("# ### RUBRIC\n", "#\n# *One point for each:*\n#\n")


def solution_cell(source: str, exercise: str) -> str:
    """The cell that answers an exercise."""
    defines = re.compile(rf"^((def|class) {exercise}\b|{exercise} =)", re.M)
    for cell in re.split(r"^# %%.*\n", source, flags=re.M):
        if _CODE_BLOCK.search(cell) and defines.search(cell):
            return solution_text(cell).strip()
    raise ValueError(f"No cell has a marked solution that defines {exercise}.")


def questions_in(source: str) -> dict[str, Question]:
    """A lab's written questions, by label."""
    found = {}
    for match in _QUESTION.finditer(source):
        prompt, answer, rubric = (_markdown(match[part]) for part in ("prompt", "answer", "rubric"))
        lines = tuple(" ".join(line.split()) for line in re.split(r"^- ", rubric, flags=re.M)[1:])
        if len(lines) != int(match["points"]):
            raise ValueError(f"Question {match['label']} needs one rubric line for each point.")
        found[match["label"]] = Question(match["label"], prompt, answer, lines)
    return found


def _markdown(commented: str) -> str:
    return textwrap.dedent(re.sub(r"^# ?", "", commented, flags=re.M)).strip()
