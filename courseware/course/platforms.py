"""Whose file it is, from the names that learning platforms give the files of a bulk download."""

import re
from typing import NamedTuple

__all__: list[str] = []

_PATTERNS = [
    # Blackboard: assignment_username_attempt_2026-09-01-14-05-09_original, and a .txt receipt
    re.compile(r"(?P<prefix>.+)_attempt_(?P<attempt>\d{4}(?:-\d\d){5})(?:_.*|(?P<receipt>\.txt))"),
    # Moodle, as a folder or a prefix: Full Name_participant_assignsubmission_file_original
    re.compile(r"(?P<name>.+)_(?P<id>\d+)_assignsubmission_.*"),
    # Canvas, anonymous: LATE_anon_id_file_original
    re.compile(r"(?P<late>LATE_)?anon_(?P<id>[^\W_]+)_(?P<attempt>\d+)_.*"),
    # Canvas: lastfirst_LATE_user_file_original
    re.compile(r"(?P<name>.*?)(?P<late>_LATE|_late)?_(?P<id>\d+)_(?:(?P<attempt>\d+)_.+|(?:text|link)\.html)"),
]


class Sender(NamedTuple):
    """``attempt`` grows from one attempt to the next, and is 0 where the platform does not tell."""

    student: str
    name: str = ""
    attempt: int = 0
    late: bool = False
    is_receipt: bool = False


def senders(names: set[str]) -> dict[str, Sender]:
    """The sender of each name that follows a platform's pattern.

    >>> senders({"onestudent_LATE_4021_88123_03_sir-1.xlsx"}).popitem()[1]
    Sender(student='4021', name='onestudent', attempt=88123, late=True, is_receipt=False)
    """
    matches = {name: match.groupdict() for name in names if (match := _first_match(name))}
    usernames = _usernames({fields["prefix"] for fields in matches.values() if "prefix" in fields})
    return {
        name: Sender(
            fields.get("id") or usernames[fields["prefix"]],
            fields.get("name", ""),
            int((fields.get("attempt") or "0").replace("-", "")),
            bool(fields.get("late")),
            bool(fields.get("receipt")),
        )
        for name, fields in matches.items()
    }


def _first_match(name: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(name) for pattern in _PATTERNS)), None)


def _usernames(prefixes: set[str]) -> dict[str, str]:
    """Both the assignment and the username may hold underscores; the assignment is what all have in common."""
    words = {prefix: prefix.split("_") for prefix in prefixes}
    shared = 0
    while words and all(len(each) > shared + 1 for each in words.values()):
        if len({each[shared] for each in words.values()}) > 1:
            break
        shared += 1
    return {prefix: "_".join(each[shared or -1 :]) for prefix, each in words.items()}
