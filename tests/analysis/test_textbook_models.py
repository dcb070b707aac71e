"""Twenty models from outside the course, in their authors' units, judged by SciPy and closed forms.

Where a source gives a range of values, or none, ours are typical ones.
"""
# ruff: noqa: E501

import math
from math import cosh, exp, log, pi, sqrt, tanh

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve, minimize_scalar

import plankton_lab as plab

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]


def made(names, equations, k=1.0, signed=False):
    """`equations` takes the one parameter k, the time and the states."""
    body = {"states": tuple(names.split()), "k": k, "signed": signed}
    body["rates"] = lambda self, t, state: equations(self.k, t, *state)
    return type("Textbook", (plab.Model,), body)()


def chemostat(mu):  # hours, g/l
    return lambda D, t, S, X: [D * (2.5 - S) - mu(S) * X / 0.53, (mu(S) - D) * X]


def tilman(D, t, P, Si, A, C):  # days, µM, cells/l
    a, c = 0.9 * min(P / (0.02 + P), Si / (3.94 + Si)), 0.8 * min(P / (0.25 + P), Si / (1.44 + Si))
    phosphate = D * (1 - P) - a * A / 2.18e8 - c * C / 2.59e7
    return [phosphate, D * (30 - Si) - a * A / 2.51e6 - c * C / 4.2e6, (a - D) * A, (c - D) * C]


def hastings(b, t, x, y, z):
    f, g = 5 * x * y / (1 + b * x), 0.1 * y * z / (1 + 2 * y)
    return [x * (1 - x) - f, f - g - 0.4 * y, g - 0.01 * z]


def oregonator(f, t, X, Y, Z):  # seconds, mol/l
    one, two, three = 1.34 * 0.06 * Y, 1.6e9 * X * Y, 8e3 * 0.06 * X
    return [one - two + three - 8e7 * X * X, -one - two + f * Z, three - Z]


def robertson(k, t, a, b, c):
    return [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b]


def measles(swing, t, S, E, I, R):  # years, people  # noqa: E741
    caught = 1241 * (1 + swing * math.cos(2 * pi * t)) * S * I / 5e7
    born = 0.02 * (S + E + I + R)
    return [born - caught - 0.02 * S, caught - 45.62 * E, 45.6 * E - 73.02 * I, 73 * I - 0.02 * R]


def morris_lecar(current, t, V, w):  # ms, mV
    calcium = 4.4 * (1 + tanh((V + 1.2) / 18)) / 2 * (V - 120)
    opening = 0.04 * cosh((V - 2) / 60) * ((1 + tanh((V - 2) / 30)) / 2 - w)
    return [(current - calcium - 8 * w * (V + 84) - 2 * (V + 60)) / 20, opening]


def truscott(m, t, P, Z):  # days, µg N/l
    grazing = 0.7 * Z * P**2 / (5.7**2 + P**2)
    return [0.3 * P * (1 - P / 108) - grazing, 0.05 * grazing - m * Z]


def edwards(d, t, N, P, Z):  # days, g C/m³
    U, G = N / (0.03 + N) * 0.2 / (0.2 + 0.4 * P) * P, 0.6 * P**2 / (0.035**2 + P**2) * Z
    recycled = 0.15 * P + 0.33 * G + 0.5 * d * Z**2
    return [-U + recycled + 0.05 * (0.6 - N), U - 0.24 * P - G, 0.25 * G - d * Z**2]


def budyko(Q, t, T):  # seconds, kelvin
    return [(Q * (1 - 0.5 + 0.2 * tanh((T - 265) / 10)) - 0.6 * 5.67e-8 * T**4) / 4e8]


def light_limited(D, t, n):  # hours, cells/cm³
    depth = 1 + 3e-7 * 5 * n
    return [(0.08 * log((40 + 60) / (40 + 60 * exp(-depth))) / depth - D) * n]


def enzyme(k, t, S, E, C, P):  # seconds, mol/l
    bound = 1e6 * S * E - 1e-4 * C
    return [-bound, 0.1 * C - bound, bound - 0.1 * C, 0.1 * C]


def haldane(S):
    return S / (0.03 + S + S * S / 2)


def budworm(K, t, B):  # years, larvae an acre
    return [1.52 * B * (1 - B / K) - 43200 * B**2 / (15000**2 + B**2)]


def lake(load, t, P):
    return [load - 0.8 * P + P**8 / (1 + P**8)]


