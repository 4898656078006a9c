"""Excel workbooks (.xlsx, .xlsm), read by their stored values."""

import datetime as dt
import io
import re
import warnings
import zipfile
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from labreduce._intake.formats.limits import check_size
from labreduce._intake.grid import Broken, Grid, Value
from labreduce._units import is_unit

_LARGE_PART = 200_000
_EMPTY_CELL = re.compile(rb'<c r="[^>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^>]*(?:/>|></row>)')
_UNIT_IN_FORMAT = re.compile(r'[0#][\\ ]*"\s*([^"]{1,10})"$')
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(
    rb"<(?:\w+:)?c( [^>]*)>\s*<(?:\w+:)?f(?: [^>]*/>|/>|[ >][^<]*</[\w:]+>)\s*(<(?:\w+:)?v)?"
)


def _without_empty_rows(xml: bytes) -> bytes:
    """Drop the cells that are only formatted, of which a sheet may have millions."""
    last = max(xml.rfind(tag) for tag in (b"</v>", b"</is>", b"<f"))
    cut, end = xml.find(b"</row>", max(last, 0)), xml.rfind(b"</sheetData>")
    if 0 < cut < end:
        xml = xml[: cut + len(b"</row>")] + xml[end:]
    check_size(cells=xml.count(b"v>") // 2 + xml.count(b"</is>"))
    xml = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", xml))
    check_size(rows=xml.count(b"</row>"))
    return xml


def _trimmed(archive: zipfile.ZipFile, data: bytes) -> io.BytesIO:
    large = {
        m.filename for m in archive.infolist() if "/worksheets/" in m.filename and m.file_size > _LARGE_PART
    }
    if not large:
        return io.BytesIO(data)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(
                name, _without_empty_rows(archive.read(name)) if name in large else archive.read(name)
            )
    return packed


def _value(cell: Any, epoch: dt.datetime) -> Value:
    value = cell.value
    if cell.data_type == "e":
        return Broken("error", str(value))
    if isinstance(value, dt.time):
        return dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.datetime):
        # A stopwatch reading of 24 "hours" or more comes as a date just after the epoch.
        elapsed = value - max(epoch, dt.datetime(1899, 12, 31))
        return elapsed if elapsed.days < 10 else value.date()
    if cell.data_type == "n" and cell.number_format.endswith("%"):
        return f"{100 * value:.12g}%"
    shown = _UNIT_IN_FORMAT.search(cell.number_format) if cell.data_type == "n" else None
    return f"{value:.15g} {shown[1]}" if shown and is_unit(shown[1]) else value


def _grid(sheet: Any, xml: bytes, epoch: dt.datetime) -> Grid:
    grid = Grid(sheet.title)
    sheet.reset_dimensions()  # the stored size may be wrong
    for row in sheet.iter_rows():
        for cell in row:
            if cell.value is not None:
                grid.put(cell.row - 1, cell.column - 1, _value(cell, epoch))
    for attributes, stored in _FORMULA.findall(xml):
        reference = re.search(rb' r="([A-Z]+\d+)"', attributes)
        if reference and not (stored and b't="str"' in attributes):
            r, c = coordinate_to_tuple(reference[1].decode())
            grid.cells.setdefault((r - 1, c - 1), Broken("formula"))
    for span in _MERGE.findall(xml):
        left, top, right, bottom = range_boundaries(span.decode())
        grid.merges.append((top - 1, left - 1, bottom - 1, right - 1))
    return grid


def load(archive: zipfile.ZipFile, data: bytes) -> list[Grid]:
    packed = _trimmed(archive, data)
    with warnings.catch_warnings(), zipfile.ZipFile(packed) as parts:
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no readings
        book = load_workbook(packed, read_only=True, data_only=True, keep_links=False)
        # Read-only mode, which large sheets need, hides merges and formulas. The sheet's XML has both.
        return [_grid(sheet, parts.read(sheet._worksheet_path), book.epoch) for sheet in book.worksheets]
