"""Checks for lab 15: misfit, synthetic data, and what a fit can tell."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

import plankton_lab as plab
from plankton_lab.workbook.authoring import Array, Draw, Inputs, LabChecks, Trial, Wrong, reworded


def _water(draw: Draw) -> dict[str, float]:
    nutrient, rate = draw(3, 8, 1), draw(0.35, 0.75)
    counts = {f"P{day}": 0.01 * np.exp(rate * day + draw(-0.25, 0.25)) for day in (2, 3, 5, 6)}
    return {"N": nutrient} | {name: round(float(count), 4) for name, count in counts.items()}


checks = LabChecks("15_fitting", _water)


def _with_a_gap(rng: np.random.Generator) -> Array:
    return np.where(np.arange(5) == rng.integers(5), np.nan, np.exp(rng.uniform(-2, 2, 5)))


def _skipping_gaps(trial: Trial, x: Inputs) -> Any:
    result = trial.call(*vars(x).values())
    if isinstance(result, float) and np.isnan(result):
        raise Wrong(
            "Your result is `nan`. One missing count spoils a plain sum or mean, and `!= np.nan` does "
            "not find it. Use `np.nanmean` or `np.isnan`. If you did, look for a negative root."
        )
    return result


@checks.exercise(
    "log_misfit",
    "The misfit",
    hints=[
        "Read the formula from the inside out: ratio, logarithm, square, mean, root.",
        "`np.log` is the natural logarithm. A gap stays `nan` through every step, so only the mean "
        "has to skip it.",
    ],
)
def _log_misfit(trial: Trial) -> None:
    def residuals(x: Inputs) -> Array:
        return np.log(x.modelled / x.observed)[~np.isnan(x.observed)]

    def right(x: Inputs) -> float:
        return np.sqrt(np.mean(residuals(x) ** 2))

    trial.agrees(
        right,
        {"modelled": lambda rng: np.exp(rng.uniform(-2, 2, 5)), "observed": _with_a_gap},
        [
            (lambda x: right(x) ** 2, "That is the mean square. Take its root."),
            (lambda x: right(x) / np.log(10), "ln is the natural logarithm, `np.log`."),
            (lambda x: np.linalg.norm(residuals(x)), "That adds the squares up. Take their mean."),
            (
                lambda x: np.linalg.norm(residuals(x)) / np.sqrt(len(x.observed)),
                "You count the gaps in n. Divide by the number of counts that are there.",
            ),
            (lambda x: abs(residuals(x).mean()), "Square before the mean, or misses cancel."),
            (lambda x: abs(residuals(x)).mean(), "Take the root after the mean, not before it."),
            (
                lambda x: residuals(x).std(),
                "A standard deviation forgives a model that is always too high.",
            ),
            (
                lambda x: np.sqrt(np.nanmean((x.modelled - x.observed) ** 2)),
                "Those are differences. A residual here is the logarithm of a ratio.",
            ),
        ],
        "Square each residual, take the mean of those that are there, and then the root.",
        answer=lambda x: _skipping_gaps(trial, x),
        examples=[{"modelled": np.array([2.0, 1, 5]), "observed": np.array([1, 4, np.nan])}],
    )


@checks.exercise(
    "noisy_counts",
    "Synthetic counts",
    hints=[
        "You need as many random numbers as `truth` has values: `len(truth)`.",
        "Multiply them by `sigma`, take `np.exp` of that, and multiply by `truth`.",
    ],
)
def _noisy_counts(trial: Trial) -> None:
    """By its statistics, so that any way of drawing passes. Each limit is over six standard errors."""
    truth, sigma = trial.rng.uniform(2, 9, 40_000), trial.rng.uniform(0.4, 0.6)
    seed = trial.rng.integers(10**6)
    counts, again, other = (
        trial.numbers(trial.call(truth, sigma, np.random.default_rng(seed + k)), truth.shape)
        for k in (0, 0, 1)
    )
    if counts.min() <= 0:
        raise Wrong("Some counts are negative. Multiply by the exponential of the noise.")
    noise = np.log(counts / truth)
    if noise.std() < 1e-9:
        raise Wrong("Every count is off by the same factor. Draw a fresh number for each.")
    if (counts != again).any() or (counts == other).all():
        raise Wrong("Draw from the `rng` that is given, so that its seed decides the data.")
    if (counts > truth).all():
        raise Wrong(
            "Every count is too high. The factor multiplies, and ε is as often below 0 as above."
        )
    for spread, diagnosis in [
        (1.0, "The noise does not depend on `sigma`, which belongs inside the exponential."),
        (sigma**2, "`sigma` is the standard deviation itself. Do not square it."),
        (sigma**0.5, "`sigma` is the standard deviation itself. Take no root of it."),
    ]:
        if abs(noise.std() / spread - 1) < 0.03:
            raise Wrong(diagnosis)
    is_normal = abs(np.mean(abs(noise) < sigma) - 0.6827) < 0.02
    if abs(noise.std() / sigma - 1) > 0.03 or abs(noise.mean()) > 0.02 or not is_normal:
        raise Wrong(
            "The logarithm of count over truth should be normal, with mean 0 and spread `sigma`.",
            f"With sigma = {sigma:.2f}, it has mean {noise.mean():.2f} and spread {noise.std():.2f}.",
            general=True,
        )


@checks.exercise(
    "best_value",
    "A search",
    hints=[
        "Call `misfit` on each value in turn, and keep the scores in a list.",
        "`np.argmin(scores)` is the place of the lowest. Which value stands in that place?",
    ],
)
def _best_value(trial: Trial) -> None:
    def scores(x: Inputs) -> Array:
        return 0.2 + abs(x.values - x._lowest_at) + 2 * (x.values == np.sort(x.values)[2])

    def yours(x: Inputs) -> Any:
        def misfit(value: float) -> float:
            if np.size(value) > 1:
                raise Wrong("`misfit` runs the model once, so give it one value at a time.")
            return float(np.interp(value, x.values, scores(x)))

        return trial.call(misfit, x.values)

    with reworded(
        "'function' and", "`misfit` is a function. Call it with a value: `misfit(value)`."
    ):
        trial.agrees(
            lambda x: x.values[scores(x).argmin()],
            {"values": lambda rng: rng.uniform(2, 4, 6).cumsum(), "_lowest_at": (2, 22)},
            [
                (
                    lambda x: scores(x).min(),
                    "That is the lowest misfit. Return the value that has it.",
                ),
                (lambda x: scores(x).argmin(), "That is its place. Look the value up in `values`."),
                (
                    lambda x: x.values[scores(x).argmax()],
                    "That is the worst value. Lower is better.",
                ),
                (
                    lambda x: x.values[-1],
                    "You always give the last value. Keep the best score so far.",
                ),
            ],
            "Try every value, since the misfit may have more than one valley, and keep the best.",
            answer=yours,
            where=lambda x: min(np.diff(np.sort(scores(x)))[0], *np.diff(x.values)) > 0.05,
            corners=[{"_lowest_at": (2, 3)}, {"_lowest_at": (24, 25)}],
        )


@checks.exercise(
    "look_alike_rate",
    "Two grazers that look alike",
    hints=[
        "Put $x = \\Lambda P$ into the approximation. What is the grazing rate on scarce food?",
        "It is $R_m \\Lambda P$. Write that for both grazers, set them equal, and solve.",
    ],
)
def _look_alike_rate(trial: Trial) -> None:
    trial.agrees(
        lambda x: x.r_m * x.ivlev / x.other_ivlev,
        {"r_m": (0.2, 2), "ivlev": (0.3, 3), "other_ivlev": (0.3, 3)},
        [
            (
                lambda x: x.r_m * x.other_ivlev / x.ivlev,
                "The ratio is upside down: a larger Ivlev constant needs a lower top rate.",
            ),
            (lambda x: x.r_m / x.other_ivlev, "The first grazer's slope holds its `ivlev` too."),
            (
                lambda x: x.r_m * x.ivlev,
                "That is the slope that both must have. Solve for the rate.",
            ),
            (
                lambda x: x.r_m * np.expm1(-x.ivlev) / np.expm1(-x.other_ivlev),
                "That matches them at P = 1, which is not scarce food. Use the approximation.",
            ),
        ],
        "On scarce food each curve is a straight line. Make their slopes equal.",
        rtol=1e-3,
        examples=[{"r_m": 0.6, "ivlev": 2.0, "other_ivlev": 3.0}],
    )


@lru_cache(maxsize=256)
def _fitted(N: float, counts: tuple[float, ...], scale: Any = np.log) -> tuple[float, float]:
    """The best u_max and its misfit, by another search than the library's."""

    def misfit(u_max: float) -> float:
        run = plab.simulate(plab.NP(u_max=u_max), {"N": N, "P": 0.01}, times=[2, 3, 5, 6])
        return np.sqrt(np.mean((scale(run["P"]) - scale(counts)) ** 2))

    best = minimize_scalar(misfit, bounds=(0.1, 2), options={"xatol": 1e-4})
    return best.x, best.fun


