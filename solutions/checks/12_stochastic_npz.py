"""Checks for 12_stochastic_npz. The random numbers are passed in, so no verdict rests on luck."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq

from plankton_lab import HarvestedNPZ, jacobian, simulate
from plankton_lab.workbook.authoring import Draw, Inputs, LabChecks, Ranges, Trial, Wrong


def _water(draw: Draw) -> dict[str, float]:
    return {"h": draw(0.37, 0.41), "n0": draw(1.8, 2.0), "dilution": draw(0.45, 0.5)}


checks = LabChecks("12_stochastic_npz", _water)


def _repeatable(trial: Trial, x: Inputs, given: str) -> np.ndarray:
    """The student's result, unless it changes from one call to the next."""
    first, second = (trial.numbers(trial.call(*vars(x).values())) for _ in range(2))
    if not np.array_equal(first, second):
        raise Wrong(f"Your function draws random numbers of its own. Use those in `{given}`.")
    return first


def _from_zero(rows: np.ndarray) -> np.ndarray:
    return np.vstack([np.zeros(rows.shape[1]), rows])


@checks.exercise(
    "wiener_paths",
    "A Wiener process",
    hints=[
        "First turn the draws into kicks of the right size. Each row of them is one step.",
        "Row $k$ of $W$ is the sum of the first $k$ rows of kicks, so row 0 is all zeros.",
        "Start with `W = np.zeros((steps + 1, paths))`, where `steps, paths = draws.shape`. Fill "
        "it in a loop, adding `np.sqrt(dt) * draws[k]` to each row to get the next.",
    ],
)
def _wiener_paths(trial: Trial) -> None:
    def walk(x: Inputs, size: float, axis: int = 0) -> np.ndarray:
        return _from_zero(size * x.draws.cumsum(axis))

    def paths(x: Inputs) -> np.ndarray:
        result = _repeatable(trial, x, "draws")
        if result.shape == x.draws.shape:
            raise Wrong("Your W is one row short. Its first row is W(0), before any kick.")
        return result

    trial.agrees(
        lambda x: walk(x, x.dt**0.5),
        {"draws": lambda rng: rng.standard_normal((rng.integers(5, 9), 3)), "dt": (0.02, 0.5)},
        [
            (
                lambda x: walk(x, x.dt),
                "Your kicks have the size dt, so the noise vanishes as the step shrinks. It is "
                "their variance that should be dt.",
            ),
            (
                lambda x: walk(x, 1),
                "Your kicks ignore dt, so the spread would grow as the step shrinks.",
            ),
            (
                lambda x: _from_zero(x.dt**0.5 * x.draws),
                "These are the kicks themselves. W is their running total.",
            ),
            (
                lambda x: walk(x, x.dt**0.5, axis=1),
                "You add across the paths. Time runs down the rows, which is `axis=0`.",
            ),
        ],
        "Row 0 should be zero, and each later row the one before plus one row of scaled draws.",
        answer=paths,
        examples=[{"draws": np.array([[1.0, -1], [2, 1], [-1, 3]]), "dt": 0.25}],
    )


def _logistic(rate: float) -> Callable[[np.ndarray], np.ndarray]:
    return lambda x: rate * x * (1 - x)


_EQUATION: Ranges = {
    "f": lambda rng: _logistic(rng.uniform(0.5, 1.5)),
    "g": lambda rng: lambda x: 0.5 * np.sin(x),
    "x0": (0.2, 0.7),
    "dt": (0.05, 0.2),
    "dW": lambda rng: 0.3 * rng.standard_normal((rng.integers(6, 10), 4)),
}
Change = Callable[[Inputs, np.ndarray, np.ndarray], Any]


def _stepped(change: Change, rows: slice = slice(None)) -> Callable[[Inputs], np.ndarray]:
    """The last values of a method whose step is `change(inputs, value, kicks)`."""

    def last(x: Inputs) -> np.ndarray:
        value = np.full(x.dW.shape[1], x.x0)
        for kicks in x.dW[rows]:
            value = value + change(x, value, kicks)
        return value

    return last


def _euler(x: Inputs, value: np.ndarray, kicks: np.ndarray) -> np.ndarray:
    return x.f(value) * x.dt + x.g(value) * kicks


