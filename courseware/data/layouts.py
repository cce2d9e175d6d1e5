"""Which columns of a table hold the dates, the places and the counts that were asked for."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from courseware.data.cells import BLANKS, is_date, is_number
from courseware.data.headings import KINDS, counting_of, is_derived, key, kind_of, level_of, role_of, words
from courseware.data.places import meanings
from courseware.data.publishers import Publisher, publisher_of
from courseware.data.tables import Table
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class Layout:
    """Columns by their positions. Counts lie in one column, in one for each place, or in one for each day."""

    publisher: Publisher | None
    kind: str = "cases"
    dates: list[int] = field(default_factory=list)
    """One column, or those of the year, month and day; none if the days run across."""
    places: list[int] = field(default_factory=list)
    counts: list[int] = field(default_factory=list)
    places_across: bool = False
    counting: str | None = None
    totals: int | None = None
    """A cumulative column that can supply what the daily one leaves blank."""
    parts: int | None = None
    population: int | None = None
    note: str = ""


def _position(table: Table, keys: str) -> int | None:
    """The column of the first of these space-separated keys that the table has."""
    present = [key(heading) for heading in table.headings]
    return next((present.index(name) for name in keys.split() if name in present), None)


def _mostly(table: Table, column: int, test: Callable[[str], bool]) -> bool:
    cells = [row[column] for row in table.sample if row[column].lower() not in BLANKS]
    return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)


def _listed(table: Table, columns: list[int]) -> str:
    return ", ".join(f"'{table.headings[n]}'" for n in columns[:8]) + (", ..." if len(columns) > 8 else "")


def _date_columns(table: Table) -> list[int]:
    # Separate columns survive a spreadsheet's swapping of day and month.
    split = [n for part in ("year", "month", "day") if (n := _position(table, part)) is not None]
    if len(split) == 3:
        return split
    columns = range(len(table.headings))
    named = [n for n in columns if role_of(table.headings[n]) == "date" and _mostly(table, n, is_date)]
    spelt = [n for n in columns if _mostly(table, n, lambda cell: is_date(cell) and not is_number(cell))]
    serial = [n for n in columns if key(table.headings[n]) == "day" and _mostly(table, n, is_date)]
    if found := named or spelt or serial:
        return [max(found, key=lambda n: (key(table.headings[n]) == "date", len({r[n] for r in table.sample})))]
    raise CoursewareError(
        f"{table.name} has no column of dates; give it one headed 'date', with days such as 2020-03-01."
    )


def _place_columns(table: Table, publisher: Publisher | None) -> list[int]:
    if publisher:
        return [n for name in publisher.places.split() if (n := _position(table, name)) is not None]
    levels = {n: level for n, name in enumerate(table.headings) if (level := level_of(name)) is not None}
    return sorted(levels, key=levels.__getitem__)


def _other_kind(table: Table, held: str, kind: str) -> CoursewareError:
    return CoursewareError(f"{table.name} holds {held}, not {kind}; add --series {held}, or use a file of {kind}.")


def _kind_from_name(layout: Layout, table: Table, kind: str | None) -> Layout:
    """Settle the kind where the headings are days or places, so that only the file's name can say."""
    named = {kind_of(word) for word in words(PurePath(table.name).stem).split()} - {None}
    if layout.publisher and layout.publisher.name == "jhu" and layout.population is not None:
        named = {"deaths"}  # Of the two county files, only that of deaths gives populations.
    if len(named) == 1 and (held := named.pop()):
        if kind not in (None, held):
            raise _other_kind(table, held, str(kind))
        return replace(layout, kind=held)
    kind = kind or "cases"
    return replace(layout, kind=kind, note=f"The file does not say what it counts; it is taken as {kind}.")


def _one_column(layout: Layout, table: Table, column: int, kind: str | None) -> Layout:
    heading = table.headings[column]
    counting = counting_of(heading)
    for daily, cumulative in layout.publisher.columns.values() if layout.publisher else ():
        if key(heading) in (daily, *cumulative.split()):
            counting = "daily" if key(heading) == daily else "cumulative"
    if counting is None and kind_of(heading) == "vaccinations" and layout.publisher:
        counting = "cumulative"
    kind = kind or kind_of(heading) or "cases"
    return replace(layout, kind=kind, counts=[column], counting=counting, note=f"From the column '{heading}'.")


