"""Checks for 07_pft_invasion."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import brentq

from plankton_lab import PFT, simulate
from plankton_lab.workbook.authoring import Inputs, LabChecks, Trial, Wrong, reworded

from ._pft import BOX, monod, near, wall_state, water_where_p2_loses, without_one

checks = LabChecks("07_pft_invasion", water_where_p2_loses)

_COMMUNITY = near(PFT(), **dict.fromkeys(BOX, 0.3))


def _call(trial: Trial, *arguments: Any) -> Any:
    try:
        return trial.call(*arguments)
    except Wrong as wrong:
        if "no parameter 'mu1'" in wrong.detail:  # the nearest name, mu2, would be a false lead
            raise Wrong("There is no `m.mu1`: in our units P1's top growth rate is 1.") from None
        raise


def _growth(m: PFT, P1: Any, P2: Any, Z: Any, *, N: Any = None) -> list[Any]:
    N = 1 - P1 - P2 - Z if N is None else N
    g1, g2 = m.phi1 / (1 + m.eps1 * P1), m.phi2 / (1 + m.eps2 * P2)
    return [
        monod(N, 1.0, m.k1) - g1 * Z - m.sigma1,
        monod(N, m.mu2, m.k2) - g2 * Z - m.sigma2,
        (1 - m.psi1) * g1 * P1 + (1 - m.psi2) * g2 * P2 - m.sigma_z,
    ]


@checks.exercise(
    "pft_growth_per_head",
    "Growth per head",
    hints=[
        "Begin with $N$, $g_1$ and $g_2$. Then write $dP_1/dt$ as the arrow in less the two arrows "
        "out, and cancel $P_1$ from every term.",
        "The grazing arrow is $g_1P_1Z$. Per head of $P_1$ that is $g_1Z$, and per head of $Z$ it "
        "is $g_1P_1$.",
        "$f_1 = U_1 - g_1Z - \\sigma_1$, and $f_2$ is alike. The grazer keeps the share "
        "$1 - \\psi_i$ of each of its two catches, and loses $\\sigma_Z$.",
    ],
    returns=("f1|P1", "f2|P2", "fZ|Z"),
)
def _pft_growth_per_head(trial: Trial) -> None:
    def changed(x: Inputs, **changes: float) -> list[Any]:
        return _growth(x.m.replace(**changes), x.P1, x.P2, x.Z)

    def uncancelled(x: Inputs) -> list[Any]:
        grazed, ungrazed = changed(x), changed(x, phi1=0, phi2=0)
        prey = [ungrazed[i] + (grazed[i] - ungrazed[i]) * P for i, P in enumerate((x.P1, x.P2))]
        return [*prey, grazed[2]]

    def busy(x: Inputs) -> list[Any]:
        share = 1 / (1 + x.m.eps1 * x.P1 + x.m.eps2 * x.P2)
        return changed(x, phi1=x.m.phi1 * share, phi2=x.m.phi2 * share, eps1=0, eps2=0)

    trial.agrees(
        changed,
        {"P1": (0.05, 0.3), "P2": (0.05, 0.3), "Z": (0.05, 0.3), "m": _COMMUNITY},
        [
            (
                lambda x: x.m.rates(0.0, (x.P1, x.P2, x.Z)),
                "These are the rates of change of whole populations. Growth per head is what "
                "is left when the population is cancelled from each.",
            ),
            (
                lambda x: changed(x, psi1=1 - x.m.psi1, psi2=1 - x.m.psi2),
                "Your grazer keeps the share psi. Psi is the share that it spills.",
            ),
            (
                lambda x: changed(x, psi1=0, psi2=0),
                "Your grazer keeps all that it catches. Part of each catch is spilt.",
            ),
            (
                uncancelled,
                "Your grazing term is still the whole arrow. Cancel the prey from it too, as you "
                "did from uptake and death.",
            ),
            (
                lambda x: np.add(changed(x), [0, 0, x.m.sigma_z]),
                "Your grazers never die. Use `m.sigma_z`.",
            ),
            (
                lambda x: changed(x, sigma_z=x.m.sigma_z * x.Z),
                "Your grazers' death is still the whole arrow. Cancel Z from it too.",
            ),
            (busy, "Your two g share one denominator. Here each saturates with its own type only."),
            (
                lambda x: changed(x, eps1=0, eps2=0),
                "Your grazing never saturates. The risk to a cell is g, which is below phi.",
            ),
            (lambda x: changed(x, mu2=1), "Only P1 has a top growth rate of 1. P2 has `m.mu2`."),
            (
                lambda x: _growth(x.m, x.P1, x.P2, x.Z, N=1 - x.P1 - x.P2),
                "Your nutrient is too high: the grazers hold nitrogen too.",
            ),
        ],
        "Divide each arrow of the diagram by the population whose equation it is in, and check "
        "every 1 and 2 in the names.",
        answer=lambda x: _call(trial, x.P1, x.P2, x.Z, x.m),
        examples=[{"P1": 0.2, "P2": 0.1, "Z": 0.2, "m": PFT()}],
    )
    m = _COMMUNITY(trial.rng)
    if not np.allclose(np.ravel(trial.call(*np.zeros(3), m)), _growth(m, 0, 0, 0)):
        raise Wrong(
            "Your function is right until a population is zero, which is just where we need it. "
            "Cancel the population on paper; do not divide by it."
        )


@checks.exercise(
    "grazed_equilibrium",
    "The equilibrium on a wall",
    hints=[
        "The grazer's growth per head does not contain $Z$. Set it to zero, and you have $P$.",
        "Multiply $(1-\\psi)\\phi P/(1 + \\varepsilon P) = \\sigma_Z$ by $1 + \\varepsilon P$, and "
        "gather the terms in $P$.",
        "Inside your function define another, of `Z` alone, that returns the prey's growth per "
        "head with $N = 1 - P - Z$. Its sign changes between $Z = 0$ and $Z = 1 - P$: give those "
        "ends to `brentq`.",
    ],
    returns=("P", "Z"),
)
def _grazed_equilibrium(trial: Trial) -> None:
    def point(x: Inputs, **changes: float) -> Any:
        return wall_state(Inputs(**vars(x) | changes))[1:3]

    def balanced(x: Inputs, *, saturates: bool = True, Z_holds_nitrogen: bool = True) -> Any:
        P = point(x)[0]
        g = x.phi / (1 + saturates * x.eps * P)

        def growth(Z: float) -> Any:
            return monod(1 - P - Z_holds_nitrogen * Z, x.mu, x.k) - g * Z - x.sigma

        return P, brentq(growth, 0, 1 - P if Z_holds_nitrogen else 10)

    def checked_bracket(x: Inputs) -> Any:
        with reworded(
            "different signs",
            "`brentq` needs the growth to have opposite signs at its two ends. Check P first. "
            "Then ask how much nitrogen the grazers can hold before N turns negative.",
        ):
            return trial.call(*vars(x).values())

    trial.agrees(
        point,
        {
            "mu": (0.9, 1.5), "k": (0.1, 0.5), "phi": (2, 4), "eps": (0.2, 1),
            "sigma": (0.05, 0.15), "psi": (0.2, 0.45), "sigma_z": (0.1, 0.25),
        },
        [
            (lambda x: point(x)[::-1], "The values are right, but return P first and then Z."),
            (
                lambda x: point(x, psi=0),
                "Your grazer keeps all that it catches, so it needs too little food. Use `psi`.",
            ),
            (
                lambda x: point(x, psi=1 - x.psi),
                "Your grazer keeps the share psi. Psi is the share that it spills.",
            ),
            (
                lambda x: point(x, eps=0),
                "Your grazing never saturates. `eps` belongs in g, in both conditions.",
            ),
            (
                lambda x: balanced(x, saturates=False),
                "P is right, but your prey is grazed at the full attack rate. Its risk is g.",
            ),
            (
                lambda x: balanced(x, Z_holds_nitrogen=False),
                "P is right, but your nutrient is too high: the grazers hold nitrogen too.",
            ),
            (
                lambda x: (point(x)[0], 1 - sum(point(x))),
                "P is right, but your second value is the nutrient. Return Z.",
            ),
        ],
        "Put your point into both growths per head: each should be zero, with N = 1 - P - Z.",
        examples=[{"mu": 1, "k": 0.5, "phi": 2, "eps": 1, "sigma": 0.1, "psi": 0.4, "sigma_z": 0.2}],
        answer=checked_bracket,
        rtol=1e-4,
        # Here P exceeds k, so a search up to Z = 1 crosses the pole of Monod's curve.
        corners=[{
            "k": (0.15, 0.16), "phi": (2, 2.05), "eps": (0.5, 0.55), "psi": (0.35, 0.36),
            "sigma_z": (0.24, 0.25),
        }],
    )  # fmt: skip


@checks.exercise(
    "wall_invasion_rates",
    "The invasion rates",
    hints=[
        "At D the resident is $P_1$ and the invader is $P_2$. Whose growth per head do you need?",
        "$\\lambda_D$ is $f_2$ of exercise 1, at the amounts in `D`. What is $g_2$ when $P_2 = 0$?",
        'Get the nutrient from `1 - D["P1"] - D["Z"]` and the grazers from `D["Z"]`, and use the '
        "parameters of $P_2$. Then do the same for $P_1$ at F.",
    ],
    returns=("lambda_D|D|P2|f2", "lambda_F|F|P1|f1"),
)
def _wall_invasion_rates(trial: Trial) -> None:
    def wall(resident: str) -> Any:
        def state(rng: np.random.Generator) -> dict[str, float]:
            P, Z = rng.uniform(0.1, 0.4, 2).tolist()
            return {"P1": 0.0, "P2": 0.0, "Z": Z} | {resident: P}

        return state

    def rates(x: Inputs, at_D: int = 1, at_F: int = 0) -> list[float]:
        return [_growth(x.m, **x.D)[at_D], _growth(x.m, **x.F)[at_F]]

    def sheltered(x: Inputs) -> list[float]:
        def growth(state: Mapping[str, float]) -> list[float]:
            P, Z = state["P1"] + state["P2"], state["Z"]
            return _growth(x.m, P, P, Z, N=1 - P - Z)

        return [growth(x.D)[1], growth(x.F)[0]]

    def from_given_points(x: Inputs) -> Any:
        with reworded("'N'.", "`D` and `F` hold only the plankton. N is what they leave of 1."):
            return _call(trial, x.D, x.F, x.m)

    trial.agrees(
        rates,
        {"D": wall("P1"), "F": wall("P2"), "m": _COMMUNITY},
        [
            (lambda x: rates(x)[::-1], "The values are right, but return lambda_D first."),
            (
                lambda x: rates(x, 0, 1),
                "That is the growth of the residents. An invasion rate belongs to the type that "
                "is absent from the point.",
            ),
            (
                sheltered,
                "Your invader is sheltered by the resident's numbers. Each g saturates with its "
                "own type, and the invader is rare.",
            ),
            (
                lambda x: x.m.invasion_rates(),
                "That asks the library. Work the rates out from the `D` and `F` that you are given.",
            ),
            (
                lambda x: np.add(rates(x), [x.m.phi2 * x.D["Z"], x.m.phi1 * x.F["Z"]]),
                "Your invader is never grazed. However rare it is, each of its cells is at risk.",
            ),
            (
                lambda x: rates(Inputs(D=x.D, F=x.F, m=x.m.replace(mu2=1))),
                "Only P1 has a top growth rate of 1. P2 has `m.mu2`.",
            ),
            (
                lambda x: [0, 0],
                "Zero is the rate of change of an absent type. Its growth per head is not zero.",
            ),
        ],
        "Take N and Z from the point that you are given, and the parameters from the invader.",
        where=lambda x: x.m.is_valid(),
        examples=[
            {"D": {"P1": 0.5, "P2": 0, "Z": 0.1}, "F": {"P1": 0, "P2": 0.2, "Z": 0.3}, "m": PFT()}
        ],
        answer=from_given_points,
    )


def _fate(lambda_D: float, lambda_F: float) -> str:
    return [["pseudo", "P1 wins"], ["P2 wins", "bona fide"]][lambda_D > 0][lambda_F > 0]


def _one_fate(said: Any, *_: float) -> str:
    words = re.findall(r"[^\s_-]+", said.lower()) if isinstance(said, str) else []
    key = "".join(word for word in words if word != "pft")
    if key == "non":
        raise Wrong('For a non-PFT model, name the winner: "P1 wins" or "P2 wins".')
    for fate in ("bona fide", "pseudo", "P1 wins", "P2 wins"):
        if key == fate.lower().replace(" ", ""):
            return fate
    raise Wrong('Return one of "bona fide", "pseudo", "P1 wins" and "P2 wins".')


@checks.exercise(
    "pft_fate",
    "The classifier",
    hints=[
        "Put each sign into words. $\\lambda_D > 0$ means that a rare ... can grow where ... lives.",
        "A type wins outright if it can invade the other, and cannot be invaded in return.",
        "Test the four pairs of signs with `if` and `and`. Both positive: each recovers when rare. "
        "Both negative: whoever is established keeps the other out.",
    ],
    read=_one_fate,
)
def _pft_fate(trial: Trial) -> None:
    def rate(rng: np.random.Generator) -> float:
        return float(rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 0))

    trial.agrees(
        lambda x: _fate(x.lambda_D, x.lambda_F),
        {"lambda_D": rate, "lambda_F": rate},
        [
            (
                lambda x: _fate(x.lambda_F, x.lambda_D),
                "Your winners are swapped. D is P1's home, but lambda_D is the growth of the "
                "visitor there.",
            ),
            (
                lambda x: _fate(-x.lambda_F, -x.lambda_D),
                "You have swapped bona fide and pseudo. Negative rates make D and F stable, and "
                "a stable wall is one on which a type stays lost.",
            ),
            (
                lambda x: _fate(x.lambda_D, x.lambda_F).replace("pseudo", "bona fide"),
                "Equal signs are not enough for coexistence. What if neither type can invade?",
            ),
        ],
        "For each of the four pairs of signs, ask who is rare and whether it recovers.",
        draws=80,
        examples=[{"lambda_D": d, "lambda_F": f} for d in (0.2, -0.2) for f in (0.1, -0.1)],
    )


@checks.exercise(
    "cycle_invasion_rate",
    "The average over a cycle",
    hints=[
        "Arithmetic on arrays works on every moment at once, so `1 - P2 - Z` is the nutrient "
        "through the whole turn.",
        "Use your formula for $\\lambda_F$ with the arrays in the place of F's values. That gives "
        "an array of growth rates. Average last.",
    ],
)
def _cycle_invasion_rate(trial: Trial) -> None:
    phase = np.linspace(0, 2 * np.pi, 2000, endpoint=False)

    def bloom(rng: np.random.Generator) -> np.ndarray:
        return 0.02 + rng.uniform(0.7, 0.8) * np.sin(phase / 2) ** 4

    def grazers(rng: np.random.Generator) -> np.ndarray:
        return rng.uniform(0.08, 0.12) - 0.05 * np.sin(phase)

    def growth(x: Inputs) -> np.ndarray:
        return _growth(x.m, 0, x.P2, x.Z)[0]

    def one_number(x: Inputs) -> Any:
        result = _call(trial, x.P2, x.Z, x.m)
        if np.size(result) == len(x.P2):
            raise Wrong("That is the growth at every moment. Return its average, one number.")
        return result

    trial.agrees(
        lambda x: growth(x).mean(),
        {"P2": bloom, "Z": grazers, "m": _COMMUNITY},
        [
            (
                lambda x: _growth(x.m, 0, x.P2.mean(), x.Z.mean())[0],
                "That is the growth in the average conditions. Uptake is curved, so famine costs "
                "more than plenty repays: find the growth at each moment, then average.",
            ),
            (
                lambda x: _growth(x.m, 0, x.P2, x.Z)[1].mean(),
                "That is the growth of the resident, P2. The invader on this wall is P1.",
            ),
            (
                lambda x: np.mean(growth(x) + x.m.phi1 * x.Z),
                "Your invader is never grazed. However rare it is, each of its cells is at risk.",
            ),
            (
                lambda x: np.mean(growth(x) + x.m.phi1 * x.Z * (1 - 1 / (1 + x.m.eps1 * x.P2))),
                "Your invader is sheltered by the resident's numbers. Its g saturates with P1.",
            ),
            (lambda x: growth(x).sum(), "That is the sum. Divide by the number of moments."),
        ],
        "At each moment, use f1 with P1 = 0 and N = 1 - P2 - Z. Then take the mean.",
        answer=one_number,
        atol=5e-4,  # the trapezoid and Simpson's rules weigh the ends differently
        draws=6,
        examples=[{"P2": np.array([0.1, 0.7]), "Z": np.array([0.1, 0.2]), "m": PFT()}],
    )


@checks.exercise(
    "my_fading_time",
    "A slow death in your own water",
    hints=[
        "A trace of $P_2$ does not disturb D, so its growth per head is constant. Which rate is it?",
        "Build your model from all four values in `water`. Its `invasion_rates()` are "
        "$\\lambda_D$ and $\\lambda_F$.",
        "Solve $10^{-10} = 10^{-4} e^{\\lambda_D t}$ for $t$, with the natural logarithm `np.log`.",
    ],
    personal=True,
    uses_library=True,
)
def _my_fading_time(trial: Trial) -> None:
    lambda_D, lambda_F = PFT(**vars(trial.water)).invasion_rates()
    time = np.log(1e-6) / lambda_D
    trial.equals(
        time,
        [
            (-time, "Your time is negative. Both the logarithm and the rate are below zero."),
            (time / np.log(10), "You counted powers of ten. The rate belongs with `np.log`."),
            (time * 10 / 6, "Your P2 starts from 1. It starts from 1e-4."),
            *(
                (sign * np.log(1e6) / lambda_F, "You used lambda_F, but P2 is the rare type at D.")
                for sign in (1, -1)
            ),
            (
                np.log(1e-6) / PFT().invasion_rates()[0],
                "That is for the default community. Make your model from the values in `water`.",
            ),
            *((np.log(1e-6) / m.invasion_rates()[0], said) for m, said in without_one(trial.water)),
        ],
        "Put your time into P2(0) exp(lambda_D t), with the lambda_D of your own water: it should "
        "give 1e-10. If you changed your name, run the answer again.",
        rtol=5e-3,
    )


@checks.exercise(
    "basin_border",
    "Find the border",
    hints=[
        "First write the experiment: run from one starting $P_2$ for a few hundred time units, and "
        'compare `run.final["P1"]` with `run.final["P2"]`.',
        "Play higher-or-lower. The border lies between 0 and $1 - P_1 - Z$. Try the middle: the "
        "winner tells you in which half it lies.",
        "Keep `low` and `high`. While they are more than 0.001 apart, run from their middle, and "
        "move `low` there if $P_1$ wins, or else `high`. Return the middle.",
    ],
    uses_library=True,
)
def _basin_border(trial: Trial) -> None:
    def p1_wins(x: Inputs, P2: float) -> bool:
        start = {"P1": x.P1, "P2": min(max(P2, 0.0), 1 - x.P1 - x.Z), "Z": x.Z}
        end = simulate(x.model, start, times=[400]).final
        return bool(end["P1"] > end["P2"])

    # The first border is low. The second is above one half, with no room for P2 = 0.75.
    for P1, Z in [((0.03, 0.04), (0.05, 0.08)), ((0.25, 0.26), (0.04, 0.05))]:
        x = trial.draw({"mu2": (1.27, 1.31), "P1": P1, "Z": Z})
        x = Inputs(**{name: round(value, 3) for name, value in vars(x).items()})
        x.model = PFT.case("pseudo, two steady states").replace(mu2=x.mu2)
        with reworded(
            "more than the system's total",
            "One of your runs starts with more nitrogen than there is. The starting P2 can be at "
            "most 1 - P1 - Z, so let your search end there.",
        ):
            border = float(trial.numbers(trial.call(x.model, x.P1, x.Z), ()))
        detail = (
            f"For community 6 with mu2 = {x.mu2}, from P1 = {x.P1} and Z = {x.Z}, yours gave "
            f"{border:.4g}."
        )
        if not 0.005 < border < 0.995 - x.P1 - x.Z:
            raise Wrong(
                "Your border is at an end of the possible starts, 0 to 1 - P1 - Z, or beyond. If "
                "you halve an interval, check which end you move when P1 wins. Check your test "
                "of the winner too: a loser becomes tiny, but not exactly zero.",
                detail,
            )
        advice = "Are your runs of `model` long enough to settle, and is your search fine enough?"
        if p1_wins(x, border + 0.0025):
            raise Wrong(f"Your border is too low: P1 still wins above it. {advice}", detail)
        if not p1_wins(x, border - 0.0025):
            raise Wrong(f"Your border is too high: P2 already wins below it. {advice}", detail)


@checks.exercise(
    "slowest_newcomer",
    "A third type",
    hints=[
        "The newcomer's growth per head has the form of $f_1$. What are $N$ and its $g$ at E?",
        "Set $\\mu_3 N/(N + k_3) - \\phi_3 Z - \\sigma_3$ to zero, and solve for $\\mu_3$.",
    ],
    optional=True,
)
def _slowest_newcomer(trial: Trial) -> None:
    def state(rng: np.random.Generator) -> dict[str, float]:
        return dict(zip(PFT.states, rng.uniform(0.05, 0.28, 3).tolist(), strict=True))

    def needed(x: Inputs, *, grazed: bool = True, holders: tuple[str, ...] = PFT.states) -> float:
        N = 1 - sum(x.E[name] for name in holders)
        return (grazed * x.phi3 * x.E["Z"] + x.sigma3) / monod(N, 1.0, x.k3)

    trial.agrees(
        needed,
        {"E": state, "k3": (0.05, 1), "phi3": (0.5, 4), "sigma3": (0.02, 0.2)},
        [
            (lambda x: needed(x, grazed=False), "Your newcomer is never grazed. Use `phi3`."),
            *(
                (
                    lambda x, name=name: needed(x, holders=(name, "Z")),  # type: ignore[misc]
                    "Your nutrient is too high: at E both types hold nitrogen.",
                )
                for name in ("P1", "P2")
            ),
        ],
        "At the limit, the newcomer's uptake equals its grazing plus its mortality, per head.",
    )
