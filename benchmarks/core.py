"""The solver, the explorer and the notebooks: python benchmarks/core.py [--labs]"""

import io
import math
import os
import sys

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from nbclient import NotebookClient
from scipy.integrate import solve_ivp
from timing import best_seconds, report

import plankton_lab as plab
from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.notebooks import lab_notebook
from plankton_lab.workbook.server import own_kernel

START = {"N": 2.0, "P": 0.01, "Z": 0.01}
TIMES = np.linspace(0, 100, 1001)
ACCURACY = 1e-6
LAB_SECONDS = [20] * 5 + [30] * 4 + [60] * 2 + [45] * 2 + [60] * 3


def by_solve_ivp(gamma: float = 0.0, **options: object) -> np.ndarray:
    """Lab 1's N(0) = 2 run, as a careful student would write it."""

    def rates(t: float, state: np.ndarray) -> list[float]:
        N, P, Z = state
        growth, grazing = (N / (N + 1) - 0.1) * P, 0.5 * (1 - math.exp(-P)) * Z
        return [
            0.15 * Z + gamma * grazing - growth,
            growth - grazing,
            (1 - gamma) * grazing - 0.15 * Z,
        ]

    return solve_ivp(rates, (0, 100), [*START.values()], t_eval=TIMES, **options).y


def by_simulate(**options: float) -> np.ndarray:
    run = plab.simulate(plab.NPZ(), START, t_end=100, **options)
    return np.array([run[name] for name in START])


def solver() -> None:
    exact = by_solve_ivp(method="DOP853", rtol=1e-13, atol=1e-16)

    def error(values: np.ndarray) -> float:
        return np.abs(values / exact - 1).max()

    ladder = 10.0 ** -np.arange(5, 11, 0.25)
    theirs = next(t for t in ladder if error(by_solve_ivp(rtol=t, atol=t / 1000)) <= ACCURACY)
    ours = next(t for t in ladder if error(by_simulate(tolerance=t)) <= ACCURACY)
    baseline, equal, default = best_seconds(
        lambda: by_solve_ivp(rtol=theirs, atol=theirs / 1000),
        lambda: by_simulate(tolerance=ours),
        by_simulate,
        repeats=50,
    )
    report("RK45 at the loosest tolerance that gives 1e-6", 1e3 * baseline, "ms")
    report("simulate, likewise: faster by", baseline / equal, "times", at_least=10)
    report("simulate at its default tolerance: faster by", baseline / default, "times")
    report("simulate at its default tolerance: largest relative error", error(by_simulate()), "")


def explorer() -> None:
    def fresh_figure(gamma: float) -> None:
        figure, ax = plt.subplots(figsize=(8, 3.8))
        ax.plot(TIMES, by_solve_ivp(gamma).T, label=[*START])
        ax.set(xlabel="time (days)", ylabel="concentration (µM N)")
        ax.legend()
        figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")  # as a notebook does
        plt.close(figure)

    theirs = ipywidgets.FloatSlider(min=0, max=0.9)
    theirs.observe(lambda change: fresh_figure(change.new), "value")  # what `interact` sets up
    ours = plab.explore(plab.NPZ(), START, gamma=(0, 0.9))
    gammas = np.linspace(0.05, 0.9, 10)

    def drag(slider: ipywidgets.FloatSlider) -> None:
        for gamma in gammas:
            slider.value = gamma

    baseline, usual = best_seconds(
        lambda: drag(theirs),
        lambda: drag(ours.sliders["gamma"]),
    )
    report("slider to PNG, solve_ivp and a fresh figure", 1e3 * baseline / len(gammas), "ms")
    report("slider to PNG, explore", 1e3 * usual / len(gammas), "ms", at_most=50)
    report("explore is faster by", baseline / usual, "times", at_least=2)


def labs() -> None:
    with own_kernel() as kernel:
        os.environ.update(kernel)
        for lab, limit in zip(OURS.labs, LAB_SECONDS, strict=False):
            client = NotebookClient(lab_notebook(lab, solutions=True))
            (seconds,) = best_seconds(client.execute, repeats=1)
            report(f"{lab.name}, solved, in a fresh kernel", seconds, "s", at_most=limit)


if __name__ == "__main__":
    plt.switch_backend("agg")
    solver()
    explorer()
    if "--labs" in sys.argv:
        labs()
