"""A student's workbook, seen through its description: the parts to be marked and the cells around them."""

from collections.abc import Iterable, Iterator
from itertools import chain, product

from courseware.checking.locate.homes import Located
from courseware.checking.locate.items import Item, Probe
from courseware.sheets.addresses import Address, Position, Value
from courseware.sheets.description import Column, Result
from courseware.sheets.placement import Entry
from courseware.sheets.reading.cells import SavedBook
from courseware.sheets.reading.functions import ROAMING
from courseware.sheets.reading.patterns import Pattern, Reference
from courseware.sheets.reading.references import Resolver

__all__: list[str] = []

# As far as OFFSET and INDIRECT are taken to reach. Add-ins keep their settings beyond.
_NEAR = range(1, 50_000), range(1, 2_000)
_LARGE_AREA = 20_000


class Work:
    """``described`` maps each cell that the description knows to its symbol.

    ``extra_rows`` maps each cell that carries a column past the table's end to that column. The rest are helpers.
    """

    def __init__(self, saved: SavedBook, homes: list[Located]) -> None:
        self.saved, self.homes = saved, homes
        self.resolver = Resolver(saved, {home.saved.name: home.place.cells for home in homes})
        self.items = [item for home in homes for part in _ruled_parts(home) if (item := self._item(home, part))]
        self.parameters = {
            (home.saved.name, *home.place.cells[symbol]): symbol for home in homes for symbol in home.sheet.values
        }
        self.data = {
            (home.saved.name, entry.row, entry.column): (column, entry)
            for home in homes
            for column in home.sheet.table
            if column.data is not None
            for entry in home.entries(column)
        }
        self.described = self.parameters | {address: column.symbol for address, (column, _) in self.data.items()}
        for item in self.items:
            self.described |= dict.fromkeys(item.addresses, item.part.symbol)
        self.described |= {address: symbol for home in homes for address, symbol in home.twins}
        self.extra_rows = {address: item for item in self.items for address in self._beyond(item)}
        self.undescribed = {name: sheet.values.keys() | sheet.formulas.keys() for name, sheet in saved.sheets.items()}
        for sheet, row, column in chain(self.described, self.extra_rows):
            self.undescribed[sheet].discard((row, column))

    def value(self, address: Address) -> Value:
        """The constant in a cell, or the value saved with its formula."""
        return self.saved.sheets[address[0]].values.get(address[1:])

    def typed(self, address: Address) -> Pattern | None:
        """A cell's formula as the student wrote it."""
        return self.saved.sheets[address[0]].formulas.get(address[1:])

    def pattern(self, address: Address) -> Pattern | None:
        """A cell's formula with plain references."""
        pattern = self.saved.sheets[address[0]].formulas.get(address[1:])
        return pattern and self.resolver.resolve(pattern, address)

    def precedents(self, address: Address, pattern: Pattern) -> Iterator[Address]:
        """The cells that a formula mentions; of a very large range, those in use."""
        for reference in pattern.references:
            sheet = reference.sheet or address[0]
            rows, columns = reference.area(*address[1:])
            is_large = len(rows) * len(columns) > _LARGE_AREA
            cells = self.saved.sheets[sheet].cells_in(rows, columns) if is_large else product(rows, columns)
            yield from ((sheet, *cell) for cell in cells)

    def is_as_given(self, item: Item) -> bool:
        """Whether a given item still holds exactly the formulas that it was handed out with."""
        if item.part.points or item.entries[-1].across or not is_unbroken(item.home):
            return False
        last, first = item.key(-1), item.entries[0].rule
        starts_right = item.patterns[0] is item.key(0) or (
            first.isdigit() and not item.patterns[0] and self.value(item.addresses[0]) == int(first)
        )
        return starts_right and item.patterns[1:].count(last) == len(item.patterns) - 1

    def reads_only_as_its_rule(self, item: Item, index: int, references: Iterable[Reference]) -> bool:
        """Whether these are nothing but inputs, data and what the cell's rule mentions."""
        sheet, row, column = item.addresses[index]
        allowed = [reference.area(row, column) for reference in item.key(index).references]
        for reference in references:
            rows, columns = area = reference.area(row, column)
            cell = (sheet, rows.start, columns.start)
            is_typed_in = reference.is_cell and (cell in self.parameters or cell in self.data)
            if reference.sheet or not (is_typed_in or area in allowed):
                return False
        return True

    def mentioned(self, formulas: list[Probe], among: list[Address]) -> list[int]:
        """The places in a list of the cells that these formulas may read."""
        unreached: dict[str, set[Position]] = {name: set() for name in self.saved.sheets}
        for sheet, row, column in among:
            unreached[sheet].add((row, column))
        _take_mentioned(formulas, unreached)
        return [place for place, (sheet, row, column) in enumerate(among) if (row, column) not in unreached[sheet]]

    def helpers(self, formulas: Iterable[Probe]) -> dict[Address, Pattern | None]:
        """The helper cells that these formulas need, directly or not; None stands for a constant."""
        unreached = {name: set(cells) for name, cells in self.undescribed.items()}
        found: dict[Address, Pattern | None] = {}
        waiting = list(formulas)
        while waiting:
            reached = [(name, *cell) for name, cells in _take_mentioned(waiting, unreached) for cell in cells]
            found |= {address: self.pattern(address) for address in reached}
            waiting = [(address, pattern) for address in reached if (pattern := found[address])]
        return dict(sorted(found.items(), key=lambda pair: (pair[0][0], pair[0][2], pair[0][1])))

    def reads_any(self, formulas: list[Probe], cells: Iterable[Address]) -> bool:
        """Whether these formulas read one of the cells, directly or through helpers."""
        through = [(address, pattern) for address, pattern in self.helpers(formulas).items() if pattern]
        return bool(self.mentioned([*formulas, *through], list(cells)))

    def _item(self, home: Located, part: Column | Result) -> Item | None:
        if isinstance(part, Column):
            entries = home.entries(part)
        else:
            entries = [Entry(*home.place.cells[part.symbol], 0, 0, part.rule, False)]
        name = home.saved.name
        addresses = [(name, entry[0], entry[1]) for entry in entries]
        return Item(home, part, entries, addresses, self.resolver.resolve_all(addresses)) if entries else None

    def _beyond(self, item: Item) -> Iterator[Address]:
        """A total under a column is no part of it, so a new formula must be in two rows at least."""
        sheet, row, column = item.addresses[-1]
        end = item.home.place.rows[-1]
        pattern = self.pattern((sheet, row + 1, column)) if isinstance(item.part, Column) else None
        if not pattern or pattern not in (item.patterns[-1], self.pattern((sheet, row + 2, column))):
            return
        while self.pattern((sheet, row := row + 1, column)) is pattern:
            if row > end:
                yield sheet, row, column


