"""What a model's rates reveal about it, so that its author need declare nothing."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .model import Model, Rates, State, may_be_negative
from .past import restless_rates
from .scales import GOLDEN, Scales, tried, uneven, with_value
from .scales import Array as Array
from .schedule import Drive, may_hide_a_pulse, rates_at, telling_times
from .validate import warn


@dataclass(frozen=True, eq=False)
class Structure:
    """A model's `populations`, which cannot grow from zero, and the `totals` that it conserves.

    Each total is a row of weights, of which the first that counts is 1.
    """

    model: Model
    scales: Scales
    populations: tuple[int, ...]
    totals: Array
    total: float | None = None

    @cached_property
    def signed(self) -> NDArray[np.bool_]:
        return np.array(may_be_negative(self.model))

    @cached_property
    def weights(self) -> Array | None:
        """Those of the total that `total=` means. Of several, only a plain sum is that."""
        if len(self.totals) == 1:
            return self.totals[0]
        whole = self.totals.sum(axis=0)
        return np.ones_like(whole) if np.allclose(whole, 1.0, 1e-9, 0) else None

    @cached_property
    def most(self) -> Array:
        """The most of each state that the total allows."""
        if not self.total or self.weights is None or (self.weights < 0).any():
            return np.full(len(self.signed), np.inf)
        with np.errstate(divide="ignore"):
            return np.where(self.signed, np.inf, abs(self.total) / self.weights)

    @cached_property
    def sizes(self) -> Array:
        """A typical amount of each state."""
        return np.minimum(self.scales.typical, self.most)

    @cached_property
    def fine(self) -> Array:
        """For each state, an amount below which the rates are all but straight."""
        return np.minimum(self.scales.reach[2], self.most)

    def at(self, model: Model, total: float | None) -> Self:
        """The same, with the scales of other parameters, or of a total."""
        shape = replace(self, model=model, total=total)
        hint = np.where(np.isfinite(shape.most), shape.most, self.scales.hint).tolist()
        same = model is self.model and hint == self.scales.hint
        return shape if same else replace(shape, scales=scales_of(model, hint))

    def feasible(self, states: Array) -> Array:
        """The states (first axis), without the rounding that takes them below zero."""
        return np.maximum(states.T, np.where(self.signed, -np.inf, 0.0)).T

    def in_words(self, weights: Array) -> str:
        """A total, such as N + P + Z/6.625."""
        terms = [
            f"{'-' if w < 0 else '+'} "
            + (name if abs(w) == 1 else f"{abs(w):g} {name}" if abs(w) > 1 else f"{name}/{1 / abs(w):g}")
            for name, w in zip(self.model.states, weights, strict=True) if w
        ]  # fmt: skip
        return " ".join(terms)[2:]


def scales_of(model: Model, hint: Sequence[float] | None = None) -> Scales:
    """The model's own scales. `hint` is a state of interest."""
    hint = [0.0] * len(model.states) if hint is None else [*map(float, hint)]
    with suppress(ArithmeticError, ValueError):  # these amounts are a guess, and may be far off
        checked_rates(model, 0.0, [abs(value) or GOLDEN for value in hint])
    return Scales(model.steady_rates, hint)


def structure(model: Model, hint: Sequence[float] | None = None) -> Structure:
    """Try the rates at a few states and times."""
    scales = scales_of(model, hint)
    state = uneven(scales.typical)
    times = [0.0, *_departures(model, [state])[:3]]
    return Structure(
        model, scales, (*populations(model, state, times),), _totals(model, scales, times)
    )


def populations(model: Model, state: list[float], times: Sequence[float]) -> list[int]:
    """The states that rest at zero, at all these times."""
    found = [i for i, signed in enumerate(may_be_negative(model)) if not signed]
    for t in times:
        rows = tried(partial(model.rates, t), [with_value(state, i, 0.0) for i in found])
        found = [i for i, row in zip(found, rows, strict=True) if row[i] == 0]
    return found


def _totals(model: Model, scales: Scales, times: list[float]) -> Array:
    size = len(model.states)
    # Uneven on each scale in turn, so that no term hides below a threshold or behind another.
    states = [
        np.multiply(uneven(scales.typical, k), 30.0 ** ((np.arange(size) + 1) * k * GOLDEN % 2 - 1))
        for k in range(2 * size + 6)
    ]
    rows = np.vstack([tried(partial(model.rates, t), np.array(states).tolist()) for t in times])
    rows = rows[np.isfinite(rows).all(axis=1)]
    units = np.abs(rows).mean(axis=0) if len(rows) > size else np.zeros(size)
    if not (moving := np.flatnonzero(units)).size:
        return np.ones((int(size > 1 and len(rows) > size), size))
    rows = rows[:, moving] / units[moving]
    rows /= np.abs(rows).max(axis=1, keepdims=True).clip(1e-300)  # so that small rates count too
    _, strengths, directions = np.linalg.svd(rows, full_matrices=False)
    found = np.zeros(((strengths < 1e-11 * strengths[0]).sum(), size))
    found[:, moving] = directions[len(directions) - len(found) :]
    # By elimination, each total gets a state of its own.
    for k in range(len(found)):
        first = np.flatnonzero(np.abs(found[k:]).max(axis=0) > 1e-7)[0]
        best = k + int(np.abs(found[k:, first]).argmax())
        found[[k, best]] = found[[best, k]]
        found[k] /= found[k, first]
        found -= np.outer((np.arange(len(found)) != k) * found[:, first], found[k])
    found[np.abs(found) < 1e-10 * np.abs(found).max(axis=1, keepdims=True)] = 0.0
    found[:, moving] /= units[moving]
    found = np.array([row / row[row != 0][0] for row in found]).reshape(-1, size)
    found = np.where(np.isclose(found, found.round(), 1e-9, 0), found.round(), found)
    if len(found) == 1 and (found[0, moving] == 1).all():
        found[0] = 1.0  # a state that stands still, because its parameters are zero, counts too
    return found


