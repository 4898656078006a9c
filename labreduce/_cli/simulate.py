"""`labreduce simulate`: write the sheets of a simulated bench, and tell the instructor its truth."""

import argparse
import random
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from labreduce._cli.terminal import print_table, tell
from labreduce._files import write_files
from labreduce._locale import Message, choose_language, text
from labreduce._locale.numbers import number
from labreduce._units import find_unit, parse_numeral
from labreduce.errors import InputError, Problem, refusal

if TYPE_CHECKING:
    from labreduce._experiment.model import Experiment

MAX_GROUPS = 1000
_MOST_TAPS = 16

#: The options that take numbers, named as in `labreduce.simulate`: dimension, usual unit, and how many.
_MEASURES = {
    "diameters": ("length", "mm", None),
    "positions": ("length", "m", None),
    "singularity_position": ("length", "m", 1),
    "roughness": ("length", "mm", None),
    "loss_coefficient": ("ratio", "", 1),
    "temperature": ("temperature", "°C", 1),
    "flow_range": ("flow_rate", "L/s", 2),
    "collected_mass": ("mass", "kg", 1),
    "noise": ("ratio", "", 1),
    "vary": ("ratio", "%", 1),
}
_INSTRUMENTS = {
    "mass": ("mass", "kg"),
    "time": ("time", "s"),
    "head": ("length", "mm"),
    "diameter": ("length", "mm"),
    "position": ("length", "mm"),
    "temperature": ("temperature", "°C"),
}


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")


def configure(parser: argparse.ArgumentParser, lang: str) -> None:
    def add(name: str, *aliases: str, **how: Any) -> None:
        parser.add_argument(*aliases, _option(name), help=text(lang, f"simulate.options.{name}"), **how)

    parser.epilog = text(lang, "simulate.epilog")
    add("output", "-o", type=Path, required=True, metavar="FILE")
    add("seed", type=int, metavar="N")
    add("groups", type=int, metavar="N")
    add("bench", type=Path, metavar="FILE")
    add("runs", type=int, metavar="N")
    for name in _MEASURES:
        add(name, nargs="+", metavar="VALUE")
    add("uncertainty", action="append", default=[], metavar="INSTRUMENT=VALUE")
    add("no_commentary", action="store_true")
    add("force", action="store_true")


def _measures(option: str, words: Sequence[str], dimension: str, usual: str) -> list[tuple[float, float]]:
    """Return each number in SI, with the offset of its unit. A unit serves the bare numbers before it."""
    found: list[tuple[float, float]] = []
    bare: list[float] = []
    for word in (word for several in words for word in several.split()):
        numeral = parse_numeral(word)
        if numeral:
            bare.append(numeral.value)
        if typed := numeral.unit if numeral else word:
            unit = find_unit(typed, dimension)
            if not unit or not bare:
                raise refusal("simulate.bad_value", place=option, word=word, example=f"1.5 {usual}".strip())
            found += [(unit.to_si(value), unit.offset) for value in bare]
            bare = []
    if not (found or bare):
        raise refusal("simulate.how_many", place=option, count=1)
    if any(bare) and usual not in ("", "°C"):
        raise refusal("simulate.no_unit", place=option, unit=usual)
    return found + [(value, 0.0) for value in bare]


def _settings(args: argparse.Namespace) -> dict[str, Any]:
    """Return what the options change in the arguments of `labreduce.simulate`, and "vary"."""
    settings: dict[str, Any] = {} if args.runs is None else {"runs": args.runs}
    problems: list[Problem] = []
    for name, (dimension, usual, count) in _MEASURES.items():
        try:
            if words := getattr(args, name):
                values = [value for value, _ in _measures(_option(name), words, dimension, usual)]
                if count not in (None, len(values)):
                    raise refusal("simulate.how_many", place=_option(name), count=count)
                single = count == 1 or (name == "roughness" and len(values) == 1)
                settings[name] = values[0] if single else sorted(values) if count else values
        except InputError as error:
            problems += error.problems
    for item in args.uncertainty:
        name, _, typed = (part.strip() for part in item.partition("="))
        try:
            if name not in _INSTRUMENTS or not typed:
                raise refusal(
                    "simulate.bad_instrument", place="--uncertainty", item=item, names=[*_INSTRUMENTS]
                )
            (value, offset), *more = _measures("--uncertainty", [typed], *_INSTRUMENTS[name])
            if more:
                raise refusal("simulate.how_many", place="--uncertainty", count=1)
            settings.setdefault("uncertainties", {})[name] = value - offset
        except InputError as error:
            problems += error.problems
    for name, holds, rule in (
        ("groups", args.groups is None or 1 <= args.groups <= MAX_GROUPS, f"≥ 1, ≤ {MAX_GROUPS}"),
        ("vary", 0 <= settings.get("vary", 0) < 1, "≥ 0%, < 100%"),
    ):
        if not holds:
            problems.append(Problem(Message("common.out_of_domain", name=_option(name), rule=rule)))
    if problems:
        raise InputError(problems)
    return settings


def _read_bench(path: Path) -> "Experiment":
    """Return a bench file's facts, read under stand-in runs with as many taps as it has positions for."""
    from labreduce._intake import read_grids
    from labreduce._intake.given import read_bench
    from labreduce._intake.grid import Grid

    bench, errors = read_bench(path), {}
    for taps in range(_MOST_TAPS, 1, -1):
        rows: list[list[Any]] = [["ρ (kg/m³)", 998.0], ["μ (Pa·s)", 0.001], []]
        rows.append(["Run", "Q (L/s)", *(f"h{n + 1} (mm)" for n in range(taps))])
        rows += [[run, 1.0, *[500.0] * taps] for run in (1, 2)]
        try:
            return read_grids([Grid.from_rows("", rows)], source=path.name, bench=bench)
        except InputError as error:
            errors[taps] = error
    raise min(errors.values(), key=lambda error: len(error.problems))


