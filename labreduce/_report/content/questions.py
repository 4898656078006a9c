"""The tables, figures and plain statements that answer each question."""

from collections.abc import Sequence

from labreduce import figures, physics
from labreduce._experiment import agreement
from labreduce._experiment.chain import RunFlow
from labreduce._experiment.quantities import Quantity, Summary, value
from labreduce._experiment.trends import power_law
from labreduce._report.document import Block, Equation, Paragraph, Table
from labreduce._report.markup import Markup, compose
from labreduce._report.writer import DASH, Writer
from labreduce.physics._fittings import CROWE_TABLE
from labreduce.physics._flow import TURBULENT_LIMIT

MOST_IN_PLACE = 8  #: with more runs than this, most of their graphs go to an appendix

_Column = tuple[str, Sequence[str]]
_SOURCE_FORMULAS = {
    "borda-carnot": "(1~−~$σ$)²",
    "crane": "{half}~(1~−~$σ$)",
    "idelchik": "{half}~(1~−~$σ$)$^({power})$",
    "rennels": "[#rennels]",
    "crowe": "[#crowe]",
    "given": DASH,
}


def _by_run(w: Writer, label: str, caption: str, columns: Sequence[_Column], **options: object) -> Table:
    rows = zip((run.run.label for run in w.results.runs), *(cells for _, cells in columns), strict=True)
    header = [w.say("words.run"), *(name for name, _ in columns)]
    return Table(header, list(rows), caption=caption, label=label, **options)  # type: ignore[arg-type]


def _of_pipes(w: Writer, name: str, unit: str = "", scale: float = 1.0) -> list[_Column]:
    return [
        (w.symbol(name, p, unit), [w.measure(getattr(run.pipes[p], name), scale) for run in w.results.runs])
        for p in w.pipes
    ]


def _statistics(
    w: Writer, summaries: Sequence[Summary | None], scale: float, blanks: int = 0
) -> list[list[str]]:
    """Return the rows of the mean, the standard deviation and the best estimate."""

    def cells(summary: Summary | None) -> tuple[str, str, str]:
        if summary is None:
            return DASH, DASH, DASH
        std = DASH if summary.std is None else w.like(summary.std, summary.mean, scale)
        return w.measure(summary.mean, scale), std, w.measure(summary.best_estimate, scale)

    names = (w.say("words.mean"), w.say("words.std"), w.say("words.best"))
    return [[name, *[""] * blanks, *row] for name, *row in zip(names, *map(cells, summaries), strict=True)]


def water(w: Writer) -> list[Block]:
    results, experiment = w.results, w.experiment
    own = any(run.temperature is not None for run in experiment.runs)
    given = [Markup(s) for s, x in (("$ρ$", experiment.density), ("$μ$", experiment.viscosity)) if x]
    header = [w.say("words.quantity"), w.say("words.value")]
    rows = [
        [w.say("q1.density"), w.measure(results.density)],
        [w.say("q1.viscosity"), w.measure(results.viscosity, 1e3)],
        [w.say("q1.kinematic"), w.measure(results.viscosity / results.density, 1e6)],
    ]
    if results.temperature is None:
        table = Table(header, rows, caption=w.say("q1.caption_given"), label="water")
        return [w.lead("q1.no_temperature"), table]
    celsius = w.amount(results.temperature, "°C")
    blocks: list[Block] = [
        Paragraph(
            compose(
                [
                    w.say("q1.own" if own else "q1.shared", temperature=celsius),
                    w.say("q1.given", count=len(given), symbols=given) if given else "",
                    w.say("q1.extrapolated") if value(results.temperature) > 40 else "",
                ]
            ),
            "lead",
        ),
    ]
    if given:
        density, viscosity = (
            law(results.temperature) for law in (physics.water_density, physics.water_viscosity)
        )
        used = (results.density, results.viscosity, results.viscosity / results.density)
        header.append(w.say("q1.comparison"))
        ours = ((density, 1.0), (viscosity, 1e3), (viscosity / density, 1e6))
        for row, theirs, (quantity, scale) in zip(rows, used, ours, strict=True):
            difference = w.number(value(theirs / quantity) - 1, "+.2%")
            row.append(w.say("q1.correlation", ours=w.measure(quantity, scale), difference=difference))
    blocks.append(
        Table(
            header, rows, caption=w.say("q1.caption", temperature=celsius), label="water", text_columns=(0, 2)
        )
    )
    if own and len(given) < 2:
        columns = [
            ("$ρ$ (kg/m³)", [w.measure(run.density) for run in results.runs]),
            ("$μ$ (mPa·s)", [w.measure(run.viscosity, 1e3) for run in results.runs]),
        ]
        blocks.append(_by_run(w, "water-by-run", w.say("q1.by_run"), [(Markup(h), c) for h, c in columns]))
    return blocks


