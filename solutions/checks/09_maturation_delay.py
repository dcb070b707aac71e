"""Checks for 09_maturation_delay."""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq, newton

from plankton_lab import FishPlankton, jacobian
from plankton_lab.workbook.authoring import (
    Array,
    Draw,
    Inputs,
    LabChecks,
    Trial,
    Wrong,
    random_model,
)

from ._medvinsky import RANGES, catch

_DAYS_PER_UNIT = 1e6 / 86_400


def _water(draw: Draw) -> dict[str, float]:
    return {"f": draw(0.42, 0.52), "m": draw(0.594, 0.603, 4)}


checks = LabChecks("09_maturation_delay", _water)


@checks.exercise(
    "scaled_grazing",
    "Scale the grazing",
    hints=[
        "Replace $P$ by $Kp$, above and below the line.",
        "The denominator must begin with 1. What must you divide it by? Do the same to the top.",
        "After dividing top and bottom by $C_2$, $b$ is what multiplies $p$ below the line, and "
        "$a$ is all that multiplies $p$ above it, $1/R_0$ included.",
    ],
    returns=("a", "b"),
)
def _scaled_grazing(trial: Trial) -> None:
    trial.agrees(
        lambda x: [x.C1 * x.K / (x.C2 * x.R0), x.K / x.C2],
        {"C1": (0.1, 0.9), "C2": (0.2, 0.8), "K": (2, 8), "R0": (0.05, 0.2)},
        [
            (
                lambda x: [x.C1 * x.K / x.C2, x.K / x.C2],
                "Your a is still a rate per day. It must be scaled by the new unit of time too.",
            ),
            (
                lambda x: [x.C1 / x.R0, x.K / x.C2],
                "Your a is the largest possible meal. In a p / (1 + b p) that is a / b, not a.",
            ),
            (
                lambda x: [x.C1 * x.K / x.R0, x.K / x.C2],
                "You divided the bottom of the fraction by C2, but not the top.",
            ),
            (
                lambda x: [x.C1 / x.R0, x.C2 / x.K],
                "Your numbers fit the form a p / (b + p). The denominator must begin with 1.",
            ),
            (
                lambda x: [x.C1 * x.K / (x.C2 * x.R0), x.C2 / x.K],
                "Your b is upside down. It is what multiplies p once the denominator begins with 1.",
            ),
            (
                lambda x: [x.C1 / (x.C2 * x.R0), 1 / x.C2],
                "Your a and b go with P, not with p. Put in P = K p first.",
            ),
            (
                lambda x: [x.C1 * x.K * x.R0 / x.C2, x.K / x.C2],
                "Your a is multiplied by R0. Put brackets round the whole denominator.",
            ),
            (
                lambda x: [x.K / x.C2, x.C1 * x.K / (x.C2 * x.R0)],
                "The values are right, but in the other order. Return a first.",
            ),
        ],
        "Neither a nor b may have units. C2 and K are concentrations; C1 and R0 are rates.",
        examples=[{"C1": 0.5, "C2": 0.4, "K": 2.0, "R0": 0.1}],
    )


def _balance(p: float, model: FishPlankton, *, mortality: float = 1.0) -> list[float]:
    g = model.meal(p)
    h = model.r * p * (1 - p) / g
    return [h, (g - mortality * model.m) * h / catch(model, h, 1.0)]


