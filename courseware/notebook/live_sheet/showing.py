"""Putting a live sheet into a notebook, or saying why there is none."""

from collections.abc import Callable
from pathlib import Path

from IPython.display import display

from courseware.checking.report import Report
from courseware.errors import CoursewareError
from courseware.frontend import built_files
from courseware.notebook.live_sheet.desk import Desk
from courseware.notebook.live_sheet.widget import SheetWidget
from courseware.notebook.workbook_copies import latest_copy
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
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    words = f"Run this cell to work on the sheet {sheet} here, or open {path.name} in Excel or LibreOffice."
    display({"application/vnd.jupyter.widget-view+json": view, "text/plain": words}, raw=True)
