"""The zip that takes all the feedback back to the platform."""

import io
import zipfile

import pytest
from openpyxl import load_workbook

from courseware.course.grading import grade, refresh
from tests.support import term
from tests.support.platform_rules import canvas_receiver, moodle_receiver
from tests.support.term import SIR, Sent, most, settle, work, worth

MANNERS = {1: "right", 2: "slip", 3: "pasted"}
CLASS = [Sent(student, manner=manner) for student, manner in MANNERS.items()]


def unzipped(source):
    with zipfile.ZipFile(source) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def returned(course):
    return unzipped(course / "results" / "return" / f"{SIR}.zip")


def score(manner):
    return f"{worth(SIR, manner)} of {most(SIR)}"


def first_sheet(content):
    page = load_workbook(io.BytesIO(content)).worksheets[0]
    return " ".join(str(value) for row in page.values for value in row if value)


def test_canvas_gets_the_current_upload_of_each_student_in_its_own_form(sheets, send):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("03_sir.xlsx", work(SIR, 3, "pasted"))
    now = [CLASS[0], Sent(2, manner="slip", hours=-2), Sent(3, files={"a.txt": b"", "mine.zip": packed.getvalue()})]
    send(term.canvas, Sent(2, manner="pasted", hours=-50))
    graded = send(term.canvas, *now, Sent(4, files={"cut off.xlsx": b"PK"}))
    attachments = {4000 + each.student: [each.serial, each.serial + 1] for each in [*now, Sent(4)]}
    files = {canvas_receiver(name, attachments): content for name, content in returned(sheets).items()}
    assert set(files) == set(attachments)
    assert score("right") in first_sheet(files[4001])
    assert score("slip") in first_sheet(files[4002])
    assert load_workbook(io.BytesIO(files[4002]))["Model"]["J8"].comment
    inside = unzipped(io.BytesIO(files[4003]))
    assert (score("pasted").encode() in inside.pop("03_sir-feedback.html"), list(inside)) == (
        True,
        ["03_sir-marked.xlsx"],
    )
    assert "No score yet" in first_sheet(files[4004])
    assert "Re-upload Submissions" in graded.remarks[-1]


@pytest.mark.parametrize("form", ["file/", "file_/", "file_"])
def test_moodle_gets_its_own_folder_names(sheets, send, form):
    def packed(sent):
        return {name.replace("file/", form): content for name, content in term.moodle(sent).items()}

    send(packed, *CLASS)
    seats = {term.seat(SIR, student): manner for student, manner in MANNERS.items()}
    files = returned(sheets)
    assert sorted(moodle_receiver(name, seats) for name in files) == sorted([*seats, *seats])
    for name in (name for name in files if name.endswith(".html")):
        assert score(seats[moodle_receiver(name, seats)]).encode() in files[name]
        assert name.endswith(f"_assignsubmission_{form}03_sir-feedback.html")


def test_brightspace_gets_its_own_prefixes_and_the_others_a_folder_each(sheets, send):
    send(term.blackboard, CLASS[0])
    assert sorted(returned(sheets)) == ["student01/03_sir-feedback.html", "student01/03_sir-marked.xlsx"]
    graded = send(term.brightspace, CLASS[1])
    (own,) = term.brightspace(CLASS[1])
    assert sorted(returned(sheets)) == [own.replace(".xlsx", each) for each in ("-feedback.html", "-marked.xlsx")]
    assert graded.remarks[-1].endswith("uploaded nothing there: student01.")


def test_students_who_swapped_files_get_their_own_feedback(sheets, send):
    swapped = [Sent(n, files={"a.xlsx": work(SIR, 3 - n, MANNERS[3 - n])}) for n in (1, 2)]
    send(term.canvas, *swapped)
    settle(sheets, '[lessons.03_sir]\nowners = { 4001 = "4002", 4002 = "4001" }')
    for name, content in returned(sheets).items():
        assert score(MANNERS[int(name.split("_")[1]) - 4000]) in first_sheet(content)
    assert len(returned(sheets)) == 2


def test_the_zip_follows_the_settings_and_is_otherwise_left_alone(sheets, send):
    send(term.canvas, Sent(1, hours=5), Sent(2, files={"cut off.xlsx": b"PK"}))
    path = sheets / "results" / "return" / f"{SIR}.zip"
    before = path.stat().st_mtime_ns
    refresh(sheets)
    assert path.stat().st_mtime_ns == before
    settle(sheets, "late_penalty = 50\nhold_pending = true")
    (content,) = returned(sheets).values()
    half = most(SIR) / 2
    assert f"{half:g} of {most(SIR)} {half:g} points were taken off" in first_sheet(content)


def test_moodles_worksheet_gets_a_comment_where_it_has_none_or_ours(sheets, tmp_path):
    rows = term.table(term.export(tmp_path / "sheet.csv", term.moodle, {(3, SIR): "77"}))
    comments = ["Feedback comments", "", "See me", "", ""]
    text = "\n".join(",".join([*row, comment]) for row, comment in zip(rows, comments, strict=True))
    (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
    grade(
        term.download(tmp_path / "a.zip", term.moodle, [Sent(1, manner="slip"), *CLASS[1:]]),
        sheets,
        export=tmp_path / "sheet.csv",
    )
    first, *others = term.filled_column(sheets, "sheet.csv", "Feedback")
    assert (first.startswith(f"{score('slip')}. "), others) == (True, ["See me", "", ""])
    (tmp_path / "sheet.csv").write_bytes((sheets / "results" / "filled-sheet.csv").read_bytes())
    grade(term.download(tmp_path / "b.zip", term.moodle, [Sent(1, hours=-1)]), sheets, export=tmp_path / "sheet.csv")
    assert term.filled_column(sheets, "sheet.csv", "Feedback")[0].startswith(f"{score('right')}. ")
