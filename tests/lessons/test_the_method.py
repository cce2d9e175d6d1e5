"""The student builds first, derives the rules, and then meets their own prediction again."""

import io
import re

import pytest
from openpyxl import load_workbook

from courseware.checking.answers import Prediction
from courseware.course.handouts.folded import help_with, in_steps
from courseware.course.handouts.notebooks import source_notebook, student_notebook
from courseware.errors import CoursewareError
from courseware.lessons import find_lesson
from courseware.sheets.placement import HEADER_ROW, TABLE_COLUMN, as_written
from courseware.sheets.rules import in_words
from tests.support.commands import run
from tests.support.drafts import book_of, written
from tests.support.shell import lesson_shell, shown

LAPTOP_CELLS = 1366 - 100, 768 - 330
"""The pixels that a screen of 1366 by 768 leaves for cells, beside a ribbon, headings, tabs and side bars."""


def handout(lesson_id):
    return student_notebook(source_notebook(find_lesson(lesson_id).edition())).cells


def test_the_first_sheet_comes_early(lesson_id):
    cells = handout(lesson_id)
    first = next(number for number, cell in enumerate(cells) if cell.source.startswith("lesson.sheet("))
    words = [
        len(cell.source.split()) * (cell.cell_type == "markdown" and "<b>Hint" not in cell.source) for cell in cells
    ]
    share = 1 / 3 if lesson_id < "06" else 1 / 2
    assert first < share * len(cells)
    assert sum(words[:first]) < share * sum(words)


def test_each_prediction_is_recalled_after_it_is_made(lesson_id):
    cells = handout(lesson_id)
    for item in find_lesson(lesson_id).edition().content.items:
        if isinstance(item, Prediction):
            made = [cell.id for cell in cells].index(item.name)
            assert f'lesson.recall("{item.name}")' in [cell.source for cell in cells[made:]]


def test_a_prediction_is_recalled_in_words(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with lesson_shell() as shell:
        assert "not made the prediction" in shown(shell, 'lesson.recall("predict_year")')[0]["text/markdown"]
        shell.user_ns["predict_year"] = "A"
        assert "recovery only slows" in shown(shell, 'lesson.recall("predict_year")')[0]["text/markdown"]


def test_no_rule_that_is_to_be_derived_stands_in_the_open(lesson_id):
    visible = re.sub(r"(?s)<details.*?</details>(\s*</details>)*", "", "\n".join(c.source for c in handout(lesson_id)))
    for sheet in book_of(lesson_id).sheets:
        assert [c.symbol for c in sheet.columns if c.points and c.hints and in_words(c, sheet) in visible] == []


def test_an_instructor_can_have_the_rules_printed(tmp_path):
    run("init", tmp_path, "3", "--print-rules")
    sheet = book_of("03_sir").sheets[0]
    rule = in_words(sheet.column("N_i"), sheet)
    assert f"- `{rule}`" in (tmp_path / "release/03_sir/03_sir.ipynb").read_text(encoding="utf-8")
    start = load_workbook(tmp_path / "release/03_sir/03_sir.xlsx")["Start"]
    assert any(rule in str(value) for row in start.values for value in row)


def test_each_hint_is_folded_inside_the_one_before():
    text = in_steps(["one", "two", "three"], last="The rule")
    assert re.sub(r"<details[^>]*>", "(", re.sub(r"</?(summary|b)[^>]*>|\s", "", text)).replace("</details>", ")") == (
        "(Hintone(Anotherhinttwo(Therulethree)))"
    )
    with pytest.raises(CoursewareError, match="no sheet Model with the parts N_x"):
        help_with(book_of("03_sir"), "Model", ["N_x"])


def test_a_model_sheet_opens_on_its_first_yellow_cells_and_a_chart(lesson_id):
    workbook = load_workbook(io.BytesIO(written(lesson_id, False)))
    for sheet in book_of(lesson_id).sheets:
        page, placement = workbook[sheet.name], as_written(sheet)
        widths = {n: each.width for each in page.column_dimensions.values() for n in range(each.min, each.max + 1)}
        yellow = [
            placement.columns[each.symbol][each.width > 1 and bool(each.first)] for each in sheet.columns if each.points
        ]
        first = min(yellow, default=TABLE_COLUMN)
        zoom = (page.sheet_view.zoomScale or 100) / 100
        assert zoom >= 0.8
        assert zoom * sum(7 * widths[n] + 5 for n in range(1, first + 1)) <= LAPTOP_CELLS[0], sheet.name
        assert sum(4 / 3 * (page.row_dimensions[n].height or 15) for n in range(1, HEADER_ROW + 9)) <= LAPTOP_CELLS[1]
        assert any(
            chart.anchor._from.col < first and chart.anchor._from.row <= HEADER_ROW + 1 for chart in page._charts
        )
        assert page.freeze_panes == f"B{HEADER_ROW + 1}"
