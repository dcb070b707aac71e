"""Lab 06's general claims, tried beyond its figures."""

import pytest

import plankton_lab as plab
from plankton_lab.workbook.course import OURS

SEEDS = {"P": 0.01, "Z1": 0.01, "Z2": 0.01}


def emerging(lake):
    year = plab.yearly_cycle(lake, SEEDS, spin_up=12, tolerance=1e-5)
    dates = plab.emergence_times(year, dict.fromkeys(SEEDS, 1.0))
    return tuple(sorted((name for name in dates if dates[name] is not None), key=dates.get))


@pytest.mark.parametrize("r_total", [4, 8.7, 9, 13, 18])
def test_there_is_a_succession_only_if_the_bloom_passes_the_crossing_of_the_curves(r_total):
    regimes = plab.succession_diagram(plab.SeasonalWeb(r_total=r_total), "season", (0, 1)).regimes
    with_fast_grower = [("P", "Z2"), ("P", "Z2", "Z1")] * (r_total - 0.14 / 0.22 > 8.175)
    assert regimes == [(), ("P",), *with_fast_grower, ("P", "Z1")]


def test_the_same_rates_need_not_give_the_faster_invader_a_turn():
    usual, longer = plab.SeasonalWeb(period=500), plab.SeasonalWeb(period=500, season=0.8)
    assert usual.invasion_rates() == longer.invasion_rates()
    assert emerging(usual) == ("P", "Z2", "Z1") and emerging(longer) == ("P", "Z1")


def test_a_thinner_bloom_loses_the_fast_grower_first():
    assert emerging(plab.SeasonalWeb(period=500, r_total=10)) == ("P", "Z1")


@pytest.mark.parametrize("season", [0.4, 0.6, 0.8])
def test_grazers_with_straight_responses_never_share(season):
    # Z2 climbs faster in the bloom, but needs more food. So huge a k makes the curves straight.
    straight = {"v1": 1e5, "k1": 1e6, "e1": 0.3, "m_z1": 0.06, "v2": 1e5, "k2": 1e6, "e2": 0.7}
    lake = plab.SeasonalWeb(period=300, season=season, m_z2=0.3, **straight)
    assert lake.invasion_rates()["P"]["Z2"] > lake.invasion_rates()["P"]["Z1"]
    assert emerging(lake) == ("P", "Z1")


@pytest.mark.slow
def test_the_middle_of_the_window_is_told_from_the_fair_season():
    checks = OURS.lab("06").checks
    for student in ["Cy", *(f"student {number}" for number in range(60))]:
        water = checks.water(student)
        lake = plab.SeasonalWeb(
            r_total=water.r_total, k1=water.k1, e2=water.e2, m_z1=water.m, m_z2=water.m
        )
        middle = round(sum(plab.succession_diagram(lake, "season", (0, 1)).boundaries[-2:]) / 2, 4)
        verdict = checks.mark("my_fair_season", {"student": student, "my_fair_season": middle})
        if verdict.status == "passed":
            ends = (
                [middle - 1.1e-4, middle + 1.1e-4]
                if round(middle, 3) != middle
                else [middle - 5e-4, middle + 5e-4]
            )
            dates = [lake.replace(season=season).predicted_times() for season in ends]
            low, high = (2 * t["Z1"] - t["Z2"] - s for t, s in zip(dates, ends, strict=True))
            assert low > 0 > high
        else:
            assert "middle of the window" in verdict.message
