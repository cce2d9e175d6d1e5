"""Feedback in the form of a student's own upload. Canvas shows a returned file under the name that the student gave."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress

import nbformat

from courseware.course.results.feedback import LessonFeedback, headline, notices
from courseware.course.results.markup import as_text
from courseware.course.results.pages import feedback_page, marked_copy
from courseware.course.results.standings import Standing
from courseware.errors import CoursewareError

__all__: list[str] = []


def as_workbook(standing: Standing, lesson: LessonFeedback) -> bytes:
    """The annotated workbook, with all the feedback on its first sheet."""
    from openpyxl import Workbook

    from courseware.checking.report.annotated_copy import add_summary, annotated

    title, report = f"{standing.lesson}: {headline(standing)}", standing.report
    before, after = [("", notice) for notice in notices(standing)], list(_rows(standing, lesson))
    copy = marked_copy(lesson.term.course.results / feedback_page(standing))
    if report and copy.exists() and not (before or after) and report.status == "graded":
        return copy.read_bytes()
    if report and (content := standing.submission.parts["workbook"].file.content):
        with suppress(CoursewareError):
            before += [("Workbook", report.summary)]
            return annotated(lesson.term.history.path(content), report, title, before, after)
    workbook, buffer = Workbook(), io.BytesIO()
    findings = [(each.cell, each.message) for each in (report.findings if report else [])]
    add_summary(workbook, title, [*before, *findings, *after])
    workbook.remove(workbook.worksheets[-1])
    workbook.save(buffer)
    return buffer.getvalue()


def as_notebook(standing: Standing, lesson: LessonFeedback) -> bytes:
    rows = [("", notice) for notice in notices(standing)]
    rows += [(each.cell, each.message) for each in (standing.report.findings if standing.report else [])]
    lines = [f"# {standing.lesson}: {headline(standing)}"]
    lines += [f"**{label}** " * bool(label) + _inert(text) for label, text in [*rows, *_rows(standing, lesson)]]
    cell = nbformat.v4.new_markdown_cell("\n\n".join(lines), id="feedback")
    return nbformat.writes(nbformat.v4.new_notebook(cells=[cell])).encode("utf-8", "replace")


def _inert(text: str) -> str:
    return re.sub(r"[\\`*_<>\[\]$#&|~]", lambda sign: f"&#{ord(sign[0])};", text)


def _rows(standing: Standing, lesson: LessonFeedback) -> Iterator[tuple[str, str]]:
    for reply in lesson.replies(standing):
        yield from [("", ""), (reply.score, as_text(reply.question))]
        answer = "" if reply.verdict == "Not answered." else reply.answer or as_text(reply.chosen)
        rows = [("Your answer", answer), ("", reply.verdict)]
        rows += [(f"{each.worth:+g}" if each.is_given else "Not earned", as_text(each.text)) for each in reply.rubric]
        yield from ((label, text) for label, text in [*rows, ("Comment", reply.line.comment)] if text)
