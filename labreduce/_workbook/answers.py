"""The labels of the answers that are graded, and the template's blank sheet for them."""

from dataclasses import dataclass

from labreduce._intake.marks import ANSWERS_MARK
from labreduce._workbook.book import Book, Sheet
from labreduce._workbook.datasheet import run_label


@dataclass(frozen=True)
class Answer:
    """A column of answers. `field` is its name in the results, and `name` its name in formulas."""

    question: str
    field: str
    name: str
    symbol: str
    unit: str = ""
    scale: float = 1.0
    pipe: int | None = None

    def label(self, pattern: str = "{}") -> str:
        return pattern.format(self.symbol) + f" ({self.unit})" * bool(self.unit)


WATER = (Answer("1", "density", "rho", "ρ", "kg/m³"), Answer("1", "viscosity", "mu", "μ", "Pa·s"))


def run_answers(suffixes: list[str], singularity: bool) -> list[Answer]:
    """Return the columns of questions 2a, 2c and 4."""

    def each_pipe(question: str, field: str, name: str, symbol: str, unit: str = "") -> list[Answer]:
        return [
            Answer(question, field, f"{name}{p}", (symbol + suffix).strip(), unit, pipe=p)
            for p, suffix in enumerate(suffixes)
        ]

    return [
        Answer("2a", "flow_rate", "Q", "Q", "L/s", 1e-3),
        *each_pipe("2a", "velocity", "V", "V", "m/s"),
        *each_pipe("2a", "reynolds", "Re", "Re"),
        *each_pipe("2c", "head_loss_gradient", "hL", "h'L", "m/m"),
        *each_pipe("2c", "friction_factor", "f", "f"),
        *[Answer("2c", "head_loss", "hs", "hs", "m"), Answer("2c", "loss_coefficient", "Ks", "Ks")]
        * singularity,
        *each_pipe("4", "relative_roughness", "eD", "ε/D "),
    ]


def write_answer_sheet(book: Book, labels: list[str]) -> None:
    """Add a sheet for the group's own answers."""
    answers = run_answers(["1", "2"], singularity=True)
    sheet = Sheet(book, "results", book.say("answers.title"), ANSWERS_MARK, [15.0] + [11.5] * len(answers))
    sheet.xlsx.set_landscape()
    sheet.note(book.say("answers.intro"))
    sheet.section(book.say("questions.1"))
    for answer in WATER:
        sheet.xlsx.set_row(sheet.row, 21)
        sheet.put(sheet.row, 0, answer.label(), "label")
        sheet.put(sheet.row, 1, None, "input")
        sheet.row += 1
    sheet.section(book.say("answers.runs"))
    sheet.header([book.say("labels.run"), *(answer.label() for answer in answers)])
    for n, label in enumerate([*labels, book.say("labels.mean"), book.say("labels.std")]):
        sheet.xlsx.set_row(sheet.row, 21)
        sheet.put(sheet.row, 0, run_label(label), "stub")
        for column, answer in enumerate(answers, 1):
            sheet.put(
                sheet.row, column, None, "input" if n < len(labels) or answer.question == "4" else "stub"
            )
        sheet.row += 1
    sheet.note(book.say("answers.key"))
    sheet.fit_one_page()
