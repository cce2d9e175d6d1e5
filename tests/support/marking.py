"""A graded class of lesson 3, entered straight into the gradebook, and the marking server for it."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

from courseware.course.folder import Course
from courseware.course.handouts.notebooks import TEXT_STUB
from courseware.course.record.database import open_gradebook
from tests.support.once import made_once, new_course

LESSON, QUESTION, OTHER_QUESTION = "03_sir", "newspaper", "two_towns"


def class_of(size, target):
    """A course in which each student has written something of their own for both questions."""

    def make(root):
        course = Course(new_course(root, 3))
        with open_gradebook(course) as gradebook, gradebook.db.no_autoflush:
            for number in range(1, size + 1):
                gradebook.add_student(f"student{number:02}")
                gradebook.add_submission(LESSON, f"student{number:02}")
        for number in range(1, size + 1):
            for question in (QUESTION, OTHER_QUESTION):
                hand_in(course, f"student{number:02}", f"Simulated answer {number}.", question)

    return Course(shutil.copytree(made_once(f"written answers of {size}", make), target))


def hand_in(course, student, text, question=QUESTION, **parts):
    """What grading leaves of an answer: its cell, and a grade that waits, or that is zero for a blank."""
    path = course.root / "autograded" / student / LESSON / f"{LESSON}.ipynb"
    notebook, release = (
        json.loads(p.read_bytes())
        for p in [path if path.exists() else course.release_notebook(LESSON), course.release_notebook(LESSON)]
    )
    cell_named(notebook, question).update(
        parts, source="".join(cell_named(release, question)["source"]).replace(TEXT_STUB, text or TEXT_STUB)
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook), encoding="utf-8")
    set_grade(course, student, question, auto_score=None if text else 0, needs_manual_grade=bool(text))


def cell_named(notebook, name):
    return next(cell for cell in notebook["cells"] if cell["metadata"].get("nbgrader", {}).get("grade_id") == name)


def database(course):
    return closing(sqlite3.connect(course.root / "gradebook.db", isolation_level=None, timeout=60))


def set_grade(course, student, question=QUESTION, **columns):
    with database(course) as db:
        db.execute("PRAGMA synchronous = OFF")
        db.execute(
            f"UPDATE grade SET {', '.join(f'{name} = ?' for name in columns)} "
            "WHERE cell_id IN (SELECT id FROM base_cell WHERE name = ?) AND notebook_id IN (SELECT n.id FROM "
            "submitted_notebook n JOIN submitted_assignment a ON a.id = n.assignment_id WHERE a.student_id = ?)",
            [*columns.values(), question, student],
        )


def in_formgrader(course, student, score):
    set_grade(course, student, manual_score=score, needs_manual_grade=score is None)


def recorded(course, question=QUESTION):
    """Each student's score (None while it waits) and comment, as nbgrader itself reads them."""
    with open_gradebook(course) as gradebook:
        found = {}
        for notebook in gradebook.notebook_submissions(LESSON, LESSON):
            grade = gradebook.find_grade(question, LESSON, LESSON, notebook.student.id)
            comment = gradebook.find_comment(question, LESSON, LESSON, notebook.student.id).comment
            found[notebook.student.id] = (None if grade.needs_manual_grade else grade.score, comment)
        return found


def scores(course, question=QUESTION):
    return [score for _, (score, _) in sorted(recorded(course, question).items())]


@contextmanager
def marking_server(course, *arguments):
    """Run the command, and give the address that it prints. It is killed, as by a power cut."""
    command = [sys.executable, "-m", "courseware", "mark", "--course", course.root, "--no-browser", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().split()[-1]
        finally:
            process.kill()
