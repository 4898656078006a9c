"""An Experiment as the labelled facts and columns of a data sheet, whatever the file format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from labreduce._experiment.chain import mean
from labreduce._experiment.instruments import instruments
from labreduce._experiment.model import Experiment, Pipe, Run, Tap
from labreduce._locale import text
from labreduce._units import find_unit
from labreduce.physics._flow import GRAVITY

TEMPLATE_RUNS = 10

#: The unit in which each kind of number is written, and its size in SI.
UNITS = {
    "mass": ("kg", 1.0),
    "volume": ("L", 1e-3),
    "time": ("s", 1.0),
    "flow_rate": ("L/s", 1e-3),
    "velocity": ("m/s", 1.0),
    "head": ("mm", 1e-3),
    "pressure": ("Pa", 1.0),
    "diameter": ("mm", 1e-3),
    "position": ("m", 1.0),
    "temperature": ("°C", 1.0),
    "gravity": ("m/s²", 1.0),
    "density": ("kg/m³", 1.0),
    "viscosity": ("Pa·s", 1.0),
}

Value = float | str | None


@dataclass(frozen=True, kw_only=True)
class Field:
    """A fact, with one value, or a column, with one per run. Values are in the unit of `label`."""

    name: str  #: how formulas refer to it
    kind: str  #: what may be typed in it
    label: str
    values: tuple[Value, ...]
    scale: float = 1.0
    hint: str = ""
    zero: Value = None  #: a tap's reading with no flow


@dataclass(frozen=True, kw_only=True)
class Form:
    details: list[Field]
    bench: list[Field]
    labels: list[str]  #: of the runs
    columns: list[Field]
    uncertainties: list[Field]
    options: list[Field]

    @property
    def has_zeros(self) -> bool:
        return any(column.zero is not None for column in self.columns)


def pipe_suffixes(experiment: Experiment) -> list[str]:
    """Return what follows D, V or f for each pipe: its number, unless it is the only one."""
    return ["1", "2"] if len(experiment.pipes) == 2 else [""]


def tap_numbers(experiment: Experiment) -> list[int]:
    """Return the sheet's own tap numbers if they rise along the flow, else 1, 2, 3…"""
    own = [int(tap.name) for tap in experiment.taps if re.fullmatch(r"[1-9][0-9]?", tap.name)]
    usable = len(own) == len(experiment.taps) and own == sorted(set(own))
    return own if usable else list(range(1, len(experiment.taps) + 1))


def _shown(value: Value, scale: float) -> Value:
    # Dividing by the unit leaves noise in the last bits, as in 38.099999999999994.
    return value if value is None or isinstance(value, str) else float(f"{value / scale:.14g}")


