"""`plot`: the natural figure of any result. Each kind of result registers its own drawing."""

from __future__ import annotations

from functools import singledispatch
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@singledispatch
def draw(result: object, ax: Axes | None, **options: Any) -> Axes:
    raise TypeError(
        f"plot draws a result, such as that of simulate or bifurcations, not {result!r}. "
        "For arrays of your own, use matplotlib's plt.plot."
    )


def plot(result: object, *, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw a result on `ax`, or in a new figure, and return the axes.

    A run gives its time series. `states=["P", "Z"]` chooses among them, `log=True` draws their
    logarithms, and `phase=("P", "Z")` gives the phase plane with its nullclines and equilibria.
    A run in space gives a picture of one state over place and time, chosen by `states=`.
    A bifurcation diagram takes `states=` too, and `cycles=False` leaves out the cycles' envelope.
    Observations give a panel for each series, and a fit adds its curves and its residuals.
    """
    return draw(result, ax, **options)
