import numpy as np
import pytest
from pytest import approx

import plankton_lab as plab


def test_the_regimes_of_the_chain_by_season():
    diagram = plab.succession_diagram(plab.SeasonalChain(), "season", (0, 1))
    assert diagram.boundaries == approx([0.196429, 0.392857], abs=1e-6)
    assert diagram.regimes == [(), ("P",), ("P", "Z")]
    assert str(diagram).splitlines()[0] == "season from 0.0000 to 0.1964: nothing"
    assert (np.isnan(diagram.times["Z"]) == (diagram.values < diagram.boundaries[1])).all()


def test_the_chains_thresholds_are_those_of_summer_divided_by_the_season():
    diagram = plab.succession_diagram(plab.SeasonalChain(season=0.4), "r_total", (0, 12))
    assert diagram.boundaries == approx([1.1 / 0.7 / 0.4, 2.2 / 0.7 / 0.4])


def test_the_regimes_of_the_web_by_season():
    diagram = plab.succession_diagram(plab.SeasonalWeb(), "season", (0, 1))
    assert diagram.boundaries == approx([0.037433, 0.343010, 0.590334, 0.684933], abs=1e-6)
    assert diagram.regimes == [(), ("P",), ("P", "Z2"), ("P", "Z2", "Z1"), ("P", "Z1")]
    assert (diagram.cycling == (diagram.values > diagram.boundaries[2])).all()


def test_regimes_narrower_than_the_grid_are_found():
    lake = plab.SeasonalWeb()
    close, wide = (plab.succession_diagram(lake, "r_total", (0, top)) for top in (40, 10_000))
    assert wide.regimes[:4] == close.regimes == [(), ("P",), ("P", "Z1"), ("P", "Z2", "Z1")]
    assert wide.boundaries[:3] == approx(close.boundaries, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("season", [0.03, 0.045, 0.32, 0.35, 0.58, 0.6, 0.67, 0.72])
def test_a_seeded_lake_ends_in_the_predicted_regime(season):
    lake = plab.SeasonalWeb(season=season)
    year = plab.yearly_cycle(lake, dict.fromkeys(lake.states, 0.01), spin_up=25)
    times = plab.emergence_times(year, {"P": 8, "Z1": 3, "Z2": 3})
    assert times == approx(lake.predicted_times(), abs=0.01)


def test_the_figure_draws_each_emergence(plt):
    diagram = plab.succession_diagram(plab.SeasonalWeb(), "season", (0, 1))
    ax = plab.plot(diagram)
    curves = {line.get_color(): line.get_ydata() for line in ax.lines}
    for name, times in diagram.times.items():
        np.testing.assert_array_equal(curves[plab.COLOURS[name]], times)
    assert "season" in ax.get_xlabel() and "years" in ax.get_ylabel()


@pytest.mark.parametrize(
    ("model", "name", "span", "words"),
    [
        (plab.NPZ(), "gamma", (0, 1), "no long-period theory"),
        (plab.SeasonalWeb(), "seasn", (0, 1), "Did you mean 'season'"),
        (plab.SeasonalWeb(), "season", (0, 2), "between 0 and 1"),
        (plab.SeasonalWeb(), "season", (1, 0), "must rise"),
    ],
)
def test_a_wrong_call_names_its_cause(model, name, span, words):
    with pytest.raises((TypeError, ValueError), match=words):
        plab.succession_diagram(model, name, span)
