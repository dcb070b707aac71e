"""`Column` and its solver, against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.integrate import solve_ivp

import plankton_lab as plab

approx = pytest.approx


class Tracer(plab.Column):
    states, layers = ("C",), 50
    diffusivity = 10.0
    sinking = plab.parameter(0.0, low=-np.inf)
    growth = plab.parameter(0.0, low=-np.inf)

    def rates(self, t, state):
        (C,) = state
        return [self.growth * C + self.transport(C, self.diffusivity, self.sinking)]


def end(model, C, t):
    return plab.simulate(model, {"C": C}, times=[t]).final["C"]


def test_the_grid_and_the_integral_from_above():
    model = Tracer(depth=8, layers=4)
    assert model.dz == 2 and list(model.z) == [1, 3, 5, 7]
    assert list(model.above([1, 2, 0, 4])) == [1, 4, 6, 10] and list(model.above(1)) == [1, 3, 5, 7]


@pytest.mark.parametrize(("metre", "day", "amount"), [(1, 1, 1), (100, 86400, 1e-12)])
def test_a_cosine_decays_at_the_grids_own_rate_in_any_units(metre, day, amount):
    model = Tracer(depth=100 * metre, diffusivity=10 * metre**2 / day)
    wave = np.cos(np.pi * model.z / model.depth)
    run = plab.simulate(model, {"C": amount * (1 + wave)}, 100 * day)
    assert run["C"].shape == (len(run.t), 50)
    assert run["C"].mean(axis=1) / amount == approx(1, rel=1e-9)
    assert -np.log(run.final["C"] @ wave / 25 / amount) / 100 == approx(0.0098664, rel=1e-5)


def test_mixing_is_of_second_order_and_sinking_of_third():
    def errors(layers):
        model = Tracer(layers=layers)
        wave, sunk = np.cos(np.pi * model.z / 100), model.replace(diffusivity=0, sinking=1)
        first, last = (1 + np.exp(-(((model.z - centre) / 6) ** 2)) for centre in (40, 55))
        mixed = end(model, 1 + wave, 100) - 1 - wave * np.exp(-(np.pi**2) / 10)
        return abs(mixed).max(), abs(end(sunk, first, 15) - last)[abs(model.z - 55) < 20].max()

    assert np.log2(np.divide(errors(100), errors(200))) == approx([2, 3], abs=0.15)


@pytest.mark.parametrize("sinking", [0.3, -0.3])
def test_sinking_against_mixing_settles_on_an_exponential(sinking):
    model = Tracer(sinking=sinking, layers=100)
    shape = np.exp(sinking * model.z / 10)
    assert end(model, 1, 1e4) == approx(shape / shape.mean(), rel=1e-3)


@given(
    arrays(float, 12, elements=st.sampled_from([0, 0, 1e-9, 0.3, 1, 50])),
    st.floats(0, 100) | arrays(float, 13, elements=st.floats(0, 100)),
    st.floats(-1e3, 1e3) | arrays(float, 12, elements=st.floats(-10, 10)),
)
def test_transport_conserves_and_takes_nothing_from_an_empty_layer(C, diffusivity, sinking):
    change = Tracer(layers=12).transport(C, diffusivity, sinking)
    assert abs(change.sum()) <= 1e-12 * abs(change).sum() + 1e-300 and (change[C == 0] >= 0).all()


def test_a_fast_sinking_block_ends_on_the_floor():
    model = Tracer(diffusivity=0, sinking=500)
    run = plab.simulate(model, {"C": 1.0 * (abs(model.z - 20) < 10)}, 1)
    assert run["C"].min() >= 0 and run["C"].sum(axis=1) == approx(10, rel=1e-6)
    assert run.final["C"][-1] == approx(10, rel=1e-6)


@pytest.mark.parametrize("held", [0, 3.0])
def test_a_value_is_held_on_the_floor_itself(held):
    class Source(Tracer):
        def rates(self, t, state):
            return [0.002 + self.transport(state[0], 10.0, bottom=held)]

    model = Source()
    assert end(model, 0, 1e4) == approx(held + 1 - (model.z / 100) ** 2, abs=1.1e-4)


def test_an_open_floor_lets_out_what_sinks():
    assert Tracer().transport(2.0, 0.0, 3.0, bottom=0).sum() * 2 == approx(-6)


def test_a_thermocline_is_a_barrier():
    model = Tracer(layers=4)
    assert list(model.transport([1, 1, 0, 0], [5, 5, 0, 5])) == [0] * 4


def test_a_population_comes_back_from_almost_nothing_and_an_absent_one_never():
    class Winter(Tracer):
        def rates(self, t, state):
            return [-np.sin(t / 50) * state[0] + self.transport(state[0], 10.0)]

    run = plab.simulate(Winter(layers=5), {"C": 1}, times=[50 * np.pi, 100 * np.pi])
    assert np.log(run["C"][:, 0]) == approx([-100, 0], abs=2e-3)
    assert not end(Tracer(growth=1), 0, 100).any()


def test_self_shading_against_scipy():
    class Sinker(plab.Column):
        states, layers = ("P",), 30

        def rates(self, t, state):
            (P,) = state
            light = np.exp(-0.04 * self.z - 0.1 * self.above(P))
            return [(light - 0.1) * P + self.transport(P, 10.0, sinking=1.0)]

    model = Sinker()
    theirs = solve_ivp(
        lambda t, P: model.rates(t, [P])[0], (0, 60), np.full(30, 0.1), "DOP853", rtol=1e-9, atol=0
    )
    assert plab.simulate(model, {"P": 0.1}, 60).final["P"] == approx(theirs.y[:, -1], rel=1e-4)


@pytest.mark.parametrize(
    ("rates", "start", "words"),
    [
        (lambda m, C: [0 * C], [1, 2], "each of the 50 layers"),
        (lambda m, C: [0 * C], -1, "not negative"),
        (lambda m, C: m.transport(C, 1.0), 1, r"return \[rate\]"),
        (lambda m, C: [m.transport(C, -1.0)], 1, "diffusivity"),
        (lambda m, C: [m.transport(C, [1, 2])], 1, "51 faces"),
        (lambda m, C: [0 * C - 1], 1, "signed"),
        (lambda m, C: [1 / (C - 1)], 1, "not finite"),
        (lambda m, C: [C**2], 1, "without limit"),
    ],
)
def test_faults_name_their_cure(rates, start, words):
    class Faulty(Tracer):
        def rates(self, t, state):
            return rates(self, state[0])

    with pytest.raises((TypeError, ValueError, plab.SolverError), match=words):
        end(Faulty(), start, 5)


def test_what_needs_a_stirred_model_refuses():
    with pytest.raises(TypeError, match="water column"):
        plab.equilibria(Tracer())


def test_the_pictures_have_depth_downward(plt):
    model = Tracer()
    run = plab.simulate(model, {"C": model.z}, 10)
    ax = plab.plot(run)
    assert ax.get_ylim() == (100, 0)
    assert np.array_equal([*ax.images, *ax.collections][0].get_array(), run["C"].T)
    (line,) = plab.plot(plab.simulate(model, {"C": model.z}, times=[10])).lines
    assert line.get_xdata() == approx(run.final["C"], rel=1e-5)
