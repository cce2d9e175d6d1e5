import json
import random
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from courseware.course.folder import Course
from courseware.course.record.database import open_gradebook
from courseware.course.results.marking import access, written
from courseware.course.results.marking.marks import rubrics_used
from courseware.course.results.marking.queue import Conflict
from courseware.errors import CoursewareError
from tests.support.marking import (
    LESSON,
    OTHER_QUESTION,
    QUESTION,
    class_of,
    database,
    hand_in,
    in_formgrader,
    recorded,
    scores,
    set_grade,
)


@pytest.fixture
def course(tmp_path):
    return class_of(4, tmp_path / "course")


def view(course):
    return json.loads(json.dumps(written.view(course, LESSON, QUESTION, named=True)))


def item_of(course, student):
    return next(item for item in view(course)["items"] if any(student in name for name in item["names"]))


def request(course, student, **parts):
    item = item_of(course, student)
    now = item["mark"] | {"points": None, "score": None, "recheck": False} | parts
    return item | {"worth": view(course)["worth"], "was": item["mark"], "now": now}


def send(course, change):
    written.change(course, LESSON, QUESTION, change)


def give(course, student, **parts):
    send(course, request(course, student, **parts))


def revise(course, number, **parts):
    point = view(course)["rubric"][number]
    send(course, {"was": point, "now": point | parts})


def set_points(course, points):
    with open_gradebook(course) as gradebook:
        gradebook.update_or_create_grade_cell(QUESTION, LESSON, LESSON, max_score=points)


def test_marks_reach_nbgrader_and_can_be_taken_back(course):
    give(course, "student01", points=["p2"], comment="Which day? <b>é</b>")
    give(course, "student02", score=1.5)
    give(course, "student03", points=[])
    give(course, "student04", comment="To think about")
    assert recorded(course)["student01"] == (1, "Which day? <b>é</b>")
    assert (scores(course), scores(course, OTHER_QUESTION)) == ([1, 1.5, 0, None], [None] * 4)
    applied = {
        key: [point.text for point, is_given in points if is_given]
        for key, points in rubrics_used(course, LESSON).items()
    }
    assert applied == {("student01", QUESTION): ["Evidence from the curves"], ("student03", QUESTION): []}
    give(course, "student01", comment="")
    assert recorded(course)["student01"] == (None, None)
    assert [(each.name, each.waiting) for each in written.summaries(course)] == [(QUESTION, 2), (OTHER_QUESTION, 4)]


def test_students_are_anonymous_unless_asked_for(course):
    assert "student0" not in json.dumps(written.view(course, LESSON, QUESTION))


def test_identical_answers_are_one_item_and_blank_ones_do_not_wait(course):
    hand_in(course, "student01", "It  rises\nstill.")
    hand_in(course, "student02", "It rises still. ")
    hand_in(course, "student03", "")
    hand_in(course, "student04", "It rises still.", attachments={"a.png": {"image/png": "AAAA"}})
    assert (len(view(course)["items"]), view(course)["items"][-1]["names"]) == (3, ["student03"])
    give(course, "student01", points=["p1", "p2"])
    assert scores(course) == [2, 2, 0, None]


def test_notebooks_that_cannot_be_read_are_neither_blank_nor_identical(course):
    for student in ("student01", "student02"):
        (course.root / "autograded" / student / LESSON / f"{LESSON}.ipynb").write_text("{", encoding="utf-8")
    give(course, "student01", score=1)
    assert scores(course) == [1, None, None, None]


def test_a_points_worth_changes_the_marks_that_used_it_but_none_changed_in_formgrader(course):
    for student, points in {"student01": ["p1"], "student02": ["p1", "p2"], "student03": ["p1"]}.items():
        give(course, student, points=points)
    give(course, "student04", score=1)
    in_formgrader(course, "student03", 1.75)
    revise(course, 0, worth=0.5, text="Recoveries")
    assert scores(course) == [0.5, 1.5, 1.75, 1]
    assert ("student03", QUESTION) not in rubrics_used(course, LESSON)
    revise(course, 0, worth=5)
    assert scores(course) == [2, 2, 1.75, 1]
    revise(course, 0, removed=True)
    assert scores(course) == [0, 1, 1.75, 1]
    revise(course, 0, removed=False, worth=-0.25)
    assert scores(course) == [0, 0.75, 1.75, 1]


def test_a_formgrader_score_is_not_adopted_when_the_rubric_passes_through_it(course):
    give(course, "student01", points=["p1"])
    in_formgrader(course, "student01", 0.5)
    revise(course, 0, worth=0.5)
    revise(course, 0, worth=1.5)
    assert scores(course)[0] == 0.5


