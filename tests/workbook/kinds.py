"""A simulated experiment of every kind that the model holds, and ways to look into a workbook."""

import io
import math
import zipfile
from dataclasses import replace

import openpyxl

from labreduce import simulate
from labreduce._experiment.model import Details, Exclusion, Origin, Uncertainty

HOSTILE = '=1+1 <b>x</b> #panic("p") $a_b_c$'
WEIGHT = 9768.0  # N/m³, to turn heads into pressures
NO_MASS = {"initial_mass": None, "final_mass": None}


def each_run(experiment, change, **facts):
    return replace(experiment, runs=tuple(replace(run, **change(run)) for run in experiment.runs), **facts)


def each_tap(experiment, change):
    pipes = (replace(p, taps=tuple(replace(t, **change(t)) for t in p.taps)) for p in experiment.pipes)
    return replace(experiment, pipes=tuple(pipes))


def flow(run):
    return round(run.collected_mass / 998 / run.times[0], 7)


def over_lengths(experiment, is_pressure):
    spans = [experiment.tap_range(p) for p in range(len(experiment.pipes))]
    pipes = tuple(
        replace(
            p, taps=(), length=round(p.taps[-1].position - p.taps[0].position, 3), is_pressure=is_pressure
        )
        for p in experiment.pipes
    )

    def losses(run):
        drops = (run.readings[span[0]] - run.readings[span[-1]] for span in spans)
        return {"readings": (), "losses": tuple(round(d * (WEIGHT if is_pressure else 1), 3) for d in drops)}

    return each_run(experiment, losses, pipes=pipes, singularity_position=None)


def _kinds():
    plain = simulate(seed=1)
    single = simulate(seed=4, diameters=[0.02], positions=[0, 1, 2, 3], flow_range=(2e-4, 6e-4))
    zeros = dict(zip("123456", (0.802, 0.8, 0.797, 0.801, None, 0.803), strict=True))
    gauges = each_run(plain, lambda r: {"readings": tuple(round(h * WEIGHT, 0) for h in r.readings)})
    gap = each_run(plain, lambda r: {"readings": (None, *r.readings[1:])} if r.position == 2 else {})
    return {
        "contraction": plain,
        "expansion": simulate(seed=2, diameters=[0.0262, 0.0409]),
        "smooth": simulate(seed=3, roughness=0, flow_range=(0.09e-3, 1.1e-3)),
        "rough": simulate(seed=3, roughness=1e-3, flow_range=(0.3e-3, 2e-3), diameters=[0.03, 0.028]),
        "one-pipe": single,
        "laminar": simulate(
            seed=5,
            diameters=[0.007],
            positions=[0, 1.2, 2.4],
            flow_range=(4e-6, 9e-6),
            collected_mass=0.5,
            uncertainties={"mass": 1e-3},
            rounded=False,
        ),
        "one-run": simulate(seed=6, runs=1),
        "sixty-runs": simulate(seed=7, runs=60),
        "net-mass": each_run(plain, lambda r: NO_MASS | {"net_mass": round(r.collected_mass, 1)}),
        "volume-timed-thrice": each_run(
            plain,
            lambda r: (
                NO_MASS
                | {
                    "volume": round(r.collected_mass / 998, 4),
                    "times": tuple(round(r.times[0] + d, 2) for d in (0, 0.3, -0.1)[: 2 + r.position % 2]),
                }
            ),
        ),
        "flow-rate": each_run(
            plain,
            lambda r: NO_MASS | {"times": (), "flow_rate": flow(r)},
            uncertainties={"flow_rate": Uncertainty(0.02, relative=True), "position": Uncertainty(0.0)},
        ),
        "velocity": each_run(
            plain,
            lambda r: NO_MASS | {"times": (), "velocity": round(flow(r) / (math.pi * 0.0254**2 / 4), 3)},
            velocity_pipe=1,
        ),
        "own-temperatures": each_run(plain, lambda r: {"temperature": 20.0 + r.position}, temperature=None),
        "zero-offsets": each_tap(plain, lambda t: {"zero": zeros[t.name]}),
        "pressures": each_tap(gauges, lambda t: {"is_pressure": True, "zero": 20.0 * int(t.name)}),
        "left-out": replace(
            gap,
            runs=gap.runs[:2] + gap.runs[3:],
            excluded=(Exclusion(3, "3"), Exclusion(2, "2", 1)),
        ),
        "head-loss": over_lengths(plain, False),
        "pressure-drop": over_lengths(single, True),
        "own-units": replace(
            each_run(over_lengths(single, True), lambda r: NO_MASS | {"times": (), "flow_rate": flow(r)}),
            origins=tuple(
                Origin(name=name, index=1, place="", typed="", unit=unit, value=0)
                for name, unit in (("loss", "mmHg"), ("flow_rate", "L/min"))
            ),
        ),
        "rising-head": each_run(plain, lambda r: {"readings": r.readings[::-1]} if r.position == 6 else {}),
        "everything-stated": replace(
            plain,
            temperature=None,
            density=998.0,
            viscosity=1.002e-3,
            gravity=9.81,
            alpha=1.06,
            literature_k=0.27,
            literature_source="@Table 8.2",
            tank_capacity=100.0,
            commentary=False,
            uncertainties={"mass": Uncertainty(0.05), "head": Uncertainty(0.002)},
            details=Details(
                course="PME3230", group=HOSTILE, names=("Aluno A", "Aluno B"), date="03/04/2025", bench="007"
            ),
        ),
    }


KINDS = _kinds()


def load(data, **how):
    """Open a workbook without its charts, which would take most of the time."""
    bare = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as whole, zipfile.ZipFile(bare, "w") as copy:
        for name in whole.namelist():
            if not name.startswith("xl/worksheets/_rels/"):
                copy.writestr(name, whole.read(name))
    return openpyxl.load_workbook(bare, **how)


def find(sheet, label):
    return next(cell for row in sheet.iter_rows() for cell in row if cell.value == label)


def beside(sheet, label):
    return find(sheet, label).offset(0, 1)


def under(sheet, heading, count):
    return [find(sheet, heading).offset(n + 1, 0).value for n in range(count)]
