"""A stand-in for the time, which notes what the rates do with it.

Sampling cannot find one stormy day in a century. But rates that ask `200 < t % 365 < 201`, or
compute `exp(-((t - 200) / 2) ** 2)`, tell a `Clock` exactly when their answer is going to change.
"""
# ruff: noqa: E731

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass
class Notes:
    """What one call of the rates did with the time."""

    used: bool = False
    # How long until a comparison flips, a remainder wraps round or an argument passes zero.
    waits: list[float] = field(default_factory=list)
    # The value and the slope of what went into a function such as sin. Only samples show the rest.
    arguments: list[tuple[float, float]] = field(default_factory=list)
    # The bare time went where it cannot be followed, so nothing says how closely to sample.
    opaque: bool = False
    # It went there as an array, as into an interpolator.
    tabled: bool = False
    # It became a whole number, which may pick any one of a table's many rows.
    counted: bool = False


def watch(rates: Callable[[Any], object], t: float) -> Notes:
    """Call `rates` with a clock that shows `t`."""
    notes = Notes()
    try:
        with np.errstate(all="ignore"):
            values: Any = rates(Clock(t, 1.0, notes))
        notes.used = notes.used or Clock in map(type, values)
    except Exception:  # a fault of the rates, unless they just need more than a clock offers
        with contextlib.suppress(Exception), np.errstate(all="ignore"):
            rates(t)
            Clock(t, 1.0, notes)._plain(opaque=True)
    return notes


class Clock:
    """A straight-line function of time: its present `value`, and its `slope`."""

    __hash__ = None  # type: ignore[assignment]

    def __init__(self, value: Any, slope: float, notes: Notes) -> None:
        self.value, self.slope, self.notes = value, slope, notes

    def passing(self, *levels: Any) -> Any:
        """The plain value, noting that something happens when it gets to any of `levels`."""
        self.notes.used = True
        for level in levels if self.slope else ():
            wait = (level - self.value) / self.slope
            self.notes.waits += wait.ravel().tolist() if isinstance(wait, np.ndarray) else [wait]
        return self.value

    def among(self, corners: Any, period: float | None) -> Any:
        """The plain value, noting the corners of a table that repeats after `period`, if given."""
        corners = np.asarray(corners, dtype=float)
        if period:
            corners = self.value + (corners - self.value) % math.copysign(period, self.slope)
        return self.passing(corners)

    def _plain(self, opaque: bool = False) -> Any:
        self.notes.opaque |= opaque
        self.notes.arguments += [(x, self.slope) for x in np.ravel(self.value)[:4].tolist()]
        return self.passing(0.0)

    def _line(self, value: Any, slope: float) -> Any:
        self.notes.used = True
        return Clock(value, slope, self.notes) if slope else value

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Clock):
            return self._line(self.value + other.value, self.slope + other.slope)
        return self._line(self.value + other, self.slope)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Clock | np.ndarray):
            return self._plain() * _plain(other)
        return self._line(self.value * other, self.slope * other)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Clock | np.ndarray):
            return self._plain() / _plain(other)
        return self._line(self.value / other, self.slope / other)

    def __divmod__(self, period: Any) -> tuple[Any, Any]:
        whole, rest = divmod(self.value, period)
        self.passing(whole * period, (whole + 1) * period)
        return whole, self._line(rest, self.slope)

    def __abs__(self) -> Any:
        return self if self._lead(0.0) > 0 else -self

    def _lead(self, other: Any) -> Any:
        lead = self - other
        return lead.passing(0.0) if isinstance(lead, Clock) else lead

    def __int__(self) -> int:
        self.notes.counted = True
        return int(self // 1)

    __floor__, __radd__, __rmul__ = __int__, __add__, __mul__
    __neg__ = lambda self: self * -1
    __sub__ = lambda self, other: self + -other
    __rsub__ = lambda self, other: -self + other
    __mod__ = lambda self, period: divmod(self, period)[1]
    __floordiv__ = lambda self, period: divmod(self, period)[0]
    __round__ = lambda self: int(self + 0.5)
    __lt__ = __le__ = lambda self, other: self._lead(other) < 0
    __gt__ = __ge__ = lambda self, other: self._lead(other) > 0
    __float__ = lambda self: float(self._plain(opaque=self.slope == 1))
    __pow__ = lambda self, power: self._plain() ** power
    __rpow__ = lambda self, base: base ** self._plain()
    __rtruediv__ = lambda self, other: other / self._plain()

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        self.notes.tabled |= self.slope == 1
        return np.array(self._plain(opaque=True), dtype)

    def __array_ufunc__(self, ufunc: Any, method: str, *given: Any, **options: Any) -> Any:
        names = _OPERATORS.get(ufunc.__name__, "").split()
        side = given[0] is not self
        if method == "__call__" and not options and side < len(names):
            return getattr(self, f"__{names[side]}__")(*given[:side], *given[side + 1 :])
        return getattr(ufunc, method)(*map(_plain, given), **options)

    def __array_function__(self, function: Any, types: Any, given: Any, options: Any) -> Any:
        if function is np.interp and given[0] is self:
            return function(self.among(given[1], options.get("period")), *given[1:], **options)
        if function is np.searchsorted and given[1] is self:
            return function(given[0], self.among(given[0], None), *given[2:], **options)
        if function is np.digitize and given[0] is self:
            return function(self.among(given[1], None), *given[1:], **options)
        return function._implementation(*given, **options)


def _plain(value: Any) -> Any:
    return value._plain() if isinstance(value, Clock) else value


# NumPy's name for an operator, then Python's with the clock on the left and on the right.
_OPERATORS = {
    "add": "add radd", "subtract": "sub rsub", "multiply": "mul rmul", "divide": "truediv",
    "remainder": "mod", "fmod": "mod", "floor_divide": "floordiv", "floor": "floor",
    "absolute": "abs", "less": "lt gt", "less_equal": "lt gt", "greater": "gt lt",
    "greater_equal": "gt lt",
}  # fmt: skip
