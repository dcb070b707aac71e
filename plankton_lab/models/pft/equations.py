"""Two plankton functional types and their grazer, after Cropp and Norbury (2009).

The equations are our reconstruction from the paper's prose, and the parameter sets are ours.
"""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from ...core.model import Model, Rates, State, parameter
from ...core.validate import number
from ..responses import monod

TRAITS = (
    "mu2", "k1", "k2", "phi1", "phi2", "eps1", "eps2", "sigma1", "sigma2", "psi1", "psi2", "sigma_z"
)  # fmt: skip
_CASES = {
    "bona fide, steady":         (1.12, .78, .06, 0.9, 3.8, 0.4, 0.3, .18, .19, .36, .63, .26),
    "bona fide, cycling":        (1.48, .69, .06, 0.6, 3.3, 0.5, 2.2, .15, .16, .55, .45, .13),
    "pseudo, two steady states": (1.31, .09, .48, 3.4, 1.4, 2.2, 0.4, .07, .12, .58, .38, .31),
    "pseudo, steady or cycle":   (0.88, .76, .88, 2.3, 2.1, 2.6, 1.4, .10, .02, .58, .29, .17),
    "P1 always wins":            (0.54, .94, .96, 0.8, 2.4, 2.2, 2.8, .18, .08, .21, .24, .18),
    "P2 always wins":            (1.49, .78, .06, 2.6, 3.2, 1.2, 0.7, .16, .11, .48, .62, .27),
}  # fmt: skip
# An invasion rate this small is rounding error about zero, as between identical types.
_NEUTRAL = 1e-12


class PFT(Model):
    """Two phytoplankton that share one nutrient and one grazer::

        Pi' = Pi (mui N / (N + ki) - gi Z - sigmai)        gi = phii / (1 + epsi Pi)
        Z'  = Z (sum of (1 - psii) gi Pi - sigma_z)        N  = 1 - P1 - P2 - Z

    Amounts are shares of the total nitrogen, and time is scaled so that mu1 = 1. This is our
    reconstruction of the example in Cropp and Norbury (2009), with parameter sets of our own.
    `PFT.cases` names six of them, and `PFT.case(name)` makes one; the first is the default.

    `crowding1` and `crowding2` add a quadratic mortality, crowdingi Pi². Seasons multiply both
    top growth rates by 1 + amplitude sin(2 pi t / period); equilibria are those without them.
    """

    states = ("P1", "P2", "Z")
    unit = "share of total N"
    time_unit = "1/μ₁"
    equations = (
        r"dP_i/dt = P_i \left(s\,\mu_i \frac{N}{N + k_i} - g_i Z - \sigma_i - c_i P_i\right)",
        r"dZ/dt = Z \left((1 - \psi_1) g_1 P_1 + (1 - \psi_2) g_2 P_2 - \sigma_Z\right)",
        r"N = 1 - P_1 - P_2 - Z",
        r"g_i = \frac{\phi_i}{1 + \varepsilon_i P_i}",
        r"s = 1 + a \sin(2\pi t/T)",
        r"\mu_1 = 1 \quad \text{(our reconstruction, with our own values)}",
    )
    cases: ClassVar[tuple[str, ...]] = tuple(_CASES)

    mu2: float = parameter(1.12, r"\mu_2", "top growth rate of P2", "μ₁")
    k1: float = parameter(0.78, "k_1", "half-saturation of P1", "total N", positive=True)
    k2: float = parameter(0.06, "k_2", "half-saturation of P2", "total N", positive=True)
    phi1: float = parameter(0.9, r"\phi_1", "attack rate on P1", "μ₁/total N")
    phi2: float = parameter(3.8, r"\phi_2", "attack rate on P2", "μ₁/total N")
    eps1: float = parameter(0.4, r"\varepsilon_1", "saturation of grazing on P1", "1/total N")
    eps2: float = parameter(0.3, r"\varepsilon_2", "saturation of grazing on P2", "1/total N")
    sigma1: float = parameter(0.18, r"\sigma_1", "mortality of P1", "μ₁")
    sigma2: float = parameter(0.19, r"\sigma_2", "mortality of P2", "μ₁")
    psi1: float = parameter(0.36, r"\psi_1", "share of grazed P1 that is spilt", high=1.0)
    psi2: float = parameter(0.63, r"\psi_2", "share of grazed P2 that is spilt", high=1.0)
    sigma_z: float = parameter(0.26, r"\sigma_Z", "zooplankton mortality", "μ₁")
    crowding1: float = parameter(0.0, "c_1", "quadratic mortality of P1", "μ₁/total N")
    crowding2: float = parameter(0.0, "c_2", "quadratic mortality of P2", "μ₁/total N")
    amplitude: float = parameter(0.0, "a", "seasonal swing of growth", high=1.0)
    period: float = parameter(365.0, "T", "length of the year", "1/μ₁", positive=True)

    @classmethod
    def case(cls, name: str) -> Self:
        """One of the six communities in `PFT.cases`."""
        if name not in cls.cases:
            raise ValueError(
                f"There is no case {name!r}. Choose from: {', '.join(map(repr, cls.cases))}."
            )
        return cls(**dict(zip(TRAITS, _CASES[name], strict=True)))

    def rates(self, t: float, state: State) -> Rates:
        P1, P2, Z = state
        N = 1 - P1 - P2 - Z
        season = 1 + self.amplitude * math.sin(math.tau * t / self.period) if self.amplitude else 1
        g1 = self.phi1 / (1 + self.eps1 * P1)
        g2 = self.phi2 / (1 + self.eps2 * P2)
        death1 = self.sigma1 + self.crowding1 * P1
        death2 = self.sigma2 + self.crowding2 * P2
        return (
            P1 * (monod(N, season, self.k1) - g1 * Z - death1),
            P2 * (monod(N, season * self.mu2, self.k2) - g2 * Z - death2),
            Z * ((1 - self.psi1) * g1 * P1 + (1 - self.psi2) * g2 * P2 - self.sigma_z),
        )

    def steady_rates(self, state: State) -> Rates:
        return self.rates(0.0, state)  # at t = 0 the season is the year's average

    def derived(self, state: State) -> Mapping[str, Any]:
        return {"N": 1 - state[0] - state[1] - state[2]}

    def is_valid(self) -> bool:
        """Kolmogorov's test: each type can live alone (A, C) and can feed the grazer (D, F)."""
        return bool(face_rates(self)[2])

    def invasion_rates(self) -> tuple[float, float]:
        """(λ_D, λ_F): the growth per head of a rare P2 at D, and of a rare P1 at F.

        D is the equilibrium of P1 with the grazer, and F that of P2. Where one of them is
        unstable, the invader meets a cycle instead: see `mean_invasion_rate`.
        """
        if self.amplitude:
            raise ValueError(
                "With seasons the residents never rest at D or F. Use plab.mean_invasion_rate, "
                "or model.replace(amplitude=0) for the rates without seasons."
            )
        lambda_D, lambda_F, valid = face_rates(self)
        if not valid:
            point, i = ("F", 2) if grazed_state(self, 1)[3] else ("D", 1)
            raise ValueError(
                f"There is no point {point} to invade: P{i} alone cannot feed the grazer. Lower "
                f"sigma_z, sigma{i} or psi{i}, or raise phi{i}. model.is_valid() tests for this."
            )
        return float(lambda_D), float(lambda_F)

    def classify(self, rates: tuple[float, float] | None = None) -> str:
        """The paper's class: "bona fide", "pseudo" or "non-PFT".

        It is "invalid" if Kolmogorov's test fails, and "neutral" if an invasion rate is zero.
        Give `rates` to judge by others than those at D and F, such as averages over a cycle.
        """
        if not self.is_valid():
            return "invalid"
        if rates is not None and np.shape(rates) != (2,):
            raise TypeError(f"Give the two invasion rates as (lambda_D, lambda_F), not {rates!r}.")
        pair = self.invasion_rates() if rates is None else rates
        masks = class_masks(*(number("An invasion rate", rate) for rate in pair))
        return next(kind for kind, belongs in masks.items() if belongs)


