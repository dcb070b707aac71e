"""Algae and rotifers in a flow-through vessel, in the units of Blasius et al. (2020)."""

from ..core.model import Model, Rates, State, parameter
from .responses import monod


class Chemostat(Model):
    """Nitrogen N (µmol/l), algae P (10⁶ cells/ml) and rotifers Z (per ml), in days::

        N' = dilution (n_in - N) - q_p U P           U = u_max N / (k_n + N)
        P' = (U - dilution) P - R Z / y_z            R = r_max P / (k_p + P)
        Z' = (R - m_z - dilution) Z

    The equations are ours, and the defaults are a first guess for `fit` to improve.
    """

    states = ("N", "P", "Z")
    time_unit = "days"
    equations = (
        r"dN/dt = D (N_{in} - N) - q_P UP",
        r"dP/dt = (U - D) P - RZ / y_Z",
        r"dZ/dt = (R - m_Z - D) Z",
        r"U = U_{\max}\frac{N}{k_N + N}",
        r"R = R_{\max}\frac{P}{k_P + P}",
    )

    dilution: float = parameter(0.55, "D", "dilution rate", "1/day")
    n_in: float = parameter(80.0, "N_{in}", "nitrogen in the inflow", "µmol/l")
    u_max: float = parameter(3.3, r"U_{\max}", "top growth rate of algae", "1/day")
    k_n: float = parameter(4.3, "k_N", "half-saturation of uptake", "µmol/l", positive=True)
    q_p: float = parameter(28.0, "q_P", "nitrogen in algae", "µmol per 10⁹ cells")
    r_max: float = parameter(2.25, r"R_{\max}", "top birth rate of rotifers", "1/day")
    k_p: float = parameter(0.5, "k_P", "half-saturation of grazing", "10⁶ cells/ml", positive=True)
    y_z: float = parameter(25.0, "y_Z", "yield of rotifers", "per 10⁶ cells", positive=True)
    m_z: float = parameter(0.15, "m_Z", "rotifer mortality", "1/day")

    def rates(self, t: float, state: State) -> Rates:
        N, P, Z = state
        growth = monod(N, self.u_max, self.k_n) * P
        births = monod(P, self.r_max, self.k_p) * Z
        return (
            self.dilution * (self.n_in - N) - self.q_p * growth,
            growth - self.dilution * P - births / self.y_z,
            births - (self.m_z + self.dilution) * Z,
        )
