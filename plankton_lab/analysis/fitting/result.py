"""The result of a fit: what the data say of each parameter, and the reasons to doubt it."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from scipy.special import stdtrit

from ...core.model import Model
from ...core.structure import Array
from .misfit import ABSENT, Misfit
from .observations import Observations
from .search import Cube, End, rms, slopes


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The best `model` and `start`, with the fitted `parameters` and their 95% `intervals`.

    `residuals` holds ln(model / observed) for each series, and `rms` their root mean square.
    `constant_rms` is that of the best constant for each series, which a model should beat.
    `correlations["a", "b"]` is that of two estimates. `searches` lists the rms and the parameters
    at which each search ended, best first. `warnings` keeps what `fit` warned of.
    """

    model: Model
    start: Mapping[str, Any]
    data: Observations
    parameters: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    correlations: dict[tuple[str, str], float]
    residuals: dict[str, Array]
    rms: float
    constant_rms: float
    searches: list[tuple[float, dict[str, float]]]
    warnings: tuple[str, ...]
    _misfit: Misfit

    def __repr__(self) -> str:
        title, width = type(self.model).__name__, max(map(len, self.parameters))
        lines = [f"Fit of {title}: rms {self.rms:.4f} (a constant scores {self.constant_rms:.4f})"]
        for name, (low, high) in self.intervals.items():
            doubts = [w.split(":")[0] for w in self.warnings if w.startswith(f"{name} is ")]
            span = "; ".join([f"95% from {low:.3g} to {high:.3g}", *doubts])
            lines.append(f"  {name:{width}} {self.parameters[name]:10.4g}    {span}")
        for name, residuals in self.residuals.items():
            kept = residuals[np.isfinite(residuals)]
            if self.rms > 1e-4 and kept[1:] @ kept[:-1] * np.sqrt(kept.size) > 2 * (kept @ kept):
                lines.append(
                    f"The residuals of {name} run in streaks: the intervals are too narrow."
                )
        return "\n".join(lines)


def summarised(misfit: Misfit, cube: Cube, point: Array, ends: list[End]) -> Fit:
    values = cube.values(point)
    residuals = misfit.residuals(misfit.run(values, misfit.times))
    here = misfit.present(residuals)
    ahead, behind = (
        slopes(lambda x: misfit.tried(cube.values(x)), point, here, step) for step in (1e-4, -1e-4)
    )
    half, correlations, doubts = _uncertainty(cube, point, here, (ahead + behind) / 2)
    if (here == ABSENT).any():
        doubts.append("The model has nothing where something was observed. Look at the start.")
    if len(ends) > 1 and ends[1][0] > 1.02 * ends[0][0] + 1e-3:
        doubts.append("Only one search found this fit, so a better may exist. Give more starts=.")
    lows, highs = (cube.values(point + sign * half, clip=False) for sign in (-1, 1))
    from_one = [misfit.gaps(name, 1.0)[~np.isnan(v)] for name, v in misfit.observed.items()]
    return Fit(
        *misfit.changed(values),
        data=misfit.data,
        parameters=values,
        intervals={name: (lows[name], highs[name]) for name in values},
        correlations=dict(zip(product(values, values), correlations.ravel().tolist(), strict=True)),
        residuals=residuals,
        rms=rms(here),
        constant_rms=rms(np.concatenate([gaps - gaps.mean() for gaps in from_one if gaps.size])),
        searches=[(score, cube.values(end)) for score, end in ends],
        warnings=tuple(doubts),
        _misfit=misfit,
    )


def _uncertainty(
    cube: Cube, point: Array, residuals: Array, slopes: Array
) -> tuple[Array, Array, list[str]]:
    """Half of each 95% interval in the cube, the correlations, and the doubts."""
    freedom = len(residuals) - len(point)
    scatter = np.sqrt(residuals @ residuals / freedom)
    effect = np.array([rms(column) for column in slopes.T])
    lengths = np.maximum(effect, 1e-12) * np.sqrt(len(residuals))
    _, sizes, directions = np.linalg.svd(slopes / lengths, full_matrices=False)
    inverse = directions.T / np.maximum(sizes, 1e-9) ** 2 @ directions
    # How many times wider an interval is than it would be with the other parameters known.
    inflation = np.sqrt(np.diag(inverse))
    correlations = inverse / np.outer(inflation, inflation)
    hidden = (inflation > 1e4) | (effect < 1e-5)  # no more than the solver's own error
    reach = np.where(hidden, np.inf, stdtrit(freedom, 0.975) * inflation / lengths)

    doubts, names = [], list(cube.bounds)
    for i, (name, value) in enumerate(cube.values(point).items()):
        half = reach[i] * max(scatter, 1e-3)  # exact data leave no scatter to judge by
        relative = half * cube.width[i] / (1 if cube.logged[i] else abs(value) or 1e-300)
        links = np.abs(correlations[i]) * (np.arange(len(names)) != i)
        room = min(point[i], 1 - point[i])
        if room * max(effect[i], 1) < 1e-3 and effect[i] > 1e-5:
            doubts.append(
                f"{name} is on its bound: the data push it to {value:.3g}, so the intervals mean "
                "little. Widen the bound if that is plausible. If not, doubt the model."
            )
        if links.max() > 0.99 and relative > 0.2 and effect[i] > 1e-5:
            doubts.append(
                f"{name} is not identified: a change in {names[links.argmax()]} makes up for it "
                f"(correlation {correlations[i, links.argmax()]:.4f}). Hold one at a known value."
            )
        elif half > 0.5 or cube.logged[i] and relative > np.log(10) / 2:
            doubts.append(f"{name} is not identified: the data hardly narrow it. Hold it fixed.")
    return reach * max(scatter, 1e-300), correlations, doubts
