"""The solver of pipe-flow problems.

`reading` turns a file into a `Line` with one unknown. `flow.Flow` works a line forward, `solver`
finds where it balances, and `Solution` holds the answer with its working.
"""

import os
from collections.abc import Mapping
from typing import Any

from labreduce._piping.reading import read_line
from labreduce._piping.solution import Solution
from labreduce._piping.solver import solve_line
from labreduce.errors import InputError

__all__ = ["Solution", "solve"]


def solve(problem: str | os.PathLike[str] | Mapping[str, Any]) -> Solution:
    """Find the value marked "?" in one line of pipes, fittings and pumps.

    `problem` is a TOML file, or a mapping with the same keys, in which plain numbers are in SI units.
    InputError is raised for a problem that cannot be read or has no solution.

    >>> pipe = {"kind": "pipe", "length": "1 km", "diameter": "?", "roughness": "1 mm"}
    >>> solution = solve({
    ...     "flow_rate": "1 m3/s",
    ...     "fluid": {"kinematic_viscosity": 1e-6},
    ...     "inlet": {"reservoir": True, "elevation": 50},
    ...     "outlet": {"reservoir": True, "elevation": 0},
    ...     "element": [pipe],
    ... })
    >>> solution.name, round(solution.value, 5)
    ('diameter', 0.52117)
    """
    line = read_line(problem)
    try:
        return solve_line(line)
    except InputError as error:
        raise InputError(error.problems, line.source, line.language) from None
