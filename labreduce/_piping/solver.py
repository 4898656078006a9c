"""Finding the unknown: every root, the one to give, or the reason why there is none."""

import math
from dataclasses import replace
from typing import NamedTuple

from labreduce._locale import Message
from labreduce._piping import layout, remarks
from labreduce._piping.equation import Equation, choose_equation
from labreduce._piping.flow import Flow
from labreduce._piping.iteration import hand_iteration
from labreduce._piping.joints import trace_joints
from labreduce._piping.model import (
    FLOW_KEYS,
    PRESSURE_KEYS,
    PUMP_KEYS,
    RANGES,
    Line,
    Remark,
    Unknown,
    amount,
    name_of,
)
from labreduce._piping.roots import Search, grid, search
from labreduce._piping.solution import CommercialBore, Solution
from labreduce.errors import InputError, Problem, refusal
from labreduce.physics._flow import LAMINAR_LIMIT

#: Keys in which the balance is linear, so that the impossible value which would meet it can be told.
_LINEAR = (
    "length",
    "equivalent_length",
    "k",
    "friction_factor",
    "head_loss",
    "head_loss_gradient",
    *PUMP_KEYS,
    "efficiency",
)
_ROUNDING = 1e-11


class Root(NamedTuple):
    value: float
    flow: Flow
    equation: Equation


def solve_line(line: Line) -> Solution:
    equation = choose_equation(line)
    best, *others = _find(equation)
    flow = best.flow
    if problems := list(remarks.objections(flow, best.equation.repeat)):
        raise InputError(problems)
    told = list(line.remarks)
    if _floats_free(flow) and equation.repeat is not None:
        flow = Flow(flow.line.setting("pressure_head", ["inlet"], -flow.spare_head), sign=flow.sign)
        told.append(Remark(Message("solve.notes.relative_heads")))
    joints = trace_joints(flow)
    told += remarks.about(flow, joints, by_energy=equation.repeat is None)
    for other in others:
        values = {"value": amount(line.unknown.key, other.value), "state": remarks.state(other.flow)}
        told.append(Remark(Message("solve.warnings.other_solution", **values), code="other-solution"))
    commercial = _commercial(best, told)
    return Solution(
        name=line.unknown.key,
        value=best.value,
        flow=flow,
        by_energy=equation.repeat is None,
        joints=joints,
        iteration=hand_iteration(best.equation, best.value),
        others=[(other.value, other.flow) for other in others],
        commercial=commercial,
        remarks=told,
    )


def _floats_free(flow: Flow) -> bool:
    """Say whether the line is only a stretch of pipe, whose heads may be counted from its outlet."""
    line = flow.line
    is_tied = line.has_heads or line.of_kind("pump") or any("reservoir" in end.flags for end in line.ends)
    return not is_tied and not layout.stated_elevations(line) and math.isfinite(flow.spare_head)


def _points(equation: Equation) -> list[float]:
    line = equation.line
    is_straight = line.unknown.key in (*_LINEAR, *PRESSURE_KEYS, "pressure_drop", "elevation")
    points = grid(*RANGES[line.unknown.key][1:], per_decade=0.5 if is_straight else 4)
    is_one_way = line.of_kind("pump") or line.top.words.get("direction", "unknown") != "unknown"
    return [x for x in points if x >= 0] if line.unknown.key in FLOW_KEYS and is_one_way else points


def _roots(equation: Equation) -> tuple[list[Root], Search]:
    line = equation.line
    found = search(equation, _points(equation))
    residuals = [s.residual for s in found.samples if s.x > 0]
    if max(residuals) - min(residuals) <= _ROUNDING * max(map(abs, residuals)):
        is_laminar = any(element.law == "laminar" for element in equation.flow(1e-9).elements)
        sentence = "laminar_wall" if "roughness" in line.unknown.key and is_laminar else "independent"
        raise refusal(f"solve.none.{sentence}", place=line.unknown_place, name=name_of(line.unknown.key))
    # A root at zero, as a smooth pipe's roughness is, may be missed or blurred by rounding.
    at_zero = next((s.residual for s in found.samples if s.x == 0), math.inf)
    values = found.roots
    if abs(at_zero) < _ROUNDING and abs(at_zero) < _ROUNDING * (equation.flow(0.0).head_loss or 1e-3):
        edge = next((s.x for s in found.samples if s.x > 0 and abs(s.residual) > 100 * _ROUNDING), math.inf)
        values = [0.0, *(x for x in values if abs(x) > edge)]
    return [Root(x, equation.flow(x), equation) for x in values], found


