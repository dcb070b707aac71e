"""What every exercise gains from the authoring API, on a lab that is none of ours."""

import collections
import re
import types

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plankton_lab as plab
from plankton_lab.workbook.authoring import LabChecks, Parameters, random_model
from plankton_lab.workbook.results import in_order
from tests.workbook.notebook import ran

checks = LabChecks("20_test", lambda draw: {"rate": draw(0.1, 0.3)})
GENERAL = "Think again."


@checks.exercise("decay", "Decay", ["Loop."])
def _decay(trial):
    inputs = {"mass": (1, 9), "rate": (0.01, 0.2), "days": lambda rng: int(rng.integers(3, 7))}
    trial.agrees(lambda x: x.mass * (1 - x.rate) ** np.arange(x.days + 1), inputs, [], GENERAL)


@checks.exercise("flows", "Flows", ["Two."], returns=("dN", "dP"))
def _flows(trial):
    def right(x):
        uptake = x.m.u_max * x.N / (x.m.k_n + x.N) * np.sin(np.pi * x.light)
        return -uptake, uptake - x.m.sigma

    model = random_model(plab.NP, {"u_max": (0.5, 2), "k_n": (0.5, 2), "sigma": (0.05, 0.2)})
    trial.agrees(right, {"N": (1, 4), "light": (0.1, 0.9), "m": model}, [], GENERAL)


@checks.exercise("fate", "Fate", ["Signs."], words=("both", "not both"))
def _fate(trial):
    def right(x):
        return "both" if x.a > 0 and x.b > 0 else "not both"

    corners = [{"a": (0.1, 1), "b": (0.1, 1)}, {"a": (-1, -0.1), "b": (0.1, 1)}]
    trial.agrees(right, {"a": (-1, 1), "b": (-1, 1)}, [], GENERAL, corners=corners)


@checks.exercise("my_days", "Days", ["One over."], personal=True)
def _my_days(trial):
    trial.equals(1 / trial.water.rate, [(1.001 / trial.water.rate, "A near miss.")], GENERAL)


DECAY = """
def decay(mass, rate, days):
    path = [mass]
    for _ in range(days):
        mass = mass - rate * mass
        path.append(mass)
    return path
"""
FLOWS = """
model = plab.NP()
def flows(N, light, m):
    uptake = m.u_max * N / (m.k_n + N) * np.sin(np.pi * light)
    dN, dP = -uptake, uptake - m.sigma
    return dN, dP
"""
FATE = "def fate(a, b):\n    return 'both' if a > 0 and b > 0 else 'not both'\n"
FILLED = """
def decay(mass, rate, days):
    path = np.full(days + 1, 0.0)
    path[:] = mass * (1 - rate) ** np.arange(days + 1)
    return path
"""


def mark(code, old="", new="", *, before="", seed=1):
    assert old in code
    name = re.search(r"^def (\w+)|^(my_\w+)", code, re.M)
    variables = ran(before, code.replace(old, new), plab=plab, student="A", water=checks.water("A"))
    return checks.mark(name[1] or name[2], variables, seed)


@pytest.mark.parametrize(
    "result",
    [
        "[dN, dP]",
        "np.array([[dN], [dP]])",
        "{'dP': dP, 'dN': dN}",
        "{'P': dP, 'N': dN}",
        "{'dP/dt': dP, 'dN/dt': dN, 'uptake': uptake}",
        "{'first': dN, 'second': dP}",
        "(rate for rate in (dN, dP))",
        "dN + 0j, np.float64(dP)",
    ],
)
def test_a_right_result_passes_however_it_is_packed(result):
    assert mark(FLOWS, "return dN, dP", f"return {result}").status == "passed"


@given(st.permutations(["N", "P1", "P2", "Z"]), st.sampled_from(["{}", "d{}/dt", "{}_star", "d{}"]))
def test_a_dictionary_is_read_by_key_in_any_order_and_spelling(order, spelling):
    named = {spelling.format(name): name for name in order}
    assert in_order(named, ("N", "P1", "P2", "Z")) == ["N", "P1", "P2", "Z"]


def test_records_and_nested_pairs_are_read():
    parts = ("p", "low", "high")
    record = collections.namedtuple("Record", "high p low")(3, 1, 2)
    for result in (record, types.SimpleNamespace(low=2, high=3, p=1), (1, (2, 3))):
        assert in_order(result, parts) == [1, 2, 3]


def test_values_under_the_wrong_keys_are_wrong():
    assert mark(FLOWS, "return dN, dP", "return {'dP': dN, 'dN': dP}").status == "wrong"


