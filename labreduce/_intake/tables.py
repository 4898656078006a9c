"""Tables of runs: headers side by side, and the rows under them."""

import math
import re
import statistics
from dataclasses import dataclass, field, replace
from itertools import pairwise

from labreduce._intake.entries import Entry
from labreduce._intake.grid import Broken
from labreduce._intake.labels import Fit, fits
from labreduce._intake.page import Header, Series, View

_LONGEST_GAP = 12  # blank rows that a table may have inside it
_SUMMARIES = ("mean", "deviation", "statistic", "uncertainty")


@dataclass(eq=False)
class Table:
    """Columns with one cell per row. `summaries` holds the rows "mean", "deviation" and "uncertainty"."""

    view: View
    header_row: int
    columns: list[Series]
    leads: list[Entry] = field(default_factory=list)  #: each row's label; blank where it has none
    rows: list[int] = field(default_factory=list)  #: in `view`
    summaries: dict[str, list[Entry]] = field(default_factory=dict)  #: one cell per column

    @property
    def weight(self) -> float:
        """Return how much data it holds. Q1, Q2… head runs more often than columns."""
        return sum(
            sum(cell.is_value for cell in column.cells)
            * (0.1 if column.name == "flow_rate" and column.label.numbers else 1)
            for column in self.columns
        )

    def entries(self) -> list[Entry]:
        cells = [cell for column in self.columns for cell in (column.head, *column.cells)]
        return [*cells, *self.leads, *(cell for row in self.summaries.values() for cell in row)]


def _is_run_column(header: Header) -> bool:
    if header.labels[0].name == "no_flow":  # and not "flow no."
        return False
    return any(label.term.scope == "run" or label.name == "temperature" for label in header.labels)


def _is_key(view: View, header: Header) -> bool:
    """Say whether the column numbers the runs. "Vazão" with no unit over 1, 2, 3 does."""
    label = header.labels[0]
    counts = [view.at(header.row + k, header.column).whole for k in range(1, 6)]
    counting = any(counts[k : k + 3] in ([1, 2, 3], [0, 1, 2]) for k in range(3))
    if label.caption.unit or not label.is_bare:
        return False
    numbers_flows = label.name in ("flow_rate", "reading") or label.caption.words[-1] == "no"
    return label.name == "run" or (counting and numbers_flows)


def _bands(view: View, headers: list[Header]) -> list[tuple[int, list[Header]]]:
    """Group headers by the row that their table starts under. Short headers may stand beside deeper ones."""
    bands: dict[int, list[Header]] = {}
    for header in sorted(headers, key=lambda header: -header.row):
        bottom = header.row
        for r in (header.row + 1, header.row + 2):
            if (under := view.at(r, header.column)).is_value or (
                under.labels and under is not header.entries[-1]
            ):
                break
            bottom = r if r in bands else bottom
        bands.setdefault(bottom, []).append(header)
    return [(bottom, sorted(band, key=lambda header: header.column)) for bottom, band in bands.items()]


def _segments(view: View, bottom: int, band: list[Header]) -> list[list[Header]]:
    """Cut a band at each blank column, and where a second column of run numbers starts another table."""
    segments = [band[:1]]
    for before, header in pairwise(band):
        between = range(before.column + 1, min(header.column, before.column + 30))
        gap = any(not any((r, c) in view.entries for r in range(bottom - 2, bottom + 4)) for c in between)
        if gap or (_is_key(view, header) and any(_is_key(view, other) for other in segments[-1])):
            segments.append([])
        segments[-1].append(header)
    return segments


def _repeats_a_statistic(cells: list[Entry], columns: list[Series]) -> bool:
    """Say whether a row is the sum, mean, deviation or extreme of the rows over it."""
    pairs = [
        (cell.numeral, [above.numeral.value for above in column.cells if above.numeral])
        for cell, column in zip(cells, columns, strict=True)
        if cell.numeral
    ]
    if 2 * len(pairs) < len(cells) or any(
        len(values) < 2 or max(map(abs, values)) > 1e100 for _, values in pairs
    ):
        return False
    return any(
        all(
            math.isclose(n.value, statistic(values), rel_tol=1e-9, abs_tol=0.51 * n.step)
            for n, values in pairs
        )
        for statistic in (math.fsum, statistics.fmean, max, min, statistics.stdev)
    )


