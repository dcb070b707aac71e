"""The rightmost roots of the characteristic equation of a moving average.

With Jacobian J and delay T, a disturbance can grow like exp(λt) where

    (λ - J11) (λ - J22) = J12 J21 (1 - exp(-λT)) / (λT).

There are infinitely many roots. Writing the stored past as a sum of Legendre polynomials turns
the delay into a few more linear equations, whose eigenvalues include the rightmost roots.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..core.structure import Array

_MOST_POLYNOMIALS = 1000


def characteristic_roots(jacobian: Array, delay: float) -> NDArray[np.complex128]:
    """Every root that grows, and the slowest of those that decay, in no order."""
    (j11, j12), (j21, j22) = jacobian
    loop, size = j12 * j21, np.abs(jacobian).sum()
    if loop == 0 or delay * size < 1e-4:  # so short a mean is 1 - λT/2
        return np.roots([1, loop * delay / 2 - j11 - j22, j11 * j22 - loop]).astype(complex)
    # No growing root turns faster, since the mean's factor is below both 1 and 2 / |λT|.
    frequency = min(abs(loop) ** (1 / 2), abs(2 * loop / delay) ** (1 / 3))
    count = 16 + math.ceil(1.5 * frequency * delay)
    if count > _MOST_POLYNOMIALS:
        raise ValueError(f"A delay of {delay:g} has too many roots to find. Use a shorter one.")
    row, column = np.indices((count, count))
    weights = (2 * np.arange(count) + 1) / delay
    matrix = np.zeros((count + 2, count + 2))
    matrix[0, :2] = j11, j12
    matrix[1, 1:3] = j22, j21  # the first polynomial's coefficient is the mean of the past
    matrix[2:, 0] = weights * (-1.0) ** np.arange(count)
    matrix[2:, 2:] = -weights[:, None] * (-1.0) ** np.maximum(row - column, 0)
    roots = np.linalg.eigvals(matrix).astype(complex)
    with np.errstate(all="ignore"):
        mean = np.where(roots == 0, 1, -np.expm1(-roots * delay) / (roots * delay))
        error = np.abs((roots - j11) * (roots - j22) - loop * mean)
    # The other eigenvalues belong to the polynomials alone, or decay too fast to matter.
    return roots[(error < 1e-7 * size**2) & (np.abs(roots) < 10 * size)]
