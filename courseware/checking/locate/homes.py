"""Finding the described sheets in a student's file, however it was renamed, reordered or added to."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from courseware.checking.locate.rows import Rows, readings
from courseware.sheets.addresses import Address, Position
from courseware.sheets.description import Book, Column, Sheet
from courseware.sheets.placement import STEP_COLUMN, TABLE_COLUMN, Entry, Placement, header_text
from courseware.sheets.reading.cells import SavedBook, SavedSheet
from courseware.sheets.reading.patterns import Reference, parse

__all__: list[str] = []

# A formula cannot refer to these by accident, so parts that cannot be found are parked there.
PARKING_COLUMN = 4000
_MOST_CANDIDATES = 8


@dataclass(frozen=True)
class Located:
    """A described sheet, the saved sheet that holds it, and the symbols that could not be found there.

    ``twins`` are the inputs of the sheet's other copies, to which some programs leave a copy's names pointing.
    """

    sheet: Sheet
    saved: SavedSheet
    place: Placement
    rows: Rows
    lost: list[str]
    twins: tuple[tuple[Address, str], ...] = ()

    def entries(self, column: Column) -> list[Entry]:
        entries = list(self.place.entries(self.sheet, column))
        return [entry for entry in entries if entry.step not in self.rows.missing] if self.rows.missing else entries


def candidates(book: Book, saved: SavedBook) -> dict[str, list[Located]]:
    """Each copy of each sheet that was found, in each reading of its rows, the likeliest first."""
    found: dict[str, list[Located]] = {}
    for sheet in book.sheets:
        pages = [page for page in saved.sheets.values() if _likest(page, book) is sheet]
        copies = [each for page in pages for each in _place(sheet, page, saved)]
        if len(pages) > 1:
            copies = sorted(copies, key=_preference, reverse=True)[:_MOST_CANDIDATES]
            copies = [replace(copy, twins=tuple(_twins(copy, copies))) for copy in copies]
        if copies:
            found[sheet.name] = copies
    return found


def locate(book: Book, saved: SavedBook) -> dict[str, Located]:
    """The likeliest home of each sheet that was found, by its described name."""
    return {name: copies[0] for name, copies in candidates(book, saved).items()}


def _twins(home: Located, copies: list[Located]) -> Iterator[tuple[Address, str]]:
    for copy in copies:
        if copy.saved is not home.saved:
            yield from (((copy.saved.name, *copy.place.cells[symbol]), symbol) for symbol in copy.sheet.values)


def _likest(page: SavedSheet, book: Book) -> Sheet | None:
    """The described sheet that a saved one is. One with no stamp may bear all the symbols of two."""
    if page.stamp:
        return next((s for s in book.sheets if (page.stamp.book, page.stamp.sheet) == (book.id, s.name)), None)
    options = [sheet for sheet in book.sheets if page.name == sheet.name or resembles(page, sheet)]
    return max(options, key=lambda s: (s.title in page.labels, page.name == s.name, len(s.columns)), default=None)


def resembles(page: SavedSheet, sheet: Sheet) -> bool:
    """Whether a sheet bears the title, or all the symbols, of a described one."""
    symbols = [*sheet.values, *(column.headers[0] for column in sheet.columns)]
    return sheet.title in page.labels or all(symbol in page.labels for symbol in symbols)


def _preference(copy: Located) -> tuple[int, bool]:
    """The fullest copy, or else the original."""
    cells = [copy.place.cells[result.symbol] for result in copy.sheet.results if result.points]
    for column in copy.sheet.columns:
        cells += [entry[:2] for entry in copy.entries(column)[-1:] if column.points]
    return sum(cell in copy.saved.formulas for cell in cells), copy.saved.name == copy.sheet.name


def _place(sheet: Sheet, page: SavedSheet, book: SavedBook) -> list[Located]:
    headers = [header for column in sheet.table for header in column.headers]
    votes = Counter(row for header in headers for row in {row for row, _ in page.labels.get(header, [])})
    if not votes:
        return []
    header_row = max(votes, key=lambda row: (votes[row], -row))
    columns, lost = _columns(sheet, page, header_row)
    cells = _named_cells(sheet, page, book)
    for number, symbol in enumerate(each.symbol for each in sheet.named_cells):
        if symbol not in cells:
            cells[symbol] = (number + 1, PARKING_COLUMN)
            lost.append(symbol)
    ways = readings(page, header_row, [numbers[0] for numbers in columns.values()], sheet.steps)
    return [Located(sheet, page, Placement(cells, columns, rows.numbers), rows, lost) for rows in ways]


def _columns(sheet: Sheet, page: SavedSheet, row: int) -> tuple[dict[str, list[int]], list[str]]:
    """Each column by its symbol, or else by the words above it, or else as its neighbour's neighbour."""
    wanted = [(column, header) for column in sheet.table for header in column.headers]
    numbers = [_column_under(header, column, page, row) for column, header in wanted]
    columns: dict[str, list[int]] = {}
    lost = []
    previous = 0
    for index, (column, _) in enumerate(wanted):
        number = numbers[index] or _beside_neighbour(index, numbers, previous, page, row)
        if not numbers[index] and (number in numbers or not page.holds((row, number))):
            number = PARKING_COLUMN + 1 + index
            lost.append(column.symbol)
        else:
            previous = number
        columns.setdefault(column.symbol, []).append(number)
    return columns, list(dict.fromkeys(lost))


