"""Checks for lab 14: light, growth and transport in a column of layers."""

from typing import Any

import numpy as np

import plankton_lab as plab
from plankton_lab.workbook.authoring import (
    Array,
    Draw,
    Formula,
    Inputs,
    LabChecks,
    Trial,
    Wrong,
    random_model,
    reworded,
)


def _water(draw: Draw) -> dict[str, float]:
    return {"depth": draw(200, 400, 0), "sinking": draw(0.8, 1.5, 2), "diffusivity": draw(1, 2, 2)}


checks = LabChecks("14_deep_maximum", _water)


def _profile(low: float, high: float, layers: int = 5) -> Any:
    return lambda rng: rng.uniform(low, high, layers)


@checks.exercise(
    "shaded_light",
    "Light under algae",
    hints=[
        "First find the integral for every layer, as an array. Then one `np.exp` does the rest.",
        "`np.cumsum(P) * dz` is the amount from the surface to the *bottom* of each layer.",
        "To stop at the centre, take away half of each layer's own amount, `P * dz`.",
    ],
)
def _shaded_light(trial: Trial) -> None:
    def centres(x: Inputs) -> Array:
        return (np.arange(len(x.P)) + 0.5) * x.dz

    def light(above: Formula) -> Formula:
        return lambda x: x.surface * np.exp(-x.k_w * centres(x) - x.k_c * above(x))

    def higher(x: Inputs) -> Array:
        return x.P.cumsum() - x.P / 2

    half = "Half of a layer's own algae lie above its centre."
    trial.agrees(
        light(lambda x: higher(x) * x.dz),
        {
            "P": _profile(0.01, 0.1),
            "dz": (2, 10),
            "surface": (200, 900),
            "k_w": (0.02, 0.06),
            "k_c": (0.3, 0.9),
        },
        [
            (light(lambda x: x.P.cumsum() * x.dz), f"You count the whole of each layer. {half}"),
            (light(lambda x: (x.P.cumsum() - x.P) * x.dz), f"You count only higher layers. {half}"),
            (
                light(lambda x: (higher(x) + x.P) * x.dz),
                f"`np.cumsum` already counts all of a layer. {half}",
            ),
            (light(higher), "P is per cubic metre. An amount under a square metre needs `dz`."),
            (light(lambda x: x.P.cumsum()), f"The amounts need `dz`. And: {half}"),
            (
                light(lambda x: x.P * centres(x)),
                "The shade comes from the layers above, not P × z.",
            ),
            (light(lambda x: x.P.sum() * x.dz), "Algae cast no shade upward: use running totals."),
            (light(lambda x: 0), "That is clear water. Add the shade of the algae."),
        ],
        "The exponent has two negative terms: one for the water, and one for the algae above.",
        answer=lambda x: trial.call(x.P, centres(x), x.dz, x.surface, x.k_w, x.k_c),
        examples=[
            {"P": np.array([0.1, 0.2]), "dz": 10.0, "surface": 100.0, "k_w": 0.04, "k_c": 0.5}
        ],
    )


_GROWTH = {"mu_max": (0.5, 1.5), "k_n": (0.02, 0.05), "k_i": (10, 40)}
_PLACE_BY_PLACE = (
    "`min` and `np.min` look for one smallest value. To compare two arrays place by place, use "
    "`np.minimum(a, b)`."
)


def _shares(N: Array, light: Array, model: Any) -> Array:
    return np.array([N / (model.k_n + N), light / (model.k_i + light)])


