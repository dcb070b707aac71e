"""What a model's rates reveal about it, so that its author need declare nothing."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model import Model, Rates, State
from .past import restless_rates

Array = NDArray[np.float64]

# Irrational, so that no probe lands on a model's special values.
_GOLDEN = (math.sqrt(5) - 1) / 2
_TIMES = (0.0, 0.1 * _GOLDEN, _GOLDEN, 1.5 * _GOLDEN, 10 * _GOLDEN, 100 * _GOLDEN, 400 * _GOLDEN)


@dataclass(frozen=True)
class Structure:
    """A model's populations (states that cannot grow from zero), and whether it is closed."""

    populations: tuple[int, ...]
    conserved: bool


def _probe_state(model: Model, index: int) -> list[float]:
    size = len(model.states)
    return [(0.1 + (index * size + i + 1) * _GOLDEN % 1) / (1.2 * size) for i in range(size)]


def checked_rates(model: Model, t: float, state: State, *, restless: bool = False) -> list[float]:
    """The rates as floats, with a clear error if the model's own method returns anything else."""
    rates = restless_rates(model, t, state) if restless else model.rates(t, state)
    try:
        values = [float(rate) for rate in rates]
    except (TypeError, ValueError):
        values = []
    if len(values) != len(model.states):
        raise TypeError(
            f"{type(model).__name__}.rates must return a list with one number for each of "
            f"{', '.join(model.states)}, but it returned {rates!r}."
        )
    return values


def structure(model: Model) -> Structure:
    """Try the rates at a few states and times."""
    populations = [] if model.signed else list(range(len(model.states)))
    conserved = len(model.states) > 1
    for index, t in enumerate(_TIMES[::3]):
        state = _probe_state(model, index)
        rates = checked_rates(model, t, state)
        conserved = conserved and abs(sum(rates)) <= 1e-13 * sum(map(abs, rates))
        populations = [i for i in populations if _still_at_zero(model, t, state, i)]
    return Structure(tuple(populations), conserved)


def _still_at_zero(model: Model, t: float, state: list[float], index: int) -> bool:
    try:
        return model.rates(t, with_value(state, index, 0.0))[index] == 0
    except (ArithmeticError, ValueError):
        return False


def is_forced(model: Model) -> bool:
    """Whether the rates depend on time."""
    if len(model.breaks(_TIMES[-1])):
        return True
    state = _probe_state(model, 0)
    first = checked_rates(model, 0.0, state, restless=True)
    return any(checked_rates(model, t, state, restless=True) != first for t in _TIMES[1:])


def with_value(state: State, index: int, value: Any) -> list[Any]:
    """A copy of `state` with one entry changed."""
    changed = list(state)
    changed[index] = value
    return changed


def on_arrays(rates: Callable[[State], Rates], states: Array) -> Array:
    """The rates at many states (first axis: the state), even if `rates` takes only floats."""
    try:
        return np.array(np.broadcast_arrays(*rates(list(states)), states[0])[:-1], dtype=float)
    except (TypeError, ValueError):  # math.exp or an `if` met an array
        columns = states.reshape(len(states), -1).T.tolist()
        return np.array([rates(column) for column in columns], dtype=float).T.reshape(states.shape)
