"""Reduce the runs that can be reduced, and say what keeps the others back, cell by cell."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from labreduce._experiment.model import Experiment, Finding
from labreduce._experiment.reduction import reduce
from labreduce._experiment.results import Results
from labreduce._intake import read_grids
from labreduce._intake.search.entries import classify
from labreduce._locale import Message
from labreduce._web.sheet import GRID_NAME, Sheet, row_of
from labreduce.errors import InputError

_PLACE = rf"{GRID_NAME}![A-Z]+\d+"
LEVELS = ("error", "warning", "waiting", "note")  #: the gravest first


@dataclass(frozen=True)
class Remark:
    level: str
    message: Message
    keys: tuple[str, ...] = ()  #: the cells that it is about
    rows: tuple[int, ...] = ()


@dataclass
class Review:
    results: Results | None = None
    used: list[int] = field(default_factory=list)  #: the row of each of `results.runs`
    remarks: list[Remark] = field(default_factory=list)

    def add(self, level: str, message: Message, keys: Iterable[str | None] = ()) -> None:
        cells = tuple(filter(None, keys))
        self.remarks.append(Remark(level, message, cells, _rows(cells)))

    def state(self, row: int) -> str:
        levels = {remark.level for remark in self.remarks if row in remark.rows}
        return next(
            (level for level in LEVELS[:2] if level in levels), "done" if row in self.used else "waiting"
        )


def _rows(keys: Iterable[str]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(row for key in keys if (row := row_of(key)) is not None))


def _reworded(message: Message, sheet: Sheet, keys: dict[str, str]) -> Message:
    """Fit a sentence to the page, which shows no cell addresses and has no --exclude."""
    words = re.sub(rf" \({_PLACE}\)|[;,] [^;,.]*--exclude[^;.]*", "", message.render(sheet.lang))
    words = re.sub(_PLACE, lambda found: sheet.names([keys[found[0]]])[0] if found[0] in keys else "…", words)
    return Message("serve.verbatim", words=words[:1].upper() + words[1:])


def _gaps(sheet: Sheet, row: int, editing: bool) -> list[str]:
    """Return the blank cells that a run must fill. One that is being typed waits for all its readings."""
    cells = sheet.rows[row]
    gaps = min(([name for name in needed if name not in cells] for needed in sheet.shape.needs()), key=len)
    for readings in sheet.shape.gauges():
        blank = [name for name in readings if name not in cells]
        if editing or len(readings) - len(blank) < min(len(readings), 2):
            gaps += blank
    return [f"{row}:{name}" for name in gaps]


def _bench_gaps(sheet: Sheet) -> list[str]:
    water_is_given = {"density", "viscosity"} <= set(sheet.facts)
    needed = (f.name for f in sheet.form.bench if not (water_is_given and f.name == "temperature"))
    return [name for name in needed if name not in sheet.facts]


def _mark_words(review: Review, sheet: Sheet) -> set[int | None]:
    """Mark text where a number belongs, which the reader might take for a label. Return its rows."""
    rows = set()
    for key, typed in sheet.numbers():
        entry = classify(typed, key)
        if not (entry.is_value or entry.is_blank):
            review.add(
                "error", Message("serve.not_a_number", where=sheet.whereabouts(key), typed=typed[:40]), [key]
            )
            rows.add(row_of(key))
    return rows


def _read(review: Review, sheet: Sheet, rows: list[int]) -> tuple[Experiment, dict[str, str]] | None:
    """Read `rows`, less those that the reader finds fault with. Set `review.used` to those that are left."""
    while rows:
        grid, keys = sheet.grid(rows)
        try:
            experiment = read_grids([grid], source="")
        except InputError as error:
            cells = [keys.get(problem.place or "") for problem in error.problems]
            for problem, key in zip(error.problems, cells, strict=True):
                review.add("error", _reworded(problem.message, sheet, keys), [key])
            faulty = {key and row_of(key) for key in cells}
            rows = [] if None in faulty else [row for row in rows if row not in faulty]
            continue
        read = {row_of(keys.get(o.place, "")) for o in experiment.origins if o.name in ("reading", "loss")}
        if read.issuperset(rows):
            review.used = rows
            return experiment, keys
        for row in (row for row in rows if row not in read):  # taken for a mean, or for zero offsets
            review.remarks.append(
                Remark("error", Message("serve.not_read", run=sheet.label(row)), (), (row,))
            )
        rows = [row for row in rows if row in read]
    return None


def _cells_of(finding: Finding, row: int | None, sheet: Sheet, keys: dict[str, str]) -> list[str]:
    """Return the cell that a finding names, or else those among which the fault lies."""
    if finding.cell in keys:
        return [keys[finding.cell]]
    if finding.pipe and row is not None and finding.code in ("tap-off-line", "head-rises-downstream"):
        return [f"{row}:{name}" for name in sheet.shape.gauges()[finding.pipe - 1]]
    cause = finding.message.values.get("cause")
    if finding.pipe and cause and re.search("swapped|radius|diameter", cause.key):
        return [f"diameter{finding.pipe - 1}"]
    return []


def _add_findings(review: Review, sheet: Sheet, results: Results, keys: dict[str, str]) -> None:
    rows = {flow.run.position: row for flow, row in zip(results.runs, review.used, strict=True)}
    for told, findings in results.grouped_warnings():
        cells = tuple(key for f in findings for key in _cells_of(f, rows.get(f.run or 0), sheet, keys))
        runs = tuple(rows[finding.run] for finding in findings if finding.run in rows)
        if findings[0].code == "implausible-friction":
            runs = runs or tuple(review.used)
        message = _reworded(told, sheet, keys)
        review.remarks.append(Remark("warning", message, cells, runs))
    for note in results.experiment.notes:
        review.add("note", _reworded(note, sheet, keys))


def review_sheet(sheet: Sheet, editing: int | None = None) -> Review:
    """Reduce what has been typed. `editing` is the row that the cursor is in."""
    review = Review()
    mistyped = _mark_words(review, sheet)
    rows = []
    for row in sheet.started():
        if gaps := _gaps(sheet, row, row == editing):
            if row != editing:
                review.add(
                    "waiting", Message("serve.run_gaps", run=sheet.label(row), cells=sheet.names(gaps)), gaps
                )
        elif row not in mistyped:
            rows.append(row)
    gaps = _bench_gaps(sheet)
    if gaps and rows:
        review.add("waiting", Message("serve.bench_gaps", cells=sheet.names(gaps)), gaps)
    if not gaps and None not in mistyped and (read := _read(review, sheet, rows)):
        review.results = reduce(read[0])
        _add_findings(review, sheet, review.results, read[1])
    for level, words in sheet.remarks:
        review.add("warning" if level == "warning" else "note", Message("serve.verbatim", words=words))
    review.remarks.sort(key=lambda remark: LEVELS.index(remark.level))
    return review
