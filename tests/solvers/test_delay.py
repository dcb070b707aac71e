"""Delay in a model of one's own, against closed forms and SciPy."""

import math
from bisect import bisect_left

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import lambertw

import plankton_lab as plab


def made(rates, states="P", **values):
    members = {"states": tuple(states.split()), "rates": rates, **values}
    return type("Own", (plab.Model,), members)()


def by_steps(rates, start, shortest, t_end, method="DOP853", **options):
    """The method of steps. `rates(t, y, then)` gets the past as a function of time."""
    ends, paths, y = [0.0], [lambda t: start], start

    def then(t):
        return paths[min(bisect_left(ends, t), len(ends) - 1)](t)

    while ends[-1] < t_end:
        span = ends[-1], min(ends[-1] + shortest, t_end)
        tight = {"rtol": 1e-11, "atol": 1e-30, "dense_output": True, **options}
        piece = solve_ivp(rates, span, y, method, args=(then,), **tight)
        ends, paths, y = [*ends, span[1]], [*paths, piece.sol], piece.y[:, -1]
    return y


def end(model, start, t_end, **options):
    named = dict(zip(model.states, start, strict=True))
    return [*plab.simulate(model, named, t_end, **options).final.values()]


def hump(P):
    return P / (1 + P**10)


class MackeyGlass(plab.Model):
    states = ("P",)
    tau = 17.0

    def rates(self, t, state, past):
        return [0.2 * hump(past.at(self.tau)[0]) - 0.1 * state[0]]


class Hutchinson(plab.Model):
    states = ("P",)
    r = 1.0
    tau = 1.0
    capacity = 1.0

    def rates(self, t, state, past):
        (P,), (P_then,) = state, past.at(self.tau)
        return [self.r * P * (1 - P_then / self.capacity)]


def test_mackey_glass():
    run = plab.simulate(MackeyGlass(), {"P": 1.2}, times=[0, 50, 100])
    assert run["P"] == pytest.approx([1.2, 1.060954, 1.013724], abs=1e-6)
    (hopf,) = plab.bifurcations(MackeyGlass(), "tau", (1, 10)).points
    assert (hopf.kind, hopf.value) == ("hopf", pytest.approx(math.acos(-0.25) / 0.15**0.5))
    assert hopf.period == pytest.approx(2 * math.pi / 0.15**0.5)


@pytest.mark.parametrize(
    "mean",
    [
        lambda t, past: past.mean(lambda s: hump(s[0]), 17),
        lambda t, past: past.mean(lambda s: [s[0], hump(s[0])], 17)[1],
        lambda t, past: past.mean(lambda s: hump(s[0]) * (1 + t), 17) / (1 + t),
        lambda t, past: past.mean(lambda s, k=np.ones(2): k * hump(s[0]), 17)[0],  # noqa: B008
        lambda t, past: sum(past.mean(lambda s: k * hump(s[0]), 17) for k in (0.25, 0.75)),  # noqa: B023
        lambda t, past: past.mean(lambda s: hump(s[0]), 17) if t > 20 else past.mean(first, 17),
    ],
)
def test_a_mean_is_right_however_its_function_is_written(mean):
    model = made(lambda self, t, state, past: [0.2 * mean(t, past) - 0.1 * state[0]])
    assert end(model, [1.2], 50) == pytest.approx([1.032721], abs=2e-6)


def first(state):
    return hump(state[0])


def test_the_mean_of_a_vanishing_population_keeps_its_digits():
    def rates(self, t, state, past):
        P, Z = state
        return [-P, Z * (past.mean(lambda s: s[0], 2) / P - 3)]

    model = made(rates, "P Z")
    gain = np.diff(np.log(plab.simulate(model, {"P": 1, "Z": 1}, times=[90, 100])["Z"]))
    assert gain == pytest.approx(10 * (math.expm1(2) / 2 - 3), rel=1e-5)


@pytest.mark.parametrize("tau", [0, 1e-300, 1e-9, 1e-3, 0.03, 0.3])
def test_a_lag_shorter_than_the_steps_decays_at_its_root(tau):
    model = made(lambda self, t, state, past: [-past.at(tau)[0]])
    logs = np.log(plab.simulate(model, {"P": 1}, times=[20, 60])["P"])
    assert (logs[1] - logs[0]) / 40 == pytest.approx(lambertw(-tau).real / tau if tau else -1, 1e-6)


