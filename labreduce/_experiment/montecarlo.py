"""A check of the first-order uncertainties by propagating distributions (JCGM 101:2008)."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from labreduce._experiment.chain import Chain, evaluate
from labreduce._experiment.quantities import Quantity, Summary, sigma, value
from labreduce._experiment.results import Results
from labreduce.physics import relative_roughness
from labreduce.physics._numbers import require

if TYPE_CHECKING:
    import pandas as pd

COVERAGE = 1.959964  #: of a Gaussian's 95% interval
TOLERANCE = 0.2  #: the ends of the two intervals may differ by this many u, a tenth of the half-width
MOST_UNDEFINED = 0.005  #: the share of draws that may have no value

#: The quantity, its run's position or None for a best estimate, and its pipe from 1 or None.
_Key = tuple[str, int | None, int | None]


@dataclass(frozen=True, kw_only=True)
class Check:
    """One result by both methods. The fields are the columns of `monte_carlo`."""

    quantity: str
    run: int | None
    pipe: int | None
    value: float
    u: float
    mean: float
    std: float
    low: float
    high: float
    undefined: float
    agrees: bool


def _roughness(friction: Any, reynolds: Any) -> Any:
    """Return ε/D, with NaN for the draws in which head rises or water flows backwards."""
    usable = (friction > 0) & (reynolds > 0)
    found = relative_roughness(np.where(usable, friction, 1), np.where(usable, reynolds, 1))
    return np.where(usable, found, np.nan)


def _best(summary: Summary, draws: list[Any]) -> Any:
    """Return the weighted mean of the runs that have a value in each draw."""
    pairs = list(zip(summary.weights, draws, strict=True))
    return sum(w * np.nan_to_num(x) for w, x in pairs) / sum(w * ~np.isnan(x) for w, x in pairs)


def _outputs(results: Results, chain: Chain) -> Iterator[tuple[_Key, Quantity, Any]]:
    """Yield each result that is checked, with its first-order value and its draws."""
    pairs = list(zip(results.runs, chain.runs, strict=True))
    for p, summary in enumerate(results.roughness):
        walls = []
        for ours, drawn in pairs:
            flow, trial, place = ours.pipes[p], drawn.pipes[p], (ours.run.position, p + 1)
            yield ("friction_factor", *place), flow.friction_factor, trial.friction_factor
            if flow.relative_roughness is not None:
                walls.append(_roughness(trial.friction_factor, trial.reynolds))
                yield ("relative_roughness", *place), flow.relative_roughness, walls[-1]
        if summary:
            yield ("relative_roughness", None, p + 1), summary.best_estimate, _best(summary, walls)
    if summary := results.loss_coefficient:
        for ours, drawn in pairs:
            yield ("loss_coefficient", ours.run.position, None), ours.loss_coefficient, drawn.loss_coefficient
        losses = [drawn.loss_coefficient for drawn in chain.runs]
        yield ("loss_coefficient", None, None), summary.best_estimate, _best(summary, losses)


def _compare(key: _Key, quantity: Quantity, errors: Any) -> Check:
    centre, u = value(quantity), sigma(quantity)
    defined = np.sort(errors[np.isfinite(errors)]).astype(float)
    undefined = 1 - defined.size / errors.size
    defined = defined if defined.size else np.zeros(1)
    low, high = (float(defined[int(share * defined.size)]) for share in (0.025, 0.975))
    gap = max(abs(low + COVERAGE * u), abs(high - COVERAGE * u))
    return Check(
        quantity=key[0],
        run=key[1],
        pipe=key[2],
        value=centre,
        u=u,
        mean=centre + float(defined.mean()),
        std=float(defined.std()),
        low=centre + low,
        high=centre + high,
        undefined=undefined,
        agrees=gap <= TOLERANCE * u + 1e-12 and undefined <= MOST_UNDEFINED,
    )


def checks(results: Results, draws: int, seed: int) -> list[Check]:
    """Run the chain on Gaussian draws of every reading, a block at a time so that memory stays small."""
    random = np.random.default_rng(seed)
    block = min(max(100_000 // len(results.runs), 500), 10_000)
    kept: dict[_Key, tuple[Quantity, Any]] = {}
    for start in range(0, draws, block):
        size = min(block, draws - start)

        def lift(instrument: str, reading: float, size: int = size) -> Any:
            return random.normal(reading, results.instruments[instrument].of(reading), size)

        with np.errstate(all="ignore"):
            for key, quantity, drawn in _outputs(results, evaluate(results.experiment, lift)):
                if key not in kept:
                    kept[key] = quantity, np.empty(draws, np.float32)
                kept[key][1][start : start + size] = drawn - value(quantity)
    return [_compare(key, *pair) for key, pair in kept.items()]


def monte_carlo(results: Results, *, draws: int = 100_000, seed: int = 0) -> "pd.DataFrame":
    """Check the uncertainties of f, ε/D and K_s by running the same formulas on random draws of the readings.

    Each reading is drawn from a Gaussian, and what the runs share is drawn once for all of them.
    The same seed gives the same table, with a row per result:

    - `quantity`: "friction_factor", "relative_roughness" or "loss_coefficient".
    - `run`, `pipe`: from 1. `run` is missing for a best estimate, and `pipe` for K_s.
    - `value`, `u`: the first-order result.
    - `mean`, `std`, `low`, `high`: of the draws; the last two are their 2.5% and 97.5% points.
    - `undefined`: the share of draws with no value, as ε/D has none where f ≤ 0.
    - `agrees`: whether `low` and `high` are within 0.2u of `value` ± 1.96u, with at most 0.5% undefined.
    """
    import pandas as pd

    if not isinstance(results, Results):
        raise TypeError("monte_carlo takes the Results of labreduce.reduce")
    require(draws >= 1000, "draws", "≥ 1000")
    require(seed >= 0, "seed", "≥ 0")
    rows = [asdict(check) for check in checks(results, int(draws), seed)]
    return pd.DataFrame(rows).astype({"run": "Int64", "pipe": "Int64"})
