"""From what was found to an Experiment, settling what its cells leave in doubt by physical sense."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice, product

from labreduce._experiment.model import Experiment
from labreduce._experiment.plausibility import implausibility
from labreduce._intake.assembly.amounts import Doubt
from labreduce._intake.assembly.attempt import Attempt, Request, attempt
from labreduce._intake.assembly.joining import join_tables
from labreduce._intake.assembly.reader import Reader
from labreduce._intake.assembly.rows import Rows, sort_rows
from labreduce._intake.assembly.sources import SHEET
from labreduce.errors import InputError, refusal

_MOST_ATTEMPTS = 200
_AS_STORED = ("hours", "decimal")


def _is_custom(way: str, reader: Reader) -> bool:
    """Say whether `way` takes a mark for decimal that is the only decimal mark of the rest of the sheet."""
    return way.startswith("decimal") and reader.marks == {way[-1]}


def _merit(tried: Attempt, doubts: Mapping[str, Doubt]) -> tuple[int, bool, float, float]:
    """Return what ranks an attempt, the best lowest: problems, an implausible f, then unlike neighbours."""
    reader = tried.reader
    decades = implausibility(tried.experiment) if tried.experiment else math.inf
    misfit = sum(doubt.misfits[reader.choices[key]] for key, doubt in doubts.items())
    misfit -= 0.01 * sum(_is_custom(way, reader) for way in reader.choices.values())
    return len(reader.problems), decades > 0, round(misfit, 6), decades


def _settled(request: Request, rows: Rows) -> Attempt:
    """Try each way to read the cells in doubt. Keep the one that makes sense, and say what was decided."""
    first = attempt(request, rows, {})
    doubts = first.reader.doubts
    if not doubts:
        return first
    ways = islice(product(*(doubt.options for doubt in doubts.values())), _MOST_ATTEMPTS)
    attempts = [attempt(request, rows, dict(zip(doubts, way, strict=True))) for way in ways]
    merits = [_merit(tried, doubts) for tried in attempts]
    lowest = min(merits)
    best, *equals = (tried for tried, merit in zip(attempts, merits, strict=True) if merit == lowest)
    rival = equals[0] if equals and lowest[:2] == (0, False) else best
    for key, doubt in doubts.items():
        ours, theirs = best.reader.choices[key], rival.reader.choices[key]
        entry = doubt.entry
        if ours != theirs:
            fix = "ambiguous_time" if entry.clock else "ambiguous_number"
            best.reader.problem(
                entry.place, fix, typed=entry.text, first=doubt.options[ours], second=doubt.options[theirs]
            )
        elif not _is_custom(ours, best.reader) and (entry.typed or ours not in _AS_STORED):
            best.reader.warn(
                "unit-assumed", entry.place, "decided", typed=entry.text, reading=doubt.options[ours]
            )
    return best


def assemble(request: Request) -> Experiment:
    """Return the experiment, or raise InputError with every problem found."""
    sheet = request.layouts[SHEET]
    table = join_tables(sheet.tables)
    rows = sort_rows(table) if table and table.columns else None
    if rows is None or not rows.runs.leads:
        header = next(
            (series.head.place for series in sheet.empty if series.name in ("time", "reading")), None
        )
        raise refusal("intake.missing.rows" if header else "intake.missing.table", place=header)
    tried = _settled(request, rows)
    reader = tried.reader
    if reader.problems or tried.experiment is None:
        raise InputError(reader.problems)
    return replace(
        tried.experiment,
        origins=tuple(reader.origins),
        warnings=tuple(reader.warnings),
        notes=tuple(reader.notes),
    )
