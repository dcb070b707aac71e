"""Time series and phase planes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch
from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis.cycles import Cycle
from ..analysis.equilibria import equilibria
from ..analysis.stability import stability_in_words
from ..core.model import Model
from ..core.past import has_delay
from ..core.structure import Structure, has_steady_rates, on_arrays, structure
from ..solvers.run import Run
from .plot import draw
from .style import axes_or_new, colour, grey, legend, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@draw.register(Run)
def draw_run(run: Run, ax: Axes | None, **options: Any) -> Axes:
    return draw_run_of(run.model, run, ax, **options)


@singledispatch
def draw_run_of(
    model: Model,
    run: Run,
    ax: Axes | None,
    *,
    states: str | Sequence[str] | None = None,
    log: bool = False,
    phase: tuple[str, str] | None = None,
) -> Axes:
    """The figure of a run. A kind of model with a figure of its own registers it here."""
    own_figure = ax is None
    if phase is None:
        names = [states] if isinstance(states, str) else states or run.names
        series = {name: run.log10(name) if log else run[name] for name in names}
        ax = axes_or_new(ax)
        for name, values in series.items():
            ax.plot(run.t, values, color=colour(run.model, name), label=name)
        amount = "concentration" if run.model.unit else "amount"
        ax.set_xlabel(with_unit("time", run.model.time_unit))
        ax.set_ylabel(with_unit(f"log₁₀ {amount}" if log else amount, run.model.unit))
    else:
        if states is not None or log:
            raise ValueError("A phase plane takes neither states= nor log=. Give phase= alone.")
        if len(phase) != 2 or phase[0] == phase[1]:
            raise ValueError(f'phase must name two states, as in ("P", "Z"), not {phase!r}.')
        ax = _phase_plane(run, ax, *phase)
    legend(ax, beside=own_figure)
    return ax


@draw.register(Cycle)
def _draw_cycle(cycle: Cycle, ax: Axes | None, **options: object) -> Axes:
    return draw(cycle.run, ax, **options)


def _phase_plane(run: Run, ax: Axes | None, across: str, up: str) -> Axes:
    model, x, y = run.model, run[across], run[up]
    ax = axes_or_new(ax, (6.8, 4.2))
    ax.plot(x, y, color=grey(0.25), linewidth=1, label="trajectory")
    ax.plot(x[0], y[0], "s", color=grey(0.25), markersize=5, label="start", zorder=4)
    travelled = np.cumsum(np.hypot(*(np.diff(v) / (np.ptp(v) or 1.0) for v in (x, y))))
    if len(travelled) > 20 and travelled[-1] > 0:
        i = np.searchsorted(travelled, min(0.5, travelled[-1] / 2))
        arrow = {"arrowstyle": "-|>", "color": grey(0.25), "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (x[i + 1], y[i + 1]), (x[i], y[i]), arrowprops=arrow, fontsize=16)
    ax.set_xlabel(with_unit(across, model.unit))
    ax.set_ylabel(with_unit(up, model.unit))
    first = [float(run[name][0]) for name in model.states]
    shape = structure(model, first)
    third = [i for i, name in enumerate(model.states) if name not in (across, up)]
    is_steady = has_steady_rates(model)
    # Nullclines are curves only where the two axes fix the whole state.
    fixed = len(model.states) == 2 + len(third) == 2 + len(shape.totals)
    if is_steady and fixed and (not third or len(third) == 1 and shape.totals[0, third[0]]):
        total = float(shape.totals[0] @ first) if third else None
        for point in equilibria(model, total=total):
            ax.plot(
                point.state[across], point.state[up], "o", color=grey(0), zorder=5,
                markerfacecolor=grey(0) if point.stable else grey(1),
                label=f"{stability_in_words(point.eigenvalues)} equilibrium",
            )  # fmt: skip
        _nullclines(shape, ax, across, up, total)
    return ax


def _nullclines(shape: Structure, ax: Axes, across: str, up: str, total: float | None) -> None:
    model, limits = shape.model, (ax.get_xlim(), ax.get_ylim())
    axes = [model.states.index(across), model.states.index(up)]
    ticks = [
        np.linspace(a if shape.signed[i] else max(a, 1e-6 * b), b, 150)
        for i, (a, b) in zip(axes, limits, strict=True)
    ]
    states = np.zeros((len(model.states), 150, 150))
    states[axes] = x, y = np.meshgrid(*ticks)
    if total is not None:
        third, weights = 3 - sum(axes), shape.totals[0]
        states[third] = (total - np.tensordot(weights, states, 1)) / weights[third]
    with np.errstate(all="ignore"):
        rates = on_arrays(model.steady_rates, states)
    outside = np.zeros(x.shape, dtype=bool)
    for amount in [*model.derived(list(states)).values(), *states[~shape.signed]]:
        outside |= amount < 0
    for name in (across, up):
        rate = np.ma.masked_array(rates[model.states.index(name)], outside)
        if rate.min() < 0 < rate.max():
            ax.contour(x, y, rate, levels=[0], colors=[colour(model, name)], linestyles="--")
            delayed = has_delay(model)
            label = f"d{name}/dt = 0{' after a steady past' if delayed else ''}"
            ax.plot([], [], "--", color=colour(model, name), label=label)
    ax.set(xlim=limits[0], ylim=limits[1])
