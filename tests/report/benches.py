"""Benches with a known truth, and a report's text, for the report's tests."""

from dataclasses import replace

import labreduce
from labreduce import physics
from labreduce._experiment.model import Experiment, Pipe, Run
from labreduce._report.content import build
from labreduce._report.document import Box, Bullets, Figure, Heading, Paragraph, Table, walk
from labreduce._report.markup import plain

HOSTILE = '=1+1 <b>x</b> #panic("p") $a_b_c$ *b* [#flow] [@moody] \\ ~ {0}'
EXPANSION = {"diameters": (0.0254, 0.0381)}
REYNOLDS = (1e4, 2e4, 4e4, 8e4, 1.6e5, 3.2e5)
LAMINAR = (400, 700, 1000, 1400, 1800)


def exact(**options):
    """Return a two-pipe bench whose readings are true, though they carry the usual uncertainties."""
    return labreduce.simulate(**{"seed": 1, "noise": 0, "rounded": False} | options)


def following(law, reynolds=REYNOLDS, diameter=0.02):
    """Return one pipe, 2 m long, whose friction factor is `law(Re)`, with Q and Δp read to 1%."""
    density, viscosity = physics.water_density(20), physics.water_viscosity(20)
    runs = []
    for n, number in enumerate(reynolds, 1):
        velocity = number * viscosity / (density * diameter)
        drop = float(law(number)) * 2 / diameter * density * velocity**2 / 2
        runs.append(Run(label=str(n), position=n, velocity=velocity, losses=(drop,)))
    pipe = Pipe(diameter=diameter, length=2.0, is_pressure=True)
    return Experiment(pipes=(pipe,), runs=tuple(runs), temperature=20.0)


def with_losses(coefficients, **options):
    """Return an exact bench whose runs each have their own K_s."""
    benches = [exact(loss_coefficient=k, **options) for k in coefficients]
    return replace(benches[0], runs=tuple(bench.runs[n] for n, bench in enumerate(benches)))


def shifted(experiment, taps, metres, runs=None):
    """Add to the readings of some taps, counted from 0, in some runs or in all."""

    def shift(run):
        return replace(run, readings=tuple(h + metres * (i in taps) for i, h in enumerate(run.readings)))

    return replace(
        experiment, runs=tuple(shift(r) if not runs or r.position in runs else r for r in experiment.runs)
    )


def document(experiment, lang="en", **options):
    return build(labreduce.reduce(experiment), lang, **options)


def texts(block):
    match block:
        case Heading() | Paragraph():
            return [block.text]
        case Bullets():
            return block.items
        case Box():
            return [block.title]
        case Figure():
            return [block.caption]
        case Table():
            cells = [cell for row in (block.header, *block.rows, *block.footer) for cell in row]
            return [block.caption, *cells, block.note]
    return []


def words(report, section=""):
    """Return the text of the whole report, or of the section whose title starts with `section`."""
    found, title = [], ""
    for block in walk(report.blocks):
        if isinstance(block, Heading) and block.level == 1:
            title = block.text
        if title.startswith(section):
            found += [plain(text, report.names) for text in texts(block)]
    return " ".join(found).replace("\xa0", " ")


def table(report, label):
    """Return a table's header and rows as plain text."""
    found = next(block for block in walk(report.blocks) if isinstance(block, Table) and block.label == label)
    rows = (found.header, *found.rows, *found.footer)
    return [[plain(cell, report.names).replace("\xa0", " ") for cell in row] for row in rows]
