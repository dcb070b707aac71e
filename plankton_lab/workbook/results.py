"""The one way in which a student's result is read, by a check and by the cells after it."""

import dataclasses
import re
from collections.abc import Iterator, Mapping, Sequence, ValuesView
from types import SimpleNamespace
from typing import Any

import numpy as np


def in_order(result: Any, parts: Sequence[str] = ()) -> Any:
    """A list of the result's parts, however they were packed. Anything else is left as it is."""
    if (named := _by_name(result)) is not None:
        result = [named[key] for key in _keys_for(parts, list(named))]
    elif isinstance(result, Iterator | ValuesView):
        result = list(result)
    if not isinstance(result, list | tuple):
        return result
    items = [in_order(item) if _is_packed(item) else item for item in result]
    if len(items) < len(parts):  # as in `return p, (low, high)`
        flat = [x for item in items for x in (item if np.iterable(item) else [item])]
        if len(flat) == len(parts) and len({np.size(item) for item in items}) > 1:
            return flat
    return items


def tidied(result: Any) -> Any:
    """A number as a number and numbers as an array, without the axes of length 1."""
    if isinstance(result, np.ndarray | list | tuple):
        try:
            array = np.array(result)
        except ValueError:
            return tuple(map(tidied, result))
        if array.dtype.kind == "c" and not array.imag.any():
            array = array.real
        if array.dtype.kind in "biufc":
            return array.squeeze()[()]
    return result


def unwrapped(word: Any) -> Any:
    """`np.where` gives even one word as an array."""
    return word.item() if isinstance(word, np.ndarray) and word.size == 1 else word


def same_words(first: str, second: str) -> bool:
    return re.findall(r"[^\s_-]+", first.casefold()) == re.findall(r"[^\s_-]+", second.casefold())


def _is_packed(item: Any) -> bool:
    return isinstance(item, Mapping | Iterator | ValuesView)


def _by_name(result: Any) -> Mapping[Any, Any] | None:
    if isinstance(result, Mapping):
        return result
    if hasattr(result, "_asdict"):
        return result._asdict()
    is_own_record = dataclasses.is_dataclass(result) and not any(
        kind.__module__.startswith("plankton_lab") for kind in type(result).__mro__
    )
    if type(result) is SimpleNamespace or is_own_record:
        return vars(result)
    return dict(result) if type(result).__name__ == "Series" else None  # pandas


def _keys_for(parts: Sequence[str], keys: list[Any]) -> list[Any]:
    """The keys in the order of the parts that they name. The others fill the gaps in their order."""
    found: dict[int, Any] = {}
    for fits in (str.__eq__, _alike, _overlaps):
        free = [key for key in keys if key not in found.values()]
        fitting = {
            place: [k for k in free if any(fits(name, str(k)) for name in part.split("|"))]
            for place, part in enumerate(parts)
            if place not in found
        }
        claimed = [key for own in fitting.values() for key in own]
        for place, own in fitting.items():
            if len(own) == 1 and claimed.count(own[0]) == 1:
                found[place] = own[0]
    if len(keys) != len(parts) and (not parts or len(found) < len(parts)):
        return keys
    rest = (key for key in keys if key not in found.values())
    return [found[place] if place in found else next(rest) for place in range(len(parts))]


def _words(name: str) -> list[str]:
    """["n"] for each of "dN/dt", "dNdt", "dN", "N*" and "N_star"."""
    name = re.sub(r"^d(?:([A-Z]\w*?)(?:[/_]?dt)?|(\w+?)[/_]?dt|([a-z]\d?))$", r"\1\2\3", name)
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=.)star$", "", name).lower())
    return [word for word in words if word != "the"]


def _alike(part: str, key: str) -> bool:
    return "".join(_words(part)) == "".join(_words(key))


def _overlaps(part: str, key: str) -> bool:
    ours, theirs = set(_words(part)), set(_words(key))
    return bool(ours and theirs) and (ours <= theirs or theirs <= ours)
