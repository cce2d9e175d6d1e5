"""What a gradebook export holds: its people, and the columns that grades may go in."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from courseware.checking.typed_numbers import readings

__all__: list[str] = []

Rows = Mapping[int, Sequence[str]]
"""The rows below the headings, tidied, by their number in the table."""

_ID_FIELDS = {
    "id": ["id"],
    "login": ["sisloginid", "username", "login"],
    "number": ["sisuserid", "studentid", "orgdefinedid", "sid", "idnumber"],
    "email": ["email", "emailaddress"],
}
_NAME_HEADINGS = [["firstname", "lastname"], ["student"], ["fullname"], ["name"]]


@dataclass(frozen=True)
class Enrolment:
    """One student's row. ``seat``, ``groups`` and ``time`` are Moodle's, and hold for one assignment only."""

    ids: dict[str, str]
    name: str = ""
    seat: str = ""
    groups: list[str] = field(default_factory=list)
    time: str = ""

    @property
    def key(self) -> str:
        return self.seat or next(iter(self.ids.values()))


class Column(NamedTuple):
    """``refusal`` says why it cannot take points."""

    number: int
    title: str
    out_of: float | None = None
    is_assignment: bool = True
    refusal: str = ""


@dataclass(frozen=True)
class Layout:
    """How to read and fill one export.

    Attributes
    ----------
    vacant
        What the platform writes in a cell that has no grade.
    excused
        What excuses a student, where an upload can.
    new_heading, new_column_at, points_row
        How a column is added: its heading, the column that it goes before, and the row for its maximum.
    locked
        The rows whose grades the platform will not change.
    comments
        The column that takes a comment for the student.
    """

    platform: str
    people: dict[int, Enrolment]
    columns: list[Column]
    vacant: tuple[str, ...] = ("", "-")
    excused: str = ""
    new_heading: str = "{lesson}"
    new_column_at: int | None = None
    points_row: int | None = None
    locked: frozenset[int] = frozenset()
    comments: int | None = None


def squeezed(text: str) -> str:
    """Letters and digits alone, without case or accents.

    >>> squeezed(" Équipe_A ")
    'equipea'
    """
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


def find(headings: Sequence[str], *names: str) -> int | None:
    """The first column that has one of these headings, however it is spaced."""
    plain = [squeezed(heading) for heading in headings]
    return next((plain.index(name) for name in map(squeezed, names) if name in plain), None)


def plain_number(text: str) -> float | None:
    return next(iter(readings(text)), None)


def bare_id(text: str) -> str:
    """An id without what Brightspace and spreadsheet programs add to it.

    >>> bare_id("#S01"), bare_id("4001.0"), bare_id("'007"), bare_id("-")
    ('S01', '4001', '007', '')
    """
    text = text.lstrip("#'")
    return "" if text == "-" else re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", text)


def id_columns(headings: Sequence[str]) -> dict[str, int]:
    return {kind: number for kind, names in _ID_FIELDS.items() if (number := find(headings, *names)) is not None}


def name_columns(headings: Sequence[str]) -> list[int]:
    found = [[find(headings, name) for name in names] for names in _NAME_HEADINGS]
    return next(([n for n in numbers if n is not None] for numbers in found if None not in numbers), [])


def enrolments(rows: Rows, ids: Mapping[str, int], names: Sequence[int]) -> dict[int, Enrolment]:
    """The rows that have an id. A value that different people share, such as "n/a" or a rounded number, is none."""
    people = {tuple(bare_id(row[number]) for number in ids.values()) for row in rows.values()}
    uses = Counter(pair for values in people for pair in zip(ids, values, strict=True))
    found = {}
    for index, row in rows.items():
        own = {kind: value for kind, n in ids.items() if (value := bare_id(row[n])) and uses[kind, value] == 1}
        is_footer = (
            len(own) == 1
            and bool(names)
            and not any(row[n] for n in names)
            and not re.search(r"[\d@]", "".join(own.values()))
        )
        if own and not is_footer:
            found[index] = Enrolment(own, " ".join(row[number] for number in names).strip())
    return found
