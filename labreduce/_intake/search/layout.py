"""The label search: from grids to the facts and tables in them, whatever their layout."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from labreduce._intake.grid import Grid
from labreduce._intake.search.crosses import claim_lookup_tables, cross_facts
from labreduce._intake.search.details import find_details
from labreduce._intake.search.facts import labelled_facts, typed_fact
from labreduce._intake.search.inline import inline_facts
from labreduce._intake.search.labels import language_votes
from labreduce._intake.search.page import Series, View, views
from labreduce._intake.search.tables import find_tables, mark_split_decimals
from labreduce._intake.search.walk import Table


@dataclass
class Layout:
    """What was recognised, in the order of the grids. Nothing is converted or checked yet."""

    facts: list[Series] = field(default_factory=list)
    details: list[Series] = field(default_factory=list)  #: facts that are text
    tables: list[Table] = field(default_factory=list)
    empty: list[Series] = field(default_factory=list)  #: labels with no number; the cell is the one beside

    @property
    def language(self) -> str | None:
        """Return the language of most of the labels, or None where they are all symbols."""
        columns = [column for table in self.tables for column in table.columns]
        labels = [series.label for series in (*self.facts, *self.details, *self.empty, *columns)]
        votes = Counter(language for label in labels for language in language_votes(label)).most_common(2)
        return votes[0][0] if votes and (len(votes) == 1 or votes[0][1] > votes[1][1]) else None


def _claim_tables(both: tuple[View, View]) -> list[Table]:
    """Return the tables that do not overlap. Of two readings of the same cells, the fuller wins."""
    kept = []
    for table in sorted((t for view in both for t in find_tables(view)), key=lambda table: -table.weight):
        values = [cell for column in table.columns for cell in column.cells if cell.is_value]
        if any(entry.claimed for entry in (*values, *(column.head for column in table.columns))):
            continue
        kept.append(table)
        mark_split_decimals(table)
        for entry in table.entries():
            entry.claimed = True
    return sorted(kept, key=lambda table: table.columns[0].head.where[1:])


def scan(grids: Iterable[Grid]) -> Layout:
    """Find every labelled value. The most specific arrangements claim their cells first."""
    layout = Layout()
    for grid in grids:
        both = views(grid)
        for view in both:
            claim_lookup_tables(view)
        layout.facts += inline_facts(both[0]) + cross_facts(both[0]) + cross_facts(both[1])
        tables = _claim_tables(both)
        layout.tables += tables
        facts, empty = labelled_facts(both)
        layout.facts += facts
        layout.empty += empty
        layout.details += find_details(both[0])
        for column in (column for table in tables if len(table.rows) == 1 for column in table.columns):
            # A table of one row may as well be a list of facts.
            if column.cells[0].is_value and (fact := typed_fact(column.labels, column.head, column.cells)):
                layout.facts.append(fact.narrowed(column.unit))
    return layout
