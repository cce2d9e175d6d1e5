"""Putting a live sheet into a notebook, or saying why there is none."""

from collections.abc import Callable
from pathlib import Path

from IPython.display import display

from courseware.checking.report import Report
from courseware.errors import CoursewareError
from courseware.frontend import built_files
from courseware.notebook.colab import is_temporary
from courseware.notebook.live_sheet.desk import Desk
from courseware.notebook.live_sheet.widget import SheetWidget
from courseware.notebook.showing import WIDGET_VIEW, view_of
from courseware.notebook.workbook_copies import latest_copy
from courseware.notebook.workbook_panel import workbook_panel
from courseware.sheets.description import Book
from courseware.sheets.writing import workbook_bytes

__all__: list[str] = []


def show_sheet(folder: Path, book: Book, sheet: str, check_file: Callable[[Path], Report] | None) -> None:
    path = latest_copy(folder / f"{book.id}.xlsx")
    if not path.exists():
        path.write_bytes(workbook_bytes(book))
    try:
        static = built_files("sheet", "The live sheet", f"fill in the sheet {sheet} of {path} in Excel or LibreOffice")
    except CoursewareError as reason:
        print(reason)
        return
    widget = SheetWidget(Desk(path, book, sheet, check_file), static)
    words = f"Run this cell to work on the sheet {sheet} here, or open {path.name} in Excel or LibreOffice."
    _, for_colab = widget._repr_mimebundle_() or ({}, {})
    display({WIDGET_VIEW: view_of(widget), "text/plain": words}, metadata=for_colab, raw=True)
    if is_temporary(folder):
        print("Colab will not keep this workbook. Download it before you leave, and hand it back when you return.")
        display(workbook_panel(folder / f"{book.id}.xlsx"))
