"""The text of a label, taken apart into words, numbers, unit, scale and uncertainty."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from labreduce._intake.vocabulary import vocabulary
from labreduce._locale.spelling import unaccented
from labreduce._units import is_unit, parse_numeral


@dataclass(frozen=True)
class Caption:
    """One way to take a label apart."""

    words: tuple[str, ...] = ()  #: in order, numbers included
    unit: str = ""
    scale: float = 1.0  #: from "(10⁻³ m³/s)" or "Q×10³"
    scale_is_sure: bool = True  #: "Q×10³" is written both for thousands and for thousandths
    u: str = ""  #: what followed a ±
    dotted: bool = False  #: times are written as 1.05 for 1:05
    stray: str = ""  #: text in brackets that is neither a unit nor known words

    def under(self, group: "Caption") -> "Caption":
        """Return this caption as a sub-header of `group`."""
        words = (*group.words, *(("of", *self.words) if self.words else ()))
        return replace(self if self.unit or self.scale != 1 else group, words=words)


_BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
_SCALE = re.compile(
    r"(?:[x×*·⋅]\s*)?(?<![\w.,])10\s*(?:\^\(?|(?=-))([-+]?\d\d?)\)?|(?:[x×*·⋅]\s*)(?:10\^|1e)([-+]?\d\d?)"
)
_SPREAD = re.compile(r"(?:±|\+/?-)\s*(\d[\d.,]*\s*[^\s()\[\]]*)")
_CLOCK = re.compile(r"(?:hh?:)?(?:mm?|min):(?:ss?|seg|sec)(?:[.,:]\w+)?|min ?(?:e|and) ?s\w*", re.I)
_DOTTED_CLOCK = re.compile(r"(?:mm|min)[.,] ?(?:ss?|seg|sec)", re.I)
_SUPERSCRIPTS = re.compile(r"[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = {"Δ": " delta ", "∆": " delta ", "#": " hash ", "±": " plusminus ", "/": " over ", "^": " power "}
_SIGNS |= dict.fromkeys("*√=", " power ") | dict.fromkeys("'’′´`", " prime ") | dict.fromkeys("ºª°", " ")


def _known(word: str) -> str | None:
    ideas = vocabulary().ideas
    return (
        word
        if word in ideas
        else word[:-1]
        if len(word) > 3 and word[-1] == "s" and word[:-1] in ideas
        else None
    )


def _respelled(word: str) -> str | None:
    """Return the one long word that differs from `word` by a slip of the finger."""
    from difflib import get_close_matches

    ideas = vocabulary().ideas
    like = [known for known in ideas if known[0] == word[0] and abs(len(known) - len(word)) < 2]
    close = get_close_matches(word, like, cutoff=0.87)
    return close[0] if close and all(ideas[other] & ideas[close[0]] for other in close) else None


@lru_cache(maxsize=8192)
def _spell_out(word: str) -> tuple[str, ...]:
    if known := _known(word):
        return (known,)
    for cut in range(len(word) - 1, 0, -1):  # words run together, as in "mf" or "massainicial"
        first, second = _known(word[:cut]), _known(word[cut:])
        if (
            first
            and second
            and all(len(w) > 2 or vocabulary().ideas[w] != {"filler"} for w in (first, second))
        ):
            return first, second
    return ((_respelled(word) if len(word) > 5 else None) or word,)


def split_words(text: str) -> tuple[str, ...]:
    """Return the words and numbers of `text`, in the vocabulary's spelling.

    >>> split_words("Δh₁₂"), split_words("MassaInicial"), split_words("Posição das tomadas")
    (('delta', 'h', '12'), ('massa', 'inicial'), ('posicao', 'das', 'tomada'))
    """
    text = re.sub("(?i)x[\u0304\u0305]", " mean ", text)
    text = re.sub(r"(?i)h[2₂][o0]|d['’]\s?[aá]gua", " agua ", text).translate(str.maketrans(_SIGNS))
    text = unaccented(text)
    found = re.findall(r"[0-9]+|(?:[^\W\d_]|⌀)+", text)
    return tuple(part for word in found for part in ((word,) if word.isdigit() else _spell_out(word)))


def _as_unit(text: str) -> str | None:
    text = re.sub(r"(?i)^(?:em|in)\s+", "", text.strip(" ,;"))
    return "s" if _CLOCK.fullmatch(text) else text if is_unit(text) else None


def _take_brackets(text: str, caption: Caption) -> tuple[str, Caption]:
    for found in reversed(list(_BRACKETS.finditer(text))):
        inside, kept = found[1], ""
        if scale := _SCALE.search(inside):
            caption = replace(caption, scale=10.0 ** int(scale[1] or scale[2]))
            inside = inside.replace(scale[0], " ")
        if _DOTTED_CLOCK.fullmatch(inside.strip()):
            caption, inside = replace(caption, dotted=True), "s"
        argument = text[: found.start()].strip().lower() in ("u", "σ", "δ") and "/" not in inside
        parts = [inside] if _as_unit(inside) else re.split(r"[,;] ", inside)
        for part in filter(str.strip, parts):
            if not caption.unit and not argument and (unit := _as_unit(part)):
                caption = replace(caption, unit=unit)
            elif "=" not in part:
                known = all(word.isdigit() or _known(word) for word in split_words(part))
                caption, kept = (caption, f"{kept} {part}") if known else (replace(caption, stray=part), kept)
        text = f"{'σ' if argument else text[: found.start()]} {kept} {text[found.end() :]}"
    return text, caption


@lru_cache(maxsize=8192)
def captions(text: str) -> tuple[Caption, ...]:
    """Return the ways to take `text` apart, the likeliest first: "Volume L" may end in a unit or a word."""
    if len(text) > 120:
        return ()
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text).replace("º", "°").replace("ª", "°").replace("´", "'")
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip(" :=*")
    caption = Caption()
    if (spread := _SPREAD.search(text)) and parse_numeral(spread[1]):
        text, caption = text.replace(spread[0], " "), Caption(u=spread[1].strip())
    text, caption = _take_brackets(text, caption)
    if scale := _SCALE.search(text):
        caption = replace(caption, scale=10.0 ** int(scale[1] or scale[2]), scale_is_sure=False)
        text = text.replace(scale[0], " ")
    whole = replace(caption, words=split_words(text))
    if caption.unit:
        return (whole,)
    early: list[Caption] = []
    late: list[Caption] = []
    for gap in re.finditer(r"^|[\s/_,\-]+|(?=°)", text):
        tail = text[gap.end() :]
        if unit := _as_unit(tail) or _as_unit(tail.replace("_", "/")) if tail.strip("-") else None:
            split = replace(caption, words=split_words(text[: gap.start()]), unit=unit)
            (early if len(unit) > 1 else late).append(split)
    return (*early, whole, *late)
