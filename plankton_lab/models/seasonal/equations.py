"""The seasonal lakes of Bjornstad and Dachevski (2005). Time is in years.

A year lasts `period` ticks, and every rate is per tick. The source names no unit for the tick or
for the resource.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from scipy.optimize import brentq
from scipy.special import expit

from ...analysis.yearly import first_new_year
from ...core.model import Model, Rates, State, parameter
from ...core.validate import fits_in_memory
from ...solvers.run import Snapshot
from .long_period import Grazer, climbs, emergence

_RATE, _AMOUNT, _RATE_PER_AMOUNT = "1/tick", "resource units", "1/tick/unit"
_FORCING = (
    r"f(R) = c_1 R \text{ (linear), or } v_R R/(R + k_R) \text{ (saturating)}",
    r"s(t) = 1 \text{ for the first share } p \text{ of each year, then } 0",
)


class _Seasonal(Model):
    """What both lakes share: the seasons, the phytoplankton and the long-period theory."""

    unit = _AMOUNT
    time_unit = "years"

    period: float = parameter(1250.0, "T", "length of the year", "ticks", positive=True)
    season: float = parameter(0.5, "p", "growing season", "share of the year", high=1.0)
    r_total: float = parameter(8.0, r"R_{\rm tot}", "total resource", _AMOUNT)
    switch: str = parameter(
        "abrupt", "", "how the season ends", choices=("abrupt", "arctan", "logistic")
    )
    steepness: float = parameter(1000.0, "", "of a smooth switch", "1/year", positive=True)
    uptake: str = parameter("linear", "", "form of uptake", choices=("linear", "saturating"))
    c1: float = parameter(0.7, "c_1", "slope of linear uptake", _RATE_PER_AMOUNT)
    v_r: float = parameter(11.2, "v_R", "top saturating uptake", _RATE)
    k_r: float = parameter(8.0, "k_R", "half-saturation of uptake", _AMOUNT, positive=True)
    m_p: float = parameter(1.1, "m_P", "phytoplankton mortality", _RATE, positive=True)

    @property
    def resolution(self) -> float:  # type: ignore[override]
        return 4 * self.period

    def availability(self, t: float) -> float:
        """s(t): the share of the resource that phytoplankton can use at time `t`, from 0 to 1."""
        overdue = t % 1 - self.season
        if self.switch == "abrupt":
            return 1.0 * (overdue < 0)
        if self.switch == "arctan":
            return 0.5 - math.atan(self.steepness * overdue) / math.pi
        return float(expit(-self.steepness * overdue))

    def rates(self, t: float, state: State) -> Rates:
        if self.switch == "abrupt":  # the usual case, spared a call
            return self._rates(state, 1.0 if t % 1 < self.season else 0.0)
        return self._rates(state, self.availability(t))

    def steady_rates(self, state: State) -> Rates:
        """The rates of the growing season."""
        return self._rates(state, 1.0)

    def derived(self, state: State) -> Mapping[str, Any]:
        return {"R": self.r_total - sum(state)}

    def breaks(self, t_end: float) -> Sequence[float]:
        if self.switch == "abrupt" and self.season in (0, 1):
            return ()
        fits_in_memory(30 * t_end, "Time is in years here: run for fewer of them.")
        return [year + day for year in range(math.ceil(t_end)) for day in (0.0, self.season)]

    def invasion_rates(self) -> dict[str, dict[str, float]]:
        """Each population's growth per head, per tick, in each phase that the year can hold.

        The phases are "winter", "empty" (the season before the bloom), "P", and "P+Z" and the
        like for each grazer that the bloom can feed. `invasion_rates()["P"]["Z"]` is the rate
        of Z among phytoplankton alone.
        """
        grazers = self._grazers()

        def phase(p_rate: float, food: float) -> dict[str, float]:
            return {"P": p_rate} | {name: z.growth(food) for name, z in grazers.items()}

        spring = self._growth(self.r_total) - self.m_p
        table = {"winter": phase(-self.m_p, 0.0), "empty": phase(spring, 0.0)}
        if spring > 0:
            table["P"] = phase(0.0, self.r_total - self._r_star())
            for name, grazer in grazers.items():
                if table["P"][name] > 0:
                    table[f"P+{name}"] = phase(0.0, grazer.break_even()) | {name: 0.0}
        return table

    def predicted_times(self) -> dict[str, float | None]:
        """The time of year at which each population emerges, or None if it dies out.

        This is the long-period theory. It takes the switch as abrupt, and each phase as resting
        at its equilibrium, which is only a rough guide for any of `cycling_grazers`.
        """
        return dict.fromkeys(self.states) | emergence(self.invasion_rates(), self.season)

    def regime(self) -> tuple[str, ...]:
        """The populations that return every year by `predicted_times`, in order of emergence."""
        return tuple(emergence(self.invasion_rates(), self.season))

    def cycling_grazers(self) -> tuple[str, ...]:
        """The grazers in `regime` that cycle with the phytoplankton instead of settling."""
        return tuple(name for name in self.regime()[1:] if self._cycles(self._grazers()[name]))

    def _cycles(self, grazer: Grazer) -> bool:
        """Whether the Jacobian of this grazer and its food has a positive trace at rest."""
        P = grazer.break_even()
        catch, rest = grazer.attack / (1 + grazer.saturation * P), self.r_total - P
        R = brentq(lambda R: self._growth(R) - self.m_p - catch * (rest - R), 0, rest)
        crowding = self.c1 if self.uptake == "linear" else self.v_r * self.k_r / (R + self.k_r) ** 2
        return (rest - R) * catch**2 * grazer.saturation / grazer.attack > crowding

    def _growth(self, R: Any) -> Any:
        if self.uptake == "linear":
            return self.c1 * R
        # A solver's trial step can overdraw R; abs keeps the curve's pole out of its way.
        return self.v_r * R / (abs(R) + self.k_r)

    def _r_star(self) -> float:
        if self.uptake == "linear":
            return self.m_p / self.c1
        return self.m_p * self.k_r / (self.v_r - self.m_p)

    def _rates(self, state: State, available: float) -> Rates:
        raise NotImplementedError

    def _grazers(self) -> dict[str, Grazer]:
        raise NotImplementedError


@first_new_year.register
def _predicted_new_year(lake: _Seasonal) -> Snapshot:
    """The state at New Year by the theory; a loser's lets it peak as a mere trace."""
    regime, total = lake.regime(), math.log(lake.r_total) if lake.r_total else -math.inf
    logs = {
        name: total - math.log(4 if name in regime else 1e4) - lake.period * climb
        for name, climb in climbs(lake.invasion_rates(), lake.season).items()
    }
    return Snapshot(lake, {name: math.exp(log) for name, log in logs.items()}, logs)


