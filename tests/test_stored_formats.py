"""Files written by a released format must open and grade in every later release.

``stored/format_1.zip`` holds a simulated student's right notebook and workbook for each lesson, and a course of
lessons 1 and 3 in which they were graded and one answer was marked by hand. ``stored/format_2.zip`` holds a course
of lesson 3 after two of Canvas's downloads and its export, with a late resubmission, an excusal, a decision on an
unreadable file, and marks by hand on a written answer and a guided question. ``stored/format_3.zip`` holds right work
for each lesson, and a graded course of lessons 1, 4 and 10 on a simulated weekly outbreak. None is ever regenerated.
"""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

from courseware import check_workbook
from courseware.course.grading import grade, refresh
from courseware.lessons import find_lesson
from courseware.sheets.history import FORMAT_VERSION
from courseware.sheets.reading.cells import read_workbook
from courseware.student.hand_in import prepare
from courseware.student.start import give_out
from tests.support.once import new_course


def unpacked(format, folder):
    with zipfile.ZipFile(Path(__file__).parent / "stored" / f"format_{format}.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture
def stored(tmp_path):
    return unpacked(1, tmp_path)


@pytest.mark.parametrize("format", [1, 3])
def test_workbooks_and_notebooks_keep_their_marks(format, tmp_path):
    notebooks = sorted(unpacked(format, tmp_path).glob("work/*.ipynb"))
    assert len(notebooks) == 10
    for path in notebooks:
        notebook = json.loads(path.read_text(encoding="utf-8"))
        edition = find_lesson(path.stem).edition().as_of(format)
        checks = {
            cell["id"]: cell["metadata"]["nbgrader"]["points"] for cell in notebook["cells"] if "check_" in cell["id"]
        }
        assert checks == {f"check_{name}": points for name, points in edition.content.points.items()}
        assert notebook["metadata"]["courseware"]["edition"] == edition.digest
        assert {
            cell["id"].removeprefix("show_") for cell in notebook["cells"] if "lesson.show(" in "".join(cell["source"])
        } <= set(edition.content.figures)
        report = check_workbook(path.with_suffix(".xlsx"))
        assert (report.status, report.findings, report.score) == ("graded", [], checks["check_workbook"])


@pytest.mark.slow_sweep
def test_a_solved_notebook_of_format_1_still_runs_to_full_marks(stored, lesson_id):
    scores = prepare(str(stored / "work" / f"{lesson_id}.ipynb")).scores
    assert {name: score.points for name, score in scores.items()} == find_lesson(lesson_id).edition().as_of(
        1
    ).content.points


def test_a_course_keeps_its_records_and_its_marks_by_hand(stored):
    results = stored / "course" / "results" / "grades.csv"
    before = results.read_bytes()
    assert b"student01,03_sir,28.5,31,pending,2" in before
    (stored / "late" / "student01").mkdir(parents=True)
    for path in stored.glob("work/03_sir.*"):
        path.rename(stored / "late" / "student01" / path.name)
    results.unlink()
    grade(stored / "late", stored / "course", again=True)
    assert results.read_bytes() == before


@pytest.mark.parametrize("is_marked_anew", [False, True])
def test_a_course_of_format_2_gives_the_same_results_from_its_record(tmp_path, is_marked_anew):
    results = unpacked(2, tmp_path) / "course" / "results"
    before = {name: (results / name).read_bytes() for name in ("grades.csv", "term.csv", "filled-export.csv")}
    shutil.rmtree(results)
    if is_marked_anew:
        shutil.rmtree(tmp_path / "course" / ".courseware" / "results")
    assert refresh(tmp_path / "course").changes == 0
    assert {name: (results / name).read_bytes() for name in before} == before
    page = (results / "feedback" / "4001" / "03_sir.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("+1 Comparing infections with recoveries", "Which curves?", "1.5 of 2"))


@pytest.mark.slow
def test_a_course_on_an_instructors_outbreak_is_marked_anew_to_the_same_grades(tmp_path):
    grades = unpacked(3, tmp_path) / "course" / "results" / "grades.csv"
    before = grades.read_bytes()
    assert b"student01,04_gaussian_transitions,34,38,pending,4" in before
    grades.unlink()
    grade(None, tmp_path / "course", again=True)
    assert grades.read_bytes() == before


def test_a_lost_workbook_is_replaced_by_one_that_suits_the_old_notebook(stored):
    (workbook := stored / "work" / "03_sir.xlsx").unlink()
    assert give_out(stored / "work") == [workbook]
    assert check_workbook(workbook).max_score == find_lesson("3").edition().as_of(1).content.book.points
    assert read_workbook(workbook).stamp.format == 1


def test_old_work_in_a_new_course_keeps_what_it_earned_and_the_rest_goes_to_a_person(stored):
    new_course(stored / "new", "3")
    (stored / "in" / "student01").mkdir(parents=True)
    for path in stored.glob("work/03_sir.*"):
        path.rename(stored / "in" / "student01" / path.name)
    (row,) = grade(stored / "in", stored / "new").rows
    old, new = (find_lesson("3").edition().as_of(format).content for format in (1, FORMAT_VERSION))
    kept = sum(points for name, points in old.points.items() if name in new.points)
    assert old.points != new.points
    assert (row.score, row.status) == (kept, "needs_review")
    assert row.pending >= sum(new.points.values()) - kept
