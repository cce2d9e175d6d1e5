"""Whether a table's rows are people, and which of their dates to count them by."""

from dataclasses import replace

from courseware.data.cells import is_number
from courseware.data.headings import (
    KINDS,
    key,
    kind_labelled,
    kind_of,
    says,
)
from courseware.data.hints import Hints
from courseware.data.reading.calendars import is_date
from courseware.data.reading.layout.columns import Layout
from courseware.data.reading.layout.times import date_columns, time_columns
from courseware.data.reading.tables import Table
from courseware.errors import CoursewareError

__all__: list[str] = []


def tallies(table: Table, clocks: list[int]) -> list[int]:
    """Columns that are headed as counts, and hold more than a person's yes or no."""
    named = [n for n in table.having(None, *KINDS) if kind_of(table.headings[n]) or says("count", table.headings[n])]
    numeric = [n for n in named if n not in clocks and table.mostly(n, is_number)]
    return [n for n in numeric if set(table.values(n)) - {"0", "1"} and not _numbers_rows(table, n)]


def counts_held(table: Table, clocks: list[int]) -> list[int]:
    return [n for n in tallies(table, clocks) if kind_of(table.headings[n]) and not table.has_fractions(n)]


def if_people(table: Table) -> str:
    """Advice to end a refusal with, if the rows could be people."""
    dates = date_columns(table)
    # Even a few people would share a date.
    one_each = any(len(cells := table.values(n)) > 9 and len(set(cells)) == len(cells) for n in dates)
    if (one_each or counts_held(table, dates)) and not table.having("person", "id"):
        return ""
    return f". If each row is a person, give --column one of {table.listed(dates, 4) or 'the columns of times'}"


def _numbers_rows(table: Table, column: int) -> bool:
    cells = table.values(column)
    return len(cells) > (2 if table.having("person") else 9) and cells == [str(n + 1) for n in range(len(cells))]


def is_line_list(table: Table, dates: list[int]) -> bool:
    """Whether each row is a person: nothing could be a count, or rows have their own id and a person's traits."""
    traits = table.having("person")
    ids = [n for n in table.having("id") if len(set(table.values(n))) > 0.9 * len(table.values(n))]
    ids += [n for n in table.having("cases") if _numbers_rows(table, n)]
    free = [n for n in table.having(None, "derived", "other", "population", *KINDS) if n not in ids + dates]
    repeats = any(len(set(table.values(n))) < len(table.values(n)) for n in dates)
    if any(table.mostly(n, is_number) for n in free):
        onsets = repeats and any(says("onset", table.headings[n]) for n in dates)
        people = onsets or any(len(set(table.values(n))) > 1 or repeats for n in traits)
        return bool(ids) and people and not tallies(table, dates)
    counted = any(kind_of(table.headings[n]) or says("count", table.headings[n]) for n in free)
    return bool(traits or ids or (repeats and not counted))


def _tells_who_died(table: Table, column: int) -> bool:
    heading, values = table.headings[column], table.values(column)
    headed, labels = kind_of(heading) == "deaths" or key(heading) == "outcome", set(values)
    if len(values) < 0.9 * len(table.sample) and headed:
        return bool(values)
    kinds = set(map(kind_labelled, labels)) if len(labels) < 9 and not table.mostly(column, is_date) else set()
    return bool(kinds - {"deaths"}) and (headed or "deaths" in kinds)


def _keeps_the_dead(table: Table, hints: Hints) -> bool:
    """Whether --where chooses by a column that tells who died; refused if there is one and it does not."""
    telling = [n for n in table.sample if _tells_who_died(table, n)]
    if telling and not any(table.named(heading, "--where") in telling for heading, _ in hints.rules):
        n = min(telling, key=lambda n: kind_of(table.headings[n]) != "deaths")
        cure = "give it to --column" if table.mostly(n, is_date) else table.choice(n, dict.fromkeys(table.values(n)))
        raise CoursewareError(f"{table.name} lists people, and {table.listed([n])} tells who died; {cure}.")
    return bool(telling)


def line_list(layout: Layout, table: Table, columns: list[int], hints: Hints) -> Layout:
    told = hints.column or hints.date_column
    events = {n: "deaths" if kind_of(table.headings[n]) == "deaths" else "cases" for n in columns}
    events = {n: kind for n, kind in events.items() if told or not says("birth", table.headings[n])}
    kind = hints.kind or min(events.values(), default="cases")
    kind = "deaths" if told and "deaths" in events.values() else kind
    fitting = [n for n in events if events[n] == kind or (told and kind != "ill")]
    if not fitting:
        raise CoursewareError(
            f"{table.name} lists people, with no column of dates for {kind} among {table.listed(columns)}; "
            "change --series, or name the dates with --column and the people with --where."
        )
    # Onsets come first, unless most of them are unknown.
    fullest = max(len(table.values(n)) for n in fitting)
    onsets = [n for n in fitting if says("onset", table.headings[n]) and 2 * len(table.values(n)) > fullest]
    if len(onsets or fitting) > 1:
        raise CoursewareError(
            f"{table.name} lists people; give --column one of {table.listed(fitting)} to count them by."
        )
    calendar, times = time_columns(table, [], replace(hints, date_column=table.headings[(onsets or fitting)[0]]))
    rivals = [n for n in columns if n not in times]
    said = kind != "deaths" or "deaths" in events.values() or _keeps_the_dead(table, hints)
    return replace(layout, calendar=calendar, times=times, kind=kind if said else None, counting="daily", rivals=rivals)
