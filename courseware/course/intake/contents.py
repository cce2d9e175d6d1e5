"""What each file turns out to hold: its lesson, whose id, and how much work."""

import functools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from courseware.checking.report import Report
from courseware.course.cache import Cache
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import release_of
from courseware.course.intake.answers import summary
from courseware.course.intake.download import Incoming
from courseware.course.intake.notebook_file import lesson_of, read_notebook
from courseware.course.storage import fingerprint, write_whole
from courseware.course.workers import Progress, in_workers
from courseware.errors import CoursewareError
from courseware.lessons.recognising import check_workbook
from courseware.sheets.reading.container import MAX_FILE_BYTES

__all__: list[str] = []


@dataclass(frozen=True)
class Examined:
    """What a notebook or workbook turned out to be. ``effort`` ranks a student's several tries."""

    file: Incoming
    lesson: str = ""
    key: str = ""
    problem: str = ""
    effort: float = 0
    typed_id: str = ""


def examine_workbooks(
    files: list[Incoming], course: Course, jobs: int, progress: Progress, again: bool
) -> Iterator[Examined]:
    cache = Cache(course)
    keys = [fingerprint(content_of(file.path), course.marking_version) for file in files]
    to_do = {key: file for key, file in zip(keys, files, strict=True) if again or not _is_marked(cache, key)}
    failures = {}
    if to_do:
        outcomes = in_workers(_check_and_annotate, ((file.path, course.root, key) for key, file in to_do.items()), jobs)
        failures = dict(zip(to_do, progress(outcomes, "Checking workbooks", len(to_do)), strict=True))
    for key, file in zip(keys, files, strict=True):
        report = cache.report(key) if cache.has(key) else Report.unreadable("", str(failures[key]))
        if report.lesson is None:
            yield Examined(file, problem=report.findings[0].message)
        elif report.lesson not in course.lessons:
            yield Examined(file, problem=f"The workbook is for {report.lesson}, which is not a lesson of this course.")
        else:
            is_touched = any(finding.kind not in ("empty", "not_fitted") for finding in report.findings)
            yield Examined(file, report.lesson, key, effort=report.score + is_touched / 2, typed_id=report.student_id)


def _is_marked(cache: Cache, key: str) -> bool:
    """A refusal is not kept for good: LibreOffice may have been installed since."""
    return cache.has(key) and cache.report(key).status != "unreadable"


def content_of(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)
    return b""


@functools.cache
def _course(root: Path) -> Course:
    return Course(root)


def _check_and_annotate(path: Path, root: Path, key: str) -> None:
    from courseware.checking.report.annotated_copy import annotated

    course, cache = _course(root), Cache(_course(root))
    report = check_workbook(path, lessons=course.lesson_folders, editions=list(course.editions.values()))
    if report.status != "unreadable":
        with suppress(CoursewareError):
            write_whole(cache.path(key, ".xlsx"), annotated(path, report))
    cache.save(key, replace(report, file=""))


def examine_notebook(file: Incoming, course: Course) -> Examined:
    """Only reads it; those that count are run later."""
    releases = {lesson: release_of(course.release_notebook(lesson)) for lesson in course.lessons}
    try:
        handed = read_notebook(file.path)
        lesson = lesson_of(handed, releases)
    except CoursewareError as error:
        return Examined(file, problem=str(error))
    effort, own_id = summary(handed, releases[lesson])
    return Examined(file, lesson, effort=effort, typed_id=own_id)
