"""Rewriting names, tables and whole columns as plain references, which is where the engines have their gaps."""

import re
from collections.abc import Mapping

from courseware.sheets.addresses import Position
from courseware.sheets.reading.cells import SavedBook
from courseware.sheets.reading.patterns import (
    LAST_COLUMN,
    LAST_ROW,
    UNSUPPORTED,
    Axis,
    Part,
    Pattern,
    Reference,
    parse,
    pattern_of,
    split_sheet,
)
from courseware.sheets.reading.tokens import Token

__all__: list[str] = []

BROKEN = Token("#REF!", "Error")
_HERE = Axis(0, False)
_DEEPEST_NAME, _MOST_PARTS = 12, 20_000
# Functions of single numbers, inside which a range still means its cell in this row.
_SCALAR = {"(", "ABS(", "EXP(", "LN(", "POWER(", "SQRT("}


class Resolver:
    """``known`` gives, for each sheet, the cells of names that the file may have lost."""

    def __init__(self, book: SavedBook, known: Mapping[str, Mapping[str, Position]]) -> None:
        self.book = book
        self.known = {sheet: {name.lower(): cell for name, cell in cells.items()} for sheet, cells in known.items()}
        self.sheets = {name.lower(): name for name in book.sheets}
        self.done: dict[tuple[Pattern, str, int], Pattern] = {}

    def resolve(self, pattern: Pattern, sheet: str, column: int) -> Pattern:
        """A pattern in which every reference is a `Reference` with a real sheet, or None for its own."""
        key = (pattern, sheet, column if "COLUMN" in pattern.functions else 0)
        if key not in self.done:
            parts = _intersected(self._expand(pattern, sheet, 0))
            self.done[key] = pattern_of(_with_column_number(parts, column))
        return self.done[key]

    def _expand(self, pattern: Pattern, sheet: str, depth: int) -> list[Part]:
        has_variables = bool(pattern.functions & {"LET", "LAMBDA"})
        parts: list[Part] = []
        for part in pattern.parts:
            if isinstance(part, Reference):
                parts += self._bounded(part, sheet)
            elif part.kind == "Range":
                parts += self._named(part.text, sheet, depth) or [part if has_variables else BROKEN]
            else:
                parts.append(part)
            if len(parts) > _MOST_PARTS:
                return list(UNSUPPORTED.parts)
        return parts

    def _bounded(self, reference: Reference, own: str) -> list[Part]:
        sheet = self.sheets.get((reference.sheet or own).lower())
        if sheet is None:
            return list(UNSUPPORTED.parts) if "[" in (reference.sheet or "") else [BROKEN]
        rows, columns = self.book.sheets[sheet].size
        bottom = Axis(rows, True) if reference.bottom == (LAST_ROW, True) else reference.bottom
        right = Axis(columns, True) if reference.right == (LAST_COLUMN, True) else reference.right
        return [reference._replace(sheet=None if sheet == own else sheet, bottom=bottom, right=right)]

    def _named(self, text: str, own: str, depth: int) -> list[Part] | None:
        sheet, name = split_sheet(text)
        if "[" in text or ":" in name or depth > _DEEPEST_NAME:
            return self._tabled(text, own) or list(UNSUPPORTED.parts)
        scope, name = self.sheets.get((sheet or own).lower()), name.lower()
        local, shared = self.book.names.get((scope, name)), self.book.names.get((None, name))
        parts = None
        if local or shared:
            # Relative references in a name are stored as seen from A1.
            parts = self._expand(parse(f"={local or shared}", 1, 1), own, depth + 1)
        # A program that drops a sheet's own names would leave it reading another sheet's inputs.
        is_lost = not parts or (not local and not self._has_local_names(scope) and self._is_elsewhere(parts))
        if is_lost and (cell := self.known.get(scope or "", {}).get(name)):
            row, column = Axis(cell[0], True), Axis(cell[1], True)
            return self._bounded(Reference(scope, row, column, row, column), own)
        return parts if not parts or len(parts) == 1 else [Token("(", "Open"), *parts, Token(")", "Close")]

    def _has_local_names(self, sheet: str | None) -> bool:
        return any((sheet, name) in self.book.names for name in self.known.get(sheet or "", {}))

    def _is_elsewhere(self, parts: list[Part]) -> bool:
        return isinstance(parts[0], Reference) and parts[0].sheet in self.known

    def _tabled(self, text: str, own: str) -> list[Part] | None:
        name, _, rest = text.lower().partition("[")
        table = self.book.tables.get(name)
        items = [item for item in re.split(r"[\[\]@]", rest) if item.strip(" ,:")]
        columns = [item for item in items if item not in ("#this row", "#data")]
        if table is None or not columns or not table.rows or not set(columns) <= table.columns.keys():
            return None
        is_this_row = "@" in rest or "#this row" in items
        top, bottom = (_HERE if is_this_row else Axis(table.rows[end], True) for end in (0, -1))
        left, right = (Axis(table.columns[columns[end]], True) for end in (0, -1))
        return self._bounded(Reference(table.sheet, top, left, bottom, right), own)


def _intersected(parts: list[Part]) -> list[Part]:
    """Where one number is wanted, a column of cells means the one in the formula's row."""
    opened: list[str] = []
    result = []
    for part in parts:
        if isinstance(part, Token) and part.kind == "Open":
            opened.append(part.text.upper())
        elif isinstance(part, Token) and part.kind == "Close":
            opened.pop()
        elif isinstance(part, Reference) and set(opened) <= _SCALAR:
            is_column = part.left == part.right and part.top != part.bottom and part.top.fixed and part.bottom.fixed
            part = part._replace(top=_HERE, bottom=_HERE) if is_column else part
        result.append(part)
    return result


def _with_column_number(parts: list[Part], column: int) -> list[Part]:
    """Spell out COLUMN(), so that a formula gives the same anywhere in its row."""
    result: list[Part] = []
    for part in parts:
        if part == (")", "Close") and result and result[-1] in [("COLUMN(", "Open"), ("column(", "Open")]:
            result[-1] = Token(str(column), "Column")
        else:
            result.append(part)
    return result
