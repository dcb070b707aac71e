"""Every feasible equilibrium of a model."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.optimize import root

from ..core.model import Model, require_model
from ..core.structure import Array, Structure, is_forced, structure
from ..core.validate import number
from ..solvers.run import Snapshot
from .faces import Face, faces, margin
from .stability import Spectrum, derivatives, eigenvalues, is_stable

_GUESSES_PER_UNKNOWN = 16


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
        return f"<{'stable' if self.stable else 'unstable'} equilibrium: {amounts}>"


def equilibria(model: Model, *, total: float | None = None) -> list[Equilibrium]:
    """Every feasible equilibrium, from the emptiest community to the fullest.

    A closed model needs `total`, the sum of its states. The search starts a root-finder from
    many points in each community of populations.
    """
    shape = steady_structure(model)
    total = checked_total(model, shape, total)
    found = []
    for face in faces(model, shape):
        isolated, on_a_line = solve_face(model, face, total)
        if on_a_line:
            names = ", ".join(model.states[i] for i in face.free)
            warnings.warn(
                f"The equilibria of {names} form a line, not a point, so the start decides where "
                "a run ends. One of them stands for all. Make the populations differ, or give "
                "each a loss, to get separate equilibria.",
                stacklevel=2,
            )
        found += [equilibrium_at(model, state, shape) for state in isolated + on_a_line[:1]]
    return found


def equilibrium_at(model: Model, state: Array, shape: Structure) -> Equilibrium:
    """Describe a state that is known to be an equilibrium."""
    named = Snapshot(model, dict(zip(model.states, state.tolist(), strict=True)))
    return Equilibrium(named, eigenvalues(model, state, shape.conserved))


def steady_structure(model: Model) -> Structure:
    """The structure of a model that can have equilibria."""
    require_model(model)
    if type(model).steady_rates is Model.steady_rates and is_forced(model):
        raise ValueError(
            f"{type(model).__name__}'s rates change with time, so it has no equilibria. Switch "
            "the forcing off, or give it a method steady_rates(self, state) for fixed conditions."
        )
    return structure(model)


def checked_total(model: Model, shape: Structure, total: float | None) -> float | None:
    """`total`, which a closed model needs and an open one cannot use."""
    title = type(model).__name__
    if shape.conserved and total is None:
        raise ValueError(
            f"{title} conserves {' + '.join(model.states)}, so its equilibria depend on that "
            "sum. Give it, as in total=2.0."
        )
    if not shape.conserved and total is not None:
        raise ValueError(f"{title}'s start does not set its total. Leave total out.")
    return None if total is None else number("total", total, positive=not model.signed)


def solve_face(model: Model, face: Face, total: float | None) -> tuple[list[Array], list[Array]]:
    """One community's isolated equilibria, and those that lie on a line of equilibria."""
    if not face.free:
        return [np.zeros(face.size)], []

    def residual(unknowns: Array) -> Array:
        return face.residual(model, total, unknowns)

    regular: list[Array] = []
    singular: list[Array] = []
    with np.errstate(all="ignore"):
        for guess in _guesses(model, len(face.free), total):
            result = root(residual, guess, options={"xtol": 1e-13, "maxfev": 40 * len(guess) + 40})
            state = face.state(result.x)
            size = max(np.abs(state).max(), 1e-3 * np.abs(guess).min())
            if not (np.abs(result.fun).max() < 1e-6 * max(size, 1.0) and size < 1e15):
                continue
            if margin(model, state, face.free) < -1e-12 * size:
                continue
            if (state[face.present] <= 1e-10 * size).any():
                continue  # it belongs to a smaller community
            if any(np.abs(state - known).max() < 1e-6 * size for known in regular + singular):
                continue
            # Each equation is judged against its own sensitivity, whatever its units.
            slopes = derivatives(residual, result.x) * np.maximum(np.abs(result.x), 1e-3 * size)
            sensitivity = np.abs(slopes).max(axis=1)
            if not (np.abs(result.fun) <= 1e-8 * sensitivity).all():
                continue
            balanced = slopes / np.where(sensitivity > 0, sensitivity, 1.0)[:, None]
            flat = np.linalg.svd(balanced, compute_uv=False)[-1] < 1e-8
            (singular if flat else regular).append(state if model.signed else state.clip(0.0))
    if len(singular) == 1:
        regular.append(singular.pop())
    return sorted(regular, key=tuple), singular


def _guesses(model: Model, count: int, total: float | None) -> Array:
    rng = np.random.default_rng(0)
    shape = (_GUESSES_PER_UNKNOWN * count, count)
    if total:
        shares = 10 ** rng.uniform(-2.5, 0, shape)
        return (total * shares / shares.sum(axis=1, keepdims=True))[: 1 if count == 1 else None]
    # Some parameter is usually of the size of the states: a capacity, a half-saturation.
    sizes = [abs(v) for v in model.parameters.values() if isinstance(v, float) and v] or [1.0]
    strata = (rng.permuted(np.indices(shape)[0], axis=0) + rng.random(shape)) / shape[0]
    low, high = np.log(0.03 * min(*sizes, 1.0)), np.log(3 * max(*sizes, 1.0))
    wide = np.exp(low + (high - low) * strata)
    near = rng.choice(sizes, (shape[0], 1)) * rng.permuted(strata, axis=0)
    guesses = np.vstack([wide, near, strata])
    return guesses * rng.choice([-1, 1], guesses.shape) if model.signed else guesses
