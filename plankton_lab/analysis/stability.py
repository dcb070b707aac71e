"""Linearisation about a state."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..core.model import Model, require_model, require_stirred
from ..core.past import has_delay
from ..core.scales import Array, derivatives
from ..core.structure import Structure, has_steady_rates, scales_of
from ..core.validate import number, warn
from ..solvers.inputs import require_states
from .characteristic import characteristic_roots, memories

Spectrum = NDArray[np.complex128]


def steady_rates(model: Model, state: Array) -> Array:
    """The model's steady rates as an array; NaN where they are undefined."""
    try:
        return np.array(model.steady_rates(state.tolist()), dtype=float)
    except (ArithmeticError, TypeError, ValueError):
        return np.full(len(state), np.nan)


def jacobian_at(model: Model, state: Array, fine: Array | None = None) -> Array:
    """The Jacobian at a state given in the model's order. `fine` is that of its `Structure`."""
    fine = scales_of(model, state.tolist()).reach[2] if fine is None else fine
    with np.errstate(all="ignore"):
        return derivatives(lambda x: steady_rates(model, x), state, fine)


def jacobian(model: Model, state: Mapping[str, float]) -> Array:
    """The Jacobian at `state`: row i, column j says how state i's rate responds to state j.

    With a delay it moves the past with the present, and warns that it says nothing of stability.
    """
    require_model(model)
    require_stirred(model)
    require_states(model, state)
    if has_delay(model):
        warn(
            f"This Jacobian leaves out {type(model).__name__}'s delay, so its eigenvalues do not "
            "tell whether the state is stable. Those of plab.equilibria do."
        )
    if not has_steady_rates(model):
        warn(
            f"{type(model).__name__} is forced, and this is its Jacobian at t = 0 only. It does not "
            "tell whether a state is stable. Use plab.lyapunov or plab.mean_invasion_rate."
        )
    point = np.array([number(name, state[name]) for name in model.states])
    fine = scales_of(model, point.tolist()).reach[2]
    matrix = jacobian_at(model, point, fine)
    # Longer steps lose less to rounding, and shorter ones follow a ratio of two rare populations.
    for floor in (1e4 * fine, 100 * fine, 0 * fine):
        with np.errstate(all="ignore"):
            slopes = jacobian_at(model, point, floor)
            again = derivatives(
                lambda x: steady_rates(model, point + (x - point) / 3), point, floor
            )
        matrix = np.where(np.isclose(slopes, 3 * again, 3e-8, 0) & (slopes != 0), slopes, matrix)
    return matrix


def eigenvalues(model: Model, state: Array, shape: Structure) -> Spectrum:
    """The growth rates of small disturbances, largest real part first.

    A closed model's zero eigenvalue, which belongs to a change of the total, is left out.
    With a delay they are the rightmost roots of the characteristic equation.
    """
    units = np.maximum(np.abs(state), shape.fine)
    matrix = jacobian_at(model, state, shape.fine) * units / units[:, None]
    if not np.isfinite(matrix).all():  # as where a ratio of two populations is 0 / 0
        return np.full(len(state), complex(np.nan))
    if has_delay(model):
        past = memories(
            model, state, lambda f: derivatives(f, state, shape.fine) * units / units[:, None]
        )
        values = characteristic_roots(matrix, past)
        values = np.delete(values, np.abs(values).argsort()[: shape.weights is not None])
    else:
        if shape.weights is not None:
            basis = keeping_total(shape, units)
            matrix = np.linalg.pinv(basis) @ matrix @ basis
        values = np.linalg.eigvals(matrix).astype(complex)
    return values[np.lexsort((-values.imag, -values.real))]


def keeping_total(shape: Structure, units: Array) -> Array:
    """Columns that span the changes of the states, each in its unit, that keep a total fixed."""
    if shape.weights is None:
        return np.eye(len(units))
    return np.linalg.svd([shape.weights * units])[2][1:].T


def neutral_band(spectrum: Spectrum) -> float:
    """Real parts smaller than this cannot be told from zero."""
    return 1e-8 * float(np.abs(spectrum).max())


def is_stable(spectrum: Spectrum) -> bool:
    """Whether every small disturbance dies away."""
    return bool(spectrum[0].real < -neutral_band(spectrum))


def stability_in_words(spectrum: Spectrum) -> str:
    """Either "stable", "unstable", or "neutral" where the eigenvalues alone cannot tell."""
    if np.isnan(spectrum[0]):
        return "singular"
    grows = spectrum[0].real > neutral_band(spectrum)
    return "stable" if is_stable(spectrum) else "unstable" if grows else "neutral"
