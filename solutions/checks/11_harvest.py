"""Checks for 11_harvest."""

import copy
from itertools import combinations, cycle, product
from typing import Any

import numpy as np
from scipy.optimize import brentq

from plankton_lab import HarvestedNPZ, jacobian
from plankton_lab.workbook.authoring import (
    Draw,
    Inputs,
    LabChecks,
    Ranges,
    Trial,
    Wrong,
    random_model,
)


def _water(draw: Draw) -> dict[str, float]:
    return {
        "n0": draw(1.9, 2.4),
        "dilution": draw(0.5, 0.65),
        "gamma2": draw(0.8, 0.98),
        "mu2": draw(0.3, 0.45),
        "k2": draw(0.25, 0.38),
        "effort": draw(0.6, 0.95),
    }


checks = LabChecks("11_harvest", _water)

# No two overlap where the published values are equal or 1, which would hide a mix-up.
_PARAMETERS = {
    "n0": (1.8, 2.4), "dilution": (0.5, 0.7), "alpha1": (1.5, 1.7), "alpha2": (1.15, 1.35),
    "gamma1": (1.05, 1.2), "gamma2": (0.8, 0.95), "mu1": (0.45, 0.55), "mu2": (0.25, 0.4),
    "mu3": (0.11, 0.15), "mu4": (0.05, 0.09), "k1": (0.2, 0.3), "k2": (0.32, 0.45),
    "h": (0.2, 0.5), "effort": (0.5, 0.9),
}  # fmt: skip

_lagoon = random_model(HarvestedNPZ, _PARAMETERS)
_ANY_STATE: Ranges = {"N": (0.2, 2), "P": (0.15, 1.2), "Z": (0.1, 0.6), "m": _lagoon}
# The second tells apart the parameters whose published values are equal or 1.
_TALK, _UNEQUAL = HarvestedNPZ(), HarvestedNPZ(gamma1=2, mu4=0.2, k2=0.4, effort=0.5)
_EXAMPLES = [{"m": m} for m in (_TALK, _UNEQUAL)]
_STATE_EXAMPLES = [{"N": 0.7, "P": 0.6, "Z": 0.5} | example for example in _EXAMPLES]
_WASHOUT = "You wash the plankton out at the rate D. This model washes out only nutrient."


def _rates(x: Inputs, **changes: float) -> np.ndarray:
    return np.array(x.m.replace(**changes).rates(0.0, [x.N, x.P, x.Z]))


def _derived(trial: Trial, x: Inputs, shortcut: str, nonsense: Any = -1.0) -> Any:
    """The student's result, unless it only repeats the model's own method `shortcut`."""
    *states, model = vars(x).values()
    result = trial.call(*states, model)
    decoy = copy.copy(model)
    object.__setattr__(decoy, shortcut, lambda *_, **__: nonsense)
    if not np.array_equal(trial.numbers(result), trial.numbers(trial.call(*states, decoy))):
        raise Wrong("That asks the library for the answer. Derive it from the parameters.")
    return result


