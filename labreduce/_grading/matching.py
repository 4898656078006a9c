"""From the answers that were found by label to numbers in SI units, each with its run and its pipe."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from statistics import fmean, median

from labreduce._experiment.chain import Chain
from labreduce._experiment.model import Experiment
from labreduce._grading import spans
from labreduce._grading.given import Given, Key, column_steps, last_digit
from labreduce._intake.answers import SMOOTH, WATER, Found
from labreduce._intake.assembly.joining import run_tag
from labreduce._intake.search.entries import Entry
from labreduce._locale import Message
from labreduce._units import find_unit
from labreduce.physics import relative_roughness

#: Each quantity's dimension, and the sizes of the units that may be meant where none is stated.
_UNITS = {
    "density": ("density", (1.0, 1e3)),
    "viscosity": ("viscosity", (1.0, 1e-3, 1e-6)),
    "kinematic_viscosity": ("kinematic_viscosity", (1.0, 1e-6)),
    "flow_rate": ("flow_rate", (1e-3, 1.0, 1e-6, 1e-3 / 60, 1 / 3600)),
    "velocity": ("velocity", (1.0, 1e-2)),
    "head_loss_gradient": ("ratio", (1.0, 1e-2, 1e-3)),
    "head_loss": ("length", (1.0, 1e-2, 1e-3)),
}
_OF_A_PIPE = ("velocity", "reynolds", "head_loss_gradient", "friction_factor", "relative_roughness")
STATISTICS = ("roughness_mean", "roughness_std")


def name_of(quantity: str) -> Message:
    return Message(f"grading.names.{quantity}")


def _decades(values: Sequence[float], references: Sequence[float]) -> float:
    """Return how far apart two sets of numbers are in size."""
    sizes = [[math.log10(abs(x)) for x in numbers if x] for numbers in (values, references)]
    return abs(median(sizes[0]) - median(sizes[1])) if all(sizes) else 0.0


def _as_converted(column: list[Given | None]) -> list[Given | None]:
    """Widen the last digits of flow rates that were rounded in m³/s, and only then put in L/min or m³/h."""
    present = [given for given in column if given and given.value > 0 and given.step]
    if len(present) < 4 or all(math.isclose(last_digit(g.step), g.step) for g in present):
        return column
    count = max(3, *(given.digits for given in present))
    steps = {g: 10.0 ** (math.floor(math.log10(g.value)) + 1 - count) for g in present}
    if any(abs(math.remainder(g.value, step)) > 0.501 * g.step for g, step in steps.items()):
        return column
    return [replace(g, step=g.step + steps[g]) if g in steps else g for g in column]


class Matcher:
    """Collects a submission's answers. `doubts` says what could not be placed with confidence."""

    def __init__(self, experiment: Experiment, chain: Chain, swapped: bool) -> None:
        self.experiment, self.chain = experiment, chain
        self.swapped = swapped  #: the group's pipe 1 is the downstream one
        self.inputs = {origin.place for origin in experiment.origins}
        self.offers: dict[Key, list[Given]] = defaultdict(list)
        self.guessed: set[Key] = set()  #: answers whose label or pipe was not certain
        self.headed: set[str] = set()  #: quantities that have a column, filled in or not
        self.used: set[str] = set()  #: the places of the cells that were taken
        self.doubts: list[Message] = []

    def doubt(self, key: str, /, **values: object) -> None:
        if (message := Message(f"grading.review.{key}", **values)) not in self.doubts:
            self.doubts.append(message)

    def _reference(self, quantity: str, pipe: int | None) -> list[float]:
        """Return our own values, by which an unstated unit or pipe is told."""
        chain = self.chain
        if quantity in WATER:
            return [getattr(chain, quantity, chain.viscosity / chain.density)]
        if pipe is None:
            return [getattr(run, quantity) or 0.0 for run in chain.runs]
        flows = [run.pipes[pipe - 1] for run in chain.runs]
        if "roughness" not in quantity:
            return [getattr(flow, quantity) for flow in flows]
        values = [
            relative_roughness(f.friction_factor, f.reynolds) for f in flows if f.friction_factor > 0
        ] or [0.0]
        return (
            [fmean(abs(value - fmean(values)) for value in values)] if quantity == "roughness_std" else values
        )

    def _sizes(self, found: Found, cell_unit: str) -> list[float]:
        """Return the factors that may turn a printed number into SI. "Q×10³" is written both ways."""
        dimension, usual = _UNITS.get(found.quantity, ("ratio", (1.0,)))
        unit = find_unit(cell_unit or found.unit, dimension) if cell_unit or found.unit else None
        sizes = [unit.to_si(1.0)] if unit else usual
        return [size * scale for size in sizes for scale in dict.fromkeys((found.scale, 1 / found.scale))]

    def numbers(self, found: Found, pipe: int | None) -> list[Given | None]:
        """Return each cell's answer in SI units."""
        numerals = {
            k: cell.numeral for k, cell in enumerate(found.cells) if cell.numeral and cell.text != SMOOTH
        }
        reference = self._reference(found.quantity, pipe)
        printed = {k: (n.value, n.step) for k, n in numerals.items()}
        if found.quantity in ("reynolds", "density") and found.scale == 1:  # 44.650 may have a thousands mark
            grouped = {
                k: (n.grouped, 1.0) if n.grouped and found.cells[k].typed else printed[k]
                for k, n in numerals.items()
            }
            printed = min(printed, grouped, key=lambda way: _decades([v for v, _ in way.values()], reference))
        values = [value for value, _ in printed.values()]
        # The zeros that end a whole number may be there only to place the decimal mark.
        steps = [last_digit(value) if step == 1 and value else step for value, step in printed.values()]
        mended = dict(zip(printed, column_steps(values, steps), strict=True))
        sizes = {
            unit: min(
                self._sizes(found, unit), key=lambda size: _decades([size * v for v in values], reference)
            )
            for unit in {numeral.unit for numeral in numerals.values()}
        }
        answers: list[Given | None] = []
        for k, cell in enumerate(found.cells):
            if numeral := numerals.get(k):
                step, size = mended[k], sizes[numeral.unit]
                if numeral.u:  # printed to the place of its uncertainty's second digit
                    step = max(
                        numeral.step,
                        min(last_digit(numeral.value or 1.0), 10 ** (math.floor(math.log10(numeral.u)) - 1)),
                    )
                elif not any(values):  # a column of zeros has no digit to go by
                    step = 0.0
                step = min(step, numeral.u / 10) if numeral.u and not numeral.value else step
                answers.append(Given(printed[k][0] * size, step * size, place=cell.place, typed=cell.text))
            elif cell.text == SMOOTH and "roughness" in found.quantity:
                answers.append(Given(0.0, 0.0, smooth=True, place=cell.place))
            else:
                answers.append(None)
                self._check_unread(cell)
        return answers if found.quantity != "flow_rate" else _as_converted(answers)

    def _check_unread(self, cell: Entry) -> None:
        if cell.broken and cell.broken.reason == "formula":
            self.doubt("no_stored_value")
        elif (cell.broken and cell.broken.reason != "error") or (
            not cell.broken and re.search(r"\d", cell.text)
        ):
            self.doubt("not_a_number", place=cell.place, typed=cell.text[:40])

    def _runs(self, found: Found) -> list[int | None] | None:
        """Return the run that each cell belongs to, or None if that cannot be told."""
        runs = self.experiment.runs
        filled = [k for k, cell in enumerate(found.cells) if cell.numeral]
        tags = [run_tag(lead) for lead in found.leads]
        labelled = {tags[k] for k in filled}
        for names in ([run_tag(Entry(run.label)) for run in runs], [str(run.position) for run in runs]):
            if len(labelled) == len(filled) and len(set(names)) == len(names) and labelled <= set(names):
                positions = dict(zip(names, (run.position for run in runs), strict=True))
                return [positions.get(tag) for tag in tags]
        if len(runs) in (len(filled), len(tags)):
            rows = filled if len(filled) == len(runs) else range(len(tags))
            in_order = dict(zip(rows, (run.position for run in runs), strict=True))
            return [in_order.get(k) for k in range(len(tags))]
        return None

    def _pipe(self, name: int | str) -> int:
        pipes, smaller = len(self.experiment.pipes), self.experiment.smaller_pipe + 1
        if isinstance(name, int):
            return 3 - name if self.swapped and name in (1, 2) else name
        return min({"upstream": 1, "downstream": 2, "small": smaller, "large": 3 - smaller}[name], pipes)

    def _misfit(self, found: Found, pipe: int) -> float:
        values = [given.value for given in self.numbers(found, pipe) if given]
        return _decades(values, self._reference(found.quantity, pipe))

    def _with_pipes(self, quantity: str, columns: list[Found]) -> list[tuple[Found, int | None]]:
        """Give each column its pipe. Two with no number are in order, unless their sizes say otherwise."""
        if quantity not in (*_OF_A_PIPE, *STATISTICS):
            return [(found, None) for found in columns]
        count = len(self.experiment.pipes)
        named = [(found, self._pipe(found.pipe)) for found in columns if found.pipe]
        bare = [found for found in columns if not found.pipe]
        free = [pipe for pipe in range(1, count + 1) if pipe not in {pipe for _, pipe in named}]
        if count == 1 and not (free and len(named) > 1):
            return [
                *((f, p) for f, p in named if p == 1 and (not bare or f.pipe == 1)),
                *((f, 1) for f in bare),
            ]
        if not bare or not free:
            return [(found, pipe) for found, pipe in named if pipe <= count]
        if len(bare) >= len(free):
            orders = [free[::-1], free] if self.swapped else [free, free[::-1]]
            misfits = [sum(map(self._misfit, bare, order)) for order in orders]
            chosen = orders[misfits[1] < misfits[0] / 3]
        else:
            chosen = [min(free, key=lambda pipe: self._misfit(bare[0], pipe))]
            bare[0].is_sure = False
        return [*((f, p) for f, p in named if p <= count), *zip(bare, chosen, strict=False)]

    def _take(self, found: Found, pipe: int | None) -> None:
        runs: Sequence[int | None] | None = self._runs(found) if found.leads else [None]
        if runs is None:
            if found.is_sure and len(found.cells) > 1:
                self.doubt(
                    "runs_differ",
                    place=found.head.place,
                    label=found.head.text,
                    count=len(self.experiment.runs),
                )
            return
        numbers = self.numbers(found, pipe)
        present = [given for given in numbers if given]
        if not found.leads and len(present) == len(self.experiment.runs) > 1:
            mean = fmean(given.value for given in present)
            if all(abs(given.value - mean) < 0.3 * abs(mean) for given in present):  # one for each run
                numbers = [replace(present[0], value=mean)]
        for run, given in zip(runs, numbers, strict=False):
            key = Key(found.quantity, run, pipe)
            if given and (run or not found.leads):
                self.offers[key].append(given)
                self.used.add(given.place)
                self.guessed |= set() if found.is_sure else {key}
        for statistic in found.statistics:
            self._take(statistic, pipe)

    def add(self, everything: Sequence[Found]) -> None:
        """Take the answers of one file. A label with unknown words counts only for want of a plain one."""
        by_quantity: dict[str, list[Found]] = defaultdict(list)
        for found in everything:
            self.headed.add(found.quantity)
            first = next((cell for cell in found.cells if cell.is_value), None)
            if first and first.place not in self.inputs and (found.leads or first.place not in self.used):
                by_quantity[found.quantity].append(found)
        for quantity, columns in by_quantity.items():
            for is_sure in (True, False):
                taken = (
                    {key.pipe for key in self.offers if key.quantity == quantity} if not is_sure else set()
                )
                for found, pipe in self._with_pipes(quantity, [f for f in columns if f.is_sure == is_sure]):
                    if pipe not in taken:
                        self._take(found, pipe)
                        taken |= set() if is_sure else {pipe}

    def settled(self, overruled: Collection[Key] = ()) -> dict[Key, Given]:
        """Return one answer for each key: of those that agree, the one with most digits."""
        given = {}
        for key, offers in self.offers.items():
            given[key] = finest = min(offers, key=lambda offer: (offer.smooth, offer.step))
            for other in offers:
                if other is not finest and key not in overruled and not _agree(key, finest, other):
                    self.doubt(
                        "conflict",
                        quantity=name_of(key.quantity),
                        place=finest.place,
                        typed=finest.typed,
                        other=other.place,
                        other_typed=other.typed,
                    )
                    overruled = [*overruled, *(k for k in self.offers if k.quantity == key.quantity)]
        return given


def _agree(key: Key, first: Given, second: Given) -> bool:
    if first.smooth or second.smooth:
        return max(first.value, second.value) <= 0
    # A report may show a table's ρ and μ beside those of a formula.
    slack = {"density": 0.003, "viscosity": 0.03, "kinematic_viscosity": 0.03}.get(key.quantity, 1e-9)
    return spans.meets(spans.around(first.printed, slack), second.printed)


def with_viscosity(given: Mapping[Key, Given], density: float) -> dict[Key, Given]:
    """Let a kinematic viscosity, called by its name, answer question 1 where there is no dynamic one."""
    nu = given.get(Key("kinematic_viscosity"))
    if nu is None or Key("viscosity") in given:
        return dict(given)
    return {**given, Key("viscosity"): replace(nu, value=nu.value * density, step=nu.step * 1e3)}
