"""`SlabNPZD`, against quadrature, SciPy, and values computed apart from the library."""

import os
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import dblquad, solve_ivp

import plankton_lab as plab

approx = pytest.approx
MODEL, START = plab.SlabNPZD(), {"N": 8.0, "P": 0.1, "Z": 0.1, "D": 0.1}
MONTHS, DAYS = (np.arange(12) + 0.5) * 365 / 12, np.linspace(0, 365, 7301)


def year(model, number=2, start=START):
    return plab.simulate(model, start, times=365 * (number - 1) + DAYS)


def production(run):
    """In gC/m² a year."""
    m, H = run.model, run.model.mixed_layer(run.t)
    J = np.vectorize(m.light_growth)(run.t, H, run["P"])
    return 0.0795 * 365 * (J * run["N"] / (m.k_n + run["N"]) * run["P"] * H)[1:].mean()


def test_light():
    assert MODEL.sunlight(172) == approx((259.823334, 0.654004), abs=1e-6)
    assert MODEL.replace(temperature=12).light_growth(120, 100, 0.5) == approx(0.316049, abs=1e-6)
    arctic = MODEL.replace(latitude=80)
    assert arctic.sunlight(355) == (0, 0) and arctic.sunlight(172)[1] == 1
    assert arctic.light_growth(355, 50) == 0 and arctic.critical_depth(355, 0.1) == 0


@pytest.mark.parametrize(("latitude", "t", "H", "P"), [(-30, 10, 20, 2), (65, 200, 300, 0)])
def test_growth_is_smiths_curve_averaged_over_a_triangular_day_and_the_layer(latitude, t, H, P):
    m = plab.SlabNPZD(latitude=latitude, temperature=5, clouds=2, alpha=0.07, c_to_chl=50)
    (noon, lit), top = m.sunlight(t), m.v_max * 1.066**5

    def smith(z, height):
        dim = m.alpha * noon * height * np.exp(-(m.k_w + m.k_c * P) * z)
        return top * dim / np.hypot(top, dim)

    assert m.light_growth(t, H, P) == approx(24 / 50 * lit * dblquad(smith, 0, 1, 0, H)[0] / H)


def test_critical_depths():
    table = [153, 219, 311, 402, 490, 559, 572, 509, 389, 271, 176, 136]
    assert [MODEL.critical_depth(t, 0.1) for t in MONTHS] == approx(table, abs=0.5)
    J = np.vectorize(MODEL.light_growth)(DAYS, MODEL.mixed_layer(DAYS))
    assert DAYS[J > 0.1][[0, -1]] == approx([106.1, 344.4], abs=0.1) and J.min() > 0.05


def test_the_default_year():
    run = year(MODEL)
    N, P, Z = run["N"], run["P"], run["Z"]
    for final in (run.final, plab.simulate(MODEL, START, times=[365]).final):
        assert [*final.values()] == approx([5.756275, 0.194519, 0.066785, 0.066326], abs=1e-6)
    near_peak = 365 + np.append(DAYS[N.argmax()] + np.linspace(-0.2, 0.2, 401), 365)
    sharp = plab.simulate(MODEL, START, times=near_peak)["N"]  # it may lie on a corner
    extremes = P.max(), P.min(), Z.max(), N.min(), sharp.max()
    assert extremes == approx((1.00358, 0.17064, 0.84038, 0.14078, 6.86350), abs=2e-5)
    events = P.argmin(), (2 * P.min() < P).argmax(), np.diff(np.log(P)).argmax(), P.argmax()
    assert DAYS[[*events, Z.argmax()]] == approx([34.8, 104.8, 136.9, 139.9, 144.5], abs=0.11)
    assert DAYS[(P * MODEL.mixed_layer(DAYS)).argmax()] == approx(102, abs=0.5)
    assert production(run) == approx(139.22, abs=0.01)
    dark, state = MODEL.replace(alpha=0), [run[name][2700] for name in "NPZD"]
    assert -dark.rates(135.0, state)[1] / state[1] == approx(0.29, abs=0.005)


