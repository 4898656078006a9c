"""The styles of the DOCX. Changing one in Word changes the whole report."""

from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

from labreduce._report.fitting import SIZES, TEXT_WIDTH, pitch

_ACCENT, _SOFT = "17456B", "4D555E"
_TONES = {
    "Info": (_ACCENT, "F3F7FA"),
    "Good": ("1D6B45", "EDF7F1"),
    "Warning": ("8A5300", "FDF6E7"),
    "Bad": ("A32A1E", "FCEFED"),
    "Quiet": ("6B737C", "auto"),
}
_LEFTOVERS = ("/stylesWithEffects", "/thumbnail")
_KEEP, _BOLD = "<w:keepNext/>", "<w:b/>"


def element(xml: str) -> Any:
    """Return a WordprocessingML element, written without its namespace declaration."""
    name_end = min(xml.index(mark) for mark in " />" if mark in xml)
    return parse_xml(f"{xml[:name_end]} {nsdecls('w', 'm')}{xml[name_end:]}")


def table_style(size: float) -> str:
    return "Table Text" if size == SIZES[0] else f"Table Text {size:g}"


def _spacing(before: float, after: float, line: float = 1.0) -> str:
    around = f'w:before="{before * 20:.0f}" w:after="{after * 20:.0f}"'
    return f'<w:spacing {around} w:line="{line * 240:.0f}" w:lineRule="auto"/>'


def _align(how: str) -> str:
    return f'<w:jc w:val="{how}"/>'


def _type(size: float, colour: str = "auto") -> str:
    return f'<w:color w:val="{colour}"/><w:sz w:val="{size * 2:.0f}"/>'


def _paragraph_styles() -> dict[str, tuple[str, str]]:
    """Return each style's paragraph and character properties, in the order that the schema asks for."""
    body, bullet = _spacing(0, 6, 1.08), '<w:numPr><w:numId w:val="1"/></w:numPr>'
    rule = f'<w:pBdr><w:bottom w:val="single" w:sz="10" w:space="6" w:color="{_ACCENT}"/></w:pBdr>'
    tab = f'<w:tabs><w:tab w:val="right" w:pos="{TEXT_WIDTH * 20:.0f}"/></w:tabs>'
    styles = {
        "Title": (_spacing(6, 4), _BOLD + _type(22, _ACCENT)),
        "Subtitle": (rule + _spacing(0, 10), _type(12.5, _SOFT)),
        "Details": (_spacing(0, 2), ""),
        "heading 1": (_KEEP + _spacing(16, 6) + '<w:outlineLvl w:val="0"/>', _BOLD + _type(13.5, _ACCENT)),
        "heading 2": (_KEEP + _spacing(12, 4) + '<w:outlineLvl w:val="1"/>', _BOLD + _type(11, _ACCENT)),
        "Body Text": (body + _align("both"), ""),
        "List Bullet": (bullet + body + _align("both"), ""),
        "caption": (_spacing(6, 6) + _align("center"), _type(9.5)),
        "Figure": (_KEEP + _spacing(14, 0) + _align("center"), ""),
        "Equation": (_spacing(2, 8) + _align("center"), _type(10)),
        "Table Note": (_spacing(4, 10) + _align("center"), _type(8.5, _SOFT)),
        "After Table": (_spacing(0, 0), _type(8)),
        "Note": (_spacing(12, 0), _type(8.5, _SOFT)),
        "Bibliography": (_spacing(0, 4) + '<w:ind w:left="340" w:hanging="340"/>', _type(9.5)),
        "footer": (tab + _spacing(0, 0), _type(8.5, _SOFT)),
    }
    for size in SIZES:
        room = max(0.0, (pitch(size) - 1.2 * size) / 2)
        styles[table_style(size)] = (_spacing(room, room) + _align("center"), _type(size))
    for tone, (edge, fill) in _TONES.items():
        frame = f'<w:pBdr><w:left w:val="single" w:sz="14" w:space="8" w:color="{edge}"/></w:pBdr>'
        frame += f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'
        indent = '<w:ind w:left="200"/>'
        styles[f"Box {tone}"] = (frame + body + indent + _align("both"), "")
        styles[f"Box {tone} Title"] = (_KEEP + frame + _spacing(10, 4) + indent, _BOLD + _type(8.5, edge))
        styles[f"Box {tone} Equation"] = (frame + body + indent + _align("center"), _type(10))
        hanging = '<w:ind w:left="360" w:hanging="160"/>'
        styles[f"Box {tone} Bullet"] = (bullet + frame + body + hanging + _align("both"), "")
    return styles


_TABLE_STYLE = """<w:style w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:jc w:val="center"/>
<w:tblBorders><w:top w:val="single" w:sz="8"/><w:bottom w:val="single" w:sz="8"/></w:tblBorders>
<w:tblCellMar><w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr><w:tcBorders><w:bottom w:val="single" w:sz="4"/></w:tcBorders>
<w:shd w:val="clear" w:color="auto" w:fill="EAF0F5"/></w:tcPr></w:tblStylePr></w:style>"""


def set_up(file: Any, locale: str) -> dict[str, str]:
    """Give a new document our styles, and return each paragraph style's id by its name in lower case."""
    sheet, ids = file.styles.element, {}
    known = {style.name_val: style for style in sheet.style_lst}
    for name, (paragraph, character) in _paragraph_styles().items():
        style_id = ids[name.lower()] = "".join(filter(str.isalnum, name.title()))
        if name in known:
            sheet.remove(known[name])
        custom = "" if name in known or name == "Bibliography" else ' w:customStyle="1"'
        following = '<w:next w:val="BodyText"/>' if _KEEP in paragraph or name == "caption" else ""
        sheet.append(
            element(
                f'<w:style w:type="paragraph"{custom} w:styleId="{style_id}"><w:name w:val="{name}"/>'
                f'<w:basedOn w:val="Normal"/>{following}<w:qFormat/>'
                f"<w:pPr>{paragraph}</w:pPr><w:rPr>{character}</w:rPr></w:style>"
            )
        )
    sheet.append(element(_TABLE_STYLE))
    defaults = next(sheet.iter(qn("w:rPrDefault")))
    font = '<w:rFonts w:ascii="Cambria" w:hAnsi="Cambria" w:cs="Cambria"/>'
    defaults[:] = [element(f'<w:rPr>{font}<w:sz w:val="21"/><w:lang w:val="{locale}"/></w:rPr>')]
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")  # or Word opens the file in its compatibility mode
    # The blank document has a second style sheet, which would contradict ours, and a preview of itself.
    for links in (file.part.rels, file.part.package.rels):
        for key in [key for key, link in links.items() if link.reltype.endswith(_LEFTOVERS)]:
            del links[key]
    return ids
