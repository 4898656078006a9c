"""How the results compare with the friction laws and with published values."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from labreduce._experiment.chain import PipeFlow
from labreduce._experiment.quantities import Quantity, Summary, sigma, summarise, value
from labreduce._experiment.results import Results
from labreduce._experiment.significance import (
    Scatter,
    Trend,
    excess_uncertainty,
    side,
    trend,
    whitener,
)
from labreduce.physics import colebrook, literature_loss_coefficients, nikuradse

#: The lowest and highest ε of new pipes in m, from Moody (1944), Transactions of the ASME 66, 671.
MATERIALS = {
    "drawn": (0.0015e-3, 0.0015e-3),
    "steel": (0.046e-3, 0.046e-3),
    "asphalted": (0.12e-3, 0.12e-3),
    "galvanised": (0.15e-3, 0.15e-3),
    "cast": (0.26e-3, 0.26e-3),
    "concrete": (0.3e-3, 3e-3),
    "riveted": (0.9e-3, 9e-3),
}
MATERIAL_MARGIN = 0.2  #: a tabulated roughness is only typical, so it is given this much room either way
LEAST_REYNOLDS_RANGE = 1.2  #: the highest Re over the lowest, for a trend to be looked for


def flows(results: Results, pipe: int) -> list[PipeFlow]:
    return [run.pipes[pipe] for run in results.runs]


def turbulent(results: Results, pipe: int) -> list[PipeFlow]:
    """Return the runs of a pipe that have an ε/D."""
    return [flow for flow in flows(results, pipe) if flow.relative_roughness is not None]


def roughness_of(results: Results, pipe: int) -> float:
    """Return the best ε/D, held to the range that a pipe can have."""
    summary = results.roughness[pipe]
    return min(max(value(summary.best_estimate), 0.0), 1.0) if summary else 0.0


def departures(results: Results, pipe: int, roughness: float) -> list[float]:
    """Return f over Colebrook's f, less 1, for each turbulent run."""
    return [
        value(flow.friction_factor) / colebrook(value(flow.reynolds), roughness) - 1
        for flow in turbulent(results, pipe)
    ]


def _slope(reynolds: Any, roughness: float) -> Any:
    """Return the derivative of Colebrook's f with respect to Re."""
    return (colebrook(reynolds * 1.001, roughness) - colebrook(reynolds, roughness)) / (reynolds * 0.001)


def smooth_ratios(results: Results, pipe: int) -> list[Quantity]:
    """Return f over the smooth pipe's f for each turbulent run."""
    ratios = []
    for flow in turbulent(results, pipe):
        reynolds = value(flow.reynolds)
        smooth = colebrook(reynolds) + _slope(reynolds, 0.0) * (flow.reynolds - reynolds)
        ratios.append(flow.friction_factor / smooth)
    return ratios


def shortfall(results: Results, pipe: int) -> float:
    """Return how far f lies below the smooth-pipe curve, as a share, in the runs' weighted mean."""
    summary = summarise(smooth_ratios(results, pipe))
    return 1 - value(summary.best_estimate) if summary else 0.0


def _least(misfit: Callable[[float], float], roughest: float) -> float:
    """Return the least misfit over ε/D. Nikuradse's has more than one dip, so the search starts on a grid."""
    grid = np.linspace(math.log(1e-6), math.log(roughest), 16)
    best, centre = min((misfit(math.exp(x)), x) for x in grid)
    step = grid[1] - grid[0]
    for _ in range(9):
        step /= 2
        near = (x for x in (centre - step, centre + step) if x <= grid[-1])
        best, centre = min((best, centre), *((misfit(math.exp(x)), x) for x in near))
    return best


def law_tests(results: Results, pipe: int) -> tuple[Scatter, Scatter] | None:
    """Test the turbulent runs against Colebrook's law and Nikuradse's, each at its best-fitting roughness."""
    runs, roughness = turbulent(results, pipe), roughness_of(results, pipe)
    if len(runs) < 2:
        return None
    reynolds = np.array([value(flow.reynolds) for flow in runs])
    measured = np.array([value(flow.friction_factor) for flow in runs])
    # An error in Re moves a point along the curve, so only the part of it that leaves the curve counts.
    slopes = _slope(reynolds, roughness)
    white = whitener([r.friction_factor - float(s) * r.reynolds for r, s in zip(runs, slopes, strict=True)])
    if white is None:
        return None

    def test(law: Callable[[Any, float], Any], roughest: float) -> Scatter:
        least = _least(lambda e: float(np.sum((white @ (measured - law(reynolds, e))) ** 2)), roughest)
        return Scatter(least, len(runs) - 1)

    return test(colebrook, 0.999), test(nikuradse, 0.0999)


