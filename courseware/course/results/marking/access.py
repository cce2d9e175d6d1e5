"""All that marking reads from a course, and all that it writes.

Rubrics, and the points that each mark used, are kept in a table of their own inside nbgrader's gradebook. So one
transaction saves them together with the score, and SQLite's lock orders markers, formgrader and ``grade``.
"""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sql
from nbformat import NotebookNode, from_dict
from nbgrader import api

from courseware.course.folder import Course
from courseware.course.record.database import GUIDED_MARK, open_gradebook
from courseware.course.record.questions import GUIDED
from courseware.errors import CoursewareError

__all__: list[str] = []

FORMAT = 2
_DOCUMENTS = sql.Table(
    "courseware_marking",
    sql.MetaData(),
    *(sql.Column(name, sql.Text, primary_key=True) for name in ("lesson", "cell")),
    sql.Column("document", sql.JSON, nullable=False),
)
_GUIDED_TALLIES = sql.text(
    """SELECT cell, max(points), count(), sum(needs_manual_grade) FROM courseware_guided
    WHERE lesson = :lesson AND points GROUP BY cell"""
)
_GUIDED_ENTRIES = sql.text(
    f"""SELECT student, last_name, auto_score, {GUIDED_MARK}, NULL, needs_manual_grade, comment, g.rowid, NULL, answer,
    file FROM courseware_guided g JOIN student s ON s.id = student WHERE lesson = :lesson AND cell = :cell AND points"""
)
_ENTER_GUIDED = sql.text(
    """UPDATE courseware_guided SET given = :manual, out_of = points, needs_manual_grade = :needs_person,
    comment = nullif(:comment, '') WHERE rowid = :grade_id"""
)


class Busy(CoursewareError):
    """The gradebook cannot be used just now; the same request may succeed later."""


class Entry(NamedTuple):
    """What the gradebook holds for one student's answer."""

    student: str
    name: str | None
    auto: float | None
    manual: float | None
    extra: float | None
    needs_person: bool
    comment: str | None
    grade_id: str
    comment_id: str | None
    # Only for a guided question, whose row holds the answer too: its text, and the workbook's stored copy.
    text: str | None = None
    file: str | None = None


class Tally(NamedTuple):
    worth: float
    students: int
    waiting: int


def source_cells(course: Course, lesson: str) -> list[NotebookNode]:
    path = course.source(lesson) / f"{lesson}.ipynb"
    if (cells := _cells(path)) is None:
        raise CoursewareError(f"{path} is missing or damaged; restore it to mark this lesson.")
    return cells


def graded_cells(course: Course, lesson: str, student: str) -> list[NotebookNode]:
    """The cells of the student's graded notebook, or none if it cannot be read."""
    return _cells(course.root / "autograded" / student / lesson / f"{lesson}.ipynb") or []


def as_typed(source: str) -> str:
    """Undo the escaping that keeps a student's markup inert in formgrader."""
    return re.sub(r"&lt;(?=[A-Za-z/!?])", "<", source)


def _cells(path: Path) -> list[NotebookNode] | None:
    try:
        status = path.stat()
        return _read(path, (status.st_ino, status.st_mtime_ns, status.st_size))
    except (OSError, ValueError, LookupError, TypeError):
        return None


@lru_cache(maxsize=1500)
def _read(path: Path, version: tuple[int, ...]) -> list[NotebookNode]:
    cells = json.loads(path.read_bytes())["cells"]
    for cell in cells:
        cell["source"] = "".join(cell["source"])
        settings = cell["metadata"].get("nbgrader")
        if settings and not (settings.get("solution") and settings.get("grade")):
            cell["outputs"] = []  # the lesson's own figures, which are most of the file
    return from_dict(cells)


