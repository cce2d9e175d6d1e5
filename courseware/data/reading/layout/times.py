"""The columns that tell time, and by which calendar."""

from courseware.data.cells import is_number
from courseware.data.headings import (
    key,
    kind_of,
    says,
    unit_of,
)
from courseware.data.hints import Hints
from courseware.data.reading.calendars import is_date, is_week, row_number, year_and_week
from courseware.data.reading.tables import Table
from courseware.errors import CoursewareError

__all__: list[str] = []


def date_columns(table: Table) -> list[int]:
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


def time_columns(table: Table, dates: list[int], hints: Hints) -> tuple[str, list[int]]:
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
