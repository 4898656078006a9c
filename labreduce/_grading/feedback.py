"""A group's feedback page. It is made from that group's submission alone."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from labreduce._experiment.chain import evaluate
from labreduce._experiment.model import Experiment
from labreduce._grading.assessment import Assessment
from labreduce._grading.checks import Answer
from labreduce._grading.formulas import in_pascals
from labreduce._grading.given import QUESTIONS
from labreduce._grading.marks import COMMENT, OVERRIDE, Marks, number_in
from labreduce._grading.matching import STATISTICS, name_of
from labreduce._grading.methods import Method
from labreduce._grading.outcome import MISSING, UNEXPLAINED, Outcome, mistake_name, mistake_of
from labreduce._grading.references import reference_figures
from labreduce._grading.rubric import Rubric
from labreduce._locale import text
from labreduce._locale.numbers import number
from labreduce._report.document import Block, Box, Bullets, Document, Heading, Paragraph, Table
from labreduce._report.html import to_html
from labreduce._report.markup import Markup, compose, phrase

#: Each quantity's symbol, with a place for its pipe, then its unit and how many of them make the SI one.
_COLUMNS = {
    "density": ("$ρ$", "kg/m³", 1.0),
    "viscosity": ("$μ$", "mPa·s", 1e3),
    "flow_rate": ("$Q$", "L/s", 1e3),
    "velocity": ("$V{}$", "m/s", 1.0),
    "reynolds": ("$Re{}$", "", 1.0),
    "head_loss_gradient": ("$h′_L{}$", "m/m", 1.0),
    "friction_factor": ("$f{}$", "", 1.0),
    "head_loss": ("$h_s$", "m", 1.0),
    "loss_coefficient": ("$K_s$", "", 1.0),
    "relative_roughness": ("$(ε/D){}$", "", 1.0),
}
_SIGNS = {"correct": "✓", "carried": "↪", "wrong": "✗"}
#: The fields of a run that are readings, with the unit to show and how many of them make the SI one.
_RAW = {
    "initial_mass": ("kg", 1.0),
    "final_mass": ("kg", 1.0),
    "net_mass": ("kg", 1.0),
    "volume": ("L", 1e3),
    "flow_rate": ("L/s", 1e3),
    "velocity": ("m/s", 1.0),
    "temperature": ("°C", 1.0),
}


@cache
def _fixed(lang: str, key: str) -> Markup:
    return phrase(lang, f"grading.{key}")


def _say(lang: str, key: str, **values: Any) -> Markup:
    return phrase(lang, f"grading.feedback.{key}", **values) if values else _fixed(lang, f"feedback.{key}")


def _heading(quantity: str, pipe: int | None, pipes: int) -> Markup:
    symbol, unit, _ = _COLUMNS[quantity]
    symbol = symbol.format(f"_{pipe}") if pipes > 1 else re.sub("[(){}]", "", symbol)
    return Markup(symbol + f" ({unit})" * bool(unit))


def _shown(answer: Answer, which: str, lang: str) -> str:
    """Return what was given, with its verdict; or what was expected, or follows, to as many digits."""
    given, scale = answer.given, _COLUMNS.get(answer.key.quantity, ("", "", 1.0))[2]
    digits = min(given.digits, 6) if given and given.value else 4
    if which != "given":
        value = answer.expected if which == "expected" else answer.redone
        return (
            ""
            if value is None or not math.isfinite(value)
            else number(value * scale, lang, f"#.{max(digits, 4)}g")
        )
    if given is None:
        return "—"
    shown = (
        text(lang, "grading.feedback.smooth")
        if given.smooth
        else number(given.value * scale, lang, f"#.{digits}g")
    )
    return f"{shown} {_SIGNS[answer.verdict]}"


def _answer_table(answers: Sequence[Answer], experiment: Experiment, lang: str) -> Table:
    """Return a column for each quantity and pipe, and rows of given and expected values for each run."""
    labels = {run.position: run.label for run in experiment.runs}
    lines: dict[str, dict[tuple[str, int | None], Answer]] = defaultdict(dict)
    columns: dict[tuple[str, int | None], None] = {}
    names = {}
    for answer in answers:
        quantity, run, pipe = answer.key
        line = quantity if quantity in STATISTICS else f"{run or 0:04}"
        names[line] = (
            text(lang, f"grading.feedback.{quantity}") if quantity in STATISTICS else labels.get(run or 0, "")
        )
        column = "relative_roughness" if quantity in STATISTICS else quantity, pipe
        lines[line][column], columns[column] = answer, None
    rows, tones = [], []
    for line, cells in sorted(lines.items()):
        verdicts = {answer.verdict for answer in cells.values()}
        for which in ("given", "expected", "follows"):
            shown = [_shown(cells[column], which, lang) if column in cells else "" for column in columns]
            if any(shown):
                rows.append([names[line] * (which == "given"), _say(lang, which), *shown])
                tone = (
                    "bad"
                    if verdicts & {"wrong", "missing"}
                    else "warning"
                    if "carried" in verdicts
                    else "good"
                )
                tones.append(tone * (which == "given"))
    first = _say(lang, "run") if any(names.values()) else ""
    header = [first, "", *(_heading(quantity, pipe, len(experiment.pipes)) for quantity, pipe in columns)]
    return Table(header, rows, text_columns=(0, 1), tones=tones)


def _advice(answers: Sequence[Answer], experiment: Experiment, lang: str) -> Iterator[Block]:
    """Yield a box for each mistake: where it is, and how to mend it."""
    places: dict[str, dict[str, list[Answer]]] = defaultdict(lambda: defaultdict(list))
    for answer in answers:
        if mistake := mistake_of(answer):
            places[mistake][answer.key.quantity].append(answer)
    labels = {run.position: run.label for run in experiment.runs}
    for mistake, quantities in places.items():
        items = []
        for quantity, these in quantities.items():
            runs = list(
                dict.fromkeys(
                    labels[a.key.run] for a in sorted(these, key=lambda a: a.key.run or 0) if a.key.run
                )
            )
            key = "where" if not runs else "where_all" if len(runs) == len(labels) > 1 else "where_runs"
            where = _say(lang, key, quantity=name_of(quantity), runs=runs, count=len(runs))
            items.append(
                compose([where, _fixed(lang, f"how.{quantity}") if mistake in (UNEXPLAINED, MISSING) else ""])
            )
        blocks: list[Block] = [Paragraph(_fixed(lang, f"mistakes.{mistake}.advice")), Bullets(items)]
        yield Box(mistake_name(mistake, lang), blocks, "bad")
    if not places:
        yield Box("", [Paragraph(_say(lang, "all_right"))], "good")
    elif any(answer.verdict == "carried" for answer in answers):
        yield Paragraph(_say(lang, "carried"))


def _method(method: Method, answers: Sequence[Answer], experiment: Experiment, lang: str) -> Markup:
    """Name the choices that the group's answers bear on."""
    answered = {answer.key.quantity for answer in answers if answer.given}
    usual = Method(method.line, method.gravity, method.alpha)
    keys = (
        [f"line.{method.line}"] * bool(experiment.taps) + ["gravity"] + ["alpha"] * ("head_loss" in answered)
    )
    keys += [
        f"{name}.{getattr(method, name)}"
        for name in ("anchor", "area", "water")
        if getattr(method, name) != getattr(usual, name)
    ]
    keys += [name for name in ("head_places", "colebrook") if getattr(method, name) != getattr(usual, name)]
    choices = [phrase(lang, f"grading.method.{key}", g=method.gravity, alpha=method.alpha) for key in keys]
    return _say(lang, "method", choices=compose(choices, "; "))


