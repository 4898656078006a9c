"""The water, the constants, the stated uncertainties and the report's details."""

import re
import statistics
from dataclasses import replace
from typing import Any

from labreduce._experiment.instruments import DEFAULTS
from labreduce._experiment.model import Details, Uncertainty
from labreduce._intake.assembly.amounts import Amount
from labreduce._intake.assembly.columns import Columns
from labreduce._intake.assembly.sources import SET, SHEET, Sources
from labreduce._intake.search.entries import Entry
from labreduce._intake.search.page import Series
from labreduce._locale import Message
from labreduce.physics._water import density_formula, viscosity_formula

_TABLE_SLACK = {
    "density": 0.01,
    "viscosity": 0.1,
}  # how far from ours a table's value may be without a warning
_DRIFT = 15.0  # °C; no bench warms more than this in one session
_YES = {"sim", "s", "yes", "y", "true", "verdadeiro", "1", "on"}
_NO = {"não", "nao", "n", "no", "false", "falso", "0", "off"}


def _own_temperatures(columns: Columns, column: Series) -> list[Amount | None]:
    """Return a temperature for each run. A blank takes the one above it, or the first given."""
    columns.convert([column])
    read = [columns.optional(column, k) for k in range(len(columns.positions))]
    given = [amount for amount in read if amount]
    if not given:
        return []
    coldest, warmest = min(given, key=lambda a: a.value), max(given, key=lambda a: a.value)
    if warmest.value - coldest.value > _DRIFT:
        columns.reader.clash(coldest, warmest, "conflict", about=Message("quantities.temperature"))
    if warmest.value != coldest.value and None in read:
        columns.reader.note("temperature_carried")
    last, filled = given[0], []
    for amount in read:
        last = amount or last
        filled.append(last)
    return list(filled)


def _compare_with_single(sources: Sources, own: list[Amount]) -> None:
    """Warn where a single temperature is neither the first nor the mean of those of the runs."""
    mean = statistics.fmean(amount.value for amount in own)
    for _, series in sources.facts:
        single = sources.reader.aside(series)[0] if series.name == "temperature" else None
        if single and abs(single.value - mean) > 0.5:
            sources.compare(own[0], series, Message("quantities.temperature"))


def temperatures(columns: Columns, sources: Sources) -> tuple[float | None, list[float | None]]:
    """Return the one temperature, or else each run's own."""
    reader, none = columns.reader, [None] * len(columns.positions)
    column = next(iter(columns.table.named("temperature")), None)
    overruled = any(source == SET and series.name == "temperature" for source, series in sources.facts)
    own = _own_temperatures(columns, column) if column and not overruled else []
    if len({amount.value for amount in own if amount}) > 1:
        _compare_with_single(sources, [amount for amount in own if amount])
        return None, [
            reader.use(a, "temperature", run) if a else None
            for a, run in zip(own, columns.positions, strict=True)
        ]
    if column and own and own[0]:  # the same in every run, and so one reading
        sources.facts.insert(0, (SHEET, replace(column, cells=[own[0].entry], unit=own[0].unit)))
    facts = sources.settle("temperature") or sources.settle("initial_temperature", "final_temperature")
    amounts = [fact.amount for fact in facts if fact.amount]
    if column and overruled and amounts:
        sources.compare(amounts[0], column, Message("quantities.temperature"))
    if len(amounts) > 1:
        reader.note("temperature_mean")
    if (
        not facts
        and not column
        and not (sources.has("density") and sources.has("viscosity", "kinematic_viscosity"))
    ):
        reader.problem(sources.blank_place("temperature"), "missing.temperature")
    return statistics.fmean(reader.use(a, "temperature") for a in amounts) if amounts else None, list(none)


def _table_value(sources: Sources, name: str) -> Amount | None:
    """Return ρ or μ, unless it differs from run to run and so is the group's own calculation."""
    calculated = [s for _, s in sources.facts if s.name == name and len({cell.text for cell in s.cells}) > 1]
    sources.facts = [(source, series) for source, series in sources.facts if series not in calculated]
    return sources.one(name)


