import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from courseware.course.folder import Course
from courseware.course.handouts.notebooks import role, source_notebook
from courseware.course.results.marking.questions import written_questions
from courseware.course.results.marking.rubric import split_rubric
from courseware.lessons import find_lesson


def course_with(cells, root):
    Course(root).source("lesson").mkdir(parents=True)
    nbformat.write(new_notebook(cells=cells), Course(root).source("lesson") / "lesson.ipynb")
    return Course(root)


def by_hand(cell, **settings):
    cell.metadata.nbgrader = {"grade_id": "own", "grade": True, "solution": True, "points": 3} | settings
    return cell


@pytest.mark.slow_sweep
def test_every_written_question_has_a_prompt_a_model_answer_and_a_rubric_that_adds_up(lesson_id, tmp_path):
    cells = source_notebook(find_lesson(lesson_id).edition()).cells
    questions = written_questions(course_with(cells, tmp_path), "lesson")
    worths = {cell.id: cell.metadata.nbgrader.points for cell in cells if role(cell) == "written"}
    assert worths and {name: sum(p.worth for p in each.points) for name, each in questions.items()} == worths
    for question in questions.values():
        assert len(question.prompt) > 60 and len(question.model) > 60
        texts = [question.prompt, question.model, *(point.text for point in question.points)]
        assert not re.search(r"Rubric|SOLUTION|Written answer|\d point", " ".join(texts))


@pytest.mark.parametrize(
    ("rubric", "points", "advice"),
    [
        ("Rubric: 1 point for a cause; 1 point\nfor s falling.", [("A cause", 1), ("s falling", 1)], ""),
        ("Rubric: 1.5 points for k_i; or tau_i. Be kind.", [("k_i; or tau_i", 1.5)], "Be kind."),
        ("Rubric: 1 point for each of two signs.", [("First of two signs", 1), ("Second of two signs", 1)], ""),
        ("**Rubric:**\n- 2 marks: the rate\n- -0.5 marks: no units", [("The rate", 2), ("No units", -0.5)], ""),
        ("Rubric: Give 1 point for size, and 2 points for time.", [("Size", 1), ("Time", 2)], ""),
        ("Rubric: 1 point for a state, e.g. Ohio.", [("A state, e.g. Ohio", 1)], ""),
        ("Rubric: anything sensible will do.", [], "anything sensible will do."),
        ("", [], ""),
    ],
)
def test_rubrics_as_people_write_them(rubric, points, advice):
    model, found, said = split_rubric(f"It falls.\n\n{rubric}")
    assert (model, [(point.text, point.worth) for point in found], said) == ("It falls.", points, advice)


@pytest.mark.parametrize(
    ("cell", "prompt", "model", "worths"),
    [
        (by_hand(new_markdown_cell("Because.")), "Why?", "Because.", []),
        (
            by_hand(new_markdown_cell("Say how it ends.\n\n=== BEGIN SOLUTION ===\nWell.\n=== END SOLUTION ===")),
            "Say how it ends.",
            "Well.",
            [],
        ),
        (
            by_hand(new_code_cell("### BEGIN SOLUTION\nplot(x)\n# Rubric: 3 points for axes\n### END SOLUTION")),
            "Why?",
            "````\nplot(x)\n````",
            [3],
        ),
        (
            by_hand(
                new_markdown_cell("Draw it all out.\nBEGIN MARK SCHEME\n1 point for ink\nEND MARK SCHEME"),
                task=True,
                solution=False,
            ),
            "Draw it all out.",
            "",
            [1],
        ),
    ],
)
def test_an_instructors_own_questions(cell, prompt, model, worths, tmp_path):
    course = course_with([new_markdown_cell("## Part 9\nWhy?"), new_code_cell("x = 1"), cell], tmp_path)
    question = written_questions(course, "lesson")["own"]
    assert (question.prompt, question.model, [point.worth for point in question.rubric(3)]) == (prompt, model, worths)
    assert written_questions(course, "lesson")["own"].prompt == prompt
