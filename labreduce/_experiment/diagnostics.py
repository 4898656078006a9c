"""Checks on the readings. Each gives findings with advice, and changes no result."""

import math
import statistics
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from labreduce._experiment.chain import LEVEL_FRICTION, PipeFlow, RunFlow
from labreduce._experiment.model import Finding
from labreduce._experiment.plausibility import against_laws, is_plausible, likely_slip
from labreduce._experiment.quantities import sigma, value
from labreduce._experiment.results import Results
from labreduce._experiment.taps import check_taps
from labreduce._locale import Message
from labreduce.physics import entrance_length, friction_factor
from labreduce.physics._flow import LAMINAR_LIMIT, TURBULENT_LIMIT

_FULL_ENOUGH = 0.75  # of the tank
_RISE = 3.5  # standard uncertainties by which a reading must top the one upstream
_OFF_TREND = (1.2, 5.0)  # a run's f is odd past this factor from the others', and this many uncertainties


def _told_once(
    code: str, key: str, cases: list[tuple[RunFlow, dict[str, Any]]], pipe: int | None = None
) -> list[Finding]:
    """Return a finding for each run. They share a summary, which is shown where there are several."""
    labels = [flow.run.label for flow, _ in cases]
    runs = (
        labels if len(labels) < 12 else [*labels[:10], Message("diagnostics.others", count=len(labels) - 10)]
    )
    summary = Message(f"diagnostics.{key}_runs", runs=runs, pipe=pipe) if len(cases) > 1 else None
    return [
        Finding(
            code,
            Message(f"diagnostics.{key}", run=flow.run.label, pipe=pipe, **values),
            run=flow.run.position,
            pipe=pipe,
            tap=values.get("number"),
            cell=values.get("cell"),
            summary=summary,
        )
        for flow, values in cases
    ]


def _by_pipe(
    results: Results, code: str, key: str, case: Callable[[PipeFlow], dict[str, Any] | None]
) -> Iterator[Finding]:
    for p in range(len(results.experiment.pipes)):
        cases = [(run, values) for run in results.runs if (values := case(run.pipes[p]))]
        yield from _told_once(code, key, cases, p + 1)


def _implausible_friction(results: Results) -> Iterator[Finding]:
    diameters = [pipe.diameter for pipe in results.experiment.pipes]
    pipes = [
        [(value(r.pipes[p].reynolds), value(r.pipes[p].friction_factor)) for r in results.runs]
        for p in range(len(diameters))
    ]
    odd = [p for p, points in enumerate(pipes) if not is_plausible(points)]
    cause = Message(f"diagnostics.cause.{likely_slip(pipes, diameters) or 'unknown'}") if odd else None
    for p in odd:
        lower, upper = against_laws(pipes[p])
        f = statistics.median(f for _, f in pipes[p])
        key = "friction_low" if lower < 0.5 else "friction_high"
        yield Finding(
            "implausible-friction",
            Message(f"diagnostics.{key}", pipe=p + 1, f=f, percent=100 * lower, ratio=upper, cause=cause),
            pipe=p + 1,
        )


def _odd_ratios(results: Results, p: int) -> dict[int, float]:
    """Return, for each run whose f is unlike the others', its ratio to what they lead one to expect."""
    flows = {k: run.pipes[p] for k, run in enumerate(results.runs) if value(run.pipes[p].friction_factor) > 0}
    known = [value(flow.relative_roughness) for flow in flows.values() if flow.relative_roughness is not None]
    roughness = min(max(statistics.median(known or [0.0]), 0.0), 0.05)
    ratios = {
        k: value(flow.friction_factor) / friction_factor(value(flow.reynolds), roughness)
        for k, flow in flows.items()
    }
    odd = {}
    for k, ratio in ratios.items() if len(ratios) > 3 else ():
        f, reynolds = flows[k].friction_factor, value(flows[k].reynolds)
        off = ratio / statistics.median(ratios.values())
        factor = _OFF_TREND[0] if reynolds > 2 * TURBULENT_LIMIT else 3.0  # transition bends the curve
        if abs(math.log(off)) > math.log(factor) and abs(1 - 1 / off) > _OFF_TREND[1] * sigma(f) / value(f):
            odd[k] = off
    return odd


