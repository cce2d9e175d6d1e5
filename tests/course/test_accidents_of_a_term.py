"""The accidents in ../shared/cases/term, each from a course of format 1. Its README gives the right results."""

import csv
import runpy
import shutil
import subprocess
import sys
import zipfile

import pytest
from nbgrader.api import Gradebook

from courseware.course.folder import Course
from courseware.course.grading import grade, refresh
from courseware.course.record.decisions import accept_pair, assign_owner
from courseware.errors import CoursewareError
from tests.conftest import SHARED_DATA, needed
from tests.support.commands import run
from tests.support.once import made_once
from tests.support.term import filled_column, scores, settle, table

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("accidents")]

CASES = SHARED_DATA.parent / "cases" / "term"
L1, L3, ONE, X = (
    CASES / "common" / f"canvas-{name}" for name in ("lesson1.zip", "lesson3.zip", "one-perfect.zip", "export.csv")
)
FIRST, SIR = "01_unlimited_growth", "03_sir"


def case(number, name=""):
    return next(CASES.glob(f"{number}-*")) / name


def unpacked(root):
    with zipfile.ZipFile(CASES / "course.zip") as archive:
        archive.extractall(root)
    return root


@pytest.fixture
def course(tmp_path):
    """With the marking of the usual files already done."""
    needed(CASES.is_dir(), "the cases in ../shared/cases/term")
    marked = made_once("term cases", lambda root: [unpacked(root), grade(L1, root), grade(L3, root)])
    shutil.copytree(marked / ".courseware" / "results", tmp_path / "C" / ".courseware" / "results")
    return unpacked(tmp_path / "C")


def edit(number, course, monkeypatch, expect=0):
    monkeypatch.setattr(sys, "argv", ["edit.py", str(course)])
    runpy.run_path(str(case(number, "edit.py")))
    command = [sys.executable, "-m", "nbgrader", "generate_assignment", SIR, "--force"]
    assert subprocess.run(command, cwd=course, capture_output=True).returncode == expect


def test_01_an_untouched_copy_leaves_an_earlier_lesson_alone(course):
    grade(L1, course)
    graded = grade(case("01", "lesson3.zip"), course, export=X)
    assert (scores(graded, FIRST)["4001"], scores(graded, SIR)["4001"]) == (28, 27)
    assert filled_column(course, X.name, "Lesson 1")[1] == "87.5"


def test_01_an_unstarted_lesson_stays_blank(course):
    graded = grade(case("01", "lesson1-with-unstarted-lesson3.zip"), course, export=X)
    assert [row[:3] for row in graded.rows] == [("4001", FIRST, 28)]
    assert filled_column(course, X.name, "Lesson 3")[1:] == ["", "", ""]


def test_02_an_old_download_does_not_undo_a_resubmission(course):
    rows = [grade(each, course).rows[1] for each in (L3, case("02", "late.zip"), L3)]
    assert [(row.score, row.late) for row in rows] == [(22, ""), (27, "late"), (27, "late")]


def test_04_moodles_teams_get_their_own_marks(course):
    worksheet = case("04", "worksheet.csv")
    grade(case("04", "download.zip"), course, export=worksheet)
    expected = table(worksheet)
    for row, mark in zip(expected[1:], ["87.1", "87.1", "35.48", "35.48"], strict=True):
        row[5] = mark
    filled = table(course / "results" / "filled-worksheet.csv")
    comments = expected[0].index("Feedback comments")
    for row, own in zip(expected[1:], filled[1:], strict=True):
        if not row[comments]:
            row[comments] = own[comments]
            assert own[comments].startswith("27 of 31" if row[5] == "87.1" else "11 of 31")
    assert filled == expected


def test_06_another_assignment_of_the_lesson_is_left_alone(course):
    assert "--column" in " ".join(grade(L3, course, export=case("06", "export.csv")).remarks)
    assert list(course.glob("results/filled-*")) == []
    grade(L3, course, export=case("06", "export.csv"), column="SIR homework")
    grade(L3, course, export=case("06", "export.csv"))
    assert filled_column(course, "export.csv", "Lesson 3 reading")[1:] == ["5.00", "4.00", "5.00"]
    assert filled_column(course, "export.csv", "SIR homework")[1:] == ["87.1", "70.97", "35.48"]


def test_07_an_excusal_and_a_grade_by_hand_are_kept_and_listed(course):
    said = " ".join(grade(L3, course, export=case("07", "export.csv")).remarks)
    assert filled_column(course, "export.csv", "Lesson 3")[1:] == ["70.00", "70.97", "EX"]
    assert "4001 (70.00, not 87.1), 4003 (EX, not 35.48)" in said
    run("grade", L3, "--course", course, "--gradebook", case("07", "export.csv"), "--overwrite")
    assert filled_column(course, "export.csv", "Lesson 3")[1:] == ["87.1", "70.97", "35.48"]