def _last_values(trial: Trial, x: Inputs) -> np.ndarray:
    result = _repeatable(trial, x, "dW")
    if result.shape == (len(x.dW),):
        raise Wrong("You step along the columns of `dW`. Each row is one step, of all the paths.")
    if result.ndim == 2 and len(result) >= len(x.dW):
        raise Wrong("Those are the whole paths. Return only the last value of each.")
    return result


@checks.exercise(
    "euler_maruyama",
    "Euler-Maruyama",
    hints=[
        "This is the Euler loop of lab 01, with one more term. Let `x` hold one value for each path.",
        "`for kicks in dW:` gives you one row at a time: one kick for each path.",
        "In the loop, add `f(x) * dt` and `g(x) * kicks` to `x` in a single line. After the loop, "
        "return `x`.",
    ],
)
def _euler_maruyama(trial: Trial) -> None:
    trial.agrees(
        _stepped(_euler),
        _EQUATION,
        [
            (
                _stepped(lambda x, v, w: _euler(x, v, w * x.dt**0.5)),
                "You scale the kicks a second time. `dW` already holds the square root of dt.",
            ),
            (
                _stepped(lambda x, v, w: _euler(x, v, w * x.dt)),
                "Only the drift is multiplied by dt. The kick takes the place of dt in its term.",
            ),
            (
                _stepped(lambda x, v, w: x.f(v) + x.g(v) * w),
                "Your drift ignores the length of the step. f is a rate.",
            ),
            (
                _stepped(lambda x, v, w: x.f(v) * x.dt + x.g(v + x.f(v) * x.dt) * w),
                "Your g sees x after the drift has moved it. Take both f and g at the start of "
                "the step.",
            ),
            (_stepped(_euler, slice(-1)), "You stop one step early. Use every row of `dW`."),
            (_stepped(_euler, slice(1, None)), "You skip the first step. Use every row of `dW`."),
        ],
        "Each step should start from the last one's result, and use one row of `dW`.",
        examples=[{"x0": 0.5, "dt": 0.1, "dW": np.array([[0.2, -0.2], [0.1, 0.3], [0, 0.1]])}],
        answer=lambda x: _last_values(trial, x),
        draws=5,
    )


@checks.exercise(
    "strong_error",
    "The error of one run",
    hints=[
        "`dW.sum(axis=0)` gives $W(1)$ for each path. Put it into the exact formula.",
        "Take `np.abs` of each path's difference first, and then the mean.",
    ],
    optional=True,
)
def _strong_error(trial: Trial) -> None:
    def gaps(x: Inputs, drift: float = 0.5) -> np.ndarray:
        return x.computed - np.exp(drift + x.dW.sum(axis=0))

    trial.agrees(
        lambda x: abs(gaps(x)).mean(),
        {
            "computed": lambda rng: rng.uniform(0.5, 3, 3),
            "dW": lambda rng: rng.normal(0, 0.5, (4, 3)),
        },
        [
            (lambda x: abs(gaps(x, 1)).mean(), "The exact answer has the term -sigma²/2 too."),
            (
                lambda x: abs(gaps(x).mean()),
                "Take absolute values before the mean, or errors cancel.",
            ),
            (lambda x: gaps(x).mean(), "Take absolute values before the mean, or errors cancel."),
        ],
        "Find the exact X(1) of each path from its own kicks, and then the mean absolute difference.",
        examples=[
            {"computed": np.array([1.0, 3.0]), "dW": np.array([[0.5, 0], [0, -0.5], [0, 0]])}
        ],
    )


def _measured_order(trial: Trial, order: float) -> float:
    """What the student measures for a solver that is off by ±dt**order on each path."""
    calls: list[tuple[float, np.ndarray]] = []

    def solver(f: Any, g: Any, x0: Any, dt: float, dW: Any) -> np.ndarray:
        kicks = np.asarray(dW, dtype=float)
        calls.append((dt, kicks))
        a, sigma = f(1.0), g(1.0)
        exact = x0 * np.exp((a - sigma**2 / 2) * dt * len(kicks) + sigma * kicks.sum(axis=0))
        # The signs cancel in a plain mean, which leaves an error of the next order.
        signs = np.resize([1, -1], np.shape(exact))
        return exact + 0.1 * dt**order * (signs + dt)

    result = trial.call(solver, np.random.default_rng(trial.rng.integers(2**32)))
    if len({dt for dt, _ in calls}) < 2:
        raise Wrong("Measure the `solver` that you are given, by calling it with several steps.")
    if not all(np.isclose(dt * len(kicks), 1) for dt, kicks in calls):
        raise Wrong(
            "Your runs do not end at t = 1. `dW` needs one row for each of the 1 / dt steps."
        )
    variance = np.concatenate([kicks.ravel() / dt**0.5 for dt, kicks in calls]).var()
    if not 0.6 < variance < 1.6:
        raise Wrong("Your kicks have the wrong size. Scale the draws as in exercise 1.")
    return float(trial.numbers(result, ()))


