"""Following a model's equilibria as one parameter changes."""

from collections import Counter, deque
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..core.model import Model, require_model, unchecked
from ..core.structure import Array
from ..core.validate import interval, number, unknown_name, warn
from ..solvers.run import Snapshot
from .arclength import Curve, distance_to
from .diagram import Bifurcation, Branch, Diagram
from .equilibria import (
    equilibrium_at,
    line_cure,
    require_same_total,
    steady_structure,
    unforced_structure,
)
from .faces import Face, growth_per_head
from .search import communities
from .stability import Spectrum, eigenvalues, is_stable, neutral_band

# Where in the range to look for branches that are joined to no other.
_SEED_SHARES = (0.003, 0.21, 0.43, 0.61, 0.79, 0.997)
_LONGEST_STEP = 0.01


def bifurcations(
    model: Model, parameter: str, span: tuple[float, float], *, total: float | None = None
) -> Diagram:
    """Follow every branch of equilibria while `parameter` runs over `span`.

    `parameter` is one of the model's, or "total" for a closed model; otherwise a closed model
    needs `total`. Branches are followed round folds and onto those that they cross.

    >>> diagram = bifurcations(model, "total", (0.05, 5))
    >>> [(point.kind, point.value) for point in diagram.points]
    """
    require_model(model)
    low, high = interval(parameter, span)
    if parameter == "total" and "total" not in model.parameters:
        if total is not None:
            raise ValueError("The total cannot be both varied and fixed. Leave total= out.")
        if unforced_structure(model).weights is None:
            raise ValueError(
                f"{type(model).__name__}'s start does not set its total. Vary a parameter "
                f"instead: {', '.join(model.parameters)}."
            )
        number("The lowest total", low, 0.0)
    else:
        known = [name for name, value in model.parameters.items() if isinstance(value, float)]
        if parameter not in known:
            raise ValueError(unknown_name("continuous parameter", parameter, [*known, "total"]))
        for end in (low, high):
            model.replace(**{parameter: end})
    with np.errstate(all="ignore"):
        return Tracer(model, parameter, low, high, total).diagram()


