"""Whose file is it? Each learning platform says so in its own way of naming files."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_")
_BLACKBOARD = re.compile(r"(?P<id>.+?_.+?)_attempt_(?P<order>\d{4}(-\d\d){5})")
_CANVAS = re.compile(
    r"(?P<early>LATE_)?(?:anon_(?P<anon>[^\W_]+)|(?P<name>.+?)_(?P<late>LATE_|late_)?(?P<id>[1-9]\d*))"
    r"_(?P<order>[1-9]\d*)_."
)
_NOBODY = re.compile(r"(plankton.?)?(lab|hw|homework|assignment|week).?\d*", re.I)
_COPY = re.compile(r"\s*\((\d+)\)$|[ _-]+copy ?(\d*)$", re.I)


@dataclass(frozen=True)
class Owner:
    """`id` is the platform's. A later attempt has a higher `order`, where the platform tells."""

    name: str
    platform: str = ""
    id: str = ""
    order: int = 0
    late: bool = False
    certain: bool = True  # not so for a loose file, which may be nobody's

    @property
    def key(self) -> str:
        return f"{self.platform}:{self.id or self.name}".casefold()


def owners(
    paths: Sequence[PurePosixPath], typed_names: Mapping[PurePosixPath, str], labs: Sequence[str]
) -> dict[PurePosixPath, Owner]:
    """Each file's owner. `typed_names` has an entry, maybe empty, for each file that is a lab."""
    found = {path: owner for path in paths if (owner := _on_platform(path))}
    for path in _only_like_canvas(found):
        del found[path]
    return _with_usernames(found) | _plain([p for p in paths if p not in found], typed_names, labs)


def copy_number(path: PurePosixPath) -> int:
    """2 for `lab (2).ipynb` and for `lab-2.ipynb`."""
    match = re.search(r"(?:\((\d{1,3})\)|-(?:Copy)?(\d{1,3}))$", path.stem)
    return int(match[1] or match[2]) if match else 0


def _only_like_canvas(found: Mapping[PurePosixPath, Owner]) -> list[PurePosixPath]:
    """Such as `ada_2026_10_chaos` and `ben_2026_10_chaos`, which must not become one student.

    Canvas gives an id to one name only, and a number to one file only.
    """
    canvas = {path: owner for path, owner in found.items() if owner.platform == "canvas"}
    names, files = defaultdict(set), defaultdict(set)
    for path, owner in canvas.items():
        names[owner.id].add(owner.name)
        files[owner].add(next(part for part in path.parts if _CANVAS.match(part)))
    return [
        path
        for path, owner in canvas.items()
        if len(names[owner.id]) > 1 or len(files[owner]) > 1 or _NOBODY.fullmatch(owner.name)
    ]


def _on_platform(path: PurePosixPath) -> Owner | None:
    for part in path.parts:
        if match := _MOODLE.match(part):
            return Owner(match["name"] or f"Participant {match['id']}", "moodle", match["id"])
    for part in path.parts:
        if match := _BLACKBOARD.match(part):
            return Owner("", "blackboard", match["id"], int(match["order"].replace("-", "")))
    for part in path.parts:
        if (match := _CANVAS.match(part)) and (part == path.name or part.lower().endswith(".zip")):
            identifier = match["id"] or f"anon_{match['anon']}"
            late = bool(match["late"] or match["early"])
            return Owner(
                match["name"] or identifier, "canvas", identifier, int(match["order"]), late
            )
    return None


def _with_usernames(found: dict[PurePosixPath, Owner]) -> dict[PurePosixPath, Owner]:
    """Blackboard joins assignment and username with `_`, which either may also hold."""
    classes = defaultdict(set)
    for owner in found.values():
        if owner.platform == "blackboard":
            classes[owner.id.partition("_")[0]].add(owner.id)
    names: dict[str, str] = {}
    for ids in classes.values():
        start = os.path.commonprefix(sorted(ids)).rfind("_") + 1
        names |= {identifier: identifier[start:] for identifier in ids}
    return {
        path: Owner(names[o.id], o.platform, o.id, o.order) if o.platform == "blackboard" else o
        for path, o in found.items()
    }


def _plain(
    paths: Sequence[PurePosixPath], typed: Mapping[PurePosixPath, str], lab_names: Sequence[str]
) -> dict[PurePosixPath, Owner]:
    """A folder or a file for each student, perhaps inside a folder for the class or the lab."""
    labs = "|".join(re.escape(name).replace("_", "[ _-]?") for name in lab_names)
    lab_words = re.compile(rf"(?<![^\W_])((lab[ _-]?)?({labs})|lab[ _-]?\d\d?)(?![^\W_])", re.I)

    def person(part: str) -> str:
        return lab_words.sub("", _COPY.sub("", part)).strip(" _-.")

    def stem(path: PurePosixPath) -> str:
        return re.sub(r"(\.(ipynb|py|md))+$", "", path.stem, flags=re.I)

    folders = {
        path: [
            name for part in path.parts[:-1] if (name := person(re.sub(r"(?i)\.zip$", "", part)))
        ]
        for path in paths
    }
    work = [path for path in paths if path in typed]
    while work and len({tuple(folders[path][:1]) for path in work}) == 1 and folders[work[0]]:
        # One folder holds everything. It is the class's if what it holds is several people's.
        below = {(folders[path][1:] or [person(stem(path))])[0] for path in work}
        if len(below) == 1 and len({typed[p] for p in work}) == 1 and not folders[work[0]][1:]:
            break
        top = folders[work[0]][0]
        folders = {p: names[1:] if names[:1] == [top] else [] for p, names in folders.items()}

    typed_by_stem = defaultdict(set)
    for path in work:
        if not folders[path] and typed[path]:
            typed_by_stem[person(stem(path))].add(typed[path])
    found = {}
    for path in paths:
        name = person(stem(path))
        if folders[path]:
            found[path] = Owner(folders[path][0])
            continue
        if not name:  # `02_npz (3).ipynb`
            name = typed.get(path) or stem(path)
        elif (
            len(typed_by_stem[name]) > 1
        ):  # `homework.ipynb` and `homework (1).ipynb` of two people
            name = stem(path)
        found[path] = Owner(name, certain=False)
    return found
