"""Writing a sheet of prose: labels in its first column, and paragraphs in its second."""

from openpyxl.worksheet.worksheet import Worksheet

from courseware.sheets.stamp import Stamp
from courseware.sheets.writing import style
from courseware.sheets.writing.style import put_text

__all__: list[str] = []

_LABEL_WIDTH, _TEXT_WIDTH = 20, 105


class Pen:
    """Writes labelled paragraphs down the sheet."""

    def __init__(self, page: Worksheet, title: str, stamp: Stamp, row: int) -> None:
        self.page, self.row = page, row
        page.sheet_view.showGridLines = False
        page.column_dimensions["A"].width, page.column_dimensions["B"].width = _LABEL_WIDTH, _TEXT_WIDTH
        put_text(page, 1, 1, title, style.TITLE)
        page.row_dimensions[1].height = 22
        put_text(page, 2, 1, str(stamp), style.SMALL)

    def heading(self, text: str) -> None:
        put_text(self.page, self.row + 1, 1, text, style.BAR)
        put_text(self.page, self.row + 1, 2, "", style.BAR)
        self.row += 2

    def paragraph(self, label: str, text: str, look: style.Look = style.PROSE, lines: int = 1) -> int:
        put_text(self.page, self.row, 1, label, style.LABEL)
        put_text(self.page, self.row, 2, text, look)
        needed = max(lines, style.lines_needed(text, _TEXT_WIDTH), style.lines_needed(label, _LABEL_WIDTH))
        self.page.row_dimensions[self.row].height = 15 * needed + 3
        self.row += 1
        return self.row - 1
