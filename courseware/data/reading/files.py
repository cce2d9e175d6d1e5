"""The series of the places in one file."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from courseware.data.cells import is_number
from courseware.data.headings import key, role_of, says, subject_of
from courseware.data.places import UNITED_STATES, Place, bundled_population, find, label, matches, meanings
from courseware.data.reading.counts import NoPace, by_day, counting_in, regular, step_of, summed, weekly_if_so
from courseware.data.reading.lookup import populations_beside
from courseware.data.reading.reports import Reports
from courseware.data.reading.tables import quoted
from courseware.data.series import Series, runs_of
from courseware.errors import CoursewareError

__all__: list[str] = []

_STATES, _ALL = 50, ("All places",)
_MEANINGS = {"daily": "new counts", "cumulative": "running totals"}


@dataclass
class DataFile:
    """A file that has been read."""

    path: Path
    reports: Reports

    @cached_property
    def places(self) -> dict[Place, dict[Place, list[Any]]]:
        """For each place, the records to sum: its own if it has any, else those of the places within it."""
        own: dict[Place, list[Any]] = defaultdict(list)
        for (place, _), record in self.reports.records.items():
            own[place].append(record)
        places = {place: {place: records} for place, records in own.items()}
        people = not self.reports.layout.counts  # Nobody is listed twice, so all of a line list adds up.
        for place, records in own.items():
            for size in range(len(place) - 1, -people, -1):
                if place[:size] in own and not people:
                    break
                places.setdefault(place[:size], {})[place] = records
        largest = [place for place in places if len(place) == 1]
        states = {meanings(name).get("state") for (name,) in largest} - {None}
        is_nation = self._unit == "state" and len(states) >= _STATES and "US" not in states
        if is_nation or (largest and self._sums_all(largest)):
            whole = (UNITED_STATES,) if is_nation else _ALL
            places[whole] = {part: own[part] for place in largest for part in places[place]}
        return places

    def _sums_all(self, largest: Sequence[Place]) -> bool:
        """Only when asked, and if no place of the table's is a total already."""
        is_asked = key(self.reports.hints.place or "") == "all" and not self.reports.layout.publisher
        return is_asked and not any(says("whole", name) for (name,) in largest)

    @cached_property
    def _unit(self) -> str | None:
        """What the largest places are. PA is Pennsylvania only among US states; elsewhere it may be Pará."""
        layout = self.reports.layout
        if layout.publisher or not layout.places:
            return layout.publisher.unit if layout.publisher else None
        heading = self.reports.table.headings[layout.places[0]]
        if (level := role_of(heading)) != "state":
            return level if level in ("country", "county") else None
        names = {place[0] for place, _ in self.reports.records if place}
        states = [name for name in names if "state" in meanings(name) and (len(name) > 2 or "state" in key(heading))]
        return "state" if len(states) > 0.75 * len(names) else "county"

    @cached_property
    def _counting(self) -> str:
        return self.reports.hints.counts or counting_in(self.reports)

    @cached_property
    def _opening(self) -> int:
        return int(self.reports.figures.day.min())

    @cached_property
    def _has_fractions(self) -> bool:
        return bool((self.reports.figures["count"] % 1 > 0).any())

    @cached_property
    def _lookup(self) -> dict[Place, float]:
        return populations_beside(self.path)

    def find(self, name: str | None) -> Place:
        """The place that ``name`` means. A table that names no places has one, ``()``."""
        if () in self.places and (len(self.places) == 1 or not name):
            largest = [place for place in self.places if len(place) == 1]
            return largest[0] if len(largest) == 1 and () not in self.places[()] else ()
        if _ALL in self.places:
            return _ALL
        name = next((label(place) for place in self.places if place and self._name(place) == name), name)
        summing = ", which may be 'all' for their sum" * (not name and not self.reports.layout.publisher)
        return find(name, [place for place in self.places if place], self.path.name, summing)

    def _name(self, place: Place) -> str:
        """A number alone is no name, so it takes its heading: site 1."""
        if is_number(label(place)) and (columns := self.reports.layout.places):
            return f"{self.reports.table.headings[columns[0]]} {label(place)}"
        return label(place)

    def population(self, place: Place, name: str | None = None) -> float | None:
        """From the file, else from a lookup table beside it, else from the bundled figures."""
        stated = [self.reports.populations.get(part, -1) for part in self.places[place]]
        if all(0 <= people < float("inf") for people in stated) and any(stated):
            return sum(stated)
        names, unit, publisher = place or (name or "",), self._unit, self.reports.layout.publisher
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

    def _origin(self, place: Place) -> str:
        reports, table, layout = self.reports, self.reports.table, self.reports.layout
        columns = table.listed([n for n, name in layout.counts.items() if not name or (name,) == place])
        meaning = "those ill at the time" if reports.kind == "ill" else _MEANINGS[self._counting]
        sentences = {
            f"{layout.calendar.capitalize()} are from {table.listed(layout.times) or 'the headings'}"
            + f", with the {reports.order} first" * bool(reports.order): True,
            f"Counts are from {columns if layout.times else 'the cells below'}, read as {meaning}": layout.counts,
            "Each row is counted as one person": not layout.counts,
            f"Places are from {table.listed(layout.places)}": layout.places,
            f"No column of places was found, so {reports.hints.place} is only a label": reports.hints.place
            and not (place or any(subject_of(table.headings[n]) for n in layout.counts)),
            f"The rows are those for {quoted(reports.labels)}": reports.labels,
            "Rows that share a date are added up": reports.hints.add_rows,
            f"--column could choose {table.listed(layout.rivals, 4)} instead": layout.rivals,
            f"--date-column could choose {table.listed(layout.clocks, 4)} instead": layout.clocks,
        }
        return " ".join(f"{sentence}." for sentence, applies in sentences.items() if applies)

    def _doubts(self, place: Place, values: pd.Series) -> list[str]:
        reports, layout = self.reports, self.reports.layout
        apart = place in self.places[place] and any(other[:-1] == place for other in self.places if other)
        guessed = not (reports.hints.counts or layout.counting or reports.kind == "ill")
        shape, own = self._counting.replace("daily", "new counts"), not layout.publisher
        lowest = f"{values.min():,.{2 if values.min() > -1 else 0}f} ({reports.when(values.idxmin())})"
        steps = values[values != 0].diff()
        rising = (steps > 0).sum() >= max(5, 20 * (steps < 0).sum())
        overruled = own and reports.hints.counts == "daily" != layout.counting
        doubts = {
            "Places listed separately under it, such as territories, are not included.": apart and layout.counts,
            f"The figures were taken as {shape} from their shape; --counts overrides that.": guessed,
            "The figures almost never fall, so they look like running totals; if they are, add --counts cumulative.": (
                overruled and rising
            ),
            f"Counts below 0, down to {lowest}, are kept as corrections.": own and values.min() < 0,
            "Some figures are not whole numbers, so they may be rates or estimates.": own and self._has_fractions,
        }
        return [doubt for doubt, applies in doubts.items() if applies]

    def all_series(self) -> dict[str, Series]:
        """The series of every place that has one. If none has, the reason."""
        found = {}
        for place in self.places:
            with suppress(NoPace):
                found[label(place) or self.path.stem] = self.series(place)
        return found or {label(place): self.series(place) for place in self.places}

    def series(self, place: Place, name: str | None = None) -> Series:
        """The counts of a place. ``name`` labels a table that names no places."""
        reports, layout = self.reports, self.reports.layout
        records = [by_day(reports, reports.figures.iloc[rows]) for part in self.places[place].values() for rows in part]
        counting = self._counting
        if reports.kind == "ill" and counting == "cumulative":
            raise CoursewareError("The number ill at a time is no running total; drop --counts, or change --series.")
        step = step_of(reports, records, counting)
        records = [record for record in records if record["count"].notna().any()]
        anchor = (pd.concat(records).dropna(subset="count").index.to_series() % step).mode()[0]
        parts = [regular(reports, record, counting, step, anchor, self._opening) for record in records]
        counts = summed(reports, parts, step)
        counts, step = weekly_if_so(reports, counts) if step == 1 else (counts, step)
        notes = [*counts.notes, *reports.notes, *self._doubts(place, counts.values)]
        return Series(
            self._name(place) or name or self.path.stem,
            reports.kind,
            date.fromordinal(counts.values.index[0]),
            tuple(counts.values.astype(float).tolist()),
            layout.publisher.credit if layout.publisher else self.path.name,
            " ".join(filter(None, notes)),
            self.population(place, name),
            step,
            reports.dated,
            runs_of(counts.reported == 0),
            self._origin(place),
        )
