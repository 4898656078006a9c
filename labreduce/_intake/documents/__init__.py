"""The tables and the text of a DOCX or PDF report, as grids for the label search."""

import io
import re
import zipfile
from dataclasses import dataclass, field

from labreduce._intake.documents.blocks import CAPTION, Block, Picture, TableBlock, join_parts
from labreduce._intake.formats import load_grids
from labreduce._intake.formats.limits import check_unpacked_size
from labreduce._intake.grid import Grid
from labreduce.errors import InputError, refusal

_FIGURE = re.compile(r"\s*(?:fig|gr[aá]f|graph|chart|plot|foto|photo|diagram)", re.I)
_OF_NUMBERS = re.compile(r"tabela|table|quadro|planilha|sheet|dados|data\b|result|valores|values", re.I)
_IMAGES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*", b"RIFF")


@dataclass
class Contents:
    """What a file holds. `pictures` counts those that may show a table."""

    grids: list[Grid] = field(default_factory=list)
    captions: dict[str, str] = field(default_factory=dict)  #: by the name of the grid
    paragraphs: list[str] = field(default_factory=list)
    pictures: int = 0
    is_report: bool = False


def _text_at(blocks: list[Block], index: int) -> str:
    return block if 0 <= index < len(blocks) and isinstance(block := blocks[index], str) else ""


def _caption(blocks: list[Block], index: int, captions_are_below: bool) -> str:
    """Return a table's caption, which may take two lines, or else the short line over it."""
    before, after = _text_at(blocks, index - 1), _text_at(blocks, index + 1)
    if captions_are_below and CAPTION.match(after):
        return after
    if not CAPTION.match(before) and before and CAPTION.match(first := _text_at(blocks, index - 2)):
        return f"{first} {before}"
    return before if CAPTION.match(before) or len(before) < 80 else ""


def _contents(blocks: list[Block]) -> Contents:
    blocks = join_parts(blocks)
    contents = Contents(paragraphs=[block for block in blocks if isinstance(block, str)], is_report=True)
    tables = {i: block for i, block in enumerate(blocks) if isinstance(block, TableBlock)}
    above, below = (sum(bool(CAPTION.match(_text_at(blocks, i + side))) for i in tables) for side in (-1, 1))
    for n, (i, table) in enumerate(tables.items(), 1):
        caption = _caption(blocks, i, below > above)
        name = found[0].strip() if (found := CAPTION.match(caption)) else ""
        name = name if name and name not in contents.captions else f"#{n}"
        grid = Grid.from_rows(name, table.rows)
        grid.merges = table.merges
        contents.grids.append(grid)
        contents.captions[name] = caption
    for i, block in enumerate(blocks):
        if isinstance(block, Picture):
            near = [_text_at(blocks, i + side) for side in (-1, 1)]
            is_figure = any(_FIGURE.match(text) and not _OF_NUMBERS.search(text[:40]) for text in near)
            contents.pictures += not is_figure or bool(CAPTION.match(near[0]))
    return contents


def _package_names(data: bytes) -> list[str]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked_size(archive)
            return archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError, OSError):
        return []


def load_contents(data: bytes, name: str) -> Contents:
    """Return what is in a report, a picture or any sheet that we read. They are told apart by content."""
    if data.startswith(_IMAGES) or data[4:8] == b"ftyp":
        return Contents(pictures=1)
    names = _package_names(data) if data.startswith(b"PK") else []
    if b"%PDF-" in data[:1024]:
        from labreduce._intake.documents.pdf import read_blocks
    elif any(re.fullmatch(r"word/document\d*\.xml", part) for part in names):
        from labreduce._intake.documents.word import read_blocks
    elif name.lower().endswith((".pdf", ".docx", ".doc", ".odt", ".rtf", ".pages", ".rar", ".7z")):
        raise refusal(
            "grading.files.damaged"
            if name.lower().endswith(("pdf", "docx"))
            else "grading.files.other_format"
        )
    else:
        return Contents(
            load_grids(data, name), pictures=sum(p.startswith(("xl/media/", "Pictures/")) for p in names)
        )
    try:
        return _contents(read_blocks(data))
    except (InputError, ImportError):
        raise
    except Exception as error:  # the libraries raise all sorts of things on a damaged file
        raise refusal("grading.files.damaged") from error
