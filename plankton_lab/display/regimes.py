"""Maps of regimes over two parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis.regimes import UNSTEADY, RegimeMap
from .plot import draw
from .style import axes_or_new, colour, grey, legend, parameter_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@draw.register(RegimeMap)
def _draw_regimes(regimes: RegimeMap, ax: Axes | None) -> Axes:
    from matplotlib.colors import to_rgb

    model, own_figure = regimes.model, ax is None
    ax = axes_or_new(ax, (7.6, 4.2))
    picture = np.empty((*regimes.regimes.shape, 3))
    spare = iter(["#332288", "#882255", "#999933", "#117733", "#88CCEE", "#AA4499"])
    taken = set()
    for regime in sorted(
        np.unique(regimes.regimes).tolist(), key=lambda r: (r == UNSTEADY, len(r))
    ):
        # A community has the colour of its last member, unless a smaller one took that.
        last = regime.split(" + ")[-1]
        if regime == UNSTEADY:
            shade: Any = grey(0.88)
        elif " or " in regime or last not in model.states or last in taken:
            shade = next(spare, grey(0))
        else:
            shade = colour(model, last)
            taken.add(last)
        picture[regimes.regimes == regime] = to_rgb(shade)
        label = regime if regime == UNSTEADY else f"stable: {regime}".replace(" or ", "\nor ")
        ax.fill_between([], [], [], color=shade, label=label)
    ax.pcolormesh(regimes.x, regimes.y, picture, shading="nearest", rasterized=True)
    ax.set(xlim=regimes.x[[0, -1]], ylim=regimes.y[[0, -1]])
    ax.set_xlabel(parameter_label(model, regimes.parameters[0]))
    ax.set_ylabel(parameter_label(model, regimes.parameters[1]))
    legend(ax, beside=own_figure)
    return ax
