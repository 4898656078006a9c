"""A submission's files, and the instructor's typed sheet, to one Experiment."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from labreduce._experiment.instruments import DEFAULTS
from labreduce._experiment.model import Experiment
from labreduce._intake import input_grids, read_layout
from labreduce._intake.answers import WATER, Found, answer_grids, find_answers
from labreduce._intake.documents import Contents, load_contents
from labreduce._intake.documents.prose import prose_grids
from labreduce._intake.grid import Grid
from labreduce._intake.pipe_names import with_plain_pipes
from labreduce._intake.search.entries import classify
from labreduce._intake.search.layout import Layout, scan
from labreduce._intake.search.page import Series
from labreduce.errors import InputError

#: Facts that no answer depends on, and whose flaws must not hold a submission up.
_IDLE = ("literature_k", "tank_capacity", *(f"u_{instrument}" for instrument in DEFAULTS))
#: The facts that a submission may lack. The others in the typed sheet are the template's own.
_NEEDED = ("temperature", "diameter", "position", "singularity_position", "length")


def _merged(layouts: Iterable[Layout]) -> Layout:
    whole = Layout()
    for layout in layouts:
        whole.facts += layout.facts
        whole.details += layout.details
        whole.tables += layout.tables
        whole.empty += layout.empty
    return whole


@dataclass
class File:
    """One file, scanned once for its inputs and its answers."""

    path: str
    contents: Contents
    inputs: Layout
    told: Layout  #: the facts of its running text
    answers: list[Found]

    @property
    def has_numbers(self) -> bool:
        answered = any(cell.numeral for found in self.answers for cell in found.cells)
        return answered or self.has_runs or any(fact.name in _NEEDED for fact in self.inputs.facts)

    @property
    def has_runs(self) -> bool:
        columns = (column for table in self.inputs.tables for column in table.columns)
        return any(cell.numeral for column in columns for cell in column.cells)


def _is_budget(grid: Grid) -> bool:
    """Say whether a grid is of percentages, where "Diameter" heads a share of an uncertainty."""
    shares = sum(isinstance(value, str) and value.endswith("%") for value in grid.cells.values())
    return 3 * shares > len(grid.cells)


def _heads_a_table(detail: Series) -> bool:
    """Say whether a label such as "Author" is the first of a row of headers, with measures under them."""
    if isinstance(detail.head.where, str) or len(detail.cells) < 2:
        return False
    grid, row, column = detail.head.where
    under = (classify(grid.cells.get((row + 1, column + k), ""), "") for k in range(1, len(detail.cells) + 1))
    return any(entry.numeral and entry.whole is None for entry in under)


def open_file(path: str, data: bytes, prefix: str = "") -> File:
    """Scan a file, or raise InputError. `prefix` goes before every place in it."""
    name = path.rpartition("/")[2]
    contents = load_contents(data, name)
    for grid in contents.grids:
        caption = contents.captions.pop(grid.name, grid.name)
        grid.name = (prefix + grid.name).strip(", ")
        contents.captions[grid.name] = caption
    contents.grids = answer_grids([grid for grid in contents.grids if not _is_budget(grid)])
    layouts = {id(grid): scan([grid]) for grid in contents.grids}
    inputs, told = _merged(layouts[id(grid)] for grid in contents.grids if input_grids([grid])), Layout()
    named = with_plain_pipes(contents)
    answers = find_answers(
        _merged(layouts[id(grid)] if id(grid) in layouts else scan([grid]) for grid in named.grids),
        named.captions,
    )
    inputs.facts = [fact for fact in inputs.facts if not fact.cells[0].text.endswith("%")]
    inputs.details = [detail for detail in inputs.details if not _heads_a_table(detail)]
    if contents.paragraphs:
        details, sentences = prose_grids(contents.paragraphs, name)
        inputs.details += scan([details]).details
        told.facts = [fact for fact in scan([sentences]).facts if fact.label.term.scope == "bench"]
        tabled = {found.quantity for found in answers}
        spoken = [found for found in find_answers(told, {}) if found.quantity not in tabled]
        # With no unit after it, a number may be only the first term of a formula.
        with_units = [
            f for f in spoken if f.unit or any(cell.numeral and cell.numeral.unit for cell in f.cells)
        ]
        answers += with_units + [
            f for f in spoken if f.quantity not in {other.quantity for other in with_units}
        ]
    return File(path, named, inputs, told, answers)


@dataclass(frozen=True)
class Shared:
    """What the instructor supplies for the whole class."""

    bench: Layout = field(default_factory=Layout)
    facts: Mapping[str, object] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)


def _ways(files: Sequence[File]) -> Iterator[Layout]:
    """Yield ever more of the files: their tables, then with the facts of their text that the tables lack."""
    tables = _merged(file.inputs for file in files)
    diameters = [fact for fact in tables.facts if fact.name == "diameter"]
    if {1, 2} <= {fact.label.index for fact in diameters}:  # a bare "D = 38,1 mm" is then a table's title
        tables.facts = [fact for fact in tables.facts if not (fact in diameters and fact.label.is_bare)]
    yield tables
    have = {(fact.name, fact.label.index) for fact in tables.facts}
    told = [fact for file in files for fact in file.told.facts if (fact.name, fact.label.index) not in have]
    if needed := [fact for fact in told if fact.name in (*_NEEDED, "radius")]:
        yield replace(tables, facts=tables.facts + needed)


def _with_told_constants(experiment: Experiment, files: Sequence[File]) -> Experiment:
    """Take g and α from running text. They are only the first values that the search for the method tries."""
    told = {fact.name: fact.cells[0].numeral for file in files for fact in file.told.facts}
    sound: dict[str, Any] = {
        name: numeral.value
        for name, low, high in (("gravity", 9.7, 9.9), ("alpha", 1, 2))
        if (numeral := told.get(name)) and low <= numeral.value <= high and not experiment.place(name)
    }
    return replace(experiment, **sound) if sound else experiment


def _read(files: Sequence[File], typed: File | None, shared: Shared) -> tuple[Experiment, bool]:
    """Return the experiment in some files, and whether its pipes are numbered against the flow."""
    facts, tables = dict(shared.facts), None
    if typed:
        facts |= {f.head.text: f.cells[0].text for f in typed.inputs.facts if f.name in _NEEDED}
        tables = typed.inputs.tables if typed.has_runs else None
    ways = [replace(layout, tables=tables or layout.tables) for layout in _ways(files)]
    failures: list[InputError] = []
    # g and α can be found from the answers. With no temperature anywhere, ρ and μ are inputs after all.
    last_resorts = [(ways[-1], (*WATER, "gravity", "alpha")), (ways[-1], ())]
    for layout, ignore in [*((way, WATER) for way in ways), *last_resorts]:
        try:
            experiment = read_layout(
                layout, bench=shared.bench, facts=facts, units=shared.units, ignore=(*ignore, *_IDLE)
            )
        except InputError as error:
            failures.append(error)
            continue
        experiment = _with_told_constants(experiment, files)
        upstream = experiment.place("diameter", None, 1)
        diameters = (fact for fact in (*layout.facts, *shared.bench.facts) if fact.name == "diameter")
        numbers = [fact.label.index for fact in diameters if fact.cells[0].place == upstream]
        return experiment, len(experiment.pipes) == 2 and numbers == [2]
    raise failures[-2]


def read_experiments(
    files: Sequence[File], typed: File | None, shared: Shared
) -> list[tuple[Experiment, bool]]:
    """Return the experiment of each file that has one, workbooks first, or else that of all together."""
    found = []
    for file in sorted(files, key=lambda file: file.contents.is_report) if len(files) > 1 else ():
        with suppress(InputError):
            found.append(_read([file], typed, shared))
    return found or [_read(files, typed, shared)]
