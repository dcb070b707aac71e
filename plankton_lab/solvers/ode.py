"""Ordinary differential equations, by LSODA on the logarithms of the populations.

A logarithm cannot go negative, and it keeps its relative accuracy however rare the population
becomes. An absent population is left out altogether, so rounding cannot bring it to life.
"""

import math
import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from itertools import pairwise
from types import CodeType

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from ..core.model import Model, Rates, State, may_be_negative
from ..core.past import has_delay, takes_past
from ..core.scales import Array, tried, uneven, with_value
from ..core.schedule import schedule
from ..core.structure import checked_rates, drive, place, populations, probes, scales_of
from .delay import DelayStepper
from .rounding import noise_floors
from .run import Run, SolverError

# Below exp(-230), growth per head no longer depends on the amount; above exp(150) is a runaway.
_LOWEST_LOG, _HIGHEST_LOG = -230.0, 150.0
_MAX_STEPS, _RETRIES = 2_000_000, 4

Derivative = Callable[[float, Array], list[float]]
RatesAt = Callable[[float, State], Rates]


class _Arrival(Exception):
    """A state that looked like an absent population has a source after all."""


class Integration:
    """One run, saved at `times`. `tiny_logs` stand in for starting values that underflowed."""

    def __init__(
        self, model: Model, start: list[float], tiny_logs: Mapping[str, float], t_start: float,
        times: Array, tolerance: float, step: float | None, max_step: float | None,
    ) -> None:  # fmt: skip
        self.model, self.start, self.tiny_logs, self.times = model, start, tiny_logs, times
        self.tolerance, self.step = tolerance, step
        try:
            _finite_rates(model, t_start, start)
        except ArithmeticError as failure:
            raise _failed(model, t_start, start, failure) from failure
        self.busy = busy_state(model, start, [t_start], times[-1] - t_start)
        drives = [drive(model, state) for state in probes(self.busy)]
        t_end = float(times[-1])
        self.plan = schedule(drives, t_start, t_end, model.breaks(t_end), max_step)
        if self.plan.uses_time:
            self.busy = busy_state(model, start, self.plan.moments, t_end - t_start)

    def run(self) -> Run:
        names, span = self.model.states, self.plan.edges[-1] - self.plan.edges[0]
        found = populations(self.model, self.busy, self.plan.moments)
        # A state that starts next to nothing is measured by what flows into it.
        flows = _flows(self.model, self.busy, self.plan.moments)
        share = 1e-3 if self.plan.uses_time else 1e-6
        sizes = np.maximum(np.abs(self.busy), share * flows * span)
        retries = _RETRIES
        while True:
            logged = [i for i in found if self.start[i] > 0 or names[i] in self.tiny_logs]
            absent = [i for i in found if i not in logged]
            try:
                rows, largest = self._solve(logged, absent, sizes)
            except _Arrival as arrival:
                found.remove(arrival.args[0])
                continue
            except SolverError:
                # A state that starts empty may have been given far too fine a measure.
                typical = np.where(self.start, 0.0, scales_of(self.model, self.start).typical)
                if retries < _RETRIES or (sizes >= 1e-12 * typical).all():
                    raise
                sizes, retries = np.maximum(sizes, typical), retries - 1
                continue
            largest[found] = 0.0
            too_coarse = (largest > 0) & (largest < 1e-2 * sizes)
            if not (too_coarse.any() and retries):
                return self._result(rows, logged, absent, np.maximum(largest, sizes))
            sizes, retries = np.where(too_coarse, largest, sizes), retries - 1

    def _solve(self, logged: list[int], absent: list[int], sizes: Array) -> tuple[Array, Array]:
        """A row for each state, and the most that each was seen to hold."""
        model, times, tolerance, plan = self.model, self.times, self.tolerance, self.plan
        y, relative = np.array(self.start), np.full(len(sizes), tolerance)
        absolute = tolerance * 1e-3 * sizes
        for i in logged:
            y[i] = self.tiny_logs.get(model.states[i]) or math.log(y[i])
            relative[i], absolute[i] = 3e-14, tolerance  # LSODA refuses less than 100 roundings
        nudges = np.where(relative == tolerance, absolute, min(tolerance, 1e-8))
        floors = noise_floors(partial(model.rates, plan.moments[-1]), self.busy, logged)
        delay = None
        if self.step or has_delay(model) or (takes_past(model) and plan.uses_time):
            first = plan.edges[0]
            delay = DelayStepper(model, first, y, logged, 1e-3 * sizes, tolerance, self.step)
        saved, largest = np.empty((len(times), len(y))), np.abs(y)
        saved[0] = y
        for begin, end in pairwise(plan.edges):
            first, last = times.searchsorted((begin, end), side="right")
            grid = np.concatenate(([begin], times[first:last], [end]))
            # LSODA refuses a first output within rounding of its start.
            grid[grid - begin < 1e-14 * abs(end)] = begin

            def derivative(rates: RatesAt, ends: tuple[float, float] = (begin, end)) -> Derivative:
                rates = (
                    _kept_inside(rates, *ends) if plan.uses_time or len(plan.edges) > 2 else rates
                )
                return _derivative(rates, len(sizes), logged, absent, floors)

            if delay:
                piece = delay.advance(derivative(delay.rates), grid, plan.longest_step)
            else:
                lsoda = partial(_lsoda, y, grid, relative, absolute, nudges, plan.longest_step)
                piece = self._explained(lambda rates, lsoda=lsoda: lsoda(derivative(rates)))  # type: ignore[misc]
            saved[first:last], y = piece[1:-1], piece[-1]
            largest = np.maximum(largest, np.abs(y))
        rows = saved.T.copy()
        return rows, np.maximum(largest, np.abs(rows).max(axis=1))

    def _explained(self, solve: Callable[[RatesAt], Array]) -> Array:
        """Solve. After a failure, do it again slowly, to say where it went wrong."""
        model, last = self.model, (self.plan.edges[0], self.start)

        def watched(t: float, state: State) -> Rates:
            nonlocal last
            last = t, list(state)
            return _finite_rates(model, t, state)

        failures = (ODEintWarning, ArithmeticError, IndexError, RuntimeError, TypeError, ValueError)
        try:
            return solve(model.rates)
        except failures:
            pass
        try:
            return solve(watched)
        except SolverError:
            raise
        except failures as failure:
            raise _failed(model, *last, failure) from failure

    def _result(self, rows: Array, logged: list[int], absent: list[int], sizes: Array) -> Run:
        model, times = self.model, self.times
        logs = {model.states[i]: rows[i].copy() for i in logged}
        for name, log in logs.items():
            if log.max() >= _HIGHEST_LOG:
                raise SolverError(
                    f"{name} grows without limit: it passes 1e65 by t = "
                    f"{times[np.argmax(log >= _HIGHEST_LOG)]:g}. Check the signs in the rates."
                )
        with np.errstate(under="ignore"):
            rows[logged] = np.exp(rows[logged])
        rows[absent] = 0.0
        for i, (name, signed) in enumerate(zip(model.states, may_be_negative(model), strict=True)):
            if not signed and rows[i].min() < 0:
                if (below := rows[i] < -100 * self.tolerance * sizes[i]).any():
                    raise SolverError(
                        f"{name} is negative at t = {times[below.argmax()]:g}: the equations take "
                        "it away when there is none left. Check its loss terms, and that the rates "
                        f"are in the order {', '.join(model.states)}. If it may be negative, put "
                        f'signed = ("{name}",) in the model\'s class.'
                    )
                rows[i] = rows[i].clip(0.0)  # what is left is the solver's error about a true zero
        return Run(model, times, dict(zip(model.states, rows, strict=True)), logs)


