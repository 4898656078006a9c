"""The data sheet as CSV that Excel opens by double-click in the language's own locale."""

import csv
import io

from labreduce._locale import text
from labreduce._locale.numbers import DECIMAL_MARKS
from labreduce._workbook.book import legible
from labreduce._workbook.datasheet import decimals
from labreduce._workbook.form import Field, Form, Value


def _cell(value: Value, mark: str, places: int = 0) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        # Excel would run text that starts like a formula. A line break could start such a cell.
        words = " ".join(legible(value).split())
        return "'" * words.startswith(("=", "+", "-", "@")) + words
    return f"{value:.{places}f}".replace(".", mark)


def write_csv(form: Form, lang: str) -> bytes:
    """Return the facts that have a value, then the runs. Excel needs the byte-order mark to see UTF-8."""
    mark = DECIMAL_MARKS[lang]

    def facts(fields: list[Field]) -> list[list[str]]:
        given = [field for field in fields if field.values != (None,)]
        return [[field.label, _cell(field.values[0], mark, decimals(field.values))] for field in given]

    heads = [text(lang, f"workbook.labels.{name}") for name in ("run", "no_flow")]
    columns = [[*heads, *(_cell(label, mark) for label in form.labels)]]
    for field in form.columns:
        values = [field.zero, *field.values]
        places = decimals(values)
        if places == 3 and all(abs(value) >= 1 for value in values if isinstance(value, float)):
            places = 4  # a column like 1,835 could as well be in thousands
        columns.append([field.label, *(_cell(value, mark, places) for value in values)])
    table = [list(row) for row in zip(*columns, strict=True)]
    if not form.has_zeros:
        del table[1]

    blocks = [
        [[text(lang, "workbook.title")], *facts(form.details)],
        facts(form.bench),
        facts(form.uncertainties + form.options),
        table,
    ]
    rows = [row for block in blocks if block for row in [[], *block]][1:]
    output = io.StringIO()
    writer = csv.writer(output, delimiter=";" if mark == "," else ",")
    writer.writerows(row + [""] * (len(columns) - len(row)) for row in rows)
    return output.getvalue().encode("utf-8-sig")
