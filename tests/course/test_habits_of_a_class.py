"""What a class does over a term that could give a wrong mark with no warning."""

import zipfile

import nbformat
import pytest

from courseware.course.grading import grade
from courseware.course.simulation import answered_notebook
from courseware.course.storage import write_whole
from tests.support.notebooks import Work, source
from tests.support.once import new_course
from tests.support.term import (
    FIRST,
    SIR,
    Sent,
    canvas,
    download,
    export,
    moodle,
    most,
    scores,
    settle,
    work,
    worth,
)

pytestmark = pytest.mark.slow


def flags(graded, lesson=SIR):
    return {
        each.person.id: [flag.message for flag in each.flags] for each in graded.term.standings if each.lesson == lesson
    }


def said(graded):
    return " ".join(graded.remarks)


@pytest.fixture
def course(tmp_path):
    return new_course(tmp_path / "course", 1, 3)


def with_answers(student, **answers):
    notebook = answered_notebook(source(), student, 0)
    for cell in notebook.cells:
        cell.source = f"{cell.id} = {answers[cell.id]!r}" if cell.id in answers else cell.source
    return nbformat.writes(notebook).encode()


@pytest.mark.parametrize("files", [{"note.txt": b"See my partner's."}, {"03_sir.xlsx": None}])
def test_a_partner_who_uploads_no_work_keeps_the_pairs_mark(sheets, send, files):
    settle(sheets, 'pairs = [["4001", "4002"]]')
    idle = {name: content or work(SIR, 2, "untouched") for name, content in files.items()}
    assert scores(send(canvas, Sent(1), Sent(2, hours=-1, files=idle))) == {"4001": most(SIR), "4002": most(SIR)}
    assert scores(send(canvas, Sent(2, manner="slip", hours=0))) == {"4001": most(SIR), "4002": worth(SIR, "slip")}


def test_partners_who_each_hand_in_one_part_both_get_both(course, tmp_path):
    settle(course, 'pairs = [["4001", "4002"]]')
    sent = [Sent(1), Sent(2, files={"a.ipynb": with_answers("", predict_year="a")})]
    assert set(scores(grade(download(tmp_path / "a.zip", canvas, sent), course)).values()) == {most(SIR) + 1}


def test_a_next_lesson_that_is_barely_begun_is_not_graded(course, tmp_path):
    begun = with_answers("", predict_year="a")
    sent = [Sent(n, files={"a.xlsx": work(FIRST, n), "b.ipynb": begun}) for n in (1, 2)]
    graded = grade(download(tmp_path / "a.zip", canvas, sent), course)
    assert ({row.lesson for row in graded.rows}, "left out" in said(graded)) == ({FIRST}, True)


def test_a_missed_lesson_that_comes_along_later_is_flagged(send):
    send(canvas, Sent(1, FIRST))
    graded = send(canvas, *(Sent(n, files={"a.xlsx": work(FIRST, n), "b.xlsx": work(SIR, n)}) for n in (1, 2)))
    first, (second,) = flags(graded, FIRST).values()
    assert (first, "came along" in second) == ([], True)


def test_of_two_notebooks_as_full_the_better_counts_and_a_document_is_pointed_out(course, tmp_path):
    right = int(Work(tmp_path).run().result.answers["peak_day"])
    for student, days in {"student01": (right, 3), "student02": (3, right)}.items():
        for name, day in zip(("03_sir.ipynb", "03_sir (final).ipynb"), days, strict=True):
            write_whole(tmp_path / "class" / student / name, with_answers(student, peak_day=day))
    write_whole(tmp_path / "class" / "student02" / "my answers.docx", "Simulated.")
    graded = grade(tmp_path / "class", course)
    assert scores(graded) == {"student01": 1, "student02": 1}
    assert flags(graded) == {
        "student01": [],
        "student02": ["A written answer is blank, and my answers.docx may hold it."],
    }


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("**newspaper:** it does not follow.", {"newspaper"}),
        (
            "More people are still infected each day than recover, so the number infectious rises.",
            {"newspaper", "two_towns"},
        ),
        ("Done!", set()),
    ],
)
def test_written_answers_at_the_end_of_the_notebook_reach_the_marker(tmp_path, text, found):
    own = Work(tmp_path, share=0)
    own.notebook.cells.append(nbformat.v4.new_markdown_cell(text))
    assert set(own.run().result.written) == found


def test_moodle_says_when_it_cannot_tell_lateness_order_or_namesakes(sheets, send, tmp_path):
    settle(sheets, "[lessons.03_sir]\ndue = 2026-10-05 23:59:00")
    early, late = Sent(1, manner="slip"), Sent(1, hours=50)
    assert "not known" not in said(
        send(moodle, early, export=export(tmp_path / "a.csv", moodle, times={1: early.time}))
    )
    assert "was late is not known for: 301" in said(send(moodle, late))
    assert "not known" not in said(send(moodle, late, export=export(tmp_path / "a.csv", moodle, times={1: late.time})))
    with zipfile.ZipFile(download(tmp_path / "old.zip", moodle, [Sent(1, manner="pasted")])) as archive:
        archive.extractall(tmp_path / "old")
    assert "no date" in flags(grade(tmp_path / "old", sheets))["301"][0]
    assert "is the worksheet of 03_sir" in said(send(moodle, Sent(2, FIRST), export=tmp_path / "a.csv"))


def test_moodles_namesakes_in_two_lessons_are_flagged(send):
    send(moodle, Sent(1, FIRST))
    ((message,),) = flags(send(moodle, Sent(1, files={"a.xlsx": work(SIR, 3)}))).values()
    assert "two people" in message


def test_after_a_swap_a_students_own_resubmission_stays_theirs(sheets, send, tmp_path):
    swapped = [Sent(1, files={"a.xlsx": work(SIR, 2)}), Sent(2, files={"a.xlsx": work(SIR, 1, "pasted")})]
    send(canvas, *swapped, export=export(tmp_path / "x.csv", canvas))
    settle(sheets, '[lessons.03_sir]\nowners = { 4001 = "4002", 4002 = "4001" }')
    assert scores(send(canvas, Sent(1, manner="slip", hours=-1))) == {"4001": worth(SIR, "slip"), "4002": most(SIR)}


def test_a_lesson_that_was_named_is_said_to_be_remembered(send):
    send(canvas, Sent(1), lesson="1")
    assert "as --lesson said before" in said(send(canvas, Sent(1)))


def test_a_lone_folder_with_a_hand_in_zip_for_each_lesson_is_one_students(sheets, tmp_path):
    (tmp_path / "class" / "student01").mkdir(parents=True)
    for lesson in (FIRST, SIR):
        with zipfile.ZipFile(tmp_path / "class" / "student01" / f"{lesson}-hand-in.zip", "w") as archive:
            archive.writestr(f"{lesson}.xlsx", work(lesson, 1))
    assert scores(grade(tmp_path / "class", sheets), SIR) == {"student01": most(SIR)}
