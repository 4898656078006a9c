"""Fitting a table to an A4 page, for the formats that have pages."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from labreduce._report.document import Table
from labreduce._report.markup import NBSP, spans

TEXT_WIDTH = 470.0  #: points between the margins
SIZES = (9.5, 9.0, 8.5, 8.0)  #: of a table's type, in points

_HEIGHT = 650.0  # left for the rows by the caption, the header and a note
_SHARED_HEIGHT = 580.0  # if the section's heading and opening are to stand above them too
_LEAST_GUTTER, _MOST_GUTTER = 7.0, 30.0
_EMS = dict.fromkeys(f" {NBSP}.,;:′ijlftrI()[]/·", 0.28) | dict.fromkeys("mwMW%—", 0.8)


@dataclass(frozen=True)
class Fit:
    """A table's layout, in points."""

    size: float
    pitch: float  #: from one row to the next
    gutter: float
    widths: list[float]  #: each with its gutter
    breakable: bool  #: it is too tall for one page


def _ems(cell: str, names: Mapping[str, str]) -> float:
    return sum(
        (0.72 if span.shift else 1) * _EMS.get(letter, 0.66 if letter.isupper() else 0.475)
        for span in spans(cell, names)
        for letter in span.text
    )


def pitch(size: float) -> float:
    return 2.2 * size - 7.6


def fit(table: Table, names: Mapping[str, str], breadth: float = 1.0) -> Fit:
    """Return the largest type in which `table` fits. `breadth` is the typeface's, against Libertinus."""
    rows = [
        [breadth * _ems(cell, names) for cell in row] for row in (table.header, *table.rows, *table.footer)
    ]
    needs = [max(column) for column in zip(*rows, strict=True)]
    room = TEXT_WIDTH - _LEAST_GUTTER * len(needs)
    fitting = (s for s in SIZES if s * sum(needs) <= room and pitch(s) * (len(rows) - 1) <= _HEIGHT)
    size = next(fitting, SIZES[-1])
    while size * sum(needs) > room and max(needs) > 4:  # the widest column gives way, and its text wraps
        needs[needs.index(max(needs))] *= 0.95
    gutter = min(_MOST_GUTTER, (TEXT_WIDTH - size * sum(needs)) / len(needs))
    lines = sum(
        max(
            math.ceil(1.3 * width / need) if width > need else 1
            for width, need in zip(row, needs, strict=True)
        )
        for row in rows[1:]
    )
    breakable = lines * pitch(size) > _HEIGHT
    tight = pitch(size) if breakable else max(1.15 * size, _SHARED_HEIGHT / max(lines, 1))
    return Fit(size, min(pitch(size), tight), gutter, [size * need + gutter for need in needs], breakable)
