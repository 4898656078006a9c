"""A solution in words and tables: the answer, then the working that a student would show."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from labreduce._locale import Message, text
from labreduce._locale.numbers import number
from labreduce._piping.iteration import FIRST_GUESS, ITERATED
from labreduce._piping.joints import Joint
from labreduce._piping.model import RANGES, amount, name_of, si_unit
from labreduce._piping.solution import Solution, element_state, fluid_state, joint_state
from labreduce._units import find_unit

_ALSO_IN = {
    "flow_rate": ["L/s"],
    "pressure": ["kPa", "mca"],
    "pressure_drop": ["kPa", "mca"],
    "efficiency": ["%"],
    **{key: ["mm"] for key in ("diameter", "side", "width", "height", "roughness")},
    **{key: ["kW", "cv"] for key in ("power", "hydraulic_power", "shaft_power")},
}
_SYMBOLS = {"density": "ρ", "specific_weight": "γ", "viscosity": "μ", "kinematic_viscosity": "ν"}
_ELEMENT_COLUMNS = (
    "length",
    "equivalent_length",
    "diameter",
    "velocity",
    "reynolds",
    "regime",
    "relative_roughness",
    "friction_factor",
    "k",
    "head_loss",
)
_JOINT_COLUMNS = (
    "distance",
    "elevation",
    "velocity",
    "energy_head",
    "piezometric_head",
    "pressure_head",
    "pressure",
)


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


def answer(solution: Solution, lang: str) -> str:
    """Return "Flow rate = 0.037612 m³/s (37.612 L/s)"."""
    key, line = solution.name, solution.flow.line
    units = [line.unknown.unit] if line.unknown.unit else []
    units = units or [(n, u) for n in _ALSO_IN.get(key, ()) if (u := find_unit(n, RANGES[key].dimension))]
    values = {n: (solution.value - u.offset) / (u.to_si(1, line.gravity) - u.offset) for n, u in units}
    others = "; ".join(f"{number(value, lang, '.5g')} {name}" for name, value in values.items())
    if key == "power":
        has_efficiency = any(
            pump.has("efficiency") for pump in line.parts if pump.place in line.unknown.places
        )
        key = "shaft_power" if has_efficiency else "hydraulic_power"
    name = name_of(key).render(lang)
    return (
        f"{name[0].upper()}{name[1:]} = {amount(key, solution.value).render(lang)}"
        + f" ({others})" * bool(others)
    )


def working(solution: Solution, lang: str) -> Iterator[list[str] | Table]:
    """Yield paragraphs, as lists of lines, and tables."""
    flow = solution.flow
    title = flow.line.top.words.get("name")
    yield [*([title] if title else []), *_headline(solution, lang)]
    yield [text(lang, "solve.out.data", data="; ".join(_data(solution, lang)))]
    states = [element_state(flow, element) for element in flow.elements]
    rows = [
        (element_label(solution, i, lang), state)
        for i, state in enumerate(states)
        if state["kind"] not in ("pump", "joint")
    ]
    if rows:
        yield _table("elements", _ELEMENT_COLUMNS, rows, lang)
    if details := list(_details(solution, states, lang)):
        yield details
    if solution.joints:
        yield from _joints(solution, lang)
    yield from _iteration(solution, lang)


def element_label(solution: Solution, index: int, lang: str) -> str:
    element = solution.flow.elements[index]
    part = element.part
    name = part.words.get("name") or text(lang, f"solve.kinds.{element.change or part.kind}")
    return f"{index + 1} {name[:30]}" + f" ×{part.get('count', 1):.0f}" * (part.get("count", 1) != 1)


def _headline(solution: Solution, lang: str) -> Iterator[str]:
    flow = solution.flow
    yield answer(solution, lang)
    if flow.direction < 0:
        yield text(lang, "solve.out.reverse")
    if any(element.regime == "transition" for element in flow.elements if element.follows_reynolds):
        yield text(lang, "solve.out.uncertain")
    if solution.others:
        values = [amount(solution.name, value) for value, _ in solution.others]
        yield text(lang, "solve.out.others", values=values, count=len(values))
    if bore := solution.commercial:
        yield text(lang, "solve.out.commercial", diameter=bore.diameter * 1000)
        if math.isfinite(bore.flow_rate):
            yield text(lang, "solve.out.commercial_gives", head=bore.spare_head, flow=bore.flow_rate)


def _data(solution: Solution, lang: str) -> Iterator[str]:
    flow = solution.flow
    values = {"Q": ("flow_rate", abs(flow.flow_rate)), "g": ("g", flow.gravity)}
    alphas = (flow.inlet.alpha, flow.outlet.alpha)
    for symbol, alpha in zip(("α1", "α2"), alphas, strict=True):
        values["α" if alphas[0] == alphas[1] else symbol] = ("alpha", alpha)
    values |= {_SYMBOLS[key]: (key, value) for key, value in fluid_state(flow).items()}
    for symbol, (key, value) in values.items():
        if math.isfinite(value):
            yield f"{symbol} = {amount(key, value).render(lang)}"


def _cell(value: Any, lang: str) -> str:
    if isinstance(value, str):
        return text(lang, f"solve.regimes.{value}")
    if value is None or not math.isfinite(value):
        return "-"
    return number(value, lang, ".0f" if 1e5 <= abs(value) < 1e7 else ".5g")


def _table(name: str, keys: tuple[str, ...], rows: list[tuple[str, dict[str, Any]]], lang: str) -> Table:
    """Return a table of states, without the columns that would be empty."""
    shown = [key for key in keys if any(_cell(state[key], lang) != "-" for _, state in rows)]
    return Table(
        text(lang, f"solve.out.{name}"),
        ["", *(text(lang, f"solve.columns.{key}") for key in shown)],
        [[label, *(_cell(state[key], lang) for key in shown)] for label, state in rows],
    )


def _details(solution: Solution, states: list[dict[str, Any]], lang: str) -> Iterator[str]:
    flow = solution.flow
    if flow.head_loss > 0:
        yield text(lang, "solve.out.total", head=flow.head_loss)
    for i, (element, state) in enumerate(zip(flow.elements, states, strict=True)):
        told = []
        if element.part.kind == "pump":
            told.append(Message("solve.out.pump_head", head=element.pump_head))
            for key in ("hydraulic_power", "shaft_power"):
                if math.isfinite(state[key]):
                    told.append(
                        Message(f"solve.out.{key}", power=state[key] / 1000, share=state["efficiency"] * 100)
                    )
        if element.part.kind == "pipe" and math.isfinite(element.friction_factor):
            told.append(
                Message(f"solve.laws.{element.law}", constant=element.friction_factor * element.reynolds)
            )
            if element.bore.sides:
                told.append(Message("solve.out.duct", area=element.bore.area))
            if math.isnan(element.relative_roughness) and math.isfinite(state["roughness"]):
                told.append(Message("solve.out.implied", roughness=state["roughness"]))
            if element.regime:
                told.append(Message("solve.out.entrance", length=state["entrance_length"]))
        if told:
            yield f"{element_label(solution, i, lang)}: {'; '.join(m.render(lang) for m in told)}."


def _joint_label(solution: Solution, joint: Joint, lang: str) -> str:
    if joint.element is None:
        end = solution.flow.line.ends[joint.place == "outlet"]
        return text(lang, f"solve.places.{joint.place}{'_surface' * ('reservoir' in end.flags)}")
    label = element_label(solution, joint.element - 1, lang)
    return text(lang, f"solve.places.{joint.place}", element=label) + " *" * joint.is_interpolated


def _joints(solution: Solution, lang: str) -> Iterator[list[str] | Table]:
    flow = solution.flow
    rows = [(_joint_label(solution, joint, lang), joint_state(flow, joint)) for joint in solution.joints]
    for _, state in rows:
        state["pressure"] = state["pressure"] / 1000 if flow.density > 0 else None
    yield _table("joints", _JOINT_COLUMNS, rows, lang)
    lines = []
    if any(joint.is_interpolated for joint in solution.joints):
        lines.append(text(lang, "solve.out.interpolated"))
    if any(math.isnan(joint.elevation) for joint in solution.joints):
        lines.append(text(lang, "solve.out.no_elevation"))
    first, last = (flow.inlet, flow.outlet)[:: flow.direction]
    sentence = (
        "balance_pump"
        if flow.line.of_kind("pump")
        else "balance_reverse"
        if flow.direction < 0
        else "balance"
    )
    heads = {
        "first": first.energy_head,
        "last": last.energy_head,
        "pump": flow.pump_head,
        "loss": flow.head_loss,
    }
    yield [*lines, text(lang, f"solve.out.{sentence}", **heads)]


def _iteration(solution: Solution, lang: str) -> Iterator[list[str] | Table]:
    laws = {element.law for element in solution.flow.elements}
    if not solution.iteration:
        if solution.name in ITERATED and solution.by_energy and solution.value and "colebrook" not in laws:
            yield [text(lang, "solve.out.direct_laminar" if "laminar" in laws else "solve.out.direct_fixed")]
        return
    rows = []
    for n, step in enumerate(solution.iteration, 1):
        # Lengths of one pipe go through the same numbers, and are shown once.
        alike = {(e.bore, str(e.relative_roughness)): i for i, e in reversed(step.found.items())}
        for i in sorted(alike.values()):
            e, is_first = step.found[i], i == min(alike.values())
            cells = (
                step.assumed[i],
                step.value,
                e.velocity,
                e.reynolds,
                e.relative_roughness,
                e.friction_factor,
            )
            label = str(n) * is_first + f"  ({element_label(solution, i, lang)})" * (len(alike) > 1)
            rows.append(
                [label if is_first else " " * len(str(n)) + label, *(_cell(cell, lang) for cell in cells)]
            )
    unknown = f"{name_of(solution.name).render(lang)} ({si_unit(solution.name)})"
    before, after = ("step", "assumed"), ("velocity", "reynolds", "relative_roughness", "new")
    header = [text(lang, f"solve.columns.{key}") for key in (*before, *after)]
    header.insert(len(before), unknown)
    yield Table(text(lang, "solve.out.iteration", guess=FIRST_GUESS), header, rows)
