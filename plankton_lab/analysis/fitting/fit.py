"""`fit`: the parameters with which a model comes closest to observations."""

import warnings
from collections.abc import Callable, Collection, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ...core.model import Model, describe, require_model
from ...core.validate import unknown_name, whole_number
from ...solvers.inputs import require_states
from ...solvers.run import Run, SolverError
from .misfit import Misfit
from .observations import Observations
from .result import Fit, summarised
from .search import Cube, Residuals, descend, search


def fit(
    model: Model,
    start: Mapping[str, Any],
    data: Observations,
    parameters: Mapping[str, tuple[float, float]],
    *,
    seed: int = 0,
    starts: int = 16,
    observe: Mapping[str, Callable[[Run], Any]] | None = None,
    log: bool | Collection[str] = True,
    progress: bool = True,
    **options: Any,
) -> Fit:
    """Find the `parameters`, each within its (lowest, highest), that best match `data`.

    >>> result = fit(model, start, data, parameters={"r_m": (0.1, 5), "xi": (0.01, 1)})
    >>> result.model, result.parameters, result.rms, result.intervals

    The model runs from `start` at time 0. A state named in `parameters` has its start fitted.
    Each series is compared with the state or derived amount of its name, or with a function of the
    run: `observe={"Chl": lambda run: 1.6 * run["P"]}`. The misfit is the root mean square of
    ln(model / observed). For signed states, with `log=False`, or for series not listed in
    `log=["P"]`, it takes differences, in standard deviations of each series.

    Of the `starts` searches, one begins at the model's own values and the rest at points spread
    over the bounds by `seed`. Other `options`, such as `t_start`, go to `simulate`.
    A parameter on its bound, or one that the data do not identify, gives a warning.
    """
    require_model(model)
    require_states(model, start)
    if not isinstance(data, Observations):
        raise TypeError("Give the data as plab.Observations(t, P=...), or from read_observations.")
    own = {**start, **model.parameters}
    cube = _cube(model, own, parameters)
    misfit = Misfit(model, start, data, observe or {}, log, options)
    if misfit.count <= len(parameters):
        raise ValueError(
            f"{misfit.count} usable value(s) cannot fix {len(parameters)} parameter(s) and their "
            "intervals. Fit fewer, or give more data."
        )
    with warnings.catch_warnings(action="ignore"):
        early = Misfit(model, start, data[: 1 + len(data) // 3], observe or {}, log, options)
    points = cube.spread(whole_number("starts", starts), whole_number("seed", seed, 0), own)

    def on_cube(misfit: Misfit, **settings: Any) -> Residuals:
        return lambda point: misfit.tried(cube.values(point), **settings)

    rough = {"tolerance": 1e-5}
    if all(on_cube(misfit, **rough)(point) is None for point in points):
        rough = {}  # a solver with fixed steps takes no tolerance
    first = on_cube(early, **rough) if early.count > 2 * len(parameters) else None
    ends = search(on_cube(misfit, **rough), first, points, progress)
    if ends[0][0] == np.inf:
        raise SolverError(f"The model ran at none of the starting points. {misfit.failure}")
    _, best = descend(on_cube(misfit), ends[0][1], 1e-8)
    result = summarised(misfit, cube, best, ends)
    if result.warnings:
        warnings.warn("\n".join(result.warnings), stacklevel=2)
    return result


def _cube(model: Model, own: Mapping[str, Any], parameters: Any) -> Cube:
    if not isinstance(parameters, Mapping) or not parameters:
        example = next(iter(model.parameters), "rate")
        raise TypeError(f'Name what to fit, with bounds: parameters={{"{example}": (0.1, 5)}}.')
    for name in parameters.keys() - own.keys():
        raise ValueError(unknown_name("parameter or state", name, own))
    cube = Cube(parameters)
    for name, (low, high) in cube.bounds.items():
        about = describe(model, name) if name in model.parameters else None
        if not isinstance(own[name], Real) or isinstance(own[name], bool) or about and about.whole:
            raise ValueError(f"{name} is not one number that varies smoothly. Leave it out.")
        if about:
            about.checked(name, high)
            about.checked(name, low or 1e-300 * high)  # the search never quite reaches a bound
    return cube