@checks.exercise(
    "liebig_growth",
    "The scarcer resource",
    hints=[
        "Compute the two fractions on lines of their own. Each is an array.",
        "`np.minimum(a, b)` gives the smaller of the two at each place.",
    ],
)
def _liebig_growth(trial: Trial) -> None:
    def shares(x: Inputs) -> Array:
        return _shares(x.N, x.light, x.model)

    def yours(x: Inputs) -> Any:
        if np.size(result := trial.call(x.N, x.light, x.model)) == 1:
            raise Wrong(f"You return one number for the whole column. {_PLACE_BY_PLACE}")
        return result

    with reworded("truth value", _PLACE_BY_PLACE), reworded("scalar index", _PLACE_BY_PLACE):
        trial.agrees(
            lambda x: x.model.mu_max * shares(x).min(axis=0),
            {
                "N": lambda rng: rng.uniform([0.002, 0.01, 1], [0.01, 0.1, 5]),
                "light": lambda rng: rng.uniform([200, 10, 1], [600, 60, 8]),
                "model": random_model(plab.DeepMaximum, _GROWTH),
            },
            [
                (lambda x: shares(x).min(axis=0), "That is a share of the top rate, `mu_max`."),
                (
                    lambda x: x.model.mu_max * shares(x).prod(axis=0),
                    "You multiply the two fractions. By Liebig's law only the smaller one counts.",
                ),
                (
                    lambda x: x.model.mu_max * shares(x).max(axis=0),
                    "It is the scarcer resource that sets the rate, not the more plentiful.",
                ),
            ],
            "Take the smaller of the two fractions in each layer, times the top rate.",
            answer=yours,
        )


def _through(inner: Array, dz: float) -> Array:
    """The change in each layer from these downward fluxes at the inner faces."""
    return -np.diff(inner, prepend=0, append=0) / dz


def _for_each_layer(trial: Trial) -> Formula:
    def yours(x: Inputs) -> Array:
        change = trial.numbers(trial.call(*vars(x).values()))
        if change.size in (len(x.u) - 2, len(x.u) - 1):
            raise Wrong(
                "Some layers have no rate. The surface and the floor are faces too, with a flux of "
                "zero, so there is one more face than there are layers."
            )
        return change

    return yours


_EXAMPLE = {"u": np.array([1.0, 4.0, 2.0]), "dz": 2.0}
_BACKWARDS = "Every sign is reversed. A layer gains the downward flux at its top face."


@checks.exercise(
    "mixing_change",
    "Mixing",
    hints=[
        "Make an array of zeros for the fluxes, one longer than `u`.",
        "Fill its inner entries, `flux[1:-1]`, from the two slices of `u` that are printed above.",
        "The top faces of the layers are `flux[:-1]`. Which slice holds their bottom faces?",
    ],
)
def _mixing_change(trial: Trial) -> None:
    def right(x: Inputs) -> Array:
        return _through(-x.diffusivity * np.diff(x.u) / x.dz, x.dz)

    def curvature(mode: str) -> Formula:
        return lambda x: x.diffusivity * np.diff(np.pad(x.u, 1, mode), 2) / x.dz**2  # type: ignore[call-overload]

    trial.agrees(
        right,
        {"u": _profile(0.1, 5), "diffusivity": (1, 9), "dz": (1.5, 5)},
        [
            (lambda x: -right(x), _BACKWARDS),
            (lambda x: right(x) * x.dz, "Both formulas divide by `dz`, so it comes in twice."),
            (lambda x: right(x) * x.dz**2, "Both formulas divide by `dz`, so it comes in twice."),
            (
                curvature("wrap"),
                "Your floor mixes with the surface. Both of those fluxes are zero.",
            ),
            (curvature("constant"), "Your ends leak. It is the flux that is zero there, not u."),
            (
                lambda x: np.pad(right(x)[1:-1], 1),
                "The top and the bottom layer change too: each still has one open face.",
            ),
        ],
        "Find the flux at each face first. If nothing is lost, your rates add up to zero.",
        answer=_for_each_layer(trial),
        examples=[_EXAMPLE | {"diffusivity": 4.0}],
    )


