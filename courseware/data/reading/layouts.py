"""Which columns of a table hold the times, the places and the counts that were asked for."""

from dataclasses import dataclass, field, replace

from courseware.data.cells import is_number
from courseware.data.headings import (
    KINDS,
    LEVELS,
    counting_of,
    key,
    kind_labelled,
    kind_of,
    role_of,
    says,
    subject_of,
    unit_of,
    words,
)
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
    clocks: list[int] = field(default_factory=list)
    """Other columns that --date-column might have named."""
    ignored: list[int] = field(default_factory=list)
    """In a line list, columns that look like counts."""


def other_kind(table: Table, held: str, kind: str) -> CoursewareError:
    has, lacks = ("the number ill at a time" if each == "ill" else each for each in (held, kind))
    return CoursewareError(f"{table.name} holds {has}, not {lacks}; add --series {held}, or use a file of {lacks}.")


def _date_columns(table: Table) -> list[int]:
    """Numbers can pass for dates, so they do only under a heading that says so, and if no dates are spelt out."""
    dates = [n for n in table.sample if table.mostly(n, is_date)]
    spelt = [n for n in dates if not table.mostly(n, is_number)]
    named = [n for n in dates if says("date", table.headings[n]) or n in table.having("day", "week")]
    return [n for n in dates if n in spelt or (n in named and not (spelt and kind_of(table.headings[n])))]


def _other_pace(table: Table, unit: str, cure: str = "") -> CoursewareError:
    return CoursewareError(
        f"{table.name} seems to count by the {unit}, and {unit}ly figures are not read; "
        f"{cure}use a table with a row for each day, week or person."
    )


def _pace(table: Table) -> str | None:
    """The unit of a table that has no days or weeks."""

    def is_month(text: str) -> bool:
        return not is_number(text) and any(map(is_date, [f"1 {text}", f"{text}-01"]))

    if "fortnight" in map(unit_of, table.headings):
        return "fortnight"
    if table.having("month") or sum(map(is_month, table.headings)) > 5:
        return "month"
    dates = [n for n in table.sample if says("date", table.headings[n]) and table.mostly(n, is_month)]
    return "month" if dates else "year" if table.having("year") else None


def _calendar(table: Table, column: int, hints: Hints) -> tuple[str, list[int]] | None:
    """How a column tells time, with the help of any others, if it does."""
    unit, years, months = unit_of(table.headings[column]), table.having("year")[:1], table.having("month")[:1]
    years = [n for n in years if table.mostly(n, lambda cell: (row_number(cell) or 0) > 999)]
    if table.mostly(column, is_date):
        return "dates", [column]
    if table.mostly(column, year_and_week if unit == "week" or hints.weeks else is_week):
        return "weeks", [column]
    if not table.mostly(column, lambda cell: row_number(cell) is not None):
        return None
    if unit not in (None, "day", "week"):
        raise _other_pace(table, unit)
    if unit == "week" or hints.weeks or table.mostly(column, lambda cell: says("weekly", cell)):
        return ("weeks", [*years, column]) if years else ("week numbers", [column])
    of_month = months and unit and column in table.having("day")
    return ("dates", [*years, *months, column]) if of_month else ("day numbers", [column])


def _times(table: Table, dates: list[int], hints: Hints) -> tuple[str, list[int]]:
    if hints.date_column:
        columns = [table.named(hints.date_column, "--date-column")]
    else:
        # Separate columns survive a spreadsheet's swapping of day and month.
        split = [n for n in table.having("day") if key(table.headings[n]) == "day" and table.having("year")]
        # The day of the export is the same in every row.
        dates = sorted(dates, key=lambda n: (key(table.headings[n]) != "date", len(set(table.values(n))) < 3))
        weeks = [n for n in table.sample if table.mostly(n, year_and_week if hints.weeks else is_week)]
        days = [n for n in table.having("day") if set(table.values(n)) - set("01234567") or not table.having("week")]
        # Beside months or years, a bare "time" may count those.
        days = [n for n in days if unit_of(table.headings[n]) or not table.having("month", "year")]
        columns = [*(split if table.having("month") else []), *dates, *weeks, *days[:1], *table.having("week")]
    if found := next(filter(None, (_calendar(table, n, hints) for n in columns)), None):
        return found
    if unit := _pace(table):
        raise _other_pace(table, unit, "name any day numbers with --date-column, or " * (unit == "year"))
    raise CoursewareError(
        f"{table.name} has no column of dates, weeks or day numbers among {table.listed(columns or [*table.sample])}; "
        "name day numbers with --date-column, or use a table with a row for each day, week or person."
    )


def _tallies(table: Table, clocks: list[int]) -> list[int]:
    """Columns that are headed as counts, and hold more than a person's yes or no."""
    named = [n for n in table.having(None, *KINDS) if kind_of(table.headings[n]) or says("count", table.headings[n])]
    numeric = [n for n in named if n not in clocks and table.mostly(n, is_number)]
    return [n for n in numeric if set(table.values(n)) - {"0", "1"} and not _numbers_rows(table, n)]


