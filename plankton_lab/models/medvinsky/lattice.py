"""TwoHabitats, by the explicit Euler scheme of Medvinsky et al. (2004)."""

import functools
import math
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...core.structure import Array
from ...core.validate import fits_in_memory, number
from ...solvers.inputs import require_states
from ...solvers.run import Run, SolverError
from ...solvers.simulate import Request, solve
from . import lattice_arrays
from .equations import Scheffer, TwoHabitats, require_published_equations

PUBLISHED_STEP = 0.01
# Compiled code cannot be interrupted, so it returns after this many updates of a cell.
_UPDATES_PER_CALL = 2**24


def start_profiles(model: TwoHabitats, start: Mapping[str, Any]) -> Array:
    """The starting p and h in each cell, from one number or one for each cell."""
    require_states(model, start)
    profiles = np.empty((2, model.cells))
    for profile, name in zip(profiles, model.states, strict=True):
        given = np.asarray(start[name], dtype=object)
        if given.shape not in ((), (model.cells,)):
            raise ValueError(
                f"The starting {name} must be one number, or one for each of the {model.cells} "
                f"cells, but its shape is {given.shape}."
            )
        profile[:] = [number(f"The starting {name}", value, 0.0) for value in given.flat]
    return profiles


class Lattice:
    """The scheme for one model and step. FishPlankton is a lattice of one cell.

    A state has a column for each cell. Its rows are p, h, the sum of the ring, the meal that
    last left the ring, and the ring: the meals of the whole steps within the delay. Each step
    replaces the ring's oldest row and corrects the sum, so its cost is the same for any delay.
    """

    def __init__(self, model: Scheffer, step: float) -> None:
        self.model, self.step = model, step
        self.fish = model.fish if isinstance(model, TwoHabitats) else np.array([model.f])
        d = model.d if isinstance(model, TwoHabitats) else 0.0
        fastest = max(model.r, model.m + model.f) + 2 * d
        if step * fastest > 1:
            raise ValueError(
                f"step = {step:g} is too large to be stable: growth, losses and mixing would "
                f"overshoot. With these parameters it must be below {1 / fastest:.3g}, and "
                f"step={min(0.05 / fastest, PUBLISHED_STEP):.1g} is a sound choice."
            )
        lag = model.delay / step
        fits_in_memory(lag * len(self.fish), "Use a longer step, a shorter delay or fewer cells.")
        self._constants = np.array([model.r, model.a, model.b, model.m, model.n, d, step])
        self._ring_length, part = max(int(lag), 1), lag % 1
        # The exact mean of the straight lines that join the meals, over a window of any length.
        self._weights = np.array(
            (0.5 / lag, 1 / lag, -((1 - part) ** 2) / 2 / lag, part**2 / 2 / lag)
            if lag >= 1
            else (1 - part / 2, 0.0, part / 2, 0.0)
        )

    def after_steady_past(self, profiles: Array) -> Array:
        """The state of a sea that has always had these p and h."""
        state = np.empty((4 + self._ring_length, len(self.fish)))
        state[:2], state[3:] = profiles, self.model.meal(profiles[0])
        state[2] = self._ring_length * state[3]
        return state

    def advance(self, state: Array, first: int, last: int, places: Array | None = None) -> Array:
        """Step `state` in place. Return p and h at `places`, counted in steps."""
        euler_steps = _compiled_loop() or lattice_arrays.euler_steps
        places = np.empty(0) if places is None else places
        saved = np.empty((2, len(places), len(self.fish)))
        stride = max(_UPDATES_PER_CALL // len(self.fish), 1)
        for begin in range(first, last, stride):
            end = min(begin + stride, last)
            done = int(places.searchsorted(begin, side="right")) if begin > first else 0
            reached = euler_steps(
                state, self.fish, self._constants, self._weights, begin, end, places, saved, done
            )
            if reached < end:
                raise SolverError(
                    f"step = {self.step:g} is too large to be stable: by t = "
                    f"{reached * self.step:g} one step took more plankton from a cell than it "
                    f"held. Try step={self.step / 5:g}."
                )
        return saved

    def advance_twins(self, run: Array, twin: Array, first: int, last: int) -> None:
        """Step two states in place. For NumPy, both cost little more than one."""
        if _compiled_loop():
            self.advance(run, first, last)
            self.advance(twin, first, last)
        else:
            self.advance(both := np.hstack([run, twin]), first, last)
            run[:], twin[:] = np.hsplit(both, 2)


@functools.cache
def _compiled_loop() -> Callable[..., int] | None:
    if sys.platform == "emscripten":
        from pyodide.code import run_js

        return run_js(Path(__file__).with_name("lattice_kernel.js").read_text(encoding="utf-8"))
    try:
        from .lattice_kernel import euler_steps
    except ImportError:
        return None
    return euler_steps


@solve.register
def _solve_lattice(model: TwoHabitats, start: Mapping[str, Any], request: Request) -> Run:
    """Step from time 0. Times between steps are interpolated, and leave the run as it is."""
    require_published_equations(model)
    request.refuse_tolerance()
    if request.t_start or request.max_step:
        raise ValueError(
            "The lattice takes fixed steps from t = 0. Leave t_start and max_step out."
        )
    profiles, step = start_profiles(model, start), request.step or PUBLISHED_STEP
    times = request.saved_times(model, profiles.size)
    lattice = Lattice(model, step)
    places = times / step
    places = np.where(np.abs(places - places.round()) < 1e-6, places.round(), places)
    state = lattice.after_steady_past(profiles)
    saved = lattice.advance(state, 0, max(math.ceil(places[-1]), 1), places)
    return Run(model, times, dict(zip(model.states, saved, strict=True)))
