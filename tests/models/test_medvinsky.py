import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plankton_lab as plab

START = {"p": 0.35, "h": 1.0}


def test_the_defaults_are_the_published_values():
    shared = {"r": 5, "a": 5, "b": 5, "m": 0.6, "n": 0.4, "f": 0.18, "delay": 0}
    assert plab.FishPlankton().parameters == shared
    assert plab.TwoHabitats().parameters == shared | {"d": 0.05, "cells": 64}


@given(st.floats(0, 2), st.floats(0, 3), st.floats(0, 1))
def test_the_rates_are_the_papers(p, h, f):
    g = 3 * p / (1 + 7 * p)
    wanted = 5 * p * (1 - p) - g * h, g * h - 0.6 * h - f * 0.4 * h**2 / (0.16 + h**2)
    assert plab.FishPlankton(a=3, b=7, f=f).rates(0, (p, h)) == pytest.approx(wanted)


@pytest.mark.parametrize(("cells", "with_fish"), [(2, 1), (5, 2), (64, 32)])
def test_a_uniform_sea_has_the_rates_of_its_two_habitats(cells, with_fish):
    rates = np.array(plab.TwoHabitats(cells=cells).rates(0, np.full((2, cells), 0.5))).T
    assert np.allclose(rates[:with_fish], plab.FishPlankton().rates(0, (0.5, 0.5)))
    assert np.allclose(rates[with_fish:], plab.FishPlankton(f=0).rates(0, (0.5, 0.5)))


@pytest.mark.parametrize("values", [{"delay": -1}, {"cells": 1}, {"cells": 8.5}, {"n": 0}])
def test_impossible_values_are_refused(values):
    with pytest.raises(ValueError, match=next(iter(values))):
        plab.TwoHabitats(**values)


@pytest.mark.parametrize(
    "tool",
    [
        plab.equilibria,
        lambda model: plab.bifurcations(model, "f", (0, 1)),
        lambda model: plab.limit_cycle(model, START),
        lambda model: plab.jacobian(model, START),
    ],
)
def test_tools_for_stirred_models_refuse_the_lattice(tool):
    with pytest.raises(ValueError, match="Use FishPlankton"):
        tool(plab.TwoHabitats(delay=3.5))


def test_changed_equations_are_never_silently_ignored():
    class Stocked(plab.FishPlankton):
        def rates(self, t, state):
            dp, dh = super().rates(t, state)
            return dp, dh + 0.1

    assert plab.simulate(Stocked(), {"p": 0.0, "h": 0.0}, 1).final["h"] > 0.05
    for tool in (plab.simulate, plab.lyapunov, lambda model, *_: plab.equilibria(model)):
        with pytest.raises(TypeError, match="changes `rates`"):
            tool(Stocked(delay=1), START, 10)


def test_a_subclass_that_passes_the_past_on_keeps_the_delay():
    class Doubled(plab.FishPlankton):
        def rates(self, t, state, past):
            return [2 * rate for rate in super().rates(t, state, past)]

    slow = plab.simulate(plab.FishPlankton(delay=3), START, 20).final
    assert plab.simulate(Doubled(delay=1.5), START, 10).final == pytest.approx(slow, rel=1e-5)
