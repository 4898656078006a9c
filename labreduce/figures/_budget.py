"""Which instrument each result owes its uncertainty to."""

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from labreduce._experiment.budgets import fastest, headline, ranking
from labreduce._experiment.quantities import Quantity, budget
from labreduce._experiment.results import Results
from labreduce._locale import choose_language, text
from labreduce._locale.numbers import number
from labreduce.errors import refusal
from labreduce.figures import _style as style
from labreduce.figures._style import BLUE, GREY, Scale

_FULL = 0.92  # the part of its column that a share of 100% fills
_LESSER = "#a9cbe6"
_SYMBOLS = {"friction_factor": "f", "relative_roughness": "ε/D", "loss_coefficient": "Kₛ"}


def _budgeted(results: Results, lang: str) -> list[tuple[str, str, Quantity]]:
    """Return the symbol, the basis and the quantity of each result that has an uncertainty."""
    run = text(lang, "figures.budget.run", label=style.legible(fastest(results).run.label, 6))
    best = text(lang, "figures.budget.best")
    marks: dict[int | None, str] = dict(enumerate("₁₂")) if len(results.experiment.pipes) > 1 else {}
    return [
        (_SYMBOLS[name] + marks.get(pipe, ""), run if name == "friction_factor" else best, quantity)
        for name, pipe, quantity in headline(results)
    ]


def uncertainty_budget(results: Results, *, lang: str | None = None) -> Figure:
    """Draw each instrument's share of the variance of f, ε/D and K_s. The largest share of each is dark.

    f is that of the run with the highest flow rate; ε/D and K_s are the best estimates.
    """
    lang = choose_language(lang, results.experiment.language)
    columns = _budgeted(results, lang)
    if not columns:
        raise refusal("figures.no_uncertainty")
    budgets = [budget(quantity) for _, _, quantity in columns]
    rows = ranking(results)[::-1]
    names = [text(lang, f"figures.instruments.{name}") for name in rows]
    figure, axes = style.chart(
        "uncertainty budget",
        Scale(text(lang, "figures.axis.share"), 0, len(columns), names=[""] * len(columns)),
        Scale("", -0.6, len(rows) - 0.4, names=names),
        lang,
        height=2.3 + 0.62 * len(rows),
        top=1.05,
        grids=(True, False),
    )
    bars, colours = [], []
    for column, ((symbol, basis, _), shares) in enumerate(zip(columns, budgets, strict=True)):
        top = len(rows) - 0.4
        style.label(axes, column + 0.5, top, symbol, offset=(0, 16), size=10, ha="center")
        style.label(axes, column + 0.5, top, basis, offset=(0, 5), size=7, colour=GREY, ha="center")
        for row, name in enumerate(rows):
            share = shares.get(name, 0.0)
            end = column + _FULL * share
            bars.append([(column, row - 0.34), (end, row - 0.34), (end, row + 0.34), (column, row + 0.34)])
            colours.append(BLUE if share == max(shares.values()) else _LESSER)
            words = number(share, lang, ".0%") if share >= 0.005 else "< 1%" if share > 1e-12 else "–"
            if share > 0.55:
                style.label(axes, end, row, words, offset=(-3, -2.6), colour="white", ha="right")
            else:
                style.label(axes, end, row, words, offset=(3, -2.6))
    axes.add_collection(PolyCollection(bars, facecolors=colours, linewidths=0), autolim=False)
    return figure
