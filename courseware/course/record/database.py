"""Opening nbgrader's gradebook.

Grading uses plain SQL on it, since importing nbgrader and building its objects would cost more than all else in a
regrade. Three tables are added. One ties each submission to its attempts. One notes what each mark by hand was
out of, by a trigger, so that marks made in formgrader follow a later change of points too. The third holds the answers
and marks of workbooks' guided questions, since nbgrader will not release a lesson that has cells its source lacks.
"""

import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from courseware.course.folder import COURSE_ID, Course
from courseware.errors import CoursewareError

if TYPE_CHECKING:
    from nbgrader.api import Gradebook

__all__: list[str] = []

CELL_POINTS = """(
    SELECT id, name, notebook_id, max_score FROM base_cell JOIN grade_cells USING (id)
    UNION ALL SELECT id, name, notebook_id, max_score FROM base_cell JOIN task_cells USING (id))"""
GUIDED_MARK = "CASE WHEN out_of = points THEN given ELSE given * 1.0 * points / out_of END"
"""A guided question's mark by hand, at today's points. A question that does not count now has none of those."""
_ADDITIONS = [
    """CREATE TABLE IF NOT EXISTS courseware_guided (lesson, student, cell, points, answer, file, auto_score,
    needs_manual_grade DEFAULT 0, given, out_of, comment, PRIMARY KEY (lesson, student, cell))""",
    "CREATE TABLE IF NOT EXISTS courseware_entry (lesson, student, document, PRIMARY KEY (lesson, student))",
    "CREATE TABLE IF NOT EXISTS courseware_hand_mark (notebook, cell, score, out_of, PRIMARY KEY (notebook, cell))",
    f"""CREATE TRIGGER IF NOT EXISTS courseware_note_hand_mark AFTER UPDATE OF manual_score ON grade
    WHEN NEW.manual_score IS NOT OLD.manual_score BEGIN
        INSERT OR REPLACE INTO courseware_hand_mark
        SELECT NEW.notebook_id, name, NEW.manual_score, max_score FROM {CELL_POINTS} WHERE id = NEW.cell_id;
    END""",
    f"""INSERT OR IGNORE INTO courseware_hand_mark SELECT g.notebook_id, c.name, g.manual_score, c.max_score
    FROM grade g JOIN {CELL_POINTS} c ON c.id = g.cell_id WHERE g.manual_score IS NOT NULL""",
]


def open_gradebook(course: Course) -> "Gradebook":
    """Open it, or create it."""
    from nbgrader.api import Gradebook

    path = course.gradebook_file
    if not (path.is_file() and path.stat().st_size):
        _stamp_schema_version(path)
    return Gradebook(course.database, COURSE_ID)


def _stamp_schema_version(path: Path) -> None:
    """nbgrader would run ``alembic`` for this, which takes seconds, and is on PATH only in an active environment."""
    from alembic.script import ScriptDirectory
    from nbgrader.dbutil import ALEMBIC_DIR

    version = ScriptDirectory(ALEMBIC_DIR).get_current_head()
    with closing(sqlite3.connect(path, timeout=30)) as database:
        database.execute(
            f"CREATE TABLE IF NOT EXISTS alembic_version AS SELECT CAST('{version}' AS VARCHAR(32)) AS version_num"
        )


@contextmanager
def transaction(course: Course, *, to_write: bool = True) -> Iterator[sqlite3.Connection]:
    """All that is written within is saved, or none of it; and nobody else writes meanwhile."""
    path = course.gradebook_file
    if not path.is_file():
        raise CoursewareError(f"{path} is missing; restore it, since it holds the marks made by hand.")
    try:
        with closing(sqlite3.connect(path, timeout=30, isolation_level=None)) as database:
            database.execute("BEGIN IMMEDIATE" if to_write else "BEGIN")
            for statement in _ADDITIONS if to_write else []:
                database.execute(statement)
            yield database
            database.commit()
    except sqlite3.DatabaseError as error:
        raise CoursewareError(f"{path} cannot be used just now ({error}).") from None


def new_id() -> str:
    return uuid.uuid4().hex
