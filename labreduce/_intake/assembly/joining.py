"""From the tables that were found to the one table of runs."""

import re
from dataclasses import replace

from labreduce._experiment.model import MAX_RUNS
from labreduce._intake.assembly.runtable import RunTable, column_key, family_of, tidied
from labreduce._intake.search.entries import Entry, classify
from labreduce._intake.search.labels import Fit
from labreduce._intake.search.page import Series
from labreduce._intake.search.walk import Table
from labreduce.errors import refusal

_RAW = ("mass", "volume", "time", "head")


def run_tag(lead: Entry) -> str:
    """Return what identifies a run from table to table: 3 for "3", "Run 3" and "Q3"."""
    numbers = re.findall(r"\d+", lead.text)
    return numbers[0].lstrip("0") or "0" if numbers else lead.text.casefold()


def _alignment(
    main: RunTable, other: RunTable, rows: tuple[list[int], list[int]] | None
) -> list[tuple[int | None, int | None]] | None:
    """Return the rows of `main` and of `other` that are the same run, or None if that cannot be told."""
    ours, theirs = [run_tag(lead) for lead in main.leads], [run_tag(lead) for lead in other.leads]
    labelled = all(len(set(tags) - {""}) == len(tags) for tags in (ours, theirs)) and set(ours) & set(theirs)
    if not labelled and rows and len(rows[0]) == len(ours):
        ours, theirs = [str(r) for r in rows[0]], [str(r) for r in rows[1]]
    elif not labelled:
        return [(k, k) for k in range(len(ours))] if len(ours) == len(theirs) else None
    here, there = ({tag: k for k, tag in enumerate(tags)} for tags in (ours, theirs))
    return [(here.get(tag), there.get(tag)) for tag in dict.fromkeys(ours + theirs)]


def _aligned(column: Series, rows: list[int | None]) -> Series:
    return replace(
        column, cells=[Entry(where=column.head.where) if k is None else column.cells[k] for k in rows]
    )


def _join(main: RunTable, other: RunTable, pairs: list[tuple[int | None, int | None]]) -> RunTable:
    """Add the columns of `other` that `main` lacks. Only a table of readings may bring runs of its own."""
    have = {column_key(column): column for column in main.columns}
    families = {family_of(column) for column in main.columns if column.name != "loss"}
    if not any(
        column.name == "reading" or family_of(column) in set(_RAW) - families for column in other.columns
    ):
        pairs = [pair for pair in pairs if pair[0] is not None]
    ours, theirs = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    moved = {c: _aligned(c, ours) for c in (*main.columns, *(copy for _, copy in main.copies))}
    leads = [
        other.leads[j or 0] if i is None or (j is not None and not main.leads[i].text) else main.leads[i]
        for i, j in pairs
    ]
    joined = RunTable(leads, [moved[c] for c in main.columns], [(moved[a], moved[b]) for a, b in main.copies])
    for column in other.columns:
        if column_key(column) not in have:
            joined.columns.append(_aligned(column, theirs))
        elif _is_whole(other) and family_of(column) in _RAW:
            joined.copies.append((moved[have[column_key(column)]], _aligned(column, theirs)))
    return joined


def _is_whole(table: RunTable) -> bool:
    """Say whether a table has both a flow and heads, and so would do by itself."""
    families = {family_of(column) for column in table.columns}
    return "head" in families and bool({"time", "flow_rate", "velocity"} & families)


def _continues(main: RunTable, other: RunTable) -> bool:
    """Say whether `other` has the same columns and further runs, as a table does on its next page."""
    same = set(map(column_key, main.columns)) == set(map(column_key, other.columns))
    ours, theirs = {run_tag(lead) for lead in main.leads}, {run_tag(lead) for lead in other.leads}
    return same and (not ours & theirs or (theirs == {""} and len(other.leads) == 1))


