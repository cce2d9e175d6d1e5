"""From figures as they were reported to one count for every day or week, with a note of each assumption."""

from collections.abc import Sequence
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from courseware.data.cells import is_number, tidy, to_number
from courseware.data.headings import says
from courseware.data.reading.layout.line_lists import if_people
from courseware.data.reading.reports import Reports
from courseware.errors import CoursewareError

__all__: list[str] = []

# A COVID-19 file that starts by these days starts with the pandemic, or with the vaccines.
_BEGINNINGS = {"cases": date(2020, 1, 22), "deaths": date(2020, 1, 22), "vaccinations": date(2020, 12, 31)}
_LONGEST_GAP = 90
_FEW = 100


class NoPace(CoursewareError):
    """A place has too few figures, or none that keep a daily or weekly pace."""


class Counts(NamedTuple):
    """Indexed by ordinals a step apart. ``reported`` is 1 or 0, and leaves out days before the first report."""

    values: pd.Series
    reported: pd.Series
    notes: list[str]


def counting_in(reports: Reports) -> str:
    """Whether the figures are new or cumulative; refused if neither headings nor figures settle it."""
    layout = reports.layout
    if reports.kind == "ill" or layout.counting == "daily" or (layout.counting and layout.publisher):
        return layout.counting if reports.kind != "ill" and layout.counting else "daily"
    runs = [reports.figures.iloc[rows].replace(np.inf, np.nan) for rows in reports.records.values()]
    runs = [run.groupby("day")["count"].sum(min_count=1).dropna() for run in runs]
    steps = np.concatenate([np.diff(run) for run in runs])
    rises, falls = steps[steps > 0], -steps[steps < 0]
    # A running total falls only by a correction, which is rare and small.
    falls_freely = len(falls) >= 2 and falls.sum() > 0.2 * rises.sum()
    falls_often = len(falls) >= 4 and len(falls) > 0.25 * len(rises) and falls.sum() > 0.03 * rises.sum()
    # New counts can rise for weeks on end, but not for two months.
    lasts = any((run.diff() > 0).sum() >= 30 and np.ptp(run.index) >= 60 for run in runs)
    corrected = falls.sum() <= (0.1 if len(falls) <= 0.03 * len(rises) else 0.03) * rises.sum()
    if falls_freely or falls_often:
        if layout.counting is None:
            return "daily"
    elif layout.counting or (lasts and corrected):
        return "cumulative"
    if_ill = " For the number at a time, add --series ill." * (not layout.kind)
    raise CoursewareError(
        f"The {reports.kind} in {reports.table.name} could be each row's own count or a running total; "
        f"add --counts daily or --counts cumulative.{if_ill}"
    )


def _cells(reports: Reports, row: int) -> list[str]:
    return [*map(tidy, next(islice(reports.table.rows(), row - 1, None))), *[""] * len(reports.table.headings)]


def _clash(reports: Reports, rows: Sequence[int], day: int) -> CoursewareError:
    table, (one, other) = reports.table, (_cells(reports, row) for row in rows[:2])
    differing = [n for n in table.sample if one[n] != other[n] and n not in reports.layout.counts and table.headings[n]]
    problem = f"Rows {rows[0]} and {rows[1]} of {table.name} are both for {reports.when(day)}"
    clocks = [n for n in differing if n in reports.layout.clocks + table.having("week") and table.sample[n].is_unique]
    if clocks:
        return CoursewareError(f"{problem}; correct the date, or give --date-column one of {table.listed(clocks)}.")
    sizes = {n: table.sample[n].nunique() for n in differing if n not in table.having("id", "index")}
    groups = [n for n in sizes if sizes[n] <= max(2, len(table.sample) / 2) and n not in reports.layout.clocks]
    choose = "keep one"
    for n in sorted(groups, key=lambda n: (is_number(one[n]), sizes[n]))[:1]:
        choose = table.choice(n, [value for value in table.read([n])[n].unique() if value])
    adding = "add --add-rows if no row repeats or totals others"
    return CoursewareError(f"{problem}; {choose}, or {adding}{if_people(table)}.")


def _refuse_totals(reports: Reports, counts: pd.Series, days: pd.Series | pd.Index) -> None:
    """Refuse to add up figures of which one, day after day, is the sum of the others."""
    each = counts[counts != 0].groupby(np.asarray(days)[counts != 0]).agg(["max", "sum", "size"])
    if (each["size"] > 2).sum() > 2 and (each["sum"] == 2 * each["max"]).mean() > 0.9:
        raise CoursewareError(
            f"One of the series in {reports.table.name} is the total of the others, so adding them would count "
            "everyone twice; choose with --where, --place or --column."
        )


