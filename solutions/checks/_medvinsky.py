"""What the checks of labs 09 and 10 share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Away from the published r = a = b, so that one cannot pass for another.
RANGES = {"r": (3, 4), "a": (4.2, 5), "b": (5.2, 6), "m": (0.4, 0.55), "n": (0.3, 0.5)}


def random_model(kind: type, ranges: Any) -> Callable[[np.random.Generator], Any]:
    """An input that is a model, with these parameters drawn from their ranges."""
    return lambda rng: kind(**{name: round(rng.uniform(*span), 3) for name, span in ranges.items()})


def catch(model: Any, h: Any, f: Any) -> Any:
    """What the fish take in one unit of time."""
    return f * model.n * h**2 / (model.n**2 + h**2)
