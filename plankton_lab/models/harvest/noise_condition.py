"""The source's sufficient condition for stability under noise."""

from dataclasses import dataclass
from typing import Any

from ...analysis.mean_square import linearised
from ...solvers.noise import Strengths, strengths
from .equations import HarvestedNPZ


@dataclass(frozen=True)
class NoiseCondition:
    """A theorem's `clauses`, each true or false, with its `weights` and `variance_limits`."""

    clauses: dict[str, bool]
    weights: tuple[float, float]
    variance_limits: tuple[float, float, float]


def sufficient_noise_condition(
    model: HarvestedNPZ, sigma: Strengths, *, about: Any = None
) -> NoiseCondition:
    """Theorem 3 of Pal, Chatterjee and Venturino (2017), as printed, clause by clause.

    It bounds each sigma², and promises mean-square stability if every clause is true. The first
    never is, since more nutrient always speeds growth. `mean_square_exponent` is the exact test.
    """
    if not isinstance(model, HarvestedNPZ):
        raise TypeError(
            "This condition is for a HarvestedNPZ(). For other models use mean_square_exponent."
        )
    variances = strengths(model, sigma) ** 2
    matrix = linearised(model, about, None)
    (v11, v12, v13), (v21, v22, v23), (_, v32, v33) = matrix.tolist()
    divisor = v11 + v13 + v33 - v12 - v32
    w1, w2 = v21 / divisor, -(v11 + v13 + v33) / divisor
    limits = (
        -2 * v11,
        -2 * (v22 * (1 + w2) + v32 * w2) / (1 + w2),
        -2 * ((v13 + v23) * w1 + v33 * (w1 + w2)) / (w1 + w2),
    )
    # The left side of its inequality (18), written with the limits of its (19).
    product = (1 + w2) * (variances[1] - limits[1]) * (w1 + w2) * (variances[2] - limits[2])
    coupling = v12 * w1 + v22 * w2 + v23 * (1 + w2) + v32 * (w1 + w2) + v33 * w2
    clauses = {
        "every entry of the Jacobian is negative": bool((matrix < 0).all()),
        "both weights are positive": w1 > 0 and w2 > 0,
        "the coupling of P and Z is weak enough": bool(product > coupling**2),
    }
    for name, variance, limit in zip(model.states, variances, limits, strict=True):
        clauses[f"the noise on {name} is below its limit"] = bool(variance < limit)
    return NoiseCondition(clauses, (w1, w2), limits)
