"""A dropped or pasted sheet becomes a typed one, or else a list of what must be mended first."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

from labreduce._experiment.model import Experiment
from labreduce._files import MAX_FILE_BYTES
from labreduce._intake import EXAMPLE, read, read_grids
from labreduce._intake.formats import load_grids
from labreduce._intake.grid import Grid
from labreduce._intake.search.entries import classify
from labreduce._intake.search.layout import scan
from labreduce._locale import Message, text
from labreduce._web.shape import Shape
from labreduce._web.sheet import Sheet
from labreduce._workbook.form import tap_numbers
from labreduce.errors import InputError, refusal

_GAPS = ("intake.blank", "intake.too_few_readings")
_NUMBERED = ("reading", "loss", "time")


def example_sheet(lang: str) -> Sheet:
    return Sheet.of(read(EXAMPLE), lang)


def _cell(grids: list[Grid], place: str | None) -> tuple[Grid, tuple[int, int]] | None:
    name, _, address = (place or "").rpartition("!")
    found = re.fullmatch(r"([A-Z]{1,3})([1-9][0-9]{0,6})", address)
    grid = next((grid for grid in grids if grid.name == name), None)
    if grid is None or found is None:
        return None
    column = sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(found[1])))
    return grid, (int(found[2]) - 1, column - 1)


def _typed(grids: list[Grid], place: str | None) -> str | None:
    """Return what the cell at `place` shows, or None if that is no cell."""
    if (cell := _cell(grids, place)) is None:
        return None
    return classify(cell[0].cells.get(cell[1], ""), "").text


def _pairs(lines: str) -> dict[str, str]:
    pairs = {}
    for line in filter(str.strip, lines.splitlines()):
        label, _, value = (part.strip() for part in line.partition("="))
        if not (label and value):
            raise refusal("serve.bad_line", line=line)
        pairs[label] = value
    return pairs


def _with_gaps(
    grids: list[Grid], error: InputError, reader: Callable[[list[Grid]], Experiment]
) -> tuple[Experiment, list[tuple[int, str]]]:
    """Read a sheet whose only fault is unfinished runs, or else raise `error`.

    The reader wants whole runs, so each gap borrows its neighbour's value in a copy of the grids.
    Return the experiment, and the row and column of each borrowed value, which must be erased.
    """
    places = {problem.place or "" for problem in error.problems}
    if not all(p.message.key in _GAPS and _cell(grids, p.place) for p in error.problems):
        raise error
    for up, left in ((1, 0), (0, 1)):  # runs in rows, or in columns
        copies = [replace(grid, cells=dict(grid.cells)) for grid in grids]
        for grid, (row, column) in sorted(
            filter(None, (_cell(copies, p) for p in places)), key=itemgetter(1)
        ):
            grid.put(row, column, grid.cells.get((row - up, column - left)))
        with suppress(InputError):
            experiment = reader(copies)
            rows = {run.position: row for row, run in enumerate(experiment.runs)}
            borrowed = [
                origin for origin in experiment.origins if origin.place in places and origin.run in rows
            ]
            gaps = [
                (rows[o.run or 0], o.name + str((o.index or 1) - 1) * (o.name in _NUMBERED)) for o in borrowed
            ]
            columns = {column.name for column in Shape.of(experiment).blank_form("en").columns}
            if {origin.place for origin in borrowed} == places and {name for _, name in gaps} <= columns:
                return experiment, gaps
    raise error


def open_sheet(
    data: bytes,
    name: str,
    lang: str,
    *,
    edits: Mapping[str, str],
    facts: str,
    units: str,
    bench: Sheet | None,
) -> dict[str, Any]:
    """Return the sheet in a file, or its problems, each with what its cell holds.

    `edits` replaces cells by their place. `facts` and `units` have a LABEL = VALUE on each line,
    as `--set` and `--unit` take them. `bench` gives the facts that the file lacks, as `--bench` does.
    """
    grids: list[Grid] = []
    try:
        if len(data) > MAX_FILE_BYTES:
            raise refusal("common.too_large", path=name, megabytes=MAX_FILE_BYTES // 2**20)
        grids = load_grids(data, name)
        for place, typed in edits.items():
            if cell := _cell(grids, place):
                cell[0].cells.pop(cell[1], None)
                cell[0].put(*cell[1], typed)
        known = bench and scan([bench.grid([], text(lang, "serve.page.bench"))[0]])
        reader = partial(read_grids, source=name, bench=known, facts=_pairs(facts), units=_pairs(units))
        gaps: list[tuple[int, str]] = []
        try:
            experiment = reader(grids)
        except InputError as error:
            experiment, gaps = _with_gaps(grids, error, reader)
        told = [("warning", f.message) for f in experiment.warnings if f.code != "reading-missing"]
        told += [("note", note) for note in experiment.notes]
        names = [tap.name for tap in experiment.taps]
        if names != [str(n) for n in tap_numbers(experiment)]:
            told.append(("note", Message("serve.renumbered", names=names, last=len(names))))
        remarks = [
            (level, text(lang, "serve.from_file", name=name, message=message)) for level, message in told
        ]
        sheet = Sheet.of(experiment, lang, remarks)
        for row, column in gaps:
            sheet.rows[row].pop(column, None)
        return {"sheet": sheet.to_json()}
    except InputError as error:
        count = Message("common.problems", count=len(error.problems))
        return {
            "title": text(lang, "common.cannot_use", source=name, problems=count),
            "mendable": bool(grids),
            "problems": [
                {
                    "place": problem.place,
                    "words": problem.message.render(lang),
                    "typed": _typed(grids, problem.place),
                }
                for problem in error.problems
            ],
        }
