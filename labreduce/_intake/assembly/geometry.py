"""The pipes: their diameters, their taps in the order of the flow, or their lengths."""

import statistics
from dataclasses import dataclass, field, replace
from itertools import pairwise

from labreduce._experiment.chain import fit_line
from labreduce._experiment.model import Pipe, Tap
from labreduce._intake.assembly.amounts import Amount
from labreduce._intake.assembly.columns import Columns
from labreduce._intake.assembly.positions import SINGULARITY, TapId, between_taps, find_positions
from labreduce._intake.assembly.sources import SET, Fact, Sources
from labreduce._intake.search.page import Series

_MOSTLY = 0.8  # of the runs must rise along every pipe before the flow is taken to go the other way


@dataclass(frozen=True)
class Gauge:
    """A tap, or a pipe's loss, with its column. A tap that has a position may lack a column."""

    name: str
    column: Series | None
    at: Amount | None = None


@dataclass
class Geometry:
    """`gauges` follow `Experiment.taps`, or the pipes where they have none. No pipes means a problem."""

    gauges: list[Gauge]
    has_taps: bool
    pipes: list[Pipe] = field(default_factory=list)
    singularity_position: float | None = None


def _diameters(sources: Sources) -> tuple[list[Amount | None], bool]:
    """Return one or two diameters, and whether they are named by size and not by their order."""
    facts = sources.settle("diameter", "radius")
    numbered = {fact.label.index: fact for fact in facts if fact.label.index is not None}
    sized = {fact.label.size: fact for fact in facts if fact.label.index is None}
    for index, fact in numbered.items():
        if index not in (1, 2):
            sources.reader.problem(fact.series.head.place, "third_pipe")
    if 2 in numbered and 1 in numbered and None in sized and sized[None].source == SET:
        sources.reader.problem(sized[None].series.head.place, "which_diameter")
    if not numbered.keys() >= {1, 2} and sized.keys() >= {"large", "small"}:
        return [sized["large"].amount, sized["small"].amount], True
    first = numbered.get(1) or next(iter(sized.values()), None)
    if 1 in numbered and None in sized and 2 not in numbered and sized[None].source < numbered[1].source:
        first = sized[None]
    two = 2 in numbered or sources.has("singularity_position") or any(size for size in sized)
    two = two or any(
        series.label.mentions("singularity") for _, series in sources.facts if series.name == "length"
    )
    chosen: list[Fact | None] = [first, numbered.get(2)] if two else [first]
    for index, found in enumerate(chosen, 1):
        if found is None:
            place = sources.blank_place("diameter", index) or sources.blank_place("diameter")
            sources.reader.problem(place, "missing.diameter", label=f"D{index}" if two or place else "D")
    return [found.amount if found else None for found in chosen], False


def _tap_columns(columns: Columns, sources: Sources) -> dict[TapId, Series]:
    for name in ("reading", "grade_line"):
        found = [column for column in columns.table.named(name) if column.label.index is not None]
        if len(found) > 1:
            repeated = len({column.label.index for column in found}) < len(found)
            taps = {((c.label.pipe or 0) * repeated, c.label.index or 0): c for c in found}
            if repeated and not any(
                s.label.pipe for _, s in sources.facts if s.name in ("position", "length")
            ):
                return {(0, n): taps[tap] for n, tap in enumerate(sorted(taps), 1)}
            return taps
    return {}


def _fall(columns: Columns, gauges: list[Gauge]) -> list[float]:
    """Return how steeply the readings fall along these taps, in each run that has two of them."""
    series = [(gauge.at.value, columns.peek(gauge.column)) for gauge in gauges if gauge.at and gauge.column]
    falls = []
    for k in range(len(columns.positions)):
        points = [
            (x, a.value / (1e4 if a.dimension == "pressure" else 1))
            for x, values in series
            if (a := values[k]) and abs(a.value) < 1e9
        ]
        if len(points) > 1:
            falls.append(-fit_line(*zip(*points, strict=True)).slope)
    return falls


