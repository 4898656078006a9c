"""The results of an experiment, and their two public forms: JSON and a DataFrame."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from labreduce._experiment.chain import RunFlow
from labreduce._experiment.model import Experiment, Finding, Uncertainty
from labreduce._experiment.quantities import Quantity, Summary, budget, sigma, value
from labreduce._locale import Message, choose_language
from labreduce._version import __version__

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1

_PIPE_QUANTITIES = ("velocity", "reynolds", "head_loss_gradient", "friction_factor", "relative_roughness")
_SINGULAR_QUANTITIES = ("head_loss", "loss_coefficient")


@dataclass(frozen=True, kw_only=True, repr=False)
class Results:
    """What `labreduce.reduce` returns. Its public API is `to_frame`, `to_dict` and `to_json`."""

    experiment: Experiment
    instruments: dict[str, Uncertainty]  #: stated if also in `experiment.uncertainties`, else assumed
    temperature: Quantity | None  #: the mean, where runs have their own
    density: Quantity
    viscosity: Quantity
    runs: list[RunFlow]
    roughness: list[Summary | None]  #: ε/D of each pipe
    absolute_roughness: list[Quantity | None]  #: the best ε/D times D, in m
    loss_coefficient: Summary | None
    warnings: tuple[Finding, ...] = ()

    def __repr__(self) -> str:
        return f"<Results: {len(self.runs)} runs, {len(self.roughness)} pipes, {len(self.warnings)} warnings>"

    def grouped_warnings(self) -> list[tuple[Message, list[Finding]]]:
        """Return each sentence with the findings that it tells: several, where they repeat over runs."""
        groups: dict[int, tuple[Message, list[Finding]]] = {}
        for finding in self.warnings:
            message = finding.summary or finding.message
            groups.setdefault(id(message), (message, []))[1].append(finding)
        return list(groups.values())

    def digest(self) -> list[tuple[str, Message]]:
        """Return each warning's code and sentence, with those repeated over runs told once."""
        return [(findings[0].code, message) for message, findings in self.grouped_warnings()]

    def to_dict(self, *, lang: str | None = None) -> dict[str, Any]:
        """Return the content of `results.json`, in SI units, with messages in `lang`."""
        experiment = self.experiment
        lang = choose_language(lang, experiment.language)
        kinds = [experiment.singularity] if experiment.singularity else []
        return {
            "format": "labreduce-results",
            "version": FORMAT_VERSION,
            "labreduce_version": __version__,
            "water": {"density": _quantity(self.density), "viscosity": _quantity(self.viscosity)},
            "runs": [_run(run, len(kinds)) for run in self.runs],
            "pipes": [
                {
                    "relative_roughness": _summary(summary)
                    | {"upper_bound": summary and _rounded(summary.upper_bound)},
                    "absolute_roughness": _quantity(absolute),
                }
                for summary, absolute in zip(self.roughness, self.absolute_roughness, strict=True)
            ],
            "singularities": [
                {"kind": k, "loss_coefficient": _summary(self.loss_coefficient)} for k in kinds
            ],
            "warnings": [_warning(finding, lang) for finding in self.warnings],
            "notes": [note.render(lang) for note in experiment.notes],
            "excluded": [{"run": left_out.run, "tap": left_out.tap} for left_out in experiment.excluded],
        }

    def to_json(self, *, lang: str | None = None) -> str:
        """Return `to_dict` as JSON text. It is ASCII, so that it survives any console."""
        return json.dumps(self.to_dict(lang=lang), indent=1, allow_nan=False)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row per run and pipe, in SI units, under the JSON's names.

        `u_` marks a standard uncertainty, and what does not exist is NaN. The values of a run as a
        whole, such as `flow_rate` and `loss_coefficient`, stand in each of its rows.
        """
        import pandas as pd

        rows = []
        for run in self.runs:
            for p, pipe in enumerate(run.pipes, 1):
                row: dict[str, Any] = {"run": run.run.position, "label": run.run.label, "pipe": p}
                for owner, names in (
                    (run, ["flow_rate"]),
                    (pipe, _PIPE_QUANTITIES),
                    (run, _SINGULAR_QUANTITIES),
                ):
                    for name in names:
                        quantity = getattr(owner, name)
                        row[name] = float("nan") if quantity is None else value(quantity)
                        row[f"u_{name}"] = float("nan") if quantity is None else sigma(quantity)
                rows.append(row | {"region": pipe.region})
        return pd.DataFrame(rows)


def _rounded(number: float) -> float:
    # Variances are summed in an order that differs between processes, which moves the last bits.
    return float(f"{number:.12g}")


def _quantity(quantity: Quantity | None) -> dict[str, float] | None:
    return None if quantity is None else {"value": _rounded(value(quantity)), "u": _rounded(sigma(quantity))}


def _summary(summary: Summary | None) -> dict[str, Any]:
    if summary is None:
        return {"mean": None, "std": None, "n": 0, "best_estimate": None, "budget": None}
    return {
        "mean": _quantity(summary.mean),
        "std": summary.std,
        "n": summary.n,
        "best_estimate": _quantity(summary.best_estimate),
        "budget": {name: round(share, 6) for name, share in budget(summary.best_estimate).items()},
    }


def _run(run: RunFlow, singularities: int) -> dict[str, Any]:
    return {
        "label": run.run.label,
        "position": run.run.position,
        "flow_rate": _quantity(run.flow_rate),
        "hgl": [None if head is None else _rounded(value(head)) for head in run.hgl],
        "egl": [None if head is None else _rounded(value(head)) for head in run.egl],
        "pipes": [
            {name: _quantity(getattr(pipe, name)) for name in _PIPE_QUANTITIES} | {"region": pipe.region}
            for pipe in run.pipes
        ],
        "singularities": [{name: _quantity(getattr(run, name)) for name in _SINGULAR_QUANTITIES}]
        * singularities,
    }


def _warning(finding: Finding, lang: str) -> dict[str, Any]:
    place = {name: getattr(finding, name) for name in ("run", "pipe", "tap", "cell")}
    return {"code": finding.code, "message": finding.message.render(lang)} | {
        k: v for k, v in place.items() if v
    }
