"""Checking the start and the times of a simulation."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.model import Model
from ..core.structure import Array
from ..core.validate import fits_in_memory, number, unknown_name

_FEWEST_INTERVALS, _MOST_INTERVALS = 1000, 50_000


def require_states(model: Model, start: Mapping[str, Any]) -> None:
    """Raise unless `start` names each of the model's states, and nothing else."""
    example = "{" + ", ".join(f'"{name}": 0.1' for name in model.states) + "}"
    if not isinstance(start, Mapping):
        raise TypeError(f"Give the states by name, as in {example}, not {start!r}.")
    for name in start:
        if name not in model.states:
            raise ValueError(unknown_name(f"{type(model).__name__} state", name, model.states))
    if missing := [name for name in model.states if name not in start]:
        raise ValueError(f"No value for {', '.join(missing)}. Give every state, as in {example}.")


def start_values(model: Model, start: Mapping[str, Any]) -> list[float]:
    """The starting states as floats, in the model's order."""
    require_states(model, start)
    low = -math.inf if model.signed else 0.0
    values = [number(f"The starting {name}", start[name], low) for name in model.states]
    for name, amount in model.derived(values).items():
        if amount < -1e-7 * max(values):
            raise ValueError(
                f"This start holds more than the system's total, which would leave {name} = "
                f"{amount:g}. Start with less {' or '.join(model.states)}."
            )
    return values


def saved_times(
    model: Model, t_end: float | None, times: ArrayLike | None, floats_per_time: int
) -> Array:
    """The times to save: those asked for, or an even grid from 0 to `t_end`."""
    if t_end is not None:
        t_end = number("t_end", t_end, positive=True)
    if times is None:
        if t_end is None:
            raise TypeError("Say how long to run, as in t_end=100, or give times=[...].")
        intervals = min(max(model.resolution * t_end, _FEWEST_INTERVALS), _MOST_INTERVALS)
        saved = np.linspace(0.0, t_end, round(intervals) + 1)
    else:
        try:
            saved = np.array(times, dtype=float)
        except (TypeError, ValueError):
            saved = np.array([])
        if saved.ndim != 1 or not saved.size or not np.isfinite(saved).all():
            raise ValueError("times must be a list of finite numbers, such as [0, 50, 100].")
        if saved[0] < 0 or (np.diff(saved) <= 0).any():
            raise ValueError("times must rise, without repeats, from 0 or later. Sort them.")
        if t_end is not None and saved[-1] > t_end * (1 + 1e-12):
            raise ValueError(f"times go on to {saved[-1]:g}, past t_end = {t_end:g}. Raise t_end.")
    fits_in_memory(len(saved) * floats_per_time, "Save fewer times, with times=[...].")
    return saved
