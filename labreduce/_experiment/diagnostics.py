"""Checks on the readings."""

from labreduce._experiment.model import Finding
from labreduce._experiment.results import Results


def diagnose(results: Results) -> list[Finding]:
    return []
