"""Checks for 08_pft_rarity."""

import contextlib
import sys
from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import brentq

from plankton_lab import PFT, SolverError, mean_invasion_rate
from plankton_lab.workbook.authoring import Inputs, LabChecks, Trial, Wrong, reworded

from ._pft import BOX, monod, near, wall_of, wall_state, water_where_p2_loses, without_one

checks = LabChecks("08_pft_rarity", water_where_p2_loses)

_SETS = 2000


def _draw(rng: np.random.Generator) -> dict[str, np.ndarray]:
    return {name: rng.uniform(low, high, _SETS) for name, (low, high) in BOX.items()}


def _draw_walls(rng: np.random.Generator) -> Inputs:
    """The first few hundred have round values, so that one which fails can be quoted."""
    sets = _draw(rng)
    for values in sets.values():
        values[:300] = np.maximum(values[:300].round(1), 0.1)
    x = wall_of(Inputs(**sets), 2)
    _, P, Z, _ = wall_state(x)
    is_clear = (np.abs(P) < 100) & ~(np.abs(Z) < 1e-6) & (np.abs(P - 1) > 1e-6)
    return Inputs(**{name: values[is_clear] for name, values in vars(x).items()})


def _first(x: Inputs, failing: Any, **got: Any) -> str:
    """The first set that fails, and what the answer gave for it."""
    at = np.argmax(failing)
    given = ", ".join(f"{name} = {values[at]:.4g}" for name, values in vars(x).items())
    shown = {k: v[at] if v.dtype == bool else f"{v[at]:.4g}" for k, v in got.items()}
    gave = ", ".join(f"{name} = {value}" for name, value in shown.items())
    return f"For the set with {given}, yours gave {gave}."


def _call_without_loop(trial: Trial, *arguments: Any) -> Any:
    """Call the answer on _SETS sets. Counting lines finds a loop on any machine; a clock would not."""
    lines = 0

    def count(*_: object) -> Any:
        nonlocal lines
        lines += 1
        return count

    def traced(*copies: Any) -> Any:
        previous = sys.gettrace()
        sys.settrace(count)
        try:
            return trial.answer(*copies)
        finally:
            sys.settrace(previous)

    result = trial.call(*arguments)  # untraced first: this reports errors, and does any imports
    trial.call(*arguments, function=traced)
    if lines >= 0.9 * _SETS:
        raise Wrong(
            "Your function visits the sets one at a time, which would be too slow for millions. "
            "Do the arithmetic on whole arrays, and use masks in the place of `if`."
        )
    return result


def _arrays(values: Any, size: int, otherwise: str) -> list[np.ndarray]:
    try:
        return [np.real(array).astype(float).reshape(size) for array in map(np.asarray, values)]
    except (TypeError, ValueError):
        raise Wrong(otherwise) from None


def _mask(value: Any, like: np.ndarray, *_: Any) -> np.ndarray:
    (numbers,) = _arrays([value], len(like), "A mask holds one True or False for every set.")
    if not np.isin(numbers, (0, 1)).all():
        raise Wrong("A mask holds only True and False. Make it with a comparison, such as `a > 0`.")
    return numbers.astype(bool)


