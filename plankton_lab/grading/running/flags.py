"""Finds answers that let the library do what the student was asked to do."""

import ast
import functools
import inspect
from collections.abc import Iterable

from ...core.model import Model
from ..intake.statements import Statement
from .plan import Plan

_CHORES = {"Model", "parameter", "plot", "COLOURS", "Lab", "explore", "box_diagram"}
_INNARDS = {"workbook", "_checks"}


def library_calls(plan: Plan, name: str, answer: Statement) -> list[str]:
    """What an answer takes from the library that the worked solution does without."""
    # Another exercise that this one builds on is judged by itself.
    others = [s for n in plan.exercises if n != name for s in plan.definitions(n)]
    needs = plan.needs([answer])
    borrowed = plan.needs(s for s in others if s in needs)
    own = [s for s in needs if s is answer or s.is_import or s not in borrowed]
    used = _library_names(s.node for s in own if s.node)
    if plan.lab.checks.find(name).uses_library:
        return sorted(used & _INNARDS)
    solution = ast.parse(plan.lab.solution_code(name))
    return sorted(used - _library_names([solution]) - _CHORES)


def _library_names(trees: Iterable[ast.AST]) -> set[str]:
    nodes = [node for tree in trees for node in ast.walk(tree)]
    modules, names = {"plab"}, set()
    given = {node.arg for node in nodes if isinstance(node, ast.arg)} - {"self"}
    imported: dict[str, set[str]] = {}
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                if alias.name.startswith("plankton_lab"):
                    modules.add(alias.asname or "plankton_lab")
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("plankton_lab"):
            for alias in node.names:
                inner = _INNARDS.intersection(str(node.module).split("."))
                imported[alias.asname or alias.name] = {alias.name, *inner}
    for node in nodes:
        match node:
            case ast.Attribute(ast.Name(owner), attribute) if owner in modules:
                names.add(attribute)
            case ast.Attribute(attr="_checks"):
                names.add("_checks")
            case ast.Call(ast.Attribute(ast.Name("self"))):
                pass
            case ast.Attribute(ast.Name(owner), "rates") if owner in given:  # the check's own model
                names.add("rates")
            case ast.Call(ast.Attribute(attr=method)) if method in _closed_forms():
                names.add(method)
            case ast.Name(variable):
                names |= imported.get(variable, set())
    return names


@functools.cache
def _closed_forms() -> set[str]:
    """The methods that the library's models have beyond those of every model."""
    models, methods = Model.__subclasses__(), set()
    for model in models:
        models += model.__subclasses__()
        if model.__module__.startswith("plankton_lab.models"):
            methods |= {name for name, value in vars(model).items() if inspect.isfunction(value)}
    return methods - set(dir(Model))
