"""Whether an equilibrium withstands noise that grows with the distance from it."""

import math
from typing import Any

import numpy as np
from scipy.linalg import matrix_balance

from ..core.model import Model, may_be_negative
from ..core.structure import Array, scales_of
from ..solvers.noise import Strengths, centre, require_ordinary, strengths
from .equilibria import equilibria, unforced_structure
from .stability import is_stable, jacobian_at, steady_rates


def mean_square_exponent(
    model: Model, sigma: Strengths, *, about: Any = None, total: float | None = None
) -> float:
    """The growth rate of the mean squared distance from an equilibrium; stable if negative.

    State X gets the Itô noise sigma (X - X*) dW, and the rates are linearised. `sigma` is one
    number for all states or one for each. The equilibrium is `about`, or else that of the fullest
    community (the stable one, if it has several). A closed model then needs its `total`.

    >>> mean_square_exponent(model, sigma=(0.09, 0.08, 0.09))
    """
    require_ordinary(model, "mean_square_exponent")
    noise = strengths(model, sigma)
    return moment_exponent(linearised(model, about, total), noise)


def moment_exponent(matrix: Array, noise: Array) -> float:
    """The mean-square exponent of dx = matrix x dt + noise x dW."""
    drift, feeding = _moment_operators(matrix, noise)
    return float(np.linalg.eigvals(drift + feeding).real.max())


def critical_noise(
    model: Model, sigma: Strengths = 1.0, *, about: Any = None, total: float | None = None
) -> float:
    """The factor by which `sigma` can be scaled before mean-square stability is lost.

    By default that is the limit for equal noise on all states. It is 0 for an equilibrium that is
    not stable even without noise, and in a closed model, where nothing pulls the total back.
    The arguments are those of `mean_square_exponent`.
    """
    require_ordinary(model, "critical_noise")
    noise = strengths(model, sigma)
    return critical_factor(linearised(model, about, total), noise)


def critical_factor(matrix: Array, noise: Array) -> float:
    """The factor on `noise` at which `moment_exponent` reaches zero."""
    spectrum = np.linalg.eigvals(matrix).astype(complex)
    if not is_stable(spectrum[np.argsort(-spectrum.real)]):
        return 0.0
    # The limit is the least factor c at which drift + c² feeding is singular.
    drift, feeding = _moment_operators(matrix, noise)
    gain = np.abs(np.linalg.eigvals(np.linalg.solve(drift, feeding))).max()
    return 1 / math.sqrt(gain) if gain else math.inf


def _moment_operators(matrix: Array, noise: Array) -> tuple[Array, Array]:
    """What the rates, and what the noise, do to the flattened table of mean products."""
    # The noise is blind to the units of the states, so those that suit the arithmetic will do.
    matrix, identity = matrix_balance(matrix, permute=False)[0], np.eye(len(matrix))
    drift = np.kron(matrix, identity) + np.kron(identity, matrix)
    return drift.astype(float), np.diag(np.diag(noise**2).ravel())


def linearised(model: Model, about: Any, total: float | None) -> Array:
    """The Jacobian at the equilibrium `about`, or else at that of the fullest community."""
    if about is not None and total is not None:
        raise ValueError("`about` already fixes the total. Leave total= out.")
    unforced_structure(model)
    state = centre(model, _fullest(model, total) if about is None else about)
    matrix, sizes = jacobian_at(model, state), np.array(scales_of(model, state.tolist()).typical)
    # Loose enough for a state that was typed in to four figures.
    allowed = 1e-3 * np.abs(matrix) @ np.maximum(np.abs(state), 1e-9 * sizes)
    if not (np.abs(steady_rates(model, state)) <= allowed).all():
        raise ValueError(
            "`about` is not an equilibrium of this model. Choose one of plab.equilibria(model)."
        )
    return matrix


def _fullest(model: Model, total: float | None) -> Any:
    found = equilibria(model, total=total)
    counted = np.logical_not(may_be_negative(model))
    sizes = [np.count_nonzero(counted * [*point.state.values()]) for point in found]
    fullest = [point for point, size in zip(found, sizes, strict=True) if size == max(sizes)]
    candidates = [point for point in fullest if point.stable] or fullest
    if not candidates:
        raise ValueError(f"{type(model).__name__} has no equilibrium with these parameters.")
    if len(candidates) > 1:
        raise ValueError(
            f"There are {len(candidates)} equilibria to choose from: {candidates}. Say which, as "
            "in about=plab.equilibria(model)[-1]."
        )
    return candidates[0]
