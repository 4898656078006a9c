"""The group's own results, found by their labels in what the label search has scanned."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from labreduce._intake.grid import Grid
from labreduce._intake.marks import WORKING_MARK
from labreduce._intake.search.captions import split_words
from labreduce._intake.search.entries import Entry, classify
from labreduce._intake.search.labels import Fit, Label, parse_label
from labreduce._intake.search.layout import Layout
from labreduce._intake.search.page import Series, View, views
from labreduce._intake.search.walk import Table
from labreduce._intake.vocabulary import vocabulary

#: The quantity that each term of the vocabulary answers, where it heads a column of runs.
_COLUMNS = {
    **{name: name for name in ("flow_rate", "velocity", "reynolds", "head_loss_gradient", "friction_factor")},
    **{name: name for name in ("head_loss", "loss_coefficient", "relative_roughness")},
    "roughness": "relative_roughness",
    "calculated_flow_rate": "flow_rate",
    "calculated_velocity": "velocity",
}
WATER = ("density", "viscosity", "kinematic_viscosity")
_STATISTICS = {"mean": "roughness_mean", "deviation": "roughness_std"}
_OTHER_ANSWERS = frozenset(["k", "loss", "flow", "reynolds", "friction", "velocity", "time", "head"])

#: What stands in a grid for "smooth", so that its row is seen to hold numbers.
SMOOTH = "0 adim"
_SAYS_SMOOTH = re.compile(
    r"\(?(?:(?:tubo|conduto|hidr\w*\.?|hydr\w*\.?)\s+)*(?:lis[oa]|smooth)(?:\s+pipe)?\)?\*?|[<≤≈~]\s*0|negativ[oae]",
    re.I,
)
_ANNOTATED = re.compile(r"[≈~]?\s*([-−–]?\s?\d.*?)\s*(?:[*†‡]+|\((?:liso|smooth)\))?", re.I)
_PIPE_NUMBER = re.compile(
    r"(?:trecho|tubo|tubula[cç][aã]o|conduto|se[cç][aã]o|pipe|section|tube)\s*(?:n\W{0,2}\s*)?(1|2|I|II|A|B)\b(?![.,]\d|\s*(?:e|and|a|to|[-–])\s*\d\b)",
    re.I,
)
_IS_UNCERTAINTY = re.compile(r"[uU]\s*(?:_?[vV]|\((?!c?m\s?/))")  # u is also a velocity
_SUFFIXED = re.compile(r"/\s*D\)?\s*_?([12])(?![\d.,])")
_PIPE_ROLES = frozenset(["upstream", "downstream", "large", "small"])

#: A pipe by its number, or as "upstream", "downstream", "large" or "small".
PipeName = int | str | None


@dataclass(eq=False)
class Found:
    """Answers for one quantity: a column with a cell for each of `leads`, or single values with no leads."""

    quantity: str
    head: Entry
    cells: list[Entry]
    leads: list[Entry] = field(default_factory=list)
    pipe: PipeName = None
    unit: str = ""
    scale: float = 1.0  #: a power of ten in the header
    is_sure: bool = True  #: False where the label has words that we do not know
    statistics: list["Found"] = field(default_factory=list)  #: the rows of the mean and the deviation


def answer_grids(grids: Sequence[Grid]) -> list[Grid]:
    """Return the grids that may hold answers, with "smooth" and footnote marks made readable as numbers."""
    ready = []
    for grid in grids:
        texts = {place: value for place, value in grid.cells.items() if isinstance(value, str)}
        if WORKING_MARK in texts.values():
            continue
        mended = {place: SMOOTH for place, text in texts.items() if _SAYS_SMOOTH.fullmatch(text)}
        mended |= {
            p: m[1]
            for p, text in texts.items()
            if p not in mended and (m := _ANNOTATED.fullmatch(text)) and m[1] != text
        }
        ready.append(replace(grid, cells=grid.cells | mended) if mended else grid)
    return ready


def ideas_in(text: str) -> frozenset[str]:
    """Return the ideas of the words in `text`, with "roughness" for e/D and k/D, and "mean" for a bar."""
    known = vocabulary().ideas
    ideas = frozenset().union(*(known.get(word, ()) for word in split_words(text)))
    if re.search(r"(?<!\w)[ek]\s*/\s*d", text, re.I):
        ideas |= {"roughness"}
    return ideas | {"mean"} if re.search("[\u0304\u0305]", unicodedata.normalize("NFD", text)) else ideas


def pipe_in(text: str) -> PipeName:
    """Return the one pipe that a title or a caption names."""
    numbers = {
        2 if name.upper() in ("2", "II", "B") else 1 for name in _PIPE_NUMBER.findall(text) if name != "a"
    }
    if numbers:
        return numbers.pop() if len(numbers) == 1 else None
    ideas = ideas_in(text)
    roles = ideas & _PIPE_ROLES if ideas & {"pipe", "diameter"} or len(text) < 12 else frozenset()
    return next(iter(roles)) if len(roles) == 1 else None


def _pipe_of(label: Label) -> PipeName:
    roles = label.ideas & _PIPE_ROLES
    if len(roles) == 1 or label.pipe:
        return next(iter(roles)) if len(roles) == 1 else label.pipe
    taps = "".join(map(str, label.numbers))  # "1", "ε2/D2", or the taps of "f 1-3" and "f46"
    return min(int(taps[0]), 2) if len(taps) == 2 else label.index


def _title(table: Table, column: Series, captions: Mapping[str, str]) -> PipeName:
    """Return the pipe that is named over a table, in its caption or in the name of its sheet."""
    view, where = table.view, column.head.where
    if not isinstance(where, str):
        grid, row, c = where
        first = min(
            head.where[2]
            for head in (other.head for other in table.columns)
            if not isinstance(head.where, str)
        )
        top = (
            min(row, table.rows[0])
            if not view.transposed
            else min(k.head.where[1] for k in table.columns if not isinstance(k.head.where, str)) - 1
        )
        for r in range(top - 1, top - 4, -1):
            texts = [
                text for k in range(c + 1, first - 3, -1) if isinstance(text := grid.cells.get((r, k)), str)
            ]
            if pipe := next(filter(None, map(pipe_in, texts)), None):
                return pipe
    return pipe_in(captions.get(view.grid.name, view.grid.name))


def _row_pipes(table: Table) -> list[PipeName] | None:
    """Return each row's pipe, in a table that has a row per run and pipe."""
    view, row = table.view, table.header_row
    for c in {*view.rows.get(row, ()), *view.rows.get(row - 1, ())}:
        if any(
            entry.names("pipe") and entry.labels[0].is_bare
            for entry in (view.at(row, c), view.at(row - 1, c))
        ):
            pipes: list[PipeName] = []
            for cell in (view.at(r, c) for r in table.rows):
                pipes.append(
                    pipe_in(f"pipe {cell.text}") or pipe_in(cell.text) or (pipes[-1] if pipes else None)
                )
            return pipes if any(pipes) else None
    return None


