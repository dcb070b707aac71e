"""What a bifurcation analysis finds: branches, special points, and the cycles between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from ..core.model import Model
from ..core.structure import Array, structure
from ..solvers.run import Snapshot, SolverError
from .cycles import Cycle, attractor

_CYCLES_PER_STRETCH = 14


@dataclass(frozen=True, eq=False)
class Bifurcation:
    """A change in behaviour: `kind` is "transcritical", "fold" or "hopf".

    `value` is the parameter's value and `state` the equilibrium there. At a Hopf point, `period`
    is that of the newborn cycle. `changes_stability` is False where the equilibrium is unstable
    on both sides, so that a run would show nothing.
    """

    kind: str
    value: float
    state: Snapshot
    period: float | None
    changes_stability: bool

    def __repr__(self) -> str:
        return f"<{self.kind} at {self.value:.6g}>"


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of equilibria: the parameter's `values`, `branch["P"]`, and where it is `stable`."""

    values: Array
    stable: NDArray[np.bool_]
    _states: Snapshot
    _spirals_out: NDArray[np.bool_]

    def __getitem__(self, name: str) -> Array:
        return self._states[name]


@dataclass(frozen=True, eq=False)
class Envelope:
    """Each state's `low` and `high` on a stable cycle, at the parameter's `values`."""

    values: Array
    low: dict[str, Array]
    high: dict[str, Array]


@dataclass(frozen=True, eq=False)
class Diagram:
    """The `branches` of equilibria along a `parameter`, with the `points` where they change."""

    model: Model
    parameter: str
    span: tuple[float, float]
    points: list[Bifurcation]
    branches: list[Branch]

    @cached_property
    def cycles(self) -> list[Envelope]:
        """The stable cycles around unstable equilibria, simulated when first asked for."""
        found: list[Envelope] = []
        for branch in self.branches:
            for spirals, group in groupby(range(len(branch.values)), branch._spirals_out.item):
                if spirals:
                    found += self._envelopes(branch, list(group))
        return found

    def _envelopes(self, branch: Branch, stretch: list[int]) -> Iterator[Envelope]:
        # Amplitude changes fastest next to a Hopf point, so the ends are sampled densely.
        shares = (1 - np.cos(np.linspace(0.25, np.pi - 0.25, _CYCLES_PER_STRETCH))) / 2
        picks = {stretch[round(share * (len(stretch) - 1))] for share in shares}
        picks |= {end for end in (0, len(branch.values) - 1) if end in stretch}
        rows = [self._extremes(branch, index) for index in sorted(picks)]
        widest = np.max([np.ptp(r[1:], axis=0) for r in rows if r is not None] or [0.0], axis=0)
        for place, beyond, near in ((0, stretch[0] - 1, rows[0]), (99, stretch[-1] + 1, rows[-1])):
            if near is None or not 0 <= beyond < len(branch.values):
                continue
            value = branch.values[beyond]
            at_hopf = any(p.kind == "hopf" and p.value == value for p in self.points)
            if at_hopf and (np.ptp(near[1:], axis=0) < 0.5 * widest).any():  # born small
                state = self._state(branch, beyond)
                rows.insert(place, np.array([np.full(len(state), value), state, state]))
        for missing, group in groupby(rows, lambda row: row is None):
            if not missing:
                values, low, high = np.array(list(group)).transpose(1, 2, 0)
                named = (dict(zip(self.model.states, side, strict=True)) for side in (low, high))
                yield Envelope(values[0], *named)

    def _state(self, branch: Branch, index: int) -> Array:
        return np.array([branch[name][index] for name in self.model.states])

    def _extremes(self, branch: Branch, index: int) -> Array | None:
        """Rows of the parameter's value, the lows and the highs; None if no cycle attracts."""
        value, state = float(branch.values[index]), self._state(branch, index)
        model = self.model
        if self.parameter != "total":
            model = model.replace(**{self.parameter: value})
        # A nudge that keeps a total, and lets an absent population invade if it can.
        shape = structure(model, state.tolist())
        start = state + 0.01 * np.maximum(np.abs(state), np.minimum(shape.fine, shape.sizes))
        if shape.weights is not None:
            largest = np.abs(shape.weights * state).argmax()
            start[largest] -= shape.weights @ (start - state) / shape.weights[largest]
        try:
            named = dict(zip(model.states, start, strict=True))
            cycle = attractor(model, named, 4000 * shape.scales.time, 1e-3)
        except SolverError:
            return None
        if not isinstance(cycle, Cycle):
            return None
        return np.array([[value] * len(state), [*cycle.low.values()], [*cycle.high.values()]])

    def __repr__(self) -> str:
        return f"<Diagram of {type(self.model).__name__} in {self.parameter}: {self.points}>"
