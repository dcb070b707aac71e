"""The space-time picture of a run of TwoHabitats."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...core.model import require_stirred
from ...display.runs import draw_run_of
from ...display.style import axes_or_new, colour, grey, with_unit
from ...solvers.run import Run
from .equations import TwoHabitats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@draw_run_of.register(TwoHabitats)
def _space_time(
    model: TwoHabitats,
    run: Run,
    ax: Axes | None,
    *,
    states: str | Sequence[str] | None = None,
    log: bool = False,
    phase: tuple[str, str] | None = None,
) -> Axes:
    """One state as shades of its colour, with the cells across and time upward."""
    from matplotlib.colors import LinearSegmentedColormap

    if phase is not None:
        require_stirred(model)
    name, *others = [states] if isinstance(states, str) else states or ["h"]
    if others:
        raise ValueError('A space-time picture shows one state: give states="p" or states="h".')
    values = run.log10(name) if log else run[name]
    cells, amount = values.shape[1], with_unit(f"log₁₀ {name}" if log else name, model.unit)
    ax = axes_or_new(ax, (7.0, 4.2))
    shade = colour(model, name)
    if len(run.t) == 1:
        ax.plot(np.arange(cells) + 0.5, values[0], ".-", color=shade)
        ax.set_ylabel(f"{amount} at t = {run.t[0]:g}")
    else:
        shades = LinearSegmentedColormap.from_list(name, ["white", shade, "black"])
        edges = np.concatenate([run.t[:1], (run.t[1:] + run.t[:-1]) / 2, run.t[-1:]])
        picture = ax.pcolorfast(np.arange(cells + 1), edges, values, cmap=shades)
        ax.figure.colorbar(picture, ax=ax, label=amount)
        ax.set_ylabel(with_unit("time", model.time_unit))
    ax.axvline(cells // 2, color=grey(0), linestyle="--", linewidth=1)
    ax.set(xlim=(0, cells), xlabel="position x (cells); fish on the left")
    return ax
