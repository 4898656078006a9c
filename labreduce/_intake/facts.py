"""Facts that stand outside the table of runs: beside a label, inside its cell, or in a small table."""

import math
import re
from dataclasses import replace
from itertools import count

from labreduce._intake.captions import captions
from labreduce._intake.entries import Entry, classify
from labreduce._intake.grid import Broken
from labreduce._intake.labels import Fit, Label, best_of, fits, parse_label
from labreduce._intake.page import CROSS_HEADS, Header, Series, View
from labreduce._units import is_unit

_NUMBER = (
    r"[-−]?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+|\s*[x×*·]\s*10\s*(?:\^\(?[-−]?\d+\)?|[-−]\d+|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?"
)
_AMOUNT = (
    rf"(\({_NUMBER}\s*±\s*{_NUMBER}\)(?:\s*×\s*10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?|{_NUMBER}(?:\s*(?:±|\+/?-)\s*{_NUMBER})?)"
)
_ASSIGNED = re.compile(rf"\s*[=:≈]\s*{_AMOUNT}(?![\d:/])")
_TRAILING = re.compile(rf"(.*\S)\s+{_AMOUNT}\s*(\D.{{0,12}})")


def _as_fact(labels: tuple[Label, ...]) -> tuple[Label, ...]:
    """Put first the meanings that a lone value is likeliest to have."""
    kept = (label for label in labels if label.term.scope in ("bench", "run"))
    return tuple(sorted(kept, key=lambda label: label.term.scope != "bench"))


def typed_fact(labels: tuple[Label, ...], head: Entry, cells: list[Entry]) -> Series | None:
    """Return the fact for a label and values that came with it, if the label names one."""
    labels = _as_fact(labels)
    return Series(labels, head, cells, labels[0].caption.unit).narrowed() if labels else None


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


def inline_facts(view: View) -> list[Series]:
    """Return the facts typed in one cell with their label: "D1 = 38,1 mm; D2 = 25,4 mm"."""
    found = []
    for r, c, entry in view.texts():
        text, start, parts = entry.text[:2000], 0, []
        for match in _ASSIGNED.finditer(text):
            unit = _unit_starting(text[match.end() :])
            if not re.match(r"\w", text[match.end() :]) or unit:
                parts.append((_label_ending(text[start : match.start()]), f"{match[1]} {unit}"))
            start = text.index(unit, match.end()) + len(unit) if unit in text[match.end() :] else match.end()
        alone = _TRAILING.fullmatch(text) if not parts and len(text) < 80 else None
        if (
            alone
            and not (entry.labels and entry.labels[0].fit == Fit.FULL)
            and is_unit(alone[3])
            and alone[3][0] not in "(["
        ):
            parts.append((_label_ending(alone[1]), f"{alone[2]} {alone[3]}"))
        for labels, amount in parts:
            value = classify(amount.strip(), entry.where)
            if view.grid.comma_separated and value.whole is not None and view.at(r, c + 1).text[:1].isdigit():
                value = Entry(value.text, entry.where, broken=Broken("split"))
            if fact := typed_fact(labels, entry, [value]):
                found.append(fact)
    return found


def _cross_fact(view: View, head: Header, row: int) -> Series | None:
    """Return what the value in `row` is, by the column's header and the row's label together."""
    cell, over = view.at(row, head.column), head.labels[0].caption
    titled = cell.is_text and not view.at(head.row, head.column + 1).is_value
    if titled:  # the header is a title over labels, whose values are beside them
        names = [cell]
        cell = next((e for k in (1, 2) if (e := view.at(row, head.column + k)).is_value), Entry())
    else:
        names = [entry for entry in view.leftward(row, head.column) if entry.is_text and not entry.unit][:2]
    if not cell.is_value or cell.claimed:
        return None
    for name in (name for name in names if not name.names("run")):
        own = [label.caption for label in name.labels[:1]] or list(captions(name.text))
        lends_unit = titled or head.labels[0].name == "uncertainty"
        joint = best_of([replace(caption, unit="", u="").under(replace(over, unit="")) for caption in own])
        joint = tuple(k for k in joint if k.term.scope == "bench" and k.fit == Fit.FULL)
        if joint and (not joint[0].is_bare or joint[0].name not in CROSS_HEADS):
            units = [own[0].unit * lends_unit, over.unit][:: 1 if titled else -1]
            units += [view.at(row, head.column + k).unit for k in (1, 2, -1, -2, -3)] if lends_unit else []
            unit = next((u for u in units if u and any(fits(u, label.term) for label in joint)), "")
            return Series(joint, name if titled else head.entries[0], [cell]).narrowed(unit)
    return None


def cross_facts(view: View) -> list[Series]:
    """Return the facts of small tables, such as "Position (m)" over a row for each tap."""
    found = []
    for head in view.headers():
        heads = tuple(k for k in head.labels if k.name in CROSS_HEADS and k.is_bare and k.fit == Fit.FULL)
        if not heads or head.entries[0].claimed:
            continue
        facts: list[Series] = []
        last = head.row + 4
        for row in range(head.row + 1, head.row + 60):
            if row > last + 2 or (
                facts and view.at(row, head.column).names(*CROSS_HEADS) and heads[0].name != "uncertainty"
            ):
                break
            fact = _cross_fact(view, replace(head, labels=heads), row)
            if fact and all(fact.cells != other.cells for other in facts):
                facts.append(fact)
                last = row
            elif facts and row not in view.rows:
                break
        if len(facts) >= (1 if heads[0].name == "uncertainty" else 2):
            found += facts
            for entry in (*head.entries, *(fact.cells[0] for fact in facts)):
                entry.claimed = True
    return found


