"""Stepping a water column, by VODE's backward differences with a banded Jacobian.

The states are interleaved, layer by layer, and each is divided by its own size. The size follows
a population down, so that one which has all but vanished still comes back at the right time.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.integrate import ode

from ..core.column import Column
from ..core.structure import Array
from .run import SolverError

_REACH = 2  # the layers on either side that `transport` looks at
_TRACE = 1e-6  # below this share of a state's size, its error is absolute
_SMALLEST, _RUNAWAY = 1e-280, 1e65


def column_rates(model: Column, t: float, profiles: Array) -> Array:
    """The rates as one array, with a clear error if the model returns anything else."""
    rates, change = model.rates(t, tuple(profiles)), np.empty(profiles.shape)
    try:
        for row, rate in zip(change, rates, strict=True):
            row[:] = rate
    except (TypeError, ValueError):
        raise TypeError(
            f"{type(model).__name__}.rates must return a list with an entry for each of "
            f"{', '.join(model.states)}, and each entry an array over the {model.layers} layers. "
            "For one state, write return [rate]."
        ) from None
    if not math.isfinite(change.sum()):
        state, layer = np.argwhere(~(np.abs(change) < 1e290))[0]
        raise SolverError(
            f"The rate of {model.states[state]} is not finite at t = {t:g} and depth "
            f"{model.z[layer]:g}. Look for a division by zero, or a state that grows without limit."
        )
    return change


class Stepper:
    """Carries the profiles forward. Call `restart` at the start, and at each jump of the rates."""

    def __init__(
        self, model: Column, profiles: Array, signed: Array, span: Sequence[float], tolerance: float
    ) -> None:
        self.model, self.profiles, self.t, self.tolerance = model, profiles, span[0], tolerance
        self.lowest = np.where(signed, -np.inf, 0.0)[:, None]
        self.duration = span[-1] - span[0]
        self.failure: BaseException | None = None
        self.largest = np.abs(profiles).max(axis=1)
        # An empty state is left out until it has a source, so that rounding cannot seed it.
        self.absent = self.largest == 0
        self.has_absent = bool(self.absent.any())
        gain = np.abs(column_rates(model, self.t, profiles.copy())).max(axis=1) * self.duration
        guess = np.where(gain > 0, gain, self.largest.max() or 1.0) * _TRACE
        self.sizes = np.where(self.absent, guess, self.largest)
        self.ceiling = _RUNAWAY * max(self.sizes.max(), 1.0)
        filled = np.where(profiles == 0, self.sizes[:, None], profiles)
        self.populations = np.array([
            not signed[i] and self._rests(np.where(others[:, None], filled, 0.0), i)
            for i, others in enumerate(~np.eye(len(profiles), dtype=bool))
        ])  # fmt: skip
        # The band leaves out what acts from afar, as shade does. If that is fast, nothing may be.
        far = self._far_coupling(filled)
        banded = far * self.duration < 1000 * profiles.size
        self.band = min(len(profiles) * _REACH, profiles.size - 1) if banded else None
        self.safe_step = 100 / far if far and banded else math.inf

    def _rests(self, profiles: Array, index: int) -> bool:
        try:
            return not column_rates(self.model, self.t, profiles)[index].any()
        except (SolverError, ArithmeticError, ValueError):
            return False

    def _far_coupling(self, profiles: Array) -> float:
        """How fast a change in one part of the column acts on layers beyond the band."""
        layers, sizes = np.arange(self.model.layers), self.sizes[:, None]
        before, felt = column_rates(self.model, self.t, profiles.copy()), np.zeros(profiles.shape)
        for part in np.array_split(layers, min(len(layers), 8)):
            nudged = profiles + 1e-6 * sizes * np.isin(layers, part)
            far = (layers < part[0] - _REACH) | (layers > part[-1] + _REACH)
            felt += far * np.abs(column_rates(self.model, self.t, nudged) - before) / sizes / 1e-6
        return float(felt.max())

    def restart(self, end: float, longest_step: float) -> None:
        """Begin a stretch, up to `end`, in which the rates do not jump."""
        self.end, self.longest_step = end, longest_step
        margin = min(1e-13 * max(abs(end), abs(self.t)), (end - self.t) / 2)
        self.inside = self.t + margin, end - margin
        self.solver = ode(self._derivative).set_integrator(
            "vode", method="bdf", with_jacobian=True, lband=self.band, uband=self.band,
            rtol=self.tolerance, atol=self.tolerance * _TRACE, nsteps=100_000,
            max_step=min(longest_step, self.safe_step),
        )  # fmt: skip
        self.solver.set_initial_value((self.profiles.T / self.sizes).ravel(), self.t)

    def _unpacked(self, y: Array) -> Array:
        profiles = np.multiply(y.reshape(-1, len(self.sizes)).T, self.sizes[:, None], order="C")
        if self.has_absent:
            profiles[self.absent] = 0.0
        return profiles

    def _derivative(self, t: float, y: Array) -> Array:
        if self.failure is None:
            try:
                # An error of the solver's, just below zero, must not bloom.
                profiles = np.maximum(self._unpacked(y), self.lowest)
                change = column_rates(
                    self.model, min(max(t, self.inside[0]), self.inside[1]), profiles
                )
                if self.has_absent:
                    self.absent &= ~change.any(axis=1)
                return (change / self.sizes[:, None]).T.ravel()
            except BaseException as failure:  # some SciPys lose what is raised inside VODE
                self.failure = failure
        return np.zeros(len(y))

    def advance(self, t_next: float) -> Array:
        """The profiles at a later time of this stretch."""
        while t_next - self.t > 1e-14 * abs(t_next):
            t = t_next if t_next - self.t < self.duration / 10 else self.t + self.duration / 20
            profiles = self._unpacked(self.solver.integrate(t))
            now = np.abs(profiles).max(axis=1)
            self._require_sound(t, profiles, now)
            least = np.where(self.populations, _SMALLEST, _TRACE * np.maximum(self.largest, now))
            sizes = np.where(now > 0, np.maximum(now, least), self.sizes)
            ratios = sizes / self.sizes
            if ratios.min() > 1e-6:  # or else the error allowed was too large: do it again
                self.profiles, self.t, self.largest = profiles, t, np.maximum(self.largest, now)
            if ratios.min() < 1e-3 or ratios.max() > 1e4:
                self.sizes = sizes
                self.restart(self.end, self.longest_step)
        return np.maximum(self.profiles, self.lowest)

    def _require_sound(self, t: float, profiles: Array, now: Array) -> None:
        if self.failure is not None:
            raise self.failure
        if not self.solver.successful() or now.max() > self.ceiling:
            name = self.model.states[np.argmax(now / self.sizes)]
            raise SolverError(
                f"The solver failed near t = {self.solver.t:g}, where {name} is up to "
                f"{now[self.model.states.index(name)]:.3g}. If it grows without limit, check the signs "
                "in the rates. If they jump as a state passes a threshold, make that a steep ramp."
            )
        deficit = (self.lowest - profiles) / np.maximum(self.sizes, now)[:, None]
        if deficit.max() > 100 * self.tolerance:
            state, layer = np.unravel_index(deficit.argmax(), deficit.shape)
            name = self.model.states[state]
            raise SolverError(
                f"{name} is negative by t = {t:g} at depth {self.model.z[layer]:g}: the equations "
                "take it away when there is none left. Check its loss terms or, if it may be "
                f'negative, put signed = ("{name}",) in the model\'s class.'
            )
