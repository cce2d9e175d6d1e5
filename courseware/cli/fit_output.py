"""What ``courseware fit`` prints, draws and writes."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.lessons.common.fitted import fitted_book
from courseware.notebook.own_table.pictures import fitted_picture
from courseware.sheets import Sheet

__all__: list[str] = []


def fit_summary(series: Series, fit: FitResult) -> str:
    width = max(map(len, fit.parameters))
    errors = {name: f" ± {error:.2g}" for name, error in fit.standard_errors.items() if math.isfinite(error)}
    zero = "day 0" if series.dated else "t = 0"
    lines = [
        f"{series.place}, {fit.quantity}, from {series.when(series.start)} ({zero}) to {series.when(series.end)}",
        "",
    ]
    lines += [f"  {name:<{width}}  {value:.6g}{errors.get(name, '')}" for name, value in fit.parameters.items()]
    lines += ["", f"Sum of squares {fit.sum_of_squares:.6g}, R² {fit.r_squared:.4f}"]
    if fit.correlations is not None:
        pairs = combinations(enumerate(fit.standard_errors), 2)
        tied = [f"{a} and {b} ({r:+.3f})" for (i, a), (j, b) in pairs if abs(r := fit.correlations[i, j]) > 0.95]
        lines += [f"The data can hardly tell these apart (correlation): {', '.join(tied)}."] * bool(tied)
    return "\n".join([*lines, *fit.notes, *[f"Data: {series.credit}."] * bool(series.credit)])


def places_table(fits: Mapping[str, FitResult]) -> str:
    from courseware.fitting.oscillators import rms_error

    width = max(map(len, fits))
    lines = [f"{'place':<{width}}  R_star  deaths per 100,000  RMS error"]
    for name, fit in fits.items():
        rate = 1e5 * fit.observed[-1] / fit.parameters["N"]
        lines.append(f"{name:<{width}}  {fit.parameters['R_star']:6.3f}  {rate:18.1f}  {rms_error(fit):9.2%}")
    return "\n".join(lines)


def draw_fit(series: Series, fit: FitResult, path: Path) -> None:
    from courseware.notebook.canvas import Canvas

    Canvas().save(fitted_picture(series, fit), path)


def draw_places(fits: Mapping[str, FitResult], note: str, path: Path) -> None:
    from courseware.lessons.common.oscillators import places_picture
    from courseware.notebook.canvas import Canvas

    Canvas().save(replace(places_picture(fits), note=note), path)


def write_fitted_workbook(series: Series, fit: FitResult, sheet: Sheet, path: Path) -> None:
    from courseware.sheets.writing import workbook_bytes
    from courseware.sheets.writing.book import require_no_work_in

    require_no_work_in(path)
    content = workbook_bytes(fitted_book(series, fit, sheet), solved=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
