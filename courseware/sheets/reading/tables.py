"""A range that was turned into a table, and the cells that a reference to it means."""

import re
from typing import NamedTuple

from courseware.sheets.reading.patterns import Axis, Reference

__all__: list[str] = []

_ITEM = re.compile(r"(?:'.|[^\[\]@'])+")


class Table(NamedTuple):
    """``rows`` hold its data, and ``all_rows`` its headers and totals too. Columns are named in lower case."""

    sheet: str
    rows: range
    all_rows: range
    columns: dict[str, int]

    def reference(self, specifier: str) -> Reference | None:
        """The cells for what follows the table's name, such as ``[[#This Row],[N_i]:[N_r]]``."""
        items = [re.sub("'(.)", r"\1", item) for item in _ITEM.findall(specifier.lower()) if item.strip(" ,:")]
        bands = {
            "#all": self.all_rows,
            "#data": self.rows,
            "#this row": self.rows,
            "#headers": self.all_rows[: self.rows.start - self.all_rows.start],
            "#totals": self.all_rows[self.rows.stop - self.all_rows.start :],
        }
        rows = [row for item in items if item in bands for row in [*bands[item][:1], *bands[item][-1:]]]
        names = [item for item in items if item not in bands] or list(self.columns)
        if not self.rows or not names or not set(names) <= self.columns.keys():
            return None
        top, bottom = (Axis(end(rows or self.rows), True) for end in (min, max))
        if "@" in specifier or "#this row" in items:
            top = bottom = Axis(0, False)
        left, right = (Axis(self.columns[names[end]], True) for end in (0, -1))
        return Reference(self.sheet, top, left, bottom, right)
