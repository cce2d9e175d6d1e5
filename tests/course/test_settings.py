import re
import shutil
from pathlib import Path

import pytest

from courseware.course import folder
from courseware.course.folder import Course
from courseware.course.grading import grade
from courseware.course.settings import Rules, parse_settings, read_settings
from courseware.errors import CoursewareError
from tests.support.commands import run
from tests.support.term import SIR, Sent, blackboard, canvas, download, gradescope, most, settle


def test_every_line_that_the_file_suggests_can_be_used(sheets):
    text = re.sub(r"(?m)^# (?=[\w-]+ = |\[)", "", (sheets / "settings.toml").read_text(encoding="utf-8"))
    rules = parse_settings(text, Course(sheets)).rules[SIR]
    assert [name for name, value in vars(rules).items() if f"{name} =" not in text] == []
    assert (rules.late_penalty, rules.attempts) == (10, {"student04": 1})
    assert read_settings(Course(sheets)).rules[SIR] == Rules()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_is_read_however_an_editor_saved_it(sheets, encoding):
    (sheets / "settings.toml").write_bytes("[lessons.3]\r\nexcused = 'Zoë'\r\n".encode(encoding))
    assert read_settings(Course(sheets)).rules[SIR].excused == ["Zoë"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("late_penalti = 10", "did you mean 'late_penalty'"),
        ("late_penalty = '10%'", "from 0 to 100"),
        ("due = 2026-10-05", "under a lesson"),
        ("[lessons.9]", "no lesson '9'"),
        ("[lessons.3]\ndue = 'Monday'", "a time such as"),
        ("[lessons.3]\ndropped = ['nothing']", "choose from workbook"),
        ("[lessons.3]\ntimezone = 'UTC'", "above the first heading"),
        ("timezone = 'Mars'", "a zone such as"),
        ("[decided]\nlate_penalty = 10", "flags' ids"),
        ("attempt = latest", "line 1"),
    ],
)
def test_a_slip_is_named(sheets, text, words):
    with pytest.raises(CoursewareError, match=words):
        settle(sheets, text)


def test_a_student_whom_nobody_knows_is_named(sheets):
    assert "does not know, or not as one: student77" in settle(sheets, "lessons.3.excused = ['student77']").remarks[0]


@pytest.mark.parametrize(
    ("platform", "hours", "settings", "share"),
    [
        (blackboard, 0, "", 1),
        (blackboard, 0.1, "", 0.9),
        (blackboard, 0.1, "grace_minutes = 10", 1),
        (blackboard, 49, "", 0.7),
        (blackboard, 49, "late_limit = 15", 0.85),
        (blackboard, 999, "", 0),
        (blackboard, 49, "extensions = { student01 = 2 }", 0.9),
        (blackboard, 49, "extensions = { student01 = 2026-10-08 }", 1),
        (gradescope, 3, "", 1),  # its times are in UTC, four hours ahead
        (gradescope, 5, "", 0.9),
        (canvas, 49, "", 0.9),
        (canvas, 49, "extensions = { 4001 = 1 }", 1),
    ],
)
def test_the_late_penalty(send, sheets, platform, hours, settings, share):
    send(platform, Sent(1, hours=hours))
    shared = "timezone = 'America/Detroit'\nlate_penalty = 10\n[lessons.03_sir]\ndue = 2026-10-05 23:59:00\n"
    (row,) = settle(sheets, shared + settings).rows
    assert (row.score, row.late) == (pytest.approx(share * most(SIR)), "late" * (share < 1))


def test_stored_marks_last_until_the_checkers_code_changes(sheets, tmp_path, monkeypatch):
    version = Course(sheets).marking_version
    package = shutil.copytree(Path(folder.__file__).parents[1], tmp_path / "package")
    monkeypatch.setattr(folder, "__file__", str(package / "course" / "folder.py"))
    monkeypatch.setattr(folder, "_marking_code", folder._marking_code.__wrapped__)
    for changed, is_kept in [("cli/options.py", True), ("checking/workbook.py", False)]:
        (package / changed).write_text("changed", encoding="utf-8")
        assert (Course(sheets).marking_version == version) == is_kept


@pytest.mark.slow
def test_a_course_may_lie_in_a_folder_with_a_per_cent_sign(tmp_path):
    course = tmp_path / "100%25 of 50%d"
    run("init", course, SIR, "--workbook-only")
    assert grade(download(tmp_path / "in.zip", canvas, [Sent(1)]), course).rows[0].score == most(SIR)
    assert "4001" in run("db", "student", "list", cwd=course, module="nbgrader").stdout
