"""Least squares from many starting points, in a cube whose faces are the parameters' bounds."""

import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from ...core.structure import Array
from ...core.validate import interval

# The residuals at a point of the cube; None where the model cannot be run.
Residuals = Callable[[Array], Array | None]
# The rms and the point at which a search ended.
End = tuple[float, Array]


class Cube:
    """Maps each parameter's range to 0..1: by its logarithm if the range lies above zero."""

    def __init__(self, bounds: Mapping[str, Any]) -> None:
        self.bounds = {name: interval(name, span) for name, span in bounds.items()}
        self._ends = np.array(list(self.bounds.values())).T
        self.logged = self._ends[0] > 0
        self._low = self._scaled(self._ends[0])
        self.width = self._scaled(self._ends[1]) - self._low

    def _scaled(self, values: Array) -> Array:
        return np.log(values, out=values.copy(), where=self.logged)

    def spread(self, count: int, seed: int, own: Mapping[str, Any]) -> Array:
        """The `own` values, then a Latin hypercube: one point in each slice of each range."""
        first = np.clip([own[name] for name in self.bounds], *self._ends)
        rng, others = np.random.default_rng(seed), count - 1
        slices = [(rng.permutation(others) + rng.random(others)) / others for _ in self.bounds]
        return np.vstack([(self._scaled(first) - self._low) / self.width, np.transpose(slices)])

    def values(self, point: Array, *, clip: bool = True) -> dict[str, float]:
        values = self._low + point * self.width
        with np.errstate(over="ignore"):
            np.exp(values, out=values, where=self.logged)
        values = np.clip(values, *self._ends) if clip else values
        return dict(zip(self.bounds, values.tolist(), strict=True))


def search(
    residuals: Residuals, early: Residuals | None, points: Array, progress: bool
) -> list[End]:
    """Where the way downhill from each point ends, best first."""
    ends: list[End] = []
    stream = sys.stdout if "IPython" in sys.modules else sys.stderr  # a notebook paints that red
    for count, point in enumerate(points, 1):
        # A cycle of the wrong period drifts out of step, and hides the way downhill. Over the
        # early data it has drifted less, so every other search begins with those.
        if count % 2 == 0 and early:
            _, point = descend(early, point, 1e-2)
        ends.append(descend(residuals, point, 1e-3, ends))
        if progress:
            end = "\n" * (count == len(points))
            print(
                f"\rSearched from {count} of {len(points)} starts", end=end, file=stream, flush=True
            )
    return sorted(ends, key=lambda end: end[0])


def descend(residuals: Residuals, point: Array, accuracy: float, known: Sequence[End] = ()) -> End:
    """The minimum downhill from `point`. A search that nears a `known` one ends there."""
    point = np.clip(point, 1e-9, 1 - 1e-9)
    last = point, residuals(point)
    if last[1] is None:
        return np.inf, point
    failed = np.full(len(last[1]), np.inf)  # which makes the optimiser try a shorter step

    def values(point: Array) -> Array:
        nonlocal last
        if not np.allclose(point, last[0], 0, 1e-15):
            last = point, residuals(point)
        return failed if last[1] is None else last[1]

    def jacobian(point: Array) -> Array:
        here = values(point)
        for lowest, place in known:
            if np.abs(point - place).max() < 0.04 and lowest <= rms(here) < 1.05 * lowest + 1e-3:
                raise StopIteration((lowest, place))
        return slopes(residuals, point, here, accuracy**0.5 / 10)

    try:
        with np.errstate(all="ignore"):
            # Shifted, as the optimiser takes its first step's length from the size of the point.
            end = least_squares(
                lambda x: values(x - 1), point + 1, lambda x: jacobian(x - 1), (1, 2),
                ftol=accuracy, xtol=1e-10, gtol=1e-12, max_nfev=30 if accuracy > 1e-6 else 100,
            )  # fmt: skip
    except StopIteration as arrival:
        return arrival.value
    return rms(end.fun), end.x - 1


def slopes(residuals: Residuals, point: Array, here: Array, step: float) -> Array:
    """The Jacobian by differences: a `step` along each axis, or back where that fails."""
    columns = np.zeros((len(point), len(here)))
    for i, axis in enumerate(np.eye(len(point))):
        nudge = step
        for _ in range(5):
            there = residuals(point + nudge * axis) if 0 <= point[i] + nudge <= 1 else None
            if there is None:
                nudge *= -0.5
                continue
            columns[i] = (there - here) / nudge
            change = np.abs(there - here).max()
            if change < 100 * abs(step):
                break
            nudge *= 10 * abs(step) / change  # the bounds are far wider than the scale that matters
    return columns.T


def rms(residuals: Array) -> float:
    return float(np.sqrt(np.mean(residuals**2)))