@checks.exercise(
    "lagoon_rates",
    "The lagoon's equations",
    hints=[
        "Compute $u$ and $g$ first. Then go down the table once for each of the three boxes.",
        "Whatever is given *to* a box gets a plus, and whatever is taken *from* it a minus. $N$ has "
        "five terms, and $P$ and $Z$ have three each.",
        "The middle one is `dP = m.alpha2 * u * P - m.gamma1 * g * Z - m.mu1 * P`. Write the "
        "others in the same way, and end with `return dN, dP, dZ`.",
    ],
    returns=("dN/dt", "dP/dt", "dZ/dt"),
)
def _lagoon_rates(trial: Trial) -> None:
    def grazing_with(x: Inputs, g: float) -> np.ndarray:
        ungrazed = _rates(x, gamma1=0, gamma2=0)
        return ungrazed + g * x.Z * np.array([0, -x.m.gamma1, x.m.gamma2])

    trial.agrees(
        _rates,
        _ANY_STATE,
        [
            (
                lambda x: grazing_with(x, x.P / (x.m.k2 + x.P)),
                "Your grazing is of type II. In type III, both P and K2 are squared.",
            ),
            (
                lambda x: _rates(x, k2=x.m.k2**0.5),
                "Your g is not one half at P = K2. The constant is squared too.",
            ),
            (
                lambda x: _rates(x) + [x.m.dilution * x.N, 0, 0],
                "River water flows in, but none flows out. What does the outflow carry away?",
            ),
            (
                lambda x: _rates(x) - x.m.dilution * np.array([0, x.P, x.Z]),
                _WASHOUT,
            ),
            (
                lambda x: _rates(x, mu3=x.m.mu1, mu4=x.m.mu2),
                "You recycle all of the dead. Only the parts mu3 and mu4 return to the nutrient.",
            ),
            (
                lambda x: _rates(x, mu3=0, mu4=0),
                "Nothing is recycled: part of the dead plankton should return to the nutrient.",
            ),
            (
                lambda x: _rates(x, h=0) - [0, 0, x.m.h * x.Z],
                "Your catch grows without limit. It should level off at h when the boats are full.",
            ),
        ],
        "Compare each term with the table. What a process takes and what it gives have "
        "different coefficients.",
        examples=_STATE_EXAMPLES,
        answer=lambda x: _derived(trial, x, "rates", (1.0, 1.0, 1.0)),
    )


@checks.exercise(
    "phytoplankton_r0",
    "The phytoplankton's number",
    hints=[
        "Put $P = Z = 0$ into $dN/dt$. At what $N$ is it zero?",
        "Divide $dP/dt$ by $P$, with $Z = 0$. One term is a gain, and the other a loss.",
        "The gain per head is $\\alpha_2 u$, with $u$ taken at $N = N_0$. Divide it by the loss.",
    ],
)
def _phytoplankton_r0(trial: Trial) -> None:
    trial.agrees(
        lambda x: x.m.r0(),
        {"m": _lagoon},
        [
            (
                lambda x: x.m.mu1 * (x.m.r0() - 1),
                "That is the gain minus the loss, a growth rate. R0 is their ratio.",
            ),
            (
                lambda x: x.m.r0() * x.m.alpha1 / x.m.alpha2,
                "alpha1 says how much nutrient is taken up. Only part of that becomes cells.",
            ),
            (
                lambda x: x.m.alpha2 / x.m.mu1,
                "Your cells grow at their top rate. How much nutrient does the empty lagoon hold?",
            ),
            (lambda x: x.m.replace(mu1=x.m.mu1 + x.m.dilution).r0(), _WASHOUT),
            (
                lambda x: x.m.replace(mu1=x.m.mu1 - x.m.mu3).r0(),
                "What is recycled goes to the nutrient. The cells still lose all of mu1.",
            ),
            (
                lambda x: x.m.replace(n0=x.m.dilution * x.m.n0).r0(),
                "D times N0 is a rate of supply, not a concentration. At what N does the outflow "
                "balance it?",
            ),
            (lambda x: 1 / x.m.r0(), "Your ratio is upside down: the gain goes on top."),
        ],
        "Divide dP/dt by P, and put in the N and Z of the empty lagoon.",
        answer=lambda x: _derived(trial, x, "r0"),
        examples=_EXAMPLES,
    )


def _bloom(m: HarvestedNPZ) -> float:
    """The phytoplankton without grazers."""
    u = m.mu1 / m.alpha2
    return m.dilution * (m.n0 - m.k1 * u / (1 - u)) / (m.alpha1 * u - m.mu3)


def _gain(m: HarvestedNPZ) -> float:
    """The gain per head of zooplankton in the ungrazed bloom."""
    return m.r1() * (m.mu2 + m.h / m.effort)


