"""The notation for rules: an Excel formula with symbols in place of addresses.

=================  ====================================================================
``k``              a parameter or a result
``x``              column x in this, the new, row
``x[old]``         one row up; ``x[-3]`` and ``x[+3]`` count from this row likewise
``x[0]``           step 0; ``x[last]`` is the column's last step
``x[-3:+3]``       a range, with ends of either kind: ``x[1:19]``, ``x[1:+0]``
``x[all]``         every step that the column fills
``p[+1,-1]``       in a block, a second index picks its columns in the same way
=================  ====================================================================
"""

import re

from courseware.errors import CoursewareError
from courseware.sheets.addresses import absolute, letters
from courseware.sheets.description import Column, Sheet
from courseware.sheets.placement import Entry, Placement

__all__: list[str] = []

_TERM = re.compile(r'"[^"]*"|(?<![\w.])(?P<symbol>[A-Za-z_][\w.]*)(?:(?P<call>\()|\[(?P<index>[^\]]*)\])?')
# Excel stores the functions that it gained after 2007 with a prefix, and LibreOffice needs it.
_PREFIXED = {"NORM.DIST", "NORM.INV", "NORM.S.DIST", "NORM.S.INV", "PERCENTILE.INC", "STDEV.P", "STDEV.S"}


def formula(rule: str, sheet: Sheet, place: Placement, at: Entry | None = None, *, names: bool = True) -> str:
    """A rule as the formula for one cell. Without ``names``, parameters become ``$`` references."""

    def translate(term: re.Match[str]) -> str:
        symbol = term["symbol"]
        if term["call"]:
            return f"_xlfn.{term[0]}" if symbol in _PREFIXED else term[0]
        if symbol in place.columns:
            return _reference(sheet.column(symbol), term["index"] or "+0", sheet, place, at)
        if symbol in place.cells:
            return symbol if names else absolute(*place.cells[symbol])
        if symbol in (None, "TRUE", "FALSE"):
            return term[0]
        raise CoursewareError(f"The rule '{rule}' uses '{symbol}', which the sheet {sheet.name} does not have.")

    return "=" + _TERM.sub(translate, rule).replace(" ", "")


def _reference(column: Column, index: str, sheet: Sheet, place: Placement, at: Entry | None) -> str:
    down, _, across = index.replace(" ", "").partition(",")
    rows = [
        ("$" if fixed else "") + str(_look_up(place.rows, step))
        for step, fixed in _ends(down, at.step if at else 0, sheet.span(column))
    ]
    # Filled across a block, a reference to an ordinary column must stay in that column.
    in_block = at is not None and any(at.column in c and len(c) > 1 for c in place.columns.values())
    columns = [
        ("$" if (fixed if column.width > 1 else in_block or "$" in rows[0]) else "")
        + letters(_look_up(place.columns[column.symbol], number))
        for number, fixed in _ends(across or "+0", at.across if at and column.width > 1 else 0, range(column.width))
    ]
    start, end = columns[0] + rows[0], columns[-1] + rows[-1]
    return start if len(rows) == len(columns) == 1 else f"{start}:{end}"


def _ends(index: str, here: int, span: range) -> list[tuple[int, bool]]:
    """The one or two ends of an index, each with whether it stays put when filled."""
    words = {"all": f"{span[0]}:{span[-1]}", "last": str(span[-1]), "old": "-1"}
    ends = ":".join(words.get(end, end) for end in index.split(":")).split(":")
    return [(here + int(end), False) if end[0] in "+-" else (int(end), True) for end in ends]


def _look_up(numbers: list[int], index: int) -> int:
    if not 0 <= index < len(numbers):
        raise CoursewareError("A rule reaches outside its table; check the column's start and stop.")
    return numbers[index]


def symbols_in(rule: str) -> set[str]:
    """
    >>> sorted(symbols_in("MAX(x[all]) / k"))
    ['k', 'x']
    """
    return {term["symbol"] for term in _TERM.finditer(rule) if term["symbol"] and not term["call"]}


def in_words(column: Column, sheet: Sheet) -> str:
    """A column's rule as students read it, such as ``x(new) = x(old) + v(new) × dt``."""
    columns = {each.symbol for each in sheet.table}

    def spell(term: re.Match[str]) -> str:
        if term["call"] or term["symbol"] not in columns:
            return term[0]
        return f"{term['symbol']}({term['index'] or 'new'})"

    right = column.shown or _TERM.sub(spell, column.rule).replace("*", "×").replace(" - ", " − ")
    return f"{column.symbol}(new) = {right}"
