"""Fan charts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..core.validate import whole_number
from ..solvers.stochastic import Ensemble
from .plot import draw
from .style import axes_or_new, colour, grey, legend, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PERCENTILES = (5, 25, 50, 75, 95)


@draw.register(Ensemble)
def _draw_fan(
    ensemble: Ensemble,
    ax: Axes | None,
    *,
    states: str | Sequence[str] | None = None,
    log: bool = False,
    paths: int = 0,
    phase: object = None,
) -> Axes:
    if phase is not None:
        raise ValueError("A phase plane shows one path: plab.plot(ensemble.path(0), phase=...).")
    model, own_figure = ensemble.model, ax is None
    names = [states] if isinstance(states, str) else states or ensemble.names
    series = {name: ensemble.log10(name) if log else ensemble[name] for name in names}
    paths = whole_number("paths", paths, 0, len(ensemble.crossed))
    ax = axes_or_new(ax)
    for name, values in series.items():
        shade = colour(model, name)
        running = ~np.isnan(values).all(axis=1)
        t, values = ensemble.t[running], values[running]
        percentile = np.nanpercentile if ensemble.crossed.any() else np.percentile
        with np.errstate(invalid="ignore"):  # the logarithm of an absent population
            levels = percentile(values, _PERCENTILES, axis=1)
        for low, high in ((0, 4), (1, 3)):
            ax.fill_between(t, levels[low], levels[high], color=shade, alpha=0.2, linewidth=0)
        ax.plot(t, levels[2], color=shade, label=f"{name}, median")
        if paths:
            ax.plot(t, values[:, :paths], color=shade, linewidth=0.6)
    for alpha, label in ((0.36, "middle 50%"), (0.2, "middle 90%")):
        ax.fill_between([], [], [], color=grey(0.3), alpha=alpha, linewidth=0, label=label)
    if ensemble.crossed.any():
        count = f"{ensemble.crossed.sum()} of {len(ensemble.crossed)} paths"
        ax.plot([], [], " ", label=f"{count} crossed\nzero and were stopped")
    amount = "concentration" if model.unit else "amount"
    ax.set_xlabel(with_unit("time", model.time_unit))
    ax.set_ylabel(with_unit(f"log₁₀ {amount}" if log else amount, model.unit))
    legend(ax, beside=own_figure)
    return ax
