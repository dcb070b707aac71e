"""Figures of how rare coexistence is: each parameter's window, and a survey's invasion rates."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..analysis.sensitivity import Windows
from ..models.pft.survey import RATE_EDGES, Survey
from .plot import draw
from .style import axes_or_new, legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = {"transcritical": ("s", "a population is lost"), "hopf": ("o", "Hopf point")}


@draw.register(Windows)
def _draw_windows(windows: Windows, ax: Axes | None) -> Axes:
    own_figure = ax is None
    ax = axes_or_new(ax, (7.6, 1.2 + 0.3 * len(windows)))
    for row, window in enumerate(windows.values()):
        # Dividing by the mean makes each bar as long as the number that ranks it.
        mean = (abs(window.low) + abs(window.high)) / 2
        ax.barh(row, window.width, 0.55, window.low / mean, color="0.8")
        ax.plot(window.value / mean, row, "k|", markersize=12, label="present value")
        for point in window.points:
            marker, label = _MARKERS.get(point.kind, ("^", point.kind))
            # A Hopf point often lies within a hair of an end, so it sits on the bar's edge.
            height = row - 0.33 * (point.kind == "hopf")
            ax.plot(point.value / mean, height, f"k{marker}", mfc="white", ms=5, label=label)
    ax.set_yticks(range(len(windows)), list(windows))
    ax.use_sticky_edges = False
    ax.invert_yaxis()
    ax.set_xlabel("parameter / mean of its range")
    legend(ax, beside=own_figure)
    return ax


@draw.register(Survey)
def _draw_survey(survey: Survey, ax: Axes | None) -> Axes:
    shares = {kind: survey.share(kind)[0] for kind in ("bona fide", "pseudo", "non-PFT")}
    ax = axes_or_new(ax, (6.6, 5.2))
    counts = np.ma.masked_equal(survey._histogram.T, 0)
    mesh = ax.pcolormesh(RATE_EDGES, RATE_EDGES, counts, norm="log", cmap="viridis")
    ax.figure.colorbar(mesh, ax=ax, label="sets in the cell")
    ax.axhline(0, color="black", linewidth=1)
    ax.axvline(0, color="black", linewidth=1)
    for x, y, label in [
        (0.97, 0.97, f"bona fide\n{shares['bona fide']:.2%}"),
        (0.03, 0.03, f"pseudo\n{shares['pseudo']:.1%}"),
        (0.03, 0.97, "non-PFT: P1 wins"),
        (0.99, 0.03, "non-PFT: P2 wins"),
    ]:
        ax.text(
            x, y, label, transform=ax.transAxes, rotation=90 if x > 0.5 > y else 0,
            ha="right" if x > 0.5 else "left", va="top" if y > 0.5 else "bottom",
        )  # fmt: skip
    ax.set_xlabel(r"$\lambda_D$, growth of rare P2 (μ₁)")
    ax.set_ylabel(r"$\lambda_F$, growth of rare P1 (μ₁)")
    ax.set_title(f"{survey.valid:,} valid sets (our reconstruction and box)", fontsize="medium")
    return ax
