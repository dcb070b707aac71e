"""No answer depends on the unit of a state, a parameter or time."""

import numpy as np
import pytest

import plankton_lab as plab

pytestmark = pytest.mark.filterwarnings("error")


class Cells(plab.Model):
    states = ("P", "Z")
    h = 1e5
    K = 3e5

    def rates(self, t, state):
        P, Z = state
        F = P / (self.h + P)
        return [P * (1 - P / self.K) - 2e4 * F * Z, (0.5 * F - 0.2) * Z]


class Molar(plab.Model):
    states = ("N", "P", "Z", "T")
    S = 4e-6

    def rates(self, t, state):
        N, P, Z, T = state
        U, G = 0.6 * 1.066**T * N * P / (5e-7 + N), P * Z / (1e-6 + P)
        return [0.1 * (self.S - N) - U, U - G - 0.1 * P, 0.5 * G - 0.2 * Z, 0.1 * (15 - T)]


class Droop(plab.Model):
    states = ("N", "Q", "X")
    D = 0.5

    def rates(self, t, state):
        N, Q, X = state
        V, mu = 5e-9 * N / (0.5 + N), 1.2 * (1 - 1e-9 / Q)
        return [self.D * (1 - N) - V * X, V - mu * Q, (mu - self.D) * X]


@pytest.mark.parametrize("h", [1e5, 1e9])
def test_hopf_point_in_cells(h):
    (hopf,) = plab.hopf_directions(plab.bifurcations(Cells(h=h, K=3 * h), "K", (h, 4 * h)))
    assert hopf.value == pytest.approx(7 / 3 * h, rel=1e-6)
    assert (hopf.supercritical, hopf.side) == (True, "above")
    swing = hopf.amplitude(2.35 * h)
    assert [swing["P"], swing["Z"]] == pytest.approx([0.149 * h, 0.546e-5 * h], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("span", [(1e4, 1e8), (1e5, 1e9), (1e5, 1e12), (5e3, 9e5)])
def test_a_range_of_many_decades_loses_no_point(span):
    values = [point.value for point in plab.bifurcations(Cells(), "K", span).points]
    assert values == pytest.approx([K for K in (2e5 / 3, 7e5 / 3) if span[0] < K], rel=1e-6)


def test_moles_beside_degrees():
    points = plab.bifurcations(Molar(), "S", (1e-6, 2e-5)).points
    assert [p.value for p in points if p.kind == "hopf"] == pytest.approx([6.648228e-6], rel=1e-6)


def test_a_quota_beside_a_cell_count():
    washout, alive = plab.equilibria(Droop())
    assert washout.state["X"] == 0 and not washout.stable and alive.stable
    assert [*alive.state.values()] == pytest.approx([0.1034483, 1.714286e-9, 5.229885e8], 1e-6, 0)
    assert alive.eigenvalues == pytest.approx([-0.5, -0.599735, -4.190741], rel=1e-6)
    assert plab.jacobian(Droop(), alive.state)[2, 1] == pytest.approx(2.135536e17, rel=1e-6)


def rescaled(model, seed):
    """The model in other units, the factor of each state, and that of time."""
    rng = np.random.default_rng(seed)
    factors = (10 ** rng.uniform(-12, 12, len(model.states))).tolist()
    clock = float(10 ** rng.uniform(-2, 5))

    def rates(self, t, state):
        inner = model if self.knob == 1 else model.replace(S=model.S * self.knob)
        change = inner.rates(t / clock, [x / f for x, f in zip(state, factors, strict=True)])
        return [rate * f / clock for rate, f in zip(change, factors, strict=True)]

    body = {"states": model.states, "signed": model.signed, "knob": 1.0, "rates": rates}
    scale = dict(zip(model.states, factors, strict=True))
    return type("Rescaled", (plab.Model,), body)(), scale, clock


def times(state, scale):
    return {name: state[name] * scale[name] for name in scale}


class Web(plab.Model):
    states = ("N", "P", "Q", "Z")
    S = 8.0

    def rates(self, t, state):
        N, P, Q, Z = state
        U, V, G = N * P / (0.5 + N), 0.3 * N * Q / (2 + N), P * Z / (1 + P)
        return [0.1 * (self.S - N) - U - V, U - G - 0.1 * P, V - 0.29 * Q, 0.5 * G - 0.2 * Z]


class Lorenz(plab.Model):
    states = ("x", "y", "z")
    signed = True

    def rates(self, t, state):
        x, y, z = state
        return [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z]


START = {"N": 1.0, "P": 0.3, "Q": 0.0, "Z": 0.2}
SEEDS = pytest.mark.parametrize("seed", range(6))


@SEEDS
def test_runs_and_slopes_rescale(seed):
    other, scale, clock = rescaled(Web(), seed)
    for start in (START, {**START, "N": 0.0, "Q": 0.1}):
        end = plab.simulate(other, times(start, scale), 60 * clock).final
        assert dict(end) == pytest.approx(
            times(plab.simulate(Web(), start, 60).final, scale), 1e-5, 0
        )
    f = np.array([*scale.values()])
    slopes = plab.jacobian(other, times(START, scale)) * clock * f / f[:, None]
    assert slopes == pytest.approx(plab.jacobian(Web(), START), abs=1e-7)


@SEEDS
def test_equilibria_rescale(seed):
    other, scale, clock = rescaled(Web(), seed)
    for plain, found in zip(plab.equilibria(Web()), plab.equilibria(other), strict=True):
        assert dict(found.state) == pytest.approx(times(plain.state, scale), 1e-7, 0)
        assert found.eigenvalues * clock == pytest.approx(plain.eigenvalues, abs=1e-6)


@pytest.mark.slow
@SEEDS
def test_diagrams_rescale(seed):
    other, scale, clock = rescaled(Web(), seed)
    plain, found = (
        plab.bifurcations(Web(), "S", (0.8, 12)),
        plab.bifurcations(other, "knob", (0.1, 1.5)),
    )
    assert [p.kind for p in found.points] == [p.kind for p in plain.points]
    assert [8 * p.value for p in found.points] == pytest.approx([p.value for p in plain.points])
    (a,), (b,) = plab.hopf_directions(plain), plab.hopf_directions(found)
    assert (b.side, b.period(b.value)) == (a.side, pytest.approx(a.period(a.value) * clock))
    swing = times(a.amplitude(1.01 * a.value), scale)
    assert b.amplitude(1.01 * b.value)["P"] == pytest.approx(swing["P"], 1e-3, 0)


@pytest.mark.slow
@SEEDS
def test_cycles_and_invasion_rescale(seed):
    other, scale, clock = rescaled(Web(), seed)
    plain, found = plab.limit_cycle(Web(), START), plab.limit_cycle(other, times(START, scale))
    assert found.period == pytest.approx(plain.period * clock, rel=1e-4)
    assert found.high == pytest.approx(times(plain.high, scale), 1e-3, 0)
    for rate in (plab.invasion_rate, plab.mean_invasion_rate):
        expected = pytest.approx(rate(Web(), "Q", START), abs=1e-4)
        assert rate(other, "Q", times(START, scale)) * clock == expected


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_exponents_and_noise_rescale(seed):
    calm = Web(S=2.0)
    other, scale, clock = rescaled(calm, seed)
    rest = next(point for point in plab.equilibria(calm) if point.stable)
    exponent = plab.lyapunov(other, times(START, scale), 1000 * clock) * clock
    assert exponent == pytest.approx(rest.eigenvalues[0].real, rel=0.05)
    runs = plab.ensemble(other, times(START, scale), 10 * clock, sigma=0.05 / clock**0.5, seed=1)
    plain = plab.ensemble(calm, START, 10, sigma=0.05, seed=2)
    ours, theirs = runs["P"][-1] / scale["P"], plain["P"][-1]
    assert ours.mean() == pytest.approx(theirs.mean(), abs=4 * theirs.std() / 10)
    assert ours.std() == pytest.approx(theirs.std(), rel=0.25)
    other, scale, clock = rescaled(Lorenz(), seed)
    exponent = plab.lyapunov(other, scale, 200 * clock, transient=20 * clock) * clock
    assert exponent == pytest.approx(0.906, abs=0.08)
