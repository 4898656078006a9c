"""The files that the page hands over."""

import hashlib
from dataclasses import replace

from labreduce._experiment.reduction import reduce
from labreduce._intake import read_grids
from labreduce._intake.formats import load_grids
from labreduce._locale import Message, text
from labreduce._web.review import review_sheet
from labreduce._web.sheet import Sheet
from labreduce.errors import refusal

_OFFICE = "application/vnd.openxmlformats-officedocument"
#: The media type of each download.
KINDS = {
    "pdf": "application/pdf",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "html": "text/html",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    "data": f"{_OFFICE}.spreadsheetml.sheet",
}


def download(sheet: Sheet, kind: str) -> tuple[str, bytes]:
    """Return a file's name and content.

    The "data" are the runs that have results, or all that was typed while none has. The others
    are made from that very file, as the command line would make them.
    """
    used = review_sheet(sheet).used
    name = text(sheet.lang, "serve.data_name")
    if kind == "data":
        rows = used or sheet.started()
        return name, sheet.workbook(rows) if rows else replace(sheet, rows=[{}] * 6).workbook(range(6))
    if not used:
        raise refusal("serve.nothing_yet")
    from labreduce._report import render

    data = sheet.workbook(used)
    experiment = read_grids(load_grids(data, name), source=name)
    notes = (*(Message("serve.verbatim", words=words) for _, words in sheet.remarks), *experiment.notes)
    results = reduce(replace(experiment, checksum=hashlib.sha256(data).hexdigest(), notes=notes))
    return "results.xlsx" if kind == "xlsx" else f"report.{kind}", render(results, kind, lang=sheet.lang)
