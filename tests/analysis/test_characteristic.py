import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plankton_lab as plab
from plankton_lab.analysis.characteristic import Memory, characteristic_roots


def clear_water(model):
    return max(plab.equilibria(model), key=lambda point: point.state["h"])


def mismatch(root, J, delay):
    mean = -np.expm1(-root * delay) / (root * delay)
    return (root - J[0, 0]) * (root - J[1, 1]) - J[0, 1] * J[1, 0] * mean


@pytest.mark.parametrize(
    ("delay", "hopf", "frequency"),
    [(0, 0.339782, None), (2.6, 0.51656, 0.54323), (4.3, 0.56176, 0.40837)],
)
def test_the_folds_and_hopf_points_of_figure_1(delay, hopf, frequency):
    points = plab.bifurcations(plab.FishPlankton(delay=delay), "f", (0, 1)).points
    folds = [point.value for point in points if point.kind == "fold"]
    (found,) = (point for point in points if point.kind != "fold")
    assert folds == pytest.approx([0.445071, 0.657977], abs=1e-6)
    assert found.kind == "hopf" and found.value == pytest.approx(hopf, abs=5e-6)
    if frequency:
        assert 2 * np.pi / found.period == pytest.approx(frequency, abs=5e-6)


def test_the_delay_itself_can_be_varied_from_zero():
    (point,) = plab.bifurcations(plab.FishPlankton(f=0.51656), "delay", (0, 5)).points
    assert point.kind == "hopf" and point.value == pytest.approx(2.6, abs=1e-4)


def test_equilibria_stay_put_and_their_roots_tend_to_the_eigenvalues():
    plain = clear_water(plab.FishPlankton(f=0.5))
    for delay in (1e-200, 1e-8, 3e-5, 1e-4, 1e-3, 0.1):
        point = clear_water(plab.FishPlankton(f=0.5, delay=delay))
        assert point.state == pytest.approx(plain.state)
        shift = np.abs(point.eigenvalues[:2] - plain.eigenvalues).max()
        assert point.stable and shift == pytest.approx(0.142 * delay, rel=0.1, abs=1e-9)


@given(st.integers(0, 10_000), st.floats(-3, 1.7))
def test_every_growing_root_is_found(seed, power):
    J, delay = np.random.default_rng(seed).uniform(-2, 2, (2, 2)), 10**power
    roots = characteristic_roots(J, [Memory(J * [[0, 0], [1, 0]], delay, True)])
    assert len(roots) and np.abs(mismatch(roots, J, delay)).max() < 1e-5
    # The argument principle counts the roots inside a half disc that holds all growing ones.
    arc, axis = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 200)), np.linspace(1j, -1j, 20_000)
    turns = np.unwrap(np.angle(mismatch(5 * np.append(arc, axis), J, delay)))
    assert (roots.real > 0).sum() == round((turns[-1] - turns[0]) / (2 * np.pi))


@pytest.mark.parametrize(("delay", "f"), [(2.6, 0.51), (2.6, 0.523), (4.3, 0.555), (4.3, 0.568)])
def test_a_small_swing_grows_and_turns_as_the_leading_root_says(delay, f):
    model = plab.FishPlankton(delay=delay, f=f)
    point = clear_water(model)
    root, level = point.eigenvalues[0], point.state["h"]
    times = 30 + 2 * np.pi / root.imag * np.arange(4)
    run = plab.simulate(model, point.state | {"h": level + 1e-4}, times=times, step=0.05)
    assert run["h"][1:] - level == pytest.approx(
        (run["h"][0] - level) * np.exp(root.real * (times[1:] - 30)), rel=0.01
    )


def test_limit_cycle_respects_the_delay():
    start = {"p": 0.49, "h": 1.7}
    assert plab.limit_cycle(plab.FishPlankton(f=0.51), start) is None
    cycle = plab.limit_cycle(plab.FishPlankton(f=0.51, delay=2.6), start, tolerance=1e-3)
    assert cycle.period == pytest.approx(2 * np.pi / 0.54323, rel=0.1)


def test_an_absurd_delay_is_refused():
    with pytest.raises(ValueError, match="shorter"):
        characteristic_roots(-np.eye(1), [Memory(-np.eye(1), 1e6, False)])
