"""One run worked through, with its numbers put into each equation."""

import math
import re
from collections.abc import Sequence

from labreduce._experiment.chain import RunFlow, mean
from labreduce._experiment.quantities import Quantity, budget, sigma, value
from labreduce._report.content.method import density_equation, flow_kind
from labreduce._report.document import Block, Equation
from labreduce._report.writer import Writer
from labreduce.physics._water import VISCOSITY_TERMS

_MOST_TERMS = 3  # taps whose sums are written out


def _n(quantity: Quantity, digits: int = 5) -> str:
    """Return a number for an equation, with enough digits for a calculator to follow."""
    rounded = float(f"{value(quantity):.{digits}g}") + 0.0
    return (
        re.sub(r"\.?0*e", "e", f"{rounded:.{digits - 1}e}") if 0 < abs(rounded) < 1e-3 else f"{rounded:.10g}"
    )


def _term(quantity: Quantity, digits: int = 5) -> str:
    """Return a number that can follow an operator or carry an exponent."""
    shown = _n(quantity, digits)
    return f"({shown})" if shown[0] == "-" or "e" in shown else shown


def _alike(values: Sequence[float]) -> list[str]:
    """Return the terms of a sum, all to the place of the largest one's fourth digit."""
    places = max(1, 3 - math.floor(math.log10(max(map(abs, values)) or 1)))
    return [f"{round(x, places) + 0.0:.{places}f}".rstrip("0").rstrip(".") for x in values]


