"""The export's sheet of the points that its charts draw, where the answers alone do not give them."""

import math
from collections.abc import Sequence

from labreduce._experiment.chain import Line, RunFlow
from labreduce._experiment.quantities import value
from labreduce._experiment.results import Results
from labreduce._experiment.trends import CLEAR, PowerLaw, measurable, power_law
from labreduce._intake.marks import WORKING_MARK
from labreduce._locale.numbers import number
from labreduce._workbook import formulas
from labreduce._workbook.book import Sheet
from labreduce._workbook.calculator import Calculator, Step
from labreduce.physics import literature_loss_coefficients
from labreduce.physics._fittings import CROWE_TABLE
from labreduce.physics._flow import LAMINAR_LIMIT, TURBULENT_LIMIT
from labreduce.physics._friction import wall_state

MAX_RUN_CHARTS = 60

_CURVE_POINTS = 16
_GAP = "#N/A"  # the only value that a chart leaves out
_JET = "(1+0.622*(1-0.215*{beta}^2-0.785*{beta}^5))"
_PUBLISHED = {
    "borda-carnot": "(1-{beta}^2)^2",
    "crane": "0.5*(1-{beta}^2)",
    "idelchik": "0.5*(1-{beta}^2)^0.75",
    "rennels": f"0.0696*(1-{{beta}}^5)*{_JET}^2+({_JET}-1)^2",
    "crowe": "FORECAST({beta},OFFSET({crowe_k[0]},MATCH({beta}-10^-9,{crowe_beta[]})-1,0,2),"
    "OFFSET({crowe_beta[0]},MATCH({beta}-10^-9,{crowe_beta[]})-1,0,2))",
}


def decades(values: Sequence[float]) -> tuple[float, float]:
    """Return the powers of ten on either side of `values`."""
    low = math.floor(math.log10(min(values)))
    return 10.0**low, 10.0 ** max(low + 1, math.ceil(math.log10(max(values))))


def _power_law(results: Results, pipe: int) -> PowerLaw | None:
    """Return the pipe's fit, unless its curve would overflow at a run that it leaves out."""
    law = power_law(results, pipe)
    flows = (value(run.flow_rate) for run in results.runs)
    return law if law and all(abs(law.exponent * math.log(flow)) < 500 for flow in flows) else None


