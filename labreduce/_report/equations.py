"""A small notation for displayed formulas, and its translation to MathML, Typst and Word's OMML.

`a/b` is a fraction and `a//b` keeps its slash. `_` and `^` attach scripts. Round brackets that only
group a script or a part of a fraction are dropped. `sqrt(x)` is a root and `bar(x)` a mean. Text
in double quotes is upright, as units are, and `;` is the gap between two formulas. Numbers are
written as in Python, and come out with the language's decimal mark.
"""

import re
from dataclasses import dataclass
from html import escape

from labreduce._locale.numbers import DECIMAL_MARKS

_TOKEN = re.compile(r'"[^"]*"|\d+(?:\.\d+)?(?:e[-+]?\d+)?|//|sqrt|bar|Re|log|ln|min|max|[^\W\d_]\'?|\S')
_CLOSERS = {"(": ")", "[": "]"}


@dataclass(frozen=True)
class Node:
    """A leaf ("variable", "word", "number", "operator", "text" or "gap"), or a structure of `parts`."""

    kind: str
    text: str = ""
    parts: tuple["Node", ...] = ()


def _structure(kind: str, *parts: Node) -> Node:
    return Node(kind, parts=parts)


def _bare(node: Node) -> Node:
    return node.parts[0] if node.kind == "fence" and node.text == "(" else node


class _Parser:
    def __init__(self, source: str, lang: str) -> None:
        self.tokens = _TOKEN.findall(source)[::-1]
        self.mark = DECIMAL_MARKS[lang]

    def take(self, token: str) -> bool:
        return self.tokens[-1:] == [token] and bool(self.tokens.pop())

    def row(self, closer: str = "") -> Node:
        parts = []
        while not self.take(closer) if closer else self.tokens:
            node = self.scripted()
            while self.take("/"):
                node = _structure("frac", _bare(node), _bare(self.scripted()))
            parts.append(node)
        return _structure("row", *parts)

    def scripted(self) -> Node:
        base = self.atom()
        scripts = {kind: _bare(self.atom()) for kind, mark in (("sub", "_"), ("sup", "^")) if self.take(mark)}
        return _structure("".join(scripts), base, *scripts.values()) if scripts else base

    def atom(self) -> Node:
        token = self.tokens.pop()
        if token in _CLOSERS:
            return Node("fence", token, (self.row(_CLOSERS[token]),))
        if token in ("sqrt", "bar"):
            return _structure(token, _bare(self.atom()))
        if token[0] == '"':
            return Node("text", token[1:-1].replace(" ", "\xa0"))
        if token[0].isdecimal():
            return self.number(token)
        if token[0].isalpha():
            return Node("variable" if len(token.rstrip("'")) == 1 else "word", token.replace("'", "′"))
        return Node("gap") if token == ";" else Node("operator", {"-": "−", "//": "/"}.get(token, token))

    def number(self, token: str) -> Node:
        digits, _, exponent = token.partition("e")
        mantissa = Node("number", digits.replace(".", self.mark))
        if not exponent:
            return mantissa
        power = Node("number", str(int(exponent)).replace("-", "−"))
        return _structure(
            "row", mantissa, Node("operator", "×"), _structure("sup", Node("number", "10"), power)
        )


def parse(source: str, lang: str) -> Node:
    return _Parser(source, lang).row()


def formulas(node: Node) -> list[list[Node]]:
    """Return the formulas that stand side by side in `node`, each cut where a narrow screen may break it."""
    found: list[list[list[Node]]] = [[[]]]
    for part in node.parts:
        if part.kind == "gap":
            found.append([[]])
        elif part.kind == "operator" and part.text in "=+":
            found[-1].append([part])
        else:
            found[-1][-1].append(part)
    return [[_structure("row", *piece) for piece in formula] for formula in found]


def _is_tall(node: Node) -> bool:
    return node.kind == "frac" or any(map(_is_tall, node.parts))


