"""The course's colours and axis labels."""

from __future__ import annotations

from types import MappingProxyType
from typing import TYPE_CHECKING

from ..core.model import Model, describe

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's palette, which stays distinct in the common kinds of colour blindness.
_BLUE, _GREEN, _RED, _PURPLE = "#0072B2", "#009E73", "#D55E00", "#CC79A7"
_ORANGE, _SKY, _GREY = "#E69F00", "#56B4E9", "#777777"
# From Tol's palette: the second grazer must differ from the first in hue and in lightness.
_WINE = "#882255"

COLOURS = MappingProxyType({
    "N": _BLUE, "R": _BLUE,
    "P": _GREEN, "P1": _GREEN, "p": _GREEN, "P2": _PURPLE,
    "Z": _RED, "Z1": _RED, "h": _RED, "Z2": _WINE,
    "D": _GREY,
})  # fmt: skip

FIGURE_SIZE = (7.0, 3.8)


def colour(model: Model, name: str) -> str:
    """A state's colour: the course's own, or one that the model's other states leave free."""
    if name in COLOURS:
        return COLOURS[name]
    taken = {COLOURS.get(state) for state in model.states}
    spare = [c for c in (_GREY, _ORANGE, _SKY, _PURPLE, _BLUE, _GREEN, _RED) if c not in taken]
    others = [state for state in model.states if state not in COLOURS]
    return spare[others.index(name) % len(spare)] if name in others else _BLUE


def grey(lightness: float) -> tuple[float, ...]:
    """A shade from the colour of text (0) to that of the ground (1), so it suits a dark style too."""
    from matplotlib import colors, rcParams

    ink = colors.to_rgb(rcParams["text.color"])
    *ground, opacity = colors.to_rgba(rcParams["axes.facecolor"])
    ground = ground if opacity else [1 - part for part in ink]
    return tuple(a + lightness * (b - a) for a, b in zip(ink, ground, strict=True))


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def parameter_label(model: Model, name: str) -> str:
    """An axis label for a parameter, or for the total of a closed model."""
    if name not in model.parameters:
        return with_unit(f"total, {' + '.join(model.states)}", model.unit)
    about = describe(model, name)
    return with_unit(f"{name}, {about.meaning}" if about.meaning else name, about.unit)


def axes_or_new(ax: Axes | None, size: tuple[float, float] = FIGURE_SIZE) -> Axes:
    """The axes to draw on: those given, or a new figure's."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1]


def legend(ax: Axes, *, beside: bool) -> None:
    """One entry for each label: beside a figure of its own, or inside a panel of the caller's."""
    handles, labels = ax.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    if beside:
        ax.legend(entries.values(), entries, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    else:
        ax.legend(entries.values(), entries, fontsize="small")
