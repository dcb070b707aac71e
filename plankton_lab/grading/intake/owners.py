"""Whose file is it? Each learning platform says so in its own way of naming files."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import NamedTuple

_UNACCENTED = str.maketrans("øłđðı", "olddi") | str.maketrans({"æ": "ae", "œ": "oe", "þ": "th"})


@dataclass(frozen=True)
class Owner:
    """A student or a group, as one file's name tells. `id` is the platform's."""

    name: str
    platform: str = ""
    id: str = ""
    order: int = 0  # higher for a later attempt, where the platform tells
    late: bool = False
    certain: bool = True  # not so for a loose file, which may be nobody's
    aliases: tuple[str, ...] = ()  # a student number, an address
    download: str = ""  # the name under which the platform takes feedback back
    former_keys: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        return f"{self.platform}:{self.id or self.name}".casefold()


class Claim(NamedTuple):
    """The owners that a path names, in its part number `depth`."""

    depth: int
    owners: tuple[Owner, ...]


class Naming:
    """How a platform names the files of its download. It may list them in a file, `index`."""

    index = ""

    def owner(self, parts: tuple[str, ...]) -> Owner | None:
        """The owner that the first of these parts of a path names."""
        return None

    def claims(
        self, paths: Sequence[PurePosixPath], indexes: Mapping[PurePosixPath, bytes]
    ) -> dict[PurePosixPath, Claim]:
        found = {}
        for path in paths:
            for depth in range(len(path.parts)):
                if owner := self.owner(path.parts[depth:]):
                    found[path] = Claim(depth, (owner,))
                    break
        return found


def platform_owners(
    paths: Sequence[PurePosixPath],
    indexes: Mapping[PurePosixPath, bytes],
    namings: Sequence[Naming],
) -> dict[PurePosixPath, tuple[Owner, ...]]:
    """The owners of those files that a platform named.

    A student chooses the end of a path, so the outermost name counts, and then the usual platform.
    """
    claims = [naming.claims(paths, indexes) for naming in namings]
    claims.sort(key=lambda each: -len({claim.owners[0].key for claim in each.values()}))
    return {
        path: min(rivals, key=lambda claim: claim.depth).owners
        for path in paths
        if (rivals := [each[path] for each in claims if path in each])
    }


def words(name: str) -> tuple[str, ...]:
    """The same for "Ørsted, Søren" and "soren_orsted", and for "s 0456" and "S 456"."""
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_UNACCENTED))
    bare = re.sub("[\u0300-\u036f'’\u200b-\u200f]", "", letters)
    found = re.split(r"[\s!-/:-@\[-`{-~‐-―、・]+", bare)
    return tuple(sorted(word.lstrip("0") or "0" for word in found if word))


def copy_number(path: PurePosixPath) -> int:
    """2 for `lab (2).ipynb` and for `lab-2.ipynb`."""
    match = re.search(r"(?:\((\d{1,3})\)|-(?:Copy)?(\d{1,3}))$", path.stem)
    return int(match[1] or match[2]) if match else 0
