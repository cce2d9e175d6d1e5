"""Blackboard. Its source is closed, so this follows other people's descriptions and parsers."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from courseware.course.platforms.layout import Column, Layout, Rows, enrolments, id_columns, name_columns, plain_number
from courseware.course.platforms.senders import Listing, Origin, Sender

__all__: list[str] = []

NAME = "Blackboard"
_PATTERN = re.compile(r"(?P<prefix>.+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.*)|(?P<receipt>\.txt))?")
_COLUMN = re.compile(r"(?P<title>.*?) ?\[[^\]]*?: *(?:up to )?(?P<most>[\d.,]+) *(?P<kind>[^\]]*)\] *\| *\d+")
_NOT_POINTS = re.compile(r"letter|text|complete|percentage", re.IGNORECASE)


def origins(listing: Listing) -> Iterator[tuple[str, Origin]]:
    """Names are assignment_username_attempt_time_file, and the receipt beside them says who that is."""
    matches = {name: match for name in listing if (match := _PATTERN.fullmatch(name))}
    receipts = {match["prefix"]: _receipt(listing[name]) for name, match in matches.items() if match["receipt"]}
    words = [match["prefix"].split("_") for match in matches.values()]
    # Both the assignment and the username may hold underscores; the assignment is what all the names share.
    shared = next((n for n, column in enumerate(zip(*words, strict=False)) if len(set(column)) > 1), 0)
    for name, match in matches.items():
        prefix, time = match["prefix"], "{}-{}-{}T{}:{}:{}".format(*match["time"].split("-"))
        shown, username = receipts.get(prefix, ("", ""))
        is_group = bool(shown) and not username and prefix.endswith(f"_{shown}")
        if not prefix.endswith(f"_{username}"):
            username = shown if is_group else "_".join(prefix.split("_")[shared or -1 :])
        sender = Sender(username, shown, NAME, time, is_group=is_group)
        yield name, Origin(sender, match["file"] or "", time, bool(match["receipt"]))


def _receipt(path: Path | None) -> tuple[str, str]:
    """The name and the username on its first line. A group has no username."""
    with suppress(OSError):
        if path:
            with path.open(encoding="utf-8", errors="replace") as receipt:
                if found := re.fullmatch(r".*?: *(.*?)(?: *\((\S+)\))?\s*", receipt.readline(500)):
                    return found[1], found[2] or ""
    return "", ""


def layout(headings: Sequence[str], rows: Rows) -> Layout | None:
    columns = [
        Column(
            number,
            found["title"],
            plain_number(found["most"]),
            refusal=f"it is shown as {found['kind']}, not as a score" * bool(_NOT_POINTS.search(found["kind"])),
        )
        if (found := _COLUMN.fullmatch(heading))
        else Column(number, heading, is_assignment=False)
        for number, heading in enumerate(headings)
    ]
    if not any(column.is_assignment for column in columns) or len(headings) < 2:
        return None
    ids, names = id_columns(headings), name_columns(headings)
    if not ids and len(headings) > 3:  # under translated headings
        ids, names = {"login": 2}, [1, 0]
    return Layout(NAME, enrolments(rows, ids, names), columns, vacant=("", "-", "needs grading", "in progress"))
