"""Scheffer's plankton and fish, with the delay of Medvinsky et al. (2004). Dimensionless."""

from typing import Any

import numpy as np

from ...core.model import Model, Rates, State, parameter, require_stirred
from ...core.past import Past
from ...core.structure import Array

_P_RATE = r"r p (1 - p) - g h"
_H_RATE = r"\langle g \rangle h - m h - f \frac{n h^2}{n^2 + h^2}"
_MEALS = (r"g = \frac{a p}{1 + b p}", r"\langle g \rangle = \frac{1}{T} \int_{t-T}^{t} g \, dt'")


class Scheffer(Model):
    """What the stirred sea and the patchy one share."""

    states = ("p", "h")
    unit = time_unit = "scaled"

    r: float = parameter(5.0, "r", "top growth rate of phytoplankton")
    a: float = parameter(5.0, "a", "grazers' attack rate")
    b: float = parameter(5.0, "b", "saturation of grazing")
    m: float = parameter(0.6, "m", "zooplankton mortality")
    n: float = parameter(0.4, "n", "half-saturation of fish predation", positive=True)
    f: float = parameter(0.18, "f", "fish predation")
    delay: float = parameter(0.0, "T", "maturation time")

    def meal(self, p: Any) -> Any:
        """g, the rate at which one unit of zooplankton feeds."""
        return self.a * p / (1 + self.b * p)

    def growth_per_head(self, p: Any, h: Any, mean_meal: Any, f: Any) -> tuple[Any, Any]:
        """Each rate over its population, where the fish predation is `f`."""
        return (
            self.r * (1 - p) - self.a * h / (1 + self.b * p),
            mean_meal - self.m - f * self.n * h / (self.n * self.n + h * h),
        )


class FishPlankton(Scheffer):
    """Phytoplankton p and zooplankton h under fish predation f, in a stirred sea::

        p' = r p (1 - p) - g h                         g = a p / (1 + b p)
        h' = <g> h - m h - f n h^2 / (n^2 + h^2)

    <g> is the mean of g over the last `delay` units of time. Before time 0 the sea is taken to
    have been at its starting state. As published, r = a = b = 5, m = 0.6 and n = 0.4.
    """

    equations = (f"dp/dt = {_P_RATE}", f"dh/dt = {_H_RATE}", *_MEALS)

    def rates(self, t: float, state: State, past: Past) -> Rates:  # type: ignore[override]
        p, h = state
        mean_meal = past.mean(lambda then: self.meal(then[0]), self.delay)
        p_growth, h_growth = self.growth_per_head(p, h, mean_meal, self.f)
        return p_growth * p, h_growth * h


class TwoHabitats(Scheffer):
    """`FishPlankton` in a row of unit `cells`, mixed by diffusion `d`, with no-flux ends.

    Fish live in the first half only. As published, d = 0.05 and there are 64 cells.
    `rates` are those after a steady past.
    `simulate` and `lyapunov` take Euler steps of length `step`, 0.01 unless given, and start
    from one number or one for each cell. With neither numba nor a browser they are slow.
    `plot` draws h, or `states="p"`, over space and time.
    """

    equations = (
        rf"\partial p/\partial t = {_P_RATE} + d \, \Delta p",
        rf"\partial h/\partial t = {_H_RATE} + d \, \Delta h",
        *_MEALS,
    )
    resolution = 2.0

    d: float = parameter(0.05, "d", "turbulent diffusivity")
    cells: int = parameter(64, "k", "number of cells", low=2, high=1e7, whole=True)

    @property
    def fish(self) -> Array:
        """The fish predation in each cell. An odd middle cell has none."""
        return np.where(np.arange(self.cells) < self.cells // 2, self.f, 0.0)

    def rates(self, t: float, state: State) -> Rates:
        if np.shape(state) != (2, self.cells):
            require_stirred(self)
        p, h = amounts = np.asarray(state, dtype=float)
        growth = self.growth_per_head(p, h, self.meal(p), self.fish)
        mixing = np.diff(amounts, n=2, prepend=amounts[:, :1], append=amounts[:, -1:])
        return tuple(growth * amounts + self.d * mixing)


@require_stirred.register
def _refuse_the_lattice(model: TwoHabitats) -> None:
    raise ValueError(
        f"{type(model).__name__} has a p and an h in each of {model.cells} cells, and this tool "
        "is for stirred models. Use FishPlankton for one habitat alone, or study the whole "
        "lattice with simulate and lyapunov."
    )


def require_published_equations(model: Scheffer) -> None:
    """Raise if a subclass has changed the equations that the lattice's scheme builds in."""
    parent = TwoHabitats if isinstance(model, TwoHabitats) else FishPlankton
    for name in ("states", "rates", "steady_rates", "meal", "growth_per_head"):
        if getattr(type(model), name) is not getattr(parent, name):
            raise TypeError(
                f"{type(model).__name__} changes `{name}`, but the lattice, and lyapunov with a "
                f"delay, work only with {parent.__name__}'s own equations. Change its parameters "
                "instead, or write a stepper of your own as in labs 09 and 10."
            )
