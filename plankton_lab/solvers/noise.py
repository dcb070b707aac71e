"""Environmental noise: checking its strengths, and drawing it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.model import Model, require_model, require_stirred
from ..core.past import has_delay
from ..core.structure import Array
from ..core.validate import number
from .inputs import require_states

# One strength for every state, one each in the model's order, or one each by name.
Strengths = float | Sequence[float] | Mapping[str, float] | Array

_DRAWS_PER_BLOCK = 32_768  # few enough to stay in the processor's cache


def require_ordinary(model: Model, tool: str) -> None:
    """Raise unless the model's present state alone sets its rates."""
    require_model(model)
    require_stirred(model)
    if has_delay(model):
        raise ValueError(
            f"{tool} is for models without a delay, but this {type(model).__name__} has one. "
            "Set the delay to 0, or study the delayed model with simulate."
        )


def strengths(model: Model, sigma: Strengths) -> Array:
    """The strength of the noise on each state, in the model's order."""
    given: Any = sigma
    if isinstance(given, Mapping):
        require_states(model, given)
        given = [given[name] for name in model.states]
    elif np.ndim(given) == 0:
        given = [given] * len(model.states)
    if len(given) != len(model.states):
        raise ValueError(
            f"sigma must be one number, or one for each of {', '.join(model.states)}, but it "
            f"has {len(given)}. Give 0 for a state without noise."
        )
    named = zip(model.states, given, strict=True)
    return np.array([number(f"sigma for {name}", value, 0.0) for name, value in named])


def centre(model: Model, about: Any) -> Array:
    """The state at which the noise vanishes, from an equilibrium or from states by name."""
    state = getattr(about, "state", about)
    require_states(model, state)
    return np.array([number(f"about[{name!r}]", state[name]) for name in model.states])


def normal_draws(seed: int, shape: tuple[int, int]) -> Iterator[NDArray[np.float32]]:
    """An endless series of arrays of independent standard normal numbers.

    Drawing is the largest cost of an ensemble, and Box and Muller's method on whole arrays takes
    half the time of NumPy's `standard_normal`. Seven digits are plenty for a random kick; the
    radius starts from a double, so that the tails are not cut off.
    """
    rng = np.random.Generator(np.random.SFC64(seed))
    size = shape[0] * shape[1]
    pairs = size * max(1, _DRAWS_PER_BLOCK // (2 * size))
    while True:
        radius = np.sqrt(-2 * np.log((1 - rng.random(pairs)).astype(np.float32)))
        angle = rng.random(pairs, dtype=np.float32) * np.float32(2 * np.pi)
        yield from (radius * np.cos(angle)).reshape(-1, *shape)
        yield from (radius * np.sin(angle)).reshape(-1, *shape)
