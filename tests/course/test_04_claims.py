"""Lab 04's general claims, tried beyond its figures."""

from itertools import product

import numpy as np
import pytest

import plankton_lab as plab


def end(model, total, Z=0.01):
    start = {"N": total - 0.02 - Z, "P1": 0.01, "P2": 0.01, "Z": Z}
    return plab.simulate(model, start, times=[8000]).final


@pytest.mark.parametrize(("u_max2", "k_n2"), list(product((0.15, 0.5, 0.9), (0.1, 1))))
def test_without_grazers_the_lower_break_even_excludes_the_other(u_max2, k_n2):
    needs = {"P1": 1 / 9, "P2": 0.1 * k_n2 / (u_max2 - 0.1)}
    winner, loser = sorted(needs, key=needs.get)
    last = end(plab.PreyAvoidance(u_max2=u_max2, k_n2=k_n2), 3, Z=0)
    assert last[loser] < 1e-9 and last[winner] == pytest.approx(3 - needs[winner])


@pytest.mark.parametrize("total", [0.9, 2, 3, 4.2])
def test_until_the_swings_all_further_nitrogen_goes_to_the_inedible_alga(total):
    assert end(plab.PreyAvoidance(), total)["P2"] == pytest.approx(total - 0.844458, abs=1e-3)


def test_killing_grazers_harms_the_bloom_and_gives_more_grazers_until_it_is_gone():
    ends = [
        end(plab.PreyAvoidance(xi=xi), 2.03) for xi in (0.1, 0.15, 0.25, 0.35, 0.39, 0.42, 0.45)
    ]
    P2, Z = ([last[name] for last in ends] for name in ("P2", "Z"))
    assert (np.diff(P2[:5]) < 0).all() and max(P2[4:]) < 1e-6
    assert (np.diff(Z[:4]) > 0).all() and (np.diff(Z[4:]) < 0).all()


@pytest.mark.parametrize(
    ("xi", "u_max2", "total", "stable_without"), [(0.15, 0.5, 4.5, False), (0.3, 0.9, 3.2, True)]
)
def test_the_inedible_alga_can_delay_the_swings_or_bring_them_on(xi, u_max2, total, stable_without):
    without = plab.equilibria(plab.NPZ(xi=xi), total=total)[-1]
    both = plab.equilibria(plab.PreyAvoidance(xi=xi, u_max2=u_max2), total=total)[-1]
    assert min(both.state.values()) > 0
    assert (without.stable, both.stable) == (stable_without, not stable_without)
