"""Facts typed in one cell with their label: "D1 = 38,1 mm; D2 = 25,4 mm"."""

import re
from dataclasses import replace

from labreduce._intake.grid import Broken
from labreduce._intake.search.entries import Entry, classify
from labreduce._intake.search.facts import typed_fact
from labreduce._intake.search.labels import Fit, Label, parse_label
from labreduce._intake.search.page import Series, View
from labreduce._units import is_unit

_NUMBER = (
    r"[-−]?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+|\s*[x×*·]\s*10\s*(?:\^\(?[-−]?\d+\)?|[-−]\d+|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?"
)
_AMOUNT = (
    rf"(\({_NUMBER}\s*±\s*{_NUMBER}\)(?:\s*×\s*10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?|{_NUMBER}(?:\s*(?:±|\+/?-)\s*{_NUMBER})?)"
)
_ASSIGNED = re.compile(rf"\s*[=:≈]\s*{_AMOUNT}(?![\d:/])")
_TRAILING = re.compile(rf"(.*\S)\s+{_AMOUNT}\s*(\D.{{0,12}})")


def _label_ending(text: str) -> tuple[Label, ...]:
    """Return the label that `text` is, or else, as a partial fit, the one that it ends with."""
    words = text.strip(" \n\t;,|#(").split()
    for start in range(max(len(words) - 8, 0), len(words)):
        labels = parse_label(" ".join(words[start:]))
        if labels and labels[0].fit == Fit.FULL:
            return labels if start == 0 else tuple(replace(label, fit=Fit.PARTIAL) for label in labels)
    return ()


def _unit_starting(text: str) -> str:
    words = re.split(r"[;|\n)]|, ", re.sub(r"\S+\s*[=:].*", "", text, flags=re.S))[0].split()
    tries = (" ".join(words[:n]).rstrip(".,") for n in (3, 2, 1))
    return next((unit for unit in tries if unit != "-" and is_unit(unit)), "")


def _assignments(entry: Entry) -> list[tuple[str, str]]:
    """Return each amount in the cell, with the text before it."""
    text, start, found = entry.text[:2000], 0, []
    for match in _ASSIGNED.finditer(text):
        rest = text[match.end() :]
        unit = _unit_starting(rest)
        if unit or not re.match(r"\w", rest):
            found.append((text[start : match.start()], f"{match[1]} {unit}"))
        start = match.end() + (rest.index(unit) + len(unit) if unit in rest else 0)
    if found or entry.is_label() or len(text) > 80:
        return found
    # With no sign between them, it takes a unit to tell a value from a label's own number.
    alone = _TRAILING.fullmatch(text)
    return (
        [(alone[1], f"{alone[2]} {alone[3]}")]
        if alone and alone[3][0] not in "([" and is_unit(alone[3])
        else []
    )


def inline_facts(view: View) -> list[Series]:
    found = []
    for r, c, entry in view.texts():
        for before, amount in _assignments(entry):
            value = classify(amount.strip(), entry.where)
            if view.grid.comma_separated and value.whole is not None and view.at(r, c + 1).text[:1].isdigit():
                value = Entry(value.text, entry.where, broken=Broken("split"))
            if fact := typed_fact(_label_ending(before), entry, [value]):
                found.append(fact)
    return found
