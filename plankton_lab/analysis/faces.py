"""The equilibrium conditions for one community: a choice of which populations are present.

A present population's equation is divided by the population. That removes the solution at zero,
so the equilibria of different communities never get in each other's way.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.model import Model
from ..core.scales import root_like_limit
from ..core.structure import Array, Structure, derived_sizes
from .stability import steady_rates


@dataclass(frozen=True)
class Face:
    """The part of the state space in which the `absent` populations are zero."""

    shape: Structure
    absent: frozenset[int]

    @cached_property
    def free(self) -> list[int]:
        return [i for i in range(len(self.shape.signed)) if i not in self.absent]

    @cached_property
    def present(self) -> list[int]:
        return [i for i in self.shape.populations if i not in self.absent]

    @cached_property
    def counted(self) -> list[int]:
        """The states of a total. The others imply the first one's equation, so it gives way."""
        weights = self.shape.weights
        counted = [] if weights is None else [i for i in self.free if weights[i]]
        return sorted(counted, key=self.present.__contains__)

    @cached_property
    def _rare(self) -> list[tuple[int, float]]:
        return [(i, float(1e-6 * self.shape.fine[i])) for i in self.present]

    @cached_property
    def _derived_sizes(self) -> dict[str, float]:
        return derived_sizes(self.shape.model, self.shape.sizes.tolist())

    def state(self, unknowns: Array) -> Array:
        state = np.zeros(len(self.shape.signed))
        state[self.free] = unknowns
        return state

    def residual(self, model: Model, total: float | None, unknowns: Array) -> Array:
        """Zero at an equilibrium."""
        state = self.state(unknowns)
        rates = steady_rates(model, state)
        for i, rare in self._rare:
            x = state[i]
            rates[i] = rates[i] / x if abs(x) > rare else growth_per_head(model, state, i, rare)
        if total is not None and self.shape.weights is not None:
            rates[self.counted[0]] = state @ self.shape.weights - total
        return rates[self.free]

    def margin(self, model: Model, state: Array, sizes: Array) -> float:
        """How far the state is inside the feasible region, in `sizes`; negative outside it."""
        derived = model.derived(state.tolist())
        shares = [amount / self._derived_sizes[name] for name, amount in derived.items()]
        shares += [state[i] / sizes[i] for i in self.free if not self.shape.signed[i]]
        return float(min(shares, default=1.0))


def growth_per_head(model: Model, state: Array, index: int, rare: float) -> float:
    """A population's rate divided by its size, continued smoothly from `rare` through zero."""

    def at(amount: float) -> float:
        changed = state.copy()
        changed[index] = amount
        return steady_rates(model, changed)[index] / amount

    if abs(state[index]) > rare:
        return at(state[index])
    near, far = at(rare), at(2 * rare)
    if np.isfinite(limit := root_like_limit(at(4 * rare), near, at(rare / 4), at(rare / 16))):
        return at(state[index]) if state[index] > 1e-200 else float(limit)
    return near + (far - near) * (state[index] - rare) / rare
