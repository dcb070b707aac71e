"""What the checks of the two labs on plankton functional types share."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from plankton_lab.models.pft.equations import PFT, grazed_state
from plankton_lab.workbook.authoring import Draw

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


def wall_state(x: Any) -> tuple[Any, Any, Any, Any]:
    """`grazed_state` for parameters named as in WALL."""
    as_second = {f"{name}2": getattr(x, name) for name in WALL[:-1]}
    return grazed_state(SimpleNamespace(**as_second, sigma_z=x.sigma_z, crowding2=0.0), 2)


def near(model: PFT, rng: np.random.Generator, **spreads: float) -> PFT:
    """The model with some parameters moved at random, each by its share in `spreads` at most."""
    return model.replace(**{
        name: round(getattr(model, name) * rng.uniform(1 - spread, 1 + spread), 3)
        for name, spread in spreads.items()
    })  # fmt: skip
