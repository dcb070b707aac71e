"""Observations, and a fit with its residuals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis.fitting.observations import Observations
from ..analysis.fitting.result import Fit
from .plot import draw
from .style import COLOURS, colour, grey, legend, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Names = str | Sequence[str] | None
_DOTS: dict[str, Any] = {"marker": "o", "markersize": 3.5, "linestyle": ""}


@draw.register(Observations)
def _draw_data(
    data: Observations, ax: Axes | None, *, states: Names = None, log: bool = False
) -> Axes:
    names = [states] if isinstance(states, str) else states or data.names
    panels = _panels(ax, len(names))
    for index, (name, panel) in enumerate(zip(names, panels, strict=True)):
        shade = COLOURS.get(name, grey(0.3) if ax is None else f"C{index}")
        panel.plot(data.t, data[name], color=shade, label=name, **_DOTS)
        label = _label(data, name) if ax is None or len(names) == 1 else "observed"
        panel.set(ylabel=label, yscale="log" if log else panel.get_yscale())
    panels[-1].set_xlabel(
        f"days since {data.origin:%Y-%m-%d}" if data.origin else _label(data, "t")
    )
    if ax is not None:
        legend(ax, beside=False)
    return panels[0]


@draw.register(Fit)
def _draw_fit(fit: Fit, ax: Axes | None, *, states: Names = None) -> Axes:
    """A panel for each series and one of residuals; on the caller's axes, just the series."""
    data, misfit = fit.data, fit._misfit
    names = [states] if isinstance(states, str) else states or list(fit.residuals)
    run = misfit.run(fit.parameters, np.union1d(np.linspace(data.t[0], data.t[-1], 1000), data.t))
    *panels, below = _panels(ax, len(names) + 1)
    for name, panel in zip(names, panels, strict=True):
        shade = colour(fit.model, name)
        panel.plot(data.t, data[name], color=shade, label=f"{name} observed", **_DOTS)
        if (curve := misfit.modelled(run, name)).ndim == 1:
            panel.plot(run.t, curve, color=shade, label=f"{name} fitted")
        else:  # observations at several depths, to which no one curve belongs
            paired = misfit.paired(misfit.run(fit.parameters, misfit.times), name)
            panel.plot(data.t, paired, "_", color=grey(0), label=f"{name} fitted")
        unit = fit.model.unit if name in fit.model.states else ""
        label = _label(data, name, unit) if ax is None or len(names) == 1 else "amount"
        panel.set(ylabel=label, yscale="log" if name in misfit.logged else "linear")
        legend(panel, beside=ax is None)
        if ax is None:
            below.plot(data.t, fit.residuals[name], color=shade, label=name, **_DOTS)
    if ax is None:
        below.axhline(0, color=grey(0.5), linewidth=1)
        below.set_ylabel("ln(model / observed)" if {*names} <= {*misfit.logged} else "residual")
        legend(below, beside=True)
    below.set_xlabel(with_unit("time", fit.model.time_unit))
    return panels[0]


def _panels(ax: Axes | None, count: int) -> list[Axes]:
    """One panel above another, since series seldom share a unit; or the caller's axes for all."""
    if ax is not None:
        return [ax] * count
    import matplotlib.pyplot as plt

    figure = plt.figure(figsize=(8.0, 0.8 + 1.7 * count), layout="constrained")
    return list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])


def _label(data: Observations, name: str, unit: str = "") -> str:
    """A file's heading is shown as it is, never as mathematics."""
    heading = data.labels.get(name, with_unit("time" if name == "t" else name, unit))
    return heading.replace("$", r"\$").replace(" (", "\n(", name != "t" and len(heading) > 20)
