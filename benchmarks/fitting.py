"""`fit` against least_squares on solve_ivp, from the same starts to the same minimum."""

import time

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares
from timing import report

import plankton_lab as plab
from plankton_lab.analysis.fitting.search import Cube

STARTS = 16


def by_hand(model: plab.Model, start: dict, data: plab.Observations, bounds: dict) -> float:
    """The lowest rms, with the solver as loose as in `fit`'s own searches."""
    cube, observed = Cube(bounds), np.log([data["P"], data["Z"]])

    def residuals(logs: np.ndarray) -> np.ndarray:
        trial = model.replace(**dict(zip(bounds, np.exp(logs), strict=True)))
        run = solve_ivp(
            trial.rates, (0, data.t[-1]), [*start.values()], "LSODA", data.t, rtol=1e-6, atol=1e-9
        )
        if not run.success:
            return np.full(observed.size, 100.0)
        return (np.log(np.maximum(run.y[1:], 1e-12)) - observed).ravel()

    limits, best = np.log([*bounds.values()]).T, np.inf
    for point in cube.spread(STARTS, 0, model.parameters):
        logs = np.log([*cube.values(point).values()])
        best = min(best, least_squares(residuals, logs, bounds=limits).cost)
    return np.sqrt(2 * best / observed.size)


def compare(
    what: str, truth: plab.Model, first_guess: plab.Model, start: dict, t: np.ndarray, bounds: dict
) -> None:
    run = plab.simulate(truth, start, times=t)
    noise = np.exp(0.2 * np.random.default_rng(0).standard_normal((2, len(t))))
    data = plab.Observations(t, P=run["P"] * noise[0], Z=run["Z"] * noise[1])
    began = time.process_time()
    ours = plab.fit(first_guess, start, data, bounds, starts=STARTS, progress=False).rms
    between = time.process_time()
    theirs = by_hand(first_guess, start, data, bounds)
    ratio = (time.process_time() - between) / (between - began)
    report(f"{what}: as fast as by hand", ratio, "times", at_least=3)
    report(f"{what}: rms over that by hand", ours / theirs, "times", at_most=1.0001)


if __name__ == "__main__":
    compare(
        "NPZ, 2 parameters",
        plab.NPZ(),
        plab.NPZ(r_m=1, ivlev=2),
        {"N": 4.0, "P": 0.01, "Z": 0.01},
        np.arange(2.0, 61, 2),
        {"r_m": (0.1, 5), "ivlev": (0.05, 10)},
    )
    compare(
        "Chemostat, 5 parameters",
        plab.Chemostat(u_max=2.3, r_max=2.2, k_p=0.8, q_p=47, y_z=36),
        plab.Chemostat(),
        {"N": 40.0, "P": 0.23, "Z": 7.83},
        np.arange(33.0),
        {"u_max": (1, 6), "r_max": (0.5, 5), "k_p": (0.05, 5), "q_p": (10, 200), "y_z": (5, 200)},
    )
