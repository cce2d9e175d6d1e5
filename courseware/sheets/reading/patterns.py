"""A formula apart from the cell that holds it, so that all the cells of a fill share one pattern."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

from courseware.sheets.addresses import Position, column_number, letters, quoted
from courseware.sheets.reading.functions import plain_name
from courseware.sheets.reading.tokens import Token, tokens

__all__: list[str] = []

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384

_SHEET = re.compile(r"(?:'((?:[^']|'')+)'|([^'!:\[\]]+))!(.+)")
_END = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([1-9]\d{0,6}))?")


class Axis(NamedTuple):
    """A row or a column: its number if ``fixed`` by a $, otherwise its distance from the formula."""

    number: int
    fixed: bool

    def at(self, origin: int) -> int:
        return self.number if self.fixed else origin + self.number

    def pinned(self, origin: int) -> "Axis":
        return Axis(self.at(origin), True)

    def freed(self, origin: int) -> "Axis":
        return Axis(self.at(origin) - origin, False)


class Reference(NamedTuple):
    """A cell or a rectangle, on the formula's own sheet unless ``sheet`` is set."""

    sheet: str | None
    top: Axis
    left: Axis
    bottom: Axis
    right: Axis

    @property
    def is_cell(self) -> bool:
        return (self.top, self.left) == (self.bottom, self.right)

    def area(self, row: int, column: int) -> tuple[range, range]:
        """The rows and the columns that it covers, seen from a formula in that cell."""
        top, bottom = sorted((self.top.at(row), self.bottom.at(row)))
        left, right = sorted((self.left.at(column), self.right.at(column)))
        return range(top, bottom + 1), range(left, right + 1)

    def swept(self, first_row: int, last_row: int, column: int) -> tuple[range, range]:
        """All that it covers as its formula is filled down these rows."""
        (top, across), (bottom, _) = self.area(first_row, column), self.area(last_row, column)
        return range(top.start, bottom.stop), across

    def pinned(self, row: int, column: int) -> "Reference":
        """The same cells with every $ in place."""
        top, bottom = self.top.pinned(row), self.bottom.pinned(row)
        return Reference(self.sheet, top, self.left.pinned(column), bottom, self.right.pinned(column))


def fixed(first: Position, last: Position | None = None, sheet: str | None = None) -> Reference:
    """A cell or a rectangle with every $ in place."""
    return Reference(sheet, *(Axis(number, True) for number in (*first, *(last or first))))


Part = Token | Reference


class Pattern:
    """The parts of a formula. Make one with `pattern_of` or `parse`, so that equal patterns are identical."""

    def __init__(self, parts: tuple[Part, ...]) -> None:
        self.parts = parts
        self.references = [part for part in parts if isinstance(part, Reference)]
        opened = self.tokens("Open").values()
        self.functions = {plain_name(token.text) for token in opened} - {""}
        self._templates: dict[int, tuple[str, list[int]]] = {}

    def text(self, row: int, column: int) -> str:
        """The formula as it reads in that cell.

        >>> parse("=A1*$B$1+SUM(C$1:C1)", 2, 1).text(5, 2)
        '=B4*$B$1+SUM(D$1:D4)'
        """
        if column not in self._templates:
            self._templates[column] = self._template(column)
        template, offsets = self._templates[column]
        return template % tuple([row + offset for offset in offsets])

    @cached_property
    def skeleton(self) -> str:
        """The formula with ``_0``, ``_1`` and so on for its references."""
        places = count()
        return "=" + "".join(part.text if isinstance(part, Token) else f"_{next(places)}" for part in self.parts)

    def tokens(self, *kinds: str) -> dict[int, Token]:
        """The tokens of these kinds, by their places among the parts."""
        return {n: part for n, part in enumerate(self.parts) if isinstance(part, Token) and part.kind in kinds}

    def fits(self, row: int, column: int) -> bool:
        """Whether every reference stays on the sheet when the formula stands in that cell."""
        return all(min(axis.start for axis in each.area(row, column)) >= 1 for each in self.references)

    def _template(self, column: int) -> tuple[str, list[int]]:
        pieces, offsets = ["="], []
        for part in self.parts:
            if isinstance(part, Token):
                pieces.append(part.text.replace("%", "%%"))
                continue
            corners = [(part.top, part.left), (part.bottom, part.right)][: 1 if part.is_cell else 2]
            offsets += [down.number for down, _ in corners if not down.fixed]
            cells = [
                "$" * across.fixed + letters(max(across.at(column), 1)) + (f"${down.number}" if down.fixed else "%d")
                for down, across in corners
            ]
            sheet = quoted(part.sheet).replace("%", "%%") + "!" if part.sheet else ""
            pieces.append(sheet + ":".join(cells))
        return "".join(pieces), offsets


@lru_cache(maxsize=20_000)
def _interned(parts: tuple[Part, ...]) -> Pattern:
    return Pattern(parts)


def pattern_of(parts: Iterable[Part]) -> Pattern:
    return _interned(tuple(parts))


# Stands for what no engine may or can be given.
UNSUPPORTED = pattern_of((Token("UNSUPPORTED(", "Open"), Token(")", "Close")))


@lru_cache(maxsize=20_000)
def parse(formula: str, row: int, column: int) -> Pattern:
    """The pattern of a formula that stands in that cell. Names and tables stay tokens of kind Range."""
    pieces = tokens(formula)
    if pieces is None:
        return pattern_of([Token(formula[1:], "Unparsed")])
    return pattern_of((piece.kind == "Range" and _reference(piece.text, row, column)) or piece for piece in pieces)


def split_sheet(text: str) -> tuple[str | None, str]:
    """
    >>> split_sheet("'Ann''s sheet'!A1"), split_sheet("k_i")
    (("Ann's sheet", 'A1'), (None, 'k_i'))
    """
    found = _SHEET.fullmatch(text)
    return (found[2] or found[1].replace("''", "'"), found[3]) if found else (None, text)


def _reference(text: str, row: int, column: int) -> Reference | None:
    sheet, cells = split_sheet(text)
    ends = [end for each in cells.split(":") if (end := _END.fullmatch(each)) and any(end.groups())]
    if len(ends) != cells.count(":") + 1 or len(ends) > 2:
        return None
    if len(ends) == 1 and not (ends[0][2] and ends[0][4]):
        return None
    if any(column_number(end[2] or "A") > LAST_COLUMN or int(end[4] or 1) > LAST_ROW for end in ends):
        return None
    top, left = _corner(ends[0], row, column, 1, 1)
    return Reference(sheet, top, left, *_corner(ends[-1], row, column, LAST_ROW, LAST_COLUMN))


def _corner(end: re.Match[str], row: int, column: int, edge_row: int, edge_column: int) -> tuple[Axis, Axis]:
    down = Axis(int(end[4] or edge_row), True)
    across = Axis(column_number(end[2]) if end[2] else edge_column, True)
    return (
        down.freed(row) if end[4] and not end[3] else down,
        across.freed(column) if end[2] and not end[1] else across,
    )
