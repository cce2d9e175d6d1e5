"""A student's workbook, seen through its description: the parts to be marked and the cells around them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from courseware.checking.locating import Located
from courseware.checking.trials import Trial
from courseware.sheets.addresses import Address, Value
from courseware.sheets.description import Column, Result
from courseware.sheets.patterns import Pattern, parse
from courseware.sheets.placement import Entry
from courseware.sheets.reading import SavedBook
from courseware.sheets.resolving import Resolver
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

    def expected(self, trial: Trial) -> NDArray[np.float64]:
        solution = np.asarray(trial.solution[self.part.symbol], dtype=float)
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

    def helpers(self, formulas: Iterable[tuple[Address, Pattern]]) -> dict[Address, Pattern | None]:
        """The helper cells that these formulas need, directly or not; None stands for a constant."""
        unreached = {
            name: {cell for cell in sheet.values.keys() | sheet.formulas.keys() if (name, *cell) not in self.described}
            for name, sheet in self.saved.sheets.items()
        }
        found: dict[Address, Pattern | None] = {}
        waiting = list(formulas)
        while waiting:
            reached = [(name, *cell) for name, cells in _reach(waiting, unreached) for cell in cells]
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


def _reach(
    formulas: list[tuple[Address, Pattern]], unreached: dict[str, set[tuple[int, int]]]
) -> Iterator[tuple[str, set[tuple[int, int]]]]:
    """Take out of ``unreached`` what the formulas mention, one whole fill at a time."""
    fills: dict[tuple[str, int, Pattern], list[int]] = {}
    for (sheet, row, column), pattern in formulas:
        fills.setdefault((sheet, column, pattern), []).append(row)
    for (sheet, column, pattern), rows in fills.items():
        if pattern.functions & ROAMING:
            for name in unreached:
                yield name, unreached[name]
                unreached[name] = set()
        first_row, last_row = min(rows), max(rows)
        for reference in pattern.references:
            (top, across), (bottom, _) = reference.area(first_row, column), reference.area(last_row, column)
            name, down = reference.sheet or sheet, range(top.start, bottom.stop)
            if len(down) * len(across) < len(unreached[name]):
                cells = unreached[name].intersection(product(down, across))
            else:
                cells = {cell for cell in unreached[name] if cell[0] in down and cell[1] in across}
            unreached[name] -= cells
            yield name, cells