@checks.exercise(
    "strong_order",
    "The order of the method",
    hints=[
        "For each number of steps: set `dt`, draw `dW` of shape `(steps, 1000)`, and call the "
        "solver. With $a = \\sigma = 1$, both `f` and `g` just return their `x`.",
        "Hand the solver's result and the same `dW` to your `strong_error`, and keep each error.",
        "If the error is $C\\Delta t^q$, then its logarithm is $\\log C + q\\log\\Delta t$. Fit a line "
        "to `np.log` of the errors against `np.log` of the step lengths.",
    ],
)
def _strong_order(trial: Trial) -> None:
    orders = np.array([trial.rng.uniform(0.5, 0.6), trial.rng.uniform(1.3, 1.5)])
    got = np.array([_measured_order(trial, order) for order in orders])
    if np.allclose(got, orders, atol=0.1):
        return
    detail = f"For solvers of order {orders[0]:.2f} and {orders[1]:.2f}, yours gave {got.round(2)}."
    for value, diagnosis in [
        (
            -orders,
            "Your slope has the wrong sign. Fit against the step's length, not their number.",
        ),
        (2 * orders, "That is the order of the squared error. Use the absolute difference."),
        (1 / orders, "Your axes are swapped: `np.polyfit` takes the step lengths first."),
        (
            orders + 1,
            "That is the weak error, in which the paths' errors cancel. Take absolute values "
            "before the mean.",
        ),
    ]:
        if np.allclose(got, value, atol=0.1):
            raise Wrong(diagnosis, detail)
    if np.abs(got).max() < 0.3:
        raise Wrong(
            "Your error hardly shrinks with the step. Check that the exact answer uses the same "
            "kicks as the solver, and has the term -sigma²/2. Fit the logarithms of both axes.",
            detail,
        )
    raise Wrong("Fit the logarithm of the mean absolute error against the logarithm of dt.", detail)


@checks.exercise(
    "typical_and_average",
    "Median against mean",
    hints=[
        "Any sum that meets a `nan` becomes `nan`. So first make an array without them.",
        "`squares[~np.isnan(squares)]` keeps the values that are numbers.",
        "Use `np.median` and `np.mean` on the values that you kept. Comparing them with their mean "
        "gives True or False for each, and the mean of those is the share.",
    ],
    returns=("the median", "the mean", "the share|above|fraction"),
)
def _typical_and_average(trial: Trial) -> None:
    def squares(rng: np.random.Generator) -> np.ndarray:
        return rng.permutation(np.append(rng.lognormal(-2, 2, rng.integers(20, 30)), [np.nan] * 4))

    def summary(values: np.ndarray) -> np.ndarray:
        values = values[~np.isnan(values)]
        return np.array([np.median(values), values.mean(), np.mean(values > values.mean())])

    def result(x: Inputs) -> Any:
        got = trial.call(x.squares)
        if isinstance(got, tuple | list | np.ndarray) and any(np.any(v != v) for v in got):
            raise Wrong(
                "A stopped path has got into your result as `nan`. Leave those out first, "
                "with `np.isnan`: `!= np.nan` does not find them."
            )
        return got

    trial.agrees(
        lambda x: summary(x.squares),
        {"squares": squares},
        [
            (
                lambda x: summary(np.nan_to_num(x.squares)),
                "You count the stopped paths as zero, as if they had come to rest. Leave them out.",
            ),
            (
                lambda x: summary(x.squares) * [1, 1, 100],
                "Give the share as a number from 0 to 1, not as a percentage.",
            ),
            (
                lambda x: summary(x.squares) * [1, 1, np.isfinite(x.squares).mean()],
                "Your share counts the stopped paths in its total. Leave them out there too.",
            ),
            (
                lambda x: summary(x.squares) * [1, 1, np.isfinite(x.squares).sum()],
                "That is the number of paths above the mean. Divide it by the number that you kept.",
            ),
            (lambda x: summary(x.squares)[[1, 0, 2]], "Return the median first, then the mean."),
            (lambda x: summary(x.squares**2), "The values are already squared."),
        ],
        "Use only the values that are not `nan`. With an even number of them, the median is "
        "halfway between the middle two.",
        examples=[{"squares": np.array([1.0, 2, np.nan, 4, 13])}],
        answer=result,
        corners=[{"squares": lambda rng: np.append(rng.lognormal(-2, 2, 20), np.nan)}],
    )


