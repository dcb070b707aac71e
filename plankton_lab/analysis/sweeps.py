"""One measurement over a grid of values, on all cores."""

import itertools
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from typing import Any

import numpy as np

from ..core.structure import Array
from ..core.validate import fits_in_memory


def sweep(measure: Callable[..., Any], /, *, progress: bool = True, **values: Any) -> Array:
    """Call `measure` with every combination of the named values, and show a progress bar.

    The result has one axis for each name, in the order given, then those of what `measure`
    returns. The calls share all cores as threads, if there are any. That speeds up a compiled loop
    that lets other threads run, such as the lattice's, but not plain Python.

    >>> def grazers(xi, N):
    ...     return simulate(model.replace(xi=xi), {"N": N, "P": 0.1, "Z": 0.1}, 100).final["Z"]
    >>> sweep(grazers, xi=[0.1, 0.2], N=[0.5, 1.0, 2.0]).shape
    (2, 3)
    """
    from tqdm import tqdm

    if not callable(measure) or not values:
        raise TypeError(
            "Give a function and the values of its arguments, as in sweep(measure, f=[0.1, 0.2])."
        )
    for name, given in values.items():
        if np.ndim(given) != 1 or not len(given):
            raise ValueError(f"Give {name} as a list of values, such as {name}=[0.1, 0.2].")
    shape = tuple(len(given) for given in values.values())
    count = int(np.prod(shape, dtype=float))
    cases = (dict(zip(values, case, strict=True)) for case in itertools.product(*values.values()))
    # A notebook paints stderr red, and a widget bar would not survive saving.
    stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr
    unwatched = type("Bar", (tqdm,), {"monitor_interval": 0})  # tqdm's monitor is a thread
    bar = unwatched(
        total=count, file=stream, disable=not progress, unit="run", ncols=80, miniters=1
    )
    with bar, closing(_in_threads(measure, cases)) as results:
        for index, result in enumerate(results):
            if index == 0:
                fits_in_memory(count * result.size, "Return less from each call, or sweep less.")
                table = np.empty((count, *result.shape))
            if result.shape != table.shape[1:]:
                raise ValueError(
                    f"The function must always return the same shape, but it gave "
                    f"{table.shape[1:]} and then {result.shape}. In simulate, fix times=[...]."
                )
            table[index] = result
            bar.update()
    return table.reshape(shape + table.shape[1:])


def _in_threads(measure: Callable[..., Any], cases: Iterator[dict[str, Any]]) -> Any:
    """The results in order. Few calls wait at once, so an error or an interrupt ends it soon."""
    try:
        threading.Thread().start()
    except RuntimeError:  # there are no threads in a browser
        yield from (_measured(measure, case) for case in cases)
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(cores)
    waiting: deque[Future[Array]] = deque()
    try:
        for case in cases:
            waiting.append(pool.submit(_measured, measure, case))
            if len(waiting) > 4 * (cores or 1):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _measured(measure: Callable[..., Any], case: dict[str, Any]) -> Array:
    try:
        result = measure(**case)
    except Exception as error:
        error.add_note(f"In the sweep, at {', '.join(f'{k} = {v}' for k, v in case.items())}.")
        raise
    if not isinstance(result, float | int | np.generic | np.ndarray | list | tuple) or (
        np.asarray(result).dtype.kind not in "fiub"
    ):
        raise TypeError(
            f'The function must return real numbers, such as run.final["h"], not {result!r}.'
        )
    return np.asarray(result, dtype=float)
