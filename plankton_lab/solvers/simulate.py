"""One entry point for running any model."""

import threading
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ..core.model import Model, require_model
from ..core.validate import number
from ..models.medvinsky.equations import Scheffer, TwoHabitats, require_published_equations
from ..models.medvinsky.lattice import PUBLISHED_STEP, solve_lattice, start_profiles
from .delay import solve_delay
from .inputs import saved_times, start_values
from .ode import solve_ode
from .run import Run, hidden_logs

# Older SciPy keeps LSODA's work in global variables, and `sweep` runs in threads.
_LSODA_IN_USE = threading.RLock()


def simulate(
    model: Model,
    start: Mapping[str, Any],
    t_end: float | None = None,
    *,
    times: ArrayLike | None = None,
    tolerance: float | None = None,
    step: float | None = None,
) -> Run:
    """Run `model` from the states in `start` at time 0 until `t_end`.

    The result holds an even grid of times, or just the `times` asked for. `tolerance` is the
    relative error allowed in each step, 1e-9 unless given. A population never goes negative, and
    one that starts at zero stays there.

    >>> run = simulate(NPZ(), {"N": 2.0, "P": 0.01, "Z": 0.01}, t_end=100)
    >>> run.t, run["P"], run.final["P"]

    `TwoHabitats` takes Euler steps of length `step`, 0.01 unless given, and starts from one
    number or one for each cell. For `FishPlankton`, `step` fixes the Runge-Kutta step.
    With a delay, the past before time 0 is the starting state, also if that is a run's `final`.
    """
    require_model(model)
    step = checked_step(model, step)
    if tolerance is not None and (step or isinstance(model, TwoHabitats)):
        raise ValueError("Fixed steps have no tolerance. Leave it out, and make step= smaller.")
    if isinstance(model, TwoHabitats):
        profiles = start_profiles(model, start)
        saved = saved_times(model, t_end, times, profiles.size)
        return solve_lattice(model, profiles, saved, step or PUBLISHED_STEP)
    values = start_values(model, start)
    saved = saved_times(model, t_end, times, 2 * len(values))
    tolerance = 1e-9 if tolerance is None else number("tolerance", tolerance, 1e-13, 1e-2)
    if isinstance(model, Scheffer) and (model.delay or step):
        return solve_delay(model, values, hidden_logs(start), saved, tolerance, step)
    with _LSODA_IN_USE:
        return solve_ode(model, values, hidden_logs(start), saved, tolerance)


def checked_step(model: Model, step: float | None) -> float | None:
    """`step`, if the model has a solver that can use it."""
    if isinstance(model, Scheffer):
        if step is not None or model.delay or isinstance(model, TwoHabitats):
            require_published_equations(model)
    elif step is not None:
        raise ValueError(f"The solver chooses {type(model).__name__}'s steps. Leave step out.")
    return None if step is None else number("step", step, positive=True)
