"""The chain from readings to f and K_s, written once for any kind of number.

The caller's `lift` turns each reading into a float, an `uncertainties` number or an array of
Monte Carlo draws. It is called once per reading, so what the runs share stays correlated.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from labreduce._experiment.model import Experiment, Run
from labreduce.physics import darcy_friction_factor, mean_velocity, reynolds_number, velocity_head
from labreduce.physics._flow import bore_area
from labreduce.physics._numbers import Number
from labreduce.physics._water import density_formula, viscosity_formula

LEVEL_FRICTION = 1e-9  #: round-off can leave an f of this size, in place of zero, for a level line

#: Takes an instrument's name and a reading.
Lift = Callable[[str, float], Number]


@dataclass(frozen=True)
class Line:
    """A straight line of head against position."""

    intercept: Number
    slope: Number

    def at(self, position: Number) -> Number:
        return self.intercept + self.slope * position


@dataclass(kw_only=True)
class PipeFlow:
    """One pipe in one run. The last three fields are filled in by the reduction."""

    velocity: Number
    reynolds: Number
    kinetic_head: Number  #: αV²/2g, the height of the EGL over the HGL
    line: Line | None  #: the fitted HGL, where the pipe has taps
    head_loss_gradient: Number
    friction_factor: Number
    relative_roughness: Number | None = None  #: only where Re > 4000 and f > 0
    region: str = ""
    k_plus: float | None = None  #: at the pipe's best ε/D, where Re > 4000


@dataclass(kw_only=True)
class RunFlow:
    """Everything derived from one run."""

    run: Run
    density: Number
    viscosity: Number
    flow_rate: Number
    hgl: list[Number | None]  #: m, one per tap, less its zero offset
    egl: list[Number | None]
    pipes: list[PipeFlow]
    head_loss: Number | None = None  #: h_s, where there is a singularity between taps
    loss_coefficient: Number | None = None


@dataclass(frozen=True)
class Chain:
    """The shared inputs as they were lifted, and each run. Water is at the mean temperature."""

    temperature: Number | None
    density: Number
    viscosity: Number
    diameters: list[Number]
    runs: list[RunFlow]


def mean(values: Sequence[Number]) -> Number:
    return sum(values) / len(values)


def fit_line(x: Sequence[Number], y: Sequence[Number]) -> Line:
    """Return the ordinary least-squares line."""
    x_mean, y_mean = mean(x), mean(y)
    dx = [xi - x_mean for xi in x]
    # Counting from y[0] makes the slope of equal readings exactly zero.
    slope = sum(d * (yi - y[0]) for d, yi in zip(dx, y, strict=True)) / sum(d * d for d in dx)
    return Line(y_mean - slope * x_mean, slope)


class _Bench:
    """The inputs that all runs share."""

    def __init__(self, experiment: Experiment, lift: Lift) -> None:
        self.experiment, self.lift = experiment, lift
        self.temperature = self.maybe("temperature", experiment.temperature)
        self.diameters = [lift("diameter", pipe.diameter) for pipe in experiment.pipes]
        self.positions = [lift("position", tap.position) for tap in experiment.taps]
        self.joint = self.maybe("position", experiment.singularity_position)
        self.lengths = [self.difference("position", p.length) for p in experiment.pipes if p.length]
        self.zeros = [self.maybe(_gauge(tap.is_pressure), tap.zero) for tap in experiment.taps]

    def maybe(self, instrument: str, reading: float | None) -> Number | None:
        return None if reading is None else self.lift(instrument, reading)

    def difference(self, instrument: str, reading: float) -> Number:
        """Lift what is in truth two readings: a length, a head loss or a net mass."""
        return self.lift(instrument, reading) - self.lift(instrument, 0.0)

    def water(self, temperature: Number | None) -> tuple[Number, Number]:
        return (
            self.experiment.density or density_formula(temperature),
            self.experiment.viscosity or viscosity_formula(temperature),
        )

    def flow_rate(self, run: Run, density: Number) -> Number:
        if run.flow_rate is not None:
            return self.lift("flow_rate", run.flow_rate)
        if run.velocity is not None:
            return self.lift("velocity", run.velocity) * bore_area(
                self.diameters[self.experiment.velocity_pipe]
            )
        time = mean([self.lift("time", time) for time in run.times])
        if run.volume is not None:
            return self.lift("volume", run.volume) / time
        final = run.net_mass if run.final_mass is None else run.final_mass
        return (self.lift("mass", final or 0.0) - self.lift("mass", run.initial_mass or 0.0)) / (
            density * time
        )

    def heads(self, run: Run, weight: Number) -> list[Number | None]:
        """Return each tap's head. Zero offsets count from their mean, which keeps the readings' datum."""
        heads, zeros = [], {}
        for i, (tap, reading) in enumerate(zip(self.experiment.taps, run.readings, strict=True)):
            head = self.maybe(_gauge(tap.is_pressure), reading)
            heads.append(head / weight if tap.is_pressure and head is not None else head)
            if (zero := self.zeros[i]) is not None:
                zeros[i] = zero / weight if tap.is_pressure else zero
        if not zeros:
            return heads
        level = mean(list(zeros.values()))
        return [None if h is None else h - (zeros.get(i, level) - level) for i, h in enumerate(heads)]

    def gradient(
        self, run: Run, pipe: int, hgl: list[Number | None], weight: Number
    ) -> tuple[Line | None, Number]:
        if self.experiment.taps:
            read = [i for i in self.experiment.tap_range(pipe) if hgl[i] is not None]
            line = fit_line([self.positions[i] for i in read], [hgl[i] for i in read])
            return line, -line.slope
        if self.experiment.pipes[pipe].is_pressure:
            return None, self.lift("pressure", run.losses[pipe]) / weight / self.lengths[pipe]
        return None, self.difference("head", run.losses[pipe]) / self.lengths[pipe]

    def reduce(self, run: Run, density: Number, viscosity: Number) -> RunFlow:
        experiment, gravity = self.experiment, self.experiment.gravity
        flow_rate, weight = self.flow_rate(run, density), density * gravity
        hgl = self.heads(run, weight)
        flow = RunFlow(
            run=run, density=density, viscosity=viscosity, flow_rate=flow_rate, hgl=hgl, egl=[], pipes=[]
        )
        for p, diameter in enumerate(self.diameters):
            velocity = mean_velocity(flow_rate, diameter)
            kinetic = experiment.alpha * velocity_head(velocity, gravity=gravity)
            line, gradient = self.gradient(run, p, hgl, weight)
            flow.egl += [None if hgl[i] is None else hgl[i] + kinetic for i in experiment.tap_range(p)]
            flow.pipes.append(
                PipeFlow(
                    velocity=velocity,
                    reynolds=reynolds_number(velocity, diameter, density, viscosity),
                    kinetic_head=kinetic,
                    line=line,
                    head_loss_gradient=gradient,
                    friction_factor=darcy_friction_factor(gradient, diameter, velocity, gravity=gravity),
                )
            )
        if self.joint is not None:
            before, after = (pipe.line.at(self.joint) + pipe.kinetic_head for pipe in flow.pipes if pipe.line)
            fastest = flow.pipes[experiment.smaller_pipe].velocity
            flow.head_loss = before - after
            flow.loss_coefficient = flow.head_loss / velocity_head(fastest, gravity=gravity)
        return flow


def _gauge(is_pressure: bool) -> str:
    return "pressure" if is_pressure else "head"


def evaluate(experiment: Experiment, lift: Lift = lambda instrument, reading: reading) -> Chain:
    """Run the chain, by default on plain floats."""
    bench = _Bench(experiment, lift)
    own = [bench.maybe("temperature", run.temperature) for run in experiment.runs]
    measured = [temperature for temperature in own if temperature is not None]
    temperature = mean(measured) if measured else bench.temperature
    water = bench.water(temperature)
    runs = [
        bench.reduce(run, *(water if celsius is None else bench.water(celsius)))
        for run, celsius in zip(experiment.runs, own, strict=True)
    ]
    return Chain(temperature, *water, bench.diameters, runs)
