"""Every question of every lesson can be quoted in words."""

from types import SimpleNamespace

import nbformat

from courseware.checking.answers import Choice, Prediction
from courseware.course.handouts.notebooks import source_notebook, student_notebook
from courseware.course.results.markup import as_html, as_text
from courseware.course.results.prompts import prompts_of
from courseware.lessons import find_lesson


def test_each_question_has_its_words_and_each_choice_its_options(lesson_id, tmp_path):
    edition = find_lesson(lesson_id).edition()
    source = source_notebook(edition)
    nbformat.write(source, tmp_path / f"{lesson_id}.ipynb")
    nbformat.write(student_notebook(source), tmp_path / "release.ipynb")
    course = SimpleNamespace(
        editions={lesson_id: edition}, source=lambda _: tmp_path, release_notebook=lambda _: tmp_path / "release.ipynb"
    )
    prompts = prompts_of(course, lesson_id)
    del prompts["workbook"]
    assert lesson_id != "03_sir" or "solve it for s." in as_text(prompts["turning_point"].text)
    assert {name: each.text for name, each in prompts.items() if len(as_text(each.text).split()) < 5} == {}
    assert len({each.text for each in prompts.values()}) == len(prompts)
    assert [name for name, each in prompts.items() if "$" in as_html(each.text) or "\\" in as_html(each.text)] == []
    for item in (item for item in edition.content.items if isinstance(item, Choice | Prediction)):
        letters = item.options if isinstance(item, Prediction) else sorted([item.right, *item.wrong])
        assert list(prompts[item.name].options) == list(letters), item.name
        assert prompts[item.name].right in list(letters)
