"""Marking the notebooks that count, each once, on all cores."""

import json
import re
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import courseware
from courseware.course.cache import Cache
from courseware.course.execution import run
from courseware.course.execution.launch import Nursery
from courseware.course.execution.process import CELL_SECONDS, Conditions
from courseware.course.execution.scheme import Scheme, scheme_of, whole_tests
from courseware.course.folder import Course
from courseware.course.handouts.files import page_file
from courseware.course.handouts.notebooks import release_of
from courseware.course.intake.notebook_file import MAX_NOTEBOOK_BYTES, read_notebook
from courseware.course.storage import fingerprint, write_whole
from courseware.course.workers import Progress
from courseware.errors import CoursewareError

__all__: list[str] = []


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
    schemes = {lesson: _scheme(course, lesson) for lesson in {task.lesson for task in to_do.values()}}
    lessons = ["courseware.lessons.opening", *(f"courseware.lessons.lesson_{lesson}" for lesson in schemes)]
    with Nursery(private, lessons) as nursery, ThreadPoolExecutor(jobs) as threads:

        def mark(task: Task, key: str) -> Marked:
            conditions = Conditions(_files(task, course), seconds, private, nursery)
            return _mark(task, key, schemes[task.lesson], conditions, Cache(course))

        futures = {key: threads.submit(mark, task, key) for key, task in to_do.items()}
        try:
            for future in progress(as_completed(futures.values()), "Running notebooks", len(to_do)) if to_do else []:
                future.result()
        finally:
            threads.shutdown(cancel_futures=True)
    return [futures[key].result() if key in futures else Marked(key) for key in keys]


def _scheme(course: Course, lesson: str) -> Scheme:
    release = release_of(course.release_notebook(lesson))
    return scheme_of(release, course.editions[lesson].content, whole_tests(course, lesson))


def _version(course: Course, lesson: str, seconds: int) -> str:
    handouts = [part for pair in sorted(_handouts(course, lesson).items()) for part in pair]
    tests, release = json.dumps(whole_tests(course, lesson)), _content(course.release_notebook(lesson))
    return fingerprint(course.marking_version, _own_code(), str(seconds), release, tests, *handouts)


@cache
def _own_code() -> str:
    """Marks are worked out again when the code that gives them changes, even within one version."""
    package = Path(courseware.__file__).parent
    patterns = ["course/execution/**/*.py", "course/intake/*.py", "checking/answers.py", "lessons/*/questions.py"]
    return fingerprint(*(path.read_bytes() for pattern in patterns for path in sorted(package.glob(pattern))))


def _handouts(course: Course, lesson: str) -> dict[str, bytes]:
    """What nbgrader gives to students with the notebook. Notebooks and their checkpoints hold solutions."""
    source = course.source(lesson)
    names = {path.relative_to(source): path for path in source.rglob("*") if path.is_file() and path.suffix != ".ipynb"}
    return {
        name.as_posix(): path.read_bytes()
        for name, path in names.items()
        if not any(part.startswith((".", "__pycache__")) for part in name.parts) and name.name != page_file(lesson)
    }


def _key(task: Task, version: str) -> str:
    files = [part for name in sorted(task.files) for part in (name, _content(task.files[name]))]
    return fingerprint(version, _content(task.notebook), *files)


def _content(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(MAX_NOTEBOOK_BYTES + 1)
    return b""


def _files(task: Task, course: Course) -> dict[str, bytes]:
    """As under nbgrader, the course's files replace the student's, but for the workbook."""
    own = {name: _content(path) for name, path in task.files.items()}
    # Platforms and browsers number a file that they have met before, and "tools-1.py" cannot be imported.
    unnumbered = {re.sub(r"(-\d+| ?\(\d+\))(?=\.\w+$)", "", name): content for name, content in sorted(own.items())}
    workbook = {name: content for name, content in own.items() if name == f"{task.lesson}.xlsx"}
    return unnumbered | own | _handouts(course, task.lesson) | workbook


def _mark(task: Task, key: str, scheme: Scheme, conditions: Conditions, results: Cache) -> Marked:
    try:
        done = run.run_notebook(read_notebook(task.notebook), scheme, conditions)
    except CoursewareError as error:
        return Marked(problem=str(error))
    write_whole(results.path(key, ".ipynb"), json.dumps(done.notebook))
    results.save(key, done.result)
    return Marked(key)