class _Working:
    def __init__(self, w: Writer, flow: RunFlow) -> None:
        self.w, self.flow, self.experiment = w, flow, w.experiment
        self.g = _n(w.experiment.gravity, 7)

    def name(self, symbol: str, pipe: int) -> str:
        if not self.w.two:
            return symbol
        return f"h'_(L {pipe + 1})" if symbol == "h'_L" else f"{symbol}_{pipe + 1}"

    def diameter(self, pipe: int) -> str:
        return _term(self.experiment.pipes[pipe].diameter, 6)

    def water(self) -> list[Block]:
        flow, experiment = self.flow, self.experiment
        celsius = self.w.results.temperature if flow.run.temperature is None else flow.run.temperature
        density = viscosity = ratio = ""
        if experiment.density is None:
            density = density_equation(_n(celsius)) + " ="
        if experiment.viscosity is None:
            theta = (value(celsius) + 273.15) / 300
            ratio = f"θ = ({_n(celsius)} + 273.15)/300 = {_n(theta, 6)} ;"
            viscosity = " + ".join(f"{c * theta**power:.2f}" for c, power in VISCOSITY_TERMS) + " ="
        given = (experiment.density is not None) + (experiment.viscosity is not None)
        return [
            self.w.lead(("worked.water", "worked.water_partly_given", "worked.water_given")[given]),
            Equation(f'ρ = {density} {_n(flow.density)} " kg/m³"'),
            Equation(f'{ratio} μ = {viscosity} {_n(flow.viscosity * 1e6)} " μPa·s"'),
        ]

    def flow_rate(self) -> str:
        run, density = self.flow.run, _n(self.flow.density)
        time = _n(mean(run.times), 7) if run.times else ""
        match flow_kind(run):
            case "weighings":
                return f"({_n(run.final_mass, 7)} - {_term(run.initial_mass or 0, 7)})/({density} × {time}) ="
            case "net_mass":
                return f"({_n(run.net_mass, 7)})/({density} × {time}) ="
            case "volume":
                return f"({_n(run.volume, 7)})/{time} ="
            case "velocity":
                return f"{_n(run.velocity, 7)} × (π × {self.diameter(self.experiment.velocity_pipe)}^2)/4 ="
        return ""

    def velocities(self) -> list[Block]:
        flow = self.flow
        blocks: list[Block] = [
            self.w.lead("worked.flow"),
            Equation(f'Q = {self.flow_rate()} {_n(flow.flow_rate)} " m³/s"'),
        ]
        for p, pipe in enumerate(flow.pipes):
            velocity = f"(4 × {_n(flow.flow_rate)})/(π × {self.diameter(p)}^2) = {_n(pipe.velocity)}"
            product = f"{_n(flow.density)} × {_n(pipe.velocity)} × {self.diameter(p)}"
            reynolds = f"({product})/({_n(flow.viscosity)}) = {_n(pipe.reynolds)}"
            blocks.append(
                Equation(f'{self.name("V", p)} = {velocity} " m/s" ; {self.name("Re", p)} = {reynolds}')
            )
        return blocks

    def points(self, pipe: int) -> list[tuple[float, float]]:
        heads = (
            (self.experiment.taps[i].position, self.flow.hgl[i]) for i in self.experiment.tap_range(pipe)
        )
        return [(x, value(head)) for x, head in heads if head is not None]

    def centre(self, pipe: int) -> tuple[float, float]:
        x, h = zip(*self.points(pipe), strict=True)
        return mean(x), mean(h)

    def slope(self, pipe: int) -> str:
        x_mean, h_mean = self.centre(pipe)
        offsets = [(x - x_mean, round(h - h_mean, 12)) for x, h in self.points(pipe)]
        if len(offsets) > _MOST_TERMS:
            return f"- ({_n(sum(x * h for x, h in offsets))})/({_n(sum(x * x for x, _ in offsets))})"
        along, up = map(_alike, zip(*offsets, strict=True))
        above = " + ".join(f"({x}) ({h})" for x, h in zip(along, up, strict=True))
        return f"- ({above})/({' + '.join(f'({x})^2' for x in along)})"

    def gradients(self) -> list[Block]:
        blocks: list[Block] = []
        for p, pipe in enumerate(self.experiment.pipes):
            if self.experiment.taps:
                x, h = (self.w.number(end, ".5g") for end in self.centre(p))
                blocks.append(self.w.lead("worked.slope", pipe=self.w.pipe(p), x=x, h=h))
                working = self.slope(p)
            else:
                blocks.append(self.w.lead("worked.gradient", pipe=self.w.pipe(p)))
                weight = f"{_n(self.flow.density)} × {self.g} ×" if pipe.is_pressure else ""
                working = f"({_n(self.flow.run.losses[p], 6)})/({weight} {_n(pipe.length, 6)})"
            name, result = self.name("h'_L", p), _n(self.flow.pipes[p].head_loss_gradient)
            blocks.append(Equation(f'{name} = {working} = {result} " m/m"'))
        return blocks

    def friction(self) -> list[Block]:
        formulas = (
            f"{self.name('f', p)} = (2 × {self.g} × {self.diameter(p)} × {_term(pipe.head_loss_gradient)})"
            f"/{_term(pipe.velocity)}^2 = {_n(pipe.friction_factor)}"
            for p, pipe in enumerate(self.flow.pipes)
        )
        return [self.w.lead("worked.friction"), *map(Equation, formulas)]

    def singular(self) -> list[Block]:
        flow, experiment, joint = self.flow, self.experiment, self.experiment.singularity_position
        if flow.head_loss is None or joint is None:
            return []
        blocks: list[Block] = [self.w.lead("worked.singular", position=joint)]
        energies = []
        for p, pipe in enumerate(flow.pipes):
            x, h = self.centre(p)
            energies.append(h - value(pipe.head_loss_gradient) * (joint - x) + value(pipe.kinetic_head))
            line = f"{_n(h)} - {_term(pipe.head_loss_gradient)} ({_n(joint)} - {_term(x)})"
            kinetic = f"{_n(experiment.alpha)} × {_term(pipe.velocity)}^2/(2 × {self.g})"
            name = f'"{self.w.say("words.egl")}"_{p + 1} (x_s)'
            blocks.append(Equation(f'{name} = {line} + {kinetic} = {_n(energies[-1])} " m"'))
        loss = f'h_s = {_n(energies[0])} - {_term(energies[1])} = {_n(flow.head_loss, 4)} " m"'
        velocity = _term(flow.pipes[experiment.smaller_pipe].velocity)
        coefficient = f"(2 × {self.g} × {_term(flow.head_loss, 4)})/{velocity}^2"
        return [*blocks, Equation(f"{loss} ; K_s = {coefficient} = {_n(flow.loss_coefficient, 4)}")]

    def roughness(self) -> list[Block]:
        blocks: list[Block] = []
        for p, pipe in enumerate(self.flow.pipes):
            if pipe.relative_roughness is not None:
                root = f"sqrt({_n(pipe.friction_factor)})"
                working = f"3.7 (10^(-1//(2 {root})) - 2.51/({_n(pipe.reynolds)} {root}))"
                blocks.append(
                    Equation(f"ε/{self.name('D', p)} = {working} = {_n(pipe.relative_roughness, 4)}")
                )
        return [self.w.lead("worked.roughness"), *blocks] if blocks else []

    def uncertainty(self) -> list[Block]:
        friction = self.flow.pipes[0].friction_factor
        shares = {name: share for name, share in budget(friction).items() if share >= 0.001}
        if not shares:
            return []
        terms = " + ".join(f"{_term(1e3 * sigma(friction) * math.sqrt(s), 3)}^2" for s in shares.values())
        sources = [self.w.say(f"source.{name}") for name in shares]
        return [
            self.w.lead("worked.uncertainty", symbol=self.w.symbol("friction_factor", 0), sources=sources),
            Equation(f"u({self.name('f', 0)}) = 10^(-3) sqrt({terms}) = {_n(sigma(friction), 2)}"),
        ]


def worked_run(w: Writer) -> list[Block]:
    working = _Working(w, w.evidence.fastest)
    return [
        w.lead("worked.intro", label=working.flow.run.label, count=len(w.results.runs)),
        *working.water(),
        *working.velocities(),
        *working.gradients(),
        *working.friction(),
        *working.singular(),
        *working.roughness(),
        *working.uncertainty(),
    ]