# In the closed forms below, `p` is a PFT or anything with its parameters as arrays.


def grazed_state(p: Any, i: int) -> tuple[Any, Any, Any, Any]:
    """N, P and Z where type `i` lives alone with the grazer, and whether that is feasible."""
    mu = 1.0 if i == 1 else p.mu2
    k, phi, eps, sigma, psi, crowding = (
        getattr(p, f"{name}{i}") for name in ("k", "phi", "eps", "sigma", "psi", "crowding")
    )
    with np.errstate(all="ignore"):
        P = np.divide(p.sigma_z, (1 - psi) * phi - p.sigma_z * eps)
        g = phi / (1 + eps * P)
        # With Z = 1 - P - N, zero growth of P is the quadratic g N² + b N - k losses = 0.
        losses = g * (1 - P) + sigma + crowding * P
        b = mu - losses + g * k
        half_sum = (np.abs(b) + np.sqrt(b * b + 4 * g * k * losses)) / 2
        N = np.where(b > 0, k * losses / half_sum, half_sum / g)  # neither form cancels
        Z = 1 - P - N
        # Z > 0 means that P could grow here if ungrazed, so A or C is feasible too.
        return N, P, Z, (P > 0) & (P < 1) & (Z > 0)


def face_rates(p: Any) -> tuple[Any, Any, Any]:
    """λ_D, λ_F, and whether the set passes Kolmogorov's test, without which they mean nothing."""
    N_D, _, Z_D, has_D = grazed_state(p, 1)
    N_F, _, Z_F, has_F = grazed_state(p, 2)
    with np.errstate(all="ignore"):
        lambda_D = monod(N_D, p.mu2, p.k2) - p.phi2 * Z_D - p.sigma2
        lambda_F = monod(N_F, 1.0, p.k1) - p.phi1 * Z_F - p.sigma1
    return lambda_D, lambda_F, has_D & has_F


def class_masks(lambda_D: Any, lambda_F: Any) -> dict[str, Any]:
    """For each class, which pairs of invasion rates belong to it."""
    low, high = np.minimum(lambda_D, lambda_F), np.maximum(lambda_D, lambda_F)
    return {
        "bona fide": low > _NEUTRAL,
        "pseudo": high < -_NEUTRAL,
        "non-PFT": (low < -_NEUTRAL) & (high > _NEUTRAL),
        "neutral": (np.abs(low) <= _NEUTRAL) | (np.abs(high) <= _NEUTRAL),
    }
