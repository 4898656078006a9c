"""What the user gives beside the sheet: a bench file, facts, units and exclusions."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from labreduce._files import read_bytes, read_toml
from labreduce._intake.assembly.reader import unit_name
from labreduce._intake.formats import load_grids
from labreduce._intake.search.details import text_labels
from labreduce._intake.search.entries import Entry, classify
from labreduce._intake.search.facts import typed_fact
from labreduce._intake.search.labels import Fit, fits, parse_label
from labreduce._intake.search.layout import Layout, scan
from labreduce._intake.search.page import Series
from labreduce._intake.vocabulary import vocabulary
from labreduce._locale import Message
from labreduce.errors import InputError, Problem, refusal

BENCH_VERSION = 1

#: The columns that one value may stand in for, since a group may keep them the same in every run.
CONSTANT_COLUMNS = ("initial_mass", "time", "volume", "net_mass")


def _entry(value: Any, place: str) -> Entry:
    if isinstance(value, bool):
        value = "yes" if value else "no"
    is_number = isinstance(value, int | float) and abs(value) < 1e300
    return classify(
        float(value) if is_number else value if isinstance(value, dt.date) else str(value).strip(), place
    )


def _add(layout: Layout, names: list[str], value: Any, place: str) -> bool:
    """Add a fact under the first of `names` that is a label, and say whether there was one."""
    cells = [_entry(item, place) for item in (value if isinstance(value, list | tuple) else [value])]
    for name in names:
        labels = tuple(label for label in parse_label(name) if label.fit != Fit.PARTIAL)
        if texts := text_labels(labels):
            layout.details.append(Series(texts, Entry(name, place), cells))
            return True
        usable = tuple(k for k in labels if k.term.scope == "bench" or k.name in CONSTANT_COLUMNS)
        if cells and (fact := typed_fact(usable, Entry(name, place), cells)):
            layout.facts.append(fact)
            return True
    return False


def _flattened(
    table: Mapping[str, Any], sections: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, (*sections, key))
        else:
            yield (*sections, key), value


def given_facts(facts: Mapping[str, Any], place: str) -> Layout:
    """Return labelled values as a layout. A section, such as [uncertainty], is part of its keys' labels."""
    layout, problems = Layout(), []
    for keys, value in _flattened(facts):
        where = f"{place} {'.'.join(keys)}"
        if not _add(layout, [" ".join(keys[k:]) for k in range(len(keys))], value, where):
            problems.append(Problem(Message("intake.unknown_label", label=keys[-1]), where))
    if problems:
        raise InputError(problems)
    return layout


def read_bench(path: Path) -> Layout:
    """Return the facts of a bench file: TOML, or a sheet in any format that we read."""
    data = read_bytes(path)
    if path.suffix.lower() != ".toml":
        return scan(load_grids(data, path.name))
    table = read_toml(path)
    if (
        table.pop("format", "labreduce-bench") != "labreduce-bench"
        or table.pop("version", 1) != BENCH_VERSION
    ):
        raise refusal("intake.bench_version", place=path.name)
    return given_facts(table, f"{path.name}:")


def given_units(units: Mapping[str, str]) -> dict[str, str]:
    """Return `--unit` choices under the names that the reader looks them up by."""
    found, problems, terms = {}, [], vocabulary().terms
    for quantity, unit in units.items():
        named = [terms[quantity]] if quantity in terms else [label.term for label in parse_label(quantity)]
        named = [term for term in named if term.unit]
        if term := next((term for term in named if fits(unit, term)), None):
            found[term.name if term.name in ("length", "loss") else unit_name(term)] = unit
        elif named:
            values = {
                "unit": unit,
                "quantity": Message(f"quantities.{named[0].name}"),
                "example": named[0].unit,
            }
            problems.append(Problem(Message("intake.unit_wrong", **values), f"--unit {quantity}"))
        else:
            problems.append(Problem(Message("intake.unknown_quantity", label=quantity), f"--unit {quantity}"))
    if problems:
        raise InputError(problems)
    return found


def given_exclusions(exclude: Iterable[int | str]) -> set[tuple[int, int | None]]:
    """Return the run and the tap, if any, of each "3" or "3:5"."""
    found: set[tuple[int, int | None]] = set()
    for item in [exclude] if isinstance(exclude, int | str) else exclude:
        for part in str(item).split(","):
            parsed = re.fullmatch(r"\s*(\d{1,6})\s*(?::\s*(\d{1,6})\s*)?", part, re.A)
            if not parsed:
                raise refusal("intake.bad_exclusion", place=f"--exclude {item}")
            found.add((int(parsed[1]), int(parsed[2]) if parsed[2] else None))
    return found
