"""Where each submission stands: its marks from the gradebook, its status, and what needs a person."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from courseware.checking.report import Report
from courseware.checking.workbook import DOUBTS
from courseware.course.cache import Cache
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import check_id, release_of, role
from courseware.course.record.gradebook import CellGrade
from courseware.course.record.history import Record
from courseware.notebook.session import WORKBOOK
from courseware.sheets.personal import plain_id

__all__: list[str] = []


class Line(NamedTuple):
    """One graded cell. ``points`` is None until a person gives the mark."""

    name: str
    points: float | None
    max_points: float
    message: str
    comment: str
    written: str | None


@dataclass(frozen=True)
class Standing:
    """``problems`` leave it without a score; ``missing`` names a part not handed in; ``doubts`` need a look."""

    record: Record
    lines: list[Line]
    report: Report | None
    notes: list[str]
    problems: list[str]
    missing: list[str]
    doubts: list[str]
    late: bool

    @property
    def score(self) -> float | None:
        return None if self.problems else sum(line.points or 0 for line in self.lines)

    @property
    def max_score(self) -> float:
        return sum(line.max_points for line in self.lines)

    @property
    def pending(self) -> float:
        """The points of written answers that await a mark."""
        return sum(line.max_points for line in self.lines if line.points is None and line.written)

    @property
    def status(self) -> str:
        causes = {
            "unreadable": self.problems,
            "needs_review": self.doubts,
            "incomplete": self.missing,
            "pending": self.pending,
        }
        return next((status for status, cause in causes.items() if cause), "graded")


def standing_of(record: Record, grades: dict[str, CellGrade], course: Course, flags: list[str], due: str) -> Standing:
    cache, workbook_cell = Cache(course), check_id(WORKBOOK)
    result = cache.notebook_result(record.notebook_key) if record.notebook_key else None
    report = None
    if record.workbook_key:
        report = replace(cache.report(record.workbook_key), file=record.parts["workbook"].label.rpartition("/")[2])
    lines, doubts = [], [*record.doubts, *flags]
    for cell in release_of(course.release_notebook(record.lesson)).cells:
        if role(cell) in ("check", "written"):
            grade = grades.get(cell.id, CellGrade(None, None, None, True))
            score = result.scores.get(cell.id) if result and cell.id != workbook_cell else None
            text = (result.written.get(cell.id, "") if result else "") if role(cell) == "written" else None
            name = cell.id.removeprefix(check_id(""))
            message = "Marked by hand." if grade.manual is not None and text is None else score.message if score else ""
            lines.append(Line(name, grade.points, cell.metadata.nbgrader.points, message, grade.comment, text))
            if grade.manual is not None and grade.needs_person:
                doubts.append(f"{name} was graded again after it was marked by hand; confirm the mark in formgrader.")
    if report and grades[workbook_cell].manual is None:
        doubts += [f"{f.sheet} {f.cell} {f.message}".strip() for f in report.findings if f.kind in DOUBTS]
    if result and not result.is_finished:
        doubts.append("The notebook ran out of time before its last cells.")
    unmarked = {"workbook" if line.name == WORKBOOK else "notebook" for line in lines if line.points is None}
    problems = [
        f"{part.label}: {part.problem}" for kind, part in record.parts.items() if part.problem and kind in unmarked
    ]
    expected = ["workbook"] if course.lessons[record.lesson]["workbook_only"] else ["notebook", "workbook"]
    missing = [f"No {kind} was handed in." for kind in expected if kind not in record.parts and not problems]
    late = record.late or bool(due and record.timestamp > due)
    return Standing(
        record, lines, report, record.notes + (result.notes if result else []), problems, missing, doubts, late
    )


def identity_flags(records: Iterable[Record]) -> dict[tuple[str, str], list[str]]:
    """Evidence, by student and lesson, of work that carries someone else's id. It draws no conclusion."""
    enrolled: dict[str, str] = {}
    typed: dict[tuple[str, str], list[tuple[str, str]]] = {}
    for record in records:
        enrolled[plain_id(record.student)] = record.student
        for kind, part in record.parts.items():
            if part.typed_id:
                typed.setdefault((record.lesson, plain_id(part.typed_id)), []).append((record.student, kind))
    flags: dict[tuple[str, str], list[str]] = {}
    for (lesson, typed_id), uses in typed.items():
        owner = enrolled.get(typed_id)
        for student, kind in uses:
            others = sorted({other for other, _ in uses} - {student})
            if owner != student and (owner or others):
                whose = "another student's" if owner else f"also in the work of {', '.join(others[:5])}"
                flags.setdefault((student, lesson), []).append(
                    f"The {kind} carries the id '{typed_id}', which is {whose}."
                )
    return flags
