"""Each run's flow: from weighings, a volume, a flow rate or a velocity, in that order of preference."""

from dataclasses import replace
from typing import Any

from labreduce._intake.assembly.amounts import Amount
from labreduce._intake.assembly.columns import Columns
from labreduce._intake.assembly.runtable import REPEAT_SPREAD
from labreduce._intake.assembly.sources import Sources
from labreduce._intake.search.page import Series
from labreduce._locale import Message


class Flows:
    """Picks the columns that give the flow. The group's own calculated columns are never looked into."""

    def __init__(self, columns: Columns, sources: Sources, density: float) -> None:
        self.columns, self.sources, self.reader, self.density = columns, sources, columns.reader, density
        self.masses = self._masses()
        self.volumes = self._volumes()
        self.split_time = self._take_split_time()
        self.times = self._times() if self.masses or self.volumes else []
        rates = self._named("flow_rate") or sorted(self._named("velocity"), key=lambda c: c.label.index or 0)
        collections = [self.masses, self.volumes] if self.times else []
        self.forms = list(filter(None, collections or [rates[:1]]))
        self.velocity_pipe = int(
            not collections and any(c.name == "velocity" and c.label.index == 2 for c in rates[:1])
        )
        self._converted: list[list[Series]] = []
        if not self.forms:
            self._tell_missing()

    def _named(self, *names: str) -> list[Series]:
        return self.columns.table.named(*names)

    def _constant(self, name: str) -> list[Series]:
        """Return a column made of a single fact, such as one tare for all runs."""
        facts = [series for _, series in self.sources.facts if series.name == name and series.label.is_bare]
        facts = [series for series in facts if len({cell.text for cell in series.cells}) == 1]
        return [replace(series, cells=series.cells[:1] * len(self.columns.positions)) for series in facts[:1]]

    def _single(self, name: str) -> list[Series]:
        timed = self._named("time", "mean_time", "final_time") and not self._named("flow_rate", "velocity")
        return self._named(name)[:1] or (
            self._constant(name) if timed and not self._named("final_mass", "mass") else []
        )

    def _pair(self, what: str) -> list[Series]:
        start, end = self._named(f"initial_{what}"), self._named(f"final_{what}")
        return [start[0], end[0]] if start and end else []

    def _are_start_and_end(self, columns: list[Series]) -> bool:
        """Say whether m1 and m2, or V1 and V2, are the two ends of one collection, not two of them."""
        if len(columns) != 2 or not columns[0].label.numbers:
            return False
        pairs = [(a.numeral, b.numeral) for a, b in zip(columns[0].cells, columns[1].cells, strict=True)]
        rises = [b.value > 2 * a.value for a, b in pairs if a and b]
        if 2 * sum(rises) <= len(rises) and (len(self._named("time")) == 2 or not any(rises)):
            return False
        self.reader.note("two_ends", first=columns[0].head.text, second=columns[1].head.text)
        return True

    def _volumes(self) -> list[Series]:
        plain = sorted(self._named("volume"), key=lambda column: column.label.numbers)
        if len(plain) > 1 and plain[0].label.numbers:
            return plain if not self.masses and self._are_start_and_end(plain) else []
        return self._pair("volume") or self._single("volume")

    def _masses(self) -> list[Series]:
        plain = sorted(self._named("mass"), key=lambda column: column.label.numbers)
        net, tare = self._named("net_mass"), self._named("initial_mass") or self._constant("initial_mass")
        gross = self._named("final_mass") or (plain if not net else [])
        if tare and len(gross) == 1 and (self._named("initial_mass") or not net):
            if gross == plain:
                self.reader.note("gross_mass", label=gross[0].head.text)
            return [tare[0], gross[0]]
        if not net and self._are_start_and_end(plain):
            return plain
        # Beside an initial or a final mass, a plain "mass" may be the other one, under a name that we miss.
        alone = len(plain) == 1 and not self._named("initial_mass", "final_mass")
        return net[:1] or (plain if alone else self._single("net_mass"))

    def _take_split_time(self) -> list[Series]:
        """Return the two columns of one time in minutes and seconds, which are then no copy of each other."""
        copies = self.columns.table.copies
        pair = next(
            (pair for pair in copies if pair[0].name == "time" and _are_minutes_and_seconds(*pair)), None
        )
        if pair:
            copies.remove(pair)
        return list(pair or ())

    def _times(self) -> list[Series]:
        timings = self.split_time or self._named("time") or self._pair("time")
        constant = [] if self._named("flow_rate", "velocity") else self._constant("time")
        return timings or self._named("mean_time", "final_time")[:1] or constant

    def _tell_missing(self) -> None:
        lone = self._named("initial_mass", "final_mass", "mass", "initial_volume", "final_volume")
        if len(several := self._named("mass") or self._named("volume")) > 1:
            self.reader.problem(several[1].head.place, "several_collections")
        elif self.masses or self.volumes:
            self.reader.problem((self.masses or self.volumes)[-1].head.place, "missing.time")
        else:
            self.reader.problem(
                lone[0].head.place if lone else None, "missing.weighing" if lone else "missing.flow"
            )

    def _ready(self, family: list[Series]) -> None:
        if family not in self._converted:
            self._converted.append(family)
            self.columns.convert(family)

    def _rise(self, family: list[Series], k: int) -> tuple[Amount, ...] | None:
        """Return the amounts of a run: one, or a start and an end that is above it."""
        amounts = [self.columns.required(column, k) for column in family]
        present = tuple(amount for amount in amounts if amount)
        if len(present) < len(amounts):
            return None
        about, end = self.columns.about(family[-1], k), present[-1]
        if len(present) == 2 and end.value <= present[0].value:
            self.reader.clash(end, present[0], "not_above", about=about)
        elif end.value <= 0:
            self.reader.problem(
                end.entry.place, "impossible", about=about, typed=end.shown, fix=Message("intake.fix.mass")
            )
        else:
            return present
        return None

    def _timings(self, k: int) -> tuple[float, ...]:
        self._ready(self.times)
        run, use = self.columns.positions[k], self.reader.use
        if self.split_time:
            parts = [column for column in self.times if column.cells[k].whole != 0] or self.times
            return (
                sum(use(a, "time", run, 1) for column in parts if (a := self.columns.required(column, k))),
            )
        if self.times[0].name == "initial_time":
            clock = [use(amount, "time", run, 1) for amount in self._rise(self.times, k) or ()]
            return (clock[1] - clock[0],) if clock else ()
        filled = [column for column in self.times if not column.cells[k].is_blank] or self.times[:1]
        amounts = [amount for column in filled if (amount := self.columns.required(column, k))]
        low, *_, high = sorted(amounts, key=lambda amount: amount.value) if len(amounts) > 1 else (None, None)
        if low and high and high.value > REPEAT_SPREAD * low.value:
            self.reader.clash(low, high, "timings_differ", run=self.columns.label(k))
        elif low:
            self.reader.note("timings")
        return tuple(use(amount, "time", run, n) for n, amount in enumerate(amounts, 1))

    def of(self, k: int) -> dict[str, Any]:
        """Return the fields of `Run` that give the k-th run's flow."""
        if not self.forms:
            return {}
        form = next((form for form in self.forms if not form[-1].cells[k].is_blank), self.forms[0])
        self._ready(form)
        run, use = self.columns.positions[k], self.reader.use
        amounts = self._rise(form, k)
        timed = {"times": self._timings(k)} if form in (self.masses, self.volumes) else {}
        if amounts is None:
            return {}
        if form is self.masses:
            names = ("initial_mass", "final_mass") if len(form) == 2 else ("net_mass",)
            return {name: use(amount, name, run) for name, amount in zip(names, amounts, strict=True)} | timed
        if form is self.volumes:
            *start, end = (use(amount, "volume", run) for amount in amounts)
            return {"volume": end - sum(start)} | timed
        rate = amounts[0]
        rate = replace(rate, value=rate.value / self.density) if rate.dimension == "mass_flow" else rate
        return {form[0].name: use(rate, form[0].name, run)}


def _are_minutes_and_seconds(first: Series, second: Series) -> bool:
    """Say whether one time is split over two columns, as 1 min and 2.85 s."""
    minutes, seconds = (first, second) if first.unit.lower().startswith("min") else (second, first)
    pairs = [
        (m.whole, s.numeral.value) for m, s in zip(minutes.cells, seconds.cells, strict=True) if s.numeral
    ]
    in_parts = all(m is not None and s < 60 for m, s in pairs)
    return minutes.unit.lower().startswith("min") and seconds.unit.lower().startswith("s") and in_parts