def _readings(experiment: Experiment, lang: str) -> list[Block]:
    """Show the numbers as they were read."""

    def cell(value: float | None, scale: float) -> str:
        return "—" if value is None else number(value * scale, lang)

    facts = [f"T = {cell(experiment.temperature, 1)} °C"] * (experiment.temperature is not None)
    for p, pipe in enumerate(experiment.pipes, 1):
        facts += [
            f"D{p} = {cell(pipe.diameter, 1e3)} mm",
            *[f"L{p} = {cell(pipe.length, 1)} m"] * bool(pipe.length),
        ]
    facts += [f"x{tap.name} = {cell(tap.position, 1)} m" for tap in experiment.taps]
    if experiment.singularity_position is not None:
        facts.append(text(lang, "grading.feedback.singularity", position=experiment.singularity_position))
    runs = experiment.runs
    columns = {text(lang, "grading.feedback.run"): [run.label for run in runs]}
    for name, (unit, scale) in _RAW.items():
        if any(getattr(run, name) is not None for run in runs):
            columns[f"{text(lang, f'quantities.{name}')} ({unit})"] = [
                cell(getattr(run, name), scale) for run in runs
            ]
    if any(run.times for run in runs):
        columns["t (s)"] = ["; ".join(cell(time, 1) for time in run.times) for run in runs]
    for i, is_pressure in enumerate(in_pascals(experiment)):
        symbol, unit, scale = ("p", "Pa", 1.0) if is_pressure else ("h", "mm", 1e3)
        name = f"{symbol}{experiment.taps[i].name}" if experiment.taps else f"Δ{symbol}{i + 1}"
        columns[f"{name} ({unit})"] = [cell((run.readings or run.losses)[i], scale) for run in runs]
    notes = [
        message.render(lang) for message in (*experiment.notes, *(w.message for w in experiment.warnings))
    ]
    return [
        Heading(_say(lang, "readings")),
        Paragraph("; ".join(fact.replace(" ", "\xa0") for fact in facts) + "."),
        Table(list(columns), list(zip(*columns.values(), strict=True))),
        *([Bullets(notes)] if notes else []),
    ]


