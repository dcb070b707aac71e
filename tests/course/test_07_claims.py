"""What lab 07 says in general, beyond the figures that it shows."""

import numpy as np
import pytest
from scipy.optimize import fsolve

import plankton_lab as plab

EVEN = {"P1": 0.2, "P2": 0.2, "Z": 0.1}


def end(model, start, t):
    return plab.simulate(model, start, times=[t], tolerance=1e-6).final


def test_the_explorers_dot_stays_in_its_frame_and_phi2_can_save_a_slow_p2():
    grid = [(mu2, phi2) for mu2 in np.linspace(0.7, 1.4, 8) for phi2 in np.linspace(2.5, 6, 36)]
    rates = np.array([plab.PFT(mu2=mu2, phi2=phi2).invasion_rates() for mu2, phi2 in grid])
    assert (rates > [-0.5, -0.35]).all() and (rates < [0.7, 0.3]).all()
    assert (rates.min(axis=1) > 0).reshape(8, 36).any(axis=1).all()


@pytest.mark.parametrize("mu2", [0.7, 1.05, 1.4])
@pytest.mark.parametrize("phi2", [2.5, 4.2, 6.0])
def test_over_the_sliders_a_type_lasts_just_if_it_can_invade(mu2, phi2):
    model = plab.PFT(mu2=mu2, phi2=phi2)
    final = end(model, EVEN, 1000)
    assert [final["P2"] > 1e-6, final["P1"] > 1e-6] == [r > 0 for r in model.invasion_rates()]


def test_the_average_can_reverse_the_sign_and_the_loser_can_last_while_common():
    model = plab.PFT(phi2=3.48)
    on_cycle = plab.mean_invasion_rate(model, "P1", {"P2": 0.3, "Z": 0.05})
    assert on_cycle < 0 < model.invasion_rates()[1]
    assert end(model, EVEN, 5000)["P1"] > 0.03
    assert end(model, {"P1": 1e-5, "P2": 0.3, "Z": 0.05}, 2000)["P1"] < 1e-6


def test_without_the_grazer_the_lower_break_even_level_wins():
    survey = plab.pft_survey(50, seed=7)
    for index in range(5):
        m = survey.model("non-PFT", index)
        levels = m.k1 * m.sigma1 / (1 - m.sigma1), m.k2 * m.sigma2 / (m.mu2 - m.sigma2)
        final = end(m, {"P1": 0.2, "P2": 0.2, "Z": 0}, 5000)
        assert (final["P1"] > final["P2"]) == (levels[0] < levels[1])


def test_the_nearer_the_losers_rate_is_to_zero_the_longer_it_takes_to_go():
    similar = plab.PFT(mu2=0.95, k2=0.72, phi2=0.9, eps1=0, eps2=0, psi2=0.36)
    seeding = {"P1": 0.02, "P2": 0.03, "Z": 0.02}
    models = [similar.replace(sigma2=sigma2) for sigma2 in (0.181, 0.183, 0.19)]
    left = [end(model, seeding, 365)["P2"] for model in models]
    assert all(model.classify() == "non-PFT" for model in models)
    assert left == sorted(left, reverse=True)
    assert left[0] > 0.9 * end(models[0], seeding, 60)["P2"]


def test_saturation_is_what_makes_most_pseudo_models():
    assert plab.PFT.case("pseudo, two steady states").replace(eps1=0, eps2=0).classify() != "pseudo"
    with_it = plab.pft_survey(30_000, seed=7).counts["pseudo"]
    assert plab.pft_survey(30_000, seed=7, eps1=0, eps2=0).counts["pseudo"] < with_it / 20


def test_a_steady_state_seldom_holds_a_third_type():
    """Each newcomer is made to break even at a chosen state of all three, which is then unstable."""
    m, rng, stable = plab.PFT(), np.random.default_rng(7), []
    for _ in range(200):
        k3, phi3, eps3, sigma3, P3 = rng.uniform([0.05, 0.5, 0, 0.01, 0], [1, 4, 3, 0.2, 0.1])
        phi, eps = np.array([m.phi1, m.phi2, phi3]), np.array([m.eps1, m.eps2, eps3])
        k, sigma = np.array([m.k1, m.k2, k3]), np.array([m.sigma1, m.sigma2, sigma3])

        def growth(x, mu3, phi=phi, eps=eps, k=k, sigma=sigma):
            P, Z, N = x[:3], x[3], 1 - x.sum()
            g = phi / (1 + eps * P)
            prey = np.array([1, m.mu2, mu3]) * N / (N + k) - g * Z - sigma
            return np.append(prey, g * P @ [1 - m.psi1, 1 - m.psi2, 0.5] - m.sigma_z)

        y, _, status, _ = fsolve(
            lambda y, P3=P3: growth(np.insert(y[:3], 2, P3), y[3]),
            [0.27, 0.08, 0.21, 1],
            full_output=True,
        )
        if status == 1 and y.min() > 0:
            x = np.insert(y[:3], 2, P3)
            slopes = np.array([growth(x + 1e-20j * d, y[3]).imag * 1e20 for d in np.eye(4)]).T
            stable.append(np.linalg.eigvals(x[:, None] * slopes).real.max() < 0)
    assert len(stable) > 100 and np.mean(stable) < 0.05
