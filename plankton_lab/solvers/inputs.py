"""Checking the start and the times of a simulation."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.model import Model, may_be_negative
from ..core.structure import Array, derived_sizes, repeats_after
from ..core.validate import fits_in_memory, number, unknown_name, warn
from .run import Snapshot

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
    values = [
        number(f"The starting {name}", start[name], -math.inf if signed else 0.0)
        for name, signed in zip(model.states, may_be_negative(model), strict=True)
    ]
    for name, amount in model.derived(values).items():
        if amount < 0 and amount < -1e-7 * derived_sizes(model, values)[name]:
            raise ValueError(
                f"This start holds more than the system's total, which would leave {name} = "
                f"{amount:g}. Start with less {' or '.join(model.states)}."
            )
    return values


def warn_of_restart(model: Model, start: Mapping[str, Any], cure: str) -> None:
    """Warn if `start` is the end of a forced run, and time 0 is another point of the forcing."""
    if not isinstance(start, Snapshot) or not start._t or start._model.states != model.states:
        return
    state = [start[name] if np.ndim(start[name]) else start[name] or 1.0 for name in model.states]
    if not any(repeats_after(each, state, start._t) for each in (model, start._model)):
        warn(
            f"This start is the end of a forced run, at t = {start._t:g}, but the forcing begins "
            f"again at t = 0. {cure.format(t=start._t)}"
        )


def saved_times(
    model: Model,
    t_end: float | None,
    times: ArrayLike | None,
    floats_per_time: int,
    t_start: float = 0.0,
) -> Array:
    """The times to save: those asked for, or an even grid from `t_start` to `t_end`."""
    if t_end is not None:
        t_end = number("t_end", t_end, positive=not t_start)
        if t_end <= t_start:
            raise ValueError(
                f"t_end = {t_end:g} must come after t_start = {t_start:g}: it is the time at the "
                f"end, not the length of the run. Did you mean t_end={t_start + t_end:g}?"
            )
    if times is None:
        if t_end is None:
            raise TypeError("Say how long to run, as in t_end=100, or give times=[...].")
        wanted = model.resolution * (t_end - t_start)
        intervals = min(max(wanted, _FEWEST_INTERVALS), _MOST_INTERVALS)
        saved = np.linspace(t_start, t_end, round(intervals) + 1)
    else:
        try:
            saved = np.array(times, dtype=float)
        except (TypeError, ValueError):
            saved = np.array([])
        if saved.ndim != 1 or not saved.size or not np.isfinite(saved).all():
            raise ValueError("times must be a list of finite numbers, such as [0, 50, 100].")
        if saved[0] < t_start or (np.diff(saved) <= 0).any():
            raise ValueError(f"times must rise, without repeats, from {t_start:g} or later.")
        if t_end is not None and saved[-1] > t_end + 1e-12 * abs(t_end):
            raise ValueError(f"times go on to {saved[-1]:g}, past t_end = {t_end:g}. Raise t_end.")
    fits_in_memory(len(saved) * floats_per_time, "Save fewer times, with times=[...].")
    return saved
