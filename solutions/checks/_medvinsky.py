"""What the checks of labs 09 and 10 share."""

from typing import Any

# Away from the published r = a = b, so that one cannot pass for another.
RANGES = {"r": (3, 4), "a": (4.2, 5), "b": (5.2, 6), "m": (0.4, 0.55), "n": (0.3, 0.5)}


def catch(model: Any, h: Any, f: Any) -> Any:
    """What the fish take in one unit of time."""
    return f * model.n * h**2 / (model.n**2 + h**2)