def by_day(reports: Reports, record: pd.DataFrame) -> pd.DataFrame:
    """A record's figures, with one row for each day that it lists."""
    table, layout = reports.table, reports.layout
    for row in record.row[np.isinf(record).any(axis=1)][:1]:
        cells = _cells(reports, row)
        texts = [cells[n] for n in [*layout.counts, layout.totals] if n is not None]
        text = max(texts, key=lambda text: sum(np.isinf(to_number(text, mark)) for mark in ".,"))
        raise CoursewareError(
            f"Row {row} of {table.name} has '{text[:40]}' where a count should be; make it a number or leave it empty."
        )
    if record.day.is_unique:
        days = record.set_index("day")
    else:
        # A publisher's repeated row is a slip; in another table it may be a second count for that day.
        record = (
            record.drop_duplicates([*record.columns[1:]]) if layout.publisher and not reports.hints.add_rows else record
        )
        known = record.dropna(subset="count")
        if layout.counts and not reports.hints.add_rows and not known.day.is_unique:
            day = known.day[known.day.duplicated()].iloc[0]
            raise _clash(reports, known.row[known.day == day].tolist(), day)
        days = record.groupby("day", sort=False).sum(min_count=1)
        if layout.counts and not layout.publisher:
            _refuse_totals(reports, known["count"], known.day)
    if layout.counts and not reports.dated and len(set(np.sign(np.diff(days.index)))) > 1:
        raise CoursewareError(
            f"The {layout.calendar} in {table.name} are out of order; sort the rows, or if they pass a new year, "
            "add --year for weeks and dates for days."
        )
    return days.drop(columns="row").sort_index()


def _is_stray(gaps: Any) -> bool:
    """Whether a line list's quiet spells look like mistyped dates: most of its span, or unlike any but at its ends."""
    return bool(2 * gaps.max() > gaps.sum() or gaps.max() > 3 * gaps[2:-2].max(initial=0))


def step_of(reports: Reports, records: Sequence[pd.DataFrame], counting: str) -> int:
    """1 or 7, the days between a place's counts; refused if its rows keep neither pace."""
    name, layout = reports.table.name, reports.layout
    sparse = counting == "cumulative" or reports.kind == "ill"
    figures = [record.dropna(subset="count") for record in records]
    if max(map(len, figures)) < (2 if counting == "cumulative" else 1):
        raise NoPace(f"{name} has too few figures for that place; choose another --place or --series.")
    # A blank among new counts is a day without news; among totals it is a day without a figure.
    listed = np.unique(np.concatenate([record.index for record in (figures if sparse else records)]))
    gaps = np.diff(listed)
    unit = 7 if "week" in layout.calendar else 1
    if not len(gaps):
        return unit
    usual = np.median(gaps)
    if (gaps.min() == 7 and not (gaps % 7).any()) or (not sparse and usual == 7 and gaps.min() > 4):
        unit = 7 if layout.counts else unit
    wider = usual > 14 * unit if sparse else usual >= 5 * unit or (len(gaps) > 2 and gaps.min() == gaps.max() > unit)
    if layout.counts and wider and not (unit == 7 and layout.publisher):
        raise NoPace(
            f"The figures in {name} are about {usual:.0f} days apart, not daily or weekly; "
            "check --date-order, or use a table that is."
        )
    holed = gaps.max() > _LONGEST_GAP * (1 if layout.counts and not sparse else 3)
    if unit == 1 and holed and not layout.publisher and (layout.counts or _is_stray(gaps)):
        before, after = map(reports.when, listed[gaps.argmax() :][:2])
        raise NoPace(
            f"{name} has nothing between {before} and {after}; correct the dates, or keep one side of the gap."
        )
    return unit


def _from_totals(reports: Reports, totals: pd.Series, unit: str, from_outset: bool) -> Counts:
    known = totals.dropna()
    # Surveillance tables count from the start of each year.
    falls = known.index[known < known.shift() / 2]
    restarts = [day for day in falls if date.fromordinal(day).timetuple().tm_yday <= 14 and reports.dated]
    for day in restarts if not reports.layout.publisher else ():
        totals = totals + known.shift()[day] * (totals.index >= day)
    counts = totals.interpolate().diff().fillna(totals.iloc[0])
    reported = totals.notna() & totals.shift(fill_value=0).notna()
    notes = [f"{'Daily' if unit == 'day' else 'Weekly'} counts are differences of running totals."]
    notes += ["The totals begin again with each year."] * bool(restarts and not reports.layout.publisher)
    if shared := (~reported).sum():
        notes.append(f"Totals are missing, so {shared:,} {unit}s each have an even share of the rise that spans them.")
    first = f"The first total ({counts.iloc[0]:,.0f} on {reports.when(counts.index[0])})"
    if not from_outset and counts.iloc[0] > counts.to_numpy()[1:4].max(initial=1):
        return Counts(counts.iloc[1:], reported.iloc[1:], [*notes, f"{first} covers earlier {unit}s and is left out."])
    return Counts(counts, reported, notes + [f"{first} is counted on that {unit}."] * bool(counts.iloc[0]))


