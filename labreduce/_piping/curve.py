"""A solved line's system curve: the head that it needs against the flow."""

import math
from typing import NamedTuple

from labreduce._piping.flow import Flow


class Point(NamedTuple):
    flow_rate: float
    needed: float
    supplied: float


def point_of(flow: Flow) -> Point:
    """With a pump, the head needed includes the lift. Without one, the fall is the head supplied."""
    if flow.line.of_kind("pump"):
        return Point(flow.flow_rate, flow.static_head + flow.dynamic_head, flow.pump_head)
    return Point(abs(flow.flow_rate), flow.direction * flow.dynamic_head, -flow.direction * flow.static_head)


def system_curve(flow: Flow, *, reach: float = 1.5, steps: int = 120) -> list[Point]:
    """Return points up to `reach` times the flow. A given f stays as it is, and a given loss grows as Q².

    The head needed is NaN where the law of friction changes, and where it needs a roughness not given.
    """
    points, before = [], None
    for step in range(steps + 1):
        scaled = Flow(flow.line, sign=flow.sign, scale=max(reach * step / steps, 1e-9))
        laws = [element.law for element in scaled.elements]
        point = point_of(scaled)
        if before and laws != before:
            points.append(point._replace(needed=math.nan))
        is_known = not any(element.lacks_roughness for element in scaled.elements)
        points.append(point if is_known else point._replace(needed=math.nan))
        before = laws
    return points