def laminar_products(results: Results, pipe: int) -> list[Quantity]:
    """Return f·Re, which the theory puts at 64, for each laminar run."""
    return [flow.friction_factor * flow.reynolds for flow in flows(results, pipe) if flow.region == "I"]


def widened(summary: Summary, quantities: list[Quantity]) -> float:
    """Return the best estimate's u, with any scatter that the instruments do not explain."""
    return math.hypot(sigma(summary.best_estimate), excess_uncertainty(summary, quantities))


def laminar_product(results: Results, pipe: int) -> tuple[float, float, str] | None:
    """Return the best f·Re of the laminar runs, its uncertainty, and "agrees", "differs" or "vague"."""
    products = laminar_products(results, pipe)
    summary = summarise(products)
    if summary is None:
        return None
    product, u = value(summary.best_estimate), widened(summary, products)
    return product, u, "differs" if side(product - 64, u, slack=0.05) else "vague" if u > 16 else "agrees"


def colebrook_exponent(reynolds: list[float], roughness: float) -> float:
    """Return the n of h'_L ∝ Qⁿ that Colebrook's law gives between the extremes of `reynolds`."""
    low, high = min(reynolds), max(reynolds) * 1.001
    return 2 + math.log(colebrook(high, roughness) / colebrook(low, roughness)) / math.log(high / low)


def resembling(low: float, high: float) -> list[str]:
    """Return the materials whose roughness meets the interval of ε from `low` to `high` in m, nearest first.

    >>> resembling(0.13e-3, 0.17e-3)
    ['galvanised', 'asphalted']
    """
    centre = (low + high) / 2
    distances = {
        name: max(least - centre, centre - most)
        for name, (least, most) in MATERIALS.items()
        if least * (1 - MATERIAL_MARGIN) <= high and low <= most * (1 + MATERIAL_MARGIN)
    }
    return sorted(distances, key=distances.__getitem__)


def area_ratio(results: Results) -> Quantity:
    """Return σ = (d/D)². As a ratio of velocities, it keeps its correlation with K_s."""
    pipes, small = results.runs[0].pipes, results.experiment.smaller_pipe
    return pipes[1 - small].velocity / pipes[small].velocity


def loss_coefficients(results: Results) -> list[Quantity]:
    return [run.loss_coefficient for run in results.runs if run.loss_coefficient is not None]


def loss_trend(results: Results) -> Trend | None:
    """Fit K_s against log Re. Return None where Re hardly varies, or nothing is uncertain."""
    reynolds = [value(flow.reynolds) for flow in flows(results, results.experiment.smaller_pipe)]
    if max(reynolds) < LEAST_REYNOLDS_RANGE * min(reynolds):
        return None
    return trend([math.log(number) for number in reynolds], loss_coefficients(results))


@dataclass(frozen=True)
class Comparison:
    """The best K_s against one published value, which is "given" where the student cited it."""

    source: str
    published: float
    difference: float  #: ours less theirs
    u: float  #: of the difference

    @property
    def sign(self) -> int:
        return side(self.difference, self.u, slack=5e-4)  # published values are shown to three places


def comparisons(results: Results) -> list[Comparison]:
    """Compare K_s with each source. A formula in d/D shares the diameters' errors with our value."""
    experiment, summary = results.experiment, results.loss_coefficient
    if summary is None:
        return []
    diameters = [pipe.diameter for pipe in experiment.pipes]
    published = literature_loss_coefficients(*diameters)
    diameters[experiment.smaller_pipe] *= math.sqrt(1 - 1e-6)
    nearby = literature_loss_coefficients(*diameters)
    if experiment.literature_k is not None:
        published["given"] = nearby["given"] = experiment.literature_k
    ratio, excess = area_ratio(results), excess_uncertainty(summary, loss_coefficients(results))
    found = []
    for source, k in published.items():
        slope = (k - nearby[source]) / (1e-6 * value(ratio))
        u = math.hypot(sigma(summary.best_estimate - slope * ratio), excess)
        found.append(Comparison(source, k, value(summary.best_estimate) - k, u))
    return found


def alpha_shift(results: Results, alpha: float) -> float:
    """Return how far K_s would move with `alpha` in place of the α that was used."""
    experiment = results.experiment
    shift = (alpha - experiment.alpha) * (1 - value(area_ratio(results)) ** 2)
    return shift if experiment.singularity == "expansion" else -shift
