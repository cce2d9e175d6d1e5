"""The table in a text file or a workbook: where it begins, and its cells as trimmed text."""

import codecs
import csv
import re
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import time
from functools import partial
from itertools import accumulate, chain, islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from courseware.data.cells import BLANKS, is_number, tidy
from courseware.data.headings import LEVELS, key, role_of, says
from courseware.data.reading.calendars import is_date, is_week, row_number
from courseware.errors import CoursewareError

__all__: list[str] = []

Rows = Callable[[], Iterator[list[str]]]

_TOP, _SAMPLE = 60, 1000
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "mac_roman", "cp850"]
# What other scripts look like when read as Windows-1252.
_GARBLED = re.compile(r"[^\0-~]{3}|ƒ|\w[^\0-~\w\s‘’–—]\w")
_FRACTION = re.compile(r"-?\d+[.,](?!\d{3}$)\d*[1-9]\d*(e-?\d+)?")  # 1,234 may be whole.


def quoted(names: Collection[str], most: int = 8) -> str:
    return ", ".join(f"'{name[:70]}'" for name in islice(names, most)) + ", ..." * (len(names) > most)


@dataclass(frozen=True)
class Table:
    """A table whose headings are in row ``first`` of ``rows``, which reads the file afresh."""

    name: str
    title: str
    headings: list[str]
    sample: pd.DataFrame
    rows: Rows
    first: int
    separator: str
    note: str

    def position(self, keys: str) -> int | None:
        """The column of the first of these space-separated keys that the table has."""
        present = [key(heading) for heading in self.headings]
        return next((present.index(name) for name in keys.split() if name in present), None)

    def named(self, heading: str, flag: str) -> int:
        found = self.headings.index(heading) if heading in self.headings else self.position(key(heading))
        if found is None:
            listed = self.listed(range(len(self.headings)), 20)
            raise CoursewareError(f"{self.name} has no column '{heading}'; give {flag} one of {listed}.")
        if self.headings.count(self.headings[found]) > 1:
            raise CoursewareError(f"{self.name} has several columns headed '{heading}'; give each its own heading.")
        return found

    def having(self, *roles: str | None) -> list[int]:
        return [n for n, heading in enumerate(self.headings) if role_of(heading) in roles]

    def values(self, column: int) -> list[str]:
        """What a column's first rows hold, without blanks."""
        return [cell for cell in self.sample[column].tolist() if cell.lower() not in BLANKS]

    def mostly(self, column: int, test: Callable[[str], Any]) -> bool:
        cells = self.values(column)[:40]
        return bool(cells) and 2 * sum(bool(test(cell)) for cell in cells) >= len(cells)

    def has_fractions(self, column: int) -> bool:
        cells = self.values(column)
        return 5 * sum(bool(_FRACTION.fullmatch(cell)) for cell in cells) > len(cells)

    def choice(self, column: int, values: Collection[str]) -> str:
        """Advice that favours no value, since the first may be the negative tests."""
        rule = f'--where "{self.headings[column]}=VALUE"'
        return f"choose with {rule}, where VALUE is one of {quoted(values)} (repeat --where for a sum)"

    def listed(self, columns: Sequence[int], most: int = 8) -> str:
        return quoted([self.headings[n] for n in columns], most)

    def read(self, columns: Iterable[int]) -> pd.DataFrame:
        """Those columns, by the row numbers that a spreadsheet shows. `read_csv` would pass over surplus cells."""
        wanted, width = sorted(set(columns)), len(self.headings)
        spellings: dict[str, str] = {}

        def cells() -> Iterator[str]:
            for number, row in islice(enumerate(self.rows(), 1), self.first, None):
                if self.separator and any(is_number(tidy(cell)) for cell in row[width:]):
                    raise CoursewareError(
                        f"Row {number} of {self.name} has more cells than there are headings; "
                        f"put quotes around any value that holds a '{self.separator}'."
                    )
                if len(spellings) > 50_000:
                    spellings.clear()
                for cell in (row[n] if n < len(row) else "" for n in wanted):
                    yield spellings.get(cell) or spellings.setdefault(cell, tidy(cell))

        grid = np.fromiter(cells(), object).reshape(-1, len(wanted))
        return pd.DataFrame(grid, pd.RangeIndex(len(grid)) + self.first + 1, wanted, object, copy=False)


