"""Facts told in running text, put in the form "label = value" that the label search reads."""

import re
from collections.abc import Iterator, Sequence

from labreduce._intake.grid import Grid

_POWER = r"[eE][-+]?\d+|\s*[x×·*]\s*10\^?\(?[-−⁻]?[\d⁰¹²³⁴⁵⁶⁷⁸⁹]+\)?"
_AMOUNT = rf"\(?[-−]?\d+(?:[.,]\d+)?(?:\s*±\s*[\d.,]+\)?)?(?:{_POWER})?"
_VERBS = "foi|era|é|vale|mede|was|is|equals|measures|igual a|equal to"
_IS = re.compile(rf"\s+(?:(?:{_VERBS})\s+(?:de\s+|igual a\s+)?|de\s+|of\s+)(?={_AMOUNT}\s*[^\s\d.,])")
_HAS = re.compile(r"\s(?:tem|possui|com|has|with)(?:\s(?:um|an?))?(?=\s(?:di[aâ]m|inner|internal))")
#: Units that name their quantity by themselves.
_BY_UNIT = {
    "T": re.compile(rf"(?<![\w.,])({_AMOUNT}\s*[°º]\s?C)\b"),
    "ρ": re.compile(rf"(?<![\w.,])({_AMOUNT}\s*kg\s?/\s?m[³3])"),
    "μ": re.compile(
        rf"(?<![\w.,])({_AMOUNT}\s*(?:m?Pa[ .·⋅]?s|N[ .·⋅]?s/m[²2]|cP|kg/\(?m[ .·⋅]?s\)?))(?!\w)"
    ),
}
#: Where the singularity is, unless that is measured from some tap.
_SINGULARITY = re.compile(
    r"(?:\bx_?s\s*=|(?:singularidade|singularity|contra[cç]|redu[cç]|expans|amplia[cç])\D{0,30}"
    r"\b(?:fica|est[aá]|localiza|situa|encontra|located|lies|is at)[^\d=]{0,25}?(?:\bx\s*=)?)"
    rf"\s*({_AMOUNT}\s*[cm]?m)\b"
    r"(?=\s*(?:[.,;)]|$|(?:e|and)\s|(?:d[ao]|from the) (?:orig|in[ií]cio|entrada|inlet)))",
    re.I,
)
_NOT_THE_WATER = re.compile(
    r"ambiente|ambient|room|\bar\b|\bair\b|merc[uú]r|incerteza|uncertaint|resolu|precis", re.I
)
_DETAIL = re.compile(
    r"(?:grupo|group|equipe|team|bancada|bench|integrantes?|alun[oa]s?|nomes?|membros|autores|members|students|names|authors)\b[^:]{0,12}(?::|\s\w{1,3}$)",
    re.I,
)
_NAME = re.compile(
    r"(?:[^\W\d_][\w.'’-]*\s+){1,7}[^\W\d_][\w.'’-]*(?:\W+(?:n\W*\s*usp\W*|ra\W*)?\d{4,}\)?)?", re.I
)


def _facts(paragraph: str) -> Iterator[str]:
    for sentence in re.split(r"(?<=[.;])\s+(?=\D)", paragraph):
        if not re.search(r"\d", sentence):
            continue
        yield _IS.sub(" = ", _HAS.sub("", sentence))
        if place := _SINGULARITY.search(sentence):
            yield f"xs = {place[1]}"
        for label, pattern in _BY_UNIT.items():
            for found in pattern.finditer(sentence):
                if not _NOT_THE_WATER.search(sentence[max(found.start() - 50, 0) : found.start()]):
                    yield f"{label} = {found[1]}"


def _details(paragraphs: Sequence[str]) -> Iterator[str]:
    """Yield the lines of a title page that name the group, with a list of members put on one line."""
    for k, paragraph in enumerate(paragraphs):
        if len(paragraph) < 400 and _DETAIL.match(paragraph + ":" * (" " not in paragraph)):
            names = []
            for line in paragraphs[k + 1 : k + 9] if paragraph.endswith(":") or " " not in paragraph else ():
                if not _NAME.fullmatch(line.strip("•-– ")) or not line.strip("•-– ").split()[1][:1].isalpha():
                    break
                names.append(line.strip("•-– "))
            yield f"{paragraph.rstrip(':')}: {'; '.join(names)}" if names else paragraph


def prose_grids(paragraphs: Sequence[str], name: str) -> tuple[Grid, Grid]:
    """Return a grid of the report's details, and one of the facts in its sentences."""
    facts = dict.fromkeys(
        fact for paragraph in paragraphs for fact in _facts(paragraph) if re.search("[=:≈]", fact)
    )
    details, told = (
        {(3 * k, 0): line for k, line in enumerate(lines)} for lines in (_details(paragraphs), facts)
    )
    return Grid(name, dict(details)), Grid(name, dict(told))