def test_08_two_uploads_to_brightspace_are_one_students(course):
    graded = grade(case("08", "download.zip"), course, export=case("08", "export.csv"))
    assert [(row.name, row.score, row.status) for row in graded.rows] == [
        ("Student One", 27, "pending"),
        ("Student Three", 11, "pending"),
    ]
    assert filled_column(course, "export.csv", "Lesson 3") == ["8.71", "3.55"]


def test_09_a_zipped_folder_of_loose_files(course):
    with pytest.raises(CoursewareError, match="owners of these files cannot be told"):
        grade(case("09", "same-names.zip"), course)
    assert scores(grade(case("09", "download.zip"), course)) == {"student01": 27, "student02": 22, "student03": 11}


def test_10_gradescopes_students_have_names(course):
    rows = grade(case("10", "download.zip"), course).rows
    assert [(row.student, row.name, row.score) for row in rows] == [
        ("S0001", "Student 01", 27),
        ("S0003", "Student 03", 11),
    ]
    grade(None, course, export=X)
    assert filled_column(course, X.name, "Lesson 3")[1:] == ["87.1", "", "35.48"]


def test_11_swapped_files_are_flagged_and_the_absent_listed(course):
    graded = grade(case("11", "download.zip"), course, export=X)
    assert [(row.student, row.status) for row in graded.rows] == [("4001", "needs_review"), ("4003", "needs_review")]
    assert f"Nothing was handed in for {SIR} by: 4002." in graded.remarks
    with (course / "results" / "term.csv").open(encoding="utf-8") as file:
        assert [row["missing"] for row in csv.DictReader(file)] == ["", SIR, ""]
    assign_owner(Course(course), SIR, "4001", ["4003"])
    assign_owner(Course(course), SIR, "4003", ["4001"])
    assert [(row.student, row.score, row.status) for row in refresh(course).rows] == [
        ("4001", 27, "pending"),
        ("4003", 11, "pending"),
    ]


@pytest.mark.parametrize("lessons", [(FIRST, SIR), (SIR, FIRST)])
def test_12_moodles_numbers_differ_by_assignment(course, lessons):
    *_, graded = (grade(case("12", f"{lesson}.zip"), course) for lesson in lessons)
    assert [row[:2] for row in graded.rows] == [(s, lesson) for lesson in (FIRST, SIR) for s in ("101", "103")]
    assert len(table(course / "results" / "term.csv")) == 3


def test_13_a_blackboard_groups_members_get_its_mark(course):
    (row,) = grade(case("13", "download.zip"), course, export=case("13", "export.csv")).rows
    assert "Team A is a group" in row.remarks
    graded = settle(course, 'groups = { "Team A" = ["student01", "student02"] }')
    assert [(row.student, row.status) for row in graded.rows] == [("student01", "pending"), ("student02", "pending")]
    assert filled_column(course, "export.csv", "Lesson 3") == ["8.71", "8.71"]


def test_14_a_pairs_flag_can_be_cleared(course):
    assert {row.status for row in grade(case("14", "download.zip"), course).rows} == {"needs_review"}
    accept_pair(Course(course), SIR, ["4001", "4002"])
    assert {row.status for row in grade(case("14", "download.zip"), course).rows} == {"pending"}


def test_16_exports_that_were_saved_again(course):
    for name in ("sep-line.csv", "ids-with-point.csv"):
        grade(L3, course, export=case("16", name))
        assert filled_column(course, name, "Lesson 3")[1:] == ["87.1", "70.97", "35.48"]
    with pytest.raises(CoursewareError, match=r"scale \(Fail, Pass\)"):
        grade(L3, course, export=case("16", "moodle-scale.csv"))


def test_30_changed_points_scale_the_marks(course, monkeypatch):
    grade(ONE, course)
    edit("30", course, monkeypatch)
    graded = grade(ONE, course, export=X)
    assert graded.rows[0][2:6] == (21, 25, "pending", 4)
    assert filled_column(course, X.name, "Lesson 3")[1] == "84"
    assert "1 of them still have points pending" in " ".join(graded.remarks)
    assert table(course / "results" / "changes.csv")[1][3:] == [
        "27",
        "21",
        "31",
        "25",
        "The questions or their points changed.",
    ]


def test_32_a_deleted_question_is_dropped(course, monkeypatch):
    grade(ONE, course)
    edit("32", course, monkeypatch, expect=1)
    assert grade(ONE, course).rows[0][2:6] == (26, 30, "pending", 4)
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        submission = gradebook.find_submission(SIR, "4001")
        assert (submission.score, submission.max_score) == (26, 30)


def test_34_nbgraders_extension_and_its_removal_of_a_student(course):
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        gradebook.update_or_create_assignment(SIR, duedate="2026-10-05 23:59:00 UTC")
    assert grade(case("34"), course).rows[0].late == "late"
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        gradebook.grant_extension(SIR, "student01", days=3)
    assert grade(case("34"), course).rows[0].late == ""
    run("db", "student", "remove", "student01", "--force", cwd=course, module="nbgrader")
    assert scores(grade(ONE, course)) == {"4001": 27, "student01": 27}
