import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import plankton_lab as plab

START = {"p": 0.35, "h": 1.0}


class Unhurried(plab.FishPlankton):
    """A subclass is left to the general solver."""


def method_of_steps(delay, t_end, f=0.18):
    """p and h at t_end, from the mean's own equation, solved one delay at a time by SciPy."""

    def meal(p):
        return 5 * p / (1 + 5 * p)

    def rates(t, y, past):
        p, h, mean = y
        dh = mean * h - 0.6 * h - f * 0.4 * h**2 / (0.16 + h**2)
        return 5 * p * (1 - p) - meal(p) * h, dh, (meal(p) - meal(past(t - delay)[0])) / delay

    y, past = [0.35, 1.0, meal(0.35)], lambda t: [0.35]
    for begin in np.arange(0, t_end - 1e-9, delay):
        span = begin, min(begin + delay, t_end)
        piece = solve_ivp(
            rates, span, y, "DOP853", dense_output=True, args=(past,), rtol=1e-12, atol=1e-14
        )
        y, past = piece.y[:, -1], piece.sol
    return y[:2]


def final(delay, t_end, **options):
    run = plab.simulate(plab.FishPlankton(delay=delay), START, times=[t_end], **options)
    return np.array([*run.final.values()])


@pytest.mark.parametrize("delay", [0.013, 0.1, np.e / 3, 2.6, 4.3, 50.0])
def test_agrees_with_the_method_of_steps(delay):
    t_end = min(12.0, 300 * delay)
    exact = method_of_steps(delay, t_end)
    assert final(delay, t_end) == pytest.approx(exact, rel=1e-5)
    general = plab.simulate(Unhurried(delay=delay), START, t_end).final
    assert [*general.values()] == pytest.approx(exact, rel=1e-6)


def test_a_tighter_tolerance_gives_a_smaller_error():
    exact = method_of_steps(2.6, 12)
    errors = [np.abs(final(2.6, 12, tolerance=t) / exact - 1).max() for t in (1e-6, 1e-9, 1e-12)]
    assert errors[0] > 30 * errors[1] > 900 * errors[2]


@pytest.mark.parametrize("delay", [2.0, np.sqrt(5)])
def test_fixed_steps_converge_at_fourth_order_or_better_whether_or_not_they_divide_the_delay(delay):
    exact, steps = method_of_steps(delay, 10), [0.2, 0.1, 0.05, 0.025]
    errors = [np.abs(final(delay, 10, step=step) - exact).max() for step in steps]
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] > 3.6


def test_a_vanishing_delay_gives_the_ordinary_model():
    plain = final(0, 20)
    gaps = [np.abs(final(delay, 20) - plain).max() for delay in (1e-2, 1e-3, 1e-4, 1e-300)]
    assert gaps[0] / gaps[1] == pytest.approx(10, rel=0.1)
    assert gaps[1] / gaps[2] == pytest.approx(10, rel=0.1)
    assert gaps[3] < 1e-6
    assert final(0, 20, step=0.01) == pytest.approx(plain, rel=1e-6)


@given(st.floats(0.01, 20), st.floats(0, 1), st.floats(0, 2), st.floats(0, 3))
def test_populations_stay_finite_and_the_absent_stay_absent(delay, f, p, h):
    run = plab.simulate(plab.FishPlankton(delay=delay, f=f), {"p": p, "h": h}, 30)
    for name, first in (("p", p), ("h", h)):
        assert np.isfinite(run[name]).all() and run[name][0] == pytest.approx(first)
        assert np.isfinite(run.log10(name)).all() if first else not run[name].any()


def test_saved_times_do_not_change_the_run():
    assert plab.simulate(plab.FishPlankton(delay=2.6), START, 30).final["h"] == final(2.6, 30)[1]


def test_memory_does_not_grow_with_the_length_of_the_run():
    peaks = []
    for t_end in (15, 60):
        tracemalloc.start()
        final(2.6, t_end)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 2 * peaks[0] + 20_000


def test_an_unstable_step_is_refused():
    with pytest.raises(plab.SolverError, match="step = 1 is too large"):
        final(2.6, 100, step=1)


@pytest.mark.slow
def test_a_runaway_is_reported():
    with pytest.raises(plab.SolverError, match="shorter delay"):
        plab.simulate(plab.FishPlankton(delay=1e4), {"p": 1.0, "h": 1.0}, 5000)


def test_options_that_would_be_ignored_are_refused():
    with pytest.raises(ValueError, match="Leave step out"):
        plab.simulate(plab.NP(), {"N": 1, "P": 1}, 1, step=0.1)
    with pytest.raises(ValueError, match="no tolerance"):
        plab.simulate(plab.TwoHabitats(), START, 1, tolerance=1e-6)
    with pytest.raises(ValueError, match="greater than 0"):
        final(1, 1, step=0)
