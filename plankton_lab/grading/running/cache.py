"""Remembers each run, so that unchanged hand-ins are not run again and a stopped batch resumes."""

import dataclasses
import functools
import hashlib
import json
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

from ...workbook.course import CourseLab
from ...workbook.exercise import Verdict
from ..intake.collect import HandIn
from ..intake.labs import defined_names, edition_of
from ..text import write_atomically
from .course_copy import check_files
from .kernel import Setting
from .runner import Outcome

FORMAT = 1


def cache_path(folder: Path, handin: HandIn, setting: Setting) -> Path:
    """A file whose name changes with anything that could change the marks."""
    assert handin.lab
    cells = handin.cells
    code = [c if c.is_code or defined_names(c.source) else None for c in cells]
    software = _software(handin.lab, edition_of(handin.lab, cells))
    limits = dataclasses.astuple(setting.limits)
    facts = [software, [float(n) for n in limits], setting.sandboxed, code, handin.modules]
    return folder / f"{hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:32]}.json"


def save(path: Path, outcome: Outcome) -> None:
    write_atomically(path, json.dumps({"format": FORMAT, **dataclasses.asdict(outcome)}, indent=1))


def load(path: Path, lab: CourseLab) -> Outcome | None:
    """The stored outcome. One that is missing, damaged or of another format is simply run again."""
    try:
        stored = json.loads(path.read_bytes())
        if stored.pop("format") != FORMAT:
            return None
        verdicts = {name: Verdict(**stored["verdicts"][name]) for name in lab.checks.exercises}
        return Outcome(**stored | {"verdicts": verdicts})
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


@functools.cache
def _software(lab: CourseLab, edition: CourseLab) -> str:
    digest = hashlib.sha256(repr([lab.name, lab.source, edition.source]).encode())
    digest.update(repr(check_files(lab.course)).encode())
    for path in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(path.read_bytes())
    # A hand-in that failed for want of a package must run again once that is installed.
    for folder in (entry for entry in sys.path if entry.endswith("-packages")):
        names = os.listdir(folder) if os.path.isdir(folder) else []
        digest.update(ascii(sorted(set(names) - {"__pycache__"})).encode())
    digest.update(f"{platform.python_version()} {version('numpy')} {version('scipy')}".encode())
    return digest.hexdigest()
