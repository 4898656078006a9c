"""Where the taps and the singularity are, from positions or from the spacings between them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from labreduce._intake.assembly.amounts import Amount
from labreduce._intake.assembly.sources import BENCH, Fact, Sources
from labreduce._locale import Message

#: A tap as the sheet numbers it: its pipe, where each pipe counts from 1 again, and its number.
TapId = tuple[int, int]
SINGULARITY: TapId = (-1, -1)

_SLACK = 0.0051  # m, by which a spacing may miss the positions at its ends


@dataclass(frozen=True)
class _Link:
    """`end` lies `amount` past `start`."""

    start: TapId
    end: TapId
    amount: Amount
    source: int


def _tap_of(fact: Fact, taps: list[TapId], number: int | None) -> TapId:
    by_pipe = any(pipe for pipe, _ in taps)
    return (fact.label.pipe or 0) if by_pipe else 0, number or 0


def _ends(fact: Fact) -> tuple[int, ...]:
    """Return the taps that a length names: (1, 2) for L12."""
    numbers = fact.label.numbers
    if len(numbers) == 1 and not fact.label.mentions("singularity"):
        digits = next(word for word in fact.label.caption.words[::-1] if word.isdigit())
        if fact.label.mentions("previous"):
            return numbers[0] - 1, numbers[0]
        if len(digits) == 2 and digits[0] != digits[1]:
            return int(digits[0]), int(digits[1])
    return numbers


def _links(lengths: list[Fact], taps: list[TapId], two_pipes: bool) -> list[_Link]:
    joined = sorted(_ends(f)[0] for f in lengths if f.label.mentions("singularity") and len(_ends(f)) == 1)
    adjacent = len(joined) == 2 and joined[1] == joined[0] + 1
    last_before = joined[0] if adjacent else taps[(len(taps) - 1) // 2][1]
    links = []
    for fact in lengths:
        ends = [_tap_of(fact, taps, number) for number in sorted(_ends(fact))]
        if fact.label.mentions("singularity") and len(ends) == 1:
            before = ends[0][0] == 1 if ends[0][0] else ends[0][1] <= last_before
            ends = [ends[0], SINGULARITY] if before else [SINGULARITY, ends[0]]
        if fact.amount and len(ends) == 2:
            links.append(_Link(ends[0], ends[1], fact.amount, fact.source))
    if links or two_pipes:
        return links
    # One pipe: L1, L2… in turn, or one L between two taps, or one spacing for all.
    ordered = sorted(between_taps(lengths), key=lambda fact: fact.label.numbers)
    if len(ordered) == 1 and ordered[0].label.mentions("spacing"):
        ordered *= len(taps) - 1
    if len(ordered) != len(taps) - 1:
        return []
    return [
        _Link(a, b, f.amount, f.source) for (a, b), f in zip(pairwise(taps), ordered, strict=True) if f.amount
    ]


def between_taps(lengths: list[Fact]) -> list[Fact]:
    """Return the lengths that are said to be between taps, where there are any: not the whole pipe's."""
    return [fact for fact in lengths if fact.label.mentions("tap")] or lengths


def _misses(known: dict[TapId, Amount], links: list[_Link]) -> Iterator[tuple[Amount, list[Amount]]]:
    """Yield each spacing that the positions at its ends contradict, with those positions."""
    for link in links:
        ends = [known[end] for end in (link.start, link.end) if end in known]
        if len(ends) == 2 and abs(abs(ends[1].value - ends[0].value) - link.amount.value) > _SLACK:
            yield link.amount, ends


def _check_links(sources: Sources, known: dict[TapId, Amount], links: list[_Link]) -> None:
    for spacing, ends in _misses(known, links):
        others = [end.entry.place for end in ends]
        sources.reader.problem(spacing.entry.place, "spacing_conflict", typed=spacing.shown, others=others)


def _follow(
    sources: Sources, known: dict[TapId, Amount], links: list[_Link], first: TapId
) -> dict[TapId, Amount]:
    """Return the positions that the spacings lead to, from those known or else from the first tap."""
    known = dict(known)
    if links and not any(end in known for link in links for end in (link.start, link.end)):
        start = min((link.start for link in links if link.start != SINGULARITY), default=first)
        known[start] = replace(links[0].amount, value=0.0, step=0.0)
    for _ in links:
        for link in links:
            if link.start in known and link.end not in known:
                known[link.end] = replace(
                    link.amount, value=round(known[link.start].value + link.amount.value, 9)
                )
            elif link.end in known and link.start not in known:
                known[link.start] = replace(
                    link.amount, value=round(known[link.end].value - link.amount.value, 9)
                )
    _check_links(sources, known, links)
    return known


def _amounts(placed: dict[TapId, Fact]) -> dict[TapId, Amount]:
    return {end: fact.amount for end, fact in placed.items() if fact.amount}


def _from_spacings(
    sources: Sources, placed: dict[TapId, Fact], taps: list[TapId], two_pipes: bool
) -> dict[TapId, Amount | None]:
    """Return the positions where some are missing, or come from a source that the spacings overrule."""
    lengths, wanted = sources.settle("length"), {*taps, *[SINGULARITY] * two_pipes}
    single = [fact for fact in lengths if len(_ends(fact)) == 1 and not fact.label.mentions("singularity")]
    numbered = {_tap_of(fact, taps, _ends(fact)[0]): fact for fact in single}
    if set(numbered) == set(taps) and not set(placed) & set(taps):
        sources.reader.note("lengths_as_positions", label=numbered[taps[0]].series.head.text)
        return {end: fact.amount for end, fact in (placed | numbered).items()}
    links = _links(lengths, taps, two_pipes)
    if wanted <= {end for link in links for end in (link.start, link.end)}:
        winner = min(link.source for link in links)
        for spacing, ends in _misses(_amounts({e: f for e, f in placed.items() if f.source > winner}), links):
            sources.reader.overruled(spacing, ends[1], Message("quantities.length"))
        placed = {end: fact for end, fact in placed.items() if fact.source <= winner}
    troubled = wanted if any(fact.amount is None for fact in lengths) else set(placed)
    return dict.fromkeys(troubled) | _follow(sources, _amounts(placed), links, taps[0])


def find_positions(sources: Sources, taps: list[TapId], two_pipes: bool) -> dict[TapId, Amount | None]:
    """Return the positions given, of taps and of `SINGULARITY`. None marks a cell with a problem."""
    placed = {}
    for fact in sources.settle("position", *["singularity_position"] * two_pipes):
        if fact.label.name == "singularity_position":
            placed[SINGULARITY] = fact
        elif fact.label.index is not None:
            placed[_tap_of(fact, taps, fact.label.index)] = fact
    source = max(
        placed[end].source if end in placed else math.inf for end in [*taps, *[SINGULARITY] * two_pipes]
    )
    if source > min((source for source, series in sources.facts if series.name == "length"), default=BENCH):
        return _from_spacings(sources, placed, taps, two_pipes)
    spacings = sources.settle("length", only=lambda label: len(label.numbers) == 2 or sum(label.numbers) > 9)
    _check_links(sources, _amounts(placed), _links([f for f in spacings if f.source == source], taps, True))
    return {end: fact.amount for end, fact in placed.items()}