class _Describer:
    def __init__(self, experiment: Experiment, lang: str) -> None:
        self.experiment, self.lang = experiment, lang
        self.pipes = list(zip(experiment.pipes, pipe_suffixes(experiment), strict=True))
        self.taps = list(zip(experiment.taps, tap_numbers(experiment), strict=True))

    def say(self, key: str, /, **values: Any) -> str:
        return text(self.lang, f"workbook.{key}", **values).strip()

    def field(
        self,
        name: str,
        kind: str,
        values: Sequence[Value],
        label: str = "",
        hint: str = "",
        unit: tuple[str, float] | None = None,
    ) -> Field:
        symbol, scale = unit or UNITS.get(kind, ("", 1.0))
        label = (label or self.say(f"labels.{name}")) + f" ({symbol})" * bool(symbol)
        shown = tuple(_shown(value, scale) for value in values)
        return Field(name=name, kind=kind, label=label, values=shown, scale=scale, hint=hint)

    def own_unit(self, name: str, kind: str, index: int | None = None) -> tuple[str, float] | None:
        """Return the unit that a column had in the user's sheet, if it is a plain multiple of SI."""
        origins = self.experiment.origins
        typed = {origin.unit for origin in origins if origin.name == name and index in (None, origin.index)}
        symbol = typed.pop() if len(typed) == 1 else ""
        unit = find_unit(symbol, "length" if kind == "head" else kind) if symbol[:1].isalpha() else None
        return (symbol, unit.factor) if unit and not unit.weighed else None

    def details(self) -> list[Field]:
        details = self.experiment.details
        typed = {
            "course": details.course,
            "group": details.group,
            "members": "; ".join(details.names),
            "date": details.date,
            "bench": details.bench,
        }
        fields = [self.field(name, "text", [words or None]) for name, words in typed.items()]
        if self.experiment.simulated:
            fields.append(self.field("simulated", "switch", [self.say("yes")]))
        return fields

    def bench(self) -> list[Field]:
        experiment = self.experiment
        fields = [self.field("temperature", "temperature", [experiment.temperature])]
        for p, (pipe, suffix) in enumerate(self.pipes):
            hint = self.say(f"hints.diameter{suffix}")
            fields.append(self.field(f"diameter{p}", "diameter", [pipe.diameter], f"D{suffix}", hint))
        for p, (pipe, suffix) in enumerate(self.pipes):
            hint = self.say("hints.length")
            fields.append(self.field(f"length{p}", "position", [pipe.length], f"L{suffix}", hint))
        for t, (tap, n) in enumerate(self.taps):
            hint = self.say("hints.position") if t == 0 else ""
            if tap.name != str(n):
                hint = self.say("hints.renumbered", name=tap.name)
            fields.append(self.field(f"position{t}", "position", [tap.position], f"x{n}", hint))
        hint = self.say("hints.singularity")
        fields.append(self.field("singularity", "position", [experiment.singularity_position], hint=hint))
        return [field for field in fields if field.values != (None,)]

    def flow_columns(self) -> list[Field]:
        runs = self.experiment.runs
        kinds = dict.fromkeys(("initial_mass", "final_mass", "net_mass"), "mass") | {"volume": "volume"}
        fields = [
            self.field(name, kind, [getattr(run, name) for run in runs], unit=self.own_unit(name, kind))
            for name, kind in kinds.items()
        ]
        timings = max(len(run.times) for run in runs)
        for k in range(timings):
            label = self.say("labels.time", n=k + 1 if timings > 1 else "")
            times = [run.times[k] if k < len(run.times) else None for run in runs]
            fields.append(self.field(f"time{k}", "time", times, label))
        velocity = "V" + self.pipes[self.experiment.velocity_pipe][1]
        for name, label in (("flow_rate", "Q"), ("velocity", velocity)):
            values = [getattr(run, name) for run in runs]
            fields.append(self.field(name, name, values, label, unit=self.own_unit(name, name)))
        own = [run.temperature for run in runs]
        if measured := [celsius for celsius in own if celsius is not None]:
            own = [mean(measured) if celsius is None else celsius for celsius in own]
        fields.append(self.field("run_temperature", "temperature", own))
        return [field for field in fields if any(value is not None for value in field.values)]

    def gauge_columns(self) -> list[Field]:
        runs, fields = self.experiment.runs, []
        for t, (tap, n) in enumerate(self.taps):
            kind, letter = ("pressure", "p") if tap.is_pressure else ("head", "h")
            values, unit = [run.readings[t] for run in runs], self.own_unit("reading", kind, t + 1)
            field = self.field(f"reading{t}", kind, values, f"{letter}{n}", unit=unit)
            fields.append(replace(field, zero=_shown(tap.zero, field.scale)))
        for p, (pipe, suffix) in enumerate(() if self.taps else self.pipes):
            kind = "pressure" if pipe.is_pressure else "head"
            label, unit = self.say(f"labels.{kind}_loss", n=suffix), self.own_unit("loss", kind, p + 1)
            fields.append(self.field(f"loss{p}", kind, [run.losses[p] for run in runs], label, unit=unit))
        return fields

    def uncertainties(self) -> list[Field]:
        """Return a field per instrument. An assumed uncertainty is only a hint, so it stays assumed."""
        fields = []
        for name, u in instruments(self.experiment).items():
            unit = ("%", 0.01) if u.relative else UNITS["head" if name == "position" else name]
            stated = name in self.experiment.uncertainties
            hint = "" if stated else self.say("hints.default", value=u.value / unit[1], unit=unit[0])
            value = u.value if stated else None
            fields.append(self.field(f"u_{name}", "uncertainty", [value], hint=hint, unit=unit))
        return fields

    def options(self) -> list[Field]:
        experiment = self.experiment

        def stated(name: str, default: float) -> float | None:
            value = getattr(experiment, name)
            return value if value != default or experiment.place(name) else None

        facts: list[tuple[str, str, Value]] = [
            ("gravity", "gravity", stated("gravity", GRAVITY)),
            ("alpha", "alpha", stated("alpha", 1.0)),
            ("density", "density", experiment.density),
            ("viscosity", "viscosity", experiment.viscosity),
            ("tank_capacity", "mass", experiment.tank_capacity),
        ]
        if experiment.singularity or experiment.literature_k is not None:
            facts.append(("literature_k", "coefficient", experiment.literature_k))
            facts.append(("literature_source", "text", experiment.literature_source or None))
        facts.append(("commentary", "switch", None if experiment.commentary else self.say("no")))
        return [
            self.field(
                name, kind, [value], hint="" if kind == "text" else self.say(f"hints.{name}", g=GRAVITY)
            )
            for name, kind, value in facts
        ]


def describe(experiment: Experiment, lang: str) -> Form:
    """Return the form that reads back as `experiment`."""
    describer = _Describer(experiment, lang)
    return Form(
        details=describer.details(),
        bench=describer.bench(),
        labels=[run.label for run in experiment.runs],
        columns=describer.flow_columns() + describer.gauge_columns(),
        uncertainties=describer.uncertainties(),
        options=describer.options(),
    )


def blank_form(lang: str) -> Form:
    """Return the empty form of the full-size bench: two pipes of three taps, a scale and a stopwatch."""
    taps = tuple(Tap(name=str(n), position=n) for n in range(1, 7))
    runs = tuple(
        Run(label=str(n), position=n, readings=(0,) * 6, initial_mass=0, final_mass=80, times=(60,))
        for n in range(1, TEMPLATE_RUNS + 1)
    )
    pipes = Pipe(diameter=0.04, taps=taps[:3]), Pipe(diameter=0.02, taps=taps[3:])
    form = describe(Experiment(pipes=pipes, runs=runs, singularity_position=3.5, temperature=20), lang)

    def emptied(fields: list[Field]) -> list[Field]:
        return [replace(field, values=(None,) * len(field.values)) for field in fields]

    return replace(form, bench=emptied(form.bench), columns=emptied(form.columns))
