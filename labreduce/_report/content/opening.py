"""The title block, and the first page's main results and warnings."""

from labreduce._experiment import agreement
from labreduce._report.content.questions import roughness_finding
from labreduce._report.content.readings import exclusions
from labreduce._report.document import Block, Box, Bullets, Paragraph
from labreduce._report.markup import Markup, compose
from labreduce._report.writer import Writer

_MOST_WARNINGS = 12  # on the first page; the rest go to an appendix
_GRAVEST = ("implausible-friction", "head-rises-downstream")
_REGIMES = {"I": "laminar", "II": "critical"}


def title_block(w: Writer) -> list[tuple[str, str]]:
    details = w.experiment.details
    pairs = (
        ("course", details.course),
        ("group", details.group),
        ("members", "; ".join(details.names)),
        ("date", details.date),
        ("bench", details.bench),
    )
    return [(w.say(f"title.{name}"), given) for name, given in pairs if given]


def _regime(w: Writer, pipe: int) -> Markup:
    regions = {flow.region for flow in agreement.flows(w.results, pipe)}
    first, last = (
        w.say(f"words.{_REGIMES.get(region, 'turbulent')}") for region in (min(regions), max(regions))
    )
    return (
        w.say("summary.regime", kind=first)
        if first == last
        else w.say("summary.regimes", first=first, last=last)
    )


def _main_results(w: Writer) -> list[str]:
    results = w.results
    water = {
        "density": w.amount(results.density, "kg/m³"),
        "viscosity": w.amount(results.viscosity, "mPa·s", 1e3),
    }
    items: list[str] = [w.say("summary.water", **water)]
    for p in w.pipes:
        flows = agreement.flows(results, p)
        friction = w.say(
            "summary.friction",
            regime=_regime(w, p),
            reynolds=w.reynolds_extent(flow.reynolds for flow in flows),
            friction=w.extent(flow.friction_factor for flow in flows),
        )
        items.append(compose([w.run_in(p) or w.say("summary.only_pipe"), friction, roughness_finding(w, p)]))
    if summary := results.loss_coefficient:
        published = [c.published for c in w.evidence.comparisons]
        singular = w.say(
            "summary.singular",
            best=w.measure(summary.best_estimate),
            pipe=w.pipe(w.experiment.smaller_pipe),
            alpha=w.experiment.alpha,
            published=w.extent(published, lambda k: w.number(k, ".2f")),
        )
        items.append(compose([singular, w.say("summary.singular_doubted") if w.evidence.is_bad else ""]))
    return items


def _steady(w: Writer, pipe: int) -> Markup:
    """Return the symbol of what should be the same in all of a pipe's turbulent runs."""
    if w.evidence.is_below_smooth(pipe):
        return w.say("words.smooth_ratio", symbol=w.symbol("friction_factor", pipe))
    return w.symbol("relative_roughness", pipe)


def warnings(w: Writer) -> list[str]:
    """Return the warnings about the readings, gravest first, then the runs that disagree with each other."""
    evidence = w.evidence
    digest = sorted(w.results.digest(), key=lambda told: told[0] not in _GRAVEST)
    items: list[str] = [message.render(w.lang) for _, message in digest]
    tests = [(_steady(w, p), evidence.roughness_scatter[p]) for p in w.pipes]
    tests += [
        (compose([w.symbol("friction_factor", p), Markup("$Re$")], "~·~"), evidence.laminar_scatter[p])
        for p in w.pipes
    ]
    tests.append((w.symbol("loss_coefficient"), evidence.loss_scatter))
    return items + [
        w.say("summary.scatter", symbol=symbol, ratio=test.ratio, test=w.test(test))
        for symbol, test in tests
        if test and not test.passes
    ]


def further_warnings(w: Writer) -> list[Block]:
    rest = warnings(w)[_MOST_WARNINGS:]
    return [Bullets(rest)] if rest else []


def summary(w: Writer) -> list[Block]:
    runs = w.results.runs
    flows = w.extent(run.flow_rate * w.flow_scale for run in runs)
    opening = [
        w.say("summary.simulated") if w.experiment.simulated else "",
        w.say("summary.opening", count=len(runs), flows=flows, unit=w.flow_unit),
        w.say("data.excluded", items=exclusions(w)) if w.experiment.excluded else "",
    ]
    blocks: list[Block] = [Paragraph(compose(opening)), Bullets(_main_results(w))]
    items = warnings(w)
    if not items:
        return [*blocks, w.paragraph("summary.no_warnings")]
    told: list[Block] = [w.lead("summary.bad")] * w.evidence.is_bad
    told.append(Bullets(items[:_MOST_WARNINGS]))
    if len(items) > _MOST_WARNINGS:
        told.append(w.paragraph("summary.more_warnings"))
    return [*blocks, Box(w.say("summary.warnings"), told, "bad" if w.evidence.is_bad else "warning")]
