"""FishPlankton with its moving average, by fourth-order Runge-Kutta on the logarithms.

The running total of the meals, C' = g, is stepped with the populations. The moving average is
then (C(t) - C(t - T)) / T, which costs one look into the past however long the delay.
"""

import math
from collections import deque
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...analysis.characteristic import characteristic_roots
from ...analysis.stability import Spectrum, roots
from ...core.model import Model
from ...core.structure import Array
from ...solvers.inputs import start_values
from ...solvers.run import Run, SolverError, hidden_logs
from ...solvers.simulate import Request, solve
from .equations import FishPlankton, Scheffer, require_published_equations
from .lattice import refuse_tolerance

_FIRST_STEP, _LONGEST_STEP, _SHORTEST_STEP = 1e-5, 0.5, 1e-12
# A fixed step that errs by more than this share of a population is about to go unstable.
_WORST_ERROR = 0.01


def _gain(elapsed: float, span: float, change: float, first: float, last: float) -> float:
    """The rise of the cubic that makes `change` over `span`, with these slopes at its ends."""
    share, slope = elapsed / span, change / span
    bend = (1 - share) * (first - slope) - share * (last - slope)
    return elapsed * (slope + (1 - share) * bend)


class _Meals:
    """The meals of the last `delay`: for each step its start, span, C, rise of C and end slopes."""

    def __init__(self, delay: float, first: float) -> None:
        self.delay, span = delay, delay + 1.0
        self.steps = deque([(-span, span, -span * first, span * first, first, first)])

    def add(self, *step: float) -> None:
        self.steps.append(step)  # type: ignore[arg-type]
        while len(self.steps) > 1 and self.steps[1][0] <= step[0] + step[1] - self.delay:
            self.steps.popleft()

    def total_at(self, t: float) -> float:
        for begin, span, total, change, first, last in self.steps:
            if t <= begin + span:
                return total + _gain(t - begin, span, change, first, last)
        return total + change

    def shortfall(self, t: float) -> float:
        """The mean meal less the present one, for a delay that is shorter than the step."""
        begin, span, _, change, first, last = self.steps[-1]
        curvature = 6 * (first + last - 2 * change / span) / span**2
        slope = (last - first) / span + curvature * (t - begin - span / 2)
        return self.delay * (self.delay * curvature / 6 - slope / 2)


@roots.register
def _roots(model: FishPlankton, matrix: Array) -> Spectrum:
    if not model.delay:
        return roots.dispatch(Model)(model, matrix)
    require_published_equations(model)
    return characteristic_roots(matrix, model.delay)


@solve.register
def _solve(model: FishPlankton, start: Mapping[str, Any], request: Request) -> Run:
    if not (model.delay or request.step):
        return solve.dispatch(Model)(model, start, request)
    require_published_equations(model)
    if request.step:
        refuse_tolerance(request)
    values, times = start_values(model, start), request.saved_times(model, 4)
    tolerance = request.checked_tolerance()
    return solve_delay(model, values, hidden_logs(start), times, tolerance, request.step)


def solve_delay(
    model: Scheffer,
    start: list[float],
    tiny_logs: Mapping[str, float],
    times: Array,
    tolerance: float,
    step: float | None,
) -> Run:
    """Integrate from time 0, with steps that suit `tolerance` unless `step` fixes them."""
    meal, growth_per_head, f, delay = model.meal, model.growth_per_head, model.f, model.delay
    meals = _Meals(delay, meal(start[0]))

    def slopes(x: float, y: float, total: float, past: float) -> tuple[float, float, float]:
        # The cap keeps a wild trial step finite, so that its error can reject it.
        p, h = math.exp(x if x < 150 else 150), math.exp(y if y < 150 else 150)
        g = meal(p)
        dx, dy = growth_per_head(p, h, (total - past) / delay if dt <= delay else g + past, f)
        return dx, dy, g

    def look_back(t: float) -> float:
        return meals.total_at(t - delay) if dt <= delay else meals.shortfall(t)

    x, y = (
        tiny_logs.get(name, math.log(value) if value else -math.inf)
        for name, value in zip(model.states, start, strict=True)
    )
    # The error is estimated at third order, so a looser bound on it gives `tolerance` at fourth.
    allowed = _WORST_ERROR if step else tolerance**0.8
    t, total, dt = 0.0, 0.0, step or _FIRST_STEP
    x1, y1, g1 = slopes(x, y, total, look_back(0.0))
    saved, wanted, count = np.empty((2, len(times))), [*times.tolist(), math.inf], 0
    while count < len(times):
        half, midway, after = dt / 2, look_back(t + dt / 2), look_back(t + dt)
        x2, y2, g2 = slopes(x + half * x1, y + half * y1, total + half * g1, midway)
        x3, y3, g3 = slopes(x + half * x2, y + half * y2, total + half * g2, midway)
        x4, y4, g4 = slopes(x + dt * x3, y + dt * y3, total + dt * g3, after)
        dx = dt / 6 * (x1 + 2 * (x2 + x3) + x4)
        dy = dt / 6 * (y1 + 2 * (y2 + y3) + y4)
        eaten = dt / 6 * (g1 + 2 * (g2 + g3) + g4)
        x5, y5, g5 = slopes(x + dx, y + dy, total + eaten, after)
        error = dt / 6 * (abs(x5 - x4) + abs(y5 - y4) + abs(g5 - g4))
        if error <= allowed:
            while wanted[count] <= t + dt:
                saved[0, count] = x + _gain(wanted[count] - t, dt, dx, x1, x5)
                saved[1, count] = y + _gain(wanted[count] - t, dt, dy, y1, y5)
                count += 1
            meals.add(t, dt, total, eaten, g1, g5)
            t, x, y, total, x1, y1, g1 = t + dt, x + dx, y + dy, total + eaten, x5, y5, g5
        elif step:
            raise SolverError(
                f"step = {step:g} is too large to be stable at t = {t:g}. Make it smaller, or "
                "leave step out, so that the solver chooses."
            )
        if y > 100 or dt < _SHORTEST_STEP:
            raise SolverError(
                f"The solver cannot pass t = {t:g}, where h = {math.exp(min(y, 700)):.3g} changes "
                "too fast. Try a shorter delay, or values closer to the published ones."
            )
        if not step:
            factor = 0.85 * (allowed / (error + 1e-300)) ** 0.25
            dt = min(dt * (min(factor, 2.0) if factor > 0.2 else 0.2), _LONGEST_STEP)
            if t + 1e-9 < delay < t + dt:  # the steady past ends here, with a kink
                dt = delay - t
    with np.errstate(under="ignore"):
        values = dict(zip(model.states, np.exp(saved), strict=True))
    return Run(model, times, values, dict(zip(model.states, saved, strict=True)))
