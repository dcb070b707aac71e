import io

import matplotlib.style
import pytest
from PIL import Image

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


@pytest.mark.parametrize(
    "how",
    [
        {"start": {"N": 1.0, "P": 0.1}},
        {"draw": draw, "backdrop": backdrop},
        {"draw": lambda figure, model: backdrop(figure)},
    ],
)
def test_text_and_ground_follow_a_change_of_style_together(how):
    earlier = plab.explore(plab.NP(), sigma=(0, 1), **how)
    with matplotlib.style.context("dark_background"):
        dark = earlier.render()
        assert dark == plab.explore(plab.NP(), sigma=(0, 1), **how).image.value
    picture = Image.open(io.BytesIO(dark))
    assert picture.getpixel((0, 0)) == (0, 0, 0) and picture.getextrema()[0] == (0, 255)
