"""A mixed layer under the seasons: EMPOWER-1.0 of Anderson et al. (2015), GMD 8:2231."""

import math

from scipy.optimize import brentq

from ..core.forcing import Forcing
from ..core.model import Model, Rates, State, parameter
from ..core.validate import number

_MID_MONTHS = [(month + 0.5) * 365 / 12 for month in range(12)]
_MIXED_LAYER = Forcing(_MID_MONTHS, [250, 400, 500, 400, 50, 30, 25, 25, 30, 50, 90, 150])
_TEMPERATURE = Forcing(_MID_MONTHS, [12, 12, 12, 12, 13, 15, 17, 18, 17, 16, 14, 13])
_AMOUNT, _RATE = "mmol N/m³", "1/day"


class SlabNPZD(Model):
    """Nutrient, phytoplankton, zooplankton and detritus in a mixed layer of depth H(t)::

        N' = M (n_deep + n_slope H - N) - U + beta (1 - k_nz) (G_P + G_D) + m_d D
        P' = U - G_P - m_p P - m_p2 P² - M P
        Z' = beta k_nz (G_P + G_D) - m_z Z - m_z2 Z² - M Z
        D' = m_p P + m_p2 P² + m_z Z + (1 - beta) (G_P + G_D) - G_D - m_d D - (M + v_d / H) D

    with M = (w_mix + max(H', 0)) / H, U = J P N / (k_n + N) and J from `light_growth`. The biology
    is the paper's for station Biotrans. The station is an idealised one at 47° N. For another, give
    its `latitude`, and its `mixed_layer` and `temperature` as a `Forcing` or a number each.
    Time is in days from New Year.
    """

    states = ("N", "P", "Z", "D")
    unit, time_unit = _AMOUNT, "days"
    equations = (
        r"dN/dt = M(N_0 + aH - N) - U + \beta(1 - k_{NZ})(G_P + G_D) + m_D D",
        r"dP/dt = U - G_P - m_P P - m_{P2} P^2 - MP",
        r"dZ/dt = \beta k_{NZ}(G_P + G_D) - m_Z Z - m_{Z2} Z^2 - MZ",
        r"dD/dt = m_P P + m_{P2} P^2 + m_Z Z + (1 - \beta)(G_P + G_D) - G_D - (m_D + M + v_D/H) D",
        r"M = \frac{w + \max(dH/dt, 0)}{H}",
        r"U = J \frac{N}{k_N + N} P",
        r"(G_P, G_D) = \frac{I_{\max} Z\,(\phi_P P^2, \phi_D D^2)}{k_Z^2 + \phi_P P^2 + \phi_D D^2}",
    )

    mixed_layer: Forcing = parameter(_MIXED_LAYER, "H", "depth of the layer", "m", positive=True)
    temperature: Forcing = parameter(_TEMPERATURE, "T", "temperature", "°C", low=-5.0, high=50.0)
    latitude: float = parameter(47.0, r"\varphi", "latitude", "° N", low=-90.0, high=90.0)
    clouds: float = parameter(6.0, "", "cloud cover", "oktas", high=8.0)
    n_deep: float = parameter(8.0, "N_0", "nutrient below the layer", _AMOUNT)
    n_slope: float = parameter(0.0, "a", "its rise with depth", "mmol N/m⁴")
    w_mix: float = parameter(0.13, "w", "mixing across the layer's base", "m/day")
    v_max: float = parameter(2.5, "", "top photosynthesis at 0 °C", "gC/gChl/h", positive=True)
    alpha: float = parameter(0.15, "", "photosynthesis in dim light", "gC/gChl/h per W/m²")
    c_to_chl: float = parameter(75.0, "", "carbon per chlorophyll", "g/g", positive=True)
    k_w: float = parameter(0.04, "k_w", "attenuation by water", "1/m", positive=True)
    k_c: float = parameter(0.03, "k_c", "attenuation by phytoplankton", "m²/mmol N")
    k_n: float = parameter(0.85, "k_N", "half-saturation of uptake", _AMOUNT, positive=True)
    m_p: float = parameter(0.015, "m_P", "phytoplankton mortality", _RATE)
    m_p2: float = parameter(0.025, "m_{P2}", "its rise with crowding", "m³/mmol N/day")
    i_max: float = parameter(1.0, r"I_{\max}", "top grazing rate", _RATE)
    k_z: float = parameter(0.6, "k_Z", "half-saturation of grazing", _AMOUNT, positive=True)
    phi_p: float = parameter(0.67, r"\phi_P", "preference for phytoplankton")
    phi_d: float = parameter(0.33, r"\phi_D", "preference for detritus")
    beta: float = parameter(0.69, r"\beta", "share of a meal that is absorbed", high=1.0)
    k_nz: float = parameter(0.75, "k_{NZ}", "share of that which becomes growth", high=1.0)
    m_z: float = parameter(0.02, "m_Z", "zooplankton mortality", _RATE)
    m_z2: float = parameter(0.34, "m_{Z2}", "loss to predators", "m³/mmol N/day")
    m_d: float = parameter(0.06, "m_D", "decay of detritus", _RATE)
    v_d: float = parameter(6.43, "v_D", "sinking speed of detritus", "m/day")

    def rates(self, t: float, state: State) -> Rates:
        N, P, Z, D = state
        H = self.mixed_layer(t)
        mixing = (self.w_mix + max(self.mixed_layer.slope(t), 0.0)) / H  # shoaling dilutes nothing
        uptake = self.light_growth(t, H, P) * N / (self.k_n + N) * P
        appetite = self.i_max * Z / (self.k_z**2 + self.phi_p * P**2 + self.phi_d * D**2)
        grazed_p, grazed_d = appetite * self.phi_p * P**2, appetite * self.phi_d * D**2
        absorbed = self.beta * (grazed_p + grazed_d)
        pellets = grazed_p + grazed_d - absorbed
        z_growth = self.k_nz * absorbed
        p_death = self.m_p * P + self.m_p2 * P**2
        z_death = self.m_z * Z
        decay = self.m_d * D
        return (
            mixing * (self.n_deep + self.n_slope * H - N) - uptake + absorbed - z_growth + decay,
            uptake - grazed_p - p_death - mixing * P,
            z_growth - z_death - self.m_z2 * Z**2 - mixing * Z,
            p_death + z_death + pellets - grazed_d - decay - (mixing + self.v_d / H) * D,
        )

    def sunlight(self, t: float) -> tuple[float, float]:
        """The usable light just below the surface at noon, in W/m², and the lit share of day `t`."""
        latitude = math.radians(self.latitude)
        declination = math.radians(23.45) * math.sin(2 * math.pi * (284 + t) / 365)
        lit = math.acos(min(max(-math.tan(latitude) * math.tan(declination), -1), 1)) / math.pi
        height = max(math.cos(latitude - declination), 0.0)
        in_space = 1368 * (1 + 0.033 * math.cos(2 * math.pi * t / 365))
        clear_sky = in_space * height**2 / (1.2 * height + 0.012 * (1 + height) + 0.0455)
        through_clouds = 1 - 0.62 * self.clouds / 8 + 0.0019 * math.degrees(math.asin(height))
        return 0.43 * 0.96 * clear_sky * through_clouds, lit

    def light_growth(self, t: float, H: float, P: float = 0.0) -> float:
        """J: growth per day with ample nutrient, averaged over day `t` and the top `H` metres."""
        noon, lit = self.sunlight(t)
        top = self.v_max * 1.066 ** self.temperature(t)
        surface, dimming = self.alpha * noon / top, (self.k_w + self.k_c * P) * H
        summed = _smith_integral(surface) - _smith_integral(surface * math.exp(-dimming))
        return 24 * top / self.c_to_chl * lit * summed / dimming

    def critical_depth(self, t: float, loss: float) -> float:
        """Sverdrup's depth, in m, at which `light_growth` equals `loss`. It is 0 if none does."""
        loss = number("loss", loss, positive=True)
        shallow, deep = 1e-6 / self.k_w, 100 / self.k_w
        if self.light_growth(t, shallow) <= loss:
            return 0.0
        limit = self.light_growth(t, deep) * deep / loss  # if the layer took up all the light
        return brentq(lambda H: self.light_growth(t, H) - loss, shallow, 2 * limit)


def _smith_integral(x: float) -> float:
    """Smith's curve, summed over a triangular day and over the depths below a light of `x`."""
    return math.asinh(x) - x / (1 + math.sqrt(1 + x * x))
