"""grades.xlsx: a row per submission, with its points, the instructor's columns and a total by formula."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl.formula.translate import Translator, TranslatorError
from xlsxwriter.utility import xl_rowcol_to_cell

from labreduce._grading.collect import file_stem
from labreduce._grading.marks import (
    AS_READ,
    COMMENT,
    FORMAT_MARK,
    OVERRIDE,
    Earlier,
    Marks,
    Typed,
    is_the_instructors,
    total_of,
)
from labreduce._grading.outcome import Outcome, mistake_name
from labreduce._grading.rubric import Rubric
from labreduce._locale import text
from labreduce._workbook.book import ALERT, Book, legible

_WIDTHS = {
    "id": 28,
    "members": 30,
    "status": 15,
    COMMENT: 36,
    "mistakes": 36,
    "similar": 28,
    "notes": 60,
    "files": 60,
}
_MOST_SIMILAR = 20
_MOST_LINES = 12


def _headers(rubric: Rubric, earlier: Earlier, lang: str) -> dict[str, str]:
    def say(key: str, **values: Any) -> str:
        return text(lang, f"grading.sheet.{key}", **values)

    headers = {key: say(key) for key in ("id", "members", "status")} | {
        "total": say("total", most=rubric.max_total)
    }
    headers |= {f"auto {q}": say("auto", item=q, most=float(most)) for q, most in rubric.points.items()}
    headers |= {
        f"hand {item}": say("hand", item=item, most=float(most)) for item, most in rubric.by_hand.items()
    }
    headers |= {f"override {q}": say("override", item=q) for q in rubric.points} | {
        OVERRIDE: say("override_total")
    }
    headers |= {
        key: say(key) for key in (COMMENT, AS_READ, "mistakes", "similar", "notes", "files", "feedback")
    }
    for key, header in earlier.columns.items():
        if key.startswith("own "):
            headers[key] = header
        elif (
            key not in headers
            and is_the_instructors(key)
            and any(key in row for row in earlier.rows.values())
        ):
            headers[key] = say("dropped", item=key.removeprefix("hand "))
    return headers


def _texts(outcome: Outcome, lang: str) -> dict[str, str]:
    similar = outcome.similar_to[:_MOST_SIMILAR] + ["…"] * (len(outcome.similar_to) > _MOST_SIMILAR)
    return {
        "id": outcome.id,
        "members": "; ".join(outcome.members),
        "status": text(lang, f"grading.status.{outcome.status}"),
        "mistakes": "; ".join(mistake_name(name, lang) for name in outcome.mistakes),
        "similar": "; ".join(similar),
        "notes": " ".join(reason.render(lang) for reason in outcome.reasons),
        "files": "; ".join(outcome.files),
    }


def _height(texts: Mapping[str, str]) -> float:
    """Return the height at which a row shows its wrapped text, which not every program works out."""
    counts = (
        sum(len(textwrap.wrap(line, width - 3)) for line in texts.get(key, "")[:2000].splitlines())
        for key, width in _WIDTHS.items()
    )
    return 4 + 15 * min(max(1, *counts), _MOST_LINES)


class _Writer:
    def __init__(self, rubric: Rubric, earlier: Earlier, lang: str) -> None:
        self.rubric, self.lang, self.book = rubric, lang, Book(lang)
        self.headers = _headers(rubric, earlier, lang)
        self.columns = {key: c for c, key in enumerate(self.headers)}
        self.sheet = self.book.xlsx.add_worksheet(text(lang, "grading.sheet.name"))
        self.written: list[Any] = [self.headers]
        self.looks = {key: self._look(key) for key in self.headers}

    def _look(self, key: str) -> Any:
        if key in _WIDTHS or key.startswith("own "):
            return self.book.style(
                "input" if is_the_instructors(key) else "result", align="left", text_wrap=True
            )
        style = "input" if is_the_instructors(key) else "stub" if key == "total" else "result"
        return self.book.style(style, num_format="0.00", align="center", indent=0, bold=key == "total")

    def put(self, sheet: Any, row: int, column: int, cell: Typed, look: Any = None) -> None:
        """Write a cell. Only what was a formula before is one now."""
        if cell.note:
            sheet.write_comment(row, column, legible(cell.note))
        if cell.formula:
            try:
                formula = Translator(cell.formula, cell.address).translate_formula(
                    xl_rowcol_to_cell(row, column)
                )
            except TranslatorError:
                formula = cell.formula
            sheet.write_formula(row, column, formula, look, "" if cell.value is None else cell.value)
        elif isinstance(cell.value, str) and cell.value.startswith("<r>"):  # XlsxWriter would take it for XML
            sheet.write_rich_string(
                row, column, "<", "r", legible(cell.value[2:32767]), *filter(None, [look])
            )
        elif isinstance(cell.value, str) and cell.value:
            sheet.write_string(row, column, legible(cell.value[:32767]), look)
        elif hasattr(cell.value, "year"):
            sheet.write_datetime(row, column, cell.value, self.book.style("label", num_format=14))
        else:
            sheet.write(row, column, cell.value, look)

    def total_formula(self, row: int) -> str:
        def at(key: str) -> str:
            return xl_rowcol_to_cell(row, self.columns[key])

        questions = [(at(f"override {q}"), at(f"auto {q}")) for q in self.rubric.points]
        ready = ",".join(f"COUNT({own},{auto})>0" for own, auto in questions)
        parts = [f"IF(ISNUMBER({own}),{own},{auto})" for own, auto in questions]
        parts += [at(f"hand {item}") for item in self.rubric.by_hand]
        return f'=IF(ISNUMBER({at(OVERRIDE)}),{at(OVERRIDE)},IF(AND({ready}),SUM({",".join(parts)}),""))'

    def row(self, r: int, texts: Mapping[str, str], points: Mapping[str, float], marks: Marks) -> None:
        total = total_of(points, marks, self.rubric)
        numbers = {f"auto {q}": points.get(q) for q in self.rubric.points} | {"total": total}
        self.written.append([texts["id"], numbers])
        shown = {key: str(cell.value or "") for key, cell in marks.items() if is_the_instructors(key)}
        self.sheet.set_row(r, _height({**texts, **shown}))
        for key, c in self.columns.items():
            kept = marks.get(key, Typed())
            if key == "total":
                kept = Typed(total, self.total_formula(r), xl_rowcol_to_cell(r, c), kept.note)
                self.sheet.write_formula(r, c, kept.formula, self.looks[key], "" if total is None else total)
                if kept.note:
                    self.sheet.write_comment(r, c, legible(kept.note))
                continue
            if not is_the_instructors(key):
                kept = Typed(numbers.get(key, texts.get(key)), note=kept.note)
            elif key.startswith(("hand ", "override ")) and kept.number is not None and not kept.formula:
                kept = Typed(kept.number, note=kept.note)  # "0,5" typed as text would not be added up
            self.put(self.sheet, r, c, kept, self.looks[key])

    def finish(self, rows: int, own_sheets: Mapping[str, Mapping[tuple[int, int], Typed]]) -> bytes:
        sheet, status = self.sheet, self.columns["status"]
        for key, c in self.columns.items():
            sheet.set_column(c, c, _WIDTHS.get(key, 13))
            self.put(sheet, 0, c, Typed(self.headers[key]), self.book.style("header"))
        sheet.set_row(0, 48)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, rows, len(self.columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        graded = {"type": "cell", "criteria": "!=", "value": f'"{text(self.lang, "grading.status.graded")}"'}
        sheet.conditional_format(
            1,
            status,
            rows,
            status,
            graded | {"format": self.book.xlsx.add_format({"bold": True, "font_color": ALERT})},
        )
        for name, cells in own_sheets.items():
            own = self.book.xlsx.add_worksheet(
                name if name.casefold() not in (sheet.name.casefold(), "labreduce") else f"{name} (2)"
            )
            for (r, c), cell in cells.items():
                self.put(own, r, c, cell)
        hidden = self.book.xlsx.add_worksheet("labreduce")
        for r, line in enumerate([FORMAT_MARK, *map(json.dumps, self.written)]):
            hidden.write_string(r, 0, line)
        hidden.hide()
        return self.book.close()


def absent_rows(outcomes: Sequence[Outcome], earlier: Earlier) -> dict[str, Marks]:
    """Return the rows that the instructor wrote in, and whose submissions are not in this batch."""
    present = {outcome.id for outcome in outcomes}
    return {
        identifier: row
        for identifier, row in earlier.rows.items()
        if identifier not in present
        and any(is_the_instructors(key) or cell.note for key, cell in row.items())
    }


def grades_workbook(outcomes: Sequence[Outcome], rubric: Rubric, earlier: Earlier, lang: str) -> bytes:
    """Return the workbook, with all that the instructor had typed into `earlier`."""
    writer, absent = _Writer(rubric, earlier, lang), absent_rows(outcomes, earlier)
    link = writer.book.style("result", align="center", indent=0, underline=1, font_color="#0563C1")
    for r, outcome in enumerate(outcomes, 1):
        writer.row(r, _texts(outcome, lang), outcome.points, earlier.rows.get(outcome.id, {}))
        page = f"external:feedback/{file_stem(outcome.id)}.html"
        writer.sheet.write_url(r, writer.columns["feedback"], page, link, text(lang, "grading.sheet.open"))
    for r, (identifier, row) in enumerate(absent.items(), len(outcomes) + 1):
        texts = {key: str(cell.value or "") for key, cell in row.items()}
        points = {q: n for q in rubric.points if (n := row.get(f"auto {q}", Typed()).number) is not None}
        writer.row(r, texts | {"id": identifier, "status": text(lang, "grading.status.absent")}, points, row)
    return writer.finish(len(outcomes) + len(absent), earlier.sheets)
