"""Reading the cells of an .xlsx file: each formula and the value saved with it, in one pass.

openpyxl would need two passes for that, and together they cost more than all the rest of a check.
"""

import gc
import io
import json
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

from defusedxml import ElementTree as safe_xml

from courseware.errors import CoursewareError
from courseware.sheets.addresses import Fault, Position, Value, column_number, position
from courseware.sheets.reading.container import xlsx_content
from courseware.sheets.reading.patterns import UNSUPPORTED, Pattern, parse
from courseware.sheets.reading.tables import Table
from courseware.sheets.stamp import HANDOUT_LABEL, Stamp, read_stamp

__all__: list[str] = []

MAX_CELLS = 500_000
_USUAL_BYTES = 2**20

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_RELATION_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_ERROR = re.compile(r"#(?:NAME\?|N/A|[A-Z/0]+!)|Err:\d+")
# Google Sheets saves a formula that Excel lacks as text inside this, and the rest of its array with a placeholder.
_GOOGLES_WRAPPER = re.compile(r'=IFERROR\(__xludf\.DUMMYFUNCTION\("(.*)"\),[^()]*\)', re.DOTALL)
_GOOGLES_PLACEHOLDER = '="COMPUTED_VALUE"'
_ROW, _FORMULA, _VALUE, _INLINE, _TEXT, _RUN = (_MAIN + tag for tag in ["row", "f", "v", "is", "t", "r"])


@dataclass
class SavedSheet:
    """``values`` holds the constants, and the value saved with each formula that has one.

    Every cell of an array has the formula of its first, which ``corners`` names; ``spills`` gives its last.
    """

    name: str
    values: dict[Position, Value] = field(default_factory=dict)
    formulas: dict[Position, Pattern] = field(default_factory=dict)
    corners: dict[Position, Position] = field(default_factory=dict)
    spills: dict[Position, Position] = field(default_factory=dict)

    @cached_property
    def labels(self) -> dict[str, list[Position]]:
        """Where each piece of text stands, top to bottom."""
        found: dict[str, list[Position]] = {}
        for cell, value in self.values.items():
            if type(value) is str:
                found.setdefault(value.strip(), []).append(cell)
        return found

    @cached_property
    def stamp(self) -> Stamp | None:
        return next(filter(None, map(read_stamp, self.labels)), None)

    @cached_property
    def columns(self) -> dict[int, list[int]]:
        """The rows that hold something, in order, in each column that does."""
        found: dict[int, list[int]] = {}
        for row, column in sorted(self.values.keys() | self.formulas.keys()):
            found.setdefault(column, []).append(row)
        return found

    def cells_in(self, rows: range, columns: range) -> Iterator[Position]:
        """The cells of a rectangle that hold something, however large it is."""
        for column in columns if len(columns) < len(self.columns) else [n for n in self.columns if n in columns]:
            used = self.columns.get(column, [])
            for row in used[bisect_left(used, rows.start) : bisect_left(used, rows.stop)]:
                yield row, column

    def extent(self, rows: range, columns: range) -> Position:
        """The last row and column of a rectangle that hold a number or a formula."""
        cells = [c for c in self.cells_in(rows, columns) if c in self.formulas or type(self.values[c]) is not str]
        cells.append((rows.start, columns.start))
        return max(cells)[0], max(column for _, column in cells)

    def holds(self, cell: Position) -> bool:
        return cell in self.values or cell in self.formulas


