"""Box-and-arrow pictures of a model's flows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..core.validate import unknown_name
from .style import COLOURS, axes_or_new, grey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INCHES_PER_UNIT = 2.2


def box_diagram(
    boxes: Mapping[str, tuple[float, float]],
    flows: Sequence[tuple[str, str, str]],
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw `boxes` at their (x, y), about 1 apart, and `flows` as (source, target, label).

    A box named like one of the course's states gets its colour. Any other is plain text, which
    suits the world outside an open system. Flows between the same two boxes bend apart.
    """
    for name in {name for flow in flows for name in flow[:2]} - boxes.keys():
        raise ValueError(unknown_name("box", name, boxes))
    places = np.array(list(boxes.values()), dtype=float)
    low, high = places.min(axis=0) - (0.4, 0.3), places.max(axis=0) + (0.4, 0.3)
    ax = axes_or_new(ax, tuple(_INCHES_PER_UNIT * (high - low)))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    drawn = {}
    for name, (x, y) in boxes.items():
        pool = name in COLOURS
        drawn[name] = ax.text(
            x, y, name, ha="center", va="center", color="white" if pool else grey(0.25),
            fontsize=17 if pool else 11, fontweight="bold" if pool else "normal",
            bbox={"boxstyle": "round,pad=0.6", "fc": COLOURS.get(name, grey(0.93)), "ec": "none"},
        )  # fmt: skip
    for index, (source, target, label) in enumerate(flows):
        shared = sum({source, target} == {*flow[:2]} for flow in flows) > 1
        repeats = sum((source, target) == flow[:2] for flow in flows[:index])
        bend = (0.3 + 0.4 * repeats) if shared else 0.0
        begin, end = np.array(boxes[source]), np.array(boxes[target])
        ax.annotate(
            "", boxes[target], boxes[source],
            arrowprops={
                "arrowstyle": "-|>", "color": grey(0.25), "linewidth": 1.4, "mutation_scale": 16,
                "connectionstyle": f"arc3,rad={-bend}", "shrinkA": 3, "shrinkB": 3,
                "patchA": drawn[source].get_bbox_patch(), "patchB": drawn[target].get_bbox_patch(),
            },
        )  # fmt: skip
        left = np.array([begin[1] - end[1], end[0] - begin[0]])
        x, y = (begin + end) / 2 + left * bend / 2
        backing = {"fc": grey(1), "ec": "none", "pad": 1.5}
        ax.text(x, y, label, ha="center", va="center", fontsize=9.5, bbox=backing)
    return ax
