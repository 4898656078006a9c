"""The tests that several parts of a report rely on, each made once."""

from functools import cached_property

from labreduce._experiment import agreement, budgets
from labreduce._experiment.chain import RunFlow
from labreduce._experiment.quantities import Quantity, value
from labreduce._experiment.results import Results
from labreduce._experiment.significance import Scatter, Trend, scatter, side

#: Warnings of a reading that is probably wrong.
_MISREADINGS = ("tap-off-line", "run-off-trend", "head-rises-downstream")


class Evidence:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.pipes = range(len(results.experiment.pipes))

    @cached_property
    def fastest(self) -> RunFlow:
        return budgets.fastest(self.results)

    @cached_property
    def slowest(self) -> RunFlow:
        return min(self.results.runs, key=lambda run: value(run.flow_rate))

    def doubts(self, pipe: int) -> bool:
        """Say whether a pipe's f is implausible, or its head rises in most of the runs."""
        codes = [warning.code for warning in self.results.warnings if warning.pipe == pipe + 1]
        return "implausible-friction" in codes or 2 * codes.count("head-rises-downstream") > len(
            self.results.runs
        )

    @cached_property
    def is_loss_impossible(self) -> bool:
        summary = self.results.loss_coefficient
        return summary is not None and side(summary.best_estimate, slack=1e-9) < 0

    @cached_property
    def is_bad(self) -> bool:
        return self.is_loss_impossible or any(map(self.doubts, self.pipes))

    @cached_property
    def needs_mending(self) -> bool:
        """Say whether something is wrong with the data, as against merely imprecise."""
        tests = (*self.roughness_scatter, *self.laminar_scatter, self.loss_scatter)
        return (
            self.is_bad
            or any(map(self.is_below_smooth, self.pipes))
            or any(test and not test.passes for test in tests)
            or any(warning.code in _MISREADINGS for warning in self.results.warnings)
        )

    def is_below_smooth(self, pipe: int) -> bool:
        summary = self.results.roughness[pipe]
        return summary is not None and summary.sign < 0

    def is_sound(self, pipe: int) -> bool:
        """Say whether a real wall could give this pipe's friction factors."""
        return not self.doubts(pipe) and not self.is_below_smooth(pipe)

    @cached_property
    def laws(self) -> list[tuple[Scatter, Scatter] | None]:
        """Return each sound pipe's tests against Colebrook and Nikuradse."""
        return [agreement.law_tests(self.results, p) if self.is_sound(p) else None for p in self.pipes]

    def _roughness_scatter(self, pipe: int) -> Scatter | None:
        if self.is_below_smooth(pipe):
            return scatter(agreement.smooth_ratios(self.results, pipe))
        tests = self.laws[pipe]
        return tests[0] if tests else None

    @cached_property
    def roughness_scatter(self) -> list[Scatter | None]:
        """Test, for each pipe, whether one ε/D explains all runs; or one shortfall, if it is below smooth."""
        return [self._roughness_scatter(p) for p in self.pipes]

    @cached_property
    def laminar_scatter(self) -> list[Scatter | None]:
        return [scatter(agreement.laminar_products(self.results, p)) for p in self.pipes]

    @cached_property
    def loss_scatter(self) -> Scatter | None:
        return scatter(agreement.loss_coefficients(self.results))

    @cached_property
    def loss_trend(self) -> Trend | None:
        return agreement.loss_trend(self.results)

    @cached_property
    def comparisons(self) -> list[agreement.Comparison]:
        return agreement.comparisons(self.results)

    @cached_property
    def headline(self) -> list[tuple[str, int | None, Quantity]]:
        return budgets.headline(self.results)
