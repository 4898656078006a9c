"""Where the taps and the singularity are, from positions or from the spacings between them."""

from dataclasses import dataclass, replace
from itertools import pairwise

from labreduce._intake.amounts import Amount
from labreduce._intake.sources import Fact, Sources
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


def tap_of(fact: Fact, taps: list[TapId], number: int | None) -> TapId:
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
        ends = [tap_of(fact, taps, number) for number in sorted(_ends(fact))]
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


def _check_links(sources: Sources, known: dict[TapId, Amount], links: list[_Link]) -> None:
    for link in links:
        ends = [known[end] for end in (link.start, link.end) if end in known]
        if len(ends) == 2 and abs(abs(ends[1].value - ends[0].value) - link.amount.value) > _SLACK:
            others = [end.entry.place for end in ends]
            sources.reader.problem(
                link.amount.entry.place, "spacing_conflict", typed=link.amount.shown, others=others
            )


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


def find_positions(sources: Sources, taps: list[TapId], two_pipes: bool) -> dict[TapId, Amount | None]:
    """Return the positions given, of taps and of `SINGULARITY`. None marks a cell with a problem."""
    facts = sources.settle("position", *["singularity_position"] * two_pipes)
    placed = {
        SINGULARITY
        if fact.label.name == "singularity_position"
        else tap_of(fact, taps, fact.label.index): fact
        for fact in facts
        if fact.label.name == "singularity_position" or fact.label.index is not None
    }
    wanted = [*taps, *[SINGULARITY] * two_pipes]
    lengths_from = min((source for source, series in sources.facts if series.name == "length"), default=9)
    if all(end in placed and placed[end].source <= lengths_from for end in wanted):
        spacings = sources.settle(
            "length", only=lambda label: len(label.numbers) == 2 or sum(label.numbers) > 9
        )
        source = max(placed[end].source for end in wanted)
        given = {end: fact.amount for end, fact in placed.items() if fact.amount}
        links = _links([fact for fact in spacings if fact.source == source], taps, True)
        _check_links(sources, given, links)
        return {end: fact.amount for end, fact in placed.items()}
    lengths = sources.settle("length")
    numbered = {
        tap_of(fact, taps, _ends(fact)[0]): fact
        for fact in lengths
        if len(_ends(fact)) == 1 and not fact.label.mentions("singularity")
    }
    if set(numbered) == set(taps) and not set(placed) & set(taps):
        sources.reader.note("lengths_as_positions", label=numbered[taps[0]].series.head.text)
        return {end: fact.amount for end, fact in (placed | numbered).items()}
    links = _links(lengths, taps, two_pipes)
    linked = {end for link in links for end in (link.start, link.end)}
    overruled = {
        end: f.amount
        for end, f in placed.items()
        if f.amount and f.source > lengths_from and set(wanted) <= linked
    }
    known = {end: fact.amount for end, fact in placed.items() if fact.amount and end not in overruled}
    for link in links:
        ends = [overruled[end] for end in (link.start, link.end) if end in overruled]
        if len(ends) == 2 and abs(abs(ends[1].value - ends[0].value) - link.amount.value) > _SLACK:
            values = {
                "typed": link.amount.shown,
                "other": ends[1].entry.place,
                "other_typed": ends[1].shown,
            }
            sources.reader.warn(
                "values-disagree",
                link.amount.entry.place,
                "overruled",
                about=Message("quantities.length"),
                **values,
            )
    found: dict[TapId, Amount | None] = {end: None for end, fact in placed.items() if not fact.amount}
    if any(fact.amount is None for fact in lengths):
        found |= dict.fromkeys(wanted)
    return found | _follow(sources, known, links, taps[0])
