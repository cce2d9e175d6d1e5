"""One thing that is marked: a column, a block or a result, with the student's formula in each of its cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from courseware.checking.locate.homes import Located
from courseware.sheets.addresses import Address, Value
from courseware.sheets.description import Column, Result
from courseware.sheets.placement import Entry
from courseware.sheets.reading.patterns import Pattern, parse
from courseware.sheets.rules import formula

__all__: list[str] = []

Probe = tuple[Address, Pattern]
_NUMBERS = (float, bool)


@dataclass(frozen=True, eq=False)
class Item:
    """``patterns`` has plain references in place of names and the like, and None where there is no formula."""

    home: Located
    part: Column | Result
    entries: list[Entry]
    addresses: list[Address]
    patterns: list[Pattern | None]

    @cached_property
    def fills(self) -> dict[Pattern | None, list[int]]:
        """The cells that share each pattern."""
        found: dict[Pattern | None, list[int]] = {}
        for index, pattern in enumerate(self.patterns):
            found.setdefault(pattern, []).append(index)
        return found

    @property
    def cells(self) -> dict[Address, Pattern | None]:
        return dict(zip(self.addresses, self.patterns, strict=True))

    @cached_property
    def probes(self) -> list[Probe]:
        return [(address, pattern) for address, pattern in zip(self.addresses, self.patterns, strict=True) if pattern]

    @cached_property
    def saved(self) -> NDArray[np.float64]:
        """The number saved in each cell, or NaN."""
        values = self.home.saved.values
        return as_numbers([[values.get(entry[:2]) for entry in self.entries]])[0]

    def expected(self, solved: Mapping[str, Any]) -> NDArray[np.float64]:
        return np.asarray(solved[self.part.symbol], dtype=float).ravel()[self._places]

    def key(self, index: int, extra_rows: int = 0) -> Pattern:
        """The description's own formula for one of the cells, in a table that may have been made longer."""
        entry, sheet, place = self.entries[index], self.home.sheet, self.home.place
        if extra_rows:
            sheet = replace(sheet, steps=sheet.steps + extra_rows)
            place = replace(place, rows=[*place.rows, *(place.rows[-1] + 1 + n for n in range(extra_rows))])
        return parse(formula(entry.rule, sheet, place, entry, names=False), entry.row, entry.column)

    def is_given(self, index: int) -> bool:
        return not self.part.points or self.entries[index].is_first

    @cached_property
    def _places(self) -> NDArray[np.intp]:
        width = self.part.width if isinstance(self.part, Column) else 1
        return np.array([entry.step * width + entry.across for entry in self.entries], dtype=np.intp)


def as_numbers(values: Sequence[Sequence[Value]]) -> NDArray[np.float64]:
    """Values as an array, with NaN for text, errors and empty cells. FALSE counts as 0, as it does in a sum."""
    return np.array([[value if type(value) in _NUMBERS else np.nan for value in row] for row in values], float)
