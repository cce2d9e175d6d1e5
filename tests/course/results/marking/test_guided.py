"""Marking a workbook's guided questions, in a course that gives them points."""

import pytest

from courseware.course.folder import Course
from courseware.course.grading import refresh
from courseware.course.handouts.release import release
from courseware.course.record.decisions import give_points
from courseware.course.results.marking import written
from courseware.course.results.marking.queue import Conflict
from courseware.errors import CoursewareError
from courseware.sheets.stamp import START_SHEET
from tests.course.results.test_returns import first_sheet
from tests.support.doubtful import edited
from tests.support.drafts import book_of
from tests.support.term import SIR, Sent, canvas, export, filled_column, most, settle

pytestmark = pytest.mark.slow

FULL, NAME, WORDS = most(SIR), "workbook_question_2", "R_i * dt is <b>larger</b> than $B$5 * 2."
QUESTIONS = 9


def answering(draft):
    draft.sheets[START_SHEET][draft.find("Question 2")[1][0] + 1, 2] = WORDS


def leaving_a_blank(draft):
    del draft.sheets[START_SHEET][draft.find("Question 2")[1][0] + 1, 2]


def deleting_the_question(draft):
    leaving_a_blank(draft)
    draft.delete(START_SHEET, draft.find("Question 2")[1][0])


def worth(course, points):
    return settle(course, f"[lessons.{SIR}]\nguided_points = {[0, points, *[0] * (QUESTIONS - 2)]}").rows


def give(course, text, **parts):
    view = written.view(Course(course), SIR, NAME)
    item = next(each for each in view["items"] if each["text"] == text)
    request = item | {"worth": view["worth"], "was": item["mark"], "now": item["mark"] | parts}
    written.change(Course(course), SIR, NAME, request)
    return request


def test_they_carry_no_points_until_the_settings_give_some(send, sheets):
    assert send(canvas, Sent(1)).rows[0][2:6] == (FULL, FULL, "graded", 0)
    assert written.summaries(Course(sheets)) == []
    assert settle(sheets, "guided_points = 0.5").rows[0][2:6] == (FULL, FULL + 4.5, "pending", 4.5)
    assert [each.waiting for each in written.summaries(Course(sheets))] == [1] * QUESTIONS
    with pytest.raises(CoursewareError, match="lists 2 numbers, but 03_sir has 9 questions"):
        settle(sheets, f"[lessons.{SIR}]\nguided_points = [1, 1]")


def test_a_mark_reaches_the_score_the_export_and_the_feedback(send, sheets, tmp_path):
    edits = enumerate([answering, leaving_a_blank, deleting_the_question], 1)
    send(canvas, *(Sent(n, files=edited(n, edit)) for n, edit in edits), export=export(tmp_path / "all.csv", canvas))
    assert [row[4:6] for row in worth(sheets, 4)] == [("pending", 4), ("graded", 0), ("pending", 4)]
    request = give(sheets, WORDS, points=["p1"], comment="And after the peak?")
    with pytest.raises(Conflict, match="Someone else"):
        written.change(Course(sheets), SIR, NAME, request | {"now": request["was"] | {"score": 1}})
    release(Course(sheets), SIR)  # nbgrader would refuse if it knew of cells that the source lacks
    assert refresh(sheets).rows[0][2:6] == (FULL + 4, FULL + 4, "graded", 0)
    assert filled_column(sheets, "all.csv", "Lesson 3")[1:3] == ["100", f"{round(100 * FULL / (FULL + 4), 2):g}"]
    page = (sheets / "results" / "feedback" / "4001" / f"{SIR}.html").read_text(encoding="utf-8")
    told = [book_of(SIR).questions[1].prompt, WORDS.replace("<", "&lt;").replace(">", "&gt;"), "+4 Answers", "peak?"]
    assert [each for each in told if each not in page] == []


def test_marks_follow_the_points_and_wait_when_the_answer_changes(send, sheets):
    send(canvas, Sent(1, files=edited(1, answering)))
    worth(sheets, 4)
    give(sheets, WORDS, score=3)
    for points, expected in [(2, 1.5), (0, 0), (4, 3)]:
        assert worth(sheets, points)[0][2:5] == (FULL + expected, FULL + points, "graded")
    assert send(canvas, Sent(1, hours=-1)).rows[0][2:5] == (FULL + 3, FULL + 4, "needs_review")
    assert give(sheets, "A simulated answer.", recheck=False)["was"]["recheck"]
    assert refresh(sheets).rows[0][2:5] == (FULL + 3, FULL + 4, "graded")


def test_points_for_an_unreadable_workbook_cover_its_questions_and_reach_the_feedback(send, sheets):
    worth(sheets, 3)
    ((flag,),) = (
        each.flags for each in send(canvas, Sent(1, files={"cut off.xlsx": b"PK"}), lesson="3").term.standings
    )
    assert [each.waiting for each in written.summaries(Course(sheets))] == [0]
    give_points(Course(sheets), flag, 9.5)
    assert refresh(sheets).rows[0][2:6] == (9.5, FULL + 3, "graded", 0)
    page = (sheets / "results/feedback/4001/03_sir.html").read_text("utf-8")
    assert f"gave 9.5 of {FULL + 3} for what could not be read" in page


def test_a_decided_column_no_longer_says_that_it_waits(send, sheets):
    def linking(draft):
        draft.sheets["Model"][8, 10] = "=[1]Model!J8"

    ((flag,),) = (each.flags for each in send(canvas, Sent(1, files=edited(1, linking))).term.standings)
    give_points(Course(sheets), flag, 1)
    assert refresh(sheets).rows[0][2:5] == (FULL - 1, FULL, "graded")
    folder = sheets / "results" / "feedback" / "4001"
    texts = [(folder / "03_sir.html").read_text("utf-8"), first_sheet((folder / "03_sir-marked.xlsx").read_bytes())]
    assert [("person" in text, "Marked by hand" in text) for text in texts] == [(False, True)] * 2
