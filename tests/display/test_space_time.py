import numpy as np
import pytest

import plankton_lab as plab

START = {"p": 0.35, "h": 1.0}


@pytest.mark.parametrize("times", [np.arange(6.0), [1, 2, 4, 8]])
def test_a_lattice_is_drawn_with_cells_across_and_time_up(plt, times):
    run = plab.simulate(plab.TwoHabitats(cells=10), START, times=times)
    for options, wanted in (({}, run["h"]), ({"states": "p", "log": True}, np.log10(run["p"]))):
        ax = plab.plot(run, **options)
        assert np.allclose(ax.images[0].get_array(), wanted)
        assert ax.get_xlim() == (0, 10) and ax.get_ylim() == (times[0], times[-1])


def test_one_time_is_drawn_as_a_profile(plt):
    run = plab.simulate(plab.TwoHabitats(), START, times=[5])
    assert (plab.plot(run).lines[0].get_ydata() == run.final["h"]).all()


def test_views_that_a_lattice_cannot_give_are_refused(plt):
    run = plab.simulate(plab.TwoHabitats(), START, 1)
    with pytest.raises(ValueError, match="one state"):
        plab.plot(run, states=["p", "h"])
    with pytest.raises(ValueError, match="Use FishPlankton"):
        plab.plot(run, phase=("p", "h"))


def test_a_delayed_phase_plane_shows_the_delayed_stability(plt):
    run = plab.simulate(plab.FishPlankton(f=0.4, delay=2.6), START, 20)
    labels = plab.plot(run, phase=("p", "h")).get_legend_handles_labels()[1]
    assert "stable equilibrium" not in labels and "dh/dt = 0 after a steady past" in labels


@pytest.mark.slow
@pytest.mark.parametrize("kind", [plab.TwoHabitats, plab.FishPlankton])
def test_the_explorer_follows_the_delay(kind):
    explorer = plab.explore(kind(), START, 50, delay=(0, 5))
    assert explorer.render(delay=0) != explorer.render(delay=5)
