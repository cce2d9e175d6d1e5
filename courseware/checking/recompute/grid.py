"""A sheet as one array of numbers for each scenario, from which a whole fill is computed at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from courseware.sheets.engines.vectorised import Array, NotPlainError, Operand, calculate
from courseware.sheets.reading.patterns import Axis, Pattern

__all__: list[str] = []

EMPTY, NUMBER, OTHER = 0, 1, 2
_MOST_NUMBERS = 5_000_000

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Grid:
    """``numbers`` are by scenario, row and column. ``kinds`` is OTHER for text and for a formula still to compute.

    Row 0 and column 0 are OTHER too, and stand for whatever lies beyond the grid.
    """

    numbers: Array
    kinds: NDArray[np.int8]

    @classmethod
    def blank(cls, scenarios: int, rows: int, columns: int) -> "Grid":
        kinds = np.full((rows, columns), EMPTY, dtype=np.int8)
        kinds[0] = kinds[:, 0] = OTHER
        return cls(np.zeros((scenarios, rows, columns)), kinds)

    def put(self, cells: Indices, numbers: Array | float, kinds: NDArray[np.int8] | int) -> None:
        """Set cells, given as pairs of row and column. Those beyond the grid are left out."""
        inside = (cells < self.kinds.shape).all(axis=1)
        rows, columns = cells[inside].T
        self.numbers[:, rows, columns] = np.broadcast_to(numbers, (len(self.numbers), len(cells)))[:, inside]
        self.kinds[rows, columns] = np.broadcast_to(kinds, len(cells))[inside]

    def compute(self, pattern: Pattern, cells: Indices) -> tuple[Array, NDArray[np.bool_]]:
        """What a formula gives in these cells, by scenario, and which of them read only numbers and empty cells."""
        operands, is_plain = [], np.ones(len(cells), dtype=bool)
        for reference in pattern.references:
            rows = _covered(reference.top, reference.bottom, cells[:, 0], self.kinds.shape[0])[:, :, None]
            columns = _covered(reference.left, reference.right, cells[:, 1], self.kinds.shape[1])[:, None, :]
            if reference.sheet or np.broadcast(rows, columns).size * len(self.numbers) > _MOST_NUMBERS:
                raise NotPlainError
            kinds = self.kinds[rows, columns]
            is_plain &= kinds.max(axis=(1, 2)) != OTHER
            operands.append(Operand(self.numbers[:, rows, columns], kinds[None] == NUMBER))
        return calculate(pattern.skeleton, operands), is_plain


def _covered(start: Axis, end: Axis, origins: Indices, limit: int) -> Indices:
    """The rows, or the columns, that a reference covers from each origin. They must be equally many."""
    if start.fixed != end.fixed:
        if origins.min() != origins.max():
            raise NotPlainError
        start, end = start.pinned(int(origins[0])), end.pinned(int(origins[0]))
    first, last = sorted((start.number, end.number))
    if last - first >= limit:
        raise NotPlainError
    covered = np.arange(first, last + 1)[None, :] + (0 if start.fixed else origins[:, None])
    return np.where((covered > 0) & (covered < limit), covered, 0)
