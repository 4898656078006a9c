"""Facts that are text: the course, the group, its members, and an instructor's settings."""

import re
from dataclasses import replace
from itertools import count

from labreduce._intake.search.entries import Entry
from labreduce._intake.search.labels import Fit, Label, parse_label
from labreduce._intake.search.page import Series, View

_INLINE = re.compile(r"([^:]{3,40}):\s*(\S.*)|(\w{4,10})\s+(\d\w{0,3}|[A-Z])", re.S)
_NEXT_COLUMN = re.compile(r"n\W*(usp)?|ra|id|matr.cula|e-?mail", re.I)  # of a table of members


def text_labels(labels: tuple[Label, ...]) -> tuple[Label, ...]:
    return tuple(label for label in labels if label.term.scope == "text" and label.fit == Fit.FULL)


def _is_free(entry: Entry, wanted: Label) -> bool:
    """Say whether `entry` can be a detail, and is not the next label. A group may well be called "D"."""
    is_label = len(entry.text) > 3 and entry.is_label("bench", "run", "text") and not entry.names(wanted.name)
    if not entry.text or entry.claimed or is_label:
        return False
    return wanted.name != "date" or any(map(str.isdigit, entry.text))


def _run_of(view: View, row: int, column: int, step: tuple[int, int], wanted: Label) -> list[Entry]:
    """Return the free entries from one place on, in one direction."""
    found: list[Entry] = []
    while _is_free(entry := view.at(row, column), wanted) and len(found) < 40:
        found.append(entry)
        row, column = row + step[0], column + step[1]
    return found


def _values(view: View, row: int, column: int, wanted: Label) -> list[Entry]:
    head = view.at(row, column)
    right = next(c for c in count(column) if view.at(row, c) is not head)
    beside, under = _run_of(view, row, right, (0, 1), wanted), _run_of(view, row + 1, column, (1, 0), wanted)
    if wanted.name != "members":
        in_a_list = (
            view.at(row + 1, right).text and not view.at(row, right).text
        )  # so the next label is under it
        return (beside or ([] if in_a_list else under))[:1]
    if wanted.numbers:  # "Student 1"
        names = beside[:1]
    elif not beside or (under and _NEXT_COLUMN.fullmatch(beside[0].text)):
        names = under
    else:  # the names may go on under the first, as far as the next label
        lower = _run_of(view, row + 1, right, (1, 0), wanted)
        end = next(
            (k for k in range(len(lower)) if view.at(row + 1 + k, column).text not in ("", head.text)), None
        )
        names = beside + lower[:end]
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
