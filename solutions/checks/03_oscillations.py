"""Checks for 03_oscillations."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq

from plankton_lab import NPZ, simulate
from plankton_lab.workbook.authoring import (
    Array,
    Draw,
    Inputs,
    LabChecks,
    Trial,
    Wrong,
    random_model,
    reworded,
)

from ._lecture import (
    NPZ_RANGES,
    as_table,
    ivlev,
    monod,
    n_star,
    p_star,
    pick,
    steady_n,
    steady_z,
)


def _water(draw: Draw) -> dict[str, float]:
    return {
        "u_max": draw(0.8, 1.4),
        "k_n": draw(0.5, 1.8),
        "sigma": draw(0.06, 0.14),
        "r_m": draw(0.45, 0.7),
        "xi": draw(0.1, 0.18),
        "ivlev": draw(0.7, 1.4),
    }


checks = LabChecks("03_oscillations", _water)

_tidy_model = random_model(NPZ, pick(NPZ_RANGES, "u_max", "k_n", "sigma", "r_m", "xi", "ivlev"))


@checks.exercise(
    "steady_grazers",
    "The grazers that hold the bloom in check",
    hints=[
        "Move the grazing term to the other side, and divide by what multiplies $Z$.",
        "You need not work out $G(P^*)$. The zooplankton's own balance tells you what it is.",
        "$Z = (U - \\sigma)\\,P^*/\\xi$, with Monod's $U$ made from `N`, `model.u_max` and "
        "`model.k_n`.",
    ],
)
def _steady_grazers(trial: Trial) -> None:
    trial.agrees(
        lambda x: steady_z(x.model, x.N),
        {"N": (1.5, 4), "model": _tidy_model},
        [
            (
                lambda x: monod(x.N, x.model.u_max, x.model.k_n) * p_star(x.model) / x.model.xi,
                "Your grazers eat all that the algae take up. Some algae die uneaten.",
            ),
            (
                lambda x: steady_z(x.model, x.N) / p_star(x.model),
                "Your grazers eat what one unit of algae has to spare. There are P* units.",
            ),
            (lambda x: -steady_z(x.model, x.N), "Your Z is negative. Look for a lost minus sign."),
            (
                lambda x: steady_z(x.model, x.N) * x.model.xi,
                "That is the flux that the grazers eat, G Z. How many grazers does that take?",
            ),
            (
                lambda x: steady_z(x.model, x.N) * x.model.xi / x.model.r_m,
                "Your grazers feed at their top rate. At P* they eat only enough to break even.",
            ),
        ],
        "With your Z, uptake does not balance death plus grazing. Solve the equation again.",
        examples=[{"N": 3.0, "model": NPZ()}],
    )


@checks.exercise(
    "steady_nutrient",
    "Close the budget",
    hints=[
        "Write a function of `N` that is zero when the budget closes, like `excess` in the example.",
        "That function is the sum of the three boxes less the total. Between which two values "
        "must the nutrient lie?",
        "Define `surplus(N)` inside your function, and return `brentq(surplus, 0, total)`.",
    ],
)
def _steady_nutrient(trial: Trial) -> None:
    def grazers(rng: np.random.Generator) -> Callable[[float], float]:
        top = rng.uniform(1, 3)
        return lambda N: monod(N, top, 1.0) - 0.1 * top

    trial.agrees(
        lambda x: brentq(lambda N: N + x.p_star + x.grazers(N) - x.total, 0, x.total),
        {"total": (1.5, 4), "p_star": (0.2, 0.6), "grazers": grazers},
        [
            (
                lambda x: brentq(lambda N: N + x.grazers(N) - x.total, 0, x.total),
                "Your budget leaves the phytoplankton out. All three boxes count.",
            ),
            (
                lambda x: x.total - x.p_star - x.grazers(x.total),
                "You feed the grazers' formula with the total. It takes N, the very thing that "
                "you seek, which is why a root-finder is needed.",
            ),
        ],
        "With your N the three boxes do not add up to the total. Is the function that you solve "
        "zero when they do?",
        rtol=1e-4,
        answer=lambda x: trial.call(x.total, x.p_star, x.grazers),
        # A bottle that can only just hold grazers, and a very rich one.
        corners=[{"total": (0.75, 0.8), "p_star": (0.5, 0.6)}, {"total": (15, 20)}],
        examples=[{"total": 3.0, "p_star": 0.5, "grazers": lambda N: N / 4, "grazers(N)": "N / 4"}],
    )


_ROWS, _COLUMNS = ("f", "g"), ("P", "Z")
_ENTRIES = [f"d{row}/d{column}" for row in _ROWS for column in _COLUMNS]
_SWAPPED = "Rows and columns are swapped. The first row holds both derivatives of f."


@checks.exercise(
    "pair_jacobian",
    "A first Jacobian",
    hints=[
        "For $\\partial f/\\partial Z$, pretend that $P$ is a number such as 3. Then "
        "$f = 3 - 9 - 3Z$. What is its slope?",
        "That slope is $-3$, so $\\partial f/\\partial Z = -P$. Treat $g$ in the same way, first "
        "with $Z$ fixed and then with $P$ fixed.",
    ],
    optional=True,
    read=as_table(_ROWS, _COLUMNS),
)
def _pair_jacobian(trial: Trial) -> None:
    def at(x: Inputs) -> Array:
        return np.array([[1 - 2 * x.P - x.Z, -x.P], [x.Z, x.P - 0.5]])

    trial.agrees(
        at,
        {"P": (0.2, 3), "Z": (0.2, 3)},
        [(lambda x: at(x).T, _SWAPPED)],
        "Hold the other variable fixed, as if it were a number. A term that lacks your variable has "
        "a slope of zero.",
        parts=_ENTRIES,
        rtol=1e-4,
        atol=1e-5,
        examples=[{"P": 3.0, "Z": 2.0}],
    )


def _jacobian(m: Any, P: float, Z: float, total: float, *, dN: float = -1) -> Array:
    N = total - P - Z
    U, G = monod(N, m.u_max, m.k_n), ivlev(P, m.r_m, m.ivlev)
    uptake_change = dN * m.u_max * m.k_n / (N + m.k_n) ** 2 * P
    grazing_change = m.ivlev * (m.r_m - G) * Z
    return np.array([
        [U + uptake_change - m.sigma - grazing_change, uptake_change - G],
        [grazing_change, G - m.xi],
    ])  # fmt: skip


@checks.exercise(
    "npz_jacobian",
    "The Jacobian",
    hints=[
        "Start with the second row, since $g$ does not involve $N$. For $\\partial g/\\partial Z$, "
        "treat $G(P)$ as a constant.",
        "As $N = N_T - P - Z$, the chain rule gives $\\partial U/\\partial P = \\partial U/"
        "\\partial Z = -U'(N)$.",
        "By the product rule, the term $U P$ gives $U - U'P$ to $\\partial f/\\partial P$, and "
        "$-U'P$ to $\\partial f/\\partial Z$. Now add what $-\\sigma P$ and $-GZ$ give to each.",
    ],
    read=as_table(_ROWS, _COLUMNS),
)
def _npz_jacobian(trial: Trial) -> None:
    def at(x: Inputs, dN: float = -1) -> Array:
        return _jacobian(x.model, x.P, x.Z, x.total, dN=dN)

    trial.agrees(
        at,
        {"P": (0.2, 1), "Z": (0.2, 1), "total": (2.3, 4), "model": _tidy_model},
        [
            (
                lambda x: at(x, dN=0),
                "You hold the nutrient fixed. At a fixed total, more P or Z leaves less N, and "
                "that slows uptake.",
            ),
            (
                lambda x: at(x, dN=1),
                "In your first row, more P or Z speeds uptake up. What is the sign of dN/dP?",
            ),
            (lambda x: at(x).T, _SWAPPED),
            (
                lambda x: at(x) * [[1, 1], [1, 0]],
                "dg/dZ is zero only at the equilibrium. Give the Jacobian for any P and Z.",
            ),
        ],
        "Differentiate one term at a time, with the product rule. N depends on both P and Z.",
        parts=_ENTRIES,
        examples=[{"P": 1.0, "Z": 2.0, "total": 4.0, "model": NPZ()}],
        rtol=1e-4,
        atol=1e-5,
    )


def _upper_first(pair: Any, *_: Any) -> Any:
    """Two roots, however they were packed, in one order."""
    try:
        packed = list(pair.values() if isinstance(pair, dict) else pair)
        first, second = np.hstack(packed, dtype=complex).ravel()
    except (TypeError, ValueError):
        raise Wrong("Return two eigenvalues, with a comma between them.") from None
    return np.array(sorted([first, second], key=lambda z: -z.real - z.imag))


@checks.exercise(
    "two_eigenvalues",
    "Eigenvalues by hand",
    hints=[
        "The equation is $\\lambda^2 - \\text{trace}\\,\\lambda + \\text{determinant} = 0$. Use the "
        "quadratic formula, and mind the sign of the middle term.",
        "Under the root stands $\\text{trace}^2 - 4\\,\\text{determinant}$. Wrap it in `complex(...)`.",
        "The eigenvalues are half of the trace plus that root, and half of the trace minus it: "
        "`(trace + root) / 2` and its partner.",
    ],
    read=_upper_first,
)
def _two_eigenvalues(trial: Trial) -> None:
    def roots(trace: float, determinant: float) -> Any:
        return _upper_first(np.roots([1, -trace, determinant]))

    def fits(formula: Callable[[float, float], Any], result: Any, case: Any) -> bool:
        return np.allclose(result, _upper_first(formula(*case)), rtol=1e-6, atol=1e-9)

    # The first two can be solved by hand, and are quoted if they fail.
    cases = [(5.0, 6.0), (-2.0, 5.0), *trial.rng.uniform([-1, -0.3], [1, 0.6], (24, 2)).tolist()]
    tried = [(trial.call(*case), case) for case in cases]
    failed = [(result, case) for result, case in tried if not fits(roots, result, case)]
    if not failed:
        return
    (first, second), (trace, determinant) = failed[0]
    detail = (
        f"With trace = {trace:.5g}, determinant = {determinant:.5g}, yours gave {first:.5g} and "
        f"{second:.5g}."
    )
    if np.isnan(first) and trace**2 < 4 * determinant:
        raise Wrong(
            "The square root of a negative number gave `nan`. Make it complex first.", detail
        )
    mistakes: list[tuple[Callable[[float, float], Any], str]] = [
        (
            lambda t, d: -roots(t, d),
            "Your eigenvalues add up to minus the trace. The middle term of the quadratic already "
            "has a minus sign.",
        ),
        (
            lambda t, d: 2 * roots(t, d),
            "Your eigenvalues add up to twice the trace. The whole formula is divided by 2.",
        ),
        (
            lambda t, d: roots(t, d) + t / 2,
            "Your eigenvalues add up to twice the trace. The whole formula is divided by 2.",
        ),
        (
            lambda t, d: roots(t, -d),
            "Your eigenvalues multiply to minus the determinant. Check the sign under the root.",
        ),
        (lambda t, d: roots(t, d / 4), "The 4 is missing under your root."),
        (lambda t, d: roots(t, d).real, "You drop the imaginary parts. They are the swing."),
    ]
    for formula, diagnosis in mistakes:
        if all(fits(formula, result, case) for result, case in tried):
            raise Wrong(diagnosis, detail)
    raise Wrong(
        "The two eigenvalues must add up to the trace, and multiply to the determinant.",
        detail,
        general=True,
    )


@checks.exercise(
    "swing_forecast",
    "What an eigenvalue foretells",
    hints=[
        "A cosine repeats when its argument has grown by $2\\pi$ (`2 * np.pi`). How long is that?",
        "From one peak to the next the cosine is the same, so only $e^{\\alpha t}$ has changed.",
        "The period is $2\\pi/\\omega$, and the ratio is $e^{\\alpha \\times \\text{period}}$.",
    ],
    returns=("the period|period|T|days", "the ratio|ratio|factor"),
)
def _swing_forecast(trial: Trial) -> None:
    def after(x: Inputs, turn: float) -> list[float]:
        period = turn / x.eigenvalue.imag
        return [period, np.exp(x.eigenvalue.real * period)]

    trial.agrees(
        lambda x: after(x, 2 * np.pi),
        {"eigenvalue": lambda rng: complex(*rng.uniform([-0.06, 0.2], [0.04, 0.6]))},
        [
            (lambda x: after(x, 1), "Omega is in radians per day, and a full swing is 2π radians."),
            (
                lambda x: [after(x, 2 * np.pi)[0], np.exp(x.eigenvalue.real)],
                "Your ratio is the change in one day. A whole period passes between two peaks.",
            ),
            (lambda x: after(x, np.pi), "That is from a peak to a trough. A full swing is 2π."),
            (
                lambda x: after(x, 2 * np.pi)[::-1],
                "The values are swapped. The period comes first.",
            ),
            (
                lambda x: [after(x, 2 * np.pi)[0], np.log(after(x, 2 * np.pi)[1])],
                "Your ratio is only the exponent. The height changes by e to that power.",
            ),
            (
                lambda x: np.power(after(x, 2 * np.pi), [1, -1]),
                "Your ratio is upside down. A negative real part should give a ratio below 1.",
            ),
            (
                lambda x: after(x, x.eigenvalue.imag**2 / (2 * np.pi)),
                "Your period is upside down: that is the number of swings in a day.",
            ),
        ],
        "The imaginary part sets the period; the real part, the growth during that time.",
        rtol=1e-3,
        examples=[{"eigenvalue": -0.1 + 0.5j}],
    )
    # A swing that dies so fast that rounding shows on every draw, though a rough pi may pass.
    trial.agrees(
        lambda x: after(x, 2 * np.pi),
        {"eigenvalue": lambda rng: -0.45 + 0.5j},
        [],
        "Your forecast is off for a swing that dies quickly. If you round, keep all the digits.",
        rtol=0.02,
        draws=1,
    )


def _jacobian_at_rest(model: Any, total: float) -> Array:
    P = p_star(model)
    return _jacobian(model, P, total - P - steady_n(model, total), total)


def _hopf(model: Any) -> float:
    return brentq(lambda total: np.trace(_jacobian_at_rest(model, total)), 1, 10)


@checks.exercise(
    "hopf_total",
    "Find the Hopf point",
    hints=[
        "You need one number that is negative on the stable side and positive on the other.",
        "The largest real part of `np.linalg.eigvals(J)` is such a number. So is `np.trace(J)`.",
        "Write a function of the total that returns this number, and give it to `brentq`.",
    ],
)
def _hopf_total(trial: Trial) -> None:
    misses = []
    for _ in range(4):
        model = NPZ(**_water(Draw("", str(trial.rng.random()))))
        right = _hopf(model)
        low, high = (right * trial.rng.uniform([0.7, 1.5], [0.8, 1.8])).round(2).tolist()

        def jacobian_at(total: float, model: NPZ = model) -> Array:
            return _jacobian_at_rest(model, total)

        with reworded(
            "different signs",
            "What you gave `brentq` has the same sign at both ends. Search from `low` to `high`, "
            "with a number that changes sign on the way: the real part does, but the determinant "
            "and the imaginary part do not.",
        ):
            got = trial.numbers(trial.call(jacobian_at, low, high), ())
        detail = f"Between {low:.4g} and {high:.4g}, yours gave {got:.5g}."
        if not low < got < high:
            raise Wrong(
                "Return the total at the Hopf point, between `low` and `high`.",
                detail,
                general=True,
            )
        if abs(got / right - 1) > 0.03:
            raise Wrong(
                "At your total the real part of the eigenvalues is not zero.", detail, general=True
            )
        if abs(got / right - 1) > 5e-4:
            misses.append(detail)
    if misses:  # only now, because a typed-in number can be close to one model's point by luck
        raise Wrong(
            "Close, but too coarse. Search more finely, as a root-finder does, and do not round.",
            misses[0],
        )


@checks.exercise(
    "my_hopf_total",
    "How much can your bay take?",
    hints=[
        "Section 6 found the lecture's Hopf point in two ways. Either works for `my_bay`.",
        'By the library: `plab.bifurcations(my_bay, "total", (1, 10)).points` is a list. Take the '
        '`.value` of the point whose `.kind` is `"hopf"`.',
        "By hand: write `jacobian_at(total)`, which finds $P^*$, then $N$ (exercise 2), $Z$ "
        "(exercise 1) and the Jacobian (exercise 3) as an array. Give it to your `hopf_total`.",
    ],
    personal=True,
    uses_library=True,
)
def _my_hopf_total(trial: Trial) -> None:
    water = trial.water
    if hasattr(trial.answer, "points"):
        raise Wrong("That is the whole diagram. Give the `.value` of one of its `.points`.")
    if hasattr(trial.answer, "kind"):
        raise Wrong("That is the whole bifurcation point. Give its `.value`.")
    trial.equals(
        _hopf(water),
        [
            (_hopf(NPZ()), "That is the lecture's Hopf point. Use the values in `water`."),
            (
                n_star(water) + p_star(water),
                "That is where the grazers enter, a transcritical point. Cycles start later.",
            ),
            (
                n_star(water),
                "That is where the phytoplankton enter, a transcritical point. Cycles start later.",
            ),
            (
                steady_n(water, _hopf(water)),
                "That is the dissolved nutrient at the Hopf point. Give the total.",
            ),
            (
                2 * np.pi / np.sqrt(np.linalg.det(_jacobian_at_rest(water, _hopf(water)))),
                "That is the period of the swings there, in days. Give the total, the point's "
                "`.value`.",
            ),
        ],
        "That is not your bay's Hopf point. Print the diagram's points, and look for the one of "
        "that kind. If you changed your name, run the answer again.",
    )


@checks.exercise(
    "lowest_on_cycle",
    "How deep is the trough?",
    hints=[
        "Run for many periods, from any start that has this total and all three boxes.",
        "Keep only the last few periods, and take the `.min()` of what is left.",
    ],
    optional=True,
    uses_library=True,
)
def _lowest_on_cycle(trial: Trial) -> None:
    def late(x: Inputs) -> Array:
        start = {"N": x.total - 0.02, "P": 0.01, "Z": 0.01}
        return simulate(x.model, start, times=np.linspace(900, 1000, 2000))["P"]

    def first_crash(x: Inputs) -> float:
        start = {"N": x.total - 0.02, "P": 0.01, "Z": 0.01}
        return simulate(x.model, start, times=np.linspace(0, 60, 1200))["P"].min()

    trial.agrees(
        lambda x: late(x).min(),
        {"model": random_model(NPZ, {"xi": (0.13, 0.15)}), "total": (3, 3.6)},
        [
            (lambda x: late(x).max(), "That is the cycle's peak. Find its trough."),
            (first_crash, "That is deeper than the cycle goes. Leave out the start of the run."),
            (lambda x: 0.01, "That is the P with which you began. Leave out the start of the run."),
        ],
        "That is not the lowest P of the settled cycle. The first swings take some hundreds of "
        "days to fade. Run `model` for longer than that, and look at its last periods only.",
        rtol=0.01,
        draws=2,
    )
