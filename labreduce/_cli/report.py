"""`labreduce report`: the main job."""

import argparse
from pathlib import Path

from labreduce._cli import sheets
from labreduce._cli.terminal import tell
from labreduce._locale import text


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    sheets.add_sheet_options(parser, lang)
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help=text(lang, "output.folder"))
    parser.add_argument("--format", action="append", metavar="FORMATS", help=text(lang, "output.format"))
    parser.add_argument("--figures", action="store_true", help=text(lang, "output.figures"))
    parser.add_argument("--no-commentary", action="store_true", help=text(lang, "output.no_commentary"))
    parser.add_argument("--notes", type=Path, metavar="FILE", help=text(lang, "output.notes"))


def run(args: argparse.Namespace) -> None:
    from labreduce._report.publish import DEFAULT_FORMATS, publish

    results, lang = sheets.load(args)
    args.lang = lang  # so that a later refusal is in the report's language
    sheets.tell_findings(results, lang)
    outcome = publish(
        results,
        args.output
        or Path("reports", "example" if args.example else args.file.stem.rstrip(". ") or "report"),
        formats=args.format or DEFAULT_FORMATS,
        lang=lang,
        figures=args.figures,
        commentary=not args.no_commentary,
        notes=args.notes,
        bench=args.bench,
    )
    for notice in outcome.notices:
        tell(text(lang, "cli.note", message=notice))
    for path in outcome.paths:
        print(path)
