"""Depth against time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..core.column import Column
from ..solvers.run import Run
from .runs import draw_run_of
from .style import axes_or_new, colour, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@draw_run_of.register(Column)
def _draw_column(
    model: Column,
    run: Run,
    ax: Axes | None,
    *,
    states: str | Sequence[str] | None = None,
    log: bool = False,
    phase: tuple[str, str] | None = None,
) -> Axes:
    """A panel for each state, or on the caller's axes just one. The first panel is returned."""
    if phase is not None:
        raise ValueError(
            "A water column has no phase plane: each state has a value for each layer."
        )
    names = [states] if isinstance(states, str) else states or model.states[: 1 if ax else None]
    if ax is not None and len(names) > 1:
        raise ValueError(f'One panel shows one state of a column: give states="{names[0]}".')
    pictures = {name: run.log10(name) if log else run[name] for name in names}
    panels = [axes_or_new(ax, (7.0, 1.4 + 2.2 * len(names)))]
    if len(names) > 1:
        figure = panels.pop().figure
        figure.clear()
        panels = list(figure.subplots(len(names)))
    for panel, (name, values) in zip(panels, pictures.items(), strict=True):
        label = with_unit(f"log₁₀ {name}" if log else name, model.unit)
        if len(run.t) == 1:
            panel.plot(values[0], model.z, color=colour(model, name))
            panel.set_xlabel(f"{label} at t = {run.t[0]:g}")
        else:
            _shade(panel, model, run, values, colour(model, name), label, log)
        panel.set(ylim=(model.depth, 0), ylabel=with_unit("depth", model.depth_unit))
    return panels[0]


def _shade(
    ax: Axes, model: Column, run: Run, values: np.ndarray, shade: str, label: str, log: bool
) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    shades = LinearSegmentedColormap.from_list(label, ["white", shade, "black"])
    times = np.concatenate([run.t[:1], (run.t[1:] + run.t[:-1]) / 2, run.t[-1:]])
    if log:  # the far tails would take up the whole scale
        values = np.maximum(values, values.max() - 10)
    depths = model.dz * np.arange(model.layers + 1)
    ax.figure.colorbar(ax.pcolorfast(times, depths, values.T, cmap=shades), ax=ax, label=label)
    ax.set_xlabel(with_unit("time", model.time_unit))
