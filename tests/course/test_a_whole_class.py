"""A simulated class of 100, with every accident, from each platform's zip to its gradebook."""

import csv
import io
import re
import shutil
import zipfile

import nbformat
import psutil
import pytest

from tests.support import classroom
from tests.support.classroom import LESSON, points
from tests.support.commands import contents, grades_in, run
from tests.support.once import new_course

# The second and third platform reuse the marking of the first, so they must share a process.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("class")]


@pytest.fixture(scope="module")
def students():
    return classroom.simulated_class()


@pytest.fixture(scope="module")
def marked_files(tmp_path_factory):
    return tmp_path_factory.mktemp("marked")


@pytest.mark.parametrize("platform", [classroom.canvas, classroom.moodle, classroom.blackboard])
def test_nothing_is_lost_and_no_accident_costs_more_than_it_should(platform, students, marked_files, tmp_path):
    download, export, ids = platform(students)
    (tmp_path / "download.zip").write_bytes(download)
    (tmp_path / "export.csv").write_bytes(export)
    course = tmp_path / "course"
    new_course(course, LESSON)
    shutil.copytree(marked_files, course / ".courseware" / "results")
    run("grade", "download.zip", "--course", course, "--gradebook", "export.csv", "--timeout", 6, cwd=tmp_path)
    shutil.copytree(course / ".courseware" / "results", marked_files, dirs_exist_ok=True)

    grades, full = grades_in(course), sum(points().values())
    assert len(grades) == len(students)
    found = {(s.id, s.accident): (row["score"], row["status"]) for s in students if (row := grades[ids[s.id], LESSON])}
    expected = {(s.id, s.accident): ("" if s.lost is None else str(full - s.lost), s.status) for s in students}
    if platform is classroom.moodle:
        # Its worksheet has no id that tells whose the shared one is.
        expected["student100", ""] = (str(full), "needs_review")
    assert found == expected
    if platform is classroom.canvas:
        assert [s.id for s in students if grades[ids[s.id], LESSON]["late"]] == [s.id for s in students if s.late]

    assert (tmp_path / "download.zip").read_bytes() == download
    assert [p for p in psutil.process_iter(["cmdline"]) if "stray-child" in (p.info["cmdline"] or [])] == []
    assert_pages_are_complete_and_inert(course, download, students, ids)
    assert_export_is_filled(course / "results" / "filled-export.csv", export, students, ids, full)


def assert_pages_are_complete_and_inert(course, download, students, ids):
    pages = {path: text.decode() for path, text in contents(course / "results").items() if path.suffix == ".html"}
    index = (course / "results" / "index.html").read_text(encoding="utf-8")
    assert len(pages) == len(students) + 1
    names = zipfile.ZipFile(io.BytesIO(download)).namelist()
    assert [name for name in names if name.isascii() and name not in index] == []
    assert not any(re.search("<script|Traceback", page) for page in pages.values())
    own_code = re.compile(r'<div class="words code">.*?</div>', re.DOTALL)
    assert not any("1 - 1 / " in own_code.sub("", page) for page in pages.values())  # a solution
    for s in students:
        feedback = course / "results" / "feedback" / ids[s.id]
        page = (feedback / f"{LESSON}.html").read_text(encoding="utf-8")
        if s.accident == "markup_in_answers":
            assert "&lt;script&gt;alert(1)" in page and "&lt;script&gt;alert(2)" in page
            cells = nbformat.read(course / "autograded" / ids[s.id] / LESSON / f"{LESSON}.ipynb", 4).cells
            shown = str([(cell.source, cell.get("outputs")) for cell in cells])  # metadata are not shown
            assert "&lt;script>alert(1)" in shown
            assert "<script>alert(1)" not in shown and "<script>alert(3)" not in shown
        if s.accident in ("duplicated_cells", "reordered_cells", "lost_metadata", "edited_test", "endless_loop"):
            assert "What was done to mark it" in page
        if not s.accident:
            assert "What was done to mark it" not in page
            assert (feedback / f"{LESSON}-marked.xlsx").exists()


def assert_export_is_filled(path, original, students, ids, full):
    encoding, delimiter = ("utf-16", "\t") if original.startswith(b"\xff\xfe") else ("utf-8-sig", ",")
    before, after = (
        list(csv.reader(b.decode(encoding).splitlines(), delimiter=delimiter)) for b in (original, path.read_bytes())
    )
    column = next(n for n, heading in enumerate(after[0]) if re.match("Lesson 3|Bewertung$|Homework", heading))
    assert after[0] == before[0]
    for s, old, new in zip(students, before[-len(students) :], after[-len(students) :], strict=True):
        # The platform's assignment is out of twice the lesson's points.
        old[column] = old[column] if s.lost is None else str(2 * (full - s.lost))
        assert new == old
