"""Deciding flags as the marking page does, on workbooks that were really graded."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from nbgrader.api import Gradebook

from courseware.course.folder import Course
from courseware.course.grading import refresh
from courseware.course.results.marking import flagged
from courseware.course.results.marking.access import Busy
from courseware.course.results.marking.queue import Conflict
from courseware.errors import CoursewareError
from tests.support import doubtful
from tests.support.doubtful import COLUMN, ENTRIES, SHEET, edited
from tests.support.term import SIR, Sent, canvas, export, most, scores, work, worth

pytestmark = pytest.mark.slow

FULL, POINTS = most(SIR), SHEET.column(COLUMN).points


def waiting(course):
    return {each.name: each.waiting for each in flagged.summaries(Course(course))}


def items(course, queue):
    waiting(course)  # as the page does first
    return flagged.view(Course(course), SIR, queue)["items"]


def decide(course, queue, item, **parts):
    """Gives what undoes it."""

    def send(was, now):
        flagged.change(Course(course), SIR, queue, {"id": item["id"], "worth": item["worth"], "was": was, "now": now})

    send(item["decision"], item["decision"] | parts)
    return lambda: send(item["decision"] | parts, item["decision"])


def mark_workbook(course, student, mark):
    with Gradebook(Course(course).database) as gradebook:
        grade = gradebook.find_grade("check_workbook", SIR, SIR, student)
        grade.manual_score, grade.needs_manual_grade = mark, False
        gradebook.db.commit()


def carrying(student, other, manner="right"):
    return Sent(student, files={"a.xlsx": work(SIR, other, manner)})


def test_a_pending_column_is_shown_with_its_evidence_and_paid(send, sheets):
    files = edited(1, doubtful.with_a_macro)
    send(canvas, Sent(1, files=files), Sent(2))
    (item,) = items(sheets, "pending")
    first = item["cells"][0]
    assert first["formula"].startswith("=RECOVERIES(")
    assert first["model"].startswith("=")
    assert first["value"] == first["due"] == f"{SHEET.solve(SHEET.values)[COLUMN][ENTRIES[0].step]:.6g}"
    assert ("macro" in item["message"], f"{COLUMN}(new) =" in item["rule"], item["worth"]) == (True, True, POINTS)
    assert flagged.download(Course(sheets), SIR, "pending", item["files"][0]["key"])[1] == files["work.xlsx"]
    with pytest.raises(CoursewareError, match="from 0 to"):
        decide(sheets, "pending", item, verdict=POINTS + 1)
    undo = decide(sheets, "pending", item, verdict=0.5)
    assert refresh(sheets).rows[0][2:6] == (FULL - POINTS + 0.5, FULL, "graded", 0)
    assert waiting(sheets) == {"pending": 0}
    undo()
    assert items(sheets, "pending") == [item]
    assert refresh(sheets).rows[0][2:6] == (FULL - POINTS, FULL, "needs_review", POINTS)


@pytest.mark.parametrize("edit", [doubtful.with_an_input_replaced, doubtful.with_an_input_deleted])
def test_settling_the_columns_settles_the_input_that_held_them_up(send, sheets, edit):
    send(canvas, Sent(1, files=edited(1, edit)))
    assert list(waiting(sheets)) == ["pending"]
    for item in items(sheets, "pending"):
        assert "tau_i" in item["message"]
        assert item["cells"]
        decide(sheets, "pending", item, verdict=item["worth"])
    assert refresh(sheets).rows[0][2:6] == (FULL, FULL, "graded", 0)


def test_an_unreadable_submission_offers_all_its_files(send, sheets):
    send(canvas, Sent(1, files={"work.xlsx": b"PK cut off", "scan.pdf": b"%PDF"}), Sent(2))
    (item,) = items(sheets, "unreadable")
    offered = [flagged.download(Course(sheets), SIR, "unreadable", each["key"])[1] for each in item["files"]]
    assert offered == [b"PK cut off", b"%PDF"]
    mark_workbook(sheets, "4001", 7)
    assert waiting(sheets) == {}
    with pytest.raises(Conflict, match="gone"):
        decide(sheets, "unreadable", item, verdict=3)


@pytest.mark.parametrize("settings", ["", '[lessons.3]\npairs = ["4003", "4004"]'])
def test_a_pair_clears_both_flags_and_can_be_parted_after_grading(send, sheets, settings):
    (sheets / "settings.toml").write_text(settings, encoding="utf-8")
    send(canvas, Sent(1), carrying(2, 1))
    first, _ = before = items(sheets, "owners")
    assert "very same file" in first["facts"][1][1]
    undo = decide(sheets, "owners", first, pair=True)
    assert waiting(sheets) == {"owners": 0}
    assert [row.status for row in refresh(sheets).rows] == ["graded", "graded"]
    undo()
    assert items(sheets, "owners") == before


def test_swapped_files_go_back_to_their_owners(send, sheets, tmp_path):
    send(canvas, carrying(1, 2), carrying(2, 1, "slip"), export=export(tmp_path / "export.csv", canvas))
    item = items(sheets, "owners")[0]
    undo = decide(sheets, "owners", item, owners=item["swap"])
    assert waiting(sheets) == {"owners": 0}
    assert scores(refresh(sheets)) == {"4001": worth(SIR, "slip"), "4002": FULL}
    undo()
    assert waiting(sheets) == {"owners": 2}
    assert scores(refresh(sheets)) == {"4001": FULL, "4002": worth(SIR, "slip")}


@pytest.mark.parametrize(("sender", "owner"), [(1, 2), (2, 1)])
def test_undoing_an_owner_gives_each_their_own_marks_back(send, sheets, tmp_path, sender, owner):
    send(canvas, carrying(sender, 3), Sent(owner), export=export(tmp_path / "export.csv", canvas))
    mark_workbook(sheets, "4001", 1)
    mark_workbook(sheets, "4002", 2)
    (item,) = items(sheets, "owners")
    undo = decide(sheets, "owners", item, owners={item["sender"]: [f"400{owner}"]})
    assert list(scores(refresh(sheets))) == [f"400{owner}"]
    undo()
    assert scores(refresh(sheets)) == {"4001": 1, "4002": 2}


def test_a_mark_on_work_that_changed_can_be_replaced(send, sheets):
    send(canvas, Sent(1, manner="slip"))
    mark_workbook(sheets, "4001", 3)
    send(canvas, Sent(1, hours=-1))
    (item,) = items(sheets, "doubts")
    assert (item["decision"]["mark"], item["automatic"], item["worth"]) == (3, FULL, FULL)
    undo = decide(sheets, "doubts", item, verdict="dismissed", mark=FULL)
    assert refresh(sheets).rows[0][2:5] == (FULL, FULL, "graded")
    undo()
    assert refresh(sheets).rows[0][2:5] == (3, FULL, "needs_review")


def test_two_markers_at_once_lose_nothing(send, sheets):
    send(canvas, *(Sent(n, files={"work.xlsx": b"PK cut off %d" % n}) for n in (1, 2, 3, 4)), lesson=SIR)

    def give(item, points):
        try:
            return decide(sheets, "unreadable", item, verdict=points) and points
        except Conflict as conflict:
            return conflict.now["verdict"]

    with ThreadPoolExecutor(8) as pool:
        twice = [item for item in items(sheets, "unreadable") for _ in range(2)]
        told = list(pool.map(give, twice, range(1, 9)))
    assert told[::2] == told[1::2] == list(scores(refresh(sheets)).values())


def test_a_decision_waits_while_the_settings_are_spoilt(send, sheets):
    send(canvas, Sent(1, files={"work.xlsx": b"PK cut off"}), lesson=SIR)
    (item,) = items(sheets, "unreadable")
    (sheets / "settings.toml").write_text("late_penalty =", encoding="utf-8")
    with pytest.raises(Busy, match="cannot be read"):
        decide(sheets, "unreadable", item, verdict=1)