@checks.exercise(
    "balancing_fish",
    "The equilibria, backwards",
    hints=[
        "Work out the meal $g$ first. Then $dp/dt = 0$ has only one unknown, $h$.",
        "With $p$, $g$ and $h$ known, $dh/dt = 0$ has only one unknown, $f$.",
        "Solve $gh = rp(1-p)$ for $h$. Then solve $(g - m)h = f \\cdot nh^2/(n^2 + h^2)$ for $f$.",
    ],
    returns=("h", "f"),
)
def _balancing_fish(trial: Trial) -> None:
    def scaled(x: Inputs, factor: Callable[[float], float]) -> list[float]:
        h, f = _balance(x.p, x.model)
        return [h, f * factor(h)]

    trial.agrees(
        lambda x: _balance(x.p, x.model),
        {"p": (0.55, 0.95), "model": random_model(FishPlankton, RANGES)},
        [
            (
                lambda x: _balance(x.p, x.model, mortality=0),
                "Your h is right, but your fish take all that the grazers gain. Some grazers die "
                "of other causes.",
            ),
            (
                lambda x: scaled(x, lambda h: x.model.n),
                "Your h is right. The fish term has an n above the line as well as below it.",
            ),
            (
                lambda x: scaled(x, lambda h: 1 / h),
                "Your h is right, but you set a rate per head equal to the whole catch. Count the "
                "powers of h on each side.",
            ),
            (
                lambda x: scaled(x, lambda h: h**2),
                "Your h is right, but f is multiplied by it where it should be divided. Put "
                "brackets round the whole denominator.",
            ),
            (
                lambda x: _balance(x.p, x.model)[::-1],
                "The values are right, but in the other order. Return h first.",
            ),
        ],
        "Put your h and f back into the two equations: both rates should be zero.",
    )


def _window(meals: list[float], size: int, pad: float | None = None) -> list[float]:
    return ([meals[0] if pad is None else pad] * size + meals)[-size:]


def _trapezoid(window: list[float], intervals: int | None = None) -> float:
    return (sum(window) - (window[0] + window[-1]) / 2) / (intervals or max(len(window) - 1, 1))


@checks.exercise(
    "mean_meal",
    "The moving average",
    hints=[
        "First make the window: a list of exactly `lag + 1` meals. Then average it.",
        "`meals[-(lag + 1):]` may come out too short. How many are missing? Put that many copies "
        "of `meals[0]` in front; `+` joins two lists.",
        "Take `sum(window)`, subtract half of `window[0]` and half of `window[-1]`, and divide.",
    ],
)
def _mean_meal(trial: Trial) -> None:
    def right(x: Inputs) -> float:
        return _trapezoid(_window(x.meals, x.lag + 1))

    def inputs(fewest: int, most: int) -> dict[str, Any]:
        return {
            "meals": lambda rng: (
                rng.uniform(0.1, 0.9, rng.integers(fewest, most)).round(3).tolist()
            ),
            "lag": lambda rng: int(rng.integers(4, 8)),
        }

    def untouched(x: Inputs) -> Any:
        meals = list(x.meals)
        result = trial.call(x.meals, x.lag)
        trial.answer(meals, x.lag)
        if meals != x.meals:
            raise Wrong("Your function changes the list of meals, which a stepper still needs.")
        return result

    halves = "The oldest and the newest meal of the window count only half."
    trial.agrees(
        right,
        inputs(9, 14),
        [
            (lambda x: np.mean(x.meals[-x.lag - 1 :]), halves),
            (lambda x: np.mean(x.meals[-x.lag :]), f"{halves} It holds lag + 1 meals."),
            (lambda x: sum(x.meals[-x.lag - 1 :]) / x.lag, halves),
            (
                lambda x: _trapezoid(x.meals[-x.lag :], x.lag),
                "Your window is one meal short: lag intervals have lag + 1 ends.",
            ),
            (
                lambda x: _trapezoid(x.meals[-x.lag - 1 :], x.lag + 1),
                "A constant meal should be its own mean. Divide by the number of intervals.",
            ),
            (
                lambda x: right(x) + (x.meals[-x.lag - 1] - x.meals[0]) / (2 * x.lag),
                "You take off half of the list's first meal. It is the window's first that counts "
                "half.",
            ),
            (
                lambda x: _trapezoid(x.meals[: x.lag + 1]),
                "You average the oldest meals. The newest are at the end of the list.",
            ),
        ],
        "Try the example in the text, which should give 2.5.",
        examples=[{"meals": [9.0, 1.0, 2.0, 5.0], "lag": 2}],
    )
    early = "Long lists are right. In a short one, put copies of the first meal in front of it."
    trial.agrees(
        right,
        inputs(1, 7),
        [],
        early,
        answer=untouched,
        draws=30,
        examples=[{"meals": [1.0, 5.0], "lag": 4}],
    )


