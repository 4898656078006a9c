"""What is wrong with a root, and what its user should know about it."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

from labreduce import physics
from labreduce._locale import Message
from labreduce._piping import layout
from labreduce._piping.flow import Flow
from labreduce._piping.joints import Joint, is_balanced
from labreduce._piping.model import BORE_KEYS, PRESSURE_KEYS, Remark, amount, name_of
from labreduce._piping.states import ElementFlow, Repeat
from labreduce.errors import Problem

ATMOSPHERE = 101325.0  #: Pa
FASTEST = 100.0  #: m/s; about Mach 0.3 in air, and far beyond any liquid line
CHART_ROUGHNESS = 0.05  #: the Moody chart's roughest curve

_TOLERANCE = 0.02  # between two typed values of one quantity
_GAS_DENSITY = 50.0


def is_too_fast(flow: Flow) -> bool:
    return any(
        v > FASTEST for v in (flow.inlet.velocity, flow.outlet.velocity, *(e.velocity for e in flow.elements))
    )


def state(flow: Flow) -> Message:
    """Return a few words that tell one root from another."""
    asked = flow.line.unknown.places
    flowing = (element for element in flow.elements if element.regime)
    element = max(flowing, key=lambda e: (e.follows_reynolds, e.part.place in asked), default=None)
    if flow.direction < 0 or element is None:
        return Message("solve.states.reverse" if flow.direction < 0 else "solve.states.forward")
    sentence = "smooth" if element.lacks_roughness else "regime"
    regime = Message(f"solve.states.{element.regime}")
    return Message(f"solve.states.{sentence}", reynolds=element.reynolds, regime=regime)


def _disagrees(repeat: Repeat) -> bool:
    a, b = repeat.first.value, repeat.second.value
    return abs(a - b) > _TOLERANCE * max(abs(a), abs(b)) + 1e-12


def _differ(a: float, b: float) -> bool:
    return abs(a - b) > 1e-9 * max(abs(a), abs(b))


def objections(flow: Flow, solved: int | None) -> Iterator[Problem]:
    """Yield the reasons for which a root cannot be given. `solved` is the repeat that gave it, if any."""
    line = flow.line
    for i, repeat in enumerate(flow.repeats):
        if i != solved and repeat.quantity != "head_loss_gradient" and _disagrees(repeat):
            a, b = (amount(repeat.quantity, s.value) for s in repeat[1:])
            values = {"name": name_of(repeat.quantity), "a": a, "b": b, "other": repeat.second.place}
            yield Problem(Message("solve.none.disagree", **values), repeat.first.place)
    is_used = solved is None or flow.repeats[solved].quantity == "head_loss"
    walls = {e.wall.at("roughness"): e.reynolds for e in flow.elements if e.wall and e.lacks_roughness}
    for place, reynolds in walls.items() if is_used else ():
        yield Problem(Message("solve.missing.roughness", reynolds=reynolds), place)
    if flow.direction < 0 and line.of_kind("pump"):
        yield Problem(Message("solve.none.pump_backwards"), line.of_kind("pump")[0].place)
    areas = [e.bore.area for e in flow.elements if e.part.kind == "pipe"]
    for key in ("velocity", "reynolds"):
        if line.top.has(key) and line.unknown.key != key and any(_differ(a, areas[0]) for a in areas):
            yield Problem(Message("solve.none.which_pipe", key=key), key)
    for i, part in enumerate(line.elements):
        if part.kind == "change":
            before, after = (bore.area for bore in layout.sides_of(line, i))
            if (
                part.words.get("change") == ("contraction" if after > before else "expansion")
                and before != after
            ):
                yield Problem(Message(f"solve.none.not_{part.words['change']}"), part.place)
    for (joint, place, z), (other_joint, other, other_z) in combinations(layout.stated_elevations(line), 2):
        if joint == other_joint and abs(z - other_z) > 1e-3:
            yield Problem(Message("solve.none.two_heights", other=place, a=other_z, b=z), other)


def about(flow: Flow, joints: list[Joint], *, by_energy: bool) -> Iterator[Remark]:
    """Yield the warnings and notes on a solved line."""
    yield from _about_line(flow, by_energy)
    if by_energy:
        yield from _about_ends(flow)
    for i, element in enumerate(flow.elements):
        yield from _about_friction(element)
        yield from _about_fitting(flow, i, element)
    yield from _about_joints(flow, joints)


def _warning(code: str, place: str | None = None, /, **values: object) -> Remark:
    return Remark(Message(f"solve.warnings.{code.replace('-', '_')}", **values), place, code)


def _note(key: str, place: str | None = None, code: str | None = None, /, **values: object) -> Remark:
    return Remark(Message(f"solve.notes.{key}", **values), place, code)


def _about_line(flow: Flow, by_energy: bool) -> Iterator[Remark]:
    line = flow.line
    if flow.direction < 0:
        yield _warning("reverse-flow")
        if any(element.k > 0 and not element.change for element in flow.elements):
            yield _note("reverse_k")
    if flow.flow_rate == 0:
        yield _note("no_flow")
    if is_too_fast(flow):
        yield _warning("implausible-velocity", fastest=FASTEST)
    if not by_energy and line.has_heads and math.isfinite(flow.spare_head) and not is_balanced(flow):
        yield _note("unbalanced", None, "values-disagree", head=abs(flow.spare_head))
    for repeat in flow.repeats:
        if repeat.quantity == "head_loss_gradient" and _disagrees(repeat):
            values = {
                "other": repeat.second.place,
                "change": repeat.second.value / (repeat.first.value or math.nan) - 1,
            }
            yield _note("friction_twice", repeat.first.place, "values-disagree", **values)
    areas = [e.bore.area for e in flow.elements if e.part.kind == "pipe"]
    if line.unknown.key in ("velocity", "reynolds") and "" in line.unknown.places and len(set(areas)) > 1:
        yield _note("first_pipe", line.unknown.key)
    for a, b in pairwise(e for e in flow.elements if e.part.kind != "joint"):
        if a.part.kind == b.part.kind == "pipe" and _differ(a.bore.area, b.bore.area):
            yield _warning("change-without-loss", b.part.place)
    for pump in line.of_kind("pump"):
        if pump.has("power") and not pump.has("efficiency"):
            yield _note("no_efficiency", pump.at("power"))


def _about_ends(flow: Flow) -> Iterator[Remark]:
    line = flow.line
    level = [end for end in line.ends if math.isnan(layout.end_elevation(line, end))]
    if len(level) == 2:
        yield _note("level")
    elif level:
        yield _note("datum", level[0].at("elevation"), "value-assumed")
    for end, at_end, i in zip(line.ends, (flow.inlet, flow.outlet), (0, -1), strict=True):
        is_alone = sum(other.has(*PRESSURE_KEYS) and other.get("pressure") != 0 for other in line.ends) == 1
        if (
            is_alone
            and abs(end.get("pressure") / ATMOSPHERE - 1) < 1e-3
            and end.place not in line.unknown.places
        ):
            yield _note("gauge", end.at("pressure"), "value-assumed")
        if "reservoir" in end.flags:
            continue
        if not end.has(*PRESSURE_KEYS) and not line.top.has("pressure_drop"):
            yield _note("open_end", end.at("pressure"), "value-assumed")
        in_pipe = flow.speed(layout.own_bore(layout.end_conduit(line, end)))
        if at_end.velocity and abs(at_end.velocity / (in_pipe or math.nan) - 1) > _TOLERANCE:
            yield _note("own_velocity", end.at("velocity"), "values-disagree", velocity=in_pipe)
        beside = flow.elements[i] if flow.elements else None
        if beside and not end.has("velocity", *BORE_KEYS) and _differ(beside.velocity, at_end.velocity):
            yield _note("pipe_section", end.place)
    kinetic = abs(flow.outlet.kinetic_head - flow.inlet.kinetic_head)
    is_laminar = {element.regime for element in flow.elements} - {None} == {"laminar"}
    if is_laminar and not any(part.has("alpha") for part in line.parts) and kinetic > 0.005 * flow.head_loss:
        yield _note("laminar_alpha", "alpha", "value-assumed")


def _about_friction(element: ElementFlow) -> Iterator[Remark]:
    place, reynolds, f = element.part.place, element.reynolds, element.friction_factor
    if element.part.kind != "pipe":
        return
    if element.regime == "transition":
        yield _warning("transition", place, reynolds=reynolds)
    if element.law != "laminar" and element.relative_roughness > CHART_ROUGHNESS:
        yield _warning("beyond-chart", place, roughness=element.relative_roughness)
    if element.law == "fully_rough" and element.regime:
        by_law = physics.friction_factor(reynolds, element.relative_roughness)
        if abs(by_law / f - 1) > _TOLERANCE:
            yield _warning("not-fully-rough", place, reynolds=reynolds, f=by_law, change=by_law / f - 1)
    if element.law == "laminar" and element.regime:
        if element.bore.sides:
            yield _note("laminar_duct", place, constant=f * reynolds)
        entrance = physics.entrance_length(reynolds, element.bore.diameter)
        if entrance > 0.5 * element.part.get("length"):
            yield _warning("developing-flow", place, length=entrance)


def _about_fitting(flow: Flow, index: int, element: ElementFlow) -> Iterator[Remark]:
    part = element.part
    if element.change:
        if part.words.get("source", element.law) != element.law:
            yield _note("other_source", part.at("source"), "value-assumed", source=part.words["source"])
        source = Message(f"solve.sources.{element.law}")
        yield _note(
            "change", part.place, change=Message(f"solve.kinds.{element.change}"), k=element.k, source=source
        )
    elif part.kind == "fitting" and part.has("k", "equivalent_length") and not part.has(*BORE_KEYS):
        areas = [layout.own_bore(conduit).area for conduit in layout.beside(flow.line, index)]
        if areas and _differ(areas[0], areas[-1]):
            yield _note("narrower", part.place)


def _about_joints(flow: Flow, joints: list[Joint]) -> Iterator[Remark]:
    pressures = [p for joint in joints if math.isfinite(p := joint.pressure_head * flow.specific_weight)]
    if pressures and min(pressures) < -ATMOSPHERE:
        yield _warning("below-vacuum", pressure=min(pressures) / 1000)
    elif pressures and flow.density < _GAS_DENSITY:
        change = (max(pressures) - min(pressures)) / (ATMOSPHERE + max(pressures))
        if change > 0.1:
            yield _warning("compressible", change=change)