@dataclass
class SavedBook:
    """Names are keyed by their sheet, or None if global, and by their text in lower case."""

    sheets: dict[str, SavedSheet]
    names: dict[tuple[str | None, str], str]
    tables: dict[str, Table]
    has_macros: bool = False

    @property
    def stamp(self) -> Stamp | None:
        """The stamp that most sheets bear: a sheet copied in from another lesson is outvoted."""
        stamps = [sheet.stamp for sheet in self.sheets.values() if sheet.stamp]
        books = [stamp.book for stamp in stamps]
        return max(stamps, key=lambda stamp: books.count(stamp.book), default=None)

    @property
    def handout(self) -> dict[str, Any]:
        """What the generator stored; empty if that was lost or spoilt."""
        for sheet in self.sheets.values():
            if HANDOUT_LABEL in sheet.labels:
                try:
                    stored = json.loads("".join(str(v) for v in sheet.values.values() if v != HANDOUT_LABEL))
                except ValueError:
                    continue
                return stored if isinstance(stored, dict) else {}
        return {}


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Cells are many small objects with no cycles; scanning them makes the time grow faster than the rows."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@without_garbage_collection()
def read_workbook(path: Path) -> SavedBook:
    content = xlsx_content(path)
    try:
        return _read_book(zipfile.ZipFile(io.BytesIO(content)))
    except CoursewareError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ParseError, LookupError, ValueError, RuntimeError):
        raise CoursewareError("The workbook is damaged inside; open it, save it and try again.") from None


def _read_book(archive: zipfile.ZipFile) -> SavedBook:
    root, parts = _parsed(archive.read("xl/workbook.xml")), _relations(archive, "xl/workbook.xml")
    strings = [
        _text(item) for kind, part in parts.values() if kind == "sharedStrings" for item in _parsed(archive.read(part))
    ]
    book, room = SavedBook({}, {}, {}, "xl/vbaProject.bin" in archive.namelist()), MAX_CELLS
    listed = list(root.iter(_MAIN + "sheet"))
    for entry in listed:
        kind, part = parts.get(entry.get(_RELATION_ID, ""), ("", ""))
        if kind == "worksheet":
            reader = _SheetReader(SavedSheet(entry.attrib["name"]), strings)
            room = reader.read(archive.read(part), room)
            book.sheets[reader.sheet.name] = reader.sheet
            book.tables |= _tables(archive, part, reader.sheet.name)
    for name in root.iter(_MAIN + "definedName"):
        scope = name.get("localSheetId")
        book.names[scope and listed[int(scope)].get("name"), name.attrib["name"].lower()] = name.text or ""
    return book


