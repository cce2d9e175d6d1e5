"""Every lesson, through plain nbgrader."""

import os
import re
import shutil

import nbformat
import pytest
from nbgrader.api import Gradebook

from courseware.course.handouts.notebooks import BEGIN, END, role, source_notebook, student_notebook
from courseware.lessons import find_lesson
from tests.support.commands import grades_in, kernel_options, nbgrader, run
from tests.support.drafts import written
from tests.support.once import new_course

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("nbgrader")]
HANDED_OUT = {".ipynb", ".xlsx", ".json", ".html"}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = tmp_path_factory.mktemp("cours d'été")
    new_course(course)
    for release in (course / "release").iterdir():
        shutil.copytree(release, course / "submitted" / "untouched" / release.name)
        solved = shutil.copytree(course / "source" / release.name, course / "submitted" / "solved" / release.name)
        (solved / f"{release.name}.xlsx").write_bytes(written(release.name, True))
        keep_first_figures(solved / f"{release.name}.ipynb")
    with kernel_options() as options:
        assert (
            "over TCP" not in run("autograde", "*", *options, cwd=course, module="nbgrader").stderr or os.name == "nt"
        )
    nbgrader(course, "generate_feedback", "*", "untouched")
    return course


def keep_first_figures(path, count=3):
    """Figures take half of the time and read no answers, so only the untouched notebook draws them all."""
    notebook = nbformat.read(path, 4)
    later = [cell for cell in notebook.cells if cell.source.startswith("lesson.show(")][count:]
    notebook.cells = [cell for cell in notebook.cells if cell not in later]
    nbformat.write(notebook, path)


def automatic_marks(course, lesson_id, student):
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        grades = gradebook.find_submission_notebook(lesson_id, lesson_id, student).grades
        return {grade.name: grade.auto_score for grade in grades}


def test_the_solution_gets_full_marks_and_the_release_none(course, lesson_id):
    points = find_lesson(lesson_id).edition().content.points
    marks = automatic_marks(course, lesson_id, "solved")
    assert {name: mark for name, mark in marks.items() if mark is not None} == {
        f"check_{n}": p for n, p in points.items()
    }
    assert set(automatic_marks(course, lesson_id, "untouched").values()) == {0}


def test_notebooks_run_from_top_to_bottom_without_error(course, lesson_id):
    for student in ("solved", "untouched"):
        ran = nbformat.read(course / "autograded" / student / lesson_id / f"{lesson_id}.ipynb", 4)
        outputs = [output for cell in ran.cells for output in cell.get("outputs", [])]
        assert [out for out in outputs if out.output_type == "error" or out.get("name") == "stderr"] == []
        assert sum("image/png" in out.get("data", {}) for out in outputs) >= 3


def test_no_solution_reaches_the_release_or_the_feedback(course, lesson_id):
    source = source_notebook(find_lesson(lesson_id).edition())
    release = nbformat.read(course / "release" / lesson_id / f"{lesson_id}.ipynb", 4)
    assert [cell.source for cell in release.cells] == [cell.source for cell in student_notebook(source).cells]
    assert {path.suffix for path in (course / "release" / lesson_id).iterdir()} <= HANDED_OUT
    assert (course / "release" / lesson_id / f"{lesson_id}.xlsx").read_bytes() == written(lesson_id, False)
    page = (course / "feedback" / "untouched" / lesson_id / f"{lesson_id}.html").read_text(encoding="utf-8")
    shown = re.sub(r"<[^>]*>|&\w+;|\W", "", page + "".join(cell.source for cell in release.cells))
    for cell in source.cells:
        if role(cell) in ("answer", "written"):
            solution = cell.source.partition(BEGIN)[2].partition(END)[0]
            assert re.sub(r"\W", "", solution) not in shown or len(solution) < 40
    assert "Rubric" not in shown


def test_validate_passes_the_solution_and_fails_the_release(course):
    paths = [course / "submitted" / student / "03_sir" / "03_sir.ipynb" for student in ("solved", "untouched")]
    with kernel_options() as options:
        first, _, second = run("validate", *paths, *options, cwd=course, module="nbgrader").stdout.partition("\n")
    assert "passes all the tests" in first and "VALIDATION FAILED" in second


def test_grade_gives_the_marks_of_plain_nbgrader(course, tmp_path):
    copy = tmp_path / "course"
    new_course(copy)
    run("grade", course / "submitted", "--course", copy)
    rows = grades_in(copy)
    assert len(rows) == 2 * len(list((course / "release").iterdir()))
    for student, lesson_id in rows:
        assert automatic_marks(copy, lesson_id, student) == automatic_marks(course, lesson_id, student)
