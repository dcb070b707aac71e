"""Puts back what a hand-in has replaced in the checks, or in the libraries that they rely on.

This stops accidents and casual tricks. Code that shares the process can always go deeper.
"""

import builtins
import sys
from types import FunctionType, ModuleType
from typing import Any

from ...workbook.exercise import LabChecks

_LIBRARIES = {
    "builtins",
    "math",
    "copy",
    "numpy",
    "numpy.linalg",
    "numpy.random",
    "scipy.integrate",
}
_ABSENT = object()
_DICT: Any = dict  # no built-in name can be trusted until it has been restored


class Guard:
    """Remembers things as they are when it is made."""

    def __init__(self, checks: LabChecks) -> None:
        self._saved: list[tuple[Any, dict[str, Any]]] = []
        self._code: list[tuple[FunctionType, Any]] = []
        self._checks, self._exercises = checks, dict(checks.exercises)
        for name, module in list(sys.modules.items()):
            if name in _LIBRARIES:
                self._watch(module)
            elif name.startswith("plankton_lab"):  # the package, and `plankton_lab_course_N`
                self._watch(module)
                for value in vars(module).values():
                    if isinstance(value, type) and value.__module__ == name:
                        self._watch(value)
        for holder in (checks, *checks.exercises.values()):
            self._watch(holder)

    def _watch(self, holder: Any) -> None:
        saved = dict(vars(holder))
        if isinstance(holder, ModuleType):  # its other variables may change in ordinary use
            saved = {
                k: v
                for k, v in saved.items()
                if callable(v) or isinstance(v, ModuleType | float) or k.isupper()
            }
        if holder is builtins:
            for name in ("input", "display", "get_ipython", "_"):  # the kernel swaps these
                saved.pop(name, None)
        if holder is self._checks:
            saved["mark"] = _ABSENT
        self._saved.append((holder, saved))
        self._code += [(v, v.__code__) for v in saved.values() if isinstance(v, FunctionType)]

    def restore(self) -> list[str]:
        """Undo every change, and return the names that had been changed."""
        changed = []
        for holder, saved in self._saved:
            now = holder.__dict__
            for name, value in saved.items():
                if now.get(name, _ABSENT) is value:
                    continue
                changed.append(name)
                if value is _ABSENT:
                    del now[name]
                elif now.__class__ is _DICT:
                    now[name] = value
                else:
                    setattr(holder, name, value)
        for function, code in self._code:
            if function.__code__ is not code:
                function.__code__ = code
                changed.append(function.__name__)
        exercises = self._checks.exercises
        changed += [
            name for name, item in self._exercises.items() if exercises.get(name) is not item
        ]
        exercises.update(self._exercises)
        return changed
