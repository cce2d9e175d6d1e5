"""From a description to the bytes of an .xlsx file. The same description always gives the same bytes."""

import hashlib
import io
import json
import textwrap
import zipfile
from datetime import datetime
from pathlib import Path

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from courseware.errors import CoursewareError
from courseware.sheets.addresses import absolute, quoted
from courseware.sheets.description import Book, Sheet
from courseware.sheets.placement import as_written
from courseware.sheets.stamp import HANDOUT_LABEL, HANDOUT_SHEET, HINTS_SHEET, START_SHEET, Stamp
from courseware.sheets.writing.cached_values import numbers_on, with_cached_values, with_chart_values
from courseware.sheets.writing.hints_page import topics_of, write_hints_page
from courseware.sheets.writing.model_page import write_model_page
from courseware.sheets.writing.shapes import add_diagram
from courseware.sheets.writing.start_page import write_start_page
from courseware.sheets.writing.style import put_text

__all__: list[str] = []

_FIXED_TIME = datetime(2020, 2, 26)
_CELL_TEXT_LIMIT = 30_000


def workbook_bytes(book: Book, *, solved: bool = False) -> bytes:
    """The students' template, or the solved workbook, with live formulas and cached values."""
    workbook = Workbook()
    workbook.active.title = START_SHEET
    free_row = write_start_page(workbook.active, book, _stamp(book, START_SHEET), solved=solved)
    for sheet in book.sheets:
        page = workbook.create_sheet(sheet.name)
        write_model_page(page, sheet, _stamp(book, sheet.name), solved=solved)
        _define_names(workbook, page, sheet)
    if topics := topics_of(book):
        write_hints_page(workbook.create_sheet(HINTS_SHEET), topics, _stamp(book, HINTS_SHEET))
    for page in workbook:
        page.page_setup.orientation = "landscape" if page.freeze_panes else "portrait"
        page.page_setup.fitToHeight = 0
        page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=page.max_column < 30)
    if book.handout:
        _store_handout(workbook.create_sheet(HANDOUT_SHEET), book)
    workbook.properties.title, workbook.properties.creator = book.title, "epidemic-courseware"
    workbook.properties.created = workbook.properties.modified = _FIXED_TIME
    buffer = io.BytesIO()
    # Workbook.save would stamp the present time into the file.
    ExcelWriter(workbook, zipfile.ZipFile(buffer, "w")).save()
    with zipfile.ZipFile(io.BytesIO(with_cached_values(buffer.getvalue()))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    numbers = {page.title: numbers_on(parts[page.path.lstrip("/")]) for page in workbook}
    parts |= {name: with_chart_values(part, numbers) for name, part in parts.items() if name.startswith("xl/charts/")}
    if book.diagram:
        add_diagram(parts, book.diagram, free_row)
    return _sealed(parts)


def _stamp(book: Book, sheet: str) -> Stamp:
    return Stamp(book.id, sheet, book.format, book.edition)


def _define_names(workbook: Workbook, page: Worksheet, sheet: Sheet) -> None:
    """A name is global on the first sheet that has it and local on later ones, as when Excel copies a sheet."""
    for symbol, cell in as_written(sheet).cells.items():
        is_taken = symbol.lower() in map(str.lower, workbook.defined_names)
        name = DefinedName(symbol, attr_text=f"{quoted(sheet.name)}!{absolute(*cell)}")
        (page if is_taken else workbook).defined_names[symbol] = name


def _store_handout(page: Worksheet, book: Book) -> None:
    page.sheet_state = "hidden"
    # Escaping the spaces keeps them from being trimmed off the ends of a cell.
    text = json.dumps(book.handout, separators=(",", ":")).replace(" ", "\\u0020")
    for row, piece in enumerate([HANDOUT_LABEL, *textwrap.wrap(text, _CELL_TEXT_LIMIT)], start=1):
        put_text(page, row, 1, piece)


def _sealed(parts: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as target:
        for name in sorted(parts):
            member = zipfile.ZipInfo(name, _FIXED_TIME.timetuple()[:6])
            member.create_system = 0
            target.writestr(member, parts[name], zipfile.ZIP_DEFLATED)
        target.comment = _seal(target)
    return buffer.getvalue()


def _seal(archive: zipfile.ZipFile) -> bytes:
    return hashlib.sha256(repr([member.CRC for member in archive.infolist()]).encode()).hexdigest().encode()


def require_no_work_in(path: Path) -> None:
    """Refuse to overwrite a file unless it is just as `workbook_bytes` made it."""
    try:
        with zipfile.ZipFile(path) as archive:
            is_untouched = archive.comment == _seal(archive)
    except zipfile.BadZipFile:
        is_untouched = False
    except FileNotFoundError:
        return
    if not is_untouched:
        raise CoursewareError(f"{path} has been edited and may hold work; move it, or write somewhere else.")
