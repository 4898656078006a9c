"""From an Experiment to its Results, with first-order uncertainties (JCGM 100:2008)."""

from dataclasses import replace

from uncertainties import ufloat

from labreduce._experiment.chain import LEVEL_FRICTION, PipeFlow, evaluate
from labreduce._experiment.diagnostics import diagnose
from labreduce._experiment.instruments import instruments
from labreduce._experiment.model import Experiment
from labreduce._experiment.quantities import Quantity, Summary, summarise, value
from labreduce._experiment.results import Results
from labreduce.physics import nikuradse_region, relative_roughness
from labreduce.physics._flow import TURBULENT_LIMIT
from labreduce.physics._friction import wall_state


def _add_roughness(flows: list[PipeFlow]) -> Summary | None:
    """Fill in one pipe's ε/D and region in every run, and return the summary of ε/D."""
    turbulent = [flow for flow in flows if value(flow.reynolds) > TURBULENT_LIMIT]
    for flow in turbulent:
        if value(flow.friction_factor) > LEVEL_FRICTION:
            flow.relative_roughness = relative_roughness(flow.friction_factor, flow.reynolds)
    summary = summarise([flow.relative_roughness for flow in flows])
    best = value(summary.best_estimate) if summary else 0.0
    for flow in flows:
        flow.region = nikuradse_region(value(flow.reynolds), best)
    for flow in turbulent:
        flow.k_plus = wall_state(value(flow.reynolds), best)[1]
    return summary


def reduce(experiment: Experiment) -> Results:
    """Derive every result of `experiment` with its uncertainty, and check the readings."""
    uncertainties = instruments(experiment)

    def lift(instrument: str, reading: float) -> Quantity:
        u = uncertainties[instrument].of(reading)
        return ufloat(reading, u, instrument) if u else reading

    chain = evaluate(experiment, lift)
    roughness = [_add_roughness([run.pipes[p] for run in chain.runs]) for p in range(len(chain.diameters))]
    results = Results(
        experiment=experiment,
        instruments=uncertainties,
        temperature=chain.temperature,
        density=chain.density,
        viscosity=chain.viscosity,
        runs=chain.runs,
        roughness=roughness,
        absolute_roughness=[
            summary and summary.best_estimate * diameter
            for summary, diameter in zip(roughness, chain.diameters, strict=True)
        ],
        loss_coefficient=summarise([run.loss_coefficient for run in chain.runs]),
    )
    return replace(results, warnings=(*experiment.warnings, *diagnose(results)))
