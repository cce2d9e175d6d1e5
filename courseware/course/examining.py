"""The slow half of grading: checking each workbook and running each notebook, once, on all cores."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from courseware.checking.report import Report
from courseware.course.collecting import Incoming
from courseware.course.folder import Course
from courseware.course.handed_notebooks import lesson_of, read_notebook
from courseware.course.notebooks import role, with_graded_ids
from courseware.course.records import NotebookResult, Store
from courseware.course.repairing import Repaired, repair
from courseware.course.storage import fingerprint, write_whole
from courseware.course.workers import in_workers
from courseware.errors import CoursewareError
from courseware.lessons.recognising import check_workbook
from courseware.sheets.opening import MAX_FILE_BYTES

__all__: list[str] = []

Progress = Callable[[Iterable[Any], str, int], Iterable[Any]]
"""Wraps the work of one stage, given its description and its size."""


@dataclass(frozen=True)
class Examined:
    """What a notebook or workbook turned out to be. ``effort`` ranks a student's several tries."""

    file: Incoming
    lesson: str = ""
    key: str = ""
    problem: str = ""
    effort: float = 0
    typed_id: str = ""


@cache
def release_of(path: Path) -> NotebookNode:
    try:
        return with_graded_ids(nbformat.read(path, as_version=4))
    except (OSError, ValueError):
        raise CoursewareError(f"{path} is missing or damaged; run 'nbgrader generate_assignment' again.") from None


def examine_workbooks(
    files: list[Incoming], course: Course, jobs: int, progress: Progress, again: bool
) -> Iterator[Examined]:
    store = Store(course)
    keys = [fingerprint(_content(file.path), course.marking_version) for file in files]
    to_do = {key: file for key, file in zip(keys, files, strict=True) if again or not _is_marked(store, key)}
    failures = {}
    if to_do:
        outcomes = in_workers(_check_and_annotate, ((file.path, course.root, key) for key, file in to_do.items()), jobs)
        failures = dict(zip(to_do, progress(outcomes, "Checking workbooks", len(to_do)), strict=True))
    for key, file in zip(keys, files, strict=True):
        report = store.report(key) if store.has(key) else Report.unreadable("", str(failures[key]))
        if report.lesson is None:
            yield Examined(file, problem=report.findings[0].message)
        elif report.lesson not in course.lessons:
            yield Examined(file, problem=f"The workbook is for {report.lesson}, which is not a lesson of this course.")
        else:
            is_touched = any(finding.kind not in ("empty", "not_fitted") for finding in report.findings)
            yield Examined(file, report.lesson, key, effort=report.score + is_touched / 2, typed_id=report.student_id)


def _is_marked(store: Store, key: str) -> bool:
    """A refusal is not kept for good: LibreOffice may have been installed since."""
    return store.has(key) and store.report(key).status != "unreadable"


def _content(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)
    return b""


@cache
def _course(root: Path) -> Course:
    return Course(root)


def _check_and_annotate(path: Path, root: Path, key: str) -> None:
    from courseware.checking.annotating import annotated

    course, store = _course(root), Store(_course(root))
    report = check_workbook(path, lessons=course.lesson_folders, editions=list(course.editions.values()))
    if report.status != "unreadable":
        with suppress(CoursewareError):
            write_whole(store.path(key, ".xlsx"), annotated(path, report))
    store.save(key, replace(report, file=""))


def examine_notebook(file: Incoming, course: Course) -> Examined:
    """Only reads it; a `Runner` runs those that count."""
    try:
        lesson, repaired = _repaired(file, course)
    except CoursewareError as error:
        return Examined(file, problem=str(error))
    return Examined(file, lesson, effort=len(repaired.answered), typed_id=repaired.student_id)


def _repaired(file: Incoming, course: Course) -> tuple[str, Repaired]:
    releases = {lesson: release_of(course.release_notebook(lesson)) for lesson in course.lessons}
    handed = read_notebook(file.path)
    lesson = lesson_of(handed, releases)
    return lesson, repair(handed, releases[lesson])


@dataclass(frozen=True)
class Runner:
    """Runs notebooks in kernels of their own; the threads here only wait for them."""

    course: Course
    seconds: int
    private: tuple[Path, ...]
    again: bool

    def run_all(self, pairs: list[tuple[Examined, Examined | None]], jobs: int, progress: Progress) -> list[Examined]:
        """Each notebook, given with the student's workbook, which its code may read."""
        with ThreadPoolExecutor(jobs) as threads:
            futures = [threads.submit(self._run, *pair) for pair in pairs]
            try:
                for future in progress(as_completed(futures), "Running notebooks", len(futures)) if futures else []:
                    future.result()
            finally:
                threads.shutdown(cancel_futures=True)
        return [future.result() for future in futures]

    def _run(self, notebook: Examined, workbook: Examined | None) -> Examined:
        from courseware.course.marking import scores_of
        from courseware.course.running import run_notebook

        lesson, repaired = _repaired(notebook.file, self.course)
        store, source = Store(self.course), self.course.source(lesson)
        files = {
            path.name: path.read_bytes() for path in source.iterdir() if path.is_file() and path.suffix != ".ipynb"
        }
        files |= {f"{lesson}.xlsx": _content(workbook.file.path)} if workbook else {}
        cells = [cell.source for cell in repaired.notebook.cells]
        reads_workbook = any(".xlsx" in cell.source for cell in repaired.notebook.cells if cell.cell_type == "code")
        workbook_key = workbook.key if workbook and reads_workbook else ""
        key = fingerprint(*cells, *repaired.repairs, workbook_key, self.course.marking_version, str(self.seconds))
        if self.again or not store.has(key):
            try:
                run = run_notebook(repaired.notebook, files, self.seconds, self.private)
            except CoursewareError as error:
                return replace(notebook, problem=str(error))
            written = {c.id: c.source for c in run.notebook.cells if role(c) == "written" and c.id in repaired.answered}
            notes = repaired.repairs + [f"Cell {cell_id}: {incident}" for cell_id, incident in run.incidents.items()]
            write_whole(store.path(key, ".ipynb"), nbformat.v4.writes(run.notebook))
            store.save(key, NotebookResult(scores_of(run), written, notes, run.is_finished))
        return replace(notebook, key=key)
