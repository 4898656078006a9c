"""Excel 97-2003 workbooks (.xls)."""

import datetime as dt
import io
from typing import Any

import xlrd

from labreduce._intake.formats.limits import check_size
from labreduce._intake.grid import Broken, Grid, Value
from labreduce.errors import refusal


def _value(cell: Any, datemode: int) -> Value:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Broken("error", xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and cell.value < 10:
        return dt.timedelta(seconds=round(cell.value * 86400, 3))
    if cell.ctype == xlrd.XL_CELL_DATE and cell.value < 1e6:
        return xlrd.xldate_as_datetime(cell.value, datemode).date()
    return cell.value


def load(data: bytes) -> list[Grid]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise refusal("intake.file.protected") from None
        raise
    grids = []
    for sheet in book.sheets():
        grid = Grid(sheet.name, merges=[(r0, c0, r1 - 1, c1 - 1) for r0, r1, c0, c1 in sheet.merged_cells])
        for r in range(sheet.nrows):
            if any(value != "" for value in sheet.row_values(r)):
                for c, cell in enumerate(sheet.row(r)):
                    grid.put(r, c, _value(cell, book.datemode))
                check_size(cells=len(grid.cells))
        grids.append(grid)
    return grids
