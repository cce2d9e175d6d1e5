"""nbgrader's gradebook is the record: automatic marks go in, and come out again with those made by hand."""

import os
import sysconfig
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

import nbformat
from nbgrader import api

from courseware.course.cache import Cache
from courseware.course.folder import COURSE_ID, Course
from courseware.course.handouts.notebooks import check_id, release_of, role
from courseware.course.record.formgrader import for_formgrader
from courseware.course.record.history import Record
from courseware.course.storage import read_json, safe_name, write_whole
from courseware.notebook.score import Score
from courseware.notebook.session import WORKBOOK, workbook_score

__all__: list[str] = []


class CellGrade(NamedTuple):
    """``auto`` is None where only a person can give the mark."""

    auto: float | None
    manual: float | None
    extra: float | None
    needs_person: bool
    comment: str = ""

    @property
    def points(self) -> float | None:
        base = self.auto if self.manual is None else self.manual
        return None if base is None else base + (self.extra or 0)


def open_gradebook(course: Course) -> api.Gradebook:
    """Open it, or create it. For that nbgrader runs ``alembic``, which is on PATH only if the environment is active."""
    path = os.environ.get("PATH", os.defpath)
    scripts = [sysconfig.get_path("scripts", sysconfig.get_preferred_scheme(key)) for key in ("prefix", "user")]
    os.environ["PATH"] = os.pathsep.join([*scripts, path])
    try:
        return api.Gradebook(course.database, COURSE_ID)
    finally:
        os.environ["PATH"] = path


def enter(gradebook: api.Gradebook, course: Course, record: Record, earlier: Record | None) -> None:
    """Store a submission's automatic marks and the notebook that formgrader shows. Marks by hand are kept."""
    cache = Cache(course)
    result = cache.notebook_result(record.notebook_key) if record.notebook_key else None
    scores, written = (dict(result.scores), result.written) if result else ({}, {})
    if record.workbook_key:
        report = replace(cache.report(record.workbook_key), file=record.parts["workbook"].label)
        scores[check_id(WORKBOOK)] = workbook_score(report, int(report.max_score))
    else:
        scores.pop(check_id(WORKBOOK), None)
    before = cache.notebook_result(earlier.notebook_key).written if earlier and earlier.notebook_key else written

    gradebook.update_or_create_student(record.folder, **({"last_name": safe_name(record.name)} if record.name else {}))
    when = {"timestamp": record.timestamp} if record.timestamp else {}
    with gradebook.db.no_autoflush:  # or SQLAlchemy warns about nbgrader's half-built objects
        (submitted,) = gradebook.update_or_create_submission(record.lesson, record.folder, **when).notebooks
    for grade in submitted.grades:
        part = record.workbook if grade.name == check_id(WORKBOOK) else record.notebook
        needs_person = grade.name in written or bool(part and not part.key)
        previous = grade.auto_score
        grade.auto_score = None if needs_person else scores[grade.name].points if grade.name in scores else 0
        has_changed = grade.auto_score != previous or written.get(grade.name) != before.get(grade.name)
        grade.needs_manual_grade = (
            needs_person if grade.manual_score is None else has_changed or grade.needs_manual_grade
        )
    _write_autograded(course, record, scores, set(written))
    gradebook.db.commit()
    gradebook.db.expunge_all()


def _write_autograded(course: Course, record: Record, scores: dict[str, Score], written: set[str]) -> None:
    cache = Cache(course)
    folder = course.root / "autograded" / record.folder / record.lesson
    if record.notebook_key:
        notebook = nbformat.v4.to_notebook(read_json(cache.path(record.notebook_key, ".ipynb")))
    else:
        notebook = deepcopy(release_of(course.release_notebook(record.lesson)))
    absent = {
        cell.id: Score(0, cell.metadata.nbgrader.points, "unanswered", "Nothing could be marked here.")
        for cell in notebook.cells
        if role(cell) == "check"
    }
    write_whole(
        folder / f"{record.lesson}.ipynb", nbformat.v4.writes(for_formgrader(notebook, absent | scores, written))
    )


def entered(gradebook: api.Gradebook) -> set[tuple[str, str]]:
    """The student and lesson of every submission."""
    query = gradebook.db.query(api.SubmittedAssignment.student_id, api.Assignment.name).join(api.Assignment)
    return {(student, lesson) for student, lesson in query}


def grades_of(gradebook: api.Gradebook, record: Record) -> dict[str, CellGrade]:
    """The marks of one submission, by cell. Plain columns are read, since the objects each cost many queries."""

    def rows(table: Any, *columns: Any) -> Any:
        return (
            gradebook.db.query(api.BaseCell.name, *columns)
            .select_from(api.SubmittedAssignment)
            .join(api.Assignment)
            .join(api.SubmittedNotebook)
            .join(table, table.notebook_id == api.SubmittedNotebook.id)
            .join(api.BaseCell, api.BaseCell.id == table.cell_id)
            .filter(api.SubmittedAssignment.student_id == record.folder, api.Assignment.name == record.lesson)
        )

    comments = dict(rows(api.Comment, api.Comment.manual_comment).all())
    marks = [api.Grade.auto_score, api.Grade.manual_score, api.Grade.extra_credit, api.Grade.needs_manual_grade]
    return {
        name: CellGrade(*values, comments.get(name.removeprefix(check_id(""))) or "")  # type: ignore[call-arg]
        for name, *values in rows(api.Grade, *marks)
    }


def due_dates(gradebook: api.Gradebook) -> dict[str, str]:
    return {
        name: due.isoformat(" ") for name, due in gradebook.db.query(api.Assignment.name, api.Assignment.duedate) if due
    }
