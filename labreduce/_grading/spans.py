"""Arithmetic on the spans of values that a group may have carried forward."""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from statistics import median_high, median_low

from labreduce._grading.formulas import Formula, Site
from labreduce._grading.given import Span

#: What a formula gives outside its domain. It meets no span.
NOWHERE: Span = (math.nan, math.nan)
_OUT_OF_DOMAIN = (ArithmeticError, ValueError, IndexError)


def meets(a: Span, b: Span) -> bool:
    return a[0] <= b[1] and b[0] <= a[1]


def common(a: Span, b: Span) -> Span:
    """Return the part of `a` that lies in `b`, or else the end of `a` that is nearest to it."""
    return min(max(a[0], b[0]), a[1]), max(min(a[1], b[1]), a[0])


def hull(span: Span, value: float, margin: float = 0.0) -> Span:
    return min(span[0] - margin, value), max(span[1] + margin, value)


def around(span: Span, fraction: float) -> Span:
    return span[0] - abs(span[0]) * fraction, span[1] + abs(span[1]) * fraction


def scaled(span: Span, factor: float) -> Span:
    return (span[0] * factor, span[1] * factor) if factor > 0 else (span[1] * factor, span[0] * factor)


def ratio(a: Span, b: Span) -> Span:
    """Return the span of a/b. There is none where `b` may be zero."""
    if not b[0] * b[1] > 0:
        return NOWHERE
    corners = a[0] / b[0], a[0] / b[1], a[1] / b[0], a[1] / b[1]
    return min(corners), max(corners)


def middle(span: Span) -> float:
    return (span[0] + span[1]) / 2


def at(formula: Formula, site: Site, inputs: Iterable[float]) -> float:
    try:
        return formula(site, *inputs)
    except _OUT_OF_DOMAIN:
        return math.nan


def through(formula: Formula, site: Site, inputs: Iterable[Span]) -> Span:
    """Return what `formula` makes of its inputs' spans. They are narrow, so their corners bound it."""
    try:
        values = [
            formula(site, *corner) for corner in product(*[s if s[0] < s[1] else s[:1] for s in inputs])
        ]
    except _OUT_OF_DOMAIN:
        return NOWHERE
    return min(values), max(values)


def consensus(spans: Sequence[Span]) -> Span:
    """Return a narrow span that holds any value which most of `spans` hold."""
    return median_low(low for low, _ in spans), median_high(high for _, high in spans)


def mean_of(spans: Sequence[Span]) -> Span:
    if not spans:
        return NOWHERE
    return sum(low for low, _ in spans) / len(spans), sum(high for _, high in spans) / len(spans)


def deviation_of(spans: Sequence[Span]) -> Span:
    """Return bounds on the sample standard deviation of one value from each span."""
    if len(spans) < 2:
        return NOWHERE
    centre = middle(mean_of(spans))
    terms = [(abs(middle(span) - centre), (span[1] - span[0]) / 2) for span in spans]
    least = sum(offset * (offset - 2 * reach) for offset, reach in terms)
    most = sum((offset + reach) * (offset + reach) for offset, reach in terms)
    return math.sqrt(max(least, 0.0) / (len(spans) - 1)), math.sqrt(most / (len(spans) - 1))
