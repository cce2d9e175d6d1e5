"""Which lesson a download is for, and whose its loose files are."""

import pytest

from courseware.course.grading import grade
from courseware.errors import CoursewareError
from tests.support.classroom import zipped
from tests.support.term import FIRST, SIR, Sent, blackboard, canvas, folders, most, scores, work, worth


def whole_folder(student, first, third, hours=-1):
    files = {f"mine/{FIRST}.xlsx": work(FIRST, student, first), f"mine/{SIR}.xlsx": work(SIR, student, third)}
    return Sent(student, SIR, hours=hours, files={"mine.zip": zipped(files)})


@pytest.mark.parametrize("platform", [canvas, blackboard, folders])
@pytest.mark.parametrize("earlier_work", ["untouched", "pasted", "right"])
def test_a_zip_of_the_whole_folder_does_not_change_an_earlier_lesson(send, platform, earlier_work):
    send(platform, Sent(1, FIRST, "slip"))
    graded = send(platform, whole_folder(1, earlier_work, "right", hours=5))
    assert [(row.lesson, row.score) for row in graded.rows] == [(FIRST, worth(FIRST, "slip")), (SIR, most(SIR))]
    assert (graded.rows[0].late, any("left out" in each for each in graded.remarks)) == (
        "",
        earlier_work != "untouched",
    )


def test_one_students_start_on_a_later_lesson_is_left_out_and_said(send):
    graded = send(canvas, whole_folder(1, "right", "pasted"), Sent(2, FIRST), Sent(3, FIRST))
    assert {row.lesson for row in graded.rows} == {FIRST}
    assert "other lessons was left out, from: 4001" in graded.remarks[0]


def test_a_spare_copy_beside_the_one_that_counts_is_not_said_to_be_left_out(send):
    copies = {"old.xlsx": work(FIRST, 3, "slip"), "new.xlsx": work(FIRST, 3)}
    graded = send(folders, Sent(1), Sent(2), Sent(3, files=copies))
    assert [row.score for row in graded.rows if row.lesson == FIRST] == [most(FIRST)]
    assert not any("left out" in each for each in graded.remarks)


def test_an_assignment_of_two_lessons_counts_for_both(send):
    assert len(send(canvas, whole_folder(1, "right", "right"), whole_folder(2, "slip", "right")).rows) == 4


def test_the_lesson_can_be_named_later_and_is_remembered(send):
    sent = whole_folder(1, "right", "pasted")
    for options in ({}, {"lesson": "1"}, {}):
        graded = send(canvas, sent, **options)
    assert [row[:3] for row in graded.rows] == [("4001", FIRST, most(FIRST))]
    assert not (graded.term.course.results / "feedback" / "4001" / f"{SIR}.html").exists()


def test_a_lesson_that_the_course_lacks_raises_no_doubt(send):
    files = {"a.xlsx": work(SIR, 1, "untouched"), "b.xlsx": work("05_sir_v", 1, "untouched")}
    assert send(canvas, Sent(1, files=files)).rows[0][2:5] == (0, most(SIR), "graded")


def test_the_wrong_lessons_work_is_not_a_zero(send):
    rows = send(canvas, Sent(1), Sent(2), Sent(3, files={"mine.xlsx": work(FIRST, 3)})).rows
    assert (rows[2].lesson, rows[2].score, rows[2].status) == (SIR, None, "unreadable")
    assert f"It is for {FIRST}" in rows[2].remarks


def test_a_download_that_tells_no_lesson_asks_for_one(send):
    sent = Sent(1, files={"scan.pdf": b"%PDF"})
    with pytest.raises(CoursewareError, match="--lesson"):
        send(canvas, sent)
    assert send(canvas, sent, lesson="3").rows[0][:2] == ("4001", SIR)


@pytest.mark.parametrize(
    ("names", "students"),
    [
        (["Week 5/student01.xlsx", "Week 5/student02_03_sir (1).xlsx"], ["student01", "student02"]),
        (
            ["A/student01.xlsx", "A/student02.xlsx", "B/student03.xlsx", "B/student04.xlsx"],
            [f"student0{n}" for n in range(1, 5)],
        ),
        (["03_sir/student01/a.xlsx", "03_sir/student02/a.xlsx"], ["student01", "student02"]),
        (["student01/mine.xlsx", "student01/theirs.xlsx"], ["student01"]),
        (["Week 5/03_sir.xlsx", "Week 5/03_sir (1).xlsx"], None),
        (["03_sir.xlsx", "03_sir-1.xlsx"], None),
    ],
)
def test_loose_files(sheets, tmp_path, names, students):
    (tmp_path / "in.zip").write_bytes(zipped({name: work(SIR, n) for n, name in enumerate(names, 1)}))
    if students:
        assert list(scores(grade(tmp_path / "in.zip", sheets))) == students
    else:
        with pytest.raises(CoursewareError, match="owners of these files cannot be told"):
            grade(tmp_path / "in.zip", sheets)
