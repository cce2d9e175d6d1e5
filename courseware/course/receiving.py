"""Adding a download to the history."""

import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from courseware.course.folder import Course
from courseware.course.intake.attempts import Seen, sort_into_attempts
from courseware.course.intake.contents import Examined, examine_notebooks, examine_workbooks
from courseware.course.intake.download import Incoming, collect
from courseware.course.record.history import Download, History, content_name
from courseware.course.storage import fingerprint
from courseware.course.workers import Progress

__all__: list[str] = []


class Received(NamedTuple):
    """``lessons`` are those that it holds, the main one first."""

    download: Download
    lessons: list[str]
    examined: dict[str, Examined]


def receive(
    submissions: Path, course: Course, history: History, lesson: str, jobs: int, progress: Progress, again: bool
) -> Received:
    """A download that was given before keeps its place, and the lesson that was named for it."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as staging:
        files = {file: _content(file) for file in collect(submissions, Path(staging), course.lessons)}
        paths = {
            kind: {content: file.path for file, content in files.items() if file.kind == kind and content}
            for kind in ("notebook", "workbook")
        }
        examined = examine_notebooks(paths["notebook"], course)
        examined |= examine_workbooks(paths["workbook"], course, jobs, progress, paths["workbook"], again)
        identity = fingerprint(*sorted(f"{file.sender} {file.name} {each}" for file, each in files.items() if each))
        earlier = history.downloads.get(identity)
        named = lesson or (earlier.named if earlier else "")
        seen = [Seen(file, content, examined.get(content, Examined())) for file, content in files.items()]
        found = sort_into_attempts(seen, list(course.lessons), named)
        originals = {content: file.path for file, content in files.items()}
        for content in {file.content for attempt in found.attempts for file in attempt.files} - {""}:
            history.keep_file(content, originals[content])
    arrival = earlier.arrival if earlier else 1 + max((each.arrival for each in history.downloads.values()), default=0)
    attempts = [replace(attempt, arrival=arrival) for attempt in found.attempts]
    download = Download(identity, submissions.name, arrival, attempts, found.left_out, named)
    history.keep(_with_first_dates(download, earlier))
    lessons = dict.fromkeys([found.lesson, *sorted(each.lesson for each in attempts)])
    return Received(download, list(lessons), examined)


def _content(file: Incoming) -> str:
    with suppress(OSError):
        if file.kind not in ("clutter", "refused"):
            return content_name(file.path, file.label)
    return ""


def _with_first_dates(download: Download, earlier: Download | None) -> Download:
    """The same files, packed again on a later day, were not handed in again."""
    dates = {attempt.id: attempt.order for attempt in earlier.attempts} if earlier else {}
    attempts = [
        replace(each, order=min(filter(None, [each.order, dates.get(each.id, "")]), default=""))
        for each in download.attempts
    ]
    return replace(download, attempts=attempts)
