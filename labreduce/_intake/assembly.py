"""From what was found to an Experiment, settling what its cells leave in doubt by physical sense."""

import math
import statistics
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import islice, product

from labreduce._experiment.instruments import instruments
from labreduce._experiment.model import Exclusion, Experiment, Run
from labreduce._experiment.plausibility import implausibility
from labreduce._intake import conditions
from labreduce._intake.amounts import Doubt
from labreduce._intake.columns import Columns
from labreduce._intake.flows import Flows
from labreduce._intake.geometry import find_geometry
from labreduce._intake.joining import join_tables
from labreduce._intake.labels import language_votes
from labreduce._intake.layout import Layout
from labreduce._intake.reader import Reader
from labreduce._intake.readings import losses_of, readings_of, with_zeros, zero_offsets
from labreduce._intake.rows import Rows, sort_rows
from labreduce._intake.sources import SHEET, Sources
from labreduce.errors import InputError, refusal
from labreduce.physics._water import density_formula

_MOST_ATTEMPTS = 200
_AS_STORED = ("hours", "decimal")


@dataclass(frozen=True)
class Request:
    layouts: tuple[Layout, Layout, Layout]  #: of --set, the sheet and the bench file
    units: Mapping[str, str]
    exclude: Collection[tuple[int, int | None]]
    ignore: Collection[str]


@dataclass(frozen=True)
class _Attempt:
    reader: Reader
    experiment: Experiment | None


def language_of(layout: Layout) -> str | None:
    """Return the language of most of a sheet's labels, or None where they are all symbols."""
    series = [
        *layout.facts,
        *layout.details,
        *layout.empty,
        *(c for table in layout.tables for c in table.columns),
    ]
    votes = Counter(language for one in series for language in language_votes(one.label)).most_common(2)
    return votes[0][0] if votes and (len(votes) == 1 or votes[0][1] > votes[1][1]) else None


def _exclusions(request: Request, everything: Columns, taps: int) -> tuple[Exclusion, ...]:
    found = []
    for run, tap in sorted(request.exclude, key=lambda item: (item[0], item[1] or 0)):
        place = f"--exclude {run}" + (f":{tap}" if tap is not None else "")
        if run not in everything.positions:
            everything.reader.problem(place, "no_such_run", count=len(everything.positions))
        elif tap is not None and not 1 <= tap <= taps:
            everything.reader.problem(place, "no_such_tap", count=taps)
        else:
            found.append(Exclusion(run, everything.label(run - 1), tap))
    return tuple(found)


def _attempt(request: Request, rows: Rows, choices: Mapping[str, str]) -> _Attempt:
    sheet = request.layouts[SHEET]
    reader = Reader(request.units, sheet.empty, choices)
    sources = Sources(reader, request.layouts, request.ignore)
    everything = Columns(reader, rows.runs, list(range(1, len(rows.runs.leads) + 1)))
    kept = [run for run in everything.positions if (run, None) not in request.exclude]
    if not kept:
        raise refusal("intake.all_excluded", place="--exclude")
    columns = Columns(reader, rows.runs.keep([run - 1 for run in kept]), kept)
    for column in rows.runs.named("temperature")[:1]:  # it may stand in a row that is not used
        given = [
            cell
            for table in (rows.runs, rows.no_flow)
            for c in table.named("temperature")
            for cell in c.cells
            if not cell.is_blank
        ]
        cells = columns.table.named(column.name)[0].cells
        cells[0] = given[0] if all(cell.is_blank for cell in cells) and given else cells[0]

    constants = conditions.constants(sources)
    temperature, own = conditions.temperatures(columns, sources)
    known = [celsius for celsius in (temperature, *own) if celsius is not None]
    water = conditions.water(sources, statistics.fmean(known) if known else None)
    geometry = find_geometry(columns, sources)
    zeros = zero_offsets(reader, rows.no_flow, geometry, columns)
    flows = Flows(
        columns, sources, water.get("density") or density_formula(statistics.fmean(known or [20.0]))
    )
    runs = []
    for k, position in enumerate(kept):
        fields = flows.of(k)
        if geometry.has_taps:
            fields["readings"] = readings_of(
                columns, geometry, k, {t for r, t in request.exclude if r == position and t}
            )
        else:
            fields["losses"] = losses_of(columns, geometry, zeros, k)
        runs.append(Run(label=columns.label(k), position=position, temperature=own[k], **fields))
    excluded = _exclusions(request, everything, len(geometry.gauges) * geometry.has_taps)
    lang = language_of(sheet)
    experiment = Experiment(
        pipes=with_zeros(geometry.pipes, zeros),
        runs=tuple(runs),
        singularity_position=geometry.singularity_position,
        temperature=temperature,
        density=water.get("density"),
        viscosity=water.get("viscosity"),
        velocity_pipe=min(flows.velocity_pipe, len(geometry.pipes) - 1),
        language=lang,
        excluded=excluded,
        **constants,
        **conditions.details(sources, lang),
    )
    stated = conditions.uncertainties(sources, set(instruments(experiment)))
    return _Attempt(reader, None if reader.problems else replace(experiment, uncertainties=stated))


def _is_custom(way: str, reader: Reader) -> bool:
    """Say whether `way` takes a mark for decimal that is the only decimal mark of the rest of the sheet."""
    return way.startswith("decimal") and reader.marks == {way[-1]}


def _merit(attempt: _Attempt, doubts: Mapping[str, Doubt]) -> tuple[int, bool, float, float]:
    """Return what ranks an attempt, the best lowest: problems, an implausible f, then unlike neighbours."""
    reader = attempt.reader
    decades = implausibility(attempt.experiment) if attempt.experiment else math.inf
    misfit = sum(doubt.misfits[reader.choices[key]] for key, doubt in doubts.items())
    misfit -= 0.01 * sum(_is_custom(way, reader) for way in reader.choices.values())
    return len(reader.problems), decades > 0, round(misfit, 6), decades


def _settled(request: Request, rows: Rows) -> _Attempt:
    """Try each way to read the cells in doubt. Keep the one that makes sense, and say what was decided."""
    first = _attempt(request, rows, {})
    doubts = first.reader.doubts
    if not doubts:
        return first
    ways = islice(product(*(doubt.options for doubt in doubts.values())), _MOST_ATTEMPTS)
    attempts = [_attempt(request, rows, dict(zip(doubts, way, strict=True))) for way in ways]
    ranked = sorted(((_merit(attempt, doubts), n) for n, attempt in enumerate(attempts)))
    (merit, n), runner_up = ranked[0], ranked[1:2]
    best = attempts[n]
    rival = (
        attempts[runner_up[0][1]]
        if runner_up and runner_up[0][0] == merit and merit[:2] == (0, False)
        else best
    )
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
    attempt = _settled(request, rows)
    reader = attempt.reader
    if reader.problems or attempt.experiment is None:
        raise InputError(reader.problems)
    return replace(
        attempt.experiment,
        origins=tuple(reader.origins),
        warnings=tuple(reader.warnings),
        notes=tuple(reader.notes),
    )
