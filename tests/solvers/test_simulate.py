import math
import pickle

import numpy as np
import pytest
from pytest import approx

import plankton_lab as plab

START = {"N": 2.0, "P": 0.01, "Z": 0.01}


def model_of(equations, names="x", **settings):
    rates = {"rates": lambda self, t, state: equations(t, *state)}
    return type("Own", (plab.Model,), {"states": tuple(names), **rates, **settings})()


def test_the_error_follows_the_tolerance():
    logistic = model_of(lambda t, x: [x * (1 - x)])
    errors = []
    for tolerance in (1e-5, 1e-8, 1e-11):
        run = plab.simulate(logistic, {"x": 1e-9}, 40, tolerance=tolerance)
        errors.append(np.abs(run["x"] * (1 + (1e9 - 1) * np.exp(-run.t)) - 1).max())
        assert errors[-1] < 100 * tolerance
    assert errors[2] < 1e-3 * errors[0]


def test_a_population_below_the_smallest_float_is_not_lost():
    decay = model_of(lambda t, x: [-x])
    run = plab.simulate(decay, {"x": 1.0}, 3000)
    assert run.final["x"] == 0 and run.log10("x")[-1] == approx(-3000 / math.log(10))
    regrown = plab.simulate(model_of(lambda t, x: [x]), run.final, 3000)
    assert regrown.final["x"] == approx(1, rel=1e-6)


def test_a_dying_population_never_comes_back():
    run = plab.simulate(plab.NPZ(), {**START, "N": 0.01}, 50_000)
    assert (np.diff(run.log10("P")) < 0).all() and (np.diff(run.log10("Z")) < 0).all()


def test_an_absent_population_stays_absent_where_it_could_invade():
    run = plab.simulate(plab.NPZ(), {**START, "Z": 0}, 20_000)
    assert not run["Z"].any() and run.final["N"] == approx(1 / 9)


def test_an_empty_nutrient_pool_refills():
    assert plab.simulate(plab.NP(), {"N": 0, "P": 1}, 100).final["N"] == approx(1 / 9)


def test_late_immigrants_arrive():
    arrivals = model_of(lambda t, x: [-x + (t > 500)])
    assert plab.simulate(arrivals, {"x": 0}, 600).final["x"] == approx(1)


def test_a_students_plain_ivlev_formula_survives_deep_troughs():
    def equations(t, N, P, Z):
        net, grazing = (N / (N + 1) - 0.1) * P, 0.5 * (1 - math.exp(-P)) * Z
        return 0.15 * Z - net, net - grazing, grazing - 0.15 * Z

    start = {**START, "N": 25.0}
    own, ours = (plab.simulate(m, start, 300) for m in (model_of(equations, "NPZ"), plab.NPZ()))
    assert ours["P"].min() < 1e-18
    assert own.log10("P") == approx(ours.log10("P"), abs=1e-4)


def test_signed_states_may_cross_zero():
    spring = model_of(lambda t, x, v: [v, -x], "xv", signed=True)
    run = plab.simulate(spring, {"x": 1, "v": 0}, 20)
    assert run["x"] == approx(np.cos(run.t), abs=1e-7)


def test_times_choose_what_is_saved():
    full = plab.simulate(plab.NPZ(), START, 100)
    some = plab.simulate(plab.NPZ(), START, 100, times=[10, 50])
    assert list(some.t) == [10, 50] and some["P"] == approx(full["P"][[100, 500]], rel=1e-6)
    assert plab.simulate(plab.NPZ(), START, times=[0]).final == approx(START)
    assert pickle.loads(pickle.dumps(some.final)) == some.final


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"model": plab.NPZ}, "Add brackets"),
        ({"model": lambda t, y: y}, "subclass plab.Model"),
        ({"start": [2, 0.01, 0.01]}, "by name"),
        ({"start": {"N": 2, "P": 1}}, "No value for Z"),
        ({"start": {"N": 2, "P": 1, "z": 1}}, "Did you mean 'Z'"),
        ({"start": {**START, "P": -1}}, "not be negative"),
        ({"start": {**START, "P": math.nan}}, "finite"),
        ({"t_end": None}, "how long"),
        ({"t_end": -1}, "greater than 0"),
        ({"times": [5, 1]}, "must rise"),
        ({"times": [0, 200]}, "past t_end"),
        ({"times": 5}, "list of finite numbers"),
    ],
)
def test_a_wrong_call_names_its_cure(arguments, words):
    with pytest.raises((TypeError, ValueError), match=words):
        plab.simulate(**{"model": plab.NPZ(), "start": START, "t_end": 100, **arguments})


def test_a_result_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr("plankton_lab.core.validate.MAX_RESULT_BYTES", 1000)
    with pytest.raises(MemoryError, match="Save fewer times"):
        plab.simulate(plab.NPZ(), START, 100)


@pytest.mark.parametrize(
    ("equations", "error", "words"),
    [
        (lambda t, x: [x * x], plab.SolverError, "without limit"),
        (lambda t, x: [5 * x], plab.SolverError, "without limit"),
        (lambda t, x: [-1.0], plab.SolverError, "x is negative"),
        (lambda t, x: [math.nan if t > 5 else -x], plab.SolverError, "solver failed"),
        (lambda t, x: [x, x], TypeError, "one number for each"),
        (lambda t, x: ..., TypeError, "one number for each"),
    ],
)
def test_broken_equations_never_pass_for_a_result(equations, error, words):
    with pytest.raises(error, match=words):
        plab.simulate(model_of(equations), {"x": 1.0}, 100)


def test_a_misspelt_state_of_a_run():
    with pytest.raises(KeyError, match="Did you mean 'P'"):
        plab.simulate(plab.NPZ(), START, 1)["p"]
