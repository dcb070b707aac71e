"""Running a water column: its start, the times at which to stop, and the result."""

import math
import warnings
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from ..core.column import Column
from ..core.model import Model, may_be_negative
from ..core.past import takes_past
from ..core.schedule import schedule
from ..core.structure import Array, drive, probes
from ..core.validate import fits_in_memory
from .banded import Stepper
from .inputs import require_states
from .run import Run
from .simulate import _LSODA_IN_USE, Request, refuse_step, solve

_MOST_INTERVALS = 2000


@solve.register(Column)
def _solve_column(model: Column, start: Mapping[str, Any], request: Request) -> Run:
    refuse_step(model, request.step)
    if takes_past(model):
        raise TypeError(f"A Column cannot have a delay. Take `past` out of {type(model).__name__}.")
    times, t_start = request.saved_times(model, 1), request.t_start
    if request.times is None and model.resolution == Model.resolution:
        times = np.linspace(times[0], times[-1], min(len(times), _MOST_INTERVALS + 1))
    shape = len(model.states), len(times), model.layers
    fits_in_memory(math.prod(shape), "Save fewer times, with times=[...], or use fewer layers.")
    t_end = float(times[-1])
    signed = np.array(may_be_negative(model))
    profiles = np.array(
        [_profile(model, start, *row) for row in zip(model.states, signed, strict=True)]
    )
    # Uneven over depth, or else a change in the mixing would not show.
    busy = (profiles + 0.1 * (profiles == 0)) * np.linspace(0.6, 1.0, model.layers) ** 2
    drives = [drive(model, state) for state in probes(list(busy))]
    plan = schedule(drives, t_start, t_end, model.breaks(t_end), request.max_step)
    saved = np.empty(shape)
    saved[:, 0] = profiles
    with _LSODA_IN_USE, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", "vode")  # its failures are raised as SolverError
        stepper = Stepper(model, profiles, signed, plan.edges, request.checked_tolerance(1e-7))
        for begin, end in pairwise(plan.edges):
            stepper.restart(end, plan.longest_step)
            for i in range(*np.searchsorted(times, (begin, end), side="right")):
                saved[:, i] = stepper.advance(times[i])
            stepper.advance(end)
    return Run(model, times, dict(zip(model.states, saved, strict=True)))


def _profile(model: Column, start: Mapping[str, Any], name: str, signed: bool) -> Array:
    require_states(model, start)
    try:
        values = np.asarray(start[name], dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"The starting {name} must be numbers, not {start[name]!r}.") from None
    if values.shape not in ((), (model.layers,)):
        raise ValueError(
            f"The starting {name} must be one number, or one for each of the {model.layers} layers, "
            f"not an array of shape {values.shape}. Compute it from model.z, or use np.interp."
        )
    if not np.isfinite(values).all() or (values.min() < 0 and not signed):
        raise ValueError(
            f"The starting {name} must be finite{'' if signed else ' and not negative'} in every "
            f"layer, but it runs from {values.min():g} to {values.max():g}."
        )
    return np.broadcast_to(values, model.layers)
