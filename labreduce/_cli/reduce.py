"""`labreduce reduce`: the result tables, or the JSON."""

import argparse
import sys
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

from labreduce._cli.sheets import add_sheet_options, load, tell_findings
from labreduce._cli.terminal import print_table
from labreduce._locale import Message, text
from labreduce._locale.numbers import number

if TYPE_CHECKING:
    from labreduce._experiment.model import Experiment
    from labreduce._experiment.results import Results


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    add_sheet_options(parser, lang)
    parser.add_argument("--json", action="store_true", help=text(lang, "reduce.json"))
    parser.add_argument("--explain", action="store_true", help=text(lang, "reduce.explain"))


def _words(lang: str, *keys: str) -> list[str]:
    return [text(lang, f"reduce.{key}") for key in keys]


def _print_inputs(experiment: "Experiment", lang: str) -> None:
    labels = {run.position: run.label for run in experiment.runs}
    rows = [
        [
            text(lang, f"quantities.{origin.name}") + (f" {origin.index}" if origin.index else ""),
            labels.get(origin.run or 0, ""),
            origin.place,
            origin.typed,
            origin.unit,
            number(origin.value, lang),
        ]
        for origin in sorted(experiment.origins, key=lambda origin: origin.run or 0)
    ]
    print_table(
        text(lang, "reduce.inputs"), _words(lang, "input", "run", "cell", "typed", "unit", "si"), rows, left=3
    )


def _print_runs(results: "Results", lang: str) -> None:
    from labreduce._experiment.quantities import show

    water, run, region = _words(lang, "water", "run", "region")
    state = [
        show(q, lang, scale)
        for q, scale in ((results.temperature, 1), (results.density, 1), (results.viscosity, 1e3))
    ]
    print_table(water, ["T (°C)", "ρ (kg/m³)", "μ (mPa·s)"], [state], left=0)
    for p, pipe in enumerate(results.experiment.pipes):
        rows = []
        for flow in results.runs:
            own = flow.pipes[p]
            quantities = own.velocity, own.reynolds, own.head_loss_gradient, own.friction_factor
            shown = [show(flow.flow_rate, lang, 1e3), *(show(quantity, lang) for quantity in quantities)]
            rows.append([flow.run.label, *shown, show(own.relative_roughness, lang, 1e3), own.region])
        header = [run, "Q (L/s)", "V (m/s)", "Re", "h'L (m/m)", "f", "ε/D (10⁻³)", region]
        print_table(text(lang, "reduce.pipe_title", pipe=p + 1, diameter=pipe.diameter * 1e3), header, rows)
    if results.loss_coefficient:
        rows = [[r.run.label, show(r.head_loss, lang), show(r.loss_coefficient, lang)] for r in results.runs]
        print_table(text(lang, f"reduce.{results.experiment.singularity}"), [run, "hs (m)", "Ks"], rows)


def _print_summary(results: "Results", lang: str) -> None:
    from labreduce._experiment.quantities import show

    pipes = range(1, len(results.roughness) + 1)
    names = [text(lang, "reduce.of_pipe", symbol="ε/D", pipe=p) for p in pipes]
    rows = [
        [
            name,
            str(s.n),
            show(s.mean, lang),
            "—" if s.std is None else number(s.std, lang, "#.2g"),
            show(s.best_estimate, lang),
        ]
        for name, s in zip([*names, "Ks"], [*results.roughness, results.loss_coefficient], strict=True)
        if s
    ]
    rows += [
        [text(lang, "reduce.of_pipe", symbol="ε (mm)", pipe=p), "", "", "", show(roughness, lang, 1e3)]
        for p, roughness in zip(pipes, results.absolute_roughness, strict=True)
        if roughness is not None
    ]
    if rows:
        print_table(text(lang, "reduce.summary"), ["", "n", *_words(lang, "mean", "std", "best")], rows)
    for p, summary in zip(pipes, results.roughness, strict=True):
        if summary and summary.sign <= 0:
            print(
                text(
                    lang,
                    "reduce.too_smooth" if summary.sign else "reduce.smooth",
                    pipe=p,
                    bound=summary.upper_bound,
                )
            )
    experiment = results.experiment
    if experiment.excluded:
        items = [
            Message("reduce.tap_item" if e.tap else "reduce.run_item", run=e.label, tap=e.tap)
            for e in experiment.excluded
        ]
        print(text(lang, "reduce.left_out", items=items))
    print(text(lang, "reduce.footer", gravity=experiment.gravity, alpha=experiment.alpha))


def run(args: argparse.Namespace) -> None:
    results, lang = load(args)
    if args.explain:
        with redirect_stdout(sys.stderr if args.json else sys.stdout):
            _print_inputs(results.experiment, lang)
    if args.json:
        print(results.to_json(lang=lang))
    else:
        _print_runs(results, lang)
        _print_summary(results, lang)
    sys.stdout.flush()
    tell_findings(results, lang)
