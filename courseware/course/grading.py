"""Grading a class, as a chain of small steps: collect, examine, assemble, run, record, report."""

import tempfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from courseware.course.execution import sandbox
from courseware.course.execution.batch import CELL_SECONDS, Task, mark_notebooks
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import release_of
from courseware.course.intake.contents import examine_notebook, examine_workbooks
from courseware.course.intake.download import collect
from courseware.course.intake.submissions import Submission, assemble, fates
from courseware.course.platforms.exports import Export
from courseware.course.record import gradebook
from courseware.course.record.history import History, record_of
from courseware.course.results.pages import Row, write_results
from courseware.course.results.standings import identity_flags, standing_of
from courseware.course.storage import fingerprint, read_json, write_json, write_whole
from courseware.course.workers import Progress
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class Graded:
    """A row for every submission in the course, and sentences for the instructor."""

    rows: list[Row]
    remarks: list[str]


def _silent(work: Iterable[Any], description: str, size: int) -> Iterable[Any]:
    return work


def grade(
    submissions: Path,
    root: Path,
    *,
    jobs: int = 1,
    seconds: int = CELL_SECONDS,
    again: bool = False,
    export: Path | None = None,
    column: str | None = None,
    progress: Progress = _silent,
) -> Graded:
    """Grade a folder or zip into the course's gradebook, and write its results for all that it has graded.

    ``seconds`` limits each cell. ``again`` redoes even what is unchanged. ``export`` is the learning
    platform's gradebook, of which a copy is filled in, under the heading ``column``.
    """
    course = Course(root.resolve())
    for lesson_id in course.editions:
        release_of(course.release_notebook(lesson_id))
    platform = Export.read(export) if export else None
    if platform and column:
        platform.column_named(column)
    batch = _mark(submissions.resolve(), course, jobs, seconds, again, progress)
    isolation = ""
    if any("notebook" in submission.chosen for submission in batch):
        isolation = sandbox.PROTECTED if sandbox.has_bubblewrap() else sandbox.UNPROTECTED
    rows = _record_and_report(batch, fingerprint(str(submissions.resolve())), course, isolation, again, progress)
    remarks = [isolation] if isolation == sandbox.UNPROTECTED else []
    if platform and export:
        remarks += _fill_export(platform, course.results / f"filled-{export.name}", column, batch, rows, course)
    return Graded(rows, remarks)


def _mark(
    submissions: Path, course: Course, jobs: int, seconds: int, again: bool, progress: Progress
) -> list[Submission]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as staging:
        files = collect(submissions, Path(staging), course.lessons)
        if not any(file.sender for file in files):
            raise CoursewareError(
                f"{submissions} holds no submissions; give a download, or one folder for each student."
            )
        examined = list(
            examine_workbooks([file for file in files if file.kind == "workbook"], course, jobs, progress, again)
        )
        examined += [examine_notebook(file, course) for file in files if file.kind == "notebook"]
        batch = assemble(files, examined, course)
        runnable = [each.chosen for each in batch if "notebook" in each.chosen and each.chosen["notebook"].lesson]
        tasks = [
            Task(
                chosen["notebook"].lesson,
                chosen["notebook"].file.path,
                {
                    f"{each.lesson}.xlsx": each.file.path
                    for kind, each in chosen.items()
                    if kind == "workbook" and each.key
                },
            )
            for chosen in runnable
        ]
        private = (course.root, submissions)
        marked = mark_notebooks(
            tasks, course, jobs=jobs, seconds=seconds, private=private, again=again, progress=progress
        )
        for chosen, (key, problem) in zip(runnable, marked, strict=True):
            chosen["notebook"] = replace(chosen["notebook"], key=key, problem=problem)
    listing = [(f"{submissions.name}/{label}", *rest) for label, *rest in fates(files, examined, batch)]
    write_json(course.store / "files" / f"{fingerprint(str(submissions))}.json", listing)
    return batch


def _record_and_report(
    batch: list[Submission], download: str, course: Course, isolation: str, again: bool, progress: Progress
) -> list[Row]:
    history = History(course)
    with gradebook.open_gradebook(course) as book:
        entered = gradebook.entered(book)
        for submission in progress(batch, "Recording marks", len(batch)):
            earlier = history.record(submission.sender.student, submission.lesson)
            record = record_of(submission, download, earlier)
            is_entered = (record.folder, record.lesson) in entered
            # What has no marks at all stays out of the gradebook, where it would read as zero.
            has_marks = is_entered or any(part.key for part in record.parts.values())
            if has_marks and (again or record != earlier or not is_entered):
                gradebook.enter(book, course, record, earlier)
            history.keep(record)
        flags, due = identity_flags(history.records()), gradebook.due_dates(book)
        standings = (
            standing_of(
                r, gradebook.grades_of(book, r), course, flags.get((r.student, r.lesson), []), due.get(r.lesson, "")
            )
            for r in history.records()
        )
        files = [fate for path in sorted(course.store.glob("files/*.json")) for fate in read_json(path)]
        return write_results(course, standings, files, isolation)


def _fill_export(
    platform: Export, target: Path, column: str | None, batch: list[Submission], rows: list[Row], course: Course
) -> list[str]:
    lessons = [lesson for lesson, _ in Counter(submission.lesson for submission in batch).most_common()]
    remarks = []
    # A named column, like a Moodle worksheet, is for one assignment: the one that most handed in.
    for lesson in lessons[: 1 if column or platform.is_moodle else None]:
        own = [row for row in rows if row.lesson == lesson]
        scores = {row.student: row.score for row in own if row.score is not None}
        remarks += platform.fill(course.editions[lesson].lesson, scores, own[0].max_score, column)
        if unfinished := sum(row.status != "graded" for row in own):
            remarks.append(
                f"{unfinished} of the grades for {lesson} are pending or need a look: see to those before you upload."
            )
    write_whole(target, platform.content())
    return [*remarks, f"The file to upload is {target}."]
