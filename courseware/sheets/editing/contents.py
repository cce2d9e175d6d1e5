"""What a cell holds, as one value: a number, a truth value, "=formula", "{=array formula}", "'text", or None."""

import re
from collections.abc import Iterator
from typing import Any

from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.formulas import FORMULAE

from courseware.sheets.addresses import Position

__all__: list[str] = []

Content = float | str | bool | None

_QUOTED = r""""[^"]*"|'[^']*'"""
_CALL = re.compile(rf"{_QUOTED}|(?<![\w.])(?P<name>[A-Za-z][\w.]*)\(")
_PREFIX = re.compile(rf"({_QUOTED})|_xl(?:fn|ws|pm)\.", re.IGNORECASE)
# The second set is what openpyxl's list of the functions of Excel 2007 leaves out.
UNPREFIXED = FORMULAE | {"DATEDIF", "STDEV", "STDEVA", "AVERAGEIF", "AVERAGEIFS", "COUNTIFS", "SUMIFS", "IFERROR"}


def as_stored(formula: str) -> str:
    """Files mark the functions that Excel gained after 2007, and leave out the equals sign.

    >>> as_stored('=norm.dist(A1, 0, 1, TRUE) + LEN("NORM.DIST(")')
    '_xlfn.norm.dist(A1, 0, 1, TRUE) + LEN("NORM.DIST(")'
    """

    def marked(call: re.Match[str]) -> str:
        return f"_xlfn.{call[0]}" if call["name"] and call["name"].upper() not in UNPREFIXED else call[0]

    return _CALL.sub(marked, formula[1:])


def as_typed(stored: str) -> str:
    return _PREFIX.sub(r"\1", stored) if "_xl" in stored else stored


def array_elements(formula: str, area: str) -> Iterator[tuple[Position, str]]:
    """An array formula as one formula for each of its cells, so that each can be edited alone."""
    left, top, right, bottom = range_boundaries(area)
    for row in range(top, bottom + 1):
        for column in range(left, right + 1):
            element = f"=INDEX({formula[1:]},{row - top + 1},{column - left + 1})"
            yield (row, column), "{" + (formula if (top, left) == (bottom, right) else element) + "}"


def contents_of(page: Any) -> dict[Position, Content]:
    """Every cell in use of an openpyxl worksheet."""
    contents: dict[Position, Content] = {}
    arrays: dict[Position, Content] = {}
    for at, cell in page._cells.items():
        if hasattr(cell.value, "ref"):
            # A what-if table has no formula to compute, and its saved numbers would go stale.
            arrays.update(array_elements(as_typed(getattr(cell.value, "text", "=NA()")), cell.value.ref))
        elif cell.value not in (None, ""):
            contents[at] = _content(cell.value, cell.data_type)
    return contents | arrays


def _content(value: Any, kind: str) -> Content:
    if isinstance(value, str):
        return as_typed(value) if kind == "f" else f"={value}" if kind == "e" else f"'{value}"
    return to_excel(value) if kind == "d" else value
