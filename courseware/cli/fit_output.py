"""What ``courseware fit`` prints, draws and writes."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np

from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.notebook import Curve, Picture, Plot
from courseware.sheets import Book, Sheet
from courseware.sheets.stamp import FITTED_ID

__all__: list[str] = []


def fitted_picture(series: Series, fit: FitResult) -> Picture:
    """The counts themselves as dots, apart from any that were filled in; the mean, if that was fitted; and the fit."""
    counts = series.values.cumsum() if fit.quantity.startswith("cumulative") else series.values
    kinds = [("reported", series.reported, 5), ("spread or filled in", ~series.reported, 4)]
    curves = [
        Curve(label, series.labels, np.where(chosen, counts, np.nan), "dots", look)
        for label, chosen, look in kinds
        if chosen.any()
    ]
    if not np.array_equal(np.maximum(fit.observed, 0), np.maximum(fit.counts, 0)):
        curves.append(Curve("centred mean", fit.labels, fit.observed, "guide", look=0))
    curves.append(Curve("fitted", fit.labels, fit.fitted, look=1))
    place = series.place.replace("$", r"\$")  # or it would be typeset as mathematics
    title = f"{place}: R² = {fit.r_squared:.3f}" if math.isfinite(fit.r_squared) else place
    plot = Plot("date" if series.dated else series.period, fit.quantity, curves, title)
    return Picture([plot], note=" ".join([*fit.warnings, series.attribution]))


def fitted_book(series: Series, fit: FitResult, sheet: Sheet) -> Book:
    """A live workbook around one sheet whose parameters are the fitted ones."""
    first, last = series.when(fit.dates[0]), series.when(fit.dates[-1])
    return Book(
        id=FITTED_ID,
        title=f"{sheet.title}: {series.place}",
        task=" ".join([f"A fit to {fit.quantity} from {first} to {last}.", *fit.notes]),
        instructions=(f"Change a blue cell on the sheet {sheet.name}, and the table and the charts follow.",),
        sheets=(sheet,),
    )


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
    return "\n".join([*lines, *fit.notes, f"Data: {series.credit}."])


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
