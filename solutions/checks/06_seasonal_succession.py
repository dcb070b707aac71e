"""Checks for 06_seasonal_succession."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from plankton_lab import SeasonalWeb
from plankton_lab.workbook.authoring import Draw, Inputs, LabChecks, Ranges, Trial, Wrong

from ._lecture import as_table, monod


def _water(draw: Draw) -> dict[str, float]:
    return {
        "r_total": draw(13.0, 20.0, 2),
        "k1": draw(3.4, 4.4, 2),
        "e2": draw(0.65, 0.8),
        "m": draw(0.06, 0.13),
    }


checks = LabChecks("06_seasonal_succession", _water)

_GRAZER: Ranges = {"e": (0.3, 0.8), "v": (0.7, 1.5), "k": (2, 20), "m": (0.05, 0.15)}
# Either grazer can live alone in every mix of these.
_LAKE: Ranges = {
    "r_total": (14, 20), "c1": (0.15, 0.3), "m_p": (0.1, 0.2),
    "e1": (0.28, 0.4), "v1": (0.9, 1.2), "k1": (3, 5), "m_z1": (0.07, 0.12),
    "e2": (0.6, 0.8), "v2": (0.9, 1.2), "k2": (15, 25), "m_z2": (0.07, 0.12),
}  # fmt: skip
_GRAZER_BY_HAND = {"e": 0.5, "v": 1.2, "k": 10.0, "m": 0.1}
# The bloom is 12, and the grazers break even at 2 and 4.
_LAKE_BY_HAND = {
    "r_total": 14.0, "c1": 0.1, "m_p": 0.2,
    "e1": 0.3, "v1": 1.0, "k1": 4.0, "m_z1": 0.1,
    "e2": 0.5, "v2": 1.6, "k2": 12.0, "m_z2": 0.2,
}  # fmt: skip


@checks.exercise(
    "grazer_growth",
    "A grazer's growth",
    hints=[
        "One grazer catches $g(P)$ in a tick. How much of that does it keep, and what does it lose?",
        "The growth per head is the efficiency times $g(P)$, less the mortality. Put brackets "
        "round `P + k`.",
    ],
)
def _grazer_growth(trial: Trial) -> None:
    trial.agrees(
        lambda x: x.e * monod(x.P, x.v, x.k) - x.m,
        {"P": (0.5, 18), **_GRAZER},
        [
            (
                lambda x: monod(x.P, x.v, x.k) - x.m,
                "Your grazer keeps all that it catches. Only the share `e` becomes grazer.",
            ),
            (
                lambda x: x.e * monod(x.P, x.v, x.k),
                "Your grazer never dies. Without food its growth should be negative.",
            ),
            (
                lambda x: x.e * (monod(x.P, x.v, x.k) - x.m),
                "The efficiency applies to the catch only, not to the mortality.",
            ),
            (
                lambda x: x.e * monod(x.P, x.v, x.k) - x.m * x.P,
                "Your grazers die of their food. Per head, their mortality is just `m`.",
            ),
            (lambda x: x.e * x.v + x.k - x.m, "Put brackets round the denominator, `P + k`."),
            (
                lambda x: (x.e * monod(x.P, x.v, x.k) - x.m) * x.P,
                "The bracket alone is the growth per head. It needs no factor P.",
            ),
        ],
        "The growth should be -m without food, and approach e v - m when food is plentiful.",
        examples=[{"P": 10.0, **_GRAZER_BY_HAND}],
    )


def _is_infinite(value: Any) -> bool:
    return bool(np.size(value) == 1 and np.all(np.asarray(value) == np.inf))


def _call_or_none(trial: Trial, *arguments: Any) -> Any:
    """For an answer that is known to return something elsewhere, so that None is no lost `return`."""
    return trial.call(*arguments, function=lambda *given: [trial.answer(*given)])[0]


@checks.exercise(
    "least_food",
    "The least food that will do",
    hints=[
        "Set the growth of exercise 1 to zero, and multiply through by $P + k$.",
        "Gather the terms in $P$: you should have $P\\,(ev - m) = mk$.",
        "The most that a grazer can gain is $ev$. Test with an `if` whether that is more than $m$ "
        "before you divide.",
    ],
)
def _least_food(trial: Trial) -> None:
    def level(x: Inputs) -> Any:
        said = trial.call(*vars(x).values())
        if _is_infinite(said):
            raise Wrong(
                "You return `np.inf` for a grazer that can live. Is your `if` the right way round, "
                "and does it compare the most that a grazer can gain with its mortality?",
                f"Try e = {x.e:.2g}, v = {x.v:.2g}, k = {x.k:.2g}, m = {x.m:.2g}.",
            )
        return said

    trial.agrees(
        lambda x: x.m * x.k / (x.e * x.v - x.m),
        _GRAZER,
        [
            (
                lambda x: x.m * x.k / (x.v - x.m),
                "Your grazer keeps all that it catches. Its top gain is `e` times `v`.",
            ),
            (
                lambda x: x.m * x.k / (x.e * x.v),
                "That would be right for a grazer that is never full. P is in the denominator too.",
            ),
            (
                lambda x: x.m * x.k / (x.m - x.e * x.v),
                "Your P* is negative. Look for a lost minus sign.",
            ),
            (
                lambda x: x.m * x.k / (x.e * x.v + x.m),
                "Check the sign of `m` when you gather the terms in P.",
            ),
        ],
        "Put your P* into the growth of exercise 1. It should give zero.",
        answer=level,
        examples=[_GRAZER_BY_HAND],
    )
    # These grazers catch more than they lose, but do not keep enough.
    drawn = trial.draw({**_GRAZER, "e": (0.1, 0.25), "m": (0.4, 0.6)})
    for x in (Inputs(e=0.2, v=1.0, k=10.0, m=0.5), drawn):
        if not _is_infinite(_call_or_none(trial, *vars(x).values())):
            raise Wrong(
                "Your formula is right for a grazer that can live. If the most that it can keep, "
                "`e` times `v`, is below its mortality, no amount of food is enough: return "
                "`np.inf`, without quotes.",
                f"Try e = {x.e:.2g}, v = {x.v:.2g}, k = {x.k:.2g}, m = {x.m:.2g}.",
            )


def _table(x: Inputs, bloom: float | None = None) -> Any:
    e, v, k, m = np.array([[x.e1, x.e2], [x.v1, x.v2], [x.k1, x.k2], [x.m_z1, x.m_z2]])
    foods = [x.r_total - x.m_p / x.c1 if bloom is None else bloom, *(m * k / (e * v - m))]
    return np.array([e * monod(P, v, k) - m for P in foods])


@checks.exercise(
    "invasion_table",
    "The table of invasion rates",
    hints=[
        "Each row has one level of food. Find those three levels first.",
        "In the bloom $P = R_{\\rm tot} - m_P/c_1$. Where a grazer is at rest, $P$ is at that "
        "grazer's own break-even level.",
        "For each level `P`, the row is `[grazer_growth(P, lake.e1, lake.v1, lake.k1, lake.m_z1), "
        "...]` with the same for $Z_2$. Two of the six entries should be zero.",
    ],
    read=as_table(("P", "P+Z1", "P+Z2"), ("Z1", "Z2")),
)
def _invasion_table(trial: Trial) -> None:
    def rows(x: Inputs) -> Any:
        got = trial.with_parameters(_LAKE)(x)
        if trial.numbers(got).shape == (2, 3):
            raise Wrong("That is a row for each grazer. Give a row for each of the three phases.")
        return got

    trial.agrees(
        _table,
        _LAKE,
        [
            (
                lambda x: _table(x, bloom=x.r_total),
                "Your bloom holds the whole total. The phytoplankton leave R* of it free.",
            ),
            (
                lambda x: _table(x, bloom=x.m_p / x.c1),
                "Your bloom is R*, the resource that is left free. The phytoplankton hold the rest.",
            ),
            (
                lambda x: _table(Inputs(**vars(x) | {"m_z2": x.m_z1})),
                "Both of your grazers die at the rate `m_z1`. In other lakes the two rates differ.",
            ),
            (
                lambda x: _table(x)[[0, 2, 1]],
                "Your last two rows are swapped. In a phase with Z1 it is Z1 that sets the food, "
                "so its own rate there is zero.",
            ),
            (lambda x: _table(x)[:, ::-1], "Your columns are swapped. Put the rate of Z1 first."),
            (
                lambda x: _table(x) + [x.m_z1, x.m_z2],
                "Those are the gains alone. An invasion rate is the gain less the mortality.",
            ),
        ],
        "Within a row both grazers meet the same food, each with its own e, v, k and m.",
        parts=[f"{name} in {phase}" for phase in ("P", "P+Z1", "P+Z2") for name in ("Z1", "Z2")],
        answer=rows,
        examples=[_LAKE_BY_HAND],
        atol=1e-7,
    )


_PHASES = {"P": "P", "Z1": "P+Z1", "Z2": "P+Z2"}


def _require_next_phases(trial: Trial, table: dict[str, dict[str, float]], phase: str) -> None:
    right = {_PHASES[name] for name, rate in table[phase].items() if rate > 0}
    said = trial.call(table, phase) if right else _call_or_none(trial, table, phase)
    said = list(said) if isinstance(said, Iterable) and not isinstance(said, str) else None
    if said is None or not all(isinstance(name, str) for name in said):
        raise Wrong('Return a list of names in quotes, such as ["P+Z1"], or [] for none.')
    got = {name.replace(" ", "") for name in said}
    resting = {_PHASES[name] for name, rate in table[phase].items() if rate == 0}
    if got == right:
        return
    row = ", ".join(f"{name}: {rate:.3g}" for name, rate in table[phase].items())
    detail = f'In "{phase}", with the rates {row}, yours gave {sorted(got)}.'
    if "winter" in got:
        diagnosis = "Leave winter out of the list, since it can follow anything."
    elif not got <= {*_PHASES.values()}:
        diagnosis = 'Name the phase that follows, not the invader: "P", "P+Z1" or "P+Z2".'
    elif got & resting:
        diagnosis = "A rate of zero is no invasion. It marks a population that is there already."
    elif got - right:
        diagnosis = (
            "You let in a population whose rate is negative. Read the `table` that is given."
        )
    else:
        diagnosis = (
            "A possible phase is missing. Every population with a positive rate in the `table` "
            "that is given can invade, the phytoplankton too. Beware that `elif`, or an early "
            "`return`, stops at the first."
        )
    raise Wrong(diagnosis, detail)


@checks.exercise(
    "next_phases",
    "What can come next?",
    hints=[
        "`table[phase]` is a dictionary of three rates. Which of them mean that somebody can invade?",
        "Start with an empty list, and use one `if` for each population to append the phase that "
        "its invasion would bring.",
        'For instance: `if table[phase]["Z1"] > 0: found.append("P+Z1")`. The phytoplankton '
        'bring the phase `"P"`.',
    ],
)
def _next_phases(trial: Trial) -> None:
    x = vars(trial.draw(_LAKE))
    # Each grazer as the better competitor, then lakes too poor for one, for both and for all.
    for changes in ({"k1": 1}, {"k2": 2}, {"e1": 0.05}, {"e1": 0.05, "e2": 0.05}, {"c1": 0.001}):
        table = SeasonalWeb(**x | changes).invasion_rates()
        for phase in table:
            if phase != "winter":
                _require_next_phases(trial, table, phase)


_ALREADY_A_MEAN = "Do not divide. The durations add up to one year, so the sum is the average."


@checks.exercise(
    "newcomer_growth",
    "Can the competitor get in?",
    hints=[
        "List the four phases of this lake's year, with their durations. They should add up to 1.",
        "The newcomer's rate is $-m$ without food, `c_bloom` from $t_1$ to $t_2$, and `c_under_f` "
        "from $t_2$ to the end of the season.",
        "Add rate × duration over the four phases. There is no food before $t_1$, nor after $p$.",
    ],
)
def _newcomer_growth(trial: Trial) -> None:
    def growth(x: Inputs) -> float:
        fed = x.c_bloom * (x.t2 - x.t1) + x.c_under_f * (x.season - x.t2)
        return fed - x.m * (x.t1 + 1 - x.season)

    trial.agrees(
        growth,
        {
            "season": (0.45, 0.7), "t1": (0.01, 0.05), "t2": (0.2, 0.35), "m": (0.08, 0.12),
            "c_bloom": (0.12, 0.16), "c_under_f": (0.02, 0.05),
        },
        [
            (
                lambda x: growth(x) + x.m * x.t1,
                "One phase is missing. What does the newcomer eat between New Year and t1?",
            ),
            (
                lambda x: growth(x) + x.m * (x.t1 + 1 - x.season),
                "You count only the gains. The newcomer also loses whenever there is no food.",
            ),
            (
                lambda x: growth(x) + x.m * (1 - x.season),
                "Your year has no winter. The newcomer starves from the end of the season until 1.",
            ),
            (
                lambda x: growth(x) + x.c_under_f * (1 - x.season),
                "Your fast grower rules until New Year. Its reign ends with the season.",
            ),
            (lambda x: growth(x) / 4, _ALREADY_A_MEAN),
            (lambda x: growth(x) / x.season, _ALREADY_A_MEAN),
            (lambda x: float(growth(x) > 0), "Return the average itself, not True or False."),
            (
                lambda x: growth(x) - x.m * (x.season - x.t1),
                "You count mortality twice. An invasion rate already has it taken off.",
            ),
            (
                lambda x: growth(x) + x.c_bloom * x.t1,
                "Your bloom starts at New Year. It lasts only from t1 to t2.",
            ),
            (
                lambda x: growth(x) + 2 * x.m * (x.t1 + 1 - x.season),
                "Your newcomer gains by starving. `m` is positive, so the rate without food is -m.",
            ),
            (
                lambda x: growth(x) + x.m * (1 - 2 * x.season),
                "Your winter lasts as long as the season. It is the rest of the year.",
            ),
        ],
        "Add rate times duration over four phases, whose durations must add up to 1.",
        # A newcomer that gets in and one that does not, so that True and False both turn up.
        corners=[{"season": (0.9, 0.95)}, {"season": (0.36, 0.38), "t2": (0.2, 0.22)}],
        examples=[{"season": 0.6, "t1": 0.1, "t2": 0.3, "m": 0.1, "c_bloom": 0.2, "c_under_f": 0.05}],
    )  # fmt: skip


def _handovers(x: Inputs, *, spring: float = 1, decline: float = 1, rise: float = 1) -> Any:
    debt, under_c = x.m * (spring * x.t1 + 1 - x.season), decline * x.f_under_c
    waits = np.linalg.solve(
        [[x.f_bloom, -under_c], [x.c_bloom - rise * x.c_under_f, x.c_under_f]],
        [debt - under_c * (x.season - x.t1), debt - (1 - rise) * x.c_under_f * x.t1],
    )
    return x.t1 + waits


def _transposed(x: Inputs) -> Any:
    rows = np.array([[x.f_bloom, -x.f_under_c], [x.c_bloom - x.c_under_f, x.c_under_f]])
    return np.linalg.solve(rows.T, rows @ _handovers(x))


def _unbalanced_account(x: Inputs, t2: float, t3: float) -> str:
    """Which equation to look at. A slip in either moves both times, so the times cannot tell."""
    debt = x.m * (x.t1 + 1 - x.season)
    fast = np.isclose(x.f_bloom * (t2 - x.t1) + x.f_under_c * (x.season - t3), debt)
    competitor = np.isclose(x.c_bloom * (t2 - x.t1) + x.c_under_f * (t3 - t2), debt)
    if fast == competitor:
        return (
            "Put your times back into both accounts: each should come to zero. Check the loss "
            "without food, and the sign of each term that you move across the equals sign."
        )
    good, bad = ("F", "C") if fast else ("C", "F")
    return f"Your times balance {good}'s account, but not {bad}'s. Check its terms and their signs."


@checks.exercise(
    "handover_times",
    "The two handovers",
    hints=[
        "Both grazers have the same debt, $D = m\\,(t_1 + 1 - p)$. Each has a rate of zero during "
        "its own reign, so each account has just two more terms.",
        "F's account is `f_bloom` $(t_2 - t_1)$ + `f_under_c` $(p - t_3) = D$. Write C's in the "
        "same way: it gains in the bloom and during F's reign.",
        "Multiply out, and keep only the terms in $t_2$ and $t_3$ on the left. F's row of "
        "coefficients is `[f_bloom, -f_under_c]`. In C's account $t_2$ appears twice.",
    ],
    returns=("t2|F|fast", "t3|C|competitor"),
)
def _handover_times(trial: Trial) -> None:
    # Narrow, so that t1 < t2 < t3 < season in every mix.
    inputs: Ranges = {
        "season": (0.63, 0.65), "t1": (0.012, 0.016), "m": (0.099, 0.102),
        "f_bloom": (0.212, 0.22), "c_bloom": (0.139, 0.143), "c_under_f": (0.037, 0.04),
        "f_under_c": (-0.039, -0.035),
    }  # fmt: skip
    # Here t2 = 0.3 and t3 = 0.5.
    by_hand = {
        "season": 0.7, "t1": 0.1, "m": 0.1,
        "f_bloom": 0.25, "c_bloom": 0.15, "c_under_f": 0.05, "f_under_c": -0.05,
    }  # fmt: skip
    x = trial.draw(inputs)
    trial.agrees(
        _handovers,
        inputs,
        [
            (
                lambda x: _handovers(x, spring=0),
                "Your grazers starve only in winter. They have no food before t1 either.",
            ),
            (
                lambda x: _handovers(x, decline=0),
                "Your fast grower loses nothing while the competitor rules. Use `f_under_c`.",
            ),
            (
                lambda x: _handovers(x, decline=-1),
                "Your fast grower gains while the competitor rules. `f_under_c` is already "
                "negative: check its sign in your equations.",
            ),
            (
                lambda x: _handovers(x, rise=0),
                "In the competitor's account, F's reign lasts from t2 to t3, so t2 appears twice.",
            ),
            (
                _transposed,
                "Your table of coefficients is on its side. Each row should hold one equation.",
            ),
            (lambda x: _handovers(x)[::-1], "The times are right, but in the other order."),
            (
                lambda x: _handovers(x) - x.t1,
                "Those are counted from the start of the bloom. Count them from New Year.",
            ),
        ],
        _unbalanced_account(x, *trial.numbers(trial.call(*vars(x).values()), (2,))),
        examples=[by_hand],
        atol=1e-6,
    )


def _season_with(lake: SeasonalWeb, fast_share: float) -> float:
    """The season at which the fast grower has this share of the time that grazers rule."""
    rates = lake.invasion_rates()
    spring = -rates["winter"]["P"] / rates["empty"]["P"]
    hunger = lake.m_z1 * (1 + spring)
    # The unknowns are the lengths of the winter, of the bloom and of both reigns together.
    accounts = [
        [-hunger, rates["P"]["Z2"], rates["P+Z1"]["Z2"] * (1 - fast_share)],
        [-hunger, rates["P"]["Z1"], rates["P+Z2"]["Z1"] * fast_share],
        [1 + spring, 1, 1],
    ]
    return 1 - np.linalg.solve(accounts, [0, 0, 1])[0]


_MIDDLE = (
    "That is the middle of the window. It is near the answer, but the two reigns do not change at "
    "the same pace. Compare them at your season."
)


@checks.exercise(
    "my_fair_season",
    "A fair share of the summer",
    hints=[
        "The fast grower reigns from $t_2$ to $t_3$, and the competitor from $t_3$ to $p$. Write a "
        "function of the season that returns the difference between the two.",
        '`print(plab.succession_diagram(my_lake, "season", (0, 1)))` shows the window in which '
        "your lake has both grazers. The difference changes sign inside it.",
        "Inside your function use `my_lake.replace(season=season).predicted_times()`. Give "
        "`brentq` two seasons just inside the ends of the window.",
    ],
    personal=True,
    uses_library=True,
)
def _my_fair_season(trial: Trial) -> None:
    water = trial.water
    lake = SeasonalWeb(r_total=water.r_total, k1=water.k1, e2=water.e2, m_z1=water.m, m_z2=water.m)
    opens, closes = _season_with(lake, 1), _season_with(lake, 0)
    right, middle = _season_with(lake, 0.5), (opens + closes) / 2
    # The middle can be closer to the answer than the tolerance, but four decimals still tell.
    got = float(trial.numbers(trial.answer, ()))
    if abs(got - middle) < 1.01e-4 < abs(got - right) and got != round(right, 3):
        raise Wrong(_MIDDLE, f"Your answer is {got:.5g}.")
    trial.equals(
        right,
        [
            (middle, _MIDDLE),
            (opens, "That is where the competitor first gets in, with a reign of no length."),
            (closes, "That is where the fast grower drops out, with a reign of no length."),
            (
                _season_with(SeasonalWeb(), 0.5),
                "That is the fair season of the usual lake. Use the values in `water`.",
            ),
        ],
        "At that season t3 - t2 is not equal to season - t3. Those are the two reigns, each from one "
        "grazer's emergence to the end of its rule.",
        rtol=3e-4,
    )


@checks.exercise(
    "growth_over_swings",
    "Mend the crack",
    hints=[
        "The formula of exercise 1 works on a whole array of food levels at once.",
        "Compute the growth at every moment first, and take `np.mean` of the result.",
    ],
    optional=True,
)
def _growth_over_swings(trial: Trial) -> None:
    def growth(x: Inputs, P: Any) -> Any:
        return x.e * monod(P, x.v, x.k) - x.m

    trial.agrees(
        lambda x: growth(x, x.P).mean(),
        {"P": lambda rng: rng.uniform(0.5, 8, rng.integers(20, 40)), **_GRAZER},
        [
            (
                lambda x: growth(x, x.P.mean()),
                "That is the growth at the mean food. The curve bends, so it is not the mean of "
                "the growth.",
            ),
            (lambda x: growth(x, x.P).sum(), "That is the sum. Divide by the number of moments."),
        ],
        "Work out the growth of exercise 1 at each value of P, and average the results.",
        examples=[{"P": np.array([10.0, 30.0]), **_GRAZER_BY_HAND}],
    )