def _is_time(cell: str) -> bool:
    return is_date(cell) or is_week(cell)


def _is_figure(cell: str) -> bool:
    return is_number(cell) or _is_time(cell) or (" " in cell and row_number(cell) is not None)


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"1[5-9]\d\d|20\d\d", cell))


def _merit(cells: Sequence[str]) -> tuple[int, int]:
    """How much a row looks like headings: by the roles that it names, then by its width."""
    filled = [cell for cell in cells if cell]
    figures = [cell for cell in filled if _is_figure(cell)]
    roles = {role_of(cell) or says("date", cell) for cell in filled if cell not in figures} - {False}
    across = (
        len(figures) > 2 and all(map(_is_time, figures)) and (roles & {*LEVELS} or not any(map(is_number, figures)))
    )
    numbered = filled and role_of(filled[0]) in ("day", "week") and not any(map(_is_time, figures))
    numbered = numbered and (len(figures) > 1 or any(map(_is_year, figures)))
    if not filled or (figures and not across and not numbered):
        return 0, 0
    return 1 + (len(filled) > 1) * (1 + len(roles) + bool(across)), len(filled)


def _two_rows(top: list[list[str]], first: int) -> tuple[list[list[str]], list[str], int]:
    """The titles, the headings and their last row. Headings may take two rows, the upper with merged cells."""
    named = [cell for cell in top[first - 1] if cell]
    start = first - 1 - (first > 1 and len(set(named)) < len(named) and sum(map(bool, top[first - 2])) > 1)
    pairs = list(zip_longest(*[*top[start : start + 2], []][:2], fillvalue=""))
    if any(_is_figure(lower) for _, lower in pairs) or all(upper for upper, lower in pairs if lower):
        return top[: first - 1], top[first - 1], first
    spread: Iterable[str] = accumulate((upper for upper, _ in pairs), lambda left, upper: upper or left)
    return top[:start], [f"{upper} {lower}".strip() for upper, (_, lower) in zip(spread, pairs, strict=True)], start + 2


def _runs_across(row: Sequence[str]) -> bool:
    numbers = len(row) > 3 and all(map(is_number, row[1:])) and not all(map(_is_year, row[1:]))
    return numbers and role_of(row[0]) in ("day", "week")


def _lacks_first_heading(top: list[list[str]]) -> bool:
    """R's write.table gives no heading to the rows' names."""
    names = {row[0] for row in top[1:] if len(row) == len(top[0]) + 1 and row[-1] and _is_figure(row[0])}
    return len(names) == sum(map(any, top[1:])) > 1


