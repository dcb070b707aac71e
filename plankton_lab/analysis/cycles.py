"""The cycle on which a run settles."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from ..core.model import Model, require_model
from ..core.past import has_delay
from ..core.structure import Array, is_forced, structure
from ..core.validate import number
from ..solvers.run import Run, Snapshot, SolverError
from ..solvers.simulate import simulate
from .stability import eigenvalues, jacobian_at

# Tighter than usual, because a closed model's total drifts a little with every turn.
_LONG_RUN_TOLERANCE = 1e-10
_SAMPLES = 8000
# About a weakly damped spiral, the solver's own error keeps up swings of a few millionths.
_STILL = 1e-5
_MOST_LOOPS_IN_A_PERIOD = 8


@dataclass(frozen=True, eq=False)
class Cycle:
    """A limit cycle: its `period`, each state's `low` and `high`, and one turn as a `run`."""

    period: float
    low: dict[str, float]
    high: dict[str, float]
    run: Run


def limit_cycle(
    model: Model, start: Mapping[str, float], *, t_max: float = 50_000, tolerance: float = 1e-5
) -> Cycle | None:
    """The cycle on which a run from `start` settles, or None if it settles on a point.

    The run is lengthened until one turn repeats the last to within `tolerance` of its size.
    If it has done neither by `t_max`, SolverError is raised. A run that rests on an unstable
    equilibrium is nudged off it, but a population that is absent stays absent.
    """
    end = attractor(model, start, t_max, tolerance)
    return end if isinstance(end, Cycle) else None


def attractor(
    model: Model, start: Mapping[str, float], t_max: float, tolerance: float
) -> Cycle | Snapshot:
    """The cycle or the point of `limit_cycle`."""
    require_model(model)
    if is_forced(model):
        raise ValueError(
            f"{type(model).__name__} is forced, so its forcing sets the period. Simulate several "
            "periods and look at the last."
        )
    t_max = number("t_max", t_max, positive=True)
    tolerance = number("tolerance", tolerance, positive=True)
    end = _settle(model, start, t_max, tolerance)
    if isinstance(end, Snapshot) and (nudged := _off_unstable_point(model, end)):
        return _settle(model, nudged, t_max, tolerance)
    return end


def _settle(
    model: Model, start: Mapping[str, float], t_max: float, tolerance: float
) -> Cycle | Snapshot:
    t_end = min(400.0, t_max)
    window = t_end / 2
    while True:
        times = np.linspace(t_end - window, t_end, _SAMPLES)
        run = simulate(model, start, times=times, tolerance=_LONG_RUN_TOLERANCE)
        rows = np.array([run[name] for name in model.states])
        swings = np.ptp(rows, axis=1)
        if swings.max() < _STILL * np.abs(rows).max() + 1e-300 and not _invading(run, run.t[0]):
            return run.final
        lead = rows[swings.argmax()]
        passes = _upward_passes(run.t, lead - (lead.min() + lead.max()) / 2)
        cycle = _repeating_turn(run, CubicSpline(run.t, rows, axis=1), passes, tolerance)
        if cycle:
            return cycle
        if t_end >= t_max:
            raise SolverError(
                f"The run has settled on neither a point nor a cycle by t = {t_max:g}. It may be "
                "chaotic, or close to a bifurcation, where settling is slow. Raise t_max."
            )
        t_end = min(3 * t_end, t_max)
        # Enough turns to see a repeat, and few enough for the samples to resolve each.
        turn = window / len(passes) if len(passes) > 2 else np.inf
        window = min(t_end / 2, 2 * _MOST_LOOPS_IN_A_PERIOD * turn)


def _off_unstable_point(model: Model, point: Snapshot) -> dict[str, float] | None:
    """A state a little way along the direction that grows fastest, or None if none grows."""
    state = np.array([point[name] for name in model.states])
    size = np.abs(state).max() or 1.0
    absent = [i for i in structure(model).populations if state[i] < _STILL * size]
    present = np.delete(np.arange(len(state)), absent)
    if has_delay(model):  # a disturbance has a past, so no direction in the states is special
        if eigenvalues(model, state, structure(model).conserved)[0].real <= 0:
            return None
        state[present] *= 0.99 ** np.arange(1, len(present) + 1)
        if structure(model).conserved:
            state *= sum(point.values()) / state.sum()
        return dict(zip(model.states, state.tolist(), strict=True))
    matrix = jacobian_at(model, state)[np.ix_(present, present)]
    if not matrix.size or not np.isfinite(matrix).all():
        return None
    rates, directions = np.linalg.eig(matrix)
    if rates.real.max() <= 1e-6 * np.abs(rates).max():
        return None
    # A direction that grows cannot change a conserved total.
    direction = directions[:, rates.real.argmax()].real
    room = size if model.signed else state[present] + 1e-300
    state[present] += 0.01 * direction / np.abs(direction / room).max()
    return dict(zip(model.states, state.tolist(), strict=True))


def _upward_passes(t: Array, signal: Array) -> Array:
    spline = CubicSpline(t, signal)
    roots = spline.roots(extrapolate=False)
    return roots[spline(roots, 1) > 0]


def _invading(run: Run, since: float) -> bool:
    """Whether a population that is still too rare to see is on the rise."""
    for name in () if run.model.signed else run.model.states:
        log = run.log10(name)
        if np.isfinite(log).all() and log[-1] - np.interp(since, run.t, log) > 1e-3:
            return True
    return False


def _repeating_turn(run: Run, path: CubicSpline, passes: Array, tolerance: float) -> Cycle | None:
    for loops in range(1, min(len(passes), _MOST_LOOPS_IN_A_PERIOD + 1)):
        begin, end = passes[-1 - loops], passes[-1]
        t = np.linspace(begin, end, 2001)
        turn = path(t) if run.model.signed else path(t).clip(0.0)
        mismatch = np.abs(turn[:, -1] - turn[:, 0]).max()
        if mismatch < tolerance * np.ptp(turn, axis=1).max():
            if _invading(run, run.t[-1] - (end - begin)):
                return None
            values = dict(zip(run.model.states, turn, strict=True))
            return Cycle(
                period=float(end - begin),
                low={name: float(series.min()) for name, series in values.items()},
                high={name: float(series.max()) for name, series in values.items()},
                run=Run(run.model, t - begin, values),
            )
    return None
