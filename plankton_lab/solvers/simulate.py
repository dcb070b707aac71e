"""One entry point for running any model."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

from numpy.typing import ArrayLike

from ..core.model import Model, require_model
from ..core.past import takes_past
from ..core.structure import Array
from ..core.validate import Default, number
from .inputs import saved_times, start_values, warn_of_restart
from .ode import Integration
from .run import Run, hidden_logs

# Older SciPy keeps LSODA's work in global variables, and `sweep` runs in threads.
_LSODA_IN_USE = threading.RLock()
_ZERO = Default(0)


def simulate(
    model: Model,
    start: Mapping[str, Any],
    t_end: float | None = None,
    t_start: float = _ZERO,
    max_step: float | None = None,
    *,
    times: ArrayLike | None = None,
    tolerance: float | None = None,
    step: float | None = None,
) -> Run:
    """Run `model` from the states in `start` at the time `t_start` until the time `t_end`.

    The result holds an even grid of times, or just the `times` asked for. `tolerance` is the
    relative error allowed in each step, 1e-9 unless given. A population never goes negative, and
    one that starts at zero stays there.

    >>> run = simulate(model, {"N": 2.0, "P": 0.01, "Z": 0.01}, t_end=100)
    >>> run.t, run["P"], run.final["P"]

    The solver finds the jumps and pulses of a forcing, or warns that it cannot; `max_step` limits
    its steps further. `step` fixes the steps of a model with a delay, or of one whose help says so.
    With a delay, the past before the start is the starting state, also if that is a run's `final`.
    """
    require_model(model)
    step = None if step is None else number("step", step, positive=True)
    max_step = None if max_step is None else number("max_step", max_step, positive=True)
    request = Request(t_end, times, tolerance, step, number("t_start", t_start), max_step)
    run = solve(model, start, request)
    if t_start is _ZERO:
        warn_of_restart(model, start, "Give t_start={t:g} to go on, or t_start=0 if that is meant.")
    return run


@dataclass(frozen=True)
class Request:
    """What `simulate` was asked for. A solver honours or refuses each part that is not None."""

    t_end: float | None
    times: ArrayLike | None
    tolerance: float | None
    step: float | None
    t_start: float = 0.0
    max_step: float | None = None

    def saved_times(self, model: Model, floats_per_time: int) -> Array:
        return saved_times(model, self.t_end, self.times, floats_per_time, self.t_start)

    def checked_tolerance(self, default: float = 1e-9) -> float:
        given = self.tolerance
        return default if given is None else number("tolerance", given, 1e-13, 1e-2)

    def refuse_tolerance(self) -> None:
        if self.tolerance is not None:
            raise ValueError("Fixed steps have no tolerance. Leave it out, and make step= smaller.")


@singledispatch
def solve(model: Model, start: Mapping[str, Any], request: Request) -> Run:
    """The work of `simulate`. A kind of model with a solver of its own registers it here."""
    if not takes_past(model):
        refuse_step(model, request.step)
    if request.step:
        request.refuse_tolerance()
    values = start_values(model, start)
    saved = request.saved_times(model, 2 * len(values))
    with _LSODA_IN_USE:
        return Integration(
            model, values, hidden_logs(start), request.t_start, saved,
            request.checked_tolerance(), request.step, request.max_step,
        ).run()  # fmt: skip


def refuse_step(model: Model, step: float | None) -> None:
    """Raise if a step is given to a solver that chooses its own."""
    if step is not None:
        raise ValueError(f"The solver chooses {type(model).__name__}'s steps. Leave step out.")
