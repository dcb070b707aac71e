import numpy as np
import pytest
from matplotlib.colors import to_rgb

import plankton_lab as plab


def contrast(first, second):
    return abs(np.mean(to_rgb(first)) - np.mean(to_rgb(second)))


@pytest.mark.parametrize("style", ["default", "dark_background", "ggplot"])
def test_the_words_of_a_box_diagram_stand_out_from_their_ground(plt, style):
    with plt.style.context(style):
        ax = plab.box_diagram({"N": (0, 0), "river": (1, 0)}, [("river", "N", "inflow")])
    words = [text for text in ax.texts if text.get_text()]
    assert len(words) == 3
    for text in words:
        assert contrast(text.get_color(), text.get_bbox_patch().get_facecolor()) > 0.35


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_a_phase_plane_shows_its_path_and_tells_stable_from_unstable(plt, style):
    run = plab.simulate(plab.NPZ(), {"N": 1.0, "P": 0.01, "Z": 0.01}, t_end=50)
    with plt.style.context(style):
        ax = plab.plot(run, phase=("P", "Z"))
    lines, ground = {line.get_label(): line for line in ax.lines}, ax.get_facecolor()
    assert contrast(lines["trajectory"].get_color(), ground) > 0.5
    assert contrast(lines["stable equilibrium"].get_markerfacecolor(), ground) > 0.5
    assert contrast(lines["unstable equilibrium"].get_markerfacecolor(), ground) == 0
