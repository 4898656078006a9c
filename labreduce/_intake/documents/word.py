"""The paragraphs, tables and pictures of a Word document, as it reads with its tracked changes accepted."""

import io
from collections.abc import Iterator
from typing import Any

import docx

from labreduce._intake.documents.blocks import Block, Picture, TableBlock, from_symbol_font, raised

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_UNSEEN = {"del", "moveFrom", "Fallback", "txbxContent", "rPr", "pPr", "instrText"}
_CHARACTERS = {"tab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-"}
_PICTURE_WIDTH = 1_800_000  # EMU, which is 5 cm
_WIDEST = 100  # columns


def _tag(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _setting(element: Any, path: str, attribute: str = "val") -> str | None:
    """Return an attribute of a descendant: "" if it has none, and None if there is no such descendant."""
    found = element.find("/".join(_W + step for step in path.split("/")))
    return None if found is None else found.get(_W + attribute, "")


def _text(element: Any) -> str:
    tag = _tag(element)
    if tag in _UNSEEN:
        return ""
    if tag == "t":
        return element.text or ""
    if tag == "sym":
        return from_symbol_font(chr(int(element.get(f"{_W}char", "20"), 16) & 0xFF), is_latin=True)
    inside = _CHARACTERS.get(tag) or "".join(map(_text, element))
    if tag == "r":
        if _setting(element, "rPr/vanish") in ("", "1", "true"):
            return ""
        inside = from_symbol_font(inside, _setting(element, "rPr/rFonts", "ascii") == "Symbol")
        return raised(inside) if _setting(element, "rPr/vertAlign") == "superscript" else inside
    if tag in ("d", "bar", "acc"):  # an equation's brackets, and the bar of a mean
        return f"({inside})" if tag == "d" else f"{inside} avg "
    return {"sup": raised(inside), "den": f"/{inside}", "p": f"{inside} "}.get(tag, inside)


def _children(element: Any, *tags: str) -> Iterator[Any]:
    """Yield the children with these tags, also from inside content controls and insertions."""
    for child in element:
        if _tag(child) in tags:
            yield child
        elif _tag(child) in ("sdt", "sdtContent", "ins", "moveTo", "customXml"):
            yield from _children(child, *tags)


def _table(element: Any) -> TableBlock:
    table = TableBlock([])
    spans: dict[int, list[int]] = {}
    merges = []
    for row in (row for row in _children(element, "tr") if _setting(row, "trPr/del") is None):
        r, cells = len(table.rows), [""] * min(int(_setting(row, "trPr/gridBefore") or 0), _WIDEST)
        for cell in _children(row, "tc"):
            c, width = len(cells), min(int(_setting(cell, "tcPr/gridSpan") or 1), _WIDEST)
            if _setting(cell, "tcPr/vMerge") in ("", "continue") and c in spans:
                spans[c][2], words = r, ""
            else:
                spans[c] = [r, c, r, c + width - 1]
                merges.append(spans[c])
                words = " ".join("".join(map(_text, _children(cell, "p"))).split())
            cells += [words, *[""] * (width - 1)]
        table.rows.append(cells)
    table.merges = [(t, left, b, right) for t, left, b, right in merges if (t, left) != (b, right)]
    return table


def _drawn(element: Any) -> Iterator[Block]:
    """Yield what floats in a paragraph: pictures, embedded objects and text boxes."""
    for child in element:
        tag = _tag(child)
        if tag == "txbxContent":
            yield from _blocks(child)
        elif tag in ("inline", "anchor") and child.find(".//{*}blip") is not None:
            if int(child.find("{*}extent").get("cx")) >= _PICTURE_WIDTH:
                yield Picture()
        elif tag == "imagedata":
            yield Picture()
        elif tag not in ("del", "Fallback"):
            yield from _drawn(child)


def _blocks(container: Any) -> Iterator[Block]:
    for element in _children(container, "p", "tbl"):
        if _tag(element) == "p":
            yield from _drawn(element)
            if words := " ".join(_text(element).split()):
                yield words
            continue
        if (table := _table(element)).rows:
            yield table
        for cell in (cell for row in _children(element, "tr") for cell in _children(row, "tc")):
            if any(_tag(inner) in ("tbl", "drawing", "pict", "object") for inner in cell.iter()):
                yield from _blocks(cell)  # the outer table only lays these out


def read_blocks(data: bytes) -> list[Block]:
    return list(_blocks(docx.Document(io.BytesIO(data)).element.body))
