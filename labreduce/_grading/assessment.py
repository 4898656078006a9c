"""One submission, from its files to its verdicts, or to the reasons why it has none."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from labreduce._experiment.chain import evaluate
from labreduce._experiment.model import Experiment
from labreduce._grading import doubts
from labreduce._grading.given import Given, Key
from labreduce._grading.matching import STATISTICS, Matcher, with_viscosity
from labreduce._grading.methods import Allowed
from labreduce._grading.reading import File, Shared, open_file, read_experiments
from labreduce._grading.verdicts import Judgement, judge
from labreduce._intake.answers import loose_statistics
from labreduce._locale import Message
from labreduce.errors import InputError

#: A file's path, and its bytes or the reason why they could not be had.
Upload = tuple[str, bytes | InputError]

_SAME_READING = 0.006  # a report may round what its workbook holds


@dataclass
class Assessment:
    """`judgement` is provisional unless the status is "graded"."""

    status: str = "needs-review"
    reasons: list[Message] = field(default_factory=list)  #: for the status, or remarks on a graded one
    experiment: Experiment | None = None
    judgement: Judgement | None = None
    members: list[str] = field(default_factory=list)
    group: str = ""
    bench: str = ""
    language: str | None = None


def _told(error: InputError, path: str = "") -> list[Message]:
    places = ((", ".join(filter(None, (path, problem.place))), problem.message) for problem in error.problems)
    return [
        Message("grading.review.at", place=place, problem=message) if place else message
        for place, message in places
    ]


def _open(uploads: Sequence[Upload], assessment: Assessment, prefixed: bool) -> tuple[list[File], list[str]]:
    """Return the files that open, and the names of those that do not."""
    files, lost = [], []
    for path, data in uploads:
        name = path.rpartition("/")[2]
        try:
            if isinstance(data, InputError):
                raise data
            files.append(open_file(name, data, f"{name}, " * prefixed))
        except InputError as error:
            assessment.reasons += _told(error, name)
            lost.append(name)
    return files, lost


def _describe(assessment: Assessment, files: Sequence[File]) -> None:
    """Note who the group is, which is known even where its readings are not."""

    def detail(name: str) -> list[str]:
        texts = (
            [cell.text for s in file.inputs.details if s.name == name for cell in s.cells] for file in files
        )
        return next(filter(None, texts), [])

    names = [name.strip(" .") for text in detail("members") for name in _names(text)]
    assessment.members = list(dict.fromkeys(filter(None, names)))
    assessment.group, assessment.bench = ([*detail(name), ""][0] for name in ("group", "bench"))
    reports_first = sorted(files, key=lambda file: not file.contents.is_report)
    assessment.language = next(filter(None, (file.inputs.language for file in reports_first)), None)


def _names(text: str) -> list[str]:
    """Split a list of names. Where semicolons part them, a comma is part of a name."""
    return re.split(r"[;\n]" if re.search(r"[;\n]", text) else r",(?!\s*\d)|\s(?:e|and|&)\s", text)


def _same_readings(first: Experiment, second: Experiment) -> bool:
    ours, theirs = (
        sorted(
            (run.flow_rate, *(pipe.head_loss_gradient for pipe in run.pipes)) for run in evaluate(each).runs
        )
        for each in (first, second)
    )
    pairs = [pair for a, b in zip(ours, theirs, strict=False) for pair in zip(a, b, strict=False)]
    return len(ours) == len(theirs) and all(abs(a - b) <= _SAME_READING * abs(a) for a, b in pairs)


def _gather(matcher: Matcher, files: Sequence[File]) -> None:
    for file in files:
        matcher.add(file.answers)
    if sum(key.quantity in STATISTICS for key in matcher.offers) < 2 * len(matcher.experiment.pipes):
        for file in files:
            matcher.add(loose_statistics(file.contents.grids, file.contents.captions))


def _judge(
    experiment: Experiment,
    swapped: bool,
    files: Sequence[File],
    typed: File | None,
    lost: Sequence[str],
    allowed: Allowed,
) -> tuple[Judgement, list[Message]]:
    chain = evaluate(experiment)
    matcher, retyped = Matcher(experiment, chain, swapped), Matcher(experiment, chain, swapped)
    _gather(matcher, files)
    _gather(retyped, [typed] if typed else [])
    given: dict[Key, Given] = with_viscosity(
        matcher.settled(retyped.offers) | retyped.settled(), chain.density
    )
    matcher.guessed -= retyped.offers.keys()
    if retyped.offers:  # the instructor has been through the answers
        matcher.doubts = [
            doubt for doubt in matcher.doubts if doubt.key.endswith("conflict")
        ] + retyped.doubts
    judgement = judge(experiment, given, allowed)
    if told := doubts.told_statistics(judgement.answers, given, [] if retyped.offers else files, matcher):
        judgement = judge(experiment, given | told, allowed)
    if not any(answer.given and answer.key.run for answer in judgement.answers):
        matcher.doubt("no_answers")
    elif not retyped.offers:
        doubts.doubt_missing(judgement.answers, files, matcher, lost)
    doubts.doubt_wrong(judgement.answers, experiment, matcher)
    return judgement, matcher.doubts


def assess(
    uploads: Sequence[Upload], retyped: Upload | None, shared: Shared, allowed: Allowed, as_read: bool = False
) -> Assessment:
    """Grade one submission. What was `retyped` wins over its files, and `as_read` waives doubts."""
    assessment = Assessment()
    files, lost = _open(uploads, assessment, len(uploads) > 1)
    sheets, broken = _open([retyped] if retyped else [], assessment, True)
    typed = next((sheet for sheet in sheets if sheet.has_numbers), None)
    _describe(assessment, [*filter(None, [typed]), *files])
    if not files and not typed:
        assessment.status = "unreadable"
        return assessment
    try:
        (experiment, swapped), *others = read_experiments(files, typed, shared)
    except InputError as error:
        if pictured := [file.path for file in files if file.contents.pictures]:
            assessment.reasons.append(Message("grading.review.data_in_picture", files=pictured))
        assessment.reasons += _told(error)
        return assessment
    assessment.experiment = experiment
    assessment.judgement, found = _judge(experiment, swapped, files, typed, lost, allowed)
    if experiment.density:  # an input, which it is only for want of a temperature
        found.append(Message("grading.review.no_temperature"))
    if not all(_same_readings(experiment, other) for other, _ in others):
        found.insert(0, Message("grading.review.readings_differ"))
    if not broken and (as_read or not found):
        assessment.status = "graded"
    assessment.reasons += [] if as_read else found
    return assessment