def _runs_off_trend(results: Results, flagged: set[int | None]) -> Iterator[Finding]:
    """Find a mistyped mass or time. It leaves the lines straight, but moves f in every pipe alike."""
    pipes = [_odd_ratios(results, p) for p in range(len(results.experiment.pipes))]
    odd = {k: ratio for ratios in pipes for k, ratio in ratios.items()}
    for k in sorted(odd) if 3 * len(odd) <= len(results.runs) else ():
        run = results.runs[k].run
        if run.position not in flagged:
            message = Message("diagnostics.off_trend", run=run.label, ratio=odd[k], position=run.position)
            yield Finding("run-off-trend", message, run.position)


def _rising_heads(results: Results) -> Iterator[Finding]:
    experiment = results.experiment
    for p in range(len(experiment.pipes)):
        cases: list[tuple[RunFlow, dict[str, Any]]] = []
        for run in results.runs:
            heads = [head for i in experiment.tap_range(p) if (head := run.hgl[i]) is not None]
            steps = [after - before for before, after in pairwise(heads)]
            level = value(run.pipes[p].friction_factor) < LEVEL_FRICTION
            if level or any(value(step) > _RISE * sigma(step) for step in steps):
                cases.append((run, {}))
        yield from _told_once("head-rises-downstream", "rises", cases, p + 1)


def _negative_losses(results: Results) -> list[Finding]:
    cases = [
        (run, {"loss": 1e3 * value(run.head_loss), "u": 1e3 * sigma(run.head_loss)})
        for run in results.runs
        if run.head_loss is not None and value(run.head_loss) < -1e-12
    ]
    return _told_once("negative-singular-loss", "negative_loss", cases)


def _short_collections(results: Results) -> list[Finding]:
    experiment, cases = results.experiment, []
    for flow in results.runs if experiment.tank_capacity else ():
        run = flow.run
        share = (run.collected_mass or (run.volume or 0.0) * value(flow.density)) / (
            experiment.tank_capacity or 1.0
        )
        if 0 < share < _FULL_ENOUGH:
            places = (experiment.place(name, run.position) for name in ("final_mass", "net_mass", "volume"))
            cases.append((flow, {"share": math.floor(100 * share), "cell": next(filter(None, places), None)}))
    return _told_once("short-collection", "short", cases)


def _entrance_taps(results: Results) -> Iterator[Finding]:
    experiment, joint = results.experiment, results.experiment.singularity_position
    for i in experiment.tap_range(1) if joint is not None else ():
        reynolds = [value(run.pipes[1].reynolds) for run in results.runs if run.hgl[i] is not None]
        needed = max((entrance_length(re, experiment.pipes[1].diameter) for re in reynolds), default=0.0)
        if (distance := experiment.taps[i].position - (joint or 0.0)) < needed:
            message = Message(
                "diagnostics.entrance", tap=experiment.taps[i].name, distance=distance, needed=needed
            )
            yield Finding(
                "tap-in-entrance-region",
                message,
                pipe=2,
                tap=i + 1,
                cell=experiment.place("position", None, i + 1),
            )


def _not_turbulent(flow: PipeFlow) -> dict[str, Any] | None:
    reynolds = value(flow.reynolds)
    regime = Message("diagnostics.laminar" if reynolds < LAMINAR_LIMIT else "diagnostics.transitional")
    return {"reynolds": reynolds, "regime": regime} if reynolds <= TURBULENT_LIMIT else None


def _below_smooth(flow: PipeFlow) -> dict[str, Any] | None:
    negative = flow.relative_roughness is not None and value(flow.relative_roughness) < -1e-12
    return {"roughness": value(flow.relative_roughness)} if negative else None


def diagnose(results: Results) -> list[Finding]:
    """Return every finding, those that put the results most in doubt first."""
    off_line = check_taps(results)
    return [
        *_implausible_friction(results),
        *off_line,
        *_runs_off_trend(results, {finding.run for finding in off_line}),
        *_rising_heads(results),
        *_negative_losses(results),
        *_short_collections(results),
        *_entrance_taps(results),
        *_by_pipe(results, "not-turbulent", "not_turbulent", _not_turbulent),
        *_by_pipe(results, "below-smooth-limit", "below_smooth", _below_smooth),
    ]
