"""Questions 1 and 2: the water, the regime, the shape of the grade lines and the size of the losses."""

from labreduce._experiment.chain import RunFlow
from labreduce._experiment.quantities import Quantity, budget, sigma, value
from labreduce._experiment.significance import side
from labreduce._report.document import Block
from labreduce._report.markup import Markup
from labreduce._report.writer import Writer, paragraphs
from labreduce.physics._water import density_formula, viscosity_formula

_REGIMES = {"laminar": ("I",), "critical": ("II",), "turbulent": ("III", "IV", "V")}
_ROUND_OFF = 1e-9  # m of head, or m/m, below which nothing was measured


def water(w: Writer) -> list[Block]:
    if w.results.temperature is None:
        return []
    celsius = value(w.results.temperature)
    density, viscosity = (
        abs(law(celsius + 1) / law(celsius) - 1) for law in (density_formula, viscosity_formula)
    )
    sentences = [w.remark("water.sensitivity", viscosity=w.percent(viscosity), density=w.percent(density))]
    if u := sigma(w.evidence.fastest.viscosity) / value(w.evidence.fastest.viscosity):
        sentences.append(w.remark("water.thermometer", share=w.percent(u)))
    return paragraphs(sentences)


def flow(w: Writer) -> list[Block]:
    runs, sentences = w.results.runs, []
    if all(pipe.region in _REGIMES["turbulent"] for run in runs for pipe in run.pipes):
        lowest = min(value(pipe.reynolds) for run in runs for pipe in run.pipes)
        sentences.append(w.remark("flow.all_turbulent", runs=w.runs(runs), lowest=w.number(lowest, ".4g")))
    else:
        for p in w.pipes:
            found = {
                name: [r for r in runs if r.pipes[p].region in kinds] for name, kinds in _REGIMES.items()
            }
            parts = [
                w.remark(f"flow.{name}", runs=w.runs(chosen)) for name, chosen in found.items() if chosen
            ]
            sentences.append(w.remark("flow.regimes", pipe=w.pipe(p), regimes=parts))
        sentences.append(w.remark("flow.limits"))
    if w.two:
        small, ratio = w.experiment.smaller_pipe, _diameter_ratio(w)
        sentences.append(w.remark("flow.continuity", small=w.pipe(small), velocity=ratio**2, reynolds=ratio))
    return paragraphs(sentences)


def _diameter_ratio(w: Writer) -> float:
    small, large = sorted(pipe.diameter for pipe in w.experiment.pipes)
    return large / small


def _falling(w: Writer) -> list[Markup]:
    runs, faults = w.results.runs, []
    for p in w.pipes:
        signs = [side(run.pipes[p].head_loss_gradient, slack=_ROUND_OFF) for run in runs]
        for key, sign in (("lines.rises", -1), ("lines.flat", 0)):
            if chosen := [run for run, found in zip(runs, signs, strict=True) if found == sign]:
                faults.append(w.remark(key, pipe=w.pipe(p), runs=w.runs(chosen)))
    falling = [r for r in runs if all(side(p.head_loss_gradient, slack=_ROUND_OFF) > 0 for p in r.pipes)]
    kinetic = [w.number(pipe.kinetic_head * 1e3) for pipe in w.evidence.fastest.pipes]
    return [
        w.remark("lines.theory"),
        w.remark("lines.fall", runs=w.runs(falling)) if falling else Markup(),
        *faults,
        w.remark(
            "lines.parallel",
            count=len(kinetic),
            label=w.evidence.fastest.run.label,
            first=kinetic[0],
            last=kinetic[-1],
        ),
    ]


def _steeper(w: Writer) -> list[Markup]:
    small, run = w.experiment.smaller_pipe, w.evidence.fastest
    narrow, wide = run.pipes[small].head_loss_gradient, run.pipes[1 - small].head_loss_gradient
    names = {"small": w.pipe(small), "large": w.pipe(1 - small), "label": run.run.label}
    theory = w.remark("lines.steeper_theory", ratio=w.number(_diameter_ratio(w) ** 5, ".3g"), **names)
    sign = side(narrow - wide, slack=_ROUND_OFF)
    if sign > 0 and side(wide, slack=_ROUND_OFF) > 0:
        frictions = run.pipes[small].friction_factor / run.pipes[1 - small].friction_factor
        verdict = "lines.steeper_doubted" if any(map(w.evidence.doubts, w.pipes)) else "lines.steeper_rest"
        rest = w.remark(verdict, ratio=w.measure(frictions)) if side(frictions - 1, slack=0.005) else ""
        return [theory, w.remark("lines.steeper", ratio=w.measure(narrow / wide), **names), Markup(rest)]
    return [theory, w.remark("lines.not_steeper" if sign < 0 else "lines.steeper_unknown", **names)]


