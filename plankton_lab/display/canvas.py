"""One off-screen figure that an explorer redraws, quickly."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..solvers.run import Run
from .runs import draw_run
from .style import legend

# Few enough that a moving slider seldom needs new axes.
_ROUND_LIMITS = np.array([1, 1.5, 2, 3, 5, 7, 10])
_MOST_BACKGROUNDS = 40  # of a megabyte each


class Canvas:
    """Turns a run, or any drawing, into a PNG. Pyplot never sees the figure."""

    def __init__(self) -> None:
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._style = _style()
        self.figure = Figure(figsize=(8.0, 3.8), dpi=100)
        self._agg = FigureCanvasAgg(self.figure)
        self._backgrounds: dict[tuple[Any, ...], Any] = {}

    def _follow_style(self) -> None:
        """Text takes the style of the moment, so the ground that is kept must change with it."""
        if self._style != _style():
            self._start_afresh()

    def drawing(self, draw: Callable[[Figure], object]) -> bytes:
        self._follow_style()
        self.figure.clear()
        self.figure.set_layout_engine("tight")
        draw(self.figure)
        self._agg.draw()
        return self._png()

    def layered(
        self, backdrop: Callable[[Figure], object], draw: Callable[[Figure], object]
    ) -> bytes:
        """Ticks and text cost most of a frame, so they are drawn once for each set of limits."""
        self._follow_style()
        if not self.figure.axes:
            backdrop(self.figure)
        fixed = {artist for ax in self.figure.axes for artist in ax.get_children()}

        def added() -> list[Artist]:
            artists = (artist for ax in self.figure.axes for artist in ax.get_children())
            return sorted((a for a in artists if a not in fixed), key=Artist.get_zorder)

        for ax in self.figure.axes:
            ax.set_autoscale_on(False)
            ax.set_prop_cycle(None)
        try:
            draw(self.figure)
            for artist in added():
                artist.set_animated(True)
            self._restore_background()
            for artist in added():
                self.figure.draw_artist(artist)
        finally:
            for artist in added():
                artist.remove()
        return self._png()

    def time_series(self, run: Run) -> bytes:
        if run[run.model.states[0]].ndim > 1:  # a space-time picture has no axes to reuse
            return self.drawing(lambda figure: draw_run(run, figure.add_subplot()))

        def backdrop(figure: Figure) -> None:
            ax = draw_run(run, figure.add_axes((0.09, 0.14, 0.79, 0.82)))
            legend(ax, beside=True)
            ax.set_xlim(run.t[0], run.t[-1])
            for line in ax.lines:
                line.set_data([], [])

        def draw(figure: Figure) -> None:
            (ax,), series = figure.axes, [run[name] for name in run.names]
            low, high = -_round_up(-np.min(series)), _round_up(np.max(series))
            pad = 0.03 * (high - low) or 1.0
            ax.set_ylim(low - pad, high + pad)
            for line, values in zip(list(ax.lines), series, strict=True):
                ax.plot(run.t, values, color=line.get_color())

        return self.layered(backdrop, draw)

    def _restore_background(self) -> None:
        view = tuple((ax.get_xlim(), ax.get_ylim(), ax.get_title()) for ax in self.figure.axes)
        if view in self._backgrounds:
            self._agg.restore_region(self._backgrounds[view])
            return
        if len(self._backgrounds) >= _MOST_BACKGROUNDS:
            self._backgrounds.clear()
        self._agg.draw()
        self._backgrounds[view] = self._agg.copy_from_bbox(self.figure.bbox)

    def _png(self) -> bytes:
        file = io.BytesIO()
        picture = Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")
        picture.save(file, format="png", compress_level=1)
        return file.getvalue()


def _style() -> list[Any]:
    return [rcParams[key] for key in ("figure.facecolor", "axes.facecolor", "text.color")]


def _round_up(value: float) -> float:
    if value <= 1e-300:
        return 0.0
    limits = _ROUND_LIMITS * 10 ** np.floor(np.log10(value))
    return float(limits[min(np.searchsorted(limits, value), len(limits) - 1)])