def _fading_memory(rng: np.random.Generator) -> Callable[[list[float]], float]:
    """Not the lab's mean, so that a stepper passes only by using the function that it is given."""
    back = int(rng.integers(3, 9))

    def average(meals: list[float]) -> float:
        if not np.iterable(meals):
            raise Wrong("`average` takes the whole list of meals, not just the present one.")
        if len(meals) == 0:
            raise Wrong("The list is still empty. Append the present meal before you average.")
        return 0.3 * meals[-1] + 0.7 * meals[max(len(meals) - 1 - back, 0)]

    return average


def _stepped(x: Inputs, slip: str = "") -> list[float]:
    model, p, h, meals, grazers = x.model, x.p, x.h, [], [x.h]
    for _ in range(x.steps):
        g = model.meal(p)
        meals.append({"stores p": p, "stores gh": g * h}.get(slip, g))
        mean = {"forgets": g, "own mean": np.mean(meals)}.get(slip, x.average(meals))
        p += x.dt * (model.r * p * (1 - p) - (mean if slip == "algae too" else g) * h)
        caught = catch(model, h, model.f) / (model.n if slip == "no n" else 1)
        h += x.dt * ((mean - model.m) * h - caught)
        grazers.append(h)
        if slip == "fixed algae":
            p = x.p
    return grazers


@checks.exercise(
    "run_with_memory",
    "A stepper that remembers",
    hints=[
        "Use a loop, `for _ in range(steps):`. Each pass adds one item to `meals` and one to "
        "`grazers`.",
        "The algae lose `g * h`, with the present meal. The grazers gain `average(meals) * h`.",
        "In each pass: compute `g`; append it; compute `dp` and `dh`; set "
        "`p, h = p + dt * dp, h + dt * dh`; append `h`. After the loop, return `grazers`.",
    ],
)
def _run_with_memory(trial: Trial) -> None:
    not_a_meal = "Your list holds something other than the meal, which is g = a p / (1 + b p)."
    trial.agrees(
        _stepped,
        {
            "model": random_model(FishPlankton, {**RANGES, "f": (0.1, 0.5)}),
            "p": (0.1, 0.9),
            "h": (0.5, 1.5),
            "dt": (0.03, 0.08),
            "steps": lambda rng: int(rng.integers(30, 50)),
            "average": _fading_memory,
        },
        [
            (
                lambda x: _stepped(x, "forgets"),
                "Your grazers grow on the present meal. Their gain comes from `average(meals)`.",
            ),
            (
                lambda x: _stepped(x, "algae too"),
                "Your algae lose the mean meal. A cell is gone as soon as it is eaten.",
            ),
            (lambda x: _stepped(x, "stores p"), not_a_meal),
            (lambda x: _stepped(x, "stores gh"), not_a_meal),
            (
                lambda x: _stepped(x, "own mean"),
                "Your grazers remember every meal since the start. Use `average(meals)`.",
            ),
            (
                lambda x: _stepped(x, "no n"),
                "The fish term has an n above the line as well as below it.",
            ),
            (
                lambda x: _stepped(x, "fixed algae"),
                "Your meal never changes. Step p too, and work out g afresh inside the loop.",
            ),
        ],
        "Append the present meal before you call `average`, and compute both rates before you "
        "change p or h. Then compare each term with the equations.",
        draws=4,
        examples=[
            {"model": FishPlankton(f=0.5), "p": 0.2, "h": 1.0, "dt": 0.1, "steps": n}
            for n in (1, 2, 4)
        ],
    )


def _mean_factor(lam: complex, delay: float) -> complex:
    return (1 - cmath.exp(-lam * delay)) / (lam * delay)


def _parts(value: complex) -> list[float]:
    return [value.real, value.imag]


def _complex_answer(trial: Trial, *arguments: Any) -> Array:
    """The answer's one complex number, as its real and imaginary parts."""
    result = trial.call(*arguments)
    if np.size(result) != 1 or np.asarray(result).dtype.kind not in "cfi":
        raise Wrong("The answer should be one complex number, and nothing else.")
    return trial.numbers(_parts(np.asarray(result).item()))


