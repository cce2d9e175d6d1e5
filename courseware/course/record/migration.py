"""Bringing a course of format 1 to format 2.

Format 1 kept a record of the two files that counted and the results of marking them, but not the files. Each record
becomes an attempt with those results, which count until the files themselves are graded again.
"""

import csv
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from courseware.course.cache import Cache
from courseware.course.folder import COURSE_FORMAT, Course, write_manifest
from courseware.course.intake.attempts import Attempt, File
from courseware.course.platforms import moodle
from courseware.course.platforms.registry import origins_in
from courseware.course.platforms.senders import Origin, Sender
from courseware.course.record.assessment import written_evidence
from courseware.course.record.database import CELL_POINTS, transaction
from courseware.course.record.entries import Entry, keep_document
from courseware.course.record.exports import Exports
from courseware.course.record.history import Download, History
from courseware.course.storage import read_json, safe_name

__all__: list[str] = []


def migrated(course: Course) -> Course:
    """Nothing is removed, and the manifest changes last, so an interrupted migration is simply done again."""
    if course.format == COURSE_FORMAT:
        return course
    records = [read_json(path)["record"] for path in sorted(course.store.glob("records/*/*.json"))]
    attempts = [list(_attempts(record)) for record in records]
    if records:
        History(course).keep(Download("format-1", "Graded earlier", 0, [each for own in attempts for each in own], []))
        _adopt_entries(course, records, attempts)
        _recall_grades(course)
    write_manifest(course.root, course.lessons)
    return Course(course.root)


def _attempts(record: dict[str, Any]) -> Iterator[Attempt]:
    parts = {kind: record[kind] for kind in ("notebook", "workbook") if record[kind]}
    for download in dict.fromkeys(part["download"] for part in parts.values()):
        own = {kind: part for kind, part in parts.items() if part["download"] == download}
        origins = [_origin(record, part["label"]) for part in own.values()]
        files = tuple(
            File(
                part["label"],
                part["label"].rpartition("/")[2],
                kind,
                "",
                part["problem"],
                part["key"],
                part["typed_id"],
            )
            for kind, part in own.items()
        )
        last = max(origins, key=lambda origin: origin.order)
        yield Attempt(record["lesson"], last.sender, files, last.order, doubts=tuple(record["doubts"]))


def _origin(record: dict[str, Any], label: str) -> Origin:
    """The platform's name for the file still tells when it was sent."""
    student, name = record["student"], record["name"]
    for part in label.split("/"):
        origin = origins_in({part: Path(part)}).get(part)
        # Format 1 knew each platform's ids, though not Brightspace's, nor that a username may have an underscore here.
        if origin and student.endswith(origin.sender.student) and student != part:
            is_late = record["late"] and origin.sender.platform != moodle.NAME
            return origin._replace(sender=origin.sender._replace(student=student, late=is_late))
        if origin and student in (part, Path(part).stem) and origin.sender.time:
            return origin
    time = (
        record["timestamp"] and f"{datetime.fromisoformat(record['timestamp']).replace(tzinfo=None).isoformat()}+00:00"
    )
    return Origin(Sender(student, name, time=time, late=record["late"]), order=time)


def _adopt_entries(course: Course, records: list[dict[str, Any]], attempts: list[list[Attempt]]) -> None:
    """Tie each entry of the gradebook, and so its marks by hand, to the attempts."""
    with transaction(course) as database:
        query = f"SELECT n.name, c.name, c.max_score FROM {CELL_POINTS} c JOIN notebook n ON n.id = c.notebook_id"
        cells = database.execute(query).fetchall()
        for record, own in zip(records, attempts, strict=True):
            key = record["notebook"] and record["notebook"]["key"]
            written = Cache(course).notebook_result(key).written if key and Cache(course).has(key) else {}
            document = {
                "attempts": [attempt.id for attempt in own],
                "points": {cell: points for lesson, cell, points in cells if lesson == record["lesson"]},
                "evidence": {cell: written_evidence(text) for cell, text in written.items()},
            }
            keep_document(database, Entry(record["lesson"], safe_name(record["student"]), document))


def _recall_grades(course: Course) -> None:
    """The last grades are what changes are told from and, if an export was filled, what it was filled with."""
    path = course.results / "grades.csv"
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines() if path.exists() else []
    grades: dict[str, dict[str, Any]] = {}
    exports = Exports()
    for row in csv.DictReader(lines):
        try:
            lesson, student, score, most = row["lesson"], row["student"], float(row["score"]), float(row["max_score"])
        except (LookupError, TypeError, ValueError):
            continue
        grades.setdefault(lesson, {})[student] = {"grade": [score, most]}
        if most and any(course.results.glob("filled-*")):
            exports.shares.setdefault(lesson, {})[student] = score / most
    course.remember("grades", grades)
    exports.save(course)
