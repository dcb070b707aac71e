"""What the checks of the lecture's labs share."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from plankton_lab import Model
from plankton_lab.workbook.authoring import Formula, Ranges, Trial, Wrong

Array = NDArray[np.float64]

STATE_RANGES: Ranges = {"N": (0.2, 3), "P": (0.1, 2), "Z": (0.1, 2)}
# Every mix of these can feed both phytoplankton and zooplankton.
NPZ_RANGES: Ranges = {
    "u_max": (0.6, 1.8),
    "k_n": (0.3, 2.0),
    "sigma": (0.05, 0.25),
    "r_m": (0.5, 0.95),
    "xi": (0.05, 0.2),
    "ivlev": (0.5, 2.0),
    "gamma": (0.1, 0.4),
}


def monod(food: Any, top_rate: Any, half_saturation: Any) -> Any:
    return top_rate * food / (food + half_saturation)


def ivlev(food: Any, top_rate: float, steepness: float) -> Any:
    return -top_rate * np.expm1(-steepness * food)


def pick(ranges: Ranges, *names: str) -> Ranges:
    """Some of the ranges, in the order of a function's arguments."""
    return {name: ranges[name] for name in names}


def random_model(kind: type[Model], ranges: Any) -> Callable[[np.random.Generator], Any]:
    """An input that is a model, with these parameters drawn from their ranges."""
    return lambda rng: kind(**{name: round(rng.uniform(*span), 3) for name, span in ranges.items()})


def n_star(x: Any) -> float:
    """The nutrient at which phytoplankton break even."""
    return x.sigma * x.k_n / (x.u_max - x.sigma)


def p_star(x: Any, gamma: float = 0.0) -> float:
    """The phytoplankton at which zooplankton break even."""
    return -np.log(1 - x.xi / ((1 - gamma) * x.r_m)) / x.ivlev


def steady_z(x: Any, N: float) -> float:
    """The tidy grazers that hold the phytoplankton at their break-even level."""
    return (monod(N, x.u_max, x.k_n) - x.sigma) * p_star(x) / x.xi


def steady_n(x: Any, total: float) -> float:
    """The nutrient at which phytoplankton and tidy grazers coexist."""
    return brentq(lambda N: N + p_star(x) + steady_z(x, N) - total, 0, total)


@contextlib.contextmanager
def require_conservation(
    trial: Trial, inputs: Ranges, size: int, answer: Formula | None = None
) -> Iterator[None]:
    """Where rates are wrong in no known way, first tell the student if they leak nitrogen."""
    try:
        yield
    except Wrong as wrong:
        if wrong.diagnosis.startswith("Look again at"):
            x = trial.draw(inputs)
            rates = trial.numbers(answer(x) if answer else trial.call(*vars(x).values()), (size,))
            if abs(rates.sum()) > 1e-9:
                leak = "Total nitrogen is not conserved: your rates do not add up to zero."
                raise Wrong(f"{leak} {wrong.diagnosis}", wrong.detail) from None
        raise
