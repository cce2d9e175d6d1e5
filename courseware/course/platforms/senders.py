"""Whose file it is, from the names that learning platforms give the files of a bulk download."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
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


def sender_of(name: str, lesson_ids: Collection[str] = (), usernames: Collection[str] = ()) -> Sender | None:
    """Who sent a file or folder, if its name follows a platform's pattern.

    >>> sender_of("onestudent_LATE_4021_88123_03_sir-1.xlsx")
    Sender(student='4021', name='onestudent', attempt=88123, late=True, is_receipt=False)
    >>> sender_of("student_2026_03_sir.xlsx", ["03_sir"])
    """
    match = next(filter(None, (pattern.fullmatch(name) for pattern in _PATTERNS)), None)
    fields = match.groupdict() if match else {}
    # A lesson's number is not a file's.
    if not match or (fields.get("attempt") and name.startswith(tuple(lesson_ids), match.start("attempt"))):
        return None
    return Sender(
        fields.get("id") or _username(fields["prefix"], usernames),
        fields.get("name", ""),
        int((fields.get("attempt") or "0").replace("-", "")),
        bool(fields.get("late")),
        bool(fields.get("receipt")),
    )


def _username(prefix: str, usernames: Collection[str]) -> str:
    """Both the assignment and the username may hold underscores, so the receipts' usernames are tried first."""
    return max((each for each in usernames if prefix.endswith(f"_{each}")), key=len, default=prefix.rpartition("_")[2])


def usernames_in(files: Mapping[str, Path]) -> set[str]:
    """Blackboard's usernames: from its receipts, or else what is left of each name after the common start."""
    matches = {name: match for name in files if (match := _PATTERNS[0].fullmatch(name))}
    found = set()
    for name, match in matches.items():
        if match["receipt"]:
            with suppress(OSError), files[name].open(encoding="utf-8", errors="replace") as receipt:
                found |= set(re.findall(r"\((\S+)\)\s*$", receipt.readline(500)))
    words = [match["prefix"].split("_") for match in matches.values()]
    shared = next((n for n, column in enumerate(zip(*words, strict=False)) if len(set(column)) > 1), 0)
    return found or {"_".join(each[shared:]) for each in words if shared}
