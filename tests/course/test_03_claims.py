"""Lab 03's general claims, tried beyond its figures."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq

import plankton_lab as plab


def terms_of_trace(m, total):
    P = -np.log(1 - m.xi / m.r_m) / m.ivlev

    def grazers(N):
        return (m.u_max * N / (N + m.k_n) - m.sigma) * P / m.xi

    N = brentq(lambda N: N + P + grazers(N) - total, 0, total)
    competition = m.u_max * m.k_n / (N + m.k_n) ** 2 * P
    return competition, (m.xi / P - m.ivlev * (m.r_m - m.xi)) * grazers(N)


def hopf(model):
    return brentq(lambda total: np.subtract(*terms_of_trace(model, total)), 1, 10)


def test_grazers_that_die_faster_need_more_nitrogen_to_swing():
    points = [hopf(plab.NPZ(xi=xi)) for xi in np.linspace(0.1, 0.3, 11)]
    assert (np.diff(points) > 0).all() and points[0] > 1.02 and points[-1] < 5.02


@pytest.mark.parametrize("xi", [0.1, 0.3])
def test_nitrogen_weakens_competition_and_strengthens_safety(xi):
    terms = [terms_of_trace(plab.NPZ(xi=xi), total) for total in np.linspace(1.1, 8, 20)]
    assert (np.sign(np.diff(terms, axis=0)) == [-1, 1]).all()


def test_every_bay_has_its_hopf_point_between_1_and_10():
    spans = {
        "u_max": (0.8, 1.4), "k_n": (0.5, 1.8), "sigma": (0.06, 0.14),
        "r_m": (0.45, 0.7), "xi": (0.1, 0.18), "ivlev": (0.7, 1.4),
    }  # fmt: skip
    for corner in product(*spans.values()):
        assert 1 < hopf(plab.NPZ(**dict(zip(spans, corner, strict=True)))) < 10


def test_a_small_swing_needs_about_a_year_to_halve_at_2_55():
    assert np.log(2) / (np.subtract(*terms_of_trace(plab.NPZ(), 2.55)) / 2) == pytest.approx(
        365, 0.1
    )


@pytest.mark.parametrize("total", [2.8, 3.0, 5.0])
def test_a_nudge_and_a_bloom_end_on_the_same_cycle(total):
    rest = plab.equilibria(plab.NPZ(), total=total)[-1].state
    nudged = {"N": rest["N"] - 0.001, "P": rest["P"] + 0.001, "Z": rest["Z"]}
    first, second = (
        plab.simulate(plab.NPZ(), start, times=np.linspace(1960, 2000, 2001), tolerance=1e-7)["P"]
        for start in (nudged, {"N": total - 0.02, "P": 0.01, "Z": 0.01})
    )
    assert np.ptp(first) > 0.5
    assert (first.min(), first.max()) == pytest.approx((second.min(), second.max()), rel=1e-3)


@pytest.mark.slow
def test_nitrogen_raises_the_peaks_and_deepens_the_troughs_far_more():
    starts = ({"N": total - 0.02, "P": 0.01, "Z": 0.01} for total in (2.8, 3.5, 5, 7, 8))
    cycles = [plab.limit_cycle(plab.NPZ(), start) for start in starts]
    rise, fall = np.diff(np.log([[c.high["P"], 1 / c.low["P"]] for c in cycles]), axis=0).T
    assert (rise > 0).all() and (fall > rise).all()
