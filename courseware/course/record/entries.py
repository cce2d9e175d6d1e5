"""Each submission's entry in nbgrader's gradebook. It stays with the attempts, so marks by hand follow the work."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any

from courseware.course.record.owners import Dossier
from courseware.course.storage import fingerprint, safe_name

__all__: list[str] = []

_EPOCH = datetime(1970, 1, 1)


@dataclass
class Entry:
    """``student`` is its name in the gradebook and in ``autograded``. ``document`` is what grading last noted."""

    lesson: str
    student: str
    document: dict[str, Any] = field(default_factory=dict)
    extension: timedelta | None = None


class Folders:
    """Names for folders that stay apart where case is ignored, as on Windows and macOS."""

    def __init__(self, existing: Iterable[str]) -> None:
        self._names = set(existing)
        self._folded = {name.casefold() for name in self._names}

    def name_for(self, text: str) -> str:
        name = safe_name(text)
        if name not in self._names and name.casefold() in self._folded:
            name = f"{name}-{fingerprint(text)[:6]}"
        self._names.add(name)
        self._folded.add(name.casefold())
        return name


def folders_in(database: sqlite3.Connection) -> Folders:
    return Folders(name for (name,) in database.execute("SELECT id FROM student"))


def due_dates(database: sqlite3.Connection) -> dict[str, datetime]:
    rows = database.execute("SELECT name, duedate FROM assignment WHERE duedate IS NOT NULL")
    return {lesson: datetime.fromisoformat(due).replace(tzinfo=UTC) for lesson, due in rows}


def entries_for(database: sqlite3.Connection, dossiers: Sequence[Dossier], folders: Folders) -> dict[Dossier, Entry]:
    stored, marked = _stored(database), marked_by_hand(database)
    entries: dict[Dossier, Entry] = {}
    # When attempts are parted again, an entry stays with the one that it has held longest.
    for held in (slice(1), slice(None)):
        holders = _holders(stored.values(), held)
        for dossier in (each for each in dossiers if each not in entries):
            holding = (entry for attempt in reversed(dossier.attempts) for entry in holders.get(attempt.id, []))
            if free := [key for entry in holding if (key := (entry.lesson, entry.student)) in stored]:
                # When two senders turn out to be one person, the entry that was marked by hand is kept.
                entries[dossier] = stored.pop(max(free, key=marked.__contains__))
    taken = {(entry.lesson, entry.student) for entry in entries.values()}
    for dossier in (each for each in dossiers if each not in entries):
        key = dossier.lesson, folders.name_for(dossier.members[0].id)
        if key in taken:
            key = dossier.lesson, f"{key[1]}-{dossier.attempts[0].id[:6]}"
        entries[dossier] = stored.get(key) or Entry(*key)
        taken.add(key)
    return entries


def _holders(entries: Iterable[Entry], held: slice) -> dict[str, list[Entry]]:
    holders: dict[str, list[Entry]] = {}
    for entry in entries:
        for attempt in entry.document.get("attempts", [])[held]:
            holders.setdefault(attempt, []).append(entry)
    return holders


def _stored(database: sqlite3.Connection) -> dict[tuple[str, str], Entry]:
    rows = database.execute(
        """SELECT a.name, s.student_id, e.document, s.extension FROM submitted_assignment s
        JOIN assignment a ON a.id = s.assignment_id
        LEFT JOIN courseware_entry e ON e.lesson = a.name AND e.student = s.student_id ORDER BY s.student_id"""
    )
    return {
        (lesson, student): Entry(lesson, student, json.loads(document or "{}"), _interval(extension))
        for lesson, student, document, extension in rows
    }


def marked_by_hand(database: sqlite3.Connection) -> set[tuple[str, str]]:
    """The lesson and student of each entry that holds a person's mark or comment."""
    rows = database.execute(
        """SELECT a.name, s.student_id FROM submitted_assignment s JOIN assignment a ON a.id = s.assignment_id
        JOIN submitted_notebook n ON n.assignment_id = s.id WHERE n.id IN (
            SELECT notebook_id FROM grade WHERE manual_score IS NOT NULL OR extra_credit IS NOT NULL
            UNION SELECT notebook_id FROM comment WHERE manual_comment IS NOT NULL)
        UNION SELECT lesson, student FROM courseware_guided WHERE given IS NOT NULL OR comment IS NOT NULL"""
    )
    return set(rows)


def _interval(stored: str | None) -> timedelta | None:
    """SQLAlchemy stores a length of time as a date."""
    return datetime.fromisoformat(stored) - _EPOCH if stored else None


def keep_document(database: sqlite3.Connection, entry: Entry) -> None:
    row = entry.lesson, entry.student, json.dumps(entry.document)
    database.execute("INSERT OR REPLACE INTO courseware_entry VALUES (?, ?, ?)", row)