def _table(name: str, rows: Rows, separator: str = "", note: str = "") -> Table | None:
    """The table that begins near the top of ``rows``, below any titles."""
    top = [[tidy(cell) for cell in row] for row in islice(rows(), _TOP)]
    data = list(islice((n for n, row in enumerate(top) if sum(map(_is_figure, row[:30])) > 1), 3))
    above = top[: data[-1] + 1 if data else None]
    headings = max(reversed(above), key=_merit, default=[])
    if separator.isspace() and _lacks_first_heading(top):
        first, title, headings = 1, top[:0], ["row", *top[0]]
    elif _merit(headings)[0] > bool(data):
        first = top.index(headings) + 1
        turned = list(zip_longest(*filter(any, top[first - 1 :]), fillvalue=""))
        if _runs_across(headings) and not _runs_across(turned[0]):
            return _table(name, partial(_sheet_rows, turned), note=note)
        title, headings, first = _two_rows(top, first)
    elif data:
        first, title = data[0], top[: data[0]]
        headings = [f"column {n + 1}" for n in range(len(top[first]))]
    else:
        return None
    width = len(headings)
    sample = [
        [*map(tidy, row), *[""] * width][:width]
        for row in islice(rows(), first, first + 50 + _SAMPLE * 30 // max(width, 30))
    ]
    frame = pd.DataFrame([row for row in sample if any(row)], columns=range(width), dtype=object)
    return Table(name, ", ".join(filter(None, chain(*title))), headings, frame, rows, first, separator, note)


def _years_stacked(table: Table) -> Table:
    """A row for each week and a column for each year, as one run of weeks."""
    years = [n for n, heading in enumerate(table.headings) if _is_year(heading)]
    if not years or table.having("week") != [0] or table.having(*LEVELS):
        return table
    weeks = [week for cell in table.values(0) if (week := row_number(cell))]
    if weeks != sorted(set(weeks)):  # A season's column spans two years.
        return table
    cells = table.read([0, *years])
    rows = [[table.headings[n], week, count] for n in years for week, count in zip(cells[0], cells[n], strict=True)]
    rows = [row for row in rows if row[2].lower() not in BLANKS and row[1:] != ["53", "0"]]
    headings, note = ["year", table.headings[0], "count"], 'The years are read in turn; --where "year=YEAR" keeps one.'
    frame, stacked = pd.DataFrame(rows, columns=range(3), dtype=object), partial(_sheet_rows, [headings, *rows])
    name = f"{table.name} (with its years stacked)"
    return Table(name, table.title, headings, frame, stacked, 1, table.separator, f"{table.note} {note}".strip())


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(2**16)
        for name in ("utf-32", "utf-16"):
            if start.startswith(("\ufeff".encode(f"{name}-le"), "\ufeff".encode(f"{name}-be"))):
                return name
        if b"\0" in start[:2]:
            return "utf-16-le" if start[0] else "utf-16-be"
        file.seek(0)
        if all(line.isascii() or line.decode(errors="ignore").encode() == line for line in file):
            return "utf-8-sig"
        file.seek(0)
        telling = b"".join(islice((line for line in file if not line.isascii()), 200))
    from charset_normalizer import from_bytes

    # A few accents are too little for statistics, so words that we know come first, and then the usual code page.
    usual = [] if _GARBLED.search(telling.decode("cp1252", "replace")) else ["cp1252"]
    guesses = [*usual, *(match.encoding for match in from_bytes(telling, cp_isolation=_CODE_PAGES)), *_CODE_PAGES]

    def known(encoding: str) -> int:
        cells = re.split(r'[,;\t|\r\n"]', codecs.decode(telling[:2000], encoding, "replace"))
        return sum(role_of(cell) not in (None, "index") or is_date(cell) for cell in cells if not cell.isascii())

    return max([*guesses, "utf-8"], key=known)


def _text_rows(path: Path, encoding: str, separator: str) -> Iterator[list[str]]:
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        lines = (re.sub(r"[ \t]+", " ", line).strip() for line in file) if separator == " " else file
        try:
            # An unclosed quote swallows all that follows it, the end mark included.
            for row in csv.reader(chain(lines, ["\x1a"]), delimiter=separator, skipinitialspace=separator != " "):
                if row and row[-1].endswith("\x1a") and row != ["\x1a"]:
                    row[-1] = row[-1].rstrip("\x1a")
                    if "\n" in row[-1] or "\r" in row[-1]:
                        raise csv.Error("a quote is never closed")
                if row != ["\x1a"]:
                    yield row
        except csv.Error as error:
            raise CoursewareError(f"{path.name} is not valid CSV ({error}); save it again as CSV.") from error


def _text_table(path: Path) -> Table | None:
    encoding = _encoding(path)
    with path.open(encoding=encoding, errors="replace") as file:
        lines = [line[:1000] for line in islice(file, _TOP)]

    def merit(separator: str) -> int:
        """`csv.Sniffer` is misled by titles and decimal commas. Dates weigh most, as 1,234 splits into numbers."""
        cells = [tidy(cell) for row in csv.reader(lines, delimiter=separator) for cell in row[:12] if len(row) > 1]
        return sum(3 if _is_time(cell) or (cell and role_of(cell)) else is_number(cell) for cell in cells)

    separator = max(",;\t|", key=merit)
    dates = sum(is_date(line) and not is_number(line) for line in map(str.strip, lines))
    widths = {len(line.split()) for line in lines[1:]} - {0}
    aligned = separator == "\t" and len(widths) == 1 and "\t" not in lines[0] and len(lines[0].split()) in widths
    if aligned or (not merit(separator) and not dates):
        separator = " "
    elif dates > len(lines) / 2:
        separator = "\t"  # One column, whose dates may hold commas.
    note = (
        "" if encoding.startswith("utf") else f"The text is taken as {encoding}; if it looks wrong, save it as UTF-8."
    )
    return _table(path.name, partial(_text_rows, path, encoding, separator), separator, note)


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        # The exponent shows that the point in 1.234 marks no thousands.
        return str(int(value)) if value.is_integer() else f"{value}" + ("" if "e" in f"{value}" else "e0")
    return "" if value is None else str(value)


def _sheet_rows(cells: Sequence[Sequence[Any]]) -> Iterator[list[str]]:
    return (list(map(_cell_text, row)) for row in cells)


def _with_early_dates(path: Path, sheet: str, cells: Sequence[Sequence[Any]]) -> Sequence[Sequence[Any]]:
    """LibreOffice saves a date before 1900 as a negative number, which calamine takes for midnight."""
    if not any(time() in row for row in cells) or not zipfile.is_zipfile(path):
        return cells
    from openpyxl import load_workbook

    with path.open("rb") as file:
        is_xlsx = "xl/workbook.xml" in zipfile.ZipFile(file).namelist()
        return list(load_workbook(file, data_only=True)[sheet].values) if is_xlsx else cells


def _workbook_table(path: Path, sheet: str | None) -> Table | None:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            names = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
            if sheet and key(sheet) not in map(key, names):
                raise CoursewareError(f"{path.name} has no sheet '{sheet}'; give --sheet one of {', '.join(names)}.")
            chosen = [name for name in names if not sheet or key(name) == key(sheet)]
            sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in chosen}
    except CalamineError as error:
        raise CoursewareError(
            f"{path.name} is not an .xlsx workbook, nor .xls or .ods, or is damaged or locked; save it again."
        ) from error
    tables = []
    for name, cells in sheets.items():
        note = f"Read from the sheet '{name}'{'' if sheet else '; --sheet chooses another'}." * (len(names) > 1)
        if table := _table(path.name, partial(_sheet_rows, _with_early_dates(path, name, cells)), note=note):
            tables.append(replace(table, title=f"{table.title}, {name}"))

    def merit(table: Table) -> tuple[bool, bool]:
        return any(table.mostly(n, _is_figure) for n in table.sample), _merit(table.headings)[0] > 3

    return max(tables, key=merit, default=None)


def open_table(path: Path, sheet: str | None = None, stack_years: bool = True) -> Table:
    """Find the table in a file, whatever its encoding, separator and extension."""
    try:
        with path.open("rb") as file:
            start = file.read(4)
        if start.startswith((b"\x1f\x8b", b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
            raise CoursewareError(f"{path.name} is neither CSV nor a workbook; save it as one of those.")
        table = _workbook_table(path, sheet) if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0") else _text_table(path)
    except OSError as error:
        raise CoursewareError(f"Cannot read {path} ({error.strerror}); check the file's path.") from error
    if table is None:
        raise CoursewareError(f"{path.name} holds no table; it needs a column of dates and a column of counts.")
    return _years_stacked(table) if stack_years else table
