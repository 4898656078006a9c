"""From the spreadsheet of a pipe head-loss experiment to a finished lab report.

The public API is what `__all__` lists. Each name is imported on first use, so that a
command pays only for the libraries that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from labreduce._version import __version__

if TYPE_CHECKING:
    from labreduce import figures, physics
    from labreduce._experiment.model import Experiment
    from labreduce._experiment.montecarlo import monte_carlo
    from labreduce._experiment.reduction import reduce
    from labreduce._experiment.results import Results
    from labreduce._experiment.simulation import simulate
    from labreduce._grading import grade
    from labreduce._intake import read
    from labreduce._piping import solve
    from labreduce._report import write_report
    from labreduce.errors import InputError

__all__ = [
    "Experiment",
    "InputError",
    "Results",
    "__version__",
    "figures",
    "grade",
    "monte_carlo",
    "physics",
    "read",
    "reduce",
    "simulate",
    "solve",
    "write_report",
]

_HOMES = {
    "Experiment": "_experiment.model",
    "InputError": "errors",
    "Results": "_experiment.results",
    "grade": "_grading",
    "monte_carlo": "_experiment.montecarlo",
    "read": "_intake",
    "reduce": "_experiment.reduction",
    "simulate": "_experiment.simulation",
    "solve": "_piping",
    "write_report": "_report",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"labreduce.{_HOMES[name]}"), name)
    if name in __all__:
        return import_module(f"labreduce.{name}")
    raise AttributeError(f"module 'labreduce' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
