"""Checks for 10_patchy_chaos. None runs the compiled lattice, so none waits for a compiler."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from plankton_lab import FishPlankton, TwoHabitats, simulate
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

_CELLS = 8
_MOST_CALLS = 15
_BRACKETS = "You multiply where you mean to divide. Put brackets round the total time."


def _water(draw: Draw) -> dict[str, float]:
    return {"f": draw(0.04, 0.15), "delay": draw(0.6, 2.2, 2)}


checks = LabChecks("10_patchy_chaos", _water)


def _row(low: float, high: float) -> Callable[[np.random.Generator], Array]:
    return lambda rng: rng.uniform(low, high, _CELLS).round(2)


def _laplacian(u: Array, ends: Any = "edge") -> Array:
    return np.diff(np.pad(u, 1, ends), 2)


@checks.exercise(
    "no_flux_laplacian",
    "The Laplacian",
    hints=[
        "Each bracket of the formula is the flow through one wall. An end cell has only one "
        "wall that lets anything through.",
        "For the inner cells, the left neighbours are `u[:-2]`, the cells themselves `u[1:-1]` "
        "and the right neighbours `u[2:]`.",
        "Fill `result[1:-1]` from those slices. Then set `result[0]` and `result[-1]`, each from "
        "the one bracket that it has. The whole result should add up to zero.",
    ],
)
def _no_flux_laplacian(trial: Trial) -> None:
    def untouched(x: Inputs) -> Any:
        result, u = trial.call(x.u), x.u.copy()
        trial.answer(u)
        if (u != x.u).any():
            raise Wrong("Your function changes `u`. Put the result in a new array.")
        return result

    trial.agrees(
        lambda x: _laplacian(x.u),
        {"u": lambda rng: rng.uniform(0.1, 2, rng.integers(2, 9)).round(2)},
        [
            (
                lambda x: _laplacian(x.u, "wrap"),
                "Your two ends exchange water, as if the strip were a ring. They are closed.",
            ),
            (
                lambda x: _laplacian(x.u, "constant"),
                "Plankton leak out of your ends, as if there were empty water beyond them.",
            ),
            (
                lambda x: np.pad(_laplacian(x.u)[1:-1], 1),
                "Your end cells never change. Each still exchanges with its one neighbour.",
            ),
            (
                lambda x: _laplacian(x.u, "reflect"),
                "Your end cells count their one neighbour twice, so the total is not conserved.",
            ),
            (
                lambda x: np.append(_laplacian(x.u)[:-1], x.u[-1] - x.u[-2]),
                "Only your last cell is wrong. It should gain when its neighbour holds more.",
            ),
            (
                lambda x: np.append(_laplacian(x.u, "wrap")[0], _laplacian(x.u)[1:]),
                "Your first cell mixes with the last: for i = 0, `u[i - 1]` is the end of the row.",
            ),
            (
                lambda x: -_laplacian(x.u),
                "Your peaks would grow and your hollows deepen: check the sign.",
            ),
        ],
        "Mixing only moves plankton, so the result should add up to zero. Try the case below by hand.",
        answer=untouched,
        examples=[{"u": np.array([0.0, 1.0, 0.0])}, {"u": np.array([1.5, 4.0, 2.0])}],
    )


def _step(x: Inputs, **changes: Any) -> list[Array]:
    y = Inputs(**{**vars(x), "eaten": x.model.meal(x.p), "d": x.model.d, "mixed": x.h, **changes})
    dp = y.model.r * y.p * (1 - y.p) - y.eaten * y.h + y.d * _laplacian(y.p)
    dh = (y.mean_g - y.model.m) * y.h - catch(y.model, y.h, y.fish) + y.d * _laplacian(y.mixed)
    return [y.p + y.dt * dp, y.h + y.dt * dh]


_random_sea = random_model(TwoHabitats, {**RANGES, "d": (0.1, 0.4), "f": (0.1, 0.5)})


def _small_sea(rng: np.random.Generator) -> TwoHabitats:
    return _random_sea(rng).replace(cells=_CELLS)


@checks.exercise(
    "lattice_step",
    "One step of the lattice",
    hints=[
        "Start from the rates of lab 09. They work on arrays just as they did on numbers.",
        "The algae lose the present meal, which you compute from `p`. The grazers gain `mean_g`. "
        "Use `fish` in place of `model.f`.",
        "Add `model.d * laplacian(p)` to the rate of `p`, and the like to that of `h`. Return "
        "each population plus `dt` times its rate.",
    ],
    returns=("p", "h"),
)
def _lattice_step(trial: Trial) -> None:
    trial.agrees(
        _step,
        {
            "p": _row(0.1, 0.9),
            "h": _row(0.3, 2),
            "mean_g": _row(0.3, 0.8),
            "fish": lambda rng: np.repeat([round(rng.uniform(0.1, 0.5), 2), 0.0], _CELLS // 2),
            "model": _small_sea,
            "dt": (0.01, 0.05),
            "laplacian": lambda rng: _laplacian,
        },
        [
            (
                lambda x: _step(x, fish=x.model.f),
                "Your fish hunt in every cell. Use the array `fish`, not `model.f`.",
            ),
            (
                lambda x: _step(x, mean_g=x.model.meal(x.p)),
                "Your grazers grow on the present meal. Their gain comes from `mean_g`.",
            ),
            (
                lambda x: _step(x, eaten=x.mean_g),
                "Your algae lose the mean meal. A cell is gone as soon as it is eaten.",
            ),
            (lambda x: _step(x, d=0), "Your cells do not mix: the Laplacian has no effect."),
            (lambda x: _step(x, d=1), "Your mixing ignores the diffusivity, `model.d`."),
            (
                lambda x: _step(x, d=-x.model.d),
                "Your mixing runs uphill. A cell gains d times its Laplacian.",
            ),
            (
                lambda x: _step(x, fish=x.fish / x.model.n),
                "The fish term has an n above the line as well as below it.",
            ),
            (
                lambda x: _step(x, d=x.model.d / x.dt),
                "Mixing is part of the rate, so it is multiplied by dt like the rest.",
            ),
            (
                lambda x: _step(x, mixed=x.p),
                "Your grazers are mixed by the Laplacian of the algae.",
            ),
            (
                lambda x: (np.array(_step(x)) - [x.p, x.h]) / x.dt,
                "Those are the rates. Return the populations after the step.",
            ),
        ],
        "Compare each term with the equations, and compute both rates from the old p and h.",
        draws=4,
        examples=[
            {"p": np.array([0.2, 0.8]), "h": np.array([1.0, 2.0]), "mean_g": np.array([0.6, 0.7])}
            | {"fish": np.array([0.5, 0.0]), "model": TwoHabitats(cells=2), "dt": 0.1}
        ],
    )


@checks.exercise(
    "habitat_lengths",
    "The habitats' time series",
    hints=[
        "First cut the table into its left and right columns. How many has each habitat?",
        "With `half = h.shape[1] // 2`, the habitats are `h[:, :half]` and `h[:, half:]`.",
        "For each: square every value, add along each row with `axis=1`, and take the root.",
    ],
    returns=("left|with fish|with_fish", "right|without fish|without_fish"),
)
def _habitat_lengths(trial: Trial) -> None:
    def each(x: Inputs, measure: Callable[..., Array] = np.linalg.norm) -> list[Array]:
        return [measure(half, axis=1) for half in np.hsplit(x.h, 2)]

    def two_series(x: Inputs) -> Any:
        result = trial.call(x.h)
        if not np.iterable(result) or [np.size(series) for series in result] != [len(x.h)] * 2:
            raise Wrong(
                "Return two arrays, each with one length for every time. The rows of h are times, "
                "so add along each row, and take the number of cells from h itself."
            )
        return result

    trial.agrees(
        each,
        {"h": lambda rng: rng.uniform(0.1, 2, (5, 2 * rng.integers(2, 5))).round(2)},
        [
            (lambda x: np.square(each(x)), "That is the sum of the squares. One step is missing."),
            (lambda x: each(x, np.sum), "That is the plain total. Square each cell before adding."),
            (lambda x: np.sqrt(each(x, np.sum)), "Square each cell before you add them up."),
            (
                lambda x: [np.linalg.norm(x.h, axis=1), np.zeros(len(x.h))],
                "Your left habitat takes every cell. Find the middle from `h.shape[1]`, since "
                "there need not be 64.",
            ),
            (lambda x: each(x)[::-1], "The habitats are swapped. Return the left half first."),
        ],
        "Each habitat is exactly half of the columns. Square, add along each row, and take the root.",
        answer=two_series,
        examples=[{"h": np.array([[3.0, 4, 6, 8], [5, 12, 0, 1], [1, 0, 2, 0]])}],
    )


def _twin_record(rng: np.random.Generator) -> tuple[Array, Array, float]:
    """Times, a gap that grows unevenly and then levels off, and its rate of growth."""
    rate = rng.uniform(0.015, 0.05)
    t = np.arange(0, 60 / rate, rng.choice([0.5, 2.0]))
    wobble = 0.25 * np.sin(2.5 * rate * t + rng.uniform(0, 6)) + rng.normal(0, 0.05, len(t))
    return t, np.exp(wobble) / (0.2 + 10 ** rng.uniform(9.5, 11) * np.exp(-rate * t)), rate


@checks.exercise(
    "gap_exponent",
    "A first estimate",
    hints=[
        "If the gap is $c\\,e^{\\lambda t}$, what is its natural logarithm, as a function of $t$?",
        "Make `small = gap < 0.001`, and use `t[small]` and `gap[small]`.",
        "Fit a line to `np.log(gap[small])` against `t[small]`, and return its slope.",
    ],
)
def _gap_exponent(trial: Trial) -> None:
    for _ in range(4):
        t, gap, rate = _twin_record(trial.rng)
        small = gap < 1e-3
        _require_exponent(
            trial.numbers(trial.call(t, gap), ()).item(),
            rate,
            [
                (
                    np.polyfit(t, np.log(gap), 1)[0],
                    "Your line runs through the level part too, where the gap has no room to grow.",
                ),
                (
                    np.polyfit(t[small], gap[small], 1)[0],
                    "You fitted the gap itself, which is not a straight line. What is?",
                ),
                (
                    np.polyfit(t[small], np.log(gap[small]), 1)[1],
                    "That is the line's intercept. The slope comes first, as item 0.",
                ),
                (1 / rate, "Your slope is upside down. Give `np.polyfit` the times first."),
            ],
            "Fit the natural logarithm of the small gaps against their times, and return the slope.",
        )


def _require_exponent(
    got: float, right: float, mistakes: list[tuple[float, str]], otherwise: str
) -> None:
    """An estimate is a statistic, so it need only be within 10%."""
    if abs(got - right) <= 0.1 * abs(right):
        return
    base_10 = (
        right / math.log(10),
        "You used the base-10 logarithm. The inverse of exp is `np.log`.",
    )
    near = [(abs(got / value - 1), diagnosis) for value, diagnosis in [*mistakes, base_10]]
    distance, diagnosis = min(near)
    detail = f"On a test whose exponent is {right:.3g}, yours gave {got:.3g}."
    raise Wrong(diagnosis if distance < 0.1 else otherwise, detail)


def _henon(bend: float) -> tuple[Callable[[Array], Array], Array, float]:
    """Two turns of Hénon's map, a state on its attractor, and the mean logarithm of the stretch."""

    def advance(state: Array) -> Array:
        x, y = map(float, state)
        for _ in range(2):
            x, y = 1 - bend * x * x + y, 0.3 * x
        return np.array([x, y])

    x, y, dx, dy, total, turns = 0.0, 0.0, 1.0, 0.0, 0.0, 4000
    for _ in range(turns):
        x, y, dx, dy = 1 - bend * x * x + y, 0.3 * x, dy - 2 * bend * x * dx, 0.3 * dx
        stretch = math.hypot(dx, dy)
        dx, dy, total = dx / stretch, dy / stretch, total + math.log(stretch)
    return advance, np.array([x, y]), 2 * total / turns


