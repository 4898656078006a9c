"""A document that knows nothing of hydraulics or of file formats.

Wherever a block takes a `str`, plain text is shown literally and `markup.Markup` is formatted.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TypeAlias

from labreduce._locale import text
from labreduce._report.markup import NBSP


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1  #: 1 or 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = "body"  #: or "lead", kept with what follows; "note", in small type; or "reference"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Equation:
    """A displayed formula in the notation of `equations`. It is numbered if it has a label."""

    source: str
    label: str = ""


@dataclass(frozen=True)
class Table:
    """A table, numbered if it has a caption. Columns hold numbers unless `text_columns` lists them."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    _: KW_ONLY
    caption: str = ""
    label: str = ""
    footer: Sequence[Sequence[str]] = ()  #: rows under a rule, such as the mean
    note: str = ""
    text_columns: Sequence[int] = (0,)
    tones: Sequence[str] = ()  #: "good", "warning", "bad" or "" for each row; HTML tints them

    def padding(self) -> list[list[tuple[float, float]]]:
        """Return the room, in digit widths, to leave on either side of each cell of the rows and footer.

        Centred with it, a column's numbers line up at their ± or else at their decimal mark.
        """
        columns = []
        for c, cells in enumerate(zip(*self.rows, *self.footer, strict=True)):
            anchor = r"\s±|$" if any("±" in cell for cell in cells) else r"[.,]|\s|$"
            halves = [None if c in self.text_columns else _halves(cell, anchor) for cell in cells]
            left, right = (max((half[side] for half in halves if half), default=0) for side in (0, 1))
            columns.append([(left - half[0], right - half[1]) if half else (0.0, 0.0) for half in halves])
        return [list(row) for row in zip(*columns, strict=True)]


def _halves(cell: str, anchor: str) -> tuple[float, float] | None:
    found = re.search(anchor, cell)
    if not found or not re.fullmatch(r"[−+]?\d[\d.,±%\s]*", cell):
        return None
    left, right = cell[: found.start()], cell[found.start() :]
    return len(left) - len(re.findall(r"[.,\s]", left)) / 2, len(right) - len(
        re.findall(r"[.,\s]", right)
    ) / 2


@dataclass(frozen=True)
class Figure:
    """A numbered figure. PDF and HTML show `svg`, and DOCX shows `png`."""

    caption: str
    _: KW_ONLY
    svg: bytes = b""
    png: bytes = b""
    label: str = ""


@dataclass(frozen=True)
class Box:
    """Text set apart under a small title."""

    title: str
    blocks: Sequence["Block"]
    tone: str = "info"  #: or "good", "warning", "bad" or "quiet"


Block: TypeAlias = Heading | Paragraph | Bullets | Equation | Table | Figure | Box


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    """Yield every block in reading order, those inside boxes included."""
    for block in blocks:
        yield block
        if isinstance(block, Box):
            yield from walk(block.blocks)


@dataclass(frozen=True, kw_only=True)
class Document:
    title: str
    lang: str
    blocks: Sequence[Block]
    subtitle: str = ""
    details: Sequence[tuple[str, str]] = ()  #: the title block's labels and values
    authors: Sequence[str] = ()  #: for the file's properties
    footer: str = ""

    @cached_property
    def _numbers(self) -> dict[int, int]:
        counts: Counter[type] = Counter()
        numbers = {}
        for block in walk(self.blocks):
            if getattr(block, "caption", "") or (isinstance(block, Equation) and block.label):
                counts[type(block)] += 1
                numbers[id(block)] = counts[type(block)]
        return numbers

    def number(self, block: Table | Figure | Equation) -> int:
        return self._numbers[id(block)]

    def kind(self, block: Table | Figure | Equation) -> str:
        """Return the word for such a block, such as "Table"."""
        return text(self.lang, f"document.{type(block).__name__.lower()}")

    def name(self, block: Table | Figure | Equation) -> str:
        """Return what the text calls a numbered block, such as "Table 2"."""
        return f"{self.kind(block)}{NBSP}{self.number(block)}"

    @cached_property
    def names(self) -> dict[str, str]:
        """Return the name of each label."""
        numbered = (block for block in walk(self.blocks) if isinstance(block, Table | Figure | Equation))
        return {block.label: self.name(block) for block in numbered if block.label}