def _find(equation: Equation) -> list[Root]:
    """Return every root, the likeliest first."""
    line = equation.line
    direction = line.top.words.get("direction")
    equation = replace(equation, sign=-1 if direction == "reverse" else 1)
    roots, found = _roots(equation)
    may_turn = line.unknown.key not in FLOW_KEYS and not line.of_kind("pump") and equation.repeat is None
    turned: list[Root] = []
    if may_turn and (not roots or direction == "unknown"):
        turned = _roots(replace(equation, sign=-equation.sign))[0]
        # A velocity is a speed, and says nothing of direction. A flow rate goes from inlet to outlet.
        is_speed = not line.top.has("flow_rate", "mass_flow", "volume") and all(
            r.flow.direction < 0 for r in turned
        )
        if direction == "unknown" or (direction is None and is_speed and not found.jumps):
            roots += turned
    if not roots:
        raise InputError(
            [Problem(reason, line.unknown_place) for reason in _why_not(equation, found, turned)]
        )
    best, *others = sorted(roots, key=_unlikeliness)
    return [best, *(root for root in others if not remarks.is_too_fast(root.flow))]


def _unlikeliness(root: Root) -> tuple[float, ...]:
    flow = root.flow
    regimes = {element.regime for element in flow.elements if element.follows_reynolds}
    expected = "laminar" if max(flow.inlet.alpha, flow.outlet.alpha) > 1.5 else "turbulent"
    return (
        remarks.is_too_fast(flow),
        any(remarks.objections(flow, root.equation.repeat)),
        "transition" in regimes,
        abs(flow.flow_rate) if flow.line.unknown.key in FLOW_KEYS else 0,
        flow.direction < 0,
        expected not in regimes,
    )


def _why_not(equation: Equation, found: Search, turned: list[Root]) -> list[Message]:
    key = equation.line.unknown.key
    name = name_of(key)
    for x in found.jumps:
        if any(abs(element.reynolds - LAMINAR_LIMIT) < 1 for element in equation.flow(x).elements):
            return [Message("solve.none.gap", name=name, value=amount(key, x))]
    first, last = found.samples[0], found.samples[-1]
    closest = min((s for s in found.samples if s.x >= 0), key=lambda s: abs(s.residual))
    if key in _LINEAR:
        x = first.x - first.residual * (last.x - first.x) / (last.residual - first.residual)
        sentence = "no_pump" if key in PUMP_KEYS and x < 0 else "would_be"
        reason = Message(f"solve.none.{sentence}", name=name, value=amount(key, x))
    elif equation.repeat is not None:
        reason = Message("solve.none.generic", name=name)
    else:
        is_short = closest.residual * equation.flow(closest.x).direction < 0
        sentence = "spare" if not is_short else "smooth" if "roughness" in key else "short"
        reason = Message(f"solve.none.{sentence}", name=name, head=abs(closest.residual))
    return [reason, *(Message("solve.none.turned", value=amount(key, root.value)) for root in turned[:1])]


def _commercial(root: Root, told: list[Remark]) -> CommercialBore | None:
    """Return the next bore up with what it gives, or add to `told` why there is none."""
    line = root.equation.line
    if not line.commercial_diameters:
        return None
    if line.unknown.key != "diameter":
        told.append(Remark(Message("solve.notes.bores_unused"), "commercial_diameters"))
        return None
    bore = next((d for d in line.commercial_diameters if d >= root.value * (1 - 1e-9)), None)
    if bore is None:
        message = Message("solve.warnings.no_bore", largest=line.commercial_diameters[-1] * 1000)
        told.append(Remark(message, "commercial_diameters", "no-commercial-bore"))
        return None
    if root.equation.repeat is not None or not line.top.has("flow_rate"):
        return CommercialBore(bore, math.nan, math.nan)
    throttled = root.equation.flow(bore)
    opened = replace(root.equation, line=replace(line.trying(bore), unknown=Unknown("flow_rate", ("",))))
    stated = line.top.get("flow_rate")
    flows = search(opened, sorted(stated * factor for factor in grid(0.5, 1e4))).roots
    return CommercialBore(
        bore, throttled.spare_head * throttled.direction, min(map(abs, flows), default=math.nan)
    )
