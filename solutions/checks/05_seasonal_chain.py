"""Checks for 05_seasonal_chain."""

import math
from typing import Any

import numpy as np

from plankton_lab import NPZ, SeasonalChain, emergence_times, yearly_cycle
from plankton_lab.workbook.authoring import (
    Draw,
    Inputs,
    LabChecks,
    Parameters,
    Ranges,
    Trial,
    Wrong,
)

from ._lecture import NPZ_RANGES, NPZ_RATES, STATE_RANGES, agrees_and_conserves, ivlev, monod, pick


def _water(draw: Draw) -> dict[str, float]:
    return {
        "season": draw(0.6, 0.75),
        "r_total": draw(8.0, 11.0, 2),
        "m_p": draw(0.9, 1.3),
        "m_z": draw(0.9, 1.3),
        "days_late": draw(0.3, 2.0, 2),
    }


checks = LabChecks("05_seasonal_chain", _water)

# Every mix of these has a bloom and then grazers, with c3 below c2.
_LAKE: Ranges = {
    "period": (50, 2000),
    "season": (0.5, 0.7),
    "r_total": (9, 12),
    "c1": (0.6, 0.9),
    "c2": (0.8, 1.0),
    "c3": (0.6, 0.75),
    "m_p": (0.8, 1.2),
    "m_z": (0.8, 1.2),
}
_BY_HAND = {
    "period": 100.0, "season": 0.6, "r_total": 10.0,
    "c1": 0.5, "c2": 0.75, "c3": 0.5, "m_p": 1.0, "m_z": 1.5,
}  # fmt: skip
# A summer and a winter, in the first year and in the next.
_DATES = (0.25, 0.75, 1.25, 1.55)
_FIRST_YEAR_ONLY = (
    "Your lake has one growing season and then a winter without end. The switch must come on "
    "again every year: compare the time of year with `lake.season`."
)
_NO_WINTER = "Your switch is on all year. After `lake.season` there should be no uptake."
_NO_PERIOD = "Your rates are per tick. Time is in years here, and a year has `lake.period` ticks."
_NOT_A_SWITCH = (
    "Your switch takes values between 0 and 1. It should be exactly 1 in the growing season and "
    "0 in winter: use an `if`."
)
_HALF_A_YEAR = "Your season always lasts half a year. Use `lake.season`."
_LATE_SUMMER: Ranges = {"t": (1.52, 1.58), "season": (0.6, 0.7)}
# Enough draws that each season of the first and of later years is all but sure to be tried.
_DRAWS = 60


def _per_head(x: Inputs, P: float, Z: float, on: Any = None, R: Any = None) -> Any:
    on = x.t % 1 < x.season if on is None else on
    R = x.r_total - P - Z if R is None else R
    return x.period * np.array([on * x.c1 * R - x.m_p - x.c2 * Z, x.c3 * P - x.m_z])


@checks.exercise(
    "chain_rates",
    "A lake with seasons",
    hints=[
        "Work out two things before the rates: the free resource $R$, and the switch $s$.",
        "`t % 1` is the time of year. The switch is 1 if that is less than `lake.season`, else 0.",
        "Copy the two equations, with `lake.period` in front of each. The switch multiplies only "
        "$c_1 R$. End with `return dP, dZ`.",
    ],
    returns=("dP/dt", "dZ/dt"),
)
def _chain_rates(trial: Trial) -> None:
    def rates(x: Inputs, **changes: Any) -> Any:
        return _per_head(x, x.P, x.Z, **changes) * [x.P, x.Z]

    trial.agrees(
        rates,
        {"t": (0, 4), "P": (0.2, 4), "Z": (0.2, 3), **_LAKE},
        [
            (lambda x: rates(x, on=x.t < x.season), _FIRST_YEAR_ONLY),
            (lambda x: rates(x, on=True), _NO_WINTER),
            (lambda x: rates(x, on=x.t % 1 < 0.5), _HALF_A_YEAR),
            (lambda x: rates(x, on=x.t % 1), _NOT_A_SWITCH),
            (lambda x: rates(x, on=x.season), _NOT_A_SWITCH),
            (
                lambda x: rates(x, on=x.t % 1 >= x.season),
                "Your seasons are swapped. The year starts with the growing season.",
            ),
            (lambda x: rates(x) / x.period, _NO_PERIOD),
            (
                lambda x: rates(x, R=x.r_total),
                "Your resource never runs out. R is what the plankton leave of the total.",
            ),
            (
                lambda x: rates(x, R=x.r_total - x.P),
                "Your R is too large: the zooplankton hold part of the total too.",
            ),
            (
                lambda x: rates(x) * (x.t % 1 < x.season),
                "Your whole lake is frozen in winter. The switch stops uptake only.",
            ),
            (
                lambda x: rates(x) / [x.P, x.Z],
                "Those are rates per head. Multiply each by its own population.",
            ),
            (
                lambda x: rates(x) * [x.t % 1 < x.season, 1],
                "Your phytoplankton are frozen in winter. The switch stops uptake only: death and "
                "grazing go on.",
            ),
            (
                lambda x: rates(x) / x.period * x.t,
                "You multiply by the time t. The capital T in the equations is `lake.period`.",
            ),
        ],
        "P loses with `c2` and Z gains with `c3`. Each rate is the period, times the population, "
        "times its bracket.",
        answer=trial.with_parameters(_LAKE, "t", "P", "Z"),
        examples=[{"t": t, "P": 2.0, "Z": 4.0, **_BY_HAND} for t in _DATES],
        draws=_DRAWS,
        corners=[_LATE_SUMMER],
    )


