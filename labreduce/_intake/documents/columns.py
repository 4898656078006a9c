"""From the rows of cells on a PDF's pages to paragraphs, and to tables with their columns."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, product
from statistics import median

from labreduce._intake.answers import pipe_in
from labreduce._intake.documents.blocks import CAPTION, Block, Picture, TableBlock, has_numbers, header_of
from labreduce._intake.search.labels import Fit, parse_label
from labreduce._units import parse_numeral

_MOST_LINES = 7  # of a label
_SHORT = 30  # characters; a longer line with nothing beside it is not a row


@dataclass
class Box:
    """Text and where it is, in points from the top left. A picture has no text."""

    text: str
    left: float
    right: float
    top: float
    bottom: float
    baseline: float
    size: float

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    def overlap(self, other: "Box") -> float:
        """Return the width that both cover, or minus the gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)

    def plus(self, other: "Box") -> "Box":
        """Return the box around both."""
        return replace(
            self,
            left=min(self.left, other.left),
            right=max(self.right, other.right),
            top=min(self.top, other.top),
            bottom=max(self.bottom, other.bottom),
        )


#: Cells from left to right, each with its lines.
Row = list[list[Box]]


def _cell(lines: list[Box]) -> Box:
    """Join a cell's lines. A narrow column breaks words and numbers anywhere, and leaves no space."""
    box = lines[0]
    for line in lines[1:]:
        box = box.plus(line)
    glued = "".join(line.text for line in lines)
    if len(lines) == 1 or (parse_numeral(glued) and len(glued) < _SHORT):
        return replace(box, text=glued)
    breaks = product(("", " "), repeat=len(lines) - 1) if len(lines) <= _MOST_LINES else ()
    ways = ("".join(line.text + gap for line, gap in zip(lines, (*gaps, ""), strict=True)) for gaps in breaks)
    label = next((way for way in ways if any(k.fit == Fit.FULL for k in parse_label(way.strip()))), None)
    return replace(box, text=label or " ".join(line.text.strip() for line in lines))


def _texts(row: list[Box]) -> list[str]:
    return [box.text.strip() for box in row]


def _columns(rows: list[list[Box]]) -> list[Box]:
    """Return the extent of each column. The fullest rows set them, and a cell clear of them all adds one."""
    by_fullness = sorted(rows, key=lambda row: (-len(row), not has_numbers(_texts(row))))
    columns = list(by_fullness[0])
    for row in by_fullness[1:]:
        if _is_full(row, columns):
            columns = [column.plus(box) for column, box in zip(columns, row, strict=True)]
            continue
        nearest = [_nearest(box, columns) for box in row]
        for box, c in zip(row, nearest, strict=True):
            outside = box.right < columns[0].left - box.size or box.left > columns[-1].right + box.size
            if all(box.overlap(column) < 0 for column in columns) and (outside or nearest.count(c) > 1):
                columns = sorted([*columns, box], key=lambda column: column.left)
    return columns


def _is_full(row: list[Box], columns: list[Box]) -> bool:
    """Say whether `row` has a cell for each column, however the two are aligned."""
    return len(row) == len(columns) and all(
        a.right <= next_column.left + 1 and column.right <= b.left + 1
        for (a, b), (column, next_column) in zip(pairwise(row), pairwise(columns), strict=True)
    )


def _nearest(box: Box, columns: list[Box]) -> int:
    covered = [c for c, column in enumerate(columns) if box.overlap(column) > 0]
    if covered and abs(box.left - columns[covered[0]].left) < 1:
        return covered[0]
    return max(range(len(columns)), key=lambda c: box.overlap(columns[c]))


def _span(box: Box, first: int, last: int, columns: list[Box]) -> tuple[int, int]:
    """Return the columns, from `first` to `last` at most, over which a group's name is centred."""
    own = _nearest(box, columns)
    if abs(box.left - columns[own].left) < 1 and abs(box.right - columns[own].right) > 1:
        return own, own  # set flush left, which the label search follows by itself
    if abs(box.right - columns[own].right) < 1 and abs(box.left - columns[own].left) > 1:
        return first, own
    spans = [(a, b) for a in range(first, own + 1) for b in range(own, last + 1)]
    width = median(b.centre - a.centre for a, b in pairwise(columns))
    centred = [(a, b) for a, b in spans if abs(columns[a].plus(columns[b]).centre - box.centre) < 0.2 * width]
    return max(centred, key=lambda span: span[1] - span[0], default=(own, own))


