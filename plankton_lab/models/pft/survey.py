"""A random survey of the PFT model's parameters, in constant memory."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
from numpy.typing import NDArray

from ...core.model import describe
from ...core.structure import Array
from ...core.validate import interval, unknown_name, whole_number
from .equations import PFT, class_masks, face_rates

Span = float | tuple[float, float]

# Each parameter's place here picks its random stream, so add new ones at the end.
BOX: dict[str, Span] = {
    "mu2": (0.5, 1.5),
    "k1": (0.05, 1.0), "k2": (0.05, 1.0),
    "phi1": (0.5, 4.0), "phi2": (0.5, 4.0),
    "eps1": (0.0, 3.0), "eps2": (0.0, 3.0),
    "sigma1": (0.01, 0.2), "sigma2": (0.01, 0.2),
    "psi1": (0.2, 0.7), "psi2": (0.2, 0.7),
    "sigma_z": (0.05, 0.4),
    "crowding1": 0.0, "crowding2": 0.0,
}  # fmt: skip
KINDS = tuple(class_masks(0.0, 0.0))
# Zero is an edge, so that no cell of the histogram straddles two classes.
RATE_EDGES = np.arange(-100, 61) / 40
_BATCH = 8192  # small enough for the arrays to stay in the processor's cache
_KEPT = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """The `counts` of each class among `n` sets drawn from a `box` of ranges."""

    n: int
    box: Mapping[str, Span]
    counts: Mapping[str, int]
    _kept: Mapping[str, Array]
    _histogram: NDArray[np.int64]

    @property
    def valid(self) -> int:
        """How many sets passed Kolmogorov's test."""
        return self.n - self.counts["invalid"]

    def share(self, kind: str) -> tuple[float, float]:
        """A class's share of the valid sets, and the standard error of that share."""
        hits = self.counts[_known(kind)]
        if not self.valid:
            raise ValueError("No set was valid. Draw more, or lower the range of sigma_z.")
        share = hits / self.valid
        return share, math.sqrt(share * (1 - share) / self.valid)

    def sets(self, kind: str) -> dict[str, Array]:
        """The first 20,000 sets of a class: an array for each parameter, lambda_D and lambda_F."""
        rows = self._kept[_known(kind)].copy()
        return dict(zip([*self.box, "lambda_D", "lambda_F"], rows, strict=True))

    def model(self, kind: str, index: int) -> PFT:
        """The model made from one of `sets(kind)`."""
        rows = self._kept[_known(kind)]
        if whole_number("index", index, 0) >= rows.shape[1]:
            raise IndexError(f"The survey holds {rows.shape[1]} {kind} sets, so none is {index}.")
        return PFT(**dict(zip(self.box, rows[:-2, int(index)], strict=True)))

    def __repr__(self) -> str:
        counts = ", ".join(f"{count:,} {kind}" for kind, count in self.counts.items() if count)
        return f"<Survey of {self.n:,} sets: {counts}>"


def _known(kind: str) -> str:
    if kind not in KINDS:
        raise ValueError(unknown_name("class of valid sets", kind, KINDS))
    return kind


def pft_survey(n: int, *, seed: int, **ranges: Span) -> Survey:
    """Draw `n` parameter sets for `PFT` uniformly from a box of our choosing, and classify them.

    `name=(lowest, highest)` changes a parameter's range, and `name=value` fixes it. With one
    `seed`, the other parameters keep their draws, and a longer survey extends a shorter one.

    >>> pft_survey(5_000_000, seed=1).share("bona fide")
    """
    n, box = whole_number("n", n), _checked_box(ranges)
    counts = dict.fromkeys(KINDS, 0)
    kept = {kind: np.empty((len(box) + 2, min(n, _KEPT))) for kind in KINDS}
    cells = len(RATE_EDGES) - 1
    histogram = np.zeros(cells * cells, dtype=np.int64)
    for sets in _batches(box, n, whole_number("seed", seed, 0)):
        lambda_D, lambda_F, valid = face_rates(SimpleNamespace(**sets))
        chosen = np.flatnonzero(valid)
        rates = lambda_D[chosen], lambda_F[chosen]
        histogram += np.bincount(_cell(rates[0]) * cells + _cell(rates[1]), minlength=cells**2)
        for kind, belongs in class_masks(*rates).items():
            if (held := counts[kind]) < _KEPT:
                new = chosen[belongs][: _KEPT - held]
                columns = (*sets.values(), lambda_D, lambda_F)
                kept[kind][:, held : held + len(new)] = [column[new] for column in columns]
            counts[kind] += int(np.count_nonzero(belongs))
    kept = {kind: rows[:, : counts[kind]] for kind, rows in kept.items()}
    counts["invalid"] = n - sum(counts.values())
    return Survey(n, box, counts, kept, histogram.reshape(cells, cells))


def _checked_box(ranges: Mapping[str, Span]) -> dict[str, Span]:
    box = dict(BOX)
    for name, span in ranges.items():
        if name not in BOX:
            raise ValueError(unknown_name("parameter to survey", name, BOX))
        about = describe(PFT(), name)
        if np.ndim(span):
            low, high = interval(name, span)
            box[name] = about.checked(name, low), about.checked(name, high)
        else:
            box[name] = about.checked(name, span)
    return box


def _batches(box: Mapping[str, Span], n: int, seed: int) -> Iterator[dict[str, Array]]:
    streams = np.random.default_rng(seed).spawn(len(box))
    for done in range(0, n, _BATCH):
        size = min(_BATCH, n - done)
        yield {
            name: stream.uniform(*span, size) if isinstance(span, tuple) else np.full(size, span)
            for (name, span), stream in zip(box.items(), streams, strict=True)
        }


def _cell(rates: Array) -> NDArray[np.intp]:
    """Each rate's place in the histogram. The outermost cells take in all that lies beyond."""
    places = (rates - RATE_EDGES[0]) / (RATE_EDGES[1] - RATE_EDGES[0])
    return places.clip(0, len(RATE_EDGES) - 2).astype(np.intp)
