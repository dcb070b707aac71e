"""Ensembles against geometric Brownian motion, whose every path is known, and against `simulate`."""

import hashlib
import math
import os
import subprocess
import sys
import tracemalloc
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import signal, stats

import plankton_lab as plab
from plankton_lab.solvers.noise import normal_draws

LAGOON = plab.HarvestedNPZ()
REST = plab.equilibria(LAGOON)[-1]
NEAR = {name: 1.05 * value for name, value in REST.state.items()}
BOTTLE = {"N": 2.0, "P": 0.01, "Z": 0.01}
METHODS = ["euler", "milstein", "split"]


def scalar(rate, signed=False):
    rates = {"rates": lambda self, t, state: [rate(t, state[0])]}
    return type("Scalar", (plab.Model,), {"states": ("x",), "signed": signed, **rates})()


GROWTH = scalar(lambda t, x: x, signed=True)


def geometric(method, steps, sigma, paths):
    """The computed and the exact X(1), for the same kicks."""
    runs = plab.ensemble(
        GROWTH, {"x": 1}, times=[1], sigma=sigma, paths=paths, dt=1 / steps, seed=1, method=method
    )
    wiener = (
        sum(d[0].astype(float) for d in islice(normal_draws(1, (1, paths)), steps)) / steps**0.5
    )
    return runs.final["x"], np.exp(1 - sigma**2 / 2 + sigma * wiener)


def order(error):
    counts = np.array([16, 32, 64, 128, 256])
    return -np.polyfit(np.log(counts), np.log([error(steps) for steps in counts]), 1)[0]


# Splitting is exact in the noise for this equation, which leaves the midpoint rule's order.
@pytest.mark.parametrize(("method", "expected"), [("euler", 0.5), ("milstein", 1), ("split", 2)])
def test_strong_order(method, expected):
    def error(steps):
        return np.abs(np.subtract(*geometric(method, steps, 1, 4000))).mean()

    assert order(error) == approx(expected, abs=0.06)


@pytest.mark.slow
@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("method", ["euler", "milstein"])
def test_weak_order(method, power):
    def error(steps):
        computed, exact = geometric(method, steps, 0.5, 40_000)
        return abs(np.mean(computed**power - exact**power))

    assert order(error) == approx(1, abs=0.1)


