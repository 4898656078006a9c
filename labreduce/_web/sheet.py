"""What a visitor has typed, and the grid or workbook that it becomes.

A cell's key is its field's name, or in the table of runs "<row>:<name>". Rows count from 0, and
the no-flow row is "zero".
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from labreduce._experiment.model import MAX_RUNS, Experiment
from labreduce._intake.grid import Grid
from labreduce._intake.marks import TEMPLATE_MARK
from labreduce._locale import text
from labreduce._locale.numbers import DECIMAL_MARKS
from labreduce._web.shape import Shape
from labreduce._workbook.book import Book
from labreduce._workbook.datasheet import DataSheet, decimals
from labreduce._workbook.form import Field, Form, Value, describe

FORMAT_VERSION = 1  #: of what the browser stores
GRID_NAME = "§"
_LONGEST_CELL = 2000
_WORDS = ("text", "switch")


def row_of(key: str) -> int | None:
    """Return the row of the run that a cell belongs to."""
    row = key.partition(":")[0]
    return int(row) if row.isdigit() else None


def _texts(cells: Any) -> dict[str, str]:
    return {name: typed.strip()[:_LONGEST_CELL] for name, typed in cells.items() if typed.strip()}


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """Cells hold text as it was typed. `mark` is the decimal mark of the language that it was begun in."""

    lang: str
    mark: str
    shape: Shape
    facts: dict[str, str]
    rows: list[dict[str, str]]  #: each may have a "label"
    zero: dict[str, str]
    remarks: Sequence[tuple[str, str]] = ()  #: the level and words of what was said when its file was opened

    @classmethod
    def from_json(cls, data: Any, lang: str) -> "Sheet":
        """Return the sheet that the browser sent. Anything else raises ValueError."""
        try:
            if (
                data["version"] != FORMAT_VERSION
                or data["mark"] not in (",", ".")
                or len(data["rows"]) > MAX_RUNS
            ):
                raise ValueError("not a sheet")
            facts, zero, *rows = (_texts(cells) for cells in (data["facts"], data["zero"], *data["rows"]))
            remarks = [(str(level), str(words)) for level, words in data.get("remarks", ())]
            sheet = cls(
                lang=lang,
                mark=data["mark"],
                shape=Shape(**data["shape"]),
                facts=facts,
                rows=rows,
                zero=zero,
                remarks=remarks,
            )
            _ = sheet.form
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError("not a sheet") from error
        return sheet

    @classmethod
    def blank(cls, lang: str) -> "Sheet":
        return cls(lang=lang, mark=DECIMAL_MARKS[lang], shape=Shape(), facts={}, rows=[], zero={})

    @classmethod
    def of(cls, experiment: Experiment, lang: str, remarks: Sequence[tuple[str, str]] = ()) -> "Sheet":
        """Return `experiment` as if it had been typed."""
        shape, mark = Shape.of(experiment), DECIMAL_MARKS[lang]
        form = shape.in_own_units(describe(experiment, lang))

        def typed(field: Field) -> list[str]:
            values = [field.zero, *field.values]
            places = decimals(values)
            return [f"{x:.{places}f}".replace(".", mark) if isinstance(x, float) else x or "" for x in values]

        names = ["label", *(column.name for column in form.columns)]
        table = zip(["", *form.labels], *map(typed, form.columns), strict=True)
        zero, *rows = (_texts(dict(zip(names, row, strict=True))) for row in table)
        facts = _texts({field.name: typed(field)[1] for field in fact_fields(form)})
        return cls(lang=lang, mark=mark, shape=shape, facts=facts, rows=rows, zero=zero, remarks=remarks)

    def to_json(self) -> dict[str, Any]:
        cells = {"facts": self.facts, "rows": self.rows, "zero": self.zero, "remarks": self.remarks}
        return {"version": FORMAT_VERSION, "mark": self.mark, "shape": asdict(self.shape)} | cells

    @cached_property
    def form(self) -> Form:
        return self.shape.blank_form(self.lang)

    def label(self, row: int) -> str:
        return self.rows[row].get("label") or str(row + 1)

    def started(self) -> list[int]:
        """Return the rows with anything typed in them."""
        return [r for r, row in enumerate(self.rows) if any(c.name in row for c in self.form.columns)]

    @cached_property
    def _fields(self) -> dict[str, Field]:
        return {field.name: field for field in (*fact_fields(self.form), *self.form.columns)}

    def numbers(self) -> Iterator[tuple[str, str]]:
        """Yield the key and the text of each cell on show that should hold a number."""
        zero = self.zero if self.shape.zeros else {}
        for row, cells in (
            ("", self.facts),
            ("zero:", zero),
            *((f"{r}:", c) for r, c in enumerate(self.rows)),
        ):
            for name, typed in cells.items():
                if name in self._fields and self._fields[name].kind not in _WORDS:
                    yield row + name, typed

    def names(self, keys: Sequence[str]) -> list[str]:
        """Return the label of each cell's field, without its unit."""
        return [self._fields[key.rpartition(":")[2]].label.partition(" (")[0] for key in keys]

    def whereabouts(self, key: str) -> str:
        """Return a cell's place in words."""
        row, (name,) = row_of(key), self.names([key])
        if row is not None:
            return f"{text(self.lang, 'serve.script.run')} {self.label(row)}, {name}"
        return f"{text(self.lang, 'workbook.labels.no_flow')}, {name}" if ":" in key else name

    def _value(self, typed: str | None, field: Field) -> Value:
        # As in a spreadsheet, the sheet's own decimal mark is beyond doubt. The reader judges all else.
        is_number = (
            typed and field.kind not in _WORDS and re.fullmatch(rf"-?\d{{1,15}}([{self.mark}]\d+)?", typed)
        )
        return float(typed.replace(",", ".")) if typed and is_number else typed

    def filled(self, rows: Sequence[int]) -> Form:
        """Return the form with what was typed, and only `rows` of its table."""

        def facts(fields: list[Field]) -> list[Field]:
            given = self.facts | {"simulated": text(self.lang, "workbook.yes")}
            return [replace(field, values=(self._value(given.get(field.name), field),)) for field in fields]

        def column(field: Field) -> Field:
            zeroed = self.shape.zeros and field.name.startswith("reading")
            values = tuple(self._value(self.rows[r].get(field.name), field) for r in rows)
            return replace(
                field, values=values, zero=self._value(self.zero.get(field.name), field) if zeroed else None
            )

        return Form(
            details=facts(self.form.details),
            bench=facts(self.form.bench),
            labels=[self.label(r) for r in rows],
            columns=[column(field) for field in self.form.columns],
            uncertainties=facts(self.form.uncertainties),
            options=facts(self.form.options),
        )

    def grid(self, rows: Sequence[int], name: str = GRID_NAME) -> tuple[Grid, dict[str, str]]:
        """Return a grid of the facts and of `rows`, and the key of the cell at each of its places."""
        form = self.filled(rows)
        given = [field for field in fact_fields(form) if field.values != (None,)]
        lines: list[list[Value]] = [[field.label, *field.values] for field in given]
        keys = {(r, c): field.name for r, field in enumerate(given) for c in (0, 1)}
        table: list[tuple[object, str, list[Value]]] = [
            (row, self.label(row), [column.values[k] for column in form.columns])
            for k, row in enumerate(rows)
        ]
        if form.has_zeros:
            table.insert(
                0, ("zero", text(self.lang, "workbook.labels.no_flow"), [c.zero for c in form.columns])
            )
        if rows:
            lines += [[], [], [text(self.lang, "workbook.labels.run"), *(c.label for c in form.columns)]]
            keys |= {
                (len(lines) - 1, c): f"{rows[0]}:{column.name}" for c, column in enumerate(form.columns, 1)
            }
            for row, label, values in table:
                keys |= {(len(lines), c): f"{row}:{column.name}" for c, column in enumerate(form.columns, 1)}
                lines.append([label, *values])
        grid = Grid.from_rows(name, lines)
        return grid, {grid.place(*where): key for where, key in keys.items()}

    def workbook(self, rows: Sequence[int]) -> bytes:
        """Return the filled template, which the command line reads."""
        book = Book(self.lang)
        DataSheet(book, self.filled(rows), TEMPLATE_MARK, "filled")
        return book.close()


def fact_fields(form: Form) -> list[Field]:
    return [*form.details, *form.bench, *form.uncertainties, *form.options]
