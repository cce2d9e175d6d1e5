"""The queues of written answers, one for each question."""

import base64
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import PurePath
from typing import Any

from courseware.course.folder import Course
from courseware.course.record.history import stored_copy
from courseware.course.results.marking.access import Entry, open_ledger
from courseware.course.results.marking.answers import Answer, answer_of
from courseware.course.results.marking.marks import Mark, Marksheet
from courseware.course.results.marking.questions import Question, questions_among
from courseware.course.results.marking.queue import Conflict, Summary
from courseware.course.results.marking.rubric import Point
from courseware.course.storage import fingerprint
from courseware.errors import CoursewareError

__all__: list[str] = []


def summaries(course: Course) -> list[Summary]:
    lessons = course.lessons
    with open_ledger(course) as ledger:
        tallies = {lesson: ledger.tallies(lesson) for lesson in lessons}
    return [
        Summary(lesson, name, name.replace("_", " ").capitalize(), cells[name].students, cells[name].waiting)
        for lesson, cells in tallies.items()
        for name in (questions_among(course, lesson, cells) if cells else ())
        if cells[name].worth
    ]


def view(course: Course, lesson: str, name: str, named: bool = False) -> dict[str, Any]:
    """Students who wrote the same and have the same mark are one item. Blank answers come last."""
    with _opened(course, lesson, name) as (question, sheet):
        entries = sorted(sheet.entries.values(), key=lambda entry: _alias(name, entry.student))
    items: dict[tuple, dict[str, Any]] = {}
    for entry in entries:
        answer = _answer(course, lesson, entry, name)
        digest = _digest(answer, entry)
        mark = sheet.mark(entry.student, digest)
        item = items.setdefault((digest, mark, entry.auto, entry.extra), _item(answer, digest, mark, entry))
        item["students"].append(_alias(name, entry.student))
        item["names"] += [" ".join(filter(None, [entry.student, entry.name and f"({entry.name})"]))] * named
    return {
        **{part: getattr(question, part) for part in ("context", "prompt", "model", "advice")},
        "worth": sheet.worth,
        "rubric": [asdict(point) for point in sheet.rubric],
        "items": sorted(items.values(), key=lambda item: item["automatic"] is not None),
    }


def change(course: Course, lesson: str, name: str, request: dict[str, Any]) -> None:
    """Give a mark or revise a rubric point. Of several students, those whose marks nobody else changed get theirs."""
    conflicts = []
    with _opened(course, lesson, name, to_write=True) as (_, sheet):
        students = {_alias(name, student): student for student in sheet.entries}
        for alias in request.get("students", []):
            try:
                if alias not in students:
                    raise Conflict("That submission is no longer in the gradebook.")
                _give(sheet, students[alias], _answer(course, lesson, sheet.entries[students[alias]], name), request)
            except Conflict as conflict:
                conflicts.append(conflict)
        if "students" not in request:
            _revise(sheet, request["was"] and _point(request["was"]), _point(request["now"]))
        sheet.save()
    if conflicts:
        raise conflicts[0]


def picture(course: Course, lesson: str, name: str, key: str) -> tuple[str, bytes]:
    with _opened(course, lesson, name) as (_, sheet):
        entries = [entry for entry in sheet.entries.values() if key.startswith(_alias(name, entry.student))]
    for entry in entries:
        if entry.file and key.endswith(fingerprint(entry.file)):
            return "application/octet-stream", stored_copy(course, entry.file).read_bytes()
        for kind, content in _answer(course, lesson, entry, name).pictures.values():
            if key.endswith(fingerprint(content)):
                return kind, content.encode() if content.lstrip().startswith("<") else base64.b64decode(content)
    raise CoursewareError("That picture is no longer part of the answer.")


@contextmanager
def _opened(course: Course, lesson: str, name: str, *, to_write: bool = False) -> Iterator[tuple[Question, Marksheet]]:
    with open_ledger(course, to_write=to_write) as ledger:
        tally = ledger.tallies(lesson).get(name)
        question = questions_among(course, lesson, [name]).get(name) if tally and lesson in course.lessons else None
        if not (question and tally and tally.worth):
            raise CoursewareError(f"{lesson} has no question '{name}' with points to give.")
        yield question, Marksheet(ledger, lesson, name, tally.worth, question.rubric(tally.worth))


def _answer(course: Course, lesson: str, entry: Entry, name: str) -> Answer:
    return answer_of(course, lesson, entry.student, name) if entry.text is None else Answer(entry.text)


def _alias(name: str, student: str) -> str:
    """Hides the student, and gives each question its own order, so that nobody is always marked last."""
    return fingerprint(name, student)[:16]


def _digest(answer: Answer, entry: Entry) -> str:
    """Work that could not be read is nobody else's, however alike the empty cells look."""
    return (
        fingerprint(entry.student, *filter(None, [entry.file]))
        if answer.is_empty and entry.auto is None
        else answer.digest
    )


def _item(answer: Answer, digest: str, mark: Mark, entry: Entry) -> dict[str, Any]:
    return {
        "answer": digest,
        "text": answer.text,
        "isPlain": entry.text is not None,
        "workbook": entry.file and {"key": fingerprint(entry.file), "suffix": PurePath(entry.file).suffix},
        "pictures": {name: fingerprint(content) for name, (_, content) in answer.pictures.items()},
        "mark": asdict(mark),
        "automatic": entry.auto,
        "extra": entry.extra or 0,
        "students": [],
        "names": [],
    }


def _give(sheet: Marksheet, student: str, answer: Answer, request: dict[str, Any]) -> None:
    digest, was, now = _digest(answer, sheet.entries[student]), _mark(request["was"]), _mark(request["now"])
    present = sheet.mark(student, digest)
    if digest != request["answer"]:
        raise Conflict("The student handed in another answer meanwhile; it is waiting to be marked.")
    if request["worth"] != sheet.worth:
        raise Conflict(f"The question is now out of {sheet.worth:g}; mark the answer again.")
    if now.score is not None and not 0 <= now.score <= sheet.worth:
        raise CoursewareError(f"A score must be from 0 to {sheet.worth:g}, but got {now.score:g}.")
    if not set(now.points or ()) <= {point.id for point in sheet.rubric}:
        raise Conflict("The mark uses a rubric point that was not saved; mark the answer again.")
    if present not in (was, now):
        raise Conflict("Someone else marked this answer meanwhile.", asdict(present))
    sheet.give(student, now, digest)


def _revise(sheet: Marksheet, was: Point | None, now: Point) -> None:
    present = next((point for point in sheet.rubric if point.id == now.id), None)
    if present not in (was, now):
        raise Conflict("Someone else changed this rubric point meanwhile.", present and asdict(present))
    sheet.revise(now)


def _mark(sent: dict[str, Any]) -> Mark:
    points = None if sent["points"] is None else tuple(sorted(map(str, sent["points"])))
    score = None if sent["score"] is None or points is not None else float(sent["score"])
    mark = Mark(points, score, _storable(sent["comment"]))
    return replace(mark, recheck=mark.is_given and bool(sent["recheck"]))


def _point(sent: dict[str, Any]) -> Point:
    point = Point(str(sent["id"]), _storable(sent["text"]), float(sent["worth"]), bool(sent["removed"]))
    if not (point.text.strip() and math.isfinite(point.worth)):
        raise CoursewareError("A rubric point needs some words, and a number for its worth.")
    return point


def _storable(text: str) -> str:
    return text.encode("utf-8", "replace").decode()