@checks.exercise(
    "grazed_lake",
    "The grazed lake",
    hints=[
        "Start with the grazers' bracket. It holds only one unknown.",
        "Put that $P^*$ into the other bracket, and write $R$ out as $R_{\\rm tot} - P^* - Z^*$.",
        "You have $c_1(R_{\\rm tot} - P^* - Z^*) - m_P - c_2 Z^* = 0$. Gather both terms in $Z^*$ "
        "on one side, and divide.",
    ],
    returns=("P*", "Z*"),
)
def _grazed_lake(trial: Trial) -> None:
    def rest(x: Inputs, gain: float, crowding: float) -> list[float]:
        P = x.m_z / gain
        return [P, (x.c1 * (x.r_total - P) - x.m_p) / crowding]

    trial.agrees(
        lambda x: rest(x, x.c3, x.c1 + x.c2),
        _LAKE,
        [
            (
                lambda x: rest(x, x.c3, x.c2),
                "P* is right, but Z* is too large. Grazers also lock up resource: R depends on Z.",
            ),
            (
                lambda x: rest(x, x.c3, x.c1),
                "P* is right, but you leave the resource at R*. Grazed phytoplankton need more "
                "than that: their bracket also holds the loss to grazing.",
            ),
            (
                lambda x: [x.m_z / x.c3, (x.c1 * x.r_total - x.m_p) / (x.c1 + x.c2)],
                "P* is right, but your R is too large: the phytoplankton hold part of the total too.",
            ),
            (
                lambda x: rest(x, x.c2, x.c1 + x.c2),
                "Your grazers keep all that they catch. Their gain is set by `c3`, not `c2`.",
            ),
            (
                lambda x: rest(x, x.c3, x.c1 + x.c2)[::-1],
                "The values are right, but in the other order. Return P* first.",
            ),
        ],
        "Put your values into both brackets, with the switch on. Each should come to zero.",
        answer=trial.with_parameters(_LAKE),
        examples=[_BY_HAND],
    )


@checks.exercise(
    "log_rates",
    "The equations in logarithms",
    hints=[
        "Divide the equation for $dP/dt$ by $P$, on paper. What is left?",
        "The brackets still need $P$ and $Z$ themselves. Get them back with `np.exp`.",
        "It is exercise 1 with `P, Z = np.exp(x), np.exp(y)` as its first line, and without the "
        "factors $P$ and $Z$ in front of the brackets.",
    ],
    returns=("dx/dt|P|lnP|logP", "dy/dt|Z|lnZ|logZ"),
)
def _log_rates(trial: Trial) -> None:
    def rates(x: Inputs, **changes: Any) -> Any:
        return _per_head(x, math.exp(x.x), math.exp(x.y), **changes)

    answer = trial.with_parameters(_LAKE, "t", "x", "y")
    inputs = {"t": (0, 4), "x": (-3, 1.4), "y": (-3, 1), **_LAKE}
    trial.agrees(
        rates,
        inputs,
        [
            (
                lambda x: rates(x) * np.exp([x.x, x.y]),
                "Those are still dP/dt and dZ/dt. The rate of a logarithm is the growth per head.",
            ),
            (
                lambda x: rates(x) * [x.x, x.y],
                "Nothing takes the place of P and Z in front of the brackets. They cancel.",
            ),
            (
                lambda x: rates(x, R=x.r_total - x.x - x.y),
                "Your R takes the logarithms from the total. Take the populations themselves.",
            ),
            (lambda x: rates(x, on=x.t % 1 < 0.5), _HALF_A_YEAR),
            (
                lambda x: _per_head(x, x.x, x.y),
                "You use the logarithms as if they were the populations. The brackets need P and "
                "Z themselves.",
            ),
            (
                lambda x: _per_head(x, 10**x.x, 10**x.y),
                "x and y are natural logarithms. Undo them with `np.exp`, not with powers of 10.",
            ),
            (lambda x: rates(x, on=x.t < x.season), _FIRST_YEAR_ONLY),
            (lambda x: rates(x, on=True), _NO_WINTER),
            (lambda x: rates(x) / x.period, _NO_PERIOD),
        ],
        "Each rate is that of exercise 1 divided by its own population, with P = exp(x) and "
        "Z = exp(y).",
        answer=answer,
        examples=[{"t": t, "x": 0.0, "y": 0.0, **_BY_HAND} for t in _DATES],
        draws=_DRAWS,
        corners=[_LATE_SUMMER],
    )
    try:
        trial.agrees(rates, inputs | dict.fromkeys("xy", (-3000, -1000)), [], "", answer=answer)
    except Wrong:
        raise Wrong(
            "Your rates are right while the plankton are common, but fail in deep winter, when "
            "exp(x) rounds to 0. If your code divides by P or Z, cancel them on paper instead.",
            "Try x = y = -2000.",
        ) from None


