import pytest

import plankton_lab as plab


def backdrop(figure):
    figure.add_subplot().set(xlim=(0, 1), xlabel="x")


def draw(figure, model):
    (ax,) = figure.axes
    ax.plot([0, 1], [0, model.sigma])
    ax.set(ylim=(0, 1 + (model.sigma > 0.5)), title="high" if model.sigma > 0.3 else "low")
    if model.sigma == 0.45:
        raise ValueError("half drawn")


def test_a_frame_on_a_backdrop_keeps_nothing_of_earlier_frames():
    def explorer(sigma):
        return plab.explore(plab.NP(sigma=sigma), draw=draw, backdrop=backdrop, sigma=(0, 1))

    used = explorer(0.1)
    with pytest.raises(ValueError, match="half drawn"):
        used.render(sigma=0.45)
    frames = {sigma: used.render(sigma=sigma) for sigma in (0.9, 0.4, 0.2)}
    assert frames == {sigma: explorer(sigma).image.value for sigma in frames}
    assert len({*frames.values(), used.image.value}) == 4