@pytest.mark.parametrize(
    ("code", "old", "new", "words"),
    [
        (DECAY, "return path", "return np.round(path, 3)", "do not round"),
        (DECAY, "    return path", "        return path", "inside the loop"),
        (DECAY, "        path.append", "    path.append", "stands after it"),
        (FILLED, "0.0", "0", "holds integers"),
        (DECAY, "mass - rate", "mass + rate", "One sign"),
        (FLOWS, "m.", "model.", "notebook's `model` in place of its argument `m`"),
        (FLOWS, "np.pi", "3.14", "np.pi"),
        (FLOWS, "(m.k_n + N)", "m.k_n + N", "brackets"),
        (DECAY, "mass - rate * mass", "(mass - rate) * mass", "brackets"),
        (FATE, "a > 0 and", "a and", "its own comparison"),
        (FATE, "'not both'", "'neither'", 'words "both", "not both"'),
        (DECAY, "path = [mass]", "path = [float(input('mass? '))]", "come as the arguments"),
        (DECAY, "return path", "exit()", "use `return`"),
        (DECAY, "return path", "result = path\n    return ...", "throws it away"),
        ("my_days = 1 / water.rate", "rate", "rate\nmy_days = ...", "throws it away"),
        ("my_days = 1 / water.rate", "1 / water.rate", "round(1 / water.rate)", "rounded"),
        ("my_days = 1 / water.rate", "1 /", "1.001 /", "A near miss"),
        (DECAY, "path.append(mass)", "path.append(int(mass))", "`int` cuts"),
        (DECAY, "path.append(mass)", "path = path.append(mass)", "returns nothing"),
        (DECAY, "range(days)", "range(1, days)", "should be"),
        (FLOWS, "m.k_n + N", "m.k_n * N", "A sum and a product"),
        (
            FLOWS.replace("* N /", "* max(N, 0) /"),
            "max(N, 0)",
            "min(N, 0)",
            "smaller and the larger",
        ),
        (FILLED.replace("(1 - rate)", "np.exp(np.log(1 - rate))"), "log(", "log10(", "wrong base"),
    ],
)
def test_slips_that_any_exercise_can_have_are_named(monkeypatch, code, old, new, words):
    monkeypatch.setattr(checks, "_is_given", lambda statement: False)
    assert mark(code).status == "passed"
    verdict = mark(code, old, new)
    assert verdict.status == "wrong" and words in verdict.message


@pytest.mark.parametrize(
    ("code", "old", "new"),
    [
        (DECAY, "mass - rate * mass", "round(mass * np.exp(-rate), 3)"),
        (DECAY, "mass - rate * mass", "mass + rate / mass"),
        ("my_days = 1 / water.rate", "1 /", "1.0071 /"),
    ],
)
def test_no_slip_is_named_where_mending_it_would_not_be_enough(code, old, new):
    assert mark(code, old, new).message == GENERAL


@pytest.mark.parametrize("seed", range(5))
def test_the_quoted_case_can_be_worked_by_hand(seed):
    detail = mark(FLOWS, "- m.sigma", "", seed=seed).detail
    assert re.match(r"With N = \d, light = 0\.\d, m = NP\(\), yours gave", detail)


def test_an_argument_that_is_never_used_is_named():
    assert "never uses `light`" in mark(FLOWS, " * np.sin(np.pi * light)", "").message


@pytest.mark.parametrize("is_given", [True, False])
def test_a_delay_model_is_checked_on_a_past_that_differs_from_the_present(is_given):
    own = LabChecks("21_delay")

    @own.exercise("Late", "Late", ["Look back."])
    def _late(trial):
        def yours(x):
            past = [trial.past(lambda ago: [x.P + ago**2])] * is_given
            return trial.call(0.0, [x.P], *past, function=trial.model().rates)

        trial.agrees(lambda x: 2 * x.P + 4 + 3, {"P": (1, 2)}, [], GENERAL, answer=yours)

    code = """
    class Late(plab.Model):
        states = ("P",)
        def rates(self, t, state, past):
            return [past.at(2)[0] + past.mean(lambda then: then[0], 3)]
    """
    right, wrong = (
        own.mark("Late", ran(c, plab=plab)) for c in (code, code.replace("past.at(2)", "state"))
    )
    assert (right.status == "passed", wrong.status) == (is_given, "wrong")
    assert is_given or "trial.past" in right.detail


def test_a_word_may_come_from_numpy():
    assert (
        mark("def fate(a, b):\n    return np.where(min(a, b) > 0, 'both', 'not both')").status
        == "passed"
    )


def test_a_reused_name_is_named():
    verdict = mark(DECAY, "return path", "return list(path)", before="list = [1, 2]")
    assert "`list` has been reused" in verdict.message and "del list" in verdict.message


def test_what_the_failing_call_printed_is_shown():
    assert "DEBUG" in mark(DECAY, "return path", "print('DEBUG')\n    return path[::-1]").detail


def test_given_values_behave_as_a_model_does():
    water = checks.water("A")
    with pytest.raises(AttributeError, match=r"replace\(rate=1\)"):
        water.rate = 1
    assert water.replace(rate=1).rate == 1 != water.rate
    with pytest.raises(TypeError, match="Did you mean 'rate'"):
        Parameters(rate=1).replace(rates=2)
