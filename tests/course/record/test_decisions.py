"""Flags, and the decisions and marks by hand that settle them."""

import json
from dataclasses import replace

import nbformat
import pytest
from nbgrader.api import Gradebook

from courseware.checking.report import Finding
from courseware.course.cache import Cache
from courseware.course.folder import Course
from courseware.course.grading import refresh
from courseware.course.record import decisions
from courseware.errors import CoursewareError
from tests.support.term import SIR, Sent, canvas, most, scores, settle, table, work, worth

FULL = most(SIR)


def mark_workbook(course, student, mark, **more):
    """As formgrader does."""
    with Gradebook(Course(course).database) as gradebook:
        grade = gradebook.find_grade("check_workbook", SIR, SIR, student)
        grade.manual_score, grade.needs_manual_grade, grade.extra_credit = mark, False, more.get("extra")
        gradebook.db.commit()


def set_points(course, points):
    path = course / "source" / SIR / f"{SIR}.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells[-1].metadata.nbgrader.points = points
    nbformat.write(notebook, path)


def only_flag(graded):
    (flag,) = [flag for standing in graded.term.standings for flag in standing.flags]
    return flag


@pytest.mark.parametrize("files", [{"scan.pdf": b"%PDF"}, {"work.xlsx": b"PK cut off"}])
@pytest.mark.parametrize("in_formgrader", [False, True])
def test_an_unreadable_submission_can_be_marked_by_hand(send, sheets, files, in_formgrader):
    flag = only_flag(send(canvas, Sent(1, files=files), Sent(2)))
    assert (flag.kind, flag.worth) == ("unreadable", FULL)
    assert (sheets / ".courseware" / "history" / "files" / flag.file.content).read_bytes() in files.values()
    for wrong in (
        lambda: decisions.dismiss(Course(sheets), flag),
        lambda: decisions.give_points(Course(sheets), flag, 99),
    ):
        with pytest.raises(CoursewareError, match="from 0 to"):
            wrong()
    mark_workbook(sheets, "4001", 7.5) if in_formgrader else decisions.give_points(Course(sheets), flag, 7.5)
    assert refresh(sheets).rows[0][2:6] == (7.5, FULL, "graded", 0)
    assert table(sheets / "results" / "changes.csv")[1][3:] == [
        "",
        "7.5",
        str(FULL),
        str(FULL),
        "Marks by hand changed.",
    ]


def test_points_that_the_checker_could_not_verify_wait_for_a_person(send, sheets):
    cache, key = Cache(Course(sheets)), send(canvas, Sent(1)).term.standings[0].submission.key("workbook")
    first, *rest = (report := cache.report(key)).marks
    doubt = Finding(first.sheet, "B9", "not_computed", "A person should look.", first.item)
    cache.save(
        key,
        replace(
            report, status="needs_review", marks=[replace(first, score=0, pending=first.score), *rest], findings=[doubt]
        ),
    )
    set_points(sheets, 2 * FULL)
    graded = refresh(sheets)
    assert graded.rows[0][2:6] == (2 * (FULL - first.score), 2 * FULL, "needs_review", 2 * first.score)
    decisions.give_points(Course(sheets), only_flag(graded), first.score / 2)
    assert refresh(sheets).rows[0][2:6] == (2 * FULL - first.score, 2 * FULL, "graded", 0)
    decisions.reopen(Course(sheets), only_flag(graded).id)
    assert only_flag(refresh(sheets)) == only_flag(graded)
    mark_workbook(sheets, "4001", 20)
    assert refresh(sheets).rows[0][2:6] == (20, 2 * FULL, "graded", 0)


def test_a_dismissal_lasts_until_the_evidence_changes(send, sheets):
    def borrowing(manner, hours):
        return send(canvas, Sent(1), Sent(2, hours=hours, files={"a.xlsx": work(SIR, 1, manner)}))

    comments = (sheets / "settings.toml").read_text(encoding="utf-8")
    for standing in borrowing("right", -5).term.standings:
        decisions.dismiss(Course(sheets), *standing.flags)
    assert (sheets / "settings.toml").read_text(encoding="utf-8").startswith(comments)
    assert [row.status for row in borrowing("right", -5).rows] == ["graded", "graded"]
    assert [row.status for row in borrowing("slip", -4).rows] == ["graded", "needs_review"]


def test_a_mark_by_hand_follows_the_work_to_its_owner(send, sheets):
    send(canvas, Sent(1, files={"a.xlsx": work(SIR, 2)}), Sent(2, files={"a.xlsx": work(SIR, 1, "slip")}))
    mark_workbook(sheets, "4001", 3)
    decisions.assign_owner(Course(sheets), SIR, "4001", ["4002"])
    decisions.assign_owner(Course(sheets), SIR, "4002", ["4001"])
    assert scores(refresh(sheets)) == {"4001": worth(SIR, "slip"), "4002": 3}


def test_a_mark_by_hand_on_work_that_was_replaced_is_flagged(send, sheets):
    send(canvas, Sent(1, manner="slip"))
    mark_workbook(sheets, "4001", 3)
    flag = only_flag(send(canvas, Sent(1, hours=-1)))
    assert flag.kind == "recheck"
    assert settle(sheets, f"[decided]\n{flag.id} = {json.dumps('dismissed')}").rows[0][2:5] == (3, FULL, "graded")


def test_marks_by_hand_scale_with_the_points_that_they_were_out_of(send, sheets):
    send(canvas, Sent(1), Sent(2))
    mark_workbook(sheets, "4001", FULL / 2)
    set_points(sheets, 4)
    with Gradebook(Course(sheets).database) as gradebook:  # as releasing does
        gradebook.update_or_create_grade_cell("check_workbook", SIR, SIR, max_score=4)
    mark_workbook(sheets, "4002", 3)
    for points, expected in [(4, [2, 3]), (0, [0, 0]), (8, [4, 6])]:
        set_points(sheets, points)
        assert [row[2:5] for row in refresh(sheets).rows] == [(each, points, "graded") for each in expected]


def test_no_score_exceeds_its_maximum(send, sheets):
    send(canvas, Sent(1), Sent(2), Sent(3))
    mark_workbook(sheets, "4001", 99)
    mark_workbook(sheets, "4002", None, extra=5)
    mark_workbook(sheets, "4003", -1)
    assert list(scores(refresh(sheets)).values()) == [FULL, FULL, 0]
