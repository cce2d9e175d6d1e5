"""A file's figures as one long frame, gathered by place."""

import re
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from courseware.data.cells import BLANKS, decimal_mark, is_number, to_number
from courseware.data.headings import KINDS, counting_of, key, kind_in, kind_of, says
from courseware.data.hints import Hints
from courseware.data.places import Place, state_name
from courseware.data.reading.calendars import CALENDARS
from courseware.data.reading.layouts import Layout, layout_of, other_kind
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

    @property
    def dated(self) -> bool:
        return self.layout.calendar in ("dates", "weeks") or (self.layout.calendar, bool(self.hints.year)) == (
            "week numbers",
            True,
        )

    def when(self, day: float) -> str:
        unit, days = self.layout.calendar.split()[0], int(day) - ROW_ZERO.toordinal()
        return str(date.fromordinal(int(day))) if self.dated else f"{unit} {days // (7 if unit == 'week' else 1)}"


def _values(cells: pd.Series) -> str:
    found = cells[cells != ""].unique()
    return ", ".join(f"'{value[:60]}'" for value in found[:8]) + ", ..." * (len(found) > 8)


def _chosen_rows(table: Table, layout: Layout, hints: Hints, others: list[int]) -> tuple[pd.DataFrame, list[str]]:
    """The rows that --where keeps, of one disease and one kind; and the labels that say what they count."""
    rules = hints.listed("where") + (
        layout.publisher.rows.get(str(layout.kind), "").split() if layout.publisher else []
    )
    wanted: dict[int, set[str]] = {}
    for heading, _, value in (rule.partition("=") for rule in rules):
        wanted.setdefault(table.named(heading.strip(), "--where"), set()).add(value.strip().casefold())
    used = [*layout.times, *layout.places, *layout.counts, *others]
    measures = [] if layout.publisher else table.having("measure")
    if layout.counts and not layout.kind and not layout.publisher:
        measures += [
            n
            for n in table.sample
            if n not in used + measures and table.mostly(n, lambda cell: len(cell) < 80 and kind_of(cell))
        ]
    cells = table.read([*used, *wanted, *measures])
    labels: list[str] = []
    for column, values in wanted.items():
        if absent := values - {value.casefold() for value in cells[column].unique()}:
            raise CoursewareError(
                f"No row of {table.name} has '{min(absent)}' under {table.listed([column])}, "
                f"only {_values(cells[column])}."
            )
        cells = cells[cells[column].str.casefold().isin(values)]
    for column in measures:
        kinds = {
            value: kind_of(value)
            for value in cells.loc[cells[[*layout.counts] or layout.times].ne("").any(axis=1), column].unique()
            if value
        }
        kind = hints.kind or next((kind for kind in KINDS if kind in kinds.values()), None)
        kept = [value for value in kinds if kind and kinds[value] == kind and not layout.kind] or [*kinds]
        if len(kept) > 1 and column not in wanted:
            raise CoursewareError(
                f"{table.name} counts several things ({_values(pd.Series(kept))}); "
                f'choose with --where "{table.headings[column]}={kept[0]}".'
            )
        cells, labels = cells[cells[column].isin([*kept, ""] if len(kinds) < 2 else kept)], labels + kept
    return cells, labels


def _dated(table: Table, layout: Layout, hints: Hints, cells: pd.DataFrame) -> tuple[pd.Series, list[str]]:
    """The day of each row that has one. Units above them, totals below them and remarks are passed over."""
    texts = cells[layout.times[0]]
    for column in layout.times[1:]:
        texts = (texts.str.removesuffix(".0") + "/" + cells[column].str.removesuffix(".0")).str.strip("/")
    heading = " ".join(table.headings[n] for n in layout.times)
    if layout.calendar == "dates" and len(layout.times) == 2:
        hints = replace(hints, date_order="mdy")
    known, note = CALENDARS[layout.calendar](texts.unique(), heading, hints, table.name)
    days = texts.map(known).dropna().astype("int32")
    left_out = 0
    for row, cell in cells[~texts.isin(known)].iterrows():
        text, inside = texts[row], len(days) and days.index[0] < row < days.index[-1]
        if any(says("sum", value) and len(value) < 20 for value in cell):
            continue
        if not (any(is_number(cell[n]) for n in layout.counts) if layout.counts else inside or re.match(r"\d", text)):
            continue
        # Line lists, and Michigan, have cases whose onset is unknown.
        expected = not layout.counts or (layout.publisher and layout.publisher.parts)
        if re.search(r"\d", text) or (not expected and len(days) and row < days.index[-1]):
            raise CoursewareError(
                f"Row {row} of {table.name} has '{text[:40]}' where a date should be; "
                "write it as the others are, or remove the row."
            )
        left_out += 1
    if not layout.counts:
        left_out = sum(
            any(row[1:]) for n, row in enumerate(table.rows(), 1) if n in cells.index and n not in days.index
        )
    return days, [note, f"Rows without a date ({left_out}) are left out." * bool(left_out and not layout.publisher)]


def _place(names: tuple[str, ...], layout: Layout) -> Place:
    # NA is Namibia, but only among countries.
    kept = [name for n, name in enumerate(names) if name.lower() not in BLANKS or (name, n) == ("NA", 0)]
    place = tuple(name.replace("_", " ").rstrip("*") for name in kept)
    if place and layout.publisher and layout.publisher.unit == "state":
        return state_name(place[0]), *place[1:]
    return place


