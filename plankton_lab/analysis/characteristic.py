"""The rightmost roots of the characteristic equation of a model with delays.

About an equilibrium, a disturbance can grow like exp(λt) where λ is an eigenvalue of

    A + Σ B W(λ),    with W = exp(-λτ) for a lag τ, and (1 - exp(-λT)) / (λT) for a mean over T.

A is the response to the present, and each B that to one look at the past. There are infinitely
many roots. Writing the past as a sum of Legendre polynomials turns the delays into more linear
equations, whose eigenvalues include the rightmost roots. Newton's method confirms each.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import eval_legendre

from ..core.model import Model
from ..core.past import Past, checked_lag
from ..core.structure import Array

Roots = NDArray[np.complex128]
_MOST_EQUATIONS = 1000


@dataclass(frozen=True)
class Memory:
    """The `response` of the rates to the state `lag` ago, or to its mean over that time."""

    response: Array
    lag: float
    is_mean: bool

    def factor(self, roots: Roots) -> Roots:
        age = roots * self.lag
        age = np.maximum(age.real, -300) + 1j * age.imag + 1e-300
        return -np.expm1(-age) / age if self.is_mean else np.exp(-age)

    def of_polynomials(self, count: int, longest: float) -> Array:
        """What it sees of each polynomial, on a past that runs from -1 (now) to 1."""
        k, x = np.arange(count), 2 * self.lag / longest - 1
        if not self.is_mean or x + 1 < 1e-8:
            return eval_legendre(k, x)
        areas = (eval_legendre(k + 1, x) - eval_legendre(k - 1, x)) / (2 * k + 1)
        return np.append(1.0, areas[1:] / (x + 1))


class _Disturbed(Past):
    """A steady past, but for the look of this number, which sees the `other` state."""

    def __init__(self, state: list[float], number: int, other: list[float]) -> None:
        super().__init__(state)
        self.number, self.other = number, other

    def recalled(self, lag: float) -> Sequence[float]:
        return self.other if len(self.asked) - 1 == self.number else self.state


def memories(
    model: Model, state: Array, slopes: Callable[[Callable[[Array], Any]], Array]
) -> list[Memory]:
    """Each look at the past of an equilibrium. `slopes` differentiates a function at `state`."""
    if type(model).steady_rates is not Model.steady_rates:
        raise TypeError(
            f"{type(model).__name__}'s steady_rates cannot show what its delay does to stability. "
            "Leave that method out, and switch the forcing off with a parameter."
        )
    rates: Callable[..., Any] = model.rates
    now = state.tolist()
    rates(0.0, now, steady := Past(now))
    return [
        Memory(
            slopes(lambda x, k=k: rates(0.0, now, _Disturbed(now, k, x.tolist()))),  # type: ignore[misc]
            checked_lag(lag),
            is_mean,
        )
        for k, (lag, is_mean) in enumerate(steady.asked)
        if lag
    ]


def characteristic_roots(jacobian: Array, delays: list[Memory]) -> Roots:
    """Every root that grows, and the slowest of those that decay. `jacobian` is A + Σ B."""
    present, unit = jacobian - sum(d.response for d in delays), np.eye(len(jacobian))
    longest = max((d.lag for d in delays), default=0.0)
    size = _radius(np.abs(present) + sum(np.abs(d.response) for d in delays))  # bounds the growing
    if longest * size < 1e-5:  # so short a delay has W = 1 - λ times the mean age
        inertia = unit + sum(d.response * d.lag / (1 + d.is_mean) for d in delays)
        return np.linalg.eigvals(np.linalg.solve(inertia, jacobian)).astype(complex)

    def newton(roots: Roots) -> Roots:
        nudges = 1e-7 * (np.abs(roots) + min(size, 1 / longest))
        both = np.array([roots, roots + nudges])[..., None, None]
        matrices = both * unit - present - sum(d.response * d.factor(both) for d in delays)
        here, there = np.linalg.det(matrices / size)
        return np.where(here == 0, 0, nudges * here / (there - here))

    count = 16 + math.ceil(_highest_frequency(present, delays, size) * longest)
    roots = np.linalg.eigvals(_with_polynomials(present, delays, count, longest)).astype(complex)
    roots = roots[np.abs(roots) < 10 * size]
    with np.errstate(all="ignore"):
        misses = np.abs(newton(roots))
        exact = misses < 1e-8 * (np.abs(roots) + min(size, 1 / longest))
        found, rough = list(roots[exact]), roots[~exact]
        # Most of the others belong to the polynomials alone, or decay too fast to matter.
        if found and roots[exact].real.max() * longest > -1:
            rough = rough[rough.real > min(roots[exact].real.max(), 0) - 0.1 / longest]
        for _ in range(40 if rough.size else 0):
            rough = rough - (steps := newton(rough))
        for root in rough[np.abs(steps) < 1e-9 * np.abs(rough)] if rough.size else ():
            if abs(root) < 10 * size and not np.isclose(found, root, 1e-6, 0).any():
                found.append(root)
    return np.array(found)


def _radius(matrices: Any) -> Any:
    return np.abs(np.linalg.eigvals(matrices)).max(axis=-1)


def _highest_frequency(present: Array, delays: list[Memory], size: float) -> float:
    """Faster swings than this come back too faint, through the delays, to keep themselves up."""
    longest, own = max(d.lag for d in delays), np.linalg.eigvals(present)
    turns = 2 * size * 0.7 ** np.arange(max(math.log(size * longest) / 0.35, 0))
    turns = np.append(turns, np.abs(own.imag) + 0.1 / longest)[:, None, None]
    echo = sum(np.abs(d.response) / np.maximum(turns * d.lag * d.is_mean / 2, 1) for d in delays)
    gains = _radius(np.abs(np.linalg.inv(1j * turns * np.eye(len(own)) - present)) @ echo)
    return max([*turns[gains > 0.5].flat, *own.imag[own.real * longest > -1], 0.0])


def _with_polynomials(present: Array, delays: list[Memory], count: int, longest: float) -> Array:
    """The linear equations of the states, and of the polynomials of each remembered state."""
    size = len(present)
    remembered = np.flatnonzero(sum(np.abs(d.response) for d in delays).any(axis=0))  # type: ignore[union-attr]
    if count * len(remembered) > _MOST_EQUATIONS:
        raise ValueError(f"A delay of {longest:g} has too many roots to find. Use a shorter one.")
    matrix = np.zeros((size + count * len(remembered),) * 2)
    matrix[:size, :size] = present
    row, column = np.indices((count, count))
    weights = (2 * np.arange(count) + 1) / longest
    for place, i in enumerate(remembered):
        own = slice(size + place * count, size + (place + 1) * count)
        for d in delays:
            matrix[:size, own] += np.outer(d.response[:, i], d.of_polynomials(count, longest))
        matrix[own, i] = weights * (-1.0) ** np.arange(count)
        matrix[own, own] = -weights[:, None] * (-1.0) ** np.maximum(row - column, 0)
    return matrix
