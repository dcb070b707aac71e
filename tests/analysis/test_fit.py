"""`fit`, against regression by hand, values computed apart from the library, and known truths."""

import os
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import plankton_lab as plab

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
approx = pytest.approx
T = np.arange(1.0, 13)
NOISE = np.random.default_rng(3).standard_normal(12)


class Growth(plab.Model):
    states = ("P",)
    r = 0.2
    q = 1.0
    unused = 1.0

    def rates(self, t, state):
        return [self.r * self.q * state[0]]


def fit(model, start, data, parameters, **options):
    return plab.fit(model, start, data, parameters, **{"starts": 3, "progress": False} | options)


def grown(rate=0.3, noise=0.1):
    return np.exp(rate * T + noise * NOISE)


def fit_growth(P, bounds=(0.01, 2), **options):
    return fit(Growth(), {"P": 1}, plab.Observations(T, P=P), {"r": bounds}, **options)


def test_intervals_and_correlations_are_those_of_a_regression():
    line = stats.linregress(T, np.log(grown()))
    result = fit(Growth(), {"P": 1}, plab.Observations(T, P=grown()), {"r": (-1, 1), "P": (0.1, 9)})
    reach = stats.t.ppf(0.975, 10) * np.array([-1, 1])
    assert result.intervals["r"] == approx(line.slope + reach * line.stderr, rel=1e-5)
    expected = np.exp(line.intercept + reach * line.intercept_stderr)
    assert result.intervals["P"] == approx(expected, rel=1e-4)
    assert result.correlations["r", "P"] == approx(-T.mean() / np.sqrt(np.mean(T**2)), rel=1e-5)
    assert result.start["P"] == result.parameters["P"] and result.model.r == result.parameters["r"]
    assert result.constant_rms == approx(np.log(grown()).std())


def test_gaps_and_zeros_are_left_out_and_replicates_count():
    P = grown()
    P[[2, 5]] = np.nan, 0
    with pytest.warns(UserWarning, match="1 value.* t = 6.*no logarithm") as caught:
        result = fit_growth(P)
    assert caught[0].filename == __file__
    t, logs = T[P > 0], np.log(P[P > 0])
    assert result.parameters["r"] == approx(t @ logs / (t @ t), rel=1e-6)
    twice = plab.Observations([*T[::-1], *T], P=[*grown(0.2, 0)[::-1], *grown(0.4, 0)])
    assert fit(Growth(), {"P": 1}, twice, {"r": (0.01, 2)}).parameters["r"] == approx(0.3)


def test_a_seed_repeats_and_progress_is_shown(capsys):
    first, again, other = (fit_growth(grown(), seed=s, progress=True) for s in (1, 1, 2))
    assert first.searches == again.searches and other.rms == approx(first.rms)
    assert "3 of 3" in "".join(capsys.readouterr())


def test_doubts():
    data = plab.Observations(T, P=grown())
    with pytest.warns(UserWarning, match="r is on its bound"):
        assert "r is on its bound" in repr(fit_growth(grown(), (0.01, 0.25)))
    for exact in (data, plab.Observations(T, P=grown(noise=0))):
        with pytest.warns(UserWarning, match="r is not identified: a change in q"):
            assert (
                fit(Growth(), {"P": 1}, exact, {"r": (0.1, 2), "q": (0.1, 2)}).intervals["r"][0]
                == 0
            )
    with pytest.warns(UserWarning, match="unused is not identified"):
        result = fit(Growth(), {"P": 1}, data, {"r": (0.1, 2), "unused": (0.1, 2)})
    assert len(result.warnings) == 1
    with pytest.warns(UserWarning, match="has nothing"):
        fit(Growth(), {"P": 0}, data, {"r": (0.1, 2)})


def test_failed_trials_do_not_end_the_search():
    class Brittle(Growth):
        def rates(self, t, state):
            return [np.sqrt(0.35 - self.r) * 0 + self.r * state[0]]

    data = plab.Observations(T, P=grown(noise=0))
    result = fit(Brittle(r=1), {"P": 1}, data, {"r": (0.01, 2)}, starts=6)
    assert result.parameters["r"] == approx(0.3) and result.searches[-1][0] == np.inf
    with pytest.raises(plab.SolverError, match="none of the starting points.*not finite"):
        fit(Brittle(), {"P": 1}, data, {"r": (1, 2)})


