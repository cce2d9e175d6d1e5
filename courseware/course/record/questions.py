"""What counts in a lesson, and for how much: its source has the last word, even after release."""

import sqlite3
from contextlib import suppress
from typing import NamedTuple

from nbformat import NotebookNode

from courseware.course.folder import Course
from courseware.course.handouts.notebooks import check_id, release_of, role
from courseware.course.handouts.release import release
from courseware.course.record.database import new_id, transaction
from courseware.course.settings import SETTINGS_FILE, Rules
from courseware.errors import CoursewareError
from courseware.notebook.session import WORKBOOK

__all__: list[str] = []

GUIDED = "workbook_question_"
"""With its number, this names a guided question on a workbook's first sheet. No notebook has a cell for it."""


class Question(NamedTuple):
    cell: str
    points: float
    is_written: bool

    @property
    def name(self) -> str:
        return self.cell.removeprefix(check_id(""))

    @property
    def is_guided(self) -> bool:
        return self.cell.startswith(GUIDED)

    @property
    def part(self) -> str:
        """The kind of file in which it is answered."""
        return "workbook" if self.is_guided or self.name == WORKBOOK else "notebook"


def questions_of(course: Course, lesson: str, rules: Rules) -> list[Question]:
    """Those that were released, are still in the source, and were not dropped; then the guided ones with points."""
    released = _questions(release_of(course.release_notebook(lesson)))
    current = {each.cell: each for each in _questions(_source(course, lesson))}
    guided = _guided(course, lesson, rules.guided_points)
    released, current = released + guided, current | {each.cell: each for each in guided if each.points}
    names = [each.name for each in released]
    if unknown := [name for name in rules.dropped if name.removeprefix(check_id("")) not in names]:
        raise CoursewareError(
            f"{SETTINGS_FILE} drops '{unknown[0]}', which {lesson} does not have; choose from {', '.join(names)}."
        )
    return [
        current[each.cell]
        for each in released
        if each.cell in current and {each.name, each.cell}.isdisjoint(rules.dropped)
    ]


def _guided(course: Course, lesson: str, points: float | list[float]) -> list[Question]:
    count = len(course.editions[lesson].content.book.questions) if points else 0
    worths = points if isinstance(points, list) else [points] * count
    if len(worths) != count:
        raise CoursewareError(
            f"In {SETTINGS_FILE}, 'guided_points' lists {len(worths)} numbers, but {lesson} has {count} questions."
        )
    return [Question(f"{GUIDED}{number}", float(each), True) for number, each in enumerate(worths, 1)]


def _questions(notebook: NotebookNode) -> list[Question]:
    graded = [cell for cell in notebook.cells if role(cell) in ("check", "written")]
    return [Question(cell.id, float(cell.metadata.nbgrader.points), role(cell) == "written") for cell in graded]


def _source(course: Course, lesson: str) -> NotebookNode:
    path = course.source(lesson) / f"{lesson}.ipynb"
    with suppress(CoursewareError):
        return release_of(path)
    raise CoursewareError(f"{path} is missing or damaged; restore it to grade this course.")


def restore_release(course: Course, lesson: str) -> bool:
    """Release a lesson again if its release is gone, and say whether it was.

    Once work is in its gradebook, nbgrader refuses a source with other cells, and deletes the release as it does so.
    """
    if course.release_notebook(lesson).exists():
        return False
    cells = [cell for cell in _source(course, lesson).cells if cell.metadata.get("nbgrader", {}).get("grade_id")]
    with transaction(course) as database:
        query = "SELECT n.id FROM notebook n JOIN assignment a ON a.id = n.assignment_id WHERE a.name = ?"
        for (notebook,) in database.execute(query, [lesson]).fetchall():
            _match_cells(database, notebook, cells)
    release(course, lesson)
    return True


_TABLES = {"GradeCell": "grade_cells", "SolutionCell": "solution_cells", "TaskCell": "task_cells"}
_SETTINGS = {"GradeCell": "grade", "SolutionCell": "solution", "TaskCell": "task"}


def _match_cells(database: sqlite3.Connection, notebook: str, cells: list[NotebookNode]) -> None:
    """Give the gradebook the source's cells, by name. Releasing fills in the rest."""
    wanted = {
        (cell.id, kind): cell for cell in cells for kind in _TABLES if cell.metadata.nbgrader.get(_SETTINGS[kind])
    }
    rows = database.execute("SELECT name, type, id FROM base_cell WHERE notebook_id = ?", [notebook]).fetchall()
    for name, kind, cell_id in rows:
        if not wanted.pop((name, kind), None):
            for table, column in [
                ("grade", "cell_id"),
                ("comment", "cell_id"),
                (_TABLES[kind], "id"),
                ("base_cell", "id"),
            ]:
                database.execute(f"DELETE FROM {table} WHERE {column} = ?", [cell_id])
    for (name, kind), cell in wanted.items():
        row = [new_id()] + ([] if kind == "SolutionCell" else [cell.metadata.nbgrader.get("points", 0), cell.cell_type])
        database.execute("INSERT INTO base_cell VALUES (?, ?, ?, ?)", [row[0], name, notebook, kind])
        database.execute(f"INSERT INTO {_TABLES[kind]} VALUES ({', '.join('?' * len(row))})", row)
    database.execute("DELETE FROM source_cell WHERE notebook_id = ?", [notebook])
    database.executemany(
        "INSERT INTO source_cell (id, name, cell_type, locked, notebook_id) VALUES (?, ?, ?, 0, ?)",
        [
            (new_id(), cell.id, cell.cell_type, notebook)
            for cell in cells
            if any(map(cell.metadata.nbgrader.get, [*_SETTINGS.values(), "locked"]))
        ],
    )
