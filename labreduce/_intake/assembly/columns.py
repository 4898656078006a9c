"""The columns of the runs as checked SI values."""

from collections.abc import Sequence
from dataclasses import dataclass

from labreduce._intake.assembly.amounts import Amount
from labreduce._intake.assembly.reader import Reader
from labreduce._intake.assembly.runtable import RunTable
from labreduce._intake.assembly.sources import agree
from labreduce._intake.search.page import Series
from labreduce._locale import Message


@dataclass
class Columns:
    """The runs that were not left out. `positions` are their places in the sheet, from 1."""

    reader: Reader
    table: RunTable
    positions: list[int]

    def __post_init__(self) -> None:
        self._amounts: dict[Series, list[Amount | None]] = {}

    def label(self, k: int) -> str:
        lead = self.table.leads[k]
        if lead.whole is not None:
            return str(lead.whole)
        return " ".join(lead.text.split()) or str(self.positions[k])

    def about(self, column: Series, k: int) -> Message:
        label = column.head.heading.text + " " + column.head.text if column.head.heading else column.head.text
        return Message("intake.about_cell", run=self.label(k), label=" ".join(label.split())[:60])

    def convert(self, family: Sequence[Series]) -> None:
        """Convert columns that belong together, and check them against any copies."""
        self._amounts |= zip(family, self.reader.convert(family), strict=True)
        for column in family:
            self.reader.guessed(column)
        for first, copy in self.table.copies:
            if first in family:
                self._check_copy(first, copy)

    def _check_copy(self, first: Series, copy: Series) -> None:
        for k, (ours, theirs) in enumerate(zip(self._amounts[first], self.reader.aside(copy), strict=True)):
            comparable = (
                ours and theirs and ours.dimension == theirs.dimension and bool(copy.unit) == bool(first.unit)
            )
            if ours and theirs and comparable and not agree(ours, theirs):
                self.reader.clash(ours, theirs, "copies_differ", about=self.about(first, k))
                return

    def peek(self, column: Series) -> list[Amount | None]:
        """Return a converted column with no check."""
        return self._amounts[column]

    def required(self, column: Series, k: int) -> Amount | None:
        """Return a cell's value, or None after telling its problem."""
        return self.reader.require(column, k, self._amounts[column][k], self.about(column, k))

    def optional(self, column: Series, k: int) -> Amount | None:
        return None if column.cells[k].is_blank else self.required(column, k)
