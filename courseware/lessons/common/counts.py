"""A series' counts on a sheet: labelled as what they are, and compared with a model that takes shorter steps."""

from dataclasses import replace
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.fitting.least_squares import quantity_of
from courseware.models.sir import Array
from courseware.sheets import Chart, Column, Result, Sheet
from courseware.sheets.description import FIRST_DATE

__all__: list[str] = []


def as_counted(sheet: Sheet, series: Series) -> Sheet:
    """A sheet with the columns ``date`` and ``reported``, showing no stand-in date and no filled count as reported."""
    if not series.dated:
        numbers = Column(series.period, f"{series.period} number", "", data=series.labels, number_format="0")
        alike = {column.symbol for column in sheet.columns if len(sheet.span(column)) == len(series.counts)}
        sheet = replace(
            sheet,
            columns=tuple(numbers if column.symbol == "date" else column for column in sheet.columns),
            charts=tuple(replace(chart, x=numbers.symbol) if chart.x in alike else chart for chart in sheet.charts),
        )
    elif series.start < FIRST_DATE:
        sheet = replace(sheet, charts=tuple(replace(c, x="t") if c.x == "date" else c for c in sheet.charts))
    return _with_filled_apart(sheet, series) if series.filled else sheet


def _with_filled_apart(sheet: Sheet, series: Series) -> Sheet:
    """Each count stands in one of two columns. The other is blank, so their sum serves the rules."""
    reported = sheet.column("reported")
    counts = list(zip(reported.data or (), series.reported, strict=True))
    pair = (
        replace(reported, data=[count if given else None for count, given in counts]),
        replace(
            reported,
            symbol="filled",
            meaning="spread or filled in",
            data=[None if given else count for count, given in counts],
        ),
    )
    drawn = tuple(each.symbol for each in pair if any(count is not None for count in each.data or ()))
    columns: list[Column] = []
    for column in sheet.columns:
        rule = column.rule.replace("reported", "(reported + filled)")
        columns += pair if column is reported else [replace(column, rule=rule)]
    charts = (replace(chart, dots=drawn) if chart.dots == ("reported",) else chart for chart in sheet.charts)
    return replace(sheet, columns=tuple(columns), charts=tuple(charts))


def comparison_columns(series: Series, rows: int) -> tuple[Column, ...]:
    """A row for each count, with what the model's ``N_i`` or ``N_s``, at so many ``rows`` to a count, makes of it."""
    unit, last, first = quantity_of(series), len(series.counts) - 1, _first_compared(series)
    now, before = f"step * {rows} + 1", f"(step - 1) * {rows} + 1"
    rule = f"INDEX(N_i[all], {now})" if series.kind == "ill" else f"INDEX(N_s[all], {before}) - INDEX(N_s[all], {now})"
    return (
        Column("date", "date", "", data=series.dates),
        Column("t_count", "time", "days", data=series.days.tolist(), number_format="0"),
        Column("reported", "as reported", unit, data=series.counts),
        Column("model", "the model", unit, rule, start=first, stop=last),
        Column("residual", "data less model", unit, "reported - model", start=first, stop=last),
    )


def comparison_results(series: Series) -> tuple[Result, ...]:
    """The sum of squares; and R², unless the counts never change or stand in two columns."""
    first = _first_compared(series)
    squares = Result("SS", "sum of the squared residuals", "", "SUMSQ(residual[all])")
    rule = f"1 - SS / DEVSQ(reported[{first}:last])"
    explained = Result("R_squared", "R², which is 1 for a perfect fit", "", rule, number_format="0.0000")
    return (squares, explained) if np.ptp(series.values[first:]) and not series.filled else (squares,)


def comparison_chart(series: Series) -> Chart:
    return Chart(f"{series.place}: {series.quantity}", "t_count", quantity_of(series), ("model",), ("reported",))


def solve_comparison(series: Series, rows: int, *, N_i: Array, N_s: Array) -> dict[str, Any]:
    """The reference for `comparison_columns` and `comparison_results`."""
    first, model, residual = _first_compared(series), np.full(len(N_i), np.nan), np.full(len(N_i), np.nan)
    compared, counts = slice(first, len(series.counts)), series.values[first:]
    model[compared] = N_i[::rows] if series.kind == "ill" else -np.diff(N_s[::rows])
    residual[compared] = counts - model[compared]
    SS, spread = np.nansum(residual**2), np.sum((counts - counts.mean()) ** 2)
    return {"model": model, "residual": residual, "SS": SS, "R_squared": 1 - SS / (spread or np.nan)}


def _first_compared(series: Series) -> int:
    return 0 if series.kind == "ill" else 1
