"""Facts that are text: the course, the group, its members, and an instructor's settings."""

import re
from dataclasses import replace

from labreduce._intake.entries import Entry
from labreduce._intake.labels import Fit, Label, parse_label
from labreduce._intake.page import Series, View

_INLINE = re.compile(r"([^:]{3,40}):\s*(\S.*)|(\w{4,10})\s+(\d\w{0,3}|[A-Z])", re.S)


def text_labels(labels: tuple[Label, ...]) -> tuple[Label, ...]:
    return tuple(label for label in labels if label.term.scope == "text" and label.fit == Fit.FULL)


def _is_free(entry: Entry, wanted: Label) -> bool:
    """Say whether `entry` can be a detail, and is not the next label."""
    if not entry.text or entry.claimed:
        return False
    is_label = any(
        k.fit == Fit.FULL and k.term.scope != "row" and k.name != wanted.name for k in entry.labels
    )
    return not (is_label and len(entry.text) > 3) and (
        wanted.name != "date" or any(map(str.isdigit, entry.text))
    )


def _run_of(view: View, row: int, column: int, step: tuple[int, int], wanted: Label) -> list[Entry]:
    """Return the free entries from one place on, in one direction."""
    found: list[Entry] = []
    while _is_free(entry := view.at(row, column), wanted) and len(found) < 40:
        found.append(entry)
        row, column = row + step[0], column + step[1]
    return found


def _values(view: View, row: int, column: int, wanted: Label) -> list[Entry]:
    head = view.at(row, column)
    right = next(c for c in range(column, column + 2001) if view.at(row, c) is not head)
    beside = _run_of(view, row, right, (0, 1), wanted)
    if wanted.name != "members":
        listed = (
            view.at(row + 1, right).text and not view.at(row, right).text
        )  # the next line of a list of labels
        return (beside or ([] if listed else _run_of(view, row + 1, column, (1, 0), wanted)))[:1]
    under = _run_of(view, row + 1, column, (1, 0), wanted)
    if (
        wanted.numbers
        or not beside
        or (under and re.fullmatch(r"(?i)n\W*(usp)?|ra|id|matr.cula|e-?mail", beside[0].text))
    ):
        names = beside[:1] if wanted.numbers else under
    else:
        lower = _run_of(view, row + 1, right, (1, 0), wanted)
        names = beside + [
            e
            for k, e in enumerate(lower, row + 1)
            if all(
                view.at(r, column) in (head,) or not view.at(r, column).text for r in range(row + 1, k + 1)
            )
        ]
    return [name for name in dict.fromkeys(names) if name.whole is None]


def find_details(view: View) -> list[Series]:
    """Return each detail that has a value: in the label's own cell, to its right, or under it."""
    found = []
    for r, c, entry in view.texts():
        if entry.claimed:
            continue
        inline = _INLINE.fullmatch(entry.text)
        labels = text_labels(parse_label(inline[1] or inline[3])) if inline else ()
        if inline and labels and not (inline[3] and labels[0].name == "members"):
            cells = [replace(entry, text=inline[2] or inline[4])]
        elif labels := text_labels(entry.labels):
            cells = _values(view, r, c, labels[0])
        else:
            continue
        for used in (entry, *cells):
            used.claimed = True
        if cells:
            found.append(Series(labels, entry, cells))
    return found