def test_splitting_has_strong_order_one_where_drift_and_noise_do_not_commute():
    def error(steps):
        runs = plab.ensemble(
            scalar(lambda t, x: x * (1 - x)), {"x": 2}, times=[1], sigma=1, paths=1000,
            dt=1 / steps, seed=1, method="split",
        )  # fmt: skip
        # The logistic equation's solution needs the integral of a geometric motion.
        kicks = np.array([np.zeros((1, 1000)), *islice(normal_draws(1, (1, 1000)), steps)])[:, 0]
        free = np.exp(np.linspace(0, 0.5, steps + 1)[:, None] + kicks.cumsum(axis=0) / steps**0.5)
        area = (free[1:] + free[:-1]).mean(axis=0) / 2
        return np.abs(runs.final["x"] - free[-1] / (0.5 + area)).mean()

    assert order(error) == approx(1, abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_noise_about_a_point_is_geometric_in_the_distance_and_ito(method):
    runs = plab.ensemble(
        scalar(lambda t, x: 5 - x), {"x": 6}, times=[1], sigma=0.5, about={"x": 5}, paths=2000,
        dt=0.005, seed=1, method=method,
    )  # fmt: skip
    assert stats.kstest(np.log(runs.final["x"] - 5), stats.norm(-1.125, 0.5).cdf).pvalue > 0.01


def test_the_draws_are_normal_and_independent():
    draws = np.array(list(islice(normal_draws(1, (3, 100)), 2000)), dtype=float)
    assert stats.kstest(draws.ravel()[:100_000], "norm").pvalue > 0.01
    assert np.mean(abs(draws) > 3.5) == approx(2 * stats.norm.sf(3.5), rel=0.2)
    for values in (draws, draws**2 - 1):  # squares would show a shared radius
        power = np.abs(np.fft.rfftn(values)) ** 2
        correlations = np.fft.irfftn(power).ravel() / (values**2).sum()
        assert np.abs(correlations[1:]).max() < 6 / math.sqrt(draws.size)


@pytest.mark.parametrize(
    ("model", "start"), [(plab.NPZ(), BOTTLE), (LAGOON, NEAR), (plab.PFT(), None)]
)
@pytest.mark.parametrize(("method", "gain"), [("euler", 2), ("split", 4)])
def test_without_noise_it_converges_to_the_ordinary_run(model, start, method, gain):
    start = start or dict.fromkeys(model.states, 0.1)
    exact = plab.simulate(model, start, times=[5]).final
    coarse, fine = (
        plab.ensemble(model, start, times=[5], sigma=0, paths=1, dt=dt, method=method).path(0).final
        for dt in (0.04, 0.02)
    )
    errors = [max(abs(final[name] - exact[name]) for name in exact) for final in (coarse, fine)]
    assert errors[0] / errors[1] == approx(gain, rel=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_steps_end_on_a_jump_of_the_forcing(method):
    class Tap(plab.Model):
        states = ("x",)

        def rates(self, t, state):
            return [1.0 * (t < 0.33)]

        def breaks(self, t_end):
            return [0.33]

    runs = plab.ensemble(Tap(), {"x": 0}, 1, sigma=0, dt=0.25, paths=2, method=method)
    assert runs.final["x"] == approx([0.33, 0.33])


def test_proportional_noise_keeps_the_bottle_positive_and_its_mean_total():
    runs = plab.ensemble(plab.NPZ(), BOTTLE, 30, sigma=0.1, paths=1000, dt=0.05, seed=1)
    total = sum(runs.final.values())
    assert not runs.crossed.any() and total.std() > 0.3
    assert total.mean() == approx(2.02, abs=3 * stats.sem(total))


def test_an_ensemble_is_a_run_with_a_column_for_each_path():
    runs = plab.ensemble(LAGOON, NEAR, 2, sigma={"Z": 0, "P": 0.2, "N": 0}, paths=7, seed=1)
    assert isinstance(runs, plab.Run) and runs["P"].shape == (len(runs.t), 7)
    assert (runs.path(3)["P"] == runs["P"][:, 3]).all()
    assert [np.ptp(runs[name][1]) > 0 for name in "NPZ"] == [False, True, False]
    assert repr(runs).endswith("from 0 to 2; 7 paths, of which 0 crossed zero>")


@given(seed=st.integers(0, 2**70), paths=st.integers(1, 9), method=st.sampled_from(METHODS))
def test_saving_fewer_times_changes_neither_the_paths_nor_their_lowest_values(seed, paths, method):
    options = {"sigma": 0.3, "paths": paths, "seed": seed, "dt": 0.1, "method": method}
    every = plab.ensemble(LAGOON, NEAR, 2, **options)
    last = plab.ensemble(LAGOON, NEAR, times=[2], **options)
    assert last["Z"][0] == approx(every["Z"][-1], rel=1e-12)
    assert last.lowest["Z"] == approx(every["Z"].min(axis=0), rel=1e-12)


def test_fresh_paths_differ_and_can_be_repeated():
    first, second = (plab.ensemble(LAGOON, NEAR, 0.1, sigma=0.1) for _ in range(2))
    again = plab.ensemble(LAGOON, NEAR, 0.1, sigma=0.1, seed=first.seed)
    assert (again["P"] == first["P"]).all() and (second["P"] != first["P"]).any()


@pytest.mark.slow
def test_a_seed_gives_the_same_paths_on_one_core():
    code = f"""
import hashlib, os
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
import plankton_lab as plab
runs = plab.ensemble(plab.HarvestedNPZ(), {NEAR}, 1, sigma=0.1, paths=5000, seed=7)
print(hashlib.sha256(runs["P"].tobytes()).hexdigest())
"""
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    there = subprocess.check_output([sys.executable, "-c", code], env=one_thread, text=True)
    here = plab.ensemble(LAGOON, NEAR, 1, sigma=0.1, paths=5000, seed=7)
    assert there.strip() == hashlib.sha256(here["P"].tobytes()).hexdigest()


@pytest.mark.parametrize(
    "rate",
    [
        lambda t, x: math.exp(-x),
        lambda t, x: np.exp(-x) if x > 0 else 0.0,
        lambda t, x: np.exp(-np.sum(x)),
        lambda t, x: np.exp(-x) if t < 0.2 else math.exp(-x),
    ],
)
def test_rates_written_for_one_number_give_the_same_paths(rate):
    plain, vectorised = (
        plab.ensemble(scalar(form), {"x": 1}, 0.5, sigma=0.3, paths=5, seed=1)["x"]
        for form in (rate, lambda t, x: np.exp(-x))
    )
    assert plain == approx(vectorised, rel=1e-12)


def test_crossers_are_counted_stopped_and_reported():
    """Here log(2 - x) is a Brownian motion with drift, and the chance of a crossing is known."""
    with pytest.warns(UserWarning, match="of 4000 paths crossed zero") as caught:
        runs = plab.ensemble(
            scalar(lambda t, x: 0),
            {"x": 1},
            1,
            sigma=1,
            about={"x": 2},
            paths=4000,
            dt=0.002,
            seed=1,
        )
    assert str(caught[0].message).startswith(f"{runs.crossed.sum()} of")
    chance = stats.norm.sf(math.log(2) + 0.5) + stats.norm.sf(math.log(2) - 0.5) / 2
    assert runs.crossed.mean() == approx(chance, abs=0.03)
    assert (np.isnan(runs["x"]) == (runs.t[:, None] >= runs.crossing_times - 1e-9)).all()
    assert (runs.crossed == (runs.lowest["x"] < 0)).all()


def test_a_derived_amount_below_zero_is_a_crossing_too():
    class Closed(plab.Model):
        states = ("P",)

        def rates(self, t, state):
            return [0 * state[0]]

        def derived(self, state):
            return {"N": 1 - state[0]}

    runs = plab.ensemble(Closed(), {"P": 0.9}, 1, sigma=0.1, seed=1, warn=False)
    assert 0 < runs.crossed.mean() < 0.5 and np.nanmin(runs["N"]) > -1e-6


@pytest.mark.slow
def test_past_the_limit_the_median_converges_and_about_four_per_cent_cross():
    runs = plab.ensemble(
        LAGOON, NEAR, times=[0, 200], sigma=(0.5, 0.3, 0.24), about=REST, paths=8000, dt=0.04, seed=1,
        warn=False,
    )  # fmt: skip
    first, last = sum((runs[name] - REST.state[name]) ** 2 for name in "NPZ")
    assert runs.crossed.mean() == approx(0.04, abs=3 * math.sqrt(0.04 * 0.96 / 8000))
    assert np.nanmedian(last) < 1e-6 * first[0] and np.nanmean(last) > 1e4 * np.nanmedian(last)


@pytest.mark.slow
def test_proportional_noise_rings_with_the_spectrum_of_the_linearised_model():
    runs = plab.ensemble(
        LAGOON, REST.state, times=range(100, 1100), sigma=0.002, paths=400, dt=0.2, method="split",
        seed=1,
    )  # fmt: skip
    frequency, power = (x[10:100] for x in signal.periodogram(runs["P"], window="hann", axis=0))
    V, kicks = plab.jacobian(LAGOON, REST.state), 0.002 * np.array([*REST.state.values()])
    response = np.linalg.inv(2j * np.pi * frequency[:, None, None] * np.eye(3) - V)[:, 1]
    assert power.mean(axis=1) == approx(2 * np.abs(response) ** 2 @ kicks**2, rel=0.2)
    assert 1 / frequency[power.mean(axis=1).argmax()] == approx(20.8, abs=1)


@pytest.mark.parametrize(
    ("model", "words"), [(plab.FishPlankton(delay=1), "a delay"), (plab.TwoHabitats(), "stirred")]
)
def test_a_delay_or_a_lattice_is_refused_and_not_ignored(model, words):
    with pytest.raises(ValueError, match=words):
        plab.ensemble(model, {"p": 0.3, "h": 1}, 1, sigma=0.1)
    with pytest.raises(ValueError, match=words):
        plab.mean_square_exponent(model, 0.1)
    with pytest.raises(ValueError, match=words):
        plab.critical_noise(model)


def test_memory_does_not_grow_with_the_steps():
    peaks = []
    for t_end in (0.5, 5):
        tracemalloc.start()
        plab.ensemble(LAGOON, NEAR, times=[t_end], sigma=0.1, paths=1000, seed=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_failures_of_the_method_are_not_blamed_on_the_noise():
    with pytest.raises(plab.SolverError, match="not because of the noise"):
        plab.ensemble(scalar(lambda t, x: -500 * x), {"x": 1}, 1, sigma=0.01, seed=1, dt=0.01)
    with pytest.raises(plab.SolverError, match="stopped being finite"):
        plab.ensemble(scalar(lambda t, x: x * x), {"x": 1}, 2, sigma=0.01, seed=1)


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"sigma": (0.1, 0.1)}, ValueError, "one for each of N, P, Z"),
        ({"sigma": -0.1}, ValueError, "not be negative"),
        ({"sigma": (0.1, math.nan, 0)}, ValueError, "sigma for P must be a finite"),
        ({"sigma": "0.1"}, TypeError, "one number"),
        ({"sigma": {"P": 0.1}}, ValueError, "No value for N, Z"),
        ({"about": (0.7, 0.6, 0.2)}, TypeError, "by name"),
        ({"paths": 2.5}, ValueError, "whole number"),
        ({"paths": 10**8}, MemoryError, "fewer paths"),
        ({"seed": -1}, ValueError, "from 0 up"),
        ({"dt": 0}, ValueError, "greater than 0"),
        ({"dt": 1e-12}, ValueError, "Raise dt"),
        ({"method": "Milstien"}, ValueError, "Did you mean 'milstein'"),
    ],
)
def test_wrong_calls_name_their_cure(changes, error, words):
    with pytest.raises(error, match=words):
        plab.ensemble(LAGOON, NEAR, 10, **{"sigma": 0.1} | changes)
