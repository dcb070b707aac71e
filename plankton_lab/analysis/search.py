"""Searching each community for its equilibria, by a root-finder from many starts."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.optimize import root

from ..core.model import Model
from ..core.scales import derivatives, uneven
from ..core.structure import Array, Structure
from .faces import Face
from .stability import steady_rates

_GUESSES_PER_UNKNOWN = 36
# Where there are more communities of one size, they share the guesses of this many.
_FULL_SEARCHES = 12
_MOST_COMMUNITIES = 20_000


def communities(shape: Structure) -> Iterator[tuple[Face, list[Array], list[Array]]]:
    """Each community that may have any, the emptiest first, with what `solve_face` finds.

    Populations whose growth depends on fewer things than their number, such as two on one nutrient,
    rest together only by coincidence. If they do not, no community that holds them is searched.
    """
    everyone = frozenset(shape.populations)
    whole, state = Face(shape, frozenset()), np.array(uneven(shape.sizes.tolist()))
    with np.errstate(all="ignore"):
        needs = [
            derivatives(lambda x: whole.residual(shape.model, None, x), at, shape.fine) * at
            for at in (state, *_guesses(whole, 4))
        ]
    found: dict[frozenset[int], list[Array]] = {}
    level, searched = [frozenset[int]()], 0
    while level:
        if (searched := searched + len(level)) > _MOST_COMMUNITIES:
            raise ValueError(
                f"{len(everyone)} populations make too many communities to search. Use fewer, or "
                "simulate, and try each absent one with plab.invasion_rate."
            )
        for members in level:
            face, rows = Face(shape, everyone - members), sorted(members)
            tied = bool(rows) and all(_is_flat(need[rows]) for need in needs)
            effort = min(1.0, _FULL_SEARCHES / len(level)) ** 2 / (4 if tied else 1)
            near = [np.where(s == 0, state, s) for i in rows for s in found[members - {i}]][:2]
            isolated, on_a_line = solve_face(face, effort, near)
            if isolated or on_a_line or not tied:
                found[members] = isolated
                yield face, isolated, on_a_line
        larger = {
            (*sorted(members), i)
            for members in level
            if members in found
            for i in everyone
            if i > max(members, default=-1)
        }
        level = [
            frozenset(group)
            for group in sorted(larger, reverse=True)
            if all(frozenset(part) in found for part in combinations(group, len(group) - 1))
        ]


def solve_face(
    face: Face, effort: float = 1.0, near: list[Array] | None = None
) -> tuple[list[Array], list[Array]]:
    """One community's isolated equilibria, and those that lie on a line of equilibria."""
    shape, regular, singular = face.shape, list[Array](), list[Array]()
    if shape.weights is not None and not face.counted:
        return [], []
    count = round(effort * _GUESSES_PER_UNKNOWN * len(face.free)) or (1 if near else 2)
    solver = Solver(face, shape.model, shape.total)
    with np.errstate(all="ignore"):
        for guess in [*(near or ()), *_guesses(face, count)]:
            if (state := solver.root_from(guess, regular + singular)) is not None:
                (singular if solver.on_a_line else regular).append(state)
            if len(singular) > 1 and effort < 1:
                break
    if len(singular) == 1:
        regular.append(singular.pop())
    return sorted(regular, key=lambda state: (np.count_nonzero(state), *state)), singular


class Solver:
    """Finds one community's equilibria. Each equation is judged in its own units."""

    def __init__(self, face: Face, model: Model, total: float | None) -> None:
        self.face, self.model, self.total = face, model, total
        self.sizes, self.fine = face.shape.sizes, face.shape.fine
        self.units: Array | None = None
        self.on_a_line = False

    def residual(self, unknowns: Array) -> Array:
        return self.face.residual(self.model, self.total, unknowns)

    def slopes(self, unknowns: Array) -> Array:
        fine = self.fine[self.face.free]
        return derivatives(self.residual, unknowns, fine) * np.maximum(
            np.abs(unknowns), 1e-3 * fine
        )

    def root_from(self, guess: Array, known: list[Array]) -> Array | None:
        """The feasible equilibrium that is reached from `guess`, unless it is `known`."""
        face, unknowns = self.face, guess[self.face.free]
        if not face.free:
            is_defined = np.isfinite(steady_rates(self.model, face.state(unknowns))).all()
            return face.state(unknowns) if is_defined and not known else None
        if self.units is None:
            units = np.abs(self.slopes(self.sizes[face.free] * 0.77)).max(axis=1)
            self.units = np.where((units > 0) & (units < np.inf), units, 1.0)
        units, sizes = self.units, self.sizes[face.free]
        options = {"xtol": 1e-13, "maxfev": 40 * len(unknowns) + 40}
        result = root(lambda x: self.residual(x * sizes) / units, unknowns / sizes, options=options)
        state = face.state(result.x * sizes)
        if not (np.abs(result.fun).max() < 1e-4 and np.abs(result.x).max() < 1e12):
            return None
        if face.margin(self.model, state, self.sizes) < -1e-12:
            return None
        if (state[face.present] <= 1e-10 * self.fine[face.present]).any():
            return None  # it belongs to a smaller community
        if any(is_near(state, other, 1e-6, self.fine) for other in known):
            return None
        slopes = self.slopes(state[face.free])
        if not (np.abs(result.fun * units) <= 1e-8 * np.abs(slopes).max(axis=1)).all():
            return None
        self.on_a_line = _is_flat(slopes)
        # States that are empty only together, as the stages of a disease are, end as rounding.
        bare = np.where(np.abs(state) < 1e-12 * self.fine, 0.0, state)
        if np.abs(self.residual(bare[face.free]) / units).max() <= np.abs(result.fun).max() + 1e-16:
            state = bare
        return face.shape.feasible(state)


def is_near(state: Array, other: Array, share: float, fine: Array) -> bool:
    """Whether two states differ by less than this `share` in every entry."""
    return bool((np.abs(state - other) <= share * np.maximum(np.abs(other), 1e-2 * fine)).all())


def _is_flat(slopes: Array) -> bool:
    """Whether the rows depend on one another, whatever the units of the rows and the columns."""
    if not np.isfinite(slopes).all():
        return False
    rows = slopes / np.maximum(np.abs(slopes).max(axis=1, keepdims=True), 1e-300)
    return bool(np.linalg.svd(rows, compute_uv=False)[-1] < 1e-8)


def _guesses(face: Face, count: int) -> Array:
    """States from far below each one's lowest turn to above its highest, and near the typical."""
    shape, rng = face.shape, np.random.default_rng(0)
    size = len(shape.signed)
    strata = (
        rng.permuted(np.indices((count, size))[0], axis=0) + rng.random((count, size))
    ) / count
    low, high = np.minimum(shape.scales.reach[:2], shape.most) * [[0.01], [10]]
    guesses = shape.sizes * 10 ** (2 * strata - 1.4)
    guesses[1::2] = (low * (high / low) ** strata)[1::2]
    if shared := [i for i in face.counted if shape.most[i] < np.inf]:
        shares = 10 ** (-2.5 * strata[:, shared])
        filled = shape.most[shared] * shares / shares.sum(axis=1, keepdims=True)
        # One state takes up the total, where the others have scales of their own far below it.
        guesses[::2, shared] = filled[::2]
        rows = np.arange(1, count, 2)
        guesses[rows, rng.choice(shared, len(rows))] = np.nan
        guesses = np.where(np.isnan(guesses), 0.9 * shape.most, np.minimum(guesses, shape.most))
    return guesses * np.where(shape.signed, rng.choice([-1, 1], guesses.shape), 1)