def _counts_held(table: Table, clocks: list[int]) -> list[int]:
    return [n for n in _tallies(table, clocks) if kind_of(table.headings[n]) and not table.has_fractions(n)]


def if_people(table: Table) -> str:
    """Advice to end a refusal with, if the rows could be people."""
    dates = _date_columns(table)
    if _counts_held(table, dates) and not table.having("person", "id"):
        return ""
    return f". If each row is a person, give --column one of {table.listed(dates, 4) or 'the columns of times'}"


def _numbers_rows(table: Table, column: int) -> bool:
    cells = table.values(column)
    return len(cells) > (2 if table.having("person") else 9) and cells == [str(n + 1) for n in range(len(cells))]


def _is_line_list(table: Table, dates: list[int]) -> bool:
    """Whether each row is a person: nothing could be a count, or rows have their own id and a person's traits."""
    traits = table.having("person")
    ids = [n for n in table.having("id") if len(set(table.values(n))) > 0.9 * len(table.values(n))]
    ids += [n for n in table.having("cases") if _numbers_rows(table, n)]
    free = [n for n in table.having(None, "derived", "other", "population", *KINDS) if n not in ids + dates]
    repeats = any(len(set(table.values(n))) < len(table.values(n)) for n in dates)
    if any(table.mostly(n, is_number) for n in free):
        onsets = repeats and any(says("onset", table.headings[n]) for n in dates)
        people = onsets or any(len(set(table.values(n))) > 1 or repeats for n in traits)
        return bool(ids) and people and not _tallies(table, dates)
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


def _line_list(layout: Layout, table: Table, columns: list[int], hints: Hints) -> Layout:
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
    calendar, times = _times(table, [], replace(hints, date_column=table.headings[(onsets or fitting)[0]]))
    rivals = [n for n in columns if n not in times]
    said = kind != "deaths" or "deaths" in events.values() or _keeps_the_dead(table, hints)
    return replace(layout, calendar=calendar, times=times, kind=kind if said else None, counting="daily", rivals=rivals)


def _kind_under(heading: str, hints: Hints) -> str | None:
    """A heading such as "cases" says less than a label such as "in bed" on the rows that are kept."""
    return (hints.kept_kind or "cases") if kind_of(heading) == "cases" else kind_of(heading)


def _place_in(heading: str) -> str:
    """The state or country that a heading names, if any."""
    names = [heading, subject_of(heading)] if kind_of(heading) else [heading]
    return next((name for name in names if len(name) > 1 and meanings(name)), "")


def _columns_for(table: Table, place: str | None) -> list[int]:
    return [n for n, name in enumerate(table.headings) if place and matches(place, [(name,), (subject_of(name),)])]


def _with_counts(layout: Layout, table: Table, columns: list[int], hints: Hints) -> Layout:
    headings = [table.headings[n] for n in columns]
    kinds = {_kind_under(each, hints) for each in headings} - {None}
    countings = set(map(counting_of, headings)) - {None}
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
        asked = _columns_for(table, hints.place)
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


def _candidates(table: Table, free: list[int], hints: Hints) -> tuple[str | None, list[int]]:
    """The kind that headings name and its columns; failing any, every column of numbers."""
    numeric = [n for n in free if table.mostly(n, is_number)]
    usable = [n for n in free if table.mostly(n, lambda cell: cell.lstrip("<>-")[:1].isdigit()) or not table.values(n)]
    usable = sorted({*usable, *numeric}) if numeric else free
    if table.having("person"):  # Fractions are then times or measurements.
        usable = [n for n in usable if not table.has_fractions(n)]
    kinds = {n: _kind_under(table.headings[n], hints) for n in usable}
    held = {kind: found for kind in KINDS if (found := [n for n in usable if kinds[n] == kind])}
    if not held:
        return None, numeric
    stand_ins = {None: [*held], "ill": ["cases"], "cases": ["ill"] * bool(hints.counts)}.get(hints.kind, [])
    if kind := next((kind for kind in [hints.kind, *stand_ins] if kind and kind in held), None):
        return kind, held[kind]
    # "Sick" beside "Deaths" may well be the cases.
    if plain := [n for n in numeric if not kind_of(table.headings[n]) and says("count", table.headings[n])]:
        raise CoursewareError(
            f"No heading in {table.name} says {hints.kind}; if {table.listed(plain)} does, give it to --column."
        )
    raise other_kind(table, next(iter(held)), str(hints.kind))


def _columns_of_places(table: Table, found: list[int], hints: Hints) -> dict[int, str]:
    """The place of each column, if the headings name places."""
    headings = table.headings
    places = {n: name for n in found if (name := _place_in(headings[n]))}
    # Most pairs of letters are some country's code.
    by_chance = all(len(name) <= 3 for name in places.values()) and (len(places) < 2 or table.having("person"))
    if by_chance or 2 * len(places) < len(found):
        return {}
    names = {n: subject_of(headings[n]) or "Total" if kind_of(headings[n]) else headings[n] for n in found} | places
    if len(set(names.values())) < len(names):  # New and total cases, for each place.
        names = {n: names[n] for n in names if counting_of(headings[n]) == (hints.counts or "daily")}
    return names if len(set(names.values())) == len(names) else {}


