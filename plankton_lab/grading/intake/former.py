"""The key under which the first release knew each file's owner, so that typed marks can follow.

This repeats that release's rules, faults and all, and must not be improved.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from .folders import without_lab

_CERTAIN = {
    "moodle": re.compile(r".*?_(?P<id>\d+)_assignsubmission_"),
    "blackboard": re.compile(r"(?P<id>.+?_.+?)_attempt_\d{4}(-\d\d){5}"),
}
_CANVAS = re.compile(
    r"(LATE_)?(?:(?P<anon>anon_[^\W_]+)|(?P<name>.+?)_(LATE_|late_)?(?P<id>[1-9]\d*))_[1-9]\d*_(?=.)"
)
_NOBODY = re.compile(r"(plankton.?)?(lab|hw|homework|assignment|week).?\d*", re.I)
_COPY = re.compile(r"\s*\(\d+\)$|[ _-]+copy ?\d*$", re.I)


def former_keys(
    paths: Sequence[PurePosixPath], typed: Mapping[PurePosixPath, str], labs: Sequence[str]
) -> dict[PurePosixPath, str]:
    """`typed` has the personal name, maybe empty, of each file that is a lab."""
    keys: dict[PurePosixPath, str] = {}
    for platform, pattern in _CERTAIN.items():
        for path in paths:
            if match := next(filter(None, map(pattern.match, path.parts)), None):
                keys.setdefault(path, f"{platform}:{match['id']}")
    keys |= _canvas([path for path in paths if path not in keys])
    keys |= _plain({p: name for p, name in typed.items() if p not in keys}, labs)
    return {path: key.casefold() for path, key in keys.items()}


def _canvas(paths: Sequence[PurePosixPath]) -> dict[PurePosixPath, str]:
    found, names, files = {}, defaultdict(set), defaultdict(set)
    for path in paths:
        parts = [part for part in path.parts if part == path.name or part.lower().endswith(".zip")]
        if match := next(filter(None, map(_CANVAS.match, parts)), None):
            found[path] = match
            names[match["id"]].add(match["name"])
            files[match[0]].add(match.string)
    return {
        path: f"canvas:{m['id'] or m['anon']}"
        for path, m in found.items()
        if len(names[m["id"]]) == len(files[m[0]]) == 1 and not _NOBODY.fullmatch(m["name"] or "")
    }


def _plain(typed: Mapping[PurePosixPath, str], labs: Sequence[str]) -> dict[PurePosixPath, str]:
    def person(part: str) -> str:
        return without_lab(_COPY.sub("", part), labs)

    stems = {path: re.sub(r"(?i)(\.(ipynb|py|md))+$", "", path.stem) for path in typed}
    folders = {
        path: [n for part in path.parts[:-1] if (n := person(re.sub(r"(?i)\.zip$", "", part)))]
        for path in typed
    }
    while all(folders.values()) and len({names[0] for names in folders.values()}) == 1:
        below = {(names[1:] or [person(stems[path])])[0] for path, names in folders.items()}
        if len(below) == len(set(typed.values())) == 1 and not next(iter(folders.values()))[1:]:
            break
        folders = {path: names[1:] for path, names in folders.items()}
    signed = defaultdict(set)
    for path in typed:
        if not folders[path] and typed[path]:
            signed[person(stems[path])].add(typed[path])

    def loose(path: PurePosixPath) -> str:
        if not (name := person(stems[path])):
            return typed[path] or stems[path]
        return stems[path] if len(signed[name]) > 1 else name

    return {path: f":{names[0] if names else loose(path)}" for path, names in folders.items()}
