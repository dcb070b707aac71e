import numpy as np
import pytest

import plankton_lab as plab


@pytest.mark.parametrize("unit", [1e-15, 1e-9, 1e-6, 1e-3, 1.0, 1e12])
@pytest.mark.parametrize(
    ("curve", "slope"),
    [
        (lambda s: s * (s - 0.3) * (1 - s), -0.3),
        (lambda s: s / (2 + s), 0.5),
        (lambda s: 1 - np.exp(-s), 1.0),
        (lambda s: 3 - 0.7 * s + s**3, -0.7),
        (lambda s: s**2 / (1 + s**2), 0.0),
    ],
)
def test_slopes_at_the_origin_do_not_depend_on_the_unit(curve, slope, unit):
    class Curve(plab.Model):
        states = ("x",)

        def rates(self, t, state):
            return [unit * curve(state[0] / unit)]

    assert plab.jacobian(Curve(), {"x": 0}).item() == pytest.approx(slope, rel=1e-7)
