"""The export's sheet of intermediate steps, in SI units."""

from collections.abc import Sequence
from dataclasses import replace

from labreduce._experiment.chain import mean
from labreduce._experiment.quantities import Quantity, value
from labreduce._experiment.results import Results
from labreduce._intake.marks import WORKING_MARK
from labreduce._workbook import formulas
from labreduce._workbook.book import Sheet
from labreduce._workbook.calculator import Calculator, Step
from labreduce._workbook.form import pipe_suffixes, tap_numbers
from labreduce._workbook.formulas import only_if
from labreduce._workbook.results import summaries
from labreduce.physics._flow import GRAVITY, bore_area
from labreduce.physics._friction import wall_state


class WorkingSheet:
    def __init__(self, calculator: Calculator, results: Results) -> None:
        self.calculator, self.results, self.say = calculator, results, calculator.book.say
        self.experiment, self.runs = results.experiment, results.runs
        self.formulas = formulas.Formulas(results.experiment)
        self.suffixes, self.numbers = pipe_suffixes(self.experiment), tap_numbers(self.experiment)
        widths = [26.0] + [13.0] * max(7, len(self.numbers))
        self.sheet = Sheet(calculator.book, "working", self.say("working.title"), WORKING_MARK, widths)
        self.sheet.note(self.say("working.intro"))
        self.constants()
        self.table("flow", self.flow())
        if self.experiment.taps:
            self.grade_lines()
        self.table("weights", self.weights())
        self.table("regions", [step for p in range(len(self.suffixes)) for step in self.wall(p)])
        self.sheet.fit_one_page()

    def step(
        self, name: str, formula: str | list[str] | None, values: Sequence[Quantity | None], n: str | int = ""
    ) -> Step:
        """Return a step under the heading for `name`, less its trailing index, with `n` in it."""
        heading = self.say(f"working.steps.{name.rstrip('0123456789')}", n=n)
        return Step(name, " ".join(heading.split()), formula, values)

    def table(self, section: str, steps: list[Step]) -> None:
        self.sheet.section(self.say(f"working.sections.{section}"))
        self.calculator.table(self.sheet, self.say("labels.run"), [r.run.label for r in self.runs], steps)

    def constants(self) -> None:
        experiment = self.experiment
        steps = [
            self.step("g", formulas.given_or("gravity", str(GRAVITY)), [experiment.gravity]),
            self.step("a", formulas.given_or("alpha", "1"), [experiment.alpha]),
        ]
        if self.results.temperature is not None:
            formula = "AVERAGE({run_T[]})" if self.formulas.own_water else "{temperature}"
            steps.append(self.step("T", formula, [self.results.temperature]))
        for p, (pipe, n) in enumerate(zip(experiment.pipes, self.suffixes, strict=True)):
            steps.append(self.step(f"D{p}", f"{{diameter{p}|si}}", [pipe.diameter], n))
            steps.append(self.step(f"A{p}", f"PI()*{{D{p}}}^2/4", [bore_area(pipe.diameter)], n))
        self.sheet.section(self.say("working.sections.constants"))
        for step in steps:
            self.calculator.line(self.sheet, step)

    def flow(self) -> list[Step]:
        runs, steps = self.runs, []
        if self.formulas.own_water:
            own = [self.results.temperature if r.run.temperature is None else r.run.temperature for r in runs]
            # A temperature that is cleared is the one above it, as when the sheet is read.
            above = ["NA()", *(f"{{run_T[{i}]}}" for i in range(len(runs) - 1))]
            carried = [formulas.given_or("run_temperature", cell) for cell in above]
            steps += [
                self.step("run_T", carried, own),
                self.step("run_rho", formulas.density("{run_T}"), [run.density for run in runs]),
                self.step("run_mu", formulas.viscosity("{run_T}"), [run.viscosity for run in runs]),
            ]
        flows = [self.formulas.flow_rate(run.run) for run in runs]
        steps.append(self.step("Q_si", flows, [run.flow_rate for run in runs]))
        for p, n in enumerate(self.suffixes):
            heads = [run.pipes[p].kinetic_head for run in runs]
            steps.append(self.step(f"kinetic{p}", f"{{a}}*{{V{p}}}^2/(2*{{g}})", heads, n))
        if zeros := [
            (t, tap.zero, tap.is_pressure)
            for t, tap in enumerate(self.experiment.taps)
            if tap.zero is not None
        ]:
            heads_at_rest = ",".join(self.formulas.metres(f"zero{t}", gauge) for t, _, gauge in zeros)
            weights = [value(run.density) * self.experiment.gravity for run in runs]
            levels = [mean([zero / (w if gauge else 1) for _, zero, gauge in zeros]) for w in weights]
            steps.append(self.step("level", f"AVERAGE({heads_at_rest})", levels))
        return steps

    def grade_lines(self) -> None:
        experiment, runs = self.experiment, self.runs
        hgl, egl, positions, fits = [], [], [], []
        for p, suffix in enumerate(self.suffixes):
            for t in experiment.tap_range(p):
                n, energy = self.numbers[t], only_if(f"ISNUMBER({{hgl{t}}})", f"{{hgl{t}}}+{{kinetic{p}}}")
                positions.append(Step(f"x{t}", "", f"{{position{t}}}", [experiment.taps[t].position]))
                hgl.append(self.step(f"hgl{t}", self.formulas.hgl(t), [run.hgl[t] for run in runs], n))
                egl.append(self.step(f"egl{t}", energy, [run.egl[t] for run in runs], n))
            lines = [(flow.line, flow.kinetic_head) for run in runs if (flow := run.pipes[p]).line]
            intercept = f"INTERCEPT({self.formulas.taps('hgl', p)},{self.formulas.taps('x', p)})"
            fits.append(self.step(f"b{p}", intercept, [line.intercept for line, _ in lines if line], suffix))
            if (joint := experiment.singularity_position) is not None:
                heads = [value(line.at(joint)) + value(kinetic) for line, kinetic in lines if line]
                energy = f"{{b{p}}}-{{hL{p}}}*{{singularity}}+{{kinetic{p}}}"
                fits.append(self.step(f"joint{p}", energy, heads, suffix))
        self.table("hgl", [replace(step, like="egl0") for step in hgl])
        self.calculator.row(self.sheet, self.say("working.position"), positions)
        self.table("egl", [replace(step, like="egl0") for step in egl])
        self.table("fits", fits)

    def weights(self) -> list[Step]:
        """Return each run's weight in a best estimate, which is 0 where it had no value at export."""
        steps = []
        columns = [[run.pipes[p].relative_roughness for run in self.runs] for p in range(len(self.suffixes))]
        columns.append([run.loss_coefficient for run in self.runs])
        for (name, summary), column, n in zip(
            summaries(self.results).items(), columns, [*self.suffixes, ""], strict=False
        ):
            remaining = iter(summary.weights if summary else ())
            weights = [0.0 if quantity is None else next(remaining) for quantity in column]
            steps.append(self.step(f"weight_{name}", None, weights if summary else [1.0] * len(column), n))
        return steps

    def wall(self, p: int) -> list[Step]:
        """Return what decides a pipe's region of Nikuradse's chart."""
        summary, flows = self.results.roughness[p], [run.pipes[p] for run in self.runs]
        best = value(summary.best_estimate) if summary else 0.0
        re, roughness, n = f"{{Re{p}}}", f"MIN(MAX({{best_eD{p}}},0),1)", self.suffixes[p]

        def laws(wall: float) -> list[float | None]:
            return [None if f.k_plus is None else wall_state(value(f.reynolds), wall)[0] for f in flows]

        return [
            self.step(f"{name}{p}", only_if(formulas.turbulent(p), formula), values, n)
            for name, formula, values in (
                ("f_smooth", formulas.colebrook(re, None), laws(0.0)),
                ("f_wall", formulas.colebrook(re, roughness), laws(best)),
                ("k_plus", f"{roughness}*{re}*SQRT({{f_wall{p}}}/8)", [flow.k_plus for flow in flows]),
            )
        ]
