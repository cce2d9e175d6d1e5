"""What checking a workbook found."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

__all__ = ["Finding", "Mark", "Report"]

Status = Literal["graded", "needs_review", "unreadable"]


@dataclass(frozen=True)
class Finding:
    """A root cause, at its first cell. ``item`` is the symbol of the column, result or input."""

    sheet: str
    cell: str
    kind: str
    message: str
    item: str = ""


@dataclass(frozen=True)
class Mark:
    """The points for one column, result, fit or challenge, and why they were or were not given."""

    sheet: str
    item: str
    score: float
    max_score: float
    reason: str


@dataclass(frozen=True)
class Comparison:
    """A student's column beside the reference, step by step. None stands for a cell with no number."""

    title: str
    steps: list[int]
    student: list[float | None]
    reference: list[float | None]


@dataclass(frozen=True)
class Report:
    """The marks and findings for one file."""

    file: str
    lesson: str | None
    status: Status
    marks: list[Mark] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    student_id: str = ""
    comparisons: list[Comparison] = field(default_factory=list, repr=False)

    @classmethod
    def unreadable(cls, file: str, cause: str) -> "Report":
        return cls(file, None, "unreadable", findings=[Finding("", "", "unreadable", cause)])

    @property
    def score(self) -> float:
        return sum(mark.score for mark in self.marks)

    @property
    def max_score(self) -> float:
        return sum(mark.max_score for mark in self.marks)

    def to_dict(self) -> dict[str, Any]:
        """One entry of ``courseware check --json``."""
        return {
            "file": self.file,
            "lesson": self.lesson,
            "status": self.status,
            "score": self.score,
            "max_score": self.max_score,
            "findings": [asdict(finding) for finding in self.findings],
            "marks": [asdict(mark) for mark in self.marks],
            "student_id": self.student_id,
        }

    def _repr_html_(self) -> str:
        from courseware.checking.rendering import report_html

        return report_html(self)