@checks.exercise(
    "zooplankton_r1",
    "The zooplankton's number",
    hints=[
        "With $Z = 0$, $dP/dt = 0$ says that $u = \\mu_1/\\alpha_2$. Solve that for $N_1$.",
        "Put $N_1$ and that same $u$ into $dN/dt = 0$. Two terms hold $P_1$: collect them.",
        "$P_1 = D(N_0 - N_1)/(\\alpha_1 u - \\mu_3)$. The gain per head is $\\gamma_2 g(P_1)$. The "
        "loss per head is $\\mu_2 + h/(E + Z)$, with $Z$ shrunk to zero.",
    ],
)
def _zooplankton_r1(trial: Trial) -> None:
    trial.agrees(
        lambda x: x.m.r1(),
        {"m": _lagoon},
        [
            (
                lambda x: _gain(x.m) / x.m.mu2,
                "Your rare grazers escape the boats. The catch shrinks with Z, but does the catch "
                "per head?",
            ),
            (
                lambda x: _gain(x.m) / (x.m.mu2 + x.m.h),
                "h is the top catch, not a rate per head. Divide the catch by Z, then let Z shrink.",
            ),
            (
                lambda x: (_gain(x.m) - x.m.h / x.m.effort) / x.m.mu2,
                "You take the harvest off the gain. Being caught ends a life, so it is a loss.",
            ),
            (
                lambda x: x.m.replace(mu3=0).r1(),
                "Your bloom P1 is too small: dead phytoplankton return some nutrient.",
            ),
            (
                lambda x: x.m.replace(alpha1=x.m.alpha2).r1(),
                "Your bloom P1 is too large: the cells take up more nutrient than they turn into "
                "growth.",
            ),
            (lambda x: 1 / x.m.r1(), "Your ratio is upside down: the gain goes on top."),
            (
                lambda x: _gain(x.m) - x.m.mu2 - x.m.h / x.m.effort,
                "That is the gain minus the loss, a growth rate. R1 is their ratio.",
            ),
            (
                lambda x: x.m.r1() * x.m.gamma1 / x.m.gamma2,
                "gamma1 says how much is grazed. Only part of that becomes zooplankton.",
            ),
        ],
        "Test your steps on `plab.HarvestedNPZ()`: N1 and P1 should match the second equilibrium "
        "printed in section 1.",
        answer=lambda x: _derived(trial, x, "r1"),
        examples=_EXAMPLES,
    )


def _jacobian(x: Inputs, **changes: float) -> np.ndarray:
    return jacobian(x.m.replace(**changes), {"N": x.N, "P": x.P, "Z": x.Z})


@checks.exercise(
    "lagoon_jacobian",
    "The Jacobian",
    hints=[
        "Row 1 holds the derivatives of $dN/dt$ with respect to $N$, $P$ and $Z$, each with the "
        "other two held fixed. One of the nine entries is zero.",
        "The quotient rule gives $dg/dP = 2K_2^2P/(K_2^2 + P^2)^2$. The catch has the same shape "
        "as $u$, so its derivative has the same shape as $du/dN$.",
        "The last row is $0$, then $\\gamma_2 Z\\,dg/dP$, then $\\gamma_2 g - \\mu_2 - hE/(E + Z)^2$. "
        "Return `[[V11, V12, V13], [V21, V22, V23], [V31, V32, V33]]`.",
    ],
    returns=("N|row1", "P|row2", "Z|row3"),
)
def _lagoon_jacobian(trial: Trial) -> None:
    def half_the_slope_of_g(x: Inputs) -> np.ndarray:
        grazing = _jacobian(x) - _jacobian(x, gamma1=0, gamma2=0)
        return _jacobian(x) - grazing * [0, 0.5, 0]

    trial.agrees(
        _jacobian,
        _ANY_STATE,
        [
            (
                lambda x: _jacobian(x).T,
                "Your rows and columns are swapped. Each row belongs to one rate.",
            ),
            (
                lambda x: _jacobian(x, h=0) - np.diag([0, 0, x.m.h / (x.m.effort + x.Z)]),
                "In V33 you have the catch per head. You need the derivative of the catch, and Z "
                "is in its denominator too.",
            ),
            (
                half_the_slope_of_g,
                "Your dg/dP is half of what it should be. Differentiate P² again.",
            ),
        ],
        "Differentiate one term at a time, with the other two states held fixed.",
        parts=[f"V{row}{column}" for row, column in product("123", repeat=2)],
        rtol=1e-4,
        atol=1e-5,
        examples=_STATE_EXAMPLES,
    )


