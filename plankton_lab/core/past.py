"""Delay: `rates(self, t, state, past)`, and what such rates reveal about their lags.

Called without a past, they get a steady one. So whatever tries a model's rates, or looks for its
equilibria, needs no special case. Whatever else a delay would change must ask `has_delay`.
"""

import contextlib
import functools
import inspect
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


class Past:
    """What came before time t. This one has always been at `state`; a solver's is its run."""

    def __init__(self, state: Sequence[Any]) -> None:
        self.state = state
        self.asked: list[tuple[float, bool]] = []  # each lag, and whether it is that of a mean

    def at(self, tau: float) -> Sequence[Any]:
        """The states at time t - tau, in the model's order."""
        self.asked.append((tau, False))
        return self.recalled(tau)

    def mean(self, f: Callable[[Any], Any], T: float) -> Any:
        """The mean of f(state) over the last T. If f gives several numbers, they are an array."""
        self.asked.append((T, True))
        value = f(self.recalled(T))
        return np.array(value) if isinstance(value, list | tuple) else value

    def recalled(self, lag: float) -> Sequence[Any]:
        return self.state


class _Restless(Past):
    def recalled(self, lag: float) -> Sequence[Any]:
        share = 0.9 + 0.05 * math.sin(math.log(lag)) if lag > 0 else 1.0
        return [share * value for value in self.state]


def restless_rates(model: Any, t: float, state: Sequence[Any]) -> Any:
    """The rates after a past that differs at each lag. A steady one can hide a forcing."""
    return model.rates(t, state, _Restless(state)) if takes_past(model) else model.rates(t, state)


def checked_lag(lag: Any) -> float:
    """`lag` as a float, if it is one."""
    if np.ndim(lag) or not 0 <= lag < math.inf:
        raise ValueError(
            f"A lag must be one number, 0 or more, but the rates asked for {lag}. Give the time "
            "ago, as in past.at(self.tau), and not t - self.tau."
        )
    return float(lag)


def allow_steady_past(kind: Any) -> None:
    """Let a class's `rates` be called without `past`, if it has that argument with no default."""
    rates = kind.rates
    given = inspect.signature(rates).parameters.get("past")
    if given is None or given.default is not given.empty or takes_past(kind):
        return

    @functools.wraps(rates)
    def with_past(self: Any, t: float, state: Sequence[Any], past: Past | None = None) -> Any:
        return rates(self, t, state, past=Past(state) if past is None else past)

    with_past.takes_past = True  # type: ignore[attr-defined]
    kind.rates = with_past


def takes_past(model: Any) -> bool:
    """Whether the rates are written for a delay, which may be 0."""
    return hasattr(getattr(model, "rates", None), "takes_past")


def has_delay(model: Any) -> bool:
    """Whether the rates ask for a lag other than 0, at states and times of any size."""
    kind: Any = next(filter(takes_past, type(model).__mro__), None)
    if kind is None:
        return False
    for size, t in itertools.product((0.6, 1e-9, 1e9), (0.0, *(math.e**k for k in range(-3, 20)))):
        past = Past([size] * len(kind.states or model.states))
        with contextlib.suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
            kind.rates(model, t, past.state, past)
        if any(np.any(lag) for lag, _ in past.asked):
            if not takes_past(model):
                raise TypeError(
                    f"{type(model).__name__} changes `rates` and leaves out `past`, so it would "
                    f"lose {kind.__name__}'s delay. Write rates(self, t, state, past), and pass "
                    "it on: super().rates(t, state, past)."
                )
            return True
    return False
