"""Where each person stands in a lesson: the marks, the score and status, and what needs a person."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from courseware.checking.report import Report
from courseware.course.record.assessment import BY_HAND, Assessment
from courseware.course.record.flags import Flag, flag_on
from courseware.course.record.gradebook import CellGrade
from courseware.course.record.questions import Question
from courseware.course.record.roster import Person
from courseware.course.record.submissions import Submission
from courseware.course.results.lateness import Lateness

__all__: list[str] = []

_NO_GRADE = CellGrade("", None, None, None, False)


class Line(NamedTuple):
    """One question. ``points`` is None until a person gives the mark. ``written`` is None if it is not written."""

    name: str
    points: float | None
    max_points: float
    pending: float
    message: str
    comment: str
    written: str | None
    is_by_hand: bool


class Row(NamedTuple):
    """One line of grades.csv. ``pending`` is the points that await marking by hand."""

    student: str
    lesson: str
    score: float | None
    max_score: float
    status: str
    pending: float
    name: str
    late: str
    remarks: str


@dataclass(frozen=True)
class Standing:
    """``entry`` is the name in nbgrader's gradebook, which a group shares; ``folder`` is the person's own.

    ``flags`` are open, and ``decided`` are those that a line of the settings has settled.
    """

    person: Person
    folder: str
    entry: str
    assessment: Assessment
    lines: list[Line]
    flags: list[Flag]
    decided: list[Flag]
    missing: list[str]
    lateness: Lateness
    is_excused: bool

    @property
    def submission(self) -> Submission:
        return self.assessment.submission

    @property
    def lesson(self) -> str:
        return self.submission.lesson

    @property
    def report(self) -> Report | None:
        return self.assessment.report

    @property
    def replies(self) -> list[Line]:
        """The lines of the questions that were put in a file that could be read."""
        found = self.assessment
        asked = {each.name for each in found.questions if each.part == "notebook" and found.result}
        return [line for line in self.lines if line.name in asked or line.name in found.guided]

    @property
    def notes(self) -> list[str]:
        return [*self.submission.notes, *(self.assessment.result.notes if self.assessment.result else [])]

    @property
    def problems(self) -> list[str]:
        """Why it has no score."""
        return [flag.message for flag in self.flags if flag.kind == "unreadable"]

    @cached_property
    def max_score(self) -> float:
        return round(sum(line.max_points for line in self.lines), 4)

    @cached_property
    def earned(self) -> float:
        """The score before any penalty."""
        return round(min(max(sum(line.points or 0 for line in self.lines), 0), self.max_score), 4)

    @property
    def penalty(self) -> float:
        return round(min(self.lateness.penalty * self.max_score, self.earned), 4)

    @property
    def score(self) -> float | None:
        return None if self.problems or self.is_excused else round(self.earned - self.penalty, 4)

    @property
    def pending(self) -> float:
        """The points that await a person, in what could be read."""
        lines = [line for line in self.lines if line.written or not self.problems]
        return 0 if self.is_excused else round(sum(line.pending for line in lines), 4)

    @property
    def status(self) -> str:
        causes = {
            "excused": self.is_excused,
            "unreadable": self.problems,
            "needs_review": self.flags,
            "incomplete": self.missing,
            "pending": self.pending,
        }
        return next((status for status, cause in causes.items() if cause), "graded")

    @property
    def late_remark(self) -> str:
        days = self.lateness.days
        return f"{self.penalty:g} points were taken off for {days} day{'s' * (days > 1)} late." if self.penalty else ""

    @cached_property
    def row(self) -> Row:
        doubts = [flag.message for flag in self.flags if flag.kind != "unreadable"]
        remarks = " ".join(filter(None, [*self.problems, *self.missing, *doubts, self.late_remark]))
        numbers = self.score, self.max_score, self.status, self.pending
        return Row(self.person.id, self.lesson, *numbers, self.person.name, "late" * bool(self.lateness.days), remarks)


def lines_of(assessment: Assessment, grades: Mapping[str, CellGrade]) -> list[Line]:
    return [_line(each, assessment, grades.get(each.cell, _NO_GRADE)) for each in assessment.questions]


def _line(question: Question, assessment: Assessment, grade: CellGrade) -> Line:
    auto, is_by_hand = assessment.cells[question.cell], grade.manual is not None
    base = auto.points if grade.manual is None else grade.manual
    points = None if base is None else round(min(max(base + (grade.extra or 0), 0), _ceiling(question, grade)), 6)
    written = assessment.written.get(question.cell, "")
    message = BY_HAND if is_by_hand and not question.is_written else auto.message
    pending = 0 if is_by_hand else auto.pending
    is_decided = is_by_hand or bool(grade.extra) or auto.message == BY_HAND
    text = written if question.is_written else None
    return Line(question.name, points, question.points, pending, message, grade.comment or "", text, is_decided)


def _ceiling(question: Question, grade: CellGrade) -> float:
    """Extra credit may make up for points lost elsewhere; the total is still capped."""
    return question.points + max(grade.extra or 0, 0)


def flags_of(
    assessment: Assessment, grades: Mapping[str, CellGrade], others: list[Flag], decided: Mapping[str, float | str]
) -> tuple[list[Flag], list[Flag]]:
    """Those that are open, and those that were decided. A mark in the gradebook leaves neither."""
    by_hand = {cell for cell, grade in grades.items() if grade.manual is not None}
    flags = [flag for flag in [*assessment.flags, *assessment.paid, *others] if by_hand.isdisjoint(flag.cells)]
    part = next(iter(assessment.submission.parts.values()))
    for question in assessment.questions:
        if question.cell in by_hand and grades[question.cell].needs_person:
            message = f"{question.name} changed after it was marked by hand; confirm the mark."
            flags.append(flag_on(part, "recheck", message, f"{question.cell} {assessment.submission.last.id}"))
    settled = [flag for flag in flags if flag.is_settled_by(decided.get(flag.id))]
    return [flag for flag in flags if flag not in settled], settled