def _is_pressure(columns: Columns, column: Series | None) -> bool:
    kinds = {amount.dimension: amount for amount in columns.peek(column) if amount} if column else {}
    if len(kinds) > 1:
        columns.reader.problem(
            kinds["pressure"].entry.place, "mixed_gauges", other=kinds["length"].entry.place
        )
    return "pressure" in kinds


def _placed_gauges(
    columns: Columns, sources: Sources, taps: dict[TapId, Series], two: bool
) -> tuple[list[Gauge], Amount | None] | None:
    """Return the taps by number and the singularity, or None after telling what they lack."""
    reader, found = columns.reader, find_positions(sources, sorted(taps), two)
    if not found.keys() & taps.keys() and not sources.blank_place("position", min(taps)[1]):
        reader.problem(None, "missing.positions")
    else:
        for tap in sorted(taps.keys() - found.keys()):
            reader.problem(sources.blank_place("position", tap[1]), "missing.position", tap=tap[1])
    if two and SINGULARITY not in found:
        reader.problem(sources.blank_place("singularity_position"), "missing.singularity")
    if None in found.values() or not found.keys() >= {*taps, *[SINGULARITY] * two}:
        return None
    ids = sorted(tap for tap in found if tap != SINGULARITY and (tap in taps or tap[1] > 0))
    names = [str(n) if any(pipe for pipe, _ in ids) else str(tap[1]) for n, tap in enumerate(ids, 1)]
    gauges = [Gauge(name, taps.get(tap), found[tap]) for name, tap in zip(names, ids, strict=True)]
    spots = [gauge.at for gauge in gauges if gauge.at]
    direction = 1 if statistics.median(b.value - a.value for a, b in pairwise(spots)) >= 0 else -1
    disordered = [(a, b) for a, b in pairwise(spots) if direction * (b.value - a.value) < 1e-6]
    for before, after in disordered:
        reader.clash(after, before, "out_of_order")
    return None if disordered else (gauges, found.get(SINGULARITY))


def _with_taps(columns: Columns, sources: Sources, taps: dict[TapId, Series]) -> Geometry:
    reader = columns.reader
    diameters, by_size = _diameters(sources)
    columns.convert(list(taps.values()))
    placed = _placed_gauges(columns, sources, taps, len(diameters) == 2)
    unplaced = Geometry([Gauge(str(tap[1]), taps[tap]) for tap in sorted(taps)], True)
    if placed is None:
        return unplaced
    numbered, joint = placed
    x = {gauge.name: gauge.at.value for gauge in numbered if gauge.at}
    gauges = sorted(numbered, key=lambda gauge: x[gauge.name])
    sides = [gauges]
    if joint:
        sides = [
            [g for g in gauges if x[g.name] < joint.value],
            [g for g in gauges if x[g.name] > joint.value],
        ]
        if min(map(len, sides)) < 2 or sum(map(len, sides)) < len(gauges):
            reader.problem(joint.entry.place, "singularity_misplaced", typed=joint.shown)
            return unplaced
    falls = [_fall(columns, side) for side in sides]
    mirrored = all(sum(fall < 0 for fall in pipe) > _MOSTLY * len(pipe) for pipe in falls)
    if mirrored:
        sides, falls = [side[::-1] for side in sides[::-1]], falls[::-1]
        reader.warn("flow-reversed", None, "reversed", first=gauges[-1].name, last=gauges[0].name)
    ordered = [gauge for side in sides for gauge in side]
    if ordered != numbered and not mirrored:
        reader.note("against_flow", first=ordered[0].name, last=ordered[-1].name)
    known = [diameter for diameter in diameters if diameter]
    if len(known) == 2 and (by_size or mirrored or ordered != numbered) and all(falls):
        # "D1" could be either pipe. The loss per length goes as 1/D⁵, which leaves no doubt.
        upstream, downstream = (abs(statistics.median(pipe)) for pipe in falls)
        known.sort(key=lambda diameter: diameter.value, reverse=upstream < downstream)
        reader.note("pipes_by_slope", upstream=known[0].shown, downstream=known[1].shown)
    if len(known) < len(diameters):
        return replace(unplaced, gauges=ordered)

    def along(at: Amount) -> Amount:
        return replace(at, value=round(max(x.values()) - at.value, 9)) if mirrored else at

    tap_list = {
        g.name: Tap(
            name=g.name,
            position=reader.use(along(g.at), "position", None, n),
            is_pressure=_is_pressure(columns, g.column),
        )
        for n, g in enumerate(ordered, 1)
        if g.at
    }
    pipes = [
        Pipe(
            diameter=reader.use(diameter, "diameter", None, p),
            taps=tuple(tap_list[gauge.name] for gauge in side),
        )
        for p, (diameter, side) in enumerate(zip(known, sides, strict=True), 1)
    ]
    return Geometry(ordered, True, pipes, reader.use(along(joint), "singularity_position") if joint else None)


