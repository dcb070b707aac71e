"""What the checks of the two labs on plankton functional types share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from plankton_lab import PFT
from plankton_lab.workbook.authoring import Draw, Inputs, Parameters, random_model

BOX = {
    "mu2": (0.5, 1.5), "k1": (0.05, 1.0), "k2": (0.05, 1.0), "phi1": (0.5, 4.0), "phi2": (0.5, 4.0),
    "eps1": (0.0, 3.0), "eps2": (0.0, 3.0), "sigma1": (0.01, 0.2), "sigma2": (0.01, 0.2),
    "psi1": (0.2, 0.7), "psi2": (0.2, 0.7), "sigma_z": (0.05, 0.4),
}  # fmt: skip
# One type and the grazer, in the order of the exercises' arguments.
WALL = ("mu", "k", "phi", "eps", "sigma", "psi", "sigma_z")


def water_where_p2_loses(draw: Draw) -> dict[str, float]:
    """Changes to the default community that leave D stable and make P1 the winner."""
    return {
        "mu2": draw(0.62, 0.82),
        "k2": draw(0.06, 0.1),
        "phi2": draw(3.8, 4.0),
        "sigma_z": draw(0.23, 0.26),
    }


def monod(N: Any, mu: Any, k: Any) -> Any:
    return mu * N / (N + k)


def wall_of(p: Any, i: int) -> Inputs:
    """The parameters of type `i` and the grazer, named as in WALL."""
    own = {name: getattr(p, f"{name}{i}", 1.0) for name in WALL[:-1]}  # mu1 is 1
    return Inputs(**own, sigma_z=p.sigma_z)


def wall_state(x: Any, crowding: float = 0.0) -> tuple[Any, Any, Any, Any]:
    """N, P and Z where one type lives with the grazer, and whether that is feasible."""
    with np.errstate(all="ignore"):
        P = np.divide(x.sigma_z, (1 - x.psi) * x.phi - x.sigma_z * x.eps)
        g = x.phi / (1 + x.eps * P)
        losses = g * (1 - P) + x.sigma + crowding * P
        b = x.mu - losses + g * x.k
        N = (np.sqrt(b * b + 4 * g * x.k * losses) - b) / (2 * g)
        Z = 1 - P - N
        return N, P, Z, (P > 0) & (P < 1) & (Z > 0)


def near(model: PFT, **spreads: float) -> Callable[[np.random.Generator], PFT]:
    """An input: the model with some parameters moved at random, each by its share at most."""
    values = model.parameters
    ranges = {k: (values[k] * (1 - share), values[k] * (1 + share)) for k, share in spreads.items()}
    return random_model(model.replace, ranges)


def without_one(water: Parameters) -> list[tuple[PFT, str]]:
    """The bays that come of forgetting one of the water's values, each with its diagnosis."""
    return [
        (
            PFT(**{name: value for name, value in vars(water).items() if name != forgotten}),
            f"Your model has the default `{forgotten}`. It needs all four values in `water`.",
        )
        for forgotten in vars(water)
    ]
