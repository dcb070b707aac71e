import math

import pytest

import plankton_lab as plab
from plankton_lab.analysis.cycles import _off_unstable_point
from plankton_lab.core.structure import structure


class Circle(plab.Model):
    """The origin is stable if `growth` is negative. If not, a circle of radius √growth attracts."""

    states = ("x", "y")
    signed = True
    growth = 0.25

    def rates(self, t, state):
        x, y = state
        pull = self.growth - x * x - y * y
        return pull * x - 2 * y, pull * y + 2 * x


@pytest.mark.parametrize("x", [0.0, 0.1, 2.0])
def test_a_circle_from_its_centre_from_inside_and_from_outside(x):
    cycle = plab.limit_cycle(Circle(), {"x": x, "y": 0})
    assert [cycle.period, cycle.low["x"], cycle.high["y"]] == pytest.approx(
        [math.pi, -0.5, 0.5], rel=1e-5
    )


def test_a_stable_point_has_no_cycle():
    assert plab.limit_cycle(Circle(growth=-2), {"x": 0, "y": 0}) is None


def test_the_nudge_off_an_unstable_point_keeps_the_total():
    point = plab.equilibria(plab.NPZ(), total=4)[-1]
    cycle = plab.limit_cycle(plab.NPZ(), point.state)
    assert cycle.period == pytest.approx(26.628, rel=1e-4)
    assert sum(cycle.run.final.values()) == pytest.approx(4, rel=1e-8)
    nudged = _off_unstable_point(structure(plab.NPZ()), point.state)
    assert abs(nudged["P"] - point.state["P"]) > 1e-4
    assert sum(nudged.values()) == pytest.approx(4, rel=1e-9)


def test_an_absent_population_is_not_nudged_in():
    assert plab.limit_cycle(plab.NPZ(), {"N": 3, "P": 1, "Z": 0}) is None
    assert plab.limit_cycle(plab.NPZ(), {"N": 4, "P": 0, "Z": 0}) is None


def test_wrong_calls():
    with pytest.raises(plab.SolverError, match="Raise t_max"):
        plab.limit_cycle(Circle(growth=0), {"x": 1, "y": 0}, t_max=50)
    with pytest.raises(ValueError, match="is forced"):
        plab.limit_cycle(plab.PFT(amplitude=0.5), {"P1": 0.1, "P2": 0.1, "Z": 0.1})
