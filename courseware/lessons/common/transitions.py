"""The parts of a sheet for SIR with Gaussian transitions, shared by lessons 4 and 5 and ``courseware fit``."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.fitting.transitions import K_RANGE, SIGMA_RANGE, fit_transitions, ranges
from courseware.lessons.common import counts
from courseware.lessons.common.basics import FIRST_CASES, POPULATION, TIME, TIME_STEP, holding
from courseware.models.transitions import gaussian_k, gaussian_transitions, transition_names
from courseware.sheets import Chart, Column, Fit, Parameter, Result, Sheet
from courseware.sheets.description import Values

__all__: list[str] = []


ONE_DAY = replace(TIME_STEP, meaning="time step: one row to a day of data", low=1, high=1)

R_I = Column("R_i", "infection rate", "people/day", "k_i * N_i[old] * N_s[old] / N")
R_R = Column("R_r", "recovery rate", "people/day", "N_i[old] / tau_i")
N_I = Column("N_i", "infectious", "people", "N_i[old] + (R_i - R_r) * dt", first="N_0")
N_R = Column("N_r", "recovered", "people", "N_r[old] + R_r * dt", first="0")
N_S = Column("N_s", "susceptible", "people", "N - N_i - N_r", first="N - N_0")
SIR_COLUMNS = (R_I, R_R, N_I, N_R, N_S)
RESIDUAL = Column("residual", "data less model", "people/day", "reported - R_i", number_format="#,##0")
SUM_OF_SQUARES = Result("SS", "sum of the squared residuals", "(people/day)²", "SUMSQ(residual[all])")

# From the five-period fit to the bundled cases, rounded, for sheets that fit only a later part of the year.
SPRING_CHANGE = {"k_1": 0.7055, "t_12": 22.31, "sigma_12": 13.8}

CASES_CHART = Chart("The model and the data", "t", "people per day", lines=("R_i",), dots=("reported",))
K_CHART = Chart("The infection rate constant", "t", "per day", lines=("k_i",))
RESIDUAL_CHART = Chart("What the model misses", "t", "people per day", dots=("residual",))


def fitted_sheet(series: Series, fit: FitResult) -> Sheet:
    """A live sheet, with nothing to fill, for a result of `fit_transitions` on a series that starts on day 0.

    >>> from datetime import date
    >>> town = Series("Example", "cases", date(2020, 3, 1), (0, 2, 3, 5, 7, 8, 8, 7, 7, 6, 6, 5))
    >>> fitted_sheet(town, fit_transitions(town, held={"N": 1e4, "N_0": 5, "sigma_12": 2})).fit.adjust
    ('k_1', 'k_2', 't_12')
    """
    free = tuple(fit.standard_errors)
    sheet = own_sheet(first_days(series, len(fit.observed) * series.step), fit.parameters)
    return replace(sheet, fit=Fit("SS", free, lambda _: fit.parameters, points=0) if free else None)


def own_sheet(shown: Series, values: Values) -> Sheet:
    """The model at these values beside all of any series of new counts. Weeks stand apart from the model's days."""
    steps, model = int(shown.days[-1]), (*transition_columns(_count(values)), *SIR_COLUMNS)
    sheet = Sheet(
        name="Model",
        title="SIR with Gaussian transitions",
        steps=steps,
        parameters=inputs(values, steps, *ranges(shown)),
        columns=(*data_columns(shown), *model, replace(RESIDUAL, number_format="")),
        results=(SUM_OF_SQUARES,),
        charts=(CASES_CHART, K_CHART, RESIDUAL_CHART),
        solve=lambda values: solve(values, shown, steps),
        note=shown.attribution,
    )
    if shown.step > 1:
        sheet = replace(
            sheet,
            parameters=(*sheet.parameters[:-1], replace(ONE_DAY, meaning="time step: seven rows to a count")),
            columns=(*counts.comparison_columns(shown, shown.step), TIME, *model),
            results=counts.comparison_results(shown),
            charts=(counts.comparison_chart(shown), K_CHART),
            solve=lambda values: _solve_by_week(values, shown),
        )
    return counts.as_counted(sheet, shown)


def first_days(series: Series, last_day: int) -> Series:
    return series.between(series.start, series.start + timedelta(days=last_day))


