"""The Figure and Axes that every chart is drawn on."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from labreduce.figures._lettering import extent
from labreduce.figures._render import QuickSVG, to_png
from labreduce.figures._scales import visible_ticks

INK, GRID, FINE_GRID = "#1a1a1a", "#d9d9d9", "#eeeeee"
TICK_SIZE, TICK_LENGTH, TICK_PAD, FRAME_WIDTH, GRID_WIDTH = 8.0, 3.0, 2.5, 0.7, 0.5  # in points


class Chart(Figure):
    """A Figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return to_png(self, 200), {"width": round(self.get_figwidth() * 110)}

    def __repr__(self) -> str:
        return f"<Figure {self.get_label()}>"


class _LazyTicks(Axis):
    """An Axis that makes no Tick until one is drawn or asked for."""

    def set_tick_params(self, *args: Any, **kwargs: Any) -> None:
        unmade = [name for name in ("majorTicks", "minorTicks") if name not in vars(self)]
        vars(self).update({name: [] for name in unmade})
        try:
            super().set_tick_params(*args, **kwargs)
        finally:
            for name in unmade:
                vars(self).pop(name, None)

    def set_clip_path(self, path: Any, transform: Any = None) -> None:
        """Do nothing. Ticks need no clipping on rectangular axes, and to clip them is to make them."""


class _XAxis(_LazyTicks, XAxis):
    pass


class _YAxis(_LazyTicks, YAxis):
    pass


class Panel(Axes):
    """Ordinary Axes, except that `to_svg` draws their grid, frame and ticks without a Tick object each.

    Making and laying out those objects would take longer than all the rest of a chart.
    """

    grids = (True, True)  #: along x and y

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)
        for side, spine in self.spines.items():
            spine.register_axis(self.xaxis if side in ("bottom", "top") else self.yaxis)

    def draw(self, renderer: RendererBase) -> None:
        if not (isinstance(renderer, QuickSVG) and self.axison):
            super().draw(renderer)
            return
        left, bottom, right, top = self.bbox.extents
        (xs, x_labels), (ys, y_labels) = visible_ticks(self.xaxis), visible_ticks(self.yaxis)
        xs, ys = self._places(self.xaxis, xs), self._places(self.yaxis, ys)
        fine = [self._places(axis, axis.get_minorticklocs()) for axis in (self.xaxis, self.yaxis)]
        for colour, (across, up) in ((FINE_GRID, fine), (GRID, (xs, ys))):
            lines: list[tuple[float, ...]] = [(x, bottom, x, top) for x in across if self.grids[0]]
            lines += [(left, y, right, y) for y in up if self.grids[1]]
            _stroke(renderer, lines, colour, GRID_WIDTH)
        self.set_axis_off()
        try:
            super().draw(renderer)
        finally:
            self.set_axis_on()
        lines = [(left, bottom, right, bottom, right, top, left, top, left, bottom)]
        lines += [(x, bottom, x, bottom - TICK_LENGTH) for x in xs]
        lines += [(left, y, left - TICK_LENGTH, y) for y in ys]
        _stroke(renderer, lines, INK, FRAME_WIDTH)
        gap = TICK_LENGTH + TICK_PAD
        for x, words in zip(xs, x_labels, strict=True):
            width = extent(words, TICK_SIZE)[0]
            renderer.write(x - width / 2, bottom - gap - 0.8 * TICK_SIZE, words, TICK_SIZE, INK)
        for y, words in zip(ys, y_labels, strict=True):
            width = extent(words, TICK_SIZE)[0]
            renderer.write(left - gap - width, y - 0.37 * TICK_SIZE, words, TICK_SIZE, INK)
        self.xaxis.label.draw(renderer)
        self.yaxis.label.draw(renderer)

    def _places(self, axis: Axis, ticks: Any) -> list[float]:
        """Return where `ticks` fall on the figure."""
        scaled = axis.get_transform().transform
        low, high = scaled(np.array(axis.get_view_interval()))
        start, end = self.bbox.intervalx if axis is self.xaxis else self.bbox.intervaly
        return list(start + (scaled(np.array(ticks, float)) - low) * (end - start) / (high - low))


def _stroke(renderer: QuickSVG, lines: list[Any], colour: str, width: float) -> None:
    if lines:
        path = "".join(
            "M" + " ".join(f"{x:.2f} {renderer.height - y:.2f}" for x, y in zip(p[::2], p[1::2], strict=True))
            for p in lines
        )
        renderer.markup(f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>\n')