def _hgl_step(run: RunFlow) -> Quantity:
    """Return how far the HGL rises across the singularity."""
    return run.pipes[0].kinetic_head - run.pipes[1].kinetic_head - run.head_loss


def _step(w: Writer) -> list[Markup]:
    run, kind = w.evidence.fastest, w.experiment.singularity
    step = _hgl_step(run)
    sign, loss = side(step, slack=_ROUND_OFF), side(run.head_loss, slack=_ROUND_OFF)
    numbers = {
        "label": run.run.label,
        "step": w.amount(step * (sign or 1), "mm", 1e3),
        "loss": w.amount(run.head_loss, "mm", 1e3),
        "kinetic": w.number(abs(value(run.pipes[0].kinetic_head - run.pipes[1].kinetic_head)) * 1e3, ".3g"),
    }
    sentences = [w.remark(f"step.{kind}")]
    if loss <= 0:
        sentences.append(w.remark("step.gain" if loss < 0 else "step.no_loss", **numbers))
    elif kind == "contraction":
        sentences.append(w.remark("step.drops", **numbers))
    else:
        sentences.append(
            w.remark({1: "step.recovers", 0: "step.level", -1: "step.no_recovery"}[sign], **numbers)
        )
    gains = [other for other in w.results.runs if side(other.head_loss, slack=_ROUND_OFF) < 0]
    if gains and loss >= 0:
        sentences.append(w.remark("step.gain_elsewhere", runs=w.runs(gains)))
    return sentences


def grade_lines(w: Writer) -> list[Block]:
    if not w.experiment.taps:
        return []
    off_line = {warning.run for warning in w.results.warnings if warning.code == "tap-off-line"}
    suspect = [run for run in w.results.runs if run.run.position in off_line or None in off_line]
    return paragraphs(
        [*_falling(w), w.remark("lines.off_line", runs=w.runs(suspect)) if suspect else ""],
        _steeper(w) if w.two else [],
        _step(w) if w.results.loss_coefficient else [],
    )


def losses(w: Writer) -> list[Block]:
    fast, slow, sentences = w.evidence.fastest, w.evidence.slowest, []
    for p in w.pipes:
        high, low = fast.pipes[p].friction_factor, slow.pipes[p].friction_factor
        if w.evidence.doubts(p):
            sentences.append(w.remark("losses.doubted", pipe=w.pipe(p)))
        elif fast is not slow:
            key = {-1: "losses.f_falls", 0: "losses.f_level", 1: "losses.f_rises"}[
                side(high - low, slack=1e-9)
            ]
            sentences.append(w.remark(key, pipe=w.pipe(p), change=w.measure(high - low)))
    wide = 1 - w.experiment.smaller_pipe if w.two else 0
    first, last = fast.pipes[wide], slow.pipes[wide]
    if min(value(first.friction_factor), value(last.friction_factor)) > 0:
        best, worst = (sigma(flow.friction_factor) / value(flow.friction_factor) for flow in (first, last))
        if worst > 1.5 * best and next(iter(budget(last.friction_factor))) in ("head", "pressure"):
            sentences.append(
                w.remark("losses.slow_runs", pipe=w.pipe(wide), best=w.percent(best), worst=w.percent(worst))
            )
    singular = []
    narrow = fast.pipes[w.experiment.smaller_pipe].head_loss_gradient
    if fast.head_loss is not None and not w.evidence.is_bad and side(fast.head_loss) > 0 and side(narrow) > 0:
        length = value(fast.head_loss / narrow)
        singular.append(
            w.remark(
                "losses.equivalent",
                label=fast.run.label,
                singularity=w.singularity,
                length=w.number(length, "#.2g"),
                diameters=w.number(length / w.experiment.pipes[w.experiment.smaller_pipe].diameter, ".2g"),
                pipe=w.pipe(w.experiment.smaller_pipe),
            )
        )
    return paragraphs(sentences, singular)
