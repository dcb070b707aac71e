"""What lab 10 says in general, beyond the figures that it shows."""

import numpy as np
import pytest

import plankton_lab as plab

pytestmark = pytest.mark.slow


def late(h=1.0, **changes):
    times = np.linspace(2500, 2600, 201)
    return plab.simulate(plab.TwoHabitats(**changes), {"p": 0.35, "h": h}, times=times)["h"]


@pytest.mark.parametrize("delay", [3.5, 4.5])
def test_the_dark_block_is_missed_only_from_the_labs_start(delay):
    assert late(f=0.59, delay=delay)[:, :16].max() < 0.5
    assert late(1.7, f=0.59, delay=delay)[:, :16].min() > 1.5


@pytest.mark.parametrize(("f", "delay"), [(0.3, 0), (0.05, 0.2)])
def test_a_flat_length_hides_a_wave(f, delay):
    h = late(f=f, delay=delay)[:, :32]
    assert np.ptp(32**0.5 * h[:, 16]) > 5 * np.ptp(np.linalg.norm(h, axis=1))


def test_without_fish_the_sea_stays_uniform_at_any_delay():
    assert max(np.ptp(late(f=0, delay=T), axis=1).max() for T in (0, 1, 4.5)) == 0


@pytest.mark.parametrize("f", [0.03, 0.05, 0.1, 0.18])
def test_with_few_fish_a_delay_makes_chaos_more_common(f):
    def chaotic(delay):
        model = plab.TwoHabitats(f=f, delay=delay)
        exponents = (plab.lyapunov(model, {"p": 0.35, "h": h}, 5000) for h in (0.5, 1.2, 1.3))
        return sum(exponent > 0.005 for exponent in exponents)

    assert chaotic(0) < chaotic(3.5) == 3
