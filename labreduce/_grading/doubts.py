"""Second looks at a judged submission: an answer is called missing or wrong only if we read it well."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from labreduce._experiment.model import Experiment
from labreduce._grading import spans
from labreduce._grading.checks import Answer
from labreduce._grading.given import Given, Key, digits
from labreduce._grading.matching import STATISTICS, Matcher, name_of
from labreduce._grading.reading import File
from labreduce._intake.answers import ideas_in, numbers_in
from labreduce._intake.search.entries import Entry, classify
from labreduce._units import Numeral

_NEAR = 0.03  # a column this close to what was expected is not there by chance
_SAME = 0.004
_SHORT_LINE = 50
_ROUGHNESS = re.compile(r"rug|rough|[εϵek]\s*/\s*D", re.I)
_MOST_UNEXPLAINED = 0.5
_FROM_READINGS = ("flow_rate", "velocity", "head_loss_gradient")


def _sentences_on(quantity: str, files: Sequence[File]) -> Iterator[list[Entry]]:
    """Yield the numbers of each paragraph that speaks of the mean or the deviation of ε/D."""
    idea = "mean" if quantity == "roughness_mean" else "deviation"
    for file in files:
        is_on_roughness = False
        for paragraph in file.contents.paragraphs:
            # Short lines, such as "Mean: 0.004", go on with the subject of the paragraph over them.
            goes_on = is_on_roughness and len(paragraph) < _SHORT_LINE
            if is_on_roughness := goes_on or bool(_ROUGHNESS.search(paragraph)):
                ideas = ideas_in(paragraph)
                if idea in ideas or ("±" in paragraph and "mean" in ideas):
                    yield numbers_in(
                        re.sub(r"(?i)(tabela|table|figur\w+|equa\w+)\s*[\d.]+", "", paragraph), file.path
                    )


def _of_own(key: Key, given: Mapping[Key, Given]) -> list[float]:
    """Return the mean of the ε/D that the group printed, or their deviation over n - 1 and over n."""
    values = [g.value for k, g in given.items() if (k.quantity, k.pipe) == ("relative_roughness", key.pipe)]
    if len(values) < 2:
        return []
    points = [(value, value) for value in values]
    if key.quantity == "roughness_mean":
        return [spans.mean_of(points)[0]]
    deviation = spans.deviation_of(points)[0]
    return [deviation, deviation * math.sqrt(1 - 1 / len(values))]


def told_statistics(
    answers: Sequence[Answer], given: Mapping[Key, Given], files: Sequence[File], matcher: Matcher
) -> dict[Key, Given]:
    """Return the missing means and deviations of ε/D that are in running text, or after a ±."""
    found = {}
    for answer in (a for a in answers if a.verdict == "missing" and a.key.quantity in STATISTICS):
        entries = [entry for numbers in _sentences_on(answer.key.quantity, files) for entry in numbers]
        offers = [
            Given(e.numeral.value, e.numeral.step, place=e.place, typed=e.text) for e in entries if e.numeral
        ]
        mean = given.get(answer.key._replace(quantity="roughness_mean"))
        if mean and (numeral := classify(mean.typed, "").numeral) and numeral.u and numeral.value:
            size = mean.value / numeral.value
            offers.append(Given(numeral.u * size, numeral.step * size, place=mean.place, typed=mean.typed))
        targets = [value for value in (answer.follows, answer.expected, *_of_own(answer.key, given)) if value]
        fitting = [
            (abs(o.value / t - 1), o)
            for o in offers
            for t in targets
            if spans.meets(o.rounded, spans.around((t, t), _NEAR / 2))
        ]
        if fitting:
            found[answer.key] = min(fitting, key=lambda fit: fit[0])[1]
        elif any(0 < abs(offer.value) < 0.1 for offer in offers):
            matcher.doubt("unplaced", quantity=name_of(answer.key.quantity), place=offers[0].place)
    return found


def _spare_numbers(files: Sequence[File], taken: set[str]) -> list[list[Entry]]:
    """Return the numbers that were taken for nothing: by column, by row and by paragraph."""
    lines: dict[tuple[object, ...], list[Entry]] = defaultdict(list)
    for file in files:
        for grid in file.contents.grids:
            for (r, c), value in sorted(grid.cells.items()):
                entry = classify(value, (grid, r, c))
                if entry.place not in taken:
                    entries = [entry] if entry.numeral else numbers_in(entry.text, entry.place)
                    lines[id(grid), "row", r] += entries
                    lines[id(grid), "column", c] += entries
        lines[id(file),] = [
            entry for text in file.contents.paragraphs for entry in numbers_in(text, file.path)
        ]
    return list(lines.values())


def _is_like(numeral: Numeral | None, answer: Answer, tolerance: float) -> bool:
    """Say whether a number is the one expected, in some unit."""
    for target in filter(None, (answer.expected, answer.follows)):
        if numeral and numeral.value and digits(numeral.value, numeral.step) > 1 and math.isfinite(target):
            ratio = abs(numeral.value / target)
            power = 10.0 ** round(math.log10(ratio)) if tolerance == _NEAR else 1e3 if ratio > 30 else 1.0
            if abs(ratio / power - 1) <= tolerance + min(numeral.step / abs(numeral.value) / 2, _SAME):
                return True
    return False


def _lookalike(missing: Sequence[Answer], lines: Sequence[list[Entry]]) -> str | None:
    """Return the place of numbers that look like these missing answers, under a label that we do not know."""
    enough = math.ceil(0.8 * len(missing))
    for line in lines if len(missing) > 2 else ():
        for start in range(len(line) - enough + 1):
            if (
                sum(
                    _is_like(entry.numeral, a, _NEAR) for entry, a in zip(line[start:], missing, strict=False)
                )
                >= enough
            ):
                return line[start].place
    spare = [entry for line in lines for entry in line]
    twins = [next((entry for entry in spare if _is_like(entry.numeral, a, _SAME)), None) for a in missing]
    found = [entry for entry in twins if entry]
    return found[0].place if len(set(found)) >= enough else None


def _under_a_roughness(files: Sequence[File], taken: set[str]) -> str | None:
    """Return the place of a header that speaks of ε/D, over numbers that were taken for nothing.

    They cannot be told by their size, since near zero an ε/D hangs on the last digit of f.
    """
    for grid in (grid for file in files for grid in file.contents.grids):
        for (r, c), text in grid.cells.items():
            if isinstance(text, str) and len(text) < _SHORT_LINE and _ROUGHNESS.search(text):
                for down, right in ((1, 0), (0, 1)):
                    places = [(r + k * down, c + k * right) for k in (1, 2, 3)]
                    entries = [classify(grid.cells.get(place, ""), (grid, *place)) for place in places]
                    if all(entry.numeral and entry.place not in taken for entry in entries):
                        return entries[0].place
    return None


def doubt_missing(
    answers: Sequence[Answer], files: Sequence[File], matcher: Matcher, lost: Sequence[str]
) -> None:
    """Raise a doubt where missing answers may be in a picture, a `lost` file or under another label."""
    columns = defaultdict(list)
    for answer in (answer for answer in answers if answer.verdict == "missing"):
        columns[answer.key.quantity, answer.key.pipe].append(answer)
    if not columns:
        return
    # An answer that is wrong for no known reason may be a missing one, taken for the other pipe's.
    suspect = {a.given.place for a in answers if a.given and a.verdict == "wrong" and not a.mistake}
    lines = _spare_numbers(files, (matcher.used - suspect) | matcher.inputs)
    places = {
        quantity: place
        for (quantity, _), missing in reversed(columns.items())
        if (place := _lookalike(missing, lines))
    }
    lacks_roughness = any(q == "relative_roughness" and len(lack) > 2 for (q, _), lack in columns.items())
    if lacks_roughness and (place := _under_a_roughness(files, matcher.used)):
        places.setdefault("relative_roughness", place)
    for quantity, place in reversed(places.items()):
        matcher.doubt("unplaced", quantity=name_of(quantity), place=place)
    answered = {(answer.key.quantity, answer.key.pipe) for answer in answers if answer.given}
    absent = list(dict.fromkeys(quantity for quantity, pipe in columns if (quantity, pipe) not in answered))
    # A column that has its header and no numbers was left blank, and is not in a picture.
    unheaded = [q for q in absent if ("relative_roughness" if q in STATISTICS else q) not in matcher.headed]
    for quantities, hiding in ((absent, lost), (unheaded, [f.path for f in files if f.contents.pictures])):
        if quantities and hiding:
            matcher.doubt("in_picture", quantities=list(map(name_of, quantities)), files=list(hiding))


def doubt_wrong(answers: Sequence[Answer], experiment: Experiment, matcher: Matcher) -> None:
    """Raise a doubt where a misreading of ours would explain wrong answers as well as a mistake would."""
    given = [answer for answer in answers if answer.given]
    wrong = [answer for answer in given if answer.verdict == "wrong"]
    if sum(not answer.mistake for answer in wrong) > _MOST_UNEXPLAINED * len(given):
        matcher.doubt("mostly_unexplained")
    for answer in wrong:
        if answer.key in matcher.guessed and answer.given and not answer.mistake:
            matcher.doubt("label_guessed", quantity=name_of(answer.key.quantity))
    first = [
        a
        for a in wrong
        if a.key.quantity in _FROM_READINGS and a.mistake in (None, "unit-slip", "radius-for-diameter")
    ]
    guesses = [
        f.message
        for f in experiment.warnings
        if f.code in ("unit-assumed", "label-guessed", "values-disagree")
    ]
    if guesses and len(first) >= len(experiment.runs):
        matcher.doubt("reading_guessed", guess=guesses[0])
