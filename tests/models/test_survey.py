import tracemalloc

import numpy as np
import pytest

import plankton_lab as plab
from benchmarks.pft_classifier import FATES, a_face_cycles, survivors

KINDS = ("bona fide", "pseudo", "non-PFT")


@pytest.fixture(scope="module")
def survey():
    return plab.pft_survey(50_000, seed=1)


@pytest.mark.slow
def test_the_shares_of_five_million_sets():
    """The reference had draws of its own, so allow three errors of the difference, and rounding."""
    survey = plab.pft_survey(5e6, seed=1)
    assert survey.valid / survey.n == pytest.approx(0.671, abs=3 * 2**0.5 * 2.1e-4 + 5e-4)
    for kind, wanted, rounding in zip(
        KINDS, (0.005, 0.176, 0.819), (5e-5, 5e-4, 5e-4), strict=True
    ):
        share, error = survey.share(kind)
        assert share == pytest.approx(wanted, abs=3 * 2**0.5 * error + rounding)


@pytest.mark.parametrize("kind", KINDS)
def test_kept_sets_are_in_the_box_and_of_their_class(survey, kind):
    sets = survey.sets(kind)
    assert len(sets["mu2"]) == min(survey.counts[kind], 20_000)
    assert sets["phi1"].min() >= 0.5 and sets["phi1"].max() <= 4
    for index in (0, 7, len(sets["mu2"]) - 1):
        model = survey.model(kind, index)
        assert model.classify() == kind
        rates = sets["lambda_D"][index], sets["lambda_F"][index]
        assert model.invasion_rates() == pytest.approx(rates)


def test_the_histogram_agrees_with_the_counts(survey):
    assert survey._histogram.sum() == survey.valid
    assert survey._histogram[100:, 100:].sum() == survey.counts["bona fide"]
    assert survey._histogram[:100, :100].sum() == survey.counts["pseudo"]


def test_a_seed_fixes_each_parameters_draws(survey):
    shorter = plab.pft_survey(10_001, seed=1).sets("pseudo")["k1"]
    assert np.array_equal(shorter, survey.sets("pseudo")["k1"][: len(shorter)])
    assert plab.pft_survey(50_000, seed=2).counts != survey.counts
    assert plab.pft_survey(50_000, seed=1, crowding1=(0, 1e-14)).counts == survey.counts


def test_the_standard_error_is_the_scatter_between_seeds():
    shares, errors = np.array([plab.pft_survey(500, seed=s).share("pseudo") for s in range(100)]).T
    assert shares.std() == pytest.approx(errors.mean(), rel=0.2)


def test_quadratic_mortality_more_than_doubles_the_bona_fide_sets(survey):
    mild = {"crowding1": (0.01, 0.2), "crowding2": (0.01, 0.2)}
    for linear in ({}, {"sigma1": 0, "sigma2": 0}):
        crowded = plab.pft_survey(50_000, seed=1, **mild, **linear)
        assert crowded.counts["bona fide"] > 2 * survey.counts["bona fide"]


def test_ten_times_the_sets_take_no_more_memory():
    peaks = []
    for n in (50_000, 500_000):
        tracemalloc.start()
        plab.pft_survey(n, seed=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.02 * peaks[0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"n": 0}, "at least 1"),
        ({"seed": -1}, "negative"),
        ({"amplitude": 0.5}, "no parameter to survey"),
        ({"psi1": (0.5, 1.5)}, "between 0 and 1"),
        ({"k1": (1, 0.5)}, "must rise"),
        ({"k1": 0}, "greater than 0"),
    ],
)
def test_a_wrong_request_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        plab.pft_survey(**{"n": 10, "seed": 1, **arguments})


def test_wrong_questions_to_a_survey(survey):
    with pytest.raises(ValueError, match="Did you mean 'bona fide'"):
        survey.share("bonafide")
    with pytest.raises(IndexError, match="holds 0 neutral"):
        survey.model("neutral", 0)
    with pytest.raises(ValueError, match="No set was valid"):
        plab.pft_survey(100, seed=1, sigma_z=50).share("pseudo")


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_classes_of_random_sets_hold_in_long_simulations(survey, kind):
    models = [survey.model(kind, index) for index in range(6)]
    assert [FATES[survivors(m, "P1"), survivors(m, "P2")] for m in models] == [kind] * 6


@pytest.mark.slow
def test_where_the_cycle_flips_a_sign_the_simulation_sides_with_the_average():
    model = plab.pft_survey(20_000, seed=2009).model("bona fide", 32)
    assert a_face_cycles(model)
    assert plab.mean_invasion_rate(model, "P2", {"P1": 0.3, "Z": 0.05}) < 0
    assert survivors(model, "P1") == "P1"