def _bench_settings(bench: "Experiment") -> dict[str, Any]:
    stated = {n: u.value for n, u in bench.uncertainties.items() if n in _INSTRUMENTS and not u.relative}
    settings = {
        "diameters": [pipe.diameter for pipe in bench.pipes],
        "positions": [tap.position for tap in bench.taps],
        "singularity_position": bench.singularity_position,
        "temperature": bench.temperature,
        "uncertainties": stated,
    }
    return {name: value for name, value in settings.items() if value is not None}


def _targets(args: argparse.Namespace) -> dict[Path, str]:
    """Return each file to write, with its group's name."""
    path: Path = args.output
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise refusal("simulate.bad_extension", path=str(path))
    targets = {path: ""}
    if args.groups:
        names = [str(n).zfill(max(2, len(str(args.groups)))) for n in range(1, args.groups + 1)]
        targets = {path.with_stem(f"{path.stem}-{name}"): name for name in names}
    if not args.force and (taken := [target for target in targets if target.exists()]):
        raise InputError(Problem(Message("common.exists", path=str(target))) for target in taken)
    return targets


def _truth(settings: dict[str, Any], seed: int, group: str) -> dict[str, Any]:
    """Return every argument of one group's simulation, with ε for each pipe and K_s spelled out."""
    from labreduce._experiment.simulation import simulate
    from labreduce.physics import literature_loss_coefficients

    truth: dict[str, Any] = dict(simulate.__kwdefaults__ or {}) | settings | {"seed": seed, "group": group}
    vary, draws = truth.pop("vary", 0.0), random.Random(seed)
    diameters, walls, k = truth["diameters"], truth["roughness"], truth["loss_coefficient"]

    def varied(value: float) -> float:
        return float(f"{value * draws.uniform(1 - vary, 1 + vary):.3g}") if vary else value

    truth["roughness"] = [varied(e) for e in (walls if isinstance(walls, list) else [walls] * len(diameters))]
    if k is not None and len(diameters) == 1:
        raise refusal("simulate.no_singularity", place="--loss-coefficient")
    if k is None and len(diameters) == 2:
        published = literature_loss_coefficients(*diameters)
        k = published.get("borda-carnot") or published["idelchik"]
    return truth | {"loss_coefficient": k and varied(k)}


def _as_option(problem: Problem) -> Problem:
    """Name the option where `labreduce.simulate` names its own argument."""
    if problem.message.key != "common.out_of_domain":
        return problem
    name, rule = problem.message.values["name"], problem.message.values["rule"]
    names = {"uncertainties": "uncertainty", "celsius": "temperature", "diameter": "diameters"}
    rule = rule.replace("singularity_position", "--singularity-position")
    return Problem(Message(problem.message.key, name=_option(names.get(name, name)), rule=rule))


def _print_truth(truths: dict[Path, dict[str, Any]], lang: str) -> None:
    rows = []
    for path, truth in truths.items():
        pipes = list(zip(truth["roughness"], truth["diameters"], strict=True))
        numbers: dict[str, float] = {}
        for n, (e, diameter) in enumerate(pipes, 1):
            suffix = str(n) * (len(pipes) > 1)
            numbers |= {f"D{suffix} (mm)": diameter * 1e3, f"ε{suffix} (mm)": e * 1e3}
            numbers[f"ε/D {suffix}".strip()] = e / diameter
        numbers |= {"Ks": truth["loss_coefficient"]} if len(pipes) > 1 else {}
        rows.append([str(path), str(truth["seed"]), *(number(x, lang, ".4g") for x in numbers.values())])
    header = [text(lang, "simulate.file"), text(lang, "simulate.seed"), *numbers]
    print_table(text(lang, "simulate.truth", count=len(rows)), header, rows)


def _sheet(experiment: "Experiment", path: Path, lang: str) -> bytes:
    """Return the file, once it is known to read back, and tell what warnings its group will get."""
    from labreduce._experiment.reduction import reduce
    from labreduce._intake import read_grids
    from labreduce._intake.formats import load_grids
    from labreduce._workbook import data_csv, data_sheet

    data = (data_csv if path.suffix.lower() == ".csv" else data_sheet)(experiment, lang)
    try:
        results = reduce(read_grids(load_grids(data, path.name)))
    except InputError as error:
        raise refusal("simulate.unusable", path=str(path), problem=error.problems[0].message) from None
    if codes := sorted({finding.code for finding in results.warnings}):
        tell(text(lang, "simulate.warns", path=str(path), codes=codes))
    return data


def run(args: argparse.Namespace) -> None:
    from labreduce._experiment.simulation import simulate

    lang = choose_language(args.lang)
    settings, targets = _settings(args), _targets(args)
    commentary = not args.no_commentary
    if args.bench:
        bench = _read_bench(args.bench)
        shared = _bench_settings(bench)
        settings = (
            shared | settings | {"uncertainties": shared["uncertainties"] | settings.get("uncertainties", {})}
        )
        commentary &= bench.commentary
    first = random.randrange(1_000_000) if args.seed is None else args.seed
    try:
        truths = {path: _truth(settings, seed, targets[path]) for seed, path in enumerate(targets, first)}
        experiments = {path: simulate(**truth) for path, truth in truths.items()}
    except InputError as error:
        raise InputError(map(_as_option, error.problems)) from None
    write_files({p: _sheet(replace(e, commentary=commentary), p, lang) for p, e in experiments.items()})
    _print_truth(truths, lang)
