"""The hydraulic and energy grade lines of one run, over a sketch of the pipe."""

from dataclasses import dataclass
from numbers import Integral

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator

from labreduce._experiment.chain import RunFlow
from labreduce._experiment.model import Experiment
from labreduce._experiment.quantities import show, value
from labreduce._experiment.results import Results
from labreduce._locale import choose_language, text
from labreduce.errors import refusal
from labreduce.figures import _style as style
from labreduce.figures._lettering import extent
from labreduce.figures._measured import Entry, Values, flow_unit, measurements
from labreduce.figures._style import BLUE, DASHED, GREY, INK, ORANGE, SERIES, Scale

_SKETCH, _HEADROOM = 0.25, 0.1  # shares of the axes' height kept free under and over the lines
_AXIS, _BORE, _LEAST_BORE = 11.0, 17.0, 10.0  # the sketch's centre line and its pipes' heights, in points
_HGL, _EGL = SERIES[0] | {"markersize": 3.8, "zorder": 4.5}, SERIES[1]

Piece = tuple[list[float], list[float]]


@dataclass
class _GradeLine:
    """Each pipe's fitted line between its taps, and its extension to the singularity."""

    fitted: list[Piece]
    extended: list[Piece]

    @classmethod
    def of(cls, experiment: Experiment, flow: RunFlow, *, energy: bool) -> "_GradeLine":
        whole, joint = cls([], []), experiment.singularity_position
        for p, pipe in enumerate(flow.pipes):
            assert pipe.line is not None
            read = [experiment.taps[i].position for i in experiment.tap_range(p) if flow.hgl[i] is not None]
            start = value(pipe.line.intercept) + energy * value(pipe.kinetic_head)
            spans = [(whole.fitted, [min(read), max(read)])]
            if joint is not None:
                spans.append((whole.extended, [min(read) if p else max(read), joint]))
            for pieces, xs in spans:
                pieces.append((xs, [start + value(pipe.line.slope) * x for x in xs]))
        return whole

    @property
    def heads(self) -> list[float]:
        return [head for _, heads in self.fitted + self.extended for head in heads]

    @property
    def step(self) -> list[float]:
        """Return the heads just before and just after the singularity."""
        return [heads[1] for _, heads in self.extended]


def grade_lines(results: Results, *, run: int = 1, lang: str | None = None) -> Figure:
    """Draw one run's readings, fitted HGL and EGL, their extensions to the singularity, and h_s.

    `run` counts from 1 among the runs that were reduced. A reading that the checks doubt is ringed.
    """
    return draw_grade_lines(results, run, choose_language(lang, results.experiment.language), style.WIDTH)


def draw_grade_lines(results: Results, run: int, lang: str, width: float) -> Figure:
    experiment = results.experiment
    if not experiment.taps:
        raise refusal("figures.no_taps")
    if not (isinstance(run, Integral) and 1 <= run <= len(results.runs)):
        raise refusal("figures.no_such_run", run=str(run), last=len(results.runs))
    flow = results.runs[run - 1]
    hgl, egl = (_GradeLine.of(experiment, flow, energy=energy) for energy in (False, True))
    read = [i for i, head in enumerate(flow.hgl) if head is not None]
    places = Values.of(experiment.taps[i].position for i in read)
    piezometric, energy = (Values.of(heads[i] for i in read) for heads in (flow.hgl, flow.egl))

    heads = Scale.around("", [*hgl.heads, *egl.heads, *piezometric.reach(), *energy.reach()], margin=0)
    headroom = _HEADROOM * (1 if egl.heads[0] >= max(egl.heads) and width == style.WIDTH else 1.6)
    whole = (heads.high - heads.low) / (1 - _SKETCH - headroom)
    along = [tap.position for tap in experiment.taps] + [xs[1] for xs, _ in hgl.extended]
    figure, axes = style.chart(
        f"grade lines {run}",
        Scale.around(text(lang, "figures.axis.position"), along, margin=0.05, ticks=int(width * 0.7)),
        Scale(text(lang, "figures.axis.head"), heads.low - _SKETCH * whole, heads.high + headroom * whole),
        lang,
        height=6.8 if width == style.WIDTH else 8.0,
        width=width,
        grids=(False, True),
    )
    ticks = [tick for tick in axes.get_yticks() if tick > heads.low - 0.08 * whole]
    axes.yaxis.set_major_locator(FixedLocator(ticks))  # none beside the sketch, which has no head
    entries: list[Entry] = []
    for name, grade, readings, marks in (("egl", egl, energy, _EGL), ("hgl", hgl, piezometric, _HGL)):
        style.lines(axes, grade.fitted, marks["color"], 1.3)
        measurements(axes, places, readings, **marks)
        entries.append((style.key(**marks), text(lang, f"figures.{name}")))
    if flow.head_loss is not None:
        joint = hgl.extended[0][0][1]
        style.lines(axes, egl.extended, ORANGE, 1.0, linestyle=DASHED)
        style.lines(axes, [*hgl.extended, ([joint, joint], hgl.step)], BLUE, 1.0, linestyle=DASHED)
        bar = {"marker": "_", "markersize": 7, "markeredgewidth": 1.0}
        style.line(axes, [joint, joint], egl.step, INK, 2.0, zorder=4, **bar)
        sample = style.key(color=INK, linestyle="none", marker="|", markersize=8, markeredgewidth=2.0)
        entries.append((style.key(color=GREY, linestyle=DASHED), text(lang, "figures.extension")))
        entries.append((sample, f"hₛ = {show(flow.head_loss, lang, 1e3)} mm"))
    style.legend(axes, entries + _ring_doubts(axes, results, flow, lang))

    _sketch(axes, experiment, flow, lang)
    if flow.head_loss is not None:
        _name_loss(axes, joint, egl.step)
    unit, scale = flow_unit(results)
    name = style.legible(flow.run.label, 16)
    note = text(lang, "figures.run", label=name, flow=show(flow.flow_rate, lang, scale), unit=unit)
    box = {"facecolor": "white", "linewidth": 0, "pad": 1}
    style.label(axes, 1, 1, note, offset=(-5, -11), size=8, transform=axes.transAxes, ha="right", bbox=box)
    return figure


