"""Which equilibria are stable, over a plane of two parameters."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..core.model import Model, require_model
from ..core.structure import Array
from ..core.validate import interval, unknown_name, whole_number
from .equilibria import equilibrium_at, require_same_total, steady_structure
from .faces import Face
from .search import Solver, communities, is_near

UNSTEADY = "no stable equilibrium"

# Of the grid's intervals along each side: how many get a full search at their ends, and how many
# are looked into even if their corners agree.
_SEARCHED, _VISITED = 4, 16


@dataclass(frozen=True, eq=False)
class RegimeMap:
    """`regimes[j, i]` says what is stable where the two `parameters` are `x[i]` and `y[j]`.

    A regime reads like "N + P", or "N + P or N + P + Z" where the start decides between two
    stable equilibria, or "no stable equilibrium".
    """

    model: Model
    parameters: tuple[str, str]
    x: Array
    y: Array
    regimes: NDArray[np.str_]

    def __repr__(self) -> str:
        found = "; ".join(np.unique(self.regimes))
        return f"<RegimeMap of {type(self.model).__name__} in {' and '.join(self.parameters)}: {found}>"


def regime_map(
    model: Model,
    x: str,
    x_span: tuple[float, float],
    y: str,
    y_span: tuple[float, float],
    *,
    total: float | None = None,
    detail: int = 3,
) -> RegimeMap:
    """Find the stable equilibria while the parameters `x` and `y` run over their spans.

    Either may be "total" in a closed model, which otherwise needs `total`. The grid starts with 16
    intervals a side, and they are halved `detail` times along the borders between regimes.

    >>> plot(regime_map(model, "h", (0, 0.7), "n0", (0.1, 3)))
    """
    require_model(model)
    if x == y:
        raise ValueError(f"Give two different parameters, not {x!r} twice.")
    intervals = _VISITED * 2 ** whole_number("detail", detail, 0, 6)
    axes = {x: interval(x, x_span), y: interval(y, y_span)}
    known = [name for name, value in model.parameters.items() if isinstance(value, float)]
    for name in axes.keys() - {*known, "total"}:
        raise ValueError(unknown_name("continuous parameter", name, [*known, "total"]))
    if "total" in axes.keys() - set(known) and total is not None:
        raise ValueError("The total cannot be both varied and fixed. Leave total= out.")
    ticks = {name: np.linspace(*span, intervals + 1) for name, span in axes.items()}
    with np.errstate(all="ignore"):
        regimes = _Survey(model, ticks, total).regimes(intervals)
    return RegimeMap(model, (x, y), ticks[x], ticks[y], regimes)


Node = tuple[int, int]
Found = list[tuple[Face, Array]]


class _Survey:
    """A full search is slow, so most nodes start from the equilibria of the nodes around them."""

    def __init__(self, model: Model, ticks: dict[str, Array], total: float | None) -> None:
        self.model, self.ticks, self.total = model, ticks, total
        middle = len(next(iter(ticks.values()))) // 2
        self.shape = steady_structure(*self.setting((middle, middle)))
        require_same_total(self.shape, self.setting((middle + 1,) * 2)[0], " or ".join(ticks))
        self.found: dict[Node, Found] = {}
        self.labels: dict[Node, str] = {}

    def setting(self, node: Node) -> tuple[Model, float | None]:
        values = {
            name: float(self.ticks[name][i]) for name, i in zip(self.ticks, node, strict=True)
        }
        total = self.total if "total" in self.model.parameters else values.pop("total", self.total)
        return self.model.replace(**values), total

    def regimes(self, intervals: int) -> NDArray[np.str_]:
        width = intervals // _SEARCHED
        for i, j in product(range(0, intervals + 1, width), repeat=2):
            model, total = self.setting((i, j))
            searched = communities(self.shape.at(model, total))
            found = [(face, state) for face, states, _ in searched for state in states]
            self.record((i, j), model, found)
        grid = np.empty((intervals + 1, intervals + 1), dtype=object)
        cells = list(product(range(0, intervals, width), range(0, intervals, width)))
        while cells:
            half = width // 2
            divided: list[Node] = []
            for i, j in cells:
                corners = list(product((i, i + width), (j, j + width)))
                grid[j : j + width + 1, i : i + width + 1] = self.labels[i, j]
                nodes = list(product((i, i + half, i + width), (j, j + half, j + width)))
                agree = len({self.labels[node] for node in nodes if node in self.labels}) == 1
                if half and (width > intervals // _VISITED or not agree):
                    seeds = [seed for corner in corners for seed in self.found[corner]]
                    for node in nodes:
                        if node not in self.found:
                            self.follow(node, seeds)
                    divided += product((i, i + half), (j, j + half))
            cells, width = divided, half
        for (i, j), label in self.labels.items():
            grid[j, i] = label
        return grid.astype(str)

    def follow(self, node: Node, seeds: Found) -> None:
        model, total = self.setting(node)
        tried: Found = []
        found: Found = []
        for face, seed in seeds:
            if any(is_near(seed, other, 0.1, face.shape.fine) for other in _of(face, tried)):
                continue
            tried.append((face, seed))
            if (state := Solver(face, model, total).root_from(seed, _of(face, found))) is not None:
                found.append((face, state))
        self.record(node, model, found)

    def record(self, node: Node, model: Model, found: Found) -> None:
        stable = [face for face, state in found if equilibrium_at(model, state, face.shape).stable]
        names = [
            " + ".join(model.states[i] for i in face.free) or "nothing"
            for face in sorted(stable, key=lambda face: (-len(face.absent), sorted(face.absent)))
        ]
        self.found[node], self.labels[node] = found, " or ".join(names) or UNSTEADY


def _of(face: Face, found: Found) -> list[Array]:
    return [state for other, state in found if other.absent == face.absent]
