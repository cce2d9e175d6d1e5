"""Which of a table's rows hold the counts that were asked for, and the day of each."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from courseware.data.cells import is_number
from courseware.data.headings import KINDS, key, kind_labelled, kind_of, says
from courseware.data.hints import Hints
from courseware.data.reading.calendars import CALENDARS, years_of_weeks
from courseware.data.reading.layout.columns import Layout
from courseware.data.reading.tables import Table, quoted
from courseware.errors import CoursewareError

__all__: list[str] = []


def _rules(table: Table, layout: Layout, hints: Hints) -> dict[int, set[str]]:
    built_in = layout.publisher.rows.get(str(layout.kind), "").split() if layout.publisher else []
    wanted: dict[int, set[str]] = {}
    for heading, value in hints.rules + replace(hints, where=built_in).rules:
        wanted.setdefault(table.named(heading, "--where"), set()).add(value.casefold())
    return wanted


def summed_by(table: Table, layout: Layout, hints: Hints) -> list[int]:
    """The columns in which --where keeps several groups of counts, to be added up."""
    apart = [*layout.places, *layout.times, *table.having("year", "month", "week", "day")]
    several = {n: values for n, values in _rules(table, layout, hints).items() if len(values) > 1 and n not in apart}
    if not layout.counts or hints.add_rows:
        return []
    if any(len(set(map(kind_of, values)) - {None}) > 1 for values in several.values()):
        raise CoursewareError(f"The rows that --where keeps in {table.name} count unlike things; choose one.")
    return [*several]


def _labelling(table: Table, layout: Layout) -> list[int]:
    """The columns that say what each row counts: a disease, cases or deaths, or whether a person was a case."""
    if layout.publisher:
        return []
    free = [n for n in table.sample if n not in [*layout.times, *layout.places, *layout.counts]]
    if not layout.counts:
        found = [n for n in free if any(says("no_case", cell) for cell in set(table.values(n)))]
        found += [n for n in free if key(table.headings[n]) in ("case", "ill") and len(set(table.values(n))) == 2]
    else:
        found = [n for n in free if not layout.kind and table.mostly(n, lambda cell: len(cell) < 80 and kind_of(cell))]
        if any(kind_of(table.headings[n]) == "cases" for n in layout.counts):
            found += [n for n in free if any(map(kind_labelled, set(table.values(n))))]
    return [n for n in free if n in table.having("measure") + found]


def _label(table: Table, layout: Layout, hints: Hints, column: int, labels: list[str]) -> list[str]:
    """The one label of the kind asked for. A label of no known kind could be that one too."""
    kinds = set(map(kind_of, labels))
    kind = None if layout.kind else hints.kind or next((kind for kind in KINDS if kind in kinds), None)
    kept = [label for label in labels if kind in kinds and kind and kind_of(label) in (kind, None)] or labels
    if len(kept) > 1:
        raise CoursewareError(f"{table.name} counts several things; {table.choice(column, kept)}.")
    return kept


def chosen_rows(table: Table, layout: Layout, hints: Hints, others: list[int]) -> tuple[pd.DataFrame, list[str]]:
    """The rows that --where keeps, of one disease and one kind; and the labels that say what they count."""
    wanted, labelling = _rules(table, layout, hints), _labelling(table, layout)
    cells = table.read([*layout.times, *layout.places, *layout.counts, *others, *wanted, *labelling])
    for column in layout.times[:-1]:  # A year or a month may be written only where it changes.
        cells[column] = cells[column].mask(cells[column].eq("") & cells[layout.times[-1]].ne("")).ffill().fillna("")
    for column, values in wanted.items():
        if absent := values - set(cells[column].str.casefold()):
            raise CoursewareError(
                f"No row of {table.name} has '{min(absent)}' under {table.listed([column])}, "
                f"only {quoted(cells[column].unique())}."
            )
        cells = cells[cells[column].str.casefold().isin(values)]
    labels: list[str] = []
    for column in labelling:
        filled = cells[[*layout.counts] or layout.times].ne("").any(axis=1)
        found = [label for label in cells.loc[filled, column].unique() if label and label != table.headings[column]]
        kept = found if column in wanted else _label(table, layout, hints, column, found)
        cells, labels = cells if kept == found else cells[cells[column].isin(kept)], labels + kept
    return cells, labels


def _check_undated(table: Table, layout: Layout, texts: pd.Series, undated: pd.DataFrame, dated: pd.Index) -> list[str]:
    """The counts of each row that has no date. Units above the dates, totals below them and remarks are passed over."""
    # Line lists, and Michigan, have cases whose onset is unknown.
    expected = not layout.counts or bool(layout.publisher and layout.publisher.parts)
    first, last = dated[[0, -1]] if len(dated) else (0, 0)
    left_out = []
    for row, cell in undated.iterrows():
        text, has_count = texts[row], any(is_number(cell[n]) for n in layout.counts)
        if any(says("sum", value) and len(value) < 20 for value in cell):
            continue
        if first < row < last and kind_of(text) and text not in table.headings and not any(map(str.isdigit, text)):
            raise CoursewareError(f"Row {row} of {table.name} ('{text[:40]}') may begin another table; keep only one.")
        if has_count or (not layout.counts and (first < row < last or re.match(r"\d", text))):
            left_out.append(" + ".join(filter(None, cell[[*layout.counts]])))
            if re.search(r"\d", text) or (not expected and row < last):
                raise CoursewareError(
                    f"Row {row} of {table.name} has '{text[:40]}' where a date should be; "
                    "write it as the others are, or remove the row."
                )
    return left_out


def dated_rows(table: Table, layout: Layout, hints: Hints, cells: pd.DataFrame) -> tuple[pd.Series, list[str], str]:
    """The day of each row that has one, notes, and how the dates are written."""
    texts, moved = cells[layout.times[0]], ""
    if layout.calendar == "weeks" and len(layout.times) == 2:
        years, moved = years_of_weeks(texts, cells[layout.times[1]])
        texts = pd.Series(years, texts.index, object)
    for column in layout.times[1:]:
        texts = (texts.str.removesuffix(".0") + "/" + cells[column].str.removesuffix(".0")).str.strip("/")
    if layout.calendar == "dates" and len(layout.times) == 2:
        hints = replace(hints, date_order="mdy")
    heading = " ".join(table.headings[n] for n in layout.times)
    known, note, order = CALENDARS[layout.calendar](dict.fromkeys(texts), heading, hints, table.name)
    days = pd.Series(np.fromiter((known.get(text, 0) for text in texts), "int32"), cells.index, copy=False)
    undated, days = cells[days == 0], days if days.all() else days[days > 0]
    lost = _check_undated(table, layout, texts, undated, days.index)
    if layout.counts:
        left_out = f"Rows without a date ({len(lost)}) are left out, with their counts of {quoted(lost)}." * bool(lost)
    else:
        people = sum(any(row[1:]) for n, row in enumerate(table.rows(), 1) if n in undated.index)
        left_out = f"People with no date under {table.listed(layout.times)} ({people}) are left out." * bool(people)
    return days, [note, moved, left_out * (not layout.publisher)], order


def rows_across(table: Table, layout: Layout, cells: pd.DataFrame) -> pd.DataFrame:
    """Where time runs across, the rows that have figures and are no total."""
    names = cells[layout.places]
    is_total = names.map(lambda name: says("sum", name) and len(name) < 14).any(axis=1)
    named = names.ne("").any(axis=1) | (not layout.places)
    has_figures = np.array([any(map(is_number, row)) for row in cells[[*layout.counts]].to_numpy()], bool)
    return cells[named & ~is_total & has_figures]
