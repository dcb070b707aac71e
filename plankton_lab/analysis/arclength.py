"""Pseudo-arclength continuation: following the curve on which n equations in n + 1 unknowns hold.

Steps are taken along the curve, not along one unknown, so a fold is no obstacle. The unknowns
are scaled to be of order one, and the last is the parameter.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ..core.scales import Array, derivatives

_SHORTEST_STEP = 1e-9
_STRAIGHT_ENOUGH = np.cos(0.1)
_MOST_POINTS = 5000
_FAR_AWAY = 100.0


@dataclass(frozen=True)
class Curve:
    """The zeros of `residual`, as far as `inside` is not negative. `fine` is as in `derivatives`."""

    residual: Callable[[Array], Array]
    inside: Callable[[Array], float]
    longest_step: Callable[[Array, Array], float]
    fine: Array

    def _slopes(self, point: Array) -> tuple[Array, Array]:
        """The slopes of each equation, divided by the steepest of them, which is returned too."""
        slopes = derivatives(self.residual, point, self.fine).reshape(-1, len(point))
        if not np.isfinite(slopes).all():
            raise np.linalg.LinAlgError
        units = np.maximum(np.abs(slopes).max(axis=1), 1e-300)
        return slopes / units[:, None], units

    def directions(self, point: Array) -> Array:
        """Unit vectors, ending with the one along the curve; where curves cross, with two."""
        slopes = self._slopes(point)[0]
        return np.linalg.svd(slopes)[2] if slopes.size else np.ones((1, 1))

    def correct(self, guess: Array, normal: Array) -> Array | None:
        """The point of the curve in the plane through `guess` across `normal`, by Newton."""
        point = guess
        try:
            for _ in range(12):
                slopes, units = self._slopes(point)
                error = np.append(self.residual(point) / units, normal @ (point - guess))
                change = np.linalg.solve(np.vstack([slopes, normal]), error)
                point = point - change
                if (np.abs(change) < 1e-9 * np.maximum(np.abs(point), self.fine)).all():
                    return point
        except np.linalg.LinAlgError:
            pass
        return None

    def locate(self, test: Callable[[Array], float], before: Array, after: Array) -> Array:
        """The point between two neighbours at which `test` changes sign."""
        chord = after - before

        def at(share: float) -> Array:
            if share in (0.0, 1.0):
                return after if share else before
            guess = before + share * chord
            point = self.correct(guess, chord / np.linalg.norm(chord))
            return guess if point is None else point

        return at(brentq(lambda share: test(at(share)), 0.0, 1.0, xtol=1e-10))

    def follow(self, start: Array, tangent: Array) -> tuple[list[Array], bool]:
        """The points from `start` onward, and whether the curve's end was reached."""
        points, step = [start], self.longest_step(start, tangent) / 8
        while len(points) < _MOST_POINTS and step > _SHORTEST_STEP:
            here = points[-1]
            guess = here + step * tangent
            there = self.correct(guess, tangent)
            if there is None or np.linalg.norm(there - guess) > 0.1 * step:
                step /= 2
                continue
            ahead = self.directions(there)[-1]
            if abs(ahead @ tangent) < _STRAIGHT_ENOUGH:
                step /= 2
                continue
            if self.inside(there) < 0:
                if self.inside(here) > 0:
                    points.append(self.locate(self.inside, here, there))
                return points, True
            if len(points) > 10 and distance_to(np.array([here, there]), start) < 0.1 * step:
                return [*points, start], True
            points.append(there)
            if np.abs(there).max() > _FAR_AWAY:
                return points, True
            tangent = ahead * np.sign(ahead @ tangent)
            step = min(1.5 * step, self.longest_step(there, tangent))
        # Equations are often singular on the very edge, as when a rate reaches zero.
        return points, len(points) < _MOST_POINTS and self.inside(points[-1]) < 1e-4


def distance_to(polyline: Array, point: Array) -> float:
    """The distance from a point to the nearest of the segments that join the rows."""
    starts, chords = polyline[:-1], np.diff(polyline, axis=0)
    lengths = np.maximum((chords**2).sum(axis=1), 1e-300)
    shares = (((point - starts) * chords).sum(axis=1) / lengths).clip(0, 1)
    return float(np.linalg.norm(starts + shares[:, None] * chords - point, axis=1).min())
