"""Ensembles of Itô equations, dX = rates dt + sigma (X - about) dW, all paths stepped at once."""

import math
import secrets
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.model import Model, Rates, may_be_negative
from ..core.scales import Scales
from ..core.schedule import Drive, rates_at, schedule
from ..core.structure import Array, checked_rates, derived_sizes, drive, probes, scales_of
from ..core.validate import fits_in_memory, number, unknown_name, whole_number
from .inputs import saved_times, start_values, warn_of_restart
from .noise import Strengths, centre, normal_draws, require_ordinary, strengths
from .run import Run, SolverError

_METHODS = ("euler", "milstein", "split")
_DEFAULT_INTERVALS = 500
_MOST_STEPS = 10**8
_WORKING_ARRAYS = 12


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Ensemble(Run):
    """Many noisy runs: `ensemble["P"]` has a row for each time and a column for each path.

    A path that crosses zero is stopped, and is NaN from then on. `crossing_times` says when (NaN
    for the others). `lowest["P"]` is each path's least value over every step, saved or not.
    `seed` repeats the ensemble.
    """

    seed: int
    crossing_times: Array
    lowest: Mapping[str, Array]

    @property
    def crossed(self) -> NDArray[np.bool_]:
        """For each path, whether it crossed zero."""
        return np.isfinite(self.crossing_times)

    def path(self, index: int) -> Run:
        """One path, counted from 0, as a run of its own."""
        index = whole_number("The path's number", index, 0, len(self.crossed) - 1)
        return Run(self.model, self.t, {name: x[:, index] for name, x in self._values.items()})

    def __repr__(self) -> str:
        paths = f"{len(self.crossed)} paths, of which {self.crossed.sum()} crossed zero"
        return f"{super().__repr__()[:-1]}; {paths}>"


def ensemble(
    model: Model,
    start: Mapping[str, Any],
    t_end: float | None = None,
    *,
    sigma: Strengths,
    about: Any = None,
    paths: int = 200,
    seed: int | None = None,
    dt: float | None = None,
    times: ArrayLike | None = None,
    method: Literal["euler", "milstein", "split"] = "euler",
    warn: bool = True,
) -> Ensemble:
    """Run many `paths` of `model` from `start`, with independent Itô noise on each state.

    State X gets the noise sigma X dW or, given an equilibrium `about`, sigma (X - X*) dW.
    `sigma` is one number for all states or one for each. About 500 times are saved, or just the
    `times` asked for. The same `seed` gives the same paths; without one they are fresh.

    Steps are at most `dt` long: by default 0.01 where the rates are near 1, and as short beside
    them in other units. They shorten where a forcing changes quickly. Otherwise their error is not
    controlled, so halve `dt` to check a result.
    `method` is Euler-Maruyama, Milstein, or "split":
    a midpoint step of the rates, then the noise solved exactly. The first two inflate swings a
    little at every step, which "split" avoids.

    Paths that cross zero are stopped and counted, with a warning unless `warn` is False.

    >>> runs = ensemble(model, {"N": 1.0, "P": 0.3, "Z": 0.3}, t_end=100, sigma=0.05, seed=1)
    >>> runs["P"].mean(axis=1), runs.crossed.sum()
    """
    require_ordinary(model, "ensemble")
    first = np.array(start_values(model, start))
    noise = strengths(model, sigma)
    quiet_at = None if about is None else centre(model, about)
    paths = whole_number("paths", paths)
    seed = secrets.randbits(32) if seed is None else _checked_seed(seed)
    scales = scales_of(model, first.tolist())
    busy = np.where(first != 0, first, scales.typical)
    dt = _default_step(model, scales, noise) if dt is None else number("dt", dt, positive=True)
    if method not in _METHODS:
        raise ValueError(unknown_name("method", method, _METHODS))
    saved = _saved_times(model, t_end, times, dt)
    fits_in_memory(
        (len(saved) + _WORKING_ARRAYS) * len(first) * paths,
        "Run fewer paths, or save fewer times with times=[...].",
    )
    values = np.empty((len(first), len(saved), paths))
    values[:, 0] = first[:, None]
    row_of = {t: row for row, t in enumerate(saved.tolist())}
    # Steps end exactly on each saved time, and on each jump of the forcing.
    drives = [drive(model, state) for state in probes(busy.tolist())]
    plan = schedule(drives, 0.0, saved[-1], model.breaks(saved[-1]))
    if plan.longest_step < saved[-1] / 100:  # it has pulses, each of which needs several steps
        dt = min(dt, plan.longest_step)
    edges = sorted({*row_of, *plan.edges})
    warn_of_restart(
        model, start, "An ensemble starts at t = 0, so end that run after whole periods."
    )
    with np.errstate(all="ignore"):
        walk = _Walk(model, first, busy, paths, noise, quiet_at, method)
        draws = normal_draws(seed, walk.states.shape)
        for begin, end in pairwise(edges):
            parts = _resolved(drives[0], busy, begin, end, dt) if plan.uses_time else [begin, end]
            for part in pairwise(parts):
                walk.advance(*part, dt, draws)
            if end in row_of:
                values[:, row_of[end]] = walk.states
    result = Ensemble(
        model, saved, dict(zip(model.states, values, strict=True)), seed=seed,
        crossing_times=walk.crossing_times,
        lowest=dict(zip(model.states, walk.lowest, strict=True)),
    )  # fmt: skip
    if warn and result.crossed.any():
        warnings.warn(
            f"{result.crossed.sum()} of {paths} paths crossed zero, and are NaN from then on; "
            "`.crossed` says which. If a smaller dt lowers that count, the step is to blame; "
            "otherwise this noise can take away more than there is.",
            stacklevel=2,
        )
    return result


