import math

import numpy as np
import pytest

import plankton_lab as plab

F_FACE = {"P2": 0.3, "Z": 0.05}


class Lodger(plab.Model):
    """A circular cycle of period 2 pi and radius `size`, and a lodger that feels X squared."""

    states = ("X", "Y", "L")
    push = 1.0
    size = 0.5

    def rates(self, t, state):
        x, y, L = state[0] - 1, state[1] - 1, state[2]
        pull = self.push * (self.size**2 - x * x - y * y)
        return pull * x - y, pull * y + x, L * (x * x - 0.1)


class Tidal(plab.Model):
    states = ("P", "Q")

    def rates(self, t, state):
        P, Q = state
        return P * (1 + 0.9 * math.sin(t) - P), Q * (P - 0.7)


@pytest.mark.parametrize(
    ("case", "mean"),
    [
        ("bona fide, steady", 0.02965),
        ("bona fide, cycling", 0.00288),
        ("pseudo, two steady states", -0.34215),
        ("pseudo, steady or cycle", -0.09984),
        ("P1 always wins", 0.17331),
        ("P2 always wins", -0.96734),
    ],
)
def test_lambda_f_over_the_cycle(case, mean):
    model = plab.PFT.case(case)
    assert plab.mean_invasion_rate(model, "P1", F_FACE) == pytest.approx(mean, abs=6e-6)


@pytest.mark.parametrize(
    ("case", "mean"), [("bona fide, steady", 0.02965), ("bona fide, cycling", 0.00288)]
)
def test_residents_that_start_at_an_unstable_point_leave_it(case, mean):
    model = plab.PFT.case(case)
    F = plab.critical_points(model)["F"]
    assert plab.mean_invasion_rate(model, "P1", F) == pytest.approx(mean, abs=6e-6)


def test_prey_avoidance_is_invaded_above_its_threshold():
    model = plab.PreyAvoidance()
    D = plab.critical_points(model, total=0.844458)["D"]
    assert plab.invasion_rate(model, "P2", D) == pytest.approx(0, abs=1e-6)
    below, above = (
        plab.mean_invasion_rate(model, "P2", {"N": total - 0.2, "P1": 0.1, "Z": 0.1})
        for total in (0.84, 0.85)
    )
    assert below < 0 < above


def test_a_students_model_against_the_exact_average():
    assert plab.invasion_rate(Lodger(), "L", {"X": 1, "Y": 1}) == pytest.approx(-0.1)
    mean = plab.mean_invasion_rate(Lodger(), "L", {"X": 1.1, "Y": 1})
    assert mean == pytest.approx(0.5**2 / 2 - 0.1, abs=1e-6)


@pytest.mark.slow
def test_the_average_exists_at_a_hopf_point_where_nothing_settles():
    mean = plab.mean_invasion_rate(Lodger(size=0), "L", {"X": 1.3, "Y": 1}, t_max=50_000)
    assert mean == pytest.approx(-0.1, abs=2e-4)


def test_a_forced_logistic_resident_averages_to_its_mean_capacity():
    mean = plab.mean_invasion_rate(Tidal(), "Q", {"P": 0.01}, period=2 * math.pi)
    assert mean == pytest.approx(0.3, abs=1e-6)


def test_a_weakly_damped_wall_counts_as_a_point():
    model = plab.pft_survey(20_000, seed=2009).model("bona fide", 43)
    assert plab.limit_cycle(model, {"P1": 0, **F_FACE}) is None
    mean = plab.mean_invasion_rate(model, "P1", F_FACE)
    assert mean == pytest.approx(model.invasion_rates()[1], abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(("phi2", "loser", "rescued"), [(5.5, "P2", True), (3.6, "P1", False)])
def test_seasons_tip_a_close_contest_as_a_simulation_confirms(phi2, loser, rescued):
    model = plab.PFT(phi2=phi2, amplitude=0.6)
    assert (plab.PFT(phi2=phi2).classify() == "bona fide") != rescued
    residents = {"P1": 0.3, "P2": 0.3, "Z": 0.05, loser: 0}
    mean = plab.mean_invasion_rate(model, loser, residents, period=365)
    run = plab.simulate(model, {**residents, loser: 1e-280}, times=[2 * 365, 10 * 365])
    assert np.diff(np.log(run[loser])) / (8 * 365) == pytest.approx(mean, abs=2e-4)
    assert (mean > 0) == rescued


@pytest.mark.parametrize("function", [plab.invasion_rate, plab.mean_invasion_rate])
def test_wrong_invaders_are_refused(function):
    with pytest.raises(ValueError, match="Did you mean 'P1'"):
        function(plab.PFT(), "p1", F_FACE)
    with pytest.raises(ValueError, match="where it is absent"):
        function(plab.PFT(), "P2", {"P1": 0, **F_FACE})
    with pytest.raises(ValueError, match="not a population"):
        function(plab.NPZ(), "N", {"P": 1, "Z": 1})
    with pytest.raises(ValueError, match="No value for Z"):
        function(plab.PFT(), "P1", {"P2": 0.3})


def test_a_barely_viable_grazer_takes_long_but_settles():
    model = plab.pft_survey(20_000, seed=2009).model("bona fide", 45)
    mean = plab.mean_invasion_rate(model, "P2", {"P1": 0.3, "Z": 0.05})
    assert mean == pytest.approx(model.invasion_rates()[0], abs=1e-4)


def test_an_invader_that_would_not_stay_rare_is_reported():
    class Explosive(Tidal):
        def rates(self, t, state):
            return super().rates(t, state)[0], 1e5 * state[1]

    with pytest.raises(plab.SolverError):
        plab.mean_invasion_rate(Explosive(), "Q", {"P": 1}, period=2 * math.pi)


def test_forcing_needs_a_period_and_time_to_settle():
    with pytest.raises(ValueError, match="period=365"):
        plab.mean_invasion_rate(Tidal(), "Q", {"P": 1})
    with pytest.raises(ValueError, match="mean_invasion_rate"):
        plab.invasion_rate(plab.PFT(amplitude=0.5), "P1", F_FACE)
    with pytest.raises(plab.SolverError, match="Raise t_max"):
        plab.mean_invasion_rate(Tidal(), "Q", {"P": 1}, period=2 * math.pi, t_max=30)
    with pytest.raises(ValueError, match="does not repeat after a time of 1"):
        plab.mean_invasion_rate(Tidal(), "Q", {"P": 1}, period=1)
