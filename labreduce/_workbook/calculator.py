"""Tables of live formulas, each stored with the value that labreduce computed for it.

A formula names its cells, so that sheets can refer to one another in any order:

    {V0}        the cell on the same run's row, or a single cell
    {Q|si}      the same, converted to SI: B5/1000
    {x0:x2}     a range along the row
    {f0[]}      the whole column
    {f0[2]}     its third cell

Formulas keep to functions that Excel 2007 had, and to no text that depends on the locale.
"""

import math
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from labreduce._experiment.quantities import Quantity, value
from labreduce._workbook.book import Book, Place, Sheet
from labreduce._workbook.datasheet import run_label

#: Stands where a result does not exist. AVERAGE, STDEV and SLOPE skip text.
NONE = "—"

_NAME = re.compile(r"\{(\w+)(?::(\w+)|\[(\d*)\]|\|(si))?\}")


@dataclass(frozen=True)
class Step:
    """A column, or a single cell. `values` are in SI, and are shown divided by `scale`.

    `formula` serves every row, or is a list with one per row. Without one, the values are constants.
    """

    name: str
    heading: str
    formula: str | list[str] | None
    values: Sequence[Quantity | str | None]
    scale: float = 1.0
    digits: int = 4
    like: str = ""  #: the step whose values choose the decimal places, if not this one

    def shown(self) -> list[float | str]:
        return [NONE if v is None else v if isinstance(v, str) else self._number(v) for v in self.values]

    def _number(self, quantity: Quantity) -> float:
        # The last bits of an uncertainty differ between processes.
        return float(f"{value(quantity) / self.scale:.{15 if self.formula else 9}g}")


def number_format(values: Sequence[float | str], digits: int) -> str:
    """Return the format that shows a typical one of `values` to `digits` significant digits.

    >>> number_format([0.0312, 0.0335], 4), number_format([41384.0], 4), number_format([2e-8], 2)
    ('0.00000', '0', '0.0E+00')
    """
    sizes = [abs(v) for v in values if v and not isinstance(v, str)]
    places = digits - 1 - math.floor(math.log10(statistics.median_low(sizes or [1])))
    if not -5 < places < 8:
        return f"0.{'0' * (digits - 1)}E+00"
    return f"0.{'0' * places}" if places > 0 else "0"


def _to_si(scale: float) -> str:
    if math.isclose(scale, 1):
        return ""
    return f"/{round(1 / scale)}" if math.isclose(1 / scale, round(1 / scale)) else f"*{scale:.15g}"


class Calculator:
    """Lays steps out as they come, and writes them once every name has its place."""

    def __init__(self, book: Book, inputs: dict[str, Place]) -> None:
        self.book = book
        self.places = dict(inputs)
        self._steps: dict[str, tuple[Step, str]] = {}

    def put(self, sheet: Sheet, row: int, column: int, step: Step, style: str = "") -> None:
        """Place a single cell."""
        self._add(step, Place(sheet, row, column, None, step.scale), style)

    def line(self, sheet: Sheet, *steps: Step) -> None:
        """Add a row of single cells, each after its heading."""
        for n, step in enumerate(steps):
            sheet.put(sheet.row, 2 * n, step.heading, "label", align="right" if n else "left")
            self.put(sheet, sheet.row, 2 * n + 1, step)
        sheet.row += 1

    def row(self, sheet: Sheet, label: str, steps: Sequence[Step | None]) -> None:
        """Add a row of single cells to a table."""
        sheet.put(sheet.row, 0, label, "stub", bold=True)
        for column, step in enumerate(steps, 1):
            if step:
                self.put(sheet, sheet.row, column, step)
            else:
                sheet.put(sheet.row, column, None, "stub")
        sheet.row += 1

    def table(self, sheet: Sheet, corner: str, labels: Sequence[str], steps: Sequence[Step]) -> None:
        """Add a table with a row per label and a column per step."""
        sheet.header([corner, *(step.heading for step in steps)])
        for row, label in enumerate(labels, sheet.row):
            sheet.put(row, 0, run_label(label), "stub")
        for column, step in enumerate(steps, 1):
            self._add(step, Place(sheet, sheet.row, column, len(labels), step.scale))
        sheet.row += len(labels)

    def _add(self, step: Step, place: Place, style: str = "") -> None:
        self.places[step.name] = place
        self._steps[step.name] = step, style or ("result" if step.formula else "frozen")

    def shown(self, name: str) -> list[float | str]:
        return self._steps[name][0].shown()

    def resolve(self, formula: str, index: int = 0, sheet: Sheet | None = None) -> str:
        """Return `formula` with addresses for names, as written on row `index` of a table in `sheet`."""

        def address(found: re.Match[str]) -> str:
            name, last, item, si = found.groups()
            place = self.places[name]
            cells = place.whole() if item == "" else place.cell(index if item is None else int(item))
            if last:
                cells += ":" + self.places[last].cell(index)
            return place.sheet.prefix * (place.sheet is not sheet) + cells + _to_si(place.scale if si else 1)

        return "=" + _NAME.sub(address, formula)

    def write(self) -> None:
        for step, style in self._steps.values():
            place, values = self.places[step.name], step.shown()
            sheet = place.sheet
            digits = number_format(self.shown(step.like) if step.like else values, step.digits)
            look = self.book.style(style, num_format=digits)
            for i, stored in enumerate(values):
                if step.formula is None:
                    sheet.put(place.row + i, place.column, stored, style, num_format=digits)
                else:
                    formula = step.formula if isinstance(step.formula, str) else step.formula[i]
                    sheet.formula(place.row + i, place.column, self.resolve(formula, i, sheet), look, stored)
