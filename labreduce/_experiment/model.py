"""What was measured, as plain SI floats (temperatures in °C). Pipes and taps follow the flow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from labreduce._locale import Message
from labreduce.physics._flow import GRAVITY

MAX_RUNS = 1000


@dataclass(frozen=True, kw_only=True)
class Tap:
    name: str  #: the sheet's own number for it
    position: float
    is_pressure: bool = False  #: its readings are in Pa, not in m
    zero: float | None = None  #: its reading with no flow


@dataclass(frozen=True, kw_only=True)
class Pipe:
    """A pipe has two or more taps, or else a `length` over which each run gives a loss."""

    diameter: float
    taps: tuple[Tap, ...] = ()
    length: float | None = None
    is_pressure: bool = False  #: the loss over `length` is in Pa, not in m


@dataclass(frozen=True, kw_only=True)
class Run:
    """One flow rate: two weighings, a net mass or a volume, with `times`; or a flow rate or velocity."""

    label: str  #: the sheet's own
    position: int  #: its place in the sheet from 1, which leaving other runs out does not change
    readings: tuple[float | None, ...] = ()  #: one per tap of `Experiment.taps`
    losses: tuple[float, ...] = ()  #: one per pipe, where pipes have no taps
    initial_mass: float | None = None
    final_mass: float | None = None
    net_mass: float | None = None
    volume: float | None = None
    times: tuple[float, ...] = ()  #: repeated timings of one collection
    flow_rate: float | None = None
    velocity: float | None = None  #: in the pipe `Experiment.velocity_pipe`
    temperature: float | None = None  #: only where runs have their own

    @property
    def collected_mass(self) -> float | None:
        if self.final_mass is None or self.initial_mass is None:
            return self.net_mass
        return self.final_mass - self.initial_mass


@dataclass(frozen=True)
class Uncertainty:
    """An instrument's standard uncertainty, in SI or as a fraction of each reading."""

    value: float
    relative: bool = False

    def of(self, reading: float) -> float:
        return self.value * abs(reading) if self.relative else self.value


@dataclass(frozen=True, kw_only=True)
class Details:
    """What the report's title block says. All of it is users' text."""

    course: str = ""
    group: str = ""
    names: tuple[str, ...] = ()
    date: str = ""
    bench: str = ""


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where one input came from.

    `name` is a field of `Experiment` or `Run`, or "diameter", "position", "length", "zero",
    "reading", "loss", "time" or "u_" and an instrument.
    """

    name: str
    run: int | None = None  #: `Run.position`
    index: int | None = None  #: the pipe, tap or timing, from 1
    place: str  #: "Dados!D17", or the option or bench file
    typed: str
    unit: str
    value: float


@dataclass(frozen=True)
class Finding:
    """A warning or a note. `run` is a `Run.position`; `pipe` and `tap` count from 1 along the flow."""

    code: str
    message: Message
    run: int | None = None
    pipe: int | None = None
    tap: int | None = None
    cell: str | None = None
    summary: Message | None = None  #: one sentence for this finding and its like in other runs


@dataclass(frozen=True)
class Exclusion:
    """A run, or one tap's reading in it, that the user asked to leave out."""

    run: int
    label: str
    tap: int | None = None


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """A bench and its readings, from `labreduce.read` or `labreduce.simulate`.

    Pass it to `labreduce.reduce`. Its fields are not part of the public API.
    """

    pipes: tuple[Pipe, ...]
    runs: tuple[Run, ...] = field(repr=False)
    singularity_position: float | None = None  #: given where two pipes have taps
    temperature: float | None = None  #: None where runs have their own, or ρ and μ are both given
    gravity: float = GRAVITY
    alpha: float = 1.0
    density: float | None = None  #: from the student's table, used in place of ours
    viscosity: float | None = None
    velocity_pipe: int = 0  #: index into `pipes`
    literature_k: float | None = None
    literature_source: str = ""
    tank_capacity: float | None = None  #: kg of water
    uncertainties: Mapping[str, Uncertainty] = field(default_factory=dict)  #: those stated, by instrument
    details: Details = Details()
    commentary: bool = True  #: False where an instructor leaves the discussion to the student
    simulated: bool = False
    language: str | None = None  #: of the sheet's labels
    source: str = ""  #: the file's name
    path: Path | None = None
    checksum: str = ""  #: the file's SHA-256
    origins: tuple[Origin, ...] = field(default=(), repr=False)
    warnings: tuple[Finding, ...] = field(default=(), repr=False)  #: raised while reading
    notes: tuple[Message, ...] = field(default=(), repr=False)  #: how the sheet was understood
    excluded: tuple[Exclusion, ...] = ()

    @cached_property
    def taps(self) -> tuple[Tap, ...]:
        return tuple(tap for pipe in self.pipes for tap in pipe.taps)

    def tap_range(self, pipe: int) -> range:
        """Return the indices into `taps` and `Run.readings` that belong to `pipes[pipe]`."""
        start = sum(len(before.taps) for before in self.pipes[:pipe])
        return range(start, start + len(self.pipes[pipe].taps))

    @property
    def singularity(self) -> str | None:
        """Return "contraction" or "expansion", or None for a single pipe."""
        if len(self.pipes) < 2:
            return None
        return "contraction" if self.pipes[1].diameter < self.pipes[0].diameter else "expansion"

    @property
    def smaller_pipe(self) -> int:
        """Return the index of the pipe whose velocity K_s refers to."""
        return 1 if self.singularity == "contraction" else 0

    @cached_property
    def _places(self) -> dict[tuple[str, int | None, int | None], str]:
        return {(origin.name, origin.run, origin.index): origin.place for origin in self.origins}

    def place(self, name: str, run: int | None = None, index: int | None = None) -> str | None:
        """Return the cell that an input came from, by the fields of its `Origin`."""
        return self._places.get((name, run, index))
