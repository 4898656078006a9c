"""Text with a little formatting, kept apart from users' text by its type.

A plain `str` is always shown as it is. Only `Markup`, which comes from our own sentences, is read for
`**bold**`, `*italic*`, `$K_s$` (symbols, with `_` and `^`), `~` (a space that does not break) and
`[#label]` (a reference to a table, a figure or an equation).
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from labreduce._locale import Message, text

NBSP = "\xa0"

_SPECIAL = re.compile(r"[\\*$~\[]")
_TOKEN = re.compile(r"\\(.)|(\*\*?)|\$([^$]+)\$|\[#([\w-]+)\]|([^\\*$\[]+|.)", re.DOTALL)
_SYMBOL = re.compile(r"([_^])(?:\(([^)]*)\)|([\d.,]*\d|.))|(Re|log|ln|max|Δ)|(.)")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Markup(str):
    """Our own text, whose formatting marks are to be read."""


class Span(NamedTuple):
    """A stretch of text in one style."""

    text: str
    bold: bool = False
    italic: bool = False
    shift: str = ""  #: "sub", "sup" or nothing
    target: str = ""  #: the label that it refers to


def escape(value: str) -> Markup:
    """Return markup that shows `value`."""
    return value if isinstance(value, Markup) else Markup(_SPECIAL.sub(r"\\\g<0>", value))


def compose(parts: Iterable[str], separator: str = " ") -> Markup:
    """Join plain text and markup, leaving out what is empty."""
    return Markup(separator.join(escape(part) for part in parts if part))


def phrase(lang: str, key: str, /, **values: Any) -> Markup:
    """Return the sentence `key` as markup. Text in its fields stays text."""

    def safe(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [safe(item) for item in value]
        if isinstance(value, Message):
            value = value.render(lang)
        return escape(value) if isinstance(value, str) else value

    return Markup(text(lang, key, **{name: safe(value) for name, value in values.items()}))


def printable(value: str) -> str:
    """Return `value` with a space for each control character, which XML cannot hold."""
    return _UNPRINTABLE.sub(" ", value)


def _symbols(source: str, bold: bool) -> Iterator[Span]:
    for mark, group, single, word, other in _SYMBOL.findall(source.replace(" ", NBSP)):
        content = group or single or word or other
        letter = content.lstrip("−")
        shift = {"_": "sub", "^": "sup"}.get(mark, "")
        yield Span(content, bold, len(letter) == 1 and letter.isalpha() and not word, shift)


def _parse(source: str, names: Mapping[str, str]) -> Iterator[Span]:
    bold = italic = False
    for escaped, stars, symbols, label, plain in _TOKEN.findall(source):
        if stars:
            bold, italic = bold ^ (stars == "**"), italic ^ (stars == "*")
        elif symbols:
            yield from _symbols(symbols, bold)
        elif label:
            yield Span(names[label], bold, italic, target=label)
        else:
            yield Span(escaped or plain.replace("~", NBSP), bold, italic)


def spans(value: str, names: Mapping[str, str] | None = None) -> list[Span]:
    """Return `value` as styled stretches. `names` says what to call each label, such as "Table 2".

    >>> [(span.text, span.italic, span.shift) for span in spans(Markup("$K_s$ = 2"))]
    [('K', True, ''), ('s', True, 'sub'), (' = 2', False, '')]
    >>> [span.text for span in spans("$K_s$")]
    ['$K_s$']
    """
    if not isinstance(value, Markup):
        return [Span(printable(value))]
    merged: list[Span] = []
    for span in _parse(printable(value), names or {}):
        if merged and merged[-1][1:] == span[1:]:
            span = span._replace(text=merged.pop().text + span.text)
        merged.append(span)
    return merged


def plain(value: str, names: Mapping[str, str] | None = None) -> str:
    """Return `value` without its formatting."""
    return "".join(span.text for span in spans(value, names))
