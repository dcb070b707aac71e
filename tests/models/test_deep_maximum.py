"""`DeepMaximum`, against values computed apart from the library, and its own budget."""

import os

import numpy as np
import pytest
from scipy.signal import find_peaks

import plankton_lab as plab

pytestmark = pytest.mark.slow
approx = pytest.approx
LONG = pytest.mark.skipif("PLANKTON_LAB_LONG" not in os.environ, reason="takes minutes")
SEASONS = {"i_in": 520.833, "i_swing": 1 / 3}


def run(times, start=None, **parameters):
    model = plab.DeepMaximum(**parameters)
    start = start or {"P": 0.01, "N": np.interp(model.z, [60, model.depth], [0, model.n_bottom])}
    return plab.simulate(model, start, times=times)


def stock(run):
    return run["P"].sum(axis=1) * run.model.dz


def late(years=60, **parameters):
    return run(365 * years - np.arange(1200, -1, -0.5), **parameters)


def test_the_steady_maximum_and_its_spin_up():
    steady = run(365 * np.arange(1, 61))
    P, stocks = steady.final["P"], stock(steady)
    assert (stocks[-1], P.max()) == approx((1.6457, 0.06715), rel=1e-4)
    assert steady.model.z[P.argmax()] == 85.5
    full = stock(run(365 * np.arange(1, 31), {"P": 0.01, "N": 10}))
    years = [np.flatnonzero(abs(s / 1.6457 - 1) > 0.01)[-1] + 2 for s in (stocks, full)]
    assert years == approx([10, 21], abs=1)


@pytest.mark.parametrize(
    "changes", [{}, {"depth": 200, "layers": 80, "recycling": 0.2, "sinking": -0.3, "k_w": 0.07}]
)
def test_at_rest_the_supply_from_below_equals_what_is_not_recycled(changes):
    steady = run([365 * 60], **changes)
    m, N = steady.model, steady.final["N"]
    supply = m.diffusivity * (m.n_bottom - N[-1]) / (m.dz / 2)
    assert supply == approx((1 - m.recycling) * m.loss * stock(steady)[0], rel=1e-4)


@pytest.mark.parametrize(
    ("layers", "low", "high", "period"),
    [(300, 0.489, 0.921, 105.3), pytest.param(600, 0.487, 0.924, 105.4, marks=LONG)],
)
def test_weaker_mixing_makes_it_swing(layers, low, high, period):
    stocks = stock(late(diffusivity=1.728, layers=layers))
    assert (stocks.min(), stocks.max()) == approx((low, high), abs=1e-3)
    assert np.diff(find_peaks(stocks)[0]).mean() / 2 == approx(period, abs=0.1)


@LONG
@pytest.mark.parametrize(("layers", "heights"), [(300, [0.705, 0.964]), (600, [0.702, 0.969])])
def test_still_weaker_mixing_doubles_the_period(layers, heights):
    stocks = stock(late(100, diffusivity=1.0368, layers=layers))
    peaks = find_peaks(stocks)[0]
    assert sorted(stocks[peaks[:2]]) == approx(heights, abs=1e-3)
    assert (peaks[2:] - peaks[:-2]) / 2 == approx(386, abs=1)


def test_the_swings_begin_near_a_fifth_of_a_square_centimetre_a_second():
    assert np.ptp(stock(late(diffusivity=0.23 * 8.64))) < 1e-3


@LONG
@pytest.mark.parametrize("mixing", [0.5, 0.14])
def test_with_seasons_the_years_repeat(mixing):
    stocks = stock(late(diffusivity=mixing * 8.64, **SEASONS))
    assert stocks[730:] == approx(stocks[:-730], rel=1e-2) and np.ptp(stocks) > 0.05


@LONG
def test_with_seasons_and_the_weakest_mixing_twins_part():
    chaotic = {"diffusivity": 0.6912, **SEASONS}
    start = run([365 * 20], **chaotic).final
    one, other = (
        stock(run(np.arange(0, 365 * 30, 10), {"P": start["P"] * x, "N": start["N"]}, **chaotic))
        for x in (1, 1.001)
    )
    assert abs(one - other)[-200:].max() > 30 * abs(one - other)[:70].max()
