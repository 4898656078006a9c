"""The export's sheet of answers: live formulas, each beside its uncertainty as computed at export."""

from labreduce._experiment.chain import RunFlow
from labreduce._experiment.quantities import Quantity, Summary, sigma
from labreduce._experiment.results import Results
from labreduce._intake.marks import ANSWERS_MARK
from labreduce._version import __version__
from labreduce._workbook import formulas
from labreduce._workbook.answers import WATER, Answer, run_answers
from labreduce._workbook.book import ALERT, Sheet
from labreduce._workbook.calculator import Calculator, Step
from labreduce._workbook.form import pipe_suffixes

_LANDSCAPE_ROWS = 50  # up to these, two pipes' results print larger with the page on its side


def summaries(results: Results) -> dict[str, Summary | None]:
    """Return what is averaged over the runs, by the name of its column."""
    roughness = {f"eD{p}": summary for p, summary in enumerate(results.roughness)}
    return roughness | ({"Ks": results.loss_coefficient} if results.loss_coefficient else {})


def _quantity(run: RunFlow, answer: Answer) -> Quantity | None:
    return getattr(run if answer.pipe is None else run.pipes[answer.pipe], answer.field)


def _with_uncertainty(step: Step, heading: str = "") -> list[Step]:
    sigmas = [None if quantity is None else sigma(quantity) for quantity in step.values]
    return [step, Step(f"u_{step.name}", heading, None, sigmas, step.scale, digits=2)]


class ResultSheet:
    def __init__(self, calculator: Calculator, results: Results, unchanged: str) -> None:
        """`unchanged` is a formula that is true while the inputs are as they were exported."""
        self.calculator, self.results, self.say = calculator, results, calculator.book.say
        self.formulas = formulas.Formulas(results.experiment).answers()
        self.suffixes = pipe_suffixes(results.experiment)
        self.answers = run_answers(self.suffixes, results.loss_coefficient is not None)
        widths = [19.0] + [12.5] * (12 if len(self.suffixes) == 2 else 8)
        self.sheet = sheet = Sheet(
            calculator.book, "results", self.say("results.title"), ANSWERS_MARK, widths
        )
        sheet.note(self.say("results.intro"))
        fresh, stale = self.say("results.fresh"), self.say("results.stale")
        status = Step("status", "", f'IF({unchanged},"{fresh}","{stale}")', [fresh])
        calculator.put(sheet, sheet.row, 0, status, "status")
        sheet.row += 1

        sheet.section(self.say("questions.1"))
        for answer in WATER:
            calculator.line(sheet, *self.steps(answer, [getattr(results, answer.field)]))
        for question in ("2a", "2c", "4"):
            self.table(question)
        self.roughness()
        self.flag_stale(f'={calculator.places["status"].cell()}<>"{fresh}"')
        self.remarks()
        sheet.fit_one_page()
        if len(self.suffixes) == 2 and sheet.row <= _LANDSCAPE_ROWS:
            sheet.xlsx.set_landscape()

    def steps(self, answer: Answer, values: list[Quantity | None]) -> list[Step]:
        step = Step(answer.name, answer.label(), self.formulas[answer.name], values, answer.scale)
        return _with_uncertainty(step, answer.label("u({})"))

    def table(self, question: str) -> None:
        runs, steps = self.results.runs, []
        for answer in self.answers:
            if answer.question == question:
                steps += self.steps(answer, [_quantity(run, answer) for run in runs])
        for p, suffix in enumerate(self.suffixes if question == "4" else ()):
            heading = self.say("results.region", n=suffix).strip()
            steps.append(Step(f"region{p}", heading, formulas.region(p), [r.pipes[p].region for r in runs]))
        self.sheet.section(self.say(f"questions.{question}"))
        self.calculator.table(self.sheet, self.say("labels.run"), [run.run.label for run in runs], steps)

        averaged = summaries(self.results)
        for kind, field in {"mean": "mean", "std": "std", "best": "best_estimate"}.items():
            cells: dict[str, Step] = {}
            for name in (step.name for step in steps if step.name in averaged):
                formula, value = formulas.summaries(name)[kind], getattr(averaged[name], field, None)
                cells[name], u = _with_uncertainty(Step(f"{kind}_{name}", "", formula, [value], like=name))
                cells |= {} if kind == "std" else {f"u_{name}": u}
            if cells:
                self.calculator.row(
                    self.sheet, self.say(f"labels.{kind}"), [cells.get(s.name) for s in steps]
                )

    def roughness(self) -> None:
        self.sheet.note(self.say("results.key"))
        for p, suffix in enumerate(self.suffixes):
            formula = formulas.only_if(f"ISNUMBER({{best_eD{p}}})", f"1000*{{best_eD{p}}}*{{D{p}}}")
            step = Step(f"e{p}", f"ε{suffix} (mm)", formula, [self.results.absolute_roughness[p]], 1e-3, 3)
            self.calculator.line(self.sheet, *_with_uncertainty(step, f"u(ε{suffix}) (mm)"))

    def flag_stale(self, stale: str) -> None:
        """Strike the uncertainties out once a reading has changed."""
        places, book = self.calculator.places, self.calculator.book
        frozen = [p.whole() for name, p in places.items() if name.startswith("u_") and p.sheet is self.sheet]
        for cells, look in (
            (frozen, {"font_strikeout": True}),
            ([places["status"].whole()], {"font_color": ALERT, "bold": True}),
        ):
            rule = {"type": "formula", "criteria": stale, "format": book.xlsx.add_format(look)}
            self.sheet.xlsx.conditional_format(cells[0], rule | {"multi_range": " ".join(cells)})

    def remarks(self) -> None:
        experiment, sheet = self.results.experiment, self.sheet
        sheet.section(self.say("results.remarks"))
        if experiment.simulated:
            sheet.note(self.say("results.simulated"))
        for left_out in experiment.excluded:
            key = "results.run_left_out" if left_out.tap is None else "results.reading_left_out"
            sheet.note(self.say(key, label=left_out.label, tap=left_out.tap))
        for code, message in self.results.digest():
            sheet.note(self.say("results.warning", code=code, message=message))
        key = "results.made_from" if experiment.checksum else "results.made"
        sheet.note(self.say(key, version=__version__, source=experiment.source, checksum=experiment.checksum))
