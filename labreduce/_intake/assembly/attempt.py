"""One attempt at an Experiment, with each doubt about the cells settled in a given way."""

import statistics
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from labreduce._experiment.instruments import instruments
from labreduce._experiment.model import Exclusion, Experiment, Run
from labreduce._intake.assembly import conditions
from labreduce._intake.assembly.columns import Columns
from labreduce._intake.assembly.flows import Flows
from labreduce._intake.assembly.geometry import find_geometry
from labreduce._intake.assembly.reader import Reader
from labreduce._intake.assembly.readings import losses_of, readings_of, with_zeros, zero_offsets
from labreduce._intake.assembly.rows import Rows
from labreduce._intake.assembly.sources import SHEET, Sources
from labreduce._intake.search.layout import Layout
from labreduce.errors import refusal
from labreduce.physics._water import density_formula


@dataclass(frozen=True)
class Request:
    layouts: tuple[Layout, Layout, Layout]  #: of --set, the sheet and the bench file
    units: Mapping[str, str]
    exclude: Collection[tuple[int, int | None]]
    ignore: Collection[str]


@dataclass(frozen=True)
class Attempt:
    reader: Reader
    experiment: Experiment | None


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


def _keep_temperature(rows: Rows, columns: Columns) -> None:
    """Where the only temperature stands in a row that is not used, move it to the first that is."""
    for column in columns.table.named("temperature"):
        cells = (cell for table in (rows.runs, rows.no_flow) for cell in table.named("temperature")[0].cells)
        if all(cell.is_blank for cell in column.cells):
            column.cells[0] = next((cell for cell in cells if not cell.is_blank), column.cells[0])


def attempt(request: Request, rows: Rows, choices: Mapping[str, str]) -> Attempt:
    sheet = request.layouts[SHEET]
    reader = Reader(request.units, sheet.empty, choices)
    sources = Sources(reader, request.layouts, request.ignore)
    everything = Columns(reader, rows.runs, list(range(1, len(rows.runs.leads) + 1)))
    kept = [run for run in everything.positions if (run, None) not in request.exclude]
    if not kept:
        raise refusal("intake.all_excluded", place="--exclude")
    columns = Columns(reader, rows.runs.keep([run - 1 for run in kept]), kept)
    _keep_temperature(rows, columns)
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
    lang = sheet.language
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
    return Attempt(reader, None if reader.problems else replace(experiment, uncertainties=stated))
