import numpy as np
import pytest

import plankton_lab as plab
from plankton_lab.models.pft.equations import TRAITS, face_rates


def test_the_window_of_phi2():
    window = plab.coexistence_ranges(plab.PFT(), "phi2")["phi2"]
    assert (window.low, window.high) == pytest.approx((3.464089, 5.324803), abs=5e-7)
    assert window.width == pytest.approx(1.860714 / 4.394446, abs=1e-6)
    assert [point.kind for point in window.points] == ["transcritical", "hopf", "transcritical"]
    assert [point.changes_stability for point in window.points] == [False, True, True]
    assert window.points[0].state["P1"] == 0 == window.points[-1].state["P2"]


@pytest.mark.slow
def test_every_bifurcation_of_the_table_is_confirmed_another_way():
    model = plab.PFT()
    windows = plab.coexistence_ranges(model)
    widths = [window.width for window in windows.values()]
    assert {*windows} == {*TRAITS} and widths == sorted(widths)
    for name, window in windows.items():
        assert window.low < window.value < window.high
        for point in window.points:
            there = model.replace(**{name: point.value})
            if point.kind == "transcritical":
                assert face_rates(there)[point.state["P1"] == 0] == pytest.approx(0, abs=1e-7)
            else:
                spectrum = np.linalg.eigvals(plab.jacobian(there, point.state))
                critical = min(spectrum, key=lambda z: abs(z.real))
                assert abs(critical.real) < 1e-6
                assert (point.kind == "hopf") == (abs(critical.imag) > 0.01)
    table = windows._repr_markdown_()
    assert "| 2 | `phi2` | 3.8 | 3.46 (P1 lost) | 5.32 (P2 lost) | 0.42 | 3.47 |" in table
    assert "| 0 (limit) | 0.797 (fold) |" in table


def test_a_closed_model_against_its_closed_forms():
    windows = plab.coexistence_ranges(plab.NPZ(), ["xi", "ivlev"], total=1, reach=3)
    assert windows["xi"].high == pytest.approx(0.5 * (1 - np.exp(-8 / 9)))
    assert (windows["ivlev"].low, windows["ivlev"].high) == pytest.approx((-np.log(0.7) * 9 / 8, 3))


def test_wrong_calls():
    with pytest.raises(ValueError, match="nothing to follow"):
        plab.coexistence_ranges(plab.PFT.case("P2 always wins"))
    with pytest.raises(ValueError, match="Did you mean 'phi2'"):
        plab.coexistence_ranges(plab.PFT(), ["phi_2"])
    with pytest.raises(ValueError, match="total=2.0"):
        plab.coexistence_ranges(plab.NPZ())
