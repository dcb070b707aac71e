"""Lab 05's general claims, tried beyond its figures."""

from itertools import product

import numpy as np
import pytest

import plankton_lab as plab
from plankton_lab.workbook.course import OURS


def days_late(lake):
    level = (lake.r_total - lake.m_p / lake.c1) / 2
    found = plab.emergence_times(plab.yearly_cycle(lake, tolerance=1e-7), {"P": level})["P"]
    return 365 * (found - lake.predicted_times()["P"])


@pytest.mark.parametrize("season", [0.3, 0.5, 0.95])
def test_enriching_a_lake_with_grazers_makes_its_bloom_earlier_and_shorter(season):
    totals = np.linspace(3.2 / season, 14, 12)
    dates = [plab.SeasonalChain(season=season, r_total=r).predicted_times() for r in totals]
    assert (np.diff([[t["P"], t["Z"] - t["P"]] for t in dates], axis=0) < 0).all()


@pytest.mark.parametrize(("season", "r_total"), [(0.5, 8), (0.3, 14), (0.9, 5)])
def test_the_error_falls_as_one_over_a_long_period(season, r_total):
    lake = plab.SeasonalChain(season=season, r_total=r_total)
    first, second = (T * days_late(lake.replace(period=T)) for T in (500, 2000))
    assert first == pytest.approx(second, rel=0.02)


@pytest.mark.slow
def test_every_students_period_is_in_the_stated_range_and_can_be_scaled_to():
    for season, r_total, m_p, m_z in product((0.6, 0.75), (8, 11), (0.9, 1.3), (0.9, 1.3)):
        lake = plab.SeasonalChain(period=200, season=season, r_total=r_total, m_p=m_p, m_z=m_z)
        for wanted in (0.3, 2.0):
            period = 200 * days_late(lake) / wanted
            assert 50 < period < 1500
            assert days_late(lake.replace(period=period)) == pytest.approx(wanted, rel=2e-3)


def test_scaling_from_a_short_period_is_named():
    checks = OURS.lab("05").checks
    verdict = checks.mark("my_period", {"student": "Example", "my_period": 152.9})
    assert "short period" in verdict.message


class Sunlit(plab.Model):
    states = ("N", "P", "Z")
    swing = 0.8

    def rates(self, t, state):
        N, P, Z = state
        light = (1 - self.swing * np.cos(2 * np.pi * t / 365)) / (1 + self.swing)
        net, grazing = (light * N / (N + 1) - 0.1) * P, -0.5 * np.expm1(-P) * Z
        return 0.15 * Z - net, net - grazing, grazing - 0.15 * Z


@pytest.mark.slow
@pytest.mark.parametrize("swing", [0.2, 0.5, 0.6, 0.75, 0.9, 1.0])
def test_a_smooth_year_blooms_only_if_winter_makes_the_grazers_rare(swing):
    start = {"N": 2.0, "P": 0.01, "Z": 0.01}
    year = plab.yearly_cycle(Sunlit(swing=swing), start, year=365, spin_up=4)
    assert (year["P"].max() > 1) == (year["Z"].min() < 0.01) == (swing > 0.7)
