"""Checks for 04_prey_avoidance."""

from collections.abc import Callable
from typing import Any

import numpy as np

from plankton_lab import NPZ, PreyAvoidance, simulate
from plankton_lab.workbook.authoring import (
    Array,
    Draw,
    Inputs,
    LabChecks,
    Trial,
    Wrong,
    random_model,
)

from ._lecture import (
    agrees_and_conserves,
    ivlev,
    monod,
    n_star,
    p_star,
    steady_n,
    steady_z,
)

# In every mix of these P2 is the poorer competitor, and the grazers can live.
_RANGES = {
    "u_max1": (0.9, 1.4),
    "k_n1": (0.6, 1.0),
    "sigma1": (0.06, 0.1),
    "u_max2": (0.4, 0.6),
    "k_n2": (1.0, 1.6),
    "sigma2": (0.1, 0.14),
    "r_m": (0.45, 0.7),
    "xi": (0.12, 0.2),
    "ivlev": (0.7, 1.3),
}


def _water(draw: Draw) -> dict[str, float]:
    return {**{name: draw(*span) for name, span in _RANGES.items()}, "safe_p2": draw(0.2, 1.0, 2)}


checks = LabChecks("04_prey_avoidance", _water)

_any_model = random_model(PreyAvoidance, _RANGES)
# The lab's algae share two traits, which would hide a 1 written for a 2.
_UNLIKE = PreyAvoidance(k_n2=2.0, sigma2=0.25)


def _alga(m: Any, number: int) -> NPZ:
    """One of the algae with the grazer, as the model of lab 02."""
    traits = {name: getattr(m, f"{name}{number}") for name in ("u_max", "k_n", "sigma")}
    return NPZ(**traits, r_m=m.r_m, xi=m.xi, ivlev=m.ivlev)


@checks.exercise(
    "avoidance_rates",
    "The equations",
    hints=[
        "The diagram has six arrows. Compute each once, and give it a name.",
        "Five of them touch $N$, three touch $P_1$, and two each touch $P_2$ and $Z$.",
        "Start from your NPZ equations of lab 02, with $P_1$ for $P$. Add the uptake and death of "
        "$P_2$ to its own rate and, with the opposite signs, to the nutrient's.",
    ],
    returns=("dN/dt", "dP1/dt", "dP2/dt", "dZ/dt"),
)
def _avoidance_rates(trial: Trial) -> None:
    def rates(x: Inputs, **changes: float) -> Array:
        return np.array(x.model.replace(**changes).rates(0.0, [x.N, x.P1, x.P2, x.Z]))

    def fed_on_both(x: Inputs) -> Array:
        more, less = (ivlev(food, x.model.r_m, x.model.ivlev) for food in (x.P1 + x.P2, x.P1))
        return rates(x) + (more - less) * x.Z * np.array([0, -1, 0, 1])

    inputs: Any = {**dict.fromkeys(("N", "P1", "P2", "Z"), (0.1, 2)), "model": _any_model}
    agrees_and_conserves(
        trial,
        rates,
        inputs,
        [
            (fed_on_both, "Your grazers fill up on both algae. G depends on P1 alone."),
            (
                lambda x: rates(x) - [x.model.sigma2 * x.P2, 0, 0, 0],
                "Total nitrogen is not conserved: where does the nitrogen of dead P2 go?",
            ),
            (
                lambda x: (
                    rates(x)
                    + ivlev(x.P1, x.model.r_m, x.model.ivlev) * x.Z * np.array([0, 0, -1, 0])
                ),
                "Your P2 is grazed too. The zooplankton never eat it.",
            ),
            (
                lambda x: rates(x, sigma2=x.model.sigma1),
                "Both of your algae die at the rate `sigma1`. P2 has its own mortality.",
            ),
            (
                lambda x: rates(x, k_n2=x.model.k_n1),
                "Both of your algae use `k_n1`. P2 has its own half-saturation.",
            ),
        ],
        "Compare each term with an arrow of the diagram, and check every 1 and 2.",
        examples=[
            {"N": 3.0, "P1": 1.0, "P2": 2.0, "Z": 4.0, "model": model}
            for model in (PreyAvoidance(), _UNLIKE)
        ],
    )


