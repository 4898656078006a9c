"""LibreOffice spreadsheets (.ods).

The XML is read directly, because the libraries for this format give a blank for an error cell.
"""

import datetime as dt
import re
import zipfile
from xml.etree import ElementTree

from labreduce._intake.formats.limits import check_size
from labreduce._intake.grid import Broken, Grid, Value
from labreduce.errors import refusal

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("office", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def _text(element: ElementTree.Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _value(cell: ElementTree.Element) -> Value | None:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    shown = "\n".join(map(_text, paragraphs))
    if cell.get(f"{_CALC}value-type") == "error":
        return Broken("error", shown)
    if kind in ("float", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "percentage":
        return f"{100 * float(cell.attrib[f'{_OFFICE}value']):.12g}%"
    if kind == "date":
        return dt.date.fromisoformat(cell.attrib[f"{_OFFICE}date-value"][:10])
    if kind == "time" and (parts := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
        return dt.timedelta(days, round(seconds, 3), hours=hours, minutes=minutes)
    if kind is None and not paragraphs and cell.get(f"{_TABLE}formula"):
        return Broken("formula")
    return shown or None


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _add_row(grid: Grid, row: ElementTree.Element, top: int) -> None:
    left, height = 0, _count(row, "rows-repeated")
    for cell in row:
        width = _count(cell, "columns-repeated")
        if (value := _value(cell)) is not None:
            check_size(cells=len(grid.cells) + width * height)
            for n in range(width * height):
                grid.put(top + n // width, left + n % width, value)
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                grid.merges.append((top, left, top + down - 1, left + across - 1))
        left += width


def load(archive: zipfile.ZipFile) -> list[Grid]:
    if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in archive.read(
        "META-INF/manifest.xml"
    ):
        raise refusal("intake.file.protected")
    grids, grid, top = [], Grid(""), 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                _add_row(grid, element, top)
                top += _count(element, "rows-repeated")
                element.clear()
            elif element.tag == f"{_TABLE}table":
                grid.name = element.get(f"{_TABLE}name", "")
                grids.append(grid)
                grid, top = Grid(""), 0
    return grids
