"""The figures that a group's report should show, drawn from its own readings."""

import math
from collections.abc import Sequence
from functools import lru_cache

from labreduce._experiment.chain import Chain, RunFlow, fit_line
from labreduce._experiment.model import Experiment
from labreduce._grading.outcome import PipeSummary, summarise_pipes
from labreduce._grading.plots import COLOURS, DASHED, GREY, INK, WIDTH, Axis, Canvas, Plot
from labreduce._locale import text
from labreduce._report.document import Figure
from labreduce._report.markup import phrase
from labreduce.physics import colebrook, literature_loss_coefficients
from labreduce.physics._flow import LAMINAR_LIMIT, TURBULENT_LIMIT

_MOST_RUNS = 12
_ROUGHEST = 0.1


@lru_cache(maxsize=256)
def say(lang: str, key: str, **values: object) -> str:
    return text(lang, f"grading.figures.{key}", **values)


def pipe_legend(count: int, lang: str) -> list[tuple[str, int | tuple[str, str]]]:
    return [(say(lang, "pipe", number=p + 1), p) for p in range(count)]


def draw_laws(plot: Plot, count: int = 10) -> None:
    """Draw the laminar line and the smooth-pipe curve."""
    plot.line([(re, 64 / re) for re in plot.sweep(1, 4 * count) if re < 1.15 * LAMINAR_LIMIT], INK, width=1.2)
    plot.line([(re, colebrook(re)) for re in plot.sweep(TURBULENT_LIMIT, count)], INK, width=1.2)


def _one_run(
    canvas: Canvas, experiment: Experiment, run: RunFlow, x: Axis, frame: tuple[int, int, int, int]
) -> None:
    joint, pieces = experiment.singularity_position, []
    for pipe, flow in zip(experiment.pipes, run.pipes, strict=True):
        first, last = pipe.taps[0].position, pipe.taps[-1].position
        ends = (first, last) if joint is None else (min(first, joint), max(last, joint))
        pieces.append(
            [(at, flow.line.at(at), flow.line.at(at) + flow.kinetic_head) for at in ends if flow.line]
        )
    heads = [head for piece in pieces for _, *both in piece for head in both]
    plot = Plot(canvas, x, Axis(say(canvas.lang, "head") * (frame[0] < 100), heads, ticks=5), frame)
    plot.line([(at, level) for piece in pieces for at, level, _ in piece], COLOURS[0])
    plot.line([(at, energy) for piece in pieces for at, _, energy in piece], COLOURS[1], DASHED)
    plot.markers(
        [(tap.position, h) for tap, h in zip(experiment.taps, run.hgl, strict=True) if h is not None], 0, 2.5
    )
    canvas.text(frame[2] - 6, frame[1] + 15, say(canvas.lang, "run", label=run.run.label[:12]), "end")


def _grade_lines(experiment: Experiment, chain: Chain, lang: str) -> Figure:
    runs = chain.runs[:_MOST_RUNS]
    rows = math.ceil(len(runs) / 3)
    canvas, width = Canvas(46 + 170 * rows, lang), (WIDTH - 20) // 3
    canvas.legend(
        [
            (say(lang, "readings"), 0),
            (say(lang, "hgl"), (COLOURS[0], "")),
            (say(lang, "egl"), (COLOURS[1], DASHED)),
        ]
    )
    x = Axis("", [tap.position for tap in experiment.taps])
    for k, run in enumerate(runs):
        left, top = 64 + width * (k % 3), 28 + 170 * (k // 3)
        x.title = say(lang, "position") if k + 3 >= len(runs) else ""
        _one_run(canvas, experiment, run, x, (left, top, left + width - 48, top + 144))
    return Figure(phrase(lang, "grading.figures.grade_lines"), svg=canvas.svg())


def _head_loss(chain: Chain, lang: str) -> Figure:
    series = [
        [(1e3 * run.flow_rate, run.pipes[p].head_loss_gradient) for run in chain.runs]
        for p in range(len(chain.diameters))
    ]
    canvas, exponents = Canvas(290, lang), []
    x, y = ([0.0, *(point[k] for points in series for point in points)] for k in (0, 1))
    plot = Plot(canvas, Axis("Q (L/s)", x), Axis(say(lang, "gradient"), y))
    canvas.legend(pipe_legend(len(series), lang))
    for p, points in enumerate(series):
        logs = [(math.log(q), math.log(h)) for q, h in points if h > 0]
        if len(logs) > 2 and max(logs)[0] - min(logs)[0] > 0.1:
            law = fit_line(*zip(*logs, strict=True))
            low, high = min(logs)[0], max(logs)[0]
            sweep = (low + (high - low) * k / 11 for k in range(12))
            plot.line([(math.exp(q), math.exp(law.at(q))) for q in sweep], COLOURS[p], width=1)
            exponents.append(law.slope)
        plot.markers(points, p)
    key = "head_loss_law" if len(exponents) == len(series) else "head_loss"
    return Figure(phrase(lang, f"grading.figures.{key}", exponents=exponents), svg=canvas.svg())


def _friction(pipes: Sequence[PipeSummary], lang: str) -> Figure:
    points = [point for pipe in pipes for point in pipe.points]
    lower = [colebrook(re) if re > TURBULENT_LIMIT else 64 / re for re, _ in (min(points), max(points))]
    canvas = Canvas(290, lang)
    plot = Plot(
        canvas,
        Axis("Re", (re for re, _ in points), log=True),
        Axis("f", [*(f for _, f in points), *lower], log=True),
    )
    canvas.legend(
        [*pipe_legend(len(pipes), lang), (say(lang, "laws"), (INK, "")), ("Colebrook", (GREY, DASHED))]
    )
    draw_laws(plot)
    for p, pipe in enumerate(pipes):
        if pipe.roughness and 0 < pipe.roughness < _ROUGHEST:
            plot.line(
                [(re, colebrook(re, pipe.roughness)) for re in plot.sweep(TURBULENT_LIMIT, 10)],
                COLOURS[p],
                DASHED,
                1.2,
            )
        plot.markers(pipe.points, p)
    return Figure(phrase(lang, "grading.figures.friction"), svg=canvas.svg())


def _loss_coefficient(experiment: Experiment, chain: Chain, lang: str) -> Figure:
    points = [
        (run.pipes[experiment.smaller_pipe].reynolds, run.loss_coefficient or 0.0) for run in chain.runs
    ]
    published = sorted(literature_loss_coefficients(*chain.diameters).values())
    canvas = Canvas(260, lang)
    x = Axis(say(lang, "smaller_reynolds"), [re for re, _ in points])
    plot = Plot(canvas, x, Axis("Ks", [0.0, *published, *(k for _, k in points)]))
    canvas.legend([(say(lang, "measured"), 0), (say(lang, "literature"), (GREY, DASHED))])
    for k in published:
        plot.line([(x.low, k), (x.high, k)], GREY, DASHED, 1)
    plot.markers(points, 0)
    return Figure(
        phrase(lang, "grading.figures.loss_coefficient", low=published[0], high=published[-1]),
        svg=canvas.svg(),
    )


def reference_figures(experiment: Experiment, chain: Chain, lang: str) -> list[Figure]:
    """Return the figures of questions 2b, 3, 5 and 6 that apply to these readings."""
    figures = [_grade_lines(experiment, chain, lang)] if experiment.taps else []
    figures += [_head_loss(chain, lang), _friction(summarise_pipes(experiment, chain), lang)]
    if chain.runs[0].loss_coefficient is not None:
        figures.append(_loss_coefficient(experiment, chain, lang))
    return figures
