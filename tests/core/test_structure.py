"""Weighted totals, NumPy parameters, signed states, many populations, and mistakes in a model."""

import math
import warnings

import numpy as np
import pytest

import plankton_lab as plab

pytestmark = pytest.mark.filterwarnings("error")


def model_of(names, equations, **attributes):
    body = {"states": tuple(names), "rates": lambda self, t, state: equations(*state)}
    return type("Own", (plab.Model,), body | attributes)()


def test_a_total_with_weights():
    class Carbon(plab.Model):
        states = ("N", "P", "Z")
        d = 0.2

        def rates(self, t, state):
            (N, P, Z), c = state, 6.625
            U, G = N * P / (0.5 + N), P * Z / (c * (1 + P))
            return [
                -U + 0.5 * G + 0.1 * P + self.d * Z / c,
                U - G - 0.1 * P,
                0.5 * c * G - self.d * Z,
            ]

    with pytest.raises(ValueError, match=r"N \+ P \+ Z/6.625"):
        plab.bifurcations(Carbon(), "d", (0.05, 0.45))
    points = plab.bifurcations(Carbon(), "d", (0.05, 0.45), total=2).points
    assert {p.kind: p.value for p in points if p.changes_stability} == pytest.approx(
        {"hopf": 0.169726, "transcritical": 0.330189}, rel=1e-5
    )


class Growth(plab.Model):
    states = ("P",)
    r = 1.0

    def rates(self, t, state):
        return [self.r * state[0]]


def test_a_numpy_number_is_a_parameter():
    class Doubling(Growth):
        r = np.log(2)

    assert Doubling(r=1.5).parameters == {"r": 1.5}
    assert plab.simulate(Doubling(), {"P": 1}, 3).final["P"] == pytest.approx(8)


@pytest.mark.parametrize("annotations", [{}, {"mu": np.ndarray}])
def test_an_array_is_a_parameter_that_cannot_change(annotations):
    body = {
        "states": ("a", "b", "c"),
        "mu": np.array([1, 0.7, 0.4]),
        "rates": lambda self, t, state: self.mu * state * (1 - np.array(state)),
        "__annotations__": annotations,
    }
    given = np.array([0.5, 1, 2])
    model = type("Sizes", (plab.Model,), body)().replace(mu=given)
    given[:] = 0
    end = plab.simulate(model, dict.fromkeys("abc", 0.1), 2).final
    assert [*end.values()] == pytest.approx([0.231969, 0.450853, 0.858486], rel=1e-5)
    assert model == model.replace(mu=[0.5, 1, 2]) != model.replace(mu=given)


def test_signed_by_name():
    ice = model_of(
        "PT", lambda P, T: [P * (0.5 * 1.066**T - 0.6 - P), 0.2 * (-1.5 - T)], signed=("T",)
    )
    (rest,) = plab.equilibria(ice)
    assert dict(rest.state) == pytest.approx({"P": 0, "T": -1.5})
    assert plab.simulate(ice, {"P": 0.1, "T": 4}, 500).final["P"] == pytest.approx(
        2.50614e-33, 1e-5, 0
    )
    with pytest.raises(ValueError, match="signed"):
        model_of("PT", min, signed=("Temp",))


@pytest.mark.parametrize("count", [10, 14])
def test_many_competitors(count):
    def equations(N, *P):
        mu = N / (0.1 * np.arange(1, count + 1) + N)
        return [0.2 * (5 - N) - mu @ P, *((mu - 0.2) * P)]

    found = plab.equilibria(model_of(["N", *(f"P{i}" for i in range(count))], equations))
    levels = sorted(point.state["N"] for point in found)
    assert levels == pytest.approx([*(0.025 * np.arange(1, count + 1)), 5])
    assert [point.state["N"] for point in found if point.stable] == pytest.approx([0.025])


@pytest.mark.parametrize("theta", [0.1, 0.2, 0.5, 0.8])
def test_a_root_of_the_population_does_not_hide_its_growth_when_rare(theta):
    body = {"states": ("P",), "m": 0.99}
    body["rates"] = lambda self, t, s: [s[0] * (1 - (s[0] / 10) ** theta - self.m)]
    model = type("Theta", (plab.Model,), body)()
    assert plab.invasion_rate(model, "P", {}) == pytest.approx(0.01, abs=1e-5)
    assert plab.equilibria(model)[0].eigenvalues == pytest.approx([0.01], abs=1e-5)
    assert plab.jacobian(model, {"P": 0}).item() == pytest.approx(0.01, abs=1e-5)
    with warnings.catch_warnings(action="ignore"):  # the branch has a cusp at its end
        points = plab.bifurcations(model, "m", (0.1, 1.5)).points
    assert [point.value for point in points] == pytest.approx([1], abs=1e-4)


def test_grazing_that_depends_on_a_ratio():
    body = {"states": ("P", "Z"), "a": 1.2}
    body["rates"] = lambda self, t, s: [
        s[0] * (1 - s[0] - self.a * s[1] / sum(s)),
        s[1] * (s[0] / sum(s) - 0.5),
    ]
    model = type("Ratio", (plab.Model,), body)()
    found = [[*point.state.values()] for point in plab.equilibria(model)]
    assert np.array(found) == pytest.approx(np.array([[1, 0], [0.4, 0.4]]))
    hopf = plab.bifurcations(model, "a", (0.5, 1.9)).points
    assert [point.value for point in hopf] == pytest.approx([5 / 3])


def test_a_centre_is_neutral():
    centre = plab.equilibria(model_of("PZ", lambda P, Z: [P * (1 - Z), Z * (0.5 * P - 0.2)]))[-1]
    assert repr(centre).startswith("<neutral") and not centre.stable
    assert centre.eigenvalues == pytest.approx([0.447214j, -0.447214j], abs=1e-6)


@pytest.mark.parametrize(
    ("equations", "said"),
    [
        (lambda N, P: [-N], "each of N, P.* t = 0"),
        (lambda N, P: [-N, np.array([P, P])], "rate of P is array.* t = 0"),
        (lambda N, P: [-N, math.nan if N < 0.5 else P], r"t = 0\.[6-9].*rate of P is not finite"),
        (lambda N, P: [-N, P * P], "P grows without limit.* t = 1"),
        (lambda N, P: [-P, 0.1 * P], r"N is negative at t = 0\.95"),
    ],
)
def test_a_mistake_names_the_state_and_the_time(equations, said):
    with pytest.raises((TypeError, plab.SolverError), match=said):
        plab.simulate(model_of("NP", equations), {"N": 1, "P": 1}, 5)


def test_rates_in_another_order_than_the_states():
    with pytest.warns(UserWarning, match="returns dP, dN.*order N, P"):

        class Swapped(plab.Model):
            states = ("N", "P")

            def rates(self, t, state):
                N, P = state
                dN, dP = -N * P, N * P
                return [dP, dN]
