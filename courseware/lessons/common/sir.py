"""The sheet that ``courseware fit sir`` writes: finite differences short enough to follow the continuous model."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.result import FitResult
from courseware.fitting.sir import ranges
from courseware.lessons.common import counts
from courseware.lessons.common.basics import FIRST_CASES, POPULATION, TIME, TIME_STEP, holding, infection_constant
from courseware.lessons.common.transitions import SIR_COLUMNS
from courseware.models.sir import sir
from courseware.sheets import Chart, Fit, Parameter, Result, Sheet
from courseware.sheets.description import Values

__all__: list[str] = []

ROWS_PER_DAY = (1, 2, 4, 5, 10, 20, 50, 100, 200)
CLOSE = 0.01  # of the curve's peak
COMFORTABLE_ROWS, MOST_ROWS = 4_000, 20_000


def fitted_sheet(series: Series, fit: FitResult) -> Sheet:
    """A live sheet at the values that `fit_sir` found, with Solver set up for those that were free."""
    per_day, free = _rows_per_day(series, fit), tuple(fit.standard_errors)
    rows, dt = per_day * series.step, 1 / per_day
    cells = (infection_constant(0), Parameter("tau_i", "mean infectious time", "days", 0), FIRST_CASES, POPULATION)
    low_high = ranges(series, {name: value for name, value in fit.parameters.items() if name not in free})
    # Beyond these, one step would move more people out of a box than it holds.
    low_high["k_i"] = low_high["k_i"][0], min(low_high["k_i"][1], per_day)
    low_high["tau_i"] = max(low_high["tau_i"][0], dt), low_high["tau_i"][1]
    inputs = [replace(cell, low=low_high[cell.symbol][0], high=low_high[cell.symbol][1]) for cell in cells]
    sheet = Sheet(
        name="Model",
        title="SIR with constant rates",
        steps=rows * (len(series.counts) - 1),
        parameters=(
            *(holding(cell, fit.parameters[cell.symbol]) for cell in inputs),
            replace(TIME_STEP, meaning=f"time step: {rows} rows to a count", value=dt, low=dt, high=dt),
        ),
        columns=(*counts.comparison_columns(series, rows), replace(TIME, meaning="the model's own time"), *SIR_COLUMNS),
        results=(*counts.comparison_results(series), Result("R_0", "basic reproduction number", "", "k_i * tau_i")),
        charts=(counts.comparison_chart(series), Chart("The three boxes", "t", "people", ("N_i", "N_r", "N_s"))),
        solve=partial(_solve, series, rows),
        fit=Fit("SS", free, lambda _: fit.parameters, points=0) if free else None,
        note=f"{agreement(series, fit)} {series.attribution}".strip(),
    )
    return counts.as_counted(sheet, series)


def agreement(series: Series, fit: FitResult) -> str:
    """How far the sheet's finite differences are from the fit."""
    per_day = _rows_per_day(series, fit)
    stepped = _stepped(series, fit, per_day)
    return (
        f"The workbook takes steps of {1 / per_day:g} day, so its curve differs from the continuous model's by up to "
        f"{_gap(fit, stepped):.1%} of the peak, and its R² is {stepped.r_squared:.4f} against {fit.r_squared:.4f}. "
        "Solver will move the values to suit."
    )


def _rows_per_day(series: Series, fit: FitResult) -> int:
    """The fewest that come close to the continuous curve, or else the most that a spreadsheet takes with ease."""
    days, fewest = series.days[-1], math.ceil(max(fit.parameters["k_i"], 1 / fit.parameters["tau_i"]))
    possible = [rows for rows in ROWS_PER_DAY if fewest <= rows <= MOST_ROWS / days]
    if not possible:
        raise CoursewareError(
            f"These rates need at least {fewest} rows for each of {days:g} days, too many for a workbook; "
            "fit fewer days, or leave out --workbook."
        )
    easy = [rows for rows in possible if rows * days <= COMFORTABLE_ROWS] or possible[:1]
    return next((rows for rows in easy if _gap(fit, _stepped(series, fit, rows)) <= CLOSE), easy[-1])


def _stepped(series: Series, fit: FitResult, per_day: int) -> FitResult:
    model = _solve(series, per_day * series.step, {**fit.parameters, "dt": 1 / per_day})["model"]
    return replace(fit, fitted=model[~np.isnan(model)])


def _gap(fit: FitResult, stepped: FitResult) -> float:
    return float(np.abs(stepped.fitted - fit.fitted).max() / (fit.fitted.max() or 1))


def _solve(series: Series, rows: int, values: Values) -> dict[str, Any]:
    table = sir(**values, steps=rows * (len(series.counts) - 1))
    compared = counts.solve_comparison(series, rows, N_i=table.N_i, N_s=table.N_s)
    return vars(table) | compared | {"R_0": values["k_i"] * values["tau_i"]}