@dataclass(frozen=True)
class Ledger:
    """The gradebook, within one transaction."""

    db: Any

    def tallies(self, lesson: str) -> dict[str, Tally]:
        """Each cell's points, and how many of its grades there are and wait for a person."""
        waiting = sql.func.sum(sql.cast(api.Grade.needs_manual_grade, sql.Integer))
        columns = [api.BaseCell.name, sql.func.max(api.Grade.max_score), sql.func.count(), waiting]
        rows = [*self._grades(lesson, *columns).group_by(api.BaseCell.name)]
        if sql.inspect(self.db.connection()).has_table("courseware_guided"):
            rows += self.db.execute(_GUIDED_TALLIES, {"lesson": lesson})
        return {name: Tally(*rest) for name, *rest in rows}

    def entries(self, lesson: str, cell: str) -> list[Entry]:
        if cell.startswith(GUIDED):
            found = (Entry(*row) for row in self.db.execute(_GUIDED_ENTRIES, {"lesson": lesson, "cell": cell}))
            return [each._replace(needs_person=bool(each.needs_person)) for each in found]
        grade, comment = api.Grade, api.Comment
        names = self.db.query(api.BaseCell.id).filter(api.BaseCell.name == cell).scalar_subquery()
        marks = [grade.auto_score, grade.manual_score, grade.extra_credit, grade.needs_manual_grade]
        rows = (
            self._grades(
                lesson, api.Student.id, api.Student.last_name, *marks, comment.manual_comment, grade.id, comment.id
            )
            .join(api.Student, api.Student.id == api.SubmittedAssignment.student_id)
            .outerjoin(comment, (comment.notebook_id == grade.notebook_id) & comment.cell_id.in_(names.correlate(None)))
            .filter(api.BaseCell.name == cell)
        )
        return [Entry(*row) for row in rows]

    def enter(self, entry: Entry) -> None:
        if entry.text is not None:
            self.db.execute(_ENTER_GUIDED, entry._asdict())
            return
        marks = {"manual_score": entry.manual, "needs_manual_grade": entry.needs_person}
        self.db.execute(sql.update(api.Grade.__table__).filter_by(id=entry.grade_id).values(marks))
        words = {"manual_comment": entry.comment or None}
        self.db.execute(sql.update(api.Comment.__table__).filter_by(id=entry.comment_id).values(words))

    def document(self, lesson: str, cell: str) -> dict[str, Any]:
        """What marking keeps about a cell, beyond its scores and comments."""
        if not sql.inspect(self.db.connection()).has_table(_DOCUMENTS.name):
            return {}
        found = self.db.scalar(sql.select(_DOCUMENTS.c.document).filter_by(lesson=lesson, cell=cell)) or {}
        if found.get("format", FORMAT) > FORMAT:
            raise CoursewareError(f"{lesson} was marked with a newer epidemic-courseware; upgrade to use it.")
        return found

    def keep(self, lesson: str, cell: str, document: dict[str, Any]) -> None:
        _DOCUMENTS.create(self.db.connection(), checkfirst=True)
        row = {"lesson": lesson, "cell": cell, "document": document | {"format": FORMAT}}
        self.db.execute(sql.insert(_DOCUMENTS).prefix_with("OR REPLACE").values(row))

    def _grades(self, lesson: str, *columns: Any) -> Any:
        return (
            self.db.query(*columns)
            .select_from(api.SubmittedAssignment)
            .join(api.Assignment)
            .join(api.SubmittedNotebook)
            .join(api.Grade, api.Grade.notebook_id == api.SubmittedNotebook.id)
            .join(api.BaseCell, api.BaseCell.id == api.Grade.cell_id)
            .filter(api.Assignment.name == lesson)
        )


@contextmanager
def open_ledger(course: Course, *, to_write: bool = False) -> Iterator[Ledger]:
    """All that is written within is saved, or none of it; and nobody else writes meanwhile."""
    if not course.gradebook_file.is_file():
        raise Busy(f"{course.gradebook_file} is missing; restore it, or run 'courseware grade'.")
    try:
        with open_gradebook(course) as gradebook:
            gradebook.db.execute(sql.text("BEGIN IMMEDIATE" if to_write else "BEGIN"))
            yield Ledger(gradebook.db)
            gradebook.db.commit()
    except sql.exc.DatabaseError as error:
        raise Busy(f"The gradebook cannot be used just now ({error.orig}).") from None
