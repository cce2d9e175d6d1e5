"""Which columns of a table hold the times, the places and the counts that were asked for."""

from dataclasses import dataclass, field, replace

from courseware.data.cells import is_number
from courseware.data.headings import KINDS, LEVELS, counting_of, key, kind_of, role_of, says, subject_of, words
from courseware.data.hints import Hints
from courseware.data.places import matches, meanings
from courseware.data.reading.calendars import is_date, is_week, row_number, year_and_week
from courseware.data.reading.publishers import Publisher, publisher_of
from courseware.data.reading.tables import Table
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class Layout:
    """Columns by their positions."""

    publisher: Publisher | None
    places: list[int]
    calendar: str = "dates"
    times: list[int] = field(default_factory=list)
    """One column, or those of the year and the rest; none if time runs across."""
    counts: dict[int, str] = field(default_factory=dict)
    """Each column of counts, with the place that its heading names. A line list has none."""
    kind: str | None = None
    counting: str | None = None
    """Like ``kind``, None unless the headings say."""
    totals: int | None = None
    """A cumulative column that can supply what the daily one leaves blank."""
    rivals: list[int] = field(default_factory=list)
    """Other columns that --column might have named."""


def other_kind(table: Table, held: str, kind: str) -> CoursewareError:
    has, lacks = ("the number ill at a time" if each == "ill" else each for each in (held, kind))
    return CoursewareError(f"{table.name} holds {has}, not {lacks}; add --series {held}, or use a file of {lacks}.")


def _date_columns(table: Table) -> list[int]:
    """Numbers can pass for dates, so they do only under a heading that says so, and if no dates are spelt out."""
    dates = [n for n in table.sample if table.mostly(n, is_date)]
    spelt = [n for n in dates if not table.mostly(n, is_number)]
    named = [n for n in dates if says("date", table.headings[n]) or n in table.having("day", "week")]
    return [n for n in dates if n in spelt or (n in named and not (spelt and kind_of(table.headings[n])))]


def _calendar(table: Table, column: int, hints: Hints) -> tuple[str, list[int]] | None:
    """How a column tells time, with the help of any others, if it does."""
    role, years, months = role_of(table.headings[column]), table.having("year")[:1], table.having("month")[:1]
    years = [n for n in years if table.mostly(n, lambda cell: (row_number(cell) or 0) > 999)]
    if table.mostly(column, is_date):
        return "dates", [column]
    if table.mostly(column, year_and_week if role == "week" or hints.weeks else is_week):
        return "weeks", [column]
    if not table.mostly(column, lambda cell: row_number(cell) is not None):
        return None
    if role == "week" or hints.weeks or table.mostly(column, lambda cell: says("weekly", cell)):
        return ("weeks", [*years, column]) if years else ("week numbers", [column])
    return ("dates", [*years, *months, column]) if months and role == "day" else ("day numbers", [column])


def _times(table: Table, dates: list[int], hints: Hints) -> tuple[str, list[int]]:
    if hints.date_column:
        columns = [table.named(hints.date_column, "--date-column")]
    else:
        # Separate columns survive a spreadsheet's swapping of day and month.
        split = [n for n in table.having("day") if key(table.headings[n]) == "day" and table.having("year")]
        dates = sorted(dates, key=lambda n: (key(table.headings[n]) != "date", -len(set(table.values(n)))))
        weeks = [n for n in table.sample if table.mostly(n, year_and_week if hints.weeks else is_week)]
        days = [n for n in table.having("day") if set(table.values(n)) - set("01234567") or not table.having("week")]
        columns = [*(split if table.having("month") else []), *dates, *weeks, *days[:1], *table.having("week")]
    if found := next(filter(None, (_calendar(table, n, hints) for n in columns)), None):
        return found
    raise CoursewareError(
        f"{table.name} has no column of dates, weeks or day numbers among {table.listed(columns or [*table.sample])}; "
        "give it days such as 2020-03-01, or name a column of day numbers with --date-column."
    )


def _is_line_list(table: Table, dates: list[int]) -> bool:
    """Whether each row is a person: nothing could be a count, or rows have their own id and a person's traits."""
    traits = table.having("person")

    def is_id(n: int) -> bool:
        cells = table.values(n)
        in_turn = len(cells) > 2 and cells == [str(row + 1) for row in range(len(cells))]
        return (n in table.having("id") and len(set(cells)) > 0.9 * len(cells)) or (
            in_turn and role_of(table.headings[n]) == "cases" and bool(traits)
        )

    ids = [n for n in table.sample if is_id(n)]
    labels = [*ids, *dates, *table.having("person", "index", "id", "year", "month", "week", "day", *LEVELS)]
    figures = [n for n in table.sample if n not in labels and table.mostly(n, is_number)]
    counted = [
        n for n in table.sample if n not in labels and (n in table.having(*KINDS) or says("count", table.headings[n]))
    ]
    if not figures:
        repeats = any(len(set(table.values(n))) < len(table.values(n)) for n in dates)
        return bool(traits or ids or repeats) and (bool(traits or ids) or not counted)
    onsets = [n for n in dates if says("onset", table.headings[n])]
    tallies = [n for n in counted if n in figures and set(table.values(n)) - {"0", "1"}]
    return bool(ids and (traits or onsets)) and not tallies


