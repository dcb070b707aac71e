"""What lab 11 says in general, beyond the figures that it shows."""

import numpy as np
import pytest
from scipy.optimize import fsolve

import plankton_lab as plab


def late(model, Z, name="Z"):
    times = np.linspace(2500, 3000, 1000)
    return plab.simulate(model, {"N": 0.5, "P": 0.9, "Z": Z}, times=times, tolerance=1e-6)[name]


@pytest.mark.parametrize("h", [0.1, 0.25, 0.4, 0.44, 0.452, 0.46, 0.47, 0.55])
def test_over_the_sliders_a_tiny_stock_needs_r1_and_a_large_one_lasts_until_the_fold(h):
    model = plab.HarvestedNPZ(h=h)
    assert (late(model, 0.002).min() > 0.01) == (h < 0.448) == (model.r1() > 1)
    assert (late(model, 0.3).min() > 0.01) == (h < 0.464)


@pytest.mark.slow
def test_the_mean_level_rises_with_the_harvest_and_the_swings_shrink_from_0_3():
    harvests = np.array([0, 0.05, 0.1, 0.16, 0.2, 0.25, 0.3, 0.32, 0.34, 0.35, 0.37, 0.42, 0.46])
    runs = np.array([late(plab.HarvestedNPZ(h=h), 0.2, "P") for h in harvests])
    swings = np.ptp(runs, axis=1)
    assert (np.diff(runs.mean(axis=1)) > 0).all()
    assert ((swings > 0.01) == ((harvests > 0.149) & (harvests < 0.357))).all()
    assert (np.diff(swings[6:11]) < 0).all()


def test_the_lower_the_harvest_the_quicker_the_recovery():
    start = {"N": 0.3, "P": 1.2, "Z": 0.002}
    runs = [plab.simulate(plab.HarvestedNPZ(h=h), start, 1500) for h in (0.3, 0.4, 0.43, 0.445)]
    days = [run.t[run["Z"] > 0.1][0] for run in runs]
    assert days == sorted(days) and days[-1] > 10 * days[0]


def test_the_three_inequalities_are_the_whole_test_of_stability():
    for V in np.random.default_rng(11).normal(size=(500, 3, 3)) - 0.7 * np.eye(3):
        a1, a3 = -np.trace(V), -np.linalg.det(V)
        a2 = (np.trace(V) ** 2 - np.trace(V @ V)) / 2
        assert (min(a1, a3, a1 * a2 - a3) > 0) == (np.linalg.eigvals(V).real.max() < 0)


def test_without_the_levelling_off_of_the_catch_there_is_no_bistable_window():
    """With a huge E the catch per head is h / E for any stock, and a large one has no advantage."""
    assert late(plab.HarvestedNPZ(h=0.452e6, effort=1e6), 0.3).max() < 1e-4


def test_at_an_inflow_of_3_heavy_harvests_are_steady_only_where_rare_grazers_cannot_invade():
    steady = []
    for h in np.arange(0.15, 0.575, 0.01):
        m = plab.HarvestedNPZ(h=h, n0=3)
        guess = steady[-1][0] if steady else [2, 0.35, 0.3]
        state = fsolve(lambda x, m=m: m.rates(0, x), guess)
        V = plab.jacobian(m, dict(zip("NPZ", state, strict=True)))
        steady.append((state, np.linalg.eigvals(V).real.max() < 0, m.r1()))
    numbers = [r1 for _, stable, r1 in steady if stable]
    assert numbers and max(numbers) < 1
