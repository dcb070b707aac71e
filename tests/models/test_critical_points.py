import pytest

import plankton_lab as plab


@pytest.fixture(scope="module")
def points():
    return plab.critical_points(plab.PFT())


def test_the_default_community(points):
    assert list(points) == [*"OACDEF"]
    assert [letter for letter, point in points.items() if point.stable] == ["E"]
    assert [*points["E"].state.values()] == pytest.approx([0.27423, 0.08584, 0.21373], abs=5e-6)
    assert (
        "| E | 0.2742 | 0.08584 | 0.2137 | -0.0411, -0.0466 ± 0.3546i |" in points._repr_markdown_()
    )


def test_eigenvalues_against_closed_forms(points):
    assert points["O"].eigenvalues == pytest.approx([1.12 / 1.06 - 0.19, 1 / 1.78 - 0.18, -0.26])
    N = 0.18 * 0.78 / 0.82
    P = 1 - N
    rival, own = 1.12 * N / (N + 0.06) - 0.19, -P * 0.78 / (N + 0.78) ** 2
    grazer = 0.64 * 0.9 * P / (1 + 0.4 * P) - 0.26
    assert points["A"].eigenvalues == pytest.approx([rival, grazer, own])
    assert points["C"].state["N"] == pytest.approx(0.19 * 0.06 / 0.93)
    leading = [points[letter].eigenvalues[0] for letter in "DF"]
    assert leading == pytest.approx([0.214125, 0.037540], abs=5e-7)


def test_b_is_a_neutral_line_when_the_break_even_levels_are_equal():
    N = 0.18 * 0.78 / 0.82
    with pytest.warns(UserWarning, match="form a line"):
        B = plab.critical_points(plab.PFT(sigma2=1.12 * N / (N + 0.06)))["B"]
    assert B.state["N"] == pytest.approx(N) and B.state["Z"] == 0
    assert min(abs(B.eigenvalues)) < 1e-7


def test_crowding_makes_b_a_point():
    model = plab.PFT(k2=0.7, crowding1=0.2, crowding2=0.2)
    assert min(abs(plab.critical_points(model)["B"].eigenvalues)) > 0.01


def test_a_second_inner_point_gets_a_prime():
    assert {"E", "E'"} <= plab.critical_points(plab.PFT(eps2=0.79)).keys()


def test_prey_avoidance_has_the_same_letters():
    E = plab.critical_points(plab.PreyAvoidance(), total=2)["E"].state
    assert [E["N"], E["P1"], E["Z"]] == pytest.approx([0.25, 0.356675, 0.237783], abs=5e-7)


def test_wrong_calls(points):
    class GrazerFirst(plab.Model):
        states = ("Z", "P1", "P2")

        def rates(self, t, state):
            Z, P1, P2 = state
            return Z * (P1 - 0.5), P1 * (1 - P1 - Z), P2 * (1 - P2)

    with pytest.raises(KeyError, match="no feasible critical point 'B'"):
        points["B"]
    with pytest.raises(ValueError, match="two prey and one grazer"):
        plab.critical_points(plab.NPZ(), total=1)
    with pytest.raises(ValueError, match="grazer last"):
        plab.critical_points(GrazerFirst())
