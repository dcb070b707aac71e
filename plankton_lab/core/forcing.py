"""A driver from outside that repeats, given as a table."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .clock import Clock
from .validate import number


@dataclass(frozen=True, init=False)
class Forcing:
    """Straight lines through `values` at `times`, repeated every `period`.

    >>> warmth = Forcing([15, 200], [4, 18])
    >>> warmth(100), warmth.slope(100)

    In a model's class it is a parameter, which also takes a number. The solver stops at its corners.
    """

    times: tuple[float, ...]
    values: tuple[float, ...]
    period: float
    _slopes: tuple[float, ...] = field(compare=False)

    def __init__(self, times: ArrayLike, values: ArrayLike, period: float = 365.0) -> None:
        period = number("period", period, positive=True)
        t, v = _finite_list("times", times), _finite_list("values", values)
        if len(t) != len(v):
            raise ValueError(f"Give one value for each time, not {len(v)} for {len(t)} times.")
        if (np.diff(t) <= 0).any():
            raise ValueError("times must rise, without repeats. Make a jump a short, steep ramp.")
        if math.isclose(t[-1] - t[0], period) and abs(v[-1] - v[0]) <= 1e-9 * np.abs(v).max():
            t, v = t[:-1], v[:-1]  # a table that closes the cycle with its first row
        if t[-1] - t[0] >= period:
            raise ValueError(
                f"times span {t[-1] - t[0]:g}, but the forcing repeats after {period:g}. Give a "
                "longer period=, or leave out what belongs to the next cycle."
            )
        slopes = np.diff(v, append=v[0]) / np.diff(t, append=t[0] + period)
        for name, column in (("times", t), ("values", v), ("_slopes", slopes)):
            object.__setattr__(self, name, tuple(column.tolist()))
        object.__setattr__(self, "period", period)

    def __call__(self, t: Any) -> Any:
        """The value at a time, or at each of an array of times."""
        if not isinstance(t, float) and not isinstance(t := self._told(t), float):
            return np.interp(t, self.times, self.values, period=self.period)
        line, since = self._place(t)
        return self.values[line] + self._slopes[line] * since

    def slope(self, t: Any) -> Any:
        """The rate of change at `t`. At a corner, it is that of the line which begins there."""
        if not isinstance(t, float) and not isinstance(t := self._told(t), float):
            return np.vectorize(lambda time: self.slope(float(time)), otypes=[float])(t)[()]
        return self._slopes[self._place(t)[0]]

    def _told(self, t: Any) -> Any:
        """The plain time, after telling a solver's clock where the corners are."""
        if not isinstance(t, Clock):
            return t
        turns = np.array(self.times)[self._slopes != np.roll(self._slopes, 1)]
        return t.among(turns, self.period) if turns.size else t.value

    def _place(self, t: float) -> tuple[int, float]:
        """The line on which `t` lies, and the time since it began."""
        t -= self.period * math.floor((t - self.times[0]) / self.period)
        line = max(bisect_right(self.times, t) - 1, 0)
        return line, t - self.times[line]

    def __repr__(self) -> str:
        low, high = min(self.values), max(self.values)
        return f"Forcing({low:g} to {high:g}, period {self.period:g})" if low < high else f"{low:g}"


def _finite_list(name: str, given: ArrayLike) -> Any:
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        values = np.array([])
    if values.ndim != 1 or not values.size:
        raise TypeError(f"A Forcing's {name} must be a list of numbers, not {given!r}.")
    if not np.isfinite(values).all():
        raise ValueError(f"A Forcing's {name} must be finite. Leave out the rows that have gaps.")
    return values