def _repeats(groups: list[int], labels: dict[int, str]) -> list[tuple[int, int]]:
    """Return the columns of each group, where the same labels come again under every group's name."""
    for first, label in labels.items():
        starts = [c for c, other in labels.items() if other == label]
        if len(starts) > 1:
            spans = [(c, c + starts[1] - first - 1) for c in starts]
            are_alike = len({tuple(labels.get(c) for c in range(a, b + 1)) for a, b in spans}) == 1
            return spans if are_alike and all(sum(a <= c <= b for c in groups) == 1 for a, b in spans) else []
    return []


def _table(rows: list[list[Box]]) -> TableBlock:
    columns = _columns(rows)
    places = [
        list(range(len(row))) if _is_full(row, columns) else [_nearest(box, columns) for box in row]
        for row in rows
    ]
    table = TableBlock([[""] * len(columns) for _ in rows])
    depth = len(header_of([_texts(row) for row in rows]))
    for r, row in enumerate(rows):
        under, free = places[r + 1] if r + 1 < depth else [], 0
        repeats = _repeats(places[r], dict(zip(under, _texts(rows[r + 1]), strict=True))) if under else []
        for k, (box, c) in enumerate(zip(row, places[r], strict=True)):
            if c in under and len(row) < len(columns) and not (c == 0 and under[0] == 0):
                last = min([under[-1], *(other - 1 for other in places[r][k + 1 :])])
                repeat = next((span for span in repeats if span[0] <= c <= span[1]), None)
                c, end = repeat or _span(box, min(max(free, under[0]), c), max(last, c), columns)
                table.merges += [(r, c, r, end)] * (end > c)
                free = end + 1
            else:
                free = c + 1
            table.rows[r][c] = f"{table.rows[r][c]} {box.text}".strip()
    return table


def _is_prose(row: list[Box]) -> bool:
    """Say whether a row is a line of text, which justification may have spread out."""
    if CAPTION.match(row[0].text):
        return True
    return len(row) == 1 or (len(row[-1].text) > 4 * _SHORT and not has_numbers(_texts(row)))


def _is_fact_after(rows: list[list[Box]], row: list[Box]) -> bool:
    """Say whether `row` is a fact, such as the density, under a wider table."""
    return len(row) < len(rows[-1]) and any(k.term.scope == "bench" for k in parse_label(_texts(row)[0]))


def _starts_table(rows: list[list[Box]], row: list[Box]) -> bool:
    """Say whether `row` belongs to another table than the rows over it on its page."""
    gap, size = min(box.top for box in row) - max(box.bottom for box in rows[-1]), row[0].size
    numeric, was_numeric = has_numbers(_texts(row)), has_numbers(_texts(rows[-1]))
    if not numeric and len(row) > 2 and was_numeric and sum(map(str.isdigit, _texts(row))) == 0:
        return len(set(_texts(row))) > 2 or gap > 1.5 * size
    if was_numeric and _is_fact_after(rows, row):
        return True
    is_alike = numeric and (len(row) <= len(rows[-1]) + 1 or not was_numeric)
    return not -3 * size < gap < (5 if is_alike else 1.9) * size


def _continuation(rows: list[list[Box]], more: list[list[Box]]) -> list[list[Box]] | None:
    """Return a table's rows with those from the top of the next page, if they continue it."""
    header = header_of([_texts(row) for row in rows])
    for titles in header if len(header) < len(rows) else ():
        more = more[bool(more) and _texts(more[0]) == titles :]
    if not more:
        return rows
    first, last, columns = more[0], rows[-1], _columns(rows)
    if (
        not all(any(box.overlap(column) > -3 * box.size for column in columns) for box in first)
        or len(first) > len(columns) + 1
    ):
        return None
    if len(header) < len(rows) and _is_fact_after(rows, first):
        return None
    # A row that the page break cut: what is left of its taller cells has no label beside it.
    twins = [max(last, key=box.overlap) for box in first]
    in_header = len(header) == len(rows) and not any(
        re.fullmatch(r"[\d.,]{3,}|[-−]?\d+[.,]\d+\s*(?:[eE×x].*)?", text) for text in _texts(first)
    )
    is_cut = len(set(map(id, twins))) == len(first) and len(last) > 1
    ends_numbers = all(len(text) < 9 and re.fullmatch(r"[-−\d.,eE]+", text) for text in _texts(first))
    is_unlabelled = first[0].left > last[0].right and ends_numbers
    if is_cut and (in_header or is_unlabelled):
        rest = {id(twin): box for twin, box in zip(twins, first, strict=True)}
        mended = [
            replace(box, text=_cell([box, rest[id(box)]]).text) if id(box) in rest else box for box in last
        ]
        return [*rows[:-1], mended, *more[1:]]
    is_body = in_header or has_numbers(_texts(first)) or len(first) == len(columns) == 2
    return rows + more if is_body and _texts(first)[0] not in [_texts(row)[0] for row in rows] else None


