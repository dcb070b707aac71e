"""The cycle on which a run settles."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from ..core.model import Model, require_model, require_stirred
from ..core.past import has_delay
from ..core.structure import Array, Structure, is_forced, structure
from ..core.validate import Default, number
from ..solvers.inputs import start_values
from ..solvers.run import Run, Snapshot, SolverError
from ..solvers.simulate import simulate
from .stability import eigenvalues, jacobian_at

# Tighter than usual, because a closed model's total drifts a little with every turn.
_LONG_RUN_TOLERANCE = 1e-10
_SAMPLES = 8000
# About a weakly damped spiral, the solver's own error keeps up swings of a few millionths.
_STILL = 1e-5
_MOST_LOOPS_IN_A_PERIOD = 8
_LONG = Default(50_000)


@dataclass(frozen=True, eq=False)
class Cycle:
    """A limit cycle: its `period`, each state's `low` and `high`, and one turn as a `run`."""

    period: float
    low: dict[str, float]
    high: dict[str, float]
    run: Run


def limit_cycle(
    model: Model, start: Mapping[str, float], *, t_max: float = _LONG, tolerance: float = 1e-5
) -> Cycle | None:
    """The cycle on which a run from `start` settles, or None if it settles on a point.

    The run is lengthened until one turn repeats the last to within `tolerance` of its size.
    If it has done neither by `t_max`, SolverError is raised. Unless given, that is 50,000 times
    the time in which the model's states change. A run that rests on an unstable equilibrium is
    nudged off it, but a population that is absent stays absent.
    """
    end = attractor(model, start, t_max, tolerance)
    return end if isinstance(end, Cycle) else None


def attractor(
    model: Model, start: Mapping[str, float], t_max: float, tolerance: float
) -> Cycle | Snapshot:
    """The cycle or the point of `limit_cycle`."""
    require_model(model)
    require_stirred(model)
    shape = structure(model, start_values(model, start))
    if is_forced(model, shape.scales):
        raise ValueError(
            f"{type(model).__name__} is forced, so its forcing sets the period. Use "
            "plab.yearly_cycle, or simulate several periods and look at the last."
        )
    t_max = _LONG * shape.scales.time if t_max is _LONG else number("t_max", t_max, positive=True)
    tolerance = number("tolerance", tolerance, positive=True)
    end = _settle(shape, start, t_max, tolerance)
    if isinstance(end, Snapshot) and (nudged := _off_unstable_point(shape, end)):
        return _settle(shape, nudged, t_max, tolerance)
    return end


def _settle(
    shape: Structure, start: Mapping[str, float], t_max: float, tolerance: float
) -> Cycle | Snapshot:
    model, t_end = shape.model, min(150 * shape.scales.time, t_max)
    window = t_end / 2
    while True:
        times = np.linspace(t_end - window, t_end, _SAMPLES)
        run = simulate(model, start, t_start=0, times=times, tolerance=_LONG_RUN_TOLERANCE)
        rows = np.array([run[name] for name in model.states])
        sizes = np.maximum(np.abs(rows).max(axis=1), shape.fine)
        swings = np.ptp(rows, axis=1) / sizes
        if swings.max() < _STILL and not _invading(run, run.t[0]):
            return run.final
        lead = rows[swings.argmax()]
        passes = _upward_passes(run.t, lead - (lead.min() + lead.max()) / 2)
        path = CubicSpline(run.t, rows, axis=1)
        if turn_times := _repeating_turn(run, path, passes, sizes, tolerance):
            return _cycle(shape, start, run, np.linspace(*turn_times, 2001))
        if t_end >= t_max:
            raise SolverError(
                f"The run has settled on neither a point nor a cycle by t = {t_max:g}. It may be "
                "chaotic, or close to a bifurcation, where settling is slow. Raise t_max."
            )
        t_end = min(3 * t_end, t_max)
        # Enough turns to see a repeat, and few enough for the samples to resolve each.
        turn = window / len(passes) if len(passes) > 2 else np.inf
        window = min(t_end / 2, 2 * _MOST_LOOPS_IN_A_PERIOD * turn)


