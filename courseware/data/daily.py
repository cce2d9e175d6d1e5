"""From figures as they were reported to one count for every day, with a note of each assumption."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from courseware.data.reports import Record, Reports
from courseware.errors import CoursewareError

__all__: list[str] = []

Array = NDArray[np.float64]

# A publisher's file that starts by these days starts with the pandemic, or with the vaccines.
_BEGINNINGS = {"cases": date(2020, 1, 22), "deaths": date(2020, 1, 22), "vaccinations": date(2020, 12, 31)}
_LONGEST_GAP = 90
_FEW = 100


@dataclass(frozen=True)
class Daily:
    """Counts for consecutive days, the first of which has the ordinal ``start``."""

    start: int
    counts: Array
    notes: list[str]


def _iso(ordinal: float) -> str:
    return date.fromordinal(int(ordinal)).isoformat()


def _ordinals(reports: Reports, record: Record) -> NDArray[np.int64]:
    return np.array([reports.days[text].toordinal() for text in record.dates])


def counting_in(reports: Reports) -> str:
    """Whether the figures are daily or cumulative; refused if neither headings nor figures settle it."""
    layout = reports.layout
    if layout.counting == "daily" or (layout.counting and layout.publisher):
        return layout.counting
    runs = [
        reports.numbers(record, record.counts)[np.argsort(_ordinals(reports, record))]
        for record in reports.records.values()
    ]
    steps = np.concatenate([np.diff(run[~np.isnan(run)]) for run in runs])
    rises, falls = steps[steps > 0], -steps[steps < 0]
    # A running total falls only by a correction, which is rare and small.
    falls_freely = len(falls) >= 2 and falls.sum() > 0.2 * rises.sum()
    falls_often = len(falls) >= 4 and len(falls) > 0.25 * len(rises)
    if falls_freely or falls_often:
        if layout.counting is None:
            return "daily"
    # Daily counts can rise for weeks on end, but not for two months.
    elif layout.counting or (len(rises) >= 60 * len(runs) ** 0.5 and len(falls) <= 0.03 * len(rises)):
        return "cumulative"
    raise CoursewareError(
        f"The {layout.kind} in {reports.name} could be each day's count or a running total; "
        "add --counts daily or --counts cumulative."
    )


def why_not_daily(reports: Reports, record: Record, counting: str) -> str | None:
    """The reason that a record cannot be made into daily counts, if there is one."""
    days = _ordinals(reports, record)
    figures = np.unique(days[~np.isnan(reports.numbers(record, record.counts))])
    if len(figures) < (2 if counting == "cumulative" else 1):
        return f"{reports.name} has too few figures for that place; choose another --place or --series."
    # A blank in a daily column is a day without news; in a cumulative one it is a day without a figure.
    listed = figures if counting == "cumulative" else np.unique(days)
    gaps = np.diff(listed)
    if len(gaps) and (usual := np.median(gaps)) >= 5:
        period = "weekly" if usual == 7 else f"about {usual:.0f} days apart"
        return f"The figures in {reports.name} are {period}, not daily; use a daily source, such as --data jhu."
    if len(gaps) and gaps.max() > _LONGEST_GAP and not reports.layout.publisher:
        before, after = listed[gaps.argmax() :][:2]
        return (
            f"{reports.name} has nothing between {_iso(before)} and {_iso(after)}; "
            "correct the dates, or keep the rows on one side of the gap."
        )
    return None


def _on_calendar(reports: Reports, record: Record, texts: Sequence[str]) -> Array:
    """The figures for each day from the record's first to its last, NaN where there is none."""
    days, values = _ordinals(reports, record), reports.numbers(record, texts)
    calendar = np.full(np.ptp(days) + 1, np.nan)
    (known,) = np.nonzero(~np.isnan(values))
    offsets = days[known] - days.min()
    calendar[offsets] = values[known]
    # A publisher's repeated row is a slip; in another table it may be a second count for that day.
    clash = calendar[offsets] != values[known] if reports.layout.publisher else np.bincount(offsets)[offsets] > 1
    if clash.any():
        day = days[known][clash][0]
        rows = [record.rows[n] for n in np.flatnonzero(days == day)]
        raise CoursewareError(
            f"Rows {rows[0]} and {rows[1]} of {reports.name} are both for {_iso(day)}; keep one row a day, "
            "or tell them apart in a column headed 'place'."
        )
    return calendar


