"""What lab 14 says in general, beyond the figures that it shows."""

import numpy as np
import pytest

import plankton_lab as plab

pytestmark = pytest.mark.slow
SEA = plab.DeepMaximum()


def at_rest(model):
    start = {"P": 0.01, "N": np.interp(model.z, [60, model.depth], [0, model.n_bottom])}
    return plab.simulate(model, start, times=[30 * 365]).final


@pytest.fixture(scope="module")
def settled():
    return at_rest(SEA)


def last_swing(settled, **changes):
    """The range of the stock in the explorer's last 150 days, as a share of its mean."""
    model = SEA.replace(layers=100, **changes)
    begin = {name: np.interp(model.z, SEA.z, settled[name]) for name in "PN"}
    stock = plab.simulate(model, begin, times=np.arange(4.0, 501, 4))["P"].sum(axis=1) * model.dz
    assert stock.max() < 2.5
    return np.ptp(stock[-38:]) / stock[-38:].mean()


def test_swings_need_weak_mixing_and_fast_sinking(settled):
    assert min(last_swing(settled, diffusivity=k) for k in (1.4, 1.7)) > 0.5
    assert max(last_swing(settled, diffusivity=k, sinking=1.1) for k in (3, 4, 6)) < 0.1
    assert max(last_swing(settled, diffusivity=1.7, sinking=v) for v in (0, 0.25, 0.5)) < 0.1


def test_it_is_sinking_that_puts_the_peak_below_the_fastest_growth(settled):
    def gap(model, state):
        N, light = state["N"], model.light(0, state["P"])
        growth = np.minimum(N / (model.k_n + N), light / (model.k_i + light))
        return model.dz * (state["P"].argmax() - growth.argmax())

    floating = SEA.replace(sinking=0)
    assert gap(SEA, settled) >= 7 and gap(floating, at_rest(floating)) <= 2


@pytest.mark.parametrize("changes", [{"mu_max": 1.5}, {"diffusivity": 3}, {"k_w": 0.06}])
def test_the_budget_holds_with_the_nutricline_just_above_the_peak(changes):
    model = SEA.replace(layers=150, **changes)
    P = at_rest(model)["P"]
    supply = model.diffusivity * model.n_bottom / (model.depth - model.z[P.argmax()] + 4)
    assert P.sum() * model.dz == pytest.approx(supply / (0.5 * model.loss), rel=0.02)