def checked_rates(model: Model, t: float, state: State) -> list[float]:
    """The rates as floats, with a clear error if the model's own method returns anything else."""
    rates = model.rates(t, state)
    try:
        values = [] if isinstance(rates, Mapping | set) else list(rates)
    except TypeError:
        values = []
    fault = f"it returned {rates!r}"
    if len(values) == len(model.states):
        for name, rate in zip(model.states, values, strict=True):
            try:
                float(rate)
            except (TypeError, ValueError):
                fault = f"the rate of {name} is {rate!r}"
                break
        else:
            return [*map(float, values)]
    raise TypeError(
        f"{type(model).__name__}.rates must return a list with one number for each of "
        f"{', '.join(model.states)}, but {fault} at {place(model, t, state)}."
    )


def place(model: Model, t: float, state: State) -> str:
    """A time and a state, for a message."""
    amounts = (f"{name} = {value:.3g}" for name, value in zip(model.states, state, strict=True))
    return f"t = {t:g}, where {', '.join(amounts)}"


def probes(state: State) -> list[list[Any]]:
    """`state`, then far more and far less, where another side of a `min` or an `if` may show."""
    return [[value * factor for value in state] for factor in (1.0, 300.0, 1e-4, 1e9)]


def drive(model: Model, state: State) -> Drive:
    """The rates at one state, as a function of the time."""
    if isinstance(state[0], np.ndarray):  # the rate of a profile may be one number for all layers
        return lambda t: [rate + 0 * state[0] for rate in model.rates(t, tuple(state))]
    return lambda t: restless_rates(model, t, state)


def is_forced(model: Model, scales: Scales | None = None) -> bool:
    """Whether the rates depend on time."""
    if len(model.breaks(400 * GOLDEN)):
        return True
    state = uneven((scales or scales_of(model)).typical)
    mixed = [with_value(state, i, x * far) for i, x in enumerate(state) for far in (1e3, 1e-3)]
    hidden = may_hide_a_pulse(drive(model, state), 0.0)
    if _departures(model, probes(state) + mixed[: 0 if hidden else 16]):
        return True
    if hidden:
        warn(
            f"{type(model).__name__}'s rates look up the time, and were the same at every time "
            "tried. This result holds only if they never change. If so, take `t` out of them."
        )
    return False


def has_steady_rates(model: Model, scales: Scales | None = None) -> bool:
    """Whether `steady_rates` means anything: the model is unforced, or has written its own."""
    return type(model).steady_rates is not Model.steady_rates or not is_forced(model, scales)


def _departures(model: Model, states: list[list[float]]) -> list[float]:
    """Times at which the rates are not those of time 0, at the first state that shows any."""
    for state in states:
        if times := telling_times(rates := drive(model, state)):
            rows = rates_at(rates, [0.0, *times])
            with np.errstate(invalid="ignore"):
                differs = np.abs(rows[1:] - rows[0]) > 1e-13 * np.abs(rows[0])
            if differs.any():
                return [times[k] for k in {*differs.argmax(axis=0)[differs.any(axis=0)]}]
    return []


def repeats_after(model: Model, state: State, period: float) -> bool:
    """Whether the rates near `state` are the same again after this time."""
    even = (abs(period) * (np.arange(48) + 1 / math.pi) / 48).tolist()
    for probe in probes(state)[:3]:
        rates = drive(model, probe)
        if not (telling := telling_times(rates)):
            continue
        times = np.array(even + [t for t in telling if 1e-6 < t / abs(period) < 1][-60:])
        now, later = (rates_at(rates, (times + s).tolist()) for s in (0.0, period))
        with np.errstate(invalid="ignore"):
            if (np.abs(later - now) > 1e-6 * np.abs(now).max(axis=0)).any():
                return False
    return True


def derived_sizes(model: Model, state: Sequence[float]) -> dict[str, float]:
    """How large the terms of each derived amount are, so that its rounding can be judged."""
    half = model.derived([value / 2 for value in state])
    return {name: abs(x) + abs(half[name]) or 1.0 for name, x in model.derived(state).items()}


def on_arrays(rates: Callable[[State], Rates], states: Array) -> Array:
    """The rates at many states (first axis: the state), even if `rates` takes only floats."""
    try:
        return np.array(np.broadcast_arrays(*rates(list(states)), states[0])[:-1], dtype=float)
    except (TypeError, ValueError):  # math.exp or an `if` met an array
        columns = states.reshape(len(states), -1).T.tolist()
        return np.array([rates(column) for column in columns], dtype=float).T.reshape(states.shape)
