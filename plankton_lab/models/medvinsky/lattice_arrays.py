"""The lattice's Euler loop where numba cannot be installed. It rounds differently.

On a row this short, NumPy's time goes on calls and not on cells. So the loop makes few calls, each
into an array that is already there, and it can take several seas side by side.
"""

import numpy as np
from numpy import add, divide, minimum, multiply, subtract

from ...core.structure import Array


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
    """As in `lattice_kernel`. A failure is noticed within a hundred steps."""
    r, a, b, m, n, d, dt = constants
    w_now, w_sum, w_oldest, w_expired = weights
    width, ring = state.shape[1], list(state[4:])
    terms = np.ones((9, width))
    p, h, total, expired, oldest, meal, grazing, caught, one = terms
    terms[:4], amounts = state[:4], terms[:2].reshape(-1)
    # What each term adds to the growth per head of p, and of h, in one step.
    table = dt * np.array(
        [[-r, 0, 0, 0, 0, 0, -1, 0, r], [0, 0, w_sum, w_expired, w_oldest, w_now, 0, -1, -m]]
    )
    growth, flows = np.empty((2, width)), np.zeros(2 * width + 1)
    change, inner, right, left = growth.reshape(-1), flows[1:-1], flows[1:], flows[:-1]
    ahead, behind = amounts[1:], amounts[:-1]
    walls = dt * d * (np.arange(1, 2 * width) % len(fish) > 0)
    a, b, nn, catch = a * one, b * one, n * n * one, n * np.resize(fish, width)
    lowest, wanted = amounts.copy(), [*places[count:].tolist(), np.inf][::-1]
    with np.errstate(all="ignore"):
        for step in range(first, last):
            divide(a, add(one, multiply(b, p, meal), meal), meal)
            multiply(meal, h, grazing)
            multiply(meal, p, meal)
            multiply(catch, divide(h, add(nn, multiply(h, h, caught), caught), caught), caught)
            oldest[...] = slot = ring[step % len(ring)]
            table.dot(terms, growth)
            subtract(add(total, meal, total), oldest, total)
            expired[...], slot[...] = oldest, meal
            multiply(walls, subtract(ahead, behind, inner), inner)
            subtract(add(multiply(amounts, change, change), right, change), left, change)
            while wanted[-1] <= step + 1:
                saved[:, count], count = terms[:2] + (wanted.pop() - step) * growth, count + 1
            minimum(lowest, add(amounts, change, amounts), out=lowest)
            if (step % 100 == 0 or step + 1 == last) and not lowest.min() >= 0:
                return step
    state[:4] = terms[:4]
    return last
