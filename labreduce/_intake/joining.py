"""From the tables that were found to the one table of runs."""

import re
import statistics
from dataclasses import dataclass, replace

from labreduce._experiment.model import MAX_RUNS
from labreduce._intake.entries import Entry, classify
from labreduce._intake.labels import Fit
from labreduce._intake.page import Series
from labreduce._intake.reader import UNIT_NAMES
from labreduce._intake.tables import Table
from labreduce.errors import refusal

_AMOUNTS = ("mass", "volume")
_RAW = ("mass", "volume", "time", "head")

ColumnKey = tuple[str, int | None, tuple[int, ...]]


@dataclass
class RunTable:
    """Columns with one cell per run. `copies` pairs each column that is repeated with its first."""

    leads: list[Entry]
    columns: list[Series]
    copies: list[tuple[Series, Series]]

    def named(self, *names: str) -> list[Series]:
        return [column for column in self.columns if column.name in names]

    def keep(self, rows: list[int]) -> "RunTable":
        """Return a table of these rows alone."""
        cut = {
            c: replace(c, cells=[c.cells[k] for k in rows])
            for c in (*self.columns, *(c for _, c in self.copies))
        }
        copies = [(cut[first], cut[copy]) for first, copy in self.copies]
        return RunTable([self.leads[k] for k in rows], [cut[column] for column in self.columns], copies)


def column_key(column: Series) -> ColumnKey:
    return column.name, column.label.pipe, column.label.numbers


def _family(column: Series) -> str:
    return UNIT_NAMES.get(column.name, column.name)


def _resolve_symbols(columns: list[Series]) -> None:
    """Decide what a "T", a "δt" or a "V" is, by what else the table has."""
    sure = {_family(column) for column in columns if len(column.labels) == 1}
    collected = any(UNIT_NAMES.get(label.name) in _AMOUNTS for column in columns for label in column.labels)
    for column in sorted(columns, key=lambda column: not column.head.text.startswith("t")):
        if column.name == "time" and len(column.labels) > 1:
            if column.label.numbers or (collected and "time" not in sure):
                sure.add("time")
            else:
                column.prefer(column.labels[1].name)
    for column in columns:
        if {"volume", "velocity"} <= {label.name for label in column.labels}:
            weighed = any(_family(other) in _AMOUNTS for other in columns if other is not column)
            column.prefer("volume" if "time" in sure and not weighed and column.label.is_bare else "velocity")


def _sizes(column: Series) -> list[float]:
    return [
        cell.numeral.value if cell.numeral else next(iter((cell.clock or {"": 0.0}).values()))
        for cell in column.cells
    ]


def _repeated_timings(columns: list[Series]) -> list[Series]:
    """Return the columns that time the same collections again: not a copy, their mean or some other time."""
    times = sorted(
        (column for column in columns if column.name == "time"), key=lambda column: -column.label.fit
    )
    repeats: list[Series] = []
    for column in times:
        pairs = [(a, b) for a, b in zip(_sizes(times[0]), _sizes(column), strict=True) if a and b]
        near = all(abs(a - b) < 0.25 * a for a, b in pairs)
        is_copy = any(_sizes(column) == _sizes(other) for other in repeats) or not (
            near or column.unit == times[0].unit
        )
        if column.label.numbers or (not is_copy and (near or column.label.fit == Fit.FULL)):
            repeats.append(column)
    for column in [column for column in repeats if not column.label.numbers]:
        others = [_sizes(other) for other in repeats if other is not column]
        means = [statistics.fmean(row) for row in zip(*others, strict=True)]
        if len(others) > 1 and all(abs(a - b) < 0.051 for a, b in zip(_sizes(column), means, strict=True)):
            repeats.remove(column)
    return repeats if len(repeats) > 1 else []


def _numbered_in_order(columns: list[Series]) -> list[Series]:
    """Number the repeated timings, and the columns under one merged "Piezometers"."""
    unnumbered = [column for column in columns if column.name == "reading" and not column.label.numbers]
    timings, numbered = _repeated_timings(columns), []
    for column in columns:
        twins = [
            c for c in unnumbered if c.head.text == column.head.text and c.label.pipe == column.label.pipe
        ]
        family = timings if column.name == "time" else twins
        if len(family) > 1 and column in family:
            label = replace(
                column.label,
                numbers=(family.index(column) + 1,),
                fit=Fit.FULL if family is timings else column.label.fit,
            )
            numbered.append(replace(column, labels=(label,)))
        elif not (timings and column.name == "time"):
            numbered.append(column)
    return numbered


