"""Populations whose growth per head drowns in rounding when they are rare, as with 1 - exp(-P)."""

import math
from bisect import bisect_left

from ..core.scales import GOLDEN, Field, is_rough, with_value

_TRACE = 1e-100
_AMOUNTS = [GOLDEN * 10.0**power for power in range(-50, 30, 2)]


def noise_floors(rates: Field, state: list[float], logged: list[int]) -> list[tuple[int, float]]:
    """Each such population, with the amount at which to take its growth per head when it is less."""
    # Its grazers may be too rare at the start to show the term that matters later.
    crowded = [1e20 * value if i in logged else value for i, value in enumerate(state)]
    floors = [(i, _floor(rates, crowded, i) or _floor(rates, state, i)) for i in logged]
    return [(i, floor) for i, floor in floors if floor]


def _floor(rates: Field, state: list[float], index: int) -> float:
    def growth(amount: float) -> float:
        try:
            return float(rates(with_value(state, index, amount))[index]) / amount
        except (ArithmeticError, TypeError, ValueError):
            return math.nan

    def departs(amount: float) -> bool:
        return not math.isclose(growth(amount), rarest, rel_tol=1e-7)

    rarest = growth(_TRACE)
    first = bisect_left(_AMOUNTS, True, key=departs)
    if first in (0, len(_AMOUNTS)):
        return 0.0
    # A term that was lost comes back in stairs, and soon levels off at its true value.
    amount = _AMOUNTS[first]
    if not math.isclose(growth(1e6 * amount), growth(3e6 * amount), rel_tol=1e-5):
        return 0.0
    return 1e7 * amount if is_rough(rates, state, index, 1e3 * amount) else 0.0