def test_several_lags_with_forcing():
    def growth(t, P, near, far):
        return P * (1 + 0.5 * math.sin(t) - 0.6 * near - 0.4 * far)

    def rates(self, t, state, past):
        return [growth(t, past.at(0)[0], past.at(0.7)[0], past.at(math.pi)[0])]

    exact = by_steps(lambda t, y, x: growth(t, y, x(t - 0.7)[0], x(t - math.pi)[0]), [0.1], 0.7, 20)
    assert end(made(rates), [0.1], 20) == pytest.approx(exact, rel=1e-6)


def test_a_lag_may_depend_on_time_or_on_the_state():
    pantograph = made(lambda self, t, state, past: [past.at(t / 2)[0]])
    series = sum(5**k / math.factorial(k) / 2 ** (k * (k - 1) / 2) for k in range(30))
    assert end(pantograph, [1], 5) == pytest.approx([series], rel=1e-6)
    own = made(lambda self, t, s, past: [s[0] * (1 - past.at(1 + s[0] / 2)[0])])
    exact = by_steps(lambda t, y, x: y * (1 - x(t - 1 - y[0] / 2)[0]), [0.2], 1, 15)
    assert end(own, [0.2], 15) == pytest.approx(exact, rel=1e-5)


def test_a_brief_bloom_comes_back_after_a_long_quiet_lag():
    def rates(self, t, state, past):
        then = past.at(400)[1]
        return [1.0, math.exp(-(((state[0] - 5) / 0.2) ** 2)), then * (1 - then / top)]

    top = 0.2 * math.pi**0.5
    model = made(rates, "clock bloom echo", breaks=lambda self, t_end: [4.5, 5, 5.5])
    assert end(model, [0, 0, 0], 2000)[2] == pytest.approx(0.04 / 2**0.5, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("look", ["at", "mean"])
def test_a_stiff_model(look):
    def rates(self, t, state, past):
        P, fast = state
        seen = past.at(2)[1] if look == "at" else past.mean(lambda s: s[1], 4)
        return [P * (1 - seen), 1e8 * (P - fast)]

    def limit(self, t, state, past):
        return rates(self, t, [state[0]] * 2, past)[:1] * 2

    wanted = end(made(limit, "P fast"), [0.5, 0.5], 40)
    assert end(made(rates, "P fast"), [0.5, 0.5], 40) == pytest.approx(wanted, rel=1e-5)


@settings(max_examples=8)
@given(st.floats(-12, 12), st.floats(-5, 5))
def test_no_result_depends_on_the_units(size, time):
    size, time = 10**size, 10**time
    model = Hutchinson(r=1 / time, tau=2 * time, capacity=size)
    assert end(model, [0.5 * size], 20 * time)[0] / size == pytest.approx(
        end(Hutchinson(tau=2), [0.5], 20)[0], rel=1e-5
    )
    root = plab.equilibria(model)[-1].eigenvalues[0]
    assert root * time == pytest.approx(lambertw(-2) / 2, rel=1e-6)


@pytest.mark.parametrize("a", [-1000, -3, -0.5, 0, 0.5, 1000])
@pytest.mark.parametrize("b", [-2, -1e-3, 0.4])
@pytest.mark.parametrize("tau", [1e-7, 0.01, 0.5, 30])
def test_the_leading_root_of_one_lag_is_lamberts(a, b, tau):
    model = made(lambda self, t, s, past: [a * s[0] + b * past.at(tau)[0]], signed=True)
    (point,) = plab.equilibria(model)
    root = point.eigenvalues[0]
    if abs(a * tau) < 700:
        wanted = a + lambertw(b * tau * math.exp(-a * tau)) / tau
        assert complex(root.real, abs(root.imag)) == pytest.approx(wanted, rel=1e-6, abs=1e-9)
    else:
        assert root.real == pytest.approx(max(a, math.log(abs(b / a)) / tau), rel=1e-3)


def test_each_hopf_point_along_the_lag_is_found():
    points = plab.bifurcations(Hutchinson(), "tau", (0, 9)).points
    assert [p.value for p in points] == pytest.approx([math.pi / 2, 5 * math.pi / 2])
    assert [p.changes_stability for p in points] == [True, False]


def test_a_closed_model_leaves_out_the_root_of_its_total():
    def rates(self, t, state, past):
        growth = state[1] * (past.at(1)[0] - 1)
        return [-growth, growth]

    point = plab.equilibria(made(rates, "N P"), total=3)[-1]
    assert point.eigenvalues[0] == pytest.approx(lambertw(-2))


def test_a_cycle_is_found_from_an_equilibrium_that_only_the_delay_upsets():
    away = plab.limit_cycle(Hutchinson(tau=2), {"P": 0.5})
    assert plab.limit_cycle(Hutchinson(tau=2), {"P": 1}).period == pytest.approx(away.period, 1e-4)


class Rivals(plab.Model):
    states = ("P", "Q", "Z")
    tau = 2.0

    def rates(self, t, state, past):
        (P, Q, Z), (P_then, _, Z_then) = state, past.at(self.tau)
        return [P * (1 - P_then), Q * (P_then**2 - 1.2), P_then * Z_then - 0.5 * Z]


@pytest.mark.slow
def test_an_invader_feels_the_residents_delayed_cycle():
    turn = plab.limit_cycle(Hutchinson(tau=2), {"P": 0.5}).run["P"][1:]
    rate = plab.mean_invasion_rate(Rivals(), "Q", {"P": 0.5, "Z": 0})
    assert rate == pytest.approx(np.mean(turn**2) - 1.2, abs=1e-3)


def test_an_invader_that_lives_on_its_own_past_grows_at_its_root():
    assert plab.invasion_rate(Rivals(), "Q", {"P": 1, "Z": 0}) == pytest.approx(-0.2)
    rate = plab.invasion_rate(Rivals(), "Z", {"P": 1, "Q": 0})
    assert rate == pytest.approx(-0.5 + lambertw(2 * math.e).real / 2)
    with pytest.raises(ValueError, match="own past"):
        plab.mean_invasion_rate(Rivals(), "Z", {"P": 0.5, "Q": 0})


@pytest.mark.parametrize(
    "tool",
    [
        lambda model: plab.lyapunov(model, {"P": 0.5}, 100),
        lambda model: plab.ensemble(model, {"P": 0.5}, 1, sigma=0.1),
        lambda model: plab.yearly_cycle(model, {"P": 0.5}),
        lambda model: plab.mean_square_exponent(model, 0.1, about={"P": 1}),
        lambda model: plab.critical_noise(model, about={"P": 1}),
        lambda model: plab.hopf_directions(plab.bifurcations(model, "r", (0.5, 0.6))),
    ],
)
def test_what_cannot_follow_a_delay_says_so_and_takes_a_lag_of_zero(tool):
    with pytest.raises(ValueError, match="delay"):
        tool(Hutchinson())
    tool(Hutchinson(tau=0))


def test_a_column_refuses_a_delay():
    class Deep(plab.Column):
        states = ("P",)

        def rates(self, t, state, past):
            return [-past.at(1)[0]]

    with pytest.raises(TypeError, match="delay"):
        plab.simulate(Deep(depth=10, layers=5), {"P": 1}, 1)


def test_the_jacobian_warns_that_it_leaves_the_delay_out():
    with pytest.warns(UserWarning, match="delay"):
        assert plab.jacobian(Hutchinson(), {"P": 1})[0, 0] == pytest.approx(-1)


@pytest.mark.parametrize(
    "rates",
    [
        lambda self, t, s, past: [s[0] * (1 - past.at(1.5 + math.sin(t))[0])],
        lambda self, t, s, past: [s[0] * (1 - s[0]) + math.sin(t) * (past.at(1)[0] - s[0])],
    ],
)
def test_forcing_that_a_steady_past_hides_is_still_forcing(rates):
    with pytest.raises(ValueError, match="forc"):
        plab.equilibria(made(rates))


def test_a_lag_that_is_zero_for_most_of_the_year_counts():
    model = made(lambda self, t, s, past: [-past.at(0.3 if 60 < t < 100 else 0)[0]])
    logs = np.log(plab.simulate(model, {"P": 1}, times=[80, 90, 120])["P"])
    assert (logs[1] - logs[0]) / 10 == pytest.approx(lambertw(-0.3).real / 0.3, 1e-5)


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="not t - self.tau"):
        end(made(lambda self, t, s, past: [-past.at(t - 1)[0]]), [1], 5)
    with pytest.raises(plab.SolverError, match="t = 2,.*A lag must be"):
        end(made(lambda self, t, s, past: [-0.1 * past.at(2 - t)[0]]), [1], 5)
    with pytest.raises(plab.SolverError, match="t = 1,.*P = .*signed"):
        end(made(lambda self, t, s, past: [-past.at(2)[0]]), [1], 5)


def test_a_defaulted_third_argument_or_a_parameter_called_past_makes_no_delay():
    model = made(lambda self, t, state, past=2.0: [-past * self.past * state[0]], past=0.5)
    assert end(model, [1], 1) == pytest.approx([math.exp(-1)])
