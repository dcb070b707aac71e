"""The deep chlorophyll maximum of Huisman et al. (2006), Nature 439:322."""

import math

import numpy as np

from ..core.column import Column
from ..core.model import Rates, State, parameter
from ..core.structure import Array


class DeepMaximum(Column):
    """Sinking phytoplankton, with light from above and nutrient from below::

        P_t = (mu - loss) P - sinking P_z + diffusivity P_zz
        N_t = (recycling loss - mu) P + diffusivity N_zz
        mu  = mu_max min(N / (k_n + N), I / (k_i + I))
        I   = i_in (1 - i_swing cos(2 pi t / 365)) exp(-k_w z - k_c (integral of P above z))

    No P crosses the surface or the floor, where N is held at `n_bottom`. The defaults are the
    paper's, in days, metres and mmol N/m³: its diffusivity of 1 cm²/s is 8.64 m²/day.
    """

    states = ("P", "N")
    unit, time_unit, depth_unit = "mmol N/m³", "days", "m"
    equations = (
        r"\partial_t P = (\mu - m) P - v\,\partial_z P + \kappa\,\partial_z^2 P",
        r"\partial_t N = (\varepsilon m - \mu) P + \kappa\,\partial_z^2 N",
        r"\mu = \mu_{\max} \min\left(\frac{N}{k_N + N}, \frac{I}{k_I + I}\right)",
        r"I = I_0 \left(1 - a \cos\frac{2\pi t}{365}\right) e^{-k_w z - k_c \int_0^z P\,dz}",
    )

    depth = 300.0
    layers = 300
    diffusivity: float = parameter(4.32, r"\kappa", "turbulent mixing", "m²/day")
    sinking: float = parameter(1.008, "v", "sinking speed", "m/day", low=-math.inf)
    mu_max: float = parameter(0.96, r"\mu_{\max}", "top growth rate", "1/day")
    loss: float = parameter(0.24, "m", "loss rate", "1/day")
    recycling: float = parameter(0.5, r"\varepsilon", "share of losses that dissolves", high=1.0)
    k_n: float = parameter(0.025, "k_N", "half-saturation for nutrient", "mmol N/m³", positive=True)
    n_bottom: float = parameter(10.0, "N_B", "nutrient at the floor", "mmol N/m³")
    i_in: float = parameter(600.0, "I_0", "mean light at the surface", "µmol photons/m²/s")
    i_swing: float = parameter(0.0, "a", "seasonal swing of the light", high=1.0)
    k_i: float = parameter(
        20.0, "k_I", "half-saturation for light", "µmol photons/m²/s", positive=True
    )
    k_w: float = parameter(0.045, "k_w", "attenuation by water", "1/m")
    k_c: float = parameter(0.6, "k_c", "attenuation by phytoplankton", "m²/mmol N")

    def light(self, t: float, P: Array) -> Array:
        """The light at each layer's centre, under the profile `P`."""
        surface = self.i_in * (1 - self.i_swing * math.cos(2 * math.pi * t / 365))
        return surface * np.exp(-self.k_w * self.z - self.k_c * self.above(P))

    def rates(self, t: float, state: State) -> Rates:
        P, N = state
        light = self.light(t, P)
        growth = self.mu_max * np.minimum(N / (self.k_n + N), light / (self.k_i + light)) * P
        lost = self.loss * P
        return (
            growth - lost + self.transport(P, self.diffusivity, self.sinking),
            self.recycling * lost
            - growth
            + self.transport(N, self.diffusivity, bottom=self.n_bottom),
        )