def _is_anothers(view: View, header: Header, row: int) -> bool:
    """Say whether the number in `row` belongs to something else, and the label's own cell was left blank."""
    top, column = header.row, header.column
    if row > top + 1 and not view.at(top + 1, column).text:
        # The labels around it have their values next to them, and the far number is in some other list.
        around = [
            c for c in (column - 1, column + 1) if view.at(top, c).labels and view.at(top + 1, c).is_value
        ]
        return any(view.at(row, c).text for c in around)
    remark = view.at(row, column + 1)
    is_fact = any(label.term.scope in ("bench", "run") for label in remark.labels)
    counts_something = remark.is_text and not (remark.unit or is_fact or view.at(top, column + 1).text)
    return counts_something and not view.transposed and not view.at(row + 1, column).is_value


def claim_lookup_tables(view: View) -> None:
    """Set aside a table of ρ or μ against temperature: its temperatures are not the water's."""
    for r, c, head in view.texts():
        if not head.names("temperature") or not (view.at(r + 2, c).is_value or view.at(r + 3, c).is_value):
            continue
        left = next(k for k in count(c, -1) if not view.at(r, k - 1).is_text)
        columns = range(left, next(k for k in count(c) if not view.at(r, k).is_text))
        heads = [view.at(r, k) for k in columns]
        of_runs = any(
            h.names("run") or any(k.term.scope == "run" and k.fit == Fit.FULL for k in h.labels[:1])
            for h in heads
            if h is not head
        )
        rows = range(r, next(k for k in count(r + 2) if not view.at(k, c).is_value))
        varies = len({view.at(k, c).text for k in rows if view.at(k, c).is_value}) > 1
        if (
            varies
            and not of_runs
            and any(h.names("density", "viscosity", "kinematic_viscosity") for h in heads)
        ):
            for entry in (view.at(row, k) for row in rows for k in columns):
                entry.claimed = True


def _values_under(view: View, header: Header) -> tuple[int, list[Entry], str]:
    """Return how far off a header's values start, the values, and any unit cell after them."""
    column = header.column
    for gap in range(4 if view.transposed else 3):
        row = header.row + 1 + gap
        first = view.at(row, column)
        if first.text:
            break
    described = view.transposed and first.is_text and not first.labels and not re.search(r"\d", first.text)
    if described and not first.is_blank and not gap:  # a description between the label and its value
        row, gap = row + 1, 3
    cells = []
    if _is_anothers(view, header, row):
        return gap, [], ""
    while (cell := view.at(row, column)).is_value and not cell.claimed:
        cells.append(cell)
        row += 1
    after = (view.at(r, column) for r in (row, row + 1, row + 2))
    unit = next(
        (entry for entry in after if entry.text and not entry.is_value and entry.text != "±"), Entry()
    )
    fitting = unit.unit and any(fits(unit.unit, label.term) for label in header.labels)
    if cells and fitting:
        return gap, list(dict.fromkeys(cells)), unit.unit
    return gap, list(dict.fromkeys(cells)), ""


def _without_asides(view: View, label: Label, cells: list[Entry]) -> list[Entry]:
    """Drop a second number that is the first one's uncertainty, or the same in another unit."""
    first, second = (cell.numeral for cell in (*cells, Entry())[:2])
    if not view.transposed or first is None or second is None or len(cells) > 3:
        return cells
    if view.grid.comma_separated and not (first.mark or first.unit or second.mark) and first != second:
        return [Entry(cells[0].text, cells[0].where, broken=Broken("split"))]
    if label.name == "position" and label.is_bare:
        return cells
    ratio = abs(second.value / first.value) if first.value else 0.0
    converted = 0 < ratio < 1e9 and ratio != 1 and math.isclose(ratio, 10 ** round(math.log10(ratio)))
    return cells[:1] if ratio < 0.1 or converted else cells


def labelled_facts(both: tuple[View, View]) -> tuple[list[Series], list[Series]]:
    """Return the facts whose values are beside or under their label, and the labels left with no value."""
    offers = [
        (_values_under(view, header)[0], not view.transposed, n, view, header)
        for view in both
        for n, header in enumerate(view.headers())
        if _as_fact(header.labels)
    ]
    offers.sort(key=lambda offer: (bool(offer[4].entries[0].unit), *offer[:3]))
    found, empty = [], []
    for *_, view, header in offers:
        _, cells, unit = _values_under(view, header)
        if not cells or header.entries[0].claimed:
            continue
        labels = _as_fact(header.labels)
        series = Series(
            labels, header.entries[0], _without_asides(view, labels[0], cells), labels[0].caption.unit
        )
        found.append(series.narrowed(unit))
        trailing = view.at(header.row + 1 + len(cells), header.column)
        for entry in (*header.entries, *cells, *([trailing] if unit and trailing.unit else [])):
            entry.claimed = True
    for *_, view, header in offers:
        beside = view.at(header.row + 1, header.column)
        if view.transposed and not header.entries[0].claimed:
            cell = Entry(where=beside.where) if beside.claimed else beside
            empty.append(
                Series(_as_fact(header.labels), header.entries[0], [cell], header.labels[0].caption.unit)
            )
    return found, empty
