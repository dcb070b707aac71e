"""What the checks of the lecture's labs share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import brentq

from plankton_lab.workbook.authoring import Formula, Inputs, Ranges, Trial, Wrong

NPZ_RATES = ("dN/dt|nutrient", "dP/dt|phytoplankton", "dZ/dt|zooplankton")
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


def agrees_and_conserves(
    trial: Trial,
    right: Formula,
    inputs: Ranges,
    mistakes: Sequence[tuple[Formula, str]],
    otherwise: str,
    *,
    answer: Formula | None = None,
    **options: Any,
) -> None:
    """`trial.agrees` for a closed model. Rates that are wrong in no known way may leak nitrogen."""
    leaks = []

    def rates(x: Inputs) -> Any:
        got = answer(x) if answer else trial.call(*vars(x).values())
        leaks.append(abs(trial.numbers(got, np.shape(right(x))).sum()) > 1e-9)
        return got

    try:
        trial.agrees(right, inputs, mistakes, otherwise, answer=rates, **options)
    except Wrong as wrong:
        if wrong.diagnosis.startswith("Look again at") and any(leaks):
            leak = "Total nitrogen is not conserved: your rates do not add up to zero."
            raise Wrong(f"{leak} {wrong.diagnosis}", wrong.detail, general=True) from None
        raise


def as_table(rows: Sequence[str], columns: Sequence[str]) -> Any:
    """A `read=` for a table, given as rows, as dictionaries or as all of its entries in a line."""

    def listed(items: Any, names: Sequence[str]) -> Any:
        if not isinstance(items, dict):
            return items
        by_name = {str(key).replace(" ", ""): item for key, item in items.items()}
        return (
            [by_name[name] for name in names] if by_name.keys() >= {*names} else [*items.values()]
        )

    def read(result: Any, *_: Any) -> Any:
        try:
            lines = [listed(row, columns) for row in listed(result, rows)]
            if len(lines) == len(rows):
                return np.array([np.hstack([*row], dtype=float).ravel() for row in lines])
            if len(lines) == len(rows) * len(columns):
                return np.hstack(lines, dtype=float).reshape(len(rows), len(columns))
        except (TypeError, ValueError):
            pass
        return result  # the check says what is amiss

    return read
