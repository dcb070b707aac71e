import numpy as np
import pytest

import plankton_lab as plab

START = {"N": 40, "P": 0.23, "Z": 7.83}


@pytest.mark.slow
def test_the_first_guess_and_the_best_fit_cycle():
    assert plab.limit_cycle(plab.Chemostat(), START).period == pytest.approx(9.597, abs=1e-3)
    fitted = plab.Chemostat(u_max=2.276, r_max=2.181, k_p=0.804, q_p=46.81, y_z=36.25)
    period = plab.limit_cycle(fitted, START).period
    t = 300 + np.linspace(0, period, 1000, endpoint=False)
    run = plab.simulate(fitted, START, times=t)
    lag = 0.36 * (run["Z"].argmax() - run["P"].argmax()) % 360
    assert period == pytest.approx(6.662, abs=3e-3) and lag == pytest.approx(84, abs=1)


def test_without_deaths_the_nitrogen_relaxes_to_that_of_the_inflow():
    model = plab.Chemostat(m_z=0, dilution=0.3)
    run = plab.simulate(model, START, t_end=20)
    total = run["N"] + model.q_p * (run["P"] + run["Z"] / model.y_z)
    assert total == pytest.approx(80 + (total[0] - 80) * np.exp(-0.3 * run.t), rel=1e-6)