class _Walk:
    """Goes down the rows under one segment of headers, and sorts them into runs, summaries and the rest."""

    def __init__(self, view: View, bottom: int, headers: list[Header]) -> None:
        keys = [header for header in headers if _is_key(view, header)]
        self.view, self.bottom = view, bottom
        self.headers = [header for header in headers if header not in keys]
        self.key = keys[0].column if keys else None
        self.table = Table(view, bottom, [header.series([]) for header in self.headers])
        self.ended: set[int] = set()  # columns in which another label has come up

    def lead(self, row: int) -> Entry:
        if self.key is not None and self.view.at(row, self.key).text:
            return self.view.at(row, self.key)
        first = self.headers[0].column
        for c in range(first - 1, max(first - 4, -1), -1):
            entry, heading = self.view.at(row, c), self.view.at(self.bottom, c)
            if (
                entry.text
                and not entry.claimed
                and not entry.unit
                and not (entry.is_value and heading.labels)
            ):
                counted = [lead.whole + 1 for lead in self.table.leads[-1:] if lead.whole is not None]
                counts_on = self.key is None and c == first - 1 and entry.whole in (counted or (0, 1))
                return entry if entry.is_text or counts_on else Entry()
        return Entry()

    def cells(self, row: int) -> list[Entry]:
        found = [self.view.at(row, header.column) for header in self.headers]
        for i, (cell, column) in enumerate(zip(found, self.table.columns, strict=True)):
            if (
                cell.unit
                and not cell.is_blank
                and any(fits(cell.unit, label.term) for label in column.labels)
            ):
                column.narrowed(cell.unit)
            elif not (cell.claimed or i in self.ended):
                continue
            found[i] = Entry(where=cell.where)
        return found

    def summary(self, row: int, lead: Entry, cells: list[Entry]) -> str | None:
        named = next((label.name for label in lead.labels if label.name in _SUMMARIES), None)
        others = self.table.leads or [self.lead(row + 1)]
        if named == "mean" and all(
            k.text and k.whole is None and not k.names("run", "flow_rate") for k in others
        ):
            # Among "alta" and "baixa", "média" is the name of a run.
            return named if _repeats_a_statistic(cells, self.table.columns) else None
        unlike_the_others = lead.whole is None and any(
            before.whole is not None for before in self.table.leads
        )
        if not named and unlike_the_others and _repeats_a_statistic(cells, self.table.columns):
            return "statistic"
        return named

    def is_run(self, lead: Entry, cells: list[Entry], adjoining: bool) -> bool:
        filled = sum(cell.is_value for cell in cells)
        usual = max(
            (
                sum(c.cells[k].is_value for c in self.table.columns)
                for k in range(-len(self.table.rows[-2:]), 0)
            ),
            default=0,
        )
        usual = usual or len(cells)
        foreign = any(
            label.fit == Fit.FULL and label.term.scope in ("bench", "text") for label in lead.labels
        )
        numbered = lead.whole is not None or lead.names("run", "no_flow", "flow_rate")
        if foreign and not numbered:
            return False
        if not self.table.rows:
            return numbered or 2 * filled >= min(usual, 4)
        return (
            numbered
            or 2 * filled > usual
            or (adjoining and not (lead.is_text and not re.search(r"\d", lead.text)))
        )

    def walk(self) -> Table:
        last = self.bottom
        for row in range(self.bottom - 3, self.bottom):  # zero offsets may stand over the header
            if self.lead(row).names("no_flow") and sum(cell.is_value for cell in self.cells(row)) > 1:
                self.add(row, self.lead(row), self.cells(row))
        for row in (r for r in self.view.rows if r > self.bottom):
            if row > last + _LONGEST_GAP:
                break
            cells, lead = self.cells(row), self.lead(row)
            texts = {cell for cell in cells if cell.is_text and not cell.is_blank}
            values = sum(cell.is_value for cell in cells)
            named = {
                i
                for i, cell in enumerate(cells)
                if cell.labels and cell.labels[0].fit == Fit.FULL and cell in texts
            }
            if not values and lead.whole is None and (len(texts) > 1 or (named and lead.labels)):
                if self.table.rows or len(named) > 1:
                    break  # another table's header
            elif len(named) < values or (
                lead.whole is not None and not named and 2 * len(texts) > len(cells)
            ):
                self.ended |= {
                    i
                    for i in named
                    if self.view.at(row + 1, self.headers[i].column).is_value and self.view.transposed
                }
                cells = [Entry(where=cell.where) if i in self.ended else cell for i, cell in enumerate(cells)]
                if summary := self.summary(row, lead, cells):
                    self.table.summaries.setdefault(summary, cells)
                elif self.is_run(lead, cells, row == last + 1):
                    self.add(row, lead, cells)
                    last = row
        return self.table

    def add(self, row: int, lead: Entry, cells: list[Entry]) -> None:
        columns = self.table.columns
        if self.table.rows and all(
            c is k.cells[-1] or not c.text for c, k in zip(cells, columns, strict=True)
        ):
            return  # the lower part of merged cells
        self.table.rows.append(row)
        self.table.leads.append(lead)
        for column, cell in zip(columns, cells, strict=True):
            column.cells.append(cell)


