"""Which results get an uncertainty budget, and which instruments weigh most in them."""

from labreduce._experiment.chain import RunFlow
from labreduce._experiment.quantities import Quantity, budget, sigma, value
from labreduce._experiment.results import Results


def fastest(results: Results) -> RunFlow:
    """Return the run of highest flow rate, whose losses are the best known."""
    return max(results.runs, key=lambda run: value(run.flow_rate))


def headline(results: Results) -> list[tuple[str, int | None, Quantity]]:
    """Return the name, pipe and value of f in the fastest run, and of the best ε/D and K_s, if uncertain."""
    found: list[tuple[str, int | None, Quantity]] = [
        ("friction_factor", p, pipe.friction_factor) for p, pipe in enumerate(fastest(results).pipes)
    ]
    found += [("relative_roughness", p, s.best_estimate) for p, s in enumerate(results.roughness) if s]
    if results.loss_coefficient:
        found.append(("loss_coefficient", None, results.loss_coefficient.best_estimate))
    return [entry for entry in found if sigma(entry[2]) > 0]


def ranking(results: Results) -> list[str]:
    """Return the instruments behind the headline results, by their total share of the variances."""
    budgets = [budget(quantity) for _, _, quantity in headline(results)]
    used = [name for name in results.instruments if any(name in shares for shares in budgets)]
    return sorted(used, key=lambda name: -round(sum(shares.get(name, 0) for shares in budgets), 9))
