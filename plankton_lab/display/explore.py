"""Sliders that redraw one figure in place."""

import base64
import html
import math
import weakref
from collections.abc import Callable, Mapping
from typing import Any

from ..core.model import Model, describe, require_model
from ..core.validate import interval, number, unknown_name
from ..solvers.inputs import require_states
from ..solvers.run import SolverError
from ..solvers.simulate import simulate
from .style import with_unit

# ipywidgets swallows a callback's exceptions, so `verify` finds each explorer here and drives it.
LIVE_EXPLORERS: "weakref.WeakSet[Explorer]" = weakref.WeakSet()
_WIDGET = "application/vnd.jupyter.widget-view+json"


class Explorer:
    """Sliders above a picture. Leave it as a cell's last value to show it.

    `sliders` holds the widgets by name, and `image.value` the current picture as a PNG.
    """

    def __init__(self, frame: Callable[[dict[str, Any]], bytes], sliders: dict[str, Any]) -> None:
        import ipywidgets

        self._frame = frame
        self.sliders = sliders
        self.image = ipywidgets.Image(value=self.render(), format="png")
        self.image.layout = {"max_width": "100%", "width": "800px", "object_fit": "contain"}
        self._problem = ipywidgets.HTML()
        self._box = ipywidgets.VBox([*sliders.values(), self._problem, self.image])
        for slider in sliders.values():
            slider.observe(self._redraw, "value")
        LIVE_EXPLORERS.add(self)

    def render(self, **values: Any) -> bytes:
        """The picture, as a PNG, at the sliders' values or at those given."""
        for name in values.keys() - self.sliders.keys():
            raise ValueError(unknown_name("slider", name, self.sliders))
        return self._frame({name: slider.value for name, slider in self.sliders.items()} | values)

    def _pictures_at_ends(self) -> dict[str, set[bytes]]:
        """What each slider shows at its ends. An error there would otherwise wait for a student."""
        return {
            name: {self.render(**{name: end}) for end in slider_ends(slider)}
            for name, slider in self.sliders.items()
        }

    def _redraw(self, change: object) -> None:
        try:
            self.image.value = self.render()
            self._problem.value = ""
        except Exception as error:
            reason = html.escape(str(error))
            self._problem.value = f"<b>The picture is not up to date.</b> {reason}"
            if not isinstance(error, ValueError | SolverError):
                raise

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        picture = base64.b64encode(self.image.value).decode("ascii")
        return {
            # Spelt out, since Colab's ipywidgets 7 has no method that gives it.
            _WIDGET: {"version_major": 2, "version_minor": 0, "model_id": self._box.model_id},
            "image/png": picture,  # for viewers without widgets
            "text/plain": f"Explorer of {', '.join(self.sliders)}: run this cell for its sliders.",
        }


def slider_ends(slider: Any) -> Any:
    """A slider's lowest and highest value, or all of its choices."""
    if hasattr(slider, "options"):
        return slider.options
    base = getattr(slider, "base", None)
    return [base**end if base else end for end in (slider.min, slider.max)]


def explore(
    model: Model,
    start: Mapping[str, float] | None = None,
    t_end: float = 100.0,
    *,
    draw: Callable[..., object] | None = None,
    backdrop: Callable[..., object] | None = None,
    **sliders: tuple[float, ...] | list[Any],
) -> Explorer:
    """Sliders for a model's parameters and starting states, above its time series.

    Each slider is `name=(lowest, highest)`, `name=(lowest, highest, first)` or a list of
    choices. A range of a hundredfold or more gets a logarithmic slider.

    >>> explore(model, {"N": 2.0, "P": 0.01, "Z": 0.01}, t_end=100, N=(0.01, 4), gamma=(0, 0.9))

    For another figure give `draw(figure, model, **others)` instead of a start. It gets an empty
    matplotlib figure, the changed model, and the sliders that are not the model's parameters.

    To make that several times quicker, let `backdrop(figure)` make the axes, with their limits,
    labels and legends, once. `draw` then only adds to `figure.axes`, and may set limits and titles.
    """
    from .canvas import Canvas

    require_model(model)
    if (start is None) == (draw is None):
        raise TypeError('Give either a start, such as {"N": 2.0, ...}, or draw=, but not both.')
    if backdrop is not None and draw is None:
        raise TypeError("A backdrop needs draw=, to draw on it.")
    if not sliders:
        example = next(iter(model.parameters), "rate")
        raise TypeError(f"Name at least one slider with its range, as in {example}=(0.1, 1).")
    parameters = model.parameters
    if start is not None:
        require_states(model, start)
        for name in sliders.keys() - {*parameters, *start}:
            raise ValueError(unknown_name("parameter or state", name, [*parameters, *start]))
    canvas = Canvas()

    def frame(values: dict[str, Any]) -> bytes:
        changed = model.replace(**{k: v for k, v in values.items() if k in parameters})
        others = {k: v for k, v in values.items() if k not in parameters}
        if draw is not None and backdrop is not None:
            return canvas.layered(backdrop, lambda figure: draw(figure, changed, **others))
        if draw is not None:
            return canvas.drawing(lambda figure: draw(figure, changed, **others))
        return canvas.time_series(simulate(changed, {**(start or {}), **others}, t_end))

    return Explorer(frame, {k: _slider(model, start or {}, k, v) for k, v in sliders.items()})


def _slider(model: Model, start: Mapping[str, float], name: str, span: Any) -> Any:
    import ipywidgets

    first, label, whole = start.get(name), name, False
    if name in model.parameters:
        about = describe(model, name)
        first, label, whole = getattr(model, name), with_unit(name, about.unit), about.whole
    elif name in start:
        label = with_unit(f"{name} at the start", model.unit)
    look = {
        "description": label,
        "style": {"description_width": "200px"},
        "layout": {"width": "590px", "max_width": "95%"},
    }
    if isinstance(span, list):
        return ipywidgets.Dropdown(options=span, value=first if first in span else span[0], **look)
    if isinstance(span, tuple) and len(span) == 3:
        span, first = span[:2], number(f"The first value of {name}", span[2], *span[:2])
    low, high = interval(name, span)
    if name in model.parameters:
        for end in (low, high):
            describe(model, name).checked(name, end)
    value = (low + high) / 2 if first is None else min(max(first, low), high)
    if whole:
        return ipywidgets.IntSlider(value, min=low, max=high, **look)
    if low > 0 and high >= 100 * low:
        powers = math.log10(low), math.log10(high)
        step = (powers[1] - powers[0]) / 200
        look["readout_format"] = ".0f" if low >= 10 else ".3g"  # 1250, not 1.25e+3
        return ipywidgets.FloatLogSlider(value, min=powers[0], max=powers[1], step=step, **look)
    step = 10 ** math.floor(math.log10((high - low) / 50))
    digits = f".{max(0, -round(math.log10(step)))}f"
    return ipywidgets.FloatSlider(
        value, min=low, max=high, step=step, readout_format=digits, **look
    )
