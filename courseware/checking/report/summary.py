"""What checking a workbook found."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from courseware.checking.marks import Comparison, Finding, Mark
from courseware.checking.report.page import report_html

__all__: list[str] = []

Status = Literal["graded", "needs_review", "unreadable"]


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
    notes: list[str] = field(default_factory=list)
    """Which copy of a sheet, or which of several files, counted."""

    @classmethod
    def unreadable(cls, file: str, cause: str) -> "Report":
        return cls(file, None, "unreadable", findings=[Finding("", "", "unreadable", cause)])

    @property
    def score(self) -> float:
        return sum(mark.score for mark in self.marks)

    @property
    def max_score(self) -> float:
        return sum(mark.max_score for mark in self.marks)

    @property
    def pending(self) -> float:
        """The points that could not be verified, which `score` leaves out."""
        return sum(mark.pending for mark in self.marks)

    @property
    def summary(self) -> str:
        """Such as "8 of 12, and 2 more wait for a person"."""
        review = ", and a person should look" * (self.status == "needs_review")
        waiting = f", and {self.pending:g} more {'waits' if self.pending == 1 else 'wait'} for a person"
        return f"{self.score:g} of {self.max_score:g}{waiting if self.pending else review}"

    def findings_on(self, mark: Mark) -> list[Finding]:
        return [finding for finding in self.findings if (finding.sheet, finding.item) == (mark.sheet, mark.item)]

    def to_dict(self) -> dict[str, Any]:
        """One entry of ``courseware check --json``."""
        return {
            "file": self.file,
            "lesson": self.lesson,
            "status": self.status,
            "score": self.score,
            "max_score": self.max_score,
            "pending": self.pending,
            "findings": [asdict(finding) for finding in self.findings],
            "marks": [asdict(mark) for mark in self.marks],
            "student_id": self.student_id,
            "notes": self.notes,
        }

    def _repr_html_(self) -> str:
        return report_html(self)
