"""Checks for 02_npz."""

from typing import Any

import numpy as np

from plankton_lab import NPZ, simulate
from plankton_lab.workbook.authoring import Draw, Inputs, LabChecks, Trial, Wrong, random_model

from ._lecture import (
    NPZ_RANGES,
    NPZ_RATES,
    STATE_RANGES,
    agrees_and_conserves,
    ivlev,
    monod,
    n_star,
    p_star,
    pick,
)


def _water(draw: Draw) -> dict[str, float]:
    return {
        "u_max": draw(0.7, 1.6),
        "k_n": draw(0.5, 2.0),
        "sigma": draw(0.06, 0.2),
        "r_m": draw(0.5, 0.9),
        "xi": draw(0.08, 0.2),
        "ivlev": draw(0.6, 1.6),
        "gamma": draw(0.15, 0.4),
    }


checks = LabChecks("02_npz", _water)


@checks.exercise(
    "ivlev_grazing",
    "Ivlev grazing",
    hints=[
        "Go through the formula piece by piece. Which argument is $R_m$, and which is $\\Lambda$?",
        "The exponent is $-\\Lambda P$: all of it goes inside `np.exp(...)`, with a `*`.",
        "Work out `1 - np.exp(...)` first, then multiply all of that bracket by `r_m`.",
    ],
)
def _ivlev_grazing(trial: Trial) -> None:
    trial.agrees(
        lambda x: ivlev(x.P, x.r_m, x.ivlev),
        {"P": (0.05, 3), **pick(NPZ_RANGES, "r_m", "ivlev")},
        [
            (
                lambda x: ivlev(x.P, x.r_m, -x.ivlev),
                "Your rate is negative, and falls without limit as food increases. Check the "
                "sign in the exponent.",
            ),
            (
                lambda x: x.r_m * np.exp(-x.ivlev * x.P),
                "Your grazers eat fastest when there is no food. The rate should be 0 at P = 0, "
                "and rise from there.",
            ),
            (
                lambda x: x.r_m - np.exp(-x.ivlev * x.P),
                "With no food your rate is not 0. `r_m` multiplies the whole bracket.",
            ),
            (
                lambda x: ivlev(x.P, x.r_m, 1.0),
                "Your curve ignores `ivlev`, which sets how soon a grazer is full.",
            ),
            (
                lambda x: x.r_m * (1 - np.exp(-x.ivlev) * x.P),
                "P stands outside your exponent. All of -ivlev * P goes inside `np.exp`.",
            ),
            (
                lambda x: ivlev(x.P, 1.0, x.ivlev),
                "Your curve levels off at 1 for every grazer. It should level off at `r_m`.",
            ),
            (
                lambda x: ivlev(x.P, x.r_m, x.ivlev * np.log(2)),
                "You raise 2 to the power. The formula raises e: use `np.exp`.",
            ),
        ],
        "The rate should be 0 without food and approach `r_m` when food is plentiful. Try your "
        "function at P = 0 and P = 100.",
        examples=[{"P": 2.0, "r_m": 0.5, "ivlev": 0.5}],
    )


_BY_HAND = {
    "N": 3.0, "P": 2.0, "Z": 4.0,
    "u_max": 2.0, "k_n": 1.0, "sigma": 0.1, "r_m": 0.5, "xi": 0.2, "ivlev": 0.5,
}  # fmt: skip


def _rates(x: Inputs, *, grazers: Any = None, recycled: float = 1.0) -> list[float]:
    uptake = monod(x.N, x.u_max, x.k_n) * x.P
    grazing = ivlev(x.P, x.r_m, x.ivlev) * (x.Z if grazers is None else grazers)
    return [
        -uptake + x.sigma * x.P + recycled * x.xi * x.Z,
        uptake - x.sigma * x.P - grazing,
        grazing - x.xi * x.Z,
    ]


