"""Checks for 03_oscillations."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq

from plankton_lab import NPZ, simulate
from plankton_lab.workbook.authoring import Draw, Inputs, LabChecks, Trial, Wrong, reworded

from ._lecture import (
    NPZ_RANGES,
    Array,
    ivlev,
    monod,
    n_star,
    p_star,
    pick,
    random_model,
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
                lambda x: steady_z(x.model, x.N) * x.model.xi,
                "That is the flux that the grazers eat, G Z. How many grazers does that take?",
            ),
            (
                lambda x: steady_z(x.model, x.N) * x.model.xi / x.model.r_m,
                "Your grazers feed at their top rate. At P* they eat only enough to break even.",
            ),
        ],
        "With your Z, uptake does not balance death plus grazing. Solve the equation again.",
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
        corners=[{"total": (0.7, 0.8), "p_star": (0.5, 0.6)}, {"total": (15, 20)}],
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
            (
                lambda x: at(x).T,
                "Rows and columns are swapped. The first row holds both derivatives of f.",
            ),
            (
                lambda x: at(x) * [[1, 1], [1, 0]],
                "dg/dZ is zero only at the equilibrium. Give the Jacobian for any P and Z.",
            ),
        ],
        "Differentiate one term at a time, with the product rule wherever two factors change.",
        parts=("df/dP", "df/dZ", "dg/dP", "dg/dZ"),
        rtol=1e-4,
        atol=1e-5,
    )


def _in_order(pair: Any) -> Array:
    """Two roots, in whichever order, as the real and the imaginary part of each."""
    roots = sorted(np.asarray(pair, dtype=complex).ravel(), key=lambda z: z.real + z.imag)
    return np.array([[z.real, z.imag] for z in roots])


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
)
def _two_eigenvalues(trial: Trial) -> None:
    def roots(x: Inputs) -> Array:
        pair = trial.call(x.trace, x.determinant)
        if np.size(pair) != 2:
            raise Wrong("Return two eigenvalues, with a comma between them.")
        if np.isnan(np.asarray(pair, dtype=complex)).any():
            raise Wrong("The square root of a negative number gave `nan`. Make it complex first.")
        return _in_order(pair)

    def right(x: Inputs) -> Any:
        return np.roots([1, -x.trace, x.determinant])

    trial.agrees(
        lambda x: _in_order(right(x)),
        {"trace": (-1, 1), "determinant": (-0.3, 0.6)},
        [
            (
                lambda x: _in_order(-right(x)),
                "Your eigenvalues add up to minus the trace. The middle term of the quadratic "
                "already has a minus sign.",
            ),
            (
                lambda x: _in_order(2 * right(x)),
                "Your eigenvalues add up to twice the trace. The whole formula is divided by 2.",
            ),
            (
                lambda x: _in_order(np.roots([1, -x.trace, -x.determinant])),
                "Your eigenvalues multiply to minus the determinant. Check the sign under the root.",
            ),
        ],
        "The two eigenvalues must add up to the trace, and multiply to the determinant.",
        answer=roots,
        draws=24,
    )


@checks.exercise(
    "swing_forecast",
    "What an eigenvalue foretells",
    hints=[
        "A cosine repeats when its argument has grown by $2\\pi$ (`2 * np.pi`). How long is that?",
        "From one peak to the next the cosine is the same, so only $e^{\\alpha t}$ has changed.",
        "The period is $2\\pi/\\omega$, and the ratio is $e^{\\alpha \\times \\text{period}}$.",
    ],
)
def _swing_forecast(trial: Trial) -> None:
    def after(x: Inputs, turn: float) -> list[float]:
        period = turn / x.eigenvalue.imag
        return [period, np.exp(x.eigenvalue.real * period)]

    trial.agrees(
        lambda x: after(x, 2 * np.pi),
        {"eigenvalue": lambda rng: complex(*rng.uniform([-0.06, 0.2], [0.04, 0.6]).round(4))},
        [
            (lambda x: after(x, 1), "Omega is in radians per day, and a full swing is 2π radians."),
            (
                lambda x: [after(x, 2 * np.pi)[0], np.exp(x.eigenvalue.real)],
                "Your ratio is the change in one day. A whole period passes between two peaks.",
            ),
            (
                lambda x: np.power(after(x, 2 * np.pi), [1, -1]),
                "Your ratio is upside down. A negative real part should give a ratio below 1.",
            ),
        ],
        "The imaginary part sets the period; the real part, the growth during that time.",
        parts=("the period", "the ratio"),
        rtol=1e-3,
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
        low, high = right * trial.rng.uniform(0.7, 0.8), right * trial.rng.uniform(1.5, 1.8)

        def jacobian_at(total: float, model: NPZ = model) -> Array:
            return _jacobian_at_rest(model, total)

        with reworded(
            "different signs",
            "What you gave `brentq` has the same sign at both ends. At a Hopf point it is "
            "the real part that passes zero, not the determinant or the imaginary part.",
        ):
            got = trial.numbers(trial.call(jacobian_at, low, high), ())
        detail = f"Between {low:.4g} and {high:.4g}, yours gave {got:.5g}."
        if not low < got < high:
            raise Wrong("Return the total at the Hopf point, between `low` and `high`.", detail)
        if abs(got / right - 1) > 0.03:
            raise Wrong("At your total the real part of the eigenvalues is not zero.", detail)
        if abs(got / right - 1) > 5e-4:
            misses.append(detail)
    if misses:  # only now, because a typed-in number can be close to one model's point by luck
        raise Wrong("Close, but too coarse. A root-finder does better than a grid.", misses[0])


@checks.exercise(
    "my_hopf_total",
    "How much can your bay take?",
    hints=[
        "Section 5 found the Hopf point of `model` in two ways. Either works for `my_bay`.",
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
                steady_n(water, _hopf(water)),
                "That is the dissolved nutrient at the Hopf point. Give the total.",
            ),
        ],
        "That is not your bay's Hopf point. Did you use `my_bay`, not `model`? If you changed "
        "your name, run the answer again.",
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

    def lowest(x: Inputs) -> Array:
        got = trial.numbers(trial.call(x.model, x.total), ())
        if 0 < got < 0.95 * late(x).min():
            raise Wrong("That is deeper than the cycle goes. Leave out the start of the run.")
        return got

    trial.agrees(
        lambda x: late(x).min(),
        {"model": random_model(NPZ, {"xi": (0.13, 0.15)}), "total": (3, 3.6)},
        [(lambda x: late(x).max(), "That is the cycle's peak. Find its trough.")],
        "That is not the lowest P of the settled cycle. Look at a whole period, late in a long run.",
        answer=lowest,
        rtol=0.01,
        draws=2,
    )
