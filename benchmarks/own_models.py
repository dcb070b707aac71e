"""Delay and depth with plain Python rates, at equal accuracy: python benchmarks/own_models.py"""

import tracemalloc
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from ddeint import ddeint
from scipy.integrate import solve_ivp
from scipy.sparse import diags
from timing import best_seconds, report

import plankton_lab as plab

LAG, T_END = 17.0, 300.0
TIMES = np.linspace(0, T_END, 301)
TOLERANCES = 10.0 ** -np.arange(2, 11, 0.5)


def mackey_glass(now: float, then: float) -> float:
    return 0.2 * then / (1 + then**10) - 0.1 * now


class MackeyGlass(plab.Model):
    states = ("P",)

    def rates(self, t: float, state: list, past: object) -> list:
        return [mackey_glass(state[0], past.at(LAG)[0])]


class Sinker(plab.Column):
    states = ("P",)
    depth, layers = 150.0, 300

    def rates(self, t: float, state: list) -> list:
        (P,) = state
        light = np.exp(-0.04 * self.z - 0.1 * self.above(P))
        return [(light - 0.1) * P + self.transport(P, 10.0, sinking=1.0)]


def delayed(tolerance: float | None, t_end: float = T_END) -> np.ndarray:
    times = TIMES * t_end / T_END
    return plab.simulate(MackeyGlass(), {"P": 1.2}, times=times, tolerance=tolerance)["P"]


def by_steps(tolerance: float, method: str = "RK45") -> np.ndarray:
    past, values = lambda t: [1.2], []
    for begin in np.arange(0, T_END, LAG):
        past = solve_ivp(
            lambda t, y, past=past: [mackey_glass(y[0], past(t - LAG)[0])], (begin, begin + LAG),
            past(begin), method, dense_output=True, rtol=tolerance, atol=tolerance / 10,
        ).sol  # fmt: skip
        values += [*past(TIMES[(begin <= TIMES) & (begin + LAG > TIMES)])[0]]
    return np.array(values)


def by_ddeint(per_day: int) -> np.ndarray:
    grid = np.linspace(0, T_END, int(T_END) * per_day + 1)
    values = ddeint(lambda Y, t: mackey_glass(Y(t), Y(t - LAG)), lambda t: 1.2, grid)
    return np.ravel(values)[::per_day]


def column(tolerance: float | None, layers: int = 300) -> np.ndarray:
    model = Sinker(layers=layers)
    return plab.simulate(model, {"P": 0.01}, times=[50, 100, 365], tolerance=tolerance)["P"]


def by_bdf(tolerance: float) -> np.ndarray:
    model = Sinker()
    return solve_ivp(
        lambda t, P: model.rates(t, [P])[0], (0, 365), np.full(300, 0.01), "BDF", [50, 100, 365],
        rtol=tolerance, atol=tolerance / 1e3, jac_sparsity=diags([1.0] * 5, range(-2, 3), (300, 300)),
    ).y.T  # fmt: skip


def cheapest(method: Callable, settings: Iterable, exact: np.ndarray, error: float) -> Callable:
    """The method at the first of these settings that is accurate enough."""
    return next(
        partial(method, s) for s in settings if abs(method(s) - exact).max() < error * exact.max()
    )


def growth(what: str, small: Callable, large: Callable) -> None:
    short, long = best_seconds(small, large, repeats=3)
    report(f"{what}: time", long / short, "times", at_most=12)
    peaks = []
    for job in (small, large):
        tracemalloc.start()
        job()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    report(f"{what}: memory", peaks[1] / peaks[0], "times", at_most=12)


if __name__ == "__main__":
    exact = by_steps(1e-12, "DOP853")
    jobs = [cheapest(method, TOLERANCES, exact, 1e-4) for method in (delayed, by_steps)]
    ours, steps, theirs = best_seconds(*jobs, partial(by_ddeint, 10))
    report("Mackey-Glass to 1e-4, against the method of steps", steps / ours, "times", at_least=2)
    # No grid that ends in minutes brings ddeint to 1e-4, so it gets a cheap one.
    report("  against ddeint with 10 points a day", theirs / ours, "times", at_least=10)
    report("  ddeint's largest error there", abs(by_ddeint(10) - exact).max(), "")
    report("  largest error at the default tolerance", abs(delayed(None) - exact).max(), "")
    growth("a run ten times as long", partial(delayed, None), partial(delayed, None, 10 * T_END))
    exact = by_bdf(1e-11)
    ours, theirs = best_seconds(
        *(cheapest(way, TOLERANCES, exact, 1e-5) for way in (column, by_bdf))
    )
    report("a column of 300 layers to 1e-5, against BDF", theirs / ours, "times", at_least=3)
    growth("ten times the layers", partial(column, None), partial(column, None, 3000))
