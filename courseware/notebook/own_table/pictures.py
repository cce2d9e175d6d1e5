"""Counts and fits as pictures, which never show a count that was filled in as reported."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from courseware.data.series import Series
from courseware.fitting.least_squares import quantity_of
from courseware.fitting.result import FitResult
from courseware.notebook.figures import Band, Curve, Picture, Plot

__all__: list[str] = []


def counts_picture(series: Series, chosen: Series | None = None) -> Picture:
    """With the ``chosen`` part of them shaded."""
    plot = _plot(series, quantity_of(series), _dots(series, series.values))
    if chosen:
        ends = [chosen.labels[0], chosen.labels[-1]]
        shade = Band(f"{series.period}s to fit", ends, [0, 0], [series.values.max()] * 2, look=2)  # type: ignore[arg-type]
        return Picture([replace(plot, curves=[shade, *plot.curves])])
    return Picture([plot], note=series.attribution)


def fitted_picture(series: Series, fit: FitResult) -> Picture:
    """The counts themselves as dots, apart from any that were filled in; the mean, if that was fitted; and the fit."""
    curves = _dots(series, series.values.cumsum() if fit.quantity.startswith("cumulative") else series.values)
    if not np.array_equal(np.maximum(fit.observed, 0), np.maximum(fit.counts, 0)):
        curves.append(Curve("centred mean", fit.labels, fit.observed, "guide", look=0))
    curves.append(Curve("fitted", fit.labels, fit.fitted, look=1))
    plot = _plot(series, fit.quantity, curves, f": R² = {fit.r_squared:.3f}" * math.isfinite(fit.r_squared))
    return Picture([plot], note=" ".join([*fit.warnings, series.attribution]))


def _dots(series: Series, counts: ArrayLike) -> list[Curve]:
    kinds = [("reported", series.reported, 5), ("spread or filled in", ~series.reported, 4)]
    return [
        Curve(label, series.labels, np.where(chosen, counts, np.nan), "dots", look)
        for label, chosen, look in kinds
        if chosen.any()
    ]


def _plot(series: Series, quantity: str, curves: list[Curve], remark: str = "") -> Plot:
    place = series.place.replace("$", r"\$")  # or it would be typeset as mathematics
    return Plot("date" if series.dated else series.period, quantity, curves, place + remark)