@checks.exercise(
    "winner_without_grazers",
    "Who wins?",
    hints=[
        "Speed decides who blooms first. What decides who is still growing when nutrient is short?",
        "Each alga alone would draw the nutrient down to its own $N^*$. Could the other live there?",
        "Compute $N^* = \\sigma k_N/(U_{\\max} - \\sigma)$ for each, and compare the two.",
    ],
    words=("P1", "P2"),
)
def _winner_without_grazers(trial: Trial) -> None:
    def lowest(score: Callable[[NPZ], float]) -> Callable[[Inputs], str]:
        return lambda x: "P1" if score(_alga(x.model, 1)) < score(_alga(x.model, 2)) else "P2"

    def rivals(rng: np.random.Generator) -> PreyAvoidance:
        traits = {"u_max": (0.45, 1.5), "k_n": (0.3, 2), "sigma": (0.05, 0.4)}
        return PreyAvoidance(
            **{f"{k}{i}": rng.uniform(*v) for k, v in traits.items() for i in "12"}
        )

    def is_clear(x: Inputs) -> bool:
        first, second = (n_star(_alga(x.model, number)) for number in (1, 2))
        return min(first, second) > 0 and abs(first / second - 1) > 0.01

    trial.agrees(
        lowest(n_star),
        {"model": rivals},
        [
            (lowest(lambda a: -a.u_max), _SPEED),
            (lowest(lambda a: a.sigma - a.u_max), _SPEED),
            (
                lowest(lambda a: -n_star(a)),
                "You have named the loser. Is it better to need more nutrient, or less?",
            ),
            (lowest(lambda a: a.k_n), "A low half-saturation helps, but all three traits count."),
            (lowest(lambda a: a.sigma), "A low mortality helps, but all three traits count."),
            (
                lowest(lambda a: a.sigma * a.k_n / a.u_max),
                "Your break-even treats uptake as a straight line. Use N* as in lab 01.",
            ),
            (
                lowest(lambda a: a.sigma / a.u_max),
                "Your rule leaves out the half-saturation, but all three traits count.",
            ),
            (
                lowest(lambda a: a.k_n / a.u_max),
                "Your rule leaves out the mortality, but all three traits count.",
            ),
        ],
        "Your rule names the wrong winner for some pairs. Which alga still grows at the nutrient "
        "level that the other leaves?",
        where=is_clear,
        examples=[
            {"model": PreyAvoidance(**traits)}
            for traits in ({}, {"k_n2": 0.2}, {"k_n2": 0.5}, {"sigma1": 0.5}, {"sigma2": 0.02})
        ],
        draws=200,
    )


_SPEED = (
    "You back the faster grower in rich water. But the contest ends in poor water: which alga can "
    "live on less?"
)


def _threshold(model: Any, setter: int = 2) -> list[float]:
    N = n_star(_alga(model, setter))
    return [N, p_star(model), steady_z(_alga(model, 1), N)]


@checks.exercise(
    "state_at_threshold",
    "The state at the threshold",
    hints=[
        "The first condition is the break-even nutrient of lab 01. Whose parameters go in it?",
        "The second is the grazer's break-even of lab 02: $P_1 = -\\ln(1 - \\xi/R_m)/\\Lambda$.",
        "In the third, $G = \\xi$, so $Z = (U_1 - \\sigma_1)\\,P_1/\\xi$, with $U_1$ at your $N$.",
    ],
    returns=("N", "P1|P", "Z"),
)
def _state_at_threshold(trial: Trial) -> None:
    trial.agrees(
        lambda x: _threshold(x.model),
        {"model": _any_model},
        [
            (
                lambda x: _threshold(x.model, setter=1),
                "Your N is the break-even of P1. It is P2 that must break even on the nutrient "
                "alone.",
            ),
            (
                lambda x: [*_threshold(x.model)[:2], 0.0],
                "Your Z is zero. The grazers live on what P1 has to spare, so use its parameters.",
            ),
            (
                lambda x: np.multiply(_threshold(x.model), [1, -1, -1]),
                "Your P1 is negative. The logarithm of a number below 1 is negative, so look for "
                "a lost minus sign.",
            ),
        ],
        "Put your values back into the three conditions of the table to see which fails.",
        examples=[{"model": PreyAvoidance()}, {"model": _UNLIKE}],
    )


