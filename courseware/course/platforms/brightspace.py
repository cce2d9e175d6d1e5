"""Brightspace. The gradebook follows D2L's page "Importing grades"; the download, other people's descriptions.

A download knows a student by name and by an internal number, which the gradebook lacks.
"""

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
from courseware.course.platforms.senders import Listing, Origin, Sender, iso_time

__all__: list[str] = []

NAME = "Brightspace"
_PATTERN = re.compile(
    r"(?P<id>\d+)-\d+ ?- (?P<name>.+?) ?- (?P<day>(?:(?! - ).)*?\d{4}(?:-\d\d-\d\d)?),? "
    r"(?P<hour>\d\d?)[:_.h]?(?P<minute>\d\d)(?:\s?(?P<half>[AaPp]\.?[Mm]\.?))?(?: ?- (?P<file>.+))?"
)
_COLUMN = re.compile(
    r"(?i)(?P<title>.*?) (?P<kind>Points Grade|Grade Symbol|Text Grade|Scheme Symbol)(?P<more> *<.*>)?"
)


def origins(listing: Listing) -> Iterator[tuple[str, Origin]]:
    """Each upload has a folder or a prefix of its own.

    >>> [origin.sender[:4] for _, origin in origins({"51-7 - Student One - Oct 5, 2026 130 PM - a.xlsx": None})]
    [('51', 'Student One', 'Brightspace', '2026-10-05T13:30:00')]
    """
    for name in listing:
        if match := _PATTERN.fullmatch(name):
            time = iso_time(f"{match['day']} {match['hour']}:{match['minute']} {match['half'] or ''}")
            yield name, Origin(Sender(match["id"], match["name"], NAME, time), match["file"] or "", time)


def feedback_prefix(label: str) -> str | None:
    """What goes before a file's name for "Add Feedback Files": the download's own folder or prefix.

    >>> feedback_prefix("51-7 - Student One - Oct 5, 2026 130 PM - a.xlsx")
    '51-7 - Student One - Oct 5, 2026 130 PM - '
    """
    for part in label.split("/"):
        if match := _PATTERN.fullmatch(part):
            return part[: match.start("file")] if match["file"] else f"{part}/"
    return None


def layout(headings: Sequence[str], rows: Rows) -> Layout | None:
    end, ids = find(headings, "End-of-Line Indicator"), id_columns(headings)
    if not ids or (end is None and not any(map(_COLUMN.fullmatch, headings))):
        return None
    columns = [_column(number, found) for number, each in enumerate(headings) if (found := _COLUMN.fullmatch(each))]
    people = enrolments(rows, ids, name_columns(headings))
    heading = "{lesson} Points Grade <Numeric MaxPoints:{most:g}>"
    return Layout(NAME, people, columns, new_heading=heading, new_column_at=end)


def _column(number: int, found: re.Match[str]) -> Column:
    details = (found["more"] or "").lower()
    most = re.search(r"max ?points: ?([\d.,]+)", details)
    is_numeric = found["kind"].lower() == "points grade" and (not details or "numeric" in details)
    refusal = "" if is_numeric else "it is not a numeric item"
    return Column(number, found["title"], plain_number(most[1]) if most else None, refusal=refusal)