def flow(w: Writer) -> list[Block]:
    rates = (
        Markup(f"$Q$ ({w.flow_unit})"),
        [w.measure(run.flow_rate, w.flow_scale) for run in w.results.runs],
    )
    columns = [rates, *_of_pipes(w, "velocity", "m/s"), *_of_pipes(w, "reynolds")]
    return [w.lead("q2a.intro"), _by_run(w, "flow", w.say("q2a.caption"), columns)]


def _graph(w: Writer, run: RunFlow) -> Block:
    number = next(n for n, other in enumerate(w.results.runs, 1) if other is run)
    caption = w.say("q2b.caption", label=run.run.label)
    return w.figure(f"grade-lines-{run.run.position}", caption, figures.grade_lines, run=number)


def grade_lines(w: Writer) -> list[Block]:
    runs = w.results.runs
    if not w.experiment.taps:
        return [w.paragraph("q2b.no_taps")]
    shown = runs if len(runs) <= MOST_IN_PLACE else [w.evidence.fastest]
    first, last = (Markup(f"[#grade-lines-{run.run.position}]") for run in (shown[0], shown[-1]))
    intro = [
        w.say("q2b.intro", count=len(shown), first=first, last=last),
        w.say("q2b.extension", singularity=w.singularity) if w.results.loss_coefficient else "",
        w.say("q2b.datum"),
        w.say("q2b.appendix") if len(shown) < len(runs) else "",
    ]
    return [Paragraph(compose(intro)), *(_graph(w, run) for run in shown)]


def other_grade_lines(w: Writer) -> list[Block]:
    if not w.experiment.taps or len(w.results.runs) <= MOST_IN_PLACE:
        return []
    return [_graph(w, run) for run in w.results.runs if run is not w.evidence.fastest]


def losses(w: Writer) -> list[Block]:
    runs, summary = w.results.runs, w.results.loss_coefficient
    columns = [*_of_pipes(w, "head_loss_gradient", "m/m"), *_of_pipes(w, "friction_factor")]
    table = _by_run(w, "losses", w.say("q2c.caption"), columns)
    if summary is None:
        return [Paragraph(compose([w.say("q2c.intro"), _no_singularity(w)]), "lead"), table]
    singular = [
        (Markup("$h_s$ (m)"), [w.measure(run.head_loss) for run in runs]),
        (w.symbol("loss_coefficient"), [w.measure(run.loss_coefficient) for run in runs]),
    ]
    small = w.symbol("velocity", w.experiment.smaller_pipe)
    caption = w.say(
        "q2c.singular_caption", singularity=w.singularity, velocity=small, alpha=w.experiment.alpha
    )
    return [
        Paragraph(compose([w.say("q2c.intro"), w.say("q2c.singular")]), "lead"),
        table,
        _by_run(w, "singular-losses", caption, singular, footer=_statistics(w, [summary], 1.0, blanks=1)),
    ]