def _with_unit(column: Series) -> list[Entry]:
    """Return a column's cells as if its unit were typed in each."""
    return [
        replace(cell, numeral=replace(cell.numeral, unit=column.unit))
        if cell.numeral and not cell.numeral.unit
        else cell
        for cell in column.cells
    ]


def _add_no_flow_row(main: RunTable, table: Table, other: RunTable) -> bool:
    """Take a table of zero offsets for one more row of `main`, and say whether it is one."""
    over = (table.view.at(table.header_row - 1, c) for c in table.view.rows.get(table.header_row - 1, ()))
    marked = any(entry.names("no_flow") for entry in (*other.leads, *over)) and len(other.leads) == 1
    zeros = {column_key(c)[1:]: c for c in other.named("zero") or (other.named("reading") if marked else [])}
    if len(zeros) < 2 or (other is not main and _is_whole(other)):
        return False
    main.leads, main.copies = [*main.leads, classify("zero", "")], []
    for column in main.columns:
        zero = zeros.get(column_key(column)[1:]) if column.name == "reading" else None
        column.cells = [*column.cells, _with_unit(zero)[0] if zero else Entry(where=column.head.where)]
    return True


def _stacked(tables: list[Table]) -> list[tuple[Table, RunTable]]:
    """Return the tables, each with the runs of those that continue it."""
    stacks: list[tuple[Table, RunTable]] = []
    for table in tables:
        part = tidied(table)
        start = next((whole for _, whole in stacks if _continues(whole, part)), None)
        if start is None:
            stacks.append((table, part))
            continue
        start.leads, start.copies = start.leads + part.leads, []
        more = {column_key(column): column for column in part.columns}
        for column in start.columns:
            later = more[column_key(column)]
            column.cells = column.cells + (
                later.cells if later.unit in ("", column.unit) else _with_unit(later)
            )
    return stacks


def _rawness(table: RunTable) -> tuple[bool, int, int]:
    """Return whether a table is a whole experiment, its number of taps, and its number of readings."""
    raw = [
        column for column in table.columns if family_of(column) in _RAW and column.label.fit > Fit.WRONG_UNIT
    ]
    taps = [column for column in raw if column.name == "reading" and column.label.index is not None]
    return (
        _is_whole(table) and (len(taps) > 1 or bool(table.named("loss"))),
        len(taps),
        len(raw) * len(table.leads),
    )


def _contributes(main: RunTable, other: RunTable) -> bool:
    """Say whether `other` has readings that `main` lacks or must agree with, and not only calculations."""
    have = set(map(column_key, main.columns))
    adds = [column for column in other.columns if column_key(column) not in have]
    raw = any(
        column.name == "reading" or family_of(column) in ("mass", "time", "temperature") for column in adds
    )
    return raw or _is_whole(other) or not _is_whole(main)


def join_tables(tables: list[Table]) -> RunTable | None:
    """Return the runs: the table with the most readings, and what other tables add to it."""
    stacks = sorted(_stacked(tables), key=lambda stack: _rawness(stack[1]), reverse=True)
    if not stacks:
        return None
    (origin, main), *others = stacks
    if len(main.leads) > 4 * MAX_RUNS:  # a run may take several rows
        raise refusal("intake.too_many_runs", limit=MAX_RUNS)
    for table, other in others:
        if len(other.leads) == 1 < len(main.leads):
            continue
        beside = table.view is origin.view and table.header_row == origin.header_row
        pairs = _alignment(main, other, (origin.rows, table.rows) if beside else None)
        complete, _, readings = _rawness(other)
        if pairs and _contributes(main, other):
            main = _join(main, other, pairs)
        elif not pairs and readings and (complete or not _is_whole(main)):
            places = {"first": origin.columns[0].head.place, "second": table.columns[0].head.place}
            raise refusal("intake.tables_differ", runs=len(main.leads), other_runs=len(other.leads), **places)
    for table, other in [(origin, main), *others]:
        if _add_no_flow_row(main, table, other):
            break
    return main