def busy_state(model: Model, start: list[float], times: list[float], span: float) -> list[float]:
    """The start, with each empty state given what might soon flow into it, or else any amount."""
    state = uneven(start)
    while not all(state):
        gains = (1e-3 * span * _flows(model, state, times)).tolist()
        filled = [value or gain for value, gain in zip(state, gains, strict=True)]
        state = filled if filled != state else with_value(state, state.index(0), 0.6)
    return state


def _flows(model: Model, state: list[float], times: list[float]) -> Array:
    rows = np.abs([tried(partial(model.rates, t), [state])[0] for t in times])
    return np.where(rows < np.inf, rows, 0.0).max(axis=0)


def _finite_rates(model: Model, t: float, state: State) -> list[float]:
    values = checked_rates(model, t, state)
    for name, rate in zip(model.states, values, strict=True):
        if not math.isfinite(rate):
            raise _failed(model, t, state, f"The rate of {name} is not finite: it is {rate}")
    return values


def _failed(model: Model, t: float, state: State, cause: object) -> SolverError:
    said = str(cause).split(" (perhaps")[0].split(" Run with")[0].rstrip(".")
    return SolverError(
        f"The solver failed at {place(model, t, state)}. {said[:1].upper()}{said[1:]}. Look for a "
        "division by zero, a root or logarithm of a negative number, or a wrong sign that keeps a "
        "state growing without limit. If the rates jump as a state passes a threshold, make that a "
        "steep ramp."
    )


