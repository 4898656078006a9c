"""Each run's piezometer readings or losses, and the zero offsets of a no-flow row."""

import statistics
from dataclasses import replace

from labreduce._experiment.model import Finding, Pipe
from labreduce._intake.assembly.columns import Columns
from labreduce._intake.assembly.geometry import Geometry
from labreduce._intake.assembly.reader import Reader
from labreduce._intake.assembly.runtable import RunTable, column_key
from labreduce._locale import Message


def zero_offsets(
    reader: Reader, no_flow: RunTable, geometry: Geometry, columns: Columns
) -> list[float | None]:
    """Return each gauge's reading with no flow: the mean, where there are several such rows."""
    if not no_flow.leads:
        return [None] * len(geometry.gauges)
    by_key = {column_key(column): column for column in no_flow.columns}
    zeros: list[float | None] = []
    for n, gauge in enumerate(geometry.gauges, 1):
        if gauge.column is None:
            zeros.append(None)
            continue
        # Converted with its runs, so that it takes their unit and their way of writing numbers.
        still = by_key[column_key(gauge.column)]
        whole = replace(still, cells=still.cells + gauge.column.cells)
        unit = next((amount.unit for amount in columns.peek(gauge.column) if amount), "")
        amounts = reader.aside(replace(whole, unit=whole.unit or unit))
        about = Message("intake.about_zero", label=still.head.text)
        checked = [
            reader.require(still, k, amounts[k], about)
            for k, cell in enumerate(still.cells)
            if not cell.is_blank
        ]
        values = [reader.use(amount, "zero", None, n) for amount in checked if amount]
        zeros.append(statistics.fmean(values) if values else None)
    place = next((origin.place for origin in reader.origins if origin.name == "zero"), "")
    reader.note("zero_row", cell=place)
    return zeros


def with_zeros(pipes: list[Pipe], zeros: list[float | None]) -> tuple[Pipe, ...]:
    remaining = iter(zeros)
    return tuple(
        replace(pipe, taps=tuple(replace(tap, zero=next(remaining)) for tap in pipe.taps)) for pipe in pipes
    )


def losses_of(columns: Columns, geometry: Geometry, zeros: list[float | None], k: int) -> tuple[float, ...]:
    amounts = [columns.required(gauge.column, k) if gauge.column else None for gauge in geometry.gauges]
    return tuple(
        columns.reader.use(amount, "loss", columns.positions[k], p) - (zero or 0.0)
        for p, (amount, zero) in enumerate(zip(amounts, zeros, strict=True), 1)
        if amount
    )


def readings_of(columns: Columns, geometry: Geometry, k: int, left_out: set[int]) -> tuple[float | None, ...]:
    """Return a run's readings. One may be missing while its pipe has two others."""
    reader, run = columns.reader, columns.positions[k]
    readings: list[float | None] = []
    absent = []
    for n, gauge in enumerate(geometry.gauges, 1):
        column = None if n in left_out else gauge.column
        amount = columns.optional(column, k) if column else None
        readings.append(reader.use(amount, "reading", run, n) if amount else None)
        if column is None or column.cells[k].is_blank:
            absent.append(n)
    first = 1
    for p, pipe in enumerate(geometry.pipes, 1):
        own = [n for n in absent if first <= n < first + len(pipe.taps)]
        first += len(pipe.taps)
        for n in own:
            gauge = geometry.gauges[n - 1]
            place = gauge.column.cells[k].place if gauge.column else None
            values = {"run": columns.label(k), "tap": gauge.name, "pipe": p, "position": run}
            if len(pipe.taps) - len(own) < 2:
                reader.problem(place, "too_few_readings", **values)
            elif gauge.column is None:
                if k == 0:
                    reader.warnings.append(
                        Finding("reading-missing", Message("intake.no_column", **values), pipe=p, tap=n)
                    )
            elif n not in left_out:
                message = Message("intake.reading_missing", cell=place, **values)
                reader.warnings.append(Finding("reading-missing", message, run, p, n, place))
    return tuple(readings)