def _default_step(model: Model, scales: Scales, noise: Array) -> float:
    """A tenth of the spacing of saved times, unless that is far too long or short for the rates."""
    usual, pace = 0.1 / model.resolution, max(scales.paces[1], float(noise.max()) ** 2)
    return usual if not pace or 2e-4 < usual * pace < 0.05 else 0.01 / pace


def _checked_seed(seed: Any) -> int:
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise ValueError(f"seed must be a whole number from 0 up, such as 1, not {seed!r}.")
    return int(seed)


def _saved_times(model: Model, t_end: float | None, times: ArrayLike | None, dt: float) -> Array:
    saved = saved_times(model, t_end, times, 1)
    steps = saved[-1] / dt
    if steps > _MOST_STEPS:
        raise ValueError(f"That would take {steps:.3g} steps. Raise dt, or run for less time.")
    if times is not None:
        return saved
    # Whole numbers of steps apart, so that saving leaves the paths as they would have been.
    spacing = dt * max(1, round(steps / _DEFAULT_INTERVALS))
    return np.append(spacing * np.arange(_pieces(saved[-1], spacing)), saved[-1])


def _resolved(rates: Drive, sizes: Array, begin: float, end: float, dt: float) -> list[float]:
    """The ends of a stretch, and between them more stops where the forcing is too quick for `dt`."""

    def halved(a: float, b: float, depth: int = 0) -> list[float]:
        rows = rates_at(rates, [a + 1e-6 * (b - a), (a + b) / 2, b - 1e-6 * (b - a)])
        if depth == 16 or not (np.ptp(rows, axis=0) * (b - a) > 1e-4 * np.abs(sizes)).any():
            return [b]
        return halved(a, (a + b) / 2, depth + 1) + halved((a + b) / 2, b, depth + 1)

    even = np.linspace(begin, end, _pieces(end - begin, dt) + 1).tolist()
    stops = [begin, *(t for a, b in pairwise(even) for t in halved(a, b))]
    return stops if len(stops) > len(even) else [begin, end]


def _pieces(length: float, longest: float) -> int:
    return max(1, math.ceil(length / longest - 1e-6))