# Eigenvalues that pass the test, and that fail each of its three conditions alone.
_SPECTRA = [(-1, -0.3 + 1j, -0.3 - 1j), (-1, 0.1 + 1j, 0.1 - 1j), (0.1, -1, -2), (-1, 0.5, 3)]
_SMALL_MATRICES = [
    {"V": np.array(rows, dtype=float)}
    for rows in [
        np.diag([-1, -2, -3]),
        [[-1, 2, 1], [-1, -3, 1], [2, -1, -2]],
        [[-3, 0, 0], [0, 1, -3], [0, 3, 1]],
        np.diag([1, -3, -4]),
        np.diag([-2, 1, 4]),
    ]
]


def _coefficients(trial: Trial, V: np.ndarray, size: int) -> np.ndarray:
    """The student's result, unless its first three numbers show a typical mistake."""
    got, (a1, a2, a3) = trial.numbers(trial.call(V), (size,)), np.poly(V)[1:].real
    diagonal = sum(V[i, i] * V[j, j] for i, j in combinations(range(3), 2))
    if np.isclose(got[0], -a1) or np.isclose(got[2], -a3):
        raise Wrong(
            "A1 or A3 has the wrong sign. Multiply out the three brackets again: each eigenvalue "
            "comes with a minus."
        )
    for mistaken, diagnosis in [
        (-a2, "A2 has the wrong sign. In a pair of eigenvalues the two minus signs cancel."),
        (2 * a2, "Your A2 is twice too large. Count each of the three pairs once."),
        (diagonal, "Your A2 uses only the diagonal. Each pair also has the term Vij Vji."),
    ]:
        if np.isclose(got[1], mistaken, rtol=1e-9, atol=0):
            raise Wrong(diagnosis)
    return got


@checks.exercise(
    "cubic_coefficients",
    "The coefficients",
    hints=[
        "The product is $y^3 - (\\lambda_1 + \\lambda_2 + \\lambda_3)y^2 + \\dots - "
        "\\lambda_1\\lambda_2\\lambda_3$. Mind the two minus signs.",
        "$A_2$ has three parts. The first is `V[0, 0] * V[1, 1] - V[0, 1] * V[1, 0]`.",
    ],
    optional=True,
    returns=("A1", "A2", "A3"),
)
def _cubic_coefficients(trial: Trial) -> None:
    trial.agrees(
        lambda x: np.poly(x.V)[1:].real,
        {"V": lambda rng: rng.uniform(-2, 2, (3, 3))},
        [],
        "Match each coefficient to one of the three facts.",
        answer=lambda x: _coefficients(trial, x.V, 3),
        examples=_SMALL_MATRICES,
    )


@checks.exercise(
    "hurwitz_test",
    "The Routh-Hurwitz test",
    hints=[
        "Start with `A1, A2, A3 = cubic_coefficients(V)`. On the first border only the constant "
        "term of the cubic is left.",
        "The second bracket says that $\\omega^2 = A_2$. Put that into the first.",
        "The borders are $A_3 = 0$ and $A_1A_2 = A_3$. For $(y + 1)^3$ the coefficients are 3, 3 "
        "and 1. Join the three inequalities with `and`.",
    ],
    returns=("A1", "A2", "A3", "the verdict|stable"),
)
def _hurwitz_test(trial: Trial) -> None:
    spectra = cycle(_SPECTRA)

    def matrix(rng: np.random.Generator, speed: float = 1) -> np.ndarray:
        a1, a2, a3 = np.poly(speed * rng.uniform(0.7, 1.3) * np.array(next(spectra)))[1:].real
        turn = np.linalg.qr(rng.normal(size=(3, 3)))[0]
        return turn @ np.array([[-a1, -a2, -a3], [1, 0, 0], [0, 1, 0]]) @ turn.T

    def judged(x: Inputs, conditions: tuple[int, ...] = (0, 1, 2)) -> list[float]:
        a1, a2, a3 = np.poly(x.V)[1:].real
        return [a1, a2, a3, all((a1 > 0, a3 > 0, a1 * a2 > a3)[i] for i in conditions)]

    trial.agrees(
        judged,
        {"V": matrix},
        [
            (
                lambda x: judged(x, (0, 1)),
                "The coefficients are right, but your test passes swings that grow. It needs the "
                "second border too.",
            ),
            (
                lambda x: judged(x, (0, 2)),
                "The coefficients are right, but your test passes a positive real eigenvalue. It "
                "needs the first border too.",
            ),
            (
                lambda x: judged(x, (1, 2)),
                "The coefficients are right, but your test passes eigenvalues with a positive "
                "sum. Add the condition on A1.",
            ),
        ],
        "Work this case by hand. In the result, 1 means True and 0 means False.",
        answer=lambda x: _coefficients(trial, x.V, 4),
        # A border in the wrong units, such as A2 = A3, misjudges the same spectra sped up.
        corners=[{"V": lambda rng: matrix(rng, speed=4)}] * len(_SPECTRA),
        examples=_SMALL_MATRICES,
    )


