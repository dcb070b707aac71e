"""Delay equations, by Dormand and Prince's Runge-Kutta pair of orders 5 and 4.

A run that proves stiff goes on with SciPy's Radau. The logarithms, the stops and the checks of the
result are those of ordinary equations.
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement
from operator import add, mul, sub, truediv
from typing import Any

import numpy as np
from scipy.integrate import RK45, Radau

from ..core.model import Model, Rates, State
from ..core.structure import Array
from .history import History
from .run import SolverError

# Over a step of length 1, these weigh the seven slopes into the six later stages, the error, and
# the four coefficients of the polynomial.
_WEIGHTS = np.zeros((12, 8))
_WEIGHTS[:5, 1:6], _WEIGHTS[5, 1:7], _WEIGHTS[6, 1:] = RK45.A[1:], RK45.B, RK45.E
_WEIGHTS[7:11, 1:] = RK45.P.T[::-1]
_STAGES = [*RK45.C[1:].tolist(), 1.0]
_STARTS = [1.0] * 6 + [0.0] * 5 + [1.0]
_SHARES = np.linspace(0, 1, 4)
_CUBIC_THROUGH = np.linalg.inv(np.vander(_SHARES)).T
# A fixed step that errs by more than this share of a state is about to go unstable.
_WORST_ERROR = 0.01
_STIFF_STEPS, _MOST_STEPS, _RUNAWAY_LOG = 1000, 1e8, 150


class DelayStepper:
    """One run from `y` at time `t`. `step` fixes the steps, which otherwise keep to `tolerance`.

    The `logged` entries of `y` are logarithms. The others count as zero below their `floors`.
    """

    def __init__(
        self,
        model: Model,
        t: float,
        y: Array,
        logged: list[int],
        floors: Array,
        tolerance: float,
        step: float | None,
    ) -> None:
        self.model, self.past, self.fixed = model, History(t, y.tolist(), logged), step
        # The error is estimated at fourth order, so a looser bound on it serves at fifth.
        self.allowed = _WORST_ERROR if step else tolerance**0.85
        self.floors = [1.0 if i in logged else floor for i, floor in enumerate(floors.tolist())]
        self.shares = [1e-4 if i in logged else 1.0 for i in range(len(y))]
        self.y, self.kinks, self.peaks = y, list[float](), dict[int, float]()
        self.equations, self.stiff_steps = type(model).rates.__wrapped__, 0  # type: ignore[attr-defined]

    def rates(self, t: float, state: State) -> Rates:
        self.past.state = state
        return self.equations(self.model, t, state, past=self.past)

    def advance(
        self, derivative: Callable[[float, Array], list[float]], grid: Array, longest: float
    ) -> Array:
        """The values at the times of `grid`, which begins where the last one ended."""
        past, self.derivative = self.past, derivative
        wanted, saved = [*grid.tolist(), math.inf], list[list[float]]()
        checked, end = wanted[0], wanted[-2]
        with np.errstate(all="ignore"):
            for count, t in enumerate(self._explicit(wanted[0], end, longest), 1):
                while wanted[len(saved)] <= t:
                    saved.append(past.values(wanted[len(saved)]))
                if count % 100 == 0 and self.y[past.logged].max(initial=0) > _RUNAWAY_LOG:
                    raise self._stuck(t)
                if count % 20_000 == 0:
                    if (t - checked) * _MOST_STEPS < 20_000 * (end - t):
                        raise self._stuck(t)
                    checked = t
        return np.array(saved)

    def _slopes(self, t: float, y: Array) -> list[float]:
        past = self.past
        past.t, past.y, past.flows, past.lags, past.strayed = t, y.tolist(), {}, [], []
        slopes = self.derivative(t, y[: past.size])
        return slopes + past.slopes_of_totals() if past.gains else slopes

    def _units(self, values: list[float]) -> list[float]:
        """What each error is measured in. For a total, that is the most it has been seen to hold."""
        units = [*map(add, self.floors, map(mul, self.shares, map(abs, values)))]
        for place in self.past.gains:
            units.append(self.peaks[place] * max(self.past.reach, self.past.step))
        return units

    def _explicit(self, t: float, end: float, longest: float) -> Iterator[float]:
        past, slopes = self.past, self._slopes
        try:
            first = slopes(t, np.append(self.y, [0.0] * len(past.gains)))
        except (ArithmeticError, TypeError, ValueError) as failure:
            if not past.step:  # the very first call: a plain mistake, not the solver's trouble
                raise
            raise self._stuck(t, failure) from failure
        table = np.zeros((8, len(first)))  # the values, and the seven slopes
        table[0, : past.size], table[1] = self.y, first
        # A jump in the rates comes back after each lag as a kink, milder each time.
        lags = sorted({lag for lag in past.lags if lag > (self.fixed or 0)})[-5:]
        echoes = map(sum, combinations_with_replacement([0.0, *lags], 3))
        kinks = self.kinks = sorted({*self.kinks, *(t + echo for echo in echoes)}, reverse=True)
        span = self.fixed or past.step or 1e-4 * longest
        while t < end:
            if self.stiff_steps > _STIFF_STEPS and not self.fixed:
                yield from self._implicit(t, end, longest)
                return
            while kinks and kinks[-1] < t + 1e-3 * span:
                kinks.pop()
            after = min(end if t + 1.01 * span > end else t + span, *kinks[-1:], end)
            past.step, cause = after - t, None
            try:
                new, rows, error = self._try_step(t, past.step, table)
            except (ArithmeticError, TypeError, ValueError) as failure:  # perhaps just too long
                error, cause = math.inf, failure
            if error <= 1:
                past.add(after, past.y, rows)
                t, self.y = after, new[: past.size]
                table[0, : past.size], table[1] = self.y, table[7]
                yield t
            elif self.fixed:
                raise SolverError(
                    f"step = {self.fixed:g} is too large to be stable at t = {t:g}. Make it "
                    "smaller, or leave step out, so that the solver chooses."
                ) from cause
            else:
                table[2:] = 0.0
            if not self.fixed:
                factor, shortest = 0.85 / (error + 1e-9) ** 0.2, 1e-14 * abs(t) + 1e-40 * longest
                span = past.step * (min(factor, 4.0) if factor > 0.2 else 0.2)
                if span < shortest and not error <= 1:
                    raise self._stuck(t, cause) from cause
                span = max(min(span, longest, past.longest_step()), shortest)

    def _try_step(self, t: float, h: float, table: Array) -> tuple[Array, list[Any], float]:
        """The new values, their polynomials, and the error over that allowed."""
        past, weights = self.past, h * _WEIGHTS
        weights[:, 0] = _STARTS
        for stage, share in enumerate(_STAGES):
            before, new = past.y, weights[stage].dot(table)
            table[stage + 2] = self._slopes(t + share * h, new)
        for place in past.gains:  # a total that was given up has no error that matters
            flow = abs(past.flows.get(place, math.inf))
            self.peaks[place] = max(self.peaks.get(place, 1e-300), flow)
        errors, *powers = weights[6:].dot(table).tolist()
        units = self._units(past.y)
        # A lag within the step was read from the last step's curve, which may have strayed.
        if doubt := max([lag / h * (1 - lag / h) for lag in past.lags if lag < h], default=0):
            for i, miss in enumerate(past.strayed):
                errors[i] = abs(errors[i]) + 0.1 * doubt * abs(miss)
        error = math.hypot(*map(truediv, errors, units)) / self.allowed
        # The last two stages share a time, so their slopes show how fast the fastest change is.
        turn = math.hypot(*map(truediv, (table[7] - table[6]).tolist(), units))
        self.stiff_steps += h * turn > 2.5 * math.hypot(
            *map(truediv, map(sub, past.y, before), units)
        )
        return new, [*zip(*powers, strict=True)], error

    def _implicit(self, t: float, end: float, longest: float) -> Iterator[float]:
        past = self.past
        y = np.append(self.y, [0.0] * len(past.gains))
        gained = np.zeros(len(y))  # by the totals, before the present step
        atol = self.allowed * np.array(self._units([0.0] * len(y)))
        solver = Radau(
            lambda t, y: self._slopes(t, y - gained), t, y, end,
            rtol=self.allowed, atol=atol, first_step=min(past.step, end - t),
        )  # fmt: skip
        while solver.status == "running":
            solver.max_step = min(longest, past.longest_step())
            past.step = min(solver.h_abs, solver.max_step)
            try:
                if solver.step():
                    raise self._stuck(t)
            except (ArithmeticError, TypeError, ValueError) as failure:
                raise self._stuck(t, failure) from failure
            path = solver.dense_output()(t + _SHARES * (solver.t - t)) - gained[:, None]
            t, self.y = solver.t, solver.y[: past.size]
            past.add(t, path[:, -1].tolist(), (path @ _CUBIC_THROUGH).tolist())
            gained[past.size :] = solver.y[past.size :]
            yield t

    def _stuck(self, t: float, cause: Exception | None = None) -> SolverError:
        state = self.past.state
        amounts = ", ".join(f"{n} = {x:.3g}" for n, x in zip(self.model.states, state, strict=True))
        return SolverError(
            f"The solver cannot pass t = {t:g}, where {amounts}. {cause or 'The rates run wild.'} "
            "A state may be growing without limit, or losing what it does not have. Check the "
            "signs, try a shorter delay, or name a state that may be negative in `signed`."
        )
