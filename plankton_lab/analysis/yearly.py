"""The year on which a forced model settles, and when its populations emerge."""

import math
import warnings
from collections.abc import Mapping
from functools import singledispatch

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from ..core.model import Model, may_be_negative
from ..core.scales import uneven
from ..core.structure import Array, repeats_after, scales_of
from ..core.validate import number, whole_number
from ..solvers.inputs import start_values
from ..solvers.noise import require_ordinary
from ..solvers.run import Run, Snapshot, SolverError, hidden_logs
from ..solvers.simulate import simulate

_MOST_YEARS, _MOST_YEARS_IN_A_CYCLE = 1000, 4
# Differences between New Years, as shares of the range that a state covers within the year.
_SETTLED, _ALIKE, _NOTICEABLE = 1e-6, 1e-3, 0.02
# Years are compared in two blocks of this many, to tell whether they still grow more alike.
_BLOCK = 8


def yearly_cycle(
    model: Model,
    start: Mapping[str, float] | None = None,
    *,
    year: float = 1.0,
    spin_up: int | None = None,
    tolerance: float = 1e-9,
) -> Run:
    """Run a forced model until its years repeat, and return one of them, timed from New Year.

    `year` is the period of the forcing, such as 365 for a model in days. A model with a
    theory of its own year needs no `start`. A population that dwindles from year to year is zero
    in the result. A cycle of two to four years is returned whole; if the years never repeat, one
    is returned, with a warning where they differ by more than 2% of their range.

    `spin_up` limits the years that are run and discarded: the next is then returned whether it
    has settled or not. `tolerance` is that of `simulate`.

    >>> yearly_cycle(model, start, year=365).log10("P")[-1]
    """
    require_ordinary(model, "yearly_cycle")
    year = number("year", year, positive=True)
    most = _MOST_YEARS if spin_up is None else whole_number("spin_up", spin_up, 0)
    state = first_new_year(model) if start is None else start
    _require_period(model, start_values(model, state), year)
    history, length = _History(model), 1
    for _ in range(most):
        run = simulate(
            model, state, t_start=0, times=np.linspace(0, year, 201), tolerance=tolerance
        )
        state = run.final
        history.add(run)
        if settled := history.years_in_cycle():
            lost = [name for name, gone in zip(model.states, history.fading(), strict=True) if gone]
            logs = {name: log for name, log in hidden_logs(state).items() if name not in lost}
            state, length = Snapshot(model, state | dict.fromkeys(lost, 0.0), logs), settled
            break
    else:
        if spin_up is None:
            raise SolverError(
                f"The years are still changing after {most} of them, as they do close to a "
                "threshold. Give spin_up=, a number of years, to see the year after those."
            )
    return simulate(model, state, length * year, t_start=0, tolerance=tolerance)


@singledispatch
def first_new_year(model: Model) -> Snapshot:
    """Where to start if the caller does not say. A model that can tell registers its own."""
    example = ", ".join(f'"{name}": 0.1' for name in model.states)
    raise TypeError(f"Give a start for the first year, as in {{{example}}}.")


def _require_period(model: Model, start: list[float], year: float) -> None:
    if not repeats_after(model, uneven(scales_of(model, start).typical), year):
        raise ValueError(
            f"{type(model).__name__}'s forcing does not repeat after a time of {year:g}. Give "
            "its period, as in year=365 for a model in days."
        )


