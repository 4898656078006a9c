"""The figures' one typeface, with each string laid out once per process."""

from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextToPath

#: It ships with matplotlib, so a figure is the same on every computer.
FONT_FILE = str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))
EM = 100  #: the size at which glyphs are laid out

_COMMANDS = {int(Outline.MOVETO): "M", int(Outline.LINETO): "L", int(Outline.CURVE3): "Q"}
_layout = TextToPath()
_glyphs: dict[str, tuple[object, object]] = {}


@cache
def font(size: float) -> FontProperties:
    return FontProperties(fname=FONT_FILE, size=size)


@lru_cache(maxsize=4096)
def _extent(words: str) -> tuple[float, float, float]:
    return _layout.get_text_width_height_descent(words, font(EM), ismath=False)


def extent(words: str, size: float) -> tuple[float, float, float]:
    """Return the width, height and descent of one line, in the unit of `size`."""
    width, height, descent = _extent(words)
    return width * size / EM, height * size / EM, descent * size / EM


@lru_cache(maxsize=4096)
def glyphs(words: str) -> tuple[tuple[str, float], ...]:
    """Return the name of each glyph of one line and its place along it, at size `EM`."""
    face = get_font(FONT_FILE)
    face.set_size(EM, 72)
    placed = _layout.get_glyphs_with_font(face, words, glyph_map=_glyphs)[0]  # type: ignore[arg-type]
    return tuple((name, x) for name, x, _, _ in placed if len(_glyphs[name][1]))  # type: ignore[arg-type]


@cache
def outline(glyph: str) -> str:
    """Return a glyph as SVG path data, at size `EM`."""
    return "".join(
        _COMMANDS[code] + " ".join(f"{x:.1f}" for x in points) if code in _COMMANDS else "z"
        for points, code in Outline(*_glyphs[glyph]).iter_segments(simplify=False)  # type: ignore[arg-type]
    )


def legible(words: str, limit: int) -> str:
    """Return a user's text as one line of at most `limit` characters that the typeface has."""
    words = " ".join(words.split())
    words = words if len(words) <= limit else words[: limit - 1].rstrip() + "…"
    face = get_font(FONT_FILE)
    return "".join(c if c.isprintable() and face.get_char_index(ord(c)) else "□" for c in words)
