"""No forcing is stepped over, and what needs constant rates refuses one."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import interp1d

import plankton_lab as plab

pytestmark = pytest.mark.filterwarnings("error")


def fed(supply):
    class Fed(plab.Model):
        states = ("N",)

        def rates(self, t, state):
            return [supply(t) - 0.001 * state[0]]

    return Fed()


TABLE = np.where(np.arange(365) == 211, 5.0, 0.0)
# A supply, and the stretches in which it flows.
YEARS, DAYS = 365.0 * np.arange(10), np.arange(3650.0)
PULSES = {
    "a bell": (lambda t: 5 * math.exp(-(((t % 365 - 200) / 0.2) ** 2)), YEARS + 198, 4),
    "an if": (lambda t: 5.0 if 200 < t % 365 < 200.1 else 0.0, YEARS + 200, 0.1),
    "an hour a day": (lambda t: np.where(24 * (t % 1) < 1, 5.0, 0.0), DAYS, 1 / 24),
    "one spill": (lambda t: 5.0 * (abs(t - 3000.05) < 0.05), [3000], 0.1),
    "one bell": (lambda t: 5 * np.exp(-((t - 3000) ** 2) / 0.01), [2999], 2),
    "a crest": (lambda t: max(0.0, math.sin(2 * math.pi * t / 365) - 0.9999), YEARS + 90, 3),
    "a look-up": (lambda t: TABLE[int(t) % 365], YEARS + 211, 1),
    "np.interp": (lambda t: np.interp(t % 365, [0, 99, 99.5, 100], [0, 0, 5, 0]), YEARS + 99, 1),
    "a Forcing": (plab.Forcing([0, 99, 99.5, 100], [0, 0, 5, 0]), YEARS + 99, 1),
    "np.searchsorted": (lambda t: [0, 5, 0][np.searchsorted([800, 800.1], t)], [800], 0.1),
    "SciPy's table": (interp1d([0, 800, 800.5, 801, 5000], [0, 0, 5, 0, 0]), [800], 1),
    "a later year": (lambda t: 1.0 if t > 3640 else 0.0, [3640], 10),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", PULSES)
def test_pulses_are_found(kind):
    supply, begins, length = PULSES[kind]
    left = sum(
        quad(lambda t: supply(t) * math.exp(0.001 * (t - 3650)), t, t + length, limit=200)[0]
        for t in begins
    )
    assert plab.simulate(fed(supply), {"N": 0}, 3650).final["N"] == pytest.approx(left, rel=1e-4)
    for tool in (plab.equilibria, lambda model: plab.limit_cycle(model, {"N": 1})):
        with pytest.raises(ValueError, match="is forced.*yearly_cycle"):
            tool(fed(supply))


@pytest.mark.parametrize(
    "supply",
    [
        lambda t: 5 * np.exp(-(((t - 800) / 0.05) ** 2)),
        lambda t: 5.0 * (math.sin(2 * math.pi * t / 365) > 0.99999),
        lambda t: 5.0 * (200 < math.fmod(t, 365) < 200.1),
        lambda t: 2.5 * (np.tanh((t - 800) / 0.01) - np.tanh((t - 800.2) / 0.01)),
    ],
)
def test_an_ensemble_takes_in_the_whole_of_a_pulse(supply):
    runs = plab.ensemble(fed(supply), {"N": 1}, 1095, sigma=0, paths=2)
    exact = plab.simulate(fed(supply), {"N": 1}, 1095).final["N"]
    assert runs["N"][-1] == pytest.approx(exact, rel=0.02)


def test_a_jacobian_says_that_it_is_of_one_moment():
    with pytest.warns(UserWarning, match="t = 0 only"):
        plab.jacobian(Seasons(), {"P": 1})


def test_a_yearly_storm():
    class Storm(plab.Model):
        states = ("N",)

        def rates(self, t, state):
            return [5 * np.exp(-(((t % 365 - 200) / 2) ** 2)) - 0.1 * state[0]]

    assert plab.simulate(Storm(), {"N": 0}, 3490).final["N"] == pytest.approx(10.8548, rel=1e-5)


def test_a_pulse_that_cannot_be_seen_is_said_to_be_possible():
    hidden = fed(lambda t: {"3000.050": 5.0}.get(f"{float(t):.3f}", 0.0))
    with pytest.warns(UserWarning, match="max_step"):
        plab.simulate(hidden, {"N": 0}, 3650)


def test_a_forcing_behind_a_minimum_is_refused():
    class Lake(plab.Model):
        states = ("N", "P")
        loss = 0.2

        def rates(self, t, state):
            N, P = state
            mu = min(0.55 + 0.45 * math.cos(2 * math.pi * (t - 120) / 365), N / (1 + N))
            return [0.1 * (2 - N) - mu * P, (mu - self.loss) * P]

    for tool in (plab.equilibria, lambda model: plab.bifurcations(model, "loss", (0.1, 0.3))):
        with pytest.raises(ValueError, match="Lake is forced"):
            tool(Lake())


class Seasons(plab.Model):
    states = ("P",)
    swing = 0.4

    def rates(self, t, state):
        (P,) = state
        return [P * (0.5 + self.swing * math.sin(2 * math.pi * t / 365) - P)]


def test_going_on_from_a_forced_run():
    end = plab.simulate(Seasons(), {"P": 0.1}, 180).final
    with pytest.warns(UserWarning, match="t_start=180"):
        assert plab.simulate(Seasons(), end, 90).final["P"] == pytest.approx(0.8996, abs=1e-4)
    run = plab.simulate(Seasons(), end, 270, t_start=180)
    assert (run.t[0], run.final["P"]) == (180, pytest.approx(0.111226, rel=1e-5))
    with pytest.raises(ValueError, match="t_end=270"):
        plab.simulate(Seasons(), end, 90, t_start=180)


@pytest.mark.parametrize(("swing", "t_end"), [(0.0, 180), (0.4, 730)])
def test_a_restart_that_loses_nothing_is_quiet(swing, t_end):
    model = Seasons(swing=swing)
    onward = plab.simulate(model, plab.simulate(model, {"P": 0.1}, t_end).final, 90)
    whole = plab.simulate(model, {"P": 0.1}, t_end + 90)
    assert onward.final["P"] == pytest.approx(whole.final["P"])


def test_an_invader_that_lives_on_a_pulse():
    class Opportunist(plab.Model):
        states = ("P",)

        def rates(self, t, state):
            return [state[0] * (20.0 * (100 < t % 365 < 100.5) - 0.01 - state[0])]

    rate = plab.mean_invasion_rate(Opportunist(), "P", {"P": 0}, period=365)
    assert rate == pytest.approx(10 / 365 - 0.01, rel=1e-5)
