"""The result of every simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.model import Model
from ..core.structure import Array
from ..core.validate import unknown_name


class SolverError(RuntimeError):
    """A computation failed. The message says why, and what to try."""


class Snapshot(dict[str, Any]):
    """A model's states by name. It also answers for derived amounts, and can start a new run."""

    def __init__(
        self,
        model: Model,
        values: Mapping[str, Any],
        logs: Mapping[str, Any] | None = None,
        t: float = 0.0,
    ) -> None:
        super().__init__(values)
        self._model, self._t = model, t
        # A population too small for a float lives on in its logarithm.
        self._logs = dict(logs or {})

    def __missing__(self, name: str) -> Any:
        derived = self._model.derived([self[state] for state in self._model.states])
        if name not in derived:
            raise KeyError(unknown_name("state", name, [*self, *derived]))
        return derived[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return Snapshot, (self._model, dict(self), self._logs, self._t)


def hidden_logs(start: Mapping[str, Any]) -> dict[str, float]:
    """The natural logarithms of populations in `start` that are too small for a float."""
    logs = start._logs if isinstance(start, Snapshot) else {}
    return {
        name: log for name, log in logs.items() if start[name] < 1e-300 and -np.inf < log < -690
    }


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A simulation: `run.t` holds the times, `run["P"]` a state at those times.

    Time is the first axis of every state. Cells or paths, where there are any, are the second.
    """

    model: Model
    t: Array
    _values: Mapping[str, Array]
    _logs: Mapping[str, Array] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Array:
        return Snapshot(self.model, self._values)[name]

    @property
    def names(self) -> tuple[str, ...]:
        """The derived amounts and the states that the run holds."""
        first = [self._values[name][0] for name in self.model.states]
        return (*self.model.derived(first), *self.model.states)

    @property
    def final(self) -> Snapshot:
        """The states at the last time, by name.

        Pass it to `simulate` to go on from there, with `t_start` if the model is forced. A delay's
        past is not carried over.
        """
        last = {name: values[-1] for name, values in self._values.items()}
        plain = {name: value if np.ndim(value) else float(value) for name, value in last.items()}
        logs = {name: log[-1] for name, log in self._logs.items()}
        return Snapshot(self.model, plain, logs, float(self.t[-1]))

    def log10(self, name: str) -> Array:
        """The base-10 logarithm of a state, right even where the state is too small for a float."""
        if name in self._logs:
            return self._logs[name] / np.log(10)
        with np.errstate(divide="ignore"):
            return np.log10(self[name])

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {type(self.model).__name__}: {', '.join(self.names)} "
            f"at {len(self.t)} times from {self.t[0]:g} to {self.t[-1]:g}>"
        )
