"""The paragraphs, tables and pictures of a PDF.

Word processors and TeX write a table cell by cell, so the order of the characters tells which lines
share a cell. Rules are never looked at, and a table reads the same with or without them.
"""

import io
import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import pdfplumber
from pdfminer.layout import LTChar, LTFigure, LTImage

from labreduce._intake.documents.blocks import Block, Picture, from_symbol_font, raised
from labreduce._intake.documents.columns import Box, Row, blocks_of
from labreduce.errors import refusal

MAX_PAGES = 100
_PICTURE_WIDTH = 140  # points, which is 5 cm
_MARGIN = 0.1  # of the page's height, where running heads and page numbers stand
_ACCENTS = {"´": "\u0301", "˜": "\u0303", "ˆ": "\u0302", "¸": "\u0327"}

logging.getLogger("pdfminer").addHandler(logging.NullHandler())  # it remarks on fonts and colours


def _items(container: Any) -> Iterator[Any]:
    for item in container:
        yield from _items(item) if isinstance(item, LTFigure) else [item]


def _in_reading_order(items: Iterable[Any]) -> list[Any]:
    """Return the pictures and the upright characters. Those from a fallback font come after their line."""
    stretches: list[list[Any]] = []
    lead = None
    for item in items:
        if isinstance(item, LTImage) and item.width >= _PICTURE_WIDTH:
            stretches.append([item])
            lead = None
        elif isinstance(item, LTChar) and abs(item.matrix[1]) <= 0.1 * abs(item.matrix[0]):
            if lead is None or abs(item.matrix[5] - lead.matrix[5]) > 0.5 * max(item.size, lead.size):
                stretches.append([])
                lead = item
            lead = max(item, lead, key=lambda char: char.size)
            stretches[-1].append(item)
    return [item for stretch in stretches for item in sorted(stretch, key=lambda item: item.x0)]


def _continues(box: Box, char: LTChar, baseline: float, has_spaces: bool) -> bool:
    """Say whether `char` goes on the same line of the same cell."""
    size, gap = max(box.size, char.size), char.x0 - box.right
    if abs(baseline - box.baseline) > 0.62 * size or char.x0 < box.right - 1.2 * size:
        return False
    if box.text.endswith(" "):
        return gap < 0.95 * size or box.text.endswith(("± ", "= "))
    between_digits = has_spaces and box.text[-1].isdigit() and char.get_text() in "0123456789-−"
    return gap < (0.2 if between_digits and char.size >= box.size else 0.47) * size


def _lines(page: Any) -> Iterator[Box]:
    """Yield each stretch of text that is on one line and in one cell, and each picture as an empty box."""
    items, height = _in_reading_order(_items(page)), page.height
    has_spaces = any(isinstance(item, LTChar) and item.get_text() == " " for item in items)
    box: Box | None = None
    for item in items:
        if isinstance(item, LTImage):
            yield from [box] if box else []
            box = None
            yield Box("", item.x0, item.x1, height - item.y1, height - item.y0, 0.0, 0.0)
            continue
        letter, baseline = from_symbol_font(item.get_text()), height - item.matrix[5]
        if not letter.strip():
            if box and not box.text.endswith(" "):
                box.text += " "
        elif box and _continues(box, item, baseline, has_spaces):
            if item.size < 0.9 * box.size and box.baseline - baseline > 0.15 * box.size:
                letter = raised(letter)
            spaced = item.x0 - box.right > 0.2 * box.size and not box.text.endswith(" ")
            box.text += " " * spaced + letter
            box.right = max(box.right, item.x1)
        else:
            yield from [box] if box else []
            box = Box(
                letter,
                item.x0,
                item.x1,
                baseline - 0.8 * item.size,
                baseline + 0.2 * item.size,
                baseline,
                item.size,
            )
    yield from [box] if box else []


def _composed(box: Box) -> Box:
    """Put together the accents that TeX sets apart, and its mathematical italics."""
    text = re.sub(r"([´˜ˆ¸]) ?([a-zı])", lambda m: m[2].replace("ı", "i") + _ACCENTS[m[1]], box.text)
    text = re.sub(
        "[\U0001d400-\U0001d7ffℎ\ufb00-\ufb06]", lambda m: unicodedata.normalize("NFKC", m[0]), text
    )
    box.text = unicodedata.normalize("NFC", text)
    return box


def _rows(lines: list[Box]) -> list[Row]:
    """Stack lines into cells, and put cells side by side into rows."""
    rows: list[Row] = []
    for line in lines:
        row = rows[-1] if rows and line.text and rows[-1][-1][-1].text else []
        last = row[-1][-1] if row else None
        edge = max(box.right for box in row[-2]) if len(row) > 1 else -1e9
        if last and line.left >= max(box.right for box in row[-1]) - 1 and _is_beside(line, row):
            row.append([line])
        elif (
            last
            and line.left >= edge
            and line.overlap(last) > -line.size
            and 0 < line.baseline - last.baseline < 1.6 * last.size
        ):
            row[-1].append(line)
        else:
            rows.append([[line]])
    return [part for row in rows for part in _peeled(row)]


def _is_beside(line: Box, row: Row) -> bool:
    boxes = [box for cell in row for box in cell]
    tall = len(row) > 1 and line.top < max(box.bottom for box in boxes)  # the last line of a deeper row
    return (tall or line.top < row[-1][-1].bottom) and line.bottom > min(
        box.top for box in boxes
    ) - 4 * line.size


def _peeled(row: Row) -> list[Row]:
    """Take off the first cell the lines that are over the whole row, such as a caption."""
    if len(row) == 1:
        return [row]
    top = min(cell[0].top for cell in row[1:])
    over = [box for box in row[0][:-1] if box.bottom < top + 0.1 * box.size]
    return [[over], [row[0][len(over) :], *row[1:]]] if over else [row]


def _without_running_heads(pages: list[tuple[float, list[Box]]]) -> list[list[Box]]:
    def mark(box: Box, height: float) -> tuple[str, int] | None:
        in_margin = box.bottom < _MARGIN * height or box.top > (1 - _MARGIN) * height
        return (re.sub(r"\d+", "0", box.text.strip()), round(box.top / 3)) if in_margin else None

    seen = Counter(m for height, boxes in pages for m in {mark(box, height) for box in boxes} if m)
    kept = []
    for height, boxes in pages:
        crowd = Counter(round(box.top / 3) for box in boxes)
        marks = (mark(box, height) for box in boxes)
        kept.append(
            [
                box
                for box, m in zip(boxes, marks, strict=True)
                if not (
                    m
                    and (crowd[m[1]] == 1 or not re.search(r"0[.,]0|^0$", m[0]))
                    and crowd[m[1]] <= 3
                    and (seen[m] > 1 or m[0] == "0")
                )
            ]
        )
    return kept


def read_blocks(data: bytes) -> list[Block]:
    pages = []
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        if len(pdf.pages) > MAX_PAGES:
            raise refusal("grading.files.too_many_pages", limit=MAX_PAGES)
        for page in pdf.pages:
            pages.append((page.layout.height, [_composed(line) for line in _lines(page.layout)]))
            page.close()
    if not any(box.text for _, boxes in pages for box in boxes):
        return [Picture()]
    return blocks_of([_rows(lines) for lines in _without_running_heads(pages)])
