import base64
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from nbgrader.api import Gradebook
from openpyxl import load_workbook

from courseware.course.creation import init_course
from courseware.course.execution import run as running
from courseware.course.execution import sandbox
from courseware.course.grading import grade
from courseware.course.intake import unpacking as intake
from courseware.errors import CoursewareError
from courseware.lessons import find_lesson
from courseware.sheets.stamp import ID_LABEL
from tests.conftest import needed
from tests.support import classroom
from tests.support.classroom import LESSON, NOTEBOOK, WORKBOOK, Student, points, workbook_of, zipped
from tests.support.commands import contents, grades_in, run
from tests.support.once import new_course

FULL = sum(points().values())


@pytest.fixture
def course(tmp_path):
    return new_course(tmp_path / "course", LESSON)


def hand_in(folder, *students):
    for student in students:
        for name, content in student.handed_in.items():
            (folder / student.id).mkdir(parents=True, exist_ok=True)
            (folder / student.id / name).write_bytes(content)
    return folder


def mark_by_hand(course, student, cell, mark):
    """As formgrader does."""
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        grade = gradebook.find_grade(cell, LESSON, LESSON, student)
        grade.manual_score, grade.needs_manual_grade = mark, False
        gradebook.db.commit()


def test_marks_by_hand_survive_and_a_changed_answer_is_flagged(course, tmp_path):
    student = Student(1)
    folder = hand_in(tmp_path / "in", student)
    assert grade(folder, course).rows[0][2:6] == (FULL, FULL + 4, "pending", 4)
    mark_by_hand(course, student.id, "newspaper", 1.5)
    mark_by_hand(course, student.id, "two_towns", 2)
    assert grade(folder, course, again=True).rows[0][2:6] == (FULL + 3.5, FULL + 4, "graded", 0)
    student.cell("newspaper").source += " On second thoughts, no."
    (row,) = grade(hand_in(folder, student), course).rows
    assert (row.score, row.status) == (FULL + 3.5, "needs_review")
    assert "newspaper" in row.remarks


@pytest.mark.slow
def test_a_written_item_is_not_called_hard_until_it_is_marked(course, tmp_path):
    silent = Student(2)
    silent.cell("newspaper").source = ""
    folder, page = hand_in(tmp_path / "in", Student(1), silent), course / "results" / "index.html"
    grade(folder, course)
    assert "<td>newspaper: " not in page.read_text(encoding="utf-8")
    mark_by_hand(course, "student01", "newspaper", 1)
    grade(folder, course)
    assert re.search('<td>newspaper: [^<]+</td><td class="tight">25%', page.read_text(encoding="utf-8"))


@pytest.mark.slow
def test_an_unreadable_workbook_can_be_marked_by_hand(course, tmp_path):
    student = Student(1)
    classroom.cut_off_workbook(student)
    folder = hand_in(tmp_path / "in", student)
    assert grade(folder, course).rows[0].score is None
    mark_by_hand(course, student.id, "check_workbook", 5)
    assert grade(folder, course).rows[0].score == FULL - points()["workbook"] + 5


@pytest.mark.slow
def test_a_later_download_adds_to_an_earlier_one(course, tmp_path):
    first, again, other = Student(1), Student(1), Student(2)
    classroom.workbook_alone(first)
    classroom.workbook_alone(other)
    classroom.notebook_alone(again)
    grade(hand_in(tmp_path / "monday", first, other), course)
    rows = grade(hand_in(tmp_path / "friday", again), course).rows
    assert [(row.student, row.score) for row in rows] == [("student01", FULL), ("student02", points()["workbook"])]


@pytest.mark.slow
def test_a_killed_run_finishes_with_the_same_grades_and_redoes_nothing(course, tmp_path):
    students = [Student(number) for number in range(1, 6)]
    classroom.pasted_column(students[2])
    folder = hand_in(tmp_path / "in", *students)
    originals, stored = contents(folder), course / ".courseware" / "results"
    for suffix in ("json", "ipynb"):
        process = subprocess.Popen(
            [sys.executable, "-m", "courseware", "grade", folder, "--course", course, "--jobs", "1"]
        )
        while not list(stored.glob(f"*.{suffix}")) and process.poll() is None:
            time.sleep(0.05)
        process.kill()
        assert process.wait() != 0
    done = {path: path.stat().st_mtime_ns for path in stored.glob("*.json")}
    run("grade", folder, "--course", course)
    assert [row["score"] for row in grades_in(course).values()] == [str(FULL - student.lost) for student in students]
    assert {path: path.stat().st_mtime_ns for path in done} == done
    assert contents(folder) == originals


@pytest.mark.slow
def test_only_a_changed_notebook_is_run_again(course, tmp_path, monkeypatch):
    students = [Student(1), Student(2)]
    folder = hand_in(tmp_path / "in", *students)
    grade(folder, course, jobs=2)
    runs, real = [], running.run_notebook
    monkeypatch.setattr(running, "run_notebook", lambda *given: runs.append(given) or real(*given))
    classroom.deleted_answer(students[1])
    rows = grade(hand_in(folder, *students), course).rows
    assert (len(runs), [row.score for row in rows]) == (1, [FULL, FULL - 1])


