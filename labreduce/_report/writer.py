"""What every part of a report writes with: its sentences, numbers, symbols, citations and figures."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from labreduce._experiment.chain import RunFlow
from labreduce._experiment.quantities import Quantity, show, sigma, value
from labreduce._experiment.results import Results
from labreduce._experiment.significance import Scatter
from labreduce._locale import text
from labreduce._locale.numbers import measured, number, power_of_ten
from labreduce._report.document import Block, Figure, Paragraph
from labreduce._report.evidence import Evidence
from labreduce._report.markup import NBSP, Markup, compose, phrase
from labreduce.figures._measured import flow_unit
from labreduce.figures._render import to_png, to_svg

DASH = "—"
PNG_DPI = 220

_CITATION = re.compile(r"(?<!\\)\[@([\w-]+)\]")
_MOST_NAMED = 8  # runs that a sentence lists by name
#: Each symbol, with a place for a pipe's number.
_SYMBOLS = {
    "diameter": "$D{sub}$",
    "length": "$L{sub}$",
    "velocity": "$V{sub}$",
    "reynolds": "$Re{sub}$",
    "head_loss_gradient": "$h′_L{sub}$",
    "friction_factor": "$f{sub}$",
    "relative_roughness": "$ε/D{sub}$",
    "k_plus": "$k^+{sub}$",
    "loss_coefficient": "$K_s$",
    "loss": "$h_L{sub}$",
    "pressure_drop": "$Δp{sub}$",
}


def paragraphs(*groups: Sequence[str]) -> list[Block]:
    """Return a paragraph for each group of sentences that is not empty."""
    return [Paragraph(compose(sentences)) for sentences in groups if any(sentences)]


class Writer:
    """`images` holds "svg", "png" or both: the forms in which figures are wanted."""

    def __init__(self, results: Results, lang: str, images: Collection[str]) -> None:
        self.results, self.experiment, self.lang, self.images = results, results.experiment, lang, images
        self.evidence = Evidence(results)
        self.pipes = self.evidence.pipes
        self.two = len(self.pipes) == 2
        self.flow_unit, self.flow_scale = flow_unit(results)
        self.cited: set[str] = set()

    def _phrase(self, key: str, values: dict[str, Any]) -> Markup:
        def cite(found: re.Match[str]) -> str:
            self.cited.add(found[1])
            return text(self.lang, f"references.{found[1]}.name")

        sentence = _CITATION.sub(cite, phrase(self.lang, key, **values))
        # With one pipe, "In the pipe, the flow is…" reads better as "The flow is…".
        needless = re.escape(text(self.lang, "report.words.in_only_pipe"))
        return Markup(re.sub(rf"^(\**){needless}(.)", lambda found: found[1] + found[2].upper(), sentence))

    def say(self, key: str, /, **values: Any) -> Markup:
        """Return a sentence that states the method or a result."""
        return self._phrase(f"report.{key}", values)

    def remark(self, key: str, /, **values: Any) -> Markup:
        """Return a sentence of the generated discussion."""
        return self._phrase(f"discussion.{key}", values)

    def paragraph(self, key: str, /, **values: Any) -> Paragraph:
        return Paragraph(self.say(key, **values))

    def lead(self, key: str, /, **values: Any) -> Paragraph:
        """Return a paragraph that stays on the page of what follows it."""
        return Paragraph(self.say(key, **values), "lead")

    def figure(self, label: str, caption: str, draw: Callable[..., Any], **options: Any) -> Figure:
        drawn = draw(self.results, lang=self.lang, **options) if self.images else None
        svg = to_svg(drawn) if drawn and "svg" in self.images else b""
        png = to_png(drawn, PNG_DPI) if drawn and "png" in self.images else b""
        return Figure(caption, svg=svg, png=png, label=label)

    def pipe(self, pipe: int) -> Markup:
        return self.say("words.pipe", number=pipe + 1) if self.two else self.say("words.only_pipe")

    def run_in(self, pipe: int) -> str:
        """Return the bold "Pipe 1." that opens a paragraph about one of two pipes."""
        return self.say("words.run_in", number=pipe + 1) if self.two else ""

    @property
    def singularity(self) -> Markup:
        return self.say(f"words.{self.experiment.singularity}")

    def symbol(self, name: str, pipe: int | None = None, unit: str = "") -> Markup:
        symbol = _SYMBOLS[name].format(sub=f"_{pipe + 1}" if self.two and pipe is not None else "")
        return Markup(f"{symbol} ({unit})" if unit else symbol)

    def source(self, source: str) -> Markup:
        """Return the name of a published loss coefficient, which is "given" where the student cited it."""
        if source != "given":
            return self.say(f"q6.sources.{source}")
        cited = self.experiment.literature_source
        return self.say("q6.sources.given", source=cited) if cited else self.say("q6.sources.unnamed")

    def runs(self, chosen: Sequence[RunFlow]) -> Markup:
        """Return "in run 3", "in runs 3 and 5" or "in every run"."""
        total = len(self.results.runs)
        if len(chosen) == total:
            return self.say("words.every_run", count=total)
        if len(chosen) > _MOST_NAMED:
            return self.say("words.many_runs", count=len(chosen), total=total)
        return self.say("words.in_runs", count=len(chosen), labels=[run.run.label for run in chosen])

    def number(self, quantity: Quantity, spec: str = "#.3g") -> str:
        return number(value(quantity), self.lang, spec)

    def percent(self, share: float) -> str:
        """Return a share with no more digits than it deserves."""
        return self.number(100 * share, ".0f" if abs(share) >= 0.0995 else "#.2g" if share else ".0f") + "%"

    def measure(self, quantity: Quantity | None, scale: float = 1.0) -> str:
        """Return "value ± u", which a line never breaks."""
        return show(quantity, self.lang, scale).replace(" ", NBSP)

    def estimate(self, centre: float, u: float) -> str:
        return measured(centre, u, self.lang).replace(" ", NBSP)

    def amount(self, quantity: Quantity, unit: str, scale: float = 1.0) -> str:
        """Return "(value ± u) unit"."""
        shown = self.measure(quantity, scale)
        return (f"({shown})" if "±" in shown and "(" not in shown else shown) + NBSP + unit

    def thousandths(self, quantity: Quantity) -> str:
        """Return "(value ± u)×10⁻³", as ε/D is written throughout."""
        if "×" in self.measure(quantity, 1e3):
            return self.measure(quantity)
        return self.amount(quantity, "×" + power_of_ten(-3), 1e3).replace(NBSP + "×", "×")

    def like(self, plain: float, model: Quantity, scale: float = 1.0) -> str:
        """Return a number to the decimal place of `model`'s uncertainty, but with two digits at least."""
        shown = measured(plain * scale, sigma(model) * scale, self.lang)
        if "×" in shown or 0 < abs(plain) < sigma(model):
            return self.number(plain * scale, "#.2g")
        return shown.partition(" ±")[0]

    def extent(self, quantities: Iterable[Quantity], shown: Callable[[float], str] | None = None) -> Markup:
        """Return "0.45 to 1.36", or one number where all read the same."""
        values = [value(quantity) for quantity in quantities]
        low, high = ((shown or self.number)(end) for end in (min(values), max(values)))
        return Markup(low) if low == high else self.say("words.range", low=low, high=high)

    def reynolds_extent(self, quantities: Iterable[Quantity]) -> Markup:
        return self.extent(quantities, lambda reynolds: self.number(reynolds, ".3g"))

    def test(self, scatter: Scatter) -> Markup:
        """Return a χ² test's figures, to stand in brackets."""
        p = f"<{NBSP}{self.number(0.001, '.3f')}"
        if scatter.p >= 0.001:
            p = f"={NBSP}{self.number(scatter.p, '.2f' if scatter.p >= 0.02 else '.3f')}"
        statistic = self.number(scatter.statistic, ".1f" if scatter.statistic < 100 else ".3g")
        return self.say("words.chi_square", statistic=statistic, count=scatter.dof, p=p)
