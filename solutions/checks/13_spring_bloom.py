"""Checks for lab 13: the mixed layer, the critical depth, and the budget of a slab."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

import plankton_lab as plab
from plankton_lab.workbook.authoring import (
    Array,
    Draw,
    Formula,
    Inputs,
    LabChecks,
    Trial,
    Wrong,
    random_model,
    reworded,
)


def _water(draw: Draw) -> dict[str, float]:
    return {
        "latitude": draw(40, 54, 1),
        "clouds": draw(3, 7, 1),
        "i_max": draw(0.6, 1.5, 2),
        "v_d": draw(3, 12, 1),
    }


checks = LabChecks("13_spring_bloom", _water)

_DEEPENING, _SHOALING = {"dH_dt": (1, 8)}, {"dH_dt": (-8, -1)}


@checks.exercise(
    "exchange_rate",
    "The exchange with the deep",
    hints=[
        "A share is the thickness of the new water over the thickness of the whole layer.",
        "Only deep water can change a concentration. Does any enter when the layer shoals?",
        "The new water of a day is `w_mix`, plus `dH_dt` if that is positive. `max(a, b)` gives "
        "the larger of two numbers.",
    ],
)
def _exchange_rate(trial: Trial) -> None:
    shoaling = (
        "When the layer shoals it only leaves some of its own water behind. No deep water comes "
        "in, so that changes no concentration."
    )
    share = "M is a share of the layer, so all of the new water must be divided by H."
    trial.agrees(
        lambda x: (x.w_mix + max(x.dH_dt, 0)) / x.H,
        {"H": (20, 400), "dH_dt": (-8, 8), "w_mix": (0.1, 1)},
        [
            (lambda x: (x.w_mix + x.dH_dt) / x.H, f"Right while the layer deepens. {shoaling}"),
            (lambda x: (x.w_mix + abs(x.dH_dt)) / x.H, f"Right while it deepens. {shoaling}"),
            (
                lambda x: max(x.w_mix + x.dH_dt, 0) / x.H,
                "Shoaling does not cancel the eddies: they swap the same water whatever H does.",
            ),
            (
                lambda x: (x.w_mix + x.dH_dt) / x.H * (x.dH_dt > 0),
                "The eddies go on swapping water while the layer shoals.",
            ),
            (lambda x: max(x.dH_dt, 0) / x.H, "That is the entrainment alone. Add the eddies."),
            (lambda x: x.w_mix / x.H, "That is the eddies alone. Deepening brings in water too."),
            (
                lambda x: (x.w_mix + max(-x.dH_dt, 0)) / x.H,
                "H is a depth, so the layer deepens when `dH_dt` is positive.",
            ),
            (
                lambda x: (x.w_mix + max(x.dH_dt, 0)) / (x.H + max(x.dH_dt, 0)),
                "Nearly: that is the share after a whole day of deepening. M is the rate at this "
                "instant, when the depth is still H.",
            ),
            (lambda x: x.w_mix + max(x.dH_dt, 0), share),
            (lambda x: x.w_mix + max(x.dH_dt, 0) / x.H, share),
            (lambda x: x.w_mix / x.H + max(x.dH_dt, 0), share),
        ],
        "How many metres of deep water enter in a day, and what share of the layer is that? Take "
        "deepening and shoaling in turn.",
        corners=[_DEEPENING, _SHOALING, {"dH_dt": (-0.09, -0.02)}],  # slower than the eddies
        examples=[{"H": 100.0, "dH_dt": slope, "w_mix": 0.5} for slope in (2.0, -2.0)],
    )


@checks.exercise(
    "mean_light",
    "The light that a cell sees",
    hints=[
        "Which function of $z$ has the derivative $e^{-kz}$?",
        "It is $-e^{-kz}/k$. Take its value at $H$ less its value at 0, where $e^0 = 1$.",
        "Multiply that by the surface light, and divide by $H$. In a very thin layer your result "
        "should come close to the surface light.",
    ],
)
def _mean_light(trial: Trial) -> None:
    def left(x: Inputs) -> float:
        return np.exp(-x.k * x.H)

    def right(x: Inputs) -> float:
        return x.surface * (1 - left(x)) / (x.k * x.H)

    curved = "The light falls along a curve, so its mean needs the integral."
    trial.agrees(
        right,
        {"surface": (50, 300), "k": (0.02, 0.08), "H": (10, 100)},
        [
            (lambda x: right(x) * x.H, "That is the integral. For the mean, divide it by H."),
            (lambda x: right(x) * x.k, "Integrating exp(-kz) also brings a factor 1/k."),
            (lambda x: right(x) * x.k**2, "Integrating exp(-kz) divides by k. You multiplied."),
            (lambda x: right(x) * x.H**2, "You multiply by H. `a / k * H` is not `a / (k * H)`."),
            (lambda x: right(x) / x.surface, "That is a share. Multiply it by the surface light."),
            (lambda x: -right(x), "Your light is negative. The integral of exp(-kz) has a minus."),
            (
                lambda x: x.surface * left(x),
                "That is the light at the base, not the mean above it.",
            ),
            (lambda x: x.surface * left(x) ** 0.5, f"That is the light halfway down. {curved}"),
            (lambda x: x.surface * (1 + left(x)) / 2, f"You average the two ends. {curved}"),
            (
                lambda x: -x.surface * left(x) / (x.k * x.H),
                "The lower limit counts too: at z = 0 the exponential is 1, not 0.",
            ),
            (
                lambda x: x.surface / (x.k * x.H),
                "That holds only for a layer so deep that no light reaches its base. Integrate "
                "down to H, not to infinity.",
            ),
        ],
        "Integrate Beer's law from 0 to H, and divide by H.",
        rtol=1e-4,
        examples=[{"surface": 100.0, "k": 0.04, "H": 25.0}],
    )


@checks.exercise(
    "critical_depth",
    "The critical depth",
    hints=[
        "`brentq` finds where a function is zero. What is zero at the critical depth?",
        "Inside your function, define `net_growth(H)` after the pattern of `light_to_spare`. It can "
        "use `growth` and `loss`.",
        "Hand `brentq` that function itself, without brackets, and the two ends of the range.",
    ],
)
def _critical_depth(trial: Trial) -> None:
    def growth(x: Inputs) -> Any:
        return lambda H: (
            x._surface_growth * -np.expm1(-x._k * np.asarray(H)) / (x._k * np.asarray(H))
        )

    def right(x: Inputs) -> float:
        return brentq(lambda H: growth(x)(H) - x.loss, 1, 5000)

    def yours(x: Inputs) -> Any:
        def guarded(H: Any) -> Any:
            if np.any(np.asarray(H) == 0):
                raise Wrong("A layer of depth 0 has no mean growth. Begin your search at 1 m.")
            return growth(x)(H)

        return trial.call(guarded, x.loss)

    no_root = (
        "`brentq` needs a function that is positive at one end of the range and negative at the "
        "other. Give it growth less loss, and the whole range from 1 to 5000 m."
    )
    not_called = "`growth` is a function. Give it a depth, `growth(H)`, before you compute with it."
    with reworded("different signs", no_root), reworded("'function' and", not_called):
        trial.agrees(
            right,
            {"_surface_growth": (0.4, 1.5), "_k": (0.03, 0.08), "loss": (0.03, 0.15)},
            [],
            "Return the depth H at which `growth(H)` equals `loss`, to within a metre.",
            answer=yours,
            rtol=0,
            atol=1.001,
            corners=[{"_surface_growth": (1.4, 1.5), "_k": (0.02, 0.021), "loss": (0.02, 0.021)}],
        )


@checks.exercise(
    "first_bloom_day",
    "The first day of the bloom",
    hints=[
        "Depths are positive numbers, so the shallower of two is the smaller.",
        "One way is a loop over `range(len(days))` that returns as soon as the rule holds.",
        "Another needs no loop: comparing two arrays gives True or False for each day, and "
        "`days[...]` with that in the brackets keeps the days that are True.",
    ],
)
def _first_bloom_day(trial: Trial) -> None:
    def depths(rng: np.random.Generator) -> Array:
        return rng.uniform(50, 500, 6)

    def fair(x: Inputs) -> bool:
        gap = x.critical - x.mixed
        return gap[0] < 0 < gap.max() and abs(gap).min() > 5 and (np.diff(x.days) > 0).all()

    def between(x: Inputs) -> float:
        pair = np.argmax(x.mixed < x.critical) + np.array([-1, 0])
        return float(np.interp(0, (x.critical - x.mixed)[pair], x.days[pair]))

    def right(x: Inputs) -> float:
        return x.days[x.mixed < x.critical][0]

    def yours(x: Inputs) -> Any:
        result = trial.call(x.days, x.mixed, x.critical)
        if np.size(result) > 1:
            raise Wrong("You return several values. Return just the first day that is allowed.")
        return result

    trial.agrees(
        right,
        {
            "days": lambda rng: rng.uniform(10, 40, 6).cumsum().round(),
            "mixed": depths,
            "critical": depths,
        },
        [
            (
                lambda x: x.days[0],
                "You always give the first day of all. The algae gain when the mixed layer is the "
                "shallower of the two, so is your comparison the right way round?",
            ),
            (
                lambda x: np.argmax(x.mixed < x.critical),
                "That is the day's place in the array. Look the day up in `days`.",
            ),
            (
                lambda x: x.days[x.mixed < x.critical][-1],
                "That is the last day that is allowed. Stop at the first.",
            ),
            (
                lambda x: x.days[np.argmax(x.mixed < x.critical) - 1],
                "That is the last day before the bloom. Take the next.",
            ),
            (
                lambda x: x.days[np.argmin(abs(x.mixed - x.critical))],
                "That is the day on which the two depths are closest. The rule asks for the first "
                "on which the mixed layer is the shallower.",
            ),
            (
                lambda x: x.days[np.argmax(x.critical - x.mixed)],
                "That is the best day for the algae. The rule asks for the first that is good enough.",
            ),
            (between, "That is where the lines cross. Return the first of `days` after that."),
        ],
        "Go through the days in order, and return the first on which the mixed layer is shallower "
        "than the critical depth.",
        answer=yours,
        where=fair,
        draws=30,
        examples=[
            {
                "days": np.array([30.0, 60, 90, 120]),
                "mixed": np.array([300.0, 400, 200, 50]),
                "critical": np.array([150.0, 250, 400, 500]),
            }
        ],
    )


_PLANKTON = {"P": (0.1, 1.5), "Z": (0.1, 0.9), "D": (0.1, 0.9)}


@checks.exercise(
    "loss_per_head",
    "The loss per head",
    hints=[
        "Four terms of $dP/dt$ have a minus sign. Each is a flux, in mmol N/m³ per day.",
        "A rate per head is a flux divided by the population that suffers it.",
        "Compute $G_P$ on a line of its own. Add the other three fluxes, and divide the sum by $P$.",
    ],
)
def _loss_per_head(trial: Trial) -> None:
    def loss(**changes: Formula) -> Formula:
        def formula(x: Inputs) -> float:
            terms = {
                "half": lambda x: x.model.k_z**2,
                "detritus": lambda x: x.model.phi_d * x.D**2,
                "grazers": lambda x: x.Z / x.P,
                "death": lambda x: x.model.m_p,
                "crowding": lambda x: x.model.m_p2 * x.P,
                "mixing": lambda x: x.M,
            } | changes
            half, detritus, grazers, *others = (term(x) for term in terms.values())
            algae = x.model.phi_p * x.P**2
            return x.model.i_max * algae / (half + algae + detritus) * grazers + sum(others)

        return formula

    def nothing(x: Inputs) -> float:
        return 0.0

    ranges = {"i_max": (0.5, 2), "k_z": (0.3, 0.9), "phi_p": (0.5, 0.8), "phi_d": (0.2, 0.4)}
    model = random_model(plab.SlabNPZD, ranges | {"m_p": (0.01, 0.05), "m_p2": (0.01, 0.05)})
    trial.agrees(
        loss(),
        {**_PLANKTON, "M": (0.005, 0.05), "model": model},
        [
            (lambda x: loss()(x) * x.P, "That is the whole flux. Per head, it is divided by P."),
            (lambda x: -loss()(x), "Give the loss as a positive number, like Sverdrup's 0.1."),
            (loss(grazers=lambda x: x.Z), "G_P is a flux like the others, so divide it by P too."),
            (loss(grazers=lambda x: 1 / x.P), "Your grazing does not depend on the grazers, Z."),
            (loss(grazers=nothing), "The grazing is missing."),
            (loss(mixing=nothing), "The exchange M thins out the algae, so it is a loss too."),
            (loss(mixing=lambda x: x.M * x.P), "M is already a rate per head: MP over P is M."),
            (loss(mixing=lambda x: x.M / x.P), "M is already a rate per head: MP over P is M."),
            (loss(death=nothing), "The plain mortality, `m_p`, is missing."),
            (loss(crowding=nothing), "The deaths from crowding, with `m_p2`, are missing."),
            (loss(crowding=lambda x: x.model.m_p2), "Divided by P, the crowding term keeps one P."),
            (
                loss(crowding=lambda x: x.model.m_p2 * x.P**2),
                "Divided by P, the crowding term keeps one P.",
            ),
            (loss(half=lambda x: x.model.k_z), "In the grazing, `k_z` is squared."),
            (loss(detritus=nothing), "Detritus fills the grazers too: it is in the denominator."),
            (loss(detritus=lambda x: x.model.phi_d * x.D), "In the grazing, D is squared."),
        ],
        "Add up the four terms of dP/dt that take algae away, and divide by P.",
        examples=[{"P": 0.5, "Z": 0.2, "D": 0.4, "M": 0.01, "model": plab.SlabNPZD()}],
    )


@checks.exercise(
    "nitrogen_flows",
    "The nitrogen budget",
    hints=[
        "A speed in m/day times a concentration in mmol N/m³ is a flow in mmol N/m² per day. Three "
        "of the four have that form.",
        "The speed of deepening is `max(dH_dt, 0)`. Write the speed of shoaling likewise, so that it "
        "is positive when H falls.",
        "The water that goes out holds N + P + Z + D. The predators' catch is per cubic metre: how "
        "many of those lie under a square metre?",
    ],
    returns=("mixed in|in|inflow", "mixed out|out|outflow", "sunk|sinking", "eaten|predators"),
)
def _nitrogen_flows(trial: Trial) -> None:
    def total(x: Inputs) -> float:
        return x.N + x.P + x.Z + x.D

    def entering(x: Inputs) -> float:
        return x.model.w_mix + max(x.dH_dt, 0)

    def leaving(x: Inputs) -> float:
        return x.model.w_mix + max(-x.dH_dt, 0)

    right: dict[str, Formula] = {
        "came": lambda x: entering(x) * x.model.n_deep,
        "went": lambda x: leaving(x) * total(x),
        "sunk": lambda x: x.model.v_d * x.D,
        "eaten": lambda x: x.model.m_z2 * x.Z**2 * x.H,
    }

    def flows(**changes: Formula) -> Formula:
        return lambda x: np.array([flow(x) for flow in (right | changes).values()])

    everything = "The water that is mixed out carries all four: N, P, Z and D."
    one_way = (
        "Deepening only brings water in, and shoaling only takes it out. Each speed is zero when "
        "the layer moves the other way."
    )
    ranges = {"w_mix": (0.1, 1), "n_deep": (5, 15), "v_d": (3, 12), "m_z2": (0.1, 0.5)}
    example = {"N": 4.0, "P": 0.5, "Z": 0.2, "D": 0.3, "H": 100.0, "model": plab.SlabNPZD()}
    trial.agrees(
        flows(),
        {
            "N": (0.5, 5),
            **_PLANKTON,
            "H": (20, 400),
            "dH_dt": (-8, 8),
            "model": random_model(plab.SlabNPZD, ranges),
        },
        [
            (lambda x: flows()(x) / x.H, "Those are per cubic metre. Count under a square metre."),
            (lambda x: flows()(x) * [1, -1, -1, -1], "Give each flow as a positive number."),
            (
                flows(eaten=lambda x: x.model.m_z2 * x.Z**2),
                "The predators' catch is still per cubic metre. They hunt through the whole layer.",
            ),
            (
                flows(sunk=lambda x: x.model.v_d * x.D / x.H),
                "A speed times a concentration is already per square metre: sinking needs no H.",
            ),
            (
                flows(sunk=lambda x: x.model.v_d * x.D * x.H),
                "Detritus leaves only through the base, however deep that is: sinking needs no H.",
            ),
            (flows(went=lambda x: leaving(x) * x.N), everything),
            (flows(went=lambda x: leaving(x) * (total(x) - x.N)), everything),
            (flows(went=lambda x: leaving(x) * (total(x) - x.D)), everything),
            (
                flows(went=lambda x: x.model.w_mix * total(x)),
                "Shoaling changes no concentration, but the water that it leaves behind takes its "
                "nitrogen out of the layer.",
            ),
            (
                flows(went=lambda x: entering(x) * total(x)),
                "Deepening takes no water out of the layer. Shoaling does.",
            ),
            (
                flows(went=lambda x: (x.model.w_mix + min(x.dH_dt, 0)) * total(x)),
                "`dH_dt` is negative when the layer shoals, but the speed of shoaling is positive.",
            ),
            (
                flows(came=lambda x: entering(x) * (x.model.n_deep - x.N)),
                "Count all the nutrient in the water that comes in. What goes out has its own flow.",
            ),
            (
                flows(
                    came=lambda x: (x.model.w_mix + x.dH_dt) * x.model.n_deep,
                    went=lambda x: (x.model.w_mix - x.dH_dt) * total(x),
                ),
                one_way,
            ),
            (
                flows(
                    came=lambda x: (x.model.w_mix + abs(x.dH_dt)) * x.model.n_deep,
                    went=lambda x: (x.model.w_mix + abs(x.dH_dt)) * total(x),
                ),
                one_way,
            ),
            (
                flows(went=lambda x: max(-x.dH_dt, 0) * total(x)),
                "The eddies swap water, so they take out as much of it as they bring in.",
            ),
        ],
        "Each flow is in mmol N/m² per day. Try a deepening layer and a shoaling one.",
        corners=[_DEEPENING, _SHOALING],
        examples=[example | {"dH_dt": slope} for slope in (2.0, -2.0)],
    )


@lru_cache(maxsize=64)
def _sunk(**parameters: float) -> Array:
    """The nitrogen that sinks in the first year and in the second, in mmol N/m²."""
    model, start = plab.SlabNPZD(**parameters), {"N": 8.0, "P": 0.1, "Z": 0.1, "D": 0.1}
    run = plab.simulate(model, start, times=np.arange(0.5, 730), tolerance=1e-6)
    return model.v_d * run["D"].reshape(2, 365).sum(axis=1)


@checks.exercise(
    "my_carbon_export",
    "The carbon that sinks",
    hints=[
        "Give the model all four of your values. `times=365 + days` keeps just the second year.",
        'The sinking flow is the third of exercise 6. `run["D"]` is an array, so you can compute it '
        "for the whole year at once, and take `np.mean`.",
        "That gives mmol of nitrogen. Go to mmol of carbon, then to mg, and then to g.",
    ],
    personal=True,
    uses_library=True,
)
def _my_carbon_export(trial: Trial) -> None:
    water, grams = trial.water.parameters, 106 / 16 * 12 / 1000
    first, second = grams * _sunk(**water)
    wrong_speed = second / water["v_d"] * plab.SlabNPZD().v_d
    trial.equals(
        second,
        [
            (second / grams, "That is mmol of nitrogen. Turn it into grams of carbon."),
            (second * 1000, "That is in mg: a mmol of carbon weighs 12 mg."),
            (second * 1000 / 12, "That is mmol of carbon. Turn it into grams."),
            (second / 12, "That is moles of carbon. Turn it into grams."),
            (second * 16 / 106, "Each atom of nitrogen takes 106/16 atoms of carbon along."),
            (
                second * (16 / 106) ** 2,
                "The ratio is upside down: there is more carbon than nitrogen.",
            ),
            (second * 14 / 12, "A mole of carbon weighs 12 g. It is nitrogen that weighs 14."),
            (second / 365, "That is the mean of one day. Add up the whole year."),
            (
                second * 1440 / 365,
                "`days` has about four times a day, so a plain sum is too large.",
            ),
            (second / water["v_d"], "The flow is the sinking speed times D."),
            (first + second, "That is two years together. Keep only the second."),
            (first, "That is the first year, which still remembers the start. Keep the second."),
            (
                wrong_speed,
                "Your detritus sinks at `water.v_d`, in the flow as well as in the model.",
            ),
            (grams * _sunk()[1], "That is our station. Run a model with the values in `water`."),
        ],
        "That is not what sinks at your station. Does your model have all four values of `water`? "
        "If you changed your name, run the answer again.",
        rtol=5e-3,
    )


@checks.exercise(
    "milder_winter",
    "A milder winter",
    hints=[
        "Make a new `plab.Forcing` from the old times and new values.",
        "`np.minimum(values, limit)` gives the smaller of each value and the limit.",
    ],
    optional=True,
)
def _milder_winter(trial: Trial) -> None:
    def yours(x: Inputs) -> Array:
        result = trial.call(plab.Forcing(x.times, x.values), x.deepest)
        if not isinstance(result, plab.Forcing):
            raise Wrong("Return a new `plab.Forcing(times, values)`, not just the values.")
        return result(x.times)

    trial.agrees(
        lambda x: np.minimum(x.values, x.deepest),
        {
            "times": lambda rng: np.array([10, 100, 200, 300]) + rng.uniform(0, 40, 4),
            "values": lambda rng: rng.uniform([300, 300, 20, 20], [500, 500, 90, 90]),
            "deepest": (100, 250),
        },
        [
            (
                lambda x: np.maximum(x.values, x.deepest),
                "That deepens the summer. Keep the smaller of each value and `deepest`.",
            ),
            (
                lambda x: x.values * x.deepest / x.values.max(),
                "That shrinks the whole year. Leave the values below `deepest` as they are.",
            ),
        ],
        "Keep the times of `layer`, and cut each of its values down to `deepest`.",
        answer=yours,
    )
