"""Checks for 01_nutrient_phytoplankton."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from plankton_lab import NP, simulate
from plankton_lab.workbook.authoring import (
    Array,
    Draw,
    Formula,
    Inputs,
    LabChecks,
    Trial,
    Wrong,
    reworded,
)

from ._lecture import NPZ_RANGES, NPZ_RATES, STATE_RANGES, agrees_and_conserves, monod, n_star, pick


def _water(draw: Draw) -> dict[str, float]:
    return {
        "u_max": draw(0.7, 1.6),
        "k_n": draw(0.4, 1.5),
        "sigma": draw(0.08, 0.25),
        "total": draw(1.5, 5.0),
    }


checks = LabChecks("01_nutrient_phytoplankton", _water)


@checks.exercise(
    "monod_uptake",
    "Monod uptake",
    hints=[
        "The formula has three symbols, and the function has three arguments. Match them up.",
        "Python divides before it adds, so the denominator $N + k_N$ needs brackets.",
    ],
)
def _monod_uptake(trial: Trial) -> None:
    trial.agrees(
        lambda x: monod(x.N, x.u_max, x.k_n),
        {"N": (0.05, 4), **pick(NPZ_RANGES, "u_max", "k_n")},
        [
            (
                lambda x: x.u_max + x.k_n,
                "Your rate does not depend on N. Python divides before it adds, so the "
                "denominator needs brackets.",
            ),
            (
                lambda x: monod(x.N, 1.0, x.k_n),
                "Your curve levels off at 1 for every alga. It should level off at `u_max`.",
            ),
            (
                lambda x: monod(x.N, x.u_max, x.k_n) / x.N,
                "Your rate falls as the nutrient rises. With no nutrient it should be 0.",
            ),
            (
                lambda x: monod(x.k_n, x.u_max, x.N),
                "Your rate falls as the nutrient rises. It is N that belongs on top of the fraction.",
            ),
            (
                lambda x: monod(x.N, x.u_max, 1.0),
                "Your curve has the table's half-saturation for every alga. Use `k_n`.",
            ),
            (
                lambda x: monod(x.N, 1.0, 1.0),
                "Your curve has the table's values for every alga. Use `u_max` and `k_n`.",
            ),
        ],
        "The rate should be 0 at N = 0, half of `u_max` at N = `k_n`, and near `u_max` for large N.",
        examples=[{"N": 3.0, "u_max": 2.0, "k_n": 1.0}],
    )


def _opposite(growth: float) -> list[float]:
    return [-growth, growth]


@checks.exercise(
    "np_rates",
    "The NP equations",
    hints=[
        "Compute the two arrows first. Each is a rate per head times $P$.",
        "The arrow that leaves $N$ enters $P$, and the arrow that enters $N$ leaves $P$.",
        "With `uptake` for $UP$ and `death` for $\\sigma P$, $dN/dt$ is `-uptake + death`, and "
        "$dP/dt$ is its opposite.",
    ],
    returns=NPZ_RATES[:2],
)
def _np_rates(trial: Trial) -> None:
    def U(x: Inputs) -> float:
        return monod(x.N, x.u_max, x.k_n)

    inputs = {**pick(STATE_RANGES, "N", "P"), **pick(NPZ_RANGES, "u_max", "k_n", "sigma")}
    agrees_and_conserves(
        trial,
        lambda x: _opposite((U(x) - x.sigma) * x.P),
        inputs,
        [
            (
                lambda x: [-U(x) * x.P, (U(x) - x.sigma) * x.P],
                "Total nitrogen is not conserved: where does the nitrogen of dead cells go?",
            ),
            (
                lambda x: _opposite(U(x) - x.sigma * x.P),
                "Your uptake goes on even without phytoplankton. U is a rate per head.",
            ),
            (
                lambda x: _opposite(U(x) * x.P - x.sigma),
                "Your cells die even when there are none. sigma is a rate per head.",
            ),
            (
                lambda x: _opposite(U(x) - x.sigma),
                "Those are rates per head. Each flux is such a rate times P.",
            ),
            (
                lambda x: _opposite((x.sigma - U(x)) * x.P),
                "Your two rates are swapped, or both have the wrong sign. Return dN/dt first; uptake "
                "lowers it.",
            ),
            (
                lambda x: _opposite(U(x) * x.P - x.sigma * x.N),
                "Your deaths grow with the nutrient. It is the phytoplankton that die.",
            ),
            (
                lambda x: _opposite(U(x) * x.N - x.sigma * x.P),
                "Your uptake is U times N. U already holds the effect of the nutrient: who takes "
                "it up?",
            ),
        ],
        "Compare each term with an arrow of the diagram, and check the brackets in U.",
        examples=[{"N": 3.0, "P": 2.0, "u_max": 2.0, "k_n": 1.0, "sigma": 0.1}],
    )


@checks.exercise(
    "nutrient_break_even",
    "The break-even nutrient",
    hints=[
        "Write out $U_{\\max} N/(N + k_N) = \\sigma$, and multiply both sides by $N + k_N$.",
        "Bring both terms that hold $N$ to the same side, and take $N$ out as a factor.",
        "You should have $N\\,(U_{\\max} - \\sigma) = \\sigma k_N$. With the table's values, "
        "$N^*$ is what the run left over.",
    ],
)
def _nutrient_break_even(trial: Trial) -> None:
    trial.agrees(
        n_star,
        pick(NPZ_RANGES, "u_max", "k_n", "sigma"),
        [
            (
                lambda x: x.sigma * x.k_n / x.u_max,
                "That treats uptake as a straight line. Keep the N in Monod's denominator.",
            ),
            (
                lambda x: x.sigma * x.k_n / (x.u_max + x.sigma),
                "A term kept its sign when it changed sides. As sigma nears `u_max`, the algae "
                "should need more and more nutrient.",
            ),
            (lambda x: -n_star(x), "Your N* is negative. Look for a lost minus sign."),
            (
                lambda x: x.k_n**2 / n_star(x),
                "Your fraction is upside down: algae that die faster should need more nutrient.",
            ),
        ],
        "At N* uptake must equal mortality. Put your result into Monod's curve to see if it does.",
        examples=[
            {"u_max": 1.0, "k_n": 2.0, "sigma": 0.2},
            {"u_max": 2.0, "k_n": 3.0, "sigma": 0.5},
        ],
    )


Rates = Callable[[float, Array], Array]


def _flickering_bloom(rng: np.random.Generator) -> Rates:
    """A bloom in changing light, so that a stepper which ignores the time is found out."""
    top = rng.uniform(0.7, 1.3)

    def rates(t: float, state: Array) -> Array:
        N, P = state
        return np.array(_opposite((monod(N, top * (1 + 0.5 * np.sin(t)), 1.0) - 0.1) * P))

    return rates


_STEPPER_INPUTS: dict[str, Any] = {
    "rates": _flickering_bloom,
    "start": lambda rng: rng.uniform([1, 0.1], [3, 0.4]).round(2),
    "dt": (0.05, 0.3),
    "steps": lambda rng: int(rng.integers(4, 9)),
}


# A model that can be stepped by hand. The last entry is there to be quoted.
_BY_HAND = {
    "rates": lambda t, state: t - np.asarray(state),
    "dt": 0.5,
    "rates(t, state)": "t - state",
}
_STILL_CLOCK = (
    "Your clock stands still. Rates may depend on the time, so pass the time at which each step "
    "starts."
)


def _a_row_for_each_time(path: Any, rates: Rates, start: Array, dt: float, steps: int) -> Any:
    try:
        states = np.array(list(path.values()) if isinstance(path, dict) else path, dtype=float)
    except (TypeError, ValueError):
        raise Wrong(
            "Return the states and nothing else: a list, in which each entry is one whole state."
        ) from None
    return states.T if states.shape == (len(start), steps + 1) else states


def _checked(rates: Rates) -> Rates:
    def called(t: Any = None, state: Any = None, *others: Any) -> Array:
        if others or np.ndim(t) or np.ndim(state) != 1:
            raise Wrong("Call the function as `rates(t, state)`: the time, then the state.")
        return rates(t, state)

    return called


def _euler(x: Inputs, *, length: float = 0, clock: Callable[[int], float] = float) -> Array:
    path = [x.start]
    for step in range(x.steps):
        path.append(path[-1] + (length or x.dt) * x.rates(clock(step) * x.dt, path[-1]))
    return np.array(path)


@checks.exercise(
    "euler_path",
    "Euler's method",
    hints=[
        "Begin with `state = start` and `path = [start]`. Then loop `steps` times.",
        "In pass number `step` of `for step in range(steps)`, the time is `step * dt`. Call "
        "`rates(t, state)` there, with the newest state.",
        "The new state is `state + dt * rates(t, state)`. Append it to the list, and return the "
        "list after the loop has ended.",
    ],
    read=_a_row_for_each_time,
)
def _euler_path(trial: Trial) -> None:
    def path(x: Inputs) -> Array:
        states = trial.numbers(trial.call(_checked(x.rates), x.start, x.dt, x.steps))
        if states.shape == (x.steps, 2):
            raise Wrong("One state is missing. Return the start, and then one state for each step.")
        if states.shape == (x.steps + 2, 2):
            raise Wrong("One state too many. The start is a state, but it is not a step.")
        if states.shape == (2, 2):
            raise Wrong(
                "Your path holds only two states. Look at the indentation: `append` belongs inside "
                "the loop, and `return` after it."
            )
        if states.shape in ((2,), (1, 2)):
            raise Wrong("That is a single state. Collect all of them in a list, and return that.")
        if states.ndim == 2 and (states[1:] == states[-1]).all():
            raise Wrong(
                "All your steps give the same state. Each must begin from the newest one, and make "
                "a new array: `state += ...` changes those that are already in your list, so write "
                "`state = state + ...`."
            )
        return states

    trial.agrees(
        _euler,
        _STEPPER_INPUTS,
        [
            (
                lambda x: _euler(x, length=1),
                "Each of your steps is a whole day long. A rate must be multiplied by the time "
                "for which it acts.",
            ),
            (lambda x: _euler(x, clock=lambda step: 0), _STILL_CLOCK),
            (lambda x: _euler(x, clock=lambda step: 1), _STILL_CLOCK),
            (
                lambda x: _euler(x, clock=lambda step: step + 1),
                "Your clock is one step ahead. The first step uses the rates at time 0.",
            ),
            (
                lambda x: _euler(x, clock=lambda step: step / x.dt),
                "You pass the number of the step as the time. Each step lasts `dt`.",
            ),
            (
                lambda x: [
                    x.start,
                    *(x.start + x.dt * x.rates(i * x.dt, x.start) for i in range(x.steps)),
                ],
                "Each of your steps begins from the start. Begin it from the newest state.",
            ),
            (
                lambda x: [x.start, *_euler(x)[:-1]],
                "Your path holds the start twice, and lacks the last state. Append after each step.",
            ),
        ],
        "Each state should be the one before, plus `dt` times the rates at that state and time.",
        answer=path,
        examples=[{**_BY_HAND, "start": np.array([4.0, 8.0]), "steps": 3}],
    )


_SPAN = (
    "A single number stands where several are needed. The solver takes the first and the last time "
    "as a pair, and then the whole start."
)


@checks.exercise(
    "accurate_end",
    "Ask for accuracy",
    hints=[
        "In the example's call, what stands in the places of `rates`, `t_end` and `start`?",
        "Call `solve_ivp(rates, (0, t_end), start)`, and return `result.y[:, -1]`. Is that accurate "
        "enough?",
        "Add `rtol=` and `atol=`. Errors add up, so `rtol` must be well below the accuracy that "
        "you want, and `atol` below `rtol` times the smallest population.",
    ],
)
def _accurate_end(trial: Trial) -> None:
    for seed in (1e-2, 1e-6, 1e-6):
        model = NP(u_max=trial.rng.uniform(0.8, 1.2))
        start = np.array([trial.rng.uniform(1.5, 2.5), seed])
        # Stop in mid-bloom, before the equilibrium can hide an error in timing.
        t_end = np.log(0.5 / seed) / (monod(start[0], model.u_max, model.k_n) - model.sigma)

        def rates(t: float, state: Array, model: NP = model) -> Array:
            return np.array(model.rates(t, list(state)))

        with reworded("is not iterable", _SPAN):
            result = trial.call(_checked(rates), start, t_end)
        if isinstance(result, dict) and result.keys() == {"N", "P"}:
            result = [result["N"], result["P"]]
        if hasattr(result, "y") or trial.numbers(result).size > 2:
            raise Wrong(
                "Return only the state at the last time. `result.y` has a row for each state and "
                "a column for each time."
            )
        if trial.numbers(result).size == 1:
            raise Wrong("That is one number. Take every row of the last column of `result.y`.")
        got = trial.numbers(result, (2,))
        right = simulate(model, {"N": start[0], "P": seed}, times=[t_end], tolerance=1e-11).final
        error = np.abs(got / [*right.values()] - 1).max()
        if error <= 1e-5:
            continue
        detail = f"From P = {seed:g}, your relative error is {error:.3g}. The limit is 1e-05."
        if np.allclose(got, solve_ivp(rates, (0, t_end), start).y[:, -1], rtol=1e-9):
            raise Wrong("The default tolerances are too loose. Pass smaller ones.", detail)
        if seed < 1e-2:
            raise Wrong(
                "Accurate from a large start, but not from a tiny one. `atol` must be below "
                "`rtol` times the smallest population, and `rtol` well below the limit.",
                detail,
            )
        if error > 1e-2:
            raise Wrong(
                "That is far from the state at `t_end`. Check the two times that you give the "
                "solver, that you take its last column, and that both tolerances are tiny, like "
                "`1e-8`.",
                detail,
            )
        raise Wrong("Not accurate enough yet. Tighten both `rtol` and `atol`.", detail)


def _slope(x: Any, N: float) -> float:
    return x.u_max * x.k_n / (N + x.k_n) ** 2


def _recovery(x: Any) -> float:
    return _slope(x, n_star(x)) * (x.total - n_star(x))


_RECOVERY_MISTAKES: list[tuple[Formula, str]] = [
    (
        lambda x: _slope(x, n_star(x)) * x.total,
        "Not all of the total is phytoplankton: N* stays dissolved.",
    ),
    (
        lambda x: x.sigma * (x.total - n_star(x)),
        "You used the height of Monod's curve at N*. The formula needs its slope.",
    ),
    (
        lambda x: _slope(x, 0) * (x.total - n_star(x)),
        "You used the slope of Monod's curve at N = 0. It is flatter at N*.",
    ),
    (
        lambda x: _slope(x, x.total) * (x.total - n_star(x)),
        "You used the slope of Monod's curve at the total. The nutrient ends at N*.",
    ),
    (
        lambda x: _recovery(x) * (n_star(x) + x.k_n),
        "Look again at the slope: its denominator is squared.",
    ),
    (
        lambda x: _slope(x, n_star(x)),
        "That uses the slope alone. Multiply it by the phytoplankton.",
    ),
]


@checks.exercise(
    "recovery_rate",
    "The rate of recovery",
    hints=[
        "Work out $N^*$ first, as in exercise 3. You need it twice.",
        "Put $N^*$ in the place of $N$ in the slope $U'$, and multiply by `total` less $N^*$.",
    ],
    optional=True,
)
def _recovery_rate(trial: Trial) -> None:
    trial.agrees(
        _recovery,
        {**pick(NPZ_RANGES, "u_max", "k_n", "sigma"), "total": (2, 5)},
        [
            *_RECOVERY_MISTAKES,
            (lambda x: -_recovery(x), "r is positive: the minus stands before it."),
        ],
        "Check N*, the slope there, and the phytoplankton, one at a time.",
        examples=[{"u_max": 1.0, "k_n": 2.0, "sigma": 0.5, "total": 6.0}],
    )


@checks.exercise(
    "my_longest_step",
    "The longest step for your own bloom",
    hints=[
        "Multiply a number again and again by $-0.9$, and then by $-1.1$. Where is the border?",
        "The factor $1 - r\\,\\Delta t$ must stay above $-1$. At which $\\Delta t$ does it get there?",
        "The limit is $2/r$. For $r$, call `recovery_rate` with the four values in `water`.",
    ],
    personal=True,
)
def _my_longest_step(trial: Trial) -> None:
    rate = _recovery(trial.water)
    trial.equals(
        2 / rate,
        [
            (
                1 / rate,
                "At that step Euler starts to overshoot. It still settles with longer ones.",
            ),
            (rate / 2, "That is upside down: a faster recovery needs a shorter step."),
            (rate, "That is the rate r, per day. The question asks for a step, in days."),
            (-2 / rate, "A step is positive. Check the signs as you solve for it."),
            (1.3, "That is the limit for the lab's bottle. Use the values in `water`."),
            *((2 / mistake(trial.water), words) for mistake, words in _RECOVERY_MISTAKES),
        ],
        "That is not the limit for your water. Check N*, the slope there, and r, one at a time. If "
        "you changed your name, run the answer again.",
    )


@checks.exercise(
    "heun_step",
    "A better step",
    hints=[
        "Call `rates` twice: at the start, and at the time and state that an Euler step reaches.",
        "The real step starts from `state` again, and uses the mean of those two results.",
    ],
    optional=True,
)
def _heun_step(trial: Trial) -> None:
    def heun(x: Inputs, *, later: float = 1, weight: float = 0.5) -> Array:
        first = x.rates(x.t, x.state)
        second = x.rates(x.t + later * x.dt, x.state + x.dt * first)
        return x.state + x.dt * weight * (first + second)

    trial.agrees(
        heun,
        {
            "rates": _flickering_bloom,
            "t": (0, 5),
            "state": _STEPPER_INPUTS["start"],
            "dt": (0.2, 1),
        },
        [
            (lambda x: heun(x, later=0), "The rates at the step's end belong to the time t + dt."),
            (lambda x: heun(x, weight=1), "You add the two rates. Take their mean."),
            (
                lambda x: (
                    x.state + x.dt * x.rates(x.t + x.dt, x.state + x.dt * x.rates(x.t, x.state))
                ),
                "You use only the rates at the step's end. Take the mean of those at both ends.",
            ),
            (
                lambda x: heun(x) + x.dt * x.rates(x.t, x.state),
                "Your real step begins where the trial step ended. Begin it from `state` again.",
            ),
        ],
        "Step from `state` with the mean of the rates there and at the end of an Euler step.",
        answer=lambda x: trial.call(_checked(x.rates), x.t, x.state, x.dt),
        examples=[{**_BY_HAND, "t": 1.0, "state": np.array([5.0, 9.0])}],
    )