@lru_cache(maxsize=128)
def fit_until(series: Series, last_day: int, count: int, **held: float) -> FitResult:
    """The fit to days 1 to ``last_day``, kept because sliders and checks ask for it again and again."""
    return fit_transitions(first_days(series, last_day), count=count, held=held)


def solver_task(series: Series, last_day: int, adjust: tuple[str, ...], hint: str) -> Fit:
    """Solver's task for a student: every input that is not in ``adjust`` is held."""

    def best(values: Values) -> Values:
        held = {name: value for name, value in values.items() if name not in (*adjust, "dt", "R_v", "t_v")}
        return fit_until(series, last_day, _count(values), **held).parameters

    return Fit("SS", adjust, best, hint=hint)


def inputs(
    values: Values,
    last_day: int,
    k_range: tuple[float, float] = K_RANGE,
    sigma_range: tuple[float, float] = SIGMA_RANGE,
) -> tuple[Parameter, ...]:
    """A cell for each of these values, and one for the time step. Solver takes its bounds from the ranges."""
    levels, days, widths = transition_names(_count(values))
    cells = [Parameter(k, f"k_i in period {j}", "per day", 0, *k_range) for j, k in enumerate(levels, start=1)]
    for j, (day, width) in enumerate(zip(days, widths, strict=True), start=1):
        change = f"the change from period {j} to {j + 1}"
        cells.append(Parameter(day, f"middle of {change}", "days", 0, 0, 1.25 * last_day))
        cells.append(Parameter(width, f"width of {change}", "days", 0, *sigma_range))
    cells += [
        replace(POPULATION, meaning="model population"),
        Parameter("tau_i", "mean infectious time", "days", 0, 1, 365),
        replace(FIRST_CASES, low=0.001, high=values["N"]),
    ]
    return (*(holding(cell, values[cell.symbol]) for cell in cells if cell.symbol in values), ONE_DAY)


def with_first(symbols: Sequence[str], cells: Sequence[Parameter]) -> tuple[Parameter, ...]:
    """The same inputs, with those that a student will move at the top."""
    order = [*symbols, *(cell.symbol for cell in cells)]
    return tuple(sorted(cells, key=lambda cell: order.index(cell.symbol)))


def data_columns(series: Series) -> tuple[Column, ...]:
    return (
        Column("date", "date", "", data=series.dates),
        TIME,
        Column("reported", f"reported {series.kind}", "people/day", data=series.counts, number_format="#,##0"),
    )


def transition_columns(count: int) -> tuple[Column, ...]:
    """The share of each change that has happened, followed by ``k_i``.

    >>> transition_columns(2)[-1].rule
    'k_1 + (k_2 - k_1) * F_12 + (k_3 - k_2) * F_23'
    """
    levels, days, widths = transition_names(count)
    shares = [
        Column(_share(day), f"share of change {j} made", "", f"NORM.DIST(t, {day}, {width}, TRUE)", start=0)
        for j, (day, width) in enumerate(zip(days, widths, strict=True), start=1)
    ]
    changes = [f"({levels[j + 1]} - {levels[j]}) * {share.symbol}" for j, share in enumerate(shares)]
    return (*shares, Column("k_i", "infection rate constant", "per day", " + ".join(["k_1", *changes]), start=0))


def solve(values: Values, series: Series, last_fitted: int) -> dict[str, Any]:
    """The reference for the columns above, with one row for each day of the series."""
    table = solve_model(values, len(series.counts) - 1)
    residual = series.values - table["R_i"]
    return table | {"residual": residual, "SS": np.sum(residual[1 : last_fitted + 1] ** 2)}


def _solve_by_week(values: Values, series: Series) -> dict[str, Any]:
    table = solve_model(values, int(series.days[-1]))
    return table | counts.solve_comparison(series, series.step, N_i=table["N_i"], N_s=table["N_s"])


def solve_model(values: Values, steps: int) -> dict[str, Any]:
    table = gaussian_transitions(**values, steps=steps)
    _, days, widths = transition_names(_count(values))
    shares = {
        _share(day): gaussian_k(table.t, k_1=0, k_2=1, t_12=values[day], sigma_12=values[width])
        for day, width in zip(days, widths, strict=True)
    }
    return vars(table) | shares


def _count(values: Values) -> int:
    return sum(name.startswith("k_") for name in values) - 1


def _share(day: str) -> str:
    return day.replace("t_", "F_")
