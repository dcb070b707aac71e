"""Lab 01's general claims, tried beyond its figures."""

from itertools import product

import numpy as np
import pytest

import plankton_lab as plab


def euler(model, start, dt, steps):
    path = [np.array(start)]
    for _ in range(steps):
        path.append(path[-1] + dt * np.array(model.rates(0, path[-1])))
    return np.array(path)


@pytest.mark.parametrize(("N", "k_n", "sigma"), list(product((0.05, 4), (0.1, 3), (0.02, 0.8))))
def test_the_nutrient_ends_at_break_even_or_there_is_no_bloom(N, k_n, sigma):
    run = plab.simulate(plab.NP(k_n=k_n, sigma=sigma), {"N": N, "P": 0.01}, times=[1e5])
    assert run.final["N"] == pytest.approx(min(N + 0.01, sigma * k_n / (1 - sigma)), rel=1e-4)


def test_longer_steps_make_the_bloom_later():
    dates = []
    for dt in (0.01, 0.1, 0.5, 1.0, 1.5):
        P = euler(plab.NP(), [2.0, 0.01], dt, round(15 / dt))[:, 1]
        i = np.argmax(P > 1)
        dates.append(dt * (i - (P[i] - 1) / (P[i] - P[i - 1])))
    assert dates == sorted(dates)


def test_the_zigzag_never_dies_down_and_yet_conserves_nitrogen():
    path = euler(plab.NP(), [2.0, 0.01], 1.5, 1000)
    assert abs(path[-1, 0] - path[-2, 0]) > 0.4
    assert path.sum(axis=1) == pytest.approx(2.01, abs=1e-12)


@pytest.mark.parametrize(
    ("k_n", "sigma", "total"), [(1, 0.1, 2.01), (0.4, 0.08, 5), (1.5, 0.25, 1.5)]
)
def test_a_small_surplus_shrinks_only_below_the_longest_step(k_n, sigma, total):
    n_star = sigma * k_n / (1 - sigma)
    longest = 2 * (n_star + k_n) ** 2 / k_n / (total - n_star)
    for share in (0.99, 1.01):
        start = [n_star + 1e-6, total - n_star - 1e-6]
        end = euler(plab.NP(k_n=k_n, sigma=sigma), start, share * longest, 50)[-1]
        assert (abs(end[0] - n_star) < 1e-6) == (share < 1)
