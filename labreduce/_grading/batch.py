"""Grading each submission and writing its feedback, in this process or in several."""

import gc
import os
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from statistics import fmean

from labreduce._files import read_bytes, write_files
from labreduce._grading.assessment import Assessment, Upload, assess
from labreduce._grading.collect import Submission, file_stem
from labreduce._grading.feedback import feedback_page
from labreduce._grading.marks import AS_READ, Marks, total_of
from labreduce._grading.outcome import Outcome, answers_json, mistake_of, summarise_pipes
from labreduce._grading.reading import Shared
from labreduce._grading.rubric import Rubric
from labreduce._grading.similarity import signature
from labreduce._grading.sources import Source
from labreduce._locale import Message, choose_language
from labreduce.errors import InputError, refusal

_MOST_BYTES = 100 * 2**20  # of one submission
_CHUNK_BYTES, _CHUNK_TASKS = 200_000, 8
_WORTH_A_PROCESS = 12  # workbooks; starting one takes as long as grading these


@dataclass(frozen=True)
class Settings:
    """What is the same for every submission. Nothing is written where there is no `output`."""

    rubric: Rubric
    shared: Shared
    output: Path | None
    lang: str | None


@dataclass(frozen=True)
class Task:
    id: str
    uploads: list[Upload]
    marks: Marks


def review_sheet(output: Path, identifier: str) -> Path:
    return output / "review" / f"{file_stem(identifier)}.xlsx"


def page_of(output: Path, identifier: str) -> Path:
    return output / "feedback" / f"{file_stem(identifier)}.html"


def _upload(source: Source) -> Upload:
    try:
        return source.path, source.read()
    except InputError as error:
        return source.path, error


def _outcome(task: Task, assessment: Assessment, rubric: Rubric) -> Outcome:
    outcome = Outcome(
        id=task.id,
        files=[path for path, _ in task.uploads],
        status=assessment.status,
        members=assessment.members,
        group=assessment.group,
        bench=assessment.bench,
        language=assessment.language,
        reasons=assessment.reasons,
    )
    experiment, judgement = assessment.experiment, assessment.judgement
    if experiment and judgement:
        losses = [
            run.loss_coefficient for run in judgement.reference.runs if run.loss_coefficient is not None
        ]
        outcome.signature, outcome.pipes = (
            signature(experiment),
            summarise_pipes(experiment, judgement.reference),
        )
        outcome.loss_coefficient = fmean(losses) if losses else None
    if judgement and assessment.status == "graded":
        answers, method = judgement.answers, judgement.method
        outcome.points, outcome.answers = rubric.score(answers), answers_json(answers)
        outcome.mistakes = list(dict.fromkeys(filter(None, map(mistake_of, answers))))
        outcome.method = {"line": method.line, "g": method.gravity, "alpha": method.alpha}
    outcome.total = total_of(outcome.points, task.marks, rubric)
    return outcome


def _graded(task: Task, settings: Settings) -> tuple[Outcome, bytes | None]:
    output, rubric = settings.output, settings.rubric
    sheet = review_sheet(output, task.id) if output else None
    retyped = (
        _upload(Source((f"review-{sheet.name}",), lambda: read_bytes(sheet)))
        if sheet and sheet.exists()
        else None
    )
    as_read = AS_READ in task.marks and task.marks[AS_READ].is_filled
    assessment = assess(task.uploads, retyped, settings.shared, rubric.allowed, as_read)
    outcome = _outcome(task, assessment, rubric)
    if not output or not (outcome.pipes or outcome.language):
        return outcome, None
    return outcome, feedback_page(
        outcome, assessment, task.marks, rubric, choose_language(outcome.language, settings.lang)
    )


def _failed(task: Task, settings: Settings, reason: str) -> Outcome:
    return _outcome(
        task, Assessment(reasons=[Message("grading.review.failed", reason=reason)]), settings.rubric
    )


def grade_one(task: Task, settings: Settings) -> Outcome:
    """Grade a submission, and write its page unless that must wait for the language of the class."""
    try:
        outcome, page = _graded(task, settings)
    except Exception as error:  # one file must not stop the batch, whatever is in it
        return _failed(task, settings, f"{type(error).__name__}: {error}"[:200])
    if page and settings.output:
        write_files({page_of(settings.output, task.id): page})
    return outcome


def _grade_some(tasks: Sequence[Task], settings: Settings) -> list[Outcome]:
    return [grade_one(task, settings) for task in tasks]


def _chunks(submissions: Sequence[Submission], marks: Mapping[str, Marks], most: int) -> Iterator[list[Task]]:
    """Read the files a few submissions at a time."""
    chunk: list[Task] = []
    size = 0
    for submission in submissions:
        uploads, own = [], 0
        for source in submission.files:
            upload = (
                _upload(source)
                if own < _MOST_BYTES
                else (source.path, refusal("grading.files.too_much", megabytes=_MOST_BYTES // 2**20))
            )
            own += len(upload[1]) if isinstance(upload[1], bytes) else 0
            uploads.append(upload)
        chunk.append(Task(submission.id, uploads, marks.get(submission.id, {})))
        size += own
        if len(chunk) == most or size > _CHUNK_BYTES:
            yield chunk
            chunk, size = [], 0
    yield from [chunk] if chunk else []


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker() -> None:
    gc.set_threshold(50_000)  # a submission makes many small objects that refer to one another


def _alone(task: Task, settings: Settings) -> Outcome:
    """Grade in a process of its own, to find which submission brings a process down."""
    try:
        with ProcessPoolExecutor(1) as pool:
            return pool.submit(grade_one, task, settings).result()
    except BrokenProcessPool as error:
        return _failed(task, settings, type(error).__name__)


def _in_parallel(chunks: Iterator[list[Task]], settings: Settings, processes: int) -> Iterator[Outcome]:
    waiting: deque[tuple[list[Task], Future[list[Outcome]] | None]] = deque()
    while True:
        try:
            with ProcessPoolExecutor(processes, initializer=_start_worker) as pool:
                while True:
                    for chunk in islice(chunks, 3 * processes - len(waiting)):
                        waiting.append((chunk, None))
                        waiting[-1] = chunk, pool.submit(_grade_some, chunk, settings)
                    if not waiting or not (future := waiting[0][1]):
                        return
                    yield from future.result()
                    waiting.popleft()
        except BrokenProcessPool:
            yield from (_alone(task, settings) for chunk, _ in waiting for task in chunk)
            waiting.clear()


def grade_all(
    submissions: Sequence[Submission], marks: Mapping[str, Marks], settings: Settings, jobs: int | None
) -> Iterator[Outcome]:
    """Yield each submission's outcome in order. With no `jobs`, use every core that the work is worth."""
    reports = sum(
        file.path.lower().endswith(".pdf") for submission in submissions for file in submission.files
    )
    worth = len(submissions) // _WORTH_A_PROCESS + reports // 2
    processes = min(jobs or min(cores(), worth), len(submissions), 61)  # Windows allows no more
    if processes < 2:
        return (grade_one(task, settings) for chunk in _chunks(submissions, marks, 1) for task in chunk)
    most = max(1, min(_CHUNK_TASKS, len(submissions) // (4 * processes)))
    return _in_parallel(_chunks(submissions, marks, most), settings, processes)