@checks.exercise(
    "ClearSea",
    "The whole column",
    hints=[
        "Name the two fluxes first: the growth, which is $\\mu P$, and what is lost, $mP$.",
        "Each state gets one call of `self.transport`, added to its biological terms.",
        "For P give `sinking=self.sinking`, and for N give `bottom=self.n_bottom`. Return "
        "`[dP, dN]`, in the order of `states`.",
    ],
)
def _clear_sea(trial: Trial) -> None:
    ranges = _GROWTH | {"diffusivity": (2, 9), "sinking": (0.5, 1.5), "loss": (0.1, 0.4)}
    ranges |= {"recycling": (0.1, 0.4), "n_bottom": (6, 12), "i_in": (60, 200), "depth": (40, 60)}

    def settings(x: Inputs) -> dict[str, Any]:
        return {name: getattr(x.model, name) for name in ranges} | {"layers": len(x.P)}

    def rates(**changes: Formula) -> Formula:
        def formula(x: Inputs) -> Array:
            m = plab.DeepMaximum(**settings(x))
            usual = {"falls": m.sinking, "dissolved": 0.0, "floor": m.n_bottom, "closed": None}
            v = usual | {"back": m.recycling} | {k: change(m) for k, change in changes.items()}
            growth = m.mu_max * _shares(x.N, m.light(0, x.P), m).min(axis=0) * x.P
            moved = m.transport(x.P, m.diffusivity, v["falls"], v["closed"])
            fed = m.transport(x.N, m.diffusivity, v["dissolved"], v["floor"])
            return np.array(
                [growth - m.loss * x.P + moved, v["back"] * m.loss * x.P - growth + fed]
            )

        return formula

    only_cells = "The nutrient is dissolved, so only the cells sink."
    with reworded("truth value", _PLACE_BY_PLACE):
        trial.agrees(
            rates(),
            {
                "P": _profile(0.01, 0.09, 3),
                "N": lambda rng: rng.uniform([0.005, 0.02, 1], [0.02, 0.5, 5]),
                "model": random_model(plab.DeepMaximum, ranges),
            },
            [
                (lambda x: rates()(x)[::-1], "The states are in the order P, N. So are the rates."),
                (rates(falls=lambda m: 0.0), "Your algae mix, but do not sink."),
                (rates(falls=lambda m: -m.sinking), "Depth points down, so sinking is positive."),
                (rates(dissolved=lambda m: m.sinking), only_cells),
                (rates(floor=lambda m: None), "No nutrient comes in. Hold it fixed at the floor."),
                (rates(closed=lambda m: 0.0), "`bottom=0` lets algae out. For them, leave it out."),
                (rates(closed=lambda m: m.n_bottom), "Only the nutrient is held at the floor."),
                (
                    rates(back=lambda m: 0.0),
                    "A share of the algae's losses comes back as nutrient.",
                ),
                (rates(back=lambda m: 1.0), "Only the share `recycling` of the losses comes back."),
                (
                    rates(back=lambda m: 1 - m.recycling),
                    "`recycling` is the share that comes back.",
                ),
            ],
            "Each rate is the biological terms of its equation, plus one call of `self.transport`.",
            parts=("P", "N"),
            answer=lambda x: trial.call(0.0, (x.P, x.N), function=trial.model(**settings(x)).rates),
        )


@checks.exercise(
    "fed_stock",
    "The stock from a budget",
    hints=[
        "The nutrient travels from the floor up to the nutricline. How far is that?",
        "What leaves each day is the stock, times the loss rate, times the share that is *not* "
        "recycled.",
    ],
)
def _fed_stock(trial: Trial) -> None:
    def supply(x: Inputs) -> float:
        return x.model.diffusivity * x.model.n_bottom / (x.model.depth - x.nutricline)

    def right(x: Inputs) -> float:
        return supply(x) / (1 - x.model.recycling) / x.model.loss

    ranges = {"diffusivity": (2, 9), "n_bottom": (5, 15), "depth": (250, 400), "loss": (0.1, 0.4)}
    distance = "The slope runs from the nutricline down to the floor. Divide by that distance."
    trial.agrees(
        right,
        {
            "nutricline": (50, 110),
            "model": random_model(plab.DeepMaximum, ranges | {"recycling": (0.1, 0.4)}),
        },
        [
            (supply, "That is the supply of one day. Which stock loses just that much?"),
            (lambda x: supply(x) / x.model.loss, "Recycled nitrogen need not be replaced."),
            (
                lambda x: supply(x) / x.model.loss / x.model.recycling,
                "`recycling` is the share that stays. The budget needs the share that leaves.",
            ),
            (lambda x: right(x) * (x.model.depth / x.nutricline - 1), distance),
            (lambda x: right(x) * (1 - x.nutricline / x.model.depth), distance),
            (lambda x: -right(x), "Your stock is negative. The floor is the greater depth."),
        ],
        "Write the supply and the loss for good, each in mmol N/m² per day, and set them equal.",
        examples=[{"nutricline": 100.0, "model": plab.DeepMaximum(diffusivity=4, loss=0.2)}],
    )