def _spans(sources: Sources, pipes: int) -> list[Fact]:
    """Return the lengths of the losses. Two tap positions for each pipe are surer than a length."""
    placed = sorted(
        sources.settle("position", only=lambda label: bool(label.numbers)), key=lambda f: f.label.numbers
    )
    spots = [fact.amount for fact in placed if fact.amount]
    if len(spots) != 2 * pipes or any(a.value == b.value for a, b in pairwise(spots)):
        return between_taps(sources.settle("length"))
    return [
        replace(
            placed[2 * p],
            label=replace(placed[2 * p].label, numbers=(p + 1,)),
            amount=replace(end, value=abs(end.value - start.value)),
        )
        for p, (start, end) in enumerate(zip(spots[::2], spots[1::2], strict=True))
    ]


def _with_losses(columns: Columns, sources: Sources, losses: list[Series]) -> Geometry:
    reader = columns.reader
    diameters, by_size = _diameters(sources)
    lengths = _spans(sources, len(diameters))
    if by_size:
        reader.problem(None, "missing.diameter", label="D1")
    geometry = Geometry([], False)
    for p, diameter in enumerate(diameters, 1):
        alone = len(diameters) == 1
        own = [column for column in losses if alone or p in (column.label.pipe, column.label.index)]
        spans = [fact for fact in lengths if fact.label.index == p] or [
            f for f in lengths if alone or f.label.is_bare
        ]
        if len(own) != 1:
            key = "several_losses" if own else "missing.loss"
            reader.problem(own[1].head.place if own else None, key, pipe=p)
            continue
        columns.convert(own)
        geometry.gauges.append(Gauge(str(p), own[0]))
        if len(spans) != 1:
            reader.problem(sources.blank_place("length"), "missing.length", label="L" if alone else f"L{p}")
        elif diameter and spans[0].amount:
            size, length = (
                reader.use(diameter, "diameter", None, p),
                reader.use(spans[0].amount, "length", None, p),
            )
            geometry.pipes.append(
                Pipe(diameter=size, length=length, is_pressure=_is_pressure(columns, own[0]))
            )
    return geometry if len(geometry.pipes) == len(diameters) else replace(geometry, pipes=[])


def find_geometry(columns: Columns, sources: Sources) -> Geometry:
    """Return the pipes. Readings at taps are preferred to losses, which the group may have calculated."""
    taps = _tap_columns(columns, sources)
    losses = columns.table.named("loss") or [
        c for c in columns.table.named("reading") if c.label.index is None
    ]
    if taps:
        geometry = _with_taps(columns, sources, taps)
    elif losses:
        geometry = _with_losses(columns, sources, losses)
    else:
        columns.reader.problem(None, "missing.readings")
        return Geometry([], False)
    if len(geometry.pipes) == 2 and abs(geometry.pipes[0].diameter - geometry.pipes[1].diameter) < 1e-9:
        place = next(origin.place for origin in columns.reader.origins[::-1] if origin.name == "diameter")
        columns.reader.problem(place, "same_diameters")
    return geometry