def _best_column(table: Table, found: list[int], kind: str | None, hints: Hints) -> int:
    """The column for everyone rather than a group, and of new counts rather than totals."""
    headings, rank = table.headings, {hints.counts or "daily": 0, None: 1}
    subjects = {n: subject_of(headings[n]) for n in found}
    whole = [n for n in found if subjects[n] in ("", "Weekly") or len(set(subjects.values())) == 1]
    ranks = {n: (subjects[n] != "", rank.get(counting_of(headings[n]), 2)) for n in whole}
    ranks |= {n: (False, 1) for n in ranks if not kind and says("weekly", headings[n])}
    best = [n for n in ranks if ranks[n] == min(ranks.values())]
    said = bool(best and (kind or says("count", headings[best[0]]) or counting_of(headings[best[0]])))
    # Beside an age or a sex, an unexplained number is as likely a weight as a count.
    if len(best) == 1 and (said or (len(found) == 1 and not table.having("person"))):
        return best[0]
    problem = f"does not say which column holds the {kind or 'counts'} ({table.listed(best if said else found)})"
    raise CoursewareError(
        f"{table.name} {problem if found else f'has no column of counts among {table.listed([*table.sample])}'}; "
        f"choose with --column, repeated for a sum{if_people(table)}."
    )


def _could_count(table: Table, column: int, like: int) -> bool:
    if kind := kind_of(table.headings[column]):
        return kind == kind_of(table.headings[like])
    return not table.has_fractions(column) and not _is_flag(table, column)


def _is_flag(table: Table, column: int) -> bool:
    return {cell.removesuffix(".0") for cell in table.values(column)} in ({"0"}, {"0", "1"})


def _own_column(layout: Layout, table: Table, dates: list[int], hints: Hints) -> Layout:
    headings, free = table.headings, [n for n in table.having(None, *KINDS) if n not in layout.times + dates]
    kind, found = _candidates(table, free, hints)
    if not layout.places:
        blank = [] if kind else [n for n in free if not table.values(n) and _place_in(headings[n])]
        if names := _columns_of_places(table, sorted(found + blank), hints):
            return replace(_with_counts(layout, table, [*names], hints), counts=names)
        if asked := _columns_for(table, hints.place):
            found = [n for n in found if n in asked] or [n for n in asked if not kind_of(headings[n])] or found
    best = _best_column(table, found, kind, hints)
    rivals = [n for n in free if n != best and table.mostly(n, is_number) and _could_count(table, n, best)]
    layout = replace(_with_counts(layout, table, [best], hints), rivals=rivals)
    # In a pair such as "Cases" and "Total cases", the heading of one tells what the other is.
    own = set(words(headings[best]).split())
    twins = [headings[n] for n in found if own < set(words(headings[n]).split()) and not subject_of(headings[n])]
    paired = not layout.counting and set(map(counting_of, twins)) == {"cumulative"}
    return replace(layout, counting="daily") if paired else layout


def _place_columns(table: Table, publisher: Publisher | None, hints: Hints) -> list[int]:
    """By their headings, largest places first; else a column of countries or states, or one that has --place."""
    if publisher:
        return [n for name in publisher.places.split() if (n := table.position(name)) is not None]
    if named := [
        n for level in LEVELS for n in table.having(level) if is_number(hints.place or "") or not _is_flag(table, n)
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
    if across and (len(across) > 1 or not _date_columns(table)):
        return _across(table, publisher, across)
    if publisher and publisher.counting:
        publisher = None  # Reshaped by someone else, so nothing is known about its counts.
    layout, dates = Layout(publisher, _place_columns(table, publisher, hints)), _date_columns(table)
    columns = list(dict.fromkeys(table.named(heading, "--column") for heading in hints.listed("column")))
    clocks = dates or [n for n in table.sample if n in table.having("day", "week") or table.mostly(n, is_week)]
    clocks = [table.named(hints.date_column, "--date-column")] if hints.date_column else clocks
    if set(columns) & set(clocks):
        held = [n for n in _tallies(table, clocks + dates) if kind_of(table.headings[n])]
        if held and not table.having("person", "id"):
            raise CoursewareError(
                f"{table.name} has counts in {table.listed(held)}, so its rows are not people; "
                "give --column the counts, and --date-column the dates."
            )
        return _line_list(replace(layout, ignored=_counts_held(table, clocks + dates)), table, columns, hints)
    if clocks and not columns and not publisher and _is_line_list(table, dates):
        return _line_list(layout, table, clocks, hints)
    calendar, times = _times(table, dates, hints)
    others = [n for n in dates if n not in times and not publisher]
    layout = replace(layout, calendar=calendar, times=times, clocks=others)
    if columns:
        return _named_columns(layout, table, columns, hints)
    if publisher and publisher.columns:
        return _published_column(layout, table, publisher, hints.kind)
    return _own_column(layout, table, dates, hints)