@checks.exercise(
    "benettin",
    "Benettin's method",
    hints=[
        "Before the loop, make `twin = state + 1e-8`, measure its distance, and set a total to 0.",
        "In each round, advance both states, and add the logarithm of the stretch to the total. "
        "The stretch is the new distance divided by the first one.",
        "End each round with `twin = state + (twin - state) / stretch`. How much time has passed "
        "after all the rounds?",
    ],
)
def _benettin(trial: Trial) -> None:
    # Chaos, then a stable point. Over this many rounds the estimate scatters by under 2%.
    for bend in (1.4, trial.rng.uniform(0.05, 0.15)):
        _try_one_map(trial, *_henon(bend))


def _try_one_map(trial: Trial, turn: Callable[[Array], Array], state: Array, growth: float) -> None:
    span, rounds = round(trial.rng.uniform(4, 9), 1), int(trial.rng.integers(1500, 1700))
    seen: list[Array] = []

    def advance(state: Array, *extra: Any) -> Array:
        if extra:
            raise Wrong("`advance` already knows the span. Call it with the state alone.")
        later = turn(state)
        seen.append(np.array(state, float))
        return later

    try:
        got = trial.numbers(trial.call(advance, state, span, rounds), ()).item()
        _require_benettin(got, growth, span, rounds)
    except Wrong:
        # Many slips end in the same wild number, but the twins' path tells them apart.
        _require_a_close_twin(seen)
        raise
    if len(seen) == 2 * rounds:
        # A twin that is made afresh in each round can come near the exponent by chance.
        _require_a_turning_gap(seen)


