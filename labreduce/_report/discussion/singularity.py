"""Question 6: whether K_s depends on Re, how it compares with the literature, and what α does to it."""

from labreduce._experiment import agreement
from labreduce._experiment.quantities import Summary, sigma, value
from labreduce._report.document import Block
from labreduce._report.markup import Markup
from labreduce._report.writer import Writer, paragraphs

_TURBULENT_ALPHA = 1.06  # of the one-seventh power profile
_LITERATURE_REYNOLDS = 1e4  # Idelchik's formula is stated above this


def _dependence(w: Writer) -> list[str]:
    trend, test = w.evidence.loss_trend, w.evidence.loss_scatter
    if trend is None:
        found = w.remark("singular.no_trend_test")
    else:
        key = {0: "singular.constant", 1: "singular.rises", -1: "singular.falls"}[trend.sign]
        found = w.remark(
            "singular.marginal" if trend.is_marginal else key, change=w.estimate(trend.change, trend.u)
        )
    sentences = [w.remark("singular.theory"), found]
    if test:
        key = "singular.consistent" if test.passes else "singular.scattered"
        sentences.append(w.remark(key, test=w.test(test), ratio=test.ratio))
    return [*sentences, w.remark("singular.trend_widened") if trend and trend.widened else ""]


def verdicts(w: Writer) -> Markup:
    """Return "is compatible with A and B, but lies above C"."""
    found = w.evidence.comparisons
    groups = (("agrees", 0), ("above", 1), ("below", -1))
    names = {key: [w.source(c.source) for c in found if c.sign == sign] for key, sign in groups}
    first, *rest = (w.remark(f"singular.{key}", sources=sources) for key, sources in names.items() if sources)
    return w.remark("singular.but", first=first, rest=rest) if rest else first


def _literature(w: Writer, summary: Summary) -> list[str]:
    if w.evidence.is_loss_impossible:
        return [w.remark("singular.negative")]
    found, best = w.evidence.comparisons, value(summary.best_estimate)
    sentences = [w.remark("singular.compared", verdicts=verdicts(w))]
    ours = [comparison.published for comparison in found if comparison.source != "given"]
    low, high = min(ours), max(ours)
    if any(map(w.evidence.doubts, w.pipes)):
        sentences.append(w.remark("singular.doubted"))
    elif all(comparison.sign for comparison in found) and not low <= best <= high:
        sentences.append(w.remark("singular.too_high" if best > high else "singular.too_low"))
    elif summary.sign == 0:
        sentences.append(w.remark("singular.vague"))
    if w.experiment.singularity == "contraction":
        place = w.remark("singular.inside" if low <= best <= high else "singular.outside")
        sentences.append(w.remark("singular.band", low=low, high=high, place=place))
    else:
        sentences.append(w.remark("singular.borda"))
    narrow = w.experiment.smaller_pipe
    if slow := [run for run in w.results.runs if value(run.pipes[narrow].reynolds) < _LITERATURE_REYNOLDS]:
        sentences.append(w.remark("singular.low_reynolds", runs=w.runs(slow)))
    return list(sentences)


def _alpha(w: Writer, summary: Summary) -> list[str]:
    used = w.experiment.alpha
    other = _TURBULENT_ALPHA if used == 1 else 1.0
    shift = agreement.alpha_shift(w.results, other)
    u = sigma(summary.best_estimate)
    return [
        w.remark("singular.alpha_uniform" if used == 1 else "singular.alpha_given", alpha=used),
        w.remark(
            "singular.alpha_raises" if shift > 0 else "singular.alpha_lowers",
            alpha=other,
            shift=abs(shift),
            moved=value(summary.best_estimate) + shift,
        ),
        w.remark("singular.alpha_matters" if abs(shift) > u else "singular.alpha_minor"),
    ]


def loss_coefficient(w: Writer) -> list[Block]:
    summary = w.results.loss_coefficient
    return paragraphs(_dependence(w), _literature(w, summary), _alpha(w, summary)) if summary else []
