"""The home page, and the progress that it shows."""

import nbformat
import pytest
from nbformat.v4 import new_notebook, new_output
from openpyxl import load_workbook

from courseware.course.handouts.notebooks import role, solved_notebook, source_notebook
from courseware.lessons import find_lesson
from courseware.notebook.score import Score
from courseware.student.home import home_page
from courseware.student.progress import progress_in
from courseware.student.start import give_out
from tests.support.drafts import book_of, written


@pytest.fixture
def desk(tmp_path):
    give_out(tmp_path)
    return tmp_path


def progress(desk, file="03_sir.ipynb"):
    return next(each for each in progress_in(desk) if each.file == file)


def edit(desk, cell_id, **fields):
    notebook = nbformat.read(desk / "03_sir.ipynb", 4)
    next(cell for cell in notebook.cells if cell.id == cell_id).update(fields)
    nbformat.write(notebook, desk / "03_sir.ipynb")


def saved(score):
    return [new_output("display_data", {"text/plain": repr(score)}, metadata=score._repr_mimebundle_()[1])]


def test_every_question_is_counted_blank_and_then_answered(lesson_id, desk):
    source, file = source_notebook(find_lesson(lesson_id).edition()), f"{lesson_id}.ipynb"
    count = sum(role(cell) in ("check", "written") for cell in source.cells) - 1  # the workbook stands apart
    fresh = progress(desk, file)
    assert (fresh.questions, fresh.answered, fresh.is_begun) == (count, 0, False)
    assert find_lesson(lesson_id).title in fresh.title
    nbformat.write(solved_notebook(source), desk / file)
    assert progress(desk, file).answered == count


def test_a_verdict_under_the_answer_prevails_over_an_older_check(desk):
    edit(desk, "peak_day", source="# Answer: peak_day\npeak_day = 105")
    edit(desk, "check_peak_day", outputs=saved(Score(0, 1, "wrong", "")))
    assert (progress(desk).answered, progress(desk).to_fix) == (1, 1)
    edit(desk, "peak_day", outputs=saved(Score(1, 1, "right", "")))
    assert (progress(desk).answered, progress(desk).to_fix) == (1, 0)


def test_the_workbook_is_untouched_then_begun_then_checked(desk):
    (desk / "03_sir.xlsx").write_bytes(written("03_sir", False))
    assert progress(desk).workbook == ""
    load_workbook(desk / "03_sir.xlsx").save(desk / "03_sir.xlsx")
    assert progress(desk).workbook == "begun"
    most = book_of("03_sir").points
    edit(desk, "check_workbook", outputs=saved(Score(8, most, "wrong", "")))
    assert progress(desk).workbook == f"8 of {most} at the last check"


def test_the_page_lists_copies_and_damaged_lessons_but_no_other_notebook(desk):
    (desk / "03 <mine> #2.ipynb").write_bytes((desk / "03_sir.ipynb").read_bytes())
    (desk / "02_finite_population.ipynb").write_text('{"cells": [', encoding="utf-8")
    nbformat.write(new_notebook(), desk / "Untitled.ipynb")
    page = home_page(desk)
    assert "tree/03%20%3Cmine%3E%20%232.ipynb" in page and "03 &lt;mine&gt; #2.ipynb" in page
    assert "02_finite_population.ipynb cannot be read" in page
    assert "Untitled" not in page