@checks.exercise(
    "npz_rates",
    "The NPZ equations",
    hints=[
        "The diagram has four arrows. Compute each once, and give it a name.",
        "Every flux is a rate per head times the population that acts: uptake is $UP$, grazing "
        "is $GZ$, and the deaths are $\\sigma P$ and $\\xi Z$.",
        "For each box, add the arrows that enter and subtract those that leave. Every flux then "
        "appears twice, once with each sign. End with `return dN, dP, dZ`.",
    ],
    returns=NPZ_RATES,
)
def _npz_rates(trial: Trial) -> None:
    inputs = {**STATE_RANGES, **pick(NPZ_RANGES, "u_max", "k_n", "sigma", "r_m", "xi", "ivlev")}
    agrees_and_conserves(
        trial,
        _rates,
        inputs,
        [
            (
                lambda x: _rates(x, recycled=0),
                "Total nitrogen is not conserved: when zooplankton die, where does their "
                "nitrogen go?",
            ),
            (
                lambda x: _rates(x, grazers=1),
                "Your grazing goes on even when there are no grazers. G is the rate for one "
                "unit of zooplankton.",
            ),
            (
                lambda x: _rates(x, grazers=x.P),
                "Your grazing is G times P. G already holds the effect of food: who does the "
                "eating?",
            ),
            (
                lambda x: _rates(x, grazers=x.P * x.Z),
                "Your grazing is G times P times Z. G already holds the effect of food.",
            ),
            (
                lambda x: np.add(_rates(x), [-x.sigma * x.P, 0, 0]),
                "Total nitrogen is not conserved: when phytoplankton die, where does their "
                "nitrogen go?",
            ),
            (
                lambda x: np.add(
                    _rates(x), np.multiply([-1, 1, 0], monod(x.N, x.u_max, x.k_n) * (1 - x.P))
                ),
                "Your uptake goes on even when there are no phytoplankton. U is a rate per head.",
            ),
            (
                lambda x: np.take(_rates(x), [1, 0, 2]),
                "Your first two rates are swapped. Return those of N, P and Z, in that order.",
            ),
            (
                lambda x: np.roll(_rates(x), -1),
                "The rates are right, but in another order. Return those of N, P and Z.",
            ),
        ],
        "Compare each term with an arrow of the diagram, and check the brackets in U and G.",
        examples=[_BY_HAND],
    )


def _final(x: Inputs, *, days: float = 100, model: NPZ | None = None, seed: float = 0.01) -> Any:
    start = {"N": x.N0, "P": seed, "Z": seed}
    return list(simulate(model or x.model, start, times=[days]).final.values())


@checks.exercise(
    "after_100_days",
    "The lecture's experiment",
    hints=[
        "You need a start, which is a dictionary with an entry for each of the three states.",
        "`run = plab.simulate(model, start, t_end=100)` runs the model that you were given.",
        '`run.final["N"]` is the last value of N. Return that, and the same for P and Z.',
    ],
    uses_library=True,
    returns=("N", "P", "Z"),
)
def _after_100_days(trial: Trial) -> None:
    def final_state(x: Inputs) -> Any:
        result = trial.call(x.model, x.N0)
        if hasattr(result, "final") or trial.numbers(result).size > 10:
            raise Wrong("That is the whole run. Return only the three values on the last day.")
        return result

    trial.agrees(
        _final,
        {"model": random_model(NPZ, {"u_max": (0.8, 1.2), "xi": (0.13, 0.17)}), "N0": (1.2, 2.2)},
        [
            (
                lambda x: _final(x, model=NPZ()),
                "Your function always runs the lecture's parameters. Run the `model` that it is "
                "given.",
            ),
            (
                lambda x: [x.N0, 0.01, 0.01],
                "These are the values on day 0. Return those of the last day.",
            ),
            (
                lambda x: _final(Inputs(model=x.model, N0=x.N0 - 0.02)),
                "You take N0 as the total. It is the nutrient alone, and the plankton come on top.",
            ),
            (lambda x: _final(x, days=30), "That is day 30, as in lab 01. Run for 100 days."),
            (
                lambda x: _final(Inputs(model=x.model, N0=2.0)),
                "Your bottle always starts from N = 2. Use `N0`.",
            ),
            (
                lambda x: _final(x, seed=0.1),
                "Your plankton start at 0.1. The lecture starts both at 0.01.",
            ),
        ],
        "Check the start (N0, 0.01, 0.01), the length of the run, and the order N, P, Z.",
        answer=final_state,
        rtol=5e-3,
        draws=4,
        corners=[{"N0": (1.2, 1.3)}],
    )


def _sloppy(x: Inputs, *, returned: float = 1.0, gamma: float | None = None) -> list[float]:
    spilt = (x.gamma if gamma is None else gamma) * ivlev(x.P, x.r_m, x.ivlev) * x.Z
    dN, dP, dZ = _rates(x)
    return [dN + returned * spilt, dP, dZ - spilt]


