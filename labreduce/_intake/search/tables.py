"""Finding tables of runs: which headers stand side by side over the same rows."""

from dataclasses import replace
from itertools import pairwise

from labreduce._intake.grid import Broken
from labreduce._intake.search.entries import Entry
from labreduce._intake.search.labels import fits
from labreduce._intake.search.page import Header, Series, View
from labreduce._intake.search.walk import Table, Walk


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
            under = view.at(r, header.column)
            if under.is_value or (under.labels and under is not header.entries[-1]):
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


def _unit_beside(view: View, header: Header, table: Table, column: Series) -> None:
    """Take units from a column of their own, next to the values."""
    heading = view.at(header.row, header.column + 1)
    if view.transposed or (heading.text and heading is not header.entries[-1] and not heading.names("unit")):
        return
    for row, cell in zip(table.rows, column.cells, strict=True):
        unit = view.at(row, header.column + 1).unit
        if cell.numeral and not cell.numeral.unit and unit and any(fits(unit, k.term) for k in column.labels):
            cell.numeral = replace(cell.numeral, unit=unit)


def _table(view: View, bottom: int, segment: list[Header], beside_others: bool) -> Table | None:
    """Return the table under these headers, if it has two columns to show that it is one."""
    keys = [header.column for header in segment if _is_key(view, header)]
    # A merged header over merged cells is one column, and over separate cells it is several.
    distinct: dict[tuple[Entry, Entry], Header] = {}
    for header in segment:
        if header.column not in keys:
            distinct.setdefault((header.entries[0], view.at(bottom + 1, header.column)), header)
    if not distinct:
        return None
    table = Walk(view, bottom, list(distinct.values()), keys[0] if keys else None).table()
    for header, column in zip(distinct.values(), table.columns, strict=True):
        _unit_beside(view, header, table, column)
        column.narrowed()
    is_long = len(table.rows) > 2
    filled = [
        c
        for c in table.columns
        if any(cell.is_value for cell in c.cells) and (is_long or c.name != "temperature")
    ]
    return table if len(filled) + bool(keys or (beside_others and is_long)) >= 2 else None


def find_tables(view: View) -> list[Table]:
    """Return every table of runs that `view` may hold. Some may overlap those of the other view."""
    headers = [header for header in view.headers() if _is_run_column(header) or _is_key(view, header)]
    return [
        table
        for bottom, band in _bands(view, headers)
        for segment in _segments(view, bottom, band)
        if (table := _table(view, bottom, segment, len(band) > len(segment)))
    ]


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
