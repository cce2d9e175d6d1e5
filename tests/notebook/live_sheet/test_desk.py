"""The kernel's half of the live sheet."""

import base64
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from courseware import frontend, open_lesson
from courseware.course.handouts.notebooks import source_notebook
from courseware.errors import CoursewareError
from courseware.lessons import find_lesson
from courseware.notebook.live_sheet.desk import Desk
from courseware.notebook.workbook_copies import latest_copy
from courseware.notebook.workbook_panel import workbook_panel
from tests.support.drafts import book_of, draft_of, written

EDITS = [{"row": 8, "column": 2, "content": 0.2}]


@pytest.fixture
def desk(tmp_path):
    (tmp_path / "03_sir.xlsx").write_bytes(written("03_sir", False))
    return Desk(tmp_path / "03_sir.xlsx", book_of("03_sir"), "Model")


def test_a_save_on_an_old_version_changes_nothing(desk):
    old = desk.load()["version"]
    new = desk.save(old, EDITS)["version"]
    content = desk.path.read_bytes()
    assert desk.save(old, [EDITS[0] | {"content": 9}]) == {"stale": True}
    assert (desk.path.read_bytes(), desk.load(new), desk.load(old)["version"]) == (content, None, new)


@pytest.mark.parametrize("lock", ["~$03_sir.xlsx", ".~lock.03_sir.xlsx#"])
def test_a_lock_left_by_a_crash_can_be_overruled(desk, lock):
    desk.path.with_name(lock).touch()
    version = desk.load()["version"]
    assert desk.save(version, EDITS)["canInsist"] and desk.load(version) is None
    assert desk.save(version, EDITS, insist=True)["version"] != version


@pytest.mark.parametrize("owner, step", [(os, "fsync"), (Path, "replace")])
def test_a_save_that_fails_leaves_the_file_whole_and_says_why(desk, monkeypatch, owner, step):
    def fail(*_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(owner, step, fail)
    assert "cannot be saved (Access is denied)" in desk.save(desk.load()["version"], EDITS)["refused"]
    assert [path.read_bytes() for path in desk.path.parent.iterdir()] == [written("03_sir", False)]


def test_sliders_and_charts_follow_a_renamed_sheet_and_moved_cells(desk):
    before, draft = desk.load(), draft_of("03_sir")
    draft.insert("Model", row=8, column=9)
    draft.rename("Model", "Ma ville")
    draft.save(desk.path)
    after = desk.load()
    assert (after["sheet"], [each["row"] for each in after["inputs"]]) == ("Ma ville", [7, 9, 10, 11, 12])
    assert after["plots"][0]["series"][0]["y"] == 14 and after["layout"] != before["layout"]


def test_a_missing_sheet_or_a_damaged_file_is_named(desk):
    with pytest.raises(CoursewareError, match="has no sheet Modle; it has Start, Model"):
        Desk(desk.path, desk.book, "Modle").load()
    desk.path.write_bytes(written("03_sir", False)[:3000])
    with pytest.raises(CoursewareError):
        desk.load()


def test_the_copy_that_was_handed_back_last_is_the_one_shown(desk):
    for age, name in enumerate(["03_sir (2).xlsx", "03_sir.xlsx"], start=1):
        desk.path.with_name(name).touch()
        os.utime(desk.path.with_name(name), (1e9 - age, 1e9 - age))
    desk.path.with_name("03_sir old.xlsx").touch()
    assert latest_copy(desk.path).name == "03_sir (2).xlsx"


def test_an_open_sheet_moves_on_to_the_copy_that_is_handed_back(desk):
    original, version = desk.path, desk.load()["version"]
    os.utime(original, (1e9, 1e9))
    (copy := original.with_name("03_sir (2).xlsx")).write_bytes(written("03_sir", True))
    assert desk.save(version, EDITS) == {"stale": True}
    snapshot = desk.load(version)
    assert snapshot["file"] == copy.name and "version" in desk.save(snapshot["version"], EDITS)
    assert original.read_bytes() == written("03_sir", False) and copy.read_bytes() != written("03_sir", True)


def test_the_download_link_holds_the_latest_edits(desk):
    link = workbook_panel(desk.path).children[0]
    desk.save(desk.load()["version"], EDITS)
    assert base64.b64encode(desk.path.read_bytes()).decode() in link.value


def test_a_lesson_shows_each_of_its_sheets_and_each_slider_holds_its_value(lesson_id, tmp_path):
    (path := tmp_path / "a.xlsx").write_bytes(written(lesson_id, False))
    source = [cell.source for cell in source_notebook(find_lesson(lesson_id).edition()).cells]
    for sheet in book_of(lesson_id).sheets:
        assert f'lesson.sheet("{sheet.name}")' in source
        snapshot = json.loads(json.dumps(Desk(path, book_of(lesson_id), sheet.name).load(), allow_nan=False))
        for each in snapshot["inputs"]:
            assert each["low"] <= each["slider"]["min"] <= each["value"] <= each["slider"]["max"] <= each["high"]


def test_without_the_bundle_the_excel_route_is_offered(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(frontend, "STATIC", tmp_path)
    (tmp_path / "unbuilt.txt").write_text("npm could not fetch its libraries", encoding="utf-8")
    open_lesson("03_sir", {}).sheet("Model")
    said = capsys.readouterr().out
    assert "npm could not fetch" in said and "03_sir.xlsx in Excel" in said and (tmp_path / "03_sir.xlsx").exists()


def test_grading_imports_and_writes_nothing(tmp_path):
    code = (
        "import sys, courseware; lesson = courseware.open_lesson('03_sir', {}); before = set(sys.modules); "
        "lesson.sheet('Model'); print(set(sys.modules) - before)"
    )
    environment = os.environ | {"NBGRADER_EXECUTION": "autograde"}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True)
    assert (printed.strip(), list(tmp_path.iterdir())) == ("set()", [])