@checks.exercise(
    "memory_factor",
    "The memory factor",
    hints=[
        "Treat $\\lambda$ as an ordinary constant. What has the derivative $e^{-\\lambda s}$?",
        "An antiderivative is $-e^{-\\lambda s}/\\lambda$. Take its value at $s = T$, less its "
        "value at $s = 0$.",
        "Remember that $e^0 = 1$, and divide by $T$. For a tiny delay your result should be near 1.",
    ],
)
def _memory_factor(trial: Trial) -> None:
    def times(x: Inputs, factor: complex) -> list[float]:
        return _parts(factor * _mean_factor(x.lam, x.delay))

    trial.agrees(
        lambda x: times(x, 1),
        {"lam": lambda rng: complex(*rng.uniform((-0.5, 0.2), 1).round(2)), "delay": (0.5, 4)},
        [
            (
                lambda x: times(x, x.delay),
                "That is the integral. A mean also divides by its length.",
            ),
            (
                lambda x: times(x, x.delay**2),
                "Your formula multiplies by the delay. Put brackets round the whole denominator.",
            ),
            (
                lambda x: times(x, -1),
                "For a short delay your factor is near -1, not 1. Check the sign of the integral.",
            ),
            (
                lambda x: _parts(cmath.exp(-x.lam * x.delay)),
                "That is the factor for the one instant T ago. Average over the whole window.",
            ),
            (
                lambda x: _parts(_mean_factor(-x.lam, x.delay)),
                "Your mean looks into the future. Check the sign in the exponent.",
            ),
        ],
        "Differentiate your antiderivative to test it. For a very short delay W should be close to 1.",
        answer=lambda x: _complex_answer(trial, x.lam, x.delay),
        rtol=1e-4,
        atol=1e-5,
    )


def _clear_jacobian(f: float, m: float = 0.6) -> Array:
    model = FishPlankton(f=f, m=m)
    p = brentq(lambda p: _balance(p, model)[1] - f, 0.2, 0.65)
    return jacobian(model, {"p": p, "h": _balance(p, model)[0]})


def _random_jacobian(rng: np.random.Generator) -> Array:
    return _clear_jacobian(rng.uniform(0.42, 0.54))


def _mismatch(J: Array, factor: complex, lam: complex) -> complex:
    return (lam - J[0, 0]) * (lam - J[1, 1]) - J[0, 1] * J[1, 0] * factor


@checks.exercise(
    "characteristic_root",
    "Find a root",
    hints=[
        "`newton` finds where a function is zero. Move everything to one side of the equation.",
        "Inside your function, define `mismatch(lam)`: the left side less the right side. "
        "$W(\\lambda)$ is `factor(lam)`, and $J_{11}$ is `J[0, 0]`.",
        "Then return `newton(mismatch, guess)`, with no brackets after `mismatch`.",
    ],
)
def _characteristic_root(trial: Trial) -> None:
    # The roots come in mirrored pairs, and only the guess says which of the two is wanted.
    for side in (1, 1, 1, -1):
        _try_one_root(trial, _random_jacobian(trial.rng), trial.rng.uniform(0.8, 4), side)


def _try_one_root(trial: Trial, J: Array, delay: float, side: int) -> None:
    def factor(lam: Any, *extra: Any) -> Any:
        if extra:
            raise Wrong("`factor` already knows the delay. Call it with lambda alone.")
        return -np.expm1(-lam * delay) / (lam * delay)

    right = newton(lambda lam: _mismatch(J, factor(lam), lam), side * 0.6j)
    guess = complex(right + 0.03 + 0.04j)
    got = complex(*_complex_answer(trial, J, factor, guess))
    if abs(got - right) < 1e-4:
        return
    detail = f"From the guess {guess:.3f}, yours gave {got:.4f}."
    if abs(got.conjugate() - right) < 1e-4:
        raise Wrong("That is a root, but not the nearest. Start the search from `guess`.", detail)
    if abs(got - right.real) < 1e-4:
        raise Wrong("That is only the real part. Return the whole complex root.", detail)
    for wrong_factor, diagnosis in [
        (1.0, "That is an eigenvalue of the model without delay. The right side needs `factor`."),
        (factor(guess), "The factor depends on lambda. Call it afresh for each value tried."),
        (-factor(got or 1), "Check the sign: the mismatch is the left side less the right side."),
    ]:
        if abs(_mismatch(J, wrong_factor, got)) < 1e-5:
            raise Wrong(diagnosis, detail)
    raise Wrong(
        "That is not the root near the guess. Check the indices of J, which start at 0, and "
        "return what `newton` finds.",
        detail,
    )


