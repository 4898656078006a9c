"""What a label names, by the ideas in its words."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache, lru_cache
from itertools import permutations

from labreduce._intake.search.captions import Caption, captions
from labreduce._intake.vocabulary import Term, vocabulary
from labreduce._units import find_unit

_SIDES = {"upstream": 1, "downstream": 2}
_OF_A_PIPE = frozenset(["pipe", "large", "small", *_SIDES])


class Fit(IntEnum):
    WRONG_UNIT = 0
    PARTIAL = 1  #: the label has words that we do not know
    FULL = 2


@dataclass(frozen=True)
class Label:
    """One meaning of a label."""

    term: Term
    caption: Caption
    fit: Fit
    numbers: tuple[int, ...]  #: those that do not number a pipe
    pipe: int | None  #: from "pipe 2" or "downstream"
    ideas: frozenset[str]  #: of the words that the term's form did not use

    @property
    def name(self) -> str:
        return self.term.name

    @property
    def index(self) -> int | None:
        """Return the 1 of "D1" or of "D, pipe 1"."""
        return self.numbers[-1] if self.numbers else self.pipe

    @property
    def size(self) -> str | None:
        """Return "large" or "small" where the label names a pipe by its size."""
        return next((size for size in ("large", "small") if size in self.ideas), None)

    def mentions(self, idea: str) -> bool:
        """Say whether any of its words stands for `idea`."""
        return any(idea in vocabulary().ideas.get(word, ()) for word in self.caption.words)

    @property
    def is_bare(self) -> bool:
        return self.index is None and self.size is None


def fits(unit: str, term: Term) -> bool:
    """Say whether `unit` can measure `term`. Any uncertainty may be a percentage."""
    if term.name.startswith("u") and term.scope != "row" and unit == "%":
        return True
    return term.name == "uncertainty" or any(find_unit(unit, dimension) for dimension in term.dimensions)


def _numbering(words: tuple[str, ...]) -> tuple[tuple[int, ...], int | None]:
    ideas = vocabulary().ideas
    numbers, pipe = [], None
    for i, word in enumerate(words):
        if word.isdigit():
            before = ideas.get(words[i - 1], ()) if i else ()
            if (
                "pipe" in before
                and pipe is None
                and int(word[:9]) in (1, 2)
                and words[i + 1 : i + 2] != ("2",)
            ):
                pipe = int(word)
            else:
                numbers.append(int(word[:9]))
    return tuple(numbers), pipe


def _rest(form: tuple[str, ...], meanings: list[frozenset[str]], allowed: frozenset[str]) -> list[int] | None:
    """Return which words are left when the others fill `form`, if all of them are allowed."""
    useful = [i for i, ideas in enumerate(meanings) if not ideas.isdisjoint(form)]
    for chosen in permutations(useful, len(form)):
        rest = [i for i in range(len(meanings)) if i not in chosen]
        filled = all(idea in meanings[i] for idea, i in zip(form, chosen, strict=True))
        if filled and all(meanings[i] & allowed for i in rest):
            return rest
    return None


@cache
def _terms_by_idea() -> dict[str, list[str]]:
    index: dict[str, list[str]] = {}
    for term in vocabulary().terms.values():
        for idea in {form[0] for form in term.forms}:
            index.setdefault(idea, []).append(term.name)
    return index


def _match(term: Term, caption: Caption) -> Label | None:
    ideas = vocabulary().ideas
    numbers, pipe = _numbering(caption.words)
    if len(numbers) > term.numbers or (pipe and not term.numbers):
        return None
    known = [word for word in caption.words if word in ideas]
    unknown = sum(not word.isdigit() for word in caption.words) - len(known)
    known += ["pair"] * (len(numbers) == 2)
    meanings = [ideas[word] for word in known]
    for form in term.forms:
        rest = _rest(form, meanings, term.may.union(form, ["pair"], _OF_A_PIPE if term.numbers else ()))
        if rest is None:
            continue
        spelled = any(len(word) > 2 for i, word in enumerate(known) if i not in rest)
        if unknown > 2 or (unknown and not spelled and not caption.unit):
            return None
        extra = frozenset().union(*(meanings[i] for i in rest))
        if term.numbers and "origin" not in term.may:
            pipe = pipe or next((number for side, number in _SIDES.items() if side in extra), None)
        fit = (
            Fit.WRONG_UNIT
            if caption.unit and not fits(caption.unit, term)
            else Fit.PARTIAL
            if unknown
            else Fit.FULL
        )
        return Label(term, caption, fit, numbers, pipe, extra)
    return None


@lru_cache(maxsize=16384)
def meanings_of(caption: Caption) -> tuple[Label, ...]:
    """Return the terms that fit `caption` best, in the vocabulary's order."""
    words, known = caption.words, vocabulary()
    if not 0 < len(words) <= 14:
        return ()
    ideas = frozenset().union(*(known.ideas.get(word, ()) for word in words))
    near = {name for idea in ideas for name in _terms_by_idea().get(idea, ())}
    found = [label for term in known.terms.values() if term.name in near and (label := _match(term, caption))]
    best = max((label.fit for label in found), default=None)
    return tuple(label for label in found if label.fit == best)


def _renumbered(caption: Caption) -> Caption:
    """Return "m0" or "t0" as initial."""
    symbol, number = ("", "", *caption.words)[-2:]
    if number == "0" and vocabulary().ideas.get(symbol, frozenset()) & {"mass", "time", "volume"}:
        return replace(caption, words=(*caption.words[:-1], "initial"))
    return caption


def best_of(options: list[Caption] | tuple[Caption, ...]) -> tuple[Label, ...]:
    """Return the meanings of the first caption that fits as well as any."""
    found = (meanings_of(_renumbered(caption)) for caption in options)
    return max(found, key=lambda labels: labels[0].fit if labels else -1, default=())


@lru_cache(maxsize=8192)
def parse_label(text: str) -> tuple[Label, ...]:
    """Return what `text` may name. A symbol with no unit, such as "t", has several meanings.

    >>> [(k.name, k.index, k.caption.unit) for k in parse_label("Piezômetro nº 2, em cm")]
    [('reading', 2, 'cm')]
    """
    return best_of(captions(text))


def language_votes(label: Label) -> list[str]:
    """Return a language for each word of `label` that only one language has."""
    spoken = (vocabulary().languages.get(word, ()) for word in label.caption.words if len(word) > 2)
    return [
        language for languages in spoken if len(languages) == 1 for language in languages if language != "any"
    ]