@checks.exercise(
    "my_uptake_rate",
    "Your own fit",
    hints=[
        "The days are `[2, 3, 5, 6]`, and the counts are `water.P2` and so on, in a list.",
        '`plab.fit` takes the model, the start `{"N": ..., "P": ...}`, the data, and `parameters=`.',
        'Keep its result under a name, and look up `.parameters["u_max"]`.',
    ],
    personal=True,
    uses_library=True,
)
def _my_uptake_rate(trial: Trial) -> None:
    N, *counts = trial.water.parameters.values()
    if type(trial.answer).__name__ == "Fit":
        raise Wrong('That is the whole fit. Look up its `.parameters["u_max"]`.')
    best, misfit = _fitted(N, tuple(counts))
    trial.equals(
        best,
        [
            (misfit, "That is the misfit. The fitted values are in `.parameters`."),
            (_fitted(1.0, tuple(counts))[0], "That bottle began with N = 1. Yours has `water.N`."),
        ],
        "That is not the best `u_max` for your counts. Check the days and the start, and fit nothing "
        "else. If you changed your name, run the answer again.",
        rtol=3e-3,
    )


@checks.exercise(
    "best_constant",
    "The rival",
    hints=[
        "A residual is $\\ln c - \\ln(\\text{count})$, so the best $\\ln c$ is a mean. Of what?",
        "Take the mean of the logarithms, skipping the gaps. Then turn it back into a count.",
    ],
)
def _best_constant(trial: Trial) -> None:
    def mean_log(x: Inputs) -> float:
        return np.nanmean(np.log(x.counts))

    trial.agrees(
        lambda x: np.exp(mean_log(x)),
        {"counts": _with_a_gap},
        [
            (
                lambda x: np.nanmean(x.counts),
                "That is best for differences. Ours are of logarithms.",
            ),
            (mean_log, "That is the best logarithm. Turn it back into a count."),
            (
                lambda x: np.log(np.nanmean(x.counts)),
                "Take the logarithms first, and then the mean.",
            ),
            (
                lambda x: np.nanmedian(x.counts),
                "The median is best for plain misses, not squared ones.",
            ),
            (
                lambda x: np.exp(np.nansum(np.log(x.counts)) / len(x.counts)),
                "You count the gaps. Take the mean of the counts that are there.",
            ),
        ],
        "Find the best logarithm first, and then the level that has it.",
        answer=lambda x: _skipping_gaps(trial, x),
        rtol=1e-3,
        examples=[{"counts": np.array([1, 100, np.nan])}],
    )