@checks.exercise(
    "window_edges",
    "The edges of the window",
    hints=[
        "You need one function of the parameter's value that is positive inside the window and "
        "negative on both sides of it. Look at the lower of the two curves in the figure.",
        "`min(model.replace(**{name: value}).invasion_rates())` is such a function of `value`.",
        "`brentq` needs opposite signs at its ends, so call it twice: from `low` to the present "
        "value, and from the present value to `high`.",
    ],
    uses_library=True,
    returns=("low|lower|lowest|min|left", "high|upper|highest|max|right"),
)
def _window_edges(trial: Trial) -> None:
    def edges(model: PFT, name: str, low: float, high: float) -> list[float]:
        def lesser(value: float) -> float:
            return min(model.replace(**{name: value}).invasion_rates())

        return [brentq(lesser, end, getattr(model, name)) for end in (low, high)]

    unbracketed = (
        "`brentq` needs opposite signs at its ends. Give it a function that is positive inside the "
        "window and negative on both sides, whichever rate fails there. Then search from a value "
        "that you know to be inside."
    )
    if "rare_p1" in getattr(getattr(trial.answer, "__code__", None), "co_names", ()):
        unbracketed = (
            "The notebook's `rare_p1` knows only the default model, `phi2` and one rate. Define a "
            "function inside your own, where it can see your `model` and `name`."
        )
    # lambda_F sets the lower edge for phi2, and the upper edge for the others. The middle of the
    # last span is outside the window.
    spans = ("phi2", 2.5, 6.5), ("mu2", 0.6, 1.5), ("sigma1", 0.05, 0.28), ("phi2", 2.5, 10.5)
    for span in spans:
        model = near(PFT(), k1=0.04, phi1=0.04, sigma2=0.05)(trial.rng)
        with (
            reworded("different signs", unbracketed),
            reworded("parameter 'name'", "To change the parameter, write `**{name: value}`."),
            reworded("to invade", "Vary the parameter called `name`, between `low` and `high`."),
        ):
            got = trial.numbers(trial.call(model, *span), (2,))
        right = edges(model, *span)
        detail = (
            f"For a model close to the default, and {span[0]} from {span[1]} to {span[2]}, yours "
            f"gave {got[0]:.5g} and {got[1]:.5g}."
        )
        if np.allclose(got, right, rtol=1e-3, atol=0):
            continue
        if np.allclose(got[::-1], right, rtol=1e-3, atol=0):
            raise Wrong("The edges are right, but return the lower one first.", detail)
        if np.allclose(got, edges(PFT(), *span), rtol=1e-6, atol=0):
            raise Wrong(
                "That is the default model's window. Use the `model` you are given.", detail
            )
        if np.allclose(got, right, rtol=0.05, atol=0):
            raise Wrong("That is close, but not to four figures. `brentq` gives them all.", detail)
        raise Wrong(
            "At each edge one invasion rate should be zero, and the other positive.",
            detail,
            general=True,
        )


@checks.exercise(
    "sets_needed",
    "How many sets?",
    hints=[
        "Write the condition down: $\\sqrt{p(1-p)/n}$, divided by $p$, equals the relative error.",
        "Multiply by $p$, square both sides, and get $n$ alone. One factor of $p$ cancels.",
    ],
)
def _sets_needed(trial: Trial) -> None:
    trial.agrees(
        lambda x: (1 - x.p) / (x.p * x.relative_error**2),
        {"p": (0.005, 0.2), "relative_error": (0.005, 0.05)},
        [
            (
                lambda x: x.p * (1 - x.p) / x.relative_error**2,
                "You set SE itself to the target, so rare things seem easy to measure. The target "
                "is for SE divided by p.",
            ),
            (
                lambda x: (1 - x.p) / (x.p * x.relative_error),
                "In your formula twice the draws halve the error. Mind the square root.",
            ),
            (
                lambda x: 1 / (x.p * x.relative_error**2),
                "That is a good rule for rare things, but keep the factor 1 - p.",
            ),
        ],
        "Put your n into the formula for SE and divide by p: you should get `relative_error`.",
        atol=1.0,  # n may be rounded to a whole number
        examples=[{"p": 0.2, "relative_error": 0.1}],
    )


def _as_sets(sets: Any, box: dict[str, Any], n: int, _: Any) -> dict[str, np.ndarray]:
    if not hasattr(sets, "keys") or set(sets.keys()) != set(box):
        raise Wrong(
            "Return one dictionary, with just the names of the `box` that you are given.",
            f"Yours has the names {list(sets.keys())}." if hasattr(sets, "keys") else "",
        )
    advice = "Each name should hold an array of n draws. Give `uniform` a `size`."
    return dict(zip(box, _arrays([sets[name] for name in box], n, advice), strict=True))


@checks.exercise(
    "draw_parameter_sets",
    "Draw the sets",
    hints=[
        "`rng.uniform(low, high, size=n)` makes the whole array for one parameter.",
        "Start with an empty dictionary. For each name in the box, store a fresh array under that "
        "name. Return the dictionary after the loop.",
    ],
    read=_as_sets,
)
def _draw_parameter_sets(trial: Trial) -> None:
    n = int(trial.rng.integers(3000, 4000))
    lows = trial.rng.uniform(1, 2, len(BOX)).round(2).tolist()
    box = {name: (low, 5 * low) for name, low in zip(BOX, lows, strict=True)}

    def shares(seed: int) -> np.ndarray:
        sets = trial.call(box, n, np.random.default_rng(seed))
        return np.array([(trial.numbers(sets[k]) - a) / (b - a) for k, (a, b) in box.items()])

    seed = int(trial.rng.integers(2**31))
    drawn = shares(seed)
    if drawn.min() < 0 or drawn.max() > 1:
        raise Wrong("Some draws are outside their range. Each name has its own low and high.")
    # Both limits are over six standard errors wide, so chance does not trip them.
    if np.abs(np.sort(drawn) - np.linspace(0, 1, n)).max() > 0.07:
        raise Wrong("Your draws do not cover their ranges evenly. Use `rng.uniform`.")
    if np.abs(np.corrcoef(drawn) - np.eye(len(box))).max() > 0.13:
        raise Wrong(
            "Your parameters rise and fall together, so the sets lie on one line through the box. "
            "Each parameter needs fresh random draws of its own."
        )
    if not np.array_equal(drawn, shares(seed)) or np.array_equal(drawn, shares(seed + 1)):
        raise Wrong(
            "Your draws do not come from the `rng` that you are given. With a generator of your "
            "own, a survey either cannot be repeated or draws the same batch every time."
        )