def _held(P: float, m: HarvestedNPZ) -> tuple[float, dict[str, float]]:
    """The harvest at which coexistence has this P, and that state."""
    g = P**2 / (m.k2**2 + P**2)

    def grazers(N: float) -> float:
        return (m.alpha2 * N / (m.k1 + N) - m.mu1) * P / (m.gamma1 * g)

    N = brentq(lambda N: m.rates(0, [N, P, grazers(N)])[0], 1e-3, 10)
    return (m.gamma2 * g - m.mu2) * (m.effort + grazers(N)), {"N": N, "P": P, "Z": grazers(N)}


def _other_bifurcations(m: HarvestedNPZ) -> list[tuple[float, str]]:
    def margin(P: float) -> float:
        h, state = _held(P, m)
        a1, a2, a3 = np.poly(jacobian(m.replace(h=max(h, 0)), state))[1:].real
        return a1 * a2 - a3

    unfished = m.k2 * np.sqrt(m.mu2 / (m.gamma2 - m.mu2))
    levels = np.linspace(unfished, 0.999 * _bloom(m), 40)
    changes = np.flatnonzero(np.diff(np.sign([margin(P) for P in levels])))
    hopf = "That is a Hopf point, where swings start or stop. It says nothing of a rare stock."
    fold = (
        "That is the fold, where a large stock collapses. A small one needs a lower harvest to "
        "come back."
    )
    return [
        (max(_held(P, m)[0] for P in levels), fold),
        *((_held(brentq(margin, *levels[i : i + 2]), m)[0], hopf) for i in changes),
    ]


@checks.exercise(
    "my_recovery_harvest",
    "Reopening your own fishery",
    hints=[
        "The survivors are rare. Which number says whether rare grazers can grow?",
        "Set $R_1 = 1$ and solve for $h$. The bloom $P_1$ does not depend on $h$.",
        "Make `mine = plab.HarvestedNPZ(**vars(water))` and find the gain per head as in exercise "
        "3. It must equal $\\mu_2 + h/E$.",
    ],
    personal=True,
    uses_library=True,
)
def _my_recovery_harvest(trial: Trial) -> None:
    mine = HarvestedNPZ(**vars(trial.water))
    limit = mine.effort * (_gain(mine) - mine.mu2)
    mistakes = [
        (limit / mine.effort, "That is the harvest per head, h / E. Your E is not 1."),
        (mine.r1(), "That is R1 at the talk's harvest. Find the h that makes R1 equal to 1."),
        (_gain(_TALK) - _TALK.mu2, "That is the talk's lagoon. Use the values in `water`."),
    ]
    otherwise = "R1 is not 1 at that harvest in your lagoon. After a change of name, answer again."
    try:
        trial.equals(limit, mistakes, otherwise)
    except Wrong:  # only now are the other bifurcations worth finding
        trial.equals(limit, mistakes + _other_bifurcations(mine), otherwise)


