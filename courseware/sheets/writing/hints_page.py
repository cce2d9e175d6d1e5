"""Writing the sheet of hints. Each shows only once it is asked for, by a plain formula."""

from collections.abc import Sequence

from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from courseware.sheets.description import Book
from courseware.sheets.hints import steps_of_help
from courseware.sheets.stamp import Stamp
from courseware.sheets.writing import style
from courseware.sheets.writing.pen import Pen
from courseware.sheets.writing.style import put, put_text

__all__: list[str] = []

_HOW_TO = "Hints cost nothing. Type 1 in a blue cell to see the first, then 2 for the next. Try again after each."
_STORE = 4  # the hidden column that holds the words

Topics = dict[str, dict[str, tuple[str, ...]]]


def topics_of(book: Book) -> Topics:
    """Under each heading, the steps of help with each part."""
    topics = {f"Sheet {sheet.name}": steps_of_help(sheet, book) for sheet in book.sheets}
    topics["The questions"] = {f"question {n}": each.hints for n, each in enumerate(book.questions, 1) if each.hints}
    return {heading: parts for heading, parts in topics.items() if parts}


def write_hints_page(page: Worksheet, topics: Topics, stamp: Stamp) -> None:
    pen = Pen(page, "Hints", stamp, 3)
    page.column_dimensions["D"].hidden = True
    pen.paragraph("", _HOW_TO)
    for heading, parts in topics.items():
        pen.heading(heading)
        for name, steps in parts.items():
            _write_steps(pen, name, steps)


def _write_steps(pen: Pen, name: str, steps: Sequence[str]) -> None:
    asked = pen.paragraph(f"For {name}", "")
    put(pen.page, asked, 2, 0, style.INPUT | style.PROSE, f'0" of {len(steps)} shown"')
    choices = DataValidation("list", f'"{",".join(map(str, range(len(steps) + 1)))}"')
    choices.add(f"B{asked}")
    pen.page.add_data_validation(choices)
    for number, step in enumerate(steps, 1):
        row = pen.paragraph("", step)
        put_text(pen.page, row, _STORE, step)
        put(pen.page, row, 2, f'=IF($B${asked}>={number},D{row},"")', style.PROSE)
