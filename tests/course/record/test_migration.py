"""A course of format 1 keeps its grades, and takes its place in the history."""

import json
import zipfile
from pathlib import Path

import pytest

from courseware.course.grading import grade, refresh
from tests.support.term import SIR, Sent, blackboard, download, export, filled_column, most, settle, worth

pytestmark = pytest.mark.slow


@pytest.fixture
def course(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[2] / "stored" / "format_1.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path / "course"


def test_the_grades_stay_with_no_download_and_follow_the_settings(course):
    before = (course / "results" / "grades.csv").read_bytes()
    assert refresh(course).changes == 0
    assert (course / "results" / "grades.csv").read_bytes() == before
    assert json.loads((course / "courseware.json").read_bytes())["format"] == 2
    assert settle(course, "lessons.3.dropped = ['log_shape']").rows[1][2:6] == (27.5, 30, "pending", 2)


def test_an_older_download_does_not_undo_it_and_its_uploaded_grade_is_ours(course, tmp_path):
    path = course / ".courseware" / "records" / SIR / "student01.json"
    stored = json.loads(path.read_bytes())
    for kind in ("notebook", "workbook"):
        stored["record"][kind]["label"] = "Lesson 3_student01_attempt_2026-10-05-10-00-00_work"
    path.write_text(json.dumps(stored), encoding="utf-8")
    (course / "results" / "filled-old.csv").touch()
    assert grade(download(tmp_path / "old.zip", blackboard, [Sent(1, manner="pasted")]), course).rows[1].score == 28.5
    newer = download(tmp_path / "new.zip", blackboard, [Sent(1, manner="slip", hours=-1)])
    score = grade(newer, course, export=export(tmp_path / "x.csv", blackboard, {(1, SIR): "91.94"})).rows[1].score
    assert score == 28.5 - most(SIR) + worth(SIR, "slip")
    assert float(filled_column(course, "x.csv", "Lesson 3")[0]) == round(100 * score / 31, 2)
