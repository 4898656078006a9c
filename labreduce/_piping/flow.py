"""A line worked forward: from all of its values to each element's loss and the balance of energy.

A value that the file lacks is NaN here, and so is whatever depends on it.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

from labreduce import physics
from labreduce._piping import layout
from labreduce._piping.fluid import densities, fluid_density, water_temperature
from labreduce._piping.layout import Bore, own_bore
from labreduce._piping.model import (
    BORE_KEYS,
    FLOW_KEYS,
    FRICTION_KEYS,
    LOSS_KEYS,
    PUMP_KEYS,
    WALL_KEYS,
    Line,
    Part,
    Statement,
    statements,
)
from labreduce._piping.states import NAN, ElementFlow, EndFlow, Repeat, friction_law

_VISCOSITIES = ("fluid.viscosity", "fluid.kinematic_viscosity")


def _over(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator else NAN


class Flow:
    """The state of a line whose values are all set.

    `sign` turns the stated flow round. `scale` multiplies it, with fixed losses growing as its square.
    `frozen` holds some elements' f, by index, as a hand iteration does.
    """

    def __init__(
        self, line: Line, *, sign: int = 1, scale: float = 1.0, frozen: Mapping[int, float] | None = None
    ) -> None:
        self.line, self.sign, self.scale, self.frozen = line, sign, scale, frozen or {}
        self.repeats: list[Repeat] = []
        self.gravity = line.gravity
        self._settle("density", densities(line.fluid, self.gravity))
        self.density = fluid_density(line.fluid, self.gravity)
        self.specific_weight = self.density * self.gravity
        self.kinematic_viscosity = self._viscosity()
        self.flow_rate = sign * scale * self._settle("flow_rate", self._flow_rates())
        self.alpha = next((p.get("alpha") for p in (line.top, *line.ends) if p.has("alpha")), 1.0)
        self.inlet, self.outlet = map(self._end, line.ends, self._pressure_heads())
        self.elements = [self._element(i, part) for i, part in enumerate(line.elements)]
        self.head_loss = sum(element.head_loss for element in self.elements)
        self.pump_head = sum(element.pump_head for element in self.elements)
        stated = statements(line.top, {"head_loss": line.top.get("head_loss")})
        self._settle("head_loss", [*stated, Statement("element", self.head_loss)])

    @property
    def direction(self) -> int:
        return -1 if self.flow_rate < 0 else 1

    @property
    def static_head(self) -> float:
        """How much higher the piezometric head is at the outlet than at the inlet."""
        return self.outlet.piezometric_head - self.inlet.piezometric_head

    @property
    def dynamic_head(self) -> float:
        """The head that the flow itself takes: losses, and the gain in velocity head."""
        return self.direction * self.head_loss + (self.outlet.kinetic_head - self.inlet.kinetic_head)

    @property
    def spare_head(self) -> float:
        """H_inlet + H_pump − H_outlet − losses, which the generalised Bernoulli equation makes zero."""
        return self.pump_head - self.static_head - self.dynamic_head

    def speed(self, bore: Bore) -> float:
        return 0.0 if bore.area == math.inf else abs(self.flow_rate) / bore.area

    def velocity_head(self, velocity: float) -> float:
        return physics.velocity_head(velocity, gravity=self.gravity)

    def _settle(self, quantity: str, stated: list[Statement], default: float = NAN) -> float:
        """Return the first statement's value, and keep the others as repeats of it."""
        self.repeats += [Repeat(quantity, stated[0], other) for other in stated[1:]]
        return stated[0].value if stated else default

    def _viscosity(self) -> float:
        fluid = self.line.fluid
        celsius = water_temperature(fluid)
        water = NAN if celsius is None else physics.water_viscosity(celsius) / self.density
        stated = statements(fluid, {"kinematic_viscosity": fluid.get("kinematic_viscosity")})
        stated += statements(
            fluid,
            {"viscosity": fluid.get("viscosity") / self.density},
            "fluid.density",
            "fluid.specific_weight",
        )
        return self._settle("kinematic_viscosity", stated, water)

    def _flow_rates(self) -> list[Statement]:
        line, top = self.line, self.line.top
        stated = statements(
            top, {"flow_rate": top.get("flow_rate"), "mass_flow": top.get("mass_flow") / self.density}
        )
        stated += statements(top, {"volume": top.get("volume") / top.get("time")}, "time")
        pipes = line.of_kind("pipe")
        first = pipes[0] if pipes else next((p for p in line.parts if p.has(*BORE_KEYS)), None)
        for part, conduit in [(top, first), *zip(pipes, pipes, strict=True)]:
            if part.has("velocity", "reynolds"):
                stated += self._through(part, conduit)
        # An end's velocity gives the flow unless something else does. Then it is its own, as a jet's is.
        asked = {part.at(line.unknown.key) for part in line.parts if part.place in line.unknown.places}
        for end in line.ends:
            is_only = end.get("velocity", 0) != 0 and all(s.place in asked for s in stated)
            if is_only or end.at("velocity") in asked:
                stated += self._through(end, layout.end_conduit(line, end))
        return stated

    def _through(self, part: Part, conduit: Part | None) -> list[Statement]:
        area, diameter, _ = own_bore(conduit)
        sizes = [conduit.at(key) for key in BORE_KEYS] if conduit else []
        by_reynolds = part.get("reynolds") * self.kinematic_viscosity / diameter * area
        return [
            *statements(part, {"velocity": part.get("velocity") * area}, *sizes),
            *statements(part, {"reynolds": by_reynolds}, *sizes, *_VISCOSITIES),
        ]

    def _as_head(self, pressure: float) -> float:
        return pressure and pressure / self.specific_weight

    def _pressure_heads(self) -> tuple[float, float]:
        stated = [
            statements(
                end,
                {"pressure": self._as_head(end.get("pressure")), "pressure_head": end.get("pressure_head")},
            )
            for end in self.line.ends
        ]
        inlet, outlet = (self._settle("pressure_head", ways, 0.0) for ways in stated)
        if not self.line.top.has("pressure_drop"):
            return inlet, outlet
        drop = self._as_head(self.line.top.get("pressure_drop"))
        if all(stated):
            places = tuple(ways[0].place for ways in stated)
            by_ends = Statement(", ".join(places), inlet - outlet, places)
            self._settle("pressure_head", [by_ends, Statement("pressure_drop", drop, ("pressure_drop",))])
            return inlet, outlet
        return (inlet, inlet - drop) if stated[0] else (outlet + drop, outlet)

    def _end(self, end: Part, pressure_head: float) -> EndFlow:
        if end.has("velocity"):
            velocity = abs(end.get("velocity")) * self.scale
        else:
            velocity = self.speed(own_bore(layout.end_conduit(self.line, end)))
        alpha, elevation = end.get("alpha", self.alpha), layout.end_elevation(self.line, end)
        elevation = 0.0 if math.isnan(elevation) else elevation
        return EndFlow(elevation, pressure_head, velocity, alpha, alpha * self.velocity_head(velocity))

    def _element(self, index: int, part: Part) -> ElementFlow:
        if part.kind == "joint":
            return ElementFlow(part)
        if part.kind == "pump":
            return ElementFlow(part, pump_head=self._pump_head(part))
        if part.kind == "change":
            return self._change(index, part)
        host = part if part.kind == "pipe" else layout.host(self.line, index)
        element = self._in_bore(part, own_bore(part if part.has(*BORE_KEYS) else host))
        count, is_pipe = part.get("count", 1), part.kind == "pipe"
        if is_pipe or part.has("equivalent_length"):
            has_wall = part.has(*(key for key in FRICTION_KEYS if key != "head_loss"))
            element, gradient = self._friction(index, element, part if has_wall else host or part)
            local = count * part.get("equivalent_length") * gradient if part.has("equivalent_length") else 0.0
            friction = part.get("length") * gradient if is_pipe else 0.0
            if is_pipe and part.has("head_loss"):
                friction = part.get("head_loss") * self.scale**2
            element = replace(element, friction_loss=friction, local_loss=local)
        elif not part.has("k"):
            return replace(element, local_loss=count * part.get("head_loss") * self.scale**2)
        if not part.has("k"):
            return element
        k = count * part.get("k")
        return replace(element, k=k, local_loss=element.local_loss + k * self.velocity_head(element.velocity))

    def _in_bore(self, part: Part, bore: Bore) -> ElementFlow:
        velocity = self.speed(bore)
        return ElementFlow(part, bore, velocity, velocity * bore.diameter / self.kinematic_viscosity)

    def _friction(self, index: int, element: ElementFlow, wall: Part) -> tuple[ElementFlow, float]:
        """Return the element with its f, and its loss per length."""
        per_f = self.velocity_head(element.velocity) / element.bore.diameter
        roughness = wall.get("relative_roughness", wall.get("roughness") / element.bore.diameter)
        is_rough = "fully_rough" in wall.flags
        law, f = friction_law(element, 0.0 if math.isnan(roughness) else roughness, is_rough)
        f = self.frozen.get(index, f)
        gradient = f * per_f if per_f else 0.0
        fixed = self._fixed_gradients(wall, per_f)
        if wall is element.part:
            self._settle("head_loss_gradient", fixed + statements(wall, dict.fromkeys(WALL_KEYS, gradient)))
        if fixed:
            law, gradient = "fixed", fixed[0].value
            f = _over(gradient, per_f) if wall.has(*LOSS_KEYS) else wall.get("friction_factor")
        return replace(element, friction_factor=f, relative_roughness=roughness, law=law, wall=wall), gradient

    def _fixed_gradients(self, wall: Part, per_f: float) -> list[Statement]:
        """Return the losses per length that the file states. Beside a law, one may fix Q or D."""
        if not wall.has(*LOSS_KEYS, "friction_factor"):
            return []
        fixes = (*FLOW_KEYS, *_VISCOSITIES, *map(wall.at, (*BORE_KEYS, "velocity")))
        whole, gradient = (wall.get(key) * self.scale**2 for key in LOSS_KEYS)
        return [
            *statements(wall, {"head_loss": _over(whole, wall.get("length"))}, *fixes, wall.at("length")),
            *statements(wall, {"head_loss_gradient": gradient}, *fixes),
            *statements(wall, {"friction_factor": wall.get("friction_factor") * per_f}, *_VISCOSITIES),
        ]

    def _change(self, index: int, part: Part) -> ElementFlow:
        before, after = layout.sides_of(self.line, index)[:: self.direction]
        element = self._in_bore(part, min(before, after, key=lambda bore: bore.area))
        if math.isnan(before.area + after.area) or element.bore.area == math.inf:
            return replace(element, local_loss=NAN)
        change, usual = (
            ("expansion", "borda-carnot") if before.area < after.area else ("contraction", "crane")
        )
        published = physics.literature_loss_coefficients(before.area**0.5, after.area**0.5)
        source = part.words["source"] if part.words.get("source") in published else usual
        loss = published[source] * self.velocity_head(element.velocity)
        return replace(element, k=published[source], local_loss=loss, change=change, law=source)

    def _pump_head(self, pump: Part) -> float:
        per_watt = _over(1, physics.pump_power(self.specific_weight, abs(self.flow_rate), 1))
        shares = (1.0, per_watt, pump.get("efficiency", 1) * per_watt, pump.get("efficiency") * per_watt)
        heads = {key: pump.get(key) * share for key, share in zip(PUMP_KEYS, shares, strict=True)}
        stated = statements(pump, heads, pump.at("efficiency"))
        if pump.has("head"):  # beside a power, it fixes the flow
            stated[0] = stated[0]._replace(keys=(stated[0].place, *FLOW_KEYS))
        return self._settle("head", stated)