def test_a_mark_made_meanwhile_is_not_overwritten_but_the_rest_of_the_group_is_marked(course):
    hand_in(course, "student02", "Simulated answer 1.")
    late = request(course, "student01", points=["p1"])
    in_formgrader(course, "student02", 0.5)
    with pytest.raises(Conflict, match="Someone else") as caught:
        send(course, late)
    assert scores(course)[:2] == [1, 0.5]
    send(course, late | {"was": caught.value.now})
    send(course, late)  # as when the reply was lost
    assert scores(course)[:2] == [1, 1]


def test_a_rubric_point_changed_meanwhile_is_not_overwritten(course):
    seen = view(course)["rubric"][0]
    revise(course, 0, worth=0.5)
    with pytest.raises(Conflict, match="rubric point"):
        send(course, {"was": seen, "now": seen | {"text": "Mine"}})
    assert view(course)["rubric"][0] == seen | {"worth": 0.5}


def test_an_answer_handed_in_again_keeps_its_mark_until_it_is_confirmed(course):
    give(course, "student01", points=["p1"])
    unseen = request(course, "student01", points=["p1", "p2"])
    hand_in(course, "student01", "Second thoughts.")
    with pytest.raises(Conflict, match="another answer"):
        send(course, unseen)
    revise(course, 0, worth=0.5)
    assert item_of(course, "student01")["mark"] == {"points": ["p1"], "score": None, "comment": "", "recheck": True}
    give(course, "student01", points=["p1"])
    assert (scores(course)[0], item_of(course, "student01")["mark"]["recheck"]) == (0.5, False)


def test_changed_points_scale_the_rubric(course):
    unseen = request(course, "student02", score=2)
    set_points(course, 4)
    with pytest.raises(Conflict, match="out of 4"):
        send(course, unseen)
    give(course, "student01", points=["p1"])
    assert scores(course)[0] == 2
    set_points(course, 0)
    assert [each.name for each in written.summaries(course)] == [OTHER_QUESTION]
    set_points(course, 1)
    assert [point["worth"] for point in view(course)["rubric"]] == [0.5, 0.5]
    assert item_of(course, "student01")["mark"]["recheck"]
    give(course, "student01", points=["p1"])
    assert scores(course)[0] == 0.5


@pytest.mark.parametrize("parts", [{"score": 2.5}, {"score": -1}, {"score": float("nan")}, {"points": ["unknown"]}])
def test_an_impossible_mark_is_refused(course, parts):
    with pytest.raises(CoursewareError):
        give(course, "student01", **parts)
    assert scores(course) == [None] * 4


def test_extra_credit_is_shown_and_kept(course):
    set_grade(course, "student01", extra_credit=0.5)
    give(course, "student01", points=["p1"])
    assert (item_of(course, "student01")["extra"], scores(course)[0]) == (0.5, 1.5)


def test_markers_at_once_lose_nothing(course):
    point = view(course)["rubric"][0]
    changes = [request(course, f"student0{number}", points=["p1"]) for number in range(1, 5)]
    changes += [{"was": point, "now": point | {"worth": 0.25}}]
    changes += [{"was": None, "now": point | {"id": f"new{number}"}} for number in range(3)]
    random.Random(1).shuffle(changes)
    with ThreadPoolExecutor(4) as markers:
        list(markers.map(lambda change: send(course, change), changes))
    assert (scores(course), len(view(course)["rubric"]), len(rubrics_used(course, LESSON))) == ([0.25] * 4, 5, 4)


def test_a_failed_save_leaves_neither_the_score_nor_the_points(course):
    give(course, "student01", points=["p1"])
    with database(course) as db:
        db.execute("CREATE TRIGGER full BEFORE INSERT ON courseware_marking BEGIN SELECT RAISE(ABORT, 'full'); END")
    with pytest.raises(access.Busy, match="full"):
        give(course, "student01", points=["p1", "p2"])
    assert (scores(course)[0], item_of(course, "student01")["mark"]["points"]) == (1, ["p1"])


def test_what_is_stored_is_stamped_and_a_newer_format_is_left_alone(course):
    give(course, "student01", points=["p1"])
    with database(course) as db:
        assert db.execute("SELECT json_extract(document, '$.format') FROM courseware_marking").fetchall() == [(2,)]
        db.execute("UPDATE courseware_marking SET document = json_set(document, '$.format', 99)")
    with pytest.raises(CoursewareError, match="newer"):
        view(course)


def test_a_course_of_format_1_opens_with_its_mark_by_hand(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[3] / "stored" / "format_1.zip") as archive:
        archive.extractall(tmp_path)
    course = Course(tmp_path / "course")
    views = [written.view(course, each.lesson, each.name) for each in written.summaries(course)]
    assert [len(each["rubric"]) for each in views] == [2] * 4
    assert [item["mark"]["score"] for each in views for item in each["items"] if item["mark"]["score"]] == [1.5]
    assert all(item["text"].startswith("A simulated answer") for each in views for item in each["items"])