def is_unbroken(home: Located) -> bool:
    """Whether the table's rows follow each other, as they were handed out."""
    rows = home.place.rows
    return rows[-1] - rows[0] < len(rows) and not home.rows.seams


def _ruled_parts(home: Located) -> list[Column | Result]:
    return [*(column for column in home.sheet.columns if column.data is None), *home.sheet.results]


def _take_mentioned(formulas: list[Probe], unreached: dict[str, set[Position]]) -> list[tuple[str, set[Position]]]:
    """Move out of ``unreached`` the cells that the formulas mention, one whole fill at a time."""
    fills: dict[tuple[str, int, Pattern], list[int]] = {}
    for (sheet, row, column), pattern in formulas:
        fills.setdefault((sheet, column, pattern), []).append(row)
    areas = {
        (reference.sheet or sheet, *reference.swept(min(rows), max(rows), column))
        for (sheet, column, pattern), rows in fills.items()
        for reference in pattern.references
    }
    if any(pattern.functions & ROAMING for _, _, pattern in fills):
        areas |= {(name, *_NEAR) for name in unreached}
    taken = []
    for name, down, across in areas:
        if len(down) * len(across) < len(unreached[name]):
            cells = unreached[name].intersection(product(down, across))
        else:
            cells = {cell for cell in unreached[name] if cell[0] in down and cell[1] in across}
        unreached[name] -= cells
        taken.append((name, cells))
    return taken
