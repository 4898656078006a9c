"""Questions 3 to 5: the exponent of h'_L(Q), the wall's roughness, and the friction laws."""

from labreduce._experiment import agreement
from labreduce._experiment.agreement import MATERIALS
from labreduce._experiment.quantities import sigma, value
from labreduce._experiment.significance import COVERAGE, side
from labreduce._experiment.trends import PowerLaw, power_law
from labreduce._report.document import Block, Equation, Paragraph, Table
from labreduce._report.markup import Markup, compose
from labreduce._report.writer import Writer, paragraphs

_EXPONENTS = (1.0, 1.75, 2.0)  # laminar, smooth and fully rough
_CURVATURE = 0.02  # Colebrook's law is not quite a power law, so its exponent is known only this well
_REGIONS = ("I", "II", "III", "IV", "V")


def _against_limits(w: Writer, law: PowerLaw) -> Markup:
    n = law.exponent
    ends = {"low": n - COVERAGE * law.u, "high": n + COVERAGE * law.u}
    within = [limit for limit in _EXPONENTS if not side(n - limit, law.u, slack=0.005)]
    others = [limit for limit in _EXPONENTS if limit not in within]
    if len(within) == 1:
        return w.remark("exponent.one", limit=within[0], first=others[0], second=others[1], **ends)
    if within:
        return w.remark("exponent.several", limits=within, **ends)
    place = ("under", "low", "between", "over")[sum(n > limit for limit in _EXPONENTS)]
    return w.remark(f"exponent.{place}", **ends)


def _against_regime(w: Writer, pipe: int, law: PowerLaw) -> str:
    low, high = law.flow_range
    fitted = [run.pipes[pipe] for run in w.results.runs if low <= value(run.flow_rate) <= high]
    regions = {flow.region for flow in fitted}
    if regions == {"I"}:
        return w.remark(
            "exponent.not_laminar" if side(law.exponent - 1, law.u, slack=0.005) else "exponent.laminar"
        )
    if regions & {"I", "II"}:
        return w.remark("exponent.mixed")
    if w.evidence.doubts(pipe):
        return w.remark("exponent.doubted")
    expected = agreement.colebrook_exponent(
        [value(flow.reynolds) for flow in fitted], agreement.roughness_of(w.results, pipe)
    )
    differs = side(law.exponent - expected, law.u, slack=_CURVATURE)
    wall = w.remark(
        "exponent.rough_wall" if agreement.roughness_of(w.results, pipe) else "exponent.smooth_wall"
    )
    return w.remark(
        "exponent.not_colebrook" if differs else "exponent.colebrook", expected=expected, wall=wall
    )


def exponent(w: Writer) -> list[Block]:
    fits = ((p, power_law(w.results, p)) for p in w.pipes)
    return [
        Paragraph(w.remark("exponent.derivation"), "lead"),
        Equation("h'_L = 8/(π^2 g D^5) f Q^2", "power-law"),
        Paragraph(w.remark("exponent.limits")),
        *paragraphs(
            *([w.run_in(p), _against_limits(w, law), _against_regime(w, p, law)] for p, law in fits if law)
        ),
    ]


def materials(w: Writer, pipe: int) -> str:
    """Return "steel or cast iron": the materials whose tabulated roughness a pipe's measured ε allows."""
    summary, diameter = w.results.roughness[pipe], w.experiment.pipes[pipe].diameter
    if summary is None:
        return ""
    low, high = 0.0, summary.upper_bound
    if summary.sign:
        walls = [flow.relative_roughness for flow in agreement.turbulent(w.results, pipe)]
        best, reach = value(summary.best_estimate), COVERAGE * agreement.widened(summary, walls)
        low, high = best - reach, best + reach
    names = [w.remark(f"materials.{name}") for name in agreement.resembling(low * diameter, high * diameter)]
    if len(names) < 2:
        return compose(names)
    return w.remark("roughness.either", first=compose(names[:-1], ", "), last=names[-1])


def _wall(w: Writer, pipe: int) -> str:
    summary = w.results.roughness[pipe]
    if summary is None:
        return ""
    if w.evidence.doubts(pipe):
        return w.remark("roughness.doubted")
    if summary.sign < 0:
        return w.remark("roughness.below", share=w.percent(_diameter_error(w, pipe)))
    if found := materials(w, pipe):
        return w.remark("roughness.resembles" if summary.sign else "roughness.bounded", materials=found)
    size = value(w.results.absolute_roughness[pipe])
    smoother = [name for name, (_, most) in MATERIALS.items() if most < size]
    rougher = [name for name, (least, _) in MATERIALS.items() if least > size]
    if not smoother or not rougher:
        return w.remark("roughness.roughest" if smoother else "roughness.smoothest")
    lower, upper = (w.remark(f"materials.{name}") for name in (smoother[-1], rougher[0]))
    return w.remark("roughness.between", lower=lower, upper=upper)


def _diameter_error(w: Writer, pipe: int) -> float:
    """Return how much larger a bore would put f on the smooth curve: f goes as D⁵, and the curve as D^¼."""
    return max(1 - agreement.shortfall(w.results, pipe), 1e-12) ** (-1 / 4.75) - 1