def _no_singularity(w: Writer) -> Markup:
    return w.say("q6.no_taps", singularity=w.singularity) if w.two else w.say("q6.one_pipe")


def head_loss(w: Writer) -> list[Block]:
    laws = [power_law(w.results, p) for p in w.pipes]
    sentences = [w.say("q3.intro"), w.say("q3.method" if any(laws) else "q3.no_fits")]
    for p, law in enumerate(laws):
        if law:
            key = "q3.exponent" if w.two else "q3.only_exponent"
            sentences.append(w.say(key, pipe=w.pipe(p), n=w.estimate(law.exponent, law.u)))
            if left := len(w.results.runs) - law.runs:
                sentences.append(w.say("q3.left_out", count=left))
        elif any(laws):
            sentences.append(w.say("q3.no_fit", pipe=w.pipe(p)))
    return [Paragraph(compose(sentences)), w.figure("head-loss", w.say("q3.caption"), figures.head_loss)]


def roughness_finding(w: Writer, pipe: int) -> Markup:
    """Return what is known of one pipe's wall: its roughness, a bound on it, or that it is impossible."""
    summary, absolute = w.results.roughness[pipe], w.results.absolute_roughness[pipe]
    if summary is None:
        return w.say("q4.none")
    diameter = w.experiment.pipes[pipe].diameter
    finding = w.say(
        {1: "q4.rough", 0: "q4.bounded", -1: "q4.below"}[summary.sign],
        best=w.thousandths(summary.best_estimate),
        absolute=w.amount(absolute, "mm", 1e3),
        bound=w.number(summary.upper_bound, ".1e"),
        absolute_bound=w.number(summary.upper_bound * diameter * 1e3, "#.2g"),
        shortfall=w.percent(agreement.shortfall(w.results, pipe)),
    )
    return compose([finding, w.say("q4.doubted") if w.evidence.doubts(pipe) else ""])


def _gaps(w: Writer, pipe: int) -> list[Markup]:
    """Return why some runs of a pipe have no ε/D."""
    missing = [run for run in w.results.runs if run.pipes[pipe].relative_roughness is None]
    slow = [run for run in missing if value(run.pipes[pipe].reynolds) <= TURBULENT_LIMIT]
    rising = [run for run in missing if value(run.pipes[pipe].reynolds) > TURBULENT_LIMIT]
    reasons = (("q4.not_turbulent", slow), ("q4.not_positive", rising))
    return [w.say(key, pipe=w.pipe(pipe), runs=w.runs(runs)) for key, runs in reasons if runs]


def roughness(w: Writer) -> list[Block]:
    gaps = [sentence for p in w.pipes for sentence in _gaps(w, p)]
    if not any(w.results.roughness):
        return [Paragraph(compose([w.say("q4.not_applicable"), *gaps]))]
    values: list[Quantity] = [
        f.relative_roughness for p in w.pipes for f in agreement.turbulent(w.results, p)
    ]
    negative = sum(value(quantity) < 0 for quantity in values)
    table = _by_run(
        w,
        "roughness",
        w.say("q4.caption"),
        _of_pipes(w, "relative_roughness", "10⁻³", 1e3),
        footer=_statistics(w, w.results.roughness, 1e3),
        note=compose([*gaps, w.say("q4.negative", count=negative) if negative else ""]),
    )
    findings = [compose([w.run_in(p), roughness_finding(w, p)]) for p in w.pipes]
    return [w.lead("q4.intro"), table, *map(Paragraph, findings)]


