"""The standard uncertainty of each instrument: as stated, else assumed."""

from labreduce._experiment.model import Experiment, Uncertainty

#: For the full-size bench. "mass" is each weighing and "head" each piezometer reading.
DEFAULTS = {
    "mass": Uncertainty(0.1),
    "volume": Uncertainty(1e-4),
    "time": Uncertainty(0.2),
    "flow_rate": Uncertainty(0.01, relative=True),
    "velocity": Uncertainty(0.01, relative=True),
    "head": Uncertainty(1e-3),
    "pressure": Uncertainty(0.01, relative=True),
    "diameter": Uncertainty(1e-4),
    "position": Uncertainty(1e-3),
    "temperature": Uncertainty(0.5),
}


def instruments(experiment: Experiment) -> dict[str, Uncertainty]:
    """Return the uncertainty of each instrument that `experiment` used, in the order of `DEFAULTS`.

    On a small bench, a default is capped at 1% of the smallest mass, volume or diameter.
    """
    runs = experiment.runs
    sizes = {
        "mass": [run.collected_mass for run in runs if run.collected_mass],
        "volume": [run.volume for run in runs if run.volume],
        "diameter": [pipe.diameter for pipe in experiment.pipes],
    }
    gauges = [gauge.is_pressure for gauge in experiment.taps] or [p.is_pressure for p in experiment.pipes]
    used = {name: bool(values) for name, values in sizes.items()} | {
        "time": any(run.times for run in runs),
        "flow_rate": any(run.flow_rate for run in runs),
        "velocity": any(run.velocity for run in runs),
        "head": not all(gauges),
        "pressure": any(gauges),
        "position": True,
        "temperature": experiment.temperature is not None or any(r.temperature is not None for r in runs),
    }
    assumed = DEFAULTS | {
        name: Uncertainty(min(DEFAULTS[name].value, 0.01 * min(values)))
        for name, values in sizes.items()
        if values
    }
    return {name: experiment.uncertainties.get(name, assumed[name]) for name in DEFAULTS if used[name]}
