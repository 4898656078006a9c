"""One attempt at turning cells into SI values, with all that it has to say."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from labreduce._experiment.model import Finding, Origin
from labreduce._intake.entries import Entry
from labreduce._intake.labels import fits
from labreduce._intake.page import Series
from labreduce._intake.vocabulary import Term
from labreduce._locale import Message
from labreduce._units import Numeral, Unit, find_unit, parse_numeral
from labreduce.errors import Problem
from labreduce.physics._flow import GRAVITY

_NO_UNIT = Unit((0, 0, 0, 0), 1.0)
_WATER = 1e4  # Pa per metre of head, near enough to check a pressure's range
_CLOCKS = ("minutes", "hours", "seconds")
_FIXES = ("mass", "time", "volume", "flow_rate", "velocity", "head", "diameter", "position", "temperature")

#: The name under which `--unit` gives each quantity's unit.
UNIT_NAMES = {
    **dict.fromkeys(("reading", "grade_line", "loss"), "head"),
    **dict.fromkeys(("initial_mass", "final_mass", "net_mass", "mass"), "mass"),
    **dict.fromkeys(("initial_time", "final_time", "mean_time", "time"), "time"),
    **dict.fromkeys(("initial_volume", "final_volume", "volume"), "volume"),
    **dict.fromkeys(("position", "singularity_position", "length"), "position"),
    **dict.fromkeys(("initial_temperature", "final_temperature"), "temperature"),
    "radius": "diameter",
}


def unit_name(term: Term) -> str:
    return UNIT_NAMES.get(term.name, term.name)


@dataclass(frozen=True)
class Amount:
    """A cell's value in SI."""

    value: float
    entry: Entry
    unit: str
    dimension: str
    step: float = 0.0  #: of the last digit typed
    u: float | None = None  #: what followed a ± in the cell or in its header


@dataclass(frozen=True)
class Doubt:
    """Cells that can be read in more than one way, which is decided for all of them at once."""

    entry: Entry  #: the first of them
    options: dict[str, Message]  #: how that cell reads each way, the usual way first
    misfits: dict[str, float]  #: in decades, from the cells around that are not in doubt


