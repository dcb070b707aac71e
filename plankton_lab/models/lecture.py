"""The closed nitrogen models of Choi (2025), "Ecosystem modeling III". Days and µM N."""

from ..core.model import Model, Rates, State, parameter
from .responses import ivlev, monod

_UPTAKE = r"U = U_{\max}\frac{N}{N + k_N}"


class _Lecture(Model):
    unit = "µM N"
    time_unit = "days"


class NP(_Lecture):
    """Nutrient and phytoplankton in a closed box::

        N' = -U P + sigma P        P' = U P - sigma P        U = u_max N / (N + k_n)

    Defaults: u_max = 1 /day, k_n = 1 µM N, sigma = 0.1 /day.
    """

    states = ("N", "P")
    equations = (r"dN/dt = -UP + \sigma P", r"dP/dt = UP - \sigma P", _UPTAKE)

    u_max: float = parameter(1.0, r"U_{\max}", "top uptake rate", "1/day")
    k_n: float = parameter(1.0, "k_N", "half-saturation of uptake", "µM N", positive=True)
    sigma: float = parameter(0.1, r"\sigma", "phytoplankton mortality", "1/day")

    def rates(self, t: float, state: State) -> Rates:
        N, P = state
        uptake = monod(N, self.u_max, self.k_n) * P
        death = self.sigma * P
        return -uptake + death, uptake - death


class NPZ(_Lecture):
    """Nutrient, phytoplankton and zooplankton in a closed box: the lecture's Lab 1::

        N' = -U P + sigma P + xi Z + gamma G Z       U = u_max N / (N + k_n)
        P' =  U P - sigma P - G Z                    G = r_m (1 - exp(-ivlev P))
        Z' = (1 - gamma) G Z - xi Z

    Defaults, as published: u_max = 1, sigma = 0.1, r_m = 0.5 and xi = 0.15 /day;
    k_n = 1 µM N; ivlev = 1 /µM N; gamma = 0.
    """

    states = ("N", "P", "Z")
    equations = (
        r"dN/dt = -UP + \sigma P + \xi Z + \gamma GZ",
        r"dP/dt = UP - \sigma P - GZ",
        r"dZ/dt = (1 - \gamma) GZ - \xi Z",
        _UPTAKE,
        r"G = R_m \left(1 - e^{-\Lambda P}\right)",
    )

    u_max: float = parameter(1.0, r"U_{\max}", "top uptake rate", "1/day")
    k_n: float = parameter(1.0, "k_N", "half-saturation of uptake", "µM N", positive=True)
    sigma: float = parameter(0.1, r"\sigma", "phytoplankton mortality", "1/day")
    r_m: float = parameter(0.5, "R_m", "top grazing rate", "1/day")
    xi: float = parameter(0.15, r"\xi", "zooplankton mortality", "1/day")
    ivlev: float = parameter(1.0, r"\Lambda", "Ivlev constant", "1/µM N")
    gamma: float = parameter(0.0, r"\gamma", "share of grazing that is spilt", high=1.0)

    def rates(self, t: float, state: State) -> Rates:
        N, P, Z = state
        uptake = monod(N, self.u_max, self.k_n) * P
        grazing = ivlev(P, self.r_m, self.ivlev) * Z
        spilt = self.gamma * grazing
        p_death = self.sigma * P
        z_death = self.xi * Z
        return (
            -uptake + p_death + z_death + spilt,
            uptake - p_death - grazing,
            grazing - spilt - z_death,
        )


class PreyAvoidance(_Lecture):
    """Two phytoplankton, of which only P1 is grazed: the lecture's Lab 2::

        N'  = -U1 P1 - U2 P2 + sigma1 P1 + sigma2 P2 + xi Z
        P1' = U1 P1 - sigma1 P1 - G Z                Ui = u_maxi N / (N + k_ni)
        P2' = U2 P2 - sigma2 P2                      G  = r_m (1 - exp(-ivlev P1))
        Z'  = G Z - xi Z

    The lecture gives no values. Ours are those of `NPZ` for P1 and Z, and a P2 that differs
    only in its slower uptake, u_max2 = 0.5 /day.
    """

    states = ("N", "P1", "P2", "Z")
    equations = (
        r"dN/dt = -U_1P_1 - U_2P_2 + \sigma_1 P_1 + \sigma_2 P_2 + \xi Z",
        r"dP_1/dt = U_1P_1 - \sigma_1 P_1 - GZ",
        r"dP_2/dt = U_2P_2 - \sigma_2 P_2",
        r"dZ/dt = GZ - \xi Z",
        r"U_i = U_{\max,i}\frac{N}{N + k_{N,i}}",
        r"G = R_m \left(1 - e^{-\Lambda P_1}\right)",
    )

    u_max1: float = parameter(1.0, r"U_{\max,1}", "top uptake rate of P1", "1/day")
    k_n1: float = parameter(1.0, "k_{N,1}", "half-saturation of P1", "µM N", positive=True)
    sigma1: float = parameter(0.1, r"\sigma_1", "mortality of P1", "1/day")
    u_max2: float = parameter(0.5, r"U_{\max,2}", "top uptake rate of P2", "1/day")
    k_n2: float = parameter(1.0, "k_{N,2}", "half-saturation of P2", "µM N", positive=True)
    sigma2: float = parameter(0.1, r"\sigma_2", "mortality of P2", "1/day")
    r_m: float = parameter(0.5, "R_m", "top grazing rate", "1/day")
    xi: float = parameter(0.15, r"\xi", "zooplankton mortality", "1/day")
    ivlev: float = parameter(1.0, r"\Lambda", "Ivlev constant", "1/µM N")

    def rates(self, t: float, state: State) -> Rates:
        N, P1, P2, Z = state
        uptake1 = monod(N, self.u_max1, self.k_n1) * P1
        uptake2 = monod(N, self.u_max2, self.k_n2) * P2
        grazing = ivlev(P1, self.r_m, self.ivlev) * Z
        death1 = self.sigma1 * P1
        death2 = self.sigma2 * P2
        z_death = self.xi * Z
        return (
            -uptake1 - uptake2 + death1 + death2 + z_death,
            uptake1 - death1 - grazing,
            uptake2 - death2,
            grazing - z_death,
        )
