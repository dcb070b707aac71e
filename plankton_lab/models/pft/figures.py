"""The state space of two prey and a grazer, and a survey's invasion rates."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.validate import unknown_name
from ...display.plot import draw
from ...display.style import axes_or_new, colour, grey, with_unit
from ...solvers.run import Run
from .critical_points import CriticalPoints
from .survey import RATE_EDGES, Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Trajectories belong to no one state, so they keep clear of the states' colours.
_SHADES = ("0.45", "#E69F00", "#56B4E9")


@draw.register(CriticalPoints)
def _draw_state_space(
    points: CriticalPoints,
    ax: Axes | None,
    *,
    runs: Run | Sequence[Run] = (),
    face: tuple[str, str] | None = None,
) -> Axes:
    model, names = points.model, face or points.populations
    if face is not None and (isinstance(face, str) or not len(face) == len(set(face)) == 2):
        raise ValueError(f'face must name two populations, as in ("P1", "Z"), not {face!r}.')
    for name in names:
        if name not in points.populations:
            raise ValueError(unknown_name("population", name, points.populations))
    empty = points["O"].state
    total = sum(empty.values()) + sum(model.derived([*empty.values()]).values())
    axes: Any = axes_or_new(ax, (4.6, 4.2)) if face else _space(ax, points, total)
    if face:
        axes.plot([0, total], [total, 0], "--", color=grey(0.6), linewidth=1)
        axes.set_ymargin(0.1)  # room for the letters
    for run, shade in zip([runs] if isinstance(runs, Run) else runs, cycle(_SHADES), strict=False):
        path = np.array([run[name] for name in names])
        axes.plot(*path, color=shade, linewidth=0.9)
        axes.plot(*path[:, :1], "s", color=shade, markersize=4)
    for letter, point in points.items():
        if not any(point.state[name] for name in points.populations if name not in names):
            place = np.array([point.state[name] for name in names])
            fill = grey(0 if point.stable else 1)
            axes.plot(*place[:, None], "o", color=grey(0), markerfacecolor=fill, zorder=5)
            spot = place + np.eye(len(place))[-1] * 0.045 * total
            if letter == "O" and not face:  # runs crowd above the far corner, and the floor is free
                spot = np.array([0.04, 0.1, -0.08]) * total
            axes.text(*spot, letter, ha="center", fontweight="bold", fontsize=11, zorder=6)
    axes.set(**{
        f"{axis}label": with_unit(name, model.unit) for axis, name in zip("xyz", names, strict=False)
    })  # fmt: skip
    return axes


def _space(ax: Any, points: CriticalPoints, total: float) -> Any:
    """Three-dimensional axes that show the feasible pyramid, with its two walls tinted."""
    import matplotlib.pyplot as plt
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    if ax is None:
        ax = plt.figure(figsize=(6.4, 6.4)).add_axes((0, 0, 1, 1), projection="3d")
    elif ax.name != "3d":
        raise ValueError('Give axes made with projection="3d", or choose a face=("P1", "Z").')
    corners = np.vstack([np.zeros(3), total * np.eye(3)])
    for edge in combinations(corners, 2):
        ax.plot(*np.transpose(edge), color=grey(0.6), linewidth=0.8)
    for i, prey in enumerate(points.populations[:2], 1):
        tint = colour(points.model, prey)
        ax.add_collection3d(Poly3DCollection([corners[[0, i, 3]]], facecolor=tint, alpha=0.12))
    # Matplotlib's own axes run along the near edges of the box, far from the edges that they measure.
    ax.set_axis_off()
    for corner, name in zip(corners[1:], points.populations, strict=True):
        ax.quiver(0, 0, 0, *1.15 * corner, color=grey(0.2), linewidth=1, arrow_length_ratio=0.04)
        ax.text(*1.22 * corner, name, ha="center", va="center", fontsize=12)
    extent = with_unit(f"Each edge from O runs from 0 to {total:g}", points.model.unit)
    ax.text2D(0.5, 0.2, extent, ha="center", transform=ax.transAxes)
    ax.set(xlim=(0, total), ylim=(0, total), zlim=(0, total))
    ax.computed_zorder = False
    ax.view_init(elev=20, azim=40)
    ax.set_box_aspect(None, zoom=0.82)
    return ax


@draw.register(Survey)
def _draw_survey(survey: Survey, ax: Axes | None) -> Axes:
    shares = {kind: survey.share(kind)[0] for kind in ("bona fide", "pseudo", "non-PFT")}
    ax = axes_or_new(ax, (6.6, 5.2))
    counts = np.ma.masked_equal(survey._histogram.T, 0)
    mesh = ax.pcolormesh(RATE_EDGES, RATE_EDGES, counts, norm="log", cmap="viridis")
    ax.figure.colorbar(mesh, ax=ax, label="sets in the cell")
    ax.axhline(0, color=grey(0), linewidth=1)
    ax.axvline(0, color=grey(0), linewidth=1)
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
