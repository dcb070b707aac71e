"""Gradescope's export. Read from programs that parse it. It takes neither marks nor files back."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any

import yaml

from ..intake.owners import Claim, Owner
from ..intake.reading import decoded
from ..text import printable
from .platform import Platform

_FOLDER = re.compile(r"submission_(\d+)")


class Gradescope(Platform):
    name = "gradescope"
    index = "submission_metadata.yml"

    def claims(
        self, paths: Sequence[PurePosixPath], indexes: Mapping[PurePosixPath, bytes]
    ) -> dict[PurePosixPath, Claim]:
        """Each member of a group is an owner of its files."""
        listed: dict[tuple[str, ...], tuple[Owner, ...]] = {}
        for path, data in indexes.items():
            if not any(map(_FOLDER.fullmatch, path.parts)):  # else a student handed it in
                listed |= {(*path.parts[:-1], k): owners for k, owners in self._read(data).items()}
        return {
            path: Claim(depth, listed[path.parts[: depth + 1]])
            for path in paths
            for depth in range(len(path.parts))
            if path.parts[: depth + 1] in listed
        }

    def _read(self, data: bytes) -> dict[str, tuple[Owner, ...]]:
        try:  # this loader makes nothing but text, and so keeps a number's leading zeros
            loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
            people = {
                folder: [_facts(person) for person in _field(entry, "submitters")]
                for folder, entry in yaml.load(decoded(data)[0], loader).items()
            }
        except (yaml.YAMLError, AttributeError, TypeError, RecursionError):
            return {}
        bearers = defaultdict(set)
        for name, number, email in (person for group in people.values() for person in group):
            bearers[number].add(email or name)

        def owner(folder: str, name: str, number: str, email: str) -> Owner:
            known_as = (
                number if number and len(bearers[number]) == 1 else email or f"{folder} {name}"
            )
            order = int(match[1]) if (match := _FOLDER.fullmatch(folder)) else 0
            aliases = tuple(filter(None, (number, email)))
            return Owner(name or known_as, self.name, known_as, order, aliases=aliases)

        return {k: tuple(owner(k, *person) for person in v) for k, v in people.items() if v}


def _field(entry: Any, name: str) -> Any:
    return entry.get(f":{name}") or entry.get(name) or ""


def _facts(person: Any) -> list[str]:
    values = (_field(person, name) for name in ("name", "sid", "email"))
    texts = (
        value if isinstance(value, str) and value not in ("~", "null") else "" for value in values
    )
    return [" ".join(printable(text).split()) for text in texts]
