"""nbgrader's gradebook holds the marks: automatic ones go in, and come out again with those made by hand."""

import json
import math
import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import nbformat

from courseware.course.cache import Cache
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import release_of
from courseware.course.record.assessment import WORKBOOK_CELL, Assessment, Auto
from courseware.course.record.database import CELL_POINTS, GUIDED_MARK, new_id, transaction
from courseware.course.record.entries import Entry, keep_document, marked_by_hand
from courseware.course.record.formgrader import for_formgrader
from courseware.course.record.questions import GUIDED, Question
from courseware.course.storage import fingerprint, read_json, safe_name, write_whole
from courseware.course.workers import Progress
from courseware.errors import CoursewareError
from courseware.notebook.score import Score
from courseware.notebook.session import workbook_score

__all__: list[str] = []

_SUBMITTED = """submitted_assignment s JOIN assignment a ON a.id = s.assignment_id
    JOIN submitted_notebook n ON n.assignment_id = s.id"""
_Key = tuple[str, str]


class CellGrade(NamedTuple):
    """``needs_person``, with a ``manual`` mark, means that the work has changed since that was given."""

    id: str
    auto: float | None
    manual: float | None
    extra: float | None
    needs_person: bool
    comment: str | None = None


class Entering(NamedTuple):
    entry: Entry
    assessment: Assessment
    time: datetime | None


def enter(
    course: Course, batch: Sequence[Entering], questions: Mapping[str, Sequence[Question]], progress: Progress
) -> list[dict[str, CellGrade]]:
    """Store each one's automatic marks, and the notebook that formgrader shows. Gives all its marks, by cell."""
    shown = [_shown_version(course, each.assessment) for each in batch]
    stale = [each for each, version in zip(batch, shown, strict=True) if _is_stale(course, each.entry, version)]
    for each in progress(stale, "Recording marks", len(stale)) if stale else []:
        _write_autograded(course, each.entry, each.assessment)
    with transaction(course) as database:
        _add_submissions(database, batch)
        _remove_disowned(database, {(each.entry.lesson, each.entry.student) for each in batch})
        _follow_points(database, questions)
        _add_guided(database, batch)
        grades = _grades(database)
        return [
            _update(database, each, grades[each.entry.lesson, each.entry.student], version)
            for each, version in zip(batch, shown, strict=True)
        ]


def _add_submissions(database: sqlite3.Connection, batch: Sequence[Entering]) -> None:
    query = "SELECT a.name, a.id, n.id FROM notebook n JOIN assignment a ON a.id = n.assignment_id AND a.name = n.name"
    lessons = {lesson: ids for lesson, *ids in database.execute(query)}
    present = {
        (lesson, student): s
        for lesson, student, s in database.execute(f"SELECT a.name, s.student_id, s.id FROM {_SUBMITTED}")
    }
    for entry, assessment, time in batch:
        if entry.lesson not in lessons:
            raise CoursewareError(
                f"The gradebook lacks {entry.lesson}; run 'nbgrader generate_assignment {entry.lesson} --force'."
            )
        if (submitted := present.get((entry.lesson, entry.student))) is None:
            (assignment, notebook), submitted = lessons[entry.lesson], new_id()
            name = assessment.submission.dossier.members[0].name
            database.execute(
                "INSERT OR IGNORE INTO student (id, last_name) VALUES (?, ?)",
                [entry.student, safe_name(name) if name else None],
            )
            database.execute(
                "INSERT INTO submitted_assignment (id, assignment_id, student_id) VALUES (?, ?, ?)",
                [submitted, assignment, entry.student],
            )
            database.execute(
                "INSERT INTO submitted_notebook (id, assignment_id, notebook_id, flagged) VALUES (?, ?, ?, 0)",
                [new_id(), submitted, notebook],
            )
        if time:
            database.execute(
                "UPDATE submitted_assignment SET timestamp = ?1 WHERE id = ?2 AND timestamp IS NOT ?1",
                [f"{time:%Y-%m-%d %H:%M:%S.%f}", submitted],
            )
    # A grade and a comment for each cell of each, as nbgrader makes them; also for cells that were added since.
    for table, more, value, lacking in [
        ("grade", ", needs_manual_grade", ", 1", "SolutionCell"),
        ("comment", "", "", "GradeCell"),
    ]:
        database.execute(
            f"""INSERT OR IGNORE INTO {table} (id, notebook_id, cell_id{more})
            SELECT lower(hex(randomblob(16))), n.id, c.id{value}
            FROM submitted_notebook n JOIN base_cell c USING (notebook_id) WHERE c.type != '{lacking}'"""
        )