def _summaries(table: Table) -> tuple[list[int], dict[str, list[Entry]]]:
    """Return which rows of `table` are runs, and its rows of statistics, whose label may be in any column."""
    runs, rows = [], {_STATISTICS[n]: cells for n, cells in table.summaries.items() if n in _STATISTICS}
    for k, row in enumerate(table.rows):
        texts = [entry.text for c in table.view.rows[row] if (entry := table.view.at(row, c)).is_text]
        is_numbered = table.leads[k].whole is not None or k == 0
        named = None if is_numbered else next(filter(None, map(_statistic_of, texts)), None)
        if named or (texts == ["s"] and "roughness_mean" in rows):
            rows.setdefault(named or "roughness_std", [column.cells[k] for column in table.columns])
        elif (
            is_numbered
            or not any(lead.whole is not None for lead in table.leads)
            or table.leads[k].names("run")
        ):
            runs.append(k)
    return runs, rows


def _columns(table: Table, captions: Mapping[str, str]) -> Iterator[Found]:
    labels = [next((k for k in column.labels if k.name in _COLUMNS), None) for column in table.columns]
    if not any(labels):
        return
    row_pipes, leads = _row_pipes(table), list(table.leads)
    for k in range(1, len(leads)) if row_pipes else ():
        leads[k] = leads[k] if leads[k].text and not leads[k].heading else leads[k - 1]
    runs, summaries = _summaries(replace(table, leads=leads))
    for c, (column, label) in enumerate(zip(table.columns, labels, strict=True)):
        if label is None or (label.name != column.name and column.name not in ("volume", "loss")):
            continue
        if _IS_UNCERTAINTY.match(column.head.text):
            continue
        is_sure = label.fit == Fit.FULL and label.name != "roughness"  # which may be the absolute one
        found = Found(
            _COLUMNS[label.name],
            column.head,
            [],
            [],
            _pipe_of(label),
            column.unit,
            label.caption.scale,
            is_sure,
        )
        by_pipe = (
            row_pipes
            if row_pipes and not found.pipe
            else [found.pipe or _title(table, column, captions)] * len(leads)
        )
        for pipe in dict.fromkeys(by_pipe[k] for k in runs):
            rows = [k for k in runs if by_pipe[k] == pipe]
            part = replace(
                found, pipe=pipe, cells=[column.cells[k] for k in rows], leads=[leads[k] for k in rows]
            )
            if part.quantity == "relative_roughness" and by_pipe is not row_pipes:
                part.statistics = [
                    replace(part, quantity=q, cells=[cells[c]], leads=[]) for q, cells in summaries.items()
                ]
            yield part