class Tracer:
    """A point is a community's unknowns over their `scales`, then the share of the range."""

    def __init__(
        self,
        model: Model,
        parameter: str,
        low: float,
        high: float,
        total: float | None,
        through: tuple[Array, float] | None = None,
    ) -> None:
        """`through`, a state with every population and the parameter's value, picks one branch."""
        self.one_branch = through is not None
        self.model, self.parameter, self.total = model, parameter, total
        self.low, self.high = low, high
        self.decades = np.log10(high / low) if 0 < 200 * low < high else 0.0
        self.shape = steady_structure(*self.setting(0.43))
        require_same_total(self.shape, self.setting(0.79)[0], parameter)
        if len(self.shape.totals) > 1:
            raise ValueError(f"The equilibria form lines, not points. {line_cure(self.shape)}")
        seeds = [(frozenset(), through[0], self.share(through[1]))] if through else self.seeds()
        sizes = np.abs([state for _, state, _ in seeds] or [self.shape.sizes]).max(axis=0)
        self.scales = np.where(sizes > 1e-7 * self.shape.fine, sizes, self.shape.sizes)
        self.waiting = deque(
            (face := Face(self.shape, absent), self.point(face, state, share))
            for absent, state, share in seeds
        )
        self.traced: list[tuple[Face, Array]] = []
        self.points: list[Bifurcation] = []

    def seeds(self) -> list[tuple[frozenset[int], Array, float]]:
        """The absent populations, the state and the share of equilibria across the range."""
        seeds, lines = [], Counter[frozenset[int]]()
        for share in _SEED_SHARES:
            shape = self.shape.at(*self.setting(share))
            self.shape.fine[:] = np.minimum(self.shape.fine, shape.fine)
            for face, isolated, on_a_line in communities(shape):
                seeds += [(face.absent, state, share) for state in isolated]
                lines[face.absent] += bool(on_a_line)
        if max(lines.values(), default=0) > 1:
            warn(f"Some equilibria form a line, and are not shown. {line_cure(self.shape)}")
        return sorted(seeds, key=lambda seed: (-len(seed[0]), sorted(seed[0])))

    def value(self, share: float) -> float:
        if self.decades:
            return float(self.low * 10 ** (share * self.decades))
        return float(self.low + share * (self.high - self.low))

    def share(self, value: float) -> float:
        if self.decades:
            return float(np.log10(value / self.low) / self.decades)
        return (value - self.low) / (self.high - self.low)

    def setting(self, share: float) -> tuple[Model, float | None]:
        if self.parameter not in vars(self.model):
            return self.model, self.value(share)
        return unchecked(self.model, self.parameter, self.value(share)), self.total

    def point(self, face: Face, state: Array, share: float) -> Array:
        return np.append((state / self.scales)[face.free], share)

    def state(self, face: Face, point: Array) -> Array:
        return face.state(point[:-1]) * self.scales

    def spectrum(self, face: Face, point: Array) -> Spectrum:
        model = self.setting(min(max(point[-1], 0.0), 1.0))[0]
        return eigenvalues(model, self.state(face, point), self.shape)

    def curve(self, face: Face) -> Curve:
        scales = self.scales[face.free]

        def residual(point: Array) -> Array:
            return face.residual(*self.setting(point[-1]), point[:-1] * scales)

        def inside(point: Array) -> float:
            room = face.margin(self.setting(point[-1])[0], self.state(face, point), self.scales)
            return min(room + 1e-12, point[-1], 1 - point[-1])

        def longest_step(point: Array, tangent: Array) -> float:
            step = _LONGEST_STEP
            if self.low >= 0 and not self.decades:  # the low end needs short steps in the parameter
                near_zero = max(0.1 * self.value(point[-1]) / (self.high - self.low), 1e-5)
                step = min(step, near_zero / max(abs(tangent[-1]), 1e-9))
            return step * max(1.0, np.abs(point).max()) ** 2

        fine = np.minimum(self.shape.fine[face.free] / scales, 1.0)
        return Curve(residual, inside, longest_step, np.append(fine, 1.0))

    def diagram(self) -> Diagram:
        branches: list[Branch] = []
        while self.waiting and not (self.one_branch and branches):
            face, seed = self.waiting.popleft()
            if any(f == face and distance_to(line, seed) < 5e-4 for f, line in self.traced):
                continue
            curve = self.curve(face)
            line = self.trace(curve, seed)
            if len(line) > 1:
                self.traced.append((face, np.array(line)))
                branches.append(self.branch(face, curve, line))
        points = sorted(self.points, key=lambda point: point.value)
        return Diagram(self.model, self.parameter, (self.low, self.high), points, branches)

    def trace(self, curve: Curve, seed: Array) -> list[Array]:
        tangent = curve.directions(seed)[-1]
        tangent = tangent if tangent[-1] >= 0 else -tangent
        onward, finished = curve.follow(seed, tangent)
        closed = len(onward) > 1 and onward[-1] is seed
        back, finished_back = ([seed], True) if closed else curve.follow(seed, -tangent)
        for end, done in ((onward[-1], finished), (back[-1], finished_back)):
            if not done:
                warn(
                    f"A branch could not be followed past {self.parameter} = "
                    f"{self.value(end[-1]):.6g}, so the diagram is incomplete. The rates may "
                    "have a kink there; try a range on either side."
                )
        line = [*back[:0:-1], *onward]
        return [line[0], *(b for a, b in pairwise(line) if np.abs(b - a).max() > 1e-9)]

    def branch(self, face: Face, curve: Curve, line: list[Array]) -> Branch:
        rows = [(line[0], self.spectrum(face, line[0]))]
        for before, after in pairwise(line):
            spectra = rows[-1][1], self.spectrum(face, after)
            for point in self.crossings(face, curve, before, after, spectra):
                rows.append((point, self.spectrum(face, point)))
            rows.append((after, spectra[1]))
        states = self.shape.feasible(np.array([self.state(face, point) for point, _ in rows]).T)
        values = np.array([self.value(point[-1]) for point, _ in rows]).clip(self.low, self.high)
        varied = self.model
        if self.parameter in vars(varied):
            varied = unchecked(varied, self.parameter, values)  # type: ignore[arg-type]
        return Branch(
            values,
            np.array([is_stable(spectrum) for _, spectrum in rows]),
            Snapshot(varied, dict(zip(self.model.states, states, strict=True))),
            np.array([self.spirals_out(face, *row) for row in rows]),
        )

    def invasion_rate(self, face: Face, point: Array, index: int) -> float:
        model, rare = self.setting(point[-1])[0], 1e-6 * self.shape.fine[index]
        return growth_per_head(model, self.state(face, point), index, rare)

    def spirals_out(self, face: Face, point: Array, spectrum: Spectrum) -> bool:
        """Unstable as inside a cycle: growing disturbances come in pairs, and none is an invader."""
        count = len(_growing(spectrum))
        paired = count > 0 and count % 2 == 0
        return paired and all(self.invasion_rate(face, point, i) < 0 for i in face.absent)

    def crossings(
        self, face: Face, curve: Curve, before: Array, after: Array, spectra: tuple[Spectrum, ...]
    ) -> list[Array]:
        """Find and record where eigenvalues cross the imaginary axis between two neighbours."""
        if np.isnan(np.concatenate(spectra)).any():
            return []
        counts = sorted(len(_growing(spectrum)) for spectrum in spectra)
        found: list[Array] = []
        for rank in range(*counts):
            # The real part of a given rank is continuous, even where eigenvalues swap places.
            def growth(point: Array, rank: int = rank) -> float:
                spectrum = self.spectrum(face, point)
                return float(spectrum[min(rank, len(spectrum) - 1)].real)

            ends = growth(before), growth(after)
            if ends[0] * ends[1] < 0:
                point = curve.locate(growth, before, after)
            else:
                point = before if abs(ends[0]) < abs(ends[1]) else after
            if 1e-7 < point[-1] < 1 - 1e-7 and not any(
                np.allclose(point, p, 0, 1e-7) for p in found
            ):
                found.append(point)
                self.record(face, curve, point, rank, (before, after))
        inner = [point for point in found if point is not before and point is not after]
        return sorted(inner, key=lambda point: float(np.linalg.norm(point - before)))

    def record(
        self, face: Face, curve: Curve, point: Array, rank: int, around: tuple[Array, Array]
    ) -> None:
        model, state = self.setting(point[-1])[0], self.shape.feasible(self.state(face, point))
        here = equilibrium_at(model, state, self.shape)
        frequency = abs(here.eigenvalues[rank].imag)
        if frequency > 1e-4 * np.abs(here.eigenvalues).max():
            kind, period = "hopf", float(2 * np.pi / frequency)
        else:
            kind, period = self.meet_branch(face, curve, point, around), None
        new = Bifurcation(kind, self.value(point[-1]), here.state, period, rank == 0)
        for index, old in enumerate(self.points):
            apart = np.abs(np.array([*old.state.values()]) - state) / self.scales
            if abs(self.share(old.value) - point[-1]) < 1e-5 and apart.max() < 1e-3:
                self.points[index] = replace(
                    old, changes_stability=old.changes_stability or not rank
                )
                return
        self.points.append(new)

    def meet_branch(
        self, face: Face, curve: Curve, point: Array, around: tuple[Array, Array]
    ) -> str:
        """Name a zero eigenvalue's bifurcation, and queue the branch that crosses there."""
        state = self.state(face, point)
        for i in self.shape.populations:
            if i in face.absent:
                rates = [self.invasion_rate(face, p, i) for p in (point, *around)]
                crosses = abs(rates[0]) < 1e-3 * abs(rates[2] - rates[1])
            else:
                crosses = state[i] < 1e-8 * self.scales[i]
            if crosses:
                other = replace(face, absent=face.absent ^ {i})
                self.waiting.appendleft((other, self.point(other, state, point[-1])))
                return "transcritical"
        chord = around[1] - around[0]
        tangents = [curve.directions(p)[-1] for p in around]
        if np.prod([tangent[-1] * (tangent @ chord) for tangent in tangents]) < 0:
            return "fold"
        plane = curve.directions(point)[-2:]
        along = plane @ chord
        across = (along[1] * plane[0] - along[0] * plane[1]) / np.linalg.norm(along)
        seed = curve.correct(point + 2e-3 * across, across)
        if seed is not None and curve.inside(seed) > 0:
            self.waiting.appendleft((face, seed))
        return "transcritical"


def _growing(spectrum: Spectrum) -> Spectrum:
    return spectrum[spectrum.real > neutral_band(spectrum)]