def _off_unstable_point(shape: Structure, point: Snapshot) -> dict[str, float] | None:
    """A state a little way along the direction that grows fastest, or None if none grows."""
    model, state = shape.model, np.array([point[name] for name in shape.model.states])
    present = np.delete(
        range(len(state)), [i for i in shape.populations if state[i] < _STILL * shape.fine[i]]
    )
    units = np.maximum(np.abs(state), shape.fine)
    room = np.where(shape.signed, units, state + 1e-300)[present]
    if has_delay(model):  # a disturbance has a past, so no direction in the states is special
        if eigenvalues(model, state, shape)[0].real <= 0:
            return None
        direction = -room * np.arange(1, len(present) + 1)
        if shape.weights is not None and (held := (shape.weights * state)[present]).any():
            direction -= state[present] * (shape.weights[present] @ direction) / held.sum()
    else:
        matrix = (jacobian_at(model, state, shape.fine) * units / units[:, None])[present][
            :, present
        ]
        if not matrix.size or not np.isfinite(matrix).all():
            return None
        rates, directions = np.linalg.eig(matrix)
        if rates.real.max() <= 1e-6 * np.abs(rates).max():
            return None
        # A direction that grows cannot change a conserved total.
        direction = directions[:, rates.real.argmax()].real * units[present]
    if not direction.any():
        return None
    state[present] += 0.01 * direction / np.abs(direction / room).max()
    return dict(zip(model.states, state.tolist(), strict=True))


def _upward_passes(t: Array, signal: Array) -> Array:
    spline = CubicSpline(np.arange(len(t)), signal / (np.ptp(signal) or 1.0))
    roots = spline.roots(extrapolate=False)
    return t[0] + roots[spline(roots, 1) > 0] * (t[-1] - t[0]) / (len(t) - 1)


def _invading(run: Run, since: float) -> bool:
    """Whether a population that is still too rare to see is on the rise."""
    for name in run._logs:
        log = run.log10(name)
        if np.isfinite(log).all() and log[-1] - np.interp(since, run.t, log) > 1e-3:
            return True
    return False


def _repeating_turn(
    run: Run, path: CubicSpline, passes: Array, sizes: Array, tolerance: float
) -> tuple[float, float] | None:
    for loops in range(1, min(len(passes), _MOST_LOOPS_IN_A_PERIOD + 1)):
        begin, end = passes[-1 - loops], passes[-1]
        turn = path(np.linspace(begin, end, 2001))
        mismatch = (np.abs(turn[:, -1] - turn[:, 0]) / sizes).max()
        if mismatch < tolerance * (np.ptp(turn, axis=1) / sizes).max():
            return None if _invading(run, run.t[-1] - (end - begin)) else (begin, end)
    return None


def _cycle(shape: Structure, start: Mapping[str, float], run: Run, t: Array) -> Cycle:
    """The turn at the times `t`, between the samples of `run`."""
    names, inside = run.model.states, (t[0] <= run.t) & (run.t <= t[-1])
    sampled = np.array([run[name][inside] for name in names])
    turn = shape.feasible(CubicSpline(run.t, [run[name] for name in names], axis=1)(t))
    for i, name in enumerate(names):
        if name in run._logs:  # the logarithm keeps its digits in a deep trough
            turn[i] = np.exp(CubicSpline(run.t, run._logs[name])(t))
    rows = turn
    beyond = np.maximum(turn.max(1) - sampled.max(1), sampled.min(1) - turn.min(1))
    if (
        beyond > 1e-3 * np.ptp(sampled, axis=1) + _STILL * shape.fine
    ).any():  # spikes fool a spline
        peaks = run.t[inside][[*sampled.argmax(axis=1), *sampled.argmin(axis=1)]]
        close = np.union1d(t, peaks[:, None] + (run.t[1] - run.t[0]) * np.linspace(-1, 1, 401))
        again = simulate(run.model, start, t_start=0, times=close, tolerance=_LONG_RUN_TOLERANCE)
        rows = np.array([again[name] for name in names])
        turn = rows[:, close.searchsorted(t)]
    low, high = (dict(zip(names, end.tolist(), strict=True)) for end in (rows.min(1), rows.max(1)))
    values = dict(zip(names, turn, strict=True))
    return Cycle(float(t[-1] - t[0]), low, high, Run(run.model, t - t[0], values))
