"""The options that every command which reads a sheet shares."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from labreduce._cli.terminal import tell
from labreduce._locale import text
from labreduce.errors import refusal

if TYPE_CHECKING:
    from labreduce._experiment.results import Results


def add_fact_options(parser: argparse.ArgumentParser, lang: str) -> None:
    """Add --bench, --set and --unit."""
    parser.add_argument("--bench", type=Path, metavar="FILE", help=text(lang, "cli.bench"))
    parser.add_argument(
        "--set", action="append", default=[], metavar='"LABEL=VALUE"', help=text(lang, "cli.set")
    )
    parser.add_argument(
        "--unit", action="append", default=[], metavar="QUANTITY=UNIT", help=text(lang, "cli.unit")
    )


def add_sheet_options(parser: argparse.ArgumentParser, lang: str) -> None:
    """Add FILE or --example, the fact options and --exclude."""
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", type=Path, metavar="FILE", help=text(lang, "cli.file"))
    source.add_argument("--example", action="store_true", help=text(lang, "cli.example"))
    add_fact_options(parser, lang)
    parser.add_argument(
        "--exclude", action="append", default=[], metavar="RUN[:TAP]", help=text(lang, "cli.exclude")
    )


def pairs(option: str, items: list[str]) -> dict[str, str]:
    """Return the LABEL=VALUE arguments of a repeated option."""
    split = [item.partition("=") for item in items]
    for item, (label, _, value) in zip(items, split, strict=True):
        if not label.strip() or not value.strip():
            example = "D1=38.1 mm" if option == "--set" else "head=cm"
            raise refusal("cli.bad_pair", option=option, item=item, example=example)
    return {label.strip(): value.strip() for label, _, value in split}


def load(args: argparse.Namespace) -> tuple["Results", str]:
    """Read and reduce the sheet that the options name. Return the results and the language to use."""
    from labreduce._experiment.reduction import reduce
    from labreduce._intake import EXAMPLE, read
    from labreduce._locale import choose_language

    experiment = read(
        EXAMPLE if args.example else args.file,
        bench=args.bench,
        facts=pairs("--set", args.set),
        units=pairs("--unit", args.unit),
        exclude=args.exclude,
    )
    return reduce(experiment), choose_language(args.lang, experiment.language)


def tell_findings(results: "Results", lang: str) -> None:
    """Print how the sheet was understood, and the warnings, to standard error."""
    for note in results.experiment.notes:
        tell(text(lang, "cli.note", message=note))
    for code, message in results.digest():
        tell(text(lang, "cli.warning", code=code, message=message))