def _kind(table: Table, layout: Layout, hints: Hints, labels: list[str]) -> tuple[str, str]:
    """What is counted, by the headings, else the rows' labels, else the file's name or title; and any doubt."""
    if layout.kind:
        return layout.kind, ""
    said = kind_in(", ".join(labels)) or kind_in(Path(table.name).stem) or kind_in(table.title)
    if layout.publisher and layout.publisher.name == "jhu" and table.having("population"):
        said = "deaths"  # Of the two county files, only that of deaths gives populations.
    if said and hints.kind not in (None, said) and not hints.column and (hints.kind, said) != ("ill", "cases"):
        raise other_kind(table, said, str(hints.kind))
    kind = hints.kind or said or "cases"
    doubt = f"The file does not say what it counts; it is taken as {kind}" + "; --series changes that" * (
        kind == "cases"
    )
    return kind, "" if kind == said else f"{doubt}."


def read_reports(path: Path, hints: Hints) -> Reports:
    """Read a file, keeping only the columns that are needed."""
    table = open_table(path, hints.sheet)
    if table.position("combinedkey") is not None and key(table.headings[-1]) == "population":
        raise CoursewareError(f"{path.name} holds populations only; give --data a file of counts beside it.")
    layout = layout_of(table, hints)
    publisher, people = layout.publisher, table.having("population")[:1]
    parts = [n for n in [table.position(publisher.parts) if publisher else None] if n is not None]
    totals = [] if layout.totals is None else [layout.totals]
    cells, labels = _chosen_rows(table, layout, hints, [*people, *parts, *totals])
    columns = [*layout.counts]
    if layout.times:
        days, notes = _dated(table, layout, hints, cells)
        cells = cells if len(days) == len(cells) else cells.loc[days.index]
        day = np.repeat(days.to_numpy(), len(columns) or 1)
    else:
        headings = [table.headings[n] for n in columns]
        known, note = CALENDARS[layout.calendar](headings, "", hints, table.name)
        if wrong := [heading for heading in headings if heading not in known]:
            raise CoursewareError(f"The heading '{wrong[0]}' in {table.name} is not in the calendar; correct it.")
        names = cells[layout.places]
        is_total = names.map(lambda name: says("sum", name) and len(name) < 14).any(axis=1)
        named = names.ne("").any(axis=1) | (not layout.places)
        cells = cells[
            named & ~is_total & np.array([any(map(is_number, row)) for row in cells[columns].to_numpy()], bool)
        ]
        day, notes = np.tile([known[heading] for heading in headings], len(cells)), [] if publisher else [note]
    texts = {"count": cells[columns].to_numpy().ravel()} | ({"total": cells[totals[0]].to_numpy()} if totals else {})
    mark = decimal_mark((text for each in texts.values() for text in each), table.separator, table.name)
    numbers = {name: np.fromiter((to_number(text, mark) for text in each), float) for name, each in texts.items()}
    width = len(columns) or 1
    numbers = numbers if columns else {"count": np.ones(len(cells))}
    figures = pd.DataFrame({"row": np.repeat(cells.index.to_numpy("int32"), width), "day": day, **numbers}, copy=False)
    if all(np.isnan(each).all() for each in numbers.values()):
        raise CoursewareError(
            f"{path.name} has no figures for {layout.kind or hints.kind or 'cases'}; fill them in (a workbook's "
            "formulas must have been saved with values), or choose others with --series or --column."
        )
    pieces: dict[tuple[Place, str], list[Any]] = {}
    spellings: dict[Place, Place] = {}
    populations = {}
    by = [cells[n] for n in layout.places + parts] or [np.zeros(len(cells))]
    for rows in sorted(cells.groupby(by, sort=False).indices.values(), key=lambda rows: rows[0]):
        first = cells.iloc[rows[0]]
        place = _place(tuple(first[n] for n in layout.places), layout)
        place = spellings.setdefault(tuple(key(name) or name for name in place), place)
        part = "".join(first[n].lower() for n in parts)
        if not layout.times or not columns:
            pieces.setdefault((place, part), []).append((rows[:, None] * width + np.arange(width)).ravel())
        for offset, (column, name) in enumerate(layout.counts.items() if layout.times else ()):
            pieces.setdefault(((name,) if name else place, f"{part} {column}"), []).append(rows * width + offset)
        if stated := next((text for n in people for text in cells[n].to_numpy()[rows] if text), ""):
            populations[place] = to_number(stated, mark)
    records = {name: np.sort(np.concatenate(found)) for name, found in pieces.items()}
    nameless = [found for (place, _), found in records.items() if not place]
    if columns and nameless and len(nameless) < len(records):
        raise CoursewareError(f"Row {figures.row[nameless[0][0]]} of {table.name} names no place; fill it in.")
    kind, doubt = _kind(table, layout, hints, labels)
    if not layout.counting and not layout.kind:
        wide = not layout.times or any(layout.counts.values())
        layout = replace(layout, counting=counting_of(" ".join(labels)) or counting_of(table.name if wide else ""))
    if hints.column or layout.rivals or (publisher and kind == "vaccinations"):
        notes.append(f"From the column{'s' * (len(columns) > 1)} {table.listed(columns or layout.times)}.")
    if hints.where:
        notes.append(f"Only rows with {', '.join(hints.listed('where'))}.")
    notes = [table.note, *notes, doubt, publisher.note if publisher else ""]
    return Reports(table, layout, hints, kind, figures, records, populations, notes)
