"""The series of the places in one file."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from courseware.data.cells import to_number
from courseware.data.daily import counting_in, daily_counts, summed, why_not_daily
from courseware.data.lookup import populations_beside
from courseware.data.places import UNITED_STATES, Place, bundled_population, find, label, matches, meanings
from courseware.data.reports import Record, Reports
from courseware.data.series import Series
from courseware.errors import CoursewareError

__all__: list[str] = []

_STATES = 50


@dataclass
class DataFile:
    """A file that has been read. ``counts`` overrides what it seems to say about daily or cumulative."""

    path: Path
    reports: Reports
    counts: str | None = None

    @cached_property
    def places(self) -> dict[Place, dict[Place, list[Record]]]:
        """For each place, the records to sum: its own if it has any, else those of the places within it."""
        own: dict[Place, list[Record]] = defaultdict(list)
        for (place, _), record in self.reports.records.items():
            own[place].append(record)
        places = {place: {place: records} for place, records in own.items()}
        for place, records in own.items():
            for size in range(len(place) - 1, 0, -1):
                if place[:size] in own:
                    break
                places.setdefault(place[:size], {})[place] = records
        largest = [place for place in places if len(place) == 1]
        states = {meanings(name).get("state") for (name,) in largest} - {None}
        if self.reports.unit == "state" and len(states) >= _STATES and "US" not in states:
            places[UNITED_STATES,] = {part: own[part] for place in largest for part in places[place]}
        return places

    @cached_property
    def _counting(self) -> str:
        return self.counts or counting_in(self.reports)

    @cached_property
    def _opening(self) -> date:
        return min(self.reports.days.values())

    @cached_property
    def _lookup(self) -> dict[Place, float]:
        return populations_beside(self.path)

    def find(self, name: str | None) -> Place:
        """The place that ``name`` means. A table that names no places has one, ``()``."""
        return () if () in self.places else find(name, self.places, self.path.name)

    def population(self, place: Place, name: str | None = None) -> float | None:
        """From the file, else from a lookup table beside it, else from the bundled figures."""
        stated = [to_number(records[0].population, self.reports.mark) for records in self.places[place].values()]
        if all(people is not None and people >= 0 for people in stated) and any(stated):
            return sum(filter(None, stated))
        names, unit, publisher = place or (name or "",), self.reports.unit, self.reports.layout.publisher
        if names == (UNITED_STATES,):
            unit = "country"
        if unit == "county":
            within: Place = ("US", "Michigan") if publisher else ("",)
        else:
            within = ("US",) if unit == "state" else ()
        for part in names:
            choices = [other[-1:] for other in self._lookup if other[:-1] == within]
            found = matches(part, choices)
            within += found[0] if len(found) == 1 else ("",)
        if within in self._lookup and (unit or "state" not in meanings(names[0]) or within == ("US",)):
            return self._lookup[within]
        return bundled_population(names[0], unit) if len(names) == 1 else None

    def why_not_daily(self, place: Place) -> str | None:
        """The reason that a place has no daily series, if there is one."""
        reasons = [why_not_daily(self.reports, record, self._counting) for record in self._records(place)]
        if self.reports.layout.publisher and not all(reasons):
            return None  # Publishers have stray rows, such as one day's cases in an unknown county.
        return next(filter(None, reasons), None)

    def _records(self, place: Place) -> list[Record]:
        return [record for records in self.places[place].values() for record in records]

    def series(self, place: Place, name: str | None = None) -> Series:
        """The daily counts of a place. ``name`` labels a table that names no places."""
        if reason := self.why_not_daily(place):
            raise CoursewareError(reason)
        reports, publisher = self.reports, self.reports.layout.publisher
        parts = [daily_counts(reports, record, self._counting, self._opening) for record in self._records(place)]
        daily = summed([part for part in parts if part])
        notes = [*daily.notes, reports.note]
        if place in self.places[place] and any(other[:-1] == place for other in self.places if other):
            notes.append("Places listed separately under it, such as territories, are not included.")
        if not self.counts and not reports.layout.counting:
            notes.append(f"The figures were taken as {self._counting} from their shape; --counts overrides that.")
        return Series(
            label(place) or name or self.path.stem,
            reports.layout.kind,
            date.fromordinal(daily.start),
            tuple(daily.counts.tolist()),
            publisher.credit if publisher else self.path.name,
            " ".join(filter(None, notes)),
            self.population(place, name),
        )
