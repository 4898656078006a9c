"""The uncertainty budget, and the Monte Carlo check of the first-order intervals."""

from labreduce import figures
from labreduce._experiment.budgets import ranking
from labreduce._experiment.montecarlo import COVERAGE, MOST_UNDEFINED, Check, checks
from labreduce._experiment.quantities import budget
from labreduce._locale import text
from labreduce._locale.numbers import measured
from labreduce._report.document import Block, Paragraph, Table
from labreduce._report.markup import Markup, compose
from labreduce._report.writer import DASH, Writer

DRAWS, SEED = 10_000, 0
_MOST_LISTED = 8  # results that fail the check


def _share(w: Writer, share: float) -> str:
    return w.number(share, ".1%") if share > 1e-12 else DASH


def uncertainty_budget(w: Writer) -> list[Block]:
    headline = w.evidence.headline
    if not headline:
        return [w.paragraph("budget.none")]
    budgets = [budget(quantity) for _, _, quantity in headline]
    used = ranking(w.results)
    rows = [
        [
            _name(w, name, pipe, w.evidence.fastest.run.label if name == "friction_factor" else None),
            *(_share(w, shares.get(instrument, 0)) for instrument in used),
        ]
        for (name, pipe, _), shares in zip(headline, budgets, strict=True)
    ]
    header = [w.say("words.result"), *(text(w.lang, f"figures.instruments.{name}") for name in used)]
    return [
        w.lead("budget.intro"),
        Table(header, rows, caption=w.say("budget.caption"), label="budget"),
        w.figure("uncertainty-budget", w.say("budget.figure"), figures.uncertainty_budget),
    ]


def _name(w: Writer, quantity: str, pipe: int | None, label: str | None) -> Markup:
    symbol = w.symbol(quantity, pipe)
    return (
        w.say("words.best_of", symbol=symbol)
        if label is None
        else w.say("words.of_run", symbol=symbol, label=label)
    )


def _interval(w: Writer, check: Check, low: float, high: float) -> str:
    low_end, high_end = (measured(end, check.u, w.lang) for end in (low, high))
    if "×" in low_end + high_end:
        return f"[{w.number(low, '.2e')}; {w.number(high, '.2e')}]"
    return f"[{low_end.partition(' ±')[0]}; {high_end.partition(' ±')[0]}]"


def _verdict(w: Writer, found: list[Check], failed: list[Check]) -> Markup:
    if not failed:
        return w.say("check.all_agree", count=len(found))
    places = []
    for quantity, pipe in dict.fromkeys((check.quantity, check.pipe) for check in failed):
        positions = {check.run for check in failed if (check.quantity, check.pipe) == (quantity, pipe)}
        symbol = w.symbol(quantity, pipe and pipe - 1)
        if runs := [run for run in w.results.runs if run.run.position in positions]:
            places.append(compose([symbol, w.runs(runs)]))
        if None in positions:
            places.append(w.say("check.best_of", symbol=symbol))
    undefined = any(check.undefined > MOST_UNDEFINED for check in failed)
    return compose(
        [
            w.say("check.some_differ", count=len(failed), total=len(found), places=compose(places, "; ")),
            w.say("check.undefined") if undefined else "",
            w.say("check.listed", count=_MOST_LISTED) if len(failed) > _MOST_LISTED else "",
        ]
    )


def monte_carlo_check(w: Writer) -> list[Block]:
    if not w.evidence.headline:
        return []
    found = [check for check in checks(w.results, DRAWS, SEED) if check.u > 0]
    failed = [check for check in found if not check.agrees]
    worked = ("friction_factor", w.evidence.fastest.run.position)
    listed = [
        c for c in found if c.run is None or (c.quantity, c.run) == worked or c in failed[:_MOST_LISTED]
    ]
    listed.sort(key=lambda check: (check.quantity != "friction_factor", check.quantity == "loss_coefficient"))
    labels: dict[int | None, str] = {run.position: run.label for run in w.experiment.runs}
    rows = [
        (
            _name(w, check.quantity, check.pipe and check.pipe - 1, labels.get(check.run)),
            _interval(w, check, check.value - COVERAGE * check.u, check.value + COVERAGE * check.u),
            _interval(w, check, check.low, check.high),
            w.say("check.yes" if check.agrees else "check.no"),
        )
        for check in listed
    ]
    header = [w.say(key) for key in ("words.result", "check.first_order", "check.drawn", "check.agree")]
    return [
        w.paragraph("check.intro", draws=DRAWS, seed=SEED),
        Table(header, rows, caption=w.say("check.caption"), label="monte-carlo"),
        Paragraph(_verdict(w, found, failed)),
    ]
