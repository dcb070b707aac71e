"""What lab 12 says in general, beyond the figures that it shows."""

import numpy as np
import pytest

import plankton_lab as plab

pytestmark = pytest.mark.slow


def risk(h, noise, threshold):
    model = plab.HarvestedNPZ(h=h)
    rest = plab.equilibria(model)[-1].state
    runs = plab.ensemble(model, rest, sigma=noise, times=[365], method="split", dt=0.1, seed=5)
    return np.mean(runs.lowest["Z"] < threshold)


def test_stronger_noise_fills_the_valley_and_only_the_wall_threatens_collapse():
    assert risk(0.4, 0.03, 0.1) < 0.05 and risk(0.4, 0.05, 0.1) > 0.45
    assert (
        max(risk(h, 0.05, 0.05) for h in (0.2, 0.25, 0.3)) < 0.15 and risk(0.46, 0.05, 0.05) > 0.5
    )


@pytest.mark.parametrize("h", [0, 0.1, 0.4, 0.46])
def test_noise_always_works_against_recovery(h):
    model = plab.HarvestedNPZ(h=h)
    rest = plab.equilibria(model)[-1]
    exponents = [plab.mean_square_exponent(model, s, about=rest) for s in np.linspace(0, 0.5, 11)]
    assert (np.diff(exponents) > 0).all() and plab.jacobian(model, rest.state)[1, 0] > 0