def _rates_of_paths(model: Model, first: Array, busy: Array) -> Callable[[float, Array], Rates]:
    """The model's own rates if they treat each path separately, and otherwise a loop over paths.

    Trying arrays is not enough: `np.sum(state)` takes them, and adds up all the paths.
    """

    def together(t: float, states: Array) -> Rates:
        return model.rates(t, list(states))

    def in_turn(t: float, states: Array) -> Rates:
        rates = np.full(states.shape, np.nan)
        for path in np.flatnonzero(~np.isnan(states[0])):
            rates[:, path] = model.rates(t, states[:, path].tolist())
        return list(rates)

    checked_rates(model, 0.0, first.tolist())
    trials = busy[:, None] * np.linspace(0.5, 1.0, len(first) + 2)
    try:
        given = trials.copy()
        rates = [np.broadcast_to(rate, trials.shape[1:]) for rate in together(0.0, given)]
        right = np.array(in_turn(0.0, trials))
        close = np.abs(rates - right).max(axis=1) <= 1e-9 * np.abs(right).max(axis=1)
        separate = close.all() and (given == trials).all()
    except (TypeError, ValueError, ArithmeticError):  # math.exp or an `if` met an array
        separate = False

    def either(t: float, states: Array) -> Rates:
        try:
            return together(t, states)
        except (TypeError, ValueError):  # a forced model may reach its `if` only later
            return in_turn(t, states)

    return either if separate else in_turn


class _Walk:
    """The present `states` of all paths (first axis: the state), and what has befallen them."""

    def __init__(
        self, model: Model, first: Array, busy: Array, paths: int, noise: Array,
        quiet_at: Array | None, method: str,
    ) -> None:  # fmt: skip
        self.model, self.method = model, method
        self.rates = _rates_of_paths(model, first, busy)
        self.noise = noise[:, None]
        self.quiet_at = None if quiet_at is None else quiet_at[:, None]
        self.states = np.repeat(first[:, None], paths, axis=1)
        self.lowest = self.states.copy()
        self.crossing_times = np.full(paths, np.nan)
        self.derived_sizes = derived_sizes(model, busy.tolist())
        self.floors = np.where(may_be_negative(model), -np.inf, 0.0)[:, None]
        self.overshoots = 0

    def advance(self, begin: float, end: float, dt: float, draws: Iterator[Any]) -> None:
        steps = _pieces(end - begin, dt)
        step = (end - begin) / steps
        spread = self.noise * math.sqrt(step)
        states, change = self.states, np.empty_like(self.states)
        for index in range(steps):
            # A hair into the step, so that a jump at its start has already happened.
            self.drift(begin + (index + 1e-6) * step, states, step, change)
            kick = next(draws).astype(float)
            kick *= spread
            if self.method == "split":
                self.drift(begin + (index + 0.5) * step, states + 0.5 * change, step, change)
                states += change
                kick = np.expm1(kick - 0.5 * spread * spread) * self.exposed()
            else:
                if self.method == "milstein":
                    kick += 0.5 * (kick * kick - spread * spread)
                kick *= self.exposed()
                states += change
            states += kick
            np.fmin(self.lowest, states, out=self.lowest)
            if self.derived_sizes or (states < self.floors).any():
                self.stop_crossers(begin + (index + 1) * step, kick)
        if not (np.isfinite(states).all(axis=0) | np.isfinite(self.crossing_times)).all():
            raise SolverError(
                f"Some paths stopped being finite by t = {end:g}. Lower dt or sigma, and check "
                "that the model runs without noise."
            )

    def drift(self, t: float, states: Array, step: float, out: Array) -> None:
        for row, rate in zip(out, self.rates(t, states), strict=True):
            np.multiply(rate, step, out=row)

    def exposed(self) -> Array:
        """What the noise is proportional to."""
        return self.states if self.quiet_at is None else self.states - self.quiet_at

    def outside(self, states: Array) -> NDArray[np.bool_]:
        below: Any = (states < self.floors).any(axis=0)
        for name, amount in self.model.derived(list(states)).items():
            below |= amount < -1e-7 * self.derived_sizes[name]
        return below

    def stop_crossers(self, t: float, kick: Array) -> None:
        crossers = self.outside(self.states)
        if not crossers.any():
            return
        self.overshoots += int(self.outside(self.states[:, crossers] - kick[:, crossers]).sum())
        if self.overshoots > len(crossers) / 2:
            raise SolverError(
                f"By t = {t:g} most paths have stepped below zero, and not because of the noise. "
                "Lower dt. If that does not help, check the model's loss terms."
            )
        self.crossing_times[crossers] = t
        self.states[:, crossers] = np.nan
