"""The student's own Python files that a notebook imports or runs."""

import functools
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path

from .reading import decoded

MAX_MODULE_BYTES = 200_000
_MOST = 100
_IMPORT = re.compile(
    r"(?:^|[;:])[ \t]*(?:from +(\w+)[\w.]* +import\b|import +([\w., ]+)"
    r"|%run +(?:-\w +)*[\"']?(?:\./)?(\w+))",
    re.M,
)


def imported_names(sources: Iterable[str]) -> set[str]:
    """The modules that this code asks for and that are not installed."""
    names = set()
    for source in sources:
        for package, listed, script in _IMPORT.findall(source):
            names |= {package, script, *re.findall(r"(?:^|,) *(\w+)", listed)}
    return {name for name in names if name and not _is_installed(name)}


def own_modules(names: set[str], find: Callable[[str], Mapping[str, str]]) -> dict[str, str]:
    """These modules and those that they import, by path. `find` gives the files of one name."""
    found: dict[str, str] = {}
    asked, waiting = set(names), sorted(names)
    while waiting and len(found) < _MOST:
        found |= (files := dict(sorted(find(waiting.pop()).items())[:_MOST]))
        waiting += sorted(more := imported_names(files.values()) - asked)
        asked |= more
    return found


def modules_beside(folder: Path, name: str) -> dict[str, str]:
    """The files of the module or package `name` in a student's own folder."""
    paths = [folder / f"{name}.py", *(folder / name).rglob("*.py")]
    return {
        path.relative_to(folder).as_posix(): decoded(path.read_bytes())[0]
        for path in paths
        if path.is_file() and path.stat().st_size <= MAX_MODULE_BYTES
    }


@functools.cache
def _is_installed(name: str) -> bool:
    """A student's file never takes the place of a library, which the checks may rely on."""
    if name in sys.stdlib_module_names or name.startswith(("plankton_lab", "__")):
        return True
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        return False
    return bool(spec and spec.origin and "-packages" in spec.origin)