@checks.exercise(
    "SloppyNPZ",
    "Sloppy feeding",
    hints=[
        "Does a torn cell survive? Decide whether the phytoplankton's equation changes at all.",
        "The flux $GZ$ leaves $P$ and then splits in two. The two parts must add up to $GZ$.",
        "The zooplankton gain $(1-\\gamma)GZ$, and the nutrient gains the rest. Inside the class "
        "the parameters are `self.gamma`, `self.xi` and so on.",
    ],
)
def _sloppy_npz(trial: Trial) -> None:
    def rates(x: Inputs) -> Any:
        model = trial.model(**{name: getattr(x, name) for name in NPZ_RANGES})
        return trial.call(0.0, [x.N, x.P, x.Z], function=model.rates)

    def spared(x: Inputs) -> list[float]:
        _, _, dZ = _sloppy(x)
        dN = _rates(x)[0]
        return [dN, -dN - dZ, dZ]

    inputs = {**STATE_RANGES, **NPZ_RANGES}
    agrees_and_conserves(
        trial,
        _sloppy,
        inputs,
        [
            (
                lambda x: _sloppy(x, returned=0),
                "Total nitrogen is not conserved: where does the grazed but uneaten part go?",
            ),
            (
                lambda x: _sloppy(x, gamma=1 - x.gamma),
                "Your zooplankton keep the share gamma. Gamma is the share that they spill.",
            ),
            (_rates, "Nothing is spilt: `self.gamma` has no effect on your rates."),
            (
                lambda x: _sloppy(x, gamma=0.3),
                "Your grazers always spill 0.3. Use `self.gamma`.",
            ),
            (
                spared,
                "In your model the spilt part stays alive as phytoplankton. A torn cell is "
                "dead: P loses all that is grazed.",
            ),
        ],
        "Start from the rates of exercise 2. P still loses G Z, and the two shares into which "
        "that flux splits must add up to it.",
        parts=NPZ_RATES,
        examples=[{**_BY_HAND, "gamma": 0.25}],
        answer=rates,
    )


@checks.exercise(
    "grazer_break_even",
    "The food that a grazer needs",
    hints=[
        "Set the growth per head of zooplankton to zero: $(1-\\gamma)\\,G(P^*) - \\xi = 0$.",
        "Put in the formula for $G$, and get $e^{-\\Lambda P^*}$ alone on one side.",
        "You should have $e^{-\\Lambda P^*} = 1 - \\xi/((1-\\gamma)R_m)$. Take the natural "
        "logarithm (`np.log`) of both sides, and divide by $-\\Lambda$.",
    ],
)
def _grazer_break_even(trial: Trial) -> None:
    # This grazer could live on either share of its catch, so that mixing them up gives a number.
    x = Inputs(r_m=1.0, xi=0.1, ivlev=2.0, gamma=0.2)
    if np.isclose(trial.numbers(trial.call(*vars(x).values()), ()), p_star(x, 1 - x.gamma)):
        raise Wrong("Your grazer keeps the share gamma. Gamma is the share that it spills.")
    trial.agrees(
        lambda x: p_star(x, x.gamma),
        pick(NPZ_RANGES, "r_m", "xi", "ivlev", "gamma"),
        [
            (p_star, "Your grazer keeps all that it catches. Only the share 1 - gamma feeds it."),
            (
                lambda x: p_star(x, x.gamma) * x.ivlev,
                "That is `ivlev` times P*. One step of the solving is left.",
            ),
            (
                lambda x: -np.log(x.xi / ((1 - x.gamma) * x.r_m)) / x.ivlev,
                "In your formula a grazer that dies faster needs less food. Ivlev's curve holds 1 "
                "less the exponential: where did the 1 go?",
            ),
            (
                lambda x: -p_star(x, x.gamma),
                "Your P* is negative. The logarithm of a number below 1 is negative, so look "
                "for a lost minus sign.",
            ),
            (
                lambda x: p_star(x, x.gamma) / np.log(10),
                "You used the base-10 logarithm. The inverse of exp is `np.log`.",
            ),
            (
                lambda x: p_star(x, x.gamma) * x.ivlev**2,
                "A larger `ivlev` fills a grazer sooner, so it should lower P*. Yours raises it.",
            ),
        ],
        "At P* the grazer's gain, (1 - gamma) G, must equal xi. Put your result into G to see.",
        examples=[{"r_m": 0.5, "xi": 0.2, "ivlev": 2.0, "gamma": 0.2}],
    )


