"""A simulated bench, whose truth is known."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from labreduce import physics
from labreduce._experiment.instruments import DEFAULTS
from labreduce._experiment.model import MAX_RUNS, Details, Experiment, Pipe, Run, Tap, Uncertainty
from labreduce.physics._flow import GRAVITY
from labreduce.physics._numbers import require

#: Decimal places that each instrument shows, in SI units.
_PLACES = {"mass": 1, "time": 2, "head": 3, "diameter": 4, "position": 3, "temperature": 1}


class _Instruments:
    def __init__(self, seed: int | None, noise: float, stated: Mapping[str, float], rounded: bool) -> None:
        self.random = np.random.default_rng(seed)
        self.sigmas = {name: noise * stated.get(name, DEFAULTS[name].value) for name in _PLACES}
        self.rounded = rounded

    def read(self, instrument: str, truth: float) -> float:
        reading = float(truth + self.sigmas[instrument] * self.random.standard_normal())
        return round(reading, _PLACES[instrument]) if self.rounded else reading


def _true_heads(
    flow_rate: float,
    pipes: Sequence[tuple[float, float, Sequence[float]]],
    joint: float,
    loss_coefficient: float,
    temperature: float,
) -> list[float]:
    """Return the HGL at each tap, from an EGL of zero just upstream of `joint`."""
    water = physics.water_density(temperature), physics.water_viscosity(temperature)
    fastest = physics.mean_velocity(flow_rate, min(diameter for diameter, _, _ in pipes))
    heads = []
    for p, (diameter, roughness, positions) in enumerate(pipes):
        velocity = physics.mean_velocity(flow_rate, diameter)
        kinetic = physics.velocity_head(velocity, gravity=GRAVITY)
        f = physics.friction_factor(physics.reynolds_number(velocity, diameter, *water), roughness / diameter)
        at_joint = -kinetic - p * loss_coefficient * physics.velocity_head(fastest, gravity=GRAVITY)
        heads += [at_joint - f / diameter * kinetic * (x - joint) for x in positions]
    return heads


def simulate(
    *,
    seed: int | None = None,
    diameters: Sequence[float] = (0.0381, 0.0254),
    roughness: float | Sequence[float] = 0.15e-3,
    loss_coefficient: float | None = None,
    positions: Sequence[float] = (0.3, 1.2, 2.1, 3.8, 4.5, 5.2),
    singularity_position: float = 2.5,
    temperature: float = 22.0,
    runs: int = 6,
    flow_range: tuple[float, float] = (0.45e-3, 1.35e-3),
    collected_mass: float = 80.0,
    uncertainties: Mapping[str, float] | None = None,
    noise: float = 1.0,
    rounded: bool = True,
    group: str = "",
) -> Experiment:
    """Return the readings of a simulated bench, in SI units and °C. The same seed gives the same readings.

    `diameters` has one or two pipes, and `roughness` is their absolute ε, shared or one each.
    `loss_coefficient` is the true K_s, by default Borda-Carnot's or Idelchik's. The runs go from
    about the top of `flow_range` to about its bottom, each collecting about `collected_mass`.

    Every reading gets Gaussian noise of `noise` times its instrument's standard uncertainty.
    `uncertainties` replaces the default of "mass", "time", "head", "diameter", "position" or
    "temperature". `rounded` keeps only the digits that the instruments show.
    """
    stated = dict(uncertainties or {})
    walls = [roughness] * len(diameters) if isinstance(roughness, int | float) else list(roughness)
    two = len(diameters) == 2
    sides = [
        [x for x in positions if not two or (x > singularity_position) == after] for after in (False, True)
    ]
    require(len(diameters) == len(set(diameters)) in (1, 2), "diameters", "(D) | (D1, D2 ≠ D1)")
    require(all(1e-3 <= diameter <= 2 for diameter in diameters), "diameters", "≥ 1 mm, ≤ 2 m")
    require(len(walls) == len(diameters), "roughness", "ε | (ε1, ε2)")
    require(all(0 <= e <= d / 10 for e, d in zip(walls, diameters, strict=True)), "roughness", "≥ 0, ≤ D/10")
    require(all(a < b for a, b in pairwise(positions)), "positions", "x1 < x2 < …")
    require(min(map(len, sides)) >= 2, "positions", "x1 < x2 < … < singularity_position < … < xn−1 < xn")
    require(1 <= runs <= MAX_RUNS, "runs", f"≥ 1, ≤ {MAX_RUNS}")
    require(0 < flow_range[0] <= flow_range[1] < np.inf, "flow_range", "0 < min ≤ max")
    require(0 < collected_mass < np.inf, "collected_mass", "> 0")
    require(0 <= noise < np.inf, "noise", "≥ 0")
    require(seed is None or seed >= 0, "seed", "≥ 0")
    require(loss_coefficient is None or 0 <= loss_coefficient < np.inf, "loss_coefficient", "≥ 0")
    require(
        all(n in _PLACES and u >= 0 for n, u in stated.items()), "uncertainties", f"≥ 0: {', '.join(_PLACES)}"
    )
    if loss_coefficient is None:
        published = physics.literature_loss_coefficients(diameters[0], diameters[-1])
        loss_coefficient = published.get("borda-carnot") or published["idelchik"]

    bench = _Instruments(seed, noise, stated, rounded)
    truth = list(zip(diameters, walls, sides, strict=False))
    names = (str(n) for n in range(1, len(positions) + 1))
    pipes = tuple(
        Pipe(
            diameter=bench.read("diameter", diameter),
            taps=tuple(Tap(name=next(names), position=bench.read("position", x)) for x in taps),
        )
        for diameter, _, taps in truth
    )
    readings = []
    for n, setting in enumerate(np.linspace(flow_range[1], flow_range[0], runs), 1):
        valve, fill, tare, air = bench.random.uniform((0.97, 0.95, 0.05, 0.15), (1.03, 1.08, 0.11, 0.45))
        flow_rate, mass, tare = setting * valve, collected_mass * fill, collected_mass * tare
        heads = _true_heads(flow_rate, truth, singularity_position, loss_coefficient, temperature)
        readings.append(
            Run(
                label=str(n),
                position=n,
                initial_mass=bench.read("mass", tare),
                final_mass=bench.read("mass", tare + mass),
                times=(bench.read("time", mass / (physics.water_density(temperature) * flow_rate)),),
                readings=tuple(bench.read("head", head - min(heads) + air) for head in heads),
            )
        )
    return Experiment(
        pipes=pipes,
        runs=tuple(readings),
        singularity_position=bench.read("position", singularity_position) if two else None,
        temperature=bench.read("temperature", temperature),
        uncertainties={name: Uncertainty(u) for name, u in stated.items()},
        details=Details(group=group),
        simulated=True,
    )
