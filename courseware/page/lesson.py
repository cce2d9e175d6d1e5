"""All that a page knows of its lesson: the ``Lesson`` of ``frontend/page/lesson.ts``."""

import base64
import io
import tempfile
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from courseware.checking.locate.homes import Located, locate
from courseware.notebook.live_sheet.snapshot import view_of
from courseware.page.guide import guide_of
from courseware.sheets.description import STEP, Book
from courseware.sheets.editing.contents import UNPREFIXED
from courseware.sheets.reading.cells import read_workbook
from courseware.sheets.stamp import HINTS_SHEET, START_SHEET, Stamp

__all__: list[str] = []


def lesson_of(book: Book, template: bytes) -> dict[str, Any]:
    workbook = load_workbook(io.BytesIO(template))
    return {
        "id": book.id,
        "title": book.title,
        "stamp": str(Stamp(book.id, START_SHEET, book.format, book.edition)),
        "template": base64.b64encode(template).decode(),
        "start": START_SHEET,
        "hints": HINTS_SHEET,
        "guide": guide_of(book, workbook[START_SHEET]),
        "sheets": [_sheet(workbook[name], home) for name, home in _homes(book, template).items()],
        "unprefixed": sorted(UNPREFIXED),
    }


def _homes(book: Book, template: bytes) -> dict[str, Located]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "template.xlsx")
        path.write_bytes(template)
        return locate(book, read_workbook(path))


def _sheet(page: Any, home: Located) -> dict[str, Any]:
    return {"name": page.title, "stepColumn": home.place.columns[STEP][0], "view": view_of(page, home)}
