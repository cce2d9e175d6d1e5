"""A series of counts, by day or by week."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Series"]

ROW_ZERO = date(1000, 1, 1)
"""The stand-in date of day 0, or week 0, in a table whose rows are only numbered."""

_USUAL = {"step": 1, "dated": True, "filled": (), "origin": ""}


def runs_of(flags: ArrayLike) -> tuple[tuple[int, int], ...]:
    """Where ``flags`` are true, as the starts and stops of slices.

    >>> runs_of([0, 1, 1, 0, 1])
    ((1, 3), (4, 5))
    """
    edges = np.flatnonzero(np.diff(np.asarray(flags, dtype=int), prepend=0, append=0)).tolist()
    return tuple(zip(edges[::2], edges[1::2], strict=True))


@dataclass(frozen=True)
class Series:
    """A count for each day or week from ``start`` on; corrections may make one negative.

    It is hashable, so that a fit to it can be cached.

    Attributes
    ----------
    place
        The place; for a table that names none, the file's name without its extension.
    kind
        New ``"cases"``, ``"deaths"`` or ``"vaccinations"`` in each step, or the number ``"ill"`` at a time.
    note
        What a reader must know about the counts. Show it wherever they are shown.
    step
        The days from one count to the next, 1 or 7. A week's count is its total, not a rate per day.
    dated
        False if the table only numbers its rows. The dates are then stand-ins, good for `between` and for
        arithmetic but not for showing: show `labels`.
    filled
        The slices of ``counts`` that were spread or filled in; see `reported`.
    origin
        Which columns of a file gave the dates and the counts.

    Examples
    --------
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
    population: float | None = None
    step: int = 1
    dated: bool = True
    filled: tuple[tuple[int, int], ...] = ()
    origin: str = field(default="", compare=False)

    @classmethod
    def numbered(cls, place: str, kind: str, first: int, counts: Iterable[float], step: int = 1) -> "Series":
        """An undated series that begins with day, or week, ``first``.

        >>> Series.numbered("School", "ill", 1, (3, 8, 26)).labels
        [1, 2, 3]
        """
        return cls(place, kind, ROW_ZERO + timedelta(days=first * step), tuple(counts), step=step, dated=False)

    @property
    def values(self) -> NDArray[np.float64]:
        return np.array(self.counts, dtype=float)

    @property
    def reported(self) -> NDArray[np.bool_]:
        """For each count, whether the source gave it. Call no other "reported"."""
        flags = np.ones(len(self.counts), dtype=bool)
        for first, stop in self.filled:
            flags[first:stop] = False
        return flags

    @property
    def days(self) -> NDArray[np.float64]:
        """The days since ``start``: 0, 1, 2 or 0, 7, 14."""
        return np.arange(len(self.counts), dtype=float) * self.step

    @property
    def dates(self) -> list[date]:
        """A week has the date that its table gives it, or else that of its last day."""
        return [self.start + timedelta(days=day) for day in self.days]

    @property
    def end(self) -> date:
        return self.start + timedelta(days=(len(self.counts) - 1) * self.step)

    @property
    def labels(self) -> list[date] | list[int]:
        """What to show beside each count: its date, or the table's own number for it."""
        return self.dates if self.dated else [(day - ROW_ZERO).days // self.step for day in self.dates]

    @property
    def period(self) -> str:
        """``"day"`` or ``"week"``."""
        return "day" if self.step == 1 else "week"

    @property
    def quantity(self) -> str:
        """What is counted, for an axis or a heading: ``"daily cases"``, ``"weekly deaths"``, ``"number ill"``."""
        return "number ill" if self.kind == "ill" else f"{'daily' if self.step == 1 else 'weekly'} {self.kind}"

    @property
    def attribution(self) -> str:
        """The credit, and whatever must be said wherever the counts are shown."""
        return f"Data: {self.credit}. {self.note}".strip() if self.credit else self.note

    @property
    def digest(self) -> str:
        """A short fingerprint of the dates and counts."""
        parts = [self.start.isoformat(), [round(float(count), 6) for count in self.counts]]
        text = json.dumps(parts + [self.quantity] * (self.step != 1 or self.kind == "ill"))
        return hashlib.sha256(text.encode("ascii")).hexdigest()[:10]

    def when(self, day: date) -> str:
        """One of `dates` as a sentence should name it: ``2020-03-01``, or ``day 3`` if the series is undated."""
        return str(day) if self.dated else f"{self.period} {(day - ROW_ZERO).days // self.step}"

    def between(self, first: date, last: date) -> "Series":
        """The counts dated from ``first`` to ``last``, both included; refused if any is missing."""
        if last < first:
            raise CoursewareError(
                f"The last day ({self.when(last)}) comes before the first ({self.when(first)}); swap them."
            )
        step = timedelta(days=self.step)
        begin, stop = -((self.start - first) // step), (last - self.start) // step + 1
        gaps = [(first, min(last, self.start - step))] * (begin < 0)
        gaps += [(max(first, self.end + step), last)] * (stop > len(self.counts))
        if gaps or begin == stop:
            lacking = " and ".join(" to ".join(map(self.when, gap)) for gap in gaps or [(first, last)])
            raise CoursewareError(
                f"The {'numbers ill' if self.kind == 'ill' else self.kind} for {self.place} run from "
                f"{self.when(self.start)} to {self.when(self.end)} and lack {lacking}; "
                "use a source that covers those days."
            )
        filled = runs_of(~self.reported[begin:stop])
        return replace(self, start=self.start + begin * step, counts=self.counts[begin:stop], filled=filled)

    def require_daily(self, user: str) -> None:
        """Refuse, in the name of ``user``, anything but new counts on dated days."""
        faults = {"the number ill at a time": self.kind == "ill", "weekly": self.step != 1, "undated": not self.dated}
        if found := [fault for fault, applies in faults.items() if applies]:
            raise CoursewareError(
                f"{user} needs new counts for each day, with dates, but those for {self.place} are "
                f"{' and '.join(found)}; use another source."
            )

    def to_frame(self) -> "pd.DataFrame":
        """The counts, under the name of their `kind`, and `reported`, indexed by date or by number.

        >>> Series.numbered("School", "ill", 1, (3, 8)).to_frame().reset_index().to_dict("list")
        {'day': [1, 2], 'ill': [3.0, 8.0], 'reported': [True, True]}
        """
        import pandas as pd

        index = pd.Index(np.array(self.dates, "datetime64[s]") if self.dated else self.labels)
        name = "date" if self.dated else self.period
        return pd.DataFrame({self.kind: self.values, "reported": self.reported}, index.rename(name))

    def to_dict(self) -> dict[str, Any]:
        """Plain values that JSON can hold."""
        stored = {name: value for name, value in vars(self).items() if (name, value) not in _USUAL.items()}
        filled = {"filled": list(map(list, self.filled))} if self.filled else {}
        return {**stored, "start": self.start.isoformat(), "counts": list(self.counts), **filled}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Series":
        """The reverse of `to_dict`."""
        counts = tuple(float(count) for count in stored["counts"])
        filled = tuple((int(first), int(stop)) for first, stop in stored.get("filled", ()))
        return cls(**{**stored, "start": date.fromisoformat(stored["start"]), "counts": counts, "filled": filled})