def _require_benettin(got: float, growth: float, span: float, rounds: int) -> None:
    if abs(got * span * rounds) < 40:
        raise Wrong(
            "Your exponent is almost zero, as if the gap had stopped growing. Move the twin "
            "back to the first distance in every round, and add up every round's logarithm."
        )
    _require_exponent(
        got,
        growth / span,
        [
            (growth, "That is the growth in one round. The exponent is per unit of time."),
            (growth * rounds / span, "You added up the rounds, but divided by one span only."),
            (growth * rounds, "That is the sum of the logarithms. Divide it by the total time."),
            (growth * rounds**2 / span, _BRACKETS),
            (growth * span, _BRACKETS),
        ],
        "Advance both states in every round. Add up the logarithms of the stretches, each the new "
        "distance over the first one, and divide by the total time.",
    )


def _gaps(seen: list[Array]) -> Array:
    """The gap at the start of the first rounds, if each advanced a state and its twin."""
    return np.array(seen[1:40:2]) - np.array(seen[0:40:2])


def _require_a_close_twin(seen: list[Array]) -> None:
    if len(seen) < 40:
        return
    sizes = np.abs(_gaps(seen)).max(axis=1)
    if sizes[0] == 0:
        raise Wrong(
            "Your twin starts exactly on the state. `twin = state` is a second name for the same "
            "array, so make a new one, a tiny distance away."
        )
    if sizes[0] < 1e-3:  # otherwise the first two calls were not for twins
        if not (sizes < 100 * sizes[0]).all():
            raise Wrong(
                "Your twins drift apart. End each round by putting the twin at the state plus the "
                "gap, shrunk to its first length."
            )
        _require_a_turning_gap(seen)


