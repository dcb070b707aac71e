"""The open, harvested model of Pal, Chatterjee and Venturino (2017). Days and mg/ml."""

import math

from ...core.model import Model, Rates, State, parameter
from ..responses import monod, sigmoid


class HarvestedNPZ(Model):
    """Nutrient, phytoplankton and harvested zooplankton in water that is flushed with nutrient::

        N' = dilution (n0 - N) - alpha1 u P + mu3 P + mu4 Z        u = N / (k1 + N)
        P' = alpha2 u P - gamma1 g Z - mu1 P                       g = P² / (k2² + P²)
        Z' = gamma2 g Z - mu2 Z - h Z / (effort + Z)

    Defaults, as published: n0 = 2, k1 = k2 = 0.3 and effort = 1 mg/ml; dilution = 0.5,
    alpha1 = 1.6, alpha2 = 1.2, gamma1 = 1, gamma2 = 0.9, mu1 = 0.6, mu2 = 0.4 and
    mu3 = mu4 = 0.1 /day; h = 0.4 mg/ml/day.

    Extra food that lets phytoplankton grow at the rate r lowers `mu1` by r, even below zero.
    """

    states = ("N", "P", "Z")
    unit = "mg/ml"
    time_unit = "days"
    equations = (
        r"dN/dt = D(N_0 - N) - \alpha_1 uP + \mu_3 P + \mu_4 Z",
        r"dP/dt = \alpha_2 uP - \gamma_1 gZ - \mu_1 P",
        r"dZ/dt = \gamma_2 gZ - \mu_2 Z - \frac{hZ}{E + Z}",
        r"u = \frac{N}{K_1 + N}",
        r"g = \frac{P^2}{K_2^2 + P^2}",
    )

    n0: float = parameter(2.0, "N_0", "nutrient in the inflow", "mg/ml")
    dilution: float = parameter(0.5, "D", "rate of water exchange", "1/day")
    alpha1: float = parameter(1.6, r"\alpha_1", "top uptake rate", "1/day")
    alpha2: float = parameter(1.2, r"\alpha_2", "top growth rate of phytoplankton", "1/day")
    gamma1: float = parameter(1.0, r"\gamma_1", "top grazing rate", "1/day")
    gamma2: float = parameter(0.9, r"\gamma_2", "top growth rate of zooplankton", "1/day")
    mu1: float = parameter(0.6, r"\mu_1", "net phytoplankton mortality", "1/day", low=-math.inf)
    mu2: float = parameter(0.4, r"\mu_2", "zooplankton mortality", "1/day")
    mu3: float = parameter(0.1, r"\mu_3", "recycling from phytoplankton", "1/day")
    mu4: float = parameter(0.1, r"\mu_4", "recycling from zooplankton", "1/day")
    k1: float = parameter(0.3, "K_1", "half-saturation of uptake", "mg/ml", positive=True)
    k2: float = parameter(0.3, "K_2", "half-saturation of grazing", "mg/ml", positive=True)
    h: float = parameter(0.4, "h", "top harvest", "mg/ml/day")
    effort: float = parameter(1.0, "E", "half-saturation of harvest", "mg/ml", positive=True)

    def rates(self, t: float, state: State) -> Rates:
        N, P, Z = state
        uptake = monod(N, P, self.k1)  # u P
        grazing = sigmoid(P, Z, self.k2)  # g Z
        harvest = monod(Z, self.h, self.effort)
        return (
            self.dilution * (self.n0 - N) - self.alpha1 * uptake + self.mu3 * P + self.mu4 * Z,
            self.alpha2 * uptake - self.gamma1 * grazing - self.mu1 * P,
            self.gamma2 * grazing - self.mu2 * Z - harvest,
        )

    def r0(self) -> float:
        """Gain over loss for rare phytoplankton in empty water. They invade if it is above 1."""
        return _gain_over_loss(monod(self.n0, self.alpha2, self.k1), self.mu1)

    def r1(self) -> float:
        """Gain over loss for rare zooplankton in an ungrazed bloom. They invade if it is above 1."""
        gain = sigmoid(self._ungrazed_phytoplankton(), self.gamma2, self.k2)
        return _gain_over_loss(gain, self.mu2 + self.h / self.effort)

    def _ungrazed_phytoplankton(self) -> float:
        if self.r0() <= 1:
            raise ValueError(
                f"R1 needs a bloom for zooplankton to invade, but R0 = {self.r0():.4g} is not "
                "above 1. Raise n0 or alpha2, or lower mu1."
            )
        if self.mu1 <= 0 or self.alpha1 * self.mu1 <= self.mu3 * self.alpha2:
            raise ValueError(
                "R1 needs a steady bloom, but without grazers these phytoplankton never settle: "
                "they recycle all that they take up. Raise mu1, or lower mu3."
            )
        nutrient = self.mu1 * self.k1 / (self.alpha2 - self.mu1)
        net_uptake = self.alpha1 * self.mu1 / self.alpha2 - self.mu3
        return self.dilution * (self.n0 - nutrient) / net_uptake


def _gain_over_loss(gain: float, loss: float) -> float:
    if loss > 0:
        return gain / loss
    return math.inf if gain > loss else 1.0
