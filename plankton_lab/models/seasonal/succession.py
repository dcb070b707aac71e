"""How the order of the year changes with one parameter, by a model's own theory."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.model import Model, require_model
from ...core.structure import Array
from ...core.validate import interval

Regime = tuple[str, ...]

_GRID_POINTS = 201


@dataclass(frozen=True, eq=False)
class Succession:
    """The predicted emergence `times` of each population (NaN if absent) at a parameter's `values`.

    `regimes` lists who emerges, in order, below, between and above the `boundaries`. Where
    `cycling` is true a grazer cycles with its food, and the theory is only a rough guide.
    """

    model: Model
    parameter: str
    values: Array
    times: dict[str, Array]
    cycling: NDArray[np.bool_]
    boundaries: list[float]
    regimes: list[Regime]

    def __str__(self) -> str:
        edges = pairwise([self.values[0], *self.boundaries, self.values[-1]])
        return "\n".join(
            f"{self.parameter} from {low:.4f} to {high:.4f}: {', then '.join(regime) or 'nothing'}"
            for (low, high), regime in zip(edges, self.regimes, strict=True)
        )

    __repr__ = __str__


def succession_diagram(model: Model, parameter: str, span: tuple[float, float]) -> Succession:
    """The regimes and emergence times of a seasonal lake while `parameter` runs over `span`.

    >>> succession_diagram(SeasonalWeb(), "season", (0, 1)).boundaries
    """
    require_model(model)
    if not hasattr(model, "predicted_times"):
        raise TypeError(
            f"{type(model).__name__} has no long-period theory, as SeasonalChain and SeasonalWeb "
            "do. Measure its times instead, with yearly_cycle and emergence_times."
        )
    grid = np.linspace(*interval(parameter, span), _GRID_POINTS).tolist()

    def at(value: float) -> Any:
        return model.replace(**{parameter: value})

    lakes = {value: at(value) for value in grid}
    brackets = [
        bracket
        for low, high in pairwise(grid)
        if lakes[low].regime() != lakes[high].regime()
        for bracket in _changes(lambda value: at(value).regime(), low, high, grid[-1] - grid[0])
    ]
    lakes |= {end: at(end) for bracket in brackets for end in bracket}
    values = sorted(lakes)
    predicted = [lakes[value].predicted_times() for value in values]
    return Succession(
        model,
        parameter,
        np.array(values),
        {name: np.array([times[name] for times in predicted], float) for name in model.states},
        np.array([bool(lakes[value].cycling_grazers()) for value in values]),
        [(low + high) / 2 for low, high in brackets],
        [lakes[value].regime() for value in (grid[0], *(high for _, high in brackets))],
    )


def _changes(
    regime: Callable[[float], Regime], low: float, high: float, scale: float
) -> list[tuple[float, float]]:
    """Tight brackets round the changes of regime. Halving finds narrow regimes on the way."""
    if regime(low) == regime(high):
        return []
    middle = (low + high) / 2
    if high - low < 1e-9 * scale or middle in (low, high):
        return [(low, high)]
    return _changes(regime, low, middle, scale) + _changes(regime, middle, high, scale)
