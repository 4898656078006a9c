"""The data section: the bench and the readings as they were read, and the instruments' uncertainties."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from labreduce._experiment.model import Tap
from labreduce._locale import text
from labreduce._report.document import Block, Bullets, Table
from labreduce._report.markup import Markup, compose, plain
from labreduce._report.writer import DASH, Writer
from labreduce._units import find_unit

_LINE = 118  # characters that fit across a page, counting two between columns
#: The unit in which each instrument's uncertainty is shown, and how many of it make the SI unit.
_INSTRUMENT_UNITS = {
    "mass": ("kg", 1),
    "volume": ("L", 1e3),
    "time": ("s", 1),
    "flow_rate": ("L/s", 1e3),
    "velocity": ("m/s", 1),
    "head": ("mm", 1e3),
    "pressure": ("Pa", 1),
    "diameter": ("mm", 1e3),
    "position": ("mm", 1e3),
    "temperature": ("°C", 1),
}


@dataclass(frozen=True)
class _Column:
    header: str
    cells: list[str]

    @property
    def width(self) -> int:
        return 2 + max(len(plain(self.header)), *map(len, self.cells))


def exact(w: Writer, values: Sequence[float | None]) -> list[str]:
    """Return readings with all their digits, and with the same number of decimals."""
    digits = [None if x is None else Decimal(f"{x:.10g}") for x in values]
    places = max((-int(x.as_tuple().exponent) for x in digits if x is not None), default=0)
    return [DASH if x is None else w.number(float(x), f".{max(places, 0)}f") for x in digits]


def tap_symbol(letter: str, tap: Tap) -> Markup:
    return Markup(f"${letter}_({tap.name})$") if tap.name.isalnum() else compose([letter, tap.name])


def _unit(w: Writer, name: str, index: int | None, dimension: str, usual: str) -> tuple[str, float]:
    """Return the unit that the sheet used for an input, else `usual`, and its size in SI."""
    origins = [origin for origin in w.experiment.origins if (origin.name, origin.index) == (name, index)]
    if len({origin.unit for origin in origins}) == 1 and (found := find_unit(origins[0].unit, dimension)):
        size = found.to_si(1.0, w.experiment.gravity)
        if max(abs(origin.value) for origin in origins) > 1e-3 * size:  # or the column would be mostly zeros
            return origins[0].unit.replace("^3", "³").replace("^2", "²"), size
    found = find_unit(usual, dimension)
    return usual, found.factor if found else 1.0


def _column(w: Writer, label: str, values: Sequence[float | None], unit: tuple[str, float]) -> _Column:
    cells = exact(w, [None if x is None else x / unit[1] for x in values])
    return _Column(compose([label, f"({unit[0]})"]), cells)


def _gauge_unit(w: Writer, name: str, index: int, is_pressure: bool) -> tuple[str, float]:
    return _unit(w, name, index, *(("pressure", "Pa") if is_pressure else ("length", "mm")))


def _columns(w: Writer, zero_row: bool) -> list[_Column]:
    experiment, runs = w.experiment, w.experiment.runs
    columns = []

    def add(
        label: str, values: Sequence[float | None], unit: tuple[str, float], zero: float | None = None
    ) -> None:
        if any(x is not None for x in values):
            columns.append(_column(w, label, [zero] * zero_row + list(values), unit))

    for name, label, dimension, usual in (
        ("initial_mass", w.say("data.initial_mass"), "mass", "kg"),
        ("final_mass", w.say("data.final_mass"), "mass", "kg"),
        ("net_mass", w.say("data.net_mass"), "mass", "kg"),
        ("volume", w.say("data.volume"), "volume", "L"),
        ("flow_rate", Markup("$Q$"), "flow_rate", w.flow_unit),
        ("velocity", w.symbol("velocity", experiment.velocity_pipe), "velocity", "m/s"),
    ):
        add(label, [getattr(run, name) for run in runs], _unit(w, name, None, dimension, usual))
    timings = max(len(run.times) for run in runs)
    for t in range(timings):
        label = compose([w.say("data.time"), str(t + 1) * (timings > 1)])
        add(label, [run.times[t] if t < len(run.times) else None for run in runs], ("s", 1))
    add(w.say("data.run_temperature"), [run.temperature for run in runs], ("°C", 1))
    for i, tap in enumerate(experiment.taps):
        label = tap_symbol("p" if tap.is_pressure else "h", tap)
        add(
            label,
            [run.readings[i] for run in runs],
            _gauge_unit(w, "reading", i + 1, tap.is_pressure),
            tap.zero,
        )
    for p, pipe in enumerate(() if experiment.taps else experiment.pipes):
        label = compose(
            [w.say("data.pressure_drop" if pipe.is_pressure else "data.loss"), str(p + 1) * w.two]
        )
        add(label, [run.losses[p] for run in runs], _gauge_unit(w, "loss", p + 1, pipe.is_pressure))
    return columns


def _run_tables(w: Writer) -> list[Block]:
    """Return the readings, in as many tables as the width of a page calls for."""
    zero_row = any(tap.zero is not None for tap in w.experiment.taps)
    labels = [w.say("data.no_flow")] * zero_row + [run.label for run in w.experiment.runs]
    first = _Column(w.say("words.run"), labels)
    columns = _columns(w, zero_row)
    tables = math.ceil(sum(column.width for column in columns) / max(_LINE - first.width, _LINE / 2))
    each = math.ceil(len(columns) / tables)
    groups = [[first, *columns[start : start + each]] for start in range(0, len(columns), each)]
    return [
        Table(
            [column.header for column in group],
            list(zip(*(column.cells for column in group), strict=True)),
            caption=w.say("data.more_readings" if n else "data.readings"),
            label="" if n else "readings",
            note=w.say("data.blank") if any(DASH in c.cells[zero_row:] for c in group[1:]) else "",
        )
        for n, group in enumerate(groups)
    ]


def _bench_table(w: Writer) -> Table:
    experiment = w.experiment
    facts: list[tuple[str, str]] = []

    def add(labels: Sequence[str], values: Sequence[float | None]) -> None:
        facts.extend((label, x) for label, x in zip(labels, exact(w, values), strict=True) if x != DASH)

    add([w.say("data.temperature")], [experiment.temperature])
    add([w.symbol("diameter", p, "mm") for p in w.pipes], [pipe.diameter * 1e3 for pipe in experiment.pipes])
    add([w.symbol("length", p, "m") for p in w.pipes], [pipe.length for pipe in experiment.pipes])
    add([Markup("$g$ (m/s²)")], [experiment.gravity])
    add([Markup("$α$")], [experiment.alpha])
    add([w.say("data.tank")], [experiment.tank_capacity])
    add(
        [w.say("data.singularity"), *(compose([tap_symbol("x", tap), "(m)"]) for tap in experiment.taps)],
        [experiment.singularity_position, *(tap.position for tap in experiment.taps)],
    )
    half = (len(facts) + 1) // 2
    facts += [("", "")] * (len(facts) % 2)
    return Table(
        [w.say("words.quantity"), w.say("words.value")] * 2,
        [(*left, *right) for left, right in zip(facts[:half], facts[half:], strict=True)],
        caption=w.say("data.bench_taps" if experiment.taps else "data.bench_lengths"),
        label="bench",
        text_columns=(0, 2),
    )


def _instrument_table(w: Writer) -> Table:
    rows = []
    for name, uncertainty in w.results.instruments.items():
        unit, scale = ("%", 100.0) if uncertainty.relative else _INSTRUMENT_UNITS[name]
        origin = w.say("data.stated" if name in w.experiment.uncertainties else "data.assumed")
        label = compose([text(w.lang, f"workbook.labels.u_{name}"), f"({unit})"])
        rows.append((label, w.number(uncertainty.value * scale, ".4g"), origin))
    assumed = not set(w.results.instruments) <= set(w.experiment.uncertainties)
    return Table(
        [w.say("words.quantity"), w.say("words.value"), w.say("data.origin")],
        rows,
        caption=w.say("data.instruments"),
        label="instruments",
        note=w.say("data.assumed_note") if assumed else "",
        text_columns=(0, 2),
    )


def exclusions(w: Writer) -> list[Markup]:
    """Return a phrase for each run or reading that the user left out."""
    return [
        w.say("data.excluded_run", label=left.label)
        if left.tap is None
        else w.say("data.excluded_tap", label=left.label, tap=w.experiment.taps[left.tap - 1].name)
        for left in w.experiment.excluded
    ]


def data(w: Writer) -> list[Block]:
    experiment = w.experiment
    blocks: list[Block] = [w.lead("data.intro"), _bench_table(w), *_run_tables(w), _instrument_table(w)]
    if experiment.excluded:
        blocks.append(w.paragraph("data.excluded", items=exclusions(w)))
    if experiment.notes:
        blocks += [w.lead("data.understood"), Bullets([note.render(w.lang) for note in experiment.notes])]
    return blocks
