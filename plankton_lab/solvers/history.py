"""The past of a run, as a polynomial for each step.

A moving average costs one look into the past, however long it is: the running total of its
function is stepped with the states. A function that changes from call to call has no such total,
and is integrated afresh.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from types import FunctionType
from typing import Any

import numpy as np

from ..core.past import Past, checked_lag

_GAUSS = [(0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18)]
# A step may pass over this many earlier ones at a lag. More could hide a brief bloom.
_MOST_SKIPPED = 8
_FEWEST_KEPT = 5000


class History(Past):
    """The solver's values are the states, some as logarithms, and then the totals of this step."""

    def __init__(self, t: float, y: list[float], logged: list[int]) -> None:
        self.logged, self.size = logged, len(y)
        self.step, self.reach, self.forgotten = 0.0, 0.0, -math.inf
        # For each step: its end; its start, length and polynomials, highest power first.
        self.ends = [t]
        self.pieces: list[tuple[float, float, list[Any]]] = [(t, 1.0, [[value] for value in y])]
        # For each function that has a total: what it is, its first place in y, and its shape.
        self.totals: list[tuple[Any, int, tuple[int, ...]]] = []
        self.gains: dict[int, list[float]] = {}
        # What the solver sets before each call of the rates, and what that call leaves.
        self.t, self.y = t, y
        self.lags: list[float] = []
        self.flows: dict[int, float] = {}
        self.strayed: list[float] = []

    def at(self, tau: float) -> Sequence[float]:
        self.lags.append(tau if type(tau) is float and 0 <= tau <= self.reach else self._new(tau))
        return self.recalled(tau)

    def _new(self, lag: float) -> float:
        self.reach = max(self.reach, lag := checked_lag(lag))
        if self.t - lag < self.forgotten:
            raise ValueError(f"A lag leaps to {lag:g}, further back than the record goes.")
        return lag

    def recalled(self, lag: float) -> Sequence[float]:
        if not lag:
            return self.state
        y = self.values(self.t - lag)
        if lag < self.step:  # the last step's curve is carried on, and corrected by the present
            self.strayed = self.strayed or [*map(float.__sub__, self.y, self.values(self.t))]
            for i, miss in enumerate(self.strayed):
                y[i] += (1 - lag / self.step) * miss
        return self.amounts(y)

    def values(self, t: float) -> list[float]:
        begin, span, rows = self.pieces[bisect_left(self.ends, t, 0, len(self.ends) - 1)]
        share, found = float((t - begin) / span), []
        for row in rows[: self.size]:
            value = 0.0
            for coefficient in row:
                value = value * share + coefficient
            found.append(value)
        return found

    def amounts(self, y: list[float]) -> list[float]:
        for i in self.logged:
            y[i] = math.exp(y[i])
        return y

    def mean(self, f: Callable[[Any], Any], T: float) -> Any:
        self.lags.append(T if type(T) is float and 0 <= T <= self.reach else self._new(T))
        if total := self._total_of(f):
            _, first, shape = total
            if shape:
                for place, flow in enumerate(np.ravel(f(self.state)).tolist(), first):
                    self.flows.setdefault(place, flow)
                if 0 < self.step <= T:
                    gains = [self._gain(place, T) for place in range(first, place + 1)]
                    return np.reshape(gains, shape) / T
            else:
                self.flows.setdefault(first, f(self.state))
                if 0 < self.step <= T:
                    return self._gain(first, T) / T
        ends = self.ends[bisect_left(self.ends, self.t - T) :] if self.step < T else []
        mean: Any = 0.0
        for far, near in pairwise([T, *(self.t - end for end in ends if end < self.t), 0.0]):
            for node, weight in _GAUSS:
                value = f(self.recalled(near + node * (far - near)))
                value = np.array(value) if isinstance(value, list | tuple) else value
                mean = mean + value * (weight * (far - near) / T if T else weight)
        return mean

    def _total_of(self, f: Callable[[Any], Any]) -> tuple[Any, int, tuple[int, ...]] | None:
        name = _identity(f)
        for total in self.totals:
            try:
                if total[0] == name:
                    return total
            except ValueError:  # it holds an array that was made anew
                pass
        if self.step:  # only the run's first call starts totals
            return None
        flows = np.array(f(self.state), dtype=float)
        self.totals.append((name, self.size + len(self.gains), flows.shape))
        for flow in flows.ravel().tolist():
            self.gains[self.size + len(self.gains)] = [0.0]
            self.pieces[0][2].append([flow, 0.0])
        return self.totals[-1]

    def _gain(self, place: int, T: float) -> float:
        """Summed step by step, since a difference of totals would lose a rare population."""
        first = bisect_left(self.ends, self.t - T, 0, len(self.ends) - 1)
        begin, span, rows = self.pieces[first]
        share, before = (self.t - T - begin) / span, 0.0
        for coefficient in rows[place]:
            before = before * share + coefficient
        return sum(self.gains[place][first:]) - before + self.y[place]

    def slopes_of_totals(self) -> list[float]:
        """Their functions' values in the last call. A total that was not asked for is given up."""
        if len(self.flows) < len(self.gains):
            self.totals = [total for total in self.totals if total[1] in self.flows]
        return [self.flows.get(place, 0.0) for place in self.gains]

    def add(self, end: float, y: list[float], rows: list[Any]) -> None:
        """Keep a step, and forget those that are far out of reach."""
        self.pieces.append((self.ends[-1], end - self.ends[-1], rows))
        self.ends.append(end)
        for place, gains in self.gains.items():
            gains.append(y[place])
        if len(self.ends) % _FEWEST_KEPT == 0:
            old = min(bisect_left(self.ends, end - 2 * self.reach), len(self.ends) - _FEWEST_KEPT)
            self.forgotten = self.ends[old - 1] if old else self.forgotten
            del self.pieces[:old]
            for kept in (self.ends, *self.gains.values()):
                del kept[:old]

    def longest_step(self) -> float:
        """The longest that does not rush through the record, at the lags of the last call."""
        ends, longest = self.ends, math.inf
        for lag in self.lags:
            last = bisect_left(ends, ends[-1] - lag) + _MOST_SKIPPED
            if last < len(ends):
                longest = min(longest, ends[last] - (ends[-1] - lag))
        return longest


def _identity(f: Any, depth: int = 3) -> Any:
    """What makes a function the same as before, even if each call of the rates makes it anew."""
    if not (depth and type(f) is FunctionType):
        return f
    held = [f.__code__, f.__defaults__, f.__kwdefaults__]
    for cell in f.__closure__ or ():
        value = cell.cell_contents
        held.append(_identity(value, depth - 1) if type(value) is FunctionType else value)
    return held