def regular(reports: Reports, record: pd.DataFrame, counting: str, step: int, anchor: int, opening: int) -> Counts:
    """A record's counts for each step, one of which falls on ``anchor``. ``opening`` is the file's first day."""
    publisher, unit = reports.layout.publisher, "day" if step == 1 else "week"
    days = anchor + step * np.round((record.index - anchor) / step).astype(int)
    moved = [
        f"Dates off the weekly pace ({n}) are moved to the nearest week." for n in [(days != record.index).sum()] if n
    ]
    if not days.is_unique:
        raise CoursewareError(f"The dates in {reports.table.name} drift from a weekly pace; give it years and weeks.")
    record = record.set_axis(days).reindex(range(days[0], days[-1] + 1, step))
    figures, first = record["count"], record["count"].first_valid_index()
    covid = bool(publisher and publisher.covid)
    complete = covid and reports.kind in _BEGINNINGS and opening <= _BEGINNINGS[reports.kind].toordinal()
    # Publishers list a place from its first case on. A large first figure shows a file that was cut.
    from_outset = (complete and counting == "cumulative") or (covid and first > opening and figures[first] <= _FEW)
    if "total" in record and counting == "daily":
        earlier, known = record["total"].shift(), record["total"].first_valid_index()
        if complete and known and record["total"][known] <= _FEW:
            earlier[known] = 0
        figures = figures.fillna(record["total"] - earlier)
    figures = figures.loc[figures.first_valid_index() : figures.last_valid_index()]
    if counting == "cumulative":
        counts = _from_totals(reports, figures, unit, from_outset)
    else:
        # In a line list, a day without a row had no case.
        known = figures.notna() | (not reports.layout.counts)
        values, how = (
            (figures.interpolate(), "interpolated") if reports.kind == "ill" else (figures.fillna(0), "counted as 0")
        )
        counts = Counts(
            values, known, [f"{unit.title()}s without a figure ({n}) are {how}." for n in [(~known).sum()] if n]
        )
    values, notes, start = counts.values, counts.notes + moved, counts.values.index[0]
    if from_outset and start - step >= opening:
        values = values.reindex(range(opening + (start - opening) % step, values.index[-1] + 1, step), fill_value=0)
        notes.append(f"{unit.title()}s before the first report ({reports.when(start)}) are counted as 0.")
    return Counts(values, counts.reported.astype(float), notes)


def summed(reports: Reports, parts: Sequence[Counts], step: int) -> Counts:
    """The sum of a place's parts, on every day that any covers. In a line list, days between parts had no case."""
    whole = not reports.layout.counts
    if len(parts) > 2 and not whole and not reports.layout.publisher:
        _refuse_totals(reports, together := pd.concat([part.values for part in parts]), together.index)
    days = range(min(part.values.index[0] for part in parts), max(part.values.index[-1] for part in parts) + 1, step)
    values: pd.Series = sum(part.values.reindex(days, fill_value=0) for part in parts)
    reported = pd.concat([part.reported for part in parts]).groupby(level=0).min()
    reported = reported.reindex(days, fill_value=float(whole))
    if whole and not reports.hints.column and len(values) > 4 and values.nunique() == 1:
        raise CoursewareError(
            f"{reports.table.name} has as many rows for one date as for the next, so they may not be people; "
            "give --column the counts, or the dates if they are."
        )
    notes, busy = parts[0].notes, values.index[values != 0]
    if whole and (gaps := np.diff(busy)).max(initial=0) > 3 * _LONGEST_GAP:
        before, after = map(reports.when, busy[gaps.argmax() :][:2])
        notes = [*notes, f"Nobody is listed between {before} and {after}; that time is counted as 0."]
    if len(parts) > 1 and not whole:
        notes = [f"The sum of {len(parts)} series in the file."]
        notes += [note for note in parts[0].notes if all(note in part.notes for part in parts)]
        if any(part.notes != parts[0].notes or len(part.values) < len(days) for part in parts):
            notes.append("They begin, end or have gaps on different days; each adds 0 outside its own days.")
    return Counts(values, reported, notes)


def weekly_if_so(reports: Reports, counts: Counts) -> tuple[Counts, int]:
    """Daily counts and their step. Some daily files put a week's total on one day and 0 on the other six."""
    values = counts.values
    busy = values.index[values != 0].to_numpy()
    gaps = np.diff(busy)
    if (gaps == 7).sum() >= 3 and not (gaps % 7).any() and reports.kind != "ill":
        days = values.index[(values.index - busy[0]) % 7 == 0]
        notes = ["The rows are daily, but every count falls on one day of the week; they are read as weekly."]
        notes += [note for note in counts.notes if not note.startswith("Days without a figure")]
        return Counts(values[days], counts.reported[days], notes), 7
    weekly = (gaps == 7) & (values[busy[1:]].to_numpy() >= 7)
    if len(runs := np.flatnonzero(weekly[:-2] & weekly[1:-1] & weekly[2:])):
        note = (
            f"WEEKLY REPORTS: between {reports.when(busy[runs[0]])} and {reports.when(busy[runs[-1] + 3])} there are "
            "weeks whose whole total falls on one day; those are not daily counts."
        )
        return counts._replace(notes=[note, *counts.notes]), 1
    headings = [reports.table.headings[n] for n in reports.layout.counts] if reports.layout.times else []
    if not reports.hints.counts and any(says("weekly", heading) for heading in headings):
        raise CoursewareError(
            f"{reports.table.name} has weekly figures on daily rows, which may overlap; keep one row a week, "
            "or add --counts daily if each is that day's own."
        )
    return counts, 1