@pytest.mark.parametrize(
    ("parameters", "series", "words"),
    [
        ({"rr": (0.1, 1)}, "P", "Did you mean 'r'"),
        ({"r": (1, 0.1)}, "P", "must rise"),
        ({"r": 0.3}, "P", "lowest, highest"),
        (["r"], "P", "with bounds"),
        ({"r": (0.1, 1)}, "Chl", "observe="),
    ],
)
def test_wrong_calls_name_the_cure(parameters, series, words):
    with pytest.raises((TypeError, ValueError), match=words):
        fit(Growth(), {"P": 1}, plab.Observations(T, **{series: grown()}), parameters)


def test_too_few_values_are_refused():
    with pytest.raises(ValueError, match="1 usable"):
        fit_growth([1.0] + [np.nan] * 11)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_a_function_of_the_run_in_any_unit(unit):
    data = plab.Observations(T * unit, Chl=2 * unit * grown(noise=0))
    observe = {"Chl": lambda run: 2 * run["P"]}
    bounds = {"r": (0, 1 / unit)}
    result = fit(Growth(r=0.1 / unit), {"P": unit}, data, bounds, observe=observe)
    assert result.parameters["r"] * unit == approx(0.3, rel=1e-5)


def test_a_forced_signed_state():
    class Warm(plab.Model):
        states, signed = ("T",), True
        swing = 1.0

        def rates(self, t, state):
            return [self.swing * np.cos(t)]

    data = plab.Observations(T, T=-2 * np.sin(T))
    assert fit(Warm(), {"T": 0}, data, {"swing": (-5, 5)}).parameters["swing"] == approx(-2)


@pytest.mark.slow
def test_a_column_is_compared_at_its_depths(plt):
    class Mixing(plab.Column):
        states = ("P",)
        depth, layers = 10.0, 40
        diffusivity = 3.0

        def rates(self, t, state):
            return [self.transport(state[0], self.diffusivity)]

    start, z, bounds = (
        {"P": 2 + np.cos(np.pi * Mixing().z / 10)},
        T / 1.5,
        {"diffusivity": (0.1, 9)},
    )
    P = 2 + np.cos(np.pi * z / 10) * np.exp(-0.7 * (np.pi / 10) ** 2 * T)
    result = fit(Mixing(), start, plab.Observations(T, P=P, depth=z), bounds)
    assert result.parameters["diffusivity"] == approx(0.7, rel=5e-3)
    assert plab.plot(result).lines[1].get_ydata() == approx(P, rel=1e-3)
    with pytest.raises(ValueError, match="series named depth"):
        fit(Mixing(), start, plab.Observations(T, P=P), bounds)
    with pytest.raises(ValueError, match="varies smoothly"):
        fit(Mixing(), start, plab.Observations(T, P=P), {"layers": (5, 50)})


def twin(N):
    start, t = {"N": N, "P": 0.01, "Z": 0.01}, np.arange(2, 61, 2)
    run = plab.simulate(plab.NPZ(), start, times=t)
    P, Z = [run["P"], run["Z"]] * np.exp(0.2 * np.random.default_rng(0).standard_normal((2, 30)))
    return start, plab.Observations(t, P=P, Z=Z)


@pytest.mark.slow
def test_the_twin_experiment():
    bounds = {"r_m": (0.1, 5), "ivlev": (0.05, 10)}
    with pytest.warns(UserWarning, match="r_m is not identified: a change in ivlev"):
        poor = fit(plab.NPZ(r_m=2, ivlev=3), *twin(1), bounds, starts=6)
    assert poor.parameters == approx({"r_m": 0.613, "ivlev": 0.771}, abs=1e-3)
    assert poor.intervals["r_m"] == approx((0.379, 0.990), rel=3e-3)
    assert poor.intervals["ivlev"] == approx((0.403, 1.47), rel=3e-3)
    assert (poor.rms, poor.correlations["r_m", "ivlev"]) == approx((0.1695, -0.9995), abs=5e-5)
    for ivlev, r_m, rms in [(0.25, 1.573, 0.175), (0.5, 0.860, 0.171), (1, 0.509, 0.171)]:
        held = fit(plab.NPZ(ivlev=ivlev), *twin(1), {"r_m": (0.1, 5)})
        assert (held.parameters["r_m"], held.rms) == approx((r_m, rms), abs=5e-4)
    rich = fit(plab.NPZ(r_m=2, ivlev=3), *twin(4), bounds, starts=8)
    assert rich.parameters == approx({"r_m": 0.504, "ivlev": 0.998}, abs=5e-4)
    assert rich.correlations["r_m", "ivlev"] == approx(-0.29, abs=5e-3)


