"""What the page shows: its form as data, and the results as pieces of HTML."""

import base64
from typing import Any

from flask import get_template_attribute
from matplotlib.figure import Figure

from labreduce._experiment.quantities import show, value
from labreduce._experiment.results import Results
from labreduce._locale import text
from labreduce._locale.numbers import number
from labreduce._web.review import Review
from labreduce._web.sheet import Sheet
from labreduce._workbook.form import Field
from labreduce.figures._charts import draw_moody
from labreduce.figures._grade_lines import draw_grade_lines
from labreduce.figures._measured import flow_unit
from labreduce.figures._render import to_svg
from labreduce.figures._style import WIDTH

_PHONE_WIDTH = 10.0  # cm; a narrower figure has larger letters once it fills the screen
_PIPE_ROWS = {
    "velocity": "V (m/s)",
    "reynolds": "Re",
    "head_loss_gradient": "h′ʟ (m/m)",
    "friction_factor": "f",
    "relative_roughness": "ε/D",
}


def form_of(sheet: Sheet) -> dict[str, Any]:
    """Return the fields of each part of the form, and the bands over the table's columns."""
    form, gauges = sheet.form, sheet.shape.gauges()

    def described(fields: list[Field]) -> list[dict[str, Any]]:
        shown = (field for field in fields if field.name != "simulated")
        return [{"name": f.name, "kind": f.kind, "label": f.label, "hint": f.hint} for f in shown]

    firsts = [form.columns[0].name, *(names[0] for names in gauges)]
    bands = [(text(sheet.lang, "serve.flow"), len(form.columns) - sum(map(len, gauges)))]
    bands += [(text(sheet.lang, "serve.pipe", number=p), len(names)) for p, names in enumerate(gauges, 1)]
    return {
        **{group: described(getattr(form, group)) for group in ("details", "uncertainties", "options")},
        "bench": described(sorted(form.bench, key=lambda field: field.name.startswith("position"))),
        "columns": [column | {"first": column["name"] in firsts} for column in described(form.columns)],
        "bands": bands,
        "zeros": sheet.shape.zeros and any(sheet.shape.taps),
    }


def _picture(figure: Figure) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(to_svg(figure)).decode()}"


def _one_run(results: Results, run: int, lang: str, width: float) -> str:
    flow, (unit, scale) = results.runs[run - 1], flow_unit(results)
    lines = results.experiment.taps and (
        _picture(draw_grade_lines(results, run, lang, width)),
        text(lang, "serve.lines_picture", run=flow.run.label),
    )
    moody = (
        _picture(draw_moody([results], lang, width, run)),
        text(lang, "serve.moody_picture", run=flow.run.label),
    )
    overall = [(f"Q ({unit})", show(flow.flow_rate, lang, scale))]
    if flow.head_loss is not None:
        overall += [("hₛ (mm)", show(flow.head_loss, lang, 1e3)), ("Kₛ", show(flow.loss_coefficient, lang))]
    header = ["", *(text(lang, "serve.pipe", number=p + 1) for p in range(len(flow.pipes)))]
    rows = [
        [name, *(show(getattr(pipe, key), lang) for pipe in flow.pipes)] for key, name in _PIPE_ROWS.items()
    ]
    rows.append(
        [text(lang, "serve.region"), *(text(lang, f"serve.regions.{pipe.region}") for pipe in flow.pipes)]
    )
    return get_template_attribute("parts.html", "one_run")(lines, moody, overall, header, rows)


def _all_runs(results: Results, run: int, lang: str) -> str:
    unit, scale = flow_unit(results)
    marks = "₁₂" if len(results.roughness) > 1 else [""]
    singular = results.loss_coefficient
    header = [text(lang, "serve.script.run"), f"Q ({unit})"]
    header += [f"{name}{mark}" for mark in marks for name in ("Re", "f")] + ["Kₛ"] * bool(singular)
    rows = [
        [flow.run.label, show(flow.flow_rate, lang, scale)]
        + [
            x
            for p in flow.pipes
            for x in (number(value(p.reynolds), lang, ".3g"), show(p.friction_factor, lang))
        ]
        + [show(flow.loss_coefficient, lang)] * bool(singular)
        for flow in results.runs
    ]
    summaries = [*zip((f"ε/D{mark}" for mark in marks), results.roughness, strict=True), ("Kₛ", singular)]
    estimates = [(name, show(summary.best_estimate, lang)) for name, summary in summaries if summary]
    return get_template_attribute("parts.html", "all_runs")(
        header, rows, run, estimates, text(lang, "serve.best")
    )


def answer(sheet: Sheet, review: Review, chosen: int | None, narrow: bool) -> dict[str, Any]:
    """Return all that the page shows. The results are those of row `chosen`, or else of the run before it."""
    lang, started, results = sheet.lang, sheet.started(), review.results
    shown = {
        "form": form_of(sheet),
        "messages": [
            {"level": r.level, "words": r.message.render(lang), "keys": r.keys} for r in review.remarks
        ],
        "states": {row: review.state(row) for row in started},
        "used": review.used,
    }
    if results is None:
        return shown | {"chosen": None, "results": "", "table": "", "left_out": ""}
    if chosen is None:
        chosen = next((row for row in review.used if review.state(row) == "warning"), 0)
    run = max(1, sum(row <= chosen for row in review.used))
    left_out = [sheet.label(row) for row in started if row not in review.used]
    return shown | {
        "chosen": review.used[run - 1],
        "results": _one_run(results, run, lang, _PHONE_WIDTH if narrow else WIDTH),
        "table": _all_runs(results, run, lang),
        "left_out": text(lang, "serve.left_out", runs=left_out, count=len(left_out)) if left_out else "",
    }
