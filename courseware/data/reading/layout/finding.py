"""The layout of a whole table: its places, its times, and then its people or its counts."""

from dataclasses import replace

from courseware.data.cells import is_number
from courseware.data.headings import (
    LEVELS,
    key,
    kind_of,
    role_of,
)
from courseware.data.hints import Hints
from courseware.data.places import meanings
from courseware.data.reading.calendars import is_date, is_week
from courseware.data.reading.layout.columns import Layout
from courseware.data.reading.layout.count_columns import is_flag, named_columns, own_column, published_column
from courseware.data.reading.layout.line_lists import counts_held, is_line_list, line_list, tallies
from courseware.data.reading.layout.times import date_columns, time_columns
from courseware.data.reading.publishers import Publisher, publisher_of
from courseware.data.reading.tables import Table
from courseware.errors import CoursewareError

__all__: list[str] = []


def _place_columns(table: Table, publisher: Publisher | None, hints: Hints) -> list[int]:
    """By their headings, largest places first; else a column of countries or states, or one that has --place."""
    if publisher:
        return [n for name in publisher.places.split() if (n := table.position(name)) is not None]
    if named := [
        n for level in LEVELS for n in table.having(level) if is_number(hints.place or "") or not is_flag(table, n)
    ]:
        return sorted(named, key=lambda n: (role_of(table.headings[n]) != "country", table.sample[n].nunique()))
    texts = {n: set(table.values(n)) for n in table.having(None, "index") if not table.mostly(n, is_number)}
    known = [n for n in texts if sum(len(c) > 2 and bool(meanings(c)) for c in texts[n]) > 0.75 * len(texts[n])]
    # A column that few rows fill, such as where travellers were infected, is not where the outbreak is.
    known = [n for n in known if hints.place or len(table.values(n)) > 0.8 * len(table.sample)]
    if hints.place and texts and not known:
        known = [n for n, cells in table.read(texts).items() if key(hints.place) in map(key, set(cells))]
    return sorted(known, key=lambda n: -max(map(len, texts[n]), default=0))[:1]


def _across(table: Table, publisher: Publisher | None, times: list[int]) -> Layout:
    """A column for each day or week."""
    names = [n for n in range(times[0]) if not table.mostly(n, is_number) and not table.mostly(n, kind_of)]
    places = _place_columns(table, publisher, Hints()) or names[:1]
    calendar = "weeks" if is_week(table.headings[times[0]]) else "dates"
    counting = publisher.counting if publisher else None
    return Layout(publisher, places, calendar, [], dict.fromkeys(times, ""), counting=counting)


def layout_of(table: Table, hints: Hints) -> Layout:
    """Find the columns of ``table``. With no kind asked for, take the first of `KINDS` that it holds."""
    if table.sample.empty:
        raise CoursewareError(f"{table.name} has headings but no rows below them; export it again.")
    if table.position("combinedkey") is not None and key(table.headings[-1]) == "population":
        raise CoursewareError(f"{table.name} holds populations only; give --data a file of counts beside it.")
    publisher = publisher_of(table.headings)
    across = [n for n, heading in enumerate(table.headings) if is_date(heading) or is_week(heading)]
    if across and (len(across) > 1 or not date_columns(table)):
        return _across(table, publisher, across)
    if publisher and publisher.counting:
        publisher = None  # Reshaped by someone else, so nothing is known about its counts.
    layout, dates = Layout(publisher, _place_columns(table, publisher, hints)), date_columns(table)
    columns = list(dict.fromkeys(table.named(heading, "--column") for heading in hints.listed("column")))
    clocks = dates or [n for n in table.sample if n in table.having("day", "week") or table.mostly(n, is_week)]
    clocks = [table.named(hints.date_column, "--date-column")] if hints.date_column else clocks
    if set(columns) & set(clocks):
        held = [n for n in tallies(table, clocks + dates) if kind_of(table.headings[n])]
        if held and not table.having("person", "id"):
            raise CoursewareError(
                f"{table.name} has counts in {table.listed(held)}, so its rows are not people; "
                "give --column the counts, and --date-column the dates."
            )
        return line_list(replace(layout, ignored=counts_held(table, clocks + dates)), table, columns, hints)
    if clocks and not columns and not publisher and is_line_list(table, dates):
        return line_list(layout, table, clocks, hints)
    calendar, times = time_columns(table, dates, hints)
    others = [n for n in dates if n not in times and not publisher]
    layout = replace(layout, calendar=calendar, times=times, clocks=others)
    if columns:
        return named_columns(layout, table, columns, hints)
    if publisher and publisher.columns:
        return published_column(layout, table, publisher, hints.kind)
    return own_column(layout, table, dates, hints)
