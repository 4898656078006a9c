"""Small tables of facts, where a header and a row's label together name each value."""

from dataclasses import replace
from itertools import count

from labreduce._intake.search.captions import captions
from labreduce._intake.search.entries import Entry
from labreduce._intake.search.labels import Fit, best_of, fits
from labreduce._intake.search.page import CROSS_HEADS, Header, Series, View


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
            next_head = heads[0].name != "uncertainty" and view.at(row, head.column).names(*CROSS_HEADS)
            if row > last + 2 or (facts and next_head):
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


def claim_lookup_tables(view: View) -> None:
    """Set aside a table of ρ or μ against temperature: its temperatures are not the water's."""
    for r, c, head in view.texts():
        if not head.names("temperature"):
            continue
        left = next(k for k in count(c, -1) if not view.at(r, k - 1).is_text)
        columns = range(left, next(k for k in count(c) if not view.at(r, k).is_text))
        rows = range(r, next(k for k in count(r + 2) if not view.at(k, c).is_value))
        others = [view.at(r, k) for k in columns if k != c]
        of_water = any(other.names("density", "viscosity", "kinematic_viscosity") for other in others)
        of_runs = any(other.names("run") or other.is_label("run") for other in others)
        varies = len({view.at(k, c).text for k in rows if view.at(k, c).is_value}) > 1
        if of_water and varies and not of_runs:
            for entry in (view.at(row, k) for row in rows for k in columns):
                entry.claimed = True
