"""The geometry of a line: each part's cross-section, its neighbours and the heights of its joints."""

import math
from collections.abc import Iterable
from itertools import takewhile
from typing import NamedTuple

from labreduce import physics
from labreduce._piping.model import BORE_KEYS, Line, Part
from labreduce.physics._flow import bore_area


class Bore(NamedTuple):
    area: float
    diameter: float  #: hydraulic
    sides: tuple[float, float] | None = None  #: of a rectangular duct


NO_BORE = Bore(math.nan, math.nan)
RESERVOIR = Bore(math.inf, math.inf)


def own_bore(part: Part | None) -> Bore:
    if part is None:
        return NO_BORE
    if "reservoir" in part.flags:
        return RESERVOIR
    if not part.has("width", "side"):
        return Bore(bore_area(part.get("diameter")), part.get("diameter"))
    width, height = (part.get(key, part.get("side")) for key in ("width", "height"))
    return Bore(
        width * height, physics.hydraulic_diameter(width * height, 2 * (width + height)), (width, height)
    )


def _outward(line: Line, index: int) -> tuple[list[Part], list[Part]]:
    """Return the parts upstream and downstream of an element, nearest first."""
    inlet, outlet = line.ends
    return [*reversed(line.elements[:index]), inlet], [*line.elements[index + 1 :], outlet]


def _conduit(parts: Iterable[Part]) -> Part | None:
    """Return the first pipe, or else an end that has a cross-section of its own."""
    is_end = ("inlet", "outlet").__contains__
    return next((p for p in parts if p.kind == "pipe" or (is_end(p.kind) and p.has(*BORE_KEYS))), None)


def beside(line: Line, index: int) -> list[Part]:
    """Return the conduits that a fitting joins. Those beyond a pump or a change are a last resort."""
    sides = _outward(line, index)
    near = [_conduit(takewhile(lambda part: part.kind not in ("pump", "change"), side)) for side in sides]
    return [part for part in (near if any(near) else map(_conduit, sides)) if part]


def host(line: Line, index: int) -> Part | None:
    """Return the conduit whose velocity and friction a fitting takes: the narrower of its neighbours."""
    return min(beside(line, index), key=lambda part: own_bore(part).area, default=None)


def sides_of(line: Line, index: int) -> list[Bore]:
    """Return the cross-sections before and after a change of diameter or a pump."""
    return [own_bore(_conduit(side) or side[-1]) for side in _outward(line, index)]


def end_conduit(line: Line, end: Part) -> Part | None:
    """Return the part whose cross-section an end has: itself, or else the nearest pipe."""
    if "reservoir" in end.flags or end.has(*BORE_KEYS):
        return end
    inward = [*line.elements, line.ends[1]] if end.kind == "inlet" else [*line.elements[::-1], line.ends[0]]
    inward = list(takewhile(lambda part: part.kind != "change", inward))
    return _conduit(inward) or next((part for part in inward if part.has(*BORE_KEYS)), None)


def stated_elevations(line: Line) -> list[tuple[int, str, float]]:
    """Return the joint, place and value of each elevation given. Joint i lies before element i."""
    stated = [
        (joint, end.at("elevation"), end.get("elevation"))
        for joint, end in zip((0, len(line.elements)), line.ends, strict=True)
        if end.has("elevation") and "reservoir" not in end.flags
    ]
    for i, part in enumerate(line.elements):
        for key, joint in (("start_elevation", i), ("elevation", i + 1)):
            if part.has(key):
                stated.append((joint, part.at(key), part.get(key)))
    return stated


def elevations(line: Line) -> list[float]:
    """Return each joint's elevation, or NaN. It is the same on both sides of anything but a pipe."""
    heights = [math.nan] * (len(line.elements) + 1)
    for joint, _, value in reversed(stated_elevations(line)):
        heights[joint] = value
    points = [i for i, part in enumerate(line.elements) if part.kind != "pipe"]
    for known, other in [*((i + 1, i) for i in reversed(points)), *((i, i + 1) for i in points)]:
        if math.isnan(heights[other]):
            heights[other] = heights[known]
    return heights


def end_elevation(line: Line, end: Part) -> float:
    """Return an end's elevation: its own, or a section's from the pump or fitting beside it, or NaN."""
    if end.has("elevation") or "reservoir" in end.flags:
        return end.get("elevation")
    return elevations(line)[0 if end.kind == "inlet" else -1]
