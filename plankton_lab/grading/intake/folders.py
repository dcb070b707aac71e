"""Whose file is it, where no platform says? A folder or a file for each student.

Paths decide. The names typed in the notebooks only tell apart what the paths would run together.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from .owners import Owner, words

# A longer number in brackets is a student's, not a copy's.
_COPY = re.compile(r"\s*\([1-9]\d?\)$|[ _-]+copy ?\d*$", re.I)
_ARCHIVE = re.compile(r"(\.(zip|tar|t?gz|t?bz2|t?xz))+$", re.I)
_FORMATS = re.compile(r"(\.(ipynb|py|md|tar))+$", re.I)
_NOBODY = re.compile(
    r"(my.?|plankton.?)?(|lab|work|homework|hw|notebook|assignment|submission|solution|answer|file"
    r"|final|draft|old|new|src|code|archive|untitled|v|version|attempt)s?.?\d{,2}",
    re.I,
)
_CLASS = re.compile(r"(class|section|cohort|tutorial)([ _-]\w{1,3})?|submissions|hand.?ins", re.I)


@dataclass
class _File:
    path: PurePosixPath
    folders: list[str]  # those that name more than a lab
    stem: str
    typed: str
    is_work: bool


def folder_owners(
    paths: Iterable[PurePosixPath], typed: Mapping[PurePosixPath, str], labs: Sequence[str]
) -> dict[PurePosixPath, Owner]:
    """`typed` has the personal name, maybe empty, of each file that is meant as a student's lab."""
    return _Sorter(labs).owners(paths, typed)


def without_lab(name: str, labs: Sequence[str]) -> str:
    """What is left of a name such as `Lab 2 - ada` or `ada_02_npz`."""
    known = "|".join(re.escape(lab).replace("_", "[ _-]?") for lab in labs)
    pattern = rf"(?i)(?<![^\W_])((lab[ _-]?)?({known})|lab[ _-]?\d\d?)(?![^\W_])"
    return re.sub(pattern, "", name).strip(" _-.")


class _Sorter:
    def __init__(self, labs: Sequence[str]) -> None:
        self._labs, self._people = labs, dict[str, str]()
        # By name, and then by where that name stood: the class's folders, and the name in full.
        self._found: dict[str, dict[tuple[str, ...], list[tuple[_File, Owner]]]] = defaultdict(dict)

    def person(self, part: str) -> str:
        if part not in self._people:
            self._people[part] = without_lab(_COPY.sub("", part), self._labs)
        return self._people[part]

    def owners(
        self, paths: Iterable[PurePosixPath], typed: Mapping[PurePosixPath, str]
    ) -> dict[PurePosixPath, Owner]:
        files = []
        for path in paths:
            parts = (_ARCHIVE.sub("", part) for part in path.parts[:-1])
            folders = [without_lab(part, self._labs) for part in parts if self.person(part)]
            stem = _FORMATS.sub("", path.stem)
            files.append(_File(path, folders, stem, typed.get(path, ""), path in typed))
        self._sort(files, ())
        return {
            path: owner for places in self._found.values() for path, owner in _apart(places).items()
        }

    def _sort(self, files: Sequence[_File], above: tuple[str, ...]) -> None:
        depth, folders = len(above), defaultdict(list)
        loose = [file for file in files if len(file.folders) == depth]
        for file in files:
            if len(file.folders) > depth:
                folders[file.folders[depth]].append(file)
        for file in loose:  # `02_npz (3).ipynb` names nobody
            name = self.person(file.stem) or file.typed or file.stem
            self._add(file, Owner(name, certain=False), (*above, file.stem))
        is_alone = len(folders) == 1 and not any(file.is_work for file in loose)
        for folder, inside in folders.items():
            if self._is_a_classes(folder, inside, depth, is_alone):
                self._sort(inside, (*above, folder))
                continue
            for file in inside:
                self._add(file, Owner(self.person(folder) or folder), (*above, folder))

    def _add(self, file: _File, owner: Owner, place: tuple[str, ...]) -> None:
        self._found[owner.key].setdefault(place, []).append((file, owner))

    def _is_a_classes(self, folder: str, files: list[_File], depth: int, is_alone: bool) -> bool:
        typed = {file.typed for file in files} - {""}
        if typed and all(_overlap(folder, name) for name in typed) and not _differ(typed):
            return False
        named, has_folders = defaultdict(set), False
        for file in files:
            below = file.folders[depth + 1 :]
            name = self.person(below[0] if below else file.stem)
            if (file.is_work or below and is_alone and not typed) and not _NOBODY.fullmatch(name):
                named[name].add(file.typed)
                has_folders |= bool(below)
        if _CLASS.fullmatch(folder) and named:
            return True
        if is_alone:
            return len(named) > 1 or has_folders or _differ(typed)
        signed = [name for name, names in named.items() if any(_overlap(name, n) for n in names)]
        return len(signed) > 1 and _differ(typed) or min(len(named), len(typed)) > 3


def _apart(
    places: Mapping[tuple[str, ...], list[tuple[_File, Owner]]],
) -> dict[PurePosixPath, Owner]:
    """One name in several places is one student, unless something shows that it is several."""
    found = {file.path: owner for files in places.values() for file, owner in files}
    if len(places) == 1:
        return found
    names = ([file.typed for file, _ in files if file.is_work] for files in places.values())
    typed = [max(each) for each in names if each]
    in_several_classes = len({place[:-1] for place in places}) > 1
    are_numbered_folders = all(owner.certain for owner in found.values()) and all(
        _COPY.search(place[-1]) for place in places
    )
    if not (
        _differ(set(typed) - {""}) or are_numbered_folders or in_several_classes and "" in typed
    ):
        return found
    spellings = [place[-1].casefold() for place in places]
    for number, (place, files) in enumerate(sorted(places.items()), 1):
        name = place[-1]
        if spellings.count(name.casefold()) > 1:
            name += f" ({'/'.join(place[:-1]) if in_several_classes else number})"
        found |= {file.path: Owner(name, certain=owner.certain) for file, owner in files}
    return found


def _overlap(one: str, other: str) -> bool:
    return not set(words(one)).isdisjoint(words(other))


def _differ(typed: Collection[str]) -> bool:
    """Whether these are several people's names. "Ada" and "Ada Alga" are not."""
    pairs = itertools.combinations([set(words(name)) for name in typed], 2)
    return any(not (one <= other or other <= one) for one, other in pairs)
