"""A document as a DOCX with real styles, tables, captions, cross-references and equations."""

import io
import zipfile
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import docx
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt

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
    walk,
)
from labreduce._report.fitting import Fit, fit
from labreduce._report.markup import NBSP, plain, printable, spans
from labreduce._report.word_styles import element, set_up, table_style

_PARAGRAPH_STYLES = {"body": "Body Text", "lead": "Body Text", "note": "Note", "reference": "Bibliography"}
_EPOCH = datetime(1980, 1, 1)  # the earliest that a zip can hold: no clock goes into the file
_CAMBRIA, _DIGIT = 1.12, 0.55  # its breadth against Libertinus, and its digits' width in ems


def _align(paragraph: Any, layout: Fit, padding: tuple[float, float], is_text: bool) -> None:
    shape = paragraph.paragraph_format
    if is_text:
        shape.alignment, shape.left_indent = WD_ALIGN_PARAGRAPH.LEFT, Pt(layout.gutter / 3)
    elif any(padding):
        shape.left_indent, shape.right_indent = (Pt(digits * _DIGIT * layout.size) for digits in padding)


class _Builder:
    def __init__(self, document: Document) -> None:
        self.document, self.file = document, docx.Document()
        self.styles = set_up(self.file, text(document.lang, "document.locale"))
        captioned = (b.label for b in walk(document.blocks) if isinstance(b, Table | Figure) and b.label)
        self.bookmarks = {label: f"_Ref{900000 + n}" for n, label in enumerate(captioned)}

    def paragraph(self, style: str, value: str = "", into: Any = None) -> Any:
        paragraph = self.file.add_paragraph() if into is None else into
        paragraph._p.style = self.styles[
            style.lower()
        ]  # by id, since python-docx searches all styles for a name
        self.write(paragraph, value)
        return paragraph

    def write(self, paragraph: Any, value: str) -> None:
        for span in spans(value, self.document.names) if value else ():
            if span.target in self.bookmarks:
                word, _, number = span.text.rpartition(NBSP)
                paragraph.add_run(word + NBSP).bold = span.bold or None
                self.field(paragraph, rf"REF {self.bookmarks[span.target]} \h \* MERGEFORMAT", number)
                continue
            run = paragraph.add_run(span.text)
            if span.bold or span.italic:
                run.bold, run.italic = span.bold or None, span.italic or None
            if span.shift:
                setattr(run.font, "subscript" if span.shift == "sub" else "superscript", True)

    def field(self, paragraph: Any, code: str, shown: str) -> None:
        """Add a field in Word's long form, whose stored result every reader of the file sees as text."""
        paragraph.add_run()._r.append(element('<w:fldChar w:fldCharType="begin"/>'))
        paragraph.add_run()._r.append(element(f'<w:instrText xml:space="preserve"> {code} </w:instrText>'))
        paragraph.add_run()._r.append(element('<w:fldChar w:fldCharType="separate"/>'))
        paragraph.add_run(shown)
        paragraph.add_run()._r.append(element('<w:fldChar w:fldCharType="end"/>'))

    def number(self, paragraph: Any, block: Table | Figure) -> None:
        """Add a number that Word keeps in sequence, and that references can point to."""
        name = self.bookmarks.get(block.label)
        if name:
            paragraph._p.append(element(f'<w:bookmarkStart w:id="{name[4:]}" w:name="{name}"/>'))
        self.field(paragraph, rf"SEQ {self.document.kind(block)} \* ARABIC", str(self.document.number(block)))
        if name:
            paragraph._p.append(element(f'<w:bookmarkEnd w:id="{name[4:]}"/>'))

    def caption(self, block: Table | Figure) -> Any:
        paragraph = self.paragraph("Caption", self.document.kind(block) + NBSP)
        self.number(paragraph, block)
        for run in paragraph.runs:
            run.bold = True
        paragraph.add_run(" – ")
        self.write(paragraph, block.caption)
        return paragraph

    def blocks(self, blocks: Sequence[Block], tone: str = "") -> None:
        for block in blocks:
            match block:
                case Heading():
                    self.paragraph(f"Heading {block.level}", block.text)
                case Paragraph():
                    paragraph = self.paragraph(tone or _PARAGRAPH_STYLES[block.style], block.text)
                    paragraph.paragraph_format.keep_with_next = block.style == "lead" or None
                case Bullets():
                    for item in block.items:
                        self.paragraph(f"{tone} Bullet" if tone else "List Bullet", item)
                case Equation():
                    self.equation(block, tone)
                case Table():
                    self.table(block)
                case Figure():
                    self.figure(block)
                case Box():
                    style = f"Box {block.tone.title()}"
                    self.paragraph(f"{style} Title", block.title)
                    self.blocks(block.blocks, style)

    def equation(self, block: Equation, tone: str) -> None:
        # Text beside an equation would make Word set it small, so its number goes inside it.
        number = f'; "({self.document.number(block)})"' if block.label else ""
        maths = equations.to_omml(equations.parse(block.source + number, self.document.lang))
        paragraph = self.paragraph(f"{tone} Equation" if tone else "Equation")
        paragraph._p.append(element(f"<m:oMathPara><m:oMath>{maths}</m:oMath></m:oMathPara>"))

    def figure(self, block: Figure) -> None:
        picture = self.paragraph("Figure").add_run().add_picture(io.BytesIO(block.png))
        picture._inline.docPr.set("descr", plain(block.caption, self.document.names))
        self.caption(block)

    def table(self, block: Table) -> None:
        rows = [block.header, *block.rows, *block.footer]
        layout = fit(block, self.document.names, _CAMBRIA)
        widths, style = layout.widths, table_style(layout.size)
        if block.caption:
            self.caption(block).paragraph_format.keep_with_next = True
        table = self.file.add_table(len(rows), len(widths), "Report Table")
        table.autofit, table.alignment = False, WD_TABLE_ALIGNMENT.CENTER
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width)
        padding = [[(0.0, 0.0)] * len(widths), *block.padding()]
        for r, (row, cells) in enumerate(zip(table.rows, rows, strict=True)):
            row._tr.get_or_add_trPr().extend(
                map(element, ["<w:cantSplit/>", "<w:tblHeader/>"][: 2 - bool(r)])
            )
            for c, (cell, content) in enumerate(zip(row.cells, cells, strict=True)):
                cell.width = Pt(widths[c])
                if r == len(block.rows) + 1:
                    cell._tc.tcPr.append(
                        element('<w:tcBorders><w:top w:val="single" w:sz="4"/></w:tcBorders>')
                    )
                paragraph = self.paragraph(style, content, cell.paragraphs[0])
                _align(paragraph, layout, padding[r][c], c in block.text_columns)
                if not layout.breakable and (r < len(rows) - 1 or block.note):
                    paragraph.paragraph_format.keep_with_next = True
        self.paragraph("Table Note" if block.note else "After Table", block.note)

    def front(self) -> None:
        document, section = self.document, self.file.sections[0]
        section.page_width, section.page_height = Mm(210), Mm(297)
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(22)
        self.paragraph("Title", document.title)
        self.paragraph("Subtitle", document.subtitle)
        for label, value in document.details:
            self.write(self.paragraph("Details", f"{plain(label)}: "), value)
        footer = self.paragraph("Footer", document.footer, section.footer.paragraphs[0])
        footer.add_run("\t")
        self.field(footer, "PAGE", "1")
        properties = self.file.core_properties
        properties.title, properties.author = (
            plain(document.title),
            printable("; ".join(document.authors))[:255],
        )
        properties.comments = properties.last_modified_by = ""
        properties.created = properties.modified = _EPOCH


def to_docx(document: Document) -> bytes:
    """Return the file. The same document always gives the same bytes."""
    builder = _Builder(document)
    builder.front()
    builder.blocks(document.blocks)
    saved, result = io.BytesIO(), io.BytesIO()
    builder.file.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            packing = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            target.writestr(zipfile.ZipInfo(name), source.read(name), packing)
    return result.getvalue()
