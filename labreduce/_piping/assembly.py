"""The parts of a file, put together as a line: shared values, the one unknown, and what is assumed."""

from collections.abc import Iterator
from dataclasses import replace

from labreduce._locale import Message
from labreduce._piping.fluid import fluid_density, is_water
from labreduce._piping.model import (
    BORE_KEYS,
    COURSE_GRAVITY,
    DENSITY_KEYS,
    FRICTION_KEYS,
    RANGES,
    VISCOSITY_KEYS,
    WALL_KEYS,
    Line,
    Part,
    Remark,
    Unknown,
)
from labreduce.errors import InputError, Problem, refusal

ROOM_TEMPERATURE = 20.0

_PIPE_WALL = tuple(key for key in FRICTION_KEYS if key != "head_loss")
#: What may be "?" in several elements at once, these being lengths of one pipe.
_SHARED = (*BORE_KEYS, *_PIPE_WALL)


def assemble(parts: list[Part], unknowns: list[Unknown], remarks: list[Remark]) -> Line:
    """Return the line that freshly read parts make. Their values are completed in place."""
    parts = [_as_change(part) for part in parts]
    top, fluid = parts[:2]
    unknown = _one_unknown(parts, unknowns)
    notes = list(remarks)
    if len(unknown.places) > 1:
        notes.append(Remark(Message("solve.notes.shared", key=unknown.key)))
    if top.has("head_loss") and not any(part.kind in ("pipe", "fitting", "change") for part in parts):
        parts.append(Part("fitting", "line", {"head_loss": top.values.pop("head_loss")}))
        unknown = replace(unknown, places=("line",)) if unknown.key == "head_loss" else unknown
    unknown = _hand_down(parts, unknown)
    if (
        unknown.key == "viscosity"
        and not fluid.has(*DENSITY_KEYS, "kinematic_viscosity")
        and not is_water(fluid)
    ):
        fluid.values["kinematic_viscosity"] = fluid.values.pop("viscosity")
        unknown = Unknown("kinematic_viscosity", unknown.places)
        notes.append(Remark(Message("solve.notes.kinematic"), "fluid.viscosity", "value-assumed"))
    line = Line(tuple(parts), unknown)
    if problems := list(_contradictions(line)):
        raise InputError(problems)
    return replace(line, remarks=(*notes, *_assumptions(line)))


def _as_change(part: Part) -> Part:
    """Return a fitting as a sudden change of diameter, if it is one and has no loss of its own."""
    is_sudden = "change" in part.words or "sudden" in part.flags
    return (
        replace(part, kind="change")
        if is_sudden and not part.has("k", "equivalent_length", "head_loss")
        else part
    )


def _one_unknown(parts: list[Part], unknowns: list[Unknown]) -> Unknown:
    if not unknowns:
        raise refusal("solve.read.no_unknown")
    first = unknowns[0]
    if len(unknowns) > 1 and (first.key not in _SHARED or any(u.key != first.key for u in unknowns)):
        places = [part.at(u.key) for u in unknowns for part in parts if part.place in u.places]
        raise refusal("solve.read.many_unknowns", places=places)
    return replace(first, places=tuple(u.places[0] for u in unknowns))


def _hand_down(parts: list[Part], unknown: Unknown) -> Unknown:
    """Give the bore and the wall at the top of the file to the pipes that have none."""
    top = parts[0]
    pipes = [part for part in parts if part.kind == "pipe"]
    others = [p for p in parts if p.kind in ("fitting", "inlet", "outlet") and "reservoir" not in p.flags]
    for keys, takers in ((BORE_KEYS, pipes or others), (_PIPE_WALL, pipes)):
        shared = {key: top.values.pop(key) for key in keys if key in top.values}
        heirs = [part for part in takers if not part.has(*keys)]
        if shared and not heirs:
            raise refusal("solve.read.unused", place=next(iter(shared)))
        for part in heirs:
            part.values.update(shared)
        if unknown.key in shared and top.place in unknown.places:
            unknown = replace(unknown, places=(*filter(None, unknown.places), *(p.place for p in heirs)))
    for pipe in pipes:
        pipe.flags.update(top.flags)
    return unknown


def _problem(key: str, place: str | None = None, **values: object) -> Problem:
    return Problem(Message(f"solve.read.{key}", **values), place)


def _leans_on_water(fluid: Part) -> bool:
    return is_water(fluid) and not (fluid.has(*DENSITY_KEYS) and fluid.has(*VISCOSITY_KEYS))


def _contradictions(line: Line) -> Iterator[Problem]:
    if not line.elements and not line.has_heads:
        yield _problem("no_elements")
    for part in line.parts:
        yield from _contradictions_in(part)
    celsius, (_, low, high, _) = line.fluid.get("temperature"), RANGES["temperature"]
    if _leans_on_water(line.fluid) and (celsius < low or celsius > high):
        yield _problem("water_range", "fluid.temperature", low=low, high=high)


def _contradictions_in(part: Part) -> Iterator[Problem]:
    for given, absent in (("width", "height"), ("height", "width"), ("volume", "time"), ("time", "volume")):
        if part.has(given) and not part.has(absent):
            yield _problem("half_pair", part.at(absent), given=given)
    losses = ("k", "equivalent_length", "head_loss") if part.kind == "fitting" else ()
    for keys in (("diameter", "side", "width"), WALL_KEYS, losses):
        if len(rivals := [key for key in keys if part.has(key)]) > 1:
            yield _problem("twice", part.at(rivals[1]), other=rivals[0])
    if part.kind == "change" and part.has(*BORE_KEYS, *FRICTION_KEYS, "count"):
        yield _problem("change_bore", part.place)
    if "reservoir" in part.flags and (part.has(*BORE_KEYS) or part.get("velocity", 0) != 0):
        yield _problem("moving_reservoir", part.place)
    if part.get("roughness") > RANGES["relative_roughness"].high * part.get("diameter"):
        yield Problem(Message("solve.missing.too_rough"), part.at("roughness"))
    is_smooth = not any(part.get(key, 0) for key in FRICTION_KEYS)
    if part.kind == "pipe" and "fully_rough" in part.flags and is_smooth:
        yield _problem("rough_needs_roughness", part.at("roughness"))


def _assumptions(line: Line) -> Iterator[Remark]:
    fluid = line.fluid
    if not line.top.has("g"):
        yield Remark(Message("solve.notes.gravity", value=COURSE_GRAVITY))
    if "assumed" in fluid.flags:
        yield Remark(Message("solve.notes.water_column"), "fluid", "value-assumed")
    elif _leans_on_water(fluid):
        if not fluid.has("temperature"):
            fluid.values["temperature"] = ROOM_TEMPERATURE
            yield Remark(Message("solve.notes.room", value=ROOM_TEMPERATURE), "fluid", "value-assumed")
        elif "name" not in fluid.words and fluid_density(fluid, line.gravity) > 0:
            yield Remark(Message("solve.notes.water", value=fluid.get("temperature")))