def _published_column(layout: Layout, table: Table, publisher: Publisher, kind: str | None) -> Layout:
    found = {
        name: (_position(table, daily), _position(table, cumulative))
        for name, (daily, cumulative) in publisher.columns.items()
    }
    held = [name for name, columns in found.items() if columns != (None, None)]
    kind = kind or next(iter(held), "cases")
    daily, totals = found.get(kind, (None, None))
    if daily is not None:
        return replace(layout, kind=kind, counts=[daily], counting="daily", totals=totals)
    if totals is not None:
        note = f"From the column '{table.headings[totals]}'." if kind == "vaccinations" else ""
        return replace(layout, kind=kind, counts=[totals], counting="cumulative", note=note)
    if held:
        raise _other_kind(table, held[0], kind)
    raise CoursewareError(f"{table.name} has no column of {kind}; name one with --column.")


def _own_column(layout: Layout, table: Table, kind: str | None, counts: str | None) -> Layout:
    headings = table.headings
    free = [
        n
        for n, heading in enumerate(headings)
        if n not in layout.dates and role_of(heading) in (None, *KINDS) and not is_derived(heading)
    ]
    numeric = [n for n in free if _mostly(table, n, is_number)]
    held = {name: found for name in KINDS if (found := [n for n in free if kind_of(headings[n]) == name])}
    known_places = [n for n in free if len(headings[n]) > 1 and meanings(headings[n])]
    if not held and not layout.places and known_places and 2 * len(known_places) >= len(numeric):
        columns = sorted({*numeric, *known_places})
        wide = replace(layout, counts=columns, places_across=True, counting=counting_of(table.name))
        return _kind_from_name(wide, table, kind)
    kind = kind or next(iter(held), "cases")
    if held and kind not in held:
        raise _other_kind(table, next(iter(held)), kind)
    found = held.get(kind, numeric)
    countings = [counting_of(headings[n]) for n in found]
    if len(found) == 2 and len(set(countings)) == 2:
        # A pair such as "Cases" and "Total cases": the heading of one tells what the other is.
        daily_first = countings[0] == "daily" or countings[1] == "cumulative"
        pair = dict(zip(("daily", "cumulative"), found if daily_first else found[::-1], strict=True))
        if kind in held or None not in countings:
            return replace(_one_column(layout, table, pair[counts or "daily"], kind), counting=counts or "daily")
    if len(found) == 1:
        return _one_column(layout, table, found[0], kind)
    if found:
        raise CoursewareError(
            f"{table.name} has several columns that could be the {kind} ({_listed(table, found)}); "
            "choose one with --column."
        )
    raise CoursewareError(
        f"{table.name} has no column of daily or cumulative {kind} among "
        f"{_listed(table, list(range(len(headings))))}; add one, or name it with --column."
    )


def layout_of(table: Table, kind: str | None, counts: str | None, column: str | None) -> Layout:
    """Find the columns of ``table``. With no ``kind``, take the first of `KINDS` that it holds."""
    if not table.sample:
        raise CoursewareError(f"{table.name} has headings but no rows below them; export it again.")
    publisher = publisher_of(table.headings)
    days = [n for n, heading in enumerate(table.headings) if is_date(heading)]
    if publisher and publisher.counting and not days:
        publisher = None  # Reshaped by someone else, so nothing is known about its counts.
    layout = Layout(
        publisher,
        places=_place_columns(table, publisher),
        parts=_position(table, publisher.parts) if publisher else None,
        population=next((n for n, name in enumerate(table.headings) if role_of(name) == "population"), None),
    )
    if days:
        names = [n for n in range(days[0]) if not _mostly(table, n, is_number)]
        counting = publisher.counting if publisher else counting_of(table.name)
        wide = replace(layout, places=layout.places or names[:1], counts=days, counting=counting)
        return _kind_from_name(wide, table, kind)
    layout = replace(layout, dates=_date_columns(table))
    if column is not None:
        if (chosen := _position(table, key(column))) is None:
            others = [n for n in range(len(table.headings)) if n not in layout.dates + layout.places]
            raise CoursewareError(
                f"{table.name} has no column '{column}'; give --column one of {_listed(table, others)}."
            )
        return _one_column(layout, table, chosen, kind)
    if publisher and publisher.columns:
        return _published_column(layout, table, publisher, kind)
    return _own_column(layout, table, kind, counts)
