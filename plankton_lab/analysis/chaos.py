"""The largest Lyapunov exponent, by following a run and a close twin (Benettin's method)."""

import math
from collections.abc import Mapping, Sequence
from functools import singledispatch
from itertools import compress
from typing import Any, Protocol

import numpy as np

from ..core.model import Model, Rates, State, may_be_negative, require_model, require_stirred
from ..core.past import has_delay
from ..core.structure import Array, structure
from ..core.validate import number
from ..solvers.run import Run, SolverError
from ..solvers.simulate import refuse_step, simulate

# The natural logarithm of the most that the gap may change by between two rescalings.
_MOST_STRETCH = 4.0


def lyapunov(
    model: Model,
    start: Mapping[str, Any],
    t_end: float,
    *,
    transient: float | None = None,
    step: float | None = None,
) -> float:
    """The mean rate at which a tiny disturbance grows, from `transient` until `t_end`.

    It is positive for chaos, zero on a cycle, and the leading eigenvalue's real part at a stable
    point. `transient` is half of `t_end` unless given. A delay is refused, unless the model has
    twin runs of its own. A closed model's disturbance keeps the total. `step` is as in `simulate`.

    >>> lyapunov(model, {"N": 2.0, "P": 0.01, "Z": 0.01}, t_end=2000)
    """
    require_model(model)
    step = None if step is None else number("step", step, positive=True)
    t_end = number("t_end", t_end, positive=True)
    transient = t_end / 2 if transient is None else number("transient", transient, 0.0)
    if transient >= t_end:
        raise ValueError(
            f"A transient of {transient:g} leaves nothing to measure: t_end = {t_end:g} is the "
            "whole run, transient included. Raise t_end."
        )
    twins = twins_of(model, start, transient, t_end, step)
    # The transient also turns the gap into the direction that grows fastest.
    _stretch(twins, 0.0, transient)
    return _stretch(twins, transient, t_end) / (t_end - transient)


class Twins(Protocol):
    """A run, and the gap of length `size` from it to its twin."""

    size: float
    run: Array
    gap: Array

    def length(self, gap: Array) -> float: ...

    def advanced(self, begin: float, end: float) -> tuple[Array, Array]:
        """The run and the gap at `end`. Those held here stay as they are."""


@singledispatch
def twins_of(
    model: Model, start: Mapping[str, Any], transient: float, t_end: float, step: float | None
) -> Twins:
    """The twins at the start. A kind of model with a solver of its own registers them here."""
    require_stirred(model)
    if has_delay(model):
        raise ValueError(
            f"lyapunov cannot follow {type(model).__name__}'s delay. Simulate two close starts "
            "instead, and fit a line to the logarithm of the gap between them."
        )
    refuse_step(model, step)
    run = simulate(model, start, times=np.linspace(0, t_end, 4000))
    _refuse_deep_winters(run, transient)
    return _OdeTwins(run)


def _refuse_deep_winters(run: Run, transient: float) -> None:
    """Where a population is all but wiped out and returns, no twin is close enough to it."""
    for name in run._logs:
        log = run.log10(name)[run.t >= transient]
        if (log - np.minimum.accumulate(log)).max() > 5:
            raise ValueError(
                f"{name} falls to 1e{log.min():.0f} and recovers, which is too deep for a twin "
                "run to follow. Compare run.log10 of two nearby starts instead."
            )


def _stretch(twins: Twins, t: float, t_end: float) -> float:
    """The logarithm of the gap's growth, rescaled often enough that it stays small but visible."""
    total, longest = 0.0, (t_end - t) / 10
    span = longest / 100
    while t < t_end:
        end = t_end if t + 1.01 * span > t_end else t + span
        run, gap = twins.advanced(t, end)
        length = twins.length(gap)
        growth = math.log(length / twins.size) if length else -math.inf
        if abs(growth) > _MOST_STRETCH:
            span /= 2
            if span < 1e-12 * t_end:
                raise SolverError(f"The twin runs part or merge at once at t = {t:g}: no exponent.")
            continue
        twins.run, twins.gap = run, gap * (twins.size / length)
        t, total = end, total + growth
        if abs(growth) < _MOST_STRETCH / 4:
            span = min(1.5 * span, longest)
    return total


def first_gap(shape: tuple[int, ...]) -> Array:
    """Uneven, so that it misses no direction, and positive, so that the twin is feasible."""
    return np.random.default_rng(0).uniform(0.5, 1.5, shape)


class _OdeTwins:
    def __init__(self, run: Run) -> None:
        self.model = model = run.model
        rows = np.array([run[name] for name in model.states])
        shape = structure(model, rows[:, 0].tolist())
        self.run, self.weights, self.size = rows[:, 0], shape.weights, 1e-6
        # Each state's share of the gap is measured by the most that the state holds.
        largest = np.abs(rows).max(axis=1)
        self.units = np.where(largest > 0, largest, shape.fine)
        self.gap = self._keeping_total(first_gap(self.run.shape) * self.units, self.run)
        self.gap *= self.size / self.length(self.gap)
        self.names = [f"{name}{mark}" for mark in ("", " (twin)") for name in model.states]
        self.signed = may_be_negative(model) * 2
        signed = tuple(compress(self.names, self.signed))
        self.pair = type("Pair", (_Pair,), {"states": tuple(self.names), "signed": signed})(
            model=model
        )

    def length(self, gap: Array) -> float:
        return math.hypot(*gap / self.units)

    def _keeping_total(self, gap: Array, state: Array) -> Array:
        if self.weights is not None:
            largest = np.abs(self.weights * state).argmax()
            gap[largest] -= self.weights @ gap / (self.weights[largest] or math.inf)
        return gap

    def advanced(self, begin: float, end: float) -> tuple[Array, Array]:
        both = np.append(self.run, self.run + self.gap)
        start = dict(zip(self.names, np.where(self.signed, both, np.abs(both)), strict=True))
        final = simulate(self.pair, start, t_start=begin, times=[end], tolerance=1e-11).final
        run, twin = np.reshape([*final.values()], (2, -1))
        return run, self._keeping_total(twin - run, run)


class _Pair(Model):
    """Two copies of a model. Solved as one, they share their errors."""

    model: Model

    def rates(self, t: float, state: State) -> Rates:
        rates, half = self.model.rates, len(state) // 2
        return *rates(t, state[:half]), *rates(t, state[half:])

    def breaks(self, t_end: float) -> Sequence[float]:
        return self.model.breaks(t_end)