def _statistic_of(text: str) -> str | None:
    ideas = ideas_in(text) if len(text) < 80 else frozenset()
    if "best" in ideas or ("roughness" not in ideas and ideas & _OTHER_ANSWERS):
        return None
    if "mean" in ideas and ("±" in text or "deviation" not in ideas):
        return "roughness_mean"
    return "roughness_std" if "deviation" in ideas else None


def _crossing(view: View, row: int, column: int, caption: str) -> Iterator[Found]:
    """Yield the values under a "Mean" or a "Deviation" that are said to be of ε/D, and of which pipe."""
    head = view.at(row, column)
    quantity = _statistic_of(head.text)
    labels = head.labels or parse_label(head.text)
    for r in range(row + 1, row + 30) if quantity else ():
        cell = view.at(r, column)
        if not cell.numeral:
            if (cell.text and not cell.is_blank) or (r > row + 3 and not view.transposed):
                return
            continue
        beside = [entry for entry in view.leftward(r, column) if entry.is_text][:2]
        names = [head, *beside, view.at(row - 1, column)]
        names = names[:1] if _SUFFIXED.search(head.text) else names
        words = " ".join(entry.text for entry in names if entry.is_text)
        ideas = ideas_in(words)
        before = view.at(row, column - 1).text  # a bare "Deviation" is of what the mean beside it is
        follows = _statistic_of(before) == "roughness_mean" and not ideas & _OTHER_ANSWERS
        if follows and quantity == "roughness_std" and "roughness" not in ideas:
            names = [*names, view.at(row, column - 1)]
            words, ideas = f"{words} {before}", ideas | ideas_in(before)
        is_sure = "roughness" in ideas or "roughness" in ideas_in(caption)
        is_other = "roughness" not in ideas and ideas & _OTHER_ANSWERS
        if (
            is_other
            or not (is_sure or pipe_in(head.text))
            or any(_IS_UNCERTAINTY.match(e.text) for e in names)
        ):
            continue
        labelled = [label for entry in names for label in entry.labels if "roughness" in label.name]
        if re.search(r"\b[mμµ]m\b", words) and not labelled:
            continue  # the absolute roughness
        suffixes = (
            int(found[1])
            for entry in names
            if (found := _SUFFIXED.search(unicodedata.normalize("NFKC", entry.text)))
        )
        numbered = [
            e.whole
            for k in range(max(column - 6, 0), column)
            if view.at(row, k).names("pipe") and (e := view.at(r, k))
        ]
        pipes = [
            pipe_in(head.text),
            *suffixes,
            *map(_pipe_of, labelled),
            *(pipe_in(entry.text) for entry in names),
            *numbered,
            pipe_in(caption),
        ]
        scale = next((label.caption.scale for label in (*labelled, *labels) if label.caption.scale != 1), 1.0)
        yield Found(
            quantity or "", head, [cell], pipe=next(filter(None, pipes), None), scale=scale, is_sure=is_sure
        )


def loose_statistics(grids: Sequence[Grid], captions: Mapping[str, str]) -> list[Found]:
    """Return the means and deviations of ε/D that stand beside a label, or in a table of their own."""
    found: list[Found] = []
    for grid in grids:
        if any(isinstance(value, str) and _statistic_of(value) for value in grid.cells.values()):
            titles = [value for (r, _), value in grid.cells.items() if r == 0 and isinstance(value, str)]
            for view in views(grid):
                for r, c, _ in view.texts():
                    found += _crossing(view, r, c, captions.get(grid.name) or " ".join(titles))
    return found


def find_answers(layout: Layout, captions: Mapping[str, str]) -> list[Found]:
    """Return every column and fact whose label is that of an answer. Some may be inputs, or be left blank."""
    found = [column for table in layout.tables for column in _columns(table, captions)]
    for fact in layout.facts:
        # A bare "viscosity" is told apart by its size, since it has no unit to go by.
        if fact.name in WATER and fact.cells[0].numeral:
            name, value = fact.name, abs(fact.cells[0].numeral.value)
            if len(fact.labels) > 1 and fact.labels[1].name == "kinematic_viscosity" and value < 1e-5:
                name = "kinematic_viscosity"
            sure = fact.label.fit == Fit.FULL
            found.append(
                Found(
                    name, fact.head, fact.cells, unit=fact.unit, scale=fact.label.caption.scale, is_sure=sure
                )
            )
    return found


def numbers_in(text: str, place: str) -> list[Entry]:
    """Return the numbers with a decimal mark or a power of ten in running text, each also after a ±."""
    pattern = r"(?<![\w.,])[-−]?\d+(?:[.,]\d+)?(?:[eE][-+−]?\d+|\s*[x×·*]\s*10\^?\(?[-−⁻]?[\d⁰¹²³⁴⁵⁶⁷⁸⁹]+)?"
    entries = (classify(found, place) for found in re.findall(pattern, text) if not found.isdigit())
    return [entry for entry in entries if entry.numeral]
