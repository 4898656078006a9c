"""The aim, the procedure and the equations, for the bench and the readings at hand."""

from labreduce._experiment.model import Run
from labreduce._report.document import Block, Equation, Paragraph
from labreduce._report.markup import compose
from labreduce._report.writer import Writer
from labreduce.physics._water import DENSITY_TERMS, VISCOSITY_TERMS

_FLOW_RATE = {
    "weighings": "Q = (m_f - m_i)/(ρ t)",
    "net_mass": "Q = m/(ρ t)",
    "volume": 'Q = "Vol"/t',
    "velocity": "Q = V (π D^2)/4",
}


def flow_kind(run: Run) -> str:
    """Return how a run's flow rate was measured, by the same precedence as the chain."""
    given = (name for name in ("flow_rate", "velocity", "volume") if getattr(run, name) is not None)
    return next(given, "net_mass" if run.final_mass is None else "weighings")


def density_equation(celsius: str) -> str:
    a1, a2, a3, a4, a5 = DENSITY_TERMS
    return f"{a5} [1 - (({celsius} - {a1})^2 ({celsius} + {a2}))/({a3} ({celsius} + {a4}))]"


def _flow_kinds(w: Writer) -> list[str]:
    return list(dict.fromkeys(map(flow_kind, w.experiment.runs)))


def introduction(w: Writer) -> list[Block]:
    experiment = w.experiment
    if w.results.loss_coefficient:
        aim = w.say("intro.aim_both", singularity=w.singularity)
    else:
        aim = w.say("intro.aim_friction")
    diameters = [pipe.diameter * 1e3 for pipe in experiment.pipes]
    if w.two:
        bench = w.say("intro.two_pipes", first=diameters[0], second=diameters[1], singularity=w.singularity)
    else:
        bench = w.say("intro.one_pipe", diameter=diameters[0])
    gauges = w.say("intro.taps", count=len(experiment.taps)) if experiment.taps else w.say("intro.lengths")
    flow = [w.say(f"intro.flow.{kind}") for kind in _flow_kinds(w)]
    return [Paragraph(aim), Paragraph(compose([bench, gauges, *flow]))]


def _losses(w: Writer) -> list[Block]:
    experiment = w.experiment
    hgl, egl = w.say("words.hgl"), w.say("words.egl")
    constants = {"g": experiment.gravity, "alpha": experiment.alpha}
    if not experiment.taps:
        forms = ("h'_L = (Δ p)/(ρ g L)" if pipe.is_pressure else "h'_L = h_L/L" for pipe in experiment.pipes)
        return [
            w.lead("method.over_length", **constants),
            Equation(" ; ".join(dict.fromkeys(forms)), "gradient"),
        ]
    zeros = w.say("method.zeros") if any(tap.zero is not None for tap in experiment.taps) else ""
    return [
        Paragraph(compose([zeros, w.say("method.lines", **constants)]), "lead"),
        Equation(f'"{hgl}" = h = p/(ρ g) + z ; "{egl}" = h + α V^2/(2 g)', "lines"),
        w.lead("method.gradient"),
        Equation("h'_L = - (∑ (x_j - bar(x)) (h_j - bar(h)))/(∑ (x_j - bar(x))^2)", "gradient"),
    ]


def _water(w: Writer) -> list[Block]:
    if w.results.temperature is None:
        return []
    return [
        w.lead("method.water"),
        Equation(f"ρ = {density_equation('T')}", "density"),
        Equation("μ = " + " + ".join(f"{c} θ^({power:g})" for c, power in VISCOSITY_TERMS), "viscosity"),
    ]


def method(w: Writer) -> list[Block]:
    flows = [_FLOW_RATE[kind] for kind in _flow_kinds(w) if kind in _FLOW_RATE]
    timed = [kind for kind in _flow_kinds(w) if kind in ("weighings", "net_mass", "volume")]
    repeated = w.say("method.timings") if any(len(run.times) > 1 for run in w.experiment.runs) else ""
    opening = [w.say("method.assumptions"), *(w.say(f"method.flow.{kind}") for kind in timed), repeated]
    blocks: list[Block] = [
        *_water(w),
        Paragraph(compose([*opening, w.say("method.velocity")]), "lead"),
        Equation(" ; ".join([*flows, "V = (4 Q)/(π D^2)", "Re = (ρ V D)/μ"]), "flow-rate"),
        *_losses(w),
        w.lead("method.darcy"),
        Equation("""h'_L = f/D " " V^2/(2 g) ; ⇒ ; f = (2 g D h'_L)/V^2""", "darcy"),
    ]
    if w.results.loss_coefficient:
        egl, small = f'"{w.say("words.egl")}"', w.experiment.smaller_pipe + 1
        blocks += [
            w.lead("method.singular", singularity=w.singularity, pipe=w.pipe(small - 1)),
            Equation(f"h_s = {egl}_1 (x_s) - {egl}_2 (x_s) ; K_s = (2 g h_s)/V_{small}^2", "singular"),
        ]
    return [
        *blocks,
        w.lead("method.colebrook"),
        Equation("1/sqrt(f) = -2 log_10 ((ε//D)/3.7 + 2.51/(Re sqrt(f)))", "colebrook"),
        w.lead("method.roughness"),
        Equation("ε/D = 3.7 (10^(-1//(2 sqrt(f))) - 2.51/(Re sqrt(f)))", "inversion"),
        w.lead("method.propagation"),
        Equation("u^2 (y) = ∑ ((∂ y)/(∂ q_j))^2 u^2 (q_j)", "propagation"),
        w.paragraph("method.best"),
        w.paragraph("method.tests"),
    ]
