"""Lab 02's general claims, tried beyond its figures."""

from itertools import product

import numpy as np
import pytest

import plankton_lab as plab


def bottle(total):
    return {"N": total - 0.02, "P": 0.01, "Z": 0.01}


@pytest.mark.parametrize(("total", "gamma"), list(product((0.03, 0.3, 1.02, 1.52), (0, 0.4, 0.8))))
def test_the_two_break_even_levels_foretell_the_end_across_the_sliders(total, gamma):
    needed = 0.15 / (0.5 * (1 - gamma))
    p_star = -np.log(1 - needed) if needed < 1 else np.inf
    end = plab.simulate(plab.NPZ(gamma=gamma), bottle(total), times=[5000]).final
    assert end["P"] == pytest.approx(np.clip(total - 1 / 9, 0, p_star), abs=1e-5)
    assert (end["Z"] > 1e-6) == (total > 1 / 9 + p_star)


def test_richer_water_is_greener_only_once_it_swings():
    late = np.linspace(1500, 2500, 4001)
    means = [
        plab.simulate(plab.NPZ(), bottle(t), times=late)["P"].mean() for t in (1, 2.4, 3, 4, 8)
    ]
    assert means[:2] == pytest.approx([0.3567, 0.3567], abs=1e-3)
    assert (np.diff(means[1:]) > 0.04).all()


@pytest.mark.parametrize("total", [1.02, 1.52, 2.02])
def test_grazers_peak_while_their_food_is_falling_through_break_even(total):
    run = plab.simulate(plab.NPZ(), bottle(total), times=np.linspace(0, 100, 5001))
    P, Z = run["P"], run["Z"]
    peaks = 1 + np.flatnonzero((Z[1:-1] > Z[:-2]) & (Z[1:-1] > Z[2:]))
    assert len(peaks) and (P[peaks + 1] < P[peaks]).all()
    assert P[peaks] == pytest.approx(0.3567, abs=0.005)