# A model, a start, a time, and how many equilibria it has and how many of them are stable.
MODELS = {
    "Herbert 1956": (made("S X", chemostat(lambda S: 0.85 * S / (0.0123 + S)), 0.5), [2.5, 1e-3], 40, 2, 1),
    "Andrews 1968": (made("S X", chemostat(haldane), 0.6), [0.1, 1], 40, 3, 2),
    "Tilman 1977": (made("P Si A C", tilman, 0.25), [1, 30, 1e5, 1e5], 60, 4, 1),
    "Hastings and Powell 1991": (made("x y z", hastings, 3.0), [0.8, 0.2, 8], 150, 4, 0),
    "Ludwig 1978": (made("B", budworm, 1.2e5), [6e4], 30, 4, 2),
    "Carpenter 1999": (made("P", lake, 0.3), [1.0], 30, 3, 2),
    "Brusselator": (made("x y", lambda b, t, x, y: [2 - (b + 1) * x + x * x * y, b * x - x * x * y], 6.0), [1, 1], 20, 1, 0),
    "Field and Noyes 1974": (made("X Y Z", oregonator), [5e-11, 6e-7, 7e-8], 30, 2, 0),
    "Robertson 1966": (made("a b c", robertson), [1, 0, 0], 4e5, None, None),
    "Measles, with terms": (made("S E I R", measles, 0.1), [3e6, 5e4, 5e4, 4.69e7], 12, None, None),
    "Morris and Lecar 1981": (made("V w", morris_lecar, 100.0, ("V",)), [-20, 0.1], 300, 1, 0),
    "Truscott and Brindley 1994": (made("P Z", truscott, 0.012), [20, 3], 300, 3, 1),
    "Edwards and Brindley 1996": (made("N P Z", edwards, 1.5), [0.4, 0.1, 0.05], 200, 3, 0),
    "Budyko 1969": (made("T", budyko, 342.0), [270], 3e8, 3, 2),
    "Huisman 1999": (made("n", light_limited, 0.015), [1e4], 900, 2, 1),
    "Michaelis and Menten": (made("S E C P", enzyme), [5e-7, 2e-7, 0, 0], 50, None, None),
    "Stommel 1961": (made("T S", lambda k, t, T, S: [3 - T * (1 + abs(T - S)), k - S * (0.3 + abs(T - S))]), [2, 2.2], 9, 3, 2),
    "Goodwin 1965": (made("x y z", lambda k, t, x, y, z: [1 / (1 + z**12) - k * x, x - k * y, y - k * z], 0.5), [0.1, 0.2, 2], 60, 1, 0),
}  # fmt: skip


def started(name):
    model, start, *rest = MODELS[name]
    return model, dict(zip(model.states, start, strict=True)), *rest


def slopes(model, state):
    steps = np.diag(1e-6 * np.abs(state))
    columns = [np.subtract(model.rates(0, state + h), model.rates(0, state - h)) for h in steps]
    return np.transpose(columns) / (2 * steps.sum(axis=0))


@pytest.mark.parametrize("name", MODELS)
def test_runs(name):
    model, start, t_end, *_ = started(name)
    scale = np.array([value or 1e-7 for value in map(abs, start.values())])
    exact = solve_ivp(
        model.rates, (0, t_end), [*start.values()], "Radau", rtol=1e-9, atol=1e-13 * scale
    )
    assert [*plab.simulate(model, start, t_end).final.values()] == pytest.approx(
        exact.y[:, -1], 1e-4, 0
    )


@pytest.mark.parametrize("name", [name for name in MODELS if MODELS[name][3]])
def test_equilibria(name):
    model, _, _, count, stable = started(name)
    found = plab.equilibria(model)
    assert (len(found), sum(point.stable for point in found)) == (count, stable)
    for point in found:
        if (state := np.array([*point.state.values()])).all():
            matrix = slopes(model, state)
            assert np.linalg.solve(matrix, model.rates(0, state)) / state == pytest.approx(
                0, abs=1e-7
            )
            exact = np.sort_complex(np.linalg.eigvals(matrix * state / state[:, None]))
            assert np.sort_complex(point.eigenvalues) == pytest.approx(exact, 1e-4, 0)


def hopf(name, guess, low, high):
    def growth(k):
        model = MODELS[name][0].replace(k=k)
        state = fsolve(lambda x: model.rates(0, x), guess, full_output=True)[0]
        return np.linalg.eigvals(slopes(model, state)).real.max()

    return brentq(growth, low, high, xtol=1e-12)


def extreme(function, low, high, sign=1):
    options = {"xatol": 1e-9 * high}
    return (
        sign
        * minimize_scalar(lambda x: sign * function(x), bounds=(low, high), options=options).fun
    )


def folds(solved_for_k, low, middle, high):
    return [extreme(solved_for_k, low, middle, -1), extreme(solved_for_k, middle, high)]


