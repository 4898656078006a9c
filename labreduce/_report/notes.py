"""A student's own text, sorted by the section that it belongs under."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from labreduce._files import decode, read_bytes
from labreduce._locale import LANGUAGES, Message, catalogue, text
from labreduce._report.document import Block, Bullets, Heading, Paragraph
from labreduce.errors import InputError, Problem, refusal

_QUESTIONS = {"2": "2c"} | {name: name for name in ("1", "2a", "2b", "2c", "3", "4", "5", "6")}
_BULLET = re.compile(r"[-*•]\s+")


@cache
def _words() -> dict[str, str]:
    lists = (pair for lang in LANGUAGES for pair in catalogue(lang, "output")["headings"].items())
    return {word: section for section, words in lists for word in words.split()}


def _heading(line: str) -> str | None:
    """Return the section or the question's number that a line names, if the line is such a heading."""
    folded = "".join(
        c for c in unicodedata.normalize("NFKD", line.casefold()) if not unicodedata.combining(c)
    )
    marked, folded = line.startswith("#"), folded.strip("#*[] \t")
    question = "|".join(word for word, section in _words().items() if section == "question")
    if found := re.fullmatch(
        rf"({question})?\s*(\d{{1,2}})(?:[\s.(]*([a-d])\b)?[.):]*(\s*[-–—:].*|\s.*)?", folded
    ):
        titled = found[1] and (found[4] or "").strip()[:1] in "-–—" and len(line) < 80
        return found[2] + (found[3] or "") if marked or titled or not found[4] else None
    words = re.findall(r"\w+", folded)
    named = [_words()[word] for word in words[:3] if _words().get(word, "question") != "question"]
    return named[0] if named and len(words) <= (3 if marked else 1) else None


def _blocks(lines: Sequence[str]) -> list[Block]:
    blocks: list[Block] = []
    before = ""
    for line in lines:
        last = blocks[-1] if blocks else None
        if line.startswith("#") and line.lstrip("#").startswith(" "):
            blocks.append(Heading(line.strip("# "), 2))
        elif bullet := _BULLET.match(line):
            items = blocks.pop().items if isinstance(last, Bullets) else []  # type: ignore[union-attr]
            blocks.append(Bullets([*items, line[bullet.end() :]]))
        elif line and before and isinstance(last, Paragraph) and not re.match(r"\d+[.)]\s", line):
            blocks[-1] = Paragraph(f"{last.text} {line}")
        elif line:
            blocks.append(Paragraph(line))
        before = line
    return blocks


def read_notes(path: Path, lang: str) -> dict[str, list[Block]]:
    """Return the text under each heading of a file. What comes before the first goes in the introduction."""
    data = read_bytes(path)
    content = decode(data)
    if "\0" in content or data.startswith((b"PK\3\4", b"%PDF", b"{\\rtf")):
        raise refusal("output.notes_not_text", path=str(path))
    sections: dict[str, list[str]] = {"introduction": []}
    current, problems, headed = "introduction", [], False
    for number, line in enumerate(map(str.strip, content.splitlines()), 1):
        name = _heading(line)
        if name and name[0].isdigit() and name not in _QUESTIONS:
            if line.startswith("#") or line[0].isalpha():
                place = text(lang, "output.line", number=number)
                problems.append(Problem(Message("output.notes_bad_question", name=name), place))
            name = None
        if name:
            current, headed, line = _QUESTIONS.get(name, name), True, ""
        sections.setdefault(current, []).append(line)
    if problems:
        raise InputError(problems, path.name, lang)
    if content.strip() and not headed:
        raise refusal("output.notes_no_heading", path=str(path))
    return {name: _blocks(lines) for name, lines in sections.items()}