def _fate(total: float, first: float, second: float) -> str:
    return "nothing" if total < first else "phytoplankton" if total < second else "coexistence"


@checks.exercise(
    "fate",
    "Three fates",
    hints=[
        "In an empty bottle all the nitrogen is nutrient. When is that enough for phytoplankton?",
        "Phytoplankton alone draw the nutrient down to $N^*$. How much nitrogen is then in $P$?",
        "Grazers can enter if that amount, $N_T - N^*$, is more than $P^*$. Write the three "
        "cases with `if`, `elif` and `else`.",
    ],
    words=("nothing", "phytoplankton", "coexistence"),
)
def _three_fates(trial: Trial) -> None:
    trial.agrees(
        lambda x: _fate(x.total, x.n_star, x.n_star + x.p_star),
        {"total": (0.01, 1.4), "n_star": (0.1, 0.5), "p_star": (0.2, 0.7)},
        [
            (
                lambda x: _fate(x.total, x.n_star, x.p_star),
                "You compare the whole total with P*. Part of it stays dissolved, and grazers "
                "cannot eat that.",
            ),
            (
                lambda x: _fate(x.total, x.n_star, np.inf),
                "Your function never says coexistence. Does an earlier test catch the rich bottles "
                "before they reach that line?",
            ),
        ],
        "There are two thresholds in the total. Which must be passed for phytoplankton to live, "
        "and how much more do the grazers need?",
        examples=[{"total": total, "n_star": 0.3, "p_star": 0.5} for total in (0.1, 0.4, 0.6, 1.0)],
        draws=200,
    )


@checks.exercise(
    "my_grazer_threshold",
    "Grazers in your own water",
    hints=[
        "This is the second threshold of exercise 6, with the parameters of your own water.",
        "You need two break-even levels: $N^*$ (its formula is in section 5) and $P^*$.",
        "Compute both from `water.sigma`, `water.k_n` and the others, gamma included, and add them.",
    ],
    personal=True,
)
def _my_grazer_threshold(trial: Trial) -> None:
    water = trial.water
    trial.equals(
        n_star(water) + p_star(water, water.gamma),
        [
            (
                p_star(water, water.gamma),
                "That is the food that the grazers need. The bottle must also hold the nutrient "
                "that the phytoplankton leave.",
            ),
            (
                n_star(NPZ()) + p_star(water, water.gamma),
                "Your N* is the lecture's. Your bay has its own phytoplankton too.",
            ),
            (n_star(water), "That is where the phytoplankton can start. Grazers need more."),
            (n_star(water) + p_star(water), "Your grazers are sloppy: use `water.gamma`."),
            (
                n_star(NPZ()) + p_star(NPZ()),
                "That is the lecture's threshold. Use the values in `water`.",
            ),
        ],
        "That is not the threshold of your water. Check N* and P*, one at a time. If you changed "
        "your name, run the answer again.",
    )


@checks.exercise(
    "sloppiest_grazer",
    "The sloppiest grazer that can live",
    hints=[
        "A rare grazer meets the phytoplankton at their ungrazed level. What is that level?",
        "It survives while $(1-\\gamma)\\,G(N_T - N^*) > \\xi$. Solve the equality for $\\gamma$.",
    ],
    optional=True,
)
def _sloppiest_grazer(trial: Trial) -> None:
    def kept(x: Inputs, food: float) -> float:
        return x.xi / ivlev(food, x.r_m, x.ivlev)

    trial.agrees(
        lambda x: 1 - kept(x, x.total - x.n_star),
        {"total": (2, 3), "n_star": (0.2, 0.6), **pick(NPZ_RANGES, "r_m", "xi", "ivlev")},
        [
            (
                lambda x: kept(x, x.total - x.n_star),
                "That is the share that the grazer must keep. Gamma is the share that it spills.",
            ),
            (lambda x: 1 - kept(x, x.total), "Not all of the total is food: some stays dissolved."),
            (
                lambda x: 1 - x.xi / x.r_m,
                "That grazer is always full. Yours has only the bloom to eat.",
            ),
        ],
        "At the limit, a rare grazer in the ungrazed bloom gains exactly what it loses.",
        examples=[{"total": 2.5, "n_star": 0.5, "r_m": 0.5, "xi": 0.1, "ivlev": 0.5}],
    )
