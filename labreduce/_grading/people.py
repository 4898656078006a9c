"""Telling which row of a list of students is a group's member, and the roster of who is in which group."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from labreduce._files import decode, read_bytes
from labreduce._grading.collect import Submission
from labreduce._locale.spelling import unaccented
from labreduce.errors import refusal

_PARTICLES = {"de", "da", "do", "das", "dos", "e"}
_ID_WORDS = {"n", "no", "nusp", "usp", "ra", "id", "matricula", "numero"}
_EMAIL = re.compile(r"[\w.+-]+@[\w.-]+\w")
_MOODLE_GROUP = re.compile(r"((?:grupo|group|equipe|team)\b[ -]?[^-]*)-?(.*)", re.I)
_GROUP_HEADER = re.compile(r"(grupo|group|equipe|team|submission|entrega)s?( \w+)?|nome do grupo")
_NAME_HEADER = re.compile(
    r"(primeiro |ultimo |first |last |full |given |family |student )?(name|nome)( completo| do alun[oa])?"
    r"|sobrenome|surname|apelido|student|alun[oa]s?|estudante|integrantes?|members?"
)
_ID_HEADER = re.compile(r".*(\bid\b|ident|mail|usp|matric|\bra\b|login|usuario|username|numero|number).*")


def folded(text: str) -> str:
    """Return the words of `text` in lower case, without accents or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", unaccented(text)))


def delimiter_of(text: str) -> str:
    return max(",;\t", key=re.sub(r'"[^"]*"', "", text.lstrip().partition("\n")[0]).count)


@dataclass(frozen=True)
class Person:
    """A student as a submission, a roster or a gradebook knows them."""

    shown: str
    words: tuple[str, ...]  #: of the name
    ids: frozenset[str]  #: numbers as text, e-mail addresses and logins

    @classmethod
    def of(cls, name: str, ids: Iterable[str] = ()) -> "Person":
        """Take apart a name that may have a number or an address with it, as "Ana Silva (0012345)"."""
        words = folded(_EMAIL.sub(" ", name)).split()
        numbers = [word for word in words if re.search(r"\d{3}", word)]
        known = {key.strip().casefold() for key in (*ids, *numbers, *_EMAIL.findall(name)) if key.strip()}
        kept = [
            word for word in words if word not in (*numbers, *_PARTICLES, *(_ID_WORDS if numbers else ()))
        ]
        return cls(name or ", ".join(sorted(known)), tuple(kept), frozenset(known))


def people_in(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Person] | None:
    """Return the student in each row, or None if no column holds names or identifiers."""
    names = [c for c, title in enumerate(header) if _NAME_HEADER.fullmatch(folded(title))]
    ids = [
        c
        for c, title in enumerate(header)
        if c not in names and _ID_HEADER.fullmatch(folded(title)) and "(" not in title
    ]
    if not names and not ids:
        return None
    cells = [[*row, *[""] * len(header)] for row in rows]
    # Moodle's grading worksheet says "Participant 123".
    keys = ([re.sub(r"(?i)^participante? ?(?=\d)", "moodle:", row[c]) for c in ids] for row in cells)
    return [
        Person.of(" ".join(row[c] for c in names).strip(), own) for row, own in zip(cells, keys, strict=True)
    ]


class Directory:
    """Finds a person in a list. Where several would fit, it finds them all, and the caller takes none."""

    def __init__(self, people: Sequence[Person]) -> None:
        self.people = people
        self.by_id: dict[str, set[int]] = defaultdict(set)
        self.by_word: dict[str, set[int]] = defaultdict(set)
        for n, person in enumerate(people):
            for key in person.ids:
                self.by_id[key].add(n)
            for word in person.words:
                self.by_word[word].add(n)

    def find(self, person: Person) -> set[int]:
        if found := set().union(*(self.by_id.get(key, ()) for key in person.ids)):
            return found
        words = set(person.words)
        near = set().union(*(self.by_word.get(word, ()) for word in words))
        same = {n for n in near if set(self.people[n].words) == words}
        if same or len(words) < 2:
            return same
        return {n for n in near if _abbreviates(person.words, self.people[n].words)}


def _abbreviates(short: Sequence[str], full: Sequence[str]) -> bool:
    """Say whether `short` has two words of `full`, and nothing else but its other words or their initials."""
    spelled = [word for word in short if len(word) > 1]
    initials = {word[0] for word in full if word not in spelled}
    return len(spelled) > 1 and set(spelled) <= set(full) and set(short) - set(spelled) <= initials


def group_key(name: str) -> str:
    """Return the same for "Grupo 1", "grupo-01" and "1"."""
    words = re.sub(r"^(?:grupo|group|equipe|team|g) ?(?=\d|\w$)", "", folded(name))
    return re.sub(r"(?<!\d)0+(?=\d)", "", words)


def _sender(submission: Submission) -> tuple[str, list[Person]]:
    """Return the group and the student that the platform names. Moodle has either, or both."""
    if submission.platform == "canvas":
        return submission.sender, [Person(submission.sender, (), frozenset([submission.sender_id]))]
    found = _MOODLE_GROUP.fullmatch(submission.sender)
    group, name = (found[1], found[2]) if found else ("", submission.sender)
    return group, [Person.of(name, [f"moodle:{submission.sender_id}"])] if name else []


class Roster:
    """Each group's students, by `group_key`."""

    def __init__(self, groups: Mapping[str, list[Person]]) -> None:
        self.groups = groups
        self.keys = [key for key, group in groups.items() for _ in group]
        self.everyone = Directory([person for group in groups.values() for person in group])

    def members(self, submission: Submission, group: str, names: Sequence[str]) -> list[Person]:
        """Return whom a mark is for: the roster's group, or else the named members and the sender."""
        sent_by, sender = _sender(submission)
        named = [*map(Person.of, names), *sender]
        titles = [group_key(title) for title in (submission.id, sent_by, submission.id.rpartition("/")[2])]
        homes = {
            self.keys[n] for person in named if len(found := self.everyone.find(person)) == 1 for n in found
        }
        key = next(
            (k for k in (*titles, *(homes if len(homes) == 1 else ()), group_key(group)) if k in self.groups),
            None,
        )
        return named if key is None else self.groups[key]


def read_roster(path: Path) -> Roster:
    """Return each group's students, from a CSV with a column for the group and others for names or IDs."""
    content = decode(read_bytes(path))
    try:
        rows = [
            row
            for row in csv.reader(io.StringIO(content, newline=""), delimiter=delimiter_of(content))
            if any(row)
        ]
    except csv.Error:
        rows = []
    header, *rows = rows or [[]]
    column = next((c for c, title in enumerate(header) if _GROUP_HEADER.fullmatch(folded(title))), None)
    people = people_in([title if c != column else "" for c, title in enumerate(header)], rows)
    if column is None or people is None:
        raise refusal("grading.gradebook.bad_roster", path=str(path))
    groups: dict[str, list[Person]] = defaultdict(list)
    for row, person in zip(rows, people, strict=True):
        if column < len(row) and row[column].strip() and person.shown:
            several = [Person.of(name.strip()) for name in person.shown.split(";")]
            groups[group_key(row[column])] += several if len(several) > 1 else [person]
    return Roster(dict(groups))