@pytest.mark.slow
def test_bubblewrap_hides_the_course_the_class_and_the_network(course, tmp_path, monkeypatch):
    needed(sandbox.has_bubblewrap(), "bubblewrap")
    monkeypatch.setenv("INSTRUCTORS_TOKEN", "secret")
    student, folder = Student(1), tmp_path / "in"
    with socket.create_server(("127.0.0.1", 0)) as server:
        student.cell("log_shape").source = f"""
import os, socket
sees = [os.path.exists({str(course / "gradebook.db")!r}), os.path.exists({str(folder)!r})]
sees += ["INSTRUCTORS_TOKEN" in os.environ, socket.socket().connect_ex({server.getsockname()!r}) == 0]
log_shape = "a" if any(sees) else "c"
"""
        assert grade(hand_in(folder, student), course).rows[0].score == FULL
        monkeypatch.setattr(sandbox, "has_bubblewrap", lambda: False)
        assert grade(folder, course, again=True).rows[0].score == FULL - 1


@pytest.mark.slow
def test_without_bubblewrap_accidents_are_contained_and_the_risk_is_stated(course, tmp_path, monkeypatch):
    monkeypatch.setattr(sandbox, "has_bubblewrap", lambda: False)
    student, beat = Student(1), tmp_path / "heartbeat"
    classroom.crashes_the_kernel(student)
    child = f"import time\nwhile True: open({str(beat)!r}, 'a').write('.'); time.sleep(0.05)"
    code = f"import subprocess, sys, time\nsubprocess.Popen([sys.executable, '-c', {child!r}], start_new_session=True)"
    student.insert("peak_day", new_code_cell(code + "\ntime.sleep(1)"))
    graded = grade(hand_in(tmp_path / "in", student), course)
    assert (graded.rows[0].score, graded.remarks) == (FULL - 1, [sandbox.UNPROTECTED])
    size = beat.stat().st_size
    time.sleep(0.3)
    assert beat.stat().st_size == size


def test_a_lesson_assigned_as_workbook_only(tmp_path):
    new_course(tmp_path / "course", LESSON, "--workbook-only")
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "student01_03_sir.xlsx").write_bytes(workbook_of("student01"))
    hand_in(tmp_path / "in", Student(2))
    rows = grade(tmp_path / "in", tmp_path / "course").rows
    most = points()["workbook"]
    assert [row[:5] for row in rows] == [(s, LESSON, most, most, "graded") for s in ("student01", "student02")]


@pytest.mark.slow
def test_names_stay_text(course, tmp_path):
    work = workbook_of("x", lambda draft: draft.answer(ID_LABEL, "<script>"))
    (tmp_path / "in.zip").write_bytes(zipped({f"{name}/=2+2.xlsx": work for name in ("=1+1", "<script>", "a b")}))
    grade(tmp_path / "in.zip", course)
    assert {student for student, _ in grades_in(course)} == {"'=1+1", "<script>", "a b"}
    for path, content in contents(course / "results").items():
        assert path.suffix != ".html" or b"<script" not in content
        if path.suffix == ".xlsx":
            sheets = [each for each in load_workbook(course / "results" / path) if each.title in ("Feedback", "Term")]
            cells = [cell for row in sheets[0] for cell in row]
            assert {cell.data_type for cell in cells} <= {"s", "n"}


def test_archives_cannot_escape_and_oversized_ones_are_refused(course, tmp_path, monkeypatch):
    monkeypatch.setattr(intake, "MAX_STUDENT_ZIP_BYTES", 2**20)
    work = workbook_of("student01")
    escapes = {f"../../{WORKBOOK}": work, str(tmp_path / "escaped.txt"): b"x", "..\\..\\escaped.txt": b"x"}
    download = {"student01/work.zip": zipped(escapes), "student02/work.zip": zipped({NOTEBOOK: bytes(2**21)})}
    (tmp_path / "in.zip").write_bytes(zipped(download))
    rows = grade(tmp_path / "in.zip", course).rows
    assert [(row.score, row.status) for row in rows] == [(points()["workbook"], "incomplete"), (None, "unreadable")]
    assert "over the limit" in rows[1].remarks
    assert list(tmp_path.rglob("escaped*")) == []
    monkeypatch.setattr(intake, "MAX_DOWNLOAD_BYTES", 100)
    with pytest.raises(CoursewareError, match="over the limit"):
        grade(tmp_path / "in.zip", course)


@pytest.mark.skipif(os.name == "nt", reason="links need special rights on Windows")
def test_a_link_to_anothers_work_is_not_followed(course, tmp_path):
    first = Student(1)
    classroom.workbook_alone(first)
    folder = hand_in(tmp_path / "in", first)
    (folder / "student02").mkdir()
    (folder / "student02" / WORKBOOK).symlink_to(folder / "student01" / WORKBOOK)
    assert [row.score for row in grade(folder, course).rows] == [points()["workbook"], None]


