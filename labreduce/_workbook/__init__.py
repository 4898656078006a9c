"""Spreadsheets that we write: the data sheet, blank or filled, and the export that calculates.

Each function returns a file's bytes, which are the same for the same arguments.
"""

from labreduce._experiment.model import Experiment
from labreduce._experiment.results import Results
from labreduce._intake.marks import EXPORT_MARK, TEMPLATE_MARK, WORKING_MARK
from labreduce._workbook.answers import write_answer_sheet
from labreduce._workbook.book import Book, Sheet
from labreduce._workbook.calculator import Calculator
from labreduce._workbook.charts import WIDTHS, Charts
from labreduce._workbook.datasheet import DataSheet
from labreduce._workbook.delimited import write_csv
from labreduce._workbook.form import blank_form, describe
from labreduce._workbook.plotted import PlottedSheet
from labreduce._workbook.results import ResultSheet
from labreduce._workbook.working import WorkingSheet

__all__ = ["data_csv", "data_sheet", "export", "template"]


def template(lang: str, *, answers: bool = False) -> bytes:
    """Return the blank workbook, with a sheet for the group's own results if `answers` is set."""
    book, form = Book(lang), blank_form(lang)
    DataSheet(book, form, TEMPLATE_MARK, "blank")
    if answers:
        write_answer_sheet(book, form.labels)
    return book.close()


def data_sheet(experiment: Experiment, lang: str) -> bytes:
    """Return the template, shaped for `experiment` and filled with its readings."""
    book = Book(lang)
    DataSheet(book, describe(experiment, lang), TEMPLATE_MARK, "filled")
    return book.close()


def data_csv(experiment: Experiment, lang: str) -> bytes:
    """Return the readings of `experiment` as CSV."""
    return write_csv(describe(experiment, lang), lang)


def export(results: Results, lang: str) -> bytes:
    """Return `results.xlsx`: the readings, live formulas for the whole chain, and native charts."""
    book = Book(lang)
    data = DataSheet(book, describe(results.experiment, lang), EXPORT_MARK, "export")
    calculator = Calculator(book, data.places)
    ResultSheet(calculator, results, data.unchanged())
    charts = Sheet(book, "charts", book.say("charts.title"), WORKING_MARK, WIDTHS)
    charts.note(book.say("charts.intro"))
    WorkingSheet(calculator, results)
    Charts(calculator, charts, results, PlottedSheet(calculator, results))
    calculator.write()
    return book.close()
