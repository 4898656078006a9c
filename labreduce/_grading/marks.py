"""What the instructor has typed into grades.xlsx, which grading again must keep."""

import io
import json
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labreduce._files import read_bytes
from labreduce._grading.rubric import Rubric
from labreduce._units import parse_numeral
from labreduce.errors import InputError, refusal

#: The first cell of the hidden sheet that says which column is which, and what we last wrote.
FORMAT_MARK = "labreduce-grades 1"

#: Others are like "auto 2a", "override 2a", "hand 2b" and, if the instructor added one, "own Late".
OVERRIDE, COMMENT, AS_READ = "override total", "comment", "as_read"


def is_the_instructors(key: str) -> bool:
    return key in (COMMENT, AS_READ) or key.startswith(("override ", "hand ", "own "))


@dataclass(frozen=True)
class Typed:
    """A cell's value. A formula comes with the address where it stood, and with its stored result."""

    value: Any = None
    formula: str = ""
    address: str = ""
    note: str = ""

    @property
    def number(self) -> float | None:
        if isinstance(self.value, str):
            numeral = parse_numeral(self.value)
            return numeral.value if numeral and not numeral.unit else None
        return float(self.value) if type(self.value) in (int, float) else None

    @property
    def is_filled(self) -> bool:
        return bool(self.formula) or self.value not in (None, "")


#: One submission's row, by column.
Marks = Mapping[str, Typed]


@dataclass
class Earlier:
    """An earlier grades.xlsx."""

    rows: dict[str, dict[str, Typed]] = field(default_factory=dict)  #: by submission
    columns: dict[str, str] = field(default_factory=dict)  #: the header of each
    sheets: dict[str, dict[tuple[int, int], Typed]] = field(
        default_factory=dict
    )  #: those the instructor added
    data: bytes = b""


def number_in(marks: Marks, key: str) -> float | None:
    return marks[key].number if key in marks else None


def total_of(points: Mapping[str, float], marks: Marks, rubric: Rubric) -> float | None:
    """Return what the total's formula gives: nothing while a question has neither points nor an override."""
    if (whole := number_in(marks, OVERRIDE)) is not None:
        return whole
    parts = [
        points.get(q) if (own := number_in(marks, f"override {q}")) is None else own for q in rubric.points
    ]
    if None in parts:
        return None
    return round(
        sum(filter(None, [*parts, *(number_in(marks, f"hand {item}") for item in rubric.by_hand)])), 6
    )


def _cells(sheet: Any, stored: Any) -> dict[tuple[int, int], Typed]:
    cells = {}
    for cell in list(sheet._cells.values()):  # only those that exist: a whole column may be formatted
        note = cell.comment.text if cell.comment else ""
        if cell.data_type == "f":
            typed = Typed(
                stored[cell.coordinate].value, getattr(cell.value, "text", cell.value), cell.coordinate, note
            )
        else:
            typed = Typed(cell.value, note=note)
        if typed.is_filled or note:
            cells[cell.row - 1, cell.column - 1] = typed
    return cells


def _column_keys(headers: Mapping[int, str], known: Mapping[str, str]) -> dict[int, str]:
    """Name each column by its header, wherever it has moved, or by its place if it was renamed."""
    by_header, in_order = {header: key for key, header in known.items()}, list(known)
    keys: dict[int, str] = {}
    for c, header in headers.items():
        renamed = (
            c < len(in_order) and known[in_order[c]] not in headers.values() and len(headers) >= len(known)
        )
        key = by_header.get(header) or (in_order[c] if renamed and header else f"own {header}")
        keys[c] = key if key not in keys.values() else f"own {header} {c + 1}"
    return keys


def _typed_over(row: dict[str, Typed], written: Mapping[str, float | None]) -> None:
    """Take a number typed over automatic points, or over the total, for an override."""
    for key, before in written.items():
        cell, target = row.get(key, Typed()), "override " + key.removeprefix("auto ")
        changed = cell.number is not None and (before is None or abs(cell.number - before) > 1e-6)
        if changed and not (key == "total" and cell.formula) and not row.get(target, Typed()).is_filled:
            row[target] = Typed(cell.number)


def _parse(data: bytes) -> Earlier:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book, stored = (load_workbook(io.BytesIO(data), data_only=only) for only in (False, True))
    sheets = {sheet.title: _cells(sheet, stored[sheet.title]) for sheet in book.worksheets}
    hidden = next(name for name, cells in sheets.items() if cells.get((0, 0), Typed()).value == FORMAT_MARK)
    del sheets[hidden]
    records = [json.loads(row[0]) for row in book[hidden].iter_rows(min_row=2, values_only=True) if row[0]]
    known, written = records[0], dict(records[1:])
    name, top = next(
        (n, r) for n, cells in sheets.items() for (r, _), c in sorted(cells.items()) if c.value == known["id"]
    )
    cells = sheets.pop(name)
    headers = {
        c: str(cells.get((top, c), Typed()).value or "") for c in sorted({c for r, c in cells if r >= top})
    }
    keys = _column_keys(headers, known)
    rows: dict[int, dict[str, Typed]] = {}
    for (r, c), cell in sorted(cells.items()):
        if r > top:
            rows.setdefault(r, {})[keys[c]] = cell
    earlier = Earlier({}, {keys[c]: header for c, header in headers.items()}, sheets, data)
    for r, row in rows.items():
        identifier = str(row.get("id", Typed()).value or f"({r + 1})")
        _typed_over(row, written.get(identifier, {}))
        earlier.rows[identifier if identifier not in earlier.rows else f"{identifier} ({r + 1})"] = row
    return earlier


def read_earlier(path: Path) -> Earlier:
    """Return an earlier grades.xlsx. One that cannot be read is refused, lest marks be lost."""
    if not path.exists():
        return Earlier()
    try:
        return _parse(read_bytes(path))
    except InputError:
        raise
    except Exception as error:  # openpyxl raises all sorts of things on a damaged file
        raise refusal("grading.sheet.unreadable", path=str(path)) from error
