"""How far each parameter can move, one at a time, before a population is lost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.model import Model, describe, unchecked
from ..core.structure import Array
from ..core.validate import number, unknown_name
from .continuation import Tracer
from .diagram import Bifurcation
from .equilibria import equilibrium_at, steady_structure
from .faces import Face
from .search import solve_face
from .stability import neutral_band, steady_rates


@dataclass(frozen=True, eq=False)
class Window:
    """The range of one parameter over which the equilibrium with every population exists.

    `points` are the bifurcations on the way, its ends included. An end that is not among them is
    the parameter's own limit, or that of the search.
    """

    value: float
    low: float
    high: float
    points: list[Bifurcation]

    @property
    def width(self) -> float:
        """The range over its mean. The smaller it is, the more finely the value must be tuned."""
        return 2 * (self.high - self.low) / (abs(self.low) + abs(self.high))


class Windows(dict[str, Window]):
    """Each parameter's window, the narrowest first."""

    def _repr_markdown_(self) -> str:
        lines = [
            "| rank | parameter | value | lowest | highest | range / mean | Hopf points |",
            "|--:|:--|--:|:--|:--|--:|:--|",
        ]
        for rank, (name, window) in enumerate(self.items(), 1):
            ends = " | ".join(_end_in_words(window, end) for end in (window.low, window.high))
            hopfs = ", ".join(f"{p.value:.3g}" for p in window.points if p.kind == "hopf")
            lines.append(
                f"| {rank} | `{name}` | {window.value:g} | {ends} | {window.width:.2f} | {hopfs} |"
            )
        return "\n".join(lines)


def _end_in_words(window: Window, end: float) -> str:
    for point in window.points:
        if point.value == end:
            lost = [name for name, amount in point.state.items() if amount == 0]
            return f"{end:.3g} ({' and '.join(lost) + ' lost' if lost else point.kind})"
    return f"{end:.3g} (limit)"


def coexistence_ranges(
    model: Model,
    parameters: Sequence[str] | None = None,
    *,
    total: float | None = None,
    reach: float = 10.0,
) -> Windows:
    """Follow the equilibrium with every population along each parameter, and rank the ranges.

    A parameter moves between its own limits, but by a factor of `reach` upward at most (or to
    ±`reach` from zero). By default all are tried that affect the equilibrium and are not zero. A
    closed model needs `total`. The equilibrium need not be stable; of several, a stable one is taken.

    >>> coexistence_ranges(model)["phi2"].low
    """
    shape = steady_structure(model, total)
    reach = number("reach", reach, 1.1)
    found, _ = solve_face(Face(shape, frozenset()))
    if not found:
        raise ValueError(
            f"This {type(model).__name__} has no single equilibrium with every population, so "
            "there is nothing to follow. Start from parameters that have one: see plab.equilibria."
        )
    state = max(found, key=lambda state: equilibrium_at(model, state, shape).stable)
    continuous = [name for name, value in model.parameters.items() if isinstance(value, float)]
    if parameters is None:
        parameters = [name for name in continuous if _matters(model, name, state)]
    windows = {}
    for name in [parameters] if isinstance(parameters, str) else parameters:
        if name not in continuous:
            raise ValueError(unknown_name("continuous parameter", name, continuous))
        through = state, getattr(model, name)
        with np.errstate(all="ignore"):
            windows[name] = _window(Tracer(model, name, *_span(model, name, reach), total, through))
    return Windows(sorted(windows.items(), key=lambda item: item[1].width))


def _matters(model: Model, name: str, state: Array) -> bool:
    changed = unchecked(model, name, 0.99 * getattr(model, name))
    return not np.array_equal(steady_rates(changed, state), steady_rates(model, state))


def _span(model: Model, name: str, reach: float) -> tuple[float, float]:
    about, value = describe(model, name), getattr(model, name)
    far = reach * (abs(value) or 1.0)
    # A student's bare parameter has no declared limits, but is not meant to change its sign.
    floor = 1e-3 * value if about.positive else 0.0 if value >= 0 else -far
    return max(floor, about.low), min(far, about.high)


def _window(tracer: Tracer) -> Window:
    model, name, diagram = tracer.model, tracer.parameter, tracer.diagram()
    (branch,) = diagram.branches
    points, near = list(diagram.points), 1e-7 * (tracer.high - tracer.low)
    for end in (0, -1):
        # Where a population reaches zero, this branch meets that of the community without it.
        value = float(branch.values[end])
        state = np.array([branch[state][end] for state in model.states])
        lost = [i for i in tracer.shape.populations if state[i] < 1e-7 * tracer.scales[i]]
        if lost and tracer.low + near < value < tracer.high - near:
            state[lost] = 0.0
            here = equilibrium_at(unchecked(model, name, value), state, tracer.shape)
            leads = here.eigenvalues[0].real < 100 * neutral_band(here.eigenvalues)
            points = [p for p in points if abs(p.value - value) > near]
            points.append(Bifurcation("transcritical", value, here.state, None, bool(leads)))
    low, high = float(branch.values.min()), float(branch.values.max())
    low = tracer.low if low < tracer.low + near else low
    high = tracer.high if high > tracer.high - near else high
    return Window(getattr(model, name), low, high, sorted(points, key=lambda point: point.value))
