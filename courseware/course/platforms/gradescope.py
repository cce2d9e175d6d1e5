"""Gradescope, as other people's parsers describe its files.

It imports no grades. Its submitters' ids find their rows in another platform's export, or in its own table of grades.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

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
from courseware.errors import CoursewareError

__all__: list[str] = []

NAME = "Gradescope"
_METADATA = "submission_metadata.yml"


def origins(listing: Listing) -> Iterator[tuple[str, Origin]]:
    """Each submission has a folder, named by a number that grows with time. One file says whose they are."""
    path = listing.get(_METADATA)
    for name, details in _metadata(path).items() if path else []:
        people = tuple(filter(None, map(_person, details.get(":submitters") or [])))
        if name in listing and people:
            time = iso_time(str(details.get(":created_at", "")))
            ids, names = ", ".join(each[1] for each in people), ", ".join(each[0] for each in people)
            sender = Sender(ids, names, NAME, time, people=people)
            yield name, Origin(sender, order=name.rpartition("_")[2].zfill(20))


def _metadata(path: Path) -> dict[str, dict[str, Any]]:
    import yaml

    try:
        # This loader makes nothing but text, so an id keeps its leading zeros.
        stored = yaml.load(path.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        return {name: details for name, details in stored.items() if isinstance(details, dict)}
    except (yaml.YAMLError, AttributeError):
        raise CoursewareError(f"Gradescope's {_METADATA} is damaged; export the submissions again.") from None


def _person(submitter: Any) -> tuple[str, ...]:
    if not isinstance(submitter, dict):
        return ()
    name, *ids = (str(submitter.get(key, "")).strip() for key in (":name", ":sid", ":email"))
    return (name, *([each for each in ids if each not in ("", "~", "null")] or [name])) if name or any(ids) else ()


def layout(headings: Sequence[str], rows: Rows) -> Layout | None:
    if find(headings, "SID") is None:
        return None
    columns = []
    for number, heading in enumerate(headings):
        limit = find(headings, "Max Points" if heading == "Total Score" else f"{heading} - Max Points")
        most = None if limit is None else next((row[limit] for row in rows.values() if row[limit]), "")
        columns.append(Column(number, heading, plain_number(most or ""), most is not None))
    return Layout(NAME, enrolments(rows, id_columns(headings), name_columns(headings)), columns)