def _relations(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to."""
    folder, name = posixpath.split(part)
    listing = f"{folder}/_rels/{name}.rels"
    if listing not in archive.namelist():
        return {}
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in _parsed(archive.read(listing))
    }


def _tables(archive: zipfile.ZipFile, sheet_part: str, sheet: str) -> dict[str, Table]:
    tables = {}
    for kind, part in _relations(archive, sheet_part).values():
        if kind == "table":
            table = _parsed(archive.read(part))
            whole, columns = _extent(table.attrib["ref"])
            rows = whole[int(table.get("headerRowCount", 1)) : len(whole) - int(table.get("totalsRowCount", 0))]
            names = [column.attrib["name"].lower() for column in table.iter(_MAIN + "tableColumn")]
            tables[table.attrib["displayName"].lower()] = Table(
                sheet, rows, whole, dict(zip(names, columns, strict=False))
            )
    return tables


def _extent(cells: str) -> tuple[range, range]:
    (top, left), (bottom, right) = (position(cells.split(":")[end]) for end in (0, -1))
    return range(top, bottom + 1), range(left, right + 1)


def _text(item: Element) -> str:
    return "".join(piece.text or "" for piece in [*item.findall(_TEXT), *item.findall(f"{_RUN}/{_TEXT}")])


def _parsed(xml: bytes) -> Element:
    """Entities can only be declared in a DTD, so without one the fast parser is as safe as the guarded one."""
    is_plain = b"<!DOCTYPE" not in xml and b"\0" not in xml[:200]
    return fromstring(xml) if is_plain else safe_xml.fromstring(xml, forbid_dtd=True)


class _SheetReader:
    def __init__(self, sheet: SavedSheet, strings: list[str]) -> None:
        self.sheet, self.strings = sheet, strings
        self.shared: dict[str | None, Pattern] = {}
        self.latest: dict[int, Pattern] = {}

    def read(self, xml: bytes, room: int) -> int:
        """Fill the sheet, and return how many more cells the workbook may hold."""
        _require_room(room - xml.count(b"</c>"))
        row = 0
        for element in _rows(xml):
            row = int(element.get("r") or row + 1)
            self._read_row(element, row)
            _require_room(room - max(len(self.sheet.values), len(self.sheet.formulas)))
        return room - max(len(self.sheet.values), len(self.sheet.formulas))

    def _read_row(self, cells: Element, row: int) -> None:
        column, values = 0, self.sheet.values
        for cell in cells:
            name = cell.get("r")
            column = column_number(name.rstrip("0123456789")) if name else column + 1
            for child in cell:
                tag = child.tag
                if tag == _FORMULA:
                    self._read_formula(child, row, column)
                elif tag == _VALUE and (text := child.text):
                    kind = cell.get("t", "n")
                    values[row, column] = float(text) if kind == "n" else self._value(kind, text)
                elif tag == _INLINE and (text := _text(child)):
                    values[row, column] = self._value("str", text)

    def _value(self, kind: str, text: str) -> Value:
        if kind == "b":
            return text in ("1", "true")
        text = self.strings[int(text)] if kind == "s" else text
        # Some programs save an error as text.
        return Fault(text) if kind == "e" or _ERROR.fullmatch(text) else text

    def _read_formula(self, element: Element, row: int, column: int) -> None:
        kind = element.get("t")
        if not element.text:
            if kind == "shared":
                self.sheet.formulas[row, column] = self.shared[element.get("si")]
            return
        text = "=" + element.text
        # Most formulas continue the one above or the one to the left, and need no parsing.
        pattern = self.latest.get(column)
        if pattern is None or pattern.text(row, column) != text:
            if wrapped := _GOOGLES_WRAPPER.fullmatch(text):
                return self._read_googles("=" + wrapped[1].replace('"&"', "").replace('""', '"'), row, column)
            pattern = self.latest.get(column - 1)
            if pattern is None or pattern.text(row, column) != text:
                pattern = parse(text, row, column)
        self.sheet.formulas[row, column] = self.latest[column] = pattern
        if kind == "shared":
            self.shared[element.get("si")] = pattern
        elif kind == "array":
            rows, columns = _extent(element.attrib["ref"])
            _require_room(MAX_CELLS - len(rows) * len(columns))
            for cell in product(rows, columns):
                self._extend((row, column), cell)

    def _read_googles(self, text: str, row: int, column: int) -> None:
        corners, corner = self.sheet.corners, (row, column)
        if text == _GOOGLES_PLACEHOLDER:
            corner = corners.get((row - 1, column)) or corners.get((row, column - 1)) or corner
        if corner == (row, column):
            self.sheet.formulas[corner] = UNSUPPORTED if text == _GOOGLES_PLACEHOLDER else parse(text, row, column)
        self._extend(corner, (row, column))

    def _extend(self, corner: Position, cell: Position) -> None:
        self.sheet.formulas[cell] = self.sheet.formulas[corner]
        self.sheet.corners[cell], self.sheet.spills[corner] = corner, cell


def _rows(xml: bytes) -> Iterator[Element]:
    """A sheet of a usual size is parsed whole, which is quicker; a larger one a row at a time, to bound the memory."""
    if len(xml) < _USUAL_BYTES:
        yield from _parsed(xml).iter(_ROW)
        return
    # A DTD comes before the first element: the guarded parser reads that far, and the fast one may then read the whole.
    next(safe_xml.iterparse(io.BytesIO(xml), events=["start"], forbid_dtd=True))
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == _ROW:
            yield element
            element.clear()


def _require_room(room: int) -> None:
    if room < 0:
        raise CoursewareError(f"The workbook is over the limit of {MAX_CELLS:,} cells; remove what was added.")
