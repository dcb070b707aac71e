"""Noticing rates that are written in another order than the states. No number can show it."""

import inspect
import re
from typing import Any

from .validate import warn

_LISTS = {
    "unpacks the state as": r"^\s*[(\[]?([\w, ]+?)[)\]]?\s*=\s*{state}\s*(?:#.*)?$",
    "returns": r"^\s*return\s+(?:np\.array\()?[(\[]?([\w,\s]+?)[)\]]*\s*(?:#.*)?$",
}


def warn_of_order(kind: Any) -> None:
    """Warn if a model's class unpacks `P, N = state`, or returns `[dP, dN]`, for states N and P."""
    try:
        rates, states = vars(kind)["rates"], list(kind.states)
        source, argument = inspect.getsource(rates), [*inspect.signature(rates).parameters][2]
    except (LookupError, OSError, TypeError, SyntaxError):
        return
    for deed, pattern in _LISTS.items():
        for listed in re.findall(pattern.format(state=argument), source, re.M):
            words = re.findall(r"\w+", listed)
            names = [w if w in states else re.sub(r"^d_?|_?(dt|dot)$", "", w) for w in words]
            if names != states and sorted(names) == sorted(states) and (
                deed != "returns" or not set(words) & set(states)
            ):  # fmt: skip
                warn(
                    f"{kind.__name__}.rates {deed} {', '.join(words)}, but its states are in the "
                    f"order {', '.join(states)}. They are matched by place: put both in one order."
                )