@checks.exercise(
    "predicted_bloom",
    "The size of the bloom",
    hints=[
        "The four boxes add up to the total, and you know three of them.",
        "What does your formula give when the total is too small to fill those three?",
        "The threshold is `N + P1 + Z`. Return the total's excess over it, or 0 if there is none.",
    ],
)
def _predicted_bloom(trial: Trial) -> None:
    trial.agrees(
        lambda x: max(x.total - x.N - x.P1 - x.Z, 0.0),
        {"total": (0.2, 2), "N": (0.2, 0.5), "P1": (0.2, 0.5), "Z": (0.1, 0.5)},
        [
            (
                lambda x: x.total - x.N - x.P1 - x.Z,
                "In poor water your P2 is negative. What becomes of P2 below the threshold? (Note "
                "that `np.max(x, 0)` is not the larger of x and 0. Plain `max` is.)",
            ),
            (
                lambda x: abs(x.total - x.N - x.P1 - x.Z),
                "Below the threshold your P2 grows as the water gets poorer. Can it live there?",
            ),
            (
                lambda x: max(x.total - x.N - x.P1, 0.0),
                "The zooplankton hold nitrogen too. All four boxes share the total.",
            ),
            (
                lambda x: max(x.total - x.P1 - x.Z, 0.0),
                "Some of the nitrogen stays dissolved. All four boxes share the total.",
            ),
            (lambda x: x.N + x.P1 + x.Z, "That is the threshold. How much P2 lives above it?"),
            (
                lambda x: min(x.total - x.N - x.P1 - x.Z, 0.0),
                "Your P2 is never positive. It lives above the threshold, and is absent below it.",
            ),
        ],
        "Where P2 lives, the four boxes must add up to the total. Elsewhere it is absent.",
        corners=[{"total": (0.2, 0.4)}, {"total": (1.6, 2)}],
        examples=[{"total": total, "N": 0.2, "P1": 0.3, "Z": 0.4} for total in (2.0, 0.5)],
    )


@checks.exercise(
    "sensitivity_experiment",
    "Vary the total",
    hints=[
        "Make two empty lists, and loop over `totals`. Each pass needs a start of its own.",
        "The three populations hold 0.03 µM N between them, so the nutrient is the total less that.",
        'Append `run.final["P1"]` to one list and `run.final["P2"]` to the other. Return both '
        "after the loop.",
    ],
    uses_library=True,
    returns=("P1", "P2"),
)
def _sensitivity_experiment(trial: Trial) -> None:
    def ends(x: Inputs, *, days: float = 2000, seeded: float = 0.03, model: Any = None) -> Array:
        starts = [{"N": total - seeded, "P1": 0.01, "P2": 0.01, "Z": 0.01} for total in x.totals]
        finals = [simulate(model or x.model, start, times=[days]).final for start in starts]
        return np.array([[final[name] for final in finals] for name in ("P1", "P2")])

    def two_lists(x: Inputs) -> Array:
        got = trial.numbers(trial.call(x.model, x.totals))
        if got.shape == (2, 1):
            raise Wrong(
                "Your lists hold one total only. Look at the indentation: `append` belongs inside "
                "the loop, and the empty lists and `return` outside it."
            )
        if got.shape == (2, 2 * len(x.totals)) and (got[0] == got[1]).all():
            raise Wrong("Your two lists are one and the same. Give each its own `[]`.")
        if got.shape == (2,):
            raise Wrong("That is the result for one total. Collect those of all, in two lists.")
        if got.ndim == 3:
            raise Wrong("Those are whole runs. Keep only the final value of each.")
        if got.shape == (3, 2):
            raise Wrong("That is a pair for each total. Return a list of P1, and a list of P2.")
        return got

    trial.agrees(
        ends,
        {
            "model": random_model(PreyAvoidance, {"u_max2": (0.4, 0.46), "xi": (0.12, 0.16)}),
            "totals": lambda rng: rng.uniform([0.2, 1.3, 1.8], [0.3, 1.6, 2.2]).round(2),
        },
        [
            (
                lambda x: ends(x, seeded=0),
                "Your bottles hold 0.03 µM N too much. The seeded plankton are part of the total.",
            ),
            (
                lambda x: ends(x, seeded=0.02),
                "Your bottles hold 0.01 µM N too much. Three populations are seeded here, not two.",
            ),
            (lambda x: ends(x)[::-1], "Your two lists are swapped. That of P1 comes first."),
            (lambda x: ends(x, days=100), "After 100 days the contest is not over. Run for 2000."),
            (
                lambda x: ends(x, model=PreyAvoidance()),
                "You always run the default parameters. Run the `model` that you are given.",
            ),
        ],
        "Check the start, the length of the run, and that P1's list comes first.",
        answer=two_lists,
        rtol=1e-3,
        atol=1e-4,
        draws=2,
    )


