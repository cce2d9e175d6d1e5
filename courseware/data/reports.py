"""A file's figures, gathered by place and kept as text until a place is asked for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from pathlib import Path
from sys import intern

import numpy as np
from numpy.typing import NDArray

from courseware.data.cells import BLANKS, date_order_of, decimal_mark, is_date, is_number, to_date, to_number
from courseware.data.headings import key, level_of
from courseware.data.layouts import Layout, layout_of
from courseware.data.places import Place, label, state_name
from courseware.data.tables import Row, Table, open_table, tidy
from courseware.errors import CoursewareError

__all__: list[str] = []

_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum", re.IGNORECASE)
# What other scripts, and UTF-8, look like when read as Windows-1252.
_GARBLED = re.compile(r"[^ -~]{3}|[ÂÃ][^ -~]|ƒ|[^ -~\w‘’–—]")


@dataclass
class Record:
    """One run of figures: a place's, or one part of a place's."""

    rows: list[int] = field(default_factory=list)
    dates: list[str] = field(default_factory=list)
    counts: list[str] = field(default_factory=list)
    totals: list[str] = field(default_factory=list)
    population: str = ""


Records = dict[tuple[Place, str], Record]


@dataclass(frozen=True)
class Reports:
    """Everything that was read from a file."""

    name: str
    layout: Layout
    records: Records
    days: dict[str, date]
    """The day that each spelling in the file stands for."""
    mark: str
    unit: str | None
    note: str

    def numbers(self, record: Record, texts: Sequence[str]) -> NDArray[np.float64]:
        """The values of a record's counts or totals, with NaN for blanks."""
        values = [to_number(text, self.mark) for text in texts]
        if None in values:
            bad = values.index(None)
            raise CoursewareError(
                f"Row {record.rows[bad]} of {self.name} has '{texts[bad][:40]}' where a count should be; "
                "make it a number or leave it empty."
            )
        return np.array(values, dtype=float)


def _full_rows(table: Table) -> Iterator[Row]:
    width = len(table.headings)
    for number, cells in table.rows:
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        elif table.separator and any(is_number(tidy(cell)) for cell in cells[width:]):
            raise CoursewareError(
                f"Row {number} of {table.name} has more cells than there are headings; "
                f"put quotes around any value that holds a '{table.separator}'."
            )
        yield number, cells


def _place(names: Sequence[str], layout: Layout) -> Place:
    place = tuple(name.replace("_", " ").rstrip("*") for name in map(tidy, names) if name)
    if place and layout.publisher and layout.publisher.unit == "state":
        return state_name(place[0]), *place[1:]
    return place


def _dated_rows(table: Table, layout: Layout) -> Iterator[tuple[int, str, list[str]]]:
    """The rows that have a date. Units above them, totals below them and remarks are passed over."""
    seen: set[str] = set()
    undated = None
    for number, cells in _full_rows(table):
        text = intern("-".join(tidy(cells[n]).removesuffix(".0") for n in layout.dates))
        if text in seen or is_date(text):
            if undated:
                raise undated
            seen.add(text)
            yield number, text, cells
        elif any(_TOTAL.fullmatch(tidy(cell)) for cell in cells):
            continue
        elif any(is_number(tidy(cells[n])) for n in layout.counts):
            error = CoursewareError(
                f"Row {number} of {table.name} has '{text[:40]}' where a date should be; "
                "write a day such as 2020-03-01, or remove the row."
            )
            if re.search(r"\d", text):
                raise error
            # Michigan lists the cases whose onset is unknown on rows with no date.
            if layout.parts is None:
                undated = undated or error


def _days_down(table: Table, layout: Layout) -> Records:
    records: Records = defaultdict(Record)
    places: dict[tuple[str, ...], Place] = {}
    first_spellings: dict[tuple[str, ...], Place] = {}
    for number, day, cells in _dated_rows(table, layout):
        for column in layout.counts:
            names = (table.headings[column],) if layout.places_across else tuple(cells[n] for n in layout.places)
            if names not in places:
                place = _place(names, layout)
                places[names] = first_spellings.setdefault(tuple(key(name) or name for name in place), place)
            record = records[places[names], "" if layout.parts is None else tidy(cells[layout.parts]).lower()]
            record.rows.append(number)
            record.dates.append(day)
            record.counts.append(intern(tidy(cells[column])))
            if layout.totals is not None:
                record.totals.append(intern(tidy(cells[layout.totals])))
            if layout.population is not None and not record.population:
                record.population = tidy(cells[layout.population])
    if len(records) > 1 and (nameless := records.get(((), ""))):
        raise CoursewareError(f"Row {nameless.rows[0]} of {table.name} names no place; fill it in.")
    return dict(records)


def _days_across(table: Table, layout: Layout) -> Records:
    records: Records = {}
    dates = [table.headings[n] for n in layout.counts]
    for number, cells in _full_rows(table):
        counts = [intern(tidy(cells[n])) for n in layout.counts]
        place = _place([cells[n] for n in layout.places], layout)
        is_total = any(_TOTAL.fullmatch(tidy(cell)) for cell in cells[: layout.counts[0]] + list(place))
        if is_total or (layout.places and not place) or not any(map(is_number, counts)):
            continue
        if earlier := records.get((place, "")):
            raise CoursewareError(
                f"Rows {earlier.rows[0]} and {number} of {table.name} are for the same place; keep one."
            )
        population = "" if layout.population is None else tidy(cells[layout.population])
        records[place, ""] = Record([number] * len(dates), dates, counts, population=population)
    return records


def _days(records: Records, order: str | None, name: str) -> dict[str, date]:
    texts = dict.fromkeys(chain.from_iterable(record.dates for record in records.values()))
    order = order or date_order_of(texts, name)
    days = {}
    for text in texts:
        if (day := to_date(text, order)) is None:
            raise CoursewareError(f"{text} in {name} is no date with --date-order {order}; drop that flag.")
        days[text] = day
    return days


def read_reports(
    path: Path,
    kind: str | None,
    date_order: str | None = None,
    counts: str | None = None,
    column: str | None = None,
) -> Reports:
    """Read a file once, keeping only the columns that are needed."""
    with open_table(path) as table:
        layout = layout_of(table, kind, counts, column)
        records = (_days_down if layout.dates else _days_across)(table, layout)
    if table.encoding == "cp1252" and any(_GARBLED.search(label(place)) for place, _ in records):
        raise CoursewareError(
            f"The encoding of the place names in {path.name} is unknown; save it as CSV UTF-8 or as .xlsx."
        )
    figures = set(chain.from_iterable(record.counts + record.totals for record in records.values()))
    if all(figure.lower() in BLANKS for figure in figures):
        raise CoursewareError(
            f"{path.name} has no figures for {layout.kind}; fill them in (a workbook's formulas must have "
            "been calculated and saved), or choose others with --series or --column."
        )
    publisher = layout.publisher
    level = level_of(table.headings[layout.places[0]]) if layout.places else None
    unit = publisher.unit if publisher else {0: "country", 1: "state", 2: "county", None: None}.get(level)
    note = " ".join(filter(None, [table.note, layout.note, publisher.note if publisher else ""]))
    mark = decimal_mark(figures, table.separator, path.name)
    return Reports(path.name, layout, records, _days(records, date_order, path.name), mark, unit, note)
