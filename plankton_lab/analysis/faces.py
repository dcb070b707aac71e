"""The equilibrium conditions for one community: a choice of which populations are present.

A present population's equation is divided by the population. That removes the solution at zero,
so the equilibria of different communities never get in each other's way.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ..core.model import Model
from ..core.structure import Array, Structure
from .stability import steady_rates


@dataclass(frozen=True)
class Face:
    """The part of the state space in which the `absent` populations are zero."""

    size: int
    structure: Structure
    absent: frozenset[int]

    @cached_property
    def free(self) -> list[int]:
        return [i for i in range(self.size) if i not in self.absent]

    @cached_property
    def present(self) -> list[int]:
        return [i for i in self.structure.populations if i not in self.absent]

    @cached_property
    def _implied(self) -> int:
        """In a closed model, the equation that the others imply; the total takes its place."""
        return next((i for i in self.free if i not in self.present), self.free[0])

    def state(self, unknowns: Array) -> Array:
        state = np.zeros(self.size)
        state[self.free] = unknowns
        return state

    def residual(self, model: Model, total: float | None, unknowns: Array) -> Array:
        """Zero at an equilibrium."""
        state = self.state(unknowns)
        rates = steady_rates(model, state)
        for i in self.present:
            amount = state[i]
            rates[i] = rates[i] / amount if abs(amount) > 1e-6 else growth_per_head(model, state, i)
        if total is not None:
            rates[self._implied] = sum(state.tolist()) - total
        return rates[self.free]


def growth_per_head(model: Model, state: Array, index: int) -> float:
    """A population's rate divided by its size, continued smoothly through zero."""
    rare = 1e-6 * (min(float(np.abs(state).max()), 1.0) or 1.0)

    def at(amount: float) -> float:
        changed = state.copy()
        changed[index] = amount
        return steady_rates(model, changed)[index] / amount

    if abs(state[index]) > rare:
        return at(state[index])
    near, far = at(rare), at(2 * rare)
    return near + (far - near) * (state[index] - rare) / rare


def faces(model: Model, structure: Structure) -> Iterator[Face]:
    """Every community, the emptiest first."""
    size = len(model.states)
    for count in range(len(structure.populations), -1, -1):
        if count < size or not structure.conserved:
            for absent in combinations(structure.populations, count):
                yield Face(size, structure, frozenset(absent))


def margin(model: Model, state: Array, free: list[int]) -> float:
    """How far the state is inside the feasible region; negative outside it."""
    amounts = [*model.derived(state.tolist()).values(), *([] if model.signed else state[free])]
    return float(min(amounts, default=1.0))
