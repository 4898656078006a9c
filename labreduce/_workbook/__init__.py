"""Spreadsheets that we write: the data sheet, blank or filled, and the export that calculates.

Each function returns a file's bytes, which are the same for the same arguments.
"""

from labreduce._experiment.model import Experiment
from labreduce._workbook.answers import write_answer_sheet
from labreduce._workbook.book import TEMPLATE_MARK, Book
from labreduce._workbook.datasheet import DataSheet
from labreduce._workbook.delimited import write_csv
from labreduce._workbook.form import blank_form, describe

__all__ = ["data_csv", "data_sheet", "template"]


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
