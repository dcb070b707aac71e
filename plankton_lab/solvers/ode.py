"""Ordinary differential equations, by LSODA on the logarithms of the populations.

A logarithm cannot go negative, and it keeps its relative accuracy however rare the population
becomes. An absent population is left out altogether, so rounding cannot bring it to life.
"""

import math
import warnings
from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from ..core.forcing import corners
from ..core.model import Model, Rates, State
from ..core.past import has_delay, takes_past
from ..core.structure import Array, checked_rates, is_forced, structure, with_value
from .delay import DelayStepper
from .run import Run, SolverError

# Below exp(-230), growth per head no longer depends on the amount; above exp(150) is a runaway.
_LOWEST_LOG, _HIGHEST_LOG = -230.0, 150.0
_MAX_STEPS = 2_000_000


class _Arrival(Exception):
    """A state that looked like an absent population has a source after all."""


def solve_ode(
    model: Model,
    start: list[float],
    tiny_logs: Mapping[str, float],
    times: Array,
    tolerance: float,
    step: float | None,
) -> Run:
    """Integrate from time 0. `tiny_logs` stand in for starting values that underflowed."""
    if not all(map(math.isfinite, checked_rates(model, 0.0, start))):
        raise SolverError("The rates are not finite at the start. Look for a division by zero.")
    populations = list(structure(model).populations)
    while True:
        try:
            return _solve(model, start, tiny_logs, times, tolerance, step, populations)
        except _Arrival as arrival:
            populations.remove(arrival.args[0])


def _solve(
    model: Model,
    start: list[float],
    tiny_logs: Mapping[str, float],
    times: Array,
    tolerance: float,
    step: float | None,
    populations: list[int],
) -> Run:
    names = model.states
    logged = [i for i in populations if start[i] > 0 or names[i] in tiny_logs]
    absent = [i for i in populations if i not in logged]
    scale = max(map(abs, start)) or 1.0
    y = np.array(start)
    relative = np.full(len(y), tolerance)
    absolute = np.full(len(y), tolerance * 1e-3 * min(scale, 1.0))
    for i in logged:
        y[i] = tiny_logs[names[i]] if names[i] in tiny_logs else math.log(start[i])
        relative[i], absolute[i] = 3e-14, tolerance  # LSODA refuses less than 100 roundings

    t_end = float(times[-1])
    stops = [*model.breaks(t_end), *corners(model, 0.0, t_end)]
    edges = sorted({0.0, t_end, *(t for t in stops if 0 < t < t_end)})
    # A quiet stretch invites steps so long that they would jump over a season.
    longest_step = t_end / (2000 if len(edges) == 2 and is_forced(model) else 100)
    floors = _noise_floors(model, start, logged, scale)
    delay = None
    if step or has_delay(model) or (takes_past(model) and is_forced(model)):
        delay = DelayStepper(model, 0.0, y, logged, absolute / tolerance, tolerance, step)
    saved = np.empty((len(times), len(y)))
    saved[0] = y
    for begin, end in pairwise(edges):
        first, last = np.searchsorted(times, (begin, end), side="right")
        grid = np.concatenate(([begin], times[first:last], [end]))
        # LSODA refuses a first output within rounding of its start.
        grid[grid - begin < 1e-14 * end] = begin
        derivative = _derivative((delay or model).rates, logged, absent, floors)
        if len(edges) > 2:
            derivative = _kept_inside(derivative, begin, end)
        if delay:
            piece = delay.advance(derivative, grid, longest_step)
        else:
            piece = _lsoda(derivative, y, grid, relative, absolute, longest_step)
        saved[first:last], y = piece[1:-1], piece[-1]
    return _result(model, times, saved.T.copy(), logged, absent, tolerance)


Derivative = Callable[[float, Array], list[float]]


def _derivative(
    rates: Callable[[float, State], Rates],
    logged: list[int],
    absent: list[int],
    floors: list[tuple[int, float]],
) -> Derivative:
    exp, low, high = math.exp, _LOWEST_LOG, _HIGHEST_LOG

    def derivative(t: float, y: Array) -> list[float]:
        state = y.tolist()
        for i in logged:
            log = state[i]
            state[i] = exp(log if low < log < high else low if log < 0 else high)
        if absent:
            for i in absent:
                state[i] = 0.0
        change = [*rates(t, state)]
        for i in logged:
            change[i] /= state[i]
        if absent or floors:
            for i in absent:
                if change[i] and math.isfinite(change[i]):
                    raise _Arrival(i)
            for i, floor in floors:
                if state[i] < floor:
                    change[i] = rates(t, with_value(state, i, floor))[i] / floor
        return change

    return derivative


def _noise_floors(
    model: Model, start: list[float], logged: list[int], scale: float
) -> list[tuple[int, float]]:
    """Populations whose growth per head drowns in rounding when rare, as with 1 - exp(-P).

    Below its floor, such a population's growth per head is taken at the floor.
    """
    if scale < 1e-30:  # the depth of a winter, which says nothing of the model's units
        scale = 1.0
    state = [value or scale for value in start]
    floor, trace = 1e-8 * min(scale, 1.0), math.exp(_LOWEST_LOG)
    floors = []
    for i in logged:
        busy = [value if j == i else max(value, 0.1 * scale) for j, value in enumerate(state)]
        rare, rarest = (model.rates(0.0, with_value(busy, i, x))[i] / x for x in (floor, trace))
        if not math.isclose(rare, rarest, rel_tol=1e-5):
            floors.append((i, floor))
    return floors


def _kept_inside(derivative: Derivative, begin: float, end: float) -> Derivative:
    """Show the solver one side only of the jumps at either end."""
    margin = min(1e-13 * end, (end - begin) / 2)
    low, high = begin + margin, end - margin
    return lambda t, y: derivative(t if low < t < high else low if t <= low else high, y)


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
    derivative: Derivative, y: Array, grid: Array, relative: Array, absolute: Array, step: float
) -> Array:
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("error", ODEintWarning)
        try:
            piece = odeint(
                derivative, y, grid, Dfun=_jacobian(derivative, np.minimum(absolute, 1e-8)),
                rtol=relative, atol=absolute, hmax=step, mxstep=_MAX_STEPS, tfirst=True,
            )  # fmt: skip
        except (ODEintWarning, ArithmeticError) as failure:
            cause = str(failure).split(" Run with")[0]
        else:
            if np.isfinite(piece).all():
                return piece
            cause = "The rates stopped being finite."
    raise SolverError(
        f"The solver failed between t = {grid[0]:g} and {grid[-1]:g}: {cause} A state may be "
        "growing without limit. Check the signs in the rates, or run for a shorter time."
    )


def _result(
    model: Model, times: Array, rows: Array, logged: list[int], absent: list[int], tolerance: float
) -> Run:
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
    if not model.signed and rows.min() < 0:
        row, column = np.unravel_index(rows.argmin(), rows.shape)
        if rows[row, column] < -100 * tolerance * rows.max():
            raise SolverError(
                f"{model.states[row]} is negative at t = {times[column]:g}: the equations take "
                "it away when there is none left. Check its loss terms or, if it may be "
                "negative, put signed = True in the model's class."
            )
        rows = np.maximum(rows, 0.0)  # what is left is the solver's error about a true zero
    return Run(model, times, dict(zip(model.states, rows, strict=True)), logs)