def _line_list(layout: Layout, table: Table, columns: list[int], hints: Hints) -> Layout:
    events = {n: "deaths" if kind_of(table.headings[n]) == "deaths" else "cases" for n in columns}
    events = {n: kind for n, kind in events.items() if len(columns) == 1 or not says("birth", table.headings[n])}
    kind = hints.kind or min(events.values(), default="cases")
    fitting = [n for n in events if events[n] == kind or (hints.column and events[n] == "cases" and kind != "ill")]
    if hints.column and not fitting and kind == "cases":
        fitting, kind = columns, "deaths"
    if not fitting:
        raise CoursewareError(
            f"{table.name} lists people, with no column of dates for {kind} among {table.listed(columns)}; "
            "change --series, or name the dates with --column."
        )
    fitting = [n for n in fitting if says("onset", table.headings[n])] or fitting
    if len(fitting) > 1 or (not hints.column and says("birth", table.headings[fitting[0]])):
        raise CoursewareError(
            f"{table.name} lists people; give --column one of {table.listed(fitting)} to count them by."
        )
    calendar, times = _times(table, [], replace(hints, date_column=table.headings[fitting[0]]))
    rivals = [n for n in columns if n not in times]
    return replace(layout, calendar=calendar, times=times, kind=kind, counting="daily", rivals=rivals)


def _place_in(heading: str) -> str:
    """The state or country that a heading names, if any."""
    names = [heading, subject_of(heading)] if kind_of(heading) else [heading]
    return next((name for name in names if len(name) > 1 and meanings(name)), "")


def _with_counts(layout: Layout, table: Table, columns: list[int], hints: Hints) -> Layout:
    headings = [table.headings[n] for n in columns]
    kinds, countings = set(map(kind_of, headings)) - {None}, set(map(counting_of, headings)) - {None}
    if len(kinds) > 1 or len(countings) > 1:
        raise CoursewareError(f"The columns {table.listed(columns)} of {table.name} count unlike things; choose one.")
    for daily, cumulative in layout.publisher.columns.values() if layout.publisher else ():
        if key(headings[0]) in (daily, *cumulative.split()):
            countings = {"daily" if key(headings[0]) == daily else "cumulative"}
    if layout.publisher and kinds == {"vaccinations"}:
        countings = countings or {"cumulative"}
    kind = next(iter(kinds), None)
    if (hints.kind, kind) == ("ill", "cases") or (kind == "ill" and hints.counts):
        kind = hints.kind or "cases"
    if kind and hints.kind not in (None, "cases", kind):
        raise other_kind(table, kind, str(hints.kind))
    return replace(layout, counts=dict.fromkeys(columns, ""), kind=kind, counting=next(iter(countings), None))


def _named_columns(layout: Layout, table: Table, columns: list[int], hints: Hints) -> Layout:
    layout = _with_counts(layout, table, columns, hints)
    if layout.places:
        return layout
    names = [_place_in(table.headings[n]) for n in columns]
    if hints.place:
        asked = [
            n for n in table.sample if matches(hints.place, [(table.headings[n],), (subject_of(table.headings[n]),)])
        ]
        if wrong := [n for n, name in zip(columns, names, strict=True) if n not in asked and (len(name) > 2 or asked)]:
            raise CoursewareError(
                f"{table.listed(wrong[:1])} in {table.name} is not for {hints.place}; drop --place or --column."
            )
    place = " + ".join(dict.fromkeys(names)) if all(len(name) > 2 for name in names) else ""
    return replace(layout, counts=dict.fromkeys(columns, place))


def _published_column(layout: Layout, table: Table, publisher: Publisher, kind: str | None) -> Layout:
    found = {name: [table.position(keys) for keys in pair] for name, pair in publisher.columns.items()}
    held = [name for name, columns in found.items() if columns != [None, None]]
    kind = kind or next(iter(held), "cases")
    daily, totals = found.get(kind, (None, None))
    if daily is not None:
        return replace(layout, kind=kind, counts={daily: ""}, counting="daily", totals=totals)
    if totals is not None:
        return replace(layout, kind=kind, counts={totals: ""}, counting="cumulative")
    if held:
        raise other_kind(table, held[0], kind)
    raise CoursewareError(f"{table.name} has no column of {kind}; name one with --column.")


