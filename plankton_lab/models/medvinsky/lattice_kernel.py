"""The compiled Euler loop of the lattice. Importing this file imports numba.

Each inner loop runs over the cells with no branch, so that the compiler turns it into vector
instructions. There is no `fastmath`: it would let rounding, and so every chaotic run, differ
from one processor to the next.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from ...core.structure import Array


def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(function, nogil=True, error_model="numpy")


@_compiled
def euler_steps(
    state: Array,
    fish: Array,
    constants: Array,
    weights: Array,
    first: int,
    last: int,
    places: Array,
    saved: Array,
    count: int,
) -> int:
    """Take `state` from step `first` to `last`, and return the step reached before any failure.

    The rows of `state` are described in `Lattice`. `saved[:, j]` receives p and h at `places[j]`,
    a number of steps that need not be whole, for each j from `count` that the run passes.
    """
    r, a, b, m, n, d, dt = constants
    w_now, w_sum, w_oldest, w_expired = weights
    cells = len(fish)
    p, h, total, expired, ring = state[0], state[1], state[2], state[3], state[4:]
    # The values before the step, with a mirror image beyond each end.
    p_old, h_old = np.empty(cells + 2), np.empty(cells + 2)
    meal, mean = np.empty(cells), np.empty(cells)
    slot = first % len(ring)
    for step in range(first, last):
        for i in range(cells):
            p_old[i + 1], h_old[i + 1] = p[i], h[i]
        p_old[0], p_old[cells + 1] = p[0], p[cells - 1]
        h_old[0], h_old[cells + 1] = h[0], h[cells - 1]
        for i in range(cells):
            meal[i] = a * p[i] / (1 + b * p[i])
        for i in range(cells):
            g, oldest = meal[i], ring[slot, i]
            mean[i] = w_now * g + w_sum * total[i] + w_oldest * oldest + w_expired * expired[i]
            total[i] += g - oldest
            expired[i], ring[slot, i] = oldest, g
        slot = slot + 1 if slot + 1 < len(ring) else 0
        sound = 0
        for i in range(cells):
            here = p_old[i + 1]
            mixing = d * (p_old[i] + p_old[i + 2] - 2 * here)
            p[i] = new = here + dt * (r * here * (1 - here) - meal[i] * h[i] + mixing)
            sound += new >= 0
        for i in range(cells):
            here = h_old[i + 1]
            mixing = d * (h_old[i] + h_old[i + 2] - 2 * here)
            caught = fish[i] * n * here / (n * n + here * here)
            h[i] = new = here + dt * ((mean[i] - m - caught) * here + mixing)
            sound += new >= 0
        if sound < 2 * cells:
            return step
        while count < len(places) and places[count] <= step + 1:
            share = places[count] - step
            for i in range(cells):
                saved[0, count, i] = (1 - share) * p_old[i + 1] + share * p[i]
                saved[1, count, i] = (1 - share) * h_old[i + 1] + share * h[i]
            count += 1
    return last
