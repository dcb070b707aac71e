"""How far a model's run lies from the observations."""

import warnings
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from ...core.column import Column
from ...core.model import Model
from ...core.structure import Array
from ...core.validate import unknown_name
from ...solvers.run import Run, SolverError
from ...solvers.simulate import simulate
from .observations import Observations

# Stands in for ln(model / observed) where the model has nothing at all.
ABSENT = -100.0


class Misfit:
    """Runs a model with changed values, and pairs each observation with the run's own."""

    def __init__(
        self,
        model: Model,
        start: Mapping[str, Any],
        data: Observations,
        observe: Mapping[str, Callable[[Run], Any]],
        log: bool | Collection[str],
        options: Mapping[str, Any],
    ) -> None:
        self.model, self.start, self.data = model, start, data
        self.observe, self.options = observe, options
        self.failure = "It gives NaN where there are observations."
        if data.t[0] < options.get("t_start", 0):
            raise ValueError(f"The data begin before the run does. Give t_start={data.t[0]:g}.")
        names = [name for name in data.names if name != "depth" or name in model.states]
        self.depths = data["depth"] if len(names) < len(data.names) else None
        if isinstance(log, bool):
            signed: Any = model.states if model.signed is True else model.signed or ()
            log = [name for name in names if log and name not in signed]
        self.logged = [log] if isinstance(log, str) else list(log)
        for name in {*observe, *self.logged} - {*names}:
            raise ValueError(unknown_name("series", name, names))
        self.observed = {name: self._usable(name) for name in names}
        self.times, self._rows = np.unique(data.t, return_inverse=True)
        self.count = len(self.present(self.observed))

    def _usable(self, name: str) -> Array:
        values = self.data[name].copy()
        if self.depths is not None:
            values[np.isnan(self.depths)] = np.nan
        if name in self.logged and (low := values <= 0).any():
            warnings.warn(
                f"{low.sum()} value(s) of {name} are zero or negative, the first at t = "
                f"{self.data.t[np.nonzero(low)[0][0]]:g}. They have no logarithm, and are left out. "
                "To keep them, give log=False, or put half the detection limit in their place.",
                stacklevel=5,
            )
            values[low] = np.nan
        return values

    def present(self, series: Mapping[str, Array]) -> Array:
        """In one row, the entries that belong to usable observations."""
        return np.concatenate([series[k][~np.isnan(v)] for k, v in self.observed.items()])

    def changed(self, values: Mapping[str, float]) -> tuple[Model, Mapping[str, Any]]:
        states = {k: v for k, v in values.items() if k not in self.model.parameters}
        model = self.model.replace(**{k: v for k, v in values.items() if k not in states})
        return model, {**self.start, **states} if states else self.start

    def run(self, values: Mapping[str, float], times: Array, **settings: Any) -> Run:
        return simulate(*self.changed(values), times=times, **{**settings, **self.options})

    def tried(self, values: Mapping[str, float], **settings: Any) -> Array | None:
        """The residuals in one row, or None if the model cannot be run with these values."""
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            try:
                run = self.run(values, self.times, **settings)
            except (SolverError, ArithmeticError, ValueError) as error:
                self.failure = str(error)
                return None
            residuals = self.present(self.residuals(run))
        return residuals if np.isfinite(residuals).all() else None

    def modelled(self, run: Run, name: str) -> Array:
        """A series at each of the run's times."""
        if name in self.observe:
            return np.asarray(self.observe[name](run), dtype=float)
        if name not in run.names:
            raise ValueError(
                f"{unknown_name('state', name, run.names)} Name each series as the model does, "
                f"or say how it follows from a run: observe={{{name!r}: lambda run: ...}}."
            )
        return run[name]

    def paired(self, run: Run, name: str) -> Array:
        """The model's value for each observation of a series."""
        values, column = self.modelled(run, name), run.model
        values = values[self._rows] if values.shape[:1] == self.times.shape else values
        if values.ndim == 2 and self.depths is not None and isinstance(column, Column):
            if np.nanmin(self.depths) < 0 or np.nanmax(self.depths) > column.depth:
                raise ValueError(f"Keep the rows whose depth lies from 0 to {column.depth:g}.")
            profiles = zip(self.depths, values, strict=True)
            values = np.array([np.interp(z, column.z, profile) for z, profile in profiles])
        if values.shape != self.data[name].shape:
            raise ValueError(
                f"The model gives {name} in the shape {values.shape}, and the observations have "
                f"{self.data[name].shape}. For a column, add a series named depth to them. Or say "
                f"what was measured: observe={{{name!r}: lambda run: run[{name!r}].mean(axis=1)}}."
            )
        return values

    def residuals(self, run: Run) -> dict[str, Array]:
        return {name: self.gaps(name, self.paired(run, name)) for name in self.observed}

    def gaps(self, name: str, values: Any) -> Array:
        """ln(values / observed), or else the difference in standard deviations of the series."""
        observed = self.observed[name]
        if name in self.logged:
            with np.errstate(divide="ignore"):
                return np.maximum(np.log(np.maximum(values, 0) / observed), ABSENT)
        kept = observed[~np.isnan(observed)]
        spread = kept.size and (kept.std() if np.ptp(kept) else abs(kept[0]))
        return (values - observed) / (spread or 1.0)
