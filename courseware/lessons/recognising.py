"""Checking a workbook of any lesson, recognised by its content."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from courseware.checking.locate.homes import resembles
from courseware.checking.marks import Finding
from courseware.checking.report import Report
from courseware.checking.workbook import mark_workbook
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Edition, Lesson
from courseware.lessons.registry import all_lessons, find_lesson, lesson_modules
from courseware.sheets.reading.cells import SavedBook, read_workbook
from courseware.sheets.stamp import FITTED_ID, FORMAT_VERSION

__all__ = ["check_workbook"]

WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"}


def check_workbook(path: str | Path, *, lessons: Sequence[Path] = (), editions: Sequence[Edition] = ()) -> Report:
    """Mark a workbook. A file that cannot be marked gives a report whose status is "unreadable".

    Parameters
    ----------
    lessons
        Folders that hold an instructor's own lessons.
    editions
        What a course handed out. It prevails over whatever the file says it was made from.

    Examples
    --------
    >>> check_workbook("no such file.xlsx").findings[0].message
    'There is no such file; check its name and folder.'
    """
    try:
        saved = read_workbook(Path(path))
        lesson = _lesson_of(saved, lessons)
        handed_out = next((edition for edition in editions if edition.lesson.id == lesson.id), None)
        edition = handed_out or _edition_of(saved, lesson)
        report = mark_workbook(saved, edition.content.book, str(path))
    except CoursewareError as error:
        return Report.unreadable(str(path), str(error))
    if saved.stamp and saved.stamp.edition != edition.digest:
        message = "This workbook was made from other data or settings than it was marked on: a person should look."
        findings = [Finding("", "", "other_edition", message), *report.findings]
        return replace(report, status="needs_review", findings=findings)
    return report


def _lesson_of(saved: SavedBook, folders: Sequence[Path]) -> Lesson:
    if stamp := saved.stamp:
        if stamp.format > FORMAT_VERSION:
            raise CoursewareError("This workbook was made by a newer epidemic-courseware; upgrade to check it.")
        if stamp.book == FITTED_ID:
            raise CoursewareError("This workbook came from 'courseware fit' and has nothing to mark.")
        return find_lesson(stamp.book, folders)

    def likeness(lesson: Lesson) -> tuple[int, int]:
        sheets, pages = lesson.edition().content.book.sheets, saved.sheets.values()
        titled = sum(any(sheet.title in page.labels for page in pages) for sheet in sheets)
        return titled, sum(len(sheet.columns) for sheet in sheets if any(resembles(page, sheet) for page in pages))

    lesson = max(all_lessons(folders), key=likeness)
    if not any(likeness(lesson)):
        raise CoursewareError("This workbook is not one of the lessons'; start from the workbook handed out.")
    return lesson


def _edition_of(saved: SavedBook, lesson: Lesson) -> Edition:
    return lesson.stored_edition(saved.handout) or lesson.edition()


def best_of(reports: Iterable[Report]) -> Report | None:
    """The best of several tries; among equals, the last."""
    return max(
        reversed(list(reports)),
        key=lambda report: (report.status != "unreadable", report.score),
        default=None,
    )


def check_folder(folder: Path, edition: Edition) -> Report | None:
    """The best workbook of this lesson in a folder, under any name."""
    files = [path for path in folder.iterdir() if path.suffix.lower() in WORKBOOK_SUFFIXES and path.name[0] not in "~."]
    reports = []
    for path in sorted(files, key=lambda path: path.stat().st_mtime):
        if _may_belong(path, edition.lesson):
            reports.append(replace(check_workbook(path, lessons=[folder], editions=[edition]), file=path.name))
    readable = best_of(report for report in reports if report.lesson == edition.lesson.id)
    # An unreadable file is more likely the student's work than an empty template is.
    unreadable = best_of(report for report in reports if report.lesson is None)
    return readable if readable and (readable.score or not unreadable) else unreadable


def _may_belong(path: Path, lesson: Lesson) -> bool:
    """Pass over what is named after another lesson, so that one folder can hold them all."""
    return path.stem == lesson.id or path.stem not in lesson_modules()