def _page(rows: list[Row]) -> list[str | Picture | list[list[Box]]]:
    parts: list[str | Picture | list[list[Box]]] = []
    for lines in rows:
        row = [_cell(cell) for cell in lines]
        table = parts[-1] if parts and isinstance(parts[-1], list) else None
        is_stub = (
            table and len(row[0].text) < _SHORT and row[0].right < table[-1][min(1, len(table[-1]) - 1)].left
        )
        if not row[0].text:
            parts.append(Picture())
        elif table and is_stub and len(row) == 1 and row[0].text.strip().isdigit():
            table.append(row)  # a run that was left blank
        elif not parts and len(row) == 1 and re.fullmatch(r"\S{1,6} ?", row[0].text):
            parts.append([row])  # perhaps the end of a cell from the page before
        elif _is_prose(row):
            parts += _paragraphs([box for cell in lines for box in cell])
        elif table and not _starts_table(table, row):
            table.append(row)
        else:
            parts.append([row])
    return parts


def _paragraphs(lines: list[Box]) -> list[str]:
    """Join lines, but start afresh at a caption and after a line that stops short."""
    paragraphs, edge = [lines[0].text.strip()], max(line.right for line in lines)
    for before, line in pairwise(lines):
        ended = line.top > before.baseline and before.right < edge - 12 * before.size
        if ended or (
            line.text[:1].isupper()
            and re.match(r"(?i)(tabela|table|quadro|figur\w+|gráfico) \d+ ?[-–—:.]", line.text)
        ):
            paragraphs.append("")
        paragraphs[-1] = f"{paragraphs[-1]} {line.text}".strip()
    return paragraphs


def _is_formula(rows: list[list[Box]]) -> bool:
    """Say whether what looks like a table is a displayed formula, whose fractions stand apart like cells."""
    cells = [text for row in rows for text in _texts(row)]
    numbers = sum(bool((numeral := parse_numeral(text)) and not numeral.unit) for text in cells)
    return sum("=" in text for text in cells) > numbers / 3


def _may_interrupt(line: str) -> bool:
    """Say whether a line may stand between two parts of a table, as a footer or a "continued" does."""
    return len(line) < 3 * _SHORT and (
        "contin" in line.lower() or not (CAPTION.match(line) or line.endswith(":") or pipe_in(line))
    )


def blocks_of(pages: list[list[Row]]) -> list[Block]:
    """Return the blocks of all pages. A table at the foot of one page takes its rest from the next."""
    parts: list[str | Picture | list[list[Box]]] = []
    for rows in pages:
        page = _page(rows)
        end = next((i for i in (-1, -2) if len(parts) >= -i and isinstance(parts[i], list)), None)
        if end and page and isinstance(above := parts[end], list):
            start = int(isinstance(page[0], str) and len(page) > 1 and _may_interrupt(page[0]))
            more, is_free = page[start], end == -1 or _may_interrupt(str(parts[-1]))
            if isinstance(more, list) and is_free and (whole := _continuation(above, more)):
                parts[end] = whole
                del page[start]
        parts += page
    blocks: list[Block] = []
    for part in parts:
        if isinstance(part, list) and _is_formula(part):
            blocks += [" ".join(_texts(row)) for row in part]
            continue
        if isinstance(part, list) and len(part) == 1:  # a row by itself may be a line of text after all
            blocks.append(" ".join(_texts(part[0])))
        blocks.append(_table(part) if isinstance(part, list) else part)
    return blocks
