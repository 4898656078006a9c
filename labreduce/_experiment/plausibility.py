"""Whether a pipe's f could be real, and which slip would explain it where it cannot."""

import math
import statistics
from collections.abc import Sequence

from labreduce._experiment.chain import evaluate
from labreduce._experiment.model import Experiment
from labreduce.physics import colebrook
from labreduce.physics._flow import LAMINAR_LIMIT, TURBULENT_LIMIT

#: Re and f of one pipe in each run.
Points = Sequence[tuple[float, float]]

_ROUGHEST, _USUAL_ROUGHEST = 0.05, 0.01

#: What each slip, once mended, multiplies D, the flow rate and the head gradient by.
_SLIPS = {
    "readings_in_cm": (1, 1, 10),
    "radius": (2, 1, 1),
    "minutes": (1, 1 / 60, 1),
    "readings_in_m": (1, 1, 1000),
    "readings_in_mm": (1, 1, 0.1),
    "readings_in_mm_not_m": (1, 1, 1e-3),
    "diameter_in_cm": (10, 1, 1),
    "diameter_in_inches": (25.4, 1, 1),
    "seconds": (1, 60, 1),
    "positions_in_cm": (1, 1, 100),
    "grams": (1, 1e-3, 1),
}


def against_laws(points: Points, roughest: float = _ROUGHEST) -> tuple[float, float]:
    """Return the medians of f over the lower law and of f over the upper law."""
    lower = [f / (64 / re if re < TURBULENT_LIMIT else colebrook(re)) for re, f in points]
    upper = [f / (64 / re if re < LAMINAR_LIMIT else colebrook(re, roughest)) for re, f in points]
    return statistics.median(lower), statistics.median(upper)


def _decades_outside(points: Points, margin: float = 2.0, roughest: float = _ROUGHEST) -> float:
    lower, upper = against_laws(points, roughest)
    return max(0.0, -math.log10(max(abs(lower), 1e-30) * margin), math.log10(max(abs(upper), 1e-30) / margin))


def is_plausible(points: Points) -> bool:
    """Say whether f is at least half the lower law and at most twice the upper."""
    lower, upper = against_laws(points)
    return lower >= 0.5 and upper <= 2


def implausibility(experiment: Experiment) -> float:
    """Return by how many decades the sizes of f miss the plausible, summed over the pipes."""
    runs = evaluate(experiment).runs
    pipes = range(len(experiment.pipes))
    return sum(
        _decades_outside([(r.pipes[p].reynolds, r.pipes[p].friction_factor) for r in runs]) for p in pipes
    )


def _mended(points: Points, diameter: float, flow: float, gradient: float) -> Points:
    return [(re * flow / diameter, f * gradient * diameter**5 / flow**2) for re, f in points]


def likely_slip(pipes: Sequence[Points], diameters: Sequence[float]) -> str | None:
    """Return the slip whose mending makes every pipe's f the most ordinary, if one makes them plausible."""
    trials: dict[str, list[Points]] = {}
    if len(pipes) == 2:
        ratio = diameters[1] / diameters[0]
        trials["swapped"] = [_mended(pipes[0], ratio, 1, 1), _mended(pipes[1], 1 / ratio, 1, 1)]
    trials |= {slip: [_mended(points, *factors) for points in pipes] for slip, factors in _SLIPS.items()}
    for slip in ("radius", "diameter_in_cm", "diameter_in_inches"):  # these may touch one pipe alone
        partial = [points if is_plausible(points) else _mended(points, *_SLIPS[slip]) for points in pipes]
        if not all(map(is_plausible, trials[slip])):
            trials[slip] = partial
    # A real pipe lies between the smooth curve and that of an ordinary rough one, give or take its errors.
    oddness = {
        slip: max(_decades_outside(points, 1.25, _USUAL_ROUGHEST) for points in mended)
        for slip, mended in trials.items()
        if all(map(is_plausible, mended))
    }
    best = min(oddness, key=oddness.__getitem__, default=None)
    return best if best and oddness[best] < 0.15 else None
