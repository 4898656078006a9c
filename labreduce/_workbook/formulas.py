"""The chain from readings to ε/D as spreadsheet formulas. `calculator` explains their notation.

Names are those of the data sheet's fields, of the answers, and of the steps on the working sheet.
"""

from labreduce._experiment.model import Experiment, Run
from labreduce._workbook.calculator import NONE
from labreduce.physics._flow import LAMINAR_LIMIT, TURBULENT_LIMIT
from labreduce.physics._friction import FULLY_ROUGH_LIMIT, SMOOTH_MARGIN
from labreduce.physics._water import DENSITY_TERMS, VISCOSITY_TERMS

#: Each pass of Colebrook's equation shrinks the error at least fivefold above Re = 4000.
_PASSES = 8


def only_if(condition: str, formula: str) -> str:
    return f'IF({condition},{formula},"{NONE}")'


def given_or(name: str, otherwise: str) -> str:
    """Return an optional input, or else `otherwise`."""
    return f'IF({{{name}}}="",{otherwise},{{{name}}})'


def density(celsius: str) -> str:
    a1, a2, a3, a4, a5 = DENSITY_TERMS
    return given_or("density", f"{a5}*(1-({celsius}-{a1})^2*({celsius}+{a2})/({a3}*({celsius}+{a4})))")


def viscosity(celsius: str) -> str:
    terms = "+".join(f"{a}*(({celsius}+273.15)/300)^({b:g})" for a, b in VISCOSITY_TERMS)
    return given_or("viscosity", f"({terms})/10^6")


def colebrook(reynolds: str, roughness: str | None) -> str:
    """Return f by repeated substitution, which needs no circular reference. No `roughness` is smooth."""
    root = "7"
    for _ in range(_PASSES):
        root = f"-2*LOG10({f'{roughness}/3.7+' if roughness else ''}2.51/{reynolds}*({root}))"
    return f"1/({root})^2"


def turbulent(pipe: int) -> str:
    return f"{{Re{pipe}}}>{TURBULENT_LIMIT:g}"


def region(pipe: int) -> str:
    rough = f'IF({{k_plus{pipe}}}>{FULLY_ROUGH_LIMIT:g},"V","IV")'
    wall = f'IF({{f_wall{pipe}}}<={1 + SMOOTH_MARGIN:g}*{{f_smooth{pipe}}},"III",{rough})'
    return f'IF({turbulent(pipe)},{wall},IF({{Re{pipe}}}<{LAMINAR_LIMIT:g},"I","II"))'


def summaries(name: str) -> dict[str, str]:
    """Return the mean, standard deviation and weighted mean of the column `name`."""
    column, weights = f"{{{name}[]}}", f"{{weight_{name}[]}}"
    total = f"SUMPRODUCT(ISNUMBER({column})*{weights})"
    return {
        "mean": only_if(f"COUNT({column})>0", f"AVERAGE({column})"),
        "std": only_if(f"COUNT({column})>1", f"STDEV({column})"),
        "best": only_if(f"{total}>0", f"SUMPRODUCT({column},{weights})/{total}"),
    }


class Formulas:
    """The formulas that depend on the kind of experiment."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.timings = max(len(run.times) for run in experiment.runs)
        self.own_water = any(run.temperature is not None for run in experiment.runs)
        self.rho, self.mu = ("{run_rho}", "{run_mu}") if self.own_water else ("{rho}", "{mu}")

    def metres(self, name: str, is_pressure: bool) -> str:
        """Return the head of a piezometer's or a pressure gauge's reading."""
        return f"{{{name}|si}}" + f"/({self.rho}*{{g}})" * is_pressure

    def taps(self, name: str, pipe: int) -> str:
        """Return the range that holds `name` for each tap of a pipe."""
        taps = self.experiment.tap_range(pipe)
        return f"{{{name}{taps[0]}:{name}{taps[-1]}}}"

    def hgl(self, t: int) -> str:
        tap = self.experiment.taps[t]
        head = self.metres(f"reading{t}", tap.is_pressure)
        if tap.zero is not None:
            head += f"-({self.metres(f'zero{t}', tap.is_pressure)}-{{level}})"
        return only_if(f'{{reading{t}}}<>""', head)

    def flow_rate(self, run: Run) -> str:
        """Return Q in m³/s."""
        if run.flow_rate is not None:
            return "{flow_rate|si}"
        if run.velocity is not None:
            return f"{{velocity|si}}*{{A{self.experiment.velocity_pipe}}}"
        time = f"AVERAGE({{time0:time{self.timings - 1}}})" if self.timings > 1 else "{time0}"
        if run.volume is not None:
            return f"{{volume|si}}/{time}"
        mass = "{net_mass|si}" if run.final_mass is None else "({final_mass|si}-{initial_mass|si})"
        return f"{mass}/({self.rho}*{time})"

    def answers(self) -> dict[str, str | list[str]]:
        """Return the formula of each answer, by its name."""
        experiment = self.experiment
        formulas: dict[str, str | list[str]] = {
            "rho": density("{T}"),
            "mu": viscosity("{T}"),
            "Q": "1000*{Q_si}",
            "hs": "{joint0}-{joint1}",
            "Ks": "{hs}*2*{g}/MAX({V0},{V1})^2",
        }
        if experiment.temperature is None and not self.own_water:
            formulas |= {"rho": "{density}", "mu": "{viscosity}"}
        for p, pipe in enumerate(experiment.pipes):
            f, re = f"{{f{p}}}", f"{{Re{p}}}"
            formulas |= {
                f"V{p}": f"{{Q_si}}/{{A{p}}}",
                f"Re{p}": f"{self.rho}*{{V{p}}}*{{D{p}}}/{self.mu}",
                f"hL{p}": f"-SLOPE({self.taps('hgl', p)},{self.taps('x', p)})"
                if pipe.taps
                else f"{self.metres(f'loss{p}', pipe.is_pressure)}/{{length{p}}}",
                f"f{p}": f"{{hL{p}}}*{{D{p}}}*2*{{g}}/{{V{p}}}^2",
                f"eD{p}": only_if(
                    f"AND({turbulent(p)},{f}>0)", f"3.7*(10^(-1/(2*SQRT({f})))-2.51/({re}*SQRT({f})))"
                ),
            }
        return formulas
