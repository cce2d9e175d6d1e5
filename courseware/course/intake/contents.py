"""What each file turns out to hold: its lesson, whose id, and how much work."""

import functools
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode

from courseware.checking.report import Report
from courseware.course.cache import Cache
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import release_of
from courseware.course.intake.answers import summary
from courseware.course.intake.notebook_file import lesson_of, read_notebook
from courseware.course.storage import fingerprint, read_json, write_json, write_whole
from courseware.course.workers import Progress, in_workers
from courseware.errors import CoursewareError
from courseware.lessons.recognising import check_workbook

__all__: list[str] = []


class Examined(NamedTuple):
    """``key`` is that of its result in the cache. ``effort`` ranks several tries, and is 0 for an untouched copy."""

    lesson: str = ""
    key: str = ""
    problem: str = ""
    effort: float = 0
    typed_id: str = ""

    @property
    def is_for_another_course(self) -> bool:
        return self.problem.endswith("which is not a lesson of this course.")


def examine_workbooks(
    files: Mapping[str, Path], course: Course, jobs: int, progress: Progress, retry: Collection[str], again: bool
) -> dict[str, Examined]:
    """Check each, given by its content's name. Of those to ``retry``, the refused are redone, or ``again`` all."""
    cache = Cache(course)
    keys = {content: fingerprint(content, course.marking_version) for content in files}
    found = {content: from_report(cache.report(key), key) for content, key in keys.items() if cache.has(key)}
    # A refusal is not kept for good: LibreOffice may have been installed since, or the lesson added.
    to_do = [each for each in files if each not in found or (each in retry and (again or found[each].problem))]
    if to_do:
        outcomes = in_workers(_check_and_annotate, ((files[each], course.root, keys[each]) for each in to_do), jobs)
        for content, failure in zip(to_do, progress(outcomes, "Checking workbooks", len(to_do)), strict=True):
            if failure:
                cache.save(keys[content], Report.unreadable("", failure))
            found[content] = from_report(cache.report(keys[content]), keys[content])
    return found


def from_report(report: Report, key: str) -> Examined:
    if report.lesson is None:
        return Examined(problem=report.findings[0].message)
    is_touched = any(finding.kind not in ("empty", "not_fitted") for finding in report.findings)
    effort = report.score + report.pending / 2 + is_touched / 100
    return Examined(report.lesson, key, effort=effort, typed_id=report.student_id)


@functools.cache
def _course(root: Path) -> Course:
    return Course(root)


def _check_and_annotate(path: Path, root: Path, key: str) -> None:
    from courseware.checking.report.annotated_copy import annotated

    course, cache = _course(root), Cache(_course(root))
    report = check_workbook(path, lessons=course.lesson_folders, editions=list(course.editions.values()))
    if report.lesson and report.lesson not in course.lessons:
        report = Report.unreadable("", f"The workbook is for {report.lesson}, which is not a lesson of this course.")
    if report.status != "unreadable":
        with suppress(CoursewareError):
            write_whole(cache.path(key, ".xlsx"), annotated(path, report))
    cache.save(key, replace(report, file=""))


def examine_notebooks(files: Mapping[str, Path], course: Course) -> dict[str, Examined]:
    """Only reads each, and that once; those that count are run later."""
    paths = {lesson: course.release_notebook(lesson) for lesson in course.lessons}
    releases = {lesson: release_of(path) for lesson, path in paths.items()}
    version = fingerprint(course.marking_version, *(path.read_bytes() for path in paths.values()))
    index = Cache(course).path("notebooks", ".index")
    known = read_json(index).get(version, {}) if index.exists() else {}
    found = {
        content: Examined(*known[content]) if content in known else _examine_notebook(path, releases)
        for content, path in files.items()
    }
    if found.keys() - known.keys():
        write_json(index, {version: known | found})
    return found


def _examine_notebook(path: Path, releases: dict[str, NotebookNode]) -> Examined:
    try:
        handed = read_notebook(path)
        lesson = lesson_of(handed, releases)
    except CoursewareError as error:
        return Examined(problem=str(error))
    answers, typed_id = summary(handed, releases[lesson])
    # Typing one's id is no work.
    return Examined(lesson, effort=max(answers - bool(typed_id), 0), typed_id=typed_id)