def _tidied(table: Table) -> RunTable:
    columns = [replace(column) for column in table.columns if not all(cell.is_blank for cell in column.cells)]
    _resolve_symbols(columns)
    firsts: dict[ColumnKey, Series] = {}
    copies = []
    # Beside h1, H1 is the total head that the group calculated.
    for column in sorted(_numbered_in_order(columns), key=lambda c: (-c.label.fit, c.head.text[0] == "H")):
        first = firsts.setdefault(column_key(column), column)
        total_head = (first.head.text[0], column.head.text[0]) == ("h", "H")
        if first is not column and column.label.fit == first.label.fit and not total_head:
            copies.append((first, column))
    return RunTable(list(table.leads), list(firsts.values()), copies)


def _tag(lead: Entry) -> str:
    """Return what identifies a run from table to table: 3 for "3", "Run 3" and "Q3"."""
    numbers = re.findall(r"\d+", lead.text)
    return numbers[0].lstrip("0") or "0" if numbers else lead.text.casefold()


def _alignment(
    main: RunTable, other: RunTable, rows: tuple[list[int], list[int]] | None
) -> list[tuple[int | None, int | None]] | None:
    """Return the rows of `main` and of `other` that are the same run, or None if that cannot be told."""
    ours, theirs = [_tag(lead) for lead in main.leads], [_tag(lead) for lead in other.leads]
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
    families = {_family(column) for column in main.columns if column.name != "loss"}
    if not any(
        column.name == "reading" or _family(column) in set(_RAW) - families for column in other.columns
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
        elif _is_whole(other) and _family(column) in _RAW:
            joined.copies.append((moved[have[column_key(column)]], _aligned(column, theirs)))
    return joined


def _is_whole(table: RunTable) -> bool:
    """Say whether a table has both a flow and heads, and so would do by itself."""
    families = {_family(column) for column in table.columns}
    return "head" in families and bool({"time", "flow_rate", "velocity"} & families)


def _continues(main: RunTable, other: RunTable) -> bool:
    """Say whether `other` has the same columns and further runs, as a table does on its next page."""
    same = set(map(column_key, main.columns)) == set(map(column_key, other.columns))
    ours, theirs = {_tag(lead) for lead in main.leads}, {_tag(lead) for lead in other.leads}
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
    stacks: list[tuple[Table, RunTable]] = []
    for table in tables:
        part = _tidied(table)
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
    raw = [
        column for column in table.columns if _family(column) in _RAW and column.label.fit > Fit.WRONG_UNIT
    ]
    taps = [column for column in raw if column.name == "reading" and column.label.index is not None]
    return (
        _is_whole(table) and (len(taps) > 1 or bool(table.named("loss"))),
        len(taps),
        len(raw) * len(table.leads),
    )


def join_tables(tables: list[Table]) -> RunTable | None:
    """Return the runs: the table with the most readings, and what other tables add to it."""
    stacks = sorted(_stacked(tables), key=lambda stack: _rawness(stack[1]), reverse=True)
    if not stacks:
        return None
    (origin, main), *others = stacks
    if len(main.leads) > 4 * MAX_RUNS:
        raise refusal("intake.too_many_runs", limit=MAX_RUNS)
    still = [
        (table, other)
        for table, other in [(origin, main), *others]
        if len(other.leads) == 1 or other.named("zero")
    ]
    for table, other in others:
        if len(other.leads) == 1 < len(main.leads):
            continue
        beside = table.view is origin.view and table.header_row == origin.header_row
        adds = {column_key(column) for column in other.columns} - {
            column_key(column) for column in main.columns
        }
        pairs = _alignment(main, other, (origin.rows, table.rows) if beside else None)
        if pairs and (
            _is_whole(other)
            or not _is_whole(main)
            or any(
                name in ("reading", "temperature") or UNIT_NAMES.get(name) in ("mass", "time")
                for name, _, _ in adds
            )
        ):
            main = _join(main, other, pairs)
        elif (
            not pairs
            and len(other.leads) > 1
            and _rawness(other)[2]
            and (_rawness(other)[0] or not _is_whole(main))
        ):
            places = {"first": origin.columns[0].head.place, "second": table.columns[0].head.place}
            raise refusal("intake.tables_differ", runs=len(main.leads), other_runs=len(other.leads), **places)
    for table, other in still:
        if _add_no_flow_row(main, table, main if table is origin else other):
            break
    return main
