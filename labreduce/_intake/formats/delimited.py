"""Delimited text, with whichever separator makes the most numbers of it."""

import csv
import io
import re
from itertools import pairwise

from labreduce._files import decode
from labreduce._intake.formats.limits import check_size
from labreduce._intake.grid import Grid
from labreduce.errors import refusal

_NUMBER = re.compile(r"\s*[-−+]?[\d.,:]*\d(?:[eE][-+]?\d+)?\s*(?:[^\W\d]|[°/ ])*")
_WIDE_SPACES, _SPACES = r" {2,}", r" +(?![(\[])"
_GUARD = re.compile(r"^'(?=[=+\-@])")  # keeps a spreadsheet from taking text for a formula
_SAMPLE_LINES = 300


def _split(text: str, separator: str) -> list[list[str]]:
    if len(separator) > 1:
        return [re.split(separator, line.strip()) for line in text.split("\n")]
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # a stray quote, such as an inch mark, must not swallow the lines after it
        return [next(csv.reader([line[:100_000]], delimiter=separator), []) for line in text.split("\n")]


def _merit(text: str, separator: str) -> int:
    rows = _split(text, separator)
    numbers = [sum(bool(_NUMBER.fullmatch(cell[:60])) for cell in row) for row in rows]
    if len(separator) > 1:  # spaces cannot mark a blank cell, so the rows of a table must be equally long
        for (above, row), count in zip(pairwise(rows), numbers[1:], strict=True):
            if count > 2 and above != [""] and len(above) != len(row):
                return -1
    return sum(count for row, count in zip(rows, numbers, strict=True) if len(row) > 1)


def load(data: bytes) -> Grid:
    text = decode(data).replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    start = text[:2000].lstrip()
    unprintable = sum(c == "\ufffd" or (c < " " and c not in "\n\t") for c in start)
    if (
        start.lower().startswith(("%pdf", "<?xml", "<html", "<!doctype", "{\\rtf"))
        or unprintable > len(start) / 20
    ):
        raise refusal("intake.file.not_a_sheet")
    # Excel writes a line of bare separators for every row that is only formatted.
    text = text.rstrip(",;\t \n")
    check_size(rows=text.count("\n"))
    if hint := re.match(r'"?sep=(.)"?\n', text):
        separator, text = hint[1], text[hint.end() :]
    else:
        sample = "\n".join(text[:100_000].split("\n")[:_SAMPLE_LINES])
        separator = max((";", "\t", ",", "|"), key=lambda s: _merit(sample, s))
        if not any(s in sample for s in ";\t|"):
            separator = max((separator, _WIDE_SPACES, _SPACES), key=lambda s: _merit(sample, s))
    check_size(cells=text.count(separator[0]) // 10)
    grid = Grid.from_rows("", ((_GUARD.sub("", cell) for cell in row) for row in _split(text, separator)))
    check_size(cells=len(grid.cells))
    grid.comma_separated = separator == ","
    return grid
