"""A whole class, from the paths that were named to the files that the instructor gets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from labreduce._files import write_files
from labreduce._grading.assessment import Assessment
from labreduce._grading.batch import Settings, grade_all, page_of, review_sheet
from labreduce._grading.collect import Submission, collect
from labreduce._grading.feedback import feedback_page
from labreduce._grading.gradebook import Entry, Gradebook
from labreduce._grading.marks import OVERRIDE, Earlier, number_in, read_earlier
from labreduce._grading.outcome import Outcome, grades_json
from labreduce._grading.overview import overview_page
from labreduce._grading.people import Roster, read_roster
from labreduce._grading.reading import Shared
from labreduce._grading.rubric import Rubric, read_rubric
from labreduce._grading.sheet import absent_rows, grades_workbook
from labreduce._grading.similarity import similar
from labreduce._grading.sources import Walker
from labreduce._intake.given import given_facts, given_units, read_bench
from labreduce._intake.search.layout import Layout
from labreduce._locale import Message, choose_language, text
from labreduce._workbook import template
from labreduce.errors import refusal

_OURS = ("grades.xlsx", "grades.previous.xlsx", "grades.json", "overview.html", "feedback", "review")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `labreduce.grade`."""

    paths: Sequence[Path]
    output: Path | None = None
    rubric: Path | None = None
    bench: Path | None = None
    facts: Mapping[str, object] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    gradebook: Path | None = None
    column: str | None = None
    roster: Path | None = None
    lang: str | None = None
    jobs: int | None = None
    progress: bool = False


@dataclass
class Graded:
    outcomes: list[Outcome]
    rubric: Rubric
    lang: str
    json: bytes
    notes: list[Message] = field(default_factory=list)


def _fill(book: Gradebook, entries: Sequence[Entry], graded: Graded, earlier: Earlier, path: Path) -> bytes:
    filled = book.fill(entries, graded.rubric.max_total)
    unmarked = [
        outcome.id
        for outcome in graded.outcomes
        if outcome.total is not None
        and number_in(marks := earlier.rows.get(outcome.id, {}), OVERRIDE) is None
        if any(number_in(marks, f"hand {item}") is None for item in graded.rubric.by_hand)
    ]
    graded.notes += [
        Message("grading.gradebook.filled", count=filled.count, column=filled.column, path=str(path)),
        *filled.notes,
    ]
    graded.notes += [Message("grading.gradebook.unmarked", count=len(unmarked), ids=unmarked[:10])] * bool(
        unmarked
    )
    return filled.data


def _files(graded: Graded, earlier: Earlier, output: Path) -> dict[Path, bytes]:
    outcomes, rubric, lang = graded.outcomes, graded.rubric, graded.lang
    files = {
        output / "grades.xlsx": grades_workbook(outcomes, rubric, earlier, lang),
        output / "grades.json": graded.json,
        output / "overview.html": overview_page(outcomes, rubric, lang),
    }
    if earlier.data:
        files[output / "grades.previous.xlsx"] = earlier.data
    for outcome in (outcome for outcome in outcomes if not (outcome.pipes or outcome.language)):
        marks = earlier.rows.get(outcome.id, {})
        files[page_of(output, outcome.id)] = feedback_page(outcome, Assessment(), marks, rubric, lang)
    blank = [
        path for o in outcomes if o.status != "graded" and not (path := review_sheet(output, o.id)).exists()
    ]
    if absent := list(absent_rows(outcomes, earlier)):
        graded.notes.append(Message("grading.sheet.kept", count=len(absent), ids=absent[:10]))
    return files | (dict.fromkeys(blank, template(lang, answers=True)) if blank else {})


def _outcomes(request: Request, rubric: Rubric, earlier: Earlier) -> tuple[list[Submission], list[Outcome]]:
    given_facts(request.facts, "--set")  # bad ones are refused here, and not for each submission
    given_units(request.units)
    shared = Shared(read_bench(request.bench) if request.bench else Layout(), request.facts, request.units)
    settings = Settings(rubric, shared, request.output, request.lang)
    skipped = [path for path in (request.rubric, request.bench, request.gradebook, request.roster) if path]
    if request.output:
        skipped += [request.output / name for name in _OURS] + [request.output / "gradebook.csv"]
    with ExitStack() as stack:
        submissions = collect(request.paths, Walker(stack, skipped))
        outcomes = grade_all(submissions, earlier.rows, settings, request.jobs)
        if not request.progress:
            return submissions, list(outcomes)
        from tqdm import tqdm

        tqdm.monitor_interval = 0  # its thread would be forked with the workers
        title = text(choose_language(request.lang), "grading.cli.progress")
        bar = "{desc} {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}<{remaining}]"
        return submissions, list(tqdm(outcomes, title, len(submissions), bar_format=bar, mininterval=0.5))


def grade_class(request: Request) -> Graded:
    """Check the options, grade every submission, and write the results if there is an `output`."""
    output = request.output
    choose_language(request.lang)
    if request.jobs is not None and request.jobs < 1:
        raise refusal("common.out_of_domain", name="jobs", rule="≥ 1")
    if request.gradebook and (
        not output or request.gradebook.resolve() == (output / "gradebook.csv").resolve()
    ):
        raise refusal("grading.gradebook.needs_copy", place="--gradebook")
    rubric = read_rubric(request.rubric) if request.rubric else Rubric()
    book = Gradebook(request.gradebook, request.column) if request.gradebook else None
    roster = read_roster(request.roster) if request.roster else Roster({})
    earlier = read_earlier(output / "grades.xlsx") if output else Earlier()
    submissions, outcomes = _outcomes(request, rubric, earlier)

    entries = []
    for submission, outcome, alike in zip(
        submissions, outcomes, similar([o.signature for o in outcomes]), strict=True
    ):
        outcome.similar_to = [outcomes[n].id for n in alike]
        entries.append(
            Entry(outcome.id, outcome.total, roster.members(submission, outcome.group, outcome.members))
        )
        outcome.members = outcome.members or [person.shown for person in entries[-1].people if person.words]
    spoken = Counter(outcome.language for outcome in outcomes if outcome.language).most_common(1)
    lang = choose_language(request.lang, *(language for language, _ in spoken))
    graded = Graded(outcomes, rubric, lang, grades_json(outcomes, rubric, lang))
    if output:
        files = _files(graded, earlier, output)
        if book:
            files[output / "gradebook.csv"] = _fill(book, entries, graded, earlier, output / "gradebook.csv")
        write_files(files)
    return graded