def _require_a_turning_gap(seen: list[Array]) -> None:
    gaps = _gaps(seen)
    if np.abs(gaps[1:] - gaps[1]).max() < 1e-5 * np.abs(gaps[1]).max():
        raise Wrong(
            "You make a fresh twin in each round, which loses the gap's direction. Shrink the gap "
            "that you have."
        )


@checks.exercise(
    "chaos_onset",
    "Find the onset",
    hints=[
        "Keep `low` regular and `high` chaotic, and bring them together in a `while` loop.",
        "Try the delay midway between them. If it is chaotic, which of the two can move there?",
        "Call a run chaotic if its exponent is above 0.005. Stop when `high - low` is below 0.02, "
        "and return their middle.",
    ],
)
def _chaos_onset(trial: Trial) -> None:
    for _ in range(8):
        _try_one_onset(trial, trial.rng.uniform(0, 0.4), trial.rng.uniform(3, 5))


def _try_one_onset(trial: Trial, low: float, high: float) -> None:
    onset, calls = trial.rng.uniform(low + 0.2, high - 0.2), []

    def exponent_at(delay: float) -> float:
        """Like the lattice's: scatter about zero, then a jump, then a slow decline."""
        calls.append(delay)
        if len(calls) > 1000:
            raise RuntimeError("the search does not end")
        scatter = 0.0005 + 0.0015 * math.sin(1000 * delay)
        return scatter + (0.04 / (1 + 0.4 * (delay - onset)) if delay > onset else 0.0)

    try:
        got = trial.numbers(trial.call(exponent_at, low, high), ()).item()
    except Wrong:
        if len(calls) <= 1000:
            raise
    if len(calls) > _MOST_CALLS:
        raise Wrong(
            f"You asked for more than {_MOST_CALLS} exponents. Check that each delay you try is "
            "midway between `low` and `high`, and stop when they are close enough."
        )
    if abs(got - onset) <= 0.02:
        return
    detail = f"On a test whose onset is {onset:.3f}, yours gave {got:.3f}."
    if calls and min(calls) < got + 0.05 < onset and max(calls[-3:]) < onset:
        raise Wrong(
            "Your search ends among regular runs. Their estimates scatter about zero, so what "
            "counts as chaos? Check too which end of the range you move.",
            detail,
        )
    raise Wrong(
        "That is not within 0.02 of the onset. Keep `low` regular and `high` chaotic, and go on "
        "until they are close enough.",
        detail,
    )


