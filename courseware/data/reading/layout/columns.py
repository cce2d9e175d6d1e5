"""What a table's columns were found to hold."""

from dataclasses import dataclass, field

from courseware.data.reading.publishers import Publisher
from courseware.data.reading.tables import Table
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class Layout:
    """Columns by their positions."""

    publisher: Publisher | None
    places: list[int]
    calendar: str = "dates"
    times: list[int] = field(default_factory=list)
    """One column, or those of the year and the rest; none if time runs across."""
    counts: dict[int, str] = field(default_factory=dict)
    """Each column of counts, with the place that its heading names. A line list has none."""
    kind: str | None = None
    counting: str | None = None
    """Like ``kind``, None unless the headings say."""
    totals: int | None = None
    """A cumulative column that can supply what the daily one leaves blank."""
    rivals: list[int] = field(default_factory=list)
    """Other columns that --column might have named."""
    clocks: list[int] = field(default_factory=list)
    """Other columns that --date-column might have named."""
    ignored: list[int] = field(default_factory=list)
    """In a line list, columns that look like counts."""


def other_kind(table: Table, held: str, kind: str) -> CoursewareError:
    has, lacks = ("the number ill at a time" if each == "ill" else each for each in (held, kind))
    return CoursewareError(f"{table.name} holds {has}, not {lacks}; add --series {held}, or use a file of {lacks}.")
