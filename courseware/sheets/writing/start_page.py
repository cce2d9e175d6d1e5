"""Writing the first sheet: the task, the rules, the steps, the questions and the challenge."""

from openpyxl.worksheet.worksheet import Worksheet

from courseware.sheets.description import Book
from courseware.sheets.hints import is_printed, steps_of_help
from courseware.sheets.personal import ID_LENGTH, Challenge, seed_formula
from courseware.sheets.rules import in_words
from courseware.sheets.stamp import ANSWER_LABEL, FITTED_ID, HINTS_SHEET, ID_LABEL, NAME_LABEL, Stamp
from courseware.sheets.writing import style
from courseware.sheets.writing.pen import Pen
from courseware.sheets.writing.shapes import height_in_points
from courseware.sheets.writing.style import put

__all__: list[str] = []

SAMPLE_ID = "student00"
_ID_ROW, _ID_CELL = 5, "$B$5"
_ANSWER_LINES = 6

_ABOUT_HINTS = (
    "Where no rule is printed, work it out from the diagram and from the meaning and unit above each column. Hints "
    f"come in steps, and cost nothing: they are on the sheet {HINTS_SHEET}, and in the notebook."
)
_HOW_TO_FILL = (
    "In a rule, 'new' means this row and 'old' the row above. Type a formula in the top yellow cell of a column, then "
    "drag the small square at its corner down to the last yellow cell. Refer to an input by its name, or by "
    "its address with $ signs. Never type its number: your sheet is also marked at other values. A column's "
    "heading is not a name that a formula knows: click its cell, or drag over its cells for a range."
)
_HOW_TO_FILL_A_BLOCK = (
    "In a yellow block one formula serves every cell. Type it at the top left, fill it down, then fill that "
    "whole column to the right. A reference moves along with the fill, unless a $ stands before its column's letter."
)
_ABOUT_LAMPS = (
    "A lamp turns green when its numbers are right, with the inputs as they were handed out. Columns that "
    "feed each other turn green together, once all of them are right. Lamps only see numbers; marks are for "
    "formulas, and a right formula keeps its mark even if a column that feeds it is wrong."
)
_ABOUT_SOLVER = (
    "In a spreadsheet program, open Data > Solver on that sheet. Its set-up is stored there: make {objective} a "
    "minimum by changing {adjust}, with the GRG Nonlinear method. In Excel, solve again until {objective} stops "
    "falling. LibreOffice's swarm engine starts afresh each time and can end worse, so keep a result only if "
    "{objective} is lower."
)
_IN_A_LESSON = (
    "In the notebook, the Fit button beside that sheet is your Solver. {} "
    "Light the other lamps first, because they pause once an input changes."
)
_BY_NOTEBOOK = "press Fit in the lesson's notebook"
_BY_COMMAND = "run courseware solve FILE -o COPY"
_WITHOUT_SOLVER = (
    "Save and close this workbook, and {}: it does Solver's job on your own "
    "formulas. Or, in Excel for Windows, tick Solver under File > Options > Add-ins > Go; on a Mac, under Tools > "
    "Excel Add-ins. In LibreOffice use Tools > Solver with a non-linear engine."
)


def write_start_page(page: Worksheet, book: Book, stamp: Stamp, *, solved: bool) -> int:
    """Returns the row that is left free for the diagram."""
    pen = Pen(page, book.title, stamp, _ID_ROW - 1 if book.points else 3)
    if book.points:
        pen.paragraph(NAME_LABEL, "Model solution" if solved else "", style.ANSWER)
        pen.paragraph(ID_LABEL, SAMPLE_ID if solved else "", style.ANSWER)
        page[_ID_CELL.replace("$", "")].number_format = "@"
    pen.heading("The task")
    pen.paragraph("", book.task)
    free_row = pen.row
    if book.diagram:
        page.row_dimensions[free_row].height = height_in_points(book.diagram)
        pen.row += 1
        pen.paragraph("The diagram", book.diagram.alt)
    _write_rules(pen, book)
    _write_instructions(pen, book)
    if book.questions:
        pen.heading("Questions")
    for number, question in enumerate(book.questions, start=1):
        pen.paragraph(f"Question {number}", question.prompt)
        pen.paragraph("", question.answer if solved else "", style.ANSWER, lines=_ANSWER_LINES)
    if book.challenge:
        _write_challenge(pen, book.challenge, solved)
    return free_row


def _write_rules(pen: Pen, book: Book) -> None:
    pen.heading("The update rules")
    for sheet in book.sheets:
        columns = [column for column in sheet.columns if is_printed(column, book)]
        for number, column in enumerate(columns):
            pen.paragraph("" if number else f"Sheet {sheet.name}", in_words(column, sheet))
    if any(steps_of_help(sheet, book) for sheet in book.sheets):
        pen.paragraph("Working them out", _ABOUT_HINTS)
    if book.points:
        pen.paragraph("Filling a column", _HOW_TO_FILL)
        if any(column.points and column.width > 1 for sheet in book.sheets for column in sheet.columns):
            pen.paragraph("Filling a block", _HOW_TO_FILL_A_BLOCK)
        pen.paragraph("The lamps", _ABOUT_LAMPS)


def _write_instructions(pen: Pen, book: Book) -> None:
    pen.heading("Step by step")
    for number, instruction in enumerate(book.instructions, start=1):
        pen.paragraph(f"Step {number}", instruction)
    fits = {sheet.name: sheet.fit for sheet in book.sheets if sheet.fit}
    is_lesson = book.id != FITTED_ID
    for name, fit in fits.items():
        advice = _ABOUT_SOLVER.format(objective=fit.objective, adjust=", ".join(fit.adjust))
        pen.paragraph(f"Solver on {name}", _IN_A_LESSON.format(advice) if is_lesson else advice)
    if fits:
        pen.paragraph("No Solver?", _WITHOUT_SOLVER.format(_BY_NOTEBOOK if is_lesson else _BY_COMMAND))


def _write_challenge(pen: Pen, challenge: Challenge, solved: bool) -> None:
    page = pen.page
    pen.heading("Your own challenge")
    pen.paragraph("", f"These numbers follow from your student id. {challenge.task}")
    page.column_dimensions["D"].hidden = True
    for row in range(1, ID_LENGTH + 1):
        put(page, row, 4, seed_formula(_ID_CELL, f"D{row - 1}" if row > 1 else "0", row))
    formulas = challenge.number_formulas(_ID_CELL, f"$D${ID_LENGTH}")
    for number, formula in zip(challenge.numbers, formulas, strict=True):
        put(page, pen.paragraph(number.label, ""), 2, formula)
    row = pen.paragraph(ANSWER_LABEL, "", style.ANSWER)
    if solved:
        put(page, row, 2, float(f"{challenge.answer(challenge.numbers_for(SAMPLE_ID)):.6g}"))
    unit = f" ({challenge.unit})" if challenge.unit else ""
    pen.paragraph("", f"Type the number{unit} to four significant figures or more, then put the inputs back.")