def _regions(w: Writer) -> list[Block]:
    turbulent = any(pipe.k_plus is not None for run in w.results.runs for pipe in run.pipes)
    columns: list[_Column] = []
    for p in w.pipes:
        flows = agreement.flows(w.results, p)
        if turbulent:
            wall = [DASH if flow.k_plus is None else w.number(flow.k_plus, ".1f") for flow in flows]
            columns.append((w.symbol("k_plus", p), wall))
        header = w.say("q5.region_of", pipe=w.pipe(p)) if w.two else w.say("q5.region")
        columns.append((header, [flow.region for flow in flows]))
    if not turbulent:
        return [w.paragraph("q5.slow_regions"), _by_run(w, "regions", w.say("q5.slow_caption"), columns)]
    return [
        w.lead("q5.wall_units"),
        Equation('k^"+" = ε/D Re sqrt(f/8)', "k-plus"),
        w.paragraph("q5.regions"),
        _by_run(w, "regions", w.say("q5.regions_caption"), columns),
    ]


def friction(w: Writer) -> list[Block]:
    means = [(p, value(summary.mean)) for p, summary in enumerate(w.results.roughness) if summary]
    intro = [w.say("q5.intro" if any(0 < mean <= 1 for _, mean in means) else "q5.intro_smooth")]
    if any(pipe.k_plus is None for run in w.results.runs for pipe in run.pipes):
        intro.append(w.say("q5.laminar_law"))
    if curveless := [p for p, mean in means if not 0 < mean <= 1]:
        intro.append(w.say("q5.no_curve", count=len(curveless), pipe=w.pipe(curveless[0])))
    return [
        Paragraph(compose([*intro, w.say("q5.charts")])),
        w.figure("friction", w.say("q5.friction_caption"), figures.friction),
        w.figure("moody", w.say("q5.moody_caption"), figures.moody),
        w.figure("nikuradse", w.say("q5.nikuradse_caption"), figures.nikuradse),
        *_regions(w),
    ]


def loss_coefficient(w: Writer) -> list[Block]:
    summary = w.results.loss_coefficient
    if summary is None:
        return [Paragraph(_no_singularity(w))]
    found, ratio = w.evidence.comparisons, value(agreement.area_ratio(w.results))
    numbers = {"half": w.number(0.5, "g"), "power": w.number(0.75, "g")}
    rows = [
        (
            w.source(c.source),
            Markup(_SOURCE_FORMULAS[c.source].format(**numbers)),
            w.number(c.published, ".3f"),
            w.estimate(c.difference, c.u),
        )
        for c in found
    ]
    sources = {comparison.source for comparison in found}
    best = w.measure(summary.best_estimate)
    intro = w.say("q6.intro", pipe=w.pipe(w.experiment.smaller_pipe), best=best, alpha=w.experiment.alpha)
    scattered = w.evidence.loss_scatter and not w.evidence.loss_scatter.passes
    blocks: list[Block] = [
        Paragraph(intro),
        w.figure(
            "loss-coefficient", w.say("q6.caption", singularity=w.singularity), figures.loss_coefficient
        ),
        w.paragraph("q6.literature", singularity=w.singularity, beta=ratio**0.5, sigma=ratio),
        Table(
            [w.say("q6.author"), w.say("q6.formula"), w.say("q6.published"), w.say("words.difference")],
            rows,
            caption=w.say("q6.table_caption"),
            label="literature",
            note=compose([w.say("q6.table_note"), w.say("q6.widened") if scattered else ""]),
            text_columns=(0, 1),
        ),
    ]
    if "rennels" in sources:
        formula = "K = 0.0696 (1 - β^5) λ^2 + (λ - 1)^2 ; λ = 1 + 0.622 (1 - 0.215 β^2 - 0.785 β^5)"
        blocks += [w.lead("q6.rennels"), Equation(formula, "rennels")]
    if "crowe" in sources:
        table = CROWE_TABLE[str(w.experiment.singularity)]
        header = [Markup("$β$"), *(w.number(beta, ".1f") for beta in table)]
        row = [w.say("q6.published"), *(w.number(k, ".2f") for k in table.values())]
        blocks.append(
            Table(header, [row], caption=w.say("q6.crowe", singularity=w.singularity), label="crowe")
        )
    return blocks
