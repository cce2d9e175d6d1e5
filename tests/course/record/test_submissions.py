"""Which attempt, and which of its files, counts."""

import pytest

from courseware.course.grading import grade
from tests.support import classroom
from tests.support.once import new_course
from tests.support.term import SIR, Sent, blackboard, canvas, download, folders, most, settle, work, worth


def test_within_an_attempt_the_best_workbook_counts(send):
    files = {"final.xlsx": work(SIR, 1), "draft.xlsx": work(SIR, 1, "slip"), "blank.xlsx": work(SIR, 1, "untouched")}
    assert send(canvas, Sent(1, files=files)).rows[0][2:5] == (most(SIR), most(SIR), "graded")


def test_an_undated_download_that_was_graded_before_undoes_nothing(send):
    old = Sent(1, manner="slip")
    send(folders, old)
    send(folders, Sent(1))
    assert "already has a later attempt by: student01" in send(folders, old).remarks[0]
    assert send(folders, old._replace(files=old.handed_in | {"notes.txt": b"."})).rows[0].score == most(SIR)


def test_the_same_file_sent_again_is_not_late(send):
    assert send(canvas, Sent(1), Sent(1, hours=5)).rows[0].late == ""


def test_a_broken_resubmission_keeps_the_work_and_is_flagged(send):
    (row,) = send(blackboard, Sent(1, manner="slip"), Sent(1, hours=-2, files={"new.xlsx": b"PK cut"})).rows
    assert (row.score, row.status) == (worth(SIR, "slip"), "needs_review")
    assert send(blackboard, Sent(1, hours=-1)).rows[0].status == "graded"


@pytest.mark.parametrize(
    ("settings", "manner"),
    [
        ("", "right"),
        ("attempt = 'first'", "pasted"),
        ("attempt = 'on time'", "slip"),
        ("attempt = 'best'", "right"),
        ("attempt = 'best'\nlate_penalty = 50", "slip"),
        ("attempts = { student01 = 2 }", "pasted"),
    ],
)
def test_the_settings_say_which_attempt_counts(send, sheets, settings, manner):
    manners = {-9: "untouched", -5: "pasted", -2: "slip", 3: "right"}
    send(blackboard, *(Sent(1, SIR, each, hours) for hours, each in manners.items()))
    assert settle(sheets, f"[lessons.03_sir]\ndue = 2026-10-05\n{settings}").rows[0].score == worth(SIR, manner)


@pytest.mark.slow
def test_a_resubmission_of_one_file_keeps_the_others(tmp_path):
    course, student = new_course(tmp_path / "course", SIR), classroom.Student(1)
    student.cell("log_shape").source = "from helper import shape\nlog_shape = shape"
    first = student.handed_in | {"helper.py": b"shape = 'a'", classroom.WORKBOOK: work(SIR, 1, "slip")}
    full, lost = sum(classroom.points().values()), most(SIR) - worth(SIR, "slip")
    for hours, files, score in [
        (-3, first, full - lost - 1),
        (-2, {"03_sir-1.xlsx": work(SIR, 1)}, full - 1),
        (-1, {"helper-1.py": b"shape = 'c'"}, full),
    ]:
        sent = download(tmp_path / "in.zip", canvas, [Sent(1, hours=hours, files=files)])
        assert grade(sent, course).rows[0].score == score