def _spread(w: Writer, pipe: int) -> list[Markup]:
    summary, test = w.results.roughness[pipe], w.evidence.roughness_scatter[pipe]
    if summary is None or test is None:
        return []
    if summary.sign < 0:
        key = "roughness.same_shortfall" if test.passes else "roughness.varying_shortfall"
    else:
        key = "roughness.consistent" if test.passes else "roughness.scattered"
    return [w.remark(key, test=w.test(test), ratio=test.ratio)]


def _material_table(w: Writer) -> Table:
    rows = [
        (w.remark(f"material_rows.{name}"), w.extent((e * 1e3 for e in ends), lambda mm: w.number(mm, "g")))
        for name, ends in MATERIALS.items()
    ]
    header = [w.remark("roughness.material"), w.remark("roughness.typical")]
    return Table(header, rows, caption=w.remark("roughness.caption"), label="materials", text_columns=(0, 1))


def roughness(w: Writer) -> list[Block]:
    results = w.results
    if not any(results.roughness):
        return []
    known = [p for p, summary in enumerate(results.roughness) if summary]
    sound = [p for p in known if w.evidence.is_sound(p)]
    opening = [w.remark("roughness.conditioning"), w.remark("roughness.criterion") if sound else ""]
    closing = []
    if len(sound) == 2 and any(summary and summary.sign for summary in results.roughness):
        first, second = results.absolute_roughness
        difference = (second or 0.0) - (first or 0.0)
        if sigma(difference) and all(not test or test.passes for test in w.evidence.roughness_scatter):
            clear = abs(value(difference)) > 3 * sigma(difference)
            verdict = "same" if not side(difference) else "different" if clear else "marginal"
            closing.append(w.remark(f"roughness.{verdict}", difference=w.amount(difference, "mm", 1e3)))
    blocks = paragraphs(opening, *([w.run_in(p), _wall(w, p), *_spread(w, p)] for p in known), closing)
    return [*blocks, _material_table(w)] if sound else blocks


def _laminar(w: Writer, pipe: int) -> list[Markup]:
    found = agreement.laminar_product(w.results, pipe)
    if found is None:
        return []
    product, u, verdict = found
    return [w.remark(f"laws.laminar_{verdict}", product=w.estimate(product, u), ratio=product / 64)]


def _turbulent(w: Writer, pipe: int) -> list[Markup]:
    runs, tests = agreement.turbulent(w.results, pipe), w.evidence.laws[pipe]
    if not runs:
        return []
    if w.evidence.is_below_smooth(pipe):
        return [w.remark("laws.below", ratios=w.extent(agreement.smooth_ratios(w.results, pipe), w.percent))]
    if w.evidence.doubts(pipe):
        return [w.remark("laws.doubted")]
    if tests is None:
        return [w.remark("laws.one_run" if len(runs) == 1 else "laws.exact")]
    colebrook, nikuradse = tests
    worst = max(map(abs, agreement.departures(w.results, pipe, agreement.roughness_of(w.results, pipe))))
    verdict = {
        (True, True): "both",
        (True, False): "colebrook",
        (False, True): "nikuradse",
        (False, False): "neither",
    }
    key = verdict[colebrook.passes, nikuradse.passes]
    return [
        w.remark(
            f"laws.{key}", colebrook=w.test(colebrook), nikuradse=w.test(nikuradse), worst=w.percent(worst)
        )
    ]


def _mean_curve(w: Writer, pipe: int) -> str:
    """Explain why the curve that question 5 asks for misses the best points, where it does."""
    summary = w.results.roughness[pipe]
    if summary is None or not 0 < value(summary.mean) <= 1 or w.evidence.doubts(pipe):
        return ""
    pull = side(summary.mean - summary.best_estimate, sigma(summary.best_estimate), slack=1e-9)
    return w.remark("laws.mean_above" if pull > 0 else "laws.mean_below") if pull else ""


def _regions(w: Writer, pipe: int) -> list[Markup]:
    """Return "in region IV in runs 1 and 2" for each region that a pipe's points reach."""
    found = {name: [run for run in w.results.runs if run.pipes[pipe].region == name] for name in _REGIONS}
    return [
        w.remark("laws.in_region", region=name, runs=w.runs(runs)) for name, runs in found.items() if runs
    ]


def laws(w: Writer) -> list[Block]:
    reached = {pipe.region for run in w.results.runs for pipe in run.pipes}
    each = []
    for p in w.pipes:
        nominal = not w.evidence.is_sound(p) and any(
            flow.k_plus is not None for flow in agreement.flows(w.results, p)
        )
        place = w.remark("laws.nominal_regions" if nominal else "laws.regions", regions=_regions(w, p))
        each.append([w.run_in(p), *_laminar(w, p), *_turbulent(w, p), _mean_curve(w, p), place])
    return paragraphs(
        [w.remark("laws.contrast")] if any(w.evidence.laws) else [],
        *each,
        [w.remark(f"laws.meaning.{name}") for name in _REGIONS if name in reached],
    )
