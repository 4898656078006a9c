"""The measured losses against flow: h'_L, f and K_s."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from labreduce import physics
from labreduce._experiment.quantities import show, sigma, value
from labreduce._experiment.results import Results
from labreduce._experiment.trends import power_law
from labreduce._locale import choose_language, text
from labreduce._locale.numbers import measured, number
from labreduce.errors import refusal
from labreduce.figures import _laws
from labreduce.figures import _style as style
from labreduce.figures._measured import (
    Entry,
    Values,
    flow_unit,
    friction_points,
    measurements,
    pipe_name,
    strays,
)
from labreduce.figures._style import BLUE, DASH_DOT, DASHED, DOTTED, GREY, INK, ORANGE, SERIES, Scale
from labreduce.physics._flow import LAMINAR_LIMIT, TURBULENT_LIMIT

_SOURCES = {
    "borda-carnot": "Borda-Carnot",
    "crane": "Crane",
    "crowe": "Crowe et al.",
    "idelchik": "Idelchik",
    "rennels": "Rennels & Hudson",
}


def head_loss(results: Results, *, lang: str | None = None) -> Figure:
    """Draw h'_L against Q, a panel for each pipe, with the fitted power law and its exponent."""
    lang = choose_language(lang, results.experiment.language)
    figure = style.new_figure("head loss", 7.5)
    unit, scale = flow_unit(results)
    flows = Values.of((run.flow_rate for run in results.runs), scale)
    pipes = len(results.experiment.pipes)
    x = Scale(text(lang, "figures.axis.flow", unit=unit), 0, 1.06 * max(flows.reach()), ticks=14 // pipes)
    for pipe in range(pipes):
        gradients = Values.of(run.pipes[pipe].head_loss_gradient for run in results.runs)
        reach = Scale.around("", [0, *gradients.reach()], margin=0.05)
        low, high = reach.low if min(gradients.reach()) < 0 else 0, reach.high
        # The fit is written at the top left, which rising data leave free. Other data must make room.
        if (gradients.nominal[flows.nominal < 0.62 * x.high] > low + 0.68 * (high - low)).any():
            high += 0.4 * (high - low)
        y = Scale(text(lang, "figures.axis.gradient"), low, high)
        axes = style.add_axes(figure, x, y, lang, span=(pipe / pipes, (pipe + 1) / pipes), top=0.6)
        style.label(
            axes, 0, 1, pipe_name(results, pipe, lang), offset=(0, 5), size=9, transform=axes.transAxes
        )
        measurements(axes, flows, gradients, **SERIES[pipe])
        if law := power_law(results, pipe):
            fitted = np.linspace(*law.flow_range, 30)
            style.line(axes, fitted * scale, law.at(fitted), SERIES[pipe]["color"])
            exponent = measured(law.exponent, law.u, lang)
            words = f"h′ʟ = {number(law.at(1 / scale), lang, '#.3g')}·Qⁿ\nn = {exponent}"
            if law.runs < len(results.runs):
                words += "\n" + text(lang, "figures.not_fitted", count=len(results.runs) - law.runs)
        else:
            words = text(lang, "figures.no_fit")
        box = {"facecolor": "white", "linewidth": 0, "pad": 2}
        note = style.label(axes, 0, 1, words, offset=(8, -7), size=8.5, transform=axes.transAxes, bbox=box)
        note.set(verticalalignment="top", linespacing=1.4, zorder=1.9)
    return figure


def friction(results: Results, *, lang: str | None = None) -> Figure:
    """Draw f against Re, log-log, with the smooth-pipe curve and Colebrook's at each pipe's mean ε/D.

    The laminar law joins them where a run is not turbulent. An f of zero or less is marked at the frame.
    """
    lang = choose_language(lang, results.experiment.language)
    series = [friction_points([results], pipe) for pipe in range(len(results.experiment.pipes))]
    reach = [end for reynolds, _ in series for end in reynolds.reach(log=True)]
    centre = float(np.median(series[0][0].nominal))
    reach += [centre / 1.3, max(centre * 1.3, 1.5 * TURBULENT_LIMIT)]
    x = Scale.around(text(lang, "figures.axis.reynolds"), reach, log=True, margin=0.1)
    means = [summary and value(summary.mean) for summary in results.roughness]
    drawable = [mean for mean in means if mean and 0 < mean <= 1]
    ends = max(x.low, TURBULENT_LIMIT), x.high
    laws = [physics.colebrook(reynolds, roughness) for reynolds in ends for roughness in (0.0, *drawable)]
    if x.low < TURBULENT_LIMIT:
        laws += [64 / x.low, 64 / max(x.low, LAMINAR_LIMIT)]
    measured_f = [end for _, f in series for end in f.reach(log=True)]
    y = Scale.around(text(lang, "figures.axis.friction"), laws + measured_f, log=True, margin=0.08, ticks=9)
    figure, axes = style.chart("friction factor", x, y, lang, height=9.5)

    entries: list[Entry] = []
    for pipe, (reynolds, f) in enumerate(series):
        entries.append((measurements(axes, reynolds, f, **SERIES[pipe]), pipe_name(results, pipe, lang)))
    entries.append((_laws.smooth_curve(axes), text(lang, "figures.smooth_curve")))
    grid = _laws.turbulent_range(axes)
    for pipe, mean in enumerate(means):
        if mean is None:
            continue
        name = "ε/D" if len(means) == 1 else f"ε/D{'₁₂'[pipe]}"
        if mean in drawable:
            look = {"colour": SERIES[pipe]["color"], "linestyle": (DASHED, DASH_DOT)[pipe]}
            curve = style.line(axes, grid, physics.colebrook(grid, mean), **look)
            entries.append((curve, text(lang, "figures.colebrook", name=name, mean=mean)))
        else:
            entries.append(
                (style.key(linestyle="none"), text(lang, "figures.no_curve", name=name, mean=mean))
            )
    if x.low < TURBULENT_LIMIT:
        laminar = _laws.laminar_line(axes, linestyle=(0, (9, 2)))
        if x.low < LAMINAR_LIMIT:
            entries.append((laminar, text(lang, "figures.laminar")))
        entries.append((style.key(color=INK, linestyle=DOTTED), text(lang, "figures.extended_laws")))
        entries.append(
            (style.key(color="#ededed", linewidth=7, solid_capstyle="butt"), text(lang, "figures.critical"))
        )
    style.legend(axes, entries + strays(axes, series, lang))
    return figure


def loss_coefficient(results: Results, *, lang: str | None = None) -> Figure:
    """Draw K_s against the smaller pipe's Re, with its best estimate and the values in the literature."""
    experiment, summary = results.experiment, results.loss_coefficient
    lang = choose_language(lang, experiment.language)
    if summary is None:
        raise refusal("figures.no_singularity")
    reynolds = Values.of(run.pipes[experiment.smaller_pipe].reynolds for run in results.runs)
    coefficients = Values.of(run.loss_coefficient for run in results.runs)
    published = physics.literature_loss_coefficients(*(pipe.diameter for pipe in experiment.pipes))
    cited = [(k, _SOURCES[source]) for source, k in published.items()]
    if experiment.literature_k is not None:
        source = style.legible(experiment.literature_source, 18) or text(lang, "figures.given_k")
        cited.append((experiment.literature_k, source))
    best, u = value(summary.best_estimate), sigma(summary.best_estimate)
    x = Scale.around(text(lang, "figures.axis.smaller_reynolds"), reynolds.reach(), margin=0.08, ticks=7)
    reach = [*coefficients.reach(), *(k for k, _ in cited), best - u, best + u]
    y = Scale.around(text(lang, "figures.axis.loss_coefficient"), reach, margin=0.15)
    figure, axes = style.chart("loss coefficient", x, y, lang, height=8.5, right=4.0)

    across = [x.low, x.high]
    entries: list[Entry] = [
        (measurements(axes, reynolds, coefficients, **SERIES[0]), text(lang, "figures.measured"))
    ]
    estimate = text(lang, "figures.best", value=show(summary.best_estimate, lang))
    entries.append((style.line(axes, across, [best, best], BLUE), estimate))
    style.area(axes, across + across[::-1], np.repeat([best - u, best + u], 2), BLUE, alpha=0.15)
    drawn = style.lines(axes, [(across, [k, k]) for k in published.values()], INK, 0.8, linestyle=DASHED)
    entries.append((drawn, text(lang, "figures.literature")))
    if experiment.singularity == "contraction":
        band = np.repeat([min(published.values()), max(published.values())], 2)
        shaded = style.area(axes, across + across[::-1], band, "#000000", alpha=0.07)
        entries.append((shaded, text(lang, "figures.band")))
    if experiment.literature_k is not None:
        given = style.line(axes, across, [experiment.literature_k] * 2, ORANGE, linestyle=DASH_DOT)
        entries.append((given, text(lang, "figures.given_k")))
    style.legend(axes, entries)
    _name_levels(axes, [(k, f"{number(k, lang, '.2f' if k >= 0.1 else '.2g')}  {name}") for k, name in cited])
    return figure


def _name_levels(axes: Axes, levels: Sequence[tuple[float, str]]) -> None:
    """Name horizontal lines in the right margin, moving names apart where the lines are close."""
    (bottom, top), (width, height) = axes.get_ylim(), style.size_of(axes)
    levels, pitch = sorted(levels), 10 / height
    exact = np.array([(k - bottom) / (top - bottom) for k, _ in levels])
    steps = pitch * np.arange(len(levels))
    raised, lowered = np.maximum.accumulate(exact - steps), np.minimum.accumulate((exact - steps)[::-1])[::-1]
    places = ((raised + lowered) / 2).clip(0, 1 - steps[-1]) + steps
    leaders = [([1, 1 + 9 / width], pair) for pair in zip(exact, places, strict=True)]
    style.lines(axes, leaders, GREY, 0.5, transform=axes.transAxes, clip_on=False)
    for place, (_, name) in zip(places, levels, strict=True):
        style.label(axes, 1, place, name, offset=(11, -2.6), transform=axes.transAxes)
