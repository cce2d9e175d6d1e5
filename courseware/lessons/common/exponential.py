"""The sheet that fits an exponential to reported counts, for lesson 1 and for ``courseware fit``."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.fitting.exponential import FASTEST, counted, fit_exponential
from courseware.fitting.least_squares import quantity_of
from courseware.fitting.result import FitResult
from courseware.lessons.common.basics import FIRST_CASES, holding, infection_constant
from courseware.lessons.common.counts import as_counted
from courseware.sheets import Chart, Column, Fit, Result, Sheet

__all__: list[str] = []

_NUMBER_ILL = {
    "rule": "N_0 * EXP(k_i * t)",
    "hint": "These counts are the number ill at a time, not a rate: use the exact number infectious.",
    "hints": ("What is the number infectious, exactly, at time t?", "Use the exact solution at this row's time."),
}
_WEEKS_TOTAL = {
    "rule": "N_0 * (EXP(k_i * t) - EXP(k_i * (t - 7)))",
    "hint": "A week's count is all that the exact number infectious gained in the seven days up to this row's time.",
    "hints": (
        "How many are infectious, exactly, at time t? How many were there seven days before?",
        "Take the exact solution at t - 7 away from the exact solution at t.",
    ),
}


@cache
def best_fit(series: Series) -> FitResult:
    return fit_exponential(series)


def compare(series: Series, *, k_i: float, N_0: float) -> dict[str, Any]:
    """The model's rate and its misses, by day. Day 0 is left out of their sum."""
    R_i = counted(series, k_i=k_i, N_0=N_0)
    residual = series.values - R_i
    return {"R_i": R_i, "residual": residual, "square": residual**2, "SS": np.sum(residual[1:] ** 2)}


def sheet_to_fit(series: Series, guess: Mapping[str, float]) -> Sheet:
    """The sheet as an exercise: three columns and their sum to fill, and a ``guess`` for Solver to better."""
    days, unit = len(series.counts) - 1, f"{series.kind}/day"
    columns = (
        Column("date", "date", "", data=series.dates),
        Column("t", "time", "days", data=range(days + 1), number_format="0"),
        Column("reported", f"new {series.kind}", "per day", data=(None, *series.counts[1:]), number_format="General"),
        Column(
            "R_i",
            "model",
            unit,
            "k_i * N_0 * EXP(k_i * t)",
            points=1,
            hint="New cases per day are a rate: the rate constant times the exact number infectious on that day.",
            hints=(
                "How does the rate follow from the number infectious? And what is that number, exactly, at time t?",
                "Multiply the rate constant by the exact solution at this row's time.",
            ),
        ),
        Column(
            "residual",
            "miss",
            unit,
            "reported - R_i",
            points=1,
            hint="A residual is positive on a day when the report lies above the model.",
            hints=("By how much does the report lie above the model?", "Take the model away from the report."),
            number_format="#,##0.00",
        ),
        Column(
            "square",
            "squared miss",
            "",
            "residual^2",
            points=1,
            hint="A miss below the curve must count as much as a miss above it.",
            hints=("How can misses of 3 and of −3 be made to count alike?", "Multiply the residual by itself."),
        ),
    )
    total = Result(
        "SS",
        "sum of squares",
        "",
        "SUM(square[all])",
        points=1,
        hint="Add up the squared misses of every day.",
        hints=("Type =SUM( and drag over the squares. Close the bracket, and press Enter.",),
    )
    return Sheet(
        name="Fit",
        title="Exponential growth, fitted by least squares",
        steps=days,
        parameters=(infection_constant(guess["k_i"]), replace(FIRST_CASES, value=guess["N_0"])),
        columns=columns,
        results=(total,),
        charts=(
            Chart("The reports and the model", "t", f"{series.kind} per day", lines=("R_i",), dots=("reported",)),
            Chart("The residuals", "t", f"{series.kind} per day", dots=("residual",)),
        ),
        fit=Fit("SS", ("k_i", "N_0"), lambda _: best_fit(series).parameters, hint="Let it change both inputs."),
        solve=lambda values: compare(series, **values),
        note=series.attribution,
    )


def own_sheet(series: Series, guess: Mapping[str, float]) -> Sheet:
    """`sheet_to_fit` for any series: weekly, numbered, of the number ill, or with counts that were filled in."""
    sheet = _in_own_terms(sheet_to_fit(series, guess), series)
    k_i, N_0 = sheet.parameters
    # The values may lie beyond the ranges that suit a class on COVID-19.
    k_i = holding(replace(k_i, high=FASTEST), k_i.value)
    N_0 = holding(replace(N_0, high=max(N_0.high, 10 * N_0.value)), N_0.value)
    return as_counted(replace(sheet, parameters=(k_i, N_0)), series)


def fitted_sheet(series: Series, fit: FitResult) -> Sheet:
    """A live sheet of a result of `fit_exponential`, with Solver set up for the parameters that were free.

    >>> from datetime import date
    >>> doubling = Series("Example", "cases", date(2020, 3, 1), (1, 2, 4, 8, 16))
    >>> sheet = fitted_sheet(doubling, fit_exponential(doubling, held={"N_0": 1.5}))
    >>> sheet.fit.adjust, sheet.points
    (('k_i',), 0)
    """
    sheet = own_sheet(series, fit.parameters)
    free = tuple(symbol for symbol in sheet.values if symbol in fit.standard_errors)
    return replace(
        sheet,
        columns=tuple(replace(column, points=0) for column in sheet.columns),
        results=tuple(replace(result, points=0) for result in sheet.results),
        fit=Fit("SS", free, lambda _: fit.parameters, points=0) if free else None,
    )


def _in_own_terms(sheet: Sheet, series: Series) -> Sheet:
    """The sheet for daily counts, made to suit a week's total or the number ill."""
    unit, ill = quantity_of(series), series.kind == "ill"
    changes: dict[str, dict[str, Any]] = {
        "t": {"data": series.days.tolist()},
        "reported": {"meaning": "as reported", "unit": unit, "data": series.counts},
        "R_i": {"unit": unit, **(_NUMBER_ILL if ill else _WEEKS_TOTAL)} if ill or series.step > 1 else {},
        "residual": {"unit": unit},
    }
    columns = tuple(replace(column, **changes.get(column.symbol, {})) for column in sheet.columns)
    return replace(sheet, columns=columns, charts=tuple(replace(chart, y_title=unit) for chart in sheet.charts))
