"""The verdict on one answer, and what later steps may have taken from it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from statistics import median_low
from typing import NamedTuple

from labreduce._grading import spans
from labreduce._grading.formulas import Formula, Site
from labreduce._grading.given import Given, Key, Span
from labreduce._grading.mistakes import FACTORS, FORMULAS, Mistake

# What each outcome weighs against a method. A named mistake speaks for a method more than a mystery does.
_LOOSE, NAMED, _UNNAMED = 0.01, 1.0, 2.5


class Value(NamedTuple):
    """A number on its way down the calculation."""

    exact: float  #: with no slip and no rounding
    right: Span  #: with no slip, rounded or not
    own: tuple[Span, ...] = ()  #: after a slip; the first is what the group printed


@dataclass(slots=True)
class Answer:
    """The verdict on one answer. `follows` is what the group's own earlier slips lead to."""

    key: Key
    given: Given | None
    expected: float
    verdict: str
    follows: float | None = None
    mistake: str | None = None
    suspects: Sequence[Mistake] = ()

    @property
    def redone(self) -> float | None:
        """Return what a wrong or missing answer would be, given the group's own earlier slips."""
        return self.follows if self.verdict in ("wrong", "missing") else None


class Outweighed(Exception):
    """The method on trial already fits worse than another."""


#: A formula and its inputs.
Route = tuple[Formula, Sequence[Value]]


def constant(value: float) -> Value:
    return Value(value, (value, value))


def _stands_for_negative(key: Key, given: Given, span: Span) -> bool:
    """Say whether the answer is "smooth", or 0, in place of a roughness that is negative."""
    return given.value == 0 and span[0] <= 0 and "roughness" in key.quantity


def _own_inputs(inputs: Sequence[Value]) -> list[tuple[Span, ...]]:
    """Return each mix of the group's own and the right inputs. The first is all own, the last all right."""
    for value in inputs:
        if value.own:
            return list(product(*[(*value.own, value.right) for value in inputs]))
    return [tuple([value.right for value in inputs])]


class Checker:
    """Checks a group's answers, and collects the verdicts and their weight against the method."""

    def __init__(self, given: Mapping[Key, Given], slack: float, usual_digits: int, limit: float) -> None:
        self.given, self.slack, self.usual_digits, self.limit = given, slack, usual_digits, limit
        self.answers: list[Answer] = []
        self.cost = 0.0

    def weigh(self, cost: float) -> None:
        self.cost += cost
        if self.cost >= self.limit:
            raise Outweighed

    def fits(self, key: Key, given: Given, span: Span) -> bool:
        if _stands_for_negative(key, given, span):
            return True
        return spans.meets(given.printed, span) or spans.meets(given.printed, spans.around(span, self.slack))

    def derive(self, key: Key, site: Site, *routes: Route, asked: bool = True) -> Value:
        """Check an answer that follows from earlier ones by any of `routes`."""
        given = self.given.get(key) if asked else None
        formula, inputs = routes[0]
        exact = spans.at(formula, site, [value.exact for value in inputs])
        rights: list[Span] = []
        owns: list[Span] = []
        for way, values in routes:
            *slipped, clean = _own_inputs(values)
            rights.append(spans.through(way, site, clean))
            owns += [spans.through(way, site, mix) for mix in slipped]
            if (
                given is None
                or len(routes) == 1
                or any(self.fits(key, given, span) for span in (*rights, *owns))
            ):
                break
        if not asked:
            return Value(exact, rights[0], tuple(owns[:1]))
        return self.settle(key, site, exact, rights, owns, inputs)

    def settle(
        self,
        key: Key,
        site: Site,
        exact: float,
        rights: Sequence[Span],
        owns: Sequence[Span],
        inputs: Sequence[Value],
    ) -> Value:
        """Give the verdict, from the spans that are right and those that follow from earlier slips.

        `inputs` are what the formulas of the known mistakes take.
        """
        given = self.given.get(key)
        follows = spans.middle(owns[0]) if owns and not math.isnan(owns[0][0]) else None
        answer = Answer(key, given, exact, "missing", follows)
        self.answers.append(answer)
        if given is None:
            count = self.usual_digits
            return Value(exact, _rounded(rights[0], count), tuple(_rounded(s, count) for s in owns[:1]))
        for verdict, candidates in (("correct", rights), ("carried", owns)):
            for span in candidates:
                if self.fits(key, given, span):
                    answer.verdict = verdict
                    self.weigh(0.0 if given.smooth or spans.meets(given.rounded, span) else _LOOSE)
                    used = _carried_forward(key, given, span)
                    if verdict == "carried":
                        return Value(exact, _rounded(rights[0], given.digits), (used,))
                    # A slip too small to show in these digits may yet show further on.
                    hidden = [_carried_forward(key, given, s) for s in owns[:1] if self.fits(key, given, s)]
                    return Value(exact, used, tuple(hidden))
        if self.fits(
            key, given, (exact, exact)
        ):  # right, though an earlier answer was copied down a little off
            answer.verdict = "correct"
            self.weigh(_LOOSE)
            return Value(exact, _carried_forward(key, given, (exact, exact)))
        answer.verdict = "wrong"
        self.weigh(NAMED)
        answer.suspects = self._suspects(key, given, site, [*owns, rights[0]], inputs)
        self.weigh(0.0 if answer.suspects else _UNNAMED - NAMED)
        return Value(exact, _rounded(rights[0], given.digits), (given.printed, *owns[:1]))

    def _suspects(
        self, key: Key, given: Given, site: Site, results: Sequence[Span], inputs: Sequence[Value]
    ) -> list[Mistake]:
        """Return the known mistakes that give this answer."""
        if not given.value:
            return []
        target, mixes = spans.around(given.printed, self.slack), _own_inputs(inputs)
        centres = {mix: [spans.middle(span) for span in mix] for mix in (mixes[0], mixes[-1])}
        reach = 0.1 * abs(given.value) + given.step + 4 * min(high - low for low, high in results)

        found = [
            mistake
            for formula, mistake in FORMULAS[key.quantity]
            for mix, centre in centres.items()
            if abs(spans.at(formula, site, centre) - given.value) <= reach  # spares most corners
            and spans.meets(target, spans.through(formula, site, mix))
        ]
        for low, high in (spans.ratio(target, result) for result in results):
            found += [mistake for factor, mistake in FACTORS[key.quantity] if low <= factor <= high]
        return list(dict.fromkeys(found))


def usual_digits(given: Mapping[Key, Given]) -> int:
    """Return the digits that a group is taken to have kept in a step that it did not print."""
    return max(3, median_low([answer.digits for answer in given.values() if answer.value] or [3]))


def _rounded(span: Span, digits: int) -> Span:
    """Widen a span to what its values become when rounded."""
    low, high = (float(f"{end:.{max(digits, 2)}g}") for end in span)
    return min(low, span[0]), max(high, span[1])


def _carried_forward(key: Key, given: Given, computed: Span) -> Span:
    """Return what the next step took: the printed number, the unrounded one, or one between."""
    if _stands_for_negative(key, given, computed):
        return computed
    # Re and f can be had from Q without passing through the printed V.
    if key.quantity != "velocity" or not spans.meets(computed, given.printed):
        computed = spans.common(given.printed, computed)
    return spans.hull(computed, given.value, given.step / 20)