def _spectrum(V: np.ndarray, noise: np.ndarray) -> Any:
    """The eigenvalues of M, where the noise adds `noise` to its diagonal."""
    return np.linalg.eigvals(np.kron(V, np.eye(3)) + np.kron(np.eye(3), V) + np.diag(noise))


def _exponent(V: np.ndarray, sigma: np.ndarray) -> float:
    return float(_spectrum(V, np.diag(sigma**2).ravel()).real.max())


def _critical(V: np.ndarray) -> float:
    return float(brentq(lambda s: _exponent(V, np.full(3, s)), 0, 2))


@checks.exercise(
    "mean_square_rate",
    "The mean-square exponent",
    hints=[
        "Build $M$ in two parts: first the two terms with $V$, then a loop that adds the three "
        "terms of the noise.",
        "In the loop, start each time from `B = np.zeros((3, 3))` and set the one entry `B[i, i]`.",
        "`np.linalg.eigvals(M)` gives nine complex numbers. Take `.real`, and then the largest.",
    ],
)
def _mean_square_rate(trial: Trial) -> None:
    def own(x: Inputs) -> np.ndarray:
        return np.diag(x.sigma**2).ravel()

    def never_cleared(x: Inputs) -> np.ndarray:
        return np.sum([np.kron(b, b) for b in np.tri(3) * x.sigma], axis=0)

    trial.agrees(
        lambda x: _exponent(x.V, x.sigma),
        {
            "V": lambda rng: (rng.uniform(-1, 1, (3, 3)) - 0.6 * np.eye(3)).round(2),
            "sigma": lambda rng: rng.uniform(0.2, 0.8, 3).round(2),
        },
        [
            (
                lambda x: _exponent(x.V, 0 * x.sigma),
                "The noise has no effect on your exponent. Add the three terms with B.",
            ),
            (
                lambda x: _spectrum(x.V, np.kron(x.sigma, x.sigma)).real.max(),
                "You put all three strengths in one B, which is one Wiener process shared by all "
                "states. Each needs a B of its own.",
            ),
            (
                lambda x: _spectrum(x.V, never_cleared(x)).real.max(),
                "Your B keeps its earlier entries. Start each one from a fresh matrix of zeros.",
            ),
            (
                lambda x: _exponent(x.V, x.sigma**2),
                "Your strengths are squared twice. B holds sigma, and the product squares it.",
            ),
            (
                lambda x: np.abs(_spectrum(x.V, own(x))).max(),
                "That is the largest size of an eigenvalue. Growth is set by the real part.",
            ),
        ],
        "Without noise the result should be twice the largest real part of V's own eigenvalues. "
        "Check that first, and then the terms with B.",
    )


@functools.lru_cache(maxsize=4)
def _jacobian_at_rest(model: HarvestedNPZ) -> np.ndarray:
    return jacobian(model, simulate(model, {"N": 0.7, "P": 0.6, "Z": 0.2}, times=[3000]).final)


@checks.exercise(
    "my_critical_noise",
    "The critical noise of your own lagoon",
    hints=[
        "Stability is lost where the mean-square exponent is zero. Make your model first: "
        "`mine = plab.HarvestedNPZ(**vars(water))`.",
        "Write a function of one number, `s`, that returns your lagoon's exponent for the "
        "strengths `(s, s, s)`. Try it at 0 and at 1.",
        "`plab.mean_square_exponent(mine, (s, s, s))` is that exponent, and "
        "`brentq(your_function, 0, 1)` finds its zero.",
    ],
    personal=True,
    uses_library=True,
)
def _my_critical_noise(trial: Trial) -> None:
    matrix = _jacobian_at_rest(HarvestedNPZ(**vars(trial.water)))
    limit = _critical(matrix)
    trial.equals(
        limit,
        [
            (limit**2, "That is the square of the critical strength."),
            (
                np.sqrt(-_exponent(matrix, np.zeros(3))),
                "That comes from the rule for one state, 2a + sigma² = 0. With three states and "
                "three Wiener processes you need the whole matrix M.",
            ),
            (
                _critical(_jacobian_at_rest(HarvestedNPZ())),
                "That is the limit of the talk's lagoon. Use the values in `water`.",
            ),
        ],
        "Your lagoon's exponent is not zero at that strength. If you changed your name, run the "
        "answer again.",
    )


