"""The range of an axis, where its ticks go, and how they are written in each language."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator, MaxNLocator, NullFormatter

from labreduce._locale.numbers import number, power_of_ten

#: Ever sparser ticks within a decade.
_SUBDIVISIONS = (
    (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8),
    (1, 1.5, 2, 3, 4, 5, 6, 8),
    (1, 2, 3, 4, 6),
    (1, 2, 5),
    (1, 3),
    (1,),
)


@dataclass(frozen=True)
class Scale:
    """One axis. `ticks` is the most labels that it may have, and `names` labels 0, 1, 2… in their place."""

    label: str
    low: float
    high: float
    log: bool = False
    ticks: int = 8
    names: Sequence[str] = ()

    @classmethod
    def around(
        cls, label: str, values: Iterable[float], *, log: bool = False, margin: float = 0.06, ticks: int = 8
    ) -> "Scale":
        """Return a scale that holds all `values`, with a `margin` of their range to spare at each end."""
        places = [math.log10(x) if log else x for x in values]
        low, high = min(places), max(places)
        least = 0.1 if log else max(abs(low), abs(high)) * 1e-3 or 1.0
        spare = margin * max(high - low, least) + max(least - (high - low), 0) / 2
        low, high = low - spare, high + spare
        return cls(label, 10**low if log else low, 10**high if log else high, log, ticks)

    def apply(self, axis: Axis, lang: str) -> None:
        """Give `axis` this scale's ticks. They follow its limits, should these be changed later."""
        if self.names:
            axis.set_major_locator(MaxNLocator(2 * len(self.names), integer=True, min_n_ticks=1))
            axis.set_major_formatter(_Names(self.names))
            return
        axis.set_major_locator(_LogTicks(self.ticks) if self.log else _round_numbers(self.ticks))
        axis.set_major_formatter(_Numbers(lang, self.log))
        if self.log:
            axis.set_minor_locator(_LogTicks(self.ticks, minor=True))
            axis.set_minor_formatter(NullFormatter())


def _round_numbers(most: int) -> MaxNLocator:
    return MaxNLocator(most, steps=[1, 2, 5, 10])


def _multiples(low: float, high: float, steps: Iterable[float]) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    ticks = (step * 10.0**decade for decade in decades for step in steps)
    return [tick for tick in ticks if low * (1 - 1e-9) <= tick <= high * (1 + 1e-9)]


class _LogTicks(Locator):
    """Round numbers on a logarithmic axis, whether it spans a fraction of a decade or dozens."""

    def __init__(self, most: int, *, minor: bool = False) -> None:
        self.most, self.minor = most, minor

    def __call__(self) -> Any:
        assert self.axis is not None
        return self.tick_values(*sorted(self.axis.get_view_interval()))

    def tick_values(self, vmin: float, vmax: float) -> Any:
        decades = math.log10(vmax / vmin)
        if decades < 0.5:
            return [] if self.minor else _round_numbers(self.most - 1).tick_values(vmin, vmax)
        if self.minor:
            return _multiples(vmin, vmax, range(1, 10) if decades < 9 else (1,))
        for steps in _SUBDIVISIONS:
            if len(steps) * decades <= self.most:
                return _multiples(vmin, vmax, steps)
        return _multiples(vmin, vmax, (1,))[:: math.ceil(decades / self.most)]


class _Numbers(Formatter):
    def __init__(self, lang: str, log: bool) -> None:
        self.lang, self.log = lang, log

    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(x, self.lang)

    def _power(self, x: float) -> str:
        mantissa, exponent = f"{x:.5e}".split("e")
        power = power_of_ten(int(exponent))
        return "0" if not x else power if float(mantissa) == 1 else f"{self(float(mantissa))}×{power}"

    def format_ticks(self, values: Any) -> list[str]:
        largest = max(map(abs, values), default=1)
        ticks = [0.0 if not self.log and abs(x) < largest * 1e-9 else float(x) for x in values]
        smallest = min(filter(None, map(abs, ticks)), default=1)
        if largest >= (1e4 if self.log else 1e6) or smallest < 0.99e-4:
            return [self._power(x) for x in ticks]
        if self.log and largest > 3 * smallest:
            return [self(x) for x in ticks]
        places = next((n for n in range(12) if np.allclose(ticks, np.round(ticks, n), 1e-9, 0)), 12)
        return [number(x, self.lang, f".{places}f") for x in ticks]


class _Names(Formatter):
    def __init__(self, names: Sequence[str]) -> None:
        self.names = dict(enumerate(names))

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.names.get(round(x), "")


def visible_ticks(axis: Axis) -> tuple[list[float], list[str]]:
    """Return the major ticks within the limits of `axis`, and their labels."""
    low, high = sorted(axis.get_view_interval())
    ticks = list(axis.get_majorticklocs())
    labels = axis.get_major_formatter().format_ticks(ticks)
    slack = 1e-9 * (low if axis.get_scale() == "log" else high - low)
    kept = [i for i, tick in enumerate(ticks) if low - slack <= tick <= high * (1 + 1e-12) + slack]
    return [ticks[i] for i in kept], [labels[i] for i in kept]
