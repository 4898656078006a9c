"""Which measurement to improve, and the conclusions."""

import math

from labreduce._experiment import agreement
from labreduce._experiment.budgets import ranking
from labreduce._experiment.quantities import budget
from labreduce._experiment.trends import power_law
from labreduce._report.discussion.friction import materials
from labreduce._report.discussion.singularity import verdicts
from labreduce._report.document import Block, Bullets
from labreduce._report.markup import Markup, compose
from labreduce._report.writer import Writer, paragraphs


def improvement(w: Writer) -> list[Block]:
    if not w.evidence.headline:
        return []
    leads: dict[str, list[Markup]] = {}
    weakest, gains = ranking(w.results)[0], []
    for name, pipe, quantity in w.evidence.headline:
        shares = budget(quantity)
        instrument, share = next(iter(shares.items()))
        leads.setdefault(instrument, []).append(compose([w.symbol(name, pipe), f"({w.percent(share)})"], "~"))
        gains.append((round(1 - math.sqrt(1 - 0.75 * shares.get(weakest, 0)), 9), w.symbol(name, pipe)))
    gain, symbol = max(gains)
    source = w.say(f"source.{weakest}")
    return paragraphs(
        [
            w.remark("budget.leads", source=w.say(f"source.{name}"), results=found)
            for name, found in leads.items()
        ],
        [
            w.remark("budget.improve", source=source, symbol=symbol, gain=w.percent(gain)),
            w.remark(f"advice.{weakest}"),
            "" if weakest in w.experiment.uncertainties else w.remark("budget.assumed"),
        ],
    )


def _friction_verdict(w: Writer, pipe: int) -> list[str]:
    summary, tests = w.results.roughness[pipe], w.evidence.laws[pipe]
    if w.evidence.doubts(pipe):
        return [w.remark("conclusion.doubted")]
    sentences: list[str] = []
    if law := power_law(w.results, pipe):
        sentences.append(w.remark("conclusion.exponent", n=w.estimate(law.exponent, law.u)))
    if (laminar := agreement.laminar_product(w.results, pipe)) and laminar[2] != "vague":
        sentences.append(w.remark(f"conclusion.laminar_{laminar[2]}", product=w.estimate(*laminar[:2])))
    if summary is None:
        return [*sentences, w.remark("conclusion.no_roughness")]
    if summary.sign < 0:
        return [*sentences, w.remark("conclusion.below")]
    reached = sorted({flow.region for flow in agreement.turbulent(w.results, pipe)})
    verdict = "untested" if tests is None else "follows" if tests[0].passes else "scattered"
    sentences.append(
        w.remark(
            f"conclusion.{verdict}", regions=w.remark("conclusion.regions", count=len(reached), names=reached)
        )
    )
    if summary.sign == 0:
        return [*sentences, w.remark("conclusion.smooth")]
    names = materials(w, pipe)
    absolute = w.amount(w.results.absolute_roughness[pipe], "mm", 1e3)
    return [
        *sentences,
        w.remark("conclusion.like" if names else "conclusion.rough", absolute=absolute, materials=names),
    ]


def _singular_verdict(w: Writer) -> list[str]:
    summary = w.results.loss_coefficient
    if summary is None:
        return []
    best, trend = w.measure(summary.best_estimate), w.evidence.loss_trend
    if w.evidence.is_bad:
        return [w.remark("conclusion.singular_doubted", best=best)]
    dependence = ""
    if trend:
        dependence = w.remark(
            f"conclusion.{'marginal' if trend.is_marginal else 'varies' if trend.sign else 'constant'}"
        )
    test = w.evidence.loss_scatter
    scattered = w.remark("conclusion.singular_scattered") if test and not test.passes else ""
    return [w.remark("conclusion.singular", best=best, verdicts=verdicts(w)), dependence, scattered]


def conclusion(w: Writer) -> list[Block]:
    items = [[w.run_in(p) or w.say("summary.only_pipe"), *_friction_verdict(w, p)] for p in w.pipes]
    items.append(_singular_verdict(w))
    if w.evidence.needs_mending:
        items.append([w.remark("conclusion.mend")])
    elif w.evidence.headline:
        items.append([w.remark("conclusion.improve", source=w.say(f"source.{ranking(w.results)[0]}"))])
    return [Bullets([compose(sentences) for sentences in items if sentences])]