class _History:
    """The states at each New Year: logarithms for populations, so that the rare ones count."""

    def __init__(self, model: Model) -> None:
        self.names = model.states
        self.new_years: list[Array] = []
        self.peaks: list[Array] = []

    def add(self, run: Run) -> None:
        rows = np.array([run._logs.get(name, run[name]) for name in self.names])
        self.logged = np.array([name in run._logs for name in self.names])
        least = np.where(self.logged, 1.0, 0.01 * np.abs(rows).max(axis=1) + 1e-300)
        self.ranges = np.maximum(np.ptp(rows, axis=1), least)
        self.peaks.append(rows.max(axis=1))
        self.new_years += [rows[:, -1]] if self.new_years else [rows[:, 0], rows[:, -1]]

    def fading(self) -> NDArray[np.bool_]:
        """Populations that fall by the same factor each cycle, or have fallen out of sight."""
        lags = range(1, _MOST_YEARS_IN_A_CYCLE + 1)
        return np.logical_or.reduce([self._fading_every(lag) for lag in lags])

    def _fading_every(self, lag: int) -> NDArray[np.bool_]:
        if len(self.new_years) <= 2 * lag:
            return np.zeros_like(self.logged)
        before, last = np.diff(self.new_years[-2 * lag - 1 :: lag], axis=0)
        # A lasting population's winter low can fall for years, but its peak does not follow.
        sinks = np.abs(self.peaks[-1] - self.peaks[-1 - lag] - last) < 1e-2 * np.abs(last)
        steady = sinks & (np.abs(last - before) < 1e-4 * np.abs(last))
        faint = self.peaks[-1] < np.max(self.peaks, axis=0) - 20
        return self.logged & (np.maximum(before, last) < -1e-4) & (steady | faint)

    def years_in_cycle(self) -> int:
        """After how many years the lasting states repeat; 0 if they are still settling."""
        lasting = ~self.fading()
        recent = (self.new_years[-2 * _BLOCK - _MOST_YEARS_IN_A_CYCLE :] / self.ranges)[:, lasting]
        lags = range(1, min(len(recent), _MOST_YEARS_IN_A_CYCLE + 1))
        gaps = [np.abs(recent[lag:] - recent[:-lag]).max(axis=1, initial=0.0) for lag in lags]
        if min(gap[-1] for gap in gaps) < _SETTLED:
            return next(lag for lag, gap in zip(lags, gaps, strict=True) if gap[-1] < _ALIKE)
        if len(gaps[-1]) < 2 * _BLOCK:
            return 0
        earlier = min(gap[-2 * _BLOCK : -_BLOCK].max() for gap in gaps)
        latest = min(gap[-_BLOCK:].max() for gap in gaps)
        steps = np.diff(recent, axis=0)
        drifting = np.abs(recent[-1] - recent[0]) > 4 * np.abs(steps).max(axis=0)
        one_way = np.abs(np.sign(steps[-_BLOCK:]).sum(axis=0)) == _BLOCK
        if latest < 0.9 * earlier or drifting.any() or one_way.any():
            return 0
        if (difference := gaps[0][-_BLOCK:].max()) > _NOTICEABLE:
            warnings.warn(
                f"The years do not repeat: they differ by up to {difference:.0%} of their range, "
                "and this is just one of them. Simulate many years to see them all.",
                stacklevel=3,
            )
        return 1


def emergence_times(run: Run, levels: Mapping[str, float]) -> dict[str, float | None]:
    """When each state in `levels` first rises through its level; None if it never gets there.

    One that starts above its level and never rises through it counts from the run's first time.
    Times are interpolated between the saved ones, so they are as fine as the run is.

    >>> emergence_times(yearly_cycle(model, start), {"P": 3.2, "Z": 1.1})
    """
    if not isinstance(run, Run):
        raise TypeError(f"Give a run, from simulate or yearly_cycle, not {run!r}.")
    if not isinstance(levels, Mapping):
        raise TypeError(f'Give each level by name, as in {{"P": 1.0}}, not {levels!r}.')
    return {name: _first_rise(run, name, level) for name, level in levels.items()}


def _first_rise(run: Run, name: str, level: float) -> float | None:
    series = run[name]
    signed = dict(zip(run.model.states, may_be_negative(run.model), strict=True)).get(name, False)
    level = number(f"The level of {name}", level, positive=not signed)
    if series.ndim != 1:
        raise ValueError(f"This run holds many cells or paths of {name}. Give a run of just one.")
    if name in run._logs:  # growth is exponential, so the logarithm is the straighter curve
        series, level = run.log10(name), math.log10(level)
    above = series >= level
    rises = np.flatnonzero(~above[:-1] & above[1:])
    if not rises.size:
        return float(run.t[0]) if above[0] else None
    before, after = run.t[rises[0] : rises[0] + 2]
    near = slice(max(rises[0] - 2, 0), rises[0] + 4)
    shares, heights = (run.t[near] - before) / (after - before), series[near] - level
    roots = CubicSpline(shares, heights / np.ptp(heights)).roots(extrapolate=False)
    return float(before + min(roots[roots >= 0], default=1.0) * (after - before))
