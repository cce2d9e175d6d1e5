"""Where the parts of a described sheet stand: as written, or as found in a student's file."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from courseware.sheets.addresses import Position
from courseware.sheets.description import STEP, Column, Sheet

__all__: list[str] = []

LAMP_ROW, MEANING_ROW, HEADER_ROW = 4, 5, 6
STEP_COLUMN, SYMBOL_COLUMN, VALUE_COLUMN, UNIT_COLUMN, MEANING_COLUMN, LAMP_COLUMN = range(1, 7)
CHART_COLUMN, TABLE_COLUMN = 7, 8


class Entry(NamedTuple):
    """One cell of a column or block. ``across`` counts the columns of a block from 0."""

    row: int
    column: int
    step: int
    across: int
    rule: str
    is_first: bool


@dataclass(frozen=True)
class Placement:
    """The cell of each parameter and result, the columns of each column or block, and each step's row."""

    cells: dict[str, Position]
    columns: dict[str, list[int]]
    rows: list[int]

    def entries(self, sheet: Sheet, column: Column) -> Iterator[Entry]:
        """The cells of a column, in the order in which a student fills them."""
        numbers, rules = tuple(self.columns[column.symbol]), (column.rule, column.first)
        return iter(_entries(tuple(self.rows), numbers, sheet.span(column), column.start, *rules))


@lru_cache(maxsize=100)
def _entries(
    rows: tuple[int, ...], columns: tuple[int, ...], steps: range, start: int, rule: str, first: str
) -> tuple[Entry, ...]:
    """Kept, since in a class nearly every workbook has the same."""
    entries = []
    for across, number in enumerate(columns):
        for step in steps:
            is_first = bool(first) and (across == 0 if len(columns) > 1 else step < start)
            entries.append(Entry(rows[step], number, step, across, first if is_first else rule, is_first))
    return tuple(entries)


def as_written(sheet: Sheet) -> Placement:
    """From the left: the step, alone so that it can be frozen; inputs over results; the charts; and the table."""
    top = HEADER_ROW + 1
    results_top = top + len(sheet.parameters) + 2
    cells = {p.symbol: (top + n, VALUE_COLUMN) for n, p in enumerate(sheet.parameters)}
    cells |= {r.symbol: (results_top + n, VALUE_COLUMN) for n, r in enumerate(sheet.results)}
    columns, left = {STEP: [STEP_COLUMN]}, TABLE_COLUMN
    for column in sheet.columns:
        columns[column.symbol] = list(range(left, left + column.width))
        left += column.width
    return Placement(cells, columns, list(range(top, top + sheet.steps + 1)))


def header_text(column: Column, gap: str = "\n") -> str:
    """The words above a column's symbol."""
    return f"{column.meaning}{gap}({column.unit})" if column.unit else column.meaning
