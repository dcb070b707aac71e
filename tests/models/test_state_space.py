import numpy as np
import pytest

import plankton_lab as plab


@pytest.fixture(scope="module")
def points():
    return plab.critical_points(plab.PFT())


def test_the_pyramid_holds_every_point_and_the_run(points, plt):
    run = plab.simulate(plab.PFT(), {"P1": 0.3, "P2": 0.01, "Z": 0.05}, 20)
    ax = plab.plot(points, runs=run)
    assert [text.get_text() for text in ax.texts if len(text.get_text()) < 3] == [
        "P1", "P2", "Z", *"OACDEF"
    ]  # fmt: skip
    # Each population's name stands at the end of its own edge.
    assert [np.argmax(text.get_position_3d()) for text in ax.texts[:3]] == [0, 1, 2]
    assert np.ravel(ax.lines[-1].get_data_3d()).tolist() == [*points["F"].state.values()]
    assert ax.get_zlabel() == "Z (share of total N)"
    assert any(list(line.get_data_3d()[2]) == list(run["Z"]) for line in ax.lines)


@pytest.mark.parametrize(("face", "letters"), [(("P1", "Z"), "OAD"), (("P2", "P1"), "OAC")])
def test_a_face_holds_only_its_own_points(points, plt, face, letters):
    assert [text.get_text() for text in plab.plot(points, face=face).texts] == [*letters]


def test_a_closed_model_is_framed_by_its_total(plt):
    ax = plab.plot(plab.critical_points(plab.PreyAvoidance(), total=2), face=("P1", "Z"))
    assert ax.lines[0].get_xdata() == pytest.approx([0, 2])


def test_wrong_calls(points, plt):
    with pytest.raises(ValueError, match="no population 'N'"):
        plab.plot(points, face=("N", "Z"))
    with pytest.raises(ValueError, match="two populations"):
        plab.plot(points, face=("Z", "Z"))
    with pytest.raises(ValueError, match="3d"):
        plab.plot(points, ax=plt.gca())
