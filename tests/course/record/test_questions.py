"""A lesson's source may change after work on it was graded."""

import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from nbgrader.api import Gradebook

from courseware.course.grading import grade, refresh
from tests.support.classroom import LESSON, NOTEBOOK, Student, points
from tests.support.once import new_course
from tests.support.term import Sent, canvas, download

FULL = sum(points().values())


@pytest.mark.slow
def test_questions_are_removed_added_and_put_back_with_their_marks(tmp_path):
    course = new_course(tmp_path / "course", LESSON)
    grade(download(tmp_path / "in.zip", canvas, [Sent(1, files=Student(1).handed_in)]), course)
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        mark = gradebook.find_grade("newspaper", LESSON, LESSON, "4001")
        mark.manual_score, mark.needs_manual_grade = 1.5, False
        gradebook.db.commit()
    path = course / "source" / LESSON / NOTEBOOK
    original, source = path.read_bytes(), nbformat.read(path, 4)
    settings = {"grade": True, "solution": False, "locked": True, "points": 3, "schema_version": 3, "grade_id": "more"}
    source.cells = [cell for cell in source.cells if cell.id != "newspaper"]
    source.cells.append(new_code_cell("assert peak_day > 1", metadata={"nbgrader": settings}))
    for content, expected in [
        (nbformat.writes(source).encode(), (FULL + 3, FULL + 5)),
        (original, (FULL + 1.5, FULL + 4)),
    ]:
        path.write_bytes(content)
        command = [sys.executable, "-m", "nbgrader", "generate_assignment", LESSON, "--force"]
        assert b"Cannot add or remove cells" in subprocess.run(command, cwd=course, capture_output=True).stderr
        assert refresh(course).rows[0][2:6] == (*expected, "pending", 2)
