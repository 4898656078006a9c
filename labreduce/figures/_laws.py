"""The friction laws, as curves on axes of f against Re."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from labreduce.figures import _style as style
from labreduce.physics import colebrook
from labreduce.physics._flow import LAMINAR_LIMIT, TURBULENT_LIMIT
from labreduce.physics._friction import FULLY_ROUGH_LIMIT


def turbulent_range(axes: Axes, points: int = 40) -> Any:
    """Return Reynolds numbers across the turbulent part of `axes`."""
    left, right = axes.get_xlim()
    return np.geomspace(max(left, TURBULENT_LIMIT), right, points)


def smooth_curve(axes: Axes) -> Line2D:
    reynolds = turbulent_range(axes)
    return style.line(axes, reynolds, colebrook(reynolds), style.INK, 1.2)


def laminar_line(axes: Axes, **look: Any) -> Line2D:
    """Draw f = 64/Re, shade the critical zone, and continue both laws across it in dots."""
    (left, _), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    edges = np.array([LAMINAR_LIMIT, TURBULENT_LIMIT])
    style.area(axes, edges.repeat(2), [bottom, top, top, bottom], "#000000", alpha=0.07)
    critical = np.geomspace(LAMINAR_LIMIT, TURBULENT_LIMIT, 6)
    laws = [(critical, 64 / critical), (critical, colebrook(critical))]
    style.lines(axes, laws, style.INK, 0.9, linestyle=style.DOTTED)
    reynolds = np.array([min(left, LAMINAR_LIMIT), LAMINAR_LIMIT])
    return style.line(axes, reynolds, 64 / reynolds, style.INK, 1.2, **look)


def fully_rough_boundary() -> tuple[Any, Any]:
    """Return Re and f where Colebrook's curves reach k⁺ = 70, that is, where Re·√f·ε/D = 70·√8."""
    roughness = np.geomspace(0.139, 1e-7, 40)  # the roughest gets there just past Re = 4000
    product = FULLY_ROUGH_LIMIT * math.sqrt(8) / roughness
    root = -0.5 / np.log10(roughness / 3.7 + 2.51 / product)
    return product / root, root**2
