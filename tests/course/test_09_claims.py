"""What lab 09 says in general, beyond the figures that it shows."""

import numpy as np
import pytest

import plankton_lab as plab

pytestmark = pytest.mark.slow


def clear(**changes):
    return max(plab.equilibria(plab.FishPlankton(**changes)), key=lambda point: point.state["h"])


def test_more_fish_let_the_clear_water_stand_a_longer_delay():
    delays = np.arange(0.25, 5.1, 0.5)
    stood = [sum(clear(f=f, delay=T).stable for T in delays) for f in (0.3, 0.4, 0.5, 0.55, 0.6)]
    assert stood == sorted(set(stood)) and (stood[0], stood[-1]) == (0, len(delays))


@pytest.mark.parametrize("delay", [0, 2.6, 5])
@pytest.mark.parametrize("f", [0.2, 0.43, 0.47, 0.65])
def test_a_trough_is_a_trap_only_in_the_bistable_range(f, delay):
    run = plab.simulate(plab.FishPlankton(f=f, delay=delay), {"p": 0.95, "h": 0.1}, 400)
    assert (run["h"].max() < 0.5) == (f > 0.445)


@pytest.mark.parametrize("f", [0.4, 0.45, 0.5])
def test_a_fixed_lag_upsets_the_clear_state_at_about_half_the_delay(f):
    class Lagged(plab.FishPlankton):
        def rates(self, t, state, past):
            growth = self.growth_per_head(*state, self.meal(past.at(self.delay)[0]), self.f)
            return np.multiply(growth, state)

    lag, mean = (
        plab.bifurcations(kind(f=f), "delay", (0.01, 3)).points[0].value
        for kind in (Lagged, plab.FishPlankton)
    )
    assert lag / mean == pytest.approx(0.5, rel=0.1)
