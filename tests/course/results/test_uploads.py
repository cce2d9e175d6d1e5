"""The platform's gradebook is the instructor's own."""

import pytest

from courseware.course.grading import grade, refresh
from courseware.errors import CoursewareError
from tests.support.term import (
    FIRST,
    SIR,
    Sent,
    canvas,
    export,
    filled_column,
    moodle,
    most,
    per_cent,
    settle,
    work,
    worth,
)

SLIP = per_cent(SIR, worth(SIR, "slip"))


@pytest.fixture
def filled(send, sheets, tmp_path):
    def filled(*lines):
        (tmp_path / "x.csv").write_text("\n".join(lines), encoding="utf-8")
        said = send(canvas, Sent(1), export=tmp_path / "x.csv").remarks
        return (sheets / "results" / "filled-x.csv").read_text(encoding="utf-8").splitlines(), " ".join(said)

    return filled


def test_scores_are_scaled_to_the_columns_maximum(filled):
    lines, said = filled("Student;ID;Lesson 3 (9);Quiz (7)", "Punkte;;7,50;5,00", "One;4001;;4,50")
    assert lines[-1] == "One;4001;7,5;4,50"
    assert f"scaled from {most(SIR)} to 7.5" in said


def test_a_column_with_no_maximum_is_filled_unscaled_and_says_so(filled):
    lines, said = filled("Student,ID,Lesson 3 (9)", "One,4001,")
    assert (lines[-1], "no maximum" in said) == (f"One,4001,{most(SIR)}", True)


def test_another_assignments_marks_are_never_overwritten(filled):
    lines, _ = filled("Student,ID,Essay (77)", "Points Possible,,5.00", "One,4001,4.50")
    assert lines == ["Student,ID,Essay (77),03_sir", f"Points Possible,,5.00,{most(SIR)}", f"One,4001,4.50,{most(SIR)}"]


def test_a_student_with_no_row_is_named(filled):
    assert "no row for: 4001" in filled("Student,ID,Lesson 3 (9)", "Two,4002,")[1]


def test_our_own_grade_is_replaced_and_one_that_was_changed_is_kept(send, sheets, tmp_path):
    send(canvas, Sent(1, manner="slip"), Sent(2, manner="slip"), export=export(tmp_path / "x.csv", canvas))
    uploaded = export(tmp_path / "y.csv", canvas, {(1, SIR): f"{float(SLIP):.2f}", (2, SIR): "0.00", (3, FIRST): "9"})
    said = send(canvas, Sent(1, hours=-1), Sent(2, hours=-1), export=uploaded).remarks
    assert filled_column(sheets, "y.csv", "Lesson 3")[1:3] == ["100", "0.00"]
    assert "4002 (0.00, not 100)" in " ".join(said)
    assert filled_column(sheets, "x.csv", "Lesson 3")[1:3] == ["100", "100"]


def test_overwriting_is_for_one_lesson_and_one_giving(send, sheets, tmp_path):
    own = export(tmp_path / "x.csv", canvas, {(1, FIRST): "5", (1, SIR): "6"})
    send(canvas, Sent(1, FIRST))
    for overwrite, expected in [(True, ["5", "100"]), (False, ["5", "6"])]:
        send(canvas, Sent(1), export=own, overwrite=overwrite)
        assert "given earlier" in refresh(sheets).remarks[-1]
        assert [filled_column(sheets, "x.csv", each)[1] for each in ("Lesson 1", "Lesson 3")] == expected


def test_scores_that_need_a_person_are_counted_and_can_be_held_back(send, sheets, tmp_path):
    borrowed = Sent(2, files={"a.xlsx": work(SIR, 3)})
    assert (
        "1 of them need a look: 4002."
        in send(canvas, Sent(1), borrowed, export=export(tmp_path / "x.csv", canvas)).remarks
    )
    assert "1 were held back" in " ".join(settle(sheets, "hold_pending = true").remarks)
    assert filled_column(sheets, "x.csv", "Lesson 3")[1:3] == ["100", ""]


def test_a_worksheet_gets_its_own_lessons_grades_or_none(send, sheets, tmp_path):
    send(moodle, Sent(1, FIRST))
    with pytest.raises(CoursewareError, match="of the same assignment"):
        grade(None, sheets, export=export(tmp_path / "w.csv", moodle, lesson=SIR))
    send(moodle, Sent(1, manner="slip"), export=export(tmp_path / "w.csv", moodle, lesson=FIRST))
    assert filled_column(sheets, "w.csv", "Grade")[0] == "100"
