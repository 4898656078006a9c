"""The tests that several parts of a report rely on, each made once."""

from functools import cached_property

from labreduce._experiment import agreement
from labreduce._experiment.chain import RunFlow
from labreduce._experiment.quantities import Quantity, sigma, value
from labreduce._experiment.results import Results
from labreduce._experiment.significance import Scatter, scatter

#: Warnings after which a pipe's f cannot be believed, and the one that says so of K_s.
_BAD_FRICTION = ("implausible-friction", "head-rises-downstream")
_BAD_LOSS = "negative-singular-loss"


class Evidence:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.pipes = range(len(results.experiment.pipes))

    @cached_property
    def fastest(self) -> RunFlow:
        """Return the run of highest flow rate, whose losses are the best known."""
        return max(self.results.runs, key=lambda run: value(run.flow_rate))

    @cached_property
    def slowest(self) -> RunFlow:
        return min(self.results.runs, key=lambda run: value(run.flow_rate))

    def doubts(self, pipe: int) -> bool:
        """Say whether a warning makes this pipe's friction factors unbelievable."""
        return any(w.code in _BAD_FRICTION and w.pipe in (None, pipe + 1) for w in self.results.warnings)

    @cached_property
    def is_bad(self) -> bool:
        return any(warning.code in (*_BAD_FRICTION, _BAD_LOSS) for warning in self.results.warnings)

    def is_below_smooth(self, pipe: int) -> bool:
        summary = self.results.roughness[pipe]
        return summary is not None and summary.sign < 0

    @cached_property
    def laws(self) -> list[tuple[Scatter, Scatter] | None]:
        """Return each pipe's tests against Colebrook and Nikuradse, unless it lies below both."""
        return [None if self.is_below_smooth(p) else agreement.law_tests(self.results, p) for p in self.pipes]

    @cached_property
    def roughness_scatter(self) -> list[Scatter | None]:
        """Return, for each pipe, the test of whether one ε/D explains all its turbulent runs."""
        return [
            tests[0]
            if tests
            else scatter([flow.relative_roughness for flow in agreement.turbulent(self.results, p)])
            for p, tests in zip(self.pipes, self.laws, strict=True)
        ]

    @cached_property
    def laminar_scatter(self) -> list[Scatter | None]:
        return [scatter(agreement.laminar_products(self.results, p)) for p in self.pipes]

    @cached_property
    def loss_scatter(self) -> Scatter | None:
        return scatter(agreement.loss_coefficients(self.results))

    @cached_property
    def headline(self) -> list[tuple[str, int | None, Quantity]]:
        """Return the name, pipe and value of f in the fastest run, and of the best ε/D and K_s."""
        results = self.results
        found: list[tuple[str, int | None, Quantity]] = [
            ("friction_factor", p, self.fastest.pipes[p].friction_factor) for p in self.pipes
        ]
        found += [("relative_roughness", p, s.best_estimate) for p, s in enumerate(results.roughness) if s]
        if results.loss_coefficient:
            found.append(("loss_coefficient", None, results.loss_coefficient.best_estimate))
        return [entry for entry in found if sigma(entry[2]) > 0]