def _marks(outcome: Outcome, marks: Marks, rubric: Rubric, lang: str) -> list[Block]:
    def row(label: str, points: float | None, most: float) -> list[str]:
        return [
            label,
            _say(lang, "unmarked") if points is None else number(points, lang, ".2f"),
            number(most, lang, ".2f"),
        ]

    points: Mapping[str, float] = outcome.points
    rows = [
        row(
            _say(lang, f"questions.{q}"),
            points.get(q) if (own := number_in(marks, f"override {q}")) is None else own,
            most,
        )
        for q, most in rubric.points.items()
    ]
    rows += [
        row(_say(lang, "by_hand", item=item), number_in(marks, f"hand {item}"), most)
        for item, most in rubric.by_hand.items()
    ]
    header = [_say(lang, key) for key in ("question", "points", "out_of")]
    waiting = OVERRIDE not in marks and any(
        number_in(marks, f"hand {item}") is None for item in rubric.by_hand
    )
    footer = [row(_say(lang, "total_so_far" if waiting else "total"), outcome.total, rubric.max_total)]
    blocks: list[Block] = [] if outcome.total is None else [Table(header, rows, footer=footer)]
    if COMMENT in marks and marks[COMMENT].is_filled:
        blocks.append(
            Box(_say(lang, "comment"), [Paragraph(line) for line in str(marks[COMMENT].value).splitlines()])
        )
    return blocks


def feedback_page(outcome: Outcome, assessment: Assessment, marks: Marks, rubric: Rubric, lang: str) -> bytes:
    blocks = _marks(outcome, marks, rubric, lang)
    if outcome.reasons:
        reasons = Bullets([reason.render(lang) for reason in outcome.reasons])
        intro = Paragraph(_say(lang, f"status.{outcome.status}"))
        blocks.insert(0, Box(text(lang, f"grading.status.{outcome.status}"), [intro, reasons], "warning"))
    experiment, judgement = assessment.experiment, assessment.judgement
    if experiment and judgement:
        answers, method = judgement.answers, judgement.method
        if outcome.status == "graded":
            blocks += [Heading(_say(lang, "summary")), *_advice(answers, experiment, lang)]
        if any(answer.given for answer in answers):
            blocks += [Heading(_say(lang, "answers" if outcome.status == "graded" else "provisional"))]
            blocks += [
                Paragraph(_method(method, answers, experiment, lang)),
                Paragraph(_say(lang, "key"), "note"),
            ]
            for question, quantities in QUESTIONS.items():
                asked = [answer for answer in answers if answer.key.quantity in quantities]
                blocks.append(Heading(_say(lang, f"questions.{question}"), 2))
                blocks.append(
                    _answer_table(asked, experiment, lang) if asked else Paragraph(_say(lang, "not_asked"))
                )
        own = replace(experiment, gravity=method.gravity, alpha=method.alpha)
        blocks += [
            *_readings(experiment, lang),
            Heading(_say(lang, "figures")),
            *reference_figures(own, evaluate(own), lang),
        ]
    details = {
        "group": outcome.group,
        "members": "; ".join(outcome.members),
        "files": "; ".join(outcome.files),
    }
    return to_html(
        Document(
            title=text(lang, "grading.feedback.title", id=outcome.id),
            lang=lang,
            blocks=blocks,
            details=[(_say(lang, key), value) for key, value in details.items() if value],
            footer=_say(lang, "footer"),
        )
    )
