"""What goes into a page, and the commands that write one."""

import base64
import gzip
import io
import json
import re

import pytest
from openpyxl import load_workbook

from courseware import CoursewareError, check_workbook, frontend
from courseware.course.creation import init_course
from courseware.course.handouts import files
from courseware.page.writing import page_bytes, why_no_pages
from tests.support.commands import grades_in, run
from tests.support.drafts import book_of, written
from tests.support.lesson_page import page_of
from tests.support.once import new_course

pytestmark = [pytest.mark.usefixtures("built_pages"), pytest.mark.xdist_group("page")]


def embedded(path, name):
    packed = re.search(f'<script id="{name}" type="text/plain">([^<]*)', path.read_text(encoding="utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def texts_in(data):
    if isinstance(data, dict | list):
        return [text for each in (data.values() if isinstance(data, dict) else data) for text in texts_in(each)]
    return [data] if isinstance(data, str) else []


def test_a_page_is_small_and_tells_no_more_than_its_template(lesson_id):
    path, template = page_of(lesson_id), written(lesson_id, False)
    lesson = embedded(path, "lesson")
    assert path.stat().st_size < 3e6 and base64.b64decode(lesson["template"]) == template
    printed = "\n".join(
        str(cell.value) for page in load_workbook(io.BytesIO(template)) for cell in page._cells.values()
    )
    if lesson["guide"]["diagram"]:
        del lesson["guide"]["diagram"]["source"]
    assert [text for text in texts_in(lesson["guide"]) if text not in printed] == []
    for sheet, shown in zip(book_of(lesson_id).sheets, lesson["sheets"], strict=True):
        assert {each["symbol"]: each["value"] for each in shown["view"]["inputs"]} == sheet.values


def test_a_page_holds_its_libraries_licences():
    licences = embedded(page_of("03_sir"), "bundle")["licences"]
    libraries = json.loads((frontend.STATIC.parents[1] / "frontend" / "package.json").read_bytes())["dependencies"]
    assert [name for name in libraries if f"==== {name} " not in licences] == ["esbuild"], "which only builds"


def test_the_index_lists_earlier_exports_too_and_no_other_page_is_replaced(tmp_path):
    first, second = ([each] for each in files.editions(files.chosen_lessons(["2", "3"])))
    (tmp_path / "notes.html").write_text("<title>Mine</title>", encoding="utf-8")
    for editions in (first, second):
        files.export_pages(editions, tmp_path)
    index = tmp_path / "index.html"
    links = re.findall(r'<a href="([^"]*)"', index.read_text(encoding="utf-8"))
    assert links == ["02_finite_population.html", "03_sir.html"]
    assert (tmp_path / "03_sir.html").read_bytes() == page_of("03_sir").read_bytes()
    index.write_text("Mine", encoding="utf-8")
    with pytest.raises(CoursewareError, match="not a page that this command wrote"):
        files.export_pages(second, tmp_path)
    assert index.read_text(encoding="utf-8") == "Mine"


def test_no_page_is_made_of_a_solved_workbook(tmp_path):
    assert "holds no answers" in run("export", 3, "-o", tmp_path, "--html", "--solved", expect=2).stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_release_has_the_page_and_handing_that_in_is_explained(tmp_path):
    course = new_course(tmp_path / "course", 3)
    page = course / "release" / "03_sir" / "03_sir.html"
    assert page.read_bytes() == page_of("03_sir").read_bytes()
    report = check_workbook(page)
    assert report.status == "unreadable" and "press Download" in report.findings[0].message
    (tmp_path / "in" / "student01").mkdir(parents=True)
    (tmp_path / "in" / "student01" / page.name).write_bytes(page.read_bytes())
    run("grade", tmp_path / "in", "--course", course)
    assert "press Download" in grades_in(course)["student01", "03_sir"]["remarks"]


@pytest.mark.slow
def test_without_the_front_end_a_course_is_made_with_no_page(tmp_path, monkeypatch):
    monkeypatch.setattr(frontend, "STATIC", tmp_path)
    init_course(tmp_path / "course", files.editions(files.chosen_lessons(["2"])), workbook_only=True)
    assert {path.suffix for path in tmp_path.glob("course/release/*/*")} == {".ipynb", ".xlsx"}
    with pytest.raises(CoursewareError, match="was not built") as refusal:
        page_bytes(book_of("03_sir"), written("03_sir", False))
    assert why_no_pages() == str(refusal.value)
