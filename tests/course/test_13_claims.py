"""What lab 13 says in general, beyond the figures that it shows."""

from itertools import product

import numpy as np
import pytest

import plankton_lab as plab

STATION, START = plab.SlabNPZD(), {"N": 8.0, "P": 0.1, "Z": 0.1, "D": 0.1}
DAYS = (np.arange(1440) + 0.5) * 365 / 1440


def year(**changes):
    return plab.simulate(STATION.replace(**changes), START, times=365 + DAYS, tolerance=1e-5)


def cut(deepest):
    return plab.Forcing(STATION.mixed_layer.times, np.minimum(STATION.mixed_layer.values, deepest))


def export_and_supply(run):
    m, (N, P, Z, D) = run.model, (run[name] for name in "NPZD")
    slope = m.mixed_layer.slope(DAYS)
    entering, leaving = m.w_mix + np.maximum(slope, 0), m.w_mix + np.maximum(-slope, 0)
    export = leaving * (P + Z + D) + m.v_d * D + m.m_z2 * Z**2 * m.mixed_layer(DAYS)
    return 365 * export.mean(), 365 * np.mean(entering * m.n_deep - leaving * N)


def test_over_the_slider_grazers_set_the_height_of_the_peak_and_not_its_day():
    blooms = [year(i_max=i_max)["P"] for i_max in (0, 0.5, 1, 1.5, 2)]
    heights = [P.max() for P in blooms]
    assert heights == sorted(heights, reverse=True) and heights[0] > 8 * heights[-1]
    assert [DAYS[P.argmax()] for P in blooms] == pytest.approx([140] * 5, abs=2.5)


@pytest.mark.slow
def test_at_the_explorers_corners_the_dot_marks_winter_and_the_curves_fit():
    for i_max, deepest, latitude in product((0, 2), (200, 500), (40, 60)):
        run = year(i_max=i_max, mixed_layer=cut(deepest), latitude=latitude)
        assert DAYS[run["P"][DAYS < 140].argmin()] < 60
        assert run["P"].max() < 4.5 and run["Z"].max() < 1.5


def test_a_shoaling_that_comes_later_takes_the_peak_along():
    later = plab.Forcing(np.add(STATION.mixed_layer.times, 15), STATION.mixed_layer.values)
    assert DAYS[year(mixed_layer=later)["P"].argmax()] == pytest.approx(155, abs=2)


@pytest.mark.parametrize(
    "changes",
    [{}, {"latitude": 54, "clouds": 7, "i_max": 0.6, "v_d": 12}, {"mixed_layer": cut(50)}],
)
def test_the_export_is_the_net_supply(changes):
    export, supply = export_and_supply(year(**changes))
    assert export == pytest.approx(supply, rel=2e-3)


def test_faster_algae_export_more_and_a_milder_winter_little_less():
    usual, faster, milder, mildest = (
        export_and_supply(year(**changes))[0]
        for changes in (
            {},
            {"v_max": 5, "alpha": 0.3},
            {"mixed_layer": cut(200)},
            {"mixed_layer": cut(50)},
        )
    )
    assert faster > usual > milder > 0.9 * usual and mildest < usual / 2