def _as_wall(result: Any, mu: np.ndarray, *_: Any) -> tuple[np.ndarray, ...]:
    advice = "Return three arrays, N, Z and feasible, each with one entry for every set."
    arrays = _arrays(result, len(mu), advice)
    if len(arrays) != 3:
        raise Wrong(advice)
    return *arrays[:2], _mask(arrays[2], mu)


@checks.exercise(
    "grazed_walls",
    "Every wall at once",
    hints=[
        "Work in this order: $P$ (as in exercise 2 of lab 07), $g$, $L$, $N$, $Z$. Each is one line, "
        "written as if for a single set.",
        "$P = \\sigma_Z/((1-\\psi)\\phi - \\sigma_Z\\varepsilon)$. The larger root of "
        "$ax^2 + bx + c = 0$ is $(-b + \\sqrt{b^2 - 4ac})/(2a)$, and here $c$ is $-kL$.",
        "The mask joins two comparisons with `&`. Put each comparison in brackets.",
    ],
    returns=("N", "Z", "feasible|mask"),
    read=_as_wall,
)
def _grazed_walls(trial: Trial) -> None:
    x = _draw_walls(trial.rng)
    N, P, Z, feasible = wall_state(x)
    got_N, got_Z, mask = _call_without_loop(trial, *vars(x).values())

    def differs(got: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        return feasible & ~np.isclose(got, wanted, rtol=1e-6, atol=1e-9)

    def refuse(failing: np.ndarray, diagnosis: str, *, general: bool = False) -> None:
        if failing.any():
            detail = _first(x, failing, N=got_N, Z=got_Z, feasible=mask)
            raise Wrong(diagnosis, detail, general=general)

    wrong_N, g = differs(got_N, N), x.phi / (1 + x.eps * P)
    for mistaken, diagnosis in [
        (P, "Your first array is P. Return N, Z and feasible, in that order."),
        (Z, "Your first array is Z. Return N, Z and feasible, in that order."),
        (
            -x.k * (g * (1 - P) + x.sigma) / (g * N),
            "Your nutrient is negative. Take the other root of the quadratic.",
        ),
    ]:
        if not differs(got_N, mistaken).any():
            refuse(wrong_N, diagnosis)
    refuse(wrong_N, "N is not right. For one set, check P, g, L and then the root.", general=True)
    refuse(differs(got_Z, Z), "N is right, but Z is not. It is what P and N leave of the total.")
    refuse(
        mask & (P < 0),
        "Your mask accepts sets with a negative P, where no amount of food can keep the grazer "
        "alive. Both P and Z must be positive.",
    )
    refuse(
        mask & ~feasible,
        "Your mask accepts sets with a negative Z, where the grazer needs more food than the "
        "water can grow. Both P and Z must be positive.",
    )
    refuse(feasible & ~mask, "Your mask rejects feasible sets. Ask only for P > 0 and Z > 0.")


def _counts(sets: Any, D: Any, F: Any) -> np.ndarray:
    p = Inputs(**sets)
    lambda_D = monod(D[0], p.mu2, p.k2) - p.phi2 * D[1] - p.sigma2
    lambda_F = monod(F[0], 1, p.k1) - p.phi1 * F[1] - p.sigma1
    invaders = (lambda_D > 0).astype(int) + (lambda_F > 0)
    return np.array([np.sum(D[2] & F[2] & (invaders == number)) for number in (2, 0, 1)])


def _one_miscounted(trial: Trial) -> str:
    """A survey of a single set that the answer gets wrong, if one of a few simple ones will do."""
    sets = {name: np.array([getattr(PFT(), name, 1.0)]) for name in [*BOX, "mu1"]}
    walls = product((0.6, 0.2), (0.1, 0.2, 0.3), (True, False))
    for D, F in product(walls, repeat=2):
        arguments = sets, *(tuple(np.array([value]) for value in wall) for wall in (D, F))
        with contextlib.suppress(Wrong):
            got = trial.numbers(trial.call(*arguments), (3,))
            if not np.array_equal(got, _counts(*arguments)):
                gave = ", ".join(f"{count:g}" for count in got)
                return f"For the default set alone, with D = {D} and F = {F}, yours gave {gave}."
    return ""


@checks.exercise(
    "count_classes",
    "Count the classes",
    hints=[
        "Unpack `D` and `F`. The invasion rates are those of lab 07, exercise 3, with "
        '`sets["k2"]` in the place of `m.k2`, and so on.',
        "$\\lambda_D = \\mu_2 N_D/(N_D + k_2) - \\phi_2 Z_D - \\sigma_2$, and $\\lambda_F$ is alike. A "
        "set is valid if *both* of its walls are feasible.",
        "Each count is the `.sum()` of a mask such as `valid & (a > 0) & (b > 0)`. The non-PFT "
        "sets are the valid ones that remain.",
    ],
    returns=("bona fide|bona|bonafide", "pseudo|pseudo-PFT", "non-PFT|non|nonpft"),
)
def _count_classes(trial: Trial) -> None:
    # Some crowding fills every class. It changes the walls, and not how they are invaded.
    sets = _draw(trial.rng) | {"mu1": np.ones(_SETS)}  # mu1 is in the notebook's survey too
    states = (wall_state(wall_of(Inputs(**sets), i), 0.15) for i in (1, 2))
    D, F = ((N, Z, feasible) for N, _, Z, feasible in states)
    got, right = trial.numbers(_call_without_loop(trial, sets, D, F), (3,)), _counts(sets, D, F)
    if np.array_equal(got, right):
        return
    detail = _one_miscounted(trial)
    if np.array_equal(np.sort(got), np.sort(right)):
        raise Wrong("The counts are right, but the order is bona fide, pseudo, non-PFT.", detail)
    if 0 < got.sum() < 1.001:
        raise Wrong("These look like shares. Return the numbers of sets.")
    if _SETS in got:
        raise Wrong("One count is that of all the sets. A mask's `.sum()` counts its True entries.")
    if got.sum() > right.sum():
        raise Wrong(
            "You counted more sets than are valid. Count none twice, and in every count, the last "
            "included, leave a set out unless both D and F are feasible.",
            detail,
        )
    if got.sum() < right.sum():
        raise Wrong(
            "Some valid sets are in none of your classes. Non-PFT includes the sets that P1 wins "
            "and those that P2 wins.",
            detail,
            general=True,
        )
    if np.array_equal(got, _counts(sets | {"mu2": 1}, D, F)):
        raise Wrong('Only P1 has a top growth rate of 1. P2 has `sets["mu2"]`.', detail)
    raise Wrong(
        "You count as many sets as are valid, so look at the rates. At D the invader is P2: take N "
        "and Z from D, and the parameters from P2. At F it is the other way round.",
        detail,
        general=True,
    )


@checks.exercise(
    "my_least_crowding",
    "A virus in your own water",
    hints=[
        "Build your model from all four values in `water`, and print its `invasion_rates()`. Which "
        "rate must change sign?",
        "Write a function of `c` that returns that rate for your model with `crowding1=c`, and give "
        "it to `brentq` with the ends 0 and 0.25.",
    ],
    personal=True,
    uses_library=True,
)
def _my_least_crowding(trial: Trial) -> None:
    bay = PFT(**vars(trial.water))

    def enough(model: PFT) -> float:
        return brentq(lambda c: model.replace(crowding1=c).invasion_rates()[0], 0, 0.25)

    least, incomplete = enough(bay), []
    for model, diagnosis in without_one(trial.water):
        with contextlib.suppress(ValueError):  # that bay may need no virus
            incomplete.append((enough(model), diagnosis))
    trial.equals(
        least,
        [
            (
                least * wall_state(wall_of(bay, 1))[1],
                "That is the extra death per head that P1 needs at D. It equals crowding1 times P1.",
            ),
            *(
                (
                    sign * bay.invasion_rates()[0],
                    "That is the size of lambda_D without the virus. Crowding is not added to "
                    "that rate: it changes the N and Z that the invader finds.",
                )
                for sign in (1, -1)
            ),
            *incomplete,
        ],
        "At that crowding, lambda_D in your water is not zero. If you changed your name, run the "
        "answer again.",
    )


def _as_design(design: Any) -> PFT:
    if isinstance(design, dict) and design.keys() <= BOX.keys():
        return PFT(**design)
    if not isinstance(design, PFT):
        raise Wrong("Give your design as a model: `plab.PFT(mu2=..., k1=..., ...)`.")
    if design.crowding1 or design.crowding2 or design.amplitude:
        raise Wrong("Condition 1 is not met: the design must work without crowding or seasons.")
    return PFT(**{name: getattr(design, name) for name in BOX})


@checks.exercise(
    "designed_community",
    "Coexistence to order",
    hints=[
        "Guessing rarely works: you know the odds. `plab.pft_survey` takes ranges such as "
        "`mu2=(0.5, 0.8)`, so let it search a part of the box that is allowed. Or reason: if "
        "$P_2$ is the defended type, what must $P_1$ be good at?",
        'The survey\'s `.sets("bona fide")` holds the arrays `"lambda_D"` and `"lambda_F"`, and '
        '`.model("bona fide", i)` makes set number `i`. Look for a large *lesser* rate: '
        "`np.minimum(a, b)` takes the lesser entry by entry, and `np.flatnonzero(mask)` lists the "
        "places where a mask is true.",
        'Test each hopeful with `plab.mean_invasion_rate(hopeful, "P1", {"P2": 0.3, "Z": 0.05})`, '
        "and likewise for P2. Keep the first with both averages above 0.03.",
    ],
    uses_library=True,
    read=_as_design,
)
def _designed_community(trial: Trial) -> None:
    model = _as_design(trial.answer)
    if outside := [k for k, (low, high) in BOX.items() if not low <= getattr(model, k) <= high]:
        raise Wrong(
            "Condition 1 is not met: a value is outside the box.", f"See {', '.join(outside)}."
        )
    if model.mu2 > 0.8 or model.phi2 >= model.phi1:
        raise Wrong("Condition 2 is not met: `mu2` must be at most 0.8, and `phi2` below `phi1`.")
    if min(model.eps1, model.eps2) < 1:
        raise Wrong("Condition 3 is not met: `eps1` and `eps2` must each be at least 1.")
    if not model.is_valid():
        raise Wrong(
            "Your set is not valid: one type alone cannot feed the grazer. Lower `sigma_z`, or "
            "let the grazer catch or keep more of the better defended type, or let that type grow "
            "on less nutrient."
        )
    pairs = zip(("P2", "P1"), ("P1", "P2"), model.invasion_rates(), strict=True)
    for invader, resident, at_rest in pairs:
        try:
            mean = mean_invasion_rate(model, invader, {resident: 0.3, "Z": 0.05})
        except SolverError:  # only a barely viable grazer is this slow, and it does not cycle
            mean = at_rest
        detail = f"Its rate is {at_rest:.4f} at the equilibrium, and {mean:.4f} on average."
        if mean < 0.03 <= at_rest:
            raise Wrong(
                f"A rare {invader} would do well enough at the equilibrium, but the residents "
                "cycle, and its average over the cycle is below 0.03.",
                detail,
            )
        if mean < 0.03:
            raise Wrong(
                f"Condition 4 is not met: a rare {invader} does not grow fast enough. Each type "
                "needs a strength where the other is weak, in uptake or in defence.",
                detail,
            )


@checks.exercise(
    "wall_cycles",
    "Which walls cycle?",
    hints=[
        "At the equilibrium $f_P = f_Z = 0$, so the diagonal entries are $P\\,\\partial f_P/"
        "\\partial P$ and $Z\\,\\partial f_Z/\\partial Z$. One of them is zero.",
        "$f_P$ depends on $P$ twice: through $N = 1 - P - Z$, and through $g$. The slope of "
        "$\\mu N/(N + k)$ against $N$ is $\\mu k/(N + k)^2$.",
    ],
    optional=True,
    read=_mask,
)
def _wall_cycles(trial: Trial) -> None:
    x = _draw_walls(trial.rng)
    *state, feasible = wall_state(x)
    N, P, Z, mu, k, phi, eps = (a[feasible] for a in (*state, x.mu, x.k, x.phi, x.eps))
    ratio = phi * eps * Z / (1 + eps * P) ** 2 / (mu * k / (N + k) ** 2)
    clear = np.abs(ratio - 1) > 0.01  # a numerical slope cannot settle a near tie
    cycles = ratio[clear] > 1
    x = Inputs(P=P[clear], Z=Z[clear], mu=mu[clear], k=k[clear], phi=phi[clear], eps=eps[clear])
    got = trial.call(*vars(x).values())
    detail = _first(x, got != cycles, cycles=got)
    if np.array_equal(got, ~cycles):
        raise Wrong("Your mask marks the stable walls. A positive sum makes disturbances grow.")
    if got.all():
        raise Wrong("All your walls cycle, but more prey means less nutrient, which steadies.")
    if not np.array_equal(got, cycles):
        raise Wrong(
            "Differentiate both the uptake and the grazing term of f_P with respect to P.",
            detail,
            general=True,
        )
