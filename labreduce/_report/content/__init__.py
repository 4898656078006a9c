"""What the report says, section by section."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from labreduce._experiment.results import Results
from labreduce._report import discussion
from labreduce._report.content import method, opening, questions, readings, uncertainty, worked
from labreduce._report.document import Block, Box, Document, Heading, Paragraph
from labreduce._report.markup import Markup, compose, phrase, plain
from labreduce._report.writer import Writer
from labreduce._version import __version__

_Part = Callable[[Writer], list[Block]]


@dataclass(frozen=True)
class _Section:
    """`name` is the key of its title, and of the student's notes on it."""

    name: str
    results: _Part | None = None
    discussion: _Part | None = None


def _references(w: Writer) -> list[Block]:
    entries = sorted((phrase(w.lang, f"references.{key}.entry") for key in w.cited), key=str.casefold)
    own = (
        [w.experiment.literature_source]
        if w.results.loss_coefficient and w.experiment.literature_k is not None
        else []
    )
    return [Paragraph(entry, "reference") for entry in (*entries, *own) if entry]


_SECTIONS = (
    _Section("summary", opening.summary),
    _Section("introduction", method.introduction),
    _Section("data", readings.data),
    _Section("method", method.method),
    _Section("worked", worked.worked_run),
    _Section("1", questions.water, discussion.water),
    _Section("2a", questions.flow, discussion.flow),
    _Section("2b", questions.grade_lines, discussion.grade_lines),
    _Section("2c", questions.losses, discussion.losses),
    _Section("3", questions.head_loss, discussion.exponent),
    _Section("4", questions.roughness, discussion.roughness),
    _Section("5", questions.friction, discussion.laws),
    _Section("6", questions.loss_coefficient, discussion.loss_coefficient),
    _Section("uncertainty", uncertainty.uncertainty_budget, discussion.improvement),
    _Section("check", uncertainty.monte_carlo_check),
    _Section("conclusion", None, discussion.conclusion),
    _Section("references", _references),
    _Section("more_warnings", opening.further_warnings),
    _Section("more_lines", questions.other_grade_lines),
)


def _section(w: Writer, section: _Section, commentary: bool, own: Sequence[Block]) -> list[Block]:
    blocks = section.results(w) if section.results else []
    cited = set(w.cited)
    generated = section.discussion(w) if section.discussion else []
    if not commentary:
        w.cited = cited
    if generated and commentary:
        blocks.append(Box(w.say("generated"), generated))
    elif generated and not own:
        blocks.append(Box(w.say("to_discuss"), [w.paragraph(f"prompts.{section.name}")], "quiet"))
    if own and section.discussion and blocks:
        blocks.append(Heading(w.say("own_discussion"), 2))
    blocks += own
    return [Heading(w.say(f"sections.{section.name}")), *blocks] if blocks else []


def _provenance(w: Writer) -> Markup:
    experiment = w.experiment
    if not experiment.checksum:
        return w.say("made", version=__version__)
    return w.say("made_from", version=__version__, source=experiment.source, checksum=experiment.checksum)


def build(
    results: Results,
    lang: str,
    *,
    images: Collection[str] = (),
    commentary: bool = True,
    notes: Mapping[str, Sequence[Block]] | None = None,
) -> Document:
    """Return the report. An instructor who leaves the discussion to the student overrules `commentary`."""
    w, experiment = Writer(results, lang, images), results.experiment
    blocks: list[Block] = []
    for section in _SECTIONS:
        blocks += _section(
            w, section, commentary and experiment.commentary, (notes or {}).get(section.name, ())
        )
        if section.name == "references":
            blocks.append(Paragraph(_provenance(w), "note"))
    checksum = experiment.checksum and f"SHA-256 {experiment.checksum[:12]}"
    return Document(
        title=w.say("title.both" if results.loss_coefficient else "title.friction"),
        subtitle=w.say("title.simulated" if experiment.simulated else "title.subtitle"),
        details=opening.title_block(w),
        authors=experiment.details.names,
        lang=lang,
        blocks=blocks,
        footer=plain(compose([f"labreduce {__version__}", checksum], " · ")),
    )
