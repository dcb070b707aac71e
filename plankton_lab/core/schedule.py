"""Where a solver must stop, and how long its steps may be, so that it misses no forcing."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np

from .clock import Notes, watch
from .scales import GOLDEN, Array
from .validate import warn

# The rates at one fixed state, as a function of the time alone. It is also called with a `Clock`.
Drive = Callable[[Any], Any]

_FEWEST_SAMPLES, _USUAL_SAMPLES, _MOST_SAMPLES = 200, 2000, 50_000
_MOST_STOPS = 2_000_000


@dataclass(frozen=True)
class Schedule:
    """The `edges` of the stretches to solve one by one, and the `longest_step` within them."""

    edges: list[float]
    longest_step: float
    uses_time: bool

    @property
    def moments(self) -> list[float]:
        """A few dozen times at most, that show what the forcing does."""
        times = [t for a, b in pairwise(self.edges) for t in (a, (a + b) / 2)]
        return times[:12] + times[12 :: len(times) // 24 | 1] if self.uses_time else self.edges[:1]


def schedule(
    drives: Sequence[Drive],
    t_start: float,
    t_end: float,
    breaks: Sequence[float] = (),
    max_step: float | None = None,
) -> Schedule:
    """Plan a run. Of several `drives`, the first in which the forcing shows is used."""
    span, hair = t_end - t_start, 1e-12 * max(abs(t_start), abs(t_end))
    declared = sorted(t for t in breaks if t_start < t < t_end)
    stops, step, used, unseen = list[float](), span / 100, False, False
    for drive in drives if span else ():
        walk = list(islice(_walk(drive, t_start, t_end, 2 * hair), _MOST_STOPS))
        if len(walk) == _MOST_STOPS:
            raise ValueError(
                f"The forcing changes {_MOST_STOPS:,} times by t = {walk[-1][0]:g}. Run for a "
                "shorter time, or use its mean."
            )
        if not walk[0][1].used:
            continue
        used, stops = True, stops + [t for t, _ in walk[1:]]
        angles = [(t, *angle) for t, notes in walk for angle in notes.arguments]
        if not angles:
            break
        # A hundred samples for each radian of a sine, and four at least in a long run.
        radians = span * max(abs(speed) for *_, speed in angles)
        count = min(100 * radians, max(_USUAL_SAMPLES, 4 * radians), _MOST_SAMPLES)
        opaque = any(notes.opaque for _, notes in walk) and not declared and not max_step
        count = _USUAL_SAMPLES if opaque else _FEWEST_SAMPLES if declared else count
        crests = [t + (math.pi / 2 * (x // (math.pi / 2) + math.copysign(k, v)) - x) / v
                  for t, x, v in angles[:4] for k in range(5)]  # fmt: skip
        known = sorted(stops + declared)
        found = _sampled(drive, t_start, t_end, max(int(count), _FEWEST_SAMPLES), known, crests)
        if opaque and (found[0] < span / 100 if found[1] else may_hide_a_pulse(drive, t_start)):
            found = _sampled(drive, t_start, t_end, _MOST_SAMPLES, known, crests)
            unseen = not found[1]
        if found[1]:
            step, stops, unseen = found[0], stops + found[1], False
            break
    if unseen:
        warn(
            f"The rates use the time, but are the same at all {_MOST_SAMPLES:,} times that were "
            f"tried, so a pulse shorter than {span / _MOST_SAMPLES:.3g} may have been missed. Give "
            "max_step= its length, or list its times in a method breaks(self, t_end)."
        )
    edges, exact = [t_start], set(declared)
    for t in sorted(stops + declared):
        if edges[-1] + 4 * hair < t < t_end - 4 * hair:
            edges.append(t)
        elif t in exact and len(edges) > 1 and t < t_end - 4 * hair:
            edges[-1] = t
    return Schedule([*edges, t_end] if span else edges, min(step, max_step or step), used)


def telling_times(drive: Drive) -> list[float]:
    """Times from 0 on at which to compare the rates, to see any way in which they change."""
    if not (first := watch(drive, 1e-300)).used:
        return []
    near = list(islice(_walk(drive, 0.0, math.inf, 1e-300), 9000 if first.counted else 50))
    stops = {t + wait for t, notes in near for wait in [0.0, *notes.waits] if 0 <= wait < math.inf}
    pieces = pairwise([*sorted(stops), 2 * max(stops) + 1])
    shares = (0.01 * GOLDEN, GOLDEN, 1 - 1e-6 * GOLDEN)
    times = [a + share * (b - a) for a, b in pieces if b - a > 1e-7 * b for share in shares]
    times += [(math.pi / 2 * k - x) / v for x, v in near[0][1].arguments for k in range(-4, 5)]
    # Spread over every power of ten, in an order that meets a common forcing at once.
    count = 5000 if any(notes.opaque for _, notes in near) else 200
    times += [t / 4 + GOLDEN for t in range(16_000 * first.tabled)]
    return (10 ** (18 * (np.arange(1, count) * GOLDEN % 1) - 7)).tolist() + [*map(abs, times)]


def _walk(drive: Drive, t: float, t_end: float, hair: float) -> Iterator[tuple[float, Notes]]:
    """The start, then each time at which the rates turn a corner, with what they do after it."""
    while t < t_end:
        after = t + max(hair, 1e-12 * abs(t))
        notes = watch(drive, after)
        yield t, notes
        t = after + min((float(wait) for wait in notes.waits if wait >= 0), default=math.inf)


def may_hide_a_pulse(drive: Drive, t: float) -> bool:
    """Whether rates that seem constant look the time up in a way that cannot be followed."""
    if not (notes := watch(drive, t + 1e-9 * abs(t) + 1e-300)).opaque or notes.tabled:
        return notes.opaque
    try:  # if NaN for t makes NaN of the rates, a formula in t was merely multiplied by zero
        return bool(np.isfinite(drive(math.nan)).all())
    except Exception:  # a look-up, which has no entry for NaN
        return True


def _sampled(
    drive: Drive, t_start: float, t_end: float, count: int, stops: list[float], crests: list[float]
) -> tuple[float, list[float]]:
    """A step shorter than any pulse that the samples show, and the times of the rates' peaks."""
    span, share = t_end - t_start, np.linspace(0.0, 1.0, count + 2)[1:-1]
    spacing = span / count
    # The spacing drifts, so that it cannot keep time with a daily pulse.
    times = (t_start + span * (share + 0.1 * GOLDEN * share * (1 - share))).tolist()
    # A threshold on a sine makes a pulse about its crest, however short.
    times += [t + k * spacing for t in crests if t_start <= t <= t_end for k in (-1, 0, 1)]
    rows = rates_at(drive, times)  # where one is undefined, the run will say so
    swing = np.ptp(rows, axis=0)
    moving = np.flatnonzero(swing > 1e-12 * np.abs(rows).max(axis=0))
    if not moving.size:
        return spacing, []
    rows = rows[:, moving] / swing[moving]
    # A sample that stands out from both of its neighbours has met a pulse.
    middles = np.r_[1 : count - 1, count + 1 : len(times) : 3]
    rise, fall = rows[middles] - rows[middles - 1], rows[middles] - rows[middles + 1]
    heights = np.where(rise * fall > 0, np.minimum(np.abs(rise), np.abs(fall)), 0.0)
    if np.abs(np.diff(rows[:count], 4, axis=0)).max() < 1e-4 and heights.max() < 0.01:
        return span / 100, [t_start]
    spikes = np.flatnonzero(heights.max(axis=1) > 1e-4)
    spikes = spikes[np.argsort(-heights[spikes].max(axis=1))]
    step, offsets = (
        max(spacing, span / 2000) if stops else spacing,
        spacing * 0.5 ** np.arange(-1, 20),
    )
    for k in {*spikes[:8], *spikes[:: len(spikes) // 16 + 1]}:
        rate, t = moving[heights[k].argmax()], times[middles[k]]
        sides = [rates_at(drive, [t, *(t + way * offsets).tolist()])[:, rate] for way in (-1, 1)]
        drops = [np.abs(side[1:] - side[0]) for side in sides]
        if all(drop[0] > 1.4 * drop[1] for drop in drops):
            continue  # it goes on falling beyond its neighbours, so the samples resolve it
        gone = [drop > heights[k].max() * swing[rate] / 2 for drop in drops]
        before, after = (offsets[side].min(initial=spacing) for side in gone)
        if bisect_left(stops, t - before) == bisect_left(stops, t + after):  # no stop announces it
            step = min(step, float(before + after) / 3)
    return step, [times[k] for k in {*np.abs(rows - np.median(rows, axis=0)).argmax(axis=0)[:3]}]


def rates_at(drive: Drive, times: Sequence[float]) -> Array:
    """A row of rates for each time; NaN where they are undefined, as beyond a table's end."""
    rows: list[Any] = []
    with np.errstate(all="ignore"):
        for t in times:
            try:
                rows.append(drive(t))
            except (ArithmeticError, LookupError, TypeError, ValueError):
                rows.append(None)
    gap = np.full(np.shape(next((row for row in rows if row is not None), 0)), np.nan)
    return np.array([gap if row is None else row for row in rows], float).reshape(len(rows), -1)