class SeasonalChain(_Seasonal):
    """Phytoplankton and one type I grazer, with a resource that is off in winter::

        P' = period P (s(t) f(R) - m_p - c2 Z)        R = r_total - P - Z
        Z' = period Z (c3 P - m_z)

    s is 1 for the first `season` of each year and then 0; `switch` can smooth its fall.
    f is c1 R, or v_r R / (R + k_r) with uptake="saturating".

    Defaults, as published: period = 1250, season = 0.5, r_total = 8, c1 = c3 = 0.7, c2 = 0.79,
    m_p = m_z = 1.1. Ours: v_r = 11.2 and k_r = 8, which give the same growth in an empty lake.
    """

    states = ("P", "Z")
    equations = (
        r"dP/dt = T P \left(s(t) f(R) - m_P - c_2 Z\right)",
        r"dZ/dt = T Z \left(c_3 P - m_Z\right)",
        r"R = R_{\rm tot} - P - Z",
        *_FORCING,
    )

    c2: float = parameter(0.79, "c_2", "loss to grazing", _RATE_PER_AMOUNT)
    c3: float = parameter(0.7, "c_3", "gain from grazing", _RATE_PER_AMOUNT)
    m_z: float = parameter(1.1, "m_Z", "zooplankton mortality", _RATE, positive=True)

    def validate(self) -> None:
        if self.c3 > self.c2:
            raise ValueError(
                f"c3 = {self.c3:g} is above c2 = {self.c2:g}, so zooplankton would gain more "
                "than the phytoplankton lose. Lower c3 or raise c2."
            )

    def _rates(self, state: State, available: float) -> Rates:
        P, Z = state
        growth = available * self._growth(self.r_total - P - Z)
        return (
            self.period * P * (growth - self.m_p - self.c2 * Z),
            self.period * Z * (self.c3 * P - self.m_z),
        )

    def _grazers(self) -> dict[str, Grazer]:
        return {"Z": Grazer(self.c2, 0.0, self.c3 / self.c2 if self.c2 else 0.0, self.m_z)}


