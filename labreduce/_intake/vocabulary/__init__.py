"""The vocabulary of labels, loaded from the TOML files beside this one."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True, eq=False)
class Term:
    """A quantity that a label may name. `inputs.toml` explains the fields."""

    name: str
    forms: tuple[tuple[str, ...], ...]
    may: frozenset[str]
    scope: str
    numbers: int
    dimensions: tuple[str, ...]
    unit: str
    range: tuple[float, float]


@dataclass(frozen=True)
class Vocabulary:
    terms: dict[str, Term]
    ideas: dict[str, frozenset[str]]  #: by word
    languages: dict[str, set[str]]  #: by word


def _term(name: str, entry: dict[str, Any]) -> Term:
    return Term(
        name=name,
        forms=tuple(tuple(form.split()) for form in entry["forms"]),
        may=frozenset([*entry.get("may", "").split(), "filler"]),
        scope=entry["scope"],
        numbers=entry.get("numbers", 0),
        dimensions=tuple(entry.get("dimensions", ())),
        unit=entry.get("unit", ""),
        range=tuple(entry.get("range", (-1e300, 1e300))),
    )


@cache
def vocabulary() -> Vocabulary:
    words, inputs, answers = (
        tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))
        for name in ("words", "inputs", "answers")
    )
    ideas: dict[str, frozenset[str]] = {}
    languages: dict[str, set[str]] = {}
    for idea, spellings in [*words.items(), *answers.pop("words").items()]:
        for language, listed in spellings.items():
            for word in listed.split():
                ideas[word] = ideas.get(word, frozenset()) | {idea}
                languages.setdefault(word, set()).add(language)
    return Vocabulary(
        {name: _term(name, entry) for name, entry in (inputs | answers).items()}, ideas, languages
    )
