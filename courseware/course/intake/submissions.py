"""Deciding which of a student's files make up the submission for each lesson, and accounting for the rest."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from courseware.course.folder import Course
from courseware.course.intake.contents import Examined
from courseware.course.intake.download import Incoming
from courseware.course.platforms.senders import Sender
from courseware.sheets.personal import plain_id

__all__: list[str] = []

_KINDS = ("notebook", "workbook")


@dataclass
class Submission:
    """``chosen`` has the notebook and the workbook that count, which may be ones that cannot be read."""

    sender: Sender
    lesson: str
    chosen: dict[str, Examined] = field(default_factory=dict)
    timestamp: str = ""
    doubts: list[str] = field(default_factory=list)


def assemble(files: list[Incoming], examined: list[Examined], course: Course) -> list[Submission]:
    """Every student who handed in anything gets at least one submission."""
    found = {each.file: each for each in examined}
    usual = Counter(each.lesson for each in examined if each.lesson).most_common(1)
    by_student: dict[str, list[Examined]] = {}
    for file in files:
        if file.sender:
            by_student.setdefault(file.sender.student, []).append(
                found.get(file) or Examined(file, problem=file.remark)
            )
    submissions = []
    for own in by_student.values():
        lessons = sorted({each.lesson for each in own if each.lesson})
        fallback = (lessons or [lesson for lesson, _ in usual] or list(course.lessons))[0]
        groups: dict[str, list[Examined]] = {}
        for each in own:
            named = next((lesson for lesson in course.lessons if lesson in each.file.label), None)
            is_work = each.file.kind in (*_KINDS, "refused") or not lessons
            groups.setdefault(
                each.lesson or (named if named and (is_work or named in lessons) else fallback), []
            ).append(each)
        submissions += [_submission(lesson, group, course) for lesson, group in groups.items()]
    return submissions


def _submission(lesson: str, group: list[Examined], course: Course) -> Submission:
    sender = group[0].file.sender
    assert sender
    submission = Submission(sender, lesson, timestamp=_timestamp(group))
    # A zip that would not open may have held either part.
    refused = [each for each in group if each.file.kind == "refused" or each.file.label.lower().endswith(".zip")]
    for kind in _KINDS[course.lessons[lesson]["workbook_only"] :]:
        tries = [each for each in group if each.file.kind == kind]
        readable, broken = (
            [each for each in tries if each.lesson],
            [each for each in tries if not each.lesson] + refused,
        )
        if readable:
            # The latest attempt counts, but an untouched copy never displaces work.
            best = submission.chosen[kind] = max(
                readable, key=lambda each: (each.effort > 0, _attempt(each), each.effort)
            )
            if len(ids := sorted({plain_id(each.typed_id) for each in readable if each.typed_id})) > 1:
                submission.doubts.append(f"Its {kind}s carry different ids ({', '.join(ids[:5])}); only one counts.")
            for each in broken:
                if _attempt(each) > _attempt(best) or not best.effort:
                    submission.doubts.append(f"{each.file.label} may be the {kind} meant. {each.problem}")
        elif broken:
            submission.chosen[kind] = max(broken, key=_attempt)
    if not submission.chosen:
        only = max(group, key=lambda each: not (each.file.sender and each.file.sender.is_receipt))
        submission.chosen["workbook"] = Examined(only.file, problem="Nothing that can be graded was handed in.")
    submission.doubts = list(dict.fromkeys(submission.doubts))
    return submission


def _attempt(each: Examined) -> int:
    return each.file.sender.attempt if each.file.sender else 0


def _timestamp(group: list[Examined]) -> str:
    """When it was handed in, if nbgrader's exchange noted that."""
    for each in group:
        if each.file.kind == "timestamp":
            with suppress(OSError, ValueError):
                text = each.file.path.read_text(encoding="utf-8").strip()
                return datetime.fromisoformat(text.removesuffix(" UTC")).isoformat(" ")
    return ""


def fates(files: list[Incoming], examined: list[Examined], submissions: list[Submission]) -> list[tuple[str, str, str]]:
    """The label, the student and what became of it, for every file."""
    outcome = {
        each.file: each.problem or "Not graded: a later or fuller try counts, or it was not assigned."
        for each in examined
    }
    for submission in submissions:
        for kind, each in submission.chosen.items():
            outcome[each.file] = each.problem or f"Graded as the {kind} of {submission.lesson}."
    return [
        (
            file.label,
            file.sender.student if file.sender else "",
            outcome.get(file) or file.remark or "The time of handing in.",
        )
        for file in files
    ]
