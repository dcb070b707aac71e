"""The succession diagram."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...display.plot import draw
from ...display.style import axes_or_new, colour, grey, legend, parameter_label
from .succession import Succession

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@draw.register(Succession)
def _draw_succession(diagram: Succession, ax: Axes | None) -> Axes:
    model, values, own_figure = diagram.model, diagram.values, ax is None
    ax = axes_or_new(ax, (7.6, 4.4))
    autumn = values if diagram.parameter == "season" else model.parameters["season"] + 0 * values
    ax.fill_between(values, autumn, 1, color=grey(0.85), linewidth=0, label="winter")
    starts = np.array(list(diagram.times.values()))
    for name, start in diagram.times.items():
        if np.isnan(start).all():
            continue
        end = np.where(starts > start, starts, autumn).min(axis=0)
        shade, label = colour(model, name), "P alone" if name == "P" else f"P with {name}"
        ax.fill_between(values, start, end, color=shade, alpha=0.35, linewidth=0, label=label)
        ax.plot(values, start, color=shade)
    if diagram.cycling.any():
        ax.plot(
            values, np.where(diagram.cycling, 0.985, np.nan), color=grey(0.2), linewidth=3,
            solid_capstyle="butt", label="a grazer cycles",
        )  # fmt: skip
    for boundary in diagram.boundaries:
        ax.axvline(boundary, color=grey(0.4), linewidth=0.7, linestyle=":")
    ax.set(xlim=(values[0], values[-1]), ylim=(0, 1), ylabel="time of year (years)")
    ax.set_xlabel(parameter_label(model, diagram.parameter))
    legend(ax, beside=own_figure)
    return ax
