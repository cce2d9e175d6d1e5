"""An export's cells, however it was saved, to be written back with nothing else changed."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

__all__: list[str] = []

GUESSED_ENCODING = "cp1252"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_PREAMBLE = re.compile(r'\ufeff*(?:"?sep=."?[,;\t]*(?:\r\n?|\n))?', re.IGNORECASE)


@dataclass
class TextTable:
    rows: list[list[str]]
    encoding: str
    preamble: str
    dialect: dict[str, Any]

    def put(self, row: int, column: int, value: float | str) -> None:
        text = value if isinstance(value, str) else f"{value:g}".replace(".", self._decimal_sign())
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = text

    def insert_column(self, column: int, top: int) -> None:
        for row in self.rows[top:]:
            if any(row):
                row.insert(column, "")

    def content(self) -> bytes:
        text = io.StringIO()
        csv.writer(text, **self.dialect).writerows(self.rows)
        return (self.preamble + text.getvalue()).encode(self.encoding, "surrogateescape")

    def _decimal_sign(self) -> str:
        signs = (found[1] for row in self.rows for cell in row if (found := re.fullmatch(r"\d+([.,])\d\d", cell)))
        return next(signs, "," if self.dialect["delimiter"] == ";" else ".")


@dataclass
class SheetTable:
    rows: list[list[str]]
    sheet: Any

    def put(self, row: int, column: int, value: float | str) -> None:
        self.sheet.cell(row + 1, column + 1).value = value

    def insert_column(self, column: int, top: int) -> None:
        self.sheet.insert_cols(column + 1)

    def content(self) -> bytes:
        buffer = io.BytesIO()
        self.sheet.parent.save(buffer)
        return buffer.getvalue()


Table = TextTable | SheetTable


def tables_in(content: bytes) -> Iterator[Table]:
    """Each way to read a file: its sheets, or its text under each separator."""
    return _sheets(content) if content.startswith(b"PK\3\4") else _texts(content)


def _texts(content: bytes) -> Iterator[Table]:
    encoding = _encoding(content)
    with suppress(UnicodeError):
        text = content.decode(encoding, "surrogateescape")
        preamble = "".join(_PREAMBLE.findall(text)[:1])
        text = text.removeprefix(preamble)
        quoting = csv.QUOTE_ALL if re.match(r'"[^"]*"[,;\t]"', text) else csv.QUOTE_MINIMAL
        # The writer quotes only those line breaks in a cell that its own line ending has.
        ending = "\r\n" if "\r" in text else "\n"
        for delimiter in ",;\t|":
            with suppress(csv.Error):
                rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
                dialect = {"delimiter": delimiter, "quoting": quoting, "lineterminator": ending}
                yield TextTable(rows, encoding, preamble, dialect)


def _encoding(content: bytes) -> str:
    if marked := [encoding for mark, encoding in _MARKS.items() if content.startswith(mark)]:
        return marked[0]
    if b"\0" in content[:2]:
        return "utf-16-le" if content[0] else "utf-16-be"
    letters = [each for each in content.decode("utf-8", "replace") if not each.isascii()]
    # A stray byte does not make UTF-8 anything else. Either way, every byte is written back as it was.
    return GUESSED_ENCODING if 4 * letters.count("\ufffd") > len(letters) else "utf-8"


def _sheets(content: bytes) -> Iterator[Table]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(content))
    except Exception:  # openpyxl has no one error for a file that it cannot read
        return
    for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
        rows = sheet.iter_rows(min_row=1, min_col=1, values_only=True)
        yield SheetTable([["" if value is None else str(value) for value in row] for row in rows], sheet)