def _remove_disowned(database: sqlite3.Connection, current: set[_Key]) -> None:
    """An entry whose attempts now count elsewhere would wait for marks for ever. One that has some is left."""
    disowned = set(database.execute("SELECT lesson, student FROM courseware_entry")) - current
    for key in disowned - marked_by_hand(database) if disowned else []:
        query = f"SELECT s.id, n.id FROM {_SUBMITTED} WHERE a.name = ? AND s.student_id = ?"
        for submitted, notebook in database.execute(query, key).fetchall():
            for table, column in [("grade", "notebook_id"), ("comment", "notebook_id"), ("submitted_notebook", "id")]:
                database.execute(f"DELETE FROM {table} WHERE {column} = ?", [notebook])
            database.execute("DELETE FROM submitted_assignment WHERE id = ?", [submitted])
        for table in ("courseware_entry", "courseware_guided"):
            database.execute(f"DELETE FROM {table} WHERE lesson = ? AND student = ?", key)


def _add_guided(database: sqlite3.Connection, batch: Sequence[Entering]) -> None:
    """The answer to each guided question that counts. One that has stopped counting keeps its mark."""
    rows = [
        (
            entry.lesson,
            entry.student,
            each.cell,
            each.points,
            found.guided.get(each.cell, ""),
            part and part.file.content,
        )
        for entry, found, _ in batch
        for part in [found.submission.parts.get("workbook")]
        for each in found.questions
        if each.is_guided
    ]
    database.execute("UPDATE courseware_guided SET points = 0")
    database.executemany(
        """INSERT INTO courseware_guided (lesson, student, cell, points, answer, file) VALUES (?1, ?2, ?3, ?4, ?5, ?6)
        ON CONFLICT (lesson, student, cell) DO UPDATE SET points = ?4, answer = ?5, file = ?6""",
        rows,
    )


def _follow_points(database: sqlite3.Connection, questions: Mapping[str, Sequence[Question]]) -> None:
    """Give each cell the source's points, and each mark by hand the share of them that it was given."""
    for table in ("grade_cells", "task_cells"):
        database.executemany(
            f"""UPDATE {table} SET max_score = ?1 WHERE max_score != ?1 AND id IN (
            SELECT c.id FROM base_cell c JOIN notebook n ON n.id = c.notebook_id WHERE n.name = ?2 AND c.name = ?3)""",
            [(each.points, lesson, each.cell) for lesson, own in questions.items() for each in own],
        )
    rows = database.execute(
        f"""SELECT g.id, g.manual_score, h.score * 1.0 * c.max_score / h.out_of, h.* FROM grade g
        JOIN {CELL_POINTS} c ON c.id = g.cell_id
        JOIN courseware_hand_mark h ON h.notebook = g.notebook_id AND h.cell = c.name"""
    ).fetchall()
    for grade, manual, scaled, *given in rows:
        if scaled is not None and not _same(manual, scaled):
            change = "UPDATE grade SET manual_score = ?, needs_manual_grade = needs_manual_grade AND ? WHERE id = ?"
            database.execute(change, [scaled, manual is not None, grade])
            database.execute("INSERT OR REPLACE INTO courseware_hand_mark VALUES (?, ?, ?, ?)", given)


