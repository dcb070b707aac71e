"""A short cut for plain runs of FishPlankton, five times as fast as the general delay solver.

It is fourth-order Runge-Kutta on the logarithms and on C, the running total of the meals. The
moving average is then (C(t) - C(t - T)) / T. Anything unusual is left to the general solver.
"""

import math
from collections import deque
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.model import Model
from ...solvers.inputs import start_values
from ...solvers.run import Run
from ...solvers.simulate import Request, solve
from .equations import FishPlankton

_FIRST_STEP, _LONGEST_STEP, _SHORTEST_DELAY = 1e-5, 0.5, 0.02


def _gain(elapsed: float, span: float, change: float, first: float, last: float) -> float:
    """The rise of the cubic that makes `change` over `span`, with these slopes at its ends."""
    share, slope = elapsed / span, change / span
    bend = (1 - share) * (first - slope) - share * (last - slope)
    return elapsed * (slope + (1 - share) * bend)


@solve.register
def _solve(model: FishPlankton, start: Mapping[str, Any], request: Request) -> Run:
    general, (p, h) = solve.dispatch(Model), start_values(model, start)
    meal, growth_per_head, f, delay = model.meal, model.growth_per_head, model.f, model.delay
    options = {name for name, value in vars(request).items() if np.any(value)}
    plain = type(model) is FishPlankton and options <= {"t_end", "times", "tolerance"}
    if not plain or delay < _SHORTEST_DELAY or min(p, h) < 1e-300:
        return general(model, start, request)
    # The steps of the last `delay`: the start, the span, C, the rise of C, and the end slopes.
    meals = deque([(-delay, delay, -delay * meal(p), delay * meal(p), meal(p), meal(p))])

    def total_at(t: float) -> float:
        for begin, span, total, change, first, last in meals:
            if t <= begin + span:
                return total + _gain(t - begin, span, change, first, last)
        return total + change

    def slopes(x: float, y: float, eaten: float) -> tuple[float, float, float]:
        # The cap keeps a wild trial step finite, so that its error can reject it.
        p, h = math.exp(x if x < 150 else 150), math.exp(y if y < 150 else 150)
        dx, dy = growth_per_head(p, h, eaten / delay, f)
        return dx, dy, meal(p)

    # The error is estimated at third order, so a looser bound on it gives `tolerance` at fourth.
    times, allowed = request.saved_times(model, 4), request.checked_tolerance() ** 0.8
    t, x, y, total, dt = 0.0, math.log(p), math.log(h), 0.0, _FIRST_STEP
    x1, y1, g1 = slopes(x, y, delay * meal(p))
    saved, wanted, count = np.empty((2, len(times))), [*times.tolist(), math.inf], 0
    while count < len(times):
        half = dt / 2
        midway, after = total - total_at(t + half - delay), total - total_at(t + dt - delay)
        x2, y2, g2 = slopes(x + half * x1, y + half * y1, midway + half * g1)
        x3, y3, g3 = slopes(x + half * x2, y + half * y2, midway + half * g2)
        x4, y4, g4 = slopes(x + dt * x3, y + dt * y3, after + dt * g3)
        dx = dt / 6 * (x1 + 2 * (x2 + x3) + x4)
        dy = dt / 6 * (y1 + 2 * (y2 + y3) + y4)
        eaten = dt / 6 * (g1 + 2 * (g2 + g3) + g4)
        x5, y5, g5 = slopes(x + dx, y + dy, after + eaten)
        error = dt / 6 * (abs(x5 - x4) + abs(y5 - y4) + abs(g5 - g4))
        if error <= allowed:
            while wanted[count] <= t + dt:
                saved[0, count] = x + _gain(wanted[count] - t, dt, dx, x1, x5)
                saved[1, count] = y + _gain(wanted[count] - t, dt, dy, y1, y5)
                count += 1
            meals.append((t, dt, total, eaten, g1, g5))
            t, x, y, total, x1, y1, g1 = t + dt, x + dx, y + dy, total + eaten, x5, y5, g5
            while meals[0][0] + meals[0][1] < t - delay:
                meals.popleft()
        if y > 100 or dt < 1e-12:
            return general(model, start, request)
        factor = 0.85 * (allowed / (error + 1e-300)) ** 0.25
        dt = min(dt * (min(factor, 2.0) if factor > 0.2 else 0.2), _LONGEST_STEP, delay)
        if t + 1e-9 < delay < t + dt:  # the steady past ends here, with a kink
            dt = delay - t
    with np.errstate(under="ignore"):
        values = dict(zip(model.states, np.exp(saved), strict=True))
    return Run(model, times, values, dict(zip(model.states, saved, strict=True)))
