"""A document as one self-contained HTML file."""

from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from html import escape
from pathlib import Path

from labreduce._locale import text
from labreduce._report import equations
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
from labreduce._report.markup import plain, spans

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_CONTENTS_FROM = 8  # sections


@cache
def _stylesheet() -> str:
    return Path(__file__).with_name("report.css").read_text(encoding="utf-8")


def _anchor(label: str) -> str:
    return f' id="{escape(label)}"' if label else ""


class _Page:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.sections = [
            block for block in document.blocks if isinstance(block, Heading) and block.level == 1
        ]

    def inline(self, value: str) -> str:
        pieces = []
        for span in spans(value, self.document.names):
            piece = escape(span.text)
            for tag in filter(None, (span.shift, "i" * span.italic, "b" * span.bold)):
                piece = f"<{tag}>{piece}</{tag}>"
            pieces.append(f'<a href="#{escape(span.target)}">{piece}</a>' if span.target else piece)
        return "".join(pieces)

    def blocks(self, blocks: Sequence[Block]) -> str:
        return "\n".join(map(self.block, blocks))

    def block(self, block: Block) -> str:
        match block:
            case Heading():
                label = f"section-{self.sections.index(block) + 1}" if block in self.sections else ""
                return f"<h{block.level + 1}{_anchor(label)}>{self.inline(block.text)}</h{block.level + 1}>"
            case Paragraph():
                return f'<p class="{block.style}">{self.inline(block.text)}</p>'
            case Bullets():
                return f"<ul>{''.join(f'<li>{self.inline(item)}</li>' for item in block.items)}</ul>"
            case Equation():
                return self.equation(block)
            case Table():
                return self.table(block)
            case Figure():
                return self.figure(block)
            case Box():
                title = f'<p class="title">{self.inline(block.title)}</p>' if block.title else ""
                return f'<div class="box {block.tone}">{title}\n{self.blocks(block.blocks)}</div>'

    def equation(self, block: Equation) -> str:
        formulas = equations.formulas(equations.parse(block.source, self.document.lang))
        pieces = ([f'<math displaystyle="true">{equations.to_mathml(p)}</math>' for p in f] for f in formulas)
        maths = "".join(f"<div>{''.join(formula)}</div>" for formula in pieces)
        number = f"<span>({self.document.number(block)})</span>" if block.label else ""
        return f'<div class="equation"{_anchor(block.label)}><div>{maths}</div>{number}</div>'

    def caption(self, block: Table | Figure) -> str:
        if not block.caption:
            return ""
        return f"<figcaption><b>{self.document.name(block)}</b> – {self.inline(block.caption)}</figcaption>"

    def figure(self, block: Figure) -> str:
        kind, data = ("svg+xml", block.svg) if block.svg else ("png", block.png)
        source = f"data:image/{kind};base64,{b64encode(data).decode()}"
        image = f'<img src="{source}" alt="{escape(plain(block.caption, self.document.names))}">'
        return f"<figure{_anchor(block.label)}>{image}{self.caption(block)}</figure>"

    def table(self, block: Table) -> str:
        def cell(tag: str, column: int, content: str, room: tuple[float, float] = (0, 0)) -> str:
            inner = self.inline(content)
            if any(room):
                inner = f'<span style="padding:0 {room[1]:g}ch 0 {room[0]:g}ch">{inner}</span>'
            kind = ' class="text"' if column in block.text_columns else ""
            return f"<{tag}{kind}>{inner}</{tag}>"

        rows = []
        for r, (row, padding) in enumerate(zip([*block.rows, *block.footer], block.padding(), strict=True)):
            tone = f' class="{block.tones[r]}"' if r < len(block.tones) and block.tones[r] else ""
            rows.append(
                f"<tr{tone}>{''.join(cell('td', c, x, padding[c]) for c, x in enumerate(row))}</tr>\n"
            )
        head = "".join(cell("th", c, content) for c, content in enumerate(block.header))
        parts = {
            "thead": head and f"<tr>{head}</tr>",
            "tbody": "".join(rows[: len(block.rows)]),
            "tfoot": "".join(rows[len(block.rows) :]),
        }
        table = "".join(f"<{tag}>{content}</{tag}>" for tag, content in parts.items() if content)
        note = f'<p class="note">{self.inline(block.note)}</p>' if block.note else ""
        return (
            f'<figure class="table"{_anchor(block.label)}>{self.caption(block)}'
            f'<div class="scroll"><table>{table}</table></div>{note}</figure>'
        )

    def header(self) -> str:
        document = self.document
        parts = [f"<h1>{self.inline(document.title)}</h1>"]
        if document.subtitle:
            parts.append(f'<p class="subtitle">{self.inline(document.subtitle)}</p>')
        if document.details:
            pairs = (f"<dt>{self.inline(k)}</dt><dd>{self.inline(v)}</dd>" for k, v in document.details)
            parts.append(f"<dl>{''.join(pairs)}</dl>")
        if len(self.sections) >= _CONTENTS_FROM:
            links = (
                f'<li><a href="#section-{n}">{self.inline(heading.text)}</a></li>'
                for n, heading in enumerate(self.sections, 1)
            )
            summary = f"<summary>{text(document.lang, 'document.contents')}</summary>"
            parts.append(f"<nav><details>{summary}<ul>{''.join(links)}</ul></details></nav>")
        return "\n".join(parts)


def to_html(document: Document) -> bytes:
    """Return the page, which loads nothing and runs no script."""
    page = _Page(document)
    return f"""<!DOCTYPE html>
<html lang="{text(document.lang, "document.locale")}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(plain(document.title))}</title>
<style>
{_stylesheet()}</style>
</head>
<body>
<header>{page.header()}</header>
<main>
{page.blocks(document.blocks)}
</main>
<footer>{page.inline(document.footer)}</footer>
</body>
</html>
""".encode()
