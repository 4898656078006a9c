"""A copy of a Moodle or Canvas export, with one column filled in and every other byte kept."""

import codecs
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from labreduce._files import encoding_of, read_bytes
from labreduce._grading.people import Directory, Person, delimiter_of, folded, people_in
from labreduce._locale import Message
from labreduce._units import parse_numeral
from labreduce.errors import refusal

_ITEM = re.compile(r".*\((?:\d+|real)\)|grade|nota", re.I)
_COMPUTED = re.compile(r".*\b(total|score|media)\b.*")
_OURS = re.compile(r".*\b(lab\w*|relatorio|report|perdas?|head loss|experi\w+)\b.*")
_POSSIBLE = re.compile(r"points possible|pontos possiveis")
_MAXIMUM = re.compile(r"maximum grade|nota maxima")


@dataclass
class Entry:
    """A submission's mark, and whom it is for."""

    id: str
    total: float | None
    people: Sequence[Person]


@dataclass
class Filled:
    data: bytes
    column: str
    count: int  #: of the students who got a mark
    notes: list[Message] = field(default_factory=list)


def _value(raw: str) -> str:
    return (raw[1:-1].replace('""', '"') if len(raw) > 1 and raw[0] == raw[-1] == '"' else raw).strip()


class Gradebook:
    """A CSV file as its raw fields, with their quotes, and each line's own ending."""

    def __init__(self, path: Path, column: str | None) -> None:
        data = read_bytes(path)
        self.mark = next(
            (m for m in (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) if data.startswith(m)),
            b"",
        )
        marked = {
            codecs.BOM_UTF8: "utf-8",
            codecs.BOM_UTF16_LE: "utf-16-le",
            codecs.BOM_UTF16_BE: "utf-16-be",
        }
        self.encoding = marked.get(self.mark) or encoding_of(data)
        self.errors = "surrogatepass" if "16" in self.encoding else "surrogateescape"
        self.lines: list[tuple[list[str], str]] = []
        with suppress(UnicodeError):
            self._split(data[len(self.mark) :].decode(self.encoding, self.errors))
        header, *rows = [[_value(raw) for raw in fields] for fields, _ in self.lines] or [[]]
        self.header, self.rows = header, [row + [""] * (len(header) - len(row)) for row in rows]
        people = None if data.startswith(b"PK") else people_in(header, self.rows)
        if people is None:
            raise refusal("grading.gradebook.not_csv", path=str(path))
        self.possible = next((row for row in self.rows if _POSSIBLE.fullmatch(folded(row[0]))), None)
        self.students = {r: p for r, p in enumerate(people) if p.shown and self.rows[r] is not self.possible}
        self.column = self._choose(column)

    def _split(self, content: str) -> None:
        self.delimiter = d = delimiter_of(content)
        fields: list[str] = []
        for found in re.finditer(rf'("(?:[^"]|"")*"|[^{d}\r\n]*)({d}|\r\n|\n|\r|\Z)', content):
            if found[0] or fields:
                fields.append(found[1])
            if found[2] != d and fields:
                self.lines.append((fields, found[2]))
                fields = []

    def _choose(self, wanted: str | None) -> int | None:
        """Return the column that was named, or else the one empty grade item that can be ours."""
        items = [
            c
            for c, title in enumerate(self.header)
            if _ITEM.fullmatch(title) and not _COMPUTED.fullmatch(folded(title))
        ]
        if wanted:
            titles = list(map(folded, self.header))
            found = [c for c, t in enumerate(titles) if t == folded(wanted)] or [
                c for c, t in enumerate(titles) if f" {folded(wanted)} " in f" {t} "
            ]
            if len(found) != 1:
                names = [f'"{self.header[c]}"' for c in found or items or range(len(titles))]
                raise refusal("grading.gradebook.no_column", place="--column", column=wanted, columns=names)
            return found[0]
        empty = [c for c in items if all(self.rows[r][c] in ("", "-") for r in self.students)]
        likely = [c for c in empty if _OURS.fullmatch(folded(self.header[c]))] or empty
        return likely[0] if len(likely) == 1 else None

    def _worth(self, row: int) -> float | None:
        """Return what the platform says that the item is worth."""
        maximum = next((c for c, title in enumerate(self.header) if _MAXIMUM.fullmatch(folded(title))), None)
        typed = (
            self.possible[self.column]
            if self.possible and self.column is not None
            else ""
            if maximum is None
            else self.rows[row][maximum]
        )
        return numeral.value if (numeral := parse_numeral(typed)) and numeral.value > 0 else None

    def _decimal_mark(self) -> str:
        marks = [
            found[1]
            for row in self.rows
            for cell in row
            if (found := re.fullmatch(r"\d+([.,])\d\d?\d?", cell))
        ]
        return max(".,", key=marks.count) if marks else "," if self.delimiter == ";" else "."

    def _written(self, marks: Mapping[int, float], out_of: float) -> bytes:
        column, decimal, lines = (
            len(self.header) if self.column is None else self.column,
            self._decimal_mark(),
            [],
        )
        for r, (fields, ending) in enumerate(self.lines, -1):
            mark = marks.get(
                r, out_of if self.column is None and r >= 0 and self.rows[r] is self.possible else None
            )
            new = (
                "labreduce"
                if r < 0 and self.column is None
                else None
                if mark is None
                else f"{mark:.2f}".replace(".", decimal)
            )
            if new is not None or (self.column is None and any(fields)):
                fields = fields + [""] * (column + 1 - len(fields))
                fields[column] = (
                    f'"{new}"'
                    if new and (self.delimiter in new or fields[column].startswith('"'))
                    else new or ""
                )
            lines.append(self.delimiter.join(fields) + ending)
        return self.mark + "".join(lines).encode(self.encoding, self.errors)

    def _claims(self, entries: Sequence[Entry], notes: list[Message]) -> dict[int, list[Entry]]:
        """Return the submissions that name each row's student, and note those who are in no one row."""
        rows, directory = list(self.students), Directory(list(self.students.values()))
        claims: dict[int, list[Entry]] = defaultdict(list)
        for entry in entries:
            if not entry.people:
                notes.append(Message("grading.gradebook.no_names", id=entry.id))
            for person in entry.people:
                found = [rows[n] for n in directory.find(person)]
                if len(found) != 1:
                    notes.append(
                        Message(
                            f"grading.gradebook.{'ambiguous' if found else 'not_found'}",
                            id=entry.id,
                            name=person.shown,
                        )
                    )
                elif entry not in claims[found[0]]:
                    claims[found[0]].append(entry)
        return claims

    def fill(self, entries: Sequence[Entry], out_of: float) -> Filled:
        """Give every member the group's mark. Whoever is in doubt is left as they were, and listed."""
        notes: list[Message] = []
        claims, marks, scales = self._claims(entries, notes), {}, set()
        for row, student in self.students.items():
            ids, totals = [entry.id for entry in claims[row]], {entry.total for entry in claims[row]}
            if len(totals) == 1 and (total := totals.pop()) is not None:
                worth = self._worth(row) or out_of
                marks[row] = total * worth / out_of if out_of else total
                scales |= {worth} - {out_of}
            else:
                key = "no_submission" if not ids else "no_mark" if not totals else "two_marks"
                notes.append(Message(f"grading.gradebook.{key}", name=student.shown, ids=ids))
        notes += [Message("grading.gradebook.scaled", ours=out_of, theirs=worth) for worth in sorted(scales)]
        if self.column is None:
            notes.append(Message("grading.gradebook.new_column"))
        title = "labreduce" if self.column is None else self.header[self.column]
        return Filled(self._written(marks, out_of), title, len(marks), notes)
