"""What a platform's name for a file or folder tells: who sent it, and when."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from dateutil import parser

__all__: list[str] = []

Listing = Mapping[str, Path | None]
"""The names in one folder of a download, with the place of each that is a file."""


class Sender(NamedTuple):
    """One handing-in. ``time`` is in ISO form, and has no offset where the platform gives its own local time.

    ``people`` has the name and the ids of each submitter, where the platform lists them.
    """

    student: str
    name: str = ""
    platform: str = ""
    time: str = ""
    late: bool = False
    is_group: bool = False
    people: tuple[tuple[str, ...], ...] = ()


class Origin(NamedTuple):
    """``file`` is the student's own name for it, if the platform put more in front. ``order`` sorts as text."""

    sender: Sender
    file: str = ""
    order: str = ""
    is_receipt: bool = False


def iso_time(text: str) -> str:
    """A platform's time, or nothing if it cannot be read.

    >>> iso_time("Monday, 5 October 2026, 1:05 PM"), iso_time("2026-10-05 10:00:00.000000000 Z"), iso_time("-")
    ('2026-10-05T13:05:00', '2026-10-05T10:00:00+00:00', '')
    """
    try:
        return parser.parse(text).isoformat() if ":" in text else ""
    except (ValueError, OverflowError):
        return ""
