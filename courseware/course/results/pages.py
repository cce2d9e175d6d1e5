"""Each student's feedback, and the page for the whole class."""

import functools
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from jinja2 import ChoiceLoader, Environment, PackageLoader

from courseware.checking.report.page import templates
from courseware.course.cache import Cache
from courseware.course.folder import code_version
from courseware.course.intake.attempts import Attempt, File
from courseware.course.record.assessment import BY_HAND
from courseware.course.results.feedback import LessonFeedback, headline, notices
from courseware.course.results.markup import as_html
from courseware.course.results.standings import Standing
from courseware.course.results.tally import Tally
from courseware.course.results.term import Term
from courseware.course.storage import fingerprint, write_whole
from courseware.course.workers import Progress
from courseware.errors import CoursewareError

__all__: list[str] = []


@functools.cache
def _templates() -> Environment:
    loaders = [PackageLoader("courseware.course.results"), PackageLoader("courseware.checking.report")]
    environment = templates().overlay(loader=ChoiceLoader(loaders))
    environment.filters = environment.filters | {"markdown": as_html}
    return environment


def feedback_page(standing: Standing) -> str:
    """Its path within the results."""
    return f"feedback/{standing.folder}/{standing.lesson}.html"


def write_class_page(
    term: Term, lessons: Mapping[str, LessonFeedback], remarks: list[str], uploads: list[str], isolation: str
) -> None:
    tallies: dict[str, Tally] = {}
    for each in reversed(term.standings):  # the latest lesson first
        if each.lesson not in tallies:
            tallies[each.lesson] = Tally(term.course.editions[each.lesson].lesson.title, lessons[each.lesson].prompts)
        tallies[each.lesson].add(each)
    page = _templates().get_template("class.html")
    text = page.render(
        standings=term.standings,
        link=lambda each: quote(feedback_page(each)),
        tallies=tallies,
        absent={lesson: term.absent(lesson) for lesson in tallies},
        files=list(dict.fromkeys(_fates(term))),
        remarks=remarks,
        uploads=uploads,
        isolation=isolation,
    )
    write_whole(term.course.results / "index.html", text)


def _fates(term: Term) -> Iterator[tuple[str, ...]]:
    """The label, the sender and what became of it, for every file of every download."""
    parts = [(kind, part) for each in term.standings for kind, part in each.submission.parts.items()]
    counted = {
        (part.attempt.lesson, part.attempt.sender.student, part.content): part.found.problem
        or f"Graded as the {kind} of {part.attempt.lesson}."
        for kind, part in parts
    }

    def fate(attempt: Attempt, file: File) -> str:
        content = file.content or file.result
        found = term.examined.get(content)
        passed_over = found and (found.problem or "Not graded: another try counts, or it was not assigned.")
        own = counted.get((attempt.lesson, attempt.sender.student, content))
        return own or passed_over or file.remark or "The time of handing in."

    for download in term.history.downloads.values():
        rows = [
            (file.label, each.sender.student, fate(each, file)) for each in download.attempts for file in each.files
        ]
        yield from (
            (f"{download.name}/{label}", *rest) for label, *rest in sorted([*rows, *map(tuple, download.left_out)])
        )


def write_feedback(term: Term, lessons: Mapping[str, LessonFeedback], progress: Progress) -> dict[str, str]:
    """Gives the pages' versions. Only those that would change are made again; those that are nobody's are removed."""
    course, code = term.course, code_version("course/results") + term.course.marking_version
    pages = {feedback_page(each): each for each in term.standings}
    before = course.recall("pages", {})
    now = {page: fingerprint(code, lessons[each.lesson].version(each)) for page, each in pages.items()}
    stale = [page for page in pages if before.get(page) != now[page] or not (course.results / page).exists()]
    # If this run is killed, the next must not take a page that was rewritten for the one before it.
    course.remember("pages", before | dict.fromkeys(stale, ""))
    for page in progress(stale, "Writing feedback", len(stale)) if stale else []:
        _write_feedback(term, pages[page], lessons[pages[page].lesson])
    for path in (course.results / page for page in before.keys() - now.keys()):
        path.unlink(missing_ok=True)
        marked_copy(path).unlink(missing_ok=True)
        with suppress(OSError):
            path.parent.rmdir()
    course.remember("pages", now)
    return now


def marked_copy(page: Path) -> Path:
    return page.with_name(f"{page.stem}-marked.xlsx")


def _write_feedback(term: Term, standing: Standing, lesson: LessonFeedback) -> None:
    course = term.course
    page, cache, key = course.results / feedback_page(standing), Cache(course), standing.submission.key("workbook")
    copy, stored = marked_copy(page), cache.path(key, ".xlsx")
    if standing.report and stored.exists():
        write_whole(copy, _with_decisions(term, standing) or stored.read_bytes())
    else:
        copy.unlink(missing_ok=True)
    text = (
        _templates()
        .get_template("feedback.html")
        .render(
            standing=standing,
            report=standing.report and replace(standing.report, comparisons=cache.report(key).comparisons),
            title=course.editions[standing.lesson].lesson.title,
            copy=copy.exists() and copy.name,
            headline=headline(standing),
            notices=notices(standing),
            replies=list(lesson.replies(standing)),
        )
    )
    write_whole(page, text)


def _with_decisions(term: Term, standing: Standing) -> bytes | None:
    """The copy that was made at first would still say that these points wait for a person."""
    content, report = standing.submission.parts["workbook"].file.content, standing.report
    if not (content and report and any(mark.reason == BY_HAND for mark in report.marks)):
        return None
    from courseware.checking.report.annotated_copy import annotated

    with suppress(CoursewareError):
        return annotated(term.history.path(content), report)
    return None
