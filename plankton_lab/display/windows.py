"""Each parameter's window of coexistence."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..analysis.sensitivity import Windows
from .plot import draw
from .style import axes_or_new, grey, legend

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
        ax.barh(row, window.width, 0.55, window.low / mean, color=grey(0.8))
        ax.plot(window.value / mean, row, "|", color=grey(0), ms=12, label="present value")
        for point in window.points:
            marker, label = _MARKERS.get(point.kind, ("^", point.kind))
            # A Hopf point often lies within a hair of an end, so it sits on the bar's edge.
            height = row - 0.33 * (point.kind == "hopf")
            ax.plot(
                point.value / mean, height, marker, color=grey(0), mfc=grey(1), ms=5, label=label
            )
    ax.set_yticks(range(len(windows)), list(windows))
    ax.use_sticky_edges = False
    ax.invert_yaxis()
    ax.set_xlabel("parameter / mean of its range")
    legend(ax, beside=own_figure)
    return ax
