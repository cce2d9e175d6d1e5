"""A student's column beside the reference, where a plot would show the mistake."""

import numpy as np

from courseware.checking.locate.items import Item
from courseware.checking.marks import Comparison
from courseware.sheets.description import Column
from courseware.sheets.engines.vectorised import Array

__all__: list[str] = []

_MOST_POINTS = 120
# As a share of the plot's height.
_VISIBLE_GAP = 0.03


def comparison(item: Item, student: Array, reference: Array) -> Comparison | None:
    """None if the student has no curve, or if the two would lie on each other. Of a block, the last column is drawn."""
    cells = [index for index, entry in enumerate(item.entries) if entry.across == item.entries[-1].across]
    cells = cells[:: len(cells) // _MOST_POINTS + 1]
    own, due = student[cells], reference[cells]
    if not isinstance(item.part, Column) or np.isfinite(own).sum() < 3 or not np.isfinite(due).all():
        return None
    if (np.abs(own - due) <= _VISIBLE_GAP * (np.ptp(due) or abs(due[0]))).mean() > 0.98:
        return None
    title = f"{item.home.saved.name}: {item.part.symbol}" + (f" ({item.part.unit})" if item.part.unit else "")
    numbers = [value if np.isfinite(value) else None for value in own.tolist()]
    return Comparison(title, [item.entries[index].step for index in cells], numbers, due.tolist())
