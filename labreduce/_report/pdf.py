"""A document as a PDF. Typst gets it as JSON data, so no text is ever read as Typst's own markup."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, cast

from labreduce._locale import Message
from labreduce._report import equations, glyphs
from labreduce._report.document import (
    Block,
    Box,
    Bullets,
    Document,
    Equation,
    Figure,
    Heading,
    Paragraph,
    Table,
)
from labreduce._report.fitting import fit
from labreduce._report.markup import plain, printable, spans

# Typst never breaks a word, so one that is wider than a column is given places to break.
_LONG_WORD = re.compile(r"(?<!\S)\S{66,}")
# A line may break after any hyphen, and in Portuguese the next line then repeats it.
_OPTION = re.compile(r"(?<!\S)(--[a-z-]{2,20})")
_MOST_NAMED = 10  # characters that no font has


def why_unavailable() -> str:
    """Return why there is no PDF engine, or nothing if there is one."""
    try:
        import typst  # noqa: F401
    except (ImportError, OSError) as error:
        return str(error) or type(error).__name__
    return ""


def _breakable(text: str) -> str:
    return _LONG_WORD.sub(lambda word: "\u200b".join(word[0]), text)


class _Data:
    def __init__(self, document: Document) -> None:
        self.document = document

    def inline(self, value: str) -> list[Any]:
        found = (span._replace(text=_breakable(span.text)) for span in spans(value, self.document.names))
        return [span if any(span[1:]) else span.text for span in found]

    def prose(self, value: str) -> list[Any]:
        """Return running text, with each --option and each ratio such as ε/D boxed to keep it whole."""
        pieces: list[Any] = []
        for piece in self.inline(value):
            parts = _OPTION.split(piece) if isinstance(piece, str) else [piece]
            pieces += [{"box": [part]} if n % 2 else part for n, part in enumerate(parts)]
        shape = "".join("/" if p == "/" else "." if isinstance(p, str) else "x" for p in pieces)
        for ratio in reversed(list(re.finditer("x/x+", shape))):
            pieces[slice(*ratio.span())] = [{"box": pieces[slice(*ratio.span())]}]
        return pieces

    def blocks(self, blocks: Sequence[Block]) -> list[dict[str, Any]]:
        return [{"kind": type(block).__name__.lower(), **self.fields(block)} for block in blocks]

    def captioned(self, block: Table | Figure) -> dict[str, Any]:
        name = self.document.name(block) if block.caption else ""
        return {"name": name, "caption": self.inline(block.caption), "label": block.label}

    def fields(self, block: Block) -> dict[str, Any]:
        document = self.document
        match block:
            case Heading():
                return {"text": self.inline(block.text), "level": block.level}
            case Paragraph():
                return {"text": self.prose(block.text), "style": block.style}
            case Bullets():
                return {"items": [self.prose(item) for item in block.items]}
            case Equation():
                maths = equations.to_typst(equations.parse(block.source, document.lang))
                return {
                    "maths": maths,
                    "number": block.label and f"({document.number(block)})",
                    "label": block.label,
                }
            case Figure():
                return self.captioned(block) | {
                    "svg": block.svg.decode(),
                    "alt": plain(block.caption, document.names),
                }
            case Table():
                return (
                    self.captioned(block)
                    | asdict(fit(block, document.names))
                    | {
                        "header": [self.inline(cell) for cell in block.header],
                        "rows": [[self.inline(cell) for cell in row] for row in (*block.rows, *block.footer)],
                        "padding": block.padding(),
                        "body": len(block.rows),
                        "note": self.inline(block.note) if block.note else None,
                        "left": list(block.text_columns),
                    }
                )
            case Box():
                return {
                    "title": self.inline(block.title),
                    "tone": block.tone,
                    "blocks": self.blocks(block.blocks),
                }


def to_pdf(document: Document, notices: list[Message] | None = None) -> bytes:
    """Return A4 pages. The same document always gives the same bytes.

    Characters that no font has are named at the end of the last page, and in `notices`.
    """
    import typst

    data = _Data(document)
    content: dict[str, Any] = {
        "lang": document.lang,
        "title": plain(document.title),
        "subtitle": data.inline(document.subtitle),
        "authors": [printable(name) for name in document.authors],
        "details": [(data.inline(label), data.inline(value)) for label, value in document.details],
        "footer": data.inline(document.footer),
        "blocks": data.blocks(document.blocks),
    }
    source = json.dumps(content, ensure_ascii=False)
    system_fonts, missing = glyphs.coverage(source)
    if missing:
        codes = [f"U+{ord(character):04X}" for character in missing[:_MOST_NAMED]]
        rest = ", …" if len(missing) > len(codes) else ""
        notice = Message("output.no_glyph", count=len(missing), codes=", ".join(codes) + rest)
        if notices is not None:
            notices.append(notice)
        content["blocks"] += data.blocks([Paragraph(notice.render(document.lang), "note")])
        source = json.dumps(content, ensure_ascii=False)
    template = Path(__file__).with_name("report.typ")
    compiler = typst.Compiler(template, sys_inputs={"document": source}, ignore_system_fonts=not system_fonts)
    return cast(bytes, compiler.compile())
