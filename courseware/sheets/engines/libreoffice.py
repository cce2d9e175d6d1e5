"""The last engine, where it is installed: LibreOffice knows the most functions, and takes seconds."""

import io
import re

from openpyxl import Workbook, load_workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.worksheet.formula import ArrayFormula

from courseware.sheets.addresses import Fault, Value, a1
from courseware.sheets.engines.job import EngineError, Job
from courseware.sheets.libreoffice import converted, program

__all__: list[str] = []

_TIME_LIMIT_SECONDS = 20


def recalculate(job: Job) -> list[list[Value]]:
    """The job's outputs in each scenario."""
    try:
        saved = program() and converted(_files(job), ".xlsx", _TIME_LIMIT_SECONDS)
    except ValueError as error:  # openpyxl refuses some names of sheets
        raise EngineError(str(error)) from error
    if not saved:
        raise EngineError("LibreOffice is not installed, or it failed.")
    books = [load_workbook(io.BytesIO(content), data_only=True) for content in saved]
    return [[_plain(book.worksheets[job.sheets.index(s)].cell(*at)) for s, *at in job.outputs] for book in books]


def _files(job: Job) -> list[bytes]:
    book = Workbook()
    book.remove(book.active)
    pages = {name: book.create_sheet(name) for name in job.sheets}
    for (sheet, row, column), formula in job.formulas.items():
        # Every range in a job is meant whole. In an array, though, OFFSET and INDIRECT would give arrays.
        is_array = ":" in formula and not re.search("OFFSET|INDIRECT", formula, re.IGNORECASE)
        pages[sheet].cell(row, column, ArrayFormula(a1(row, column), formula) if is_array else formula)
    files = []
    for scenario in job.scenarios:
        for (sheet, row, column), value in [*job.values.items(), *zip(job.inputs, scenario, strict=True)]:
            _set(pages[sheet].cell(row, column), value)
        book.save(buffer := io.BytesIO())
        files.append(buffer.getvalue())
    return files


def _set(cell: Cell, value: Value) -> None:
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub("", value)
        cell.data_type = "s"
    else:
        cell.value = value.code if isinstance(value, Fault) else value


def _plain(cell: Cell) -> Value:
    if cell.data_type == "e":
        return Fault(cell.value)
    return float(cell.value) if type(cell.value) is int else cell.value
