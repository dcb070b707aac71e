"""Every feasible equilibrium of a model."""

from dataclasses import dataclass

import numpy as np

from ..core.model import Model, require_model, require_stirred
from ..core.structure import Array, Structure, has_steady_rates, structure
from ..core.validate import number, warn
from ..solvers.run import Snapshot
from .search import communities
from .stability import Spectrum, eigenvalues, is_stable, stability_in_words


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A state that does not change, with its `eigenvalues`, largest real part first."""

    state: Snapshot
    eigenvalues: Spectrum

    @property
    def stable(self) -> bool:
        """Whether every small disturbance dies away."""
        return is_stable(self.eigenvalues)

    def __repr__(self) -> str:
        amounts = ", ".join(f"{name} = {value:.6g}" for name, value in self.state.items())
        return f"<{stability_in_words(self.eigenvalues)} equilibrium: {amounts}>"


def equilibria(model: Model, *, total: float | None = None) -> list[Equilibrium]:
    """Every feasible equilibrium, from the emptiest community to the fullest.

    A closed model needs `total`, the sum of its states, or the weighted sum that it conserves.
    The search starts a root-finder from many points in each community of populations.
    """
    shape = steady_structure(model, total)
    found = []
    for face, isolated, on_a_line in communities(shape):
        if on_a_line:
            warn(
                f"The equilibria of {', '.join(model.states[i] for i in face.free)} form a line, "
                "not a point, so the start decides where a run ends. One of them stands for all. "
                + line_cure(shape)
            )
        found += [equilibrium_at(model, state, shape) for state in isolated + on_a_line[:1]]
    return found


def line_cure(shape: Structure) -> str:
    """How to get separate equilibria in place of a line of them."""
    if len(shape.totals) < 2:
        return "Make the populations differ, or give each a loss, to get separate equilibria."
    return (
        f"The model conserves {' and '.join(map(shape.in_words, shape.totals))}. Make all but one "
        "of these totals a parameter, and compute one of its states from it."
    )


def equilibrium_at(model: Model, state: Array, shape: Structure) -> Equilibrium:
    """Describe a state that is known to be an equilibrium."""
    named = Snapshot(model, dict(zip(model.states, state.tolist(), strict=True)))
    return Equilibrium(named, eigenvalues(model, state, shape))


def unforced_structure(model: Model) -> Structure:
    """The structure of a model that can have equilibria."""
    require_model(model)
    require_stirred(model)
    shape = structure(model)
    if not has_steady_rates(model, shape.scales):
        raise ValueError(
            f"{type(model).__name__} is forced: its rates change with time, so it has no "
            "equilibria. Use plab.yearly_cycle or plab.simulate, switch the forcing off, or give "
            "it a method steady_rates(self, state) for fixed conditions."
        )
    return shape


def steady_structure(model: Model, total: float | None) -> Structure:
    """The same, with the `total` that a closed model needs and an open one cannot use."""
    shape, title = unforced_structure(model), type(model).__name__
    if shape.weights is None:
        if total is not None:
            cure = line_cure(shape) if len(shape.totals) else "Leave total out."
            raise ValueError(f"{title}'s start does not set its total. {cure}")
        return shape
    if total is None:
        raise ValueError(
            f"{title} conserves {shape.in_words(shape.weights)}, so its equilibria depend on that "
            "sum. Give it, as in total=2.0."
        )
    any_sign = (shape.weights < 0).any() or shape.weights[shape.signed].any()
    return shape.at(model, number("total", total, positive=not any_sign))


def require_same_total(shape: Structure, other: Model, parameter: str) -> None:
    """Raise if a parameter changes what is conserved, so that one `total` means many things."""
    totals = unforced_structure(other).totals
    if totals.shape != shape.totals.shape or not np.allclose(totals, shape.totals, 1e-7, 0):
        raise ValueError(
            f"What {type(other).__name__} conserves changes with {parameter}. Make the total a "
            "parameter, and compute one of the states from it."
        )