@pytest.mark.slow
@pytest.mark.skipif("PLANKTON_LAB_DATA" not in os.environ, reason="needs the public files")
def test_the_chemostat_of_blasius_and_others():
    path = Path(os.environ["PLANKTON_LAB_DATA"], "C1.csv")
    series = plab.read_observations(path, "time", {"P": "algae", "Z": "rotifers"})
    data, start = series.between(100, 132), {"N": 40, "P": 0.23, "Z": 7.83}
    table = {
        "u_max": (1, 6, 2.276, 1.96, 2.65),
        "r_max": (0.5, 5, 2.181, 1.45, 3.27),
        "k_p": (0.05, 5, 0.804, 0.416, 1.56),
        "q_p": (10, 200, 46.81, 39.9, 54.9),
        "y_z": (5, 200, 36.25, 28.8, 45.6),
    }
    bounds = {name: row[:2] for name, row in table.items()}
    result = fit(plab.Chemostat(), start, data, bounds, starts=6)
    assert (len(data), result.rms, result.constant_rms) == approx((33, 0.3587, 0.5597), abs=5e-5)
    for name, row in table.items():
        assert (result.parameters[name], *result.intervals[name]) == approx(row[2:], rel=5e-3)
    assert plab.limit_cycle(result.model, start).period == approx(6.662, abs=2e-3)

    later = series.between(132, 164)
    run = plab.simulate(
        result.model, {"N": 40, "P": later["P"][0], "Z": later["Z"][0]}, times=later.t
    )
    missed = np.log([run[name] / later[name] for name in "PZ"])
    assert np.sqrt(np.nanmean(missed**2)) == approx(0.721, abs=2e-3)

    with pytest.warns(UserWarning, match="y_z is on its bound"):
        freed = fit(result.model, start, data, bounds | {"m_z": (0.01, 3)}, starts=2)
    assert freed.rms == approx(0.3310, abs=5e-5) and freed.model.m_z == approx(1.5, abs=0.05)
    del bounds["u_max"]
    assert fit(plab.Chemostat(), start, data, bounds, starts=8).rms == approx(0.4150, abs=5e-5)


def test_observations_sort_pick_and_refuse():
    data = plab.Observations(
        np.array(["2024-03-05", "2024-03-01", "2024-03-02"], "M8"), P=[3, 1, None]
    )
    assert list(data.t) == [0, 1, 4] and data["P"] == approx([1, np.nan, 3], nan_ok=True)
    part = data.between(1, 9)
    assert list(part.t) == [0, 3] and part.origin.day == 2 and list(data[data.t > 1].t) == [4]
    for t, P in [([0, 1], [1]), ([0, np.nan], [1, 2]), ([0, 1], [1, np.inf]), ([0, 1], [1, "<1"])]:
        with pytest.raises((TypeError, ValueError)):
            plab.Observations(t, P=P)


def test_the_figures_show_data_fit_and_residuals(plt):
    result = fit_growth(grown())
    series, residuals = plab.plot(result).figure.axes
    dots, curve = series.lines
    assert dots.get_ydata() == approx(grown())
    assert curve.get_ydata() == approx(np.exp(result.model.r * curve.get_xdata()))
    assert residuals.lines[0].get_ydata() == approx(result.model.r * T - np.log(grown()), abs=1e-6)
    result.data.labels["P"] = r"cost in $\x$"
    plab.plot(result.data).figure.canvas.draw()
