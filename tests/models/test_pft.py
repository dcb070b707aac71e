"""The reference values were computed apart from the library, with SciPy's solvers."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import plankton_lab as plab
from plankton_lab.models.pft.equations import TRAITS, grazed_state
from plankton_lab.models.pft.survey import BOX

STARTS = [{"P1": 0.3, "P2": 0.01, "Z": 0.05}, {"P1": 0.01, "P2": 0.3, "Z": 0.05}]
BOTH = {"P1", "P2"}
# lambda_D, lambda_F, the class, and the survivors from each start.
CASES = {
    "bona fide, steady": (0.214125, 0.037540, "bona fide", [BOTH, BOTH]),
    "bona fide, cycling": (0.434053, 0.018415, "bona fide", [BOTH, BOTH]),
    "pseudo, two steady states": (-0.210934, -0.342150, "pseudo", [{"P1"}, {"P2"}]),
    "pseudo, steady or cycle": (-0.182263, -0.100746, "pseudo", [{"P1"}, {"P2"}]),
    "P1 always wins": (-0.033269, 0.196725, "non-PFT", [{"P1"}, {"P1"}]),
    "P2 always wins": (0.800384, -0.970586, "non-PFT", [{"P2"}, {"P2"}]),
}
communities = st.builds(
    plab.PFT,
    **{name: st.floats(*BOX[name]) for name in TRAITS},
    crowding1=st.floats(0, 0.3),
    crowding2=st.floats(0, 0.3),
)


def test_the_first_case_is_the_default():
    assert plab.PFT.cases == tuple(CASES)
    assert plab.PFT.case("bona fide, steady") == plab.PFT()
    assert "reconstruction" in plab.PFT()._repr_markdown_()


@pytest.mark.parametrize("case", CASES)
def test_invasion_rates_and_class(case):
    model = plab.PFT.case(case)
    assert model.invasion_rates() == pytest.approx(CASES[case][:2], abs=5e-7)
    assert model.classify() == CASES[case][2]


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_two_starts_show_each_fate(case):
    runs = [plab.simulate(plab.PFT.case(case), s, times=np.arange(2900, 3001)) for s in STARTS]
    assert [{p for p in BOTH if run[p].max() > 1e-3} for run in runs] == CASES[case][3]
    assert all(run["N"].min() > 0 for run in runs)


@given(communities)
def test_the_closed_forms_are_equilibria_and_eigenvalues(model):
    assume(model.is_valid())
    for i, rate in zip((1, 2), model.invasion_rates(), strict=True):
        N, P, Z, _ = grazed_state(model, i)
        state = {"P1": 0.0, "P2": 0.0, "Z": Z} | {f"P{i}": P}
        assert N > 0
        assert model.rates(0, [*state.values()]) == pytest.approx([0, 0, 0], abs=1e-13)
        assert plab.jacobian(model, state)[2 - i, 2 - i] == pytest.approx(rate, abs=1e-7)


@given(communities, st.floats(0, 1), st.floats(0, 1), st.floats(0, 400))
def test_no_flow_leaves_through_the_face_without_nutrient(model, a, b, t):
    state = [a, (1 - a) * b, (1 - a) * (1 - b)]
    assert sum(model.replace(amplitude=1).rates(t, state)) < 0


@pytest.mark.slow
@given(communities)
def test_validity_means_that_a_c_d_and_f_exist(model):
    assume(model.k1 != model.k2 or model.sigma1 != model.sigma2 / model.mu2)  # not a line B
    assert model.is_valid() == ({*"ACDF"} <= plab.critical_points(model).keys())


def test_seasons_scale_growth_alone_and_crowding_is_quadratic():
    plain, state = plab.PFT(), [0.2, 0.3, 0.1]
    uptake = np.array([0.2 * 0.4 / 1.18, 0.3 * 1.12 * 0.4 / 0.46, 0])
    summer = plain.replace(amplitude=0.5, period=100).rates(25, state)
    crowded = plain.replace(crowding1=2, crowding2=3).rates(0, state)
    assert np.subtract(summer, plain.rates(0, state)) == pytest.approx(0.5 * uptake)
    assert np.subtract(crowded, plain.rates(0, state)) == pytest.approx([-0.08, -0.27, 0])


def test_identical_types_are_neutral():
    twins = {f"{name}2": getattr(plab.PFT(), f"{name}1") for name in ("k", "phi", "sigma", "psi")}
    assert plab.PFT(mu2=1, eps1=0, eps2=0, **twins).classify() == "neutral"


def test_other_rates_can_be_classified():
    assert plab.PFT().classify((0.2, -0.01)) == "non-PFT"
    with pytest.raises(ValueError, match="finite"):
        plab.PFT().classify((0.2, np.nan))
    with pytest.raises(TypeError, match="two invasion rates"):
        plab.PFT().classify(0.2)


@pytest.mark.parametrize(
    ("changes", "point"),
    [({"phi1": 0}, "D"), ({"sigma_z": 0}, "D"), ({"psi2": 1}, "F"), ({"mu2": 0.1}, "F")],
)
def test_an_invalid_set_has_no_rates(changes, point):
    model = plab.PFT(**changes)
    assert not model.is_valid() and model.classify() == "invalid"
    with pytest.raises(ValueError, match=f"no point {point}"):
        model.invasion_rates()


def test_wrong_calls_name_the_cure():
    with pytest.raises(ValueError, match="Choose from: .*'P1 always wins'"):
        plab.PFT.case("P1 wins")
    with pytest.raises(ValueError, match="mean_invasion_rate"):
        plab.PFT(amplitude=0.2).invasion_rates()
    with pytest.raises(ValueError, match="more than the system's total"):
        plab.simulate(plab.PFT(), {"P1": 0.6, "P2": 0.6, "Z": 0.1}, 10)