@checks.exercise(
    "my_nitrogen_limit",
    "Set a limit for your bay",
    hints=[
        "Exercise 4 gives $P_2$ from the total. Now you know $P_2$, and want the total.",
        "You need your bay's $N$, $P_1$ and $Z$ from exercise 3. `water` can stand in for `model`.",
        "Add up all four boxes, with `water.safe_p2` as the fourth.",
    ],
    personal=True,
)
def _my_nitrogen_limit(trial: Trial) -> None:
    water = trial.water
    N, P1, Z = _threshold(water)
    trial.equals(
        N + P1 + Z + water.safe_p2,
        [
            (N + P1 + Z, "That is where P2 first appears. The beds can stand a little of it."),
            (P1 + Z + water.safe_p2, "Some of the nitrogen stays dissolved."),
            (N + P1 + Z - water.safe_p2, "The harmful alga is a fourth box. Add it to the others."),
            (N + P1 + water.safe_p2, "The zooplankton hold nitrogen too."),
            (
                sum(_threshold(PreyAvoidance())) + water.safe_p2,
                "That uses the threshold of the lab's bottle. Use the values in `water`.",
            ),
        ],
        "At that total, P2 does not settle at your safe level. If you changed your name, run the "
        "answer again.",
    )


def _is_steady(m: NPZ, total: float) -> bool:
    """Whether grazers live at this total, and the trace of lab 03 is negative."""
    P = p_star(m)
    if total < n_star(m) + P + 0.05:
        return False
    N = steady_n(m, total)
    safety = (m.xi / P - m.ivlev * (m.r_m - m.xi)) * (total - N - P)
    return safety < m.u_max * m.k_n / (N + m.k_n) ** 2 * P


@checks.exercise(
    "slowest_invader",
    "The price of a defence",
    hints=[
        "First find the nutrient that $P_1$ and $Z$ leave at this total. Without $P_2$ they are a "
        "`plab.NPZ`, so `plab.equilibria` can tell you, or you can use `brentq` as in lab 03.",
        "Then solve $U_{\\max,2}\\,N/(N + k_{N,2}) = \\sigma_2$ for $U_{\\max,2}$.",
    ],
    optional=True,
    uses_library=True,
)
def _slowest_invader(trial: Trial) -> None:
    def needed(x: Inputs, N: float) -> float:
        return x.model.sigma2 / monod(N, 1.0, x.model.k_n2)

    trial.agrees(
        lambda x: needed(x, steady_n(_alga(x.model, 1), x.total)),
        {"model": _any_model, "total": (1.0, 1.3)},
        [
            (
                lambda x: needed(x, x.total),
                "The invader meets only the nutrient that is left over.",
            ),
            (
                lambda x: needed(x, n_star(_alga(x.model, 1))),
                "That is what it takes to beat P1 without grazers. They leave it more nutrient.",
            ),
            (
                lambda x: needed(
                    x, min(n_star(_alga(x.model, 2)), steady_n(_alga(x.model, 1), x.total))
                ),
                "Your equilibrium already holds P2, where it can live. Use the residents alone.",
            ),
            (
                lambda x: needed(x, steady_n(NPZ(), x.total)),
                "Your residents have the lecture's values. Give them those in `model`.",
            ),
        ],
        "With your value the invasion rate is not zero at the equilibrium of P1 and Z.",
        rtol=1e-3,
        draws=3,
        where=lambda x: _is_steady(_alga(x.model, 1), x.total),
        corners=[{"model": random_model(PreyAvoidance, {"u_max2": (0.6, 0.7)})}],
    )
