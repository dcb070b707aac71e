"""Argument checks whose errors name the cause and the cure."""

import math
import sys
import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

import numpy as np

MAX_RESULT_BYTES = 2 * 1024**3


class Default(int):
    """A default value that can be told from the same number given on purpose."""


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in the library the cause was found."""
    frame: Any = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(("plankton_lab.", "functools")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that is not among `known`, with the likeliest intended one."""
    names = list(known)
    by_lower = {option.lower(): option for option in names}
    close = get_close_matches(str(name).lower(), by_lower, n=1)
    guess = f" Did you mean {by_lower[close[0]]!r}?" if close else ""
    return f"There is no {kind} {name!r}.{guess} Choose from: {', '.join(names)}."


def number(
    name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, positive: bool = False
) -> float:
    """`value` as a finite float from `low` to `high`, and above zero if `positive`."""
    try:
        if isinstance(value, str | bytes | bool | complex) or getattr(value, "shape", None):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be one number, such as 0.5, not {value!r}.") from None
    if not math.isfinite(result):
        raise ValueError(f"{name} must be a finite number, not {result}. Check how it was made.")
    if positive and result <= 0:
        raise ValueError(f"{name} must be greater than 0, not {result:g}.")
    if not low <= result <= high:
        if high == math.inf:
            allowed = "not be negative" if low == 0 else f"be at least {low:g}"
        else:
            allowed = f"lie between {low:g} and {high:g}"
        raise ValueError(f"{name} must {allowed}, but it is {result:g}.")
    return result


def whole_number(name: str, value: Any, low: float = 1, high: float = math.inf) -> int:
    """`value` as an int from `low` to `high`; 5e6 counts as whole."""
    result = number(name, value, low, high)
    if not result.is_integer():
        raise ValueError(f"{name} must be a whole number, not {result:g}.")
    return int(value)


def frozen_array(value: Any) -> Any:
    """A copy that cannot be changed."""
    array = np.array(value, subok=True)
    array.flags.writeable = False
    return array


def interval(name: str, span: Any) -> tuple[float, float]:
    """`span` as a rising pair of finite floats."""
    if not isinstance(span, tuple | list | np.ndarray) or len(span) != 2:
        raise TypeError(f"Give the range of {name} as (lowest, highest), not {span!r}.")
    low, high = (number(f"Each end of the range of {name}", end) for end in span)
    if low >= high:
        raise ValueError(f"The range of {name} must rise, as (lowest, highest), not {span!r}.")
    return low, high


def fits_in_memory(floats: float, cure: str) -> None:
    """Refuse a result that would exhaust a laptop's memory, before any of it is computed."""
    if 8 * floats > MAX_RESULT_BYTES:
        raise MemoryError(
            f"The result would take {8 * floats / 1024**3:.3g} GB of memory, and the limit is "
            f"{MAX_RESULT_BYTES // 1024**3} GB. {cure}"
        )
