import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plankton_lab as plab

approx = pytest.approx
RAMP = plab.Forcing([10, 30, 90], [1, 5, 2], period=100)
STORM = plab.Forcing([200, 200.01, 200.02], [0, 100, 0])  # brings 1 a year, within half an hour


@given(st.floats(-1e4, 1e4))
def test_it_joins_the_points_and_repeats(t):
    expected = np.interp(t % 100, [-10, 10, 30, 90, 110], [2, 1, 5, 2, 1])
    assert RAMP(t) == approx(expected) and RAMP([t, t + 300]) == approx(expected)


def test_slopes_belong_to_the_line_that_begins():
    assert RAMP.slope([0, 10, 29, 30, 110, -85]) == approx([-0.05, 0.2, 0.2, -0.05, 0.2, 0.2])
    assert RAMP.slope(20) == RAMP.slope(20.0) == approx(0.2)


def test_it_is_a_value():
    values = np.array([1.0, 5, 2, 1])
    closed = plab.Forcing([10, 30, 90, 110], values, period=100)
    values[0] = 9
    assert closed == RAMP == pickle.loads(pickle.dumps(RAMP)) and hash(closed) == hash(RAMP)


@pytest.mark.parametrize(
    ("times", "values", "words"),
    [
        ([1, 2], [1], "one value for each"),
        ([2, 1], [1, 2], "must rise"),
        ([0, 400], [1, 2], "longer period"),
        ([0, 365], [1, 2], "longer period"),
        ([0, 1], [1, np.nan], "gaps"),
        (["May"], [1], "list of numbers"),
    ],
)
def test_a_wrong_table_is_refused(times, values, words):
    with pytest.raises((TypeError, ValueError), match=words):
        plab.Forcing(times, values)


class Held(plab.Model):
    states = ("N",)
    supply = STORM

    def rates(self, t, state):
        return [self.supply(t)]


class Named(plab.Model):
    states = ("N",)

    def rates(self, t, state):
        return [STORM(t)]


class Deep(plab.Column):
    states, layers = ("N",), 4
    supply = STORM

    def rates(self, t, state):
        return [self.supply(t) + self.transport(state[0], 1.0)]


@pytest.mark.parametrize("model", [Held(), Named(), Deep()], ids=lambda m: type(m).__name__)
def test_the_solver_misses_no_corner(model):
    assert plab.simulate(model, {"N": 1}, 3650).final["N"] == approx(11, rel=1e-5)


def test_as_a_parameter_it_takes_a_number_and_keeps_its_limits():
    assert plab.simulate(Held(supply=2), {"N": 0}, 3).final["N"] == approx(6)
    with pytest.raises(ValueError, match="mixed_layer"):
        plab.SlabNPZD(mixed_layer=plab.Forcing([0, 100], [50, -50]))
