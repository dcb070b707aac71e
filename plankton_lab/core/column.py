"""Models of a water column, in which each state is an array over depth."""

import math
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .model import Model, parameter, require_stirred
from .structure import Array
from .validate import number


def _depth(default: float) -> Any:
    return parameter(default, "", "depth of the floor", positive=True)


def _layers(default: int) -> Any:
    return parameter(default, "", "number of equal layers", low=2, whole=True)


class Column(Model):
    """The base of a model over depth. Each state is an array over equal layers, top first::

        class Sinker(plab.Column):
            states = ("P",)
            depth = 150.0
            layers = 75

            def rates(self, t, state):
                (P,) = state
                light = np.exp(-0.04 * self.z - 0.1 * self.above(P))
                return [(light - 0.1) * P + self.transport(P, 10.0, sinking=1.0)]

    `depth` and `layers` are parameters, both 100 unless given. A start is one number or one for
    each layer, and `run["P"]` has the shape (times, layers). `depth_unit` labels the axes.
    The layers are part of the answer: double them, and see that it stays.
    """

    depth_unit: ClassVar[str] = ""

    depth: float = _depth(100.0)
    layers: int = _layers(100)

    def __init_subclass__(cls) -> None:
        for name, declare in (("depth", _depth), ("layers", _layers)):
            if isinstance(value := vars(cls).get(name), int | float | np.number):
                setattr(cls, name, declare(value))  # type: ignore[arg-type]  # keeps its limits
        super().__init_subclass__()

    @property
    def dz(self) -> float:
        """The thickness of a layer."""
        return self.depth / self.layers

    @property
    def z(self) -> Array:
        """The depth of each layer's centre, positive downward."""
        return _centres(self.dz, self.layers)

    def above(self, u: ArrayLike) -> Array:
        """The integral of `u` from the surface to each centre, with half of that centre's layer."""
        u = self._profile(u)
        return (u.cumsum() - 0.5 * u) * self.dz

    def transport(
        self,
        u: ArrayLike,
        diffusivity: ArrayLike,
        sinking: ArrayLike = 0.0,
        bottom: float | None = None,
    ) -> Array:
        """The rate of change of `u` by mixing, and by sinking (negative for rising).

        Nothing crosses the surface. `bottom=None` closes the floor, also to sinking. A number holds
        `u` at that value on the floor itself, and lets what sinks there leave.

        `diffusivity` and `sinking` are each one number, one for each layer, or one for each face
        between layers (with or without the surface and the floor).
        """
        u, dz = self._profile(u), self.dz
        mixing, floor_mixing = self._at_faces("diffusivity", diffusivity)
        speed, floor_speed = self._at_faces("sinking", sinking)
        flux = np.zeros(len(u) + 1)  # downward, through each face
        flux[1:-1] = (u[:-1] - u[1:]) * (mixing / dz)
        varies, leaving = isinstance(speed, np.ndarray), u[-1]
        if varies or speed > 0:
            carried = _downstream_faces(u)
            flux[1:-1] += (np.maximum(speed, 0) if varies else speed) * carried[:-1]
            leaving = carried[-1]
        if varies or speed < 0:
            carried = _downstream_faces(u[::-1])[::-1]
            flux[1:-1] += (np.minimum(speed, 0) if varies else speed) * carried[1:]
        if bottom is not None:
            held = bottom if isinstance(bottom, float) else number("bottom", bottom)
            flux[-1] = _floor_flux(u[-1], leaving, held, 2 * floor_mixing / dz, floor_speed)
        return (flux[:-1] - flux[1:]) / dz

    def _profile(self, u: ArrayLike) -> Array:
        values = np.asarray(u, dtype=float)
        if not values.ndim:
            return np.full(self.layers, values)
        if values.shape != (self.layers,):
            raise ValueError(
                f"Give one state, with a value for each of the {self.layers} layers, not an array "
                f'of shape {values.shape}. The last profile of a run is run.final["P"].'
            )
        return values

    def _at_faces(self, name: str, given: Any) -> tuple[Any, float]:
        """A coefficient at the faces between layers, and at the floor."""
        mixes = name == "diffusivity"
        if isinstance(given, float) and (given >= 0 or not mixes):
            return given, given
        if not np.ndim(given):
            return (number(name, given, 0.0 if mixes else -math.inf),) * 2
        values, layers = np.asarray(given, dtype=float), self.layers
        if values.ndim > 1 or abs(len(values) - layers) > 1:
            raise ValueError(
                f"{name} must be one number, one for each of the {layers} layers or one for each "
                f"of their {layers + 1} faces, not an array of shape {values.shape}."
            )
        if mixes and values.min() < 0:
            raise ValueError(f"diffusivity must not be negative, but it falls to {values.min():g}.")
        if len(values) != layers:
            return values[1:-1] if len(values) > layers else values, values[-1]
        upper, lower = values[:-1], values[1:]
        if mixes:  # two half layers in series, so that a thermocline stays a barrier
            return 2 * upper * (lower / np.maximum(upper + lower, 1e-300)), values[-1]
        return (upper + lower) / 2, 1.5 * values[-1] - 0.5 * values[-2]


@require_stirred.register(Column)
def _refuse(model: Column) -> None:
    raise TypeError(
        f"This needs one number for each state, but {type(model).__name__} is a water column, with "
        "one for each layer. Run it with plab.simulate, and study the run or its final profiles."
    )


@lru_cache(maxsize=32)
def _centres(dz: float, layers: int) -> Array:
    centres = (np.arange(layers) + 0.5) * dz
    centres.flags.writeable = False
    return centres


def _downstream_faces(u: Array) -> Array:
    """The value that a flow along the array carries out of each layer.

    It is (-u[i-1] + 5 u[i] + 2 u[i+1]) / 6, of third order, wherever the profile is smooth.
    """
    steps = np.empty(len(u) + 1)
    steps[1:-1] = u[1:] - u[:-1]
    steps[0], steps[-1] = steps[1], steps[-2]
    correction = steps[:-1] / 6 + steps[1:] / 3
    # Beside a jump the formula would ripple. The slack leaves a smooth peak its full order.
    steps, size = np.abs(steps), np.abs(u)
    limit = 2 * np.minimum(steps[:-1], steps[1:]) + 0.01 * size
    if u.min() >= -1e-3 * u.max():  # an amount, not a signed state: an empty layer gives nothing
        limit = np.minimum(limit, size)
    return u + np.maximum(np.minimum(correction, limit), -limit)


def _floor_flux(last: float, leaving: float, held: float, exchange: float, speed: float) -> float:
    """The steady flux across the half layer above the floor (Scharfetter and Gummel's)."""
    peclet = abs(speed) / exchange if exchange else math.inf
    mixed = 1.0 if not peclet else peclet / math.expm1(peclet) if peclet < 700 else 0.0
    carried = held if speed < 0 else mixed * last + (1 - mixed) * leaving
    return speed * carried + mixed * exchange * (last - held)