def _misprint(rng: np.random.Generator, entry: tuple[int, int]) -> tuple[np.ndarray, Any]:
    """A matrix, and its eigenvalues with the sign of `entry` changed. No other entry comes close."""
    while True:
        matrix = (rng.uniform(0.4, 1.2, (3, 3)) * rng.choice([-1, 1], (3, 3))).round(3)
        flips = np.where(np.eye(9).reshape(9, 3, 3), -matrix, matrix)
        spectra = np.sort_complex(np.linalg.eigvals(flips))
        wanted = spectra[3 * entry[0] + entry[1]]
        rivals = np.abs(spectra - wanted).max(axis=1) < 0.12
        gaps = np.diff(wanted.real)
        if rivals.sum() == 1 and ((gaps == 0) | (gaps > 0.01)).all():  # rounding keeps the order
            return matrix, rng.permutation(wanted.round(4))


@checks.exercise(
    "suspect_entry",
    "Track down the sign",
    hints=[
        "There are only nine suspects. Try each in turn, on a fresh copy of `V`.",
        "`np.linalg.eigvals` gives its values in no fixed order. Put both sets through "
        "`np.sort_complex` before you subtract them.",
        "For each entry keep the largest of the three `np.abs` differences. Return the entry for "
        "which that is least, with 1 added to its row and column.",
    ],
    returns=("row|i", "column|col|j"),
)
def _suspect_entry(trial: Trial) -> None:
    advice = (
        "Start each try from a fresh copy of V, compare the eigenvalues in the same order, and "
        "allow for their rounding."
    )
    entries = [(int(k) // 3, int(k) % 3) for k in trial.rng.permutation(9)]
    cases = [_misprint(trial.rng, entry) for entry in entries]
    try:
        got = np.array([trial.numbers(trial.call(*case), (2,)) for case in cases])
    except Wrong as wrong:
        if "returns nothing" in wrong.diagnosis:
            raise Wrong(f"Your function found no suspect, or has no `return`. {advice}") from None
        raise
    wanted = np.array(entries) + 1
    if (got == wanted - 1).all():
        raise Wrong("You have the right entry, counted from 0. Count rows and columns from 1.")
    if (got == wanted[:, ::-1]).all():
        raise Wrong("You have the right entry, but give the row first and then the column.")
    if (got != wanted).any():
        missed = np.flatnonzero((got != wanted).any(axis=1))
        (row, column), (said_row, said_column) = wanted[missed[0]], got[missed[0]]
        detail = (
            f"It missed {len(missed)} of 9 cases. In one the sign of V{row}{column} was changed, and "
            f"it named row {said_row:g}, column {said_column:g}."
        )
        raise Wrong(f"Your detective accuses the wrong entry. {advice}", detail, general=True)


@checks.exercise(
    "holding_harvest",
    "Find the fold yourself",
    hints=[
        "With $P$ given, $dP/dt = 0$ gives $Z$ as a function of $N$.",
        "Put that $Z$ into $dN/dt$, which leaves one equation in $N$ for `brentq`.",
        "Now you know all three states. Divide $dZ/dt = 0$ by $Z$ and solve it for $h$.",
    ],
    optional=True,
)
def _holding_harvest(trial: Trial) -> None:
    trial.agrees(
        lambda x: _held(x.P, x.m)[0],
        {"P": (0.55, 0.9), "m": _lagoon},
        [
            (
                lambda x: x.m.effort * (x.m.gamma2 * x.P**2 / (x.m.k2**2 + x.P**2) - x.m.mu2),
                "That is the harvest that rare grazers could bear. Here Z is not zero.",
            ),
            (
                lambda x: _held(x.P, x.m.replace(mu4=0))[0],
                "Your nutrient equation leaves out what dead zooplankton return.",
            ),
        ],
        "Put your N, Z and h back into the three rates: all should be zero.",
        rtol=1e-4,
        draws=6,
        # The next cell follows the curve almost to the bloom without grazers.
        corners=[{"P": (1.19, 1.2), "m": lambda rng: _TALK}],
        examples=[{"P": 0.6} | example for example in _EXAMPLES],
    )
