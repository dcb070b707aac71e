"""When each population emerges, if the year is long compared with the plankton's lives.

The year is then a string of equilibria with sudden changes between them. In each, a rare
population's logarithm changes at a constant rate, and over a year the changes must cancel.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

# Growth per head of each population (inner key) in each phase of the year (outer key).
RateTable = Mapping[str, Mapping[str, float]]


class Grazer(NamedTuple):
    """A grazer that catches attack P / (1 + saturation P), and grows on a share of the catch."""

    attack: float
    saturation: float
    efficiency: float
    mortality: float

    def growth(self, food: float) -> float:
        return self.efficiency * self.attack * food / (1 + self.saturation * food) - self.mortality

    def break_even(self) -> float:
        return self.mortality / (self.efficiency * self.attack - self.saturation * self.mortality)


def emergence(rates: RateTable, season: float) -> dict[str, float]:
    """The time of year at which each lasting population emerges, earliest first."""
    spring, winter = rates["empty"]["P"], rates["winter"]["P"]
    if spring * season + winter * (1 - season) <= 0:
        return {}
    bloom = -winter * (1 - season) / spring
    waits = _grazer_waits(rates, fed=season - bloom)
    return {"P": bloom} | {name: bloom + wait for name, wait in waits.items()}


def climbs(rates: RateTable, season: float) -> dict[str, float]:
    """How far each logarithm rises from New Year to its peak, divided by the period."""
    times = emergence(rates, season)
    phases = ["empty", *("P" if name == "P" else f"P+{name}" for name in times)]
    lengths = np.diff([0.0, *times.values(), season])
    return {
        name: float(np.cumsum(lengths * [rates[phase][name] for phase in phases]).max(initial=0.0))
        for name in rates["winter"]
    }


def _grazer_waits(rates: RateTable, fed: float) -> dict[str, float]:
    """How long after the bloom each lasting grazer emerges, if there is food for `fed` years."""
    feast = rates["P"]
    debt = {name: -rate * (1 - fed) for name, rate in rates["winter"].items() if name != "P"}
    alone = {name: debt[name] / feast[name] for name in debt if feast[name] * fed > debt[name]}
    if len(alone) < 2:
        return alone

    def invades(rare: str, resident: str) -> bool:
        wait, under_rival = alone[resident], rates[f"P+{resident}"][rare]
        return feast[rare] * wait + under_rival * (fed - wait) - debt[rare] > 1e-12 * feast[rare]

    first, second = sorted(alone, key=alone.__getitem__)
    first_invades, second_invades = invades(first, second), invades(second, first)
    if first_invades != second_invades:
        winner = first if first_invades else second
        return {winner: alone[winner]}
    if not first_invades:  # type II grazers cannot shut each other out, so these are twins
        return alone
    decline, rise = rates[f"P+{second}"][first], rates[f"P+{first}"][second]
    waits = np.linalg.solve(
        [[feast[first], -decline], [feast[second] - rise, rise]],
        [debt[first] - decline * fed, debt[second]],
    )
    return dict(zip((first, second), waits.tolist(), strict=True))
