"""Where a steady state gives way to a cycle (Routh-Hurwitz), and what kind of cycle is born."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.model import unchecked
from ..core.scales import Array, derivatives
from ..core.structure import structure
from ..core.validate import number
from ..solvers.noise import require_ordinary
from .diagram import Bifurcation, Diagram
from .stability import Spectrum, keeping_total, steady_rates


@dataclass(frozen=True, eq=False)
class RouthHurwitz:
    """The `coefficients` A1 to An of yⁿ + A1 yⁿ⁻¹ + ... + An, and Hurwitz's `determinants`.

    For three states these are A1, A1 A2 - A3 and A3 (A1 A2 - A3). The last but one passes through
    zero at a Hopf point.
    """

    coefficients: Array
    determinants: Array

    @property
    def stable(self) -> bool:
        """Whether every eigenvalue has a negative real part."""
        return bool((self.determinants > 0).all())


def routh_hurwitz(matrix: ArrayLike) -> RouthHurwitz:
    """The Routh-Hurwitz test of a Jacobian of any size.

    A closed model's Jacobian always has a zero eigenvalue: use its equilibrium's `stable` instead.
    """
    try:
        square = np.array(matrix, dtype=float)
    except (TypeError, ValueError):
        square = np.empty(0)
    if square.ndim != 2 or not 0 < len(square) == len(square.T) or not np.isfinite(square).all():
        raise ValueError(
            "Give a square matrix of finite numbers, such as plab.jacobian(...) makes."
        )
    size = len(square)
    polynomial = np.poly(square).real.astype(float)
    rows, columns = np.indices((size, size))
    hurwitz = np.pad(polynomial, size)[size + 2 * columns - rows + 1]
    minors = [np.linalg.det(hurwitz[:order, :order]) for order in range(1, size + 1)]
    return RouthHurwitz(polynomial[1:], np.array(minors))


@dataclass(frozen=True, eq=False)
class HopfDirection:
    """The small cycles beside a Hopf point at the parameter's `value`.

    A negative `lyapunov_coefficient` makes it `supercritical`: the cycles attract, and surround the
    equilibrium once it is unstable. Otherwise they repel. `side` says whether they exist "above"
    or "below" the value.
    """

    value: float
    lyapunov_coefficient: float
    _frequency: float
    _frequency_slope: float
    _radius_squared_slope: float
    _reach: dict[str, float]

    @property
    def supercritical(self) -> bool:
        return self.lyapunov_coefficient < 0

    @property
    def side(self) -> str:
        return "above" if self._radius_squared_slope > 0 else "below"

    def amplitude(self, value: float) -> dict[str, float]:
        """Half of each state's range on the cycle, for a parameter's `value` near the point."""
        radius = math.sqrt(self._radius_squared_slope * self._offset(value))
        return {name: reach * radius for name, reach in self._reach.items()}

    def period(self, value: float) -> float:
        """The cycle's period, for a parameter's `value` near the point."""
        return 2 * math.pi / (self._frequency + self._frequency_slope * self._offset(value))

    def _offset(self, value: float) -> float:
        offset = number("The parameter's value", value) - self.value
        if offset * self._radius_squared_slope < 0:
            raise ValueError(
                f"These cycles exist only {self.side} {self.value:.6g}, not at {value:g}."
            )
        return offset

    def __repr__(self) -> str:
        kind = "supercritical" if self.supercritical else "subcritical"
        return f"<{kind} Hopf point at {self.value:.6g}, with cycles {self.side} it>"


def hopf_directions(diagram: Diagram) -> list[HopfDirection]:
    """The direction of each Hopf point in a diagram, from its first Lyapunov coefficient.

    >>> hopf_directions(bifurcations(model, "h", (0, 0.6)))
    """
    if not isinstance(diagram, Diagram):
        raise TypeError(f"Give the result of plab.bifurcations(...), not {diagram!r}.")
    require_ordinary(diagram.model, "hopf_directions")
    if diagram.parameter in diagram.model.parameters:  # it may be the delay
        require_ordinary(
            unchecked(diagram.model, diagram.parameter, diagram.span[1]), "hopf_directions"
        )
    return [_direction(diagram, point) for point in diagram.points if point.kind == "hopf"]


Field = Callable[[Array], Array]


def _direction(diagram: Diagram, point: Bifurcation) -> HopfDirection:
    states = diagram.model.states
    state = np.array([point.state[name] for name in states])
    varies_total = diagram.parameter not in diagram.model.parameters
    model = (
        diagram.model if varies_total else unchecked(diagram.model, diagram.parameter, point.value)
    )
    shape = structure(model, state.tolist())
    # Each state is measured by its own amount. A closed model moves only where its total is fixed.
    units = np.where(
        shape.signed | (state < 1e-6 * shape.fine), np.maximum(np.abs(state), shape.fine), state
    )
    basis = keeping_total(shape, units)

    def field(offset: float) -> Field:
        if varies_total:
            push = shape.weights * units**2
            changed, origin = model, state + offset * push / (push @ shape.weights)
        else:
            changed, origin = unchecked(model, diagram.parameter, point.value + offset), state
        return lambda x: basis.T @ (steady_rates(changed, origin + units * (basis @ x)) / units)

    zero = np.zeros(basis.shape[1])
    matrix = derivatives(field(0.0), zero, 30.0)
    eigenvalue, mode = _nearest_mode(matrix, 2j * np.pi / (point.period or math.nan))

    def moved(offset: float) -> complex:
        at = -np.linalg.solve(matrix, field(offset)(zero))
        return _nearest_mode(derivatives(lambda x: field(offset)(at + x), zero, 30.0), eigenvalue)[
            0
        ]

    nudge = 1e-4 * (abs(point.value) or diagram.span[1] - diagram.span[0])
    speed = (moved(nudge) - moved(-nudge)) / (2 * nudge)

    # Two steps, both small beside each state, show how far to trust the result.
    cubic, rougher = (
        _cubic_coefficient(field(0.0), matrix, eigenvalue, mode, step) for step in (1e-3, 2e-3)
    )
    if not abs(cubic.real) > 10 * abs(cubic.real - rougher.real) + 1e-6 * eigenvalue.imag:
        raise ValueError(
            f"The Hopf point at {point.value:.6g} is degenerate: its first Lyapunov coefficient "
            "cannot be told from zero. Simulate on both sides of it instead."
        )
    # By custom the coefficient belongs to a mode of length 1, in the model's own units.
    swings = units * np.abs(basis @ mode)
    cubic, swings = cubic / (swings @ swings), swings / np.linalg.norm(swings)
    growth = -speed.real / cubic.real
    return HopfDirection(
        point.value, cubic.real / eigenvalue.imag, eigenvalue.imag,
        speed.imag + cubic.imag * growth, growth,
        dict(zip(states, (2 * swings).tolist(), strict=True)),
    )  # fmt: skip


def _nearest_mode(matrix: Array, target: complex) -> tuple[complex, Spectrum]:
    values, vectors = np.linalg.eig(matrix)
    index = np.abs(values - target).argmin()
    return complex(values[index]), vectors[:, index].astype(complex)


def _cubic_coefficient(
    field: Field, matrix: Array, eigenvalue: complex, q: Spectrum, step: float
) -> complex:
    """c in the normal form z' = eigenvalue z + c z |z|², where the state is z q + conj(z q).

    This is the projection formula of centre-manifold theory, with q of length 1.
    """

    def form(*vectors: Any) -> Any:
        return _mixed_derivative(field, vectors, step)

    p = _nearest_mode(matrix.T, eigenvalue)[1]
    shift = -np.linalg.solve(matrix, form(q, q.conj()))
    overtone = np.linalg.solve(2j * eigenvalue.imag * np.eye(len(q)) - matrix, form(q, q))
    terms = form(q, q, q.conj()) + 2 * form(q, shift) + form(q.conj(), overtone)
    return complex(p @ terms / (p @ q) / 2)


def _mixed_derivative(field: Field, vectors: tuple[Any, ...], step: float) -> Any:
    """The derivative at 0 along each complex vector in turn. The field sees only real states."""
    total = np.zeros(len(vectors[0]), dtype=complex)
    for parts in product(*([(1, v.real), (1j, v.imag)] for v in vectors)):
        units, directions = zip(*parts, strict=True)
        lengths = np.linalg.norm(directions, axis=1)
        if lengths.all():
            steps = step * np.array(directions) / lengths[:, None]
            corners = product((1, -1), repeat=len(steps))
            difference = sum(math.prod(signs) * field(signs @ steps) for signs in corners)
            total += math.prod(units) * np.prod(lengths / (2 * step)) * difference
    return total