def test_the_exchanges_timestamps_tell_who_was_late(course):
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        gradebook.update_or_create_assignment(LESSON, duedate="2026-09-10 12:00:00 UTC")
    for student, day in [("student01", "09"), ("student02", "11")]:
        folder = course / "submitted" / student / LESSON
        folder.mkdir(parents=True)
        (folder / WORKBOOK).write_bytes(workbook_of(student))
        (folder / "timestamp.txt").write_text(f"2026-09-{day} 08:00:00.000000 UTC", encoding="utf-8")
    assert [row.late for row in grade(course, course).rows] == ["", "late"]


@pytest.mark.slow
def test_hand_in_shows_the_marks_and_packs_what_grade_accepts(course, tmp_path):
    student = Student(1)
    classroom.deleted_answer(student)
    desk = hand_in(tmp_path / "desk", student) / student.id
    before = contents(desk)
    assert f"Expect {FULL - 1} of the {FULL} points" in run("hand-in", "3", cwd=desk).stdout
    assert before.items() <= contents(desk).items()
    assert zipfile.ZipFile(desk / f"{LESSON}-hand-in.zip").namelist() == [NOTEBOOK, WORKBOOK]
    (tmp_path / "in" / student.id).mkdir(parents=True)
    shutil.move(desk / f"{LESSON}-hand-in.zip", tmp_path / "in" / student.id)
    assert grade(tmp_path / "in", course).rows[0].score == FULL - 1


@pytest.mark.slow
def test_init_adds_lessons_and_changes_nothing(course):
    before = contents(course / "release")
    assert init_course(course, [find_lesson(name).edition() for name in "23"]) == ["02_finite_population"]
    assert before.items() < contents(course / "release").items()
    with pytest.raises(CoursewareError, match="other data or settings"):
        init_course(course, [find_lesson("3").edition()], workbook_only=True)


@pytest.mark.slow
def test_cells_that_the_instructor_adds_are_graded_as_nbgrader_grades_them(course, tmp_path):
    source = nbformat.read(course / "source" / LESSON / NOTEBOOK, 4)
    for name, code, by_hand in [
        ("passes", "assert peak_day > 1", False),
        ("fails", "assert 0", False),
        ("own", "0", True),
    ]:
        settings = {"grade": True, "solution": by_hand, "locked": not by_hand, "points": 3, "schema_version": 3}
        source.cells.append(new_code_cell(code, metadata={"nbgrader": settings | {"grade_id": name}}))
    nbformat.write(source, course / "source" / LESSON / NOTEBOOK)
    run("generate_assignment", LESSON, "--force", cwd=course, module="nbgrader")
    student = Student(1)
    student.notebook.cells.append(nbformat.read(course / "release" / LESSON / NOTEBOOK, 4).cells[-1])
    student.notebook.cells[-1].source = "my_own_work = 1"
    assert grade(hand_in(tmp_path / "in", student), course).rows[0][2:6] == (FULL + 3, FULL + 13, "pending", 7)


@pytest.mark.skipif(os.name == "nt", reason="the exchange does not run on Windows")
@pytest.mark.slow
def test_nbgraders_exchange_carries_the_workbook_and_then_the_feedback(course, tmp_path):
    desk, exchange = tmp_path / "desk", tmp_path / "exchange"
    for folder in (desk, exchange):
        folder.mkdir()
    campus = [f"--Exchange.root={exchange}", f"--Exchange.cache={tmp_path / 'cache'}", "--course=epidemics"]
    run("release_assignment", LESSON, *campus, cwd=course, module="nbgrader")
    run("fetch_assignment", LESSON, *campus, cwd=desk, module="nbgrader")
    (desk / LESSON / f"{LESSON} (2).xlsx").write_bytes(workbook_of("student01"))
    run("submit", LESSON, *campus, cwd=desk, module="nbgrader")
    run("collect", LESSON, "--update", *campus, cwd=course, module="nbgrader")
    graded = grade(course, course)
    assert [(row.score, row.status) for row in graded.rows] == [(points()["workbook"], "graded")]
    assert f"nbgrader release_feedback {LESSON}" in " ".join(graded.remarks)

    run("release_feedback", LESSON, *campus, cwd=course, module="nbgrader")
    run("fetch_feedback", LESSON, *campus, cwd=desk, module="nbgrader")
    (page,), (copy,) = desk.glob(f"{LESSON}/feedback/*/*.html"), course.glob("results/feedback/*/*.xlsx")
    assert base64.b64encode(copy.read_bytes()) in page.read_bytes()

    with (course / "settings.toml").open("a", encoding="utf-8") as settings:
        settings.write(f'\n[lessons.{LESSON}]\nexcused = ["{graded.rows[0].student}"]\n')
    grade(None, course)
    assert not list(course.glob("feedback/*/*/*.html"))