def _own_column(layout: Layout, table: Table, dates: list[int], hints: Hints) -> Layout:
    headings = table.headings
    free = [n for n in table.having(None, *KINDS) if n not in layout.times + dates]
    numeric = [n for n in free if table.mostly(n, is_number)]
    unnamed = [n for n in numeric if not kind_of(headings[n])]
    usable = [n for n in free if n in numeric or not table.values(n) or not numeric]
    held = {kind: found for kind in KINDS if (found := [n for n in usable if kind_of(headings[n]) == kind])}
    # "Sick" beside "Deaths" may well be the cases.
    plain = [n for n in unnamed if says("count", headings[n])]
    kind = hints.kind or next(iter(held), None)
    if kind == "ill" and kind not in held and "cases" in held:
        kind = "cases"
    if held and kind not in held and not (kind == "cases" and "ill" in held and hints.counts):
        if not plain:
            raise other_kind(table, next(iter(held)), str(kind))
        raise CoursewareError(
            f"No heading in {table.name} says {kind}; if {table.listed(plain)} does, give it to --column."
        )
    found = held.get(kind or "") or held.get("ill") or unnamed
    if not layout.places:
        places = {n: name for n in (found if held else free) if (name := _place_in(headings[n]))}
        if places and 2 * len(places) >= len(found) and (len(places) > 1 or len(min(places.values())) > 3):
            names = {n: subject_of(headings[n]) or "Total" if held else headings[n] for n in found} | places
            if len(set(names.values())) < len(names):  # New and total cases, for each place.
                names = {n: names[n] for n in names if counting_of(headings[n]) == (hints.counts or "daily")}
            if names and len(set(names.values())) == len(names):
                return replace(_with_counts(layout, table, [*names], hints), counts=dict(sorted(names.items())))
        if hints.place:
            found = [n for n in found if key(subject_of(headings[n])) == key(hints.place)] or found
    best = found
    if len(found) > 1:
        whole = [n for n in found if not subject_of(headings[n]) or subject_of(headings[n]) == "Weekly"]
        rank = {hints.counts or "daily": 0, None: 1}
        ranks = {n: (subject_of(headings[n]) != "", rank.get(counting_of(headings[n]), 2)) for n in whole}
        ranks |= {n: (False, 1) for n in ranks if not held and says("weekly", headings[n])}
        best = [n for n in ranks if ranks[n] == min(ranks.values())] or found
        best = best if held or best[0] in plain or counting_of(headings[best[0]]) else found
    if len(best) != 1:
        problem = f"several columns that could be the {kind or 'counts'} ({table.listed(best)})"
        problem = problem if best else f"no column of counts among {table.listed([*table.sample])}"
        raise CoursewareError(
            f"{table.name} has {problem}; choose one with --column, or repeat it for a sum "
            "(if each row is a person, give it the dates)."
        )
    layout = replace(_with_counts(layout, table, best, hints), rivals=[n for n in found if n not in best])
    # In a pair such as "Cases" and "Total cases", the heading of one tells what the other is.
    own = set(words(headings[best[0]]).split())
    twins = {
        counting_of(headings[n])
        for n in layout.rivals
        if own < set(words(headings[n]).split()) and not subject_of(headings[n])
    }
    return replace(layout, counting="daily") if not layout.counting and twins == {"cumulative"} else layout


def layout_of(table: Table, hints: Hints) -> Layout:
    """Find the columns of ``table``. With no kind asked for, take the first of `KINDS` that it holds."""
    if table.sample.empty:
        raise CoursewareError(f"{table.name} has headings but no rows below them; export it again.")
    publisher = publisher_of(table.headings)
    across = [n for n, heading in enumerate(table.headings) if is_date(heading) or is_week(heading)]
    if publisher and publisher.counting and not across:
        publisher = None  # Reshaped by someone else, so nothing is known about its counts.
    places = [n for level in LEVELS for n in table.having(level)]
    if publisher:
        places = [n for name in publisher.places.split() if (n := table.position(name)) is not None]
    layout = Layout(publisher, places)
    if across and (len(across) > 1 or not _date_columns(table)):
        names = [n for n in range(across[0]) if not table.mostly(n, is_number) and not table.mostly(n, kind_of)]
        calendar = "weeks" if is_week(table.headings[across[0]]) else "dates"
        counting = publisher.counting if publisher else None
        return Layout(publisher, places or names[:1], calendar, [], dict.fromkeys(across, ""), counting=counting)
    dates = _date_columns(table)
    columns = list(dict.fromkeys(table.named(heading, "--column") for heading in hints.listed("column")))
    people = not publisher and _is_line_list(table, dates)
    clocks = dates or [n for n in table.sample if n in table.having("day", "week") or table.mostly(n, is_week)]
    if set(columns) & set(clocks):
        if not people and (
            held := [
                n
                for n in table.having(*KINDS)
                if n not in clocks and table.mostly(n, is_number) and set(table.values(n)) - {"0", "1"}
            ]
        ):
            raise CoursewareError(
                f"{table.name} has counts in {table.listed(held)}, so its rows are not people; "
                "give --column the counts, and --date-column the dates."
            )
        return _line_list(layout, table, columns, hints)
    if people and not columns and (clocks or hints.date_column):
        chosen = [table.named(hints.date_column, "--date-column")] if hints.date_column else clocks
        return _line_list(layout, table, chosen, hints)
    calendar, times = _times(table, dates, hints)
    layout = replace(layout, calendar=calendar, times=times)
    if columns:
        return _named_columns(layout, table, columns, hints)
    if publisher and publisher.columns:
        return _published_column(layout, table, publisher, hints.kind)
    return _own_column(layout, table, dates, hints)
