"""A lab as an exam: its notebook and its waters, and nothing that tells a right answer."""

import ast
import builtins
import inspect
import re
import textwrap
from types import ModuleType
from typing import Any

import nbformat

from .course import AuthorError, CourseLab
from .exercise import LabChecks
from .notebooks import lab_notebook

_ASKS_THE_LAB = re.compile(r"^lab\.(check|hint|solution|progress)\(.*\)[ \t]*(#.*)?$\n?", re.M)


def exam_notebook(lab: CourseLab) -> nbformat.NotebookNode:
    notebook = lab_notebook(lab)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.source = _ASKS_THE_LAB.sub("", cell.source).strip()
        # The whole name, or a number that our course has too would find our lab.
        cell.source = re.sub(r"\bLab\([^()]*\)", f'Lab("{lab.name}")', cell.source)
    notebook.cells = [cell for cell in notebook.cells if cell.source]
    return notebook


def water_module(lab: CourseLab) -> str:
    """The function that draws a student's water, with the constants it reads and no comment."""
    recipe, path = lab.checks.water_recipe, lab.course.folder / "checks" / f"{lab.name}.py"
    if recipe is LabChecks("").water_recipe:
        return "def water(draw):\n    return {}\n"
    line = getattr(getattr(recipe, "__code__", None), "co_firstlineno", None)
    try:
        text = _standing_alone(recipe)
        exec(text, names := dict[str, Any]())
        alone = LabChecks(lab.name, names["water"])
        if all(repr(alone.water(n)) == repr(lab.checks.water(n)) for n in range(50)):
            return text
    except Exception as error:
        reason = str(error)
    else:
        reason = "it gives other values by itself"
    raise AuthorError(
        path,
        line,
        f"An exam carries the function that draws the water, and this one cannot go alone: {reason}. "
        "Make it a plain `def` that uses only `draw`, numbers and modules such as NumPy.",
    )


def _standing_alone(recipe: Any) -> str:
    function = ast.parse(textwrap.dedent(inspect.getsource(recipe))).body[0]
    if not isinstance(function, ast.FunctionDef):
        raise TypeError("it is not a `def`")
    function.name, function.returns = "water", None
    function.body = function.body[ast.get_docstring(function) is not None :]
    for argument in function.args.args:
        argument.annotation = None
    nodes = list(ast.walk(function))
    own = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    own |= {n.arg for n in nodes if isinstance(n, ast.arg)} | set(vars(builtins))
    lines = []
    for name in sorted({n.id for n in nodes if isinstance(n, ast.Name)} - own):
        value = recipe.__globals__[name]
        if isinstance(value, ModuleType):
            lines.append(f"import {value.__name__} as {name}")
        elif callable(value):  # it could be the very formula that the exam asks for
            raise TypeError(f"it calls `{name}`")
        else:
            lines.append(f"{name} = {value!r}")
    return "\n".join([*lines, ast.unparse(function), ""])
