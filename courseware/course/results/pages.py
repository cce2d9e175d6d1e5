"""Each student's feedback, and the page for the whole class."""

import functools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from jinja2 import ChoiceLoader, Environment, PackageLoader

from courseware.checking.report.page import templates
from courseware.course.cache import Cache
from courseware.course.folder import Course, code_version
from courseware.course.handouts.notebooks import written_label
from courseware.course.intake.attempts import Attempt, File
from courseware.course.results.standings import Line, Standing
from courseware.course.results.tally import Tally
from courseware.course.results.term import Term
from courseware.course.storage import fingerprint, write_whole
from courseware.course.workers import Progress

__all__: list[str] = []


@functools.cache
def _templates() -> Environment:
    loaders = [PackageLoader("courseware.course.results"), PackageLoader("courseware.checking.report")]
    return templates().overlay(loader=ChoiceLoader(loaders))


def feedback_page(standing: Standing) -> str:
    """Its path within the results."""
    return f"feedback/{standing.folder}/{standing.lesson}.html"


def write_class_page(term: Term, remarks: list[str], uploads: list[str], isolation: str) -> None:
    tallies: dict[str, Tally] = {}
    for each in term.standings:
        tallies.setdefault(each.lesson, Tally(term.course.editions[each.lesson].lesson.title)).add(each)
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


def write_feedback(term: Term, progress: Progress) -> None:
    """Only the pages that would change are made again. Those that are nobody's any longer are removed."""
    course, code = term.course, code_version("course/results/templates") + fingerprint(Path(__file__).read_bytes())
    pages = {feedback_page(each): each for each in term.standings}
    before = course.recall("pages", {})
    now = {page: _version(each, code + course.marking_version) for page, each in pages.items()}
    stale = [page for page in pages if before.get(page) != now[page] or not (course.results / page).exists()]
    # If this run is killed, the next must not take a page that was rewritten for the one before it.
    course.remember("pages", before | dict.fromkeys(stale, ""))
    for page in progress(stale, "Writing feedback", len(stale)) if stale else []:
        _write_feedback(course, pages[page])
    for path in (course.results / page for page in before.keys() - now.keys()):
        path.unlink(missing_ok=True)
        _marked_copy(path).unlink(missing_ok=True)
        with suppress(OSError):
            path.parent.rmdir()
    course.remember("pages", now)


def _version(standing: Standing, code: str) -> str:
    report = standing.report and (standing.report.file, [mark.score for mark in standing.report.marks])
    return fingerprint(
        code, standing.submission.key("workbook"), repr([standing.row, standing.lines, standing.notes, report])
    )


def _marked_copy(page: Path) -> Path:
    return page.with_name(f"{page.stem}-marked.xlsx")


def _write_feedback(course: Course, standing: Standing) -> None:
    page, cache, key = course.results / feedback_page(standing), Cache(course), standing.submission.key("workbook")
    copy, stored = _marked_copy(page), cache.path(key, ".xlsx")
    if standing.report and stored.exists():
        write_whole(copy, stored.read_bytes())
    else:
        copy.unlink(missing_ok=True)
    report = standing.report and replace(standing.report, comparisons=cache.report(key).comparisons)
    title, template = course.editions[standing.lesson].lesson.title, _templates().get_template("feedback.html")
    text = template.render(
        standing=standing, report=report, title=title, copy=copy.exists() and copy.name, own_words=_own_words
    )
    write_whole(page, text)


def _own_words(line: Line) -> str:
    first, _, rest = (text := line.written or "").partition("\n")
    return (rest if first.startswith(written_label(line.name)) and first.endswith("by hand)") else text).strip()
