"""Grading, in two halves: add what was given to the record, then work out all the results from the record."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from courseware.course.execution import sandbox
from courseware.course.folder import Course
from courseware.course.intake.download import NO_OWNER
from courseware.course.platforms.exports import Export
from courseware.course.receiving import Received, receive
from courseware.course.record.exports import remember_export, worksheet_lesson
from courseware.course.record.history import History
from courseware.course.record.migration import migrated
from courseware.course.record.questions import restore_release
from courseware.course.results.changes import write_changes
from courseware.course.results.feedback import LessonFeedback
from courseware.course.results.pages import write_class_page, write_feedback
from courseware.course.results.returns import write_return
from courseware.course.results.standings import Row
from courseware.course.results.tables import write_tables
from courseware.course.results.term import Effort, Term, review
from courseware.course.results.uploads import fill_exports, listed
from courseware.course.settings import SETTINGS_FILE, read_settings
from courseware.course.workers import Progress, silently
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class Graded:
    """``remarks`` are sentences for the instructor, and ``changes`` counts the grades that changed."""

    term: Term
    remarks: list[str]
    changes: int

    @property
    def rows(self) -> list[Row]:
        return [standing.row for standing in self.term.standings]


def refresh(root: Path, *, jobs: int = 1, progress: Progress = silently) -> Graded:
    """Write all the results again from the record, as after marking by hand or a change of settings."""
    return grade(None, root, jobs=jobs, progress=progress)


def grade(
    submissions: Path | None,
    root: Path,
    *,
    jobs: int = 1,
    seconds: int | None = None,
    again: bool = False,
    lesson: str | None = None,
    export: Path | None = None,
    column: str | None = None,
    overwrite: bool = False,
    progress: Progress = silently,
) -> Graded:
    """Add a folder or zip to the course, and write its results for the whole term.

    ``seconds`` limits each cell, for these lessons from now on. ``again`` redoes even what is unchanged. ``export``
    is the learning platform's gradebook, of which a copy is filled in, under the heading ``column``.
    """
    with _opened(root) as course:
        settings, history = read_settings(course), History(course)
        named = course.lesson_named(lesson) if lesson else ""
        given = _read_export(export, column, overwrite)
        remarks = [
            f"{each} was released again from its source." for each in course.lessons if restore_release(course, each)
        ]
        received = submissions and receive(submissions.resolve(), course, history, named, jobs, progress, again)
        lessons = received.lessons if received else [named] if named else _last_lessons(history)
        if seconds:
            course.remember("timeouts", course.recall("timeouts", {}) | dict.fromkeys(lessons, seconds))
        if export and given:
            remarks += _add_export(course, history, export, given, lessons, column, overwrite)
        if received and received.download.named and not named:
            remarks.append(
                f"It was taken to be for {received.download.named}, as --lesson said before; that can change it."
            )
        redone = (received.download.attempts if received else history.attempts()) if again else []
        effort = Effort(jobs, progress, (submissions.resolve(),) if submissions else (), {each.id for each in redone})
        term = review(course, settings, history, effort, received.examined if received else {})
        remarks += _about_download(received, term) if received else []
        return _write_results(term, remarks, progress, is_export_new=bool(export))


@contextmanager
def _opened(root: Path) -> Iterator[Course]:
    """One run at a time; another waits its turn."""
    course = Course(root.resolve())
    _ = course.editions
    course.store.mkdir(exist_ok=True)
    with FileLock(course.store / "grading.lock"):
        yield migrated(Course(course.root))


def _read_export(path: Path | None, column: str | None, overwrite: bool) -> tuple[Export, bytes] | None:
    """What is wrong with it is said before any work is done."""
    if path is None:
        if overwrite:
            raise CoursewareError("--overwrite needs the export to fill; give that with --gradebook.")
        return None
    try:
        content = path.read_bytes()
    except OSError as error:
        raise CoursewareError(f"{path} cannot be read ({error.strerror}).") from None
    export = Export.read(content, path.name)
    if export.is_worksheet:
        export.usable(export.layout.columns[0])
    elif column:
        export.column_named(column)
    return export, content


def _last_lessons(history: History) -> list[str]:
    attempts = [attempt for download in list(history.downloads.values())[-1:] for attempt in download.attempts]
    return [lesson for lesson, _ in Counter(each.lesson for each in attempts if not each.is_aside).most_common()]


def _add_export(
    course: Course,
    history: History,
    path: Path,
    given: tuple[Export, bytes],
    lessons: list[str],
    column: str | None,
    overwrite: bool,
) -> list[str]:
    export, content = given
    if (export.is_worksheet or column) and not lessons:
        raise CoursewareError(f"The lesson that {path.name} is for cannot be told; name it with --lesson.")
    own = [worksheet_lesson(export, history.attempts(), lessons[0])] if export.is_worksheet else lessons
    remember_export(course, export, path.name, content, own, column, overwrite)
    return [
        f"{path.name} is the worksheet of {own[0]}, so {each} is not entered in it."
        for each in lessons[:1]
        if each not in own
    ]


def _about_download(received: Received, term: Term) -> Iterator[str]:
    download, main = received.download, received.lessons[0]
    if unowned := [label for label, _, fate in download.left_out if fate == NO_OWNER]:
        yield f"Not graded, since their owners cannot be told: {listed(unowned)}."
    if others := listed(sorted(set(_passed_over(received, term)))):
        yield f"It was taken to be for {main} (see --lesson), so work on other lessons was left out, from: {others}."
    own = {attempt.id for attempt in download.attempts if not attempt.is_aside}
    held = [(each, [a.id for a in each.submission.dossier.attempts if not a.is_aside]) for each in term.standings]
    if older := sorted({each.person.id for each, ids in held if not own.isdisjoint(ids) and ids[-1] not in own}):
        yield f"The course already has a later attempt by: {listed(older)}."
    for lesson in received.lessons:
        if absent := [person.id for person in term.absent(lesson)]:
            yield f"Nothing was handed in for {lesson} by: {listed(absent)}."


def _passed_over(received: Received, term: Term) -> Iterator[str]:
    """Who sent work on another lesson that is not what counts for it."""
    counting = {part.content for each in term.standings for part in each.submission.parts.values()}
    yield from (student for _, student, fate in received.download.left_out if "--lesson" in fate)
    for attempt in (each for each in received.download.attempts if each.is_aside):
        work = [file for file in attempt.files if file.content in term.examined]
        if {file.kind for file in work} - {file.kind for file in work if file.content in counting}:
            yield attempt.sender.student


def _unknown_names(term: Term) -> Iterator[str]:
    names = {
        name
        for lesson, rules in term.settings.rules.items()
        for name in [
            *rules.extensions,
            *rules.excused,
            *rules.attempts,
            *(each for pair in rules.pairs for each in pair),
        ]
        if not term.roster.find(name, lesson)
    }
    if names:
        yield f"{SETTINGS_FILE} names students whom the course does not know, or not as one: {listed(sorted(names))}."


def _unknown_times(term: Term) -> Iterator[str]:
    for lesson in term.course.lessons:
        if names := [each.person.id for each in term.standings if each.lesson == lesson and each.lateness.is_unknown]:
            yield f"Whether {lesson} was late is not known for: {listed(names)}. Give a new worksheet with --gradebook."


def _write_results(term: Term, remarks: list[str], progress: Progress, *, is_export_new: bool) -> Graded:
    isolation = ""
    if any(each.assessment.result for each in term.standings):
        isolation = sandbox.PROTECTED if sandbox.has_bubblewrap() else sandbox.UNPROTECTED
    write_tables(term)
    lessons = {lesson: LessonFeedback(term, lesson) for lesson in term.course.lessons}
    versions = write_feedback(term, lessons, progress)
    unknown, uploads = [*_unknown_names(term), *_unknown_times(term)], fill_exports(term)
    if uploads and not is_export_new:
        uploads.append("That export was given earlier; give a new one if grades on the platform have changed.")
    returns = {lesson: write_return(each, versions, progress) for lesson, each in lessons.items()}
    uploads = [*(remark for each in _last_lessons(term.history)[:1] for remark in returns.get(each, [])), *uploads]
    write_class_page(term, lessons, unknown, uploads, isolation)
    warnings = [isolation] * (isolation == sandbox.UNPROTECTED)
    return Graded(term, [*warnings, *remarks, *unknown, *uploads], write_changes(term))