def to_mathml(node: Node) -> str:
    """Return the content of a `<math>` element.

    >>> to_mathml(parse("1/sqrt(f)", "en"))
    '<mrow><mfrac><mn>1</mn><msqrt><mrow><mi>f</mi></mrow></msqrt></mfrac></mrow>'
    """
    inner = "".join(map(to_mathml, node.parts))
    match node.kind:
        case "variable" if node.text.endswith("′"):
            return f'<mrow><mi>{node.text[0]}</mi><mo lspace="0" rspace="0">′</mo></mrow>'
        case "word":
            return f'<mo lspace="0.12em" rspace="0.06em" movablelimits="false">{node.text}</mo>'
        case "operator" if node.text == "/":
            return '<mo lspace="0" rspace="0">/</mo>'
        case "fence":
            tag = "<mo>" if _is_tall(node) else '<mo stretchy="false">'
            return f"<mrow>{tag}{node.text}</mo>{inner}{tag}{_CLOSERS[node.text]}</mo></mrow>"
        case "operator" if node.text == "+":  # it keeps its spaces at the start of a piece
            return '<mo form="infix">+</mo>'
        case "sup" | "subsup" if node.parts[0].text == "V":  # browsers let the exponent run into the slant
            *before, power = map(to_mathml, node.parts)
            return (
                f'<m{node.kind}>{"".join(before)}<mrow><mspace width="0.3em"/>{power}</mrow></m{node.kind}>'
            )
        case "bar":
            return f'<mrow style="border-top:.05em solid;padding-top:.12em">{inner}</mrow>'
    tag = {"variable": "i", "number": "n", "operator": "o"}.get(node.kind, node.kind)
    return f"<m{tag}>{escape(node.text)}{inner}</m{tag}>"


def to_typst(node: Node) -> str:
    """Return Typst's mathematics.

    >>> print(to_typst(parse("V^2/(2 g) = 0.5", "pt")))
    frac(attach(V, tr: "2"), "2"g)="0,5"
    """
    parts = [to_typst(part) for part in node.parts]
    match node.kind:
        case "variable":
            return node.text.replace("′", "'")
        case "word":
            return f'op("{node.text}")'
        case "number":
            return f'"{node.text}"'
        case "text":
            return f'class("normal", "{node.text}")'
        case "operator":
            return {"/": 'class("normal", slash)', ",": "comma", "·": "dot.op"}.get(node.text, node.text)
        case "gap":
            return "wide"
        case "fence":
            return f"lr({node.text}{parts[0]}{_CLOSERS[node.text]})"
        case "sub" | "sup" | "subsup":
            corners = {"sub": ["br"], "sup": ["tr"], "subsup": ["br", "tr"]}[node.kind]
            scripts = (f"{corner}: {part}" for corner, part in zip(corners, parts[1:], strict=True))
            return f"attach({parts[0]}, {', '.join(scripts)})"
        case "row":
            # Typst keeps a space beside a string, so there is one only where two names would merge.
            return re.sub(r"(?<=\w)\0(?=\w)", " ", "\0".join(parts)).replace("\0", "")
    return f"{'overline' if node.kind == 'bar' else node.kind}({', '.join(parts)})"


#: Each structure's element, its properties and the elements that hold its parts.
_OMML = {
    "frac": ("f", "", ("num", "den")),
    "sub": ("sSub", "", ("e", "sub")),
    "sup": ("sSup", "", ("e", "sup")),
    "subsup": ("sSubSup", "", ("e", "sub", "sup")),
    "sqrt": ("rad", '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>', ("e",)),
    "bar": ("bar", '<m:barPr><m:pos m:val="top"/></m:barPr>', ("e",)),
    "(": ("d", "", ("e",)),
    "[": ("d", '<m:dPr><m:begChr m:val="["/><m:endChr m:val="]"/></m:dPr>', ("e",)),
}


def to_omml(node: Node) -> str:
    """Return the content of an `<m:oMath>` element."""
    parts = [to_omml(part) for part in node.parts]
    if node.kind == "row":
        return "".join(parts)
    if parts:
        tag, properties, holders = _OMML[node.text or node.kind]
        held = "".join(
            f"<m:{holder}>{part}</m:{holder}>" for holder, part in zip(holders, parts, strict=True)
        )
        return f"<m:{tag}>{properties}{held}</m:{tag}>"
    # As ordinary text, a decimal comma gets no space after it, and a slash stays a slash.
    upright = node.kind in ("word", "text", "gap") or "," in node.text or node.text == "/"
    content = "\u2003\u2003" if node.kind == "gap" else escape(node.text)
    style = "<m:rPr><m:nor/></m:rPr>" if upright else ""
    font = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
    return f'<m:r>{style}{font}<m:t xml:space="preserve">{content}</m:t></m:r>'
