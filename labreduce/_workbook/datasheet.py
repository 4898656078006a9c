"""The sheet of inputs, blank or filled: a label, its cell and a hint on each line, and a table of runs."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from xlsxwriter.utility import xl_range_abs

from labreduce._workbook.book import Book, Place, Sheet
from labreduce._workbook.form import Field, Form, Value
from labreduce.physics._water import TEMPERATURE_RANGE

#: What a cell takes without a warning, in SI. A time under 1 s is most often a typed 1:05.
_RANGES = {
    "temperature": TEMPERATURE_RANGE,
    "diameter": (1e-3, 2.0),
    "gravity": (9.7, 9.9),
    "alpha": (1.0, 2.0),
    "density": (900.0, 1100.0),
    "viscosity": (1e-4, 1e-2),
    "time": (1.0, math.inf),
} | dict.fromkeys(("mass", "volume", "flow_rate", "velocity", "uncertainty", "coefficient"), (0.0, math.inf))
_ANY = 1e12


def run_label(label: str) -> str | int:
    """Return a plain run number as a number, and any other label as it is."""
    return int(label) if re.fullmatch(r"[1-9][0-9]{0,5}", label) else label


def decimals(values: Sequence[Value]) -> int:
    """Return the most decimal places that any of the numbers has."""
    exponents = (Decimal(repr(v)).normalize().as_tuple().exponent for v in values if isinstance(v, float))
    return max([0, *(-int(exponent) for exponent in exponents)])


def _rule(book: Book, field: Field) -> dict[str, Any]:
    if field.kind == "switch":
        return {"validate": "list", "source": [book.say("yes"), book.say("no")]}
    low, high = (float(f"{x / field.scale:.6g}") for x in _RANGES.get(field.kind, (-math.inf, math.inf)))
    key = "time" if field.kind == "time" else "number" if low < 0 else "positive" if high > _ANY else "range"
    return {
        "validate": "decimal",
        "criteria": "between",
        "minimum": max(low, -_ANY),
        "maximum": min(high, _ANY),
        "error_type": "warning" if key in ("time", "range") else "stop",
        "error_title": book.say("checks.title"),
        "error_message": book.say(f"checks.{key}", label=field.label, low=low, high=high),
    }


class DataSheet:
    """Writes a form. `places` then holds each field's cells by its name, and "zero…" for zero offsets."""

    def __init__(self, book: Book, form: Form, mark: str, purpose: str) -> None:
        """`purpose` is "blank", "filled" or "export", and chooses the instructions."""
        self.book, self.form = book, form
        self.places: dict[str, Place] = {}
        widths = [31.0] + [12.0] * max(9, len(form.columns))
        self.sheet = sheet = Sheet(book, "data", book.say("title"), mark, widths)
        sheet.note(book.say(f"intro.{purpose}"))
        self.facts("details", form.details, "optional")
        self.facts("bench", form.bench, "input")
        sheet.section(book.say("sections.runs"))
        self.runs(form.has_zeros or purpose == "blank")
        if purpose != "filled":
            sheet.note(book.say(f"more_runs.{purpose}"))
        self.facts("uncertainties", form.uncertainties, "optional")
        self.facts("options", form.options, "optional")
        sheet.fit_one_page()
        first = self.places[form.details[0].name]
        sheet.xlsx.set_selection(first.row, first.column, first.row, first.column)

    def unchanged(self) -> str:
        """Return a formula that is true until a number on the sheet is changed or moved."""
        form, terms = self.form, []
        for field in form.bench + form.columns + form.uncertainties + form.options:
            place = self.places[field.name]
            for row, value in enumerate([field.zero, *field.values], place.row):
                terms.append(value * row * (place.column + 1) if isinstance(value, float) else 0.0)
        top, sheet = self.places[form.bench[0].name].row, self.sheet
        cells = sheet.prefix + xl_range_abs(top, 1, sheet.row - 1, sheet.last)
        total, slack = math.fsum(terms), 1e-12 * math.fsum(map(abs, terms))
        return f"ABS(SUMPRODUCT({cells},ROW({cells})*COLUMN({cells}))-({total:.15G}))<{slack:.1E}"

    def facts(self, section: str, fields: list[Field], style: str) -> None:
        sheet = self.sheet
        sheet.section(self.book.say(f"sections.{section}"))
        for field in fields:
            row, (value,) = sheet.row, field.values
            sheet.xlsx.set_row(row, 17)
            sheet.put(row, 0, field.label, "label")
            if field.kind == "text":
                sheet.put_across(1, str(value or ""), style, align="left", num_format="@")
            else:
                sheet.put(row, 1, value, style, shrink=True)
                sheet.put(row, 2, field.hint, "hint")
                sheet.xlsx.data_validation(row, 1, row, 1, _rule(self.book, field))
            if field.name == "members":
                tip = {"validate": "any", "input_message": self.book.say("hints.members")}
                sheet.xlsx.data_validation(row, 1, row, 1, tip)
            self.places[field.name] = Place(sheet, row, 1, scale=field.scale)
            sheet.row += 1

    def runs(self, with_zeros: bool) -> None:
        sheet, form = self.sheet, self.form
        sheet.header([self.book.say("labels.run"), *(field.label for field in form.columns)])
        top = sheet.row
        labels = [self.book.say("labels.no_flow")] * with_zeros + form.labels
        for row, label in enumerate(labels, top):
            sheet.xlsx.set_row(row, 19)
            sheet.put(row, 0, run_label(label), "stub")
        sheet.row = top + len(labels)
        for column, field in enumerate(form.columns, 1):
            places = decimals(field.values)
            digits = "0." + ("0" * places).ljust(6, "#") if 0 < places <= 6 else "General"
            if with_zeros and field.name.startswith("reading"):
                sheet.put(top, column, field.zero, "optional", num_format=digits)
                self.places[field.name.replace("reading", "zero")] = Place(
                    sheet, top, column, scale=field.scale
                )
            elif with_zeros:
                sheet.put(top, column, None, "stub")
            for row, value in enumerate(field.values, top + with_zeros):
                sheet.put(row, column, value, "input", num_format=digits)
            sheet.xlsx.data_validation(top, column, sheet.row - 1, column, _rule(self.book, field))
            self.places[field.name] = Place(sheet, top + with_zeros, column, len(form.labels), field.scale)