@checks.exercise(
    "risk_interval",
    "A risk, with its uncertainty",
    hints=[
        "A path has fallen if its lowest value is below the threshold. `Z.min(axis=0)` gives the "
        "lowest value of each path.",
        "The mean of an array of True and False is the share that is True. That is $p$, and $n$ is "
        "the number of paths.",
        "The standard deviation is $\\sqrt{p(1-p)}$, so the standard error is $\\sqrt{p(1-p)/n}$. "
        "The interval reaches 1.96 of those to each side of $p$.",
    ],
    returns=("the share|p|risk", "the low end|lower|lo", "the high end|upper|hi"),
)
def _risk_interval(trial: Trial) -> None:
    def stocks(rng: np.random.Generator) -> np.ndarray:
        return rng.uniform(0.05, 0.5, (8, rng.integers(350, 450)))

    def interval(fell: Any, reach: float = 1.96, count: int | None = None) -> list[float]:
        p = fell.mean()
        half = reach * np.sqrt(p * (1 - p) / (count or fell.size))
        return [p, p - half, p + half]

    def ever(x: Inputs) -> Any:
        return (x.threshold > x.Z).any(axis=0)

    trial.agrees(
        lambda x: interval(ever(x)),
        {"Z": stocks, "threshold": (0.075, 0.1)},
        [
            (
                lambda x: interval(x.Z[-1] < x.threshold),
                "You look only at the last day. A path that fell and recovered counts too.",
            ),
            (
                lambda x: interval((x.threshold > x.Z).any(axis=1)),
                "You look across the paths at each time. A path is a column, so use `axis=0`.",
            ),
            *(
                (
                    lambda x, axis=axis: interval(x.threshold > x.Z, count=np.size(x.Z, axis)),  # type: ignore[misc]
                    "That is the share of the time spent below the threshold. Count each path "
                    "once, if it ever falls.",
                )
                for axis in (None, 1)
            ),
            (
                lambda x: interval(ever(x), reach=1.96 * ever(x).std()),
                "p(1 - p) is the variance. The standard error needs its square root.",
            ),
            (
                lambda x: interval(ever(x), reach=1),
                "Your interval reaches one standard error to each side. That covers only 68%.",
            ),
            (
                lambda x: interval(ever(x), count=1),
                "Your interval does not narrow with more paths. It needs the standard error, not "
                "the standard deviation.",
            ),
            *(
                (
                    lambda x, axis=axis: interval(ever(x), count=np.size(x.Z, axis)),  # type: ignore[misc]
                    "Your n is not the number of paths, which is the number of columns.",
                )
                for axis in (None, 0)
            ),
        ],
        "The share counts each path once. The interval reaches 1.96 standard errors to each side, "
        "and a standard error is the square root of a variance.",
        atol=0.004,  # room for Wilson's interval, the exact one, or 2 for 1.96
        draws=6,
    )


@checks.exercise(
    "milstein",
    "Milstein's method",
    hints=[
        "Start from your Euler-Maruyama loop. All three terms use `x` from the start of the step.",
        "The new term is `0.5 * g(x) * dg(x)` times the bracket, in which only the kick is squared.",
    ],
    optional=True,
)
def _milstein(trial: Trial) -> None:
    def method(half: float = 0.5, mean: float = 1.0) -> Callable[[Inputs], np.ndarray]:
        return _stepped(
            lambda x, v, w: _euler(x, v, w) + half * x.g(v) * x.dg(v) * (w**2 - mean * x.dt)
        )

    trial.agrees(
        method(),
        {**_EQUATION, "dg": lambda rng: lambda x: 0.5 * np.cos(x)},
        [
            (method(half=0), "That is Euler-Maruyama. Add the extra term."),
            (method(half=1), "Your extra term is twice too large."),
            (
                method(mean=0),
                "Your extra term does not average to zero. Subtract dt in its bracket.",
            ),
        ],
        "Take f, g and dg all at the start of the step, and add the three terms in one line.",
        answer=lambda x: _last_values(trial, x),
        draws=5,
    )