class SeasonalWeb(_Seasonal):
    """The lake of `SeasonalChain` with two type II grazers::

        P'  = period (s(t) f(R) P - m_p P - g1 Z1 - g2 Z2)       R  = r_total - P - Z1 - Z2
        Zi' = period Zi (ei gi - m_zi)                           gi = vi P / (P + ki)

    Defaults, as published: period = 2900, season = 0.65, r_total = 17, c1 = 0.22, m_p = 0.14,
    v1 = v2 = 1, k1 = 3.9, k2 = 20, e1 = 0.3, e2 = 0.7, m_z1 = m_z2 = 0.1. They make Z2 the fast
    grower and Z1 the good competitor. Ours: v_r = 7.48 and k_r = 17.
    """

    states = ("P", "Z1", "Z2")
    equations = (
        r"dP/dt = T \left(s(t) f(R) P - m_P P - g_1 Z_1 - g_2 Z_2\right)",
        r"dZ_i/dt = T Z_i \left(e_i g_i - m_i\right)",
        r"g_i = v_i P/(P + k_i)",
        r"R = R_{\rm tot} - P - Z_1 - Z_2",
        *_FORCING,
    )

    period: float = parameter(2900.0, "T", "length of the year", "ticks", positive=True)
    season: float = parameter(0.65, "p", "growing season", "share of the year", high=1.0)
    r_total: float = parameter(17.0, r"R_{\rm tot}", "total resource", _AMOUNT)
    c1: float = parameter(0.22, "c_1", "slope of linear uptake", _RATE_PER_AMOUNT)
    v_r: float = parameter(7.48, "v_R", "top saturating uptake", _RATE)
    k_r: float = parameter(17.0, "k_R", "half-saturation of uptake", _AMOUNT, positive=True)
    m_p: float = parameter(0.14, "m_P", "phytoplankton mortality", _RATE, positive=True)
    v1: float = parameter(1.0, "v_1", "top grazing rate of Z1", _RATE)
    v2: float = parameter(1.0, "v_2", "top grazing rate of Z2", _RATE)
    k1: float = parameter(3.9, "k_1", "half-saturation of Z1", _AMOUNT, positive=True)
    k2: float = parameter(20.0, "k_2", "half-saturation of Z2", _AMOUNT, positive=True)
    e1: float = parameter(0.3, "e_1", "share of its catch that Z1 keeps", high=1.0)
    e2: float = parameter(0.7, "e_2", "share of its catch that Z2 keeps", high=1.0)
    m_z1: float = parameter(0.1, "m_1", "mortality of Z1", _RATE, positive=True)
    m_z2: float = parameter(0.1, "m_2", "mortality of Z2", _RATE, positive=True)

    def _rates(self, state: State, available: float) -> Rates:
        P, Z1, Z2 = state
        growth = available * self._growth(self.r_total - P - Z1 - Z2)
        g1, g2 = self.v1 * P / (P + self.k1), self.v2 * P / (P + self.k2)
        return (
            self.period * ((growth - self.m_p) * P - g1 * Z1 - g2 * Z2),
            self.period * Z1 * (self.e1 * g1 - self.m_z1),
            self.period * Z2 * (self.e2 * g2 - self.m_z2),
        )

    def _grazers(self) -> dict[str, Grazer]:
        return {
            "Z1": Grazer(self.v1 / self.k1, 1 / self.k1, self.e1, self.m_z1),
            "Z2": Grazer(self.v2 / self.k2, 1 / self.k2, self.e2, self.m_z2),
        }