def _t1(x: Inputs) -> float:
    return x.m_p * (1 - x.season) / (x.c1 * x.r_total - x.m_p)


@checks.exercise(
    "bloom_time",
    "The date of the bloom",
    hints=[
        "In two of the four phases $P$ is at rest. That leaves one gain and one loss.",
        "In the empty lake $R = R_{\\rm tot}$ and there are no grazers, but cells still die. In "
        "winter they only die. How long does each of those phases last?",
        "Solve $(c_1 R_{\\rm tot} - m_P)\\,t_1 - m_P\\,(1 - p) = 0$ for $t_1$.",
    ],
)
def _bloom_time(trial: Trial) -> None:
    trial.agrees(
        _t1,
        _LAKE,
        [
            (
                lambda x: _t1(x) * x.season / (1 - x.season),
                "In your formula a longer season delays the bloom. The debt is run up in winter: "
                "how long is that?",
            ),
            (
                lambda x: x.m_p * (1 - x.season) / (x.c1 * x.r_total),
                "Your cells do not die in spring. The growth per head is uptake less mortality.",
            ),
            (
                lambda x: _t1(x) / (1 - x.season),
                "Your winter lasts the whole year. Multiply its rate of loss by its duration.",
            ),
            (
                lambda x: x.m_p * (1 - x.season) / (x.c1 * (x.r_total - x.m_p / x.c1) - x.m_p),
                "Your cells grow on the size of the bloom. In the empty lake all of the total is free.",
            ),
            (lambda x: _t1(x) * 365, "That is in days. Return the time in years."),
            (
                lambda x: -_t1(x),
                "Your time is negative. The winter's term is a loss: check its sign.",
            ),
            (
                lambda x: _t1(x) * x.period,
                "That is in ticks. The period multiplies the gain and the loss alike, and cancels.",
            ),
            (
                lambda x: _t1(x) / x.period,
                "The period multiplies the gain and the loss alike, so it should cancel.",
            ),
        ],
        "The gain in the empty lake, from 0 to t1, must equal the loss in winter.",
        answer=trial.with_parameters(_LAKE),
        examples=[_BY_HAND],
    )


