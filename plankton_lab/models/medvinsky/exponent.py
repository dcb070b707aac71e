"""The twin runs that give the Lyapunov exponent of the lattice, or of one cell of it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...analysis.chaos import Twins, first_gap, twins_of
from ...core.model import Model
from ...core.structure import Array
from ...solvers.inputs import start_values
from .equations import Scheffer, TwoHabitats, require_published_equations
from .lattice import PUBLISHED_STEP, Lattice, start_profiles

# One cell is cheap, so it can afford a step at which Euler's error no longer shows.
_ONE_CELL_STEP = 0.001


@twins_of.register
def _twins(
    model: Scheffer, start: Mapping[str, Any], transient: float, t_end: float, step: float | None
) -> Twins:
    if isinstance(model, TwoHabitats):
        step, profiles = step or PUBLISHED_STEP, start_profiles(model, start)
    elif model.delay or step:
        step, profiles = step or _ONE_CELL_STEP, np.array(start_values(model, start))[:, None]
    else:
        return twins_of.dispatch(Model)(model, start, transient, t_end, step)
    require_published_equations(model)
    lattice = Lattice(model, step)
    if t_end - transient < 100 * step:
        raise ValueError("The run after the transient is too short to measure. Raise t_end.")
    return _LatticeTwins(lattice, profiles)


class _LatticeTwins:
    size = 1e-7

    def __init__(self, lattice: Lattice, profiles: Array) -> None:
        self.lattice, self.run = lattice, lattice.after_steady_past(profiles)
        self.gap = np.zeros_like(self.run)
        self.gap[:2] = first_gap(profiles.shape)
        self.gap *= self.size / self.length(self.gap)

    def length(self, gap: Array) -> float:
        """Of p, h and the root-mean-square past. Row 2 only sums the rows below it."""
        squares = np.einsum("ij,ij->i", gap, gap)
        return math.sqrt(squares[0] + squares[1] + squares[3:].mean())

    def advanced(self, begin: float, end: float) -> tuple[Array, Array]:
        # Rounding in the running sum never decays, and would pass for an exponent of zero.
        self.gap[2] = self.gap[4:].sum(axis=0)
        run, twin = self.run.copy(), self.run + self.gap
        np.abs(twin[:2], out=twin[:2])
        first, last = (round(t / self.lattice.step) for t in (begin, end))
        self.lattice.advance_twins(run, twin, first, last)
        return run, twin - run