@functools.lru_cache(maxsize=8)
def _period(f: float, delay: float) -> float:
    model, t = FishPlankton(f=f, delay=delay), np.linspace(80, 160, 401)
    h = simulate(model, {"p": 0.35, "h": 1.0}, times=t, tolerance=1e-6)["h"]
    passes = CubicSpline(t, h - 1).roots(extrapolate=False)
    return passes[-1] - passes[-3]


@checks.exercise(
    "my_drift_time",
    "The drift of your own two habitats",
    hints=[
        "You need two periods. Make one `plab.FishPlankton` with your `f`, and one with `f=0`.",
        "In a time $t$, a habitat makes `t / period` cycles.",
        "Solve `t / fast - t / slow = 1` for `t`, where `fast` and `slow` are the two periods.",
    ],
    personal=True,
    uses_library=True,
)
def _my_drift_time(trial: Trial) -> None:
    water = trial.water
    fast, slow = _period(0.0, water.delay), _period(water.f, water.delay)
    drift = 1 / (1 / fast - 1 / slow)
    cycles = "That is a number of cycles. How much time do they take?"
    other_period = "You have a number of one habitat's cycles, but multiply by the other's period."
    trial.equals(
        drift,
        [
            (
                slow - fast,
                "That is what the slower habitat loses in one cycle. It must lose a whole one.",
            ),
            (drift / fast, cycles),
            (drift / slow, cycles),
            (drift * slow / fast, other_period),
            (drift * fast / slow, other_period),
            (
                1 / (slow - fast),
                "Subtract the cycles per unit of time, 1 / period, not the periods.",
            ),
            (-drift, "A time cannot be negative. Which habitat is the faster?"),
            (drift / 2, "By then the habitats are opposite. Wait until they peak together again."),
        ],
        "That is not the time for your water. Check the two periods, and then count each habitat's "
        "cycles in your time: they must differ by 1. If you changed your name, run the answer again.",
        rtol=0.01,
    )


def _lagged(x: Inputs, lag: int, fish: Any = None) -> Array:
    p, h, meals = x.p, x.h, []
    for step in range(x.steps):
        meals.append(x.model.meal(p))
        remembered = meals[max(step - lag, 0)]
        p, h = _step(x, p=p, h=h, mixed=h, eaten=meals[-1], mean_g=remembered, fish=fish)
    return h


@checks.exercise(
    "lagged_lattice",
    "A lattice with a fixed lag",
    hints=[
        "Join the loop of lab 09's stepper to the rates of exercise 2. The list now holds arrays.",
        "After appending the meal of step number `step`, counted from 0, the grazers need "
        "`meals[max(step - lag, 0)]`.",
    ],
    optional=True,
)
def _lagged_lattice(trial: Trial) -> None:
    off_by_one = "Your lag is off by one step. With lag = 0 the grazers would use the present meal."
    trial.agrees(
        lambda x: _lagged(x, x.lag, x.model.fish),
        {
            "model": _small_sea,
            "p": _row(0.1, 0.9),
            "h": _row(0.3, 2),
            "dt": (0.03, 0.06),
            "steps": lambda rng: int(rng.integers(20, 30)),
            "lag": lambda rng: int(rng.integers(4, 10)),
            "laplacian": lambda rng: _laplacian,
        },
        [
            (lambda x: _lagged(x, 0, x.model.fish), "Your grazers grow on the present meal."),
            (lambda x: _lagged(x, x.lag - 1, x.model.fish), off_by_one),
            (lambda x: _lagged(x, x.lag + 1, x.model.fish), off_by_one),
            (
                lambda x: _lagged(x, x.lag, x.model.f),
                "Your fish hunt in every cell. Use `model.fish`.",
            ),
        ],
        "Only the grazers' gain is lagged. While the run is younger than the lag, use the first meal.",
        draws=3,
    )
