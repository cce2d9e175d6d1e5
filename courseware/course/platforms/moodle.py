"""Moodle. The download's names follow its source, ``mod/assign/classes/downloader.php``.

The number in a name is the participant's for this one assignment or, where teams hand in, the group's.
The gradebook is the offline grading worksheet, whose headings are translated.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from statistics import mode

from courseware.course.platforms.layout import Column, Enrolment, Layout, Rows, find, id_columns, plain_number
from courseware.course.platforms.senders import Listing, Origin, Sender, iso_time

__all__: list[str] = []

NAME = "Moodle"
_PATTERN = re.compile(r"(?P<name>.+?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
_PARTICIPANT = re.compile(r"(\D+?) ?(\d+)")


def origins(listing: Listing) -> Iterator[tuple[str, Origin]]:
    for name in listing:
        if match := _PATTERN.fullmatch(name):
            shown = "" if match["name"] == "Participant" else match["name"]
            sender = Sender(match["id"] or shown, shown, NAME, is_group=not match["id"])
            yield name, Origin(sender, match["file"] or "")


def feedback_prefix(label: str) -> str | None:
    """What goes before a file's name in the feedback zip, whose importer wants the number after the first underscore.

    >>> feedback_prefix("A B_7_assignsubmission_file_/x"), feedback_prefix("A_B_7_assignsubmission_file_x.zip/y")
    ('A B_7_assignsubmission_file_/', 'A B_7_assignsubmission_file_')
    """
    for part in label.split("/"):
        if (match := _PATTERN.fullmatch(part)) and match["id"]:
            ending = "/" if match["file"] is None else "_" if match["file"] else "_/"
            return f"{match['name'].replace('_', ' ')}_{match['id']}_assignsubmission_file{ending}"
    return None


def layout(headings: Sequence[str], rows: Rows) -> Layout | None:
    seat = find(headings, "Identifier")
    if seat is None and id_columns(headings).keys() & {"login", "number"}:
        return None
    seat = _seat_column(headings, rows) if seat is None else seat
    if seat is None:
        return None
    rows = {index: row for index, row in rows.items() if _PARTICIPANT.fullmatch(row[seat])}
    if not rows or (grade := _grade_column(headings, rows, seat)) is None:
        return None
    can_change = find(headings, "Grade can be changed")
    locked = frozenset(index for index, row in rows.items() if can_change is not None and row[can_change] == "No")
    people, comments = _people(headings, rows, seat, grade.number), find(headings, "Feedback comments")
    return Layout(NAME, people, [grade], new_heading="", locked=locked, comments=comments)


def _seat_column(headings: Sequence[str], rows: Rows) -> int | None:
    """The first in which most rows have one word, for "participant", and then a number."""
    for number, heading in enumerate(headings):
        words = Counter(found[1] for row in rows.values() if (found := _PARTICIPANT.fullmatch(row[number])))
        if 2 * max(words.values(), default=0) > len(rows) and heading and not _PARTICIPANT.fullmatch(heading):
            return number
    return None


def _grade_column(headings: Sequence[str], rows: Rows, seat: int) -> Column | None:
    """It stands just before the maximum grade or the scale, which are the same in every row."""
    first = next(iter(rows.values()))
    constant = [n for n in range(seat + 2, len(headings)) if len({row[n] for row in rows.values()}) == 1]
    guesses = [n for n in constant if re.fullmatch(r"\d+[.,]?\d*", first[n]) or "\n" in first[n]]
    limit = _first(find(headings, "Maximum Grade", "Scale"), *guesses[-1:])
    number = _first(find(headings, "Grade"), None if limit is None else limit - 1)
    if number is None:
        return None
    stated = "" if limit is None else mode([row[limit] for row in rows.values() if row[limit]] or [""])
    is_scale = find(headings, "Scale") is not None or "\n" in stated
    refusal = f"it is marked on a scale ({', '.join(stated.splitlines())})" * is_scale
    return Column(number, headings[number], plain_number(stated), refusal=refusal)


def _people(headings: Sequence[str], rows: Rows, seat: int, grade: int) -> dict[int, Enrolment]:
    def where(fits: Callable[[list[str]], bool], numbers: Sequence[int]) -> int | None:
        return next((n for n in numbers if fits([row[n] for row in rows.values()])), None)

    between = range(seat + 1, grade)
    email = where(lambda cells: any("@" in cell for cell in cells), between)
    ids = {kind: n for kind, n in ({"email": email} | id_columns(headings)).items() if n not in (None, seat)}
    # With blind marking there are no names, and the status comes next.
    name = _first(find(headings, "Full name"), where(lambda cells: 2 * len(set(cells)) > len(cells), between[:1]))
    name = None if name in (find(headings, "Status"), email) else name
    group, time = find(headings, "Group"), find(headings, "Last modified (submission)")
    groups = [n for n in between if n not in (name, email)] if group is None else [group]
    return {
        index: Enrolment(
            {kind: row[n] for kind, n in ids.items() if n is not None and row[n].strip("-")},
            "" if name is None else row[name],
            re.sub(r"\D", "", row[seat]),
            [row[n] for n in groups if row[n]],
            "" if time is None else iso_time(row[time]),
        )
        for index, row in rows.items()
    }


def _first(*numbers: int | None) -> int | None:
    return next((number for number in numbers if number is not None), None)
