"""The columns of counts: those that the user names, a publisher's, or those that the headings point to."""

from dataclasses import replace

from courseware.data.cells import is_number
from courseware.data.headings import (
    KINDS,
    counting_of,
    key,
    kind_of,
    says,
    subject_of,
    words,
)
from courseware.data.hints import Hints
from courseware.data.places import matches, meanings
from courseware.data.reading.layout.columns import Layout, other_kind
from courseware.data.reading.layout.line_lists import if_people
from courseware.data.reading.publishers import Publisher
from courseware.data.reading.tables import Table
from courseware.errors import CoursewareError

__all__: list[str] = []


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


def named_columns(layout: Layout, table: Table, columns: list[int], hints: Hints) -> Layout:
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


def published_column(layout: Layout, table: Table, publisher: Publisher, kind: str | None) -> Layout:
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
    return not table.has_fractions(column) and not is_flag(table, column)


def is_flag(table: Table, column: int) -> bool:
    return {cell.removesuffix(".0") for cell in table.values(column)} in ({"0"}, {"0", "1"})


def own_column(layout: Layout, table: Table, dates: list[int], hints: Hints) -> Layout:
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