@dataclass
class Reader:
    """Converts series. `choices` settles doubts by their key; the rest take their usual reading."""

    units: Mapping[str, str]
    hints: Sequence[Series]  #: labels with a unit and no value, such as a note "readings in cm"
    choices: Mapping[str, str]
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    doubts: dict[str, Doubt] = field(default_factory=dict)
    spreads: dict[str, list[Amount]] = field(default_factory=dict)  #: amounts typed with a ±, by `unit_name`
    marks: set[str] = field(default_factory=set)  #: the decimal marks of the numbers that are not in doubt
    gravity: float = GRAVITY

    def problem(self, place: str | None, key: str, /, **values: Any) -> None:
        problem = Problem(Message(f"intake.{key}", **values), place)
        if problem not in self.problems:
            self.problems.append(problem)

    def warn(self, code: str, cell: str | None, key: str, /, **values: Any) -> None:
        finding = Finding(code, Message(f"intake.{key}", cell=cell, **values), cell=cell)
        if finding not in self.warnings:
            self.warnings.append(finding)

    def note(self, key: str, /, **values: Any) -> None:
        if (note := Message(f"intake.note.{key}", **values)) not in self.notes:
            self.notes.append(note)

    def use(self, amount: Amount, name: str, run: int | None = None, index: int | None = None) -> float:
        """Record where an input came from, and return its value."""
        entry = amount.entry
        self.origins.append(
            Origin(
                name=name,
                run=run,
                index=index,
                place=entry.place,
                typed=entry.text,
                unit=amount.unit,
                value=amount.value,
            )
        )
        return amount.value

    def _missing_unit(self, series: Series, family: Sequence[Series]) -> str | None:
        """Return the unit for a series that states none, and say where it is from."""
        term, head = series.label.term, series.head
        own = {cell.numeral.unit for cell in series.cells if cell.numeral and cell.numeral.unit}
        if given := self.units.get(term.name) or self.units.get(unit_name(term)):
            return given
        if term.dimensions == ("ratio",):
            return ""
        lenders = [(unit, series.head) for unit in own]
        lenders = lenders or [(other.unit, other.head) for other in family if other.unit]
        lenders = lenders or [
            (h.unit, h.head) for h in self.hints if h.unit and unit_name(h.label.term) == unit_name(term)
        ]
        lenders = [(unit, lender) for unit, lender in lenders if fits(unit, term)]
        if len({unit for unit, _ in lenders}) == 1:
            self.warn(
                "unit-assumed", lenders[0][1].place, "unit_lent", quantity=_name(term), unit=lenders[0][0]
            )
            return lenders[0][0]
        if lenders or series.label.caption.stray:
            key = "unit_unknown" if series.label.caption.stray else "unit_mixed"
            self.problem(head.place, key, label=head.text, unit=series.label.caption.stray, example=term.unit)
            return None
        first = next(other for other in family if not other.unit and other.label.term.unit == term.unit)
        self.warn(
            "unit-assumed",
            first.head.place,
            "unit_assumed",
            label=first.head.text,
            unit=term.unit,
            option=unit_name(term),
        )
        return term.unit

    def _scale(self, series: Series, unit: str, place: str) -> tuple[Unit, str] | None:
        term = series.label.term
        if unit == "%" and term.name.startswith("u_"):
            return Unit(_NO_UNIT.powers, 0.01), "ratio"
        for dimension in term.dimensions:
            if found := find_unit(unit, dimension) if unit else _NO_UNIT:
                return found, dimension
        self.problem(place, "unit_wrong", unit=unit, quantity=_name(term), example=term.unit or "-")
        return None

    def _options(self, series: Series, cell: Entry, unit: str) -> dict[str, Amount]:
        """Return the ways to read one cell. The only key of a sure reading is ""."""
        term, caption, numeral = series.label.term, series.label.caption, cell.numeral
        if cell.clock and "time" in term.dimensions:
            sure = len(cell.clock) == 1 and (not cell.typed or "seconds" not in cell.clock)
            return {
                "" if sure else key: Amount(seconds, cell, "s", "time", 0.01)
                for key, seconds in cell.clock.items()
            }
        if numeral is None or not (
            found := self._scale(series, numeral.unit or unit, (cell if numeral.unit else series.head).place)
        ):
            return {}
        scale, dimension = found
        size = scale.factor * self.gravity**scale.weighed
        typed_u = numeral.u if numeral.u is None else numeral.u * caption.scale * size

        def amount(number: float, power: float = caption.scale) -> Amount:
            value = number * power * size + (0 if term.name.startswith("u_") else scale.offset)
            return Amount(value, cell, numeral.unit or unit, dimension, numeral.step * power * size, typed_u)

        if not caption.scale_is_sure:
            return {"times": amount(numeral.value), "over": amount(numeral.value, 1 / caption.scale)}
        grouped = numeral.grouped if cell.typed else _grouped_by_mistake(numeral, size)
        if grouped is None:
            return {"": amount(numeral.value)}
        return {f"decimal{numeral.mark}": amount(numeral.value), f"thousands{numeral.mark}": amount(grouped)}

    def _decide(self, key: str, cells: list[tuple[Term, dict[str, Amount]]], sure: list[Amount]) -> str:
        """Return which reading the cells in one doubt take."""
        first = cells[0][1]
        shared = [way for way in first if all(way in options for _, options in cells)] or [next(iter(first))]
        fit = {
            way: sum(_is_possible(options[way], term) for term, options in cells if way in options)
            for way in shared
        }
        ways = [way for way in shared if fit[way] == max(fit.values())]
        sizes = [math.log10(abs(amount.value)) for amount in sure if amount.value]
        misfits = {
            way: abs(
                statistics.median(math.log10(abs(o[way].value) or 1e-9) for _, o in cells if way in o)
                - statistics.median(sizes)
            )
            if sizes
            else 0.0
            for way in ways
        }
        usual, entry = next(iter(first)), next(iter(first.values())).entry
        if usual.startswith("decimal") and usual in ways and misfits[usual] <= min(misfits.values()):
            if usual[-1] in _decimal_marks(sure) or not entry.typed:
                return usual  # its neighbours use the same decimal mark
        if ways != [usual] or (entry.clock and entry.typed):
            self.doubts[key] = Doubt(entry, {way: _described(way, first[way]) for way in ways}, misfits)
        return self.choices.get(key, ways[0])

    def convert(self, family: Sequence[Series]) -> list[list[Amount | None]]:
        """Return the values of series that belong together, such as all the piezometers.

        A cell that is blank or no number gives None; `require` says why.
        """
        ways: list[list[dict[str, Amount]]] = []
        for series in family:
            bare = any(cell.numeral and not cell.numeral.unit for cell in series.cells)
            unit = series.unit or (self._missing_unit(series, family) if bare else "")
            ways.append([{} if unit is None else self._options(series, cell, unit) for cell in series.cells])
            self._check_given_unit(series)
        sure = [options[""] for column in ways for options in column if "" in options]
        self.marks |= _decimal_marks(sure)
        in_doubt: dict[str, list[tuple[Term, dict[str, Amount]]]] = {}
        for series, column in zip(family, ways, strict=True):
            for options in column:
                if options and "" not in options:
                    in_doubt.setdefault(_doubt_key(series, options), []).append((series.label.term, options))
        chosen = {key: self._decide(key, cells, sure) for key, cells in in_doubt.items()}
        amounts = [
            [
                options.get(chosen.get(_doubt_key(series, options), "")) or next(iter(options.values()), None)
                for options in column
            ]
            for series, column in zip(family, ways, strict=True)
        ]
        for series, values in zip(family, amounts, strict=True):
            self._keep_spreads(series, [amount for amount in values if amount])
        return amounts

    def _check_given_unit(self, series: Series) -> None:
        term = series.label.term
        given = self.units.get(unit_name(term))
        if (
            given
            and series.unit
            and any(find_unit(given, d) != find_unit(series.unit, d) for d in term.dimensions)
        ) and not any(
            w.message.key == "intake.unit_ignored" and w.message.values["given"] == given
            for w in self.warnings
        ):
            self.warn("values-disagree", series.head.place, "unit_ignored", unit=series.unit, given=given)

    def _keep_spreads(self, series: Series, amounts: list[Amount]) -> None:
        spread = parse_numeral(series.label.caption.u) if amounts else None
        unit = spread and find_unit(spread.unit or amounts[0].unit, amounts[0].dimension)
        if spread and unit:
            amounts = [
                replace(
                    amounts[0], entry=series.head, u=spread.value * unit.factor * self.gravity**unit.weighed
                )
            ]
        self.spreads.setdefault(unit_name(series.label.term), []).extend(
            a for a in amounts if a.u is not None
        )

    def require(self, series: Series, k: int, amount: Amount | None, about: Message) -> Amount | None:
        """Return the k-th amount of `series` if it can be used, else say what is wrong with its cell."""
        cell, term = series.cells[k], series.label.term
        if amount is not None and _is_possible(amount, term):
            return amount
        if amount is not None:
            shown = (
                cell.text
                if cell.clock or (cell.numeral and cell.numeral.unit)
                else f"{cell.text} {amount.unit}"
            )
            fix = Message(
                f"intake.fix.{unit_name(term)}" if unit_name(term) in _FIXES else "intake.fix.other"
            )
            self.problem(cell.place, "impossible", about=about, typed=shown.strip(), fix=fix)
        elif cell.broken:
            self.problem(cell.place, f"broken.{cell.broken.reason}", about=about, typed=cell.broken.shown)
        elif cell.is_blank:
            self.problem(cell.place, "blank", about=about)
        elif cell.numeral is None:
            around = [series.cells[j] for j in (k - 1, k + 1) if 0 <= j < len(series.cells)]
            between = [entry.text for entry in around if entry.is_value]
            key = "not_a_number_between" if len(between) == 2 else "not_a_number"
            self.problem(cell.place, key, about=about, typed=cell.text[:40], neighbours=between)
        return None


