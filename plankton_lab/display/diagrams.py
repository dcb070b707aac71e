"""Bifurcation diagrams."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..analysis.diagram import Diagram
from ..solvers.run import Snapshot
from .plot import draw
from .style import axes_or_new, colour, grey, legend, parameter_label, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = {"transcritical": "s", "fold": "^", "hopf": "o"}


@draw.register(Diagram)
def _draw_diagram(
    diagram: Diagram,
    ax: Axes | None,
    *,
    states: str | Sequence[str] | None = None,
    cycles: bool = True,
) -> Axes:
    model, own_figure = diagram.model, ax is None
    names = [states] if isinstance(states, str) else states or model.states
    for name in names:
        Snapshot(model, dict.fromkeys(model.states, 0.1))[name]  # a wrong name raises here
    ax = axes_or_new(ax, (7.6, 4.2))
    for name in names:
        shade = colour(model, name)
        ax.plot([], [], color=shade, linewidth=2, label=f"{name}, stable")
        for branch in diagram.branches:
            # A stable stretch reaches to the bifurcation at each of its ends.
            solid = np.convolve(branch.stable, [1, 1, 1])[1:-1] > 0
            for shown, style, width in ((solid, "-", 2.0), (~branch.stable, "--", 0.9)):
                heights = np.where(shown, branch[name], np.nan)
                ax.plot(branch.values, heights, style, color=shade, linewidth=width)
        for envelope in diagram.cycles if cycles and name in model.states else ():
            low, high = envelope.low[name], envelope.high[name]
            ax.fill_between(envelope.values, low, high, color=shade, alpha=0.15, linewidth=0)
            ax.plot(envelope.values, low, ":", envelope.values, high, ":", color=shade)
    ax.plot([], [], "--", color=grey(0.4), linewidth=0.9, label="unstable")
    if cycles and diagram.cycles:
        ax.fill_between([], [], [], color=grey(0.4), alpha=0.2, label="range of the cycle")
    for point in diagram.points:
        ax.plot(
            [point.value] * len(names), [point.state[name] for name in names],
            _MARKERS[point.kind], color=grey(0) if point.changes_stability else grey(0.6),
            markerfacecolor=grey(1), markersize=5, zorder=5,
        )  # fmt: skip
    for kind in dict.fromkeys(point.kind for point in diagram.points):
        label = "Hopf" if kind == "hopf" else kind
        ax.plot([], [], _MARKERS[kind], color=grey(0), markerfacecolor=grey(1), label=label)
    amount = names[0] if len(names) == 1 else "concentration" if model.unit else "amount"
    ax.set(xlim=diagram.span, ylabel=with_unit(amount, model.unit))
    ax.set_xlabel(parameter_label(model, diagram.parameter))
    legend(ax, beside=own_figure)
    return ax
