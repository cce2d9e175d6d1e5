import pytest

from courseware.course.platforms.exports import Export
from courseware.errors import CoursewareError
from courseware.lessons import find_lesson

HEADINGS = "Student,ID,SIS Login ID,Lesson 3 (901),Quiz (77)"
STUDENT = "student01,41,s41,,4.50"


def filled(tmp_path, *lines, heading=None):
    (tmp_path / "export.csv").write_text("\n".join(lines), encoding="utf-8")
    export = Export.read(tmp_path / "export.csv")
    said = export.fill(find_lesson("3"), {"41": 15.5}, 31, heading)
    return export.content().decode().splitlines(), " ".join(said)


@pytest.mark.parametrize(
    "above",
    [
        ["    Points Possible,,,10.00,5.00"],
        ["    Puntos posibles,,,10.00,5.00"],
        [",,,Manual Posting,", "    Points Possible,,,10.00,5.00"],
    ],
)
def test_scores_are_scaled_to_the_columns_maximum(tmp_path, above):
    lines, said = filled(tmp_path, HEADINGS, *above, STUDENT)
    assert lines[-1] == "student01,41,s41,5,4.50"
    assert "scaled from 31 to 10" in said


def test_a_column_with_no_maximum_is_filled_unscaled_and_says_so(tmp_path):
    lines, said = filled(tmp_path, HEADINGS, STUDENT)
    assert lines[-1] == "student01,41,s41,15.5,4.50"
    assert "no maximum" in said


def test_another_assignments_marks_are_never_overwritten(tmp_path):
    lines, _ = filled(tmp_path, "Student,ID,Quiz (77)", "Points Possible,,5.00", "student01,41,4.50")
    assert lines == ["Student,ID,Quiz (77),03_sir", "Points Possible,,5.00,31", "student01,41,4.50,15.5"]


def test_a_student_with_no_row_is_named(tmp_path):
    assert "no row for: 41" in filled(tmp_path, HEADINGS, "student02,42,s42,,3")[1]


def test_an_ambiguous_column_is_refused(tmp_path):
    with pytest.raises(CoursewareError, match="fits 2 of the headings"):
        filled(tmp_path, HEADINGS, STUDENT, heading="(")