class PlottedSheet:
    """`reynolds` is the range of the friction chart, and `sources` names the published values of K."""

    def __init__(self, calculator: Calculator, results: Results) -> None:
        self.calculator, self.results, self.say = calculator, results, calculator.book.say
        self.experiment, self.runs = results.experiment, results.runs
        self.pipes = range(len(self.experiment.pipes))
        numbered = [self.say("charts.pipe", n=p + 1) for p in self.pipes]
        self.names = numbered if len(numbered) > 1 else [self.say("charts.measured")]
        widths = [26.0] + [13.0] * max(7, len(self.experiment.taps))
        self.sheet = Sheet(calculator.book, "plotted", self.say("plotted.title"), WORKING_MARK, widths)
        self.sheet.note(self.say("plotted.intro"))
        reynolds = [value(pipe.reynolds) for run in self.runs for pipe in run.pipes]
        self.reynolds = decades([*reynolds, max(*reynolds, TURBULENT_LIMIT)])
        self.sources: list[str] = []
        self.power_laws()
        self.friction(min(reynolds) <= TURBULENT_LIMIT)
        if results.loss_coefficient:
            self.literature()
        if self.experiment.taps:
            self.readings(self.runs[:MAX_RUN_CHARTS])
            self.lines(self.runs[:MAX_RUN_CHARTS])

    def table(self, section: str, steps: list[Step], runs: Sequence[RunFlow] = ()) -> None:
        """Add a table with a row per run, or else per numbered point."""
        labels = [run.run.label for run in runs] or [str(n + 1) for n in range(len(steps[0].values))]
        self.sheet.section(self.say(f"plotted.sections.{section}"))
        self.calculator.table(
            self.sheet, self.say("plotted.series" if runs else "plotted.point"), labels, steps
        )

    def legend(self, names: list[Step]) -> None:
        for step in names:
            self.calculator.put(self.sheet, self.sheet.row, 0, step, "label")
            self.sheet.row += 1

    def axis(self, letter: str, n: int | str = "") -> str:
        return self.say("plotted.axis", letter=letter, n=n).strip()

    def power_laws(self) -> None:
        """Fit h'L = a·Qⁿ, with Q in L/s, to the runs whose loss stands clear of its noise."""
        flows = [1000 * value(run.flow_rate) for run in self.runs]
        laws = {p: law for p in self.pipes if (law := _power_law(self.results, p))}
        if not laws:
            return
        logs = [Step("ln_x", self.axis("x"), "LN({Q})", [math.log(flow) for flow in flows])]
        shares = [n / (_CURVE_POINTS - 1) for n in range(_CURVE_POINTS)]
        grid = [min(flows) + share * (max(flows) - min(flows)) for share in shares]
        spread = [f"MIN({{Q[]}})+{n}/{len(grid) - 1}*(MAX({{Q[]}})-MIN({{Q[]}}))" for n in range(len(grid))]
        curves, names = [Step("fit_x", self.axis("x"), spread, grid)], []
        for p, law in laws.items():
            losses = [run.pipes[p].head_loss_gradient for run in self.runs]
            values = [math.log(value(loss)) if measurable(loss) else None for loss in losses]
            heading, both = self.axis("y", p + 1), f"{{ln_y{p}[]}},{{ln_x[]}}"
            formula = formulas.only_if(f"{{hL{p}}}>MAX({CLEAR}*{{u_hL{p}}},10^-12)", f"LN({{hL{p}}})")
            logs.append(Step(f"ln_y{p}", heading, formula, values))
            formula = f"EXP(INTERCEPT({both}))*{{fit_x}}^SLOPE({both})"
            curves.append(Step(f"fit{p}", heading, formula, [law.at(q / 1000) for q in grid]))
            name = self.say("charts.fit", name=self.names[p])
            shown = name + number(law.exponent, self.calculator.book.lang, ".2f")
            names.append(Step(f"fit_name{p}", "", f'"{name}"&FIXED(SLOPE({both}),2)', [shown]))
        self.table("logs", logs, self.runs)
        self.table("fits", curves)
        self.legend(names)

    def friction(self, with_laminar: bool) -> None:
        positive = []
        for p in self.pipes:
            factors = [f if (f := value(run.pipes[p].friction_factor)) > 0 else _GAP for run in self.runs]
            positive.append(
                Step(f"log_f{p}", self.axis("y", p + 1), f"IF({{f{p}}}>0,{{f{p}}},NA())", factors)
            )
        self.table("friction", positive, self.runs)

        low, high = max(self.reynolds[0], TURBULENT_LIMIT), self.reynolds[1]
        grid = [round(low * (high / low) ** (n / (_CURVE_POINTS - 1))) for n in range(_CURVE_POINTS)]
        smooth = [wall_state(re, 0.0)[0] for re in grid]
        curves = [
            Step("curve_x", self.axis("x"), None, grid),
            Step("curve_smooth", self.axis("y", 0), formulas.colebrook("{curve_x}", None), smooth),
        ]
        names = []
        for p, summary in enumerate(self.results.roughness):
            mean, symbol = (
                value(summary.mean) if summary else 0.0,
                "ε/D" + f" {p + 1}" * (len(self.pipes) - 1),
            )
            rough, held = (self.say(f"charts.{key}", symbol=symbol) for key in ("colebrook", "held_smooth"))
            name = f'IF(MAX({{mean_eD{p}}},0)>0,"{rough}","{held}")'
            names.append(Step(f"curve_name{p}", "", name, [rough if mean > 0 else held]))
            formula = formulas.colebrook("{curve_x}", f"MIN(MAX({{mean_eD{p}}},0),1)")
            factors = [wall_state(re, mean)[0] for re in grid]
            curves.append(Step(f"curve{p}", self.axis("y", p + 1), formula, factors))
        self.table("colebrook", curves)
        self.legend(names)
        if with_laminar:
            ends = [self.reynolds[0], LAMINAR_LIMIT]
            y = Step("laminar_y", self.axis("y"), "64/{laminar_x}", [64 / re for re in ends])
            self.table("laminar", [Step("laminar_x", self.axis("x"), None, ends), y])

    def literature(self) -> None:
        experiment = self.experiment
        diameters = [pipe.diameter for pipe in experiment.pipes]
        reynolds = [value(run.pipes[experiment.smaller_pipe].reynolds) for run in self.runs]
        self.table("singular", [Step("small_Re", self.axis("x"), "MAX({Re0},{Re1})", reynolds)], self.runs)

        table = CROWE_TABLE[experiment.singularity or ""]
        ends = ["0.9*MIN({small_Re[]})", "1.1*MAX({small_Re[]})"]
        steps = [Step("source_x", self.axis("x"), ends, [0.9 * min(reynolds), 1.1 * max(reynolds)])]
        same_kind = "{D1}<{D0}" if experiment.singularity == "contraction" else "{D1}>{D0}"
        published = literature_loss_coefficients(*diameters)
        for source in (source for source in _PUBLISHED if source in published):
            holds = f"AND({same_kind},{{beta}}<={max(table)}+10^-9)" if source == "crowe" else same_kind
            formula, heading = f"IF({holds},{_PUBLISHED[source]},NA())", self.say(f"sources.{source}")
            steps.append(Step(f"source{len(self.sources)}", heading, formula, [published[source]] * 2))
            self.sources.append(heading)
        if experiment.literature_k is not None:
            heading, formula = self.say("sources.given"), "IF(ISNUMBER({literature_k}),{literature_k},NA())"
            steps.append(Step(f"source{len(self.sources)}", heading, formula, [experiment.literature_k] * 2))
            self.sources.append(heading)
        self.table("literature", steps)
        beta = Step("beta", "β = d/D", "MIN({D0},{D1})/MAX({D0},{D1})", [min(diameters) / max(diameters)])
        self.calculator.line(self.sheet, beta)
        self.sheet.note(self.say(f"sources.{experiment.singularity}"))
        x, y = self.axis("x"), self.axis("y")
        self.table(
            "crowe", [Step("crowe_beta", x, None, [*table]), Step("crowe_k", y, None, [*table.values()])]
        )

    def readings(self, runs: list[RunFlow]) -> None:
        """Add each run's markers. A missing reading repeats its pipe's highest, as text would plot as 0."""
        experiment, ranges = self.experiment, formulas.Formulas(self.experiment).taps
        steps: dict[str, list[Step]] = {"x": [], "hgl": [], "egl": []}
        for p in self.pipes:
            taps = experiment.tap_range(p)
            highest = [max((value(r.hgl[t]), -t) for t in taps if r.hgl[t] is not None)[1] for r in runs]
            match = f"MATCH(MAX({ranges('hgl', p)}),{ranges('hgl', p)},0)"
            for t in taps:
                drawn = [(r, -top if r.hgl[t] is None else t) for r, top in zip(runs, highest, strict=True)]
                for name, letter, values in (
                    ("x", "x", [experiment.taps[i].position for _, i in drawn]),
                    ("hgl", "y", [run.hgl[i] for run, i in drawn]),
                    ("egl", "y", [run.egl[i] for run, i in drawn]),
                ):
                    formula = f"IF(ISNUMBER({{hgl{t}}}),{{{name}{t}}},INDEX({ranges(name, p)},{match}))"
                    steps[name].append(Step(f"dot_{name}{t}", self.axis(letter, t + 1), formula, values))
        for name, columns in steps.items():
            self.table(f"dots_{name}", columns, runs)

    def lines(self, runs: list[RunFlow]) -> None:
        """Add the ends of each run's fitted lines, which meet at the singularity."""
        taps, joint = self.experiment.taps, self.experiment.singularity_position
        ends = [(0, "{x0}", taps[0].position), (self.pipes[-1], f"{{x{len(taps) - 1}}}", taps[-1].position)]
        if joint is not None:
            ends[1:1] = [(p, "{singularity}", joint) for p in self.pipes]
        hgl, egl, positions = [], [], []
        for n, (p, cell, x) in enumerate(ends):
            fitted = [run.pipes[p].line or Line(0.0, 0.0) for run in runs]
            heads = [value(line.intercept) + value(line.slope) * x for line in fitted]
            energies = [
                head + value(run.pipes[p].kinetic_head) for head, run in zip(heads, runs, strict=True)
            ]
            heading = self.axis("y", n + 1)
            positions.append(Step(f"end_x{n}", "", cell, [x]))
            hgl.append(Step(f"end_hgl{n}", heading, f"{{b{p}}}-{{hL{p}}}*{{end_x{n}}}", heads))
            egl.append(Step(f"end_egl{n}", heading, f"{{end_hgl{n}}}+{{kinetic{p}}}", energies))
        self.table("lines_hgl", hgl, runs)
        self.calculator.row(self.sheet, self.axis("x"), positions)
        self.table("lines_egl", egl, runs)