@checks.exercise(
    "clear_water_time",
    "The date of the clear water",
    hints=[
        "The grazers' growth per head is $c_3 P - m_Z$. What is $P$ in each of the four phases?",
        "They lose at the rate $m_Z$ in *two* phases, and gain only in the bloom, where "
        "$P = \\hat P = R_{\\rm tot} - m_P/c_1$. The bloom lasts $t_2 - t_1$.",
        "Solve $-m_Z t_1 + (c_3 \\hat P - m_Z)(t_2 - t_1) - m_Z (1 - p) = 0$ for $t_2$.",
    ],
)
def _clear_water_time(trial: Trial) -> None:
    def t2(x: Inputs, *, spring: float = 1, food: Any = None, dying: float = 1) -> float:
        food = x.r_total - x.m_p / x.c1 if food is None else food
        return _t1(x) + x.m_z * (1 - x.season + spring * _t1(x)) / (x.c3 * food - dying * x.m_z)

    # The t1 is that of this very lake, so that an answer may use it or work it out afresh.
    trial.agrees(
        t2,
        _LAKE,
        [
            (
                lambda x: t2(x, spring=0),
                "Your grazers starve only in winter. What do they eat between New Year and t1?",
            ),
            (
                lambda x: t2(x, food=(x.r_total - x.m_p / x.c1) * x.c2 / x.c3),
                "Your grazers keep all that they catch. Their gain is set by `c3`, not `c2`.",
            ),
            (
                lambda x: _t1(x) + (t2(x) - t2(x, spring=0)),
                "Your grazers starve only in spring. Their account needs the winter too.",
            ),
            (
                lambda x: 2 * _t1(x) - t2(x),
                "Your grazers emerge before the bloom. Check the signs of their losses.",
            ),
            (
                lambda x: t2(x) - _t1(x),
                "That is how long the bloom lasts. Return the time of year at which it ends.",
            ),
            (
                lambda x: t2(x, food=x.r_total),
                "Your bloom holds the whole total. The phytoplankton leave R* of it free.",
            ),
            (
                lambda x: t2(x, food=x.m_p / x.c1),
                "That bloom is R*, the nutrient that is left free. The algae hold the rest.",
            ),
            (
                lambda x: t2(x, dying=0),
                "Your grazers do not die during the bloom. Their growth is gain less mortality.",
            ),
        ],
        "The grazers' gain between t1 and t2 must equal their loss in all the time without food.",
        answer=lambda x: trial.call(
            _t1(x), Parameters(**{name: getattr(x, name) for name in _LAKE})
        ),
        examples=[{**_BY_HAND, "t1": 0.1}],
    )


@checks.exercise(
    "my_period",
    "How long a year does the theory need?",
    hints=[
        "Try one period first, with `model = my_lake.replace(period=200)`, and measure how late "
        "its bloom is. Section 3 shows the calls.",
        'The measured date is `plab.emergence_times(plab.yearly_cycle(model), {"P": level})["P"]`, '
        'and the theory\'s is `model.predicted_times()["P"]`. Both are in years.',
        "In the printed list, what does doubling the period do to the error? Use that to go from "
        "your one measurement to the period that you want, and then test it.",
    ],
    personal=True,
    uses_library=True,
)
def _my_period(trial: Trial) -> None:
    water = trial.water
    lake = SeasonalChain(
        period=200, season=water.season, r_total=water.r_total, m_p=water.m_p, m_z=water.m_z
    )
    bloom, usual = lake.r_total - lake.m_p / lake.c1, SeasonalChain()

    def scaled(year: Any, level: float = bloom / 2) -> float:
        # Once the grazed phase has time to settle, the delay is a fixed number of ticks.
        found, theory = emergence_times(year, {"P": level})["P"], lake.predicted_times()["P"]
        if found is None or theory is None:
            return math.nan
        return (found - theory) * year.model.period * 365 / water.days_late

    year = yearly_cycle(lake, spin_up=1, tolerance=1e-7)
    right = scaled(year)
    mistakes = [
        (right / 365, "You compared years with days. Multiply the difference of dates by 365."),
        (
            scaled(year, (usual.r_total - usual.m_p / usual.c1) / 2),
            "You dated the bloom by the level in `half_way`, which belongs to the usual lake. "
            "Use half of your own lake's bloom.",
        ),
        (scaled(year, lake.r_total / 2), "Your level is half of the total. The bloom is smaller."),
    ]
    otherwise = (
        "At that period your bloom is not `water.days_late` days late. Measure it there, on the "
        "settled cycle of `my_lake`, to see how far off it is."
    )
    try:
        trial.equals(right, mistakes, otherwise, rtol=0.012)
    except Wrong as wrong:
        if not wrong.general:
            raise
        # Short years are slow to settle, so they are run only when nothing else fits.
        too_short = (
            "That is scaled from a short period. The error falls as 1/T only where the points lie "
            "on the straight line, so measure at a longer one."
        )
        shorter = (yearly_cycle(lake.replace(period=T), spin_up=30) for T in (5, 10, 20))
        trial.equals(right, [(scaled(year), too_short) for year in shorter], otherwise, rtol=1e-3)


def _sunlit(x: Inputs, light: Any = None, *, grazing_factor: float = 1.0) -> list[float]:
    uptake = (_light(x) if light is None else light) * monod(x.N, x.u_max, x.k_n) * x.P
    grazing = grazing_factor * ivlev(x.P, x.r_m, x.ivlev) * x.Z
    p_death, z_death = x.sigma * x.P, x.xi * x.Z
    return [-uptake + p_death + z_death, uptake - p_death - grazing, grazing - z_death]


def _light(x: Inputs, radians_a_day: float = 2 * math.pi / 365) -> float:
    return (1 - x.swing * math.cos(radians_a_day * x.t)) / (1 + x.swing)


