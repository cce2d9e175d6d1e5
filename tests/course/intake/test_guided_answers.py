"""Reading the answers to a workbook's guided questions."""

import io

import pytest
from openpyxl import load_workbook
from openpyxl.comments import Comment

from courseware.course.intake.guided_answers import answers_in
from courseware.sheets.stamp import START_SHEET
from tests.support.drafts import book_of, draft_of, written

SIR = "03_sir"
BOOK = book_of(SIR)
MODEL = [question.answer for question in BOOK.questions]


@pytest.fixture
def read(tmp_path):
    def read(draft):
        draft.save(tmp_path / "work.xlsx")
        return answers_in(tmp_path / "work.xlsx", BOOK)

    return read


def row_of(draft, number):
    return draft.find(f"Question {number}")[1][0]


@pytest.mark.parametrize("solved", [False, True])
def test_each_lessons_answers_are_read(lesson_id, solved, tmp_path):
    (tmp_path / "work.xlsx").write_bytes(written(lesson_id, solved))
    book = book_of(lesson_id)
    assert answers_in(tmp_path / "work.xlsx", book) == [each.answer * solved for each in book.questions]


def test_answers_follow_their_questions_wherever_those_go(read):
    draft = draft_of(SIR)
    swapped = {row_of(draft, one) + n: row_of(draft, other) + n for one, other in [(2, 4), (4, 2)] for n in (0, 1)}
    cells = draft.sheets[START_SHEET].items()
    draft.sheets[START_SHEET] = {(swapped.get(row, row) if at == 2 else row, at): text for (row, at), text in cells}
    draft.insert(START_SHEET, row=row_of(draft, 3) + 1, column=1)
    draft.delete(START_SHEET, 8)
    draft.copy_sheet(START_SHEET, "Mine")
    draft.sheets[START_SHEET] = draft_of(SIR, solved=False).sheets[START_SHEET]
    assert read(draft) == MODEL


def test_an_answer_counts_wherever_it_was_typed_by_its_question(read):
    draft = draft_of(SIR, solved=False)
    draft.insert(START_SHEET, row=row_of(draft, 3))
    cells = draft.sheets[START_SHEET]
    cells[row_of(draft, 1), 2] += " No."
    cells |= {(row_of(draft, 2) + 1, 2): "They cross.", (row_of(draft, 2) + 2, 2): "At the peak."}
    cells[row_of(draft, 3), 5] = 0.25
    cells[row_of(draft, 4), 2] = "Typed over it."
    cells[place := (row_of(draft, 5) + 1, 2)] = "=0.2*5"
    draft.saved_values[START_SHEET, place] = 1.0
    typed = ["No.", "They cross.\nAt the peak.", "0.25", "Typed over it.", "1 (=0.2*5)"]
    assert read(draft) == typed + [""] * (len(MODEL) - len(typed))


def test_the_hidden_workings_are_no_answer_even_as_pasted_numbers(read):
    draft = draft_of(SIR, solved=False)
    draft.edit_formulas(START_SHEET, lambda _: 123456)
    assert read(draft) == [""] * len(MODEL)


def test_a_question_that_is_gone_is_not_taken_for_a_blank(read):
    draft = draft_of(SIR, solved=False)
    draft.delete(START_SHEET, row_of(draft, 2))
    assert read(draft) == ["", None] + [""] * (len(MODEL) - 2)
    del draft.sheets[START_SHEET]
    assert read(draft) == [None] * len(MODEL)


def test_an_empty_cell_is_not_taken_for_a_blank_if_the_answer_may_be_in_a_note(tmp_path):
    workbook = load_workbook(io.BytesIO(written(SIR, False)))
    workbook[START_SHEET].cell(row_of(draft_of(SIR), 1) + 1, 2).comment = Comment("No.", "student01")
    workbook.save(tmp_path / "work.xlsx")
    assert answers_in(tmp_path / "work.xlsx", BOOK)[0] is None