def _mean_limit(J: Array) -> float:
    """The Hopf delay. With lambda = i omega, the factor is exp(-i x) sin(x) / x at x = omega T / 2."""
    loop = J[0, 1] * J[1, 0]

    def omega(x: float) -> float:  # from the equation's imaginary part
        return loop * math.sin(x) ** 2 / (x * np.trace(J))

    x = brentq(
        lambda x: J[0, 0] * J[1, 1] - omega(x) ** 2 - loop * np.sinc(2 * x / np.pi), 1e-6, 1.6
    )
    return 2 * x / omega(x)


def _lag_hopf(J: Array) -> tuple[float, float]:
    """The Hopf point of a fixed lag: the angle omega T, and omega."""
    loop, first, second = J[0, 1] * J[1, 0], J[0, 0] ** 2, J[1, 1] ** 2
    omega = math.sqrt((math.hypot(first - second, 2 * loop) - first - second) / 2)
    return -cmath.phase(_mismatch(J, 0, 1j * omega) / loop), omega


def _lag_limit(J: Array) -> float:
    angle, omega = _lag_hopf(J)
    return angle / omega


@checks.exercise(
    "my_critical_delay",
    "The longest delay in your own water",
    hints=[
        "You want the delay at which the real part of the clear state's leading root is zero.",
        "Write `def growth(T):`. Inside it, define `factor(lam)`, which returns "
        "`memory_factor(lam, T)`.",
        "Let it return `characteristic_root(my_J, factor, 0.6j).real`, and hand `growth` to `brentq`.",
    ],
    personal=True,
    uses_library=True,
)
def _my_critical_delay(trial: Trial) -> None:
    water = trial.water
    J = _clear_jacobian(water.f, water.m)
    trial.equals(
        _mean_limit(J),
        [
            (_mean_limit(J) * _DAYS_PER_UNIT, "That is in days. Give the delay in scaled time."),
            (_lag_limit(J), "That is the limit for a fixed lag. Your grazers use the mean meal."),
            (
                _mean_limit(_clear_jacobian(water.f)),
                "That is for the paper's mortality. Your bay has its own, `water.m`.",
            ),
            (
                _mean_limit(_clear_jacobian(0.5)),
                "That is the delay of section 4. Use the values in `water`.",
            ),
        ],
        "That is not the Hopf point of your water. If you changed your name, run the answer again.",
    )


@checks.exercise(
    "fixed_lag_limit",
    "The limit for a fixed lag",
    hints=[
        "Divide the equation by $J_{12}J_{21}$. At $\\lambda = i\\omega$ the left side must then "
        "have size 1 (`abs`). Find that $\\omega$ with `brentq`.",
        "At that $\\omega$ the left side equals $e^{-i\\omega T}$, whose angle is $-\\omega T$.",
    ],
    optional=True,
)
def _fixed_lag_limit(trial: Trial) -> None:
    trial.agrees(
        lambda x: _lag_limit(x.J),
        {"J": _random_jacobian},
        [
            (lambda x: -_lag_limit(x.J), "Your lag is negative. The angle of W is minus omega T."),
            (lambda x: _lag_hopf(x.J)[0], "That is the angle omega T, not yet the lag."),
            (lambda x: _lag_hopf(x.J)[1], "That is omega. Now use the angles to find the lag."),
            (lambda x: _mean_limit(x.J), "That is the limit for the mean. Use the fixed lag's W."),
        ],
        "Put lambda = i omega and your lag into the characteristic equation: the sides should agree.",
        rtol=2e-3,
        draws=4,
    )
