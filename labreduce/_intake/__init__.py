"""From a user's file to an Experiment.

file → grids (`formats`) → labelled series (`search`) → SI values and an Experiment (`assembly`)
"""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from labreduce._experiment.model import Experiment
from labreduce._files import read_bytes
from labreduce._intake.assembly.attempt import Request
from labreduce._intake.assembly.settling import assemble
from labreduce._intake.formats import load_grids
from labreduce._intake.given import given_exclusions, given_facts, given_units, read_bench
from labreduce._intake.grid import Grid
from labreduce._intake.marks import ANSWERS_MARK, WORKBOOK_VERSION
from labreduce._intake.search.layout import Layout, scan
from labreduce.errors import InputError, refusal

#: The simulated sheet that `--example` stands for.
EXAMPLE = Path(__file__).with_name("example.csv")

_STAMP = re.compile(r"labreduce-(?:template|workbook) (\d{1,6})")


def input_grids(grids: Sequence[Grid]) -> list[Grid]:
    """Return the grids that may hold inputs: not the calculated sheets of our own workbook."""
    kept = []
    for grid in grids:
        marks = [v for v in grid.cells.values() if isinstance(v, str) and v.startswith("labreduce")]
        if any((stamp := _STAMP.match(mark)) and int(stamp[1]) > WORKBOOK_VERSION for mark in marks):
            raise refusal("intake.file.newer")
        if not any(mark.startswith(ANSWERS_MARK) for mark in marks):
            kept.append(grid)
    return kept


def read_layout(
    sheet: Layout,
    *,
    source: str = "",
    bench: Layout | str | PathLike[str] | None = None,
    facts: Mapping[str, Any] | None = None,
    units: Mapping[str, str] | None = None,
    exclude: Iterable[int | str] = (),
    ignore: Collection[str] = (),
) -> Experiment:
    """Do as `read` with a sheet that has been scanned. `ignore` names facts that are not to be inputs."""
    try:
        shared = (
            bench if isinstance(bench, Layout) else Layout() if bench is None else read_bench(Path(bench))
        )
        layouts = given_facts(facts or {}, "--set"), sheet, shared
        return replace(
            assemble(Request(layouts, given_units(units or {}), given_exclusions(exclude), ignore)),
            source=source,
        )
    except InputError as error:
        raise InputError(error.problems, error.source or source, sheet.language) from None


def read_grids(grids: Sequence[Grid], **options: Any) -> Experiment:
    """Do as `read_layout` with grids that have been loaded."""
    return read_layout(scan(input_grids(grids)), **options)


def read(
    path: str | PathLike[str],
    *,
    bench: str | PathLike[str] | None = None,
    facts: Mapping[str, Any] | None = None,
    units: Mapping[str, str] | None = None,
    exclude: Iterable[int | str] = (),
) -> Experiment:
    """Read an experiment from a spreadsheet or delimited text, by its labels.

    `facts` gives values under a sheet's labels, as in `{"D1": "38.1 mm"}`. They win over the sheet,
    and the sheet wins over `bench`, a TOML file or another sheet. `units` names units that the
    headers lack, as in `{"head": "cm"}`. `exclude` leaves out runs (3) or single readings ("3:5"),
    counted from 1.

    Raises `InputError`, which lists every problem with its cell and its fix.
    """
    path = Path(path)
    data = read_bytes(path)
    grids = load_grids(data, path.name)
    experiment = read_grids(grids, source=path.name, bench=bench, facts=facts, units=units, exclude=exclude)
    return replace(experiment, path=path.resolve(), checksum=hashlib.sha256(data).hexdigest())
