"""The table in a text file or a workbook, as rows of trimmed text that are read one at a time."""

import codecs
import csv
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from courseware.data.cells import is_date, is_number
from courseware.data.headings import role_of
from courseware.errors import CoursewareError

__all__: list[str] = []

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells."""

_TOP_ROWS = 60
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u200e\u200f"))
_SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class Table:
    """A table's headings, a tidy sample of its first rows, and all its rows, not yet tidied."""

    name: str
    headings: list[str]
    sample: list[list[str]]
    rows: Iterator[Row]
    separator: str = ""
    note: str = ""
    encoding: str = ""


def tidy(cell: str) -> str:
    """``cell`` trimmed, with wide letters and no-break spaces made plain and invisible marks removed."""
    if not cell.isascii() or "\0" in cell:
        cell = unicodedata.normalize("NFKC", cell).translate(_INVISIBLE)
    return " ".join(cell.split())


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4)
        if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            return "utf-32"
        if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return "utf-16"
        if b"\0" in start[:2]:
            return "utf-16-le" if start[0] else "utf-16-be"
        file.seek(0)
        try:
            for _ in codecs.iterdecode(iter(lambda: file.read(2**20), b""), "utf-8"):
                pass
        except UnicodeDecodeError:
            # Digits are the same in every Windows code page, so a wrong guess can spoil only names.
            return "cp1252"
    return "utf-8-sig"


def _heading_score(cells: Sequence[str]) -> tuple[int, int]:
    """How much a row looks like headings: by the roles that it names, then by its width."""
    filled = [cell for cell in cells if cell]
    roles = {role_of(cell) for cell in filled} - {None}
    figures = [cell for cell in filled if is_number(cell) or is_date(cell)]
    dates_across = (
        len(figures) > 2 and all(map(is_date, figures)) and ("place" in roles or not any(map(is_number, figures)))
    )
    if len(filled) < 2 or (figures and not dates_across):
        return 0, 0
    return 1 + len(roles) + dates_across, len(filled)


def _is_data(cells: Sequence[str]) -> bool:
    return any(map(is_date, cells)) and any(map(is_number, cells)) and sum(map(bool, cells)) > 1


def _table(name: str, rows: Iterator[Row], separator: str = "", note: str = "") -> Table | None:
    """The table that begins near the top of ``rows``, below any titles."""
    top = list(islice(rows, _TOP_ROWS))
    cells = [[tidy(cell) for cell in row] for _, row in top]
    # Headings lie above the data, which spares looking at every cell of a wide file.
    data = list(islice((n for n, row in enumerate(cells) if _is_data(row)), 3))
    scores = [_heading_score(row) for row in cells[: data[-1] + 1 if data else None]]
    if scores and max(scores) > (0, 0):
        first = scores.index(max(scores)) + 1
        headings = cells[first - 1]
    elif data:
        first = data[0]
        headings = [f"column {n}" for n in range(1, len(cells[first]) + 1)]
    else:
        return None
    sample = [row + [""] * (len(headings) - len(row)) for row in cells[first:] if any(row)]
    return Table(name, headings, sample, chain(top[first:], rows), separator, note)


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader)


def _separator(lines: list[str]) -> str:
    """The separator that reveals the table. `csv.Sniffer` is misled by titles and by decimal commas."""

    def merit(separator: str) -> int:
        cells = [tidy(cell) for _, row in _split(lines, separator) if len(row) > 1 for cell in row[:12]]
        # Dates weigh most, because splitting 1,234,567 at its commas also gives numbers.
        return sum(3 if is_date(cell) else is_number(cell) for cell in cells)

    return max(_SEPARATORS, key=merit)


def _text_table(path: Path, stack: ExitStack) -> Table | None:
    encoding = _encoding(path)
    file = stack.enter_context(path.open(encoding=encoding, errors="replace", newline=""))
    top = list(islice(file, _TOP_ROWS))
    separator = _separator(top)
    table = _table(path.name, _split(chain(top, file), separator), separator)
    return replace(table, encoding=encoding) if table else None


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        # The exponent shows that the point in 1.234 marks no thousands.
        return str(int(value)) if value.is_integer() else f"{value}" + ("" if "e" in f"{value}" else "e0")
    return "" if value is None else str(value)


def _sheet_rows(sheet: Any, name: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs store a wrong size, which would cut the table short.
    try:
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            yield number, [_cell_text(value) for value in row]
    except Exception as error:  # openpyxl has no one exception for damage.
        raise CoursewareError(f"The workbook {name} is damaged; save it again as .xlsx or CSV.") from error


def _workbook_table(path: Path, stack: ExitStack) -> Table | None:
    import openpyxl

    file = stack.enter_context(path.open("rb"))
    stack.enter_context(warnings.catch_warnings(action="ignore"))
    try:
        book = stack.enter_context(closing(openpyxl.load_workbook(file, read_only=True, data_only=True)))
    except Exception as error:
        raise CoursewareError(f"{path.name} is not an .xlsx workbook; save it as .xlsx or CSV.") from error
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    tables = []
    for sheet in sheets:
        note = f"Read from the sheet '{sheet.title}'." if len(sheets) > 1 else ""
        if table := _table(path.name, _sheet_rows(sheet, path.name), note=note):
            tables.append(table)

    def merit(table: Table) -> tuple[bool, bool]:
        return sum(map(_is_data, table.sample)) > 1, _heading_score(table.headings)[0] > 2

    return max(tables, key=merit, default=None)


@contextmanager
def open_table(path: Path) -> Iterator[Table]:
    """Open a table, whatever its encoding, separator and extension."""
    try:
        with ExitStack() as stack:
            with path.open("rb") as file:
                start = file.read(4)
            if start.startswith((b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF")):
                raise CoursewareError(f"{path.name} is neither CSV nor .xlsx; save it as one of those.")
            table = (_workbook_table if start == b"PK\x03\x04" else _text_table)(path, stack)
            if table is None:
                raise CoursewareError(f"{path.name} holds no table; it needs a column of dates and a column of counts.")
            yield table
    except OSError as error:
        raise CoursewareError(f"Cannot read {path} ({error.strerror}); check the file's path.") from error
    except csv.Error as error:
        raise CoursewareError(f"{path.name} is not valid CSV ({error}); save it again as CSV.") from error