def _name(term: Term) -> Message:
    return Message(f"quantities.{term.name}")


def _decimal_marks(amounts: list[Amount]) -> set[str]:
    return {
        n.mark for amount in amounts if (n := amount.entry.numeral) and n.mark and not n.value.is_integer()
    }


def _doubt_key(series: Series, options: dict[str, Amount]) -> str:
    first = next(iter(options), "")
    return f"{unit_name(series.label.term)} {'clock' if first in _CLOCKS else first}"


def _grouped_by_mistake(numeral: Numeral, size: float) -> float | None:
    """Return 1835 for a stored 1.835 in mm or g: it may have been typed with a thousands separator."""
    thousandths = numeral.value * 1000
    whole = math.isclose(thousandths, round(thousandths)) if abs(thousandths) < 1e6 else False
    return (
        float(round(thousandths))
        if size == 1e-3 and whole and 1 <= abs(numeral.value) < 10 and numeral.step < 1
        else None
    )


def _is_possible(amount: Amount, term: Term) -> bool:
    low, high = term.range
    value = amount.value
    if amount.dimension == "ratio" and term.name.startswith("u_"):
        low, high = 0, 0.5
    elif amount.dimension != term.dimensions[0]:
        value *= {"pressure": 1 / _WATER, "mass_flow": 1e-3, "volume": 1e3}[amount.dimension]
    return low <= value <= high


def _described(way: str, amount: Amount) -> Message:
    numeral = amount.entry.numeral
    if numeral is None:
        return Message(f"intake.way.{way}", seconds=amount.value)
    if way in ("times", "over"):
        return Message("intake.way.scaled", value=amount.value)
    number = numeral.value if way.startswith("decimal") else round(numeral.value * 1000)
    return Message(f"intake.way.{way.rstrip('.,')}", number=number, unit=amount.unit)
