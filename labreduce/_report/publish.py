"""From results to the report's files."""

import os
import warnings
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from labreduce._experiment.results import Results
from labreduce._locale import Message, choose_language
from labreduce._report import pdf
from labreduce._report.document import Document, Figure, walk
from labreduce._report.notes import read_notes
from labreduce._report.output import Outcome, place
from labreduce.errors import refusal

FILE_NAMES = {"pdf": "report.pdf", "html": "report.html", "docx": "report.docx", "xlsx": "results.xlsx"}
DEFAULT_FORMATS = ("pdf", "xlsx")

_IMAGES = {"pdf": "svg", "html": "svg", "docx": "png"}


def _formats(asked: str | Iterable[str]) -> list[str]:
    """Return the formats named in a list or in "pdf,html". results.json is always written."""
    items = [asked] if isinstance(asked, str) else asked
    names = [name.lstrip(".") for item in items for name in item.lower().replace(",", " ").split()]
    for name in names:
        if name not in (*FILE_NAMES, "all", "json"):
            raise refusal("output.bad_format", name=name)
    return [name for name in FILE_NAMES if name in names or "all" in names]


def _typeset(document: Document, format: str, notices: list[Message]) -> bytes:
    if format == "docx":
        from labreduce._report.word import to_docx

        return to_docx(document)
    from labreduce._report.html import to_html

    return pdf.to_pdf(document, notices) if format == "pdf" else to_html(document)


def _files(
    results: Results, formats: list[str], lang: str, figures: bool, commentary: bool, notes: Path | None
) -> tuple[dict[str, bytes], list[Message]]:
    """Return the files by name, and what their reader should be told."""
    notices: list[Message] = []
    own = read_notes(notes, lang) if notes else None
    images = {_IMAGES[name] for name in formats if name in _IMAGES} | ({"svg", "png"} if figures else set())
    typeset, others = {}, {}
    with ThreadPoolExecutor(1) as typesetter:  # Typst leaves Python free to build the workbook meanwhile
        if images:
            from labreduce._report.content import build

            document = build(results, lang, images=images, commentary=commentary, notes=own)
            typeset = {
                name: typesetter.submit(_typeset, document, name, notices)
                for name in formats
                if name in _IMAGES
            }
        if "xlsx" in formats:
            from labreduce._workbook import export

            others[FILE_NAMES["xlsx"]] = export(results, lang)
    for figure in walk(document.blocks) if figures else ():
        if isinstance(figure, Figure):
            others |= {f"figures/{figure.label}.png": figure.png, f"figures/{figure.label}.svg": figure.svg}
    return {FILE_NAMES[name]: future.result() for name, future in typeset.items()} | others, notices


def render(results: Results, format: str, *, lang: str | None = None, commentary: bool = True) -> bytes:
    """Return one file: "pdf", "html", "docx" or "xlsx". With no PDF engine, "pdf" raises InputError."""
    if format not in FILE_NAMES:
        raise refusal("output.bad_format", name=format)
    if format == "pdf" and (reason := pdf.why_unavailable()):
        raise refusal("output.no_engine", reason=reason)
    lang = choose_language(lang, results.experiment.language)
    return _files(results, [format], lang, False, commentary, None)[0][FILE_NAMES[format]]


def publish(
    results: Results,
    folder: Path,
    *,
    formats: str | Iterable[str],
    lang: str,
    figures: bool,
    commentary: bool,
    notes: Path | None,
    bench: Path | None = None,
) -> Outcome:
    """Do the work of `write_report`, and return what is to be told instead of warning of it."""
    names, notices = _formats(formats), []
    if folder.is_file():
        raise refusal("output.not_a_folder", path=str(folder))
    if "pdf" in names and (reason := pdf.why_unavailable()):
        names = _formats(["html", *names[1:]])
        notices.append(Message("output.no_engine", reason=reason))
    files, remarks = _files(results, names, lang, figures, commentary, notes)
    files["results.json"] = f"{results.to_json(lang=lang)}\n".encode()
    outcome = place(files, folder, filter(None, (results.experiment.path, notes, bench)))
    return Outcome(outcome.paths, notices + remarks + outcome.notices)


def write_report(
    results: Results,
    folder: str | os.PathLike[str],
    *,
    formats: str | Iterable[str] = DEFAULT_FORMATS,
    lang: str | None = None,
    figures: bool = False,
    commentary: bool = True,
    notes: str | os.PathLike[str] | None = None,
) -> list[Path]:
    """Write the report and `results.json` in `folder`, and return the paths written.

    `formats` holds "pdf", "html", "docx", "xlsx" or "all". `lang` is "pt" or "en": by default the
    sheet's language, else the system's. `figures` also saves each figure as PNG and SVG.
    `commentary=False` leaves the discussion to the student. `notes` is a text file of the student's
    own discussion, under headings such as "# 2b".

    The input, and any file edited since it was written, is kept: the new file goes beside it, with
    a `UserWarning`. With no PDF engine, HTML is written instead, also with a warning, and there is
    one for a character that no font has. If a file cannot be written, `InputError` is raised and
    the folder stays as it was.
    """
    if not isinstance(results, Results):
        raise TypeError("write_report takes the Results of labreduce.reduce")
    lang = choose_language(lang, results.experiment.language)
    own = None if notes is None else Path(notes)
    outcome = publish(
        results, Path(folder), formats=formats, lang=lang, figures=figures, commentary=commentary, notes=own
    )
    for notice in outcome.notices:
        warnings.warn(notice.render(lang), stacklevel=2)
    return outcome.paths