def _derivative(
    rates: RatesAt, size: int, logged: list[int], absent: list[int], floors: list[tuple[int, float]]
) -> Derivative:
    names = {"rates": rates, "exp": math.exp, "with_value": with_value, "Arrival": _Arrival}
    exec(_written_out(size, (*logged,), (*absent,), (*floors,)), names)
    return names["derivative"]  # type: ignore[return-value]


@lru_cache(maxsize=64)
def _written_out(
    size: int,
    logged: tuple[int, ...],
    absent: tuple[int, ...],
    floors: tuple[tuple[int, float], ...],
) -> CodeType:
    """The solver's function, state by state: loops over a few states cost as much as the rates."""
    x, r = ("".join(f"{letter}{i}, " for i in range(size)) for letter in "xr")
    low, high = _LOWEST_LOG, _HIGHEST_LOG
    lines = [
        f"{x} = y.tolist()",
        *(f"x{i} = exp({low} if x{i} < {low} else x{i} if x{i} < {high} else {high})" for i in logged),
        *(f"x{i} = 0.0" for i in absent),
        f"{r} = rates(t, [{x}])",
        *(f"r{i} = r{i} / x{i}" for i in logged),
        *(f"if 0 < abs(r{i}) < 1e308: raise Arrival({i})" for i in absent),
        *(f"if x{i} < {f}: r{i} = rates(t, with_value([{x}], {i}, {f}))[{i}] / {f}" for i, f in floors),
        f"return [{r}]",
    ]  # fmt: skip
    return compile("\n    ".join(["def derivative(t, y):", *lines]), "<plankton_lab>", "exec")


def _kept_inside(rates: RatesAt, begin: float, end: float) -> RatesAt:
    """Show the solver one side only of the jumps at either end."""
    margin = min(1e-13 * max(abs(begin), abs(end)), (end - begin) / 2)
    low, high = begin + margin, end - margin
    return lambda t, state: rates(t if low < t < high else low if t <= low else high, state)


def _jacobian(derivative: Derivative, smallest: Array) -> Callable[[float, Array], Array]:
    """Forward differences, with nudges in proportion to each value but at least `smallest`.

    LSODA's own nudges grow with the rates. When a long step carries a rare population far past
    its bloom, they give slopes so wrong that the step passes its error test.
    """

    def jacobian(t: float, y: Array) -> Array:
        nudges = np.maximum(1e-8 * np.abs(y), smallest)
        nudged = np.array([derivative(t, row) for row in y + np.diag(nudges)])
        return (nudged - derivative(t, y)).T / nudges

    return jacobian


def _lsoda(
    y: Array, grid: Array, relative: Array, absolute: Array, nudges: Array, step: float,
    derivative: Derivative,
) -> Array:  # fmt: skip
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("error", ODEintWarning)
        piece = odeint(
            derivative, y, grid, Dfun=_jacobian(derivative, nudges), rtol=relative, atol=absolute,
            hmax=step, mxstep=_MAX_STEPS + int(min((grid[-1] - grid[0]) / step, 1e8)), tfirst=True,
        )  # fmt: skip
    if not np.isfinite(piece).all():
        raise ArithmeticError("the states stopped being finite")
    return piece