def _unit_beside(view: View, header: Header, table: Table, column: Series) -> None:
    """Take units from a column of their own, next to the values."""
    heading = view.at(header.row, header.column + 1)
    if view.transposed or (heading.text and heading is not header.entries[-1] and not heading.names("unit")):
        return
    for row, cell in zip(table.rows, column.cells, strict=True):
        unit = view.at(row, header.column + 1).unit
        if cell.numeral and not cell.numeral.unit and unit and any(fits(unit, k.term) for k in column.labels):
            cell.numeral = replace(cell.numeral, unit=unit)


def find_tables(view: View) -> list[Table]:
    """Return every table of runs that `view` may hold. Some may overlap those of the other view."""
    headers = [h for h in view.headers() if _is_run_column(h) or _is_key(view, h)]
    tables = []
    for bottom, band in _bands(view, headers):
        for segment in _segments(view, bottom, band):
            # A merged header over merged cells is one column, and over separate cells it is several.
            distinct = {(h.entries[0], view.at(bottom + 1, h.column)): h for h in reversed(segment)}
            walk = _Walk(view, bottom, list(distinct.values())[::-1])
            if not walk.headers or not walk.walk().rows:
                continue
            for header, column in zip(walk.headers, walk.table.columns, strict=True):
                _unit_beside(view, header, walk.table, column)
                column.narrowed()
            filled = [c for c in walk.table.columns if any(cell.is_value for cell in c.cells)]
            filled = [c for c in filled if len(walk.table.rows) > 2 or c.name != "temperature"]
            beside_others = len(band) > len(segment) and len(walk.table.rows) > 2
            if len(filled) + (walk.key is not None or beside_others) >= 2:
                tables.append(walk.table)
    return tables


def mark_split_decimals(table: Table) -> None:
    """Break a row of a comma-separated file that is longer than its header: a decimal comma cut a number."""
    view = table.view
    if not view.grid.comma_separated or view.transposed:
        return
    edge = max(c for r in range(table.header_row - 2, table.header_row + 1) for c in view.rows.get(r, ()))
    for k, row in enumerate(table.rows):
        if view.at(row, edge + 1).whole is not None:
            cell = next((c.cells[k] for c in table.columns if c.cells[k].whole is not None), None)
            if cell and view.at(row, edge) in [column.cells[k] for column in table.columns]:
                cell.numeral, cell.broken = None, Broken("long_row")
