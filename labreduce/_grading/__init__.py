"""Grading a class: each group's answers are checked against that group's own readings.

paths → submissions (`collect`) → an Experiment (`reading`) and answers (`matching`) → verdicts → points
(`rubric`) → `feedback`, `sheet`, `overview` and `gradebook`
"""

import json
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

_Place = str | PathLike[str]


def grade(
    paths: _Place | Iterable[_Place],
    *,
    output: _Place | None = None,
    rubric: _Place | None = None,
    bench: _Place | None = None,
    facts: Mapping[str, Any] | None = None,
    units: Mapping[str, str] | None = None,
    gradebook: _Place | None = None,
    column: str | None = None,
    roster: _Place | None = None,
    lang: str | None = None,
    jobs: int | None = 1,
) -> dict[str, Any]:
    """Grade the submissions in files, folders or zips, and return the content of `grades.json`.

    With `output`, also write into that folder all that `labreduce grade` does, keeping the hand marks
    in its `grades.xlsx`. `rubric` is a TOML file. `bench`, `facts` and `units` are those of `read`.
    `gradebook` is a Moodle or Canvas export, of which a copy gets `column` filled in, and `roster`
    a CSV file of each group's students.

    `jobs` is the number of processes, or None for every core. A script that uses more than one needs
    the guard `if __name__ == "__main__":`.

    A bad submission gets its own status. A bad option, or a path with no submission, raises `InputError`.
    """
    from labreduce._grading.classwork import Request, grade_class

    def optional(path: _Place | None) -> Path | None:
        return None if path is None else Path(path)

    request = Request(
        paths=[Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths],
        output=optional(output),
        rubric=optional(rubric),
        bench=optional(bench),
        facts=dict(facts or {}),
        units=dict(units or {}),
        gradebook=optional(gradebook),
        column=column,
        roster=optional(roster),
        lang=lang,
        jobs=jobs,
    )
    return json.loads(grade_class(request).json)