@checks.exercise(
    "SunlitNPZ",
    "The sunlit NPZ model",
    hints=[
        "Start from your equations of lab 02. Which of the four arrows needs light?",
        "Compute `light` first, from `t` and `self.swing`. Mind the brackets round the top and "
        "the bottom of the fraction.",
        "Multiply the uptake flux by `light` where you define it, so that both $N$ and $P$ feel "
        "the change. The other three fluxes stay as they were.",
    ],
)
def _sunlit_npz(trial: Trial) -> None:
    shared = pick(NPZ_RANGES, "u_max", "k_n", "sigma", "r_m", "xi", "ivlev")
    parameters = {**shared, "swing": (0.2, 1)}

    def rates(x: Inputs) -> Any:
        model = trial.model(**{name: getattr(x, name) for name in parameters})
        return trial.call(x.t, [x.N, x.P, x.Z], function=model.rates)

    inputs = {"t": (0, 1000), **STATE_RANGES, **parameters}
    agrees_and_conserves(
        trial,
        _sunlit,
        inputs,
        [
            (lambda x: _sunlit(x, 1.0), "Your rates are the same on every day. Use `t`."),
            (
                lambda x: [_sunlit(x, 1.0)[0], *_sunlit(x)[1:]],
                "Total nitrogen is not conserved: in dim light your nutrient is still taken "
                "up at the full rate.",
            ),
            (
                lambda x: _sunlit(x, _light(x, 2 * math.pi)),
                "Your light goes through a whole year every day. Here t is in days.",
            ),
            (
                lambda x: _sunlit(x, _light(x, 360 / 365)),
                "Your angle is in degrees. `np.cos` takes radians, of which a full turn has 2 pi.",
            ),
            (
                lambda x: _sunlit(x, _light(x, 1 / 365)),
                "Your year is too long: a cosine repeats after 2 pi, not after 1.",
            ),
            (
                lambda x: _sunlit(x, _light(x) * (1 + x.swing)),
                "Your midsummer light is above 1. Divide the whole wave by 1 + swing.",
            ),
            (
                lambda x: _sunlit(x, grazing_factor=_light(x)),
                "Your grazers need light too. Only photosynthesis does.",
            ),
            (
                lambda x: _sunlit(x, _light(Inputs(t=x.t, swing=0.8))),
                "Your swing is always 0.8. Use `self.swing`.",
            ),
            (
                lambda x: _sunlit(x, _light(x, 2 * math.pi / 365.25)),
                "This model's year has exactly 365 days.",
            ),
            (
                lambda x: np.add(
                    _sunlit(x), np.multiply([1, -1, 0], (_light(x) - 1) * x.sigma * x.P)
                ),
                "Your phytoplankton need light to die, too. Only photosynthesis does.",
            ),
            (
                lambda x: _sunlit(x, _light(x) + x.swing / (1 + x.swing)),
                "Put brackets round the whole top of the fraction in the light.",
            ),
            (
                lambda x: _sunlit(x, _light(x) / x.P),
                "Your uptake is a rate per head. The flux is that times P.",
            ),
            (
                lambda x: _sunlit(x, grazing_factor=1 / x.Z),
                "Your grazing is a rate per head. The flux is that times Z.",
            ),
        ],
        "With swing = 0 the rates should be those of lab 02. Light changes one flux only.",
        parts=NPZ_RATES,
        examples=[
            {
                "t": t,
                "N": 3.0,
                "P": 2.0,
                "Z": 4.0,
                **{name: getattr(NPZ(), name) for name in shared},
                "swing": 0.6,
            }
            for t in (0.0, 182.5)
        ],
        answer=rates,
    )


@checks.exercise(
    "shortest_grazer_season",
    "The shortest season for grazers",
    hints=[
        "At the limit the grazers emerge just as the season ends: $t_2 = p$.",
        "Their account is then $c_3 \\hat P\\,(p - t_1) = m_Z$. Put in your formula for $t_1$, "
        "which depends on $p$ too, and solve for $p$.",
    ],
    optional=True,
)
def _shortest_grazer_season(trial: Trial) -> None:
    trial.agrees(
        lambda x: (x.m_p / x.c1 + x.m_z / x.c3) / x.r_total,
        _LAKE,
        [
            (
                lambda x: x.m_p / x.c1 / x.r_total,
                "That is the shortest season for the phytoplankton. Grazers need longer.",
            ),
            (
                lambda x: x.m_z / (x.c3 * (x.r_total - x.m_p / x.c1)),
                "That is how long the bloom must last. The season must also cover the wait for it.",
            ),
        ],
        "Set t2 equal to the season. Remember that t1 depends on the season as well.",
        answer=trial.with_parameters(_LAKE),
        examples=[_BY_HAND],
    )
