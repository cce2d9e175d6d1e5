"""Marking the notebooks that count, each once, on all cores."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from pathlib import Path
from typing import NamedTuple

import nbformat

from courseware.course.cache import Cache, NotebookResult
from courseware.course.execution.repair import repair
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import release_of, role
from courseware.course.intake.notebook_file import read_notebook
from courseware.course.storage import fingerprint, write_whole
from courseware.course.workers import Progress
from courseware.errors import CoursewareError

__all__: list[str] = []

CELL_SECONDS = 30


class Task(NamedTuple):
    """``files`` are the student's others, by the name that each has beside the notebook, such as "mine/tools.py".

    The workbook that counts is named ``<lesson>.xlsx``.
    """

    lesson: str
    notebook: Path
    files: Mapping[str, Path]


class Marked(NamedTuple):
    """Either the key of a `NotebookResult` in the cache, and of its ".ipynb" for formgrader, or why there is none."""

    key: str = ""
    problem: str = ""


def mark_notebooks(
    tasks: Sequence[Task],
    course: Course,
    *,
    jobs: int = 1,
    seconds: int = CELL_SECONDS,
    private: Sequence[Path] = (),
    again: bool = False,
    progress: Progress = lambda work, *_: work,
) -> list[Marked]:
    """The outcome of each task, in order. ``seconds`` limits each cell; its code may not see ``private``."""
    versions = {lesson: _version(course, lesson, seconds) for lesson in {task.lesson for task in tasks}}
    keys = [_key(task, versions[task.lesson]) for task in tasks]
    to_do = {key: task for key, task in zip(keys, tasks, strict=True) if again or not Cache(course).has(key)}
    with ThreadPoolExecutor(jobs) as threads:
        futures = {key: threads.submit(_mark, task, key, course, seconds, private) for key, task in to_do.items()}
        try:
            for future in progress(as_completed(futures.values()), "Running notebooks", len(to_do)) if to_do else []:
                future.result()
        finally:
            threads.shutdown(cancel_futures=True)
    return [futures[key].result() if key in futures else Marked(key) for key in keys]


def _version(course: Course, lesson: str, seconds: int) -> str:
    handouts = [*sorted(course.source(lesson).iterdir()), course.release_notebook(lesson)]
    contents = [path.read_bytes() for path in handouts if path.is_file()]
    return fingerprint(course.marking_version, _own_code(), str(seconds), *contents)


@cache
def _own_code() -> str:
    return fingerprint(*(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def _key(task: Task, version: str) -> str:
    files = [part for name in sorted(task.files) for part in (name, task.files[name].read_bytes())]
    return fingerprint(version, task.notebook.read_bytes(), *files)


def _mark(task: Task, key: str, course: Course, seconds: int, private: Sequence[Path]) -> Marked:
    from courseware.course.execution.run import run_notebook
    from courseware.course.execution.scores import scores_of

    source, results = course.source(task.lesson), Cache(course)
    files = {path.name: path.read_bytes() for path in source.iterdir() if path.is_file() and path.suffix != ".ipynb"}
    files |= {name: path.read_bytes() for name, path in task.files.items() if "/" not in name}
    try:
        repaired = repair(read_notebook(task.notebook), release_of(course.release_notebook(task.lesson)))
        run = run_notebook(repaired.notebook, files, seconds, private)
    except CoursewareError as error:
        return Marked(problem=str(error))
    written = {c.id: c.source for c in run.notebook.cells if role(c) == "written" and c.id in repaired.answered}
    notes = repaired.repairs + [f"Cell {cell_id}: {incident}" for cell_id, incident in run.incidents.items()]
    write_whole(results.path(key, ".ipynb"), nbformat.v4.writes(run.notebook))
    results.save(key, NotebookResult(scores_of(run), written, notes, run.is_finished))
    return Marked(key)
