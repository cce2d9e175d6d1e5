"""Checking a workbook of any lesson, recognised by its content."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from courseware.checking.locate.homes import resembles
from courseware.checking.marks import Finding
from courseware.checking.report import Report
from courseware.checking.workbook import mark_workbook
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Edition, Lesson
from courseware.lessons.registry import all_lessons, find_lesson, lesson_modules
from courseware.sheets.description import Book
from courseware.sheets.history import FORMAT_VERSION
from courseware.sheets.reading.cells import SavedBook, read_workbook
from courseware.sheets.stamp import FITTED_ID, Stamp
from courseware.solving.stored import stored_book

__all__ = ["check_workbook"]

WORKBOOK_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"}


class _ForeignError(CoursewareError):
    """A sound workbook that is no lesson's."""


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
        return _checked(read_workbook(Path(path)), str(path), lessons, editions)
    except CoursewareError as error:
        return Report.unreadable(str(path), str(error))


def _checked(saved: SavedBook, file: str, lessons: Sequence[Path], editions: Sequence[Edition]) -> Report:
    lesson = _lesson_of(saved, lessons)
    handed_out = next((edition for edition in editions if edition.lesson.id == lesson.id), None)
    edition = handed_out or _edition_of(saved, lesson)
    report = mark_workbook(saved, edition.content.book, file)
    if saved.stamp and (difference := _difference(saved.stamp, edition)):
        findings = [Finding("", "", "other_edition", f"This workbook {difference}: a person should look.")]
        return replace(report, status="needs_review", findings=findings + report.findings)
    return report


def _difference(stamp: Stamp, edition: Edition) -> str:
    """How a workbook differs from the one that it is marked as, if it does."""
    if stamp.edition != edition.digest:
        return "was made from other data or settings than it was marked on"
    own, due = (_parts_to_fill(each.content.book) for each in (edition.as_of(stamp.format), edition))
    return "" if own == due else "is of another release of the lesson, with other parts to fill"


def _parts_to_fill(book: Book) -> set[tuple[str, str]]:
    columns = {(sheet.name, each.symbol) for sheet in book.sheets for each in sheet.columns if each.points}
    return columns | {(sheet.name, each.symbol) for sheet in book.sheets for each in sheet.results if each.points}


def book_of(saved: SavedBook, folders: Sequence[Path]) -> Book:
    """The description that a workbook was made from."""
    if saved.stamp and saved.stamp.book == FITTED_ID:
        return stored_book(saved)
    return _edition_of(saved, _lesson_of(saved, folders)).content.book


def _lesson_of(saved: SavedBook, folders: Sequence[Path]) -> Lesson:
    if stamp := saved.stamp:
        if stamp.format > FORMAT_VERSION:
            raise CoursewareError("This workbook was made by a newer epidemic-courseware; upgrade to check it.")
        if stamp.book == FITTED_ID:
            raise _ForeignError("This workbook came from 'courseware fit' and has nothing to mark.")
        return find_lesson(stamp.book, folders)

    def likeness(lesson: Lesson) -> tuple[int, int]:
        sheets, pages = lesson.edition().content.book.sheets, saved.sheets.values()
        titled = sum(any(sheet.title in page.labels for page in pages) for sheet in sheets)
        return titled, sum(len(sheet.columns) for sheet in sheets if any(resembles(page, sheet) for page in pages))

    lesson = max(all_lessons(folders), key=likeness)
    if not any(likeness(lesson)):
        raise _ForeignError("This workbook is not one of the lessons'; start from the workbook handed out.")
    return lesson


def _edition_of(saved: SavedBook, lesson: Lesson) -> Edition:
    edition = lesson.stored_edition(saved.handout) or lesson.edition()
    return edition.as_of(saved.stamp.format) if saved.stamp else edition


def best_of(reports: Iterable[Report]) -> Report | None:
    """The best of several tries; among equals, the last."""
    return max(
        reversed(list(reports)),
        key=lambda report: (report.status != "unreadable", report.score, report.pending),
        default=None,
    )


class FolderCheck(NamedTuple):
    """``unread`` says why the newest workbook could not be read, if it could not."""

    report: Report | None
    unread: str = ""


def check_folder(folder: Path, edition: Edition) -> FolderCheck:
    """The best workbook of this lesson in a folder, under any name. Its notes say what became of the others."""
    reports = list(_reports_in(folder, edition))
    readable = [report for report in reports if report.lesson]
    failures = [f"{each.file} could not be read. {each.findings[0].message}" for each in reports if not each.lesson]
    unread = failures[-1] if reports and not reports[-1].lesson else ""
    best = best_of(readable)
    # An unreadable file is more likely the student's work than an empty template is.
    if best is None or (unread and not best.score and not best.pending):
        return FolderCheck(reports[-1] if reports else None, unread)
    notes = [*failures, *best.notes]
    if len(reports) > 1:
        others = ", ".join(f"{each.file} has {each.score:g}" for each in readable if each is not best)
        newest = "" if best is reports[-1] else ", though it is not the newest"
        notes.insert(0, f"{best.file} counts{newest}." + f" The best is taken: {others}." * bool(others))
    return FolderCheck(replace(best, notes=notes), unread)


def _reports_in(folder: Path, edition: Edition) -> Iterator[Report]:
    """Oldest first. What is named after another lesson is passed over, so that one folder can hold them all."""
    lesson = edition.lesson.id
    files = [path for path in folder.iterdir() if path.suffix.lower() in WORKBOOK_SUFFIXES and path.name[0] not in "~."]
    for path in sorted(files, key=lambda path: (path.lstat().st_mtime, path.name)):
        if path.stem != lesson and path.stem in lesson_modules():
            continue
        try:
            saved = read_workbook(path)
            if _lesson_of(saved, [folder]).id == lesson:
                yield _checked(saved, path.name, [folder], [edition])
        except _ForeignError as error:
            yield from [Report.unreadable(path.name, str(error))] * (path.stem == lesson)
        except CoursewareError as error:
            if lesson in path.stem or not any(other in path.stem for other in lesson_modules()):
                yield Report.unreadable(path.name, str(error))
