"""A student's workbook, seen through its description: the parts to be marked and the cells around them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from courseware.checking.locate.homes import Located
from courseware.sheets.addresses import Address, Position, Value
from courseware.sheets.description import Column, Result
from courseware.sheets.placement import Entry
from courseware.sheets.reading.cells import SavedBook
from courseware.sheets.reading.patterns import LAST_COLUMN, LAST_ROW, Pattern, parse
from courseware.sheets.reading.references import Resolver
from courseware.sheets.rules import formula

__all__: list[str] = []

# These reach cells that their text does not mention.
ROAMING = {"INDIRECT", "OFFSET"}


@dataclass(frozen=True, eq=False)
class Item:
    """A column, block or result cell that has a rule, with the student's pattern in each of its cells."""

    home: Located
    part: Column | Result
    entries: list[Entry]
    addresses: list[Address]
    patterns: list[Pattern | None]

    def expected(self, solved: Mapping[str, Any]) -> NDArray[np.float64]:
        solution = np.asarray(solved[self.part.symbol], dtype=float)
        if isinstance(self.part, Result):
            return solution.reshape(1)
        steps = slice(self.entries[0].step, self.entries[-1].step + 1)
        return solution.reshape(-1, self.part.width)[steps].T.ravel()

    def key(self, index: int) -> Pattern:
        """The description's own formula for one of the cells."""
        entry = self.entries[index]
        text = formula(entry.rule, self.home.sheet, self.home.place, entry, names=False)
        return parse(text, entry.row, entry.column)

    def is_given(self, index: int) -> bool:
        return not self.part.points or self.entries[index].is_first


class Work:
    """``described`` maps each cell that the description knows to its symbol; any other cell is a helper."""

    def __init__(self, saved: SavedBook, homes: list[Located]) -> None:
        self.saved, self.homes = saved, homes
        self._resolver = Resolver(saved, {home.saved.name: home.place.cells for home in homes})
        self.items = [self._item(home, part) for home in homes for part in _ruled_parts(home)]
        self.parameters = {
            (home.saved.name, *home.place.cells[symbol]): symbol for home in homes for symbol in home.sheet.values
        }
        self.data = {
            (home.saved.name, entry.row, entry.column): (column, entry)
            for home in homes
            for column in home.sheet.table
            if column.data is not None
            for entry in home.place.entries(home.sheet, column)
        }
        self.described = self.parameters | {address: column.symbol for address, (column, _) in self.data.items()}
        for item in self.items:
            self.described |= dict.fromkeys(item.addresses, item.part.symbol)
        self._undescribed = {
            name: {cell for cell in sheet.values.keys() | sheet.formulas.keys() if (name, *cell) not in self.described}
            for name, sheet in saved.sheets.items()
        }
        self.extra_rows = set(self._extra_rows())

    def value(self, address: Address) -> Value:
        """The constant in a cell, or the value saved with its formula."""
        return self.saved.sheets[address[0]].values.get(address[1:])

    def pattern(self, address: Address) -> Pattern | None:
        pattern = self.saved.sheets[address[0]].formulas.get(address[1:])
        return pattern and self._resolver.resolve(pattern, address[0], address[2])

    def precedents(self, address: Address, pattern: Pattern) -> Iterator[Address]:
        """The cells that a formula mentions, as far as the sheet is in use."""
        for reference in pattern.references:
            sheet = reference.sheet or address[0]
            rows, columns = reference.area(*address[1:])
            height, width = self.saved.sheets[sheet].size
            yield from product(
                [sheet],
                range(rows.start, min(rows.stop, height + 1)),
                range(columns.start, min(columns.stop, width + 1)),
            )

    def is_as_given(self, item: Item) -> bool:
        """Whether a given item still holds exactly the formulas that it was handed out with."""
        rows = item.home.place.rows
        if item.part.points or item.entries[-1].across or rows[-1] - rows[0] >= len(rows):
            return False
        last, first = item.key(-1), item.entries[0].rule
        starts_right = item.patterns[0] is item.key(0) or (
            first.isdigit() and not item.patterns[0] and self.value(item.addresses[0]) == int(first)
        )
        return starts_right and all(pattern is last for pattern in item.patterns[1:])

    def mentioned(self, formulas: list[tuple[Address, Pattern]], among: list[Address]) -> list[int]:
        """The places in a list of the cells that these formulas may read."""
        unreached: dict[str, set[Position]] = {name: set() for name in self.saved.sheets}
        for sheet, row, column in among:
            unreached[sheet].add((row, column))
        _take_mentioned(formulas, unreached)
        return [place for place, (sheet, row, column) in enumerate(among) if (row, column) not in unreached[sheet]]

    def helpers(self, formulas: Iterable[tuple[Address, Pattern]]) -> dict[Address, Pattern | None]:
        """The helper cells that these formulas need, directly or not; None stands for a constant."""
        unreached = {name: set(cells) for name, cells in self._undescribed.items()}
        found: dict[Address, Pattern | None] = {}
        waiting = list(formulas)
        while waiting:
            reached = [(name, *cell) for name, cells in _take_mentioned(waiting, unreached) for cell in cells]
            found |= {address: self.pattern(address) for address in reached}
            waiting = [(address, pattern) for address in reached if (pattern := found[address])]
        return dict(sorted(found.items(), key=lambda pair: (pair[0][0], pair[0][2], pair[0][1])))

    def _item(self, home: Located, part: Column | Result) -> Item:
        if isinstance(part, Column):
            entries = list(home.place.entries(home.sheet, part))
        else:
            entries = [Entry(*home.place.cells[part.symbol], 0, 0, part.rule, False)]
        addresses = [(home.saved.name, entry.row, entry.column) for entry in entries]
        return Item(home, part, entries, addresses, [self.pattern(address) for address in addresses])

    def _extra_rows(self) -> Iterator[Address]:
        """Cells that carry a column on past the end of the table."""
        for item in self.items:
            sheet, row, column = item.addresses[-1]
            last = item.patterns[-1]
            while isinstance(item.part, Column) and last and self.pattern((sheet, row + 1, column)) is last:
                row += 1
                if row > item.home.place.rows[-1]:
                    yield sheet, row, column


def _ruled_parts(home: Located) -> list[Column | Result]:
    return [*(column for column in home.sheet.columns if column.data is None), *home.sheet.results]


def _take_mentioned(
    formulas: list[tuple[Address, Pattern]], unreached: dict[str, set[Position]]
) -> list[tuple[str, set[Position]]]:
    """Move out of ``unreached`` the cells that the formulas mention, one whole fill at a time."""
    fills: dict[tuple[str, int, Pattern], list[int]] = {}
    for (sheet, row, column), pattern in formulas:
        fills.setdefault((sheet, column, pattern), []).append(row)
    if any(pattern.functions & ROAMING for _, _, pattern in fills):
        areas = {(name, range(1, LAST_ROW + 1), range(1, LAST_COLUMN + 1)) for name in unreached}
    else:
        areas = {
            (reference.sheet or sheet, *reference.swept(min(rows), max(rows), column))
            for (sheet, column, pattern), rows in fills.items()
            for reference in pattern.references
        }
    taken = []
    for name, down, across in areas:
        if len(down) * len(across) < len(unreached[name]):
            cells = unreached[name].intersection(product(down, across))
        else:
            cells = {cell for cell in unreached[name] if cell[0] in down and cell[1] in across}
        unreached[name] -= cells
        taken.append((name, cells))
    return taken
