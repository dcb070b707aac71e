"""How large each state is and how fast things go, read from the rates in whatever units they use.

A state's scales are its *turns*: the amounts at which some rate changes sign, or changes from one
power of the state to another. Capacities, half-saturations and break-even points are all turns,
and they move with the unit of the state.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Field = Callable[[list[float]], Any]

# Irrational, so that no probe lands on a model's special values.
GOLDEN = (math.sqrt(5) - 1) / 2
_LADDER = GOLDEN * 10.0 ** np.arange(-36, 38)
# So small that a turn which is set by such a state lies beyond the ladder.
_NEXT_TO_NOTHING = 1e-100


def with_value(state: Sequence[Any], index: int, value: Any) -> list[Any]:
    """A copy of `state` with one entry changed."""
    changed = list(state)
    changed[index] = value
    return changed


def tried(rates: Field, states: Iterable[list[float]]) -> Array:
    """A row of rates for each state; NaN where they are undefined."""
    rows = []
    with np.errstate(all="ignore"):
        for state in states:
            try:
                rows.append([*map(float, rates(state))])
            except (ArithmeticError, TypeError, ValueError):
                rows.append([math.nan] * len(state))
    return np.array(rows)


def uneven(state: Sequence[float], number: int = 0) -> list[float]:
    """Amounts a little below those of `state`, at which no two terms cancel by chance."""
    return [
        value * (0.5 + 0.5 * ((number * len(state) + i + 1) ** 2 * GOLDEN % 1))
        for i, value in enumerate(state)
    ]


def is_rough(rates: Field, state: list[float], index: int, amount: float) -> bool:
    """Whether rounding makes a staircase of the rates, as of 1 - exp(-P) for a tiny P."""
    rows = tried(rates, (with_value(state, index, amount * (1 + k / 250)) for k in range(6)))
    with np.errstate(all="ignore"):
        return bool((np.abs(np.diff(rows, 4, axis=0)) > 1e-7 * np.abs(rows).max(axis=0)).any())


def root_like_limit(*values: Any) -> Any:
    """The limit of four values, each at a quarter of the last one's amount, where they near it as a
    root of the amount does. A straight line would stop far short of it. NaN anywhere else."""
    with np.errstate(all="ignore"):
        first, second, third = np.diff(values, axis=0)
        ratio = third / second
        is_root = (ratio > 0.3) & (ratio < 0.99) & (np.abs(second / first / ratio - 1) < 1e-3)
        return np.where(is_root, values[-1] + third * ratio / (1 - ratio), np.nan)


def derivatives(function: Callable[[Array], ArrayLike], point: Array, fine: ArrayLike) -> Array:
    """The matrix of partial derivatives, good to about 1e-9.

    `fine` holds, for each variable, an amount below which the function is all but straight.
    """
    columns = []
    for i, step in enumerate(np.diag(6e-6 * np.maximum(np.abs(point), 0.01 * np.asarray(fine)))):
        ahead = np.asarray(function(point + step))
        if 0 <= point[i] < step[i]:  # the rates may have a kink at zero, or no value below it
            here = np.asarray(function(point))
            change = 4 * (ahead - here) - (np.asarray(function(point + 2 * step)) - here)
            if not point[i]:
                longer, short, shorter = (
                    (np.asarray(function(point + step / k)) - here) * k for k in (0.25, 4, 16)
                )
                limit = root_like_limit(longer, ahead - here, short, shorter)
                change = np.where(np.isnan(limit), change, 2 * limit)
        else:
            change = ahead - function(point - step)
        columns.append(change / (2 * step[i]))
    return np.array(columns).T


@dataclass(frozen=True, eq=False)
class Scales:
    """The scales of `rates(state)`, each found when first asked for.

    `hint` is a state of interest. It decides only what the rates leave open, as linear ones do.
    """

    rates: Field
    hint: Sequence[float]

    @cached_property
    def typical(self) -> list[float]:
        """A state without zeros, at which all terms of the rates have their say."""
        state = [0.0] * len(self.hint)
        while unknown := [i for i, value in enumerate(state) if not value]:
            found = {i: self._settled(state, i, unknown) for i in unknown}
            if not any(found.values()):
                first = next((i for i in unknown if self.hint[i]), unknown[0])
                found = {first: abs(self.hint[first]) or 1.0}
            state = [found.get(i, value) for i, value in enumerate(state)]
        return state

    @cached_property
    def reach(self) -> Array:
        """Rows of each state's lowest and highest turn, and of the lowest at which a rate curves."""
        columns, state = [], uneven(self.typical)
        for i, value in enumerate(self.typical):
            crossings, bends, curves = self._turns(state, i)
            turns = [value, *crossings, *bends, *curves]
            columns.append((min(turns), max(turns), min([value, *curves])))
        return np.array(columns).T

    @cached_property
    def paces(self) -> tuple[float, float]:
        """The slowest and the fastest rate of change near the typical state; 0 if there is none."""
        found = []
        for state in np.array([uneven(self.typical, k) for k in range(5)]):
            slopes = derivatives(lambda x: tried(self.rates, [x.tolist()])[0], state, 0.0)
            if np.isfinite(slopes).all():
                speeds = np.abs(np.linalg.eigvals(slopes * state / state[:, None]))
                found.append((speeds[speeds >= 1e-6 * speeds.max()].min(), speeds.max()))
        slow, fast = np.median(found or [(0.0, 0.0)], axis=0)
        return float(slow), float(fast)

    @property
    def time(self) -> float:
        """A time in which things change: a few days, for most plankton."""
        return 1 / (math.sqrt(math.prod(self.paces)) or 1.0)

    def _settled(self, state: list[float], index: int, unknown: list[int]) -> float:
        """A turn that does not depend on the other unknown states; 0 if there is none."""
        sweeps = [
            self._turns([x or _NEXT_TO_NOTHING * way ** (i + 1) for i, x in enumerate(state)], index)
            for way in (10 ** min(2, 15 / len(state)), 0.1 ** min(2, 15 / len(state)))[: len(unknown)]
        ]  # fmt: skip
        for first, second in zip(sweeps[0], sweeps[-1], strict=True):
            if firm := sorted(x for x in first if any(0.9 < x / other < 1.1 for other in second)):
                return 1.7 * firm[(len(firm) - 1) // 2]
        return 0.0

    def _turns(self, state: list[float], index: int) -> list[list[float]]:
        """The amounts of one state at which a rate changes sign, a rate bends, and a slope bends."""
        rows = tried(self.rates, (with_value(state, index, x) for x in _LADDER.tolist())).T
        with np.errstate(all="ignore"):
            rows[~np.isfinite(rows) | (np.abs(rows) < 1e-290)] = np.nan
            # Where an exponential has run away, it outweighs any term and so marks no scale.
            rows[:, 1:][np.abs(rows[:, 1:] / rows[:, :-1]) > 1e13] = np.nan
            row, rung = np.nonzero(rows[:, 1:] / rows[:, :-1] < 0)
            before, after = rows[row, rung], rows[row, rung + 1]
            crossings = (_LADDER[rung] * (1 + 9 * before / (before - after))).tolist()
            rises = np.diff(rows)
            rises[np.abs(rises) < 1e-9 * np.abs(rows[:, 1:])] = np.nan
            kinds = [crossings, _bends(rows), _bends(rises)]
        turns = {x for kind in kinds for x in kind}
        if turns and max(turns) > 1e8 * min(turns):  # some may be where a term drowns in rounding
            turns = {
                x
                for x in turns
                if not any(is_rough(self.rates, state, index, x * far) for far in (1e-2, 1e3))
            }
        return [[x for x in kind if x in turns] for kind in kinds]


def _bends(rows: Array) -> list[float]:
    """The rungs at which one of the rows begins to change from one power to another."""
    bent = np.abs(np.diff(np.log10(np.abs(rows)), 2)) > 0.3
    return _LADDER[2 + np.flatnonzero((bent[:, 1:] & ~bent[:, :-1]).any(axis=0))].tolist()
