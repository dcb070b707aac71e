"""The inputs on which a check tries an answer, and rounder ones to quote when it fails."""

import inspect
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..core.model import Model
from .water import Parameters

# The inputs of one call, as attributes: x.P, x.r_m.
Inputs = SimpleNamespace
Formula = Callable[[Inputs], Any]
# For each argument, in order: a range to draw from, or a function of the random generator.
Ranges = Mapping[str, tuple[float, float] | Callable[[np.random.Generator], Any]]


def drawn(ranges: Ranges, rng: np.random.Generator) -> dict[str, Any]:
    """One value from each range. None is rounded, since round numbers can tie with each other."""
    return {
        name: source(rng) if callable(source) else float(rng.uniform(*source))
        for name, source in ranges.items()
    }


def random_model(kind: Callable[..., Any], ranges: Ranges) -> Callable[[np.random.Generator], Any]:
    """An input that is a model of this class (or `Parameters`), with parameters drawn afresh."""
    return lambda rng: kind(**drawn(ranges, rng))


def changed(value: Any, change: Callable[[float], float]) -> Any:
    """`value` with each of its real numbers changed, wherever in it they stand."""
    if isinstance(value, float):
        return float(change(value))
    if isinstance(value, complex):
        return complex(change(value.real), change(value.imag))
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return np.reshape([change(x) for x in value.ravel()], value.shape)
    if type(value) in (list, tuple):
        return type(value)(changed(item, change) for item in value)
    if type(value) is dict:
        return {key: changed(item, change) for key, item in value.items()}
    if isinstance(value, Model | Parameters):
        return value.replace(**changed(own_values(value), change))
    return value


def rounded(x: Inputs, ranges: Ranges, figures: int) -> Inputs:
    """The same inputs to so many figures, or more where fewer would leave the range."""

    def round_off(name: str, value: Any) -> Any:
        span = ranges.get(name)
        for kept in range(figures, 16):
            short = changed(value, lambda number, kept=kept: float(f"{number:.{kept}g}"))  # type: ignore[misc]
            if not isinstance(span, tuple) or span[0] <= short <= span[1]:
                return short
        return value

    return Inputs(**{name: round_off(name, value) for name, value in vars(x).items()})


def with_usual_models(x: Inputs) -> Inputs:
    """The same inputs, but each model with the default values that the student knows."""
    return Inputs(**{k: type(v)() if isinstance(v, Model) else v for k, v in vars(x).items()})


def own_values(model: Model | Parameters) -> dict[str, Any]:
    """The parameters that differ from the defaults."""
    return {
        name: value
        for name, value in model.parameters.items()
        if not np.array_equal(value, getattr(type(model), name, np.nan))
    }


def quoted(x: Inputs) -> str:
    seen = {name: v for name, v in vars(x).items() if name[0] != "_" and not inspect.isroutine(v)}
    shown = [f"{name} = {brief(value)}" for name, value in seen.items()]
    return ", ".join(shown) or "the check's inputs"


def brief(value: Any) -> str:
    """A value in a few characters, the same on every run."""
    if isinstance(value, float) or isinstance(value, np.ndarray) and value.dtype.kind == "f":
        style = {"float_kind": "{:.5g}".format}
        text = np.array2string(np.asarray(value), separator=", ", threshold=12, formatter=style)  # type: ignore[arg-type]
    elif isinstance(value, Model | Parameters):
        values = ", ".join(f"{name}={brief(v)}" for name, v in own_values(value).items())
        text = f"{type(value).__name__ * isinstance(value, Model)}({values})"
    elif isinstance(value, list | tuple):
        text = f"[{', '.join(map(brief, value[:12]))}{', ...' * (len(value) > 12)}]"
    elif isinstance(value, dict):
        text = f"{{{', '.join(f'{key!r}: {brief(item)}' for key, item in value.items())}}}"
    elif inspect.isroutine(value):
        text = "a function"
    elif isinstance(value, str | np.ndarray):
        text = repr(value)
    elif isinstance(value, int | complex | np.generic):
        text = str(value)
    else:
        text = f"a {type(value).__name__}"  # its repr may hold an address, which would vary
    text = " ".join(text.split())
    return text if len(text) < 300 else text[:300].rsplit(" ", 1)[0] + " …"
