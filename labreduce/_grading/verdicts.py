"""Finding the one method that fits a whole submission, and the verdict on each answer under it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from labreduce._experiment.chain import Chain
from labreduce._experiment.model import Experiment
from labreduce._grading.checks import NAMED, Answer
from labreduce._grading.given import QUANTITIES, Given, Key
from labreduce._grading.methods import Allowed, Method
from labreduce._grading.mistakes import MISTAKES, NOT_ALLOWED, Mistake
from labreduce._grading.working import STAGES, Working

Change = dict[str, Any]


@dataclass(frozen=True)
class Judgement:
    method: Method
    answers: list[Answer]  #: by quantity, pipe and run
    reference: Chain  #: the readings by our own method


def _has_mystery(answers: Sequence[Answer]) -> bool:
    """Say whether an answer is wrong, other than in a whole column that a known mistake explains."""
    slipped = {answer.key.quantity for answer in answers if answer.verdict == "wrong"}
    return any(
        # After a slip in V, the velocity heads swamp h_s, and one way of finding it looks like another.
        all(mistake.subtle for mistake in answer.suspects)
        or (answer.key.quantity == "head_loss" and answer.follows is not None)
        for answer in answers
        if answer.given and answer.key.quantity in slipped
    )


def _best(
    working: Working, stages: Sequence[str], candidates: Sequence[Method], limit: float
) -> Method | None:
    """Return the first of the candidates that fit best, if any costs less than `limit`."""
    best = None
    for candidate in candidates:
        if (cost := working.cost(stages, candidate, limit - 1e-9)) is not None:
            best, limit = candidate, cost
            if not cost:
                break
    return best


def _improve(working: Working, method: Method, stages: Sequence[str], changes: Iterable[Change]) -> Method:
    """Return `method` with the change under which `stages` fit best. A tie keeps `method`."""
    # A stage that a known mistake explains stays as wrong under any method.
    stages = [
        name for name in stages if (s := working.stage(name, method)).cost < NAMED or _has_mystery(s.answers)
    ]
    now = [working.stage(name, method) for name in stages]
    cost = sum(stage.cost for stage in now)
    if not cost:
        return method
    candidates = [method._replace(**change) for change in changes]
    # Most often one leaves no mystery. Looking for it first drops the others at one wrong answer.
    quick = _best(working, stages, candidates, min(NAMED, cost))
    wrong = [answer for stage in now for answer in stage.answers if answer.verdict == "wrong"]
    if quick or not wrong or (len(wrong) >= len(working.runs) and all(answer.suspects for answer in wrong)):
        return quick or method
    return _best(working, stages, candidates, cost) or method


def _each(choice: str, options: Iterable[Any]) -> list[Change]:
    return [{choice: option} for option in options]


def _mixes(first: Sequence[Change], second: Sequence[Change]) -> list[Change]:
    return [a | b for a in first for b in second]


def _find_method(working: Working) -> Method:
    """Settle each choice where it first shows.

    The line and g are looked at again with h_s, since they can hide in the rounding of h'_L and f.
    """
    allowed = working.allowed
    method = Method(allowed.line[0], allowed.gravity[0], allowed.alpha[0])
    gravities, alphas = _each("gravity", allowed.gravity), _each("alpha", allowed.alpha)
    lines: list[Change] = [{"line": line, "anchor": "line"} for line in allowed.line]
    anchors = [
        {"line": "fit", "anchor": anchor} for anchor in ("nearest", "equation") if "fit" in allowed.line
    ]
    if len({run.temperature for run in working.experiment.runs}) > 1:
        method = _improve(working, method, ["flow", "reynolds"], [{"water": "mean"}])
        if working.stage("reynolds", method).cost > len(working.runs):
            method = _improve(working, method, ["flow", "reynolds"], [{"water": "table"}])
    method = _improve(working, method, ["velocity"], _each("area", ("short-pi", "rounded")))
    method = _improve(working, method, ["gradient", "friction"], _mixes(lines, gravities))
    losses = ["gradient", "singularity", "friction"]
    method = _improve(working, method, losses, _mixes(lines + anchors, alphas))
    method = _improve(working, method, losses, gravities)
    method = _improve(working, method, ["singularity"], _each("head_places", (3, 4)))
    method = _improve(working, method, ["roughness"], [{"colebrook": 3.71}])
    # With few digits, a choice may fit only together with another.
    failing = [name for name in (*losses, "roughness") if _has_mystery(working.stage(name, method).answers)]
    if failing:
        stages = list(dict.fromkeys([*failing, *losses, "roughness"]))
        method = _improve(working, method, stages, _mixes(_mixes(lines + anchors, alphas), gravities))
    return method


def _clear_viscosity(experiment: Experiment, given: Mapping[Key, Given], answers: Sequence[Answer]) -> None:
    """Stop suspecting ν for μ where Re is too large by 1000 rather than by ρ.

    Both fit the same three digits, but the mean over the group's own printed numbers tells them apart.
    """
    density, viscosity = given.get(Key("density")), given.get(Key("viscosity"))
    torn = [
        answer
        for answer in answers
        if answer.key.quantity == "reynolds"
        and {"kinematic-viscosity", "unit-slip"} <= {mistake.name for mistake in answer.suspects}
    ]
    ratios = [
        given[key].value / (velocity.value * experiment.pipes[key.pipe - 1].diameter)
        for key in (answer.key for answer in torn)
        if key.pipe and (velocity := given.get(key._replace(quantity="velocity"))) and velocity.value
    ]
    if ratios and density and viscosity and density.value:
        factor = fmean(ratios) * viscosity.value / density.value
        if 2 * abs(factor - 1e3) < abs(factor - density.value):
            for answer in torn:
                answer.suspects = [m for m in answer.suspects if m.name != "kinematic-viscosity"]


def _name_mistakes(answers: Sequence[Answer]) -> None:
    """Name each wrong answer's likeliest mistake, and carry a mistake that an earlier quantity paid for."""
    support = Counter(mistake for answer in answers for mistake in answer.suspects)
    columns = Counter(answer.key.quantity for answer in answers if answer.given)
    charged: dict[Mistake, str] = {}
    for answer in answers:
        if suspects := [
            m for m in answer.suspects if not m.subtle or 2 * support[m] >= columns[answer.key.quantity]
        ]:
            mistake = max(suspects, key=lambda m: (support[m], -MISTAKES.index(m)))
            if charged.setdefault(mistake, answer.key.quantity) == answer.key.quantity:
                answer.mistake = mistake.name
            else:
                answer.verdict, answer.follows = "carried", None


def judge(experiment: Experiment, given: Mapping[Key, Given], allowed: Allowed) -> Judgement:
    """Check a group's answers against its own readings."""
    working = Working(experiment, given, allowed.on(experiment))
    method = _find_method(working)
    answers = [answer for name in STAGES for answer in working.stage(name, method).answers]
    answers.sort(key=lambda a: (QUANTITIES.index(a.key.quantity), a.key.pipe or 0, a.key.run or 0))
    _clear_viscosity(experiment, given, answers)
    _name_mistakes(answers)
    unnamed = [answer for answer in answers if answer.verdict == "wrong" and not answer.mistake]
    if unnamed and allowed != allowed.widened():
        valid = {a.key for a in judge(experiment, given, allowed.widened()).answers if a.verdict != "wrong"}
        for answer in unnamed:
            answer.mistake = NOT_ALLOWED if answer.key in valid else None
    return Judgement(method, answers, working.chain)
