"""The seasonal lakes and their explorers: python benchmarks/seasons.py

The baseline is what a careful student would write: `solve_ivp` on the logarithms, stopped at each
switch and repeated from a seed until New Year repeats, then a fresh pyplot figure. The explorers
are the labs' own cells. They are timed from the sliders' values to the PNG, at the first position
and on a grid of each slider's ends and middle, corners included.
"""

import io
import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp
from timing import best_seconds, report

import plankton_lab as plab
from plankton_lab.workbook.course import OURS
from plankton_lab.workbook.notebooks import as_notebook

LATENCY_MS = 100


def chain_per_head(lake: Any, on: float, P: float, Z: float) -> list[float]:
    uptake = on * lake.c1 * (lake.r_total - P - Z)
    return [uptake - lake.m_p - lake.c2 * Z, lake.c3 * P - lake.m_z]


def web_per_head(lake: Any, on: float, P: float, Z1: float, Z2: float) -> list[float]:
    uptake = on * lake.c1 * (lake.r_total - P - Z1 - Z2)
    catch1, catch2 = lake.v1 / (P + lake.k1), lake.v2 / (P + lake.k2)
    return [
        uptake - lake.m_p - catch1 * Z1 - catch2 * Z2,
        lake.e1 * catch1 * P - lake.m_z1,
        lake.e2 * catch2 * P - lake.m_z2,
    ]


def by_solve_ivp(lake: Any, per_head: Callable[..., list[float]]) -> tuple[Any, Any]:
    """The times and logarithms of the first year that ends within 0.1% of where it began."""

    def rates(tick: float, logs: np.ndarray, on: float) -> list[float]:
        return per_head(lake, on, *(math.exp(min(log, 10)) for log in logs))

    new_year, autumn = np.full(len(lake.states), math.log(0.01)), lake.season * lake.period
    for _ in range(100):
        summer = solve_ivp(rates, (0, autumn), new_year, args=(1,), rtol=1e-8, atol=1e-8)
        winter = solve_ivp(
            rates, (autumn, lake.period), summer.y[:, -1], args=(0,), rtol=1e-8, atol=1e-8
        )
        if np.allclose(winter.y[:, -1], new_year, rtol=1e-3):
            return np.r_[summer.t, winter.t] / lake.period, np.c_[summer.y, winter.y]
        new_year = winter.y[:, -1]
    raise RuntimeError("The baseline did not settle.")


def fresh_figure(lake: Any, per_head: Callable[..., list[float]]) -> None:
    times, logs = by_solve_ivp(lake, per_head)
    figure, ax = plt.subplots(figsize=(8, 3.8))
    ax.plot(times, np.exp(logs.T), label=lake.states)
    ax.set(xlabel="time (years)", ylabel="concentration (resource units)")
    ax.legend()
    figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")  # as a notebook does
    plt.close(figure)


def explorer_of(lab: str) -> Any:
    cells = as_notebook(OURS.lab(lab).source).cells
    (code,) = (cell.source for cell in cells if "plab.explore(" in cell.source)
    namespace = {"plab": plab, "np": np}
    exec(code.replace("plab.explore(", "explorer = plab.explore("), namespace)
    return namespace["explorer"]


def positions(slider: Any) -> list[float]:
    ticks = np.linspace(slider.min, slider.max, 3)
    return (slider.base**ticks if hasattr(slider, "base") else ticks).tolist()


def measure(lab: str, lake: Any, per_head: Callable[..., list[float]]) -> None:
    explorer, title = explorer_of(lab), type(lake).__name__
    by_hand, settled, baseline, first = best_seconds(
        partial(by_solve_ivp, lake, per_head),
        partial(plab.yearly_cycle, lake),
        partial(fresh_figure, lake, per_head),
        explorer.render,
    )
    grid = itertools.product(*map(positions, explorer.sliders.values()))
    frames = [
        partial(explorer.render, **dict(zip(explorer.sliders, at, strict=True))) for at in grid
    ]
    seconds = best_seconds(*frames, repeats=3)
    report(f"{title}: the settled year by solve_ivp", 1e3 * by_hand, "ms")
    report(f"{title}: yearly_cycle is faster by", by_hand / settled, "times")
    report(f"lab {lab[:2]}: solve_ivp and a fresh figure", 1e3 * baseline, "ms")
    report(f"lab {lab[:2]}: the explorer is faster by", baseline / first, "times")
    for which, value in [
        ("first", first),
        ("median", np.median(seconds)),
        ("slowest", max(seconds)),
    ]:
        report(
            f"lab {lab[:2]}: slider to PNG, {which} position", 1e3 * value, "ms", at_most=LATENCY_MS
        )


if __name__ == "__main__":
    plt.switch_backend("agg")
    measure("05_seasonal_chain", plab.SeasonalChain(), chain_per_head)
    measure("06_seasonal_succession", plab.SeasonalWeb(), web_per_head)
