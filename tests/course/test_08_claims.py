"""What lab 08 says in general, beyond the figures that it shows."""

import numpy as np
import pytest
from scipy.stats import binom

import plankton_lab as plab
from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.sources import source_cells


class OneAppetite(plab.PFT):
    def rates(self, t, state):
        P1, P2, Z = state
        N, busy = 1 - P1 - P2 - Z, 1 + self.eps1 * P1 + self.eps2 * P2
        caught1, caught2 = self.phi1 * P1 * Z / busy, self.phi2 * P2 * Z / busy
        return (
            P1 * N / (N + self.k1) - caught1 - self.sigma1 * P1,
            P2 * self.mu2 * N / (N + self.k2) - caught2 - self.sigma2 * P2,
            (1 - self.psi1) * caught1 + (1 - self.psi2) * caught2 - self.sigma_z * Z,
        )


def test_the_labs_survey_with_one_appetite_agrees_with_such_a_model():
    (cell,) = [c for c in source_cells(OURS.lab("08").source) if "def invaders" in c.text]
    names = {"np": np}
    exec(cell.text.partition("\ngenerator")[0], names)
    survey = plab.pft_survey(40, seed=8)
    for kind in ("pseudo", "non-PFT"):
        sets = survey.sets(kind) | {"mu1": 1}
        assert (names["invaders"](sets, False) == (kind == "non-PFT")).all()
        for index, count in enumerate(names["invaders"](sets, True)):
            model, rates = OneAppetite(**survey.model(kind, index).parameters), []
            for i, rare in ["12", "21"]:
                N, Z, *_ = names["resident"](sets, i)
                state = {f"P{rare}": 0, f"P{i}": 1 - N[index] - Z[index], "Z": Z[index]}
                at_rest = model.rates(0, [state[name] for name in model.states])
                assert at_rest == pytest.approx([0, 0, 0], abs=1e-12)
                rates.append(plab.invasion_rate(model, f"P{rare}", state))
            assert count == sum(rate > 0 for rate in rates)


@pytest.mark.parametrize("p", [0.001, 0.005, 0.05, 0.5])
@pytest.mark.parametrize("hits", [30, 300])
def test_with_a_few_dozen_hits_two_errors_cover_19_in_20(p, hits):
    n, reach = round(hits / p), 2 * np.sqrt(hits * (1 - p))
    assert np.diff(binom.cdf([hits - reach, hits + reach], n, p)) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize("seed", [2, 3, 4, 5])
def test_over_the_sliders_crowding_and_weak_saturation_both_help(seed):
    def shares(c, top):
        changes = {"crowding1": c, "crowding2": c, "eps1": (0, top), "eps2": (0, top)}
        survey = plab.pft_survey(20_000, seed=seed, **changes)
        return survey.share("bona fide")[0], survey.share("pseudo")[0]

    grid = np.array([[shares(c, top) for top in (0.1, 1, 3)] for c in (0, 0.3, 1)])
    assert (np.diff(grid[..., 0], axis=0) > 0).all() and (np.diff(grid[..., 0], axis=1) < 0).all()
    assert grid[-1, :, 1].max() < 0.005


def test_crowding_costs_the_invader_nothing_and_the_resident_only_its_grazers():
    plain, crowded = plab.PFT(), plab.PFT(crowding1=0.2)
    before, after = (plab.critical_points(model)["D"].state for model in (plain, crowded))
    assert after["P1"] == pytest.approx(before["P1"]) and after["Z"] < before["Z"]
    assert crowded.invasion_rates()[1] == plain.invasion_rates()[1]


def test_designs_rest_on_p1_living_on_less_nutrient():
    allowed = {"mu2": (0.5, 0.8), "eps1": (1, 3), "eps2": (1, 3)}
    s = plab.pft_survey(500_000, seed=8, **allowed).sets("bona fide")
    meets = (np.minimum(s["lambda_D"], s["lambda_F"]) > 0.03) & (s["phi2"] < s["phi1"])
    first = s["k1"] * s["sigma1"] / (1 - s["sigma1"])
    second = s["k2"] * s["sigma2"] / (s["mu2"] - s["sigma2"])
    assert meets.sum() > 100 and np.mean((first < second)[meets]) > 0.95


@pytest.mark.parametrize("phi2", [3.6, 5.5])
def test_winter_thins_out_the_grazers(phi2):
    start = {"P1": 0.2, "P2": 0.2, "Z": 0.1}
    run = plab.simulate(plab.PFT(phi2=phi2, amplitude=0.6), start, times=np.arange(365, 730))
    assert run["Z"][183:].mean() < 0.7 * run["Z"][:183].mean()


@pytest.mark.slow
def test_seasons_do_not_rescue_typical_losers():
    survey = plab.pft_survey(100, seed=8)
    for index in range(5):
        model = survey.model("non-PFT", index)
        loser, winner = ("P2", "P1") if model.invasion_rates()[0] < 0 else ("P1", "P2")
        seasonal, start = model.replace(amplitude=0.5), {winner: 0.2, "Z": 0.2}
        assert plab.mean_invasion_rate(seasonal, loser, start, period=365, tolerance=0.01) < 0