def _from_totals(start: int, totals: Array, from_outset: bool) -> Daily:
    (known,) = np.nonzero(~np.isnan(totals))
    start += int(known[0])
    counts = np.diff(np.interp(np.arange(known[0], known[-1] + 1), known, totals[known]), prepend=0)
    notes = ["Daily counts are differences of running totals."]
    if len(known) < len(counts):
        missing = len(counts) - len(known)
        notes.append(f"Days without a total ({missing}) share the next rise evenly with the day that reports it.")
    if not from_outset and counts[0] > counts[1:4].max(initial=1):
        notes.append(f"The first total ({counts[0]:,.0f} on {_iso(start)}) covers earlier days and is left out.")
        return Daily(start + 1, counts[1:], notes)
    if counts[0]:
        notes.append(f"The first total ({counts[0]:,.0f} on {_iso(start)}) is counted on that day.")
    return Daily(start, counts, notes)


def _from_counts(start: int, counts: Array) -> Daily:
    (known,) = np.nonzero(~np.isnan(counts))
    counts = counts[known[0] : known[-1] + 1]
    missing = len(counts) - len(known)
    notes = [f"Days without a figure ({missing}) are counted as 0."] if missing else []
    return Daily(start + int(known[0]), np.nan_to_num(counts), notes)


def daily_counts(reports: Reports, record: Record, counting: str, opening: date) -> Daily | None:
    """A record's daily counts, or None if it is blank. ``opening`` is the first day in the whole file."""
    layout = reports.layout
    start = int(_ordinals(reports, record).min())
    figures = _on_calendar(reports, record, record.counts)
    if np.isnan(figures).all():
        return None
    first = np.flatnonzero(~np.isnan(figures))[0]
    complete = bool(layout.publisher) and opening <= _BEGINNINGS[layout.kind]
    # Publishers list a place from its first case on. A large first figure shows a file that was cut.
    joins_late = bool(layout.publisher) and start + first > opening.toordinal()
    from_outset = (complete and counting == "cumulative") or (joins_late and figures[first] <= _FEW)
    if counting == "cumulative":
        daily = _from_totals(start, figures, from_outset)
    else:
        if record.totals:
            totals = _on_calendar(reports, record, record.totals)
            earlier = np.concatenate([[np.nan], totals[:-1]])
            if complete and (known := np.flatnonzero(~np.isnan(totals))).size and totals[known[0]] <= _FEW:
                earlier[known[0]] = 0
            figures = np.where(np.isnan(figures), totals - earlier, figures)
        daily = _from_counts(start, figures)
    lead = daily.start - opening.toordinal()
    if not from_outset or lead <= 0:
        return daily
    notes = [*daily.notes, f"Days before the first report ({_iso(daily.start)}) are counted as 0."]
    return Daily(opening.toordinal(), np.pad(daily.counts, (lead, 0)), notes)


def _weekly_notes(start: int, counts: Array) -> Iterable[str]:
    """Some daily files put a week's total on one day and 0 on the other six."""
    (busy,) = np.nonzero(counts)
    weekly = (np.diff(busy) == 7) & (counts[busy[1:]] >= 7)
    (runs,) = np.nonzero(weekly[:-2] & weekly[1:-1] & weekly[2:])
    if len(runs):
        first, last = start + busy[runs[0]], start + busy[runs[-1] + 3]
        yield (
            f"WEEKLY REPORTS: between {_iso(first)} and {_iso(last)} there are weeks whose whole total "
            "falls on one day; those are not daily counts."
        )


def summed(parts: Sequence[Daily]) -> Daily:
    """The sum of the parts of a place, on every day that any of them covers."""
    start = min(part.start for part in parts)
    counts = np.zeros(max(part.start + len(part.counts) for part in parts) - start)
    for part in parts:
        counts[part.start - start :][: len(part.counts)] += part.counts
    notes = parts[0].notes
    if len(parts) > 1:
        notes = [f"The sum of {len(parts)} series in the file."]
        notes += [note for note in parts[0].notes if all(note in part.notes for part in parts)]
        if any(part.notes != parts[0].notes or len(part.counts) < len(counts) for part in parts):
            notes.append("They begin, end or have gaps on different days; each adds 0 outside its own days.")
    return Daily(start, counts, [*_weekly_notes(start, counts), *notes])
