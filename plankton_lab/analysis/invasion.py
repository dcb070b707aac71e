"""Can a rare population grow? At one state, or on average over what the residents do."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..core.model import Model, require_model, require_stirred
from ..core.past import has_delay
from ..core.scales import Array, derivatives, uneven
from ..core.structure import is_forced, repeats_after, scales_of, structure
from ..core.validate import number, unknown_name
from ..solvers.inputs import start_values
from ..solvers.run import Run, Snapshot, SolverError, hidden_logs
from ..solvers.simulate import simulate
from .characteristic import Memory, characteristic_roots, memories
from .cycles import Cycle, attractor
from .equilibria import Equilibrium
from .faces import growth_per_head

# The logarithm of an invader so rare that it never affects the residents. The solver follows
# logarithms, so the change in this one is the integral of the invader's growth per head.
_TRACE = -1e6
_FIRST_PERIODS = 4


def invasion_rate(model: Model, invader: str, at: Equilibrium | Mapping[str, float]) -> float:
    """The growth per head of a rare `invader`, at an equilibrium or other state that lacks it.

    >>> invasion_rate(model, "P2", {"P1": 0.4, "Z": 0.2})
    """
    state = _residents(model, invader, at)
    scales, index = scales_of(model, [*state.values()]), model.states.index(invader)
    if is_forced(model, scales):
        raise ValueError(
            f"{type(model).__name__} is forced, so an invader's growth changes with time. Use "
            "plab.mean_invasion_rate, or switch the forcing off."
        )
    rate = growth_per_head(model, np.array([*state.values()]), index, 1e-6 * scales.reach[2, index])
    if own := _own_past(model, invader, state):
        rate = characteristic_roots(np.array([[rate]]), own).real.max()
    return float(rate)


def _own_past(model: Model, invader: str, at: Mapping[str, float]) -> list[Memory]:
    """How a rare invader's growth depends on its own earlier numbers."""
    if not has_delay(model):
        return []
    state, own = np.array([*at.values()]), [model.states.index(invader)]
    fine = scales_of(model, state.tolist()).reach[2]
    found = memories(model, state, lambda f: derivatives(f, state, fine))
    return [replace(m, response=m.response[own][:, own]) for m in found if m.response[own, own]]


def mean_invasion_rate(
    model: Model,
    invader: str,
    start: Equilibrium | Mapping[str, float],
    *,
    period: float | None = None,
    t_max: float | None = None,
    tolerance: float = 1e-4,
) -> float:
    """A rare `invader`'s growth per head, averaged over what the residents settle on.

    The residents run from `start` to a point or a cycle. If they reach neither, or are forced,
    they run until doubling the time changes the average by less than `tolerance` times the
    model's own rates, or the average if that is more. A forced model needs the `period` of its
    forcing. SolverError is raised if the average has not settled by `t_max`: by default 256
    periods, or 500,000 times the time in which the model's states change.

    >>> mean_invasion_rate(model, "P1", {"P2": 0.3, "Z": 0.05})
    """
    residents = _residents(model, invader, start)
    tolerance = number("tolerance", tolerance, positive=True)
    period = None if period is None else number("period", period, positive=True)
    t_max = None if t_max is None else number("t_max", t_max, positive=True)
    scales = scales_of(model, [*residents.values()])
    if is_forced(model, scales):
        if period is None:
            raise ValueError(
                f"{type(model).__name__} is forced, so the average must span whole periods of "
                "the forcing. Give their length, as in period=365."
            )
        if not repeats_after(model, uneven(scales.typical), period):
            raise ValueError(
                f"{type(model).__name__}'s forcing does not repeat after a time of {period:g}. "
                "Give its `period`. If it has none, simulate the invader from a tiny start."
            )
        t_max = t_max or 256 * period
        return _long_mean(model, invader, residents, period, _FIRST_PERIODS, t_max, tolerance)
    t_max = t_max or 500_000 * scales.time
    brief = t_max / 100
    try:
        end = attractor(model, residents, brief, tolerance / 100)
    except SolverError:  # chaos, or slow settling near a bifurcation: the average still exists
        return _long_mean(model, invader, residents, t_max / 128_000, 1000, t_max, tolerance)
    if not isinstance(end, Cycle):
        return invasion_rate(model, invader, simulate(model, end, t_start=0, times=[brief]).final)
    if has_delay(model):
        return _long_mean(model, invader, residents, end.period, 16, t_max, tolerance)
    _, gains = _follow_trace(model, invader, end.run.final, np.array([0.0, end.period]))
    return float(gains[0] / end.period)


def _residents(model: Model, invader: str, state: Equilibrium | Mapping[str, float]) -> Snapshot:
    """The state in the model's order, with none of the invader."""
    require_model(model)
    require_stirred(model)
    state = state.state if isinstance(state, Equilibrium) else state
    if invader not in model.states:
        raise ValueError(unknown_name(f"{type(model).__name__} state", invader, model.states))
    if model.states.index(invader) not in structure(model).populations:
        raise ValueError(
            f"{invader} is not a population: it can change when there is none of it, so it has no "
            "growth per head. Name a state whose rate is zero when it is absent."
        )
    values = start_values(model, {invader: 0.0, **state} if isinstance(state, Mapping) else state)
    named = dict(zip(model.states, values, strict=True))
    if named[invader]:
        raise ValueError(
            f"An invader arrives where it is absent, but {invader} = {named[invader]:g} here. Give "
            f"the residents alone, with {invader} = 0."
        )
    return Snapshot(model, named, {k: v for k, v in hidden_logs(state).items() if k != invader})


def _follow_trace(model: Model, invader: str, start: Snapshot, times: Array) -> tuple[Run, Array]:
    """A run with a trace of the invader, and the gain in its logarithm between the times."""
    logs = {**hidden_logs(start), invader: _TRACE}
    run = simulate(model, Snapshot(model, {**start, invader: 0.0}, logs), times=times)
    if _own_past(model, invader, run.final):
        raise ValueError(
            f"{invader} grows from its own past, so with this delay it has no growth per head to "
            "average. Simulate it from a tiny start, and take the slope of run.log10."
        )
    if run[invader].any():
        raise SolverError(
            f"{invader} grows too fast to stay rare for {times[-1]:g} units of time, so it can "
            "invade. For the rate itself, give a shorter t_max."
        )
    return run, np.diff(run.log10(invader)) * np.log(10)


def _long_mean(
    model: Model,
    invader: str,
    start: Snapshot,
    step: float,
    count: int,
    t_max: float,
    tolerance: float,
) -> float:
    """The average over `count` steps, then over ever longer stretches, until two agree."""
    elapsed, previous = 0, np.inf
    pace = scales_of(model, [*start.values()]).paces[1] or 1 / step
    while (elapsed + count - 0.5) * step < t_max:
        run, gains = _follow_trace(model, invader, start, step * np.arange(count + 1.0))
        # Weights that fade at both ends forget the transient, and soon average out a swing that
        # does not fit the stretch.
        weights = np.sin(np.pi * (np.arange(count) + 0.5) / count) ** 2
        mean = float(np.average(gains, weights=weights) / step)
        if abs(mean - previous) < tolerance * max(min(pace, 100 / step), abs(mean)):
            return mean
        elapsed += count
        if has_delay(model):  # a restart would lose the past
            previous, count = mean, 2 * count
        else:
            start, previous, count = run.final, mean, elapsed
    raise SolverError(
        f"The average has not settled by t = {t_max:g}. The residents may be chaotic or barely "
        "viable, or `period` may be wrong. Raise t_max, or accept a larger tolerance."
    )
