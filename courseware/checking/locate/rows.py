"""Which row holds which step, in a table that may have lost or gained rows."""

from dataclasses import dataclass, replace
from itertools import pairwise

from courseware.sheets.reading.cells import SavedSheet

__all__: list[str] = []


@dataclass(frozen=True)
class Rows:
    """The row of each step. A ``missing`` step has the row of the one before, and ``seams`` follow a change.

    ``gone`` counts the deleted rows, and ``changed_at`` is the first row to show a deletion or an insertion.
    """

    numbers: list[int]
    missing: frozenset[int] = frozenset()
    seams: tuple[int, ...] = ()
    gone: int = 0
    changed_at: int | None = None


def readings(page: SavedSheet, header_row: int, columns: list[int], steps: int) -> list[Rows]:
    """The ways to read a table whose first column numbers the steps. An intact one has only one.

    After a row is deleted, old formulas follow the steps' numbers, and those filled again follow their order.
    """
    rows = _step_rows(page, header_row, columns, steps)
    numbered = _numbered(page, rows, columns[0], steps)
    is_in_order = len(rows) > steps and all(rows[step] == row for step, row in numbered.items())
    if is_in_order or 0 not in numbered or 2 * len(numbered) <= steps:
        last = rows[-1] if rows else header_row
        return [Rows([*rows, *range(last + 1, last + 2 + steps)][: steps + 1])]
    by_number = _with_gaps(numbered, rows, steps)
    by_order = _with_gaps(dict(enumerate(rows[: steps + 1])), rows, steps)
    by_order = replace(by_order, gone=by_number.gone, changed_at=by_number.changed_at)
    return [by_number] if by_number.numbers == by_order.numbers else [by_number, by_order]


def _step_rows(page: SavedSheet, header_row: int, columns: list[int], steps: int) -> list[int]:
    """Passes over blank rows and remarks that were inserted."""

    def is_a_step(row: int) -> bool:
        if isinstance(page.values.get((row, columns[0])), float):
            return True
        filled = [(row, n) in page.formulas or isinstance(page.values.get((row, n)), float) for n in columns]
        return 2 * sum(filled) > len(filled)

    rows = []
    for row in range(header_row + 1, header_row + 2 * steps + 100):
        if is_a_step(row):
            rows.append(row)
            if len(rows) > steps and page.values.get((row, columns[0])) == steps:
                break
    return rows


def _numbered(page: SavedSheet, rows: list[int], column: int, steps: int) -> dict[int, int]:
    """The row that bears each step's number; nothing if the numbers are out of order."""
    pairs = [(value, row) for row in rows if isinstance(value := page.values.get((row, column)), float)]
    known = [(int(value), row) for value, row in pairs if value.is_integer() and 0 <= value <= steps]
    return dict(known) if all(first[0] < second[0] for first, second in pairwise(known)) else {}


def _with_gaps(found: dict[int, int], rows: list[int], steps: int) -> Rows:
    numbers: list[int] = []
    for step in range(steps + 1):
        numbers.append(found.get(step) or numbers[-1])
    place = {row: number for number, row in enumerate(rows)}
    seams = [step for step in range(1, steps + 1) if place[numbers[step]] - place[numbers[step - 1]] != 1]
    missing = frozenset(range(steps + 1)) - found.keys()
    changed_at = rows[min(place[numbers[seams[0] - 1]] + 1, len(rows) - 1)] if seams else None
    return Rows(numbers, missing, tuple(seams), len(missing), changed_at)
