"""A daily series of reported counts."""

import hashlib
import json
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from courseware.errors import CoursewareError

__all__ = ["Series"]


@dataclass(frozen=True)
class Series:
    """New counts for each day from ``start`` on, as reported: corrections may make a day negative.

    It is hashable, so that a fit to it can be cached.

    >>> cases = Series("Example", "cases", date(2020, 3, 1), (1, 4, 9))
    >>> cases.between(date(2020, 3, 2), cases.end).values.tolist()
    [4.0, 9.0]
    """

    place: str
    kind: str
    start: date
    counts: tuple[float, ...]
    credit: str = ""
    note: str = ""
    """What a reader must know about the counts. Show it wherever they are shown."""
    population: float | None = None

    @property
    def values(self) -> NDArray[np.float64]:
        return np.array(self.counts, dtype=float)

    @property
    def dates(self) -> list[date]:
        return [self.start + timedelta(days=day) for day in range(len(self.counts))]

    @property
    def end(self) -> date:
        return self.start + timedelta(days=len(self.counts) - 1)

    @property
    def attribution(self) -> str:
        """The credit, and whatever must be said wherever the counts are shown."""
        return f"Data: {self.credit}. {self.note}".strip() if self.credit else self.note

    @property
    def digest(self) -> str:
        """A short fingerprint of the dates and counts."""
        text = json.dumps([self.start.isoformat(), [round(float(count), 6) for count in self.counts]])
        return hashlib.sha256(text.encode("ascii")).hexdigest()[:10]

    def between(self, first: date, last: date) -> "Series":
        """The days from ``first`` to ``last``, both included; refused if any is missing."""
        if last < first:
            raise CoursewareError(f"The last day ({last}) comes before the first ({first}); swap them.")
        day = timedelta(days=1)
        lacking = []
        if first < self.start:
            lacking.append(f"{first} to {min(last, self.start - day)}")
        if last > self.end:
            lacking.append(f"{max(first, self.end + day)} to {last}")
        if lacking:
            raise CoursewareError(
                f"The {self.kind} for {self.place} run from {self.start} to {self.end} "
                f"and lack {' and '.join(lacking)}; use a source that covers those days."
            )
        offset = (first - self.start).days
        return replace(self, start=first, counts=self.counts[offset : offset + (last - first).days + 1])

    def to_dict(self) -> dict[str, Any]:
        """Plain values that JSON can hold."""
        return {**vars(self), "start": self.start.isoformat(), "counts": list(self.counts)}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Series":
        """The reverse of `to_dict`."""
        counts = tuple(float(count) for count in stored["counts"])
        return cls(**{**stored, "start": date.fromisoformat(stored["start"]), "counts": counts})