def water(sources: Sources, celsius: float | None) -> dict[str, float]:
    """Return the density and the viscosity that the student gives, if any."""
    reader = sources.reader
    ours = {
        "density": density_formula(20.0 if celsius is None else celsius),
        "viscosity": viscosity_formula(celsius or 0.0),
    }
    given = {name: amount for name in ours if (amount := _table_value(sources, name))}
    if not sources.has("viscosity") and (kinematic := _table_value(sources, "kinematic_viscosity")):
        density = given["density"].value if "density" in given else ours["density"]
        given["viscosity"] = replace(kinematic, value=kinematic.value * density)
    for name, amount in given.items():
        if celsius is not None and abs(amount.value / ours[name] - 1) > _TABLE_SLACK[name]:
            values = {"typed": amount.shown, "ratio": amount.value / ours[name], "celsius": celsius}
            reader.warn(
                "values-disagree",
                amount.entry.place,
                "unlike_water",
                quantity=Message(f"quantities.{name}"),
                **values,
            )
    if celsius is None and len(given) < 2 and not reader.problems:
        reader.problem(sources.blank_place("temperature"), "missing.temperature")
    return {name: reader.use(amount, name) for name, amount in given.items()}


def constants(sources: Sources) -> dict[str, Any]:
    """Return the optional fields of `Experiment` that are plain numbers."""
    found = {}
    for name in ("gravity", "alpha", "literature_k", "tank_capacity"):
        if amount := sources.one(name, strict=name != "literature_k"):
            in_kg = (
                replace(amount, value=amount.value * density_formula(20.0))
                if amount.dimension == "volume"
                else amount
            )
            found[name] = sources.reader.use(in_kg, name)
    return found


def uncertainties(sources: Sources, used: set[str]) -> dict[str, Uncertainty]:
    """Return the stated uncertainty of each instrument in `used`. Of several, the largest counts."""
    reader, stated = sources.reader, {}
    # A column of them that changes from run to run was propagated by the group.
    sources.facts = [
        (n, s) for n, s in sources.facts if s.name[:2] != "u_" or len({c.text for c in s.cells}) == 1
    ]
    for instrument in filter(used.__contains__, DEFAULTS):
        facts = sources.settle(f"u_{instrument}", strict=False)
        amounts = [
            fact.amount for fact in facts if fact.amount and fact.source == min(f.source for f in facts)
        ]
        typed = reader.spreads.get("head" if instrument == "pressure" else instrument, [])
        typed = [
            a
            for a in typed
            if instrument not in ("head", "pressure")
            or (a.dimension == "pressure") == (instrument == "pressure")
        ]
        amounts = amounts or [replace(amount, value=abs(amount.u or 0.0)) for amount in typed]
        if amounts:
            largest = max(amounts, key=lambda amount: amount.value)
            stated[instrument] = Uncertainty(
                reader.use(largest, f"u_{instrument}"), largest.dimension == "ratio"
            )
    return stated


def _switch(sources: Sources, name: str, default: bool) -> bool:
    cells: list[Entry] = [
        c for layout in sources.layouts for s in layout.details if s.name == name for c in s.cells
    ]
    for cell in cells:
        if cell.text.casefold() not in _YES | _NO:
            sources.reader.problem(cell.place, "yes_or_no", typed=cell.text[:40])
    # An instructor's "no", in the template or in the bench file, is not undone by another source.
    return any(cell.text.casefold() in (_NO if default else _YES) for cell in cells) != default


def details(sources: Sources, lang: str | None) -> dict[str, Any]:
    """Return the fields of `Experiment` that are text or settings."""
    first = {
        name: "".join(sources.texts(name)[:1])
        for name in ("course", "group", "date", "bench", "literature_source")
    }
    if lang == "pt" and re.fullmatch(r"\d{4}-\d\d-\d\d", first["date"]):
        first["date"] = "/".join(reversed(first["date"].split("-")))
    names = [
        name.strip()
        for cell in sources.texts("members")
        for name in re.split(r"[;\n]" if ";" in cell else r"[,\n]", cell)
    ]
    return {
        "literature_source": first.pop("literature_source"),
        "details": Details(names=tuple(filter(None, names)), **first),
        "commentary": _switch(sources, "commentary", True),
        "simulated": _switch(sources, "simulated", False),
    }
