"""Each step of the calculation as a function of the answers before it, by any valid method.

A formula takes its `Site` and then those answers, so that it can be run on ours or on the group's.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from math import pi
from typing import NamedTuple

from labreduce import physics
from labreduce._experiment.chain import RunFlow, mean
from labreduce._experiment.model import Experiment
from labreduce._grading.methods import Method
from labreduce.physics._flow import bore_area

Formula = Callable[..., float]
Point = tuple[float, float]


def in_pascals(experiment: Experiment) -> list[bool]:
    """Say, for each tap or else for each pipe's loss, whether it is read as a pressure."""
    return [tap.is_pressure for tap in experiment.taps] or [pipe.is_pressure for pipe in experiment.pipes]


class Readings:
    """One run as our own chain reduces it, and its heads as each method would draw them."""

    def __init__(self, experiment: Experiment, flow: RunFlow) -> None:
        self.experiment, self.flow = experiment, flow
        self.joint = experiment.singularity_position or 0.0
        self.from_pressures = any(in_pascals(experiment))
        #: The position and head of each pipe's taps.
        self.points: list[list[Point]] = [
            [
                (experiment.taps[i].position, h)
                for i in experiment.tap_range(p)
                if (h := flow.hgl[i]) is not None
            ]
            for p in range(len(experiment.pipes))
        ]

    def gradient(self, pipe: int, line: str) -> float:
        points = self.points[pipe]
        if line == "fit" or not points:
            return self.flow.pipes[pipe].head_loss_gradient
        pairs = [(points[0], points[-1])] if line == "ends" else pairwise(points)
        return mean([(h0 - h1) / (x1 - x0) for (x0, h0), (x1, h1) in pairs])

    def nearest(self, pipe: int) -> Point:
        return self.points[pipe][0 if pipe else -1]

    def anchor(self, pipe: int, method: Method) -> Point:
        """Return the point from which a pipe's line is extended to the singularity."""
        if method.anchor == "nearest" or method.line != "fit":
            return self.nearest(pipe)
        x, h = (mean(column) for column in zip(*self.points[pipe], strict=True))
        return (x, h) if method.anchor == "line" else (0.0, round(h + self.gradient(pipe, "fit") * x, 4))


class Site(NamedTuple):
    """Where a formula is applied, and by which method. `pipe` counts from 0."""

    readings: Readings
    method: Method
    pipe: int = 0
    anchors: tuple[Point, ...] = ()

    @property
    def diameter(self) -> float:
        return self.readings.experiment.pipes[self.pipe].diameter

    def head_scale(self, density: float) -> float:
        """Return what turns our heads into the group's, which differ where they come from pressures."""
        readings = self.readings
        if not readings.from_pressures:
            return 1.0
        return readings.flow.density * readings.experiment.gravity / (density * self.method.gravity)

    def velocity_head(self, velocity: float) -> float:
        return physics.velocity_head(velocity, gravity=self.method.gravity)


@cache
def _area(diameter: float, way: str) -> float:
    area = bore_area(diameter)
    return {"exact": area, "short-pi": area * 3.14 / pi, "rounded": float(f"{area:.3g}")}[way]


def flow_rate(site: Site, density: float) -> float:
    flow = site.readings.flow
    return flow.flow_rate if flow.run.collected_mass is None else flow.flow_rate * flow.density / density


def velocity(site: Site, flow_rate: float) -> float:
    return flow_rate / _area(site.diameter, site.method.area)


def velocity_by_continuity(site: Site, upstream_velocity: float) -> float:
    return upstream_velocity * (site.readings.experiment.pipes[0].diameter / site.diameter) ** 2


def reynolds(site: Site, velocity: float, kinematic_viscosity: float) -> float:
    return physics.reynolds_number(velocity, site.diameter, 1.0, kinematic_viscosity)


def gradient(site: Site, density: float) -> float:
    return site.readings.gradient(site.pipe, site.method.line) * site.head_scale(density)


def friction_factor(site: Site, gradient: float, velocity: float) -> float:
    return physics.darcy_friction_factor(gradient, site.diameter, velocity, gravity=site.method.gravity)


def head_loss(site: Site, density: float, gradient1: float, gradient2: float, v1: float, v2: float) -> float:
    (x1, h1), (x2, h2) = site.anchors
    method, joint, scale = site.method, site.readings.joint, site.head_scale(density)
    kinetic = method.alpha / (2 * method.gravity)
    before, after = h1 * scale - gradient1 * (joint - x1), h2 * scale - gradient2 * (joint - x2)
    if method.head_places is None:
        return before - after + kinetic * (v1 * v1 - v2 * v2)
    return sum(
        round(term, method.head_places) for term in (before, -after, kinetic * v1**2, -kinetic * v2**2)
    )


def loss_coefficient(site: Site, head_loss: float, v1: float, v2: float) -> float:
    return head_loss / site.velocity_head(v2 if site.pipe else v1)


def relative_roughness(site: Site, friction_factor: float, reynolds: float) -> float:
    return physics.relative_roughness(friction_factor, reynolds) * site.method.colebrook / 3.7