def _ring_doubts(axes: Axes, results: Results, flow: RunFlow, lang: str) -> list[Entry]:
    taps = {
        finding.tap - 1
        for finding in results.warnings
        if finding.code == "tap-off-line" and finding.run == flow.run.position and finding.tap
    }
    doubted = [i for i in sorted(taps) if flow.hgl[i] is not None]
    if not doubted:
        return []
    x, y = [results.experiment.taps[i].position for i in doubted], [value(flow.hgl[i]) for i in doubted]
    ring = style.points(axes, x, y, color=INK, marker="o", markersize=10, markerfacecolor="none")
    return [(ring, text(lang, "figures.doubted"))]


def _name_loss(axes: Axes, joint: float, step: list[float]) -> None:
    """Write h_s beside its bar, or over a bar too short for that."""
    bottom, top = axes.get_ylim()
    if (step[0] - step[1]) / (top - bottom) * style.size_of(axes)[1] > 11:
        style.label(axes, joint, sum(step) / 2, "hₛ", offset=(5, -1.5), size=10)
    else:
        style.label(axes, joint, max(step), "hₛ", offset=(0, 5), size=10, ha="center")


def _sketch(axes: Axes, experiment: Experiment, flow: RunFlow, lang: str) -> None:
    """Draw the pipes, not to scale across, with a piezometer rising from each tap to its reading."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    width, height = style.size_of(axes)
    across, up = (right - left) / width, (top - bottom) / height  # of one point
    centre = bottom + _AXIS * up
    widest = max(pipe.diameter for pipe in experiment.pipes)
    halves = [max(_BORE * pipe.diameter / widest, _LEAST_BORE) / 2 * up for pipe in experiment.pipes]
    joint = experiment.singularity_position
    ends = [left, right] if joint is None else [left, joint, right]
    x = [end for p in range(len(halves)) for end in ends[p : p + 2]]
    upper, lower = ([centre + side * half for half in halves for _ in (0, 1)] for side in (1, -1))
    style.area(axes, x + x[::-1], upper + lower[::-1], "#e3eef7", edgecolor=INK, linewidth=0.8)

    tubes, free = [], left
    for p, pipe in enumerate(experiment.pipes):
        name = "D" + ("₁₂"[p] if joint is not None else "")
        words = text(lang, "figures.bore", name=name, diameter=pipe.diameter * 1e3)
        room = (ends[p + 1] - ends[p]) / across - 4
        fitting = [w for w in (f"{words}  →", words, name) if extent(w, style.SMALL)[0] < room]
        if fitting:
            style.label(axes, (ends[p] + ends[p + 1]) / 2, centre, fitting[0], offset=(0, -2.6), ha="center")
        wall = centre + halves[p]
        for i, tap in zip(experiment.tap_range(p), pipe.taps, strict=True):
            head = wall + 8 * up if flow.hgl[i] is None else value(flow.hgl[i])
            tubes.append(([tap.position] * 2, [wall, head]))
            if tap.position >= free:  # of crowded taps, only some are named
                name = style.legible(tap.name, 4)
                style.label(axes, tap.position, wall, name, offset=(2, 2.5), size=7, colour=GREY)
                free = tap.position + (extent(name, 7)[0] + 3) * across
    style.lines(axes, tubes, "#999999", 0.6, zorder=1.5)
