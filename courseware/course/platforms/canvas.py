"""Canvas. The download's names follow its source, ``lib/content_zipper.rb``."""

import re
from collections.abc import Iterator, Sequence

from courseware.course.platforms.layout import (
    Column,
    Layout,
    Rows,
    enrolments,
    find,
    id_columns,
    name_columns,
    plain_number,
)
from courseware.course.platforms.senders import Listing, Origin, Sender

__all__: list[str] = []

NAME = "Canvas"
_ENDING = r"_(?:(?P<number>\d+)_(?P<file>.+)|(?:text|link)\.html)"
_PATTERNS = [
    re.compile(rf"(?P<name>)(?P<late>LATE_)?anon_(?P<id>[^\W_]+){_ENDING}"),
    re.compile(rf"(?P<name>.*?)(?P<late>_LATE|_late)?_(?P<id>\d+){_ENDING}"),
]
_ASSIGNMENT = re.compile(r"(.*?) ?\(\d+\)")
_NOT_POINTS = {"complete", "incomplete", "pass", "fail"}


def origins(listing: Listing) -> Iterator[tuple[str, Origin]]:
    """A download holds each student's current attempt. The second number is a file's id, which grows with time.

    >>> dict(origins({"doe_LATE_41_900_a.xlsx": "a file"}))["doe_LATE_41_900_a.xlsx"].sender[:5]
    ('41', 'doe', 'Canvas', '', True)
    """
    for name, path in listing.items():
        match = next(filter(None, (pattern.fullmatch(name) for pattern in _PATTERNS)), None)
        # Canvas makes no folders, and no id starts with a zero, as a lesson's number does.
        if match and path and not (match["number"] or "").startswith("0"):
            sender = Sender(match["id"], match["name"], NAME, late=bool(match["late"]))
            yield name, Origin(sender, match["file"] or "", (match["number"] or "").zfill(20))


def attachment(label: str) -> str | None:
    """The download's name for the upload that holds a file. "Re-upload submissions" knows it by its two numbers.

    >>> attachment("all.zip/doe_41_900_mine.zip/03_sir.xlsx"), attachment("doe_41_link.html")
    ('doe_41_900_mine.zip', None)
    """
    matches = (pattern.fullmatch(part) for part in label.split("/") for pattern in _PATTERNS)
    return next((match[0] for match in matches if match and match["number"]), None)


def layout(headings: Sequence[str], rows: Rows) -> Layout | None:
    ids = id_columns(headings)
    is_canvas = find(headings, "SIS Login ID", "SIS User ID") is not None or any(map(_ASSIGNMENT.fullmatch, headings))
    if not (ids and is_canvas):
        return None
    people = enrolments(rows, ids, name_columns(headings))
    points = _points_row(rows, [number for number in rows if number not in people])
    columns = []
    for number, heading in enumerate(headings):
        named, most = _ASSIGNMENT.fullmatch(heading), None if points is None else plain_number(rows[points][number])
        has_words = any(rows[index][number].lower() in _NOT_POINTS for index in people)
        refusal = "it is marked complete or incomplete" * has_words
        columns.append(Column(number, named[1] if named else heading, most, bool(named), refusal))
    return Layout(NAME, people, columns, excused="EX", points_row=points)


def _points_row(rows: Rows, nobodys: list[int]) -> int | None:
    """Its label may be translated, so "Points Possible" is also known as a row at the top with numbers and no id."""
    labelled = [number for number in nobodys if find(rows[number], "Points Possible") is not None]
    at_top = [number for number in nobodys if number in list(rows)[:3]]
    numbered = [number for number in at_top if any(plain_number(cell) is not None for cell in rows[number])]
    return next(iter(labelled or numbered or at_top[-1:]), None)
