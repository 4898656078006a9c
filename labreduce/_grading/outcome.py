"""What is kept of a submission once its feedback is written: little, so that a large class fits."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import Any

from labreduce._experiment.chain import Chain
from labreduce._experiment.model import Experiment
from labreduce._grading.checks import Answer
from labreduce._grading.collect import file_stem
from labreduce._grading.rubric import Rubric
from labreduce._grading.similarity import Signature
from labreduce._locale import Message, text
from labreduce._version import __version__
from labreduce.physics import relative_roughness
from labreduce.physics._flow import TURBULENT_LIMIT

FORMAT_VERSION = 1
#: What stands for a mistake where a wrong answer fits no known one, or an answer is missing.
UNEXPLAINED, MISSING = "unexplained", "missing"


def mistake_name(name: str, lang: str) -> str:
    return text(lang, f"grading.mistakes.{name}.name")


def mistake_of(answer: Answer) -> str | None:
    return {"wrong": answer.mistake or UNEXPLAINED, "missing": MISSING}.get(answer.verdict)


@dataclass(frozen=True)
class PipeSummary:
    """One pipe of a group's bench, from its raw readings by our method."""

    diameter: float
    points: list[tuple[float, float]]  #: Re and f
    roughness: float | None  #: the mean ε/D
    bend: float | None  #: the median height, in m, of the middle tap over the line through the end taps


def summarise_pipes(experiment: Experiment, chain: Chain) -> list[PipeSummary]:
    pipes = []
    for p, pipe in enumerate(experiment.pipes):
        points = [(run.pipes[p].reynolds, run.pipes[p].friction_factor) for run in chain.runs]
        roughnesses = [relative_roughness(f, re) for re, f in points if re > TURBULENT_LIMIT and f > 0]
        bends = []
        if len(taps := experiment.tap_range(p)) > 2:
            three = taps[0], taps[len(taps) // 2], taps[-1]
            x0, x1, x2 = (experiment.taps[i].position for i in three)
            for h0, h1, h2 in ([run.hgl[i] for i in three] for run in chain.runs):
                if h0 is not None and h1 is not None and h2 is not None:
                    bends.append(h1 - h0 - (h2 - h0) * (x1 - x0) / (x2 - x0))
        pipes.append(
            PipeSummary(
                pipe.diameter,
                points,
                fmean(roughnesses) if roughnesses else None,
                median(bends) if bends else None,
            )
        )
    return pipes


@dataclass(kw_only=True)
class Outcome:
    id: str
    files: list[str]
    status: str
    members: list[str] = field(default_factory=list)
    group: str = ""
    bench: str = ""
    language: str | None = None
    reasons: list[Message] = field(default_factory=list)
    points: dict[str, float] = field(default_factory=dict)  #: by question; none unless it is graded
    total: float | None = None  #: with the instructor's marks
    mistakes: list[str] = field(default_factory=list)
    method: dict[str, Any] | None = None
    answers: bytes = b"[]"  #: as JSON
    signature: Signature = ()
    similar_to: list[str] = field(default_factory=list)
    pipes: list[PipeSummary] = field(default_factory=list)
    loss_coefficient: float | None = None  #: the mean K_s, by our method

    @property
    def score(self) -> float | None:
        return round(sum(self.points.values()), 6) if self.status == "graded" else None


def _plain(number: float | None) -> float | None:
    return float(f"{number:.10g}") if number is not None and math.isfinite(number) else None


def answers_json(answers: Sequence[Answer]) -> bytes:
    records = [
        {
            "quantity": answer.key.quantity,
            "run": answer.key.run,
            "pipe": answer.key.pipe,
            "given": answer.given and _plain(answer.given.value),
            "expected": _plain(answer.expected),
            "follows": _plain(answer.redone),
            "verdict": answer.verdict,
            "mistake": answer.mistake,
        }
        for answer in answers
    ]
    return json.dumps(records).replace("[{", "[\n   {").replace("}, {", "},\n   {").encode()


def grades_json(outcomes: Sequence[Outcome], rubric: Rubric, lang: str) -> bytes:
    """Return grades.json, with a line for each answer. It is ASCII."""
    head = {"format": "labreduce-grades", "version": FORMAT_VERSION, "labreduce_version": __version__}
    parts = [json.dumps(head)[:-1].encode(), b', "submissions": [']
    for n, outcome in enumerate(outcomes):
        record = {
            "id": outcome.id,
            "files": outcome.files,
            "members": outcome.members,
            "status": outcome.status,
            "reasons": [reason.render(lang) for reason in outcome.reasons],
            "score": outcome.score,
            "max_score": rubric.max_score,
            "points": outcome.points,
            "total": outcome.total,
            "max_total": rubric.max_total,
            "similar_to": outcome.similar_to,
            "method": outcome.method,
            "feedback": f"feedback/{file_stem(outcome.id)}.html",
        }
        opening = f'{"," * bool(n)}\n {json.dumps(record)[:-1]},\n  "answers": '
        parts += [opening.encode(), outcome.answers, b"}"]
    return b"".join([*parts, b"\n]}\n"])