@pytest.mark.parametrize(
    ("name", "span", "kind", "exact"),
    [
        ("Herbert 1956", (0.1, 1), "transcritical", lambda: [0.85 * 2.5 / 2.5123]),
        ("Andrews 1968", (0.1, 1), "fold", lambda: [haldane(sqrt(0.06))]),
        ("Carpenter 1999", (0.01, 1), "fold", lambda: folds(lambda P: -lake(0, 0, P)[0], 0.1, 1, 2)),
        ("Ludwig 1978", (5e4, 3e5), "fold", lambda: folds(lambda B: B / (1 - 43200 / 1.52 * B / (15000**2 + B**2)), 5e3, 2.5e4, 9e4)),
        ("Budyko 1969", (200, 600), "fold", lambda: folds(lambda T: 3.402e-8 * T**4 / (0.5 + 0.2 * tanh((T - 265) / 10)), 230, 265, 300)),
        ("Brusselator", (1, 8), "hopf", lambda: [5]),
        ("Morris and Lecar 1981", (0, 300), "hopf", lambda: [hopf("Morris and Lecar 1981", [v, w], a, b) for v, w, a, b in [(-25, 0.1, 80, 100), (8, 0.6, 200, 220)]]),
        ("Truscott and Brindley 1994", (0.005, 0.025), "hopf", lambda: [hopf("Truscott and Brindley 1994", [6, 4.6], 0.016, 0.02)]),
        ("Edwards and Brindley 1996", (0.5, 2.5), "hopf", lambda: [hopf("Edwards and Brindley 1996", g, a, b) for g, a, b in [([0.3, 0.05, 0.07], 1.2, 1.5), ([0.05, 0.2, 0.08], 1.8, 2.1)]]),
        ("Goodwin 1965", (0.3, 1.5), "hopf", lambda: [(1 / (3 * 2 ** (1 / 12))) ** (1 / 3)]),
        ("Huisman 1999", (0.001, 0.06), "transcritical", lambda: [0.08 * log(100 / (40 + 60 / math.e))]),
    ],
)  # fmt: skip
def test_bifurcations(name, span, kind, exact):
    points = plab.bifurcations(MODELS[name][0], "k", span).points
    assert [p.value for p in points if p.kind == kind] == pytest.approx(sorted(exact()), rel=1e-5)


@pytest.mark.parametrize(
    "name", ["Field and Noyes 1974", "Morris and Lecar 1981", "Edwards and Brindley 1996"]
)
def test_cycles_close(name):
    model, start, *_ = started(name)
    cycle = plab.limit_cycle(model, start)
    first = np.array([*cycle.run.final.values()])
    turn = solve_ivp(
        model.rates, (0, cycle.period), first, "Radau", rtol=1e-8, atol=1e-11 * abs(first)
    )
    assert turn.y[:, -1] == pytest.approx(first, 1e-2, 0)
    assert turn.y.max(axis=1) == pytest.approx([*cycle.high.values()], 1e-2, 0)


def test_what_has_no_separate_equilibria_says_so():
    with pytest.raises(ValueError, match="is forced"):
        plab.equilibria(MODELS["Measles, with terms"][0], total=5e7)
    with pytest.warns(UserWarning, match=r"conserves S \+ C \+ P and E \+ C"):
        plab.equilibria(MODELS["Michaelis and Menten"][0])
    endemic = plab.equilibria(MODELS["Measles, with terms"][0].replace(k=0), total=5e7)[-1]
    assert endemic.stable and endemic.state["S"] == pytest.approx(
        5e7 * 45.62 * 73.02 / (1241 * 45.6)
    )


def test_nicholsons_blowflies():
    """Gurney, Blythe and Nisbet 1980, in flies and days."""

    class Flies(plab.Model):
        states = ("N",)
        tau = 15.0

        def rates(self, t, state, past):
            (then,) = past.at(self.tau)
            return [8 * then * exp(-then / 4000) - 0.175 * state[0]]

    slope = 0.175 * (1 - log(8 / 0.175))
    onset = math.acos(0.175 / slope) / sqrt(slope**2 - 0.175**2)
    points = plab.bifurcations(Flies(), "tau", (1, 10)).points
    assert [p.value for p in points if p.changes_stability] == pytest.approx([onset], rel=1e-5)
    rest = 8 * 100 * exp(-1 / 40) / 0.175
    assert plab.simulate(Flies(), {"N": 100}, 15).final["N"] == pytest.approx(
        rest + (100 - rest) * exp(-2.625)
    )


def test_rouses_sediment_in_seconds():
    """Settling against mixing leaves an exponential profile."""

    class Silt(plab.Column):
        states = ("C",)
        depth, layers = 2.0, 100

        def rates(self, t, state):
            return [self.transport(state[0], 1e-3, sinking=2e-3)]

    C = plab.simulate(Silt(), {"C": 3e-9}, 86400).final["C"]
    assert pytest.approx(3e-9 * 4 * np.exp(2 * Silt().z) / math.expm1(4), 1e-3, 0) == C