def _beside_neighbour(index: int, numbers: list[int | None], previous: int, page: SavedSheet, row: int) -> int:
    """From format 3 the step stands apart, so neither it nor the next column is taken for the other's neighbour."""
    following = next(iter(numbers[index + 1 :]), None)
    if index < 2 and following and page.holds((row, following - 1)):
        return following - 1
    return TABLE_COLUMN if index == 1 and previous == STEP_COLUMN else previous + 1


def _column_under(header: str, column: Column, page: SavedSheet, row: int) -> int | None:
    titled = [number for at, number in page.labels.get(header, []) if at == row]
    explained = [number for at, number in page.labels.get(header_text(column), []) if at < row]
    options = titled or (explained if len(explained) == 1 else [])
    # A copy kept for comparison may bear the same symbol, but it holds no formulas.
    return max(options, key=lambda n: (n in explained, (row + 2, n) in page.formulas, -n), default=None)


def _named_cells(sheet: Sheet, page: SavedSheet, book: SavedBook) -> dict[str, Position]:
    """Each input and result by its name, which follows a cell that is moved, or else by its label."""
    symbols = [each.symbol for each in sheet.named_cells]
    label_columns = Counter(column for symbol in symbols for _, column in page.labels.get(symbol, []))
    left = max(label_columns, key=lambda column: (label_columns[column], -column), default=0)
    rows = {s: row for s in symbols for row, column in reversed(page.labels.get(s, [])) if column == left}
    value_columns = Counter(_number_right_of(page, row, left) for s, row in rows.items() if s in sheet.values)
    cells = {
        symbol: (row, max(value_columns, key=value_columns.__getitem__, default=left + 1))
        for symbol, row in rows.items()
    }
    return cells | {symbol: cell for symbol in symbols if (cell := _defined_cell(symbol, page, book))}


def _number_right_of(page: SavedSheet, row: int, label_column: int) -> int:
    columns = range(label_column + 1, label_column + 12)
    return next((n for n in columns if isinstance(page.values.get((row, n)), float)), columns[0])


def _defined_cell(symbol: str, page: SavedSheet, book: SavedBook) -> Position | None:
    for scope in (page.name, None):
        match parse("=" + book.names.get((scope, symbol.lower()), "0"), 1, 1).parts:
            case [Reference() as target] if target.sheet == page.name and target.is_cell:
                return target.top.at(1), target.left.at(1)
    return None


def beside(label: str, saved: SavedBook) -> tuple[SavedSheet, Position] | None:
    """The cell in which the student answers a label of the first sheet."""
    for page in sorted(saved.sheets.values(), key=lambda page: page.stamp is None):
        for row, column in page.labels.get(label, []):
            # One column may have been inserted; a third cell along would be the hidden workings.
            nearby = [(row, column + 1), (row, column + 2)]
            return page, next((cell for cell in nearby if page.holds(cell)), nearby[0])
    return None
