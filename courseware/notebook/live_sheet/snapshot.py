"""A workbook's cells, and one sheet's looks and controls, as the page takes them."""

import io
import warnings
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from courseware.checking.locate.homes import Located, locate
from courseware.errors import CoursewareError
from courseware.notebook.live_sheet.controls import controls_of
from courseware.notebook.live_sheet.looks import looks_of
from courseware.sheets.description import Book
from courseware.sheets.editing.contents import as_typed, contents_of
from courseware.sheets.editing.saving import version_of
from courseware.sheets.reading.cells import SavedBook, read_workbook
from courseware.sheets.reading.container import xlsx_content
from courseware.sheets.stamp import HANDOUT_SHEET

__all__: list[str] = []


def snapshot_of(path: Path, book: Book, sheet: str) -> dict[str, Any]:
    content, saved = xlsx_content(path), read_workbook(path)
    if content != path.read_bytes():
        raise CoursewareError("The file is in another format, or is just being saved; save it as .xlsx.")
    home = locate(book, saved).get(sheet)
    name = home.saved.name if home else _name_in(saved, sheet)
    with warnings.catch_warnings(action="ignore"):  # of what it would drop if it saved the file
        workbook = load_workbook(io.BytesIO(content))
    pages = [page for page in workbook.worksheets if page.title != HANDOUT_SHEET]
    return {
        "version": version_of(content),
        "layout": _layout(home),
        "file": path.name,
        "sheet": name,
        "cells": {page.title: [[*at, each] for at, each in contents_of(page).items()] for page in pages},
        "names": [*_names(workbook, None), *(each for page in pages for each in _names(page, page.title))],
        **view_of(workbook[name], home),
    }


def view_of(page: Any, home: Located | None) -> dict[str, Any]:
    """All of a snapshot that does not depend on what the student has typed."""
    looks = looks_of(page)
    if home:
        # The title and the stamp would take the room of two rows of numbers.
        stamps = [cells[0][0] for text, cells in home.saved.labels.items() if text == str(home.saved.stamp)]
        titles = [row for row, _ in home.saved.labels.get(home.sheet.title, [])]
        looks["heights"] |= {row: 0 for row in [*stamps, *titles] if row < looks["frozenRows"]}
    return looks | controls_of(home)


def _name_in(saved: SavedBook, sheet: str) -> str:
    stamped = (page.name for page in saved.sheets.values() if page.stamp and page.stamp.sheet == sheet)
    if name := sheet if sheet in saved.sheets else next(stamped, None):
        return name
    raise CoursewareError(f"The workbook has no sheet {sheet}; it has {', '.join(saved.sheets)}.")


def _layout(home: Located | None) -> str:
    return version_of(repr((home.place.cells, home.place.columns, list(home.place.rows))).encode()) if home else ""


def _names(owner: Any, sheet: str | None) -> list[dict[str, Any]]:
    return [
        {"name": name, "sheet": sheet, "formula": as_typed(defined.attr_text or "")}
        for name, defined in owner.defined_names.items()
        if not defined.hidden
    ]
