"""The equation that gives a line's unknown, and the data that it needs."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from labreduce._locale import Message
from labreduce._piping import layout
from labreduce._piping.flow import Flow
from labreduce._piping.fluid import is_water
from labreduce._piping.model import (
    BORE_KEYS,
    DENSITY_KEYS,
    FLOW_KEYS,
    FRICTION_KEYS,
    PUMP_KEYS,
    RANGES,
    VISCOSITY_KEYS,
    Line,
    Part,
)
from labreduce._piping.roots import grid
from labreduce.errors import InputError, Problem, refusal


@dataclass(frozen=True)
class Equation:
    """The balance of energy or, where `repeat` is set, the agreement of a quantity that is fixed twice."""

    line: Line
    repeat: int | None = None
    sign: int = 1
    frozen: Mapping[int, float] = field(default_factory=dict)

    def flow(self, x: float) -> Flow:
        return Flow(self.line.trying(x), sign=self.sign, frozen=self.frozen)

    def __call__(self, x: float) -> tuple[float, Hashable]:
        flow = self.flow(x)
        piece = (flow.direction, *(element.law == "laminar" for element in flow.elements))
        if self.repeat is None:
            return flow.spare_head, piece
        _, first, second = flow.repeats[self.repeat]
        return first.value - second.value, piece

    def is_defined(self) -> bool:
        points = grid(*RANGES[self.line.unknown.key][1:])
        return any(math.isfinite(self(x)[0]) for x in points[::-4] if x)


def choose_equation(line: Line) -> Equation:
    """Return the equation for the unknown, or say what it lacks."""
    asked = {part.at(line.unknown.key) for part in line.parts if part.place in line.unknown.places}
    repeats = Flow(line.trying(1.0)).repeats
    repeat = next((i for i, r in enumerate(repeats) if asked & {*r.first.keys, *r.second.keys}), None)
    if repeat is None and not line.has_heads:
        repeat = next((i for i, r in enumerate(repeats) if r.quantity == "head_loss"), None)
        if repeat is None and not line.of_kind("pump"):
            raise refusal("solve.missing.ends")
    equation = Equation(line, repeat)
    if not equation.is_defined():
        reason = "no_flow" if equation.flow(1.0).flow_rate == 0 else "too_rough"
        raise InputError(_needed(equation) or [Problem(Message(f"solve.missing.{reason}"))])
    return equation


def _absent(line: Line) -> Iterator[tuple[Part, str, str]]:
    """Yield the part, key and sentence of each value that the file leaves out and some answer could need."""
    fluid = line.fluid
    if not any(part.has(*FLOW_KEYS) and part.get("velocity") != 0 for part in line.parts):
        yield line.top, "flow_rate", "flow_rate"
    for keys, key in ((DENSITY_KEYS, "density"), (VISCOSITY_KEYS, "kinematic_viscosity")):
        if not fluid.has(*keys) and not is_water(fluid):
            yield fluid, key, key
    for end in line.ends:
        if layout.end_conduit(line, end) is None:
            yield end, "diameter", "end_diameter"
    for i, part in enumerate(line.elements):
        is_pipe = part.kind == "pipe"
        if is_pipe and not part.has("length"):
            yield part, "length", "length"
        if not part.has(*BORE_KEYS) and (is_pipe or (part.kind == "fitting" and not layout.beside(line, i))):
            yield part, "diameter", "diameter"
        if part.kind == "fitting" and not part.has("k", "equivalent_length", "head_loss"):
            yield part, "k", "k"
        if part.kind == "pump" and not part.has(*PUMP_KEYS):
            yield part, "head", "head"
        if part.has("shaft_power") and not part.has("efficiency"):
            yield part, "efficiency", "efficiency"


def _needed(equation: Equation) -> list[Problem]:
    """Return the absent values without which the equation stays undefined, whatever the others are."""
    line = equation.line
    absent = list(_absent(line))

    def is_defined_without(left_out: int | None) -> bool:
        filled = line
        for i, (part, key, _) in enumerate(absent):
            filled = filled if i == left_out else filled.setting(key, [part.place], 1.0)
        return replace(equation, line=filled).is_defined()

    # Where the unknown's range or a stated value is at fault, no absent value is.
    is_curable = is_defined_without(None)
    needed = [item for i, item in enumerate(absent) if is_curable and not is_defined_without(i)]
    needed = needed or absent * is_curable
    problems = [Problem(Message(f"solve.missing.{sentence}"), part.at(key)) for part, key, sentence in needed]
    if any(key == "kinematic_viscosity" for _, key, _ in needed):
        bare = [pipe for pipe in line.of_kind("pipe") if not pipe.has(*FRICTION_KEYS)]
        problems += [Problem(Message("solve.missing.friction"), pipe.at("roughness")) for pipe in bare]
    for i, part in enumerate(line.elements):
        if part.kind == "change" and all(bore is layout.RESERVOIR for bore in layout.sides_of(line, i)):
            problems.append(Problem(Message("solve.missing.change_sides"), part.place))
    return problems
