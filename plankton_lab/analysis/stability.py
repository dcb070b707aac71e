"""Linearisation about a state."""

import warnings
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.model import Model, require_model, require_stirred
from ..core.past import has_delay
from ..core.structure import Array
from ..core.validate import number
from ..solvers.inputs import require_states
from .characteristic import characteristic_roots, memories

Spectrum = NDArray[np.complex128]


def derivatives(function: Callable[[Array], ArrayLike], point: Array) -> Array:
    """The matrix of partial derivatives, by central differences; good to about 1e-9."""
    size = min(float(np.abs(point).max(initial=0.0)), 1.0)
    columns = [
        _slopes(function, point, i, 6e-6 * max(abs(value), 0.01 * size))
        if size
        else _slopes_at_origin(function, point, i)
        for i, value in enumerate(point)
    ]
    return np.array(columns).T


def _slopes(function: Callable[[Array], ArrayLike], point: Array, i: int, length: float) -> Array:
    step = np.zeros(len(point))
    step[i] = length
    ahead = np.asarray(function(point + step))
    slopes = (ahead - function(point - step)) / (2 * length)
    if not np.isfinite(slopes).all():  # a root or a logarithm, just below zero
        slopes = (ahead - function(point)) / length
    return slopes


def _slopes_at_origin(function: Callable[[Array], ArrayLike], origin: Array, i: int) -> Array:
    """The origin says nothing of the units, so the step shrinks for as long as that helps."""
    best = last = _slopes(function, origin, i, 6e-8)
    least_change = np.inf
    for power in range(9, 30):
        slopes = _slopes(function, origin, i, 6 * 10.0**-power)
        if not slopes.any():  # flat, or lost in rounding
            break
        change = np.abs(slopes - last).max() / np.abs(slopes).max()
        if change < least_change:
            best, least_change = last, change
        if least_change < 1e-9 or least_change < min(change, 0.01):  # settled, or rounding grows
            break
        last = slopes
    return best


def steady_rates(model: Model, state: Array) -> Array:
    """The model's steady rates as an array; NaN where they are undefined."""
    try:
        return np.array(model.steady_rates(state.tolist()), dtype=float)
    except (ArithmeticError, TypeError, ValueError):
        return np.full(len(state), np.nan)


def jacobian_at(model: Model, state: Array) -> Array:
    """The Jacobian at a state given in the model's order."""
    with np.errstate(all="ignore"):
        return derivatives(lambda x: steady_rates(model, x), state)


def jacobian(model: Model, state: Mapping[str, float]) -> Array:
    """The Jacobian at `state`: row i, column j says how state i's rate responds to state j.

    With a delay it moves the past with the present, and warns that it says nothing of stability.
    """
    require_model(model)
    require_stirred(model)
    require_states(model, state)
    if has_delay(model):
        warnings.warn(
            f"This Jacobian leaves out {type(model).__name__}'s delay, so its eigenvalues do not "
            "tell whether the state is stable. Those of plab.equilibria do.",
            stacklevel=2,
        )
    return jacobian_at(model, np.array([number(name, state[name]) for name in model.states]))


def eigenvalues(model: Model, state: Array, conserved: bool) -> Spectrum:
    """The growth rates of small disturbances, largest real part first.

    A closed model's zero eigenvalue, which belongs to a change of the total, is left out.
    With a delay they are the rightmost roots of the characteristic equation.
    """
    matrix = jacobian_at(model, state)
    if has_delay(model):
        values = characteristic_roots(
            matrix, memories(model, state, lambda f: derivatives(f, state))
        )
        values = np.delete(values, np.abs(values).argsort()[: int(conserved)])
    else:
        matrix = matrix[1:, 1:] - matrix[1:, :1] if conserved else matrix
        values = np.linalg.eigvals(matrix).astype(complex)
    return values[np.lexsort((-values.imag, -values.real))]


def neutral_band(spectrum: Spectrum) -> float:
    """Real parts smaller than this cannot be told from zero."""
    return 1e-8 * float(np.abs(spectrum).max())


def is_stable(spectrum: Spectrum) -> bool:
    """Whether every small disturbance dies away."""
    return bool(spectrum[0].real < -neutral_band(spectrum))
