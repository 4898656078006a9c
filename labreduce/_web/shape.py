"""What kind of bench is being typed in, and so which fields its form has."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from labreduce._experiment.instruments import DEFAULTS
from labreduce._experiment.model import Experiment, Pipe, Run, Tap, Uncertainty
from labreduce._units import find_unit
from labreduce._workbook.form import UNITS, Field, Form, describe
from labreduce.errors import refusal

MAX_TAPS, MAX_TIMINGS = 50, 20

#: Each way to measure flow: the columns that it needs besides any timings, and their unit.
FLOWS = {
    "weighings": (("initial_mass", "final_mass"), "kg"),
    "net_mass": (("net_mass",), "kg"),
    **{f"volume {unit}": (("volume",), unit) for unit in ("L", "mL")},
    **{f"flow_rate {unit}": (("flow_rate",), unit) for unit in ("L/s", "L/min", "mL/s", "m³/h")},
    "velocity": (("velocity",), "m/s"),
}
#: Each unit that taps may be read in, and whether it is one of pressure.
GAUGES = {"mm": False, "cm": False, "m": False, "Pa": True, "kPa": True, "mmHg": True}
_UNTIMED = ("flow_rate", "velocity")
_DIMENSIONS = {"head": "length"}


@dataclass(frozen=True, kw_only=True)
class Shape:
    """The page offers the first six as choices. The others keep an opened sheet as it was."""

    taps: list[int] = field(default_factory=lambda: [3, 3])  #: of each pipe; 0 for a loss over a length
    flows: list[str] = field(default_factory=lambda: ["weighings"])
    timings: int = 1
    gauge: str = "mm"
    run_temperature: bool = False
    zeros: bool = False
    tap_names: list[str] = field(default_factory=list)
    odd_gauges: list[int] = field(
        default_factory=list
    )  #: those that read head among pressures, or the reverse
    velocity_pipe: int = 0
    relative: Mapping[str, bool] = field(default_factory=dict)  #: whether an uncertainty is a percentage
    simulated: bool = False

    def __post_init__(self) -> None:
        taps_fit = all(n == 0 for n in self.taps) or all(2 <= n <= MAX_TAPS for n in self.taps)
        known = self.flows and set(self.flows) <= set(FLOWS) and self.gauge in GAUGES
        counts = (
            len(self.taps) in (1, 2) and 1 <= self.timings <= MAX_TIMINGS and self.velocity_pipe in (0, 1)
        )
        if not (taps_fit and known and counts and set(self.relative) <= set(DEFAULTS)):
            raise refusal("serve.too_wide", taps=MAX_TAPS, timings=MAX_TIMINGS)

    @classmethod
    def of(cls, experiment: Experiment) -> "Shape":
        """Return the shape of `experiment`, in its sheet's own units where the page has them."""
        units = {origin.name: origin.unit for origin in experiment.origins}
        flows = []
        for name in ("final_mass", "net_mass", "volume", "flow_rate", "velocity"):
            if any(getattr(run, name) is not None for run in experiment.runs):
                ways = [way for way, (columns, _) in FLOWS.items() if name in columns]
                flows.append(next((way for way in ways if FLOWS[way][1] == units.get(name)), ways[0]))
        pressures = [gauge.is_pressure for gauge in experiment.taps] or [
            p.is_pressure for p in experiment.pipes
        ]
        gauges = [unit for unit, is_pressure in GAUGES.items() if is_pressure == pressures[0]]
        own = units.get("reading") or units.get("loss")
        return cls(
            taps=[len(pipe.taps) for pipe in experiment.pipes],
            flows=flows,
            timings=max(1, *(len(run.times) for run in experiment.runs)),
            gauge=own if own in gauges else gauges[0],
            run_temperature=any(run.temperature is not None for run in experiment.runs),
            zeros=any(tap.zero is not None for tap in experiment.taps),
            tap_names=[tap.name for tap in experiment.taps],
            odd_gauges=[i for i, is_pressure in enumerate(pressures) if is_pressure != pressures[0]],
            velocity_pipe=experiment.velocity_pipe,
            relative={name: u.relative for name, u in experiment.uncertainties.items()},
            simulated=experiment.simulated,
        )

    def needs(self) -> list[list[str]]:
        """Return, for each way to measure flow, the columns that a run must fill."""
        columns = (FLOWS[way][0] for way in self.flows)
        return [[*names, *(["time0"] if names[0] not in _UNTIMED else [])] for names in columns]

    def gauges(self) -> list[list[str]]:
        """Return the columns of each pipe's readings."""
        starts = (0, self.taps[0])
        return [
            [f"reading{starts[p] + t}" for t in range(taps)] or [f"loss{p}"]
            for p, taps in enumerate(self.taps)
        ]

    def blank_form(self, lang: str) -> Form:
        """Return this shape's fields. Their values are those of a stand-in, and mean nothing."""
        return self.in_own_units(describe(self._stand_in(), lang))

    def in_own_units(self, form: Form) -> Form:
        """Return `form` with its columns in the units that were chosen."""
        units = {FLOWS[way][0][0]: FLOWS[way][1] for way in self.flows if " " in way}
        units["pressure" if GAUGES[self.gauge] else "head"] = self.gauge
        return replace(
            form, columns=[_converted(c, units[c.kind]) if c.kind in units else c for c in form.columns]
        )

    def _stand_in(self) -> Experiment:
        count = sum(self.taps)
        names = self.tap_names if len(self.tap_names) == count else [str(n + 1) for n in range(count)]
        pressures = [GAUGES[self.gauge] != (i in self.odd_gauges) for i in range(count or 2)]
        taps = [Tap(name=name, position=1, is_pressure=pressures[i]) for i, name in enumerate(names)]
        sides = tuple(taps[: self.taps[0]]), tuple(taps[self.taps[0] :])
        pipes = tuple(
            Pipe(
                diameter=0.04 - 0.02 * p, taps=sides[p], length=None if count else 1, is_pressure=pressures[p]
            )
            for p in range(len(self.taps))
        )
        filled = {name for names in self.needs() for name in names}
        amounts = {name: 1.0 if name == "initial_mass" else 100.0 for name in filled - {"time0"}}
        run = Run(
            label="1",
            position=1,
            readings=(1.0,) * count,
            losses=(1.0, 1.0),
            times=(1.0,) * self.timings * ("time0" in filled),
            temperature=20 if self.run_temperature else None,
        )
        return Experiment(
            pipes=pipes,
            runs=(replace(run, **amounts),),  # type: ignore[arg-type]
            singularity_position=1 if count and len(pipes) == 2 else None,
            temperature=None if self.run_temperature else 20,
            velocity_pipe=min(self.velocity_pipe, len(pipes) - 1),
            uncertainties={name: Uncertainty(1, relative) for name, relative in self.relative.items()},
            simulated=self.simulated,
        )


def _converted(column: Field, unit: str) -> Field:
    found = find_unit(unit, _DIMENSIONS.get(column.kind, column.kind))
    assert found is not None
    factor = column.scale / found.factor
    zero, *values = (
        float(f"{x * factor:.12g}") if isinstance(x, float) else x for x in (column.zero, *column.values)
    )
    label = f"{column.label.removesuffix(f' ({UNITS[column.kind][0]})')} ({unit})"
    return replace(column, label=label, scale=found.factor, values=tuple(values), zero=zero)
