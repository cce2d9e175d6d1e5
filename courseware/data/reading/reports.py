"""A file's figures as one long frame, gathered by place."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from courseware.data.cells import BLANKS, decimal_mark, to_number
from courseware.data.headings import counting_of, key, kind_in, kind_labelled, role_of, says, subject_of
from courseware.data.hints import Hints
from courseware.data.places import Place, state_name
from courseware.data.reading.calendars import CALENDARS
from courseware.data.reading.layout.columns import Layout, other_kind
from courseware.data.reading.layout.finding import layout_of
from courseware.data.reading.layout.line_lists import if_people
from courseware.data.reading.rows import chosen_rows, dated_rows, rows_across, summed_by
from courseware.data.reading.tables import Table, open_table
from courseware.data.series import ROW_ZERO
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class Reports:
    """Everything that was read from a file."""

    table: Table
    layout: Layout
    hints: Hints
    kind: str
    figures: pd.DataFrame
    """``row``, ``day`` (an ordinal), ``count`` and perhaps ``total``. A blank is NaN, and what is no number, inf."""
    records: dict[tuple[Place, str], Any]
    """The positions in ``figures`` of each run of them: a place's, or one part of a place's."""
    populations: dict[Place, float]
    notes: list[str]
    labels: list[str]
    """What the rows that were kept say that they count."""
    order: str
    """Which of day and month is written first, where that could be doubted."""

    @property
    def dated(self) -> bool:
        return "numbers" not in self.layout.calendar or ("week" in self.layout.calendar and bool(self.hints.year))

    def when(self, day: float) -> str:
        unit, days = self.layout.calendar.split()[0], int(day) - ROW_ZERO.toordinal()
        return str(date.fromordinal(int(day))) if self.dated else f"{unit} {days // (7 if unit == 'week' else 1)}"


def _place(names: tuple[str, ...], layout: Layout) -> Place:
    # NA is Namibia, but only among countries.
    kept = [name for n, name in enumerate(names) if name.lower() not in BLANKS or (name, n) == ("NA", 0)]
    place = tuple(name.replace("_", " ").rstrip("*") for name in kept)
    while len(place) > 1 and says("whole", place[-1]):
        place = place[:-1]
    if place and layout.publisher and layout.publisher.unit == "state":
        return state_name(place[0]), *place[1:]
    return place


def _kind(table: Table, layout: Layout, hints: Hints, labels: list[str]) -> tuple[str, str]:
    """What is counted, by the headings, else the rows' labels, else the file's name or title; and any doubt."""
    kinds = set(map(kind_labelled, labels))
    if layout.kind == "cases" and layout.counts and (kinds == {"deaths"} or (kinds == {"ill"} and not hints.counts)):
        layout = replace(layout, kind=kinds.pop())
    if layout.kind:
        return layout.kind, ""
    said = kind_in(", ".join(labels)) or hints.kept_kind or kind_in(Path(table.name).stem) or kind_in(table.title)
    if layout.publisher and layout.publisher.name == "jhu" and table.having("population"):
        said = "deaths"  # Of the two county files, only that of deaths gives populations.
    if said and hints.kind not in (None, said) and not hints.column and (hints.kind, said) != ("ill", "cases"):
        raise other_kind(table, said, str(hints.kind))
    kind = hints.kind or said or "cases"
    doubt = f"The file does not say what it counts; it is taken as {kind}"
    return kind, "" if kind == said else doubt + "; --series deaths or ill changes that" * (kind == "cases") + "."


def _figures(table: Table, layout: Layout, cells: pd.DataFrame, days: Any) -> tuple[pd.DataFrame, str]:
    """A row for each cell of counts, or each person; and the decimal mark."""
    wanted = {"count": [*layout.counts]} | ({} if layout.totals is None else {"total": [layout.totals]})
    texts = (text for columns in wanted.values() for n in columns for text in cells[n])
    mark = decimal_mark(texts, table.separator, table.name)

    def row_by_row(columns: list[int]) -> Any:
        texts = chain.from_iterable(zip(*(cells[n] for n in columns), strict=True))
        return np.fromiter((to_number(text, mark) for text in texts), float, len(days))

    numbers = {name: row_by_row(columns) if columns else np.ones(len(days)) for name, columns in wanted.items()}
    if all(np.isnan(each).all() for each in numbers.values()):
        raise CoursewareError(
            f"{table.name} has no figures for {layout.kind or 'cases'}; fill them in (a workbook's formulas "
            f"must have been saved with values), or choose others with --series or --column{if_people(table)}."
        )
    rows = np.repeat(cells.index.to_numpy("int32"), len(layout.counts) or 1)
    return pd.DataFrame({"row": rows, "day": days, **numbers}, copy=False), mark


def _groups(layout: Layout, cells: pd.DataFrame, parts: list[int]) -> dict[tuple[Place, str], Any]:
    """The positions of the rows of each place, however it is spelt, and part. `groupby` takes 30 MB more."""
    numbers: dict[tuple[Place, str], int] = {}
    spellings: dict[Place, Place] = {}

    @cache
    def number(names: tuple[str, ...]) -> int:
        place = _place(names[: len(layout.places)], layout)
        place = spellings.setdefault(tuple(key(name) or name for name in place), place)
        return numbers.setdefault((place, "|".join(names[len(layout.places) :]).lower()), len(numbers))

    names = zip(*(cells[n] for n in layout.places + parts), strict=True) if layout.places + parts else [()] * len(cells)
    codes = np.fromiter(map(number, names), "int32", len(cells))
    rows = np.split(codes.argsort(kind="stable").astype("int32"), np.bincount(codes).cumsum()[:-1])
    return dict(zip(numbers, rows, strict=True))


def _records(layout: Layout, groups: dict[tuple[Place, str], Any]) -> dict[tuple[Place, str], Any]:
    width = len(layout.counts) or 1
    if not layout.times or not layout.counts:
        offsets = np.arange(width, dtype="int32")
        return {name: (rows[:, None] * width + offsets).ravel() for name, rows in groups.items()}
    return {
        ((name,) if name else place, f"{part} {column}"): rows * width + offset
        for (place, part), rows in groups.items()
        for offset, (column, name) in enumerate(layout.counts.items())
    }


def _choices(table: Table, layout: Layout, hints: Hints, kind: str) -> list[str]:
    """Notes on the columns and rows that were taken, where they may be only some of the counts."""
    columns = [*layout.counts] or layout.times
    partial = layout.rivals and layout.times and subject_of(table.headings[columns[0]])
    staying = layout.counts and any(role_of(value) == "other" for _, value in hints.rules)
    told = hints.column or partial or (layout.publisher and kind == "vaccinations")
    return [
        f"From the column{'s' * (len(columns) > 1)} {table.listed(columns)}." * bool(told),
        f"Only rows with {', '.join(hints.listed('where'))}." * bool(hints.where),
        "They are taken as new cases; for the number at a time, add --series ill." * bool(staying and kind == "cases"),
        f"The figures in {table.listed(layout.ignored)} are not used: each row counts once." * bool(layout.ignored),
    ]


def _days(table: Table, layout: Layout, hints: Hints, cells: pd.DataFrame) -> tuple[pd.DataFrame, Any, list[str], str]:
    """The rows with figures, the day of each figure, notes, and how the dates are written."""
    if layout.times:
        days, notes, order = dated_rows(table, layout, hints, cells)
        cells = cells if len(days) == len(cells) else cells.loc[days.index]
        return cells, np.repeat(days.to_numpy(), len(layout.counts) or 1), notes, order
    headings, cells = [table.headings[n] for n in layout.counts], rows_across(table, layout, cells)
    known, note, order = CALENDARS[layout.calendar](headings, "", hints, table.name)
    if wrong := [heading for heading in headings if heading not in known]:
        raise CoursewareError(f"The heading '{wrong[0]}' in {table.name} is not in the calendar; correct it.")
    across = np.array([known[heading] for heading in headings], "int32")
    return cells, np.tile(across, len(cells)), [] if layout.publisher else [note], order


def read_reports(path: Path, hints: Hints) -> Reports:
    """Read a file, keeping only the columns that are needed."""
    table = open_table(path, hints.sheet, stack_years=not any(map(str.isdecimal, hints.listed("column"))))
    layout = layout_of(table, hints)
    publisher, people = layout.publisher, table.having("population")[:1]
    parts = [n for n in [table.position(publisher.parts if publisher else "")] if n is not None]
    parts += summed_by(table, layout, hints)
    cells, labels = chosen_rows(table, layout, hints, people + parts + [n for n in [layout.totals] if n is not None])
    cells, days, notes, order = _days(table, layout, hints, cells)
    groups = _groups(layout, cells, parts) if len(cells) else {}
    figures, mark = _figures(table, layout, cells, days)
    nameless = [rows for (place, _), rows in groups.items() if not place]
    if layout.counts and 0 < len(nameless) < len(groups):
        row = cells.index[nameless[0][0]]
        raise CoursewareError(f"Row {row} of {table.name} names no place in {table.listed(layout.places)}; fill it in.")
    stated = {place: next(filter(None, cells[n].iloc[rows]), "") for (place, _), rows in groups.items() for n in people}
    populations = {place: to_number(text, mark) for place, text in stated.items() if text}
    kind, doubt = _kind(table, layout, hints, labels)
    if not layout.counting and not layout.kind:
        wide = not layout.times or any(layout.counts.values())
        layout = replace(layout, counting=counting_of(" ".join(labels)) or counting_of(table.name if wide else ""))
    notes = [table.note, *notes, *_choices(table, layout, hints, kind), doubt, publisher.note if publisher else ""]
    return Reports(table, layout, hints, kind, figures, _records(layout, groups), populations, notes, labels, order)