def _grades(database: sqlite3.Connection) -> dict[_Key, dict[str, CellGrade]]:
    words = database.execute(
        """SELECT m.notebook_id, c.name, m.manual_comment FROM comment m JOIN base_cell c ON c.id = m.cell_id
        WHERE m.manual_comment IS NOT NULL"""
    )
    comments = {(notebook, cell): text for notebook, cell, text in words}
    rows = database.execute(
        f"""SELECT a.name, s.student_id, n.id, c.name, g.id, auto_score, manual_score, extra_credit, needs_manual_grade
        FROM {_SUBMITTED} JOIN grade g ON g.notebook_id = n.id JOIN base_cell c ON c.id = g.cell_id"""
    )
    grades: dict[_Key, dict[str, CellGrade]] = defaultdict(dict)
    for lesson, student, notebook, cell, *values in rows:
        comment = comments.get((notebook, Question(cell, 0, False).name))
        grades[lesson, student][cell] = CellGrade(*values)._replace(comment=comment)
    for lesson, student, cell, *values in database.execute(
        f"""SELECT lesson, student, cell, rowid, auto_score, {GUIDED_MARK}, NULL, needs_manual_grade, comment
        FROM courseware_guided WHERE points"""
    ):
        grades[lesson, student][cell] = CellGrade(*values)
    return grades


def _update(
    database: sqlite3.Connection, entering: Entering, grades: dict[str, CellGrade], shown: str
) -> dict[str, CellGrade]:
    entry, assessment, _ = entering
    points = {each.cell: each.points for each in assessment.questions}
    evidence = {cell: auto.evidence for cell, auto in assessment.cells.items() if auto.evidence}
    earlier_points, earlier_evidence = entry.document.get("points", {}), entry.document.get("evidence", {})
    for cell, grade in grades.items():
        auto = assessment.cells.get(cell, Auto())
        is_comparable = cell in points and earlier_points.get(cell) == points[cell]
        is_other_work = earlier_evidence.get(cell, auto.evidence) != auto.evidence and cell in points
        has_changed = is_other_work or (is_comparable and not _same(grade.auto, auto.points))
        needs_person = bool(
            auto.pending and not auto.is_unread if grade.manual is None else has_changed or grade.needs_person
        )
        if needs_person != grade.needs_person or not _same(grade.auto, auto.points):
            table, key = ("courseware_guided", "rowid") if cell.startswith(GUIDED) else ("grade", "id")
            change = f"UPDATE {table} SET auto_score = ?, needs_manual_grade = ? WHERE {key} = ?"
            database.execute(change, [auto.points, needs_person, grade.id])
            grades[cell] = grade._replace(auto=auto.points, needs_person=needs_person)
    attempts = [attempt.id for attempt in assessment.submission.dossier.attempts]
    attempts = list(dict.fromkeys([each for each in entry.document.get("attempts", []) if each in attempts] + attempts))
    kept = {cell: each for cell, each in earlier_evidence.items() if cell not in points}
    document = {"attempts": attempts, "points": points, "evidence": kept | evidence, "shown": shown}
    if document != entry.document:
        keep_document(database, Entry(entry.lesson, entry.student, document))
    return grades


def _same(one: float | None, other: float | None) -> bool:
    return one is other if one is None or other is None else math.isclose(one, other, abs_tol=1e-9)


def _shown_version(course: Course, assessment: Assessment) -> str:
    keys = map(assessment.submission.key, ("notebook", "workbook"))
    return fingerprint(course.marking_version, *keys, json.dumps([assessment.cells, assessment.questions]))


def _is_stale(course: Course, entry: Entry, version: str) -> bool:
    return entry.document.get("shown") != version or not course.autograded(entry.student, entry.lesson).exists()


def _write_autograded(course: Course, entry: Entry, assessment: Assessment) -> None:
    if key := assessment.submission.key("notebook"):
        notebook = nbformat.v4.to_notebook(read_json(Cache(course).path(key, ".ipynb")))
    else:
        notebook = nbformat.from_dict(json.loads(json.dumps(release_of(course.release_notebook(entry.lesson)))))
    scores = {each.cell: _score(each, assessment) for each in assessment.questions if not each.is_written}
    written = set(assessment.result.written) if assessment.result else set()
    write_whole(course.autograded(entry.student, entry.lesson), json.dumps(for_formgrader(notebook, scores, written)))


def _score(question: Question, assessment: Assessment) -> Score:
    auto = assessment.cells[question.cell]
    stored = Score(0, 0, "unanswered", "Nothing could be marked here.")
    if question.cell == WORKBOOK_CELL and assessment.report:
        stored = workbook_score(assessment.report, int(question.points))
    elif question.cell != WORKBOOK_CELL and assessment.result:
        stored = assessment.result.scores.get(question.cell, stored)
    return Score(auto.points or 0, question.points, stored.state, stored.message, stored.details_html)