@checks.exercise(
    "upwind_change",
    "Sinking",
    hints=[
        "Only the line for the inner fluxes differs from exercise 3.",
        "The cells come from above. Which slice of `u` holds the layer above each inner face?",
    ],
)
def _upwind_change(trial: Trial) -> None:
    def right(x: Inputs) -> Array:
        return _through(x.speed * x.u[:-1], x.dz)

    trial.agrees(
        right,
        {"u": _profile(0.1, 5), "speed": (0.5, 3), "dz": (1.5, 5)},
        [
            (lambda x: -right(x), _BACKWARDS),
            (lambda x: right(x) * x.dz, "A flux fills a layer `dz` thick, so divide by that."),
            (lambda x: right(x) / x.dz, "The sinking flux has no `dz` in it. Divide only once."),
            (
                lambda x: _through(x.speed * x.u[1:], x.dz),
                "That takes the layer below each face. The cells come from above.",
            ),
            (
                lambda x: _through(x.speed * (x.u[1:] + x.u[:-1]) / 2, x.dz),
                "That is the mean of two layers, a scheme of its own. Upwind takes just one.",
            ),
            (
                lambda x: _through(-x.speed * np.diff(x.u), x.dz),
                "Sinking carries the value itself across a face, not a difference.",
            ),
            (
                lambda x: -x.speed * np.diff(x.u, prepend=0) / x.dz,
                "Cells fall out of your bottom layer. The floor is closed, so they pile up there.",
            ),
            (
                lambda x: x.speed * (np.roll(x.u, 1) - x.u) / x.dz,
                "Cells leave through your floor and come in at the surface. Both are closed.",
            ),
        ],
        "Find the flux at each face first. If nothing is lost, your rates add up to zero.",
        answer=_for_each_layer(trial),
        examples=[_EXAMPLE | {"speed": 1.0}],
    )


@checks.exercise(
    "my_upwind_layers",
    "How fine must your grid be?",
    hints=[
        "In the flux by mixing, the diffusivity is what multiplies the difference over $\\Delta z$. "
        "What stands in that place in the last term above?",
        "Set $v\\,\\Delta z / 2$ equal to 5% of your diffusivity, and solve for $\\Delta z$.",
        "The number of layers is the depth over that thickness.",
    ],
    personal=True,
)
def _my_upwind_layers(trial: Trial) -> None:
    water = trial.water
    layers = water.depth * water.sinking / (0.1 * water.diffusivity)
    trial.equals(
        layers,
        [
            (water.depth / layers, "That is a layer's thickness. How many fill the column?"),
            (2 * layers, "The false diffusivity is only half of the speed times the thickness."),
            (4 * layers, "The factor 2 has gone to the wrong side of your equation."),
            (layers * 300 / water.depth, "Your column has its own depth, `water.depth`."),
            (layers / 100, "5% is 0.05."),
            (layers / 20, "That makes the false diffusivity equal to the true one, not 5% of it."),
            (layers * water.diffusivity, "The limit is 5% of your diffusivity, not 0.05 m²/day."),
        ],
        "Find the thickest layer that is allowed, and then the number of them. If you changed your "
        "name, run the answer again.",
    )


@checks.exercise(
    "time_between_peaks",
    "Timing the swings",
    hints=[
        "A peak is a value that is higher than the one before it and the one after it.",
        "Collect the times of the peaks. `np.diff` gives the gaps between them.",
    ],
    optional=True,
)
def _time_between_peaks(trial: Trial) -> None:
    def yours(x: Inputs) -> Any:
        t = np.arange(100, 100 + 4.7 * x.period, 0.5)
        return trial.call(t, 0.7 + 0.2 * np.sin(2 * np.pi * (t - 100) / x.period))

    trial.agrees(
        lambda x: x.period,
        {"period": (90, 200)},
        [
            (lambda x: 2 * x.period, "That counts places in the array. Look the times up in `t`."),
            (lambda x: x.period / 2, "You count the troughs as well as the peaks."),
            (lambda x: 0.8 * x.period, "There is one gap fewer than there are peaks."),
        ],
        "Find the time of each peak, and take the mean of the gaps.",
        answer=yours,
        rtol=5e-3,
    )
