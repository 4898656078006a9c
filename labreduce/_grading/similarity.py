"""Submissions with the same or nearly the same raw readings.

Groups on one bench have nearly the same head differences, so those are no evidence. A run has three
witnesses: what was collected, the time, and the absolute readings. Two runs match where two
witnesses agree or every reading is the same, and two submissions where four runs match, and at least half.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, median

import numpy as np
from numpy.typing import NDArray

from labreduce._experiment.model import Experiment
from labreduce._grading.formulas import in_pascals

#: A row per run: the initial mass, what was collected, the time, the median reading and the readings,
#: each in units of the difference that still counts as the same. None is no evidence.
Signature = tuple[tuple[float | None, ...], ...]
Array = NDArray[np.float64]

_MASS, _HEAD, _PRESSURE = 0.35, 3.5e-3, 35.0  # kg, m, Pa
_FRACTION = 0.006
_TIME, _MEDIAN, _READINGS = 2, 3, 4
_MOST_TAPS = 12


def _logarithms(values: Sequence[float | None]) -> list[float | None]:
    """Return values on a scale of fractions. What is the same in every run was chosen, not measured."""
    scaled = [float(np.log(value)) / _FRACTION if value and value > 0 else None for value in values]
    known = [value for value in scaled if value is not None]
    return scaled if len(known) < 2 or max(known) - min(known) > 1 else [None] * len(values)


def signature(experiment: Experiment) -> Signature:
    runs = experiment.runs
    amounts = _logarithms([r.final_mass or r.net_mass or r.volume or r.flow_rate or r.velocity for r in runs])
    times = _logarithms([fmean(run.times) if run.times else None for run in runs])
    gauges = in_pascals(experiment)
    rows = []
    for run, amount, time in zip(runs, amounts, times, strict=True):
        heads = [
            None if reading is None else reading / (_PRESSURE if is_pressure else _HEAD)
            for reading, is_pressure in zip(run.readings or run.losses, gauges, strict=True)
        ][:_MOST_TAPS]
        middle = median([head for head in heads if head is not None] or [0.0])
        rows.append(((run.initial_mass or 0.0) / _MASS, amount, time, middle, *heads))
    return tuple(rows)


def _neighbours(column: Array) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
    """Yield the pairs of rows that are within 1 of each other in `column`, without trying every pair."""
    order = np.argsort(column)
    values = column[order]
    starts = np.arange(len(order))
    for offset in range(1, len(order)):
        starts = starts[starts + offset < len(order)]
        starts = starts[values[starts + offset] - values[starts] <= 1]
        if not len(starts):
            return
        yield order[starts], order[starts + offset]


def _match(a: Array, b: Array) -> NDArray[np.bool_]:
    apart = np.abs(a - b)
    near, heads = apart <= 1, apart[:, _READINGS:]
    read = (~np.isnan(heads)).sum(axis=1)
    same_heads = ((heads < 0.1).sum(axis=1) == read) & (read >= 3)
    near_heads = (3 * near[:, _READINGS:].sum(axis=1) >= 2 * read) & (read > 0)
    witnesses = (near[:, 0] & near[:, 1]).astype(int) + near[:, _TIME] + near_heads
    return (witnesses >= 2) | same_heads


def similar(signatures: Sequence[Signature]) -> list[list[int]]:
    """Return, for each signature, the indices of the others that are like it. An empty one is like none."""
    copies: dict[Signature, list[int]] = defaultdict(list)
    for i, rows in enumerate(signatures):
        if rows:
            copies[rows].append(i)
    distinct = list(copies)
    owners = np.array([n for n, rows in enumerate(distinct) for _ in rows], dtype=int)
    width = _READINGS + _MOST_TAPS
    table = np.array(
        [[*row, *[None] * (width - len(row))] for rows in distinct for row in rows], dtype=float
    ).reshape(-1, width)
    matched: dict[tuple[int, int], set[int]] = defaultdict(set)
    for column in (_TIME, _MEDIAN):
        for a, b in _neighbours(table[:, column]):
            hits = _match(table[a], table[b]) & (owners[a] != owners[b])
            for i, j in zip(a[hits].tolist(), b[hits].tolist(), strict=True):
                matched[int(owners[min(i, j)]), int(owners[max(i, j)])].add(min(i, j))
    alike = [list(copies[rows]) for rows in distinct]
    for (m, n), runs in matched.items():
        fewer = min(len(distinct[m]), len(distinct[n]))
        if len(runs) >= max(min(fewer, 4), fewer / 2, 2):
            alike[m] += copies[distinct[n]]
            alike[n] += copies[distinct[m]]
    found: list[list[int]] = [[] for _ in signatures]
    for rows, others in zip(distinct, alike, strict=True):
        for i in copies[rows]:
            found[i] = sorted(j for j in others if j != i)
    return found
