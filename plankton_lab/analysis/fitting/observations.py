"""Measured values, each at its time."""

import copy
from datetime import date, datetime, timedelta
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ...core.structure import Array
from ...core.validate import unknown_name


class Observations:
    """Series measured at the times `t`: `Observations([0, 2, 5], P=[0.1, 0.4, np.nan])`.

    `data.t` holds the times, sorted, and `data["P"]` a series, with NaN where it is missing.
    Times may repeat. Dates become days since the first, which `origin` keeps. `data[data.t < 30]`
    picks rows. For a `Column`, add a series named `depth`, or give a row of layers at each time.
    Read from a file, it has each series' heading in `labels`, and what was skipped in `notes`.
    """

    def __init__(self, /, t: ArrayLike, **series: ArrayLike) -> None:
        self.origin: datetime | None = None
        self.labels: dict[str, str] = {}
        self.notes: tuple[str, ...] = ()
        given = np.asarray(t)
        if given.dtype.kind == "M" or given.size and isinstance(given.flat[0], date):
            moments = given.astype("datetime64[us]")
            t, self.origin = moments - moments.min(), moments.min().item()
        if np.asarray(t).dtype.kind == "m":
            t = np.asarray(t) / np.timedelta64(1, "D")
        times = _floats("t", t)
        if times.ndim != 1 or not times.size or np.isnan(times).any():
            raise ValueError("t must be a list of times, none missing, such as [0, 2, 5].")
        if not series:
            raise TypeError("Name at least one series, as in Observations(t, P=[0.1, 0.4, 0.9]).")
        order = np.argsort(times, kind="stable")
        self.t: Array = times[order]
        self._series: dict[str, Array] = {}
        for name, values in series.items():
            array = _floats(name, values)
            if array.shape[:1] != times.shape or array.ndim > 2:
                raise ValueError(
                    f"{name} has the shape {array.shape}, but there are {len(times)} times. "
                    "Give one value for each, with np.nan where there is none."
                )
            self._series[name] = array[order]

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the series."""
        return tuple(self._series)

    def between(self, first: float, last: float) -> Self:
        """The rows from time `first` to `last`, with their times counted from the first row."""
        part: Self = self[(first <= self.t) & (self.t <= last)]
        part.origin = part.origin and part.origin + timedelta(days=part.t[0])
        part.t = part.t - part.t[0]
        return part

    def _count_from(self, origin: str | date) -> None:
        if self.origin is None:
            raise ValueError("origin is for dates, and these times are numbers. Leave it out.")
        try:
            moment = datetime.fromisoformat(str(origin))
            self.t, self.origin = self.t + (self.origin - moment) / timedelta(days=1), moment
        except (TypeError, ValueError):
            raise ValueError(f'Write origin as "2024-01-31", not {origin!r}.') from None

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            if key not in self._series:
                raise KeyError(unknown_name("series", key, self._series))
            return self._series[key]
        rows = np.sort(np.arange(len(self))[key], axis=None)
        if not rows.size:
            raise ValueError(f"That leaves no rows of {self!r}.")
        part = copy.copy(self)
        part.t = self.t[rows]
        part._series = {name: values[rows] for name, values in self._series.items()}
        return part

    def __contains__(self, name: object) -> bool:
        return name in self._series

    def __len__(self) -> int:
        return len(self.t)

    def __repr__(self) -> str:
        since = f" days since {self.origin:%d %B %Y, %H:%M}" if self.origin else ""
        span = f"{len(self)} times from {self.t[0]:g} to {self.t[-1]:g}{since}"
        return f"<Observations of {', '.join(self.names)} at {span}>"


def _floats(name: str, values: Any) -> Array:
    try:
        array: Array = np.ma.filled(np.ma.array(values, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold numbers, with np.nan for a gap: {error}.") from None
    if np.isinf(array).any():
        raise ValueError(f"{name} holds an infinite value. Put np.nan where there is none.")
    return array
