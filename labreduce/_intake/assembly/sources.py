"""Bench facts from three sources: --set wins over the sheet, and the sheet over the bench file."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from labreduce._intake.assembly.amounts import Amount
from labreduce._intake.assembly.reader import Reader
from labreduce._intake.search.labels import Fit, Label
from labreduce._intake.search.layout import Layout
from labreduce._intake.search.page import Series
from labreduce._locale import Message

SET, SHEET, BENCH = range(3)

#: What tells one fact from another of the same name: its term, pipe, numbers, and any size or "singularity".
Key = tuple[str, int | None, tuple[int, ...], str]


@dataclass(frozen=True)
class Fact:
    """A fact as it was settled. `amount` is None where its cell has a problem, which has been told."""

    label: Label
    series: Series
    amount: Amount | None
    source: int


def agree(first: Amount, second: Amount) -> bool:
    """Say whether two values are the same, but for the rounding of a conversion between units."""
    slack = 0.51 * max(first.step, second.step) if first.unit != second.unit else 0.0
    return abs(first.value - second.value) <= max(
        min(slack, 0.01 * abs(first.value)), 1e-9 * abs(first.value)
    )


def _key(series: Series) -> Key:
    label = series.label
    if label.name in ("diameter", "radius"):
        return "diameter", label.index, (), "" if label.index else label.size or ""
    marks = [idea for idea in ("singularity", "previous") if label.mentions(idea)]
    marks += ["tap"] * (not label.numbers and label.mentions("tap"))
    return label.name, label.pipe, label.numbers, " ".join(marks) if label.name == "length" else ""


def _listed(series: Series, others: list[Series]) -> list[Series]:
    """Return "Diameters: 38.1, 25.4" as D1 and D2, unless those are given and this is some other list."""
    distinct = {cell.text for cell in series.cells}
    if series.name == "position" and series.label.is_bare and len(distinct) == 1:
        series.prefer("length")  # "distance between taps"
    listed = len(distinct) >= max(2, len(series.cells)) and not series.label.numbers
    if series.name not in ("diameter", "position") or not listed:
        return [series]
    if sum(other.name == series.name and other.label.index is not None for other in others) > 1:
        return []
    return [
        Series((replace(series.label, numbers=(n,)),), series.head, [cell], series.unit)
        for n, cell in enumerate(series.cells, 1)
    ]


def _by_case(facts: list[Series]) -> list[Series]:
    """Take D and d, side by side, for the large and the small pipe."""
    bare = {s.head.text[0]: s for s in facts if s.label.is_bare and s.label.caption.words == ("d",)}
    sizes = {bare[c]: size for c, size in (("D", "large"), ("d", "small"))} if {"D", "d"} <= set(bare) else {}
    return [
        replace(s, labels=(replace(s.label, ideas=frozenset([sizes[s]])),)) if s in sizes else s
        for s in facts
    ]


class Sources:
    """Settles facts on demand, so that a cell which no result needs raises no problem."""

    def __init__(self, reader: Reader, layouts: Sequence[Layout], ignore: Collection[str]) -> None:
        self.reader, self.layouts = reader, layouts
        self.facts = [
            (source, part)
            for source, layout in enumerate(layouts)
            for series in _by_case(layout.facts)
            if series.name not in ignore
            for part in _listed(series, layout.facts)
        ]

    def has(self, *names: str) -> bool:
        return any(series.name in names for _, series in self.facts)

    def blank_place(self, name: str, index: int | None = None) -> str | None:
        """Return the cell where a fact's label waits for its value."""
        waiting = (s for s in self.layouts[SHEET].empty if s.name == name and s.label.fit == Fit.FULL)
        return next((s.cells[0].place for s in waiting if s.label.index == index), None)

    def _candidates(self, names: Collection[str]) -> dict[Key, list[tuple[int, Series]]]:
        found: dict[Key, list[tuple[int, Series]]] = {}
        for source, series in self.facts:
            if series.name in names:
                found.setdefault(_key(series), []).append((source, series))
        for series in self.layouts[SHEET].empty:  # a value that is mistyped, and so was not taken for one
            cell = series.cells[0]
            is_other = cell.labels or cell.unit or len(cell.text) > 14
            mistyped = cell.is_text and not is_other and any(map(str.isdigit, cell.text))
            if mistyped and series.name in names and series.head.is_label("bench"):
                found.setdefault(_key(series), []).append((SHEET, series))
        sure = any(series.label.fit == Fit.FULL for offers in found.values() for _, series in offers)
        for key, offers in list(found.items()):
            best = max(series.label.fit for _, series in offers)
            found[key] = sorted(
                (offer for offer in offers if offer[1].label.fit == best), key=lambda offer: offer[0]
            )
            if best < Fit.FULL and sure and offers[0][1].label.is_bare:
                del found[key]
        return found

    def settle(self, *names: str, strict: bool = True, only: Callable[[Label], bool] = bool) -> list[Fact]:
        """Return the facts of these names. Unless `strict`, cells that disagree are only a warning."""
        candidates = {
            key: offers for key, offers in self._candidates(names).items() if only(offers[0][1].label)
        }
        winners = [
            series for offers in candidates.values() for source, series in offers if source == offers[0][0]
        ]
        amounts = dict(zip(winners, self.reader.convert(winners), strict=True))
        return [self._settled(offers, amounts, strict) for offers in candidates.values()]

    def _settled(
        self, offers: list[tuple[int, Series]], amounts: dict[Series, list[Amount | None]], strict: bool
    ) -> Fact:
        reader, (source, first) = self.reader, offers[0]
        about = Message("intake.about_fact", label=first.head.text[:60])
        checked = [
            _as_diameter(reader.require(series, k, amount, about), series)
            for _, series in offers
            for k, amount in enumerate(amounts.get(series, ()))
        ]
        if None in checked:
            return Fact(first.label, first, None, source)
        winner, *others = filter(None, checked)
        if other := next((other for other in others if not agree(winner, other)), None):
            if strict:
                reader.clash(winner, other, "conflict", about=about)
            else:
                reader.overruled(winner, other, about)
        for series in (series for _, series in offers if series not in amounts):
            self.compare(winner, series, about)
        reader.guessed(first)
        return Fact(first.label, first, winner, source)

    def compare(self, winner: Amount, loser: Series, about: Message) -> None:
        """Warn where a value that was overruled is not the same."""
        for other in filter(None, (_as_diameter(amount, loser) for amount in self.reader.aside(loser))):
            if not agree(winner, other):
                self.reader.overruled(winner, other, about)
                return

    def one(self, name: str, *, strict: bool = True) -> Amount | None:
        """Return the single fact of this name, if it is given and usable."""
        return next((fact.amount for fact in self.settle(name, strict=strict)), None)

    def texts(self, name: str) -> list[str]:
        """Return a detail from the first source that has it."""
        for layout in self.layouts:
            if found := [
                cell.text for series in layout.details if series.name == name for cell in series.cells
            ]:
                return list(dict.fromkeys(found))
        return []


def _as_diameter(amount: Amount | None, series: Series) -> Amount | None:
    return replace(amount, value=2 * amount.value) if amount and series.name == "radius" else amount