def test_without_grazing_and_without_mixing():
    assert year(MODEL.replace(i_max=0), 3)["P"].max() == approx(3.63595, abs=5e-5)
    run = year(MODEL.replace(mixed_layer=50), 5)
    assert (run["P"].max(), production(run)) == approx((0.32458, 41.84), rel=1e-4)


def test_a_shoaling_layer_with_no_way_out_keeps_its_nitrogen():
    layer = plab.Forcing([0, 300], [300, 20])
    run = plab.simulate(MODEL.replace(mixed_layer=layer, w_mix=0, v_d=0, m_z2=0), START, 300)
    assert sum(run[name] for name in "NPZD") == approx(8.3, rel=1e-7)


def test_another_station_against_scipy_stopped_at_each_corner():
    layer = plab.Forcing([20, 200, 201, 330], [30, 15, 180, 60])
    model = MODEL.replace(mixed_layer=layer, latitude=-70, n_slope=0.02, temperature=-1, v_d=20)
    state = [*START.values()]
    for begin, end in pairwise([0, *layer.times, 365]):

        def rates(t, y, low=begin + 1e-9, high=end - 1e-9):
            return model.rates(min(max(t, low), high), y)

        state = solve_ivp(rates, (begin, end), state, "DOP853", rtol=1e-10, atol=1e-20).y[:, -1]
    assert [*plab.simulate(model, START, 365).final.values()] == approx(state, rel=1e-5)


INDIA = {"latitude": 60, "n_deep": 10.85, "n_slope": 0.0074, "m_z": 0}
IRON_POOR = {"v_max": 1.25, "alpha": 0.075}
# The changes; peak chlorophyll, its day, production; RMS errors of monthly chlorophyll and nitrate.
STATIONS = {
    "Biotrans": ({"n_deep": 4, "n_slope": 0.0174}, 0.8466, 140.3, 145.42, 0.099, 1.160),
    "India": (INDIA, 2.2977, 142.4, 133.02, 0.308, 1.819),
    "Papa": (
        {"latitude": 50, "n_deep": 14.6, "i_max": 1.25, **IRON_POOR},
        0.4522,
        199.2,
        77.30,
        0.102,
        2.848,
    ),
    "Kerfix": (
        {"latitude": -50.67, "n_deep": 26.1, "i_max": 2, **IRON_POOR},
        0.3481,
        293.1,
        50.78,
        0.093,
        0.773,
    ),
}


@pytest.mark.slow
@pytest.mark.skipif("PLANKTON_LAB_DATA" not in os.environ, reason="needs the public files")
@pytest.mark.parametrize("name", STATIONS)
def test_the_papers_stations(name):
    changes, peak, day, produced, *errors = STATIONS[name]
    folder = Path(os.environ["PLANKTON_LAB_DATA"])
    table = np.genfromtxt(folder / "stations_forcing.csv", delimiter=",", names=True)[:12]
    H, T = (plab.Forcing(MONTHS, table[f"{what}_{name}"]) for what in ("MLD", "SST"))
    run = year(plab.SlabNPZD(mixed_layer=H, temperature=T, **changes), 5)
    chlorophyll = 79.5 / 75 * run["P"]
    assert (chlorophyll.max(), production(run)) == approx((peak, produced), rel=2e-4)
    assert DAYS[chlorophyll.argmax()] == approx(day, abs=0.11)
    seen = np.genfromtxt(folder / "stations_verification.csv", delimiter=",", skip_header=2)
    place = 2 * [*STATIONS].index(name)
    modelled = [np.interp(MONTHS, DAYS, series) for series in (chlorophyll, run["N"])]
    gaps = modelled - seen[:, [place + 2, place + 1]].T
    assert np.sqrt(np.nanmean(gaps**2, axis=1)) == approx(errors, abs=1e-3)
