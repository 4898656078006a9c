"""Measured points with their error bars, none of which leaves the axes unannounced."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from labreduce._experiment.quantities import Quantity, sigma, value
from labreduce._experiment.results import Results
from labreduce._locale import text
from labreduce.figures._style import INK, key, line, points

Entry = tuple[Artist, str]


@dataclass(frozen=True)
class Values:
    """Quantities as arrays."""

    nominal: Any
    u: Any

    @classmethod
    def of(cls, quantities: Iterable[Quantity], scale: float = 1.0) -> "Values":
        pairs = np.array([(value(q), sigma(q)) for q in quantities], float).reshape(-1, 2) * scale
        return cls(pairs[:, 0], pairs[:, 1])

    def reach(self, *, log: bool = False) -> list[float]:
        """Return the ends of the error bars. For a log axis, only positive ones, within a factor of 2."""
        if not log:
            return [*(self.nominal - self.u), *(self.nominal + self.u)]
        sized = self.nominal > np.maximum(self.u / 20, 1e-20)  # else it is as good as zero
        x, u = self.nominal[sized], self.u[sized]
        return [*np.maximum(x - u, x / 2), *np.minimum(x + u, x * 2)]


def pipe_name(results: Results, pipe: int, lang: str) -> str:
    pipes = results.experiment.pipes
    name = "figures.pipe" if len(pipes) > 1 else "figures.only_pipe"
    return text(lang, name, number=pipe + 1, diameter=pipes[pipe].diameter * 1e3)


def flow_unit(results: Results) -> tuple[str, float]:
    """Return the unit that suits the flow rates, and how many of it make 1 m³/s."""
    return ("L/s", 1e3) if max(value(run.flow_rate) for run in results.runs) >= 1e-4 else ("mL/s", 1e6)


def friction_points(everyone: Sequence[Results], pipe: int) -> tuple[Values, Values]:
    """Return Re and f of every run in the pipe at index `pipe`."""
    flows = [run.pipes[pipe] for results in everyone for run in results.runs if pipe < len(run.pipes)]
    return Values.of(flow.reynolds for flow in flows), Values.of(flow.friction_factor for flow in flows)


def _within(axes: Axes, x: Any, y: Any) -> Any:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    return (left <= x) & (x <= right) & (bottom <= y) & (y <= top)


def measurements(axes: Axes, x: Values, y: Values, *, bars: bool = True, **style: Any) -> Artist:
    """Draw the points that lie within the axes, with bars of one standard uncertainty each way."""
    inside = _within(axes, x.nominal, y.nominal)
    xs, ys, ux, uy = x.nominal[inside], y.nominal[inside], x.u[inside], y.u[inside]
    if bars:
        gap = np.full_like(xs, math.nan)
        across = np.clip([xs - ux, xs + ux, gap, xs, xs, gap], *axes.get_xlim())
        up = np.clip([ys, ys, gap, ys - uy, ys + uy, gap], *axes.get_ylim())
        line(axes, across.T.ravel(), up.T.ravel(), style["color"], 0.8, zorder=3)
    if len(xs) > 20:
        style["markersize"] *= 0.75
    return points(axes, xs, ys, **style)


def strays(axes: Axes, series: Sequence[tuple[Values, Values]], lang: str) -> list[Entry]:
    """Mark at the frame each (Re, f) that lies beyond it, pointing its way. Return their legend."""
    x, y = (np.concatenate([pair[i].nominal for pair in series]) for i in (0, 1))
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    waiting = ~_within(axes, x, y)
    entries: list[Entry] = []
    for marker, beyond, sentence in (
        ("X", y <= 0, "not_positive"),
        ("v", y < bottom, "below"),
        ("^", y > top, "above"),
        ("<", x < left, "left"),
        (">", x > right, "right"),
    ):
        if (these := waiting & beyond).any():
            waiting &= ~these
            style = {"marker": marker, "markersize": 6, "color": INK, "markeredgewidth": 0}
            points(axes, x[these].clip(left, right), y[these].clip(bottom, top), clip_on=False, **style)
            words = text(lang, f"figures.off_scale.{sentence}", count=int(these.sum()))
            entries.append((key(linestyle="none", **style), words))
    return entries
